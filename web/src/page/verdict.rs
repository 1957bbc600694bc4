//! The answer, or the progress towards it.

use halflight_engine::Verdict;
use yew::prelude::*;

use super::{App, Link, Message, Run};
use crate::protocol::Outcome;

fn summary(outcome: &Outcome, checked: bool) -> String {
    let claim = match (outcome.verdict, outcome.longest_play) {
        (Verdict::Realizable, Some(1)) => "The system wins in one step".into(),
        (Verdict::Realizable, Some(steps)) => format!("The system wins within {steps} steps"),
        (Verdict::Realizable, None) => "The system can win".into(),
        (Verdict::Unrealizable, _) => {
            "The environment can keep the system from knowing it has won".into()
        }
        (Verdict::Unknown, _) => {
            return format!(
                "No answer: {}.",
                outcome.stop.as_deref().unwrap_or_default()
            );
        }
    };
    let checked = if checked { "; strategy checked" } else { "" };
    format!(
        "{claim}. Answered by {} in {} ms{checked}.",
        outcome.algorithm.name(),
        outcome.ms.round() as u64
    )
}

pub fn view(app: &App, link: &Link) -> Html {
    let button = |label: &str, message: fn() -> Message| {
        html! { <button onclick={link.callback(move |_| message())}>{ label }</button> }
    };
    let (class, word, detail, action) = match (&app.run, &app.answers.outcome) {
        (Run::Done, Some(outcome)) => {
            let detail = summary(outcome, app.answers.checked);
            match outcome.verdict {
                Verdict::Realizable => ("won", "Realizable", detail, html! {}),
                Verdict::Unrealizable => ("lost", "Unrealizable", detail, html! {}),
                Verdict::Unknown => (
                    "",
                    "Unknown",
                    detail,
                    button("Allow more time", || Message::SolveLonger),
                ),
            }
        }
        (Run::Running(progress), _) => {
            let detail = progress.map(|progress| {
                format!(
                    "{}, {} s",
                    progress.phase.activity(),
                    (progress.elapsed_ms / 1000.0) as u64
                )
            });
            (
                "",
                "Solving…",
                detail.unwrap_or_default(),
                button("Cancel", || Message::Cancel),
            )
        }
        (Run::Cancelled, _) => (
            "",
            "Unknown",
            "Cancelled.".into(),
            button("Solve", || Message::Solve),
        ),
        _ => (
            "",
            "Not solved",
            "See the message under the formula.".into(),
            html! {},
        ),
    };
    html! {
        <div class={classes!("card", "verdict", class)}>
            <p id="verdict" role="status"><strong>{ word }</strong>{ " " }<span>{ detail }</span></p>
            { action }
        </div>
    }
}
