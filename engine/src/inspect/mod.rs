//! Looking inside a solved specification.

pub(crate) mod atlas;
mod beliefs;
mod diagram;
mod edges;
mod graph;
mod notation;
mod owed;
mod region;
mod replay;
mod states;
mod trace;
mod view;

pub use diagram::DiagramNode;
pub use notation::Notation;
pub use replay::{Belief, Blunder, Choice, Replay, Status, Step, Turn};
pub use trace::{TraceRow, TraceTable};
pub use view::{Graph, GraphEdge, GraphState, Meaning, Stage, Window};

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::automata::{Dfa, Nfa, Progression, State, reverse_dfa_of_negation};
use crate::budget::{Budget, Budgeted, Stop};
use crate::construction::mso::quantify;
use crate::formula::{Formula, Node};
use crate::log::Log;
use crate::phase::Phase;
use crate::play::Play;
use crate::search::Knowledge;
use crate::spec::Spec;
use crate::strategy::Strategy;
use crate::syntax::Printer;
use beliefs::Beliefs;
use replay::Referee;

const MAX_OWED_LENGTH: usize = 160;
const NO_STRATEGY: InspectError = InspectError::Unavailable("there is no winning strategy to show");

/// Why a view cannot be shown.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum InspectError {
    /// There is no such stage, state or strategy for this specification.
    #[error("{0}")]
    Unavailable(&'static str),
    #[error(transparent)]
    Stopped(#[from] Stop),
}

/// Answers questions about one specification, building each automaton when it is first needed.
pub struct Inspector {
    spec: Spec,
    strategy: Option<Strategy>,
    budget: Budget,
    forward: Option<Forward>,
    reverse: Option<Dfa>,
    nfa: Option<Nfa>,
    quantified: Option<Dfa>,
    knowledge: Option<Knowledge>,
    referee: Option<Referee>,
    /// The states of each stage that is built whole.
    outlines: FxHashMap<Stage, Rc<[GraphState]>>,
    ranks: FxHashMap<Stage, region::Ranks>,
}

/// The minimal DFA, its beliefs, and where its states came from.
struct Forward {
    beliefs: Beliefs,
    progression: Progression,
    origins: Vec<State>,
}

/// Fills a slot the first time it is needed.
fn built<T>(slot: &mut Option<T>, build: impl FnOnce() -> Budgeted<T>) -> Budgeted<&mut T> {
    match slot {
        Some(value) => Ok(value),
        None => Ok(slot.insert(build()?)),
    }
}

impl Forward {
    fn new(spec: &Spec, budget: &Budget) -> Budgeted<Forward> {
        let (progression, dfa) = Progression::build(spec, budget)?;
        let (dfa, origins) = dfa.minimise_with_origins()?;
        Ok(Forward {
            beliefs: Beliefs::new(spec, Rc::new(dfa)),
            progression,
            origins,
        })
    }
}

impl Inspector {
    /// `strategy` is the one to draw and to play against. Does no work yet.
    pub fn new(spec: Spec, strategy: Option<Strategy>, budget: &Budget) -> Inspector {
        Inspector {
            spec,
            strategy,
            budget: budget.clone(),
            forward: None,
            reverse: None,
            nfa: None,
            quantified: None,
            knowledge: None,
            referee: None,
            outlines: FxHashMap::default(),
            ranks: FxHashMap::default(),
        }
    }

    fn forward(&mut self) -> Budgeted<&mut Forward> {
        built(&mut self.forward, || Forward::new(&self.spec, &self.budget))
    }

    fn knowledge(&mut self) -> Budgeted<&mut Knowledge> {
        built(&mut self.knowledge, || {
            Knowledge::new(&self.spec, &self.budget)
        })
    }

    fn reverse(&mut self) -> Budgeted<&mut Dfa> {
        built(&mut self.reverse, || {
            reverse_dfa_of_negation(&self.spec, &self.budget)
        })
    }

    fn nfa(&mut self) -> Budgeted<&mut Nfa> {
        let reverse = built(&mut self.reverse, || {
            reverse_dfa_of_negation(&self.spec, &self.budget)
        })?;
        built(&mut self.nfa, || Nfa::reversing(&self.spec, reverse))
    }

    fn quantified(&mut self) -> Budgeted<&mut Dfa> {
        let dfa = self.forward()?.beliefs.dfa.clone();
        built(&mut self.quantified, || {
            quantify(&self.spec, &dfa, &mut Log::new(&self.budget))
        })
    }

    /// What a state of [`Stage::Dfa`] means.
    pub fn meaning(&mut self, state: usize) -> Result<Meaning, InspectError> {
        self.budget.enter(Phase::Inspection);
        let dfa = &self.forward()?.beliefs.dfa;
        let word = dfa
            .shortest_word(|reached| reached == state)?
            .ok_or(InspectError::Unavailable("the DFA has no such state"))?;
        let shortest_trace = word.iter().map(|path| dfa.alphabet.cube(path)).collect();
        Ok(Meaning {
            owed: self.owed(state)?,
            shortest_trace,
        })
    }

    /// What the rest of the trace must satisfy in a state of the DFA, where that is short.
    fn owed(&mut self, state: State) -> Budgeted<Option<String>> {
        let forward = built(&mut self.forward, || Forward::new(&self.spec, &self.budget))?;
        let owed = match forward.origins[state] {
            _ if self.spec.formula.is_automaton() || !self.spec.formula.memories.is_empty() => None,
            0 => Some(self.spec.formula.clone()),
            origin => owed::owed_formula(&mut forward.progression, origin)?,
        };
        // Bits would mean nothing to the reader.
        let is_bit = |id| {
            self.spec
                .typed
                .iter()
                .any(|variable| variable.bits.contains(&id))
        };
        let has_bits = |formula: &Formula| {
            let mut parts = formula.subformulas().into_iter();
            parts.any(|id| matches!(formula.arena[id], Node::Proposition(id) if is_bit(id)))
        };
        Ok(owed
            .filter(|formula| !has_bits(formula))
            .map(|formula| {
                Printer {
                    arena: &formula.arena,
                    wording: None,
                    ..self.spec.printer()
                }
                .text(formula.root, MAX_OWED_LENGTH)
            })
            .filter(|text| text.len() <= MAX_OWED_LENGTH))
    }

    /// Replays a play from the start. What it finds is kept, so adding a move costs little.
    pub fn play(&mut self, play: &Play) -> Result<Replay, InspectError> {
        self.replay(play, false)
    }

    /// As [`Inspector::play`], but as the environment the user sets the hidden inputs too.
    pub fn play_with_hidden(&mut self, play: &Play) -> Result<Replay, InspectError> {
        self.replay(play, true)
    }

    fn replay(&mut self, play: &Play, sets_hidden: bool) -> Result<Replay, InspectError> {
        self.budget.enter(Phase::Inspection);
        let beliefs =
            &mut built(&mut self.forward, || Forward::new(&self.spec, &self.budget))?.beliefs;
        let referee = built(&mut self.referee, || Referee::new(&self.spec, beliefs))?;
        referee.replay(
            &self.spec,
            beliefs,
            self.strategy.as_ref(),
            play,
            sets_hidden,
        )
    }
}
