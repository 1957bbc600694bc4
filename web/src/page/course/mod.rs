//! The course: the menus of examples and lessons, and the page of the lesson in progress.

use web_sys::HtmlSelectElement;
use yew::platform::spawn_local;
use yew::prelude::*;

use crate::gallery::EXAMPLES;
use crate::lesson::{Lesson, open_page};
use crate::page::browser::transfer;
use crate::page::model::{Dispatch, Message};
use crate::page::widgets::{button, element, menu, prose};
use crate::protocol::Report;
use crate::state::{Action, State};

/// A line of `lessons/index.json`.
#[derive(Clone, serde::Deserialize)]
struct Entry {
    title: String,
    file: String,
}

#[derive(PartialEq, Properties)]
struct Props {
    dispatch: Dispatch,
}

/// The position of the item picked from a menu whose first item is its name, to which it returns.
fn picked(event: &Event) -> Option<usize> {
    let menu = event.target_unchecked_into::<HtmlSelectElement>();
    let position = usize::try_from(menu.selected_index() - 1).ok();
    menu.set_selected_index(0);
    position
}

async fn start(file: String, dispatch: Dispatch) {
    let text = transfer::fetch(&format!("lessons/{file}")).await;
    match text
        .ok_or("it could not be fetched".into())
        .and_then(|text| Lesson::from_json(&text))
    {
        Ok(lesson) => dispatch.perform(Action::Open(Box::new(lesson.start()))),
        Err(error) => dispatch.alert(format!("Cannot open {file}: {error}.")),
    }
}

#[function_component]
fn Lessons(Props { dispatch }: &Props) -> Html {
    let entries = use_state(Vec::<Entry>::new);
    let found = entries.setter();
    use_effect_with((), |()| {
        spawn_local(async move {
            let index = transfer::fetch("lessons/index.json")
                .await
                .unwrap_or_default();
            found.set(serde_json::from_slice(index.as_bytes()).unwrap_or_default());
        })
    });
    let (listed, dispatch) = (entries.clone(), dispatch.clone());
    let onchange = Callback::from(move |event: Event| {
        if let Some(entry) = picked(&event).and_then(|at| listed.get(at)) {
            spawn_local(start(entry.file.clone(), dispatch.clone()));
        }
    });
    let titles = entries.iter().map(|entry| entry.title.as_str());
    menu(
        "Lessons",
        "Lessons",
        ["Lessons"].into_iter().chain(titles),
        onchange,
    )
}

pub fn menus(_: &State, dispatch: &Dispatch) -> Html {
    let open = dispatch.on(|event: Event| {
        Some(Message::Act(Action::Open(Box::new(
            EXAMPLES.get(picked(&event)?)?.state(),
        ))))
    });
    let examples = ["Examples"]
        .into_iter()
        .chain(EXAMPLES.iter().map(|example| example.title));
    html! { <><span>{ menu("Examples", "Examples", examples, open) }</span><span><Lessons dispatch={dispatch.clone()} /></span></> }
}

pub fn lesson(state: &State, dispatch: &Dispatch) -> Option<Html> {
    let ((lesson, at), page) = (state.lesson.as_ref()?, open_page(state)?);
    let turn = |label, page: Option<usize>| {
        let page = page.filter(|&page| page < lesson.pages.len())?;
        Some(button(
            label,
            dispatch.act(Action::Open(Box::new(lesson.turn_to(page)))),
        ))
    };
    let (graded, asker) = (state.clone(), dispatch.clone());
    let check = Callback::from(move |_| {
        let teller = asker.clone();
        let tell = move |report| match report {
            Ok(Report::Judged(feedback)) if feedback.right => teller.notice("Right.".into()),
            Ok(Report::Judged(feedback)) => teller.alert(feedback.message),
            _ => teller.alert("Cannot check this.".into()),
        };
        asker.ask(
            crate::protocol::Job::Grade(Box::new(graded.clone())),
            tell.into(),
        );
    });
    Some(html! {
        <>
            <h3>{ &lesson.title }</h3>
            { for page.text.iter().map(|paragraph| element("p", "", prose(paragraph))) }
            { task_line(state, dispatch) }
            <div class="toolbar">
                { page.task.as_ref().map(|_| button("Check my answer", check)) }
                { turn("Previous", at.checked_sub(1)) }
                { turn("Next", Some(at + 1)) }
                { button("Close", dispatch.act(Action::CloseLesson)) }
            </div>
        </>
    })
}

pub fn task_line(state: &State, _: &Dispatch) -> Option<Html> {
    let task = open_page(state)?.task.as_ref()?;
    Some(html! { <p><strong>{ "Task. " }</strong>{ prose(&task.ask) }</p> })
}

pub fn worksheet(_: &State, _: &Dispatch) -> Option<Html> {
    None
}
