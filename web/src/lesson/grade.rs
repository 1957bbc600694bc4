//! Checking an answer with the engine. A wrong one gets a counterexample wherever one exists.

use halflight_engine::{
    Algorithm, Budget, Inspector, Move, Play, Player, Proposition, Replay, Role, Spec, Status,
    Verdict, distinguish, solve,
};
use serde::{Deserialize, Serialize};

use super::Goal;
use crate::measure::Measurement;
use crate::problem::{Problem, Refusal, family};
use crate::state::State;

/// How long a sample losing play goes on.
const SAMPLE_STEPS: usize = 3;

type Graded = Result<Feedback, Box<dyn std::error::Error>>;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Feedback {
    pub right: bool,
    /// With code between backticks.
    pub message: String,
    pub counterexample: Option<Counterexample>,
}

/// Each proposition's name, role and value at each step.
pub type Counterexample = Vec<(String, Option<Role>, Vec<bool>)>;

fn right() -> Graded {
    Ok(Feedback {
        right: true,
        message: String::new(),
        counterexample: None,
    })
}

fn wrong(message: impl Into<String>) -> Graded {
    Ok(Feedback {
        right: false,
        message: message.into(),
        counterexample: None,
    })
}

impl Feedback {
    /// A wrong answer, shown up by a trace over the propositions of `spec`.
    pub fn against(message: impl Into<String>, spec: &Spec, trace: &[Vec<bool>]) -> Feedback {
        let row = |(id, proposition): (usize, &Proposition)| {
            (
                proposition.name.clone(),
                Some(proposition.role),
                column(trace, id),
            )
        };
        Feedback {
            right: false,
            message: message.into(),
            counterexample: Some(spec.propositions().iter().enumerate().map(row).collect()),
        }
    }
}

fn column(trace: &[Vec<bool>], id: usize) -> Vec<bool> {
    trace.iter().map(|step| step[id]).collect()
}

fn refuted(message: &str, spec: &Spec, replay: Replay) -> Graded {
    let trace: Vec<_> = replay.steps.into_iter().map(|step| step.values).collect();
    Ok(Feedback::against(message, spec, &trace))
}

fn spec(problem: &Problem) -> Result<Spec, String> {
    problem
        .spec()
        .map_err(|Refusal { message, .. }| format!("the formula cannot be read: {message}"))
}

/// Grades `state` against the task on its lesson's open page.
pub fn grade(state: &State, budget: &Budget) -> Result<Feedback, String> {
    let page = state
        .lesson
        .as_ref()
        .and_then(|(lesson, page)| lesson.pages.get(*page));
    let (given, task) = page
        .and_then(|page| Some((&page.open.problem, page.task.as_ref()?)))
        .ok_or("there is no task")?;
    judge(&task.goal, given, state, budget).map_err(|error| error.to_string())
}

fn judge(goal: &Goal, given: &Problem, state: &State, budget: &Budget) -> Graded {
    let (answer, set) = (spec(&state.problem)?, spec(given)?);
    let with_text = |text: &String| {
        spec(&Problem {
            text: text.clone(),
            ..given.clone()
        })
    };
    let changes = changes(&set, &answer);
    match goal {
        Goal::Formula(wanted) => formula(&answer, &with_text(wanted)?, budget),
        Goal::Trace(wanted) => trace(with_text(wanted)?, &state.trace, budget),
        _ if distinguish(&set, &answer, budget)?.is_some() => {
            wrong("The formula has changed. Choose Start over to get it back.")
        }
        Goal::Change(allowed) => change(&answer, &changes, allowed, budget),
        _ if !changes.is_empty() => {
            wrong("The roles or the first mover have changed. Choose Start over to get them back.")
        }
        Goal::Win(steps) => win(&answer, &state.play, *steps, budget),
        Goal::Smallest => smallest(&answer, state.problem.algorithm, budget),
    }
}

/// The propositions and families whose roles differ, and `first` if the first mover does.
fn changes(set: &Spec, answer: &Spec) -> Vec<String> {
    let changed = set
        .propositions()
        .iter()
        .filter(|proposition| !answer.propositions().contains(proposition));
    let mut changes: Vec<String> = changed
        .map(|proposition| proposition.name.clone())
        .collect();
    changes.extend((set.first() != answer.first()).then(|| "first".into()));
    changes
}

fn formula(answer: &Spec, wanted: &Spec, budget: &Budget) -> Graded {
    let Some(difference) = distinguish(answer, wanted, budget)? else {
        return right();
    };
    let message = match difference.satisfies_left {
        true => "Your formula accepts this trace, but should reject it.",
        false => "Your formula rejects this trace, but should accept it.",
    };
    let role = |id: usize| {
        answer
            .propositions()
            .get(id)
            .map(|proposition| proposition.role)
    };
    let rows = difference
        .names
        .into_iter()
        .enumerate()
        .map(|(id, name)| (name, role(id), column(&difference.trace, id)));
    Ok(Feedback {
        right: false,
        message: message.into(),
        counterexample: Some(rows.collect()),
    })
}

fn trace(wanted: Spec, steps: &[Vec<String>], budget: &Budget) -> Graded {
    let table = Inspector::new(wanted, None, budget).trace(steps);
    match table.breach {
        _ if table.satisfied => right(),
        Some(breach) => wrong(format!(
            "The task needs `{}` at step {}, and on your trace it is false there.",
            breach.part,
            breach.position + 1
        )),
        None => wrong("Your trace is not one that the task asks for."),
    }
}

fn change(answer: &Spec, changes: &[String], allowed: &[String], budget: &Budget) -> Graded {
    let is_allowed = |name: &String| {
        let is_output = answer
            .propositions()
            .iter()
            .any(|known| known.name == *name && known.role == Role::Output);
        !is_output
            && allowed
                .iter()
                .any(|free| free == name || Some(free.as_str()) == family(name))
    };
    if changes.len() > 1 || !changes.iter().all(is_allowed) {
        return wrong(
            "That changes more than the task allows. Choose Start over, and make just one change.",
        );
    }
    let solution = solve(answer, Algorithm::Auto, budget)?;
    if solution.verdict == Verdict::Realizable {
        return right();
    }
    solution.stop.map_or(Ok(()), Err)?;
    let moves = (1..=SAMPLE_STEPS)
        .map(|step| Move {
            on: Vec::new(),
            stop: step == SAMPLE_STEPS,
        })
        .collect();
    let replay = Inspector::new(answer.clone(), None, budget).play(&Play {
        side: Player::System,
        moves,
    })?;
    refuted(
        "It is still unrealizable: the environment has an answer to everything. Here is its answer to a system that sets nothing.",
        answer,
        replay,
    )
}

fn win(answer: &Spec, play: &Play, within: usize, budget: &Budget) -> Graded {
    if play.side != Player::System {
        return wrong("Under Play, choose to play as the system.");
    }
    let replay = Inspector::new(answer.clone(), None, budget).play(play)?;
    match replay.status {
        Status::Won if replay.steps.len() <= within => right(),
        Status::Won => wrong(format!(
            "You won, but took {} steps. It can be done in {within}.",
            replay.steps.len()
        )),
        Status::Lost => refuted(
            "You stopped, but this history fits all you saw and breaks the formula.",
            answer,
            replay,
        ),
        Status::Playing(_)
            if replay
                .steps
                .last()
                .is_some_and(|step| step.belief.accepting) =>
        {
            wrong("Nearly: a play counts only once you stop.")
        }
        _ if replay.steps.is_empty() => wrong("Play some steps first, then stop."),
        _ => refuted(
            "You have not won yet. If you stopped now, this history would break the formula.",
            answer,
            replay,
        ),
    }
}

fn smallest(answer: &Spec, chosen: Algorithm, budget: &Budget) -> Graded {
    let mut sizes = Vec::new();
    for algorithm in [Algorithm::Belief, Algorithm::Projection, Algorithm::Mso] {
        sizes.push((
            Measurement::of(&solve(answer, algorithm, budget)?)
                .states
                .unwrap_or(usize::MAX),
            algorithm,
        ));
    }
    let least = sizes.iter().map(|size| size.0).min().unwrap_or(0);
    match sizes.iter().find(|size| size.1 == chosen) {
        Some(&(states, _)) if states == least => right(),
        Some((states, _)) => wrong(format!(
            "`{}` builds {states} states here, and another builds only {least}.",
            chosen.name()
        )),
        None => wrong("Choose `belief`, `projection` or `mso` under Algorithm."),
    }
}
