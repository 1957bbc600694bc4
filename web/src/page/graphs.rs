//! The automata that the algorithm built, one tab each, and the record of its phases.

use halflight_engine::{PhaseRecord, Replay, Stage, Status, Verdict};
use web_sys::Element;
use yew::prelude::*;

use super::controls::option;
use super::stepper::{cube, states};
use super::{App, Link, Message, act, state_table};
use crate::protocol::Picture;
use crate::state::Action;

/// A stage's name and a sentence on how to read it.
fn caption(stage: Stage) -> (&'static str, &'static str) {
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
fn current(picture: &Picture, replay: &Replay) -> Vec<usize> {
    let belief = replay
        .steps
        .last()
        .map_or(&replay.start, |step| &step.belief);
    match (picture.stage, &replay.status) {
        (Stage::Dfa | Stage::ProjectedDfa, _) => belief.members.clone(),
        (Stage::Beliefs, _) => vec![belief.id],
        (Stage::Strategy, Status::Playing(turn)) => turn.strategy_state.into_iter().collect(),
        (Stage::Strategy, Status::Won) => {
            let stops = picture.states.iter().filter(|state| state.accepting);
            stops.map(|state| state.id).collect()
        }
        _ => Vec::new(),
    }
}

fn drawing(app: &App, picture: &Picture, link: &Link) -> Html {
    let answers = &app.answers;
    let ids = |ids: &[usize]| {
        ids.iter()
            .map(|id| format!("state-{id} "))
            .collect::<String>()
    };
    let lit = match &answers.replay {
        Some(Ok(replay)) => current(picture, replay),
        _ => Vec::new(),
    };
    let selected = match (answers.selected, picture.stage) {
        (Some(id), _) => vec![id],
        (None, Stage::Dfa | Stage::ProjectedDfa) => answers.members.clone(),
        _ => Vec::new(),
    };
    let onclick = link.batch_callback(|event: MouseEvent| {
        let node = event
            .target_unchecked_into::<Element>()
            .closest(".node")
            .ok()??;
        Some(Message::Select(
            node.id().strip_prefix("state-")?.parse().ok()?,
        ))
    });
    html! {
        <>
            <graph-view dot={picture.dot.clone()} current={ids(&lit)} picked={ids(&selected)} {onclick} />
            <p class="muted">
                { caption(picture.stage).1 }
                if !picture.complete { { " Only part is drawn: select a state to see what is around it." } }
            </p>
            { selection(app, picture) }
            if !picture.complete { { state_table::view(app, picture, link) } }
        </>
    }
}

fn selection(app: &App, picture: &Picture) -> Option<Html> {
    let answers = &app.answers;
    let state = picture.state(answers.selected?)?;
    let propositions = &answers.outcome.as_ref()?.propositions;
    let meaning = answers
        .meaning
        .as_ref()
        .filter(|(id, _)| picture.stage == Stage::Dfa && *id == state.id);
    Some(html! {
        <p class="selection">
            if !state.members.is_empty() { { format!("Holds {}. ", states(&state.members)) } }
            if let Some(rank) = state.rank { { format!("Steps to a sure win: {rank}. ") } }
            if state.winning == Some(false) { { "The system cannot force a win from here. " } }
            if let Some((_, meaning)) = meaning {
                if let Some(owed) = &meaning.owed { { "Still owed: " }<code>{ owed }</code>{ ". " } }
                { for meaning.shortest_trace.iter().enumerate().map(|(index, step)| html! {
                    <>{ if index == 0 { "Reached by " } else { " then " } }{ cube(step, propositions) }</>
                }) }
            }
        </p>
    })
}

fn phase(record: &PhaseRecord) -> Html {
    let cell = |size: Option<usize>| html! { <td>{ size.map(|size| size.to_string()) }</td> };
    let size = record.size;
    html! {
        <tr>
            <th scope="row">{ record.phase.activity() }</th>
            { for [size.states, size.nodes, size.rounds, Some(record.ms as usize)].map(cell) }
        </tr>
    }
}

pub fn view(app: &App, link: &Link) -> Option<Html> {
    let outcome = app.answers.outcome.as_ref()?;
    let mut stages = Stage::built_by(outcome.algorithm).to_vec();
    if outcome.verdict == Verdict::Realizable {
        stages.push(Stage::Strategy);
    }
    let tab = |stage: Stage| {
        option(
            caption(stage).0,
            "",
            app.stage() == stage,
            act(link, move || Action::Show(stage)),
        )
    };
    Some(html! {
        <section class="card" aria-label="Automata">
            <div class="tabs">{ for stages.into_iter().map(tab) }</div>
            { match &app.answers.picture {
                Some(Ok(picture)) => drawing(app, picture, link),
                Some(Err(reason)) => html! { <p class="placeholder">{ format!("Not drawn: {reason}.") }</p> },
                None => html! { <p class="placeholder">{ "Drawing…" }</p> },
            } }
            <details>
                <summary>{ "Sizes and times" }</summary>
                <table>
                    <tr>{ for ["Phase", "States", "Nodes", "Rounds", "ms"].map(|name| html! { <th>{ name }</th> }) }</tr>
                    { for outcome.phases.iter().map(phase) }
                </table>
            </details>
        </section>
    })
}
