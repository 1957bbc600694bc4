//! Playing one side of the game against the engine.

mod board;
mod choices;
mod knowledge;
mod timeline;

use halflight_engine::{Blunder, Player, Proposition, Replay, Role, Status};
use yew::prelude::*;

use crate::page::model::autoplay::Style;
use crate::page::model::views::Views;
use crate::page::model::{Dispatch, Message};
use crate::page::widgets::{Frame, blame};
use crate::page::widgets::{alert, element, muted, option};

use crate::state::{Action, State, Switch};

pub struct Table<'a> {
    pub state: &'a State,
    pub side: Player,
    pub is_realizable: bool,
    pub propositions: &'a [Proposition],
    pub views: &'a Views,
    pub draft: Option<&'a [String]>,
    pub autoplay: Option<Style>,
}

fn blunder(Blunder { step, better, .. }: &Blunder, replay: &Replay, app: &Table) -> Html {
    let number = step + 1;
    element(
        "p",
        "feedback lost",
        match better {
            Some(outputs) => html! {
                <>{ format!("Your move at step {number} lost the game. Setting ") }{ choices::values(outputs, app.propositions) }{ " would have kept the win." }</>
            },
            None if replay.steps[*step].belief.accepting => {
                format!("You had won after step {number}, and lost by not stopping there.").into()
            }
            None => "You stopped too soon: the game could still be won.".into(),
        },
    )
}

fn status(replay: &Replay, app: &Table, link: &Dispatch) -> Html {
    let is_system = app.side == Player::System;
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
                html! { <>{ loss }{ replay.breach.as_ref().map(|breach| blame(breach, link)) }</> },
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

fn more_ways(app: &Table, link: &Dispatch) -> Html {
    let auto = |(style, label)| {
        let running = app.autoplay == Some(style);
        option(
            label,
            "",
            running,
            link.send(Message::Autoplay((!running).then_some(style))),
        )
    };
    let has_hidden = app
        .propositions
        .iter()
        .any(|proposition| proposition.role == Role::Hidden);
    html! {
        <details>
            <summary>{ "More ways to play" }</summary>
            <div class="toolbar spaced">
                { for [(Style::Hardest, "Autoplay: hardest"), (Style::Random, "Autoplay: random")].map(auto) }
                if has_hidden && app.side == Player::Environment { { switch("Set hidden inputs", "", Switch::SetHidden, app, link) } }
            </div>
            { choices::by_hand(app, link) }
        </details>
    }
}

fn switch(label: &str, class: &'static str, switch: Switch, app: &Table, link: &Dispatch) -> Html {
    option(
        label,
        class,
        app.state.has(switch),
        link.act(Action::Toggle(switch)),
    )
}

fn game(replay: &Replay, app: &Table, link: &Dispatch) -> Html {
    let (state, propositions) = (app.state, app.propositions);
    let (is_over, is_system) = (
        !matches!(replay.status, Status::Playing(_)),
        app.side == Player::System,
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

pub fn view(app: &Table, frame: Frame) -> Html {
    let link = frame.dispatch;
    let (side, realizable) = (app.side, app.is_realizable);
    let fresh = app.state.play.moves.is_empty();
    let sides = [
        (Player::Environment, "as the environment"),
        (Player::System, "as the system"),
    ]
    .into_iter()
    .filter(|&(player, _)| player == side || realizable)
    .map(|(player, name)| option(name, "", player == side, link.act(Action::PlayAs(player))));
    let tools = html! {
        <>
            <div class="switch">{ for sides }</div>
            if realizable && side == Player::System { { switch("Hints", "", Switch::Hints, app, link) } }
            { switch("Curtain", "push", Switch::Curtain, app, link) }
            <button disabled={fresh} onclick={link.act(Action::Back)}>{ "Back" }</button>
            <button disabled={fresh} onclick={link.act(Action::PlayAs(side))}>{ "Reset" }</button>
        </>
    };
    let body = match app.views.game() {
        Some(Ok(replay))
            if !frame.is_stale
                && replay
                    .steps
                    .iter()
                    .all(|step| step.values.len() == app.propositions.len()) =>
        {
            game(replay, app, link)
        }
        Some(Err(reason)) => alert(&format!("Cannot play: {reason}.")),
        _ => html! {},
    };
    frame.around(Some(tools), body)
}
