//! Roles, parameters, first mover and algorithm.

use halflight_engine::{Algorithm, Player, Role};
use yew::prelude::*;

use super::widgets::{MAX_ROWS, act, button, element, muted, option, role_class, value_of};
use super::{App, Link, Message};
use crate::state::Action;

fn row(name: &str, options: Html) -> Html {
    html! {
        <div class="row" role="group" aria-label={name.to_owned()}>
            <span>{ name }</span>
            <div class="switch">{ options }</div>
        </div>
    }
}

fn role_switch(name: &str, current: Option<Role>, link: &Link) -> Html {
    let choice = |role| {
        option(
            role_class(role),
            role_class(role),
            current == Some(role),
            act(link, Action::SetRole(name.into(), role)),
        )
    };
    row(
        name,
        [Role::Observable, Role::Hidden, Role::Output]
            .into_iter()
            .map(choice)
            .collect(),
    )
}

fn parameter(name: &str, value: i64, link: &Link) -> Html {
    let key = name.to_owned();
    let onchange = link.batch_callback(move |event: Event| {
        Some(Message::Act(Action::SetParameter(
            key.clone(),
            value_of(&event).parse().ok()?,
        )))
    });
    html! { <label class="row">{ name }<input type="number" value={value.to_string()} {onchange} /></label> }
}

pub fn view(app: &App, link: &Link) -> Html {
    let (reading, problem) = (&app.session.reading, &app.state.problem);
    let first = problem.first.unwrap_or(reading.first);
    let player = |(player, name)| {
        option(
            name,
            "",
            first == player,
            act(link, Action::SetFirst(player)),
        )
    };
    let algorithm = |&algorithm: &Algorithm| {
        option(
            algorithm.name(),
            "",
            problem.algorithm == algorithm,
            act(link, Action::SetAlgorithm(algorithm)),
        )
    };
    let mut names: Vec<_> = reading.names.iter().collect();
    if names.len() > MAX_ROWS {
        let (unassigned, assigned): (Vec<_>, _) =
            names.into_iter().partition(|(_, role)| role.is_none());
        names = [unassigned, assigned].concat();
    }
    html! {
        <>
            { element("h2", "", "Propositions") }
            if problem.part.is_some() {
                <p class="muted">{ "A .part file gives roles. " }{ button("Forget it", act(link, Action::DropPart)) }</p>
            }
            <div class="roles">{ for names.iter().take(MAX_ROWS).map(|(name, role)| role_switch(name, *role, link)) }</div>
            if names.len() > MAX_ROWS { { muted(format!("{} more are not listed.", names.len() - MAX_ROWS)) } }
            { element("h2", "", "Game") }
            { for reading.parameters.iter().take(MAX_ROWS).map(|(name, value)| parameter(name, *value, link)) }
            { row("First mover", [(Player::System, "system"), (Player::Environment, "environment")].into_iter().map(player).collect()) }
            { row("Algorithm", Algorithm::ALL.iter().map(algorithm).collect()) }
        </>
    }
}
