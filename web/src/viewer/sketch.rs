//! Small boards, for the inside of a state or an outcome of a move.

use halflight_engine::Domain;
use halflight_engine::workbench::{Case, Outlook, Possible, Tense};

use super::board::{Board, Piece};
use super::map::Token;
use super::words;
use crate::scene::{Item, Row};

/// In a state, a longer track gives way to words.
const MAX_TRACK_FOR_ONE_VALUE: usize = 9;
const MAX_SKETCHED_COLUMNS: usize = 16;
const MAX_SKETCHED_CASES: usize = 4;

/// The cases of the hidden inputs, each with what is known of the `others`. If they are too many,
/// there is one that contains them all.
pub fn whole_cases(possible: &Possible, others: &dyn Fn(usize) -> bool) -> Vec<Case> {
    let facts = || possible.facts.iter().filter(|fact| others(fact.0)).cloned();
    let completed = |case: &Case| {
        let is_new = |fact: &(usize, _)| case.iter().all(|own| own.0 != fact.0);
        let mut case: Case = case.iter().cloned().chain(facts().filter(is_new)).collect();
        case.sort();
        case
    };
    match possible.is_cut {
        true => vec![facts().collect()],
        false => possible.cases.iter().map(completed).collect(),
    }
}

/// Marks a board that is not about the step of the coming move.
pub fn in_tense(mut rows: Vec<Row>, tense: Tense) -> Vec<Row> {
    if let Some(first) = rows.first_mut().filter(|_| tense == Tense::Past) {
        first.insert(0, Item::text("was", "muted"));
    }
    rows
}

impl Board {
    /// Whether a piece is better drawn small than put in words.
    pub fn is_sketched(&self, piece: &Piece, case: &Case) -> bool {
        match piece {
            Piece::Single(_) | Piece::Facts(_) => false,
            Piece::Map(_) => true,
            Piece::Array(rows) => {
                let has_a_look = self.shape(rows[0][0]) != "plain";
                rows[0].len() <= MAX_SKETCHED_COLUMNS && (has_a_look || rows.concat().len() > 1)
            }
            &Piece::Track(at, columns) => {
                columns <= MAX_SKETCHED_COLUMNS
                    && (columns <= MAX_TRACK_FOR_ONE_VALUE || self.values(case, at).count() > 1)
            }
        }
    }

    /// The piece that has all these quantities, if there is one.
    pub fn lone_piece(&self, quantities: &[usize]) -> Option<&Piece> {
        let has_all = |piece: &&Piece| quantities.iter().all(|at| piece.quantities().contains(at));
        let is_named = |piece: &&Piece| {
            !matches!(piece, Piece::Map(_) | Piece::Facts(_)) && !quantities.is_empty()
        };
        self.pieces.iter().find(has_all).filter(is_named)
    }

    /// What a piece's board shows, for those who cannot see it.
    fn piece_in_words(&self, piece: &Piece, cases: &[Case]) -> String {
        let (mut facts, own) = (self.hull(cases), piece.quantities());
        let mut said = Vec::new();
        match piece {
            &Piece::Track(at, _) => {
                // A range of numbers is short enough to say even if it is the whole type.
                let is_range = matches!(self.quantity(at).variable.domain, Domain::Range(..));
                let whole = is_range.then(|| (at, self.values(&facts, at)));
                facts = Vec::from_iter(facts.into_iter().find(|fact| fact.0 == at).or(whole));
            }
            Piece::Map(map) => {
                said.push(map.in_words(self, cases));
                facts.retain(|fact| map.doors.contains(&fact.0));
            }
            _ => facts.retain(|fact| own.contains(&fact.0)),
        }
        said.extend(
            words::phrases(self, &facts)
                .into_iter()
                .map(|phrase| phrase.0),
        );
        match said.is_empty() {
            true => format!("any {}", self.name(piece)),
            false => said.join(", "),
        }
    }

    /// The boards and words for some cases together, about the `told` quantities. A piece is drawn
    /// if it would be in any of the cases `like` them, so that they all look alike.
    fn sketch_together(
        &self,
        cases: &[Case],
        told: &[usize],
        is_named: bool,
        like: &[Case],
    ) -> Vec<Row> {
        let (mut rows, mut spoken, mut has_room) = (Vec::<Row>::new(), self.hull(cases), false);
        rows.extend(self.sketch_facts(&spoken, told));
        spoken.retain(|fact| !self.is_fact(fact.0));
        for piece in &self.pieces {
            let own = piece.quantities();
            if own.iter().any(|at| told.contains(at))
                && like.iter().any(|case| self.is_sketched(piece, case))
            {
                spoken.retain(|fact| !own.contains(&fact.0));
                let role = crate::scene::role_class(self.quantity(own[0]).role);
                let name = (is_named && !matches!(piece, Piece::Map(_)))
                    .then(|| Item::text(self.name(piece), &format!("{role} caption")));
                let grid = Item::Grid {
                    cells: self.cells(piece, cases),
                    class: self.class(piece),
                    words: self.piece_in_words(piece, cases),
                };
                // Two single squares share a row.
                let is_small = own.len() == 1 && matches!(piece, Piece::Array(_));
                let shared = rows.pop_if(|_| is_small && has_room);
                has_room = is_small && shared.is_none();
                rows.push(
                    shared
                        .into_iter()
                        .flatten()
                        .chain(name)
                        .chain([grid])
                        .collect(),
                );
            }
        }
        rows.extend(words::rows(words::phrases(self, &spoken)));
        rows
    }

    /// Whether the boards of these cases together show exactly them: they differ only in one
    /// quantity, or only in a map's position.
    pub fn shows_exactly(&self, cases: &[Case]) -> bool {
        let varying = self.varying(cases);
        let is_only = |token: &Token| varying.iter().all(|at| token.quantities().contains(at));
        let is_position =
            |piece: &Piece| matches!(piece, Piece::Map(map) if is_only(&map.tokens[0]));
        varying.len() <= 1 || self.pieces.iter().any(is_position)
    }

    /// The quantities in which some cases differ.
    pub fn varying(&self, cases: &[Case]) -> Vec<usize> {
        let mut found: Vec<_> = cases.iter().flatten().map(|fact| fact.0).collect();
        found.sort_unstable();
        found.dedup();
        found.retain(|&at| {
            cases
                .iter()
                .any(|case| self.values(case, at) != self.values(&cases[0], at))
        });
        found
    }

    fn tells_facts(&self, told: &[usize]) -> bool {
        told.iter().any(|&at| self.is_fact(at))
    }

    /// The inside of a state in which one of these cases holds.
    pub fn sketch(&self, cases: &[Case], told: &[usize], is_named: bool) -> Vec<Row> {
        // To call a fact doubtful claims nothing about its combinations with others.
        if self.shows_exactly(cases) || self.tells_facts(told) {
            return self.sketch_together(cases, told, is_named, cases);
        }
        let is_tall = |piece: &Piece| {
            piece.quantities().iter().any(|at| told.contains(at))
                && self.cells(piece, &cases[..1]).len() > 1
        };
        if cases.len() > 2 && self.pieces.iter().any(is_tall) || cases.len() > MAX_SKETCHED_CASES {
            return in_some_combinations(self.sketch_together(cases, told, is_named, cases));
        }
        let line = |(at, case)| {
            let or = (at > 0).then(|| Item::text("or", "muted"));
            let own = self.sketch_together(std::slice::from_ref(case), told, is_named, cases);
            or.into_iter().chain(own.concat()).collect()
        };
        cases.iter().enumerate().map(line).collect()
    }

    /// The worlds that are not yet won. There are no rows if the game has no hidden state.
    pub fn sketch_worlds(&self, outlook: &Outlook) -> Vec<Row> {
        let told = [&outlook.state.hidden[..], &outlook.state.observable].concat();
        let Some(open) = outlook
            .open
            .as_ref()
            .filter(|_| !outlook.state.hidden.is_empty())
        else {
            return Vec::new();
        };
        let rows = self.sketch(&whole_cases(open, &|at| told.contains(&at)), &told, true);
        in_tense(
            if open.is_cut && !self.tells_facts(&told) {
                in_some_combinations(rows)
            } else {
                rows
            },
            outlook.tense,
        )
    }
}

fn in_some_combinations(mut rows: Vec<Row>) -> Vec<Row> {
    rows.push(vec![Item::text("in some combinations", "muted")]);
    rows
}
