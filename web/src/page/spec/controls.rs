//! Parameters, roles, first mover and algorithm.

use halflight_engine::{Algorithm, Player, Role};
use yew::prelude::*;

use crate::page::model::solver::Solver;
use crate::page::model::{Dispatch, Message};
use crate::page::widgets::{
    ANY_NUMBER, MAX_ROWS, button, code, element, muted, number, option, prose, role_class, term,
};
use halflight_course::overrides::Override;
use halflight_course::problem::Problem;
use halflight_course::state::Action;

fn row(name: &str, shown: Html, options: Html) -> Html {
    html! {
        <div class="row" role="group" aria-label={name.to_owned()}>
            { shown }
            <div class="switch">{ options }</div>
        </div>
    }
}

fn role_switch(name: &str, current: Option<Role>, dispatch: &Dispatch) -> Html {
    let choice = |role| {
        let onclick = dispatch.act(Action::SetRole(name.into(), role));
        option(
            role_class(role),
            role_class(role),
            current == Some(role),
            onclick,
        )
    };
    let roles = [Role::Observable, Role::Hidden, Role::Output];
    row(name, code(name), roles.into_iter().map(choice).collect())
}

fn parameter(name: &str, value: i64, dispatch: &Dispatch) -> Html {
    let key = name.to_owned();
    let onpick =
        dispatch.on(move |value| Some(Message::Act(Action::SetParameter(key.clone(), value))));
    html! { <label>{ code(name) }{ " " }{ number(name, value, ANY_NUMBER, onpick) }</label> }
}

/// Says where the controls differ from the text. A lesson that hides the controls allows no reset.
pub fn overrides(overrides: &[Override], can_reset: bool, dispatch: &Dispatch) -> Html {
    let line = |each: &Override| {
        let onclick = dispatch.act(Action::Reset(each.control.clone()));
        html! {
            <p>
                { element("span", "", prose(&each.message)) }
                if can_reset { <button class="line" {onclick}>{ "Use the text" }</button> }
            </p>
        }
    };
    html! { <div class="overrides" aria-live="polite">{ for overrides.iter().take(MAX_ROWS).map(line) }</div> }
}

pub fn view(problem: &Problem, solver: &Solver, dispatch: &Dispatch) -> Html {
    let reading = &solver.reading;
    let is_stale = solver.is_reading_stale() && !reading.names.is_empty();
    let first = problem.first.unwrap_or(reading.first);
    let player = |(player, name)| {
        option(
            name,
            "",
            first == player,
            dispatch.act(Action::SetFirst(player)),
        )
    };
    let players = [
        (Player::System, "system"),
        (Player::Environment, "environment"),
    ];
    let algorithm = |&algorithm: &Algorithm| {
        let onclick = dispatch.act(Action::SetAlgorithm(algorithm));
        option(
            algorithm.name(),
            "",
            problem.algorithm == algorithm,
            onclick,
        )
    };
    let length = |(shortest, name)| {
        option(
            name,
            "",
            problem.shortest == shortest,
            dispatch.act(Action::SetShortest(shortest)),
        )
    };
    let mut names: Vec<_> = reading.names.iter().collect();
    if names.len() > MAX_ROWS {
        let (unassigned, assigned): (Vec<_>, _) =
            names.into_iter().partition(|(_, role)| role.is_none());
        names = [unassigned, assigned].concat();
    }
    let parameters = reading.parameters.iter().take(MAX_ROWS);
    html! {
        <div class={classes!("controls", is_stale.then_some("unread"))}>
            if is_stale { <p class="outdated">{ "Out of date: these names are from the last text that could be read." }</p> }
            { element("div", "parameters", parameters.map(|(name, value)| parameter(name, *problem.parameters.get(name).unwrap_or(value), dispatch)).collect::<Html>()) }
            if problem.part.is_some() {
                <p class="muted">{ "A .part file gives roles. " }{ button("Forget it", dispatch.act(Action::DropPart)) }</p>
            }
            <div class="roles">{ for names.iter().take(MAX_ROWS).map(|(name, role)| role_switch(name, *role, dispatch)) }</div>
            if names.len() > MAX_ROWS { { muted(format!("{} more are not listed.", names.len() - MAX_ROWS)) } }
            { row("First mover", term("First mover"), players.into_iter().map(player).collect()) }
            { row("Algorithm", element("span", "", "Algorithm"), Algorithm::ALL.iter().map(algorithm).collect()) }
            { row("Steps to win", element("span", "", "Steps to win"), [(false, "any"), (true, "shortest")].into_iter().map(length).collect()) }
        </div>
    }
}
