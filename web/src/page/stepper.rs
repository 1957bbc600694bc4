//! Playing one side of the game against the engine.

use halflight_engine::{Choice, Cube, Move, Player, Proposition, Replay, Status, Turn, Verdict};
use yew::prelude::*;

use super::controls::option;
use super::{App, Link, Message, act, role_class, timeline};
use crate::state::Action;

const MAX_LISTED_STATES: usize = 8;

pub fn states(members: &[usize]) -> String {
    if members.len() > MAX_LISTED_STATES {
        return format!("{} states", members.len());
    }
    let names: Vec<_> = members.iter().map(|member| format!("q{member}")).collect();
    format!("{{{}}}", names.join(", "))
}

pub fn cube(cube: &Cube, propositions: &[Proposition]) -> Html {
    if cube.is_empty() {
        return html! { <span class="chip">{ "anything" }</span> };
    }
    let literal = |&(index, value): &(usize, bool)| {
        let proposition = propositions.get(index)?;
        let class = classes!("chip", role_class(proposition.role), value.then_some("on"));
        Some(html! { <span {class}>{ if value { "" } else { "¬" } }{ &proposition.name }</span> })
    };
    cube.iter().filter_map(literal).collect()
}

fn choice(choice: &Choice, side: Player, propositions: &[Proposition], link: &Link) -> Html {
    let play = |stop: bool| {
        let chosen = Move {
            stop,
            ..choice.play.clone()
        };
        act(link, move || Action::Move(chosen.clone()))
    };
    let note = match side {
        Player::Environment if choice.breaks_assumptions => "breaks an assumption".into(),
        Player::Environment if choice.members.is_empty() => "settles the game".into(),
        Player::Environment => format!("leaves {}", states(&choice.members)),
        Player::System => String::new(),
    };
    html! {
        <div class="choice">
            <button onclick={play(false)}>
                { choice.guard.first().map(|first| cube(first, propositions)) }<small>{ note }</small>
            </button>
            if side == Player::System { <button onclick={play(true)}>{ "and stop" }</button> }
        </div>
    }
}

fn turn(
    turn: &Turn,
    number: usize,
    side: Player,
    propositions: &[Proposition],
    link: &Link,
) -> Html {
    let (other, question) = match side {
        Player::Environment => ("system", "Choose what it observes:"),
        Player::System => ("environment", "Choose your outputs:"),
    };
    html! {
        <>
            <p>
                <strong>{ format!("Step {number}. ") }</strong>
                if !turn.given.is_empty() { { format!("The {other} sets ") }{ cube(&turn.given, propositions) }{ ". " } }
                if !turn.grown.is_empty() { { format!("The belief can grow to {}. ", states(&turn.grown)) } }
                if let Some(step) = turn.repeats { { format!("The system believed the same after {step} steps: this is a loop. ") } }
                { question }
            </p>
            <div class="choices">{ for turn.choices.iter().map(|each| choice(each, side, propositions, link)) }</div>
            if turn.more_choices { <p class="muted">{ "Only the best moves are listed." }</p> }
        </>
    }
}

fn status(replay: &Replay, side: Player, propositions: &[Proposition], link: &Link) -> Html {
    html! {
        <div aria-live="polite">
            { match &replay.status {
                Status::Playing(next) => turn(next, replay.steps.len() + 1, side, propositions, link),
                Status::Won => html! {
                    <p class="ending won">{ "The system stops and has won: the formula holds in every history that fits what it saw." }</p>
                },
                _ => html! {
                    <p class="ending lost">{ "The system stops and has lost: the history below fits all it saw, and violates the formula." }</p>
                },
            } }
        </div>
    }
}

pub fn view(app: &App, link: &Link) -> Option<Html> {
    let propositions = &app.answers.outcome.as_ref()?.propositions;
    let side = app.side();
    let fresh = app.state.play.moves.is_empty();
    let sides = [
        (Player::Environment, "as the environment"),
        (Player::System, "as the system"),
    ]
    .into_iter()
    .filter(|&(player, _)| player == side || app.verdict() == Some(Verdict::Realizable))
    .map(|(player, name)| {
        option(
            name,
            "",
            player == side,
            act(link, move || Action::PlayAs(player)),
        )
    });
    Some(html! {
        <section class="card" aria-label="Play">
            <div class="toolbar">
                <h2>{ "Play" }</h2>
                <div class="switch">{ for sides }</div>
                { option("Curtain", "push", app.curtain, link.callback(|_| Message::Curtain)) }
                <button disabled={fresh} onclick={act(link, || Action::Back)}>{ "Back" }</button>
                <button disabled={fresh} onclick={act(link, move || Action::PlayAs(side))}>{ "Reset" }</button>
            </div>
            { match &app.answers.replay {
                Some(Ok(replay)) => html! {
                    <>{ status(replay, side, propositions, link) }{ timeline::view(replay, propositions, app.curtain) }</>
                },
                Some(Err(reason)) => html! { <p role="alert">{ format!("Cannot play: {reason}.") }</p> },
                None => html! {},
            } }
        </section>
    })
}
