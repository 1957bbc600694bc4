//! The engine's words for values and labels, as sentences and as the rows of a drawing.

pub use halflight_engine::workbench::words::{Phrase, claims, name, phrases, setting, value};
use halflight_engine::workbench::words::{Speaker, conjunction};
use halflight_engine::workbench::{Case, Label, Quantity, Vocabulary};

use super::board::{Board, COIN_SIDES};
use crate::scene::{Item, Row, role_class};

const MAX_LINE_LETTERS: usize = 15;

impl Speaker for Board {
    fn vocabulary(&self) -> &Vocabulary {
        &self.vocabulary
    }

    fn sides(&self, member: &Quantity) -> Option<[&'static str; 2]> {
        (self.shape_of(member) == "coin").then_some(COIN_SIDES)
    }
}

/// For a sentence, with each phrase as code.
pub fn prose(board: &Board, case: &Case) -> String {
    listed_as_code(phrases(board, case))
}

pub fn listed_as_code(phrases: Vec<Phrase>) -> String {
    let codes: Vec<_> = phrases.iter().map(|(text, _)| code(text)).collect();
    codes.join(", ")
}

/// A backtick in a name would end the code early, so it becomes one that only looks alike.
pub fn code(text: &str) -> String {
    format!("`{}`", text.replace('`', "ˋ"))
}

pub fn item((text, role): Phrase) -> Item {
    Item::text(text, role.map_or("", role_class))
}

/// A conjunction, with short phrases sharing a line.
pub fn rows(mut phrases: Vec<Phrase>) -> Vec<Row> {
    let (mut rows, mut used): (Vec<Row>, usize) = (Vec::new(), 0);
    phrases
        .iter_mut()
        .rev()
        .skip(1)
        .for_each(|phrase| phrase.0.push(','));
    for phrase in phrases {
        let length = phrase.0.chars().count();
        match rows.last_mut() {
            Some(row) if used + length < MAX_LINE_LETTERS => {
                used += length;
                row.push(item(phrase));
            }
            _ => {
                used = length;
                rows.push(vec![item(phrase)]);
            }
        }
    }
    rows
}

/// A label's lines. It has none if it always holds.
pub fn label(board: &Board, label: &Label) -> Vec<Row> {
    let mut lines = Vec::new();
    for (at, atoms) in label.cases.iter().enumerate() {
        let mut rows = rows(conjunction(board, atoms));
        if let Some(first) = rows.first_mut().filter(|_| at > 0) {
            first.insert(0, Item::text("or", "muted"));
        }
        lines.extend(rows);
    }
    if label.is_cut {
        lines.push(vec![Item::text(
            if lines.is_empty() {
                "too long to say"
            } else {
                "or …"
            },
            "muted",
        )]);
    }
    lines
}

#[cfg(test)]
mod tests {
    use halflight_engine::Budget;
    use halflight_engine::workbench::Values;

    use super::*;
    use halflight_course::problem::Problem;

    fn said(declarations: &str, case: &[(usize, &[usize])]) -> String {
        let spec = Problem::from_text(&format!("{declarations}; guarantee true"))
            .spec()
            .unwrap();
        let values = |positions: &[usize]| {
            positions
                .iter()
                .fold(Values::default(), |all, &at| all.union(&Values::one(at)))
        };
        let case = case
            .iter()
            .map(|&(at, positions)| (at, values(positions)))
            .collect();
        let board = Board::new(
            Vocabulary::of(&spec, &Budget::new()).into(),
            &spec,
            &Budget::new(),
        );
        prose(&board, &case).replace('`', "")
    }

    #[test]
    fn a_set_of_values_is_said_in_the_fewest_words() {
        for (positions, words) in [
            (&[2][..], "x = 5"),
            (&[0, 1, 2, 3, 4, 6, 7], "x ≠ 8"),
            (&[0, 1], "x ∈ {3, 4}"),
            (&[5, 6, 7], "x ∈ {8–10}"),
            (&[0, 2, 3, 4], "x ∈ {3, 5–7}"),
        ] {
            assert_eq!(said("inputs x: 3..10", &[(0, positions)]), words);
        }
        assert_eq!(
            said("inputs m: {a, b, c, d, e}", &[(0, &[0, 2, 4])]),
            "m ∉ {b, d}"
        );
    }

    #[test]
    fn an_array_is_said_as_a_whole() {
        assert_eq!(
            said("inputs c[4]", &[(0, &[1]), (1, &[0]), (3, &[1])]),
            "c = 10·1"
        );
        assert_eq!(
            said("inputs coin[3]", &[(0, &[0]), (1, &[1]), (2, &[1])]),
            "coin = THH"
        );
        assert_eq!(
            said("inputs c[3]", &[(0, &[0]), (1, &[0]), (2, &[0])]),
            "no c"
        );
        assert_eq!(
            said(
                "inputs c[2][2]",
                &[(0, &[1]), (1, &[0]), (2, &[1]), (3, &[0])]
            ),
            "c[0][0], c[1][0] only"
        );
        assert_eq!(
            said("inputs c[2][2]", &[(0, &[1]), (1, &[0]), (2, &[0])]),
            "c[0][0], ¬c[0][1], ¬c[1][0]"
        );
        assert_eq!(
            said("inputs g[3]: 1..3", &[(0, &[0]), (1, &[0]), (2, &[2])]),
            "g = 1 1 3"
        );
        assert_eq!(
            said(
                "inputs p[4]: {l, r}",
                &[(0, &[0]), (1, &[0]), (2, &[0]), (3, &[1])]
            ),
            "p[0–2] = l, p[3] = r"
        );
        let shuffled: [(usize, &[usize]); 3] = [(0, &[1]), (1, &[0]), (2, &[2])];
        assert_eq!(said("inputs w[3]: {A, B, T}", &shuffled), "w = BAT");
        assert_eq!(
            said("inputs m[3]: {lo, mid, hi}", &shuffled),
            "m[0] = mid, m[1] = lo, m[2] = hi"
        );
    }
}
