//! A finished translation, and messages about it in terms of the user's own files.

use std::ops::Range;

use super::PddlOptions;
use super::condition::Condition;
use super::ground::Ground;
use super::task::Task;
use crate::budget::Budget;
use crate::read::{Reading, Source, read_within};
use crate::syntax::{ReadError, nearest};

/// The most atoms that a note names.
const MAX_NAMED: usize = 4;
const KEYWORD: &str = "guarantee ";

/// What a piece of a translation stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Origin {
    /// The declarations, the initial states, the effects and the observations.
    Model,
    Goal,
    /// The LTLf formula that the user gave in place of the goal.
    GoalFormula,
    /// The demand that a plan for such a formula ends.
    End,
    Preconditions,
}

/// A planning problem as a specification.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Translation {
    pub text: String,
    /// What the user should know about how it was read. Code stands between backticks.
    pub notes: Vec<String>,
    /// More notes, for when there turns out to be no plan.
    pub notes_if_unrealizable: Vec<String>,
    pieces: Vec<(Origin, Range<usize>)>,
}

impl Translation {
    pub(super) fn new(
        task: Task,
        ground: &Ground,
        options: &PddlOptions,
        pieces: Vec<(Origin, String)>,
    ) -> Translation {
        let mut translation = Translation {
            text: String::new(),
            notes: task.notes,
            notes_if_unrealizable: Vec::new(),
            pieces: Vec::new(),
        };
        for (origin, piece) in pieces {
            let start = translation.text.len();
            translation.text += &piece;
            translation
                .pieces
                .push((origin, start..start + piece.len()));
        }
        if !options.fully_observable && task.schemas.iter().all(|it| it.observed.is_none()) {
            translation.notes.push(
                "No action has `:observe`, so the problem is conformant: the plan sees nothing."
                    .into(),
            );
        }
        if let Some(note) = goal_out_of_reach(ground) {
            translation.notes.push(note);
        } else if !ground.oneofs.is_empty() {
            let notes = &mut translation.notes_if_unrealizable;
            if !options.fully_observable {
                notes.push("The plan does not see which way a `oneof` goes, unless an action observes it. A FOND planner sees the whole state: `--fully-observable` asks for that.".into());
            }
            notes.push("The environment may take the worst way of a `oneof` every time, so a plan cannot retry until it works. Halflight does not look for such strong-cyclic plans.".into());
        }
        translation
    }

    fn piece_at(&self, offset: usize) -> Option<&(Origin, Range<usize>)> {
        self.pieces.iter().find(|piece| piece.1.contains(&offset))
    }

    /// Whether a byte of the text belongs to the goal formula, which is all that the user has typed.
    #[doc(hidden)]
    pub fn is_typed(&self, offset: usize) -> bool {
        matches!(self.piece_at(offset), Some((Origin::GoalFormula, _)))
    }

    /// What the statement at a byte of the text stands for, such as "the goal".
    #[doc(hidden)]
    pub fn part_at(&self, offset: usize) -> &'static str {
        match self.piece_at(offset).map(|piece| piece.0) {
            Some(Origin::Goal) => "the goal",
            Some(Origin::GoalFormula) => "the goal formula",
            Some(Origin::End) => "the plan's coming to an end",
            Some(Origin::Preconditions) => "the preconditions",
            Some(Origin::Model) | None => "the initial states and the effects",
        }
    }

    /// Reads a source whose text is this translation. An error speaks of the goal formula or of the
    /// problem, and never of a line that the user has not seen.
    #[doc(hidden)]
    pub fn read(&self, source: &Source, budget: &Budget) -> Result<Reading, ReadError> {
        let reading = read_within(source, budget).map_err(|error| self.reworded(error))?;
        // The translation declares all its own names, so one with no role comes from the goal formula.
        let Some((name, _)) = reading.propositions.iter().find(|it| it.1.is_none()) else {
            return Ok(reading);
        };
        let declared = reading.propositions.iter().filter(|it| it.1.is_some());
        let error = ReadError::new(format!(
            "in the goal formula, `{name}` is not a ground atom of this problem"
        ));
        Err(match nearest(name, declared.map(|it| it.0.as_str())) {
            None => error.hint(GOAL_HINT),
            likely => error.suggest(likely),
        })
    }

    fn reworded(&self, error: ReadError) -> ReadError {
        let Some(span) = &error.span else {
            return match error.message.contains("limit of") {
                true => too_large(error),
                false => error,
            };
        };
        let typed = self.pieces.iter().find(|it| it.0 == Origin::GoalFormula);
        let message = match typed {
            Some((_, typed)) if typed.contains(&span.start) => {
                let before = self.text.get(typed.start + KEYWORD.len()..span.start);
                let column = 1 + before.unwrap_or_default().chars().count();
                format!("column {column} of the goal formula: {}", error.message)
            }
            // The formula ends too soon, so the parser has gone on into the next statement.
            Some(_) if !error.message.contains("limit of") => {
                return ReadError::new("the goal formula is incomplete").hint(
                    "look for an open bracket or quote, or an operator with nothing after it",
                );
            }
            _ => return too_large(error),
        };
        ReadError {
            hint: error.hint,
            ..ReadError::new(message)
        }
    }
}

const GOAL_HINT: &str =
    "an atom is a predicate and its objects, between quotes, as in `F \"at truck depot\"`";

fn too_large(error: ReadError) -> ReadError {
    ReadError::new(format!(
        "the problem is too large once it is ground and written as a specification: {}",
        error.message
    ))
}

fn goal_out_of_reach(ground: &Ground) -> Option<String> {
    if ground.goal != Condition::Constant(false) {
        return None;
    }
    let literal = |&(atom, value): &(usize, bool)| match (&ground.atoms[atom].name, value) {
        (name, true) => format!("`({name})`"),
        (name, false) => format!("`(not ({name}))`"),
    };
    let named: Vec<_> = ground
        .out_of_reach
        .iter()
        .take(MAX_NAMED)
        .map(literal)
        .collect();
    Some(match &named[..] {
        [] => "The goal is false at first, and no action that can ever apply makes it true.".into(),
        [only] => format!(
            "The goal needs {only}, which is false at first, and no action that can ever apply makes it true."
        ),
        _ => format!(
            "The goal needs {}. These are false at first, and no action that can ever apply makes them true.",
            named.join(", ")
        ),
    })
}
