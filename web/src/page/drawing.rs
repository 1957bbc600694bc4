//! An automaton drawn, with what is known about the selected state.

use halflight_engine::{Replay, Stage, Status};
use web_sys::Element;
use yew::prelude::*;

use super::widgets::{code, cube, element, muted, states};
use super::{App, Link, Message, state_table};
use crate::protocol::Picture;

/// A stage's name and a sentence on how to read it.
pub fn caption(stage: Stage) -> (&'static str, &'static str) {
    match stage {
        Stage::Dfa => (
            "DFA",
            "It reads every proposition, hidden or not. A double border accepts.",
        ),
        Stage::ProjectedDfa => (
            "Projected",
            "The DFA with hidden inputs erased: one observation may lead to several states.",
        ),
        Stage::Beliefs => (
            "Beliefs",
            "Each belief is the set of DFA states still possible. The system may stop when all accept.",
        ),
        Stage::ReverseDfa => (
            "Reverse DFA",
            "It reads the traces that violate the formula, last step first.",
        ),
        Stage::Nfa => (
            "NFA",
            "The reverse DFA turned round: it accepts the violating traces.",
        ),
        Stage::ProjectedNfa => (
            "Projected NFA",
            "It accepts what the system sees when some hidden history violates the formula.",
        ),
        Stage::Subsets => (
            "Subsets",
            "Sets of NFA states. One accepts when none of its members does.",
        ),
        Stage::QuantifiedDfa => (
            "Quantified DFA",
            "The minimal DFA of: the formula holds for all hidden traces.",
        ),
        Stage::Strategy => (
            "Strategy",
            "Each edge gives what the system observes and the outputs it makes true.",
        ),
        _ => ("Automaton", ""),
    }
}

/// The states of a drawing that the play is in.
pub fn current(picture: &Picture, replay: &Replay) -> Vec<usize> {
    let belief = replay
        .steps
        .last()
        .map_or(&replay.start, |step| &step.belief);
    match (picture.stage, &replay.status) {
        (Stage::Dfa | Stage::ProjectedDfa, _) => belief.members.clone(),
        (Stage::Beliefs, _) => vec![belief.id],
        (Stage::Strategy, Status::Playing(turn)) => turn.strategy_state.into_iter().collect(),
        (Stage::Strategy, Status::Won) => picture
            .states
            .iter()
            .filter(|state| state.accepting)
            .map(|state| state.id)
            .collect(),
        _ => Vec::new(),
    }
}

fn selection(app: &App, picture: &Picture) -> Option<Html> {
    let answers = &app.session.answers;
    let state = picture.state(answers.selected?)?;
    let meaning = answers
        .meaning
        .as_ref()
        .filter(|(id, _)| picture.stage == Stage::Dfa && *id == state.id);
    let sight = if picture.stage == Stage::Dfa {
        " with everything observable"
    } else {
        ""
    };
    let step = |(index, step)| {
        html! {
            <>{ if index == 0 { "Reached by " } else { " then " } }{ element("span", "letter", cube(step, app.session.propositions())) }</>
        }
    };
    Some(html! {
        <p class="selection">
            if !state.members.is_empty() { { format!("Holds {}. ", states(&state.members)) } }
            if let Some(rank) = state.rank { { format!("Steps to a sure win{sight}: {rank}. ") } }
            if state.winning == Some(false) { { "The system cannot force a win from here. " } }
            if let Some((_, meaning)) = meaning {
                if let Some(owed) = &meaning.owed { { "Still owed: " }{ code(owed) }{ ". " } }
                { for meaning.shortest_trace.iter().enumerate().map(step) }
            }
        </p>
    })
}

/// `lit` picks the states to shade, and `marked` those to outline while nothing is selected.
pub fn view(
    app: &App,
    lit: impl FnOnce(&Picture) -> Vec<usize>,
    marked: &[usize],
    link: &Link,
) -> Html {
    match &app.session.answers.picture {
        Some(Ok(picture)) => drawn(app, picture, &lit(picture), marked, link),
        Some(Err(reason)) => element("p", "placeholder", format!("Not drawn: {reason}.")),
        None => element("p", "placeholder", "Drawing…"),
    }
}

fn drawn(app: &App, picture: &Picture, lit: &[usize], marked: &[usize], link: &Link) -> Html {
    let ids = |ids: &[usize]| {
        ids.iter()
            .map(|id| format!("state-{id} "))
            .collect::<String>()
    };
    let picked = app
        .session
        .answers
        .selected
        .map_or(ids(marked), |id| ids(&[id]));
    let onclick = link.batch_callback(|event: MouseEvent| {
        let node = event
            .target_unchecked_into::<Element>()
            .closest(".node")
            .ok()??;
        Some(Message::Select(
            node.id().strip_prefix("state-")?.parse().ok()?,
        ))
    });
    let partial = match (picture.complete, picture.thinned) {
        (true, false) => "",
        (true, true) => " Select a state to label its edges.",
        (false, false) => " Only part is drawn: select a state to see what is around it.",
        (false, true) => " Only part is drawn: select a state to see and label what is around it.",
    };
    html! {
        <>
            <graph-view dot={picture.dot.clone()} current={ids(lit)} {picked} {onclick} />
            { muted(format!("{}{partial}", caption(picture.stage).1)) }
            { selection(app, picture) }
            if !picture.complete { { state_table::view(app, picture, link) } }
        </>
    }
}
