//! In plain words and a picture: what the system knows after the last step, and what is still possible.

use halflight_engine::{Cube, Proposition, Replay, Role, Step};
use yew::prelude::*;

use super::board::{self, Face, Family};
use crate::page::widgets::{cube, element, states};

/// The hidden inputs of the last step on which all histories in play agree.
fn deduced(step: &Step, propositions: &[Proposition]) -> Cube {
    let hidden = (0..propositions.len()).filter(|&id| propositions[id].role == Role::Hidden);
    hidden
        .filter_map(|id| Some((id, step.known[id]?)))
        .collect()
}

fn value_in(case: &Cube, id: usize) -> Option<bool> {
    case.iter()
        .find(|literal| literal.0 == id)
        .map(|literal| literal.1)
}

/// Each case as a small picture of a hidden family, or else as the values that are not known anyway.
fn cases(step: &Step, propositions: &[Proposition]) -> Vec<Html> {
    let is_open = |id: usize| step.known[id].is_none();
    let families = board::families(propositions);
    let drawn: Vec<&Family> = families
        .iter()
        .filter(|family| family.members.iter().any(|&(_, id)| is_open(id)))
        .collect();
    let matters = |id| {
        is_open(id)
            && (drawn.is_empty()
                || drawn
                    .iter()
                    .any(|family| family.members.iter().any(|member| member.1 == id)))
    };
    let mut distinct: Vec<Cube> = Vec::new();
    for case in &step.possible {
        let case: Cube = case
            .iter()
            .copied()
            .filter(|literal| matters(literal.0))
            .collect();
        if !distinct.contains(&case) {
            distinct.push(case);
        }
    }
    let show = |case: &Cube| {
        let face = |id: usize| {
            step.known[id]
                .or(value_in(case, id))
                .map_or(Face::Possible(None), Face::Known)
        };
        let pictures = drawn
            .iter()
            .map(|family| board::pieces(family, propositions, &face));
        element(
            "span",
            "case",
            if drawn.is_empty() {
                cube(case, propositions)
            } else {
                pictures.collect()
            },
        )
    };
    if distinct.iter().any(Vec::is_empty) {
        Vec::new()
    } else {
        distinct.iter().map(show).collect()
    }
}

fn words(step: &Step, number: usize, propositions: &[Proposition], sees_truth: bool) -> Html {
    let (deduced, cases) = (deduced(step, propositions), cases(step, propositions));
    let has_hidden = propositions
        .iter()
        .any(|proposition| proposition.role == Role::Hidden);
    let members = &step.belief.members;
    let truth = match members.contains(&step.true_state) {
        true => format!(" The true state is q{}, one of these.", step.true_state),
        false => " The true history is already won, though the system may not know it.".into(),
    };
    let standing = match step.belief.accepting {
        _ if step.breaks_assumptions => {
            "The system knows that an assumption has been broken, so it has won.".into()
        }
        _ if members.is_empty() => "The system knows that it has won.".into(),
        true => format!(
            "The system believes {}. All of these accept, so it may stop and win.",
            states(members)
        ),
        false => format!(
            "The system believes {}, and cannot be sure that the formula holds yet.",
            states(members)
        ),
    };
    html! {
        <div class="knowledge">
            <p>{ standing }if sees_truth && !members.is_empty() { { truth } }</p>
            if has_hidden && !members.is_empty() {
                <p>
                    if deduced.is_empty() {
                        { format!("It cannot tell the value of any hidden input at step {number}.") }
                    } else {
                        { format!("It knows that, unless it has won already, step {number} had ") }{ cube(&deduced, propositions) }{ "." }
                    }
                </p>
                if !cases.is_empty() {
                    <p class="cases">{ "Still possible: " }{ for cases }if step.more_possible { { " and more" } }</p>
                }
            }
        </div>
    }
}

/// With `shows_hidden`, the picture also shows the hidden values of the timeline's history.
pub fn view(
    replay: &Replay,
    propositions: &[Proposition],
    shows_hidden: bool,
    sees_truth: bool,
) -> Html {
    let last = replay.steps.last();
    let face = |id: usize| match (last, propositions[id].role) {
        (None, Role::Hidden) => Face::Possible(None),
        (None, _) => Face::Blank,
        (Some(step), _) => match step.known[id] {
            Some(value) if !shows_hidden || value == step.values[id] => Face::Known(value),
            _ => Face::Possible(shows_hidden.then(|| step.values[id])),
        },
    };
    html! {
        <div class="situation">
            { board::view(propositions, &face) }
            { last.map(|step| words(step, replay.steps.len(), propositions, sees_truth)) }
        </div>
    }
}
