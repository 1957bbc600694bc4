//! A picture of the game, made from its families of propositions: one row a family, one piece a
//! member. A family's name decides whether its pieces are coins, plates or plain cells.

use halflight_engine::{Proposition, Role, family_member};
use yew::prelude::*;

use crate::page::widgets::{element, role_class};

const MAX_FAMILIES: usize = 8;
const MAX_MEMBERS: usize = 64;

pub struct Family<'a> {
    pub name: &'a str,
    /// Each member's index and proposition, in order.
    pub members: Vec<(u64, usize)>,
}

/// What a piece shows.
#[derive(Clone, Copy)]
pub enum Face {
    /// Nothing has been played yet.
    Blank,
    Known(bool),
    /// The system cannot tell; with the real value, if that is on show.
    Possible(Option<bool>),
}

/// The families worth drawing: the hidden ones first.
pub fn families(propositions: &[Proposition]) -> Vec<Family<'_>> {
    let mut families: Vec<Family> = Vec::new();
    for (id, (name, index)) in propositions
        .iter()
        .enumerate()
        .filter_map(|(id, each)| Some((id, family_member(&each.name)?)))
    {
        match families.iter().position(|family| family.name == name) {
            Some(known) => {
                let members = &mut families[known].members;
                members.insert(
                    members.partition_point(|member| member.0 < index),
                    (index, id),
                );
            }
            None if families.len() < MAX_FAMILIES => families.push(Family {
                name,
                members: vec![(index, id)],
            }),
            None => {}
        }
    }
    families.retain(|family| family.members.len() <= MAX_MEMBERS);
    let is_hidden = |family: &Family| {
        family
            .members
            .iter()
            .any(|&(_, id)| propositions[id].role == Role::Hidden)
    };
    let (mut hidden, visible): (Vec<_>, _) = families.into_iter().partition(is_hidden);
    hidden.extend(visible);
    hidden
}

/// The shape of a family's pieces, and their marks and words for false and for true.
fn style(family: &str) -> (&'static str, [&'static str; 2], [&'static str; 2]) {
    match family.to_lowercase() {
        name if name.contains("coin") => ("coin", ["T", "H"], ["tails", "heads"]),
        name if name.contains("plate") => ("plate", ["out", "in"], ["out", "in"]),
        _ => ("square", ["", "●"], ["false", "true"]),
    }
}

pub fn pieces(family: &Family, propositions: &[Proposition], face: &dyn Fn(usize) -> Face) -> Html {
    let (shape, marks, words) = style(family.name);
    let piece = |&(index, id): &(u64, usize)| {
        let (class, mark, said) = match face(id) {
            Face::Blank => ("off", "", "not set yet".into()),
            Face::Known(value) => (
                if value { "on" } else { "off" },
                marks[usize::from(value)],
                words[usize::from(value)].into(),
            ),
            Face::Possible(None) => ("possible", "?", "not known".into()),
            Face::Possible(Some(value)) => (
                "possible",
                marks[usize::from(value)],
                format!("not known, really {}", words[usize::from(value)]),
            ),
        };
        let label = format!("{}: {said}", propositions[id].name);
        html! {
            <span class={classes!("piece", shape, class, role_class(propositions[id].role))} role="img" aria-label={label} data-index={index.to_string()}>
                { mark }
            </span>
        }
    };
    element(
        "span",
        "pieces",
        family.members.iter().map(piece).collect::<Html>(),
    )
}

pub fn view(propositions: &[Proposition], face: &dyn Fn(usize) -> Face) -> Option<Html> {
    let families = families(propositions);
    let row = |family: &Family| html! { <>{ element("code", "", family.name) }{ pieces(family, propositions, face) }</> };
    (!families.is_empty()).then(|| html! { <div class="board" role="group" aria-label="Picture of the game">{ for families.iter().map(row) }</div> })
}
