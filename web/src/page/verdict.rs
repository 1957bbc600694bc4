//! The answer, or the progress towards it, and any doubts about it.

use halflight_engine::{Verdict, Warning};
use yew::prelude::*;

use super::session::Run;
use super::widgets::{act, button, code, element, feedback, option, send};
use super::{App, Link, Message};
use crate::problem::Problem;
use crate::protocol::Outcome;
use crate::state::{Action, State, Switch};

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
        outcome.ms.ceil() as u64
    )
}

/// A repair is a bare formula, so the roles that the old text declared become switches.
fn repaired(app: &App, formula: &str) -> State {
    let roles = app
        .session
        .propositions()
        .iter()
        .map(|proposition| (proposition.name.clone(), proposition.role));
    let problem = Problem {
        roles: roles.collect(),
        first: Some(app.session.reading.first),
        algorithm: app.state.problem.algorithm,
        ..Problem::from_text(formula)
    };
    let mut state = State {
        problem,
        ..app.state.clone()
    };
    state.play.moves.clear();
    state
}

fn warning(warning: &Warning, app: &App, link: &Link) -> Html {
    let offer = |formula: &String| {
        html! {
            <p>{ "Perhaps you meant " }{ code(formula) }{ " " }{ button("Use this", act(link, Action::Open(Box::new(repaired(app, formula))))) }</p>
        }
    };
    html! { <div class="card warning" role="note"><p><strong>{ "Careful. " }</strong>{ &warning.message }</p>{ warning.repair.as_ref().map(offer) }</div> }
}

pub fn view(app: &App, link: &Link) -> Html {
    let (run, answers) = (&app.session.run, &app.session.answers);
    let (class, word, detail, action) = match (run, &answers.outcome) {
        (Run::Done, Some(outcome)) => {
            let detail = summary(outcome, answers.checked);
            match outcome.verdict {
                Verdict::Realizable => ("won", "Realizable", detail, html! {}),
                Verdict::Unrealizable => (
                    "lost",
                    "Unrealizable",
                    detail,
                    option(
                        "Why?",
                        "",
                        app.state.has(Switch::Why),
                        act(link, Action::Toggle(Switch::Why)),
                    ),
                ),
                Verdict::Unknown => (
                    "",
                    "Unknown",
                    detail,
                    button("Allow more", send(link, || Message::SolveWithMore)),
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
                button("Cancel", send(link, || Message::Cancel)),
            )
        }
        (Run::Cancelled, _) => (
            "",
            "Unknown",
            "Cancelled.".into(),
            button("Solve", send(link, || Message::Solve)),
        ),
        _ => (
            "",
            "Not solved",
            "See the message under the formula.".into(),
            html! {},
        ),
    };
    html! {
        <>
            <div class={classes!("card", "verdict", class)}>
                <p id="verdict" role="status"><strong>{ word }</strong>{ " " }<span>{ detail }</span></p>
                { action }
            </div>
            if matches!(run, Run::Done) { { for answers.warnings.iter().map(|each| warning(each, app, link)) } }
            { app.lab.results.strategy_file.as_ref().map(|result| element("div", "card", feedback(result, ""))) }
        </>
    }
}
