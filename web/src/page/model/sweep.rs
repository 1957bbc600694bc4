//! The paper's section 5 in the tab: every algorithm on a family, size after size.

use super::jobs::Jobs;
use super::queue::Purpose;
use crate::page::browser::transfer;
use crate::protocol::{Job, Measured};
use halflight_course::measure::{COMPARED, csv};
use halflight_course::state::State;

/// Each of the paper's families, with its least size and a size that takes a few seconds.
pub const FAMILIES: [(&str, i64, i64); 3] = [
    ("moving-target", 2, 10),
    ("coin-game", 3, 7),
    ("private-peek", 1, 4),
];
pub const OWN: &str = "this specification";
const MAX_SIZES: i64 = 60;

pub struct Sweep {
    pub family: String,
    /// The parameter that was chosen for a sweep of the user's own specification.
    parameter: String,
    pub from: i64,
    pub to: i64,
    pub seconds: i64,
    pub started: Option<Started>,
}

/// What the points on show belong to.
pub struct Started {
    pub family: String,
    pub parameter: String,
    pub runs: usize,
}

impl Default for Sweep {
    fn default() -> Self {
        let (family, from, to) = FAMILIES[0];
        Sweep {
            family: family.into(),
            parameter: String::new(),
            from,
            to,
            seconds: 3,
            started: None,
        }
    }
}

#[derive(Clone)]
pub enum Command {
    Family(String),
    Parameter(String),
    From(i64),
    To(i64),
    Seconds(i64),
    Run,
    Cancel,
    Save,
}

impl Sweep {
    /// The one of the specification's parameters that a sweep of it varies, with its present value.
    pub fn varied<'a>(&self, parameters: &'a [(String, i64)]) -> Option<&'a (String, i64)> {
        let chosen = parameters.iter().find(|(name, _)| *name == self.parameter);
        chosen.or(parameters.first()).filter(|_| self.family == OWN)
    }

    fn suggest_sizes(&mut self, parameters: &[(String, i64)]) {
        let own = self.varied(parameters).map_or(1, |parameter| parameter.1);
        (self.from, self.to) = FAMILIES
            .iter()
            .find(|known| known.0 == self.family)
            .map_or((own, own.saturating_add(4)), |known| (known.1, known.2));
    }

    /// Why the form cannot be run as it stands, if it cannot.
    fn objection(&self, parameters: &[(String, i64)]) -> Option<String> {
        let Sweep { from, to, .. } = self;
        if self.family == OWN && parameters.is_empty() {
            Some("This specification has no parameter to vary.".into())
        } else if from > to {
            Some(format!(
                "A sweep runs upwards, so it cannot go from {from} to {to}."
            ))
        } else if to.saturating_sub(*from) >= MAX_SIZES {
            Some(format!("A sweep can have at most {MAX_SIZES} sizes."))
        } else {
            None
        }
    }

    pub fn obey(
        &mut self,
        command: Command,
        state: &State,
        parameters: &[(String, i64)],
        jobs: &mut Jobs,
    ) {
        match command {
            Command::Family(family) => {
                self.family = family;
                self.suggest_sizes(parameters);
            }
            Command::Parameter(name) => {
                self.parameter = name;
                self.suggest_sizes(parameters);
            }
            Command::From(from) => self.from = from,
            Command::To(to) => self.to = to,
            Command::Seconds(seconds) => self.seconds = seconds,
            Command::Run => {
                jobs.sweep_error = self.objection(parameters);
                if jobs.sweep_error.is_none() {
                    self.run(state, self.varied(parameters), jobs);
                }
            }
            Command::Cancel => jobs.queue.cancel(&Purpose::is_point),
            Command::Save => {
                if let Some(Started {
                    family, parameter, ..
                }) = &self.started
                {
                    transfer::download(
                        "sweep.csv",
                        csv(family, parameter, &jobs.points).as_bytes(),
                    );
                }
            }
        }
    }

    fn run(&mut self, state: &State, parameter: Option<&(String, i64)>, jobs: &mut Jobs) {
        jobs.points.clear();
        for size in self.from..=self.to {
            for algorithm in COMPARED {
                let subject = match parameter {
                    Some((name, _)) => {
                        let mut problem = state.problem.clone();
                        problem.parameters.insert(name.clone(), size);
                        Measured::Problem(problem)
                    }
                    None => Measured::Family(self.family.clone(), size),
                };
                let job = Job::Measure {
                    subject,
                    algorithm,
                    seconds: self.seconds as u32,
                };
                jobs.queue.submit(Purpose::Point(size, algorithm), job);
            }
        }
        let name = match parameter {
            Some(_) if !state.title.is_empty() => &state.title,
            _ => &self.family,
        };
        self.started = Some(Started {
            family: name.clone(),
            parameter: parameter.map_or("n", |(name, _)| name).into(),
            runs: jobs.points_left().count(),
        });
    }
}
