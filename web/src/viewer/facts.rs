//! Many hidden propositions, such as the atoms of a planning problem. Most are false at any time, so the
//! board names only those that are true or in doubt.

use halflight_engine::workbench::Case;
use halflight_engine::{Domain, Role};

use super::board::{Board, Piece};
use super::words;
use crate::scene::{Cell, Item, MAX_SEPARATE_FACTS, Row, count};

const MAX_SQUARES: usize = 40;
const MAX_SKETCHED: usize = 3;

/// One line of the board: the atoms of one predicate, or a group of which exactly one holds.
#[derive(Clone, Debug, PartialEq)]
pub struct Facts {
    /// The words that all the members' names start with, such as `at` for `at hall` and `at cellar`.
    pub name: String,
    /// Their positions in the vocabulary.
    pub members: Vec<usize>,
    pub is_exclusive: bool,
}

impl Facts {
    fn new(board: &Board, members: Vec<usize>, is_exclusive: bool) -> Facts {
        let words = |&at: &usize| {
            board
                .quantity(at)
                .variable
                .name
                .split(' ')
                .collect::<Vec<_>>()
        };
        let names: Vec<Vec<&str>> = members.iter().map(words).collect();
        // Each member keeps at least one word of its own.
        let is_shared = |&at: &usize| {
            names
                .iter()
                .all(|name| at + 1 < name.len() && name[at] == names[0][at])
        };
        Facts {
            name: names[0][..(0..).take_while(is_shared).count()].join(" "),
            members,
            is_exclusive,
        }
    }

    /// The lines for the hidden propositions that stand alone among the board's pieces. There are none
    /// if those are few, unless a `# board one of:` hint groups some of them.
    pub fn find(board: &Board) -> Vec<Facts> {
        let alone = board.pieces.iter().filter_map(|piece| match *piece {
            Piece::Single(at) => Some(at),
            _ => None,
        });
        let is_fact = |&at: &usize| {
            board.quantity(at).role == Role::Hidden
                && board.quantity(at).variable.domain == Domain::Boolean
        };
        let (mut loose, mut lines) = (alone.filter(is_fact).collect::<Vec<_>>(), Vec::new());
        for names in board.hints("one of") {
            let named = names.concat();
            let members: Vec<_> = loose.extract_if(.., |at| named.contains(at)).collect();
            // A group that has lost a member, to another role say, may have none that holds.
            let is_whole = members.len() == names.len();
            lines.extend((!members.is_empty()).then(|| Facts::new(board, members, is_whole)));
        }
        if lines.is_empty() && loose.len() <= MAX_SEPARATE_FACTS {
            return lines;
        }
        let predicate = |at: usize| {
            board
                .quantity(at)
                .variable
                .name
                .split_once(' ')
                .map(|words| words.0)
        };
        while let Some(&first) = loose.first() {
            let members = loose
                .extract_if(.., |at| predicate(*at) == predicate(first))
                .collect();
            lines.push(Facts::new(board, members, false));
        }
        lines
    }

    /// A member's name without the words that all share.
    pub fn value(&self, board: &Board, at: usize) -> String {
        let name = &board.quantity(at).variable.name;
        match self.name.len() {
            0 => words::name(board.quantity(at)),
            shared => name[shared + 1..].into(),
        }
    }

    /// The members that a case does not rule out, each with whether it is sure to hold.
    pub fn possible(&self, board: &Board, case: &Case) -> Vec<(usize, bool)> {
        let values = self.members.iter().map(|&at| (at, board.values(case, at)));
        let possible = values.filter(|(_, values)| values.contains(1));
        possible
            .map(|(at, values)| (at, values.count() == 1))
            .collect()
    }

    /// A square for each member that is true or in doubt, with its label for those who cannot see it.
    pub fn squares(&self, board: &Board, case: &Case) -> Vec<(Cell, String)> {
        let mut possible = self.possible(board, case);
        let note = |text: String| {
            (
                Cell {
                    text,
                    class: "remark".into(),
                },
                String::new(),
            )
        };
        if possible.is_empty() {
            return vec![note("none".into())];
        }
        if possible.len() > MAX_SQUARES {
            possible.sort_by_key(|&(_, is_sure)| !is_sure);
        }
        let more = possible.split_off(possible.len().min(MAX_SQUARES)).len();
        let is_choice =
            self.is_exclusive && possible.len() > 1 && possible.iter().all(|(_, is_sure)| !is_sure);
        let square = |(at, is_sure): (usize, bool)| {
            let cell = Cell {
                text: self.value(board, at),
                class: Cell::certainty(true, is_sure).into(),
            };
            let state = if is_sure { "true" } else { "in doubt" };
            (
                cell,
                format!("{}: {state}", words::name(board.quantity(at))),
            )
        };
        let (before, after) = (
            is_choice.then(|| note("one of".into())),
            (more > 0).then(|| note(format!("and {more} more"))),
        );
        before
            .into_iter()
            .chain(possible.into_iter().map(square))
            .chain(after)
            .collect()
    }
}

impl Board {
    pub fn facts(&self) -> impl Iterator<Item = &Facts> {
        self.pieces.iter().filter_map(|piece| match piece {
            Piece::Facts(facts) => Some(facts),
            _ => None,
        })
    }

    pub fn is_fact(&self, at: usize) -> bool {
        self.facts().any(|facts| facts.members.contains(&at))
    }

    /// For the inside of a state: the first few of the `told` facts that are true, and how many are in doubt.
    pub fn sketch_facts(&self, case: &Case, told: &[usize]) -> Vec<Row> {
        let possible = self.facts().flat_map(|facts| facts.possible(self, case));
        let (sure, doubtful): (Vec<_>, Vec<_>) = possible
            .filter(|(at, _)| told.contains(at))
            .partition(|fact| fact.1);
        let named =
            |&(at, _): &(usize, bool)| vec![Item::text(words::name(self.quantity(at)), "hidden")];
        let mut rows: Vec<Row> = sure.iter().take(MAX_SKETCHED).map(named).collect();
        let remarks = [
            (sure.len() > MAX_SKETCHED).then(|| format!("{} more true", sure.len() - MAX_SKETCHED)),
            (!doubtful.is_empty()).then(|| format!("{} in doubt", count(doubtful.len(), "fact"))),
        ];
        rows.extend(
            remarks
                .into_iter()
                .flatten()
                .map(|text| vec![Item::text(text, "muted")]),
        );
        rows
    }
}
