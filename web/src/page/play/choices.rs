//! The user's turn: the moves on offer, and a way to make any other.

use halflight_engine::{Choice, Cube, Move, Player, Proposition, Role, Turn};
use yew::prelude::*;

use super::Table;
use crate::page::model::{Dispatch, Message};
use crate::page::widgets::{
    MAX_ROWS, button, chip, cube, element, muted, option, role_class, states,
};
use crate::scene::count;
use crate::state::{Action, Switch};

/// With more propositions than this, a move is known by the true ones alone.
const MAX_SPELLED_OUT: usize = 2;

fn is_users(role: Role, app: &Table) -> bool {
    match app.side {
        Player::System => role == Role::Output,
        Player::Environment => {
            role == Role::Observable || (role == Role::Hidden && app.state.has(Switch::SetHidden))
        }
    }
}

/// A full set of values, as briefly as is clear.
pub fn values(values: &Cube, propositions: &[Proposition]) -> Html {
    let on: Cube = values.iter().copied().filter(|literal| literal.1).collect();
    match values.len() {
        ..=MAX_SPELLED_OUT => cube(values, propositions),
        _ if on.is_empty() => chip("all false", None, false),
        _ => html! { <>{ "only " }{ cube(&on, propositions) }</> },
    }
}

fn note(choice: &Choice, is_best: bool, app: &Table) -> String {
    match (app.side, choice.steps_left) {
        (Player::Environment, _) if choice.breaks_assumptions => "breaks an assumption".into(),
        (Player::Environment, _) if choice.members.is_empty() => "settles the game".into(),
        (Player::Environment, Some(0)) => {
            format!("leaves {}, all accepting", states(&choice.members))
        }
        (Player::Environment, _) => format!("leaves {}", states(&choice.members)),
        _ if !app.state.has(Switch::Hints) => String::new(),
        (_, Some(0)) => "★ wins; then stop".into(),
        (_, Some(steps)) if is_best => format!("★ wins within {}", count(steps + 1, "step")),
        (_, Some(_)) => "can still win".into(),
        (_, None) => "cannot win".into(),
    }
}

fn choice(choice: &Choice, is_best: bool, app: &Table, link: &Dispatch) -> Html {
    let propositions = app.propositions;
    let own = propositions
        .iter()
        .enumerate()
        .filter(|(_, proposition)| is_users(proposition.role, app));
    let example: Cube = own
        .map(|(id, proposition)| (id, choice.play.on.contains(&proposition.name)))
        .collect();
    let label = match choice.guard.first() {
        Some(guard)
            if guard.len() <= MAX_SPELLED_OUT
                && (example.len() <= MAX_SPELLED_OUT || choice.guard.len() == 1) =>
        {
            cube(guard, propositions)
        }
        _ => values(&example, propositions),
    };
    html! { <button class="choice" onclick={link.act(Action::Move(choice.play.clone()))}>{ label }<small>{ note(choice, is_best, app) }</small></button> }
}

pub fn by_hand(app: &Table, link: &Dispatch) -> Html {
    let toggle = |Proposition { name, role }: &Proposition| {
        let mut flipped = app.draft.unwrap_or_default().to_vec();
        crate::state::toggle(&mut flipped, name.clone());
        option(
            name,
            role_class(*role),
            app.draft.unwrap_or_default().contains(name),
            link.send(Message::Draft(flipped)),
        )
    };
    let own = app
        .propositions
        .iter()
        .filter(|proposition| is_users(proposition.role, app));
    html! {
        <div class="toolbar spaced" role="group" aria-label="Any move">
            <small>{ "Any move:" }</small>
            { for own.take(MAX_ROWS).map(toggle) }
            { button("Play this move", link.act(Action::Move(Move { on: app.draft.unwrap_or_default().to_vec(), stop: false }))) }
        </div>
    }
}

pub fn view(turn: &Turn, played: usize, app: &Table, link: &Dispatch) -> Html {
    let side = app.side;
    let (other, question) = match side {
        Player::System if turn.choices.len() == 1 => (
            "environment",
            "Your outputs make no difference in this step:",
        ),
        Player::System => ("environment", "Choose your outputs:"),
        Player::Environment if app.state.has(Switch::SetHidden) => {
            ("system", "Choose the inputs, hidden ones too:")
        }
        Player::Environment => ("system", "Choose what it observes:"),
    };
    // The moves that break an assumption come last, and one of them is example enough.
    let fair = turn
        .choices
        .iter()
        .filter(|choice| !choice.breaks_assumptions)
        .count();
    let mut choices: Vec<_> = turn.choices.iter().take(fair + 1).collect();
    if side == Player::System {
        // The engine lists the best first, which would give the game away.
        choices.sort_by(|a, b| (a.play.on.len(), &a.play.on).cmp(&(b.play.on.len(), &b.play.on)));
    }
    let stop = (side == Player::System && played > 0).then(
        || html! { <button class="primary" onclick={link.act(Action::Stop)}>{ "Stop" }</button> },
    );
    html! {
        <>
            <p>
                <strong>{ format!("Step {}. ", played + 1) }</strong>
                if !turn.given.is_empty() { { format!("The {other} sets ") }{ values(&turn.given, app.propositions) }{ ". " } }
                if side == Player::Environment && !turn.grown.is_empty() { { format!("The belief can grow to {}. ", states(&turn.grown)) } }
                { question }
            </p>
            { element("div", "choices", choices.into_iter().map(|each| choice(each, each.steps_left == turn.choices[0].steps_left, app, link)).chain(stop).collect::<Html>()) }
            if turn.more_choices { { muted("Not every move is listed; see More ways to play.") } }
        </>
    }
}
