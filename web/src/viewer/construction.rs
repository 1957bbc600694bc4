//! The last step of a play as the subset construction: successors, their union, and its split.

use halflight_engine::workbench::StateDescription;
use halflight_engine::{Role, Stage};

use super::drawing::{SceneBuilder, set_name};
use super::{Inspected, words};
use crate::protocol::{Branch, Construction, Strip, Worlds};
use crate::scene::{Item, Row};

const MAX_NAMED: usize = 8;
const ALREADY_WON: &str = "already won";

impl SceneBuilder {
    fn worlds(&mut self, states: &[usize]) -> Inspected<Worlds> {
        let description = self.inspector.describe_set(states)?;
        Ok(Worlds {
            name: names(&description),
            meaning: Strip::line(self.sketch(&description, true)?.concat()),
            states: states.to_vec(),
        })
    }
}

fn names(description: &StateDescription) -> String {
    let members = &description.members;
    let listed = match members.len() {
        0 => return ALREADY_WON.into(),
        1..=MAX_NAMED => members
            .iter()
            .map(|member| format!("q{member}"))
            .collect::<Vec<_>>()
            .join(", "),
        _ => set_name(members),
    };
    if description.or_won {
        listed + ", or won"
    } else {
        listed
    }
}

/// The belief after each step, and how the last came about.
pub fn of(scenes: &mut SceneBuilder, steps: &[Vec<String>]) -> Inspected<Construction> {
    let letters = scenes.letters(steps);
    // The beliefs get the DFA's states as members only once the DFA has been built.
    scenes.inspector.follow(Stage::Dfa, &[], false)?;
    let beliefs = scenes
        .inspector
        .follow(Stage::Beliefs, &letters, false)?
        .concat();
    let ([.., before, _], Some(letter)) = (&beliefs[..], letters.last()) else {
        return Ok(Construction::default());
    };
    let found = scenes.inspector.construction(*before, letter)?;
    let (mut successors, mut split) = (Vec::new(), Vec::new());
    for (member, next) in &found.successors {
        successors.push((scenes.worlds(&[*member])?, scenes.worlds(next)?));
    }
    for edge in &found.split {
        let mut label: Vec<Row> = words::label(&scenes.board, &scenes.inspector.label(edge)?);
        label.extend(
            label
                .is_empty()
                .then(|| vec![Item::text("anything", "muted")]),
        );
        let states = scenes.inspector.members_in_play(edge.to)?;
        split.push(Branch {
            observation: Strip::line(label.concat()),
            belief: scenes.worlds(&states)?,
            is_observed: scenes.inspector.takes(edge, letter, false),
        });
    }
    // The accepting sink, which only stays where it is, comes last.
    successors.sort_by_key(|(member, _): &(Worlds, Worlds)| member.name == ALREADY_WON);
    let before = scenes.inspector.members_in_play(*before)?;
    let vocabulary = &scenes.board.vocabulary;
    Ok(Construction {
        outputs: words::prose(&scenes.board, &vocabulary.case(letter, &[Role::Output])),
        before,
        union: scenes.worlds(&found.union)?,
        is_complete: found.is_complete,
        successors,
        split,
    })
}
