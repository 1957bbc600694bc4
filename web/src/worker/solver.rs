//! The worker that solves the page's problem, and then answers quick questions about it.

use halflight_engine::{Budget, Check, Inspector, Spec, Strategy, Verdict, check, solve, warnings};

use super::picture::{diagram, picture};
use super::{budget, listen, now_ms, post, reading};
use crate::problem::{Problem, Refusal};
use crate::protocol::{Outcome, Request, Response};

/// Views and moves queue behind each other, so none may take long.
const QUESTION_SECONDS: u32 = 5;
const VETTING_SECONDS: u32 = 1;
/// Drawing progress would only slow a run that ends sooner than this.
const QUIET_MS: f64 = 500.0;

struct Solved {
    spec: Spec,
    verdict: Verdict,
    strategy: Option<Strategy>,
    inspector: Inspector,
    budget: Budget,
}

pub fn start() {
    let mut solved: Option<Solved> = None;
    listen(move |request| match request {
        Request::Solve {
            problem,
            seconds,
            mebibytes,
        } => {
            solved = None;
            let solving = budget(seconds)
                .with_memory(mebibytes << 20)
                .with_progress(|progress| {
                    if progress.elapsed_ms > QUIET_MS {
                        post(&Response::Progress(*progress))
                    }
                });
            solved = run(&problem, &solving)
                .map_err(|refusal| post(&Response::Refused(refusal)))
                .ok();
        }
        question => solved
            .as_mut()
            .and_then(|solved| solved.answer(question))
            .iter()
            .for_each(post),
    });
}

fn run(problem: &Problem, solving: &Budget) -> Result<Solved, Refusal> {
    let (started_ms, reading) = (now_ms(), problem.read()?);
    // The page hears of the names even if one lacks a role, so that the user can give it one.
    post(&Response::Read(reading::summary(&reading)));
    let spec = reading.spec()?;
    let solution = solve(&spec, problem.algorithm, solving).map_err(Refusal::new)?;
    post(&Response::Solved(Outcome {
        verdict: solution.verdict,
        algorithm: solution.algorithm,
        propositions: spec.propositions().to_vec(),
        longest_play: solution.strategy.as_ref().and_then(Strategy::longest_play),
        phases: solution.phases,
        stop: solution.stop.map(|stop| stop.to_string()),
        ms: now_ms() - started_ms,
    }));
    let budget = budget(QUESTION_SECONDS);
    let inspector = Inspector::new(spec.clone(), solution.strategy.clone(), &budget);
    Ok(Solved {
        spec,
        verdict: solution.verdict,
        strategy: solution.strategy,
        inspector,
        budget,
    })
}

impl Solved {
    fn answer(&mut self, question: Request) -> Option<Response> {
        self.budget.restart();
        let inspector = &mut self.inspector;
        let in_words = |error: halflight_engine::InspectError| error.to_string();
        Some(match question {
            Request::Solve { .. } => return None,
            Request::Draw {
                stage,
                focus,
                ranked,
            } => Response::Drawn(picture(inspector, stage, focus, ranked).map_err(in_words)),
            Request::Describe(state) => Response::Described(state, inspector.meaning(state).ok()),
            Request::Diagram(stage, state) => {
                Response::Diagram(diagram(inspector, stage, state).map_err(in_words))
            }
            Request::Write(notation) => Response::Written(inspector.formula(notation).unwrap_or(
                "The specification is an automaton, so it has no formula to show.".into(),
            )),
            Request::Play {
                play,
                sets_hidden: true,
            } => Response::Played(inspector.play_with_hidden(&play).map_err(in_words)),
            Request::Play { play, .. } => Response::Played(inspector.play(&play).map_err(in_words)),
            Request::Trace(steps) => Response::Traced(inspector.trace(&steps)),
            Request::Vet => self.vet(),
        })
    }

    /// If time runs out the verdict stands, but is not marked as checked.
    fn vet(&self) -> Response {
        let strategy = self.strategy.as_ref();
        let checked = strategy.and_then(|strategy| check(&self.spec, strategy, &self.budget).ok());
        if let Some(Check::Loses(_)) = checked {
            return Response::Refused(Refusal::new(
                "The checker rejected the strategy found. This is a fault in Halflight.",
            ));
        }
        let can_tell = strategy.is_some() || self.verdict == Verdict::Unrealizable;
        let warnings =
            can_tell.then(|| warnings(&self.spec, strategy, &budget(VETTING_SECONDS)).ok());
        Response::Vetted {
            checked: checked.is_some(),
            warnings: warnings.flatten().unwrap_or_default(),
        }
    }
}
