//! The numbers that decide how the solver spends its work. They were chosen by timing the benchmarks.
//! None of them can change a verdict. A step is about one BDD node visited.

/// A numerator and a denominator.
#[derive(Clone, Copy)]
pub(crate) struct Ratio(u64, u64);

impl Ratio {
    pub(crate) fn of(self, amount: u64) -> u64 {
        amount.saturating_mul(self.0) / self.1
    }
}

pub(crate) const DOUBLING: Ratio = Ratio(2, 1);
/// How far past its end a turn may go to finish a piece of work.
pub(crate) const OVERRUN: Ratio = Ratio(3, 1);

/// `auto`.
pub(crate) mod portfolio {
    use super::Ratio;

    /// The search's first turn: a second or two.
    pub(crate) const FIRST_TURN: u64 = 12_000_000;
    /// With typed variables it is longer, as their arithmetic is costly for those that build a whole DFA.
    pub(crate) const TYPED_FIRST_TURN: u64 = 8 * FIRST_TURN;
    /// The turn of each of the paper's algorithms, beside that of the search.
    pub(crate) const RIVAL_SHARE: Ratio = Ratio(1, 12);
    /// The work spent on a shorter strategy to show: a few hundredths of a second.
    pub(crate) const SHORTENING_WORK: u64 = 1_500_000;
}

/// Choosing the order of the propositions.
pub(crate) mod order {
    use super::Ratio;

    /// The first turn is this many steps, and [`FIRST_TURN_PER_TERM`] for each term of the formula.
    pub(crate) const FIRST_TURN: u64 = 4000;
    pub(crate) const FIRST_TURN_PER_TERM: u64 = 8;
    /// The turn of an order that is neither the leader nor the favourite.
    pub(crate) const TRAILING_SHARE: Ratio = Ratio(1, 4);
    pub(crate) const MAX_ORDERS: usize = 6;
    /// Sifting costs more than most orders need in the rounds before this.
    pub(crate) const FIRST_SIFTED_ROUND: u32 = 5;
    pub(crate) const SIFTING_SHARE: Ratio = Ratio(2, 1);
    /// Another order is worth finishing if its diagrams are this much smaller.
    pub(crate) const WORTHWHILE_SIZE: Ratio = Ratio(1, 2);
    /// An order gets a last turn only if it has got this far, beside the most advanced one.
    pub(crate) const CLOSE_BEHIND: Ratio = Ratio(9, 10);
    /// The steps of that turn, for each node of the winner.
    pub(crate) const LAST_TURN_PER_NODE: u64 = 6;
    /// A formula with fewer terms is quick anyway, and its DFA's states read better unanticipated.
    pub(crate) const MIN_ANTICIPATED_TERMS: usize = 200;
    /// How far into a formula's Boolean structure invariants are looked for.
    pub(crate) const INVARIANT_DEPTH: usize = 5;
    /// An initial condition is worth carrying along if it leaves at most one value in two to this power.
    pub(crate) const MIN_RULED_OUT_BITS: usize = 7;
    /// The most work spent on looking for one that every step keeps.
    pub(crate) const INDUCTION_WORK: u64 = 200_000;
    /// For the reverse DFA: a few milliseconds, in which the first order finishes most formulas.
    pub(crate) const REVERSE_FIRST_TURN: u64 = 96_000;
    pub(crate) const REVERSE_TRAILING_SHARE: Ratio = Ratio(1, 8);
}

/// How the three searches take turns. `search/turns.rs` gives the reasons.
pub(crate) mod turns {
    use super::Ratio;

    /// The symbolic search's first turn: about a millisecond.
    pub(crate) const FIRST_TURN: u64 = 40_000;
    pub(crate) const GROWTH: Ratio = Ratio(3, 2);
    /// The steps for which the symbolic search runs alone, and those for which it has most of the work
    /// unless the game is known to suit a listing search.
    pub(crate) const OPENING: u64 = 90_000;
    pub(crate) const HEAD_START: u64 = 1_200_000;
    /// The first turn of the better listing search, in a game with typed variables.
    pub(crate) const FIRST_LISTING_TURN: u64 = 1_500_000;
    /// The turn of the better listing search, beside that of the symbolic one: during that head start,
    /// usually, and where the game is known to suit the listing search.
    pub(crate) const EARLY_SHARE: Ratio = Ratio(1, 5);
    pub(crate) const SHARE: Ratio = Ratio(4, 1);
    pub(crate) const MAJOR_SHARE: Ratio = Ratio(32, 1);
    /// The turn of the other listing search, beside that of the better one.
    pub(crate) const MINOR_SHARE: Ratio = Ratio(1, 9);

    /// In a play: the first turn for encoding the formula, before beliefs are tried as sets of states.
    pub(crate) const FIRST_ENCODING_TURN: u64 = 2_000_000;
    /// In a play: with this many hidden propositions, sets of states are tried first.
    pub(crate) const MANY_HIDDEN: usize = 48;
    /// In a play: the most observations that the environment compares one by one.
    pub(crate) const MAX_COMPARED_OBSERVATIONS: usize = 64;
}

pub(crate) mod symbolic {
    use super::Ratio;

    /// A turn is at least this part of the work that encoding the formula has taken.
    pub(crate) const SHARE_OF_ENCODING: Ratio = Ratio(1, 2);
    /// The turn for finding a win in one step, while there is no good order.
    pub(crate) const ONE_STEP_SHARE: Ratio = Ratio(1, 4);
    /// The turn of the search while the relaxation is not solved.
    pub(crate) const UNGUIDED_SHARE: Ratio = Ratio(1, 4);
    /// The turn for refuting single conjuncts. If that pays at all, it does so early.
    pub(crate) const REFUTATION_SHARE: Ratio = Ratio(1, 8);
    pub(crate) const MIN_REFUTATION_TURN: u64 = 20_000;
    /// The number of propositions from which those of one polarity are fixed.
    pub(crate) const POLARITY_FROM: usize = 7;
    /// Narrowing starts once so many letters of one belief have failed.
    pub(crate) const NARROWING_FROM: usize = 12;
    /// If it grants fewer bits than this, it pauses for so many times the beliefs that it has made.
    pub(crate) const USEFUL_NARROWING: usize = 2;
    pub(crate) const NARROWING_PAUSE: usize = 16;
    /// With nothing hidden, subsumption only makes the strategy smaller. It is used up to this size.
    pub(crate) const MAX_BELIEFS_TO_SHRINK: usize = 256;
    /// How many of a belief's moves are blocked one by one, which is cheaper if the next one wins.
    pub(crate) const SINGLE_BLOCKS: usize = 3;
    /// The queue of beliefs is rebuilt after one letter has been tried for so many links.
    pub(crate) const LINKS_PER_LETTER: usize = 16;
}

/// The searches that list worlds or actions.
pub(crate) mod listing {
    use super::Ratio;

    /// A game looks like planning if its state has this many bits, and each action changes at most this part of them.
    pub(crate) const MIN_PLANNING_BITS: usize = 20;
    pub(crate) const LOCAL_EFFECT: Ratio = Ratio(1, 2);
    /// With no more actions than this, and no more worlds in a belief on average, listing worlds is quicker even so.
    pub(crate) const FEW_ACTIONS: usize = 16;
    pub(crate) const SMALL_BELIEF: i64 = 256;
    /// The limits of the automaton for the temporal part of a formula.
    pub(crate) const MAX_ATOMS: usize = 64;
    pub(crate) const AUTOMATON_WORK: u64 = 1_000_000;

    pub(crate) const MAX_INITIAL_WORLDS: usize = 100_000;
    /// The most work spent on the first state's transitions.
    pub(crate) const MAX_STATE_WORK: u64 = 1_000_000;
    /// The most work spent on analysing a few more states, to see how well the game fits.
    pub(crate) const FIRST_STATES_WORK: u64 = 20_000;
    /// After this many states a truth table is tried, if it has at most this many cases.
    pub(crate) const TABULATED_FROM: usize = 6;
    pub(crate) const MAX_TABULATED_CASES: usize = 1 << 13;
    /// What a state may cost with a truth table, beside what it costs with BDDs.
    pub(crate) const TABULATION_SHARE: Ratio = Ratio(2, 1);
    /// Listing moves recurses once for each output.
    pub(crate) const MAX_OUTPUT_BITS: usize = 256;
    /// How many of a belief's moves are listed at first.
    pub(crate) const FIRST_MOVES: usize = 1024;
    /// An atom about outputs alone gets an output of its own if it reads this many.
    pub(crate) const MIN_ABBREVIATED_OUTPUTS: usize = 4;
    /// A dead end is remembered if walking it took this many branches.
    pub(crate) const MIN_REMEMBERED_DEAD_END: usize = 24;
    /// How many worlds are asked first, where a few usually rule out most.
    pub(crate) const SAMPLED_WORLDS: usize = 3;
    /// How many decided beliefs a new one is compared with, for each of its worlds.
    pub(crate) const COMPARED_BELIEFS: usize = 16;
    /// Counting looks at the initial states, and at others until it has this many.
    pub(crate) const MAX_WEIGHED_STATES: usize = 256;
    /// A larger weight counts as this.
    pub(crate) const MAX_WEIGHT: u32 = 1 << 16;

    pub(crate) const MAX_ACTIONS: usize = 1 << 14;
    pub(crate) const MAX_PHASES: usize = 32;
    /// The most work spent on working out one action.
    pub(crate) const GROUNDING_WORK: u64 = 400_000;

    /// The most work spent on dropping actions from one path.
    pub(crate) const SHORTENING_WORK: u64 = 1_000_000;
    /// The most work spent on regressing a plan through one action.
    pub(crate) const REGRESSION_WORK: u64 = 500_000;
}

/// The two orders in which a strategy is checked.
pub(crate) mod checker {
    use super::Ratio;

    pub(crate) const FIRST_TURN: u64 = 3_000_000;
    pub(crate) const GROWTH: Ratio = Ratio(3, 2);
    pub(crate) const TRAILING_SHARE: Ratio = Ratio(1, 12);
}

/// Finding a proof of a loss.
pub(crate) mod prover {
    use super::Ratio;

    pub(crate) const FIRST_TURN: u64 = 100_000;
    /// The turn of the search by conjuncts, for as long as the search by worlds is running.
    pub(crate) const RIVAL_SHARE: Ratio = Ratio(1, 16);
    /// How many letters of a belief are looked at before the easiest successor is entered.
    pub(crate) const MAX_PUT_OFF: usize = 32;
    /// The search by worlds gives up on a game if one belief has more worlds than this.
    pub(crate) const MAX_WORLDS: usize = 50_000;
    /// How many of the latest beliefs a new belief is compared with.
    pub(crate) const COMPARED_BELIEFS: usize = 64;
    /// In a belief with at most this many worlds, one won letter settles all the letters like it.
    pub(crate) const SMALL_BELIEF: usize = 4;
    /// In cutting a claim down, a run of at most this many cases that cannot be dropped whole is tried case by case.
    pub(crate) const SHORTEST_RUN: usize = 16;
    /// About how many cases of a large belief are asked which observation is the worst.
    pub(crate) const WEIGHED_CASES: usize = 200;
    /// Counting starts from this many cases, and gives up if one secret has more than so many in one step.
    pub(crate) const MIN_COUNTED_CASES: usize = 4;
    pub(crate) const MAX_GROUP: usize = 8;
    /// About how many groups may be looked at in finding a large packing.
    pub(crate) const PACKING_WORK: usize = 20_000;
}
