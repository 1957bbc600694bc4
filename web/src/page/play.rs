//! Playing one side of the game against the engine.

use halflight_engine::{Blunder, Player, Replay, Role, Status, Verdict};
use yew::prelude::*;

use super::autoplay::Style;
use super::widgets::{act, alert, element, muted, option};
use super::{App, Link, Message, choices, knowledge, timeline, trace};
use crate::state::{Action, Switch};

fn blunder(Blunder { step, better, .. }: &Blunder, replay: &Replay, app: &App) -> Html {
    let number = step + 1;
    element(
        "p",
        "feedback lost",
        match better {
            Some(outputs) => html! {
                <>{ format!("Your move at step {number} lost the game. Setting ") }{ choices::values(outputs, app.session.propositions()) }{ " would have kept the win." }</>
            },
            None if replay.steps[*step].belief.accepting => {
                format!("You had won after step {number}, and lost by not stopping there.").into()
            }
            None => "You stopped too soon: the game could still be won.".into(),
        },
    )
}

fn status(replay: &Replay, app: &App, link: &Link) -> Html {
    let is_system = app.session.side(&app.state) == Player::System;
    let turn = match &replay.status {
        Status::Playing(turn) => turn,
        Status::Won => {
            return element(
                "p",
                "ending won",
                "The system stops and has won: the formula holds in every history that fits what it saw.",
            );
        }
        _ => {
            let loss = "The system stops and has lost: the history below fits all it saw, and violates the formula. ";
            return element(
                "p",
                "ending lost",
                html! { <>{ loss }{ replay.breach.as_ref().map(trace::blame) }</> },
            );
        }
    };
    let looped = |step| {
        let when = if step == 0 {
            "at the start".into()
        } else {
            format!("after step {step}")
        };
        element(
            "p",
            "feedback",
            format!(
                "This is a loop: you believed exactly the same {when}. The same moves will get the same answers for ever."
            ),
        )
    };
    html! { <>{ turn.repeats.filter(|_| is_system).map(looped) }{ choices::view(turn, replay.steps.len(), app, link) }</> }
}

fn more_ways(app: &App, link: &Link) -> Html {
    let auto = |(style, label)| {
        let running = app
            .autoplay
            .as_ref()
            .is_some_and(|autoplay| autoplay.style == style);
        option(
            label,
            "",
            running,
            link.callback(move |_| Message::Autoplay((!running).then_some(style))),
        )
    };
    let has_hidden = app
        .session
        .propositions()
        .iter()
        .any(|proposition| proposition.role == Role::Hidden);
    html! {
        <details>
            <summary>{ "More ways to play" }</summary>
            <div class="toolbar spaced">
                { for [(Style::Hardest, "Autoplay: hardest"), (Style::Random, "Autoplay: random")].map(auto) }
                if has_hidden && app.session.side(&app.state) == Player::Environment { { switch("Set hidden inputs", "", Switch::SetHidden, app, link) } }
            </div>
            { choices::by_hand(app, link) }
        </details>
    }
}

fn switch(label: &str, class: &'static str, switch: Switch, app: &App, link: &Link) -> Html {
    option(
        label,
        class,
        app.state.has(switch),
        act(link, Action::Toggle(switch)),
    )
}

fn game(replay: &Replay, app: &App, link: &Link) -> Html {
    let (state, propositions) = (&app.state, app.session.propositions());
    let (is_over, is_system) = (
        !matches!(replay.status, Status::Playing(_)),
        app.session.side(state) == Player::System,
    );
    let sees_truth = !is_system && state.has(Switch::SetHidden) && !state.has(Switch::Curtain);
    // Whoever plays the system sees only what it sees, until the end.
    let shows_hidden = !state.has(Switch::Curtain) && (is_over || !is_system);
    let is_sample = shows_hidden
        && !sees_truth
        && !replay.steps.is_empty()
        && propositions.iter().any(|each| each.role == Role::Hidden);
    html! {
        <>
            <div aria-live="polite">
                { knowledge::view(replay, propositions, sees_truth || (shows_hidden && is_over), sees_truth) }
                { replay.blunder.as_ref().filter(|_| is_over || state.has(Switch::Hints)).map(|mistake| blunder(mistake, replay, app)) }
                { status(replay, app, link) }
            </div>
            { more_ways(app, link) }
            <div>{ timeline::view(replay, propositions, shows_hidden, sees_truth) }</div>
            if is_sample { { muted("The hidden rows show one history that fits what the system saw.") } }
        </>
    }
}

pub fn view(app: &App, link: &Link) -> Html {
    let (side, realizable) = (
        app.session.side(&app.state),
        app.session.verdict() == Some(Verdict::Realizable),
    );
    let fresh = app.state.play.moves.is_empty();
    let sides = [
        (Player::Environment, "as the environment"),
        (Player::System, "as the system"),
    ]
    .into_iter()
    .filter(|&(player, _)| player == side || realizable)
    .map(|(player, name)| option(name, "", player == side, act(link, Action::PlayAs(player))));
    html! {
        <section class="card" aria-label="Play">
            <div class="toolbar">
                <h2>{ "Play" }</h2>
                <div class="switch">{ for sides }</div>
                if realizable && side == Player::System { { switch("Hints", "", Switch::Hints, app, link) } }
                { switch("Curtain", "push", Switch::Curtain, app, link) }
                <button disabled={fresh} onclick={act(link, Action::Back)}>{ "Back" }</button>
                <button disabled={fresh} onclick={act(link, Action::PlayAs(side))}>{ "Reset" }</button>
            </div>
            { match &app.session.answers.replay {
                Some(Ok(replay)) => game(replay, app, link),
                Some(Err(reason)) => alert(&format!("Cannot play: {reason}.")),
                None => html! {},
            } }
        </section>
    }
}
