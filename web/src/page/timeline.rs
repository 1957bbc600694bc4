//! The play so far: one row a proposition, one column a step.

use halflight_engine::{Proposition, Replay, Role, Step};
use yew::prelude::*;

use super::role_class;
use super::stepper::states;

/// Behind the curtain, a hidden input shows only where the system has deduced it.
fn cell(step: &Step, index: usize, role: Role, curtain: bool) -> Html {
    let value = if curtain && role == Role::Hidden {
        step.known[index]
    } else {
        Some(step.values[index])
    };
    let text = value.map_or("?", |value| if value { "1" } else { "0" });
    html! { <td><span class={classes!("chip", role_class(role), (value == Some(true)).then_some("on"))}>{ text }</span></td> }
}

pub fn view(replay: &Replay, propositions: &[Proposition], curtain: bool) -> Option<Html> {
    let steps = &replay.steps;
    let row = |(index, proposition): (usize, &Proposition)| {
        html! {
            <tr>
                <th scope="row" class={role_class(proposition.role)}>{ &proposition.name }</th>
                { for steps.iter().map(|step| cell(step, index, proposition.role, curtain)) }
            </tr>
        }
    };
    let mut rows: Vec<_> = propositions.iter().enumerate().collect();
    rows.sort_by_key(|(_, proposition)| {
        (
            proposition.role == Role::Hidden,
            proposition.role != Role::Output,
        )
    });
    let beliefs = |name: &str, members: fn(&Step) -> &[usize]| {
        html! {
            <tr><th scope="row">{ name }</th>{ for steps.iter().map(|step| html! { <td>{ states(members(step)) }</td> }) }</tr>
        }
    };
    (!steps.is_empty()).then(|| html! {
        <div class="timeline" tabindex="0" role="group" aria-label="Timeline">
            <table>
                <tr><th>{ "Step" }</th>{ for (1..=steps.len()).map(|number| html! { <th>{ number }</th> }) }</tr>
                { beliefs("Belief grows to", |step| &step.grown) }
                { beliefs("and narrows to", |step| &step.belief.members) }
                { for rows.into_iter().map(row) }
            </table>
        </div>
    })
}
