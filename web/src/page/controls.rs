//! Roles, parameters, first mover and algorithm.

use halflight_engine::{Algorithm, Player, Role};
use web_sys::HtmlInputElement;
use yew::prelude::*;

use super::{App, Link, Message, act, role_class};
use crate::state::Action;

/// One button of a switch.
pub fn option(
    label: &str,
    class: &'static str,
    pressed: bool,
    onclick: Callback<MouseEvent>,
) -> Html {
    html! { <button {class} aria-pressed={pressed.to_string()} {onclick}>{ label }</button> }
}

fn row(name: &str, options: impl Iterator<Item = Html>) -> Html {
    html! {
        <div class="row" role="group" aria-label={name.to_owned()}>
            <span>{ name }</span>
            <div class="switch">{ for options }</div>
        </div>
    }
}

fn role_switch(name: &str, current: Option<Role>, link: &Link) -> Html {
    let options = [Role::Observable, Role::Hidden, Role::Output].map(|role| {
        let name = name.to_owned();
        let set = act(link, move || Action::SetRole(name.clone(), role));
        option(
            role_class(role),
            role_class(role),
            current == Some(role),
            set,
        )
    });
    row(name, options.into_iter())
}

fn parameter(name: &str, value: i64, link: &Link) -> Html {
    let key = name.to_owned();
    let onchange = link.batch_callback(move |event: Event| {
        let value = event
            .target_unchecked_into::<HtmlInputElement>()
            .value()
            .parse()
            .ok()?;
        Some(Message::Act(Action::SetParameter(key.clone(), value)))
    });
    html! { <label class="row">{ name }<input type="number" value={value.to_string()} {onchange} /></label> }
}

pub fn view(app: &App, link: &Link) -> Html {
    let (reading, problem) = (&app.reading, &app.state.problem);
    let first = problem.first.unwrap_or(reading.first);
    let players = [
        (Player::System, "system"),
        (Player::Environment, "environment"),
    ]
    .map(|(player, name)| {
        option(
            name,
            "",
            first == player,
            act(link, move || Action::SetFirst(player)),
        )
    });
    let algorithms = Algorithm::ALL.iter().map(|&algorithm| {
        let set = act(link, move || Action::SetAlgorithm(algorithm));
        option(algorithm.name(), "", problem.algorithm == algorithm, set)
    });
    html! {
        <>
            <h2>{ "Propositions" }</h2>
            <div class="roles">
                { for reading.names.iter().map(|(name, role)| role_switch(name, *role, link)) }
            </div>
            <h2>{ "Game" }</h2>
            { for reading.parameters.iter().map(|(name, value)| parameter(name, *value, link)) }
            { row("First mover", players.into_iter()) }
            { row("Algorithm", algorithms) }
        </>
    }
}
