//! The play so far: one row a proposition, one column a step.

use halflight_engine::{Proposition, Replay, Role, Step};
use yew::prelude::*;

use crate::page::widgets::{MAX_ROWS, bit, role_class, row, states, steps_table};

const MAX_COLUMNS: usize = 60;

/// Unless `shows_hidden`, a hidden input shows only where the system has deduced it.
pub fn view(
    replay: &Replay,
    propositions: &[Proposition],
    shows_hidden: bool,
    sees_truth: bool,
) -> Option<Html> {
    let shown = replay.steps.len().saturating_sub(MAX_COLUMNS)..replay.steps.len();
    let steps = &replay.steps[shown.clone()];
    let values = |(id, Proposition { name, role }): (usize, &Proposition)| {
        let value = |step: &Step| {
            if shows_hidden {
                Some(step.values[id])
            } else {
                step.known[id]
            }
        };
        row(
            name.as_str(),
            role_class(*role),
            steps.iter().map(|step| bit(value(step), Some(*role))),
        )
    };
    let with_role = |role| {
        propositions
            .iter()
            .enumerate()
            .filter(move |(_, proposition)| proposition.role == role)
    };
    let ordered = [Role::Output, Role::Observable, Role::Hidden]
        .into_iter()
        .flat_map(with_role);
    let line = |name: &'static str, cell: fn(&Step) -> String| {
        row(name, "", steps.iter().map(|step| cell(step).into()))
    };
    let rows = html! {
        <>
            { line("Belief grows to", |step| states(&step.grown)) }
            { line("and narrows to", |step| states(&step.belief.members)) }
            if sees_truth { { line("True state", |step| format!("q{}", step.true_state)) } }
            { for ordered.take(MAX_ROWS).map(values) }
        </>
    };
    (!steps.is_empty()).then(|| steps_table("Timeline", shown, rows))
}
