//! The card of tabs: each automaton that the algorithm built, and the tools that look deeper.

use halflight_engine::{Player, Stage, Verdict};
use yew::prelude::*;

use super::pipeline::Exhibit;
use super::widgets::{act, element, option};
use super::{App, Link, compare, drawing, pipeline, trace};
use crate::state::{Action, Panel, Switch};

/// The automaton, with the states that the play is in.
pub fn with_play(app: &App, link: &Link) -> Html {
    let (session, state) = (&app.session, &app.state);
    let is_dfa = matches!(
        session.exhibit(state),
        Some(Exhibit::Automaton(Stage::Dfa | Stage::ProjectedDfa))
    );
    let sees_truth = state.has(Switch::SetHidden)
        && !state.has(Switch::Curtain)
        && session.side(state) == Player::Environment;
    let marked = match session.replay().and_then(|replay| replay.steps.last()) {
        _ if !is_dfa => Vec::new(),
        Some(step) if sees_truth => vec![step.true_state],
        _ => session.answers.members.clone(),
    };
    drawing::view(
        app,
        |picture| {
            session
                .replay()
                .map_or(Vec::new(), |replay| drawing::current(picture, replay))
        },
        &marked,
        link,
    )
}

pub fn view(app: &App, link: &Link) -> Option<Html> {
    let (outcome, panel) = (app.session.answers.outcome.as_ref()?, app.state.panel);
    let stages = Stage::built_by(outcome.algorithm)
        .iter()
        .copied()
        .chain((outcome.verdict == Verdict::Realizable).then_some(Stage::Strategy));
    let shown = app.session.exhibit(&app.state).filter(|_| panel.is_none());
    let tab = |stage| {
        option(
            drawing::caption(stage).0,
            "",
            shown == Some(Exhibit::Automaton(stage)),
            act(link, Action::Show(stage)),
        )
    };
    let tool = |(name, tool): (&str, Panel)| {
        let is_open = panel
            .is_some_and(|open| std::mem::discriminant(&open) == std::mem::discriminant(&tool));
        option(name, "", is_open, act(link, Action::ShowPanel(tool)))
    };
    let tools = [
        ("Trace", Panel::Trace),
        ("Pipeline", Panel::Pipeline(0)),
        ("Compare", Panel::Compare),
    ];
    Some(html! {
        <section class="card" aria-label="Automata">
            <div class="tabs">{ for stages.map(tab) }{ element("span", "push", tools.into_iter().map(tool).collect::<Html>()) }</div>
            { match panel {
                None => with_play(app, link),
                Some(Panel::Trace) => trace::view(app, link),
                Some(Panel::Pipeline(at)) => pipeline::view(app, outcome, at, link),
                Some(Panel::Compare) => compare::view(app, link),
            } }
        </section>
    })
}
