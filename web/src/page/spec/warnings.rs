//! Doubts about a verdict, and the verdict on a strategy file.

use halflight_engine::Warning;
use yew::prelude::*;

use super::editor::offer;
use crate::page::course;
use crate::page::model::Dispatch;
use crate::page::model::jobs::Results;
use crate::page::widgets::{button, element, line_link, prose};
use halflight_course::lesson::Part;
use halflight_course::state::shows;
use halflight_course::state::{Action, State};

fn warning(warning: &Warning, dispatch: &Dispatch) -> Html {
    let show = || {
        button(
            "Show that play",
            dispatch.act(Action::Trace(warning.play.clone())),
        )
    };
    html! {
        <div class="finding warning" role="note">
            <p><strong>{ "Careful. " }</strong>{ prose(&warning.message) }</p>
            <div class="toolbar">
                { warning.fix.as_ref().map(|fix| offer(fix, dispatch)) }
                { (!warning.play.is_empty()).then(show) }
                { warning.source.as_ref().map(|source| line_link(source, dispatch)) }
            </div>
        </div>
    }
}

pub fn view(state: &State, results: &Results, dispatch: &Dispatch) -> Html {
    let warnings = results
        .warnings
        .iter()
        .flatten()
        .filter(|_| shows(state, Part::Suggestions));
    let judged = results
        .checked_file
        .as_ref()
        .map(|result| element("div", "finding", course::judgement(result, ["", ""])));
    html! { <>{ for warnings.map(|each| warning(each, dispatch)) }{ judged }</> }
}
