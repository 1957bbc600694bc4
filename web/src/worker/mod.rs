//! The Web Worker that runs the engine. The page cancels a run by terminating it.

mod drawing;
mod read;

pub use read::read;

use std::time::Duration;

use gloo::events::EventListener;
use halflight_engine::{
    Budget, Check, InspectError, Inspector, Stage, Strategy, Window, check, solve,
};
use wasm_bindgen::JsCast;
use web_sys::{DedicatedWorkerGlobalScope, MessageEvent};

use crate::protocol::{Outcome, Picture, Refusal, Request, Response};
use crate::state::Problem;

/// Larger drawings are slow to lay out and hard to read.
const MAX_DRAWN_STATES: usize = 24;
const MAX_DRAWN_EDGES: usize = 40;
const MIN_DRAWN_STATES: usize = 6;
const MAX_LISTED_STATES: usize = 500;
const MAX_LABEL_CUBES: usize = 3;
/// Views and moves queue behind each other, so none may take long.
const QUESTION_TIMEOUT: Duration = Duration::from_secs(5);

struct Solved {
    inspector: Inspector,
    budget: Budget,
}

pub fn start() {
    let mut solved = None;
    EventListener::new(&scope(), "message", move |event| {
        let data = event.unchecked_ref::<MessageEvent>().data();
        match serde_wasm_bindgen::from_value(data) {
            Ok(request) => answer(request, &mut solved),
            Err(error) => post(&Response::Refused(Refusal::new(error))),
        }
    })
    .forget();
    post(&Response::Ready);
}

fn scope() -> DedicatedWorkerGlobalScope {
    js_sys::global().unchecked_into()
}

fn post(response: &Response) {
    let message = serde_wasm_bindgen::to_value(response).expect("responses are plain data");
    scope()
        .post_message(&message)
        .expect("plain data can be posted");
}

fn budget(timeout: Duration) -> Budget {
    Budget::new()
        .with_clock(js_sys::Date::now)
        .with_timeout(timeout)
}

fn answer(request: Request, solved: &mut Option<Solved>) {
    if let Request::Solve { problem, seconds } = request {
        *solved = None;
        match run(&problem, Duration::from_secs(seconds.into())) {
            Ok(result) => *solved = Some(result),
            Err(refusal) => post(&Response::Refused(refusal)),
        }
        return;
    }
    let Some(Solved { inspector, budget }) = solved else {
        return;
    };
    budget.restart();
    match request {
        Request::Solve { .. } => {}
        Request::Draw { stage, focus } => {
            let picture = picture(inspector, stage, focus);
            post(&Response::Drawn(picture.map_err(|error| error.to_string())));
        }
        Request::Describe(state) => {
            if let Ok(meaning) = inspector.meaning(state) {
                post(&Response::Described(state, meaning));
            }
        }
        Request::Play(play) => {
            post(&Response::Played(
                inspector.play(&play).map_err(|error| error.to_string()),
            ));
        }
    }
}

fn picture(
    inspector: &mut Inspector,
    stage: Stage,
    focus: Option<usize>,
) -> Result<Picture, InspectError> {
    let mut window = Window {
        max_states: MAX_DRAWN_STATES,
        focus,
        max_cubes: MAX_LABEL_CUBES,
    };
    let mut graph = inspector.graph(stage, window)?;
    while graph.edges.len() > MAX_DRAWN_EDGES && window.max_states > MIN_DRAWN_STATES {
        window.max_states /= 2;
        graph = inspector.graph(stage, window)?;
    }
    let table = Window {
        max_states: MAX_LISTED_STATES,
        focus: None,
        max_cubes: 0,
    };
    let whole = if graph.complete {
        None
    } else {
        inspector.graph(stage, table).ok()
    };
    Ok(Picture {
        stage,
        dot: drawing::dot(&graph),
        complete: graph.complete,
        total_states: whole.as_ref().unwrap_or(&graph).total_states,
        listed: whole.map_or_else(|| graph.states.clone(), |whole| whole.states),
        states: graph.states,
    })
}

fn run(problem: &Problem, timeout: Duration) -> Result<Solved, Refusal> {
    let started = js_sys::Date::now();
    let spec = read(problem, |reading| post(&Response::Read(reading)))?;
    let solving = budget(timeout).with_progress(|progress| post(&Response::Progress(*progress)));
    let solution = solve(&spec, problem.algorithm, &solving).map_err(Refusal::new)?;
    post(&Response::Solved(Outcome {
        verdict: solution.verdict,
        algorithm: solution.algorithm,
        propositions: spec.propositions().to_vec(),
        longest_play: solution.strategy.as_ref().and_then(Strategy::longest_play),
        phases: solution.phases,
        stop: solution.stop.map(|stop| stop.to_string()),
        ms: js_sys::Date::now() - started,
    }));
    if let Some(strategy) = &solution.strategy {
        match check(&spec, strategy, &budget(QUESTION_TIMEOUT)) {
            Ok(Check::Wins) => post(&Response::Checked),
            Ok(_) => {
                return Err(Refusal::new(
                    "The checker rejected the strategy found. This is a fault in Halflight.",
                ));
            }
            // Out of time: the verdict stands, but is not marked as checked.
            Err(_) => {}
        }
    }
    let budget = budget(QUESTION_TIMEOUT);
    Ok(Solved {
        inspector: Inspector::new(spec, solution.strategy, &budget),
        budget,
    })
}
