//! A drawing's legend, and what is said about the selected state.

use halflight_engine::Role;
use halflight_engine::Stage;
use halflight_engine::workbench::{Case, Rank, StateDescription, Tense};

use super::edges::Features;
use super::neighbourhood::Neighbourhood;
use super::nodes::name;
use super::{SceneBuilder, is_of_dfa_states, is_of_sets};
use crate::protocol::DrawRequest;
use crate::scene::count;
use crate::viewer::sketch::whole_cases;
use crate::viewer::{Inspected, words};

const MAX_NAMED_MEMBERS: usize = 12;
const MAX_CASES: usize = 6;
const MAX_STEPS: usize = 8;

fn introduction(stage: Stage) -> &'static str {
    match stage {
        Stage::ProjectedDfa => {
            "With hidden inputs erased, one **observation** may lead to several states."
        }
        Stage::Beliefs => "A **belief** is what is still possible.",
        Stage::ReverseDfa => "It reads the traces that violate the formula, last step first.",
        Stage::Nfa => "The reverse DFA turned round: an **NFA** that accepts the violating traces.",
        Stage::ProjectedNfa => {
            "It accepts what the system sees when some hidden history violates the formula."
        }
        Stage::Subsets => "Sets of NFA states. One accepts when none of its members does.",
        Stage::QuantifiedDfa => "The minimal DFA of: the formula holds for all hidden traces.",
        Stage::Strategy => "What the system sets, and where each **observation** takes it.",
        _ => "A double border is **accepting**.",
    }
}

fn step_of(tense: Tense) -> &'static str {
    match tense {
        Tense::Past => "the step just read",
        Tense::Future => "the next step",
    }
}

impl SceneBuilder {
    pub(super) fn size(
        &mut self,
        request: &DrawRequest,
        neighbourhood: &Neighbourhood,
    ) -> Inspected<String> {
        let noun = if request.stage == Stage::Beliefs {
            "belief"
        } else {
            "state"
        };
        let total = self.inspector.size(request.stage)?.or(neighbourhood
            .is_complete
            .then_some(neighbourhood.states.len()));
        let mut figures = Vec::from_iter(total.map(|total| count(total, noun)));
        if !neighbourhood.is_complete {
            let folded = self.folded(request)?;

            figures.extend((folded > 0).then(|| format!("{folded} folded")));
        }
        // Where there is no room for all, whole figures are left out.
        let unbroken: Vec<_> = figures.iter().map(|it| it.replace(' ', "\u{a0}")).collect();
        Ok(unbroken.join(" ·\u{a0}"))
    }

    pub(super) fn legend(
        &mut self,
        request: &DrawRequest,
        neighbourhood: &Neighbourhood,
        features: &Features,
    ) -> Inspected<String> {
        let (stage, mut sentences) = (request.stage, vec![introduction(request.stage).to_owned()]);
        if is_of_dfa_states(stage) {
            let wording = self.inspector.wording()?;
            let lone = self.board.lone_piece(&wording.quantities);
            let shown = lone.map_or("what holds".into(), |piece| {
                words::code(&self.board.name(piece))
            });
            if !wording.quantities.is_empty() {
                sentences.truncate(usize::from(stage != Stage::Dfa));
                sentences.push(format!(
                    "States show {shown} in {}.",
                    step_of(wording.tense)
                ));
            }
        }
        let initial = self.inspector.follow(stage, &[], false)?.concat();
        let outlook = initial
            .first()
            .map(|&id| self.inspector.outlook(stage, id))
            .transpose()?;
        if let Some(outlook) = outlook
            .flatten()
            .filter(|outlook| !outlook.state.hidden.is_empty())
        {
            sentences = vec![format!(
                "Each board shows what may hold in {}, if the **assumptions** are kept.",
                step_of(outlook.state.tense)
            )];
        }
        let notes = [
            (
                features.has_bold_edges && self.is_realizable,
                "Bold is the **strategy**.",
            ),
            (
                features.has_bold_edges && !self.is_realizable,
                "Bold is the environment's **trap**.",
            ),
            (
                stage == Stage::Beliefs && !self.inspector.has_quick_dfa(),
                "The large **DFA** has its own tab.",
            ),
            (
                features.is_terse,
                "To stay short, labels leave out what the next state shows.",
            ),
            (
                features.is_lenient,
                "Labels take **assumptions** and **invariants** as kept.",
            ),
            (
                features.has_broken_edges,
                "Dashed edges break an **assumption** or **invariant**.",
            ),
            (!neighbourhood.is_complete, "Click a + to unfold."),
        ];
        sentences.extend(
            notes
                .iter()
                .filter(|note| note.0)
                .map(|note| note.1.to_owned()),
        );
        Ok(sentences.join(" "))
    }

    /// "`x = 1`; or `x = 2`, `y`", unless nothing is known; and the step that this is about.
    pub(super) fn known(
        &mut self,
        stage: Stage,
        id: usize,
        description: &StateDescription,
    ) -> Inspected<Option<(String, Tense)>> {
        let outlook = self.inspector.outlook(stage, id)?;
        let (all, tense) = match outlook.filter(|outlook| !outlook.state.hidden.is_empty()) {
            Some(outlook) => {
                let is_state = |at| {
                    outlook.state.hidden.contains(&at) || outlook.state.observable.contains(&at)
                };
                (
                    outlook
                        .open
                        .as_ref()
                        .map_or(Vec::new(), |open| whole_cases(open, &is_state)),
                    outlook.tense,
                )
            }
            None if description.cases.is_empty() => return Ok(None),
            None => (description.cases.clone(), self.inspector.wording()?.tense),
        };
        let mut cases: Vec<_> = all
            .iter()
            .take(MAX_CASES)
            .map(|case| words::prose(&self.board, case))
            .collect();
        cases.extend((all.len() > MAX_CASES).then(|| "…".into()));
        Ok((!cases.is_empty() && !cases.contains(&String::new()))
            .then(|| (cases.join("; or "), tense)))
    }

    fn shortest_trace(&mut self, state: usize) -> Inspected<Option<String>> {
        let (trace, vocabulary) = (
            self.inspector.meaning(state)?.shortest_trace,
            &self.board.vocabulary,
        );
        let step = |cube: &Vec<(usize, bool)>| {
            let letter: Vec<bool> = (0..self.propositions.len())
                .map(|id| cube.contains(&(id, true)))
                .collect();
            let matters = |at: usize| {
                cube.iter()
                    .any(|literal| vocabulary.quantities[at].variable.bits.contains(&literal.0))
            };
            let cases = [Role::Hidden, Role::Output, Role::Observable]
                .map(|role| vocabulary.case(&letter, &[role]));
            let case: Case = cases
                .concat()
                .into_iter()
                .filter(|fact| matters(fact.0))
                .collect();
            if case.is_empty() {
                "any step".into()
            } else {
                words::prose(&self.board, &case)
            }
        };
        let mut steps: Vec<String> = trace.iter().take(MAX_STEPS).map(step).collect();
        steps
            .extend((trace.len() > MAX_STEPS).then(|| format!("{} more", trace.len() - MAX_STEPS)));
        Ok((!steps.is_empty()).then(|| format!("Reached by {}.", steps.join("; then "))))
    }

    pub(super) fn explain_state(&mut self, request: &DrawRequest, id: usize) -> Inspected<String> {
        let stage = request.stage;
        let description = self.inspector.describe(stage, id)?;
        let listed = match &description.unbroken_members[..] {
            [] => &description.members,
            _ => &description.unbroken_members,
        };
        let mut members: Vec<_> = listed
            .iter()
            .take(MAX_NAMED_MEMBERS)
            .map(|member| format!("q{member}"))
            .collect();
        members.extend(
            (listed.len() > members.len())
                .then(|| format!("and {} more", listed.len() - members.len())),
        );
        let outlook = self.inspector.outlook(stage, id)?;
        let or_won = if outlook.is_some_and(|outlook| outlook.may_have_won) {
            ", or has already won"
        } else {
            ""
        };
        let mut sentences = vec![match stage {
            Stage::Beliefs if description.is_won() => "The system knows that it has won.".into(),
            Stage::Beliefs if members.is_empty() => {
                format!("The system cannot tell these cases apart{or_won}.")
            }
            Stage::Beliefs | Stage::Strategy if !members.is_empty() => {
                format!("The system may be in {}{or_won}.", members.join(", "))
            }
            _ if is_of_sets(stage) => format!(
                "It holds {}.",
                if members.is_empty() {
                    "no state".into()
                } else {
                    members.join(", ")
                }
            ),
            _ if description.accepting => format!("{} accepts.", name(stage, id, &description)),
            _ => format!("{} does not accept.", name(stage, id, &description)),
        }];
        if description.is_broken {
            sentences.push("Only a broken **assumption** or **invariant** leads here.".into());
        }
        if let Some((known, tense)) = self.known(stage, id, &description)? {
            sentences.push(format!("In {}: {known}.", step_of(tense)));
        }
        let obligations = description
            .obligations
            .iter()
            .map(|obligation| words::code(&obligation.text));
        let required: Vec<_> = description.remaining_formula.as_deref().map_or_else(
            || obligations.collect(),
            |required| vec![words::code(required)],
        );
        if !required.is_empty() && !description.sink {
            let when = if description.accepting {
                ", if the trace goes on"
            } else {
                ""
            };
            sentences.push(format!("Still needed{when}: {}.", required.join(" and ")));
        }
        let sight = if stage == Stage::Dfa {
            "Seeing everything, the"
        } else {
            "The"
        };
        let rank = if request.shows_ranks {
            self.inspector.rank(stage, id)?
        } else {
            None
        };
        sentences.extend(rank.map(|rank| match rank {
            Rank::WinsIn(0) => format!("{sight} system may stop here."),
            Rank::WinsIn(steps) => format!(
                "{sight} system wins within {}, and no fewer will do.",
                count(steps, "step")
            ),
            Rank::WinsWithin(steps) => {
                format!("The strategy wins within {}.", count(steps, "step"))
            }
            Rank::Wins => format!("{sight} system can force a win from here."),
            Rank::Loses => format!("{sight} system cannot force a win from here."),
        }));
        if is_of_dfa_states(stage) {
            sentences.extend(self.shortest_trace(id)?);
        }
        Ok(sentences.join(" "))
    }
}
