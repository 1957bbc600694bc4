//! The pane of automata: each one that the algorithm built, and the tools that look deeper.

mod compare;
mod drawing;
mod pipeline;
mod plot;
mod state_table;
mod sweep;
mod trace;

use halflight_engine::{Stage, Verdict};
use yew::prelude::*;

use crate::page::model::Dispatch;
use crate::page::model::exhibit::{Exhibit, companion, exhibit};
use crate::page::model::jobs::Jobs;
use crate::page::model::sweep::Sweep;
use crate::page::model::views::{Side, Views};
use crate::page::widgets::{Frame, element, option, splitter};
use crate::protocol::{Outcome, Reading};
use drawing::Drawings;
use halflight_course::lesson::Part;
use halflight_course::state::shows;
use halflight_course::state::{Action, State};
use halflight_course::view::Panel;

#[derive(Clone, Copy)]
pub struct Automata<'a> {
    pub state: &'a State,
    pub reading: &'a Reading,
    pub outcome: &'a Outcome,
    pub views: &'a Views,
    pub jobs: &'a Jobs,
    pub sweep: &'a Sweep,
}

fn tabs(state: &State, outcome: &Outcome, dispatch: &Dispatch) -> Html {
    let strategy = (outcome.verdict == Verdict::Realizable).then_some(Stage::Strategy);
    let stages = Stage::built_by(outcome.algorithm)
        .iter()
        .copied()
        .chain(strategy);
    let stages = stages.filter(|&stage| stage != Stage::Beliefs || shows(state, Part::Beliefs));
    let shown = exhibit(outcome, state).filter(|_| state.panel.is_none());
    let tab = |stage| {
        let is_open = shown == Some(Exhibit::Automaton(stage));
        option(
            drawing::name(stage),
            "",
            is_open,
            dispatch.act(Action::Show(stage)),
        )
    };
    let tool = |(name, tool): (&str, Panel)| {
        let is_open = state
            .panel
            .is_some_and(|open| std::mem::discriminant(&open) == std::mem::discriminant(&tool));
        option(name, "", is_open, dispatch.act(Action::ShowPanel(tool)))
    };
    let tools = [
        ("Trace", Panel::Trace),
        ("Pipeline", Panel::Pipeline(0)),
        ("Compare", Panel::Compare),
    ];
    html! { <div class="tabs">{ for stages.map(tab) }<span class="push" />{ for tools.map(tool) }</div> }
}

fn side_by_side(stage: Stage, drawings: Drawings) -> Html {
    // The legend says so if the DFA is too large to stand beside the beliefs, which then get the whole pane.
    let is_too_large = |&beside: &Stage| {
        beside == Stage::Dfa && matches!(drawings.views.picture(Side::Companion), Some(Err(_)))
    };
    let beside = companion(stage, drawings.state).filter(|beside| !is_too_large(beside)).map(|beside| {
        html! { <>{ drawings.figure(Side::Companion, beside) }{ splitter("left", true, false) }</> }
    });
    html! { <div class="drawings">{ beside }{ drawings.figure(Side::Main, stage) }</div> }
}

pub fn view(panel: Automata, frame: Frame) -> Html {
    let Automata {
        state,
        outcome,
        views,
        jobs,
        ..
    } = panel;
    let dispatch = frame.dispatch;
    let drawings = Drawings {
        state,
        views,
        dispatch,
    };
    let body = match (state.panel, exhibit(outcome, state)) {
        (Some(Panel::Trace), _) => trace::view(panel.reading, drawings),
        (Some(Panel::Pipeline(at)), _) => pipeline::view(outcome, at, drawings),
        (_, Some(Exhibit::Automaton(stage))) => side_by_side(stage, drawings),
        _ => {
            let sweep = sweep::view(panel.sweep, jobs, &panel.reading.parameters, dispatch);
            element(
                "div",
                "compare",
                html! { <>{ compare::view(&jobs.results.columns) }{ sweep }</> },
            )
        }
    };
    frame.around(
        shows(state, Part::Tabs).then(|| tabs(state, outcome, dispatch)),
        body,
    )
}
