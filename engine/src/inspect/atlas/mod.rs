//! Automata as a class should see them: labels in the game's words, states that say what they mean,
//! and whatever only a broken assumption or invariant reaches set apart. All is made on demand.

mod beliefs;
mod chart;
mod facts;
mod monitor;
mod stages;
mod view;

pub use view::{Arrow, Construction, Debt, Judged, Portrait, Standing, Wording};

use std::rc::Rc;

use super::{DiagramNode, InspectError, Inspector, Stage};
use crate::budget::{Budget, Budgeted, Stop};
use crate::phase::Phase;
use crate::spec::{Part, Role, Spec};
use crate::strategy::Strategy;
use crate::vocabulary::{Atom, Label, Letters, Vocabulary};
use beliefs::BeliefChart;
use chart::Chart;

const MAX_CASES: usize = 3;
/// An exact label with more atoms than this gives way to a lenient one.
const MAX_EXACT_ATOMS: usize = 3;
const LABEL_ALLOWANCE: u64 = 4_000_000;

type Seen<T> = Result<T, InspectError>;

pub struct Atlas {
    inspector: Inspector,
    vocabulary: Rc<Vocabulary>,
    /// The DFA, or why it could not be built. That is tried only once.
    chart: Option<Result<Chart, Stop>>,
    beliefs: BeliefChart,
    /// The letters of the stages that have an order of their own.
    others: Vec<Letters>,
    /// Whether to show what only a broken assumption or invariant reaches.
    pub is_whole: bool,
}

/// Whose diagrams an arrow's letters are in.
#[derive(Clone, Copy, Debug)]
enum Home {
    Chart,
    Other(usize),
}

impl Atlas {
    /// Does little work yet.
    pub fn new(spec: Spec, strategy: Option<Strategy>, budget: &Budget) -> Atlas {
        Atlas {
            vocabulary: Rc::new(Vocabulary::of(&spec, budget)),
            inspector: Inspector::new(spec, strategy, budget),
            chart: None,
            beliefs: BeliefChart::default(),
            others: Vec::new(),
            is_whole: false,
        }
    }

    pub fn vocabulary(&self) -> &Rc<Vocabulary> {
        &self.vocabulary
    }

    pub fn inspector(&mut self) -> &mut Inspector {
        &mut self.inspector
    }

    fn chart(&mut self) -> Budgeted<&mut Chart> {
        self.inspector.budget.enter(Phase::Inspection);
        let (inspector, vocabulary) = (&mut self.inspector, &self.vocabulary);
        let chart = self.chart.get_or_insert_with(|| {
            let dfa = inspector.forward()?.beliefs.dfa.clone();
            Chart::new(&inspector.spec, dfa, vocabulary.clone())
        });
        chart.as_mut().map_err(|stop| *stop)
    }

    /// Whether [`Atlas::is_whole`] makes a difference to a stage.
    pub fn folds(&mut self, stage: Stage) -> bool {
        let has_families = self
            .vocabulary
            .quantities
            .iter()
            .any(|each| each.is_family());
        match stage {
            Stage::Dfa | Stage::ProjectedDfa | Stage::Beliefs | Stage::Strategy => {
                self.chart().is_ok_and(|chart| chart.folds)
            }
            _ => has_families,
        }
    }

    /// How many states a stage has, unless they are made on demand.
    pub fn size(&mut self, stage: Stage) -> Seen<Option<usize>> {
        Ok(match stage {
            Stage::Dfa | Stage::ProjectedDfa => Some(self.chart()?.dfa.len()),
            Stage::Strategy => Some(self.strategy()?.states.len() + 1),
            _ => self.inspector.outline(stage)?.map(|states| states.len()),
        })
    }

    /// How many of the DFA's states only a broken assumption or invariant reaches.
    pub fn broken_states(&mut self) -> Seen<usize> {
        Ok(self.chart()?.broken_states())
    }

    /// The states that a stage is in at the start, and then after each letter. Unless `sees_hidden`,
    /// the letters' hidden inputs are not known.
    pub fn follow(
        &mut self,
        stage: Stage,
        letters: &[Vec<bool>],
        sees_hidden: bool,
    ) -> Seen<Vec<Vec<usize>>> {
        Ok(match stage {
            Stage::Dfa | Stage::ProjectedDfa if sees_hidden => {
                let trace = self.inspector.spec.with_memories(letters);
                let run = [0].into_iter().chain(self.chart()?.dfa.run(&trace));
                run.map(|state| vec![state]).collect()
            }
            Stage::Dfa | Stage::ProjectedDfa => {
                let beliefs = self.follow_beliefs(letters)?.into_iter();
                beliefs
                    .map(|belief| self.beliefs.members(belief).to_vec())
                    .collect()
            }
            Stage::Beliefs => self
                .follow_beliefs(letters)?
                .into_iter()
                .map(|belief| vec![belief])
                .collect(),
            Stage::Strategy => self
                .follow_strategy(letters)?
                .into_iter()
                .map(Vec::from_iter)
                .collect(),
            _ => self.follow_other(stage, letters)?,
        })
    }

    /// The statements of the text, each judged on a trace.
    pub fn judge(&self, letters: &[Vec<bool>]) -> Vec<Judged> {
        let spec = &self.inspector.spec;
        let broken = spec.broken_parts(&spec.with_memories(letters));
        let judged = |(at, part): (usize, &Part)| {
            part.place.as_ref()?.keyword.as_ref()?;
            Some(Judged {
                source: spec.excerpt(part)?,
                is_assumption: !part.force.binds_system(),
                holds: !broken.contains(&at),
            })
        };
        spec.parts.iter().enumerate().filter_map(judged).collect()
    }

    pub fn portrait(&mut self, stage: Stage, id: usize) -> Seen<Portrait> {
        let has_state = match stage {
            Stage::Beliefs => id < self.beliefs.len(),
            Stage::Subsets => self.inspector.has_state(stage, id)?,
            _ => self.size(stage)?.is_some_and(|size| id < size),
        };
        match stage {
            _ if !has_state => Err(InspectError::Unavailable("there is no such state")),
            Stage::Dfa | Stage::ProjectedDfa => self.state_portrait(id),
            Stage::Beliefs => Ok(self.belief_portrait(id)?),
            Stage::Strategy => self.strategy_portrait(id),
            _ => self.other_portrait(stage, id),
        }
    }

    /// Whether the system wins from a state, if that can be told quickly. In the DFA it sees everything.
    pub fn standing(&mut self, stage: Stage, id: usize) -> Seen<Option<Standing>> {
        let exactly = |rank: Option<usize>| rank.map_or(Standing::Loses, Standing::WinsIn);
        Ok(match stage {
            Stage::Beliefs => self.belief_standing(id)?,
            Stage::Strategy => {
                let steps = self.strategy()?.steps_left().unwrap_or_default();
                steps.get(id).copied().flatten().map(Standing::WinsWithin)
            }
            Stage::Subsets => {
                let members = self.other_portrait(stage, id)?.members;
                self.inspector.rank(stage, &members).map(exactly)
            }
            _ => {
                let outline = self.inspector.outline(stage)?;
                let state = outline.as_ref().and_then(|states| states.get(id));
                state.and_then(|state| state.winning.map(|_| exactly(state.rank)))
            }
        })
    }

    /// The edges that leave a state. A set of states may have very many, of which about `limit` are
    /// made; the answer says whether that is all.
    pub fn arrows(&mut self, stage: Stage, id: usize, limit: usize) -> Seen<(Vec<Arrow>, bool)> {
        let is_whole = self.is_whole;
        Ok(match stage {
            Stage::Dfa | Stage::ProjectedDfa => (
                self.chart()?
                    .arrows(id, is_whole, stage == Stage::ProjectedDfa)?,
                true,
            ),
            Stage::Beliefs => self.belief_arrows(id, limit)?,
            Stage::Strategy => (self.strategy_arrows(id)?, true),
            _ => (self.other_arrows(stage, id)?, true),
        })
    }

    /// All the states of a belief, with the accepting sink if it holds that.
    pub fn members(&self, belief: usize) -> Vec<usize> {
        self.beliefs.members(belief).to_vec()
    }

    /// A state's decision diagram. A successor that is a set comes with its members.
    pub fn diagram(&mut self, stage: Stage, mut id: usize) -> Seen<Vec<(DiagramNode, Vec<usize>)>> {
        if stage == Stage::Beliefs {
            let members = self.portrait(stage, id)?.members;
            id = self.inspector.forward()?.beliefs.subsets.sets.of(members)?;
        }
        let mut parts = Vec::new();
        for part in self.inspector.diagram(stage, id)? {
            let members = match (part, stage) {
                (DiagramNode::Successor(set), Stage::Beliefs | Stage::Subsets) => {
                    self.inspector.describe_subset(stage, set)?.members
                }
                _ => Vec::new(),
            };
            parts.push((part, members));
        }
        Ok(parts)
    }

    fn letters(&mut self, home: Home) -> Budgeted<&mut Letters> {
        match home {
            Home::Chart => Ok(&mut self.chart()?.letters),
            Home::Other(at) => Ok(&mut self.others[at]),
        }
    }

    /// Whether a letter takes an edge: unless `sees_hidden`, for some values of the hidden inputs.
    pub fn takes(&mut self, arrow: &Arrow, letter: &[bool], sees_hidden: bool) -> bool {
        let outputs = arrow.outputs.as_ref();
        let erased = |letters: &mut Letters| {
            let guard = match sees_hidden {
                true => arrow.guard,
                false => letters.erase_role(arrow.guard, Role::Hidden)?,
            };
            Ok(letters.holds(guard, letter))
        };
        outputs.is_none_or(|outputs| self.vocabulary.fits(outputs, letter))
            && self.letters(arrow.home).and_then(erased) == Ok(true)
    }

    /// Exact where that is short, and otherwise simplified where the edge allows it.
    pub fn label(&mut self, arrow: &Arrow) -> Seen<Label> {
        let budget = self.inspector.budget.clone();
        let letters = self.letters(arrow.home)?;
        let is_strict = arrow.fair == arrow.care;
        let max_atoms = MAX_EXACT_ATOMS - usize::from(arrow.outputs.is_some());
        let label = budget.within(LABEL_ALLOWANCE, || {
            if is_strict {
                return letters.label(arrow.guard, arrow.care, MAX_CASES + 1);
            }
            let exact = letters.cover(arrow.guard, arrow.care, 1, false)?;
            if exact.is_within(max_atoms) {
                return Ok(exact);
            }
            let mut label = letters.label(arrow.guard, arrow.fair, MAX_CASES)?;
            // An edge that every fair letter takes can still say what those letters are.
            if label.is_within(0) && !label.cases.is_empty() && arrow.outputs.is_none() {
                let facts = letters.facts(arrow.guard, &|_, each| each.role == Role::Hidden)?;
                let atoms = facts
                    .into_iter()
                    .map(|(at, values)| Atom::Among(at, values));
                label.cases = vec![
                    atoms
                        .take(if arrow.is_broken { 0 } else { max_atoms })
                        .collect(),
                ];
            }
            Ok(Label {
                is_lenient: true,
                ..label
            })
        })?;
        Ok(label.unwrap_or(Label {
            is_cut: true,
            ..Label::default()
        }))
    }
}
