//! An LTLf formula over ground atoms, in place of a problem's goal.

use super::task::{Key, Task};

/// Words of these capitals are temporal operators, even if a predicate is called `g` or `x`.
const OPERATORS: &str = "FGXNURWMSYZOH";

/// The formula with its atoms in lower case, as the translation has them, and those atoms. An atom
/// stands between quotes, or is a single word.
pub(super) fn normalised(formula: &str, task: &Task) -> (String, Vec<Key>) {
    let is_letter = |letter: char| letter.is_alphanumeric() || letter == '_';
    let (mut pieces, mut atoms) = (Vec::new(), Vec::new());
    for (at, piece) in formula.split('"').enumerate() {
        if at % 2 == 1 {
            let name = piece.to_lowercase();
            atoms.extend(task.atom_named(&name));
            pieces.push(name);
            continue;
        }
        let mut unquoted = String::new();
        for chunk in piece.split_inclusive(|letter| !is_letter(letter)) {
            let word = chunk.trim_end_matches(|letter| !is_letter(letter));
            let is_operator = word.chars().all(|letter| OPERATORS.contains(letter));
            match task
                .atom_named(&word.to_lowercase())
                .filter(|_| !is_operator)
            {
                Some(atom) => {
                    atoms.push(atom);
                    unquoted += &chunk.to_lowercase();
                }
                None => unquoted += chunk,
            }
        }
        pieces.push(unquoted);
    }
    (pieces.join("\""), atoms)
}
