//! The paper's section 5 in the tab: every algorithm on a family, size after size.

use yew::prelude::*;

use super::lab::Purpose;
use super::widgets::{button, element, menu, muted, value_of};
use super::{App, Link, plot, transfer};
use crate::measure::{COMPARED, csv};
use crate::protocol::{Job, Measured};

/// Each of the paper's families, with its least size and a size that takes a few seconds.
const FAMILIES: [(&str, i64, i64); 3] = [
    ("moving-target", 2, 10),
    ("coin-game", 3, 7),
    ("private-peek", 1, 4),
];
const OWN: &str = "this specification";
const MAX_SIZES: i64 = 60;

pub struct Sweep {
    family: String,
    from: i64,
    to: i64,
    seconds: i64,
    /// What the points on show belong to, and how many runs were planned.
    started: Option<(String, usize)>,
}

impl Default for Sweep {
    fn default() -> Self {
        let (family, from, to) = FAMILIES[0];
        Sweep {
            family: family.into(),
            from,
            to,
            seconds: 3,
            started: None,
        }
    }
}

pub enum Message {
    Family(String),
    From(i64),
    To(i64),
    Seconds(i64),
    Run,
    Cancel,
    Save,
}

fn is_point(purpose: &Purpose) -> bool {
    matches!(purpose, Purpose::Point(..))
}

pub fn handle(app: &mut App, message: Message, link: &Link) {
    let sweep = &mut app.sweep;
    match message {
        Message::Family(family) => {
            let own = app
                .session
                .reading
                .parameters
                .first()
                .map_or(1, |parameter| parameter.1);
            (sweep.from, sweep.to) = FAMILIES
                .iter()
                .find(|known| known.0 == family)
                .map_or((own, own.saturating_add(4)), |known| (known.1, known.2));
            sweep.family = family;
        }
        Message::From(from) => sweep.from = from,
        Message::To(to) => sweep.to = to,
        Message::Seconds(seconds) => sweep.seconds = seconds.clamp(1, 600),
        Message::Run => run(app, link),
        Message::Cancel => app.lab.cancel(is_point, link),
        Message::Save => {
            let family = sweep.started.as_ref().map_or("", |started| &started.0);
            transfer::download("sweep.csv", csv(family, &app.lab.points).as_bytes());
        }
    }
}

fn run(app: &mut App, link: &Link) {
    let (sweep, lab, state) = (&mut app.sweep, &mut app.lab, &app.state);
    let parameter = app
        .session
        .reading
        .parameters
        .first()
        .filter(|_| sweep.family == OWN);
    (lab.points, lab.sweep_error) = (Vec::new(), None);
    for size in (sweep.from..=sweep.to).take(MAX_SIZES as usize) {
        for algorithm in COMPARED {
            let subject = match parameter {
                Some((name, _)) => {
                    let mut problem = state.problem.clone();
                    problem.parameters.insert(name.clone(), size);
                    Measured::Problem(problem)
                }
                None => Measured::Family(sweep.family.clone(), size),
            };
            lab.submit(
                Purpose::Point(size, algorithm),
                Job::Measure {
                    subject,
                    algorithm,
                    seconds: sweep.seconds as u32,
                },
                link,
            );
        }
    }
    let name = if parameter.is_some() && !state.title.is_empty() {
        &state.title
    } else {
        &sweep.family
    };
    sweep.started = Some((name.clone(), lab.jobs().filter(|job| is_point(job)).count()));
}

fn form(app: &App, link: &Link) -> Html {
    let (sweep, parameter) = (&app.sweep, app.session.reading.parameters.first());
    let number = |label: &str, value: i64, message: fn(i64) -> Message| {
        let onchange = link.batch_callback(move |event: Event| {
            Some(super::Message::Sweep(message(
                value_of(&event).parse().ok()?,
            )))
        });
        html! { <label>{ label }{ " " }<input type="number" value={value.to_string()} {onchange} /></label> }
    };
    let families = FAMILIES
        .iter()
        .map(|family| family.0)
        .chain((parameter.is_some() || sweep.family == OWN).then_some(OWN));
    let pick =
        link.callback(|event: Event| super::Message::Sweep(Message::Family(value_of(&event))));
    html! {
        <>
            { element("span", "", menu("Family", &sweep.family, families, pick)) }
            { number("from", sweep.from, Message::From) }
            { number("to", sweep.to, Message::To) }
            { number("seconds a run", sweep.seconds, Message::Seconds) }
        </>
    }
}

pub fn view(app: &App, link: &Link) -> Html {
    let (lab, planned) = (
        &app.lab,
        app.sweep.started.as_ref().map_or(0, |started| started.1),
    );
    let command = |label, message: fn() -> Message| {
        button(
            label,
            link.callback(move |_| super::Message::Sweep(message())),
        )
    };
    let left = lab.jobs().filter(|job| is_point(job)).count();
    html! {
        <>
            { element("h2", "", "A family, size after size") }
            <div class="toolbar">
                { form(app, link) }
                { if left > 0 { command("Cancel sweep", || Message::Cancel) } else { command("Run sweep", || Message::Run) } }
                if !lab.points.is_empty() { { command("Save CSV", || Message::Save) } }
            </div>
            if let Some(Purpose::Point(size, algorithm)) = lab.jobs().find(|job| is_point(job)) {
                <p class="toolbar muted">
                    <progress aria-label="Sweep" max={planned.to_string()} value={(planned - left).to_string()} />
                    { format!("{} at size {size}", algorithm.name()) }
                </p>
            }
            { lab.sweep_error.as_deref().map(muted) }
            if !lab.points.is_empty() { { plot::view(&lab.points) } }
        </>
    }
}
