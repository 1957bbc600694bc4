//! The last step of a play as the subset construction: successors, their union, and its split.

use halflight_engine::workbench::Portrait;
use halflight_engine::{Role, Stage};

use super::drawing::{Artist, set_name};
use super::{Seen, words};
use crate::protocol::{Branch, Construction, Square, Strip, Worlds};
use crate::scene::{Cell, Item, Row};

const MAX_NAMED: usize = 8;
const ALREADY_WON: &str = "already won";

impl Artist {
    fn worlds(&mut self, states: &[usize]) -> Seen<Worlds> {
        let portrait = self.atlas.set_portrait(states)?;
        Ok(Worlds {
            name: names(&portrait),
            meaning: in_one_line(self.sketch(&portrait, true)?),
            states: states.to_vec(),
        })
    }
}

fn in_one_line(rows: Vec<Row>) -> Vec<Strip> {
    let strip = |item| match item {
        Item::Text { text, class, .. } => Strip {
            text,
            class,
            ..Strip::default()
        },
        Item::Grid { cells, class } => {
            let square = |Cell { text, class }| Square {
                text,
                class,
                ..Square::default()
            };
            let rows = cells
                .into_iter()
                .map(|row: Vec<Cell>| row.into_iter().map(square).collect());
            Strip {
                rows: rows.collect(),
                class,
                ..Strip::default()
            }
        }
    };
    rows.into_iter().flatten().map(strip).collect()
}

fn names(portrait: &Portrait) -> String {
    let members = &portrait.members;
    let listed = match members.len() {
        0 => return ALREADY_WON.into(),
        1..=MAX_NAMED => members
            .iter()
            .map(|member| format!("q{member}"))
            .collect::<Vec<_>>()
            .join(", "),
        _ => set_name(members),
    };
    if portrait.or_won {
        listed + ", or won"
    } else {
        listed
    }
}

/// The belief after each step, and how the last came about.
pub fn of(artist: &mut Artist, steps: &[Vec<String>]) -> Seen<Construction> {
    let letters = artist.letters(steps);
    let (beliefs, members) = (
        artist
            .atlas
            .follow(Stage::Beliefs, &letters, false)?
            .concat(),
        artist.atlas.follow(Stage::Dfa, &letters, false)?,
    );
    let ([.., before, _], Some(letter)) = (&beliefs[..], letters.last()) else {
        return Ok(Construction::default());
    };
    let found = artist.atlas.construction(*before, letter)?;
    let (mut successors, mut split) = (Vec::new(), Vec::new());
    for (member, next) in &found.successors {
        successors.push((artist.worlds(&[*member])?, artist.worlds(next)?));
    }
    for arrow in &found.split {
        let mut label: Vec<Row> = words::label(&artist.board, &artist.atlas.label(arrow)?);
        label.extend(
            label
                .is_empty()
                .then(|| vec![Item::text("anything", "muted")]),
        );
        let states = artist.atlas.members(arrow.to);
        split.push(Branch {
            observation: in_one_line(label),
            belief: artist.worlds(&states)?,
            is_observed: artist.atlas.takes(arrow, letter, false),
        });
    }
    // The accepting sink, which only stays where it is, comes last.
    successors.sort_by_key(|(member, _): &(Worlds, Worlds)| member.name == ALREADY_WON);
    let vocabulary = &artist.board.vocabulary;
    Ok(Construction {
        outputs: words::prose(&artist.board, &vocabulary.case(letter, &[Role::Output])),
        before: members[letters.len() - 1].clone(),
        union: artist.worlds(&found.union)?,
        is_complete: found.is_complete,
        successors,
        split,
    })
}
