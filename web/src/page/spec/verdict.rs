//! The answer, or the progress towards it.

use halflight_engine::Verdict;
use yew::prelude::*;

use crate::page::model::solver::{Run, Solver};
use crate::page::model::{Dispatch, Message};
use crate::page::widgets::{alert, button, element, option, prose};
use crate::protocol::{Outcome, Proving};
use halflight_course::lesson::Part;
use halflight_course::state::shows;
use halflight_course::state::{Action, State};
use halflight_course::view::Switch;

fn claim(outcome: &Outcome, is_shortest: bool) -> String {
    match (outcome.verdict, outcome.longest_play) {
        (Verdict::Realizable, Some(1)) => "The **system** wins in one step.".into(),
        (Verdict::Realizable, Some(steps)) if is_shortest => {
            format!("The **system** wins within {steps} steps, and no fewer will do.")
        }
        (Verdict::Realizable, Some(steps)) => format!("The **system** wins within {steps} steps."),
        (Verdict::Realizable, None) => "The **system** can win.".into(),
        (Verdict::Unrealizable, _) => {
            "The **environment** can keep the **system** from knowing it has won.".into()
        }
        (Verdict::Unknown, _) => {
            format!(
                "No answer: {}. {}",
                outcome.stop.as_deref().unwrap_or_default(),
                outcome.advice.as_deref().unwrap_or_default()
            )
        }
    }
}

fn answer(outcome: &Outcome, state: &State, checked: bool, proof: Option<&Proving>) -> Html {
    let checked = match (outcome.verdict, proof) {
        (Verdict::Unrealizable, None) => "; looking for a proof".into(),
        (Verdict::Unrealizable, Some(Proving::Checked(_))) => "; proof checked".into(),
        (Verdict::Unrealizable, Some(Proving::GaveUp(reason))) => {
            format!("; not proved, as {reason}")
        }
        _ if checked => "; strategy checked".into(),
        _ => String::new(),
    };
    let (algorithm, ms) = (outcome.algorithm.name(), outcome.ms.ceil() as u64);
    html! {
        <>
            { prose(&claim(outcome, state.problem.shortest)) }{ " " }
            if outcome.verdict != Verdict::Unknown { { element("small", "", format!("Answered by {algorithm} in {ms} ms{checked}.")) } }
        </>
    }
}

pub fn view(state: &State, solver: &Solver, proof: Option<&Proving>, dispatch: &Dispatch) -> Html {
    let command = |label, message| Some(button(label, dispatch.send(message)));
    let (class, word, detail, action) = match (&solver.run, &solver.outcome) {
        (Run::Done, Some(outcome)) => {
            let detail = answer(outcome, state, solver.checked, proof);
            let why = || {
                option(
                    "Why?",
                    "",
                    state.has(Switch::Why),
                    dispatch.act(Action::Toggle(Switch::Why)),
                )
            };
            match outcome.verdict {
                Verdict::Realizable => ("won", "Realizable", detail, None),
                Verdict::Unrealizable => (
                    "lost",
                    "Unrealizable",
                    detail,
                    shows(state, Part::Why).then(why),
                ),
                Verdict::Unknown => (
                    "",
                    "Unknown",
                    detail,
                    command("Allow more", Message::SolveWithMore),
                ),
            }
        }
        (Run::Running(progress), _) => {
            let detail = progress.map(|progress| {
                let seconds = (progress.elapsed_ms / 1000.0) as u64;
                format!("{}, {seconds} s", progress.phase.activity())
            });
            (
                "",
                "Solving…",
                detail.unwrap_or_default().into(),
                command("Cancel", Message::Cancel),
            )
        }
        (Run::Cancelled, _) => (
            "",
            "Unknown",
            "Cancelled.".into(),
            command("Solve", Message::Solve),
        ),
        _ => (
            "",
            "Not solved",
            "See the message under the formula.".into(),
            None,
        ),
    };
    let is_term = !class.is_empty();
    html! {
        <div class={classes!("verdict", class)}>
            <p id="verdict" role="status"><strong data-term={is_term.then_some(word)} tabindex={is_term.then_some("0")}>{ word }</strong>{ " " }<span>{ detail }</span></p>
            if let Some(Proving::GaveUp(_)) = proof { { command("Try longer", Message::ProveWithMore) } }
            { action }
            if let Some(Proving::Fault(fault)) = proof {
                { alert(&format!("Do not rely on this verdict, because {fault}. This is a fault in Halflight.")) }
            }
        </div>
    }
}
