//! The menu of lessons, and the page of the one in progress.

use halflight_engine::Player;
use serde::Deserialize;
use yew::prelude::*;

use super::widgets::{self, act, button, element, feedback, prose, send};
use super::{App, Link, Message, header, transfer};
use crate::lesson::{Lesson, Task};
use crate::state::{Action, State};

/// A line of `lessons/index.json`.
#[derive(Clone, Deserialize)]
pub struct Entry {
    title: String,
    file: String,
}

pub fn list(link: &Link) {
    link.send_future(async {
        let index = transfer::fetch("lessons/index.json")
            .await
            .unwrap_or("[]".into());
        match serde_json::from_slice(index.as_bytes()) {
            Ok(entries) => Message::Lessons(entries),
            Err(error) => Message::Alert(format!("The list of lessons is damaged: {error}.")),
        }
    });
}

async fn start(file: String) -> Message {
    let text = transfer::fetch(&format!("lessons/{file}"))
        .await
        .ok_or("it could not be fetched".into());
    match text.and_then(|text| Lesson::from_json(&text)) {
        Ok(lesson) => Message::Act(Action::Open(Box::new(lesson.start()))),
        Err(error) => Message::Alert(format!("Cannot open {file}: {error}.")),
    }
}

pub fn menu(app: &App, link: &Link) -> Html {
    let (entries, link) = (app.lessons.clone(), link.clone());
    let onchange = Callback::from(move |event: Event| {
        if let Some(entry) = header::picked(&event).and_then(|at| entries.get(at)) {
            link.send_future(start(entry.file.clone()));
        }
    });
    let titles = app.lessons.iter().map(|entry| entry.title.as_str());
    widgets::menu(
        "Lessons",
        "Lessons",
        ["Lessons"].into_iter().chain(titles),
        onchange,
    )
}

/// Whether a lesson's page opened with the user as the system, so that Play should come first.
pub fn is_about_playing(state: &State) -> bool {
    let page = state
        .lesson
        .as_ref()
        .and_then(|(lesson, at)| lesson.pages.get(*at));
    page.is_some_and(|page| page.open.play.side == Player::System)
}

fn task(task: &Task, app: &App, link: &Link) -> Html {
    html! {
        <>
            <p><strong>{ "Task. " }</strong>{ prose(&task.ask) }</p>
            <button class="primary" onclick={send(link, || Message::Grade)}>{ "Check my answer" }</button>
            <div aria-live="polite">{ app.lab.results.answer.as_ref().map(|answer| feedback(answer, &format!("Right. {}", task.moral))) }</div>
        </>
    }
}

/// After the last page, the way to the lesson that follows in the menu.
fn next_lesson(lesson: &Lesson, app: &App, link: &Link) -> Option<Html> {
    let next = app
        .lessons
        .iter()
        .skip_while(|entry| entry.title != lesson.title)
        .nth(1)?;
    let (file, link) = (next.file.clone(), link.clone());
    Some(button(
        "Next lesson",
        Callback::from(move |_| link.send_future(start(file.clone()))),
    ))
}

pub fn view(app: &App, link: &Link) -> Option<Html> {
    let (lesson, at) = app.state.lesson.as_ref()?;
    let (page, total) = (lesson.pages.get(*at)?, lesson.pages.len());
    let turn = |label, page: Option<usize>| {
        page.filter(|&page| page < total).map(|page| {
            button(
                label,
                act(link, Action::Open(Box::new(lesson.turn_to(page)))),
            )
        })
    };
    Some(html! {
        <section class="card wide lesson" aria-label="Lesson">
            <div class="toolbar">
                <h2>{ &lesson.title }</h2>
                { element("small", "grow", format!("page {} of {total}", at + 1)) }
                { turn("Previous", at.checked_sub(1)) }
                { turn("Start over", Some(*at)) }
                { turn("Next", Some(at + 1)).or_else(|| next_lesson(lesson, app, link)) }
                { button("Close", act(link, Action::CloseLesson)) }
            </div>
            <div class="halves">
                <div>{ for page.text.iter().map(|paragraph| element("p", "", prose(paragraph))) }</div>
                <div class="task">{ page.task.as_ref().map(|each| task(each, app, link)) }</div>
            </div>
        </section>
    })
}
