//! The specification, and what is said about it: the verdict, warnings and reasons.

mod annotations;
mod controls;
mod editor;
pub mod remarks;
pub mod verdict;
pub mod warnings;
pub mod why;

use yew::prelude::*;

use crate::page::course;
use crate::page::model::Dispatch;
use crate::page::model::solver::Solver;
use crate::page::widgets::{Frame, element, splitter};
use halflight_course::lesson::Part;
use halflight_course::overrides::Override;
use halflight_course::state::State;
use halflight_course::state::shows;

fn caption(state: &State, dispatch: &Dispatch) -> Option<Html> {
    let State { title, notes, .. } = state;
    (!title.is_empty() || !notes.is_empty())
        .then(|| html! { <div class="notes" tabindex="0"><strong>{ title }</strong>{ " " }{ notes }{ " " }{ course::suggestion(state, dispatch) }</div> })
}

pub fn view(
    state: &State,
    solver: &Solver,
    remarks: Vec<remarks::Remark>,
    overrides: &[Override],
    frame: Frame,
) -> Html {
    let (problem, dispatch) = (&state.problem, frame.dispatch);
    let (has_editor, has_controls) = (shows(state, Part::Editor), shows(state, Part::Controls));
    let body = html! {
        <>
            { element("div", "", caption(state, dispatch).unwrap_or_default()) }
            if has_editor { { editor::view(state, solver, remarks, dispatch) } }
            { controls::overrides(overrides, has_controls, dispatch) }
            if has_editor && has_controls { { splitter("controls", false, true) } }
            if has_controls { { controls::view(problem, solver, dispatch) } }
        </>
    };
    let tools = has_controls.then(|| editor::dialect_menu(problem.dialect.as_deref(), dispatch));
    frame.around(tools, body)
}
