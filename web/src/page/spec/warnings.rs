//! Doubts about a verdict, and the verdict on a strategy file.

use halflight_engine::Warning;
use yew::prelude::*;

use crate::lesson::{Part, shows};
use crate::page::course;
use crate::page::model::Dispatch;
use crate::page::model::lab::Results;
use crate::page::widgets::{element, prose};
use crate::state::State;

fn warning(warning: &Warning, _dispatch: &Dispatch) -> Html {
    html! { <div class="finding warning" role="note"><p><strong>{ "Careful. " }</strong>{ prose(&warning.message) }</p></div> }
}

pub fn view(state: &State, results: &Results, dispatch: &Dispatch) -> Html {
    let warnings = results
        .warnings
        .iter()
        .flatten()
        .filter(|_| shows(state, Part::Suggestions));
    let judged = results
        .strategy_file
        .as_ref()
        .map(|result| element("div", "finding", course::judgement(result, ["", ""])));
    html! { <>{ for warnings.map(|each| warning(each, dispatch)) }{ judged }</> }
}
