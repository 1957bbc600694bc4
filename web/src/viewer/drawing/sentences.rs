//! A drawing's legend, and what is said about the selected state.

use halflight_engine::Role;
use halflight_engine::Stage;
use halflight_engine::workbench::{Case, Portrait, Standing, Tense};

use super::edges::Features;
use super::nodes::name;
use super::window::Window;
use super::{Artist, is_of_dfa_states, is_of_sets};
use crate::protocol::Commission;
use crate::scene::count;
use crate::viewer::{Seen, words};

const MAX_NAMED_MEMBERS: usize = 12;
const MAX_CASES: usize = 6;
const MAX_STEPS: usize = 8;

fn introduction(stage: Stage) -> &'static str {
    match stage {
        Stage::ProjectedDfa => {
            "With hidden inputs erased, one **observation** may lead to several states."
        }
        Stage::Beliefs => "A **belief** is the DFA states still possible.",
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

impl Artist {
    pub(super) fn size(
        &mut self,
        commission: &Commission,
        window: &Window,
        current: &[usize],
    ) -> Seen<String> {
        let noun = if commission.stage == Stage::Beliefs {
            "belief"
        } else {
            "state"
        };
        let total = self
            .atlas
            .size(commission.stage)?
            .or(window.is_complete.then_some(window.states.len()));
        let mut figures = Vec::from_iter(total.map(|total| count(total, noun)));
        if !window.is_complete {
            let folded = self.folded(commission)?;
            figures.extend((current.len() > 1).then(|| format!("{} possible now", current.len())));
            figures.extend((folded > 0).then(|| format!("{folded} folded")));
        }
        // Where there is no room for all, whole figures are left out.
        let unbroken: Vec<_> = figures.iter().map(|it| it.replace(' ', "\u{a0}")).collect();
        Ok(unbroken.join(" ·\u{a0}"))
    }

    pub(super) fn legend(
        &mut self,
        commission: &Commission,
        window: &Window,
        features: &Features,
    ) -> Seen<String> {
        let (stage, mut sentences) = (
            commission.stage,
            vec![introduction(commission.stage).to_owned()],
        );
        if is_of_dfa_states(stage) {
            let wording = self.atlas.wording()?;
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
        let notes = [
            (
                features.has_bold_edges && self.is_realizable,
                "Bold is the **strategy**.",
            ),
            (
                features.has_bold_edges && !self.is_realizable,
                "Bold is the environment's **trap**.",
            ),
            (features.is_terse, "Edges leave that unsaid."),
            (
                features.is_lenient,
                "Labels take **assumptions** and **invariants** as kept.",
            ),
            (
                features.has_broken_edges,
                "Dashed edges break an **assumption** or **invariant**.",
            ),
            (!window.is_complete, "Click a + to unfold."),
        ];
        sentences.extend(
            notes
                .iter()
                .filter(|note| note.0)
                .map(|note| note.1.to_owned()),
        );
        Ok(sentences.join(" "))
    }

    /// "`x = 1`; or `x = 2`, `y`", unless nothing is known.
    pub(super) fn known(&self, portrait: &Portrait) -> Option<String> {
        let cases = portrait.cases.iter().take(MAX_CASES);
        let mut cases: Vec<_> = cases.map(|case| words::prose(&self.board, case)).collect();
        cases.extend((portrait.cases.len() > MAX_CASES).then(|| "…".into()));
        (!cases.is_empty() && !cases.contains(&String::new())).then(|| cases.join("; or "))
    }

    fn shortest_trace(&mut self, state: usize) -> Seen<Option<String>> {
        let (trace, vocabulary) = (
            self.atlas.inspector().meaning(state)?.shortest_trace,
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

    pub(super) fn describe(&mut self, commission: &Commission, id: usize) -> Seen<String> {
        let stage = commission.stage;
        let portrait = self.atlas.portrait(stage, id)?;
        let mut members: Vec<_> = portrait
            .members
            .iter()
            .take(MAX_NAMED_MEMBERS)
            .map(|member| format!("q{member}"))
            .collect();
        members.extend(
            (portrait.members.len() > members.len())
                .then(|| format!("and {} more", portrait.members.len() - members.len())),
        );
        let or_won = if portrait.or_won {
            ", or has already won"
        } else {
            ""
        };
        let mut sentences = vec![match stage {
            Stage::Beliefs if members.is_empty() => "The system knows that it has won.".into(),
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
            _ if portrait.accepting => format!("{} accepts.", name(stage, id, &portrait)),
            _ => format!("{} does not accept.", name(stage, id, &portrait)),
        }];
        if portrait.is_broken {
            sentences.push("Only a broken **assumption** or **invariant** leads here.".into());
        }
        if let Some(known) = self.known(&portrait) {
            sentences.push(format!(
                "In {}: {known}.",
                step_of(self.atlas.wording()?.tense)
            ));
        }
        let debts = portrait.debts.iter().map(|debt| words::code(&debt.text));
        let owed: Vec<_> = portrait
            .owed
            .as_deref()
            .map_or_else(|| debts.collect(), |owed| vec![words::code(owed)]);
        if !owed.is_empty() && !portrait.sink {
            let when = if portrait.accepting {
                ", if the trace goes on"
            } else {
                ""
            };
            sentences.push(format!("Still owed{when}: {}.", owed.join(" and ")));
        }
        let sight = if stage == Stage::Dfa {
            "Seeing everything, the"
        } else {
            "The"
        };
        let standing = if commission.shows_ranks {
            self.atlas.standing(stage, id)?
        } else {
            None
        };
        sentences.extend(standing.map(|standing| match standing {
            Standing::WinsIn(0) => format!("{sight} system may stop here."),
            Standing::WinsIn(steps) | Standing::WinsWithin(steps) => {
                format!("{sight} system wins within {}.", count(steps, "step"))
            }
            Standing::Loses => format!("{sight} system cannot force a win from here."),
        }));
        if is_of_dfa_states(stage) {
            sentences.extend(self.shortest_trace(id)?);
        }
        Ok(sentences.join(" "))
    }
}
