//! Looking inside a specification: each stage's automaton, made when it is first asked for.
//!
//! Labels are in the game's words, states say what they mean, and whatever only a broken assumption
//! or invariant reaches is set apart. [`Inspector::graph`] gives the same automata as bare data.

mod belief_edges;
mod beliefs;
mod construction;
mod description;
mod diagram;
mod drawn_beliefs;
mod edges;
mod facts;
mod follow;
mod graph;
mod label;
mod labelled_dfa;
mod notation;
mod obligation;
mod region;
mod states;
mod strategy;
mod table;
mod trace;
mod view;

pub(crate) use beliefs::Beliefs;
pub use description::{Construction, Edge, Judged, Obligation, StateDescription, Wording};
pub use diagram::DiagramNode;
pub use notation::Notation;
pub use table::{Table, TableState};
pub use trace::{TraceRow, TraceTable};
pub use view::{Graph, GraphEdge, GraphState, Meaning, Stage, Window};

use std::cell::OnceCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::automata::{Dfa, DfaBuilder, Nfa, State, reverse_dfa_of_negation};
use crate::budget::{Budget, Budgeted, Stop};
use crate::construction::mso::quantify;

use crate::log::Log;
use crate::phase::Phase;

use crate::play::{Outlook, Rank, Referee};
use crate::spec::Spec;
use crate::strategy::Strategy;
use crate::variable::Role;
use crate::vocabulary::{Letters, Vocabulary};
use labelled_dfa::LabelledDfa;

/// How long a drawing of beliefs or of a strategy waits for the DFA. With more than a few inputs, as in a
/// planning problem, the DFA is nearly always either tiny or far too large.
const DFA_ALLOWANCE: u64 = 15_000_000;
const BRIEF_DFA_ALLOWANCE: u64 = 1_000_000;
const FEW_INPUTS: usize = 24;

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

type Inspected<T> = Result<T, InspectError>;

/// Answers questions about one specification, building each automaton when it is first needed.
pub struct Inspector {
    spec: Spec,
    strategy: Option<Strategy>,
    /// The strategy without the edges that cannot occur, once it is drawn.
    pruned_strategy: Option<Strategy>,
    budget: Budget,
    forward: Option<Forward>,
    reverse: Option<Dfa>,
    nfa: Option<Nfa>,
    quantified: Option<Dfa>,
    /// All that a drawing says of a belief comes from here, as all that a play says does.
    referee: Option<Referee>,
    drawn: drawn_beliefs::DrawnBeliefs,
    vocabulary: OnceCell<Rc<Vocabulary>>,
    /// The DFA with its letters, or why it could not be built. That is tried only once.
    labelled: Option<Result<LabelledDfa, Stop>>,
    /// Whether the DFA has been found to take longer than a drawing of beliefs or of a strategy should wait.
    is_dfa_slow: bool,
    /// The letters of the stages that have an order of their own.
    others: Vec<Letters>,
    /// Whether to show what only a broken assumption or invariant reaches.
    pub is_whole: bool,
    /// The states of each stage that is built whole.
    outlines: FxHashMap<Stage, Rc<[GraphState]>>,
    ranks: FxHashMap<Stage, region::Ranks>,
    /// For the strategy's states.
    outlooks: FxHashMap<usize, Option<Outlook>>,
}

/// The minimal DFA, its beliefs, and where its states came from.
struct Forward {
    beliefs: Beliefs,
    builder: DfaBuilder,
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
        let (builder, dfa) = DfaBuilder::build(spec, budget)?;
        let (dfa, origins) = dfa.minimise_with_origins()?;
        Ok(Forward {
            beliefs: Beliefs::new(spec, Rc::new(dfa)),
            builder,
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
            pruned_strategy: None,
            budget: budget.clone(),
            forward: None,
            reverse: None,
            nfa: None,
            quantified: None,
            referee: None,
            drawn: Default::default(),
            vocabulary: OnceCell::new(),
            labelled: None,
            is_dfa_slow: false,
            others: Vec::new(),
            is_whole: false,
            outlines: FxHashMap::default(),
            ranks: FxHashMap::default(),
            outlooks: FxHashMap::default(),
        }
    }

    /// The steps of work done so far, by which a drawing can tell when it has grown enough.
    pub fn work_done(&self) -> u64 {
        self.budget.steps()
    }

    fn forward(&mut self) -> Budgeted<&mut Forward> {
        built(&mut self.forward, || Forward::new(&self.spec, &self.budget))
    }

    pub fn vocabulary(&self) -> &Rc<Vocabulary> {
        self.vocabulary
            .get_or_init(|| Rc::new(Vocabulary::of(&self.spec, &self.budget)))
    }

    fn labelled(&mut self) -> Budgeted<&mut LabelledDfa> {
        self.budget.enter(Phase::Inspection);
        let labelled = self.labelled.take().unwrap_or_else(|| {
            let dfa = self.forward()?.beliefs.dfa.clone();
            LabelledDfa::new(&self.spec, dfa, self.vocabulary().clone())
        });
        self.labelled
            .insert(labelled)
            .as_mut()
            .map_err(|stop| *stop)
    }

    fn beliefs(&mut self) -> Budgeted<&mut Beliefs> {
        Ok(&mut self.forward()?.beliefs)
    }

    /// The specification, its beliefs and its strategy, all at once.
    pub(crate) fn game(&mut self) -> Budgeted<(&Spec, &mut Beliefs, Option<&Strategy>)> {
        self.budget.enter(Phase::Inspection);
        let forward = built(&mut self.forward, || Forward::new(&self.spec, &self.budget))?;
        Ok((&self.spec, &mut forward.beliefs, self.strategy.as_ref()))
    }

    fn referee(&mut self) -> Budgeted<&mut Referee> {
        built(&mut self.referee, || {
            Referee::new(self.spec.clone(), self.strategy.clone(), &self.budget)
        })
    }

    /// The worlds of a belief or of a strategy's state, unless they take too long to find.
    pub fn outlook(&mut self, stage: Stage, id: usize) -> Inspected<Option<Outlook>> {
        Ok(match (stage, self.outlooks.get(&id)) {
            (Stage::Beliefs, _) => self
                .drawn
                .all
                .get(id)
                .and_then(|belief| belief.outlook.clone()),
            (Stage::Strategy, Some(known)) => known.clone(),
            (Stage::Strategy, None) => {
                let outlook = self.referee()?.outlook_of_state(id)?;
                self.outlooks.entry(id).or_insert(outlook).clone()
            }
            _ => None,
        })
    }

    /// Beliefs and strategies can be drawn without the DFA, so they wait only briefly for it.
    pub fn has_quick_dfa(&mut self) -> bool {
        if self.labelled.is_none() && !self.is_dfa_slow {
            let inputs = self.spec.propositions.len() - self.spec.with_role(Role::Output).count();
            let allowance = if inputs <= FEW_INPUTS {
                DFA_ALLOWANCE
            } else {
                BRIEF_DFA_ALLOWANCE
            };
            let built = self
                .budget
                .clone()
                .within(allowance, || self.forward().map(drop));
            self.is_dfa_slow = built != Ok(Some(()));
        }
        (self.labelled.is_some() || !self.is_dfa_slow) && self.labelled().is_ok()
    }

    /// Makes a small game take the way of one whose DFA is too large.
    #[cfg(test)]
    pub(crate) fn do_without_dfa(&mut self) {
        self.is_dfa_slow = true;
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
}
