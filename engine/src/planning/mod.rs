//! Contingent, conformant and fully observable planning problems in PDDL, translated into Halflight's
//! own language.
//!
//! The two files are read into [`lists`], which the [`reader`] checks and turns into a [`task`]. The
//! actions that may ever apply ([`reach`]) are instantiated ([`ground`]) and written out as a [`text`].
//! The solver sees only that text, so a [`Translation`] also words messages in terms of the files.

mod condition;
mod exclusive;
mod goal;
mod ground;
mod initial;
mod lists;
mod meter;
mod reach;
mod reader;
mod task;
mod text;
mod translation;
mod types;

pub use translation::Translation;

use crate::budget::Budget;
use crate::phase::Phase;
use crate::syntax::ReadError;
use lists::InnerMark;
use translation::Origin;

/// Which half of a planning problem a PDDL file is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PddlFile {
    Domain,
    Problem,
}

impl PddlFile {
    /// What a text starts to define, if it is PDDL.
    pub fn of(text: &str) -> Option<PddlFile> {
        let mut tokens =
            lists::tokens(text, InnerMark::IsLetter).map(|token| token.1.to_lowercase());
        match std::array::from_fn(|_| tokens.next().unwrap_or_default())
            .each_ref()
            .map(String::as_str)
        {
            ["(", "define", "(", "domain"] => Some(PddlFile::Domain),
            ["(", "define", "(", "problem"] => Some(PddlFile::Problem),
            _ => None,
        }
    }

    /// Whether one text defines both a domain and a problem.
    pub fn has_both(text: &str) -> bool {
        let tokens: Vec<_> = lists::tokens(text, InnerMark::IsLetter)
            .map(|token| token.1)
            .collect();
        let opens = |two: &&[&str]| two[0] == "(" && two[1].eq_ignore_ascii_case("define");
        tokens.windows(2).filter(opens).count() > 1
    }

    fn name(self) -> &'static str {
        match self {
            PddlFile::Domain => "domain",
            PddlFile::Problem => "problem",
        }
    }
}

/// How to take a planning problem.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct PddlOptions {
    /// An LTLf formula over ground atoms, such as `F "at p1-1"`, in place of the problem's goal.
    pub goal: Option<String>,
    /// Whether the plan sees the whole state before each action, as a FOND planner's does.
    pub fully_observable: bool,
}

/// Translates a domain and a problem. `goal` is as in [`PddlOptions`].
pub fn translate_pddl(
    domain: &str,
    problem: &str,
    goal: Option<&str>,
) -> Result<Translation, ReadError> {
    let options = PddlOptions {
        goal: goal.map(String::from),
        ..PddlOptions::default()
    };
    translate_pddl_within(domain, problem, &options, &Budget::unlimited())
}

/// As [`translate_pddl`], but gives up with [`ReadError::stop`] set if the budget runs out.
pub fn translate_pddl_within(
    domain: &str,
    problem: &str,
    options: &PddlOptions,
    budget: &Budget,
) -> Result<Translation, ReadError> {
    budget.enter(Phase::Reading);
    let task = reader::read(domain, problem, budget)?;
    let goal = options.goal.as_ref();
    let (goal, named) = goal.map(|formula| goal::normalised(formula, &task)).unzip();
    let options = PddlOptions { goal, ..*options };
    let ground = ground::ground(&task, named, budget)?;
    let pieces = text::write(&task.title, &ground, &options);
    Ok(Translation::new(task, &ground, &options, pieces))
}
