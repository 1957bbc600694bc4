//! The techniques of the search. Each has one name, a switch, a counter and a lemma.
//!
//! The property tests and the ablation benchmark are both generated from this list, so a technique
//! that is added here is tested alone and measured without further work. A technique stays only while
//! it pays: docs/performance.md has the rule and the figures.

use std::cell::Cell;

macro_rules! techniques {
    ($($variant:ident $name:literal in [$($search:ident),*] $lemma:literal)*) => {
        /// One of the three searches, or something that a search can do without.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Technique {
            $(#[doc = $lemma] $variant),*
        }

        impl Technique {
            pub const ALL: &[Technique] = &[$(Technique::$variant),*];

            /// The name that `--without` and `--stats` use.
            pub fn name(self) -> &'static str {
                match self {
                    $(Technique::$variant => $name),*
                }
            }

            /// Why using the technique cannot change a verdict.
            pub fn lemma(self) -> &'static str {
                match self {
                    $(Technique::$variant => $lemma),*
                }
            }

            /// The searches that use the technique. The list is empty for a search itself.
            pub fn searches(self) -> &'static [Technique] {
                match self {
                    $(Technique::$variant => &[$(Technique::$search),*]),*
                }
            }
        }
    };
}

techniques! {
    Symbolic "symbolic" in []
    "A belief can be kept as the conjunction of what its histories still owe."

    Worlds "worlds" in []
    "A belief can be kept as a list of the worlds that may still violate the formula."

    Actions "actions" in []
    "If the rules remember nothing, every move is one of a fixed list of actions."

    Subsumption "subsumption" in [Symbolic, Worlds]
    "A strategy that wins a belief wins every easier one, so a belief is lost if an easier one is."

    Waiting "waiting" in [Symbolic, Worlds]
    "A belief cannot be won unless every easier one is, so it can wait for an easier one that is being searched."

    Polarity "polarity" in [Symbolic]
    "If a proposition occurs only positively or only negatively, its owner loses nothing by always giving it the better value."

    Anticipation "anticipation" in [Symbolic]
    "`G(p & t)` is equivalent to `p & G(N p & t)`."

    OneStep "one-step" in [Symbolic]
    "A win in one step never reads the next letter, so it can be found before the formula is encoded."

    Relaxation "relaxation" in [Symbolic]
    "A move that loses when the hidden inputs are revealed also loses when they are hidden."

    LetterSets "letter-sets" in [Symbolic]
    "If a letter leads to a won belief, so does every letter that leads to an easier one, and likewise for a lost belief and harder ones."

    Deferral "deferral" in [Symbolic]
    "Putting off a move that looks worse than the last one only changes the order of the search."

    Narrowing "narrowing" in [Symbolic]
    "Telling the system the value of a hidden bit makes a belief easier, so if the belief is still lost, so is every harder one."

    Refutation "refutation" in [Symbolic]
    "A strategy for a conjunction wins each conjunct, so if one conjunct is lost, the whole is."

    Counting "counting" in [Worlds]
    "With `d` observations a step, `k` steps tell at most `d^k` cases apart."

    DeadEnds "dead-ends" in [Worlds]
    "Whether counting rules out every way to complete a move depends only on the counts so far and on the worlds that are left."

    Sampling "sampling" in [Worlds]
    "A move that loses at once in one world of a belief loses the belief."

    LookAhead "look-ahead" in [Worlds]
    "If a world's state already decides the formula, the next step cannot change that."

    TruthTables "truth-tables" in [Worlds]
    "Evaluating a circuit for each allowed move gives the same successors as building its BDD."

    Regression "regression" in [Actions]
    "A plan wins every belief that lies within the states from which the plan works."

    Novelty "novelty" in [Actions]
    "Putting off a belief that has no new pair of facts only changes the order of the search."

    ActionElimination "action-elimination" in [Actions]
    "If a path without some of its actions still ends where the rest of the plan works, the shorter path wins too."
}

/// Which techniques are switched off, and how often each has been used. Every budget has one.
#[derive(Default)]
pub struct Switchboard {
    is_off: [Cell<bool>; Technique::ALL.len()],
    uses: [Cell<u64>; Technique::ALL.len()],
    is_stressed: Cell<bool>,
}

impl Switchboard {
    pub fn switch_off(&self, technique: Technique) {
        self.is_off[technique as usize].set(true);
    }

    pub(crate) fn is_on(&self, technique: Technique) -> bool {
        !self.is_off[technique as usize].get()
    }

    /// How often a technique has changed what the search did. A search counts the beliefs that it was
    /// the first to decide.
    pub fn uses(&self, technique: Technique) -> u64 {
        self.uses[technique as usize].get()
    }

    /// Counts one use of a technique if it `has_helped`, and passes that on.
    pub(crate) fn count_if(&self, technique: Technique, has_helped: bool) -> bool {
        self.uses[technique as usize].update(|uses| uses + u64::from(has_helped));
        has_helped
    }

    /// Makes small games behave like large ones: techniques start at once, and unused BDD nodes are
    /// freed at every chance.
    #[cfg(test)]
    pub(crate) fn stress(&self) {
        self.is_stressed.set(true);
    }

    pub(crate) fn is_stressed(&self) -> bool {
        self.is_stressed.get()
    }

    /// The size from which a technique starts, which is `usual` except under stress.
    pub(crate) fn threshold(&self, usual: usize) -> usize {
        if self.is_stressed() { 0 } else { usual }
    }
}
