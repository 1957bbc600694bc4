//! What is still to be done in a state of the DFA, briefly and in the text's own words.

use halflight_engine::workbench::{Obligation, StateDescription, gist};

use crate::scene::{Item, Row, count};

/// More letters than this get a row of their own.
const MAX_INLINE_LETTERS: usize = 16;
const MAX_ROW_LETTERS: usize = 26;
const MAX_ROWS: usize = 2;

fn muted(text: impl Into<String>) -> Item {
    Item::text(text, "muted")
}

/// The first row starts with `verb`. A long text is broken at its spaces; the drawing cuts the last row.
fn said(verb: &str, text: &str) -> Vec<Row> {
    if text.chars().count() <= MAX_INLINE_LETTERS {
        return vec![vec![muted(verb), Item::text(text, "")]];
    }
    let mut lines: Vec<String> = Vec::new();
    for part in text
        .split_inclusive(" & ")
        .flat_map(|it| it.split_inclusive(" | "))
        .flat_map(|it| it.split_inclusive(" U "))
    {
        let is_full = lines.len() == MAX_ROWS;
        match lines.last_mut() {
            Some(last) if is_full || last.len() + part.len() <= MAX_ROW_LETTERS => *last += part,
            _ => lines.push(part.trim_start().into()),
        }
    }
    let lines = lines.into_iter().map(|line| vec![Item::text(line, "")]);
    [vec![muted(verb)]].into_iter().chain(lines).collect()
}

/// The rows of the shortest obligations, as many as fit and at least one, and how many are left out.
fn briefest(mut obligations: Vec<Vec<Row>>) -> (Vec<Row>, usize) {
    obligations.sort_by_key(Vec::len);
    let (mut rows, mut unsaid) = (Vec::new(), 0);
    for own in obligations {
        match rows.is_empty() || rows.len() + own.len() <= 2 + MAX_ROWS {
            true => rows.extend(own),
            false => unsaid += 1,
        }
    }
    (rows, unsaid)
}

pub(super) fn rows(description: &StateDescription) -> Vec<Row> {
    let remaining = description
        .remaining_formula
        .as_deref()
        .filter(|text| text.chars().count() <= MAX_INLINE_LETTERS);
    let owed = |obligation: &Obligation| {
        let verb = if obligation.steps == Some(0) {
            "failed"
        } else {
            "needs"
        };
        let deadline = obligation.steps.filter(|&steps| steps > 0);
        let mut rows = said(verb, &gist(&obligation.text));
        rows.extend(deadline.map(|steps| vec![muted(format!("within {}", count(steps, "step")))]));
        rows
    };
    let only = |item| vec![vec![item]];
    match remaining {
        _ if description.sink && description.accepting => only(Item::text("won", "won")),
        _ if description.sink => only(Item::text("lost", "lost")),
        _ if description.is_broken && description.accepting => only(muted("assumption broken")),
        Some("false") => only(muted("must stop")),
        _ if description.is_doomed => only(muted(if description.accepting {
            "must stop"
        } else {
            "no step can follow"
        })),
        Some("true") if !description.accepting => only(muted("needs a step")),
        Some(remaining) => said(
            if description.accepting {
                "then"
            } else {
                "needs"
            },
            remaining,
        ),
        None if description.initial => only(muted("start")),
        None => {
            let (said, unsaid) = briefest(description.obligations.iter().map(owed).collect());
            let more =
                (unsaid > 0).then(|| vec![muted(format!("and {}", count(unsaid, "other goal")))]);
            said.into_iter().chain(more).collect()
        }
    }
}
