//! What is written on an edge, and how it is drawn.

use halflight_engine::workbench::{Atom, Case, Edge, Label, Tense};
use halflight_engine::{Player, Stage};

use super::neighbourhood::{Link, Neighbourhood};
use super::{SceneBuilder, is_of_dfa_states};
use crate::protocol::DrawRequest;
use crate::scene::{Item, Row, Scene, SceneEdge, SceneNode, classes};
use crate::viewer::board::Piece;
use crate::viewer::{Inspected, words};

/// What a drawing's legend has to mention.
#[derive(Default)]
pub(super) struct Features {
    pub(super) is_lenient: bool,
    /// Whether labels leave out what the state at their end shows.
    pub(super) is_terse: bool,
    pub(super) has_broken_edges: bool,
    pub(super) has_bold_edges: bool,
}

/// Whether an atom is one of a state's facts.
fn is_among(atom: &Atom, facts: &Case) -> bool {
    matches!(atom, Atom::Among(at, values) if facts.iter().any(|fact| fact.0 == *at && fact.1 == *values))
}

fn muted(text: &str) -> Row {
    vec![Item::text(text, "muted")]
}

/// A box for the system's move, from which the observations fan out. Returns its id.
fn junction(scene: &mut Scene, link: &Link, rows: Vec<Row>, class: &str) -> String {
    let (stem, tier) = (format!("move-{}-", link.from), link.tier);
    let mut known = scene.nodes.iter().filter(|node| node.id.starts_with(&stem));
    if let Some(node) = known.find(|node| node.rows == rows && node.tier <= tier) {
        return node.id.clone();
    }
    let id = format!("{stem}{}", scene.nodes.len());
    scene.nodes.push(SceneNode {
        id: id.clone(),
        rows,
        tier,
        class: "aside inert move output".into(),
        ..SceneNode::default()
    });
    scene.edges.push(SceneEdge {
        from: link.from.to_string(),
        to: id.clone(),
        tier,
        class: class.replace("broken", ""),
        rows: Vec::new(),
    });
    id
}

impl SceneBuilder {
    /// A lenient label may give only some members of an array. It is completed with those that the
    /// state at its end shows, which hold on every admissible letter that leads there.
    fn spell_out(&mut self, label: &mut Label, shown: &[Case]) -> Inspected<()> {
        let is_past = self.inspector.wording()?.tense == Tense::Past;
        let ([shown], [atoms], true) = (shown, &mut label.cases[..], label.is_lenient && is_past)
        else {
            return Ok(());
        };
        let told: Vec<_> = shown.iter().map(|fact| fact.0).collect();
        let is_told = |atom: &Atom| matches!(atom, Atom::Among(at, _) if told.contains(at));
        let Some(piece @ Piece::Array(_)) = self.board.lone_piece(&told) else {
            return Ok(());
        };
        let is_implied = |atom: &Atom| !is_told(atom) || is_among(atom, shown);
        if piece.quantities() == told && atoms.iter().any(is_told) && atoms.iter().all(is_implied) {
            atoms.retain(|atom| !is_told(atom));
            atoms.extend(
                shown
                    .iter()
                    .cloned()
                    .map(|(at, values)| Atom::Among(at, values)),
            );
        }
        Ok(())
    }

    /// The lines of a label, without a strategy's outputs.
    fn condition(
        &mut self,
        stage: Stage,
        edge: &Edge,
        features: &mut Features,
    ) -> Inspected<Vec<Row>> {
        let end = match is_of_dfa_states(stage) {
            true => self.inspector.describe(stage, edge.to)?,
            false => Default::default(),
        };
        if edge.is_broken && end.sink && end.accepting && self.inspector.folds(stage) {
            return Ok(vec![muted("assumption broken")]);
        }
        let mut label = self.inspector.label(edge)?;
        features.is_lenient |= label.is_lenient;
        if let ([shown], [atoms], true) = (
            &end.cases[..],
            &mut label.cases[..],
            features.is_terse && !edge.is_broken,
        ) {
            atoms.retain(|atom| !is_among(atom, shown));
        }
        if stage == Stage::Dfa && !features.is_terse && !edge.is_broken {
            self.spell_out(&mut label, &end.cases)?;
        }
        let mut rows = words::label(&self.board, &label);
        // A lenient label of a broken edge only tells it from the other broken edges, so it has to
        // say that it is one.
        if edge.is_broken && label.is_lenient {
            rows.insert(0, muted("assumption broken"));
            if !end.accepting {
                rows.insert(0, muted("invariant or"));
            }
        }
        Ok(match features.is_terse && label.cases.len() == 1 {
            true => rows.into_iter().flatten().map(|item| vec![item]).collect(),
            false => rows,
        })
    }

    pub(super) fn edges(
        &mut self,
        request: &DrawRequest,
        neighbourhood: &Neighbourhood,
        is_dense: bool,
        scene: &mut Scene,
    ) -> Inspected<Features> {
        let stage = request.stage;
        let mut features = Features {
            is_terse: is_dense
                && request.is_cramped
                && stage == Stage::Dfa
                && self.inspector.wording()?.tense == Tense::Past,
            ..Features::default()
        };
        for link @ Link { from, edge, tier } in &neighbourhood.links {
            let mut rows = self.condition(stage, edge, &mut features)?;
            let is_trap = stage == Stage::Beliefs
                && request.shows_ranks
                && !self.is_realizable
                && self.inspector.is_lost(*from)?
                && self.inspector.is_lost(edge.to)?;
            let is_bold = is_trap || (edge.is_strategy && request.shows_ranks);
            let class = classes(&[
                (is_bold, "bold"),
                (is_trap, "trap"),
                (edge.is_broken, "broken"),
                (!neighbourhood.is_complete || request.is_whole, "brief"),
            ]);
            let outputs = edge
                .outputs
                .iter()
                .flat_map(|outputs| words::setting(&self.board, outputs));
            let (mut source, mut outputs) = (from.to_string(), words::rows(outputs.collect()));
            let alike = neighbourhood
                .links
                .iter()
                .filter(|other| other.from == *from && other.edge.outputs == edge.outputs);
            match self.first {
                // The state itself says what the strategy sets.
                Player::System if stage == Stage::Strategy => {}
                // A long move is written once, and not on each of its edges.
                Player::System if outputs.len() > 1 && alike.count() > 1 => {
                    source = junction(scene, link, outputs, &class)
                }
                Player::System => rows = [outputs, rows].concat(),
                Player::Environment => {
                    outputs
                        .iter_mut()
                        .take(1)
                        .for_each(|first| first.insert(0, Item::text("set", "muted")));
                    rows.extend(outputs);
                }
            }
            if rows.is_empty() && !features.is_terse {
                rows.push(muted("any"));
            }
            features.has_broken_edges |= edge.is_broken;
            features.has_bold_edges |= is_bold;
            scene.edges.push(SceneEdge {
                from: source,
                to: edge.to.to_string(),
                rows,
                class,
                tier: *tier,
            });
        }
        Ok(features)
    }

    /// The edges that the last step may have taken.
    pub(super) fn taken(
        &mut self,
        neighbourhood: &Neighbourhood,
        scene: &Scene,
        path: &[Vec<usize>],
        last: Option<&Vec<bool>>,
        sees_hidden: bool,
    ) -> Vec<String> {
        let ([.., before, after], Some(letter)) = (path, last) else {
            return Vec::new();
        };
        let mut taken = Vec::new();
        let into_states = scene
            .edges
            .iter()
            .filter(|edge| edge.to.parse::<usize>().is_ok());
        for (Link { from, edge, .. }, drawn) in neighbourhood.links.iter().zip(into_states) {
            if before.contains(from)
                && after.contains(&edge.to)
                && self.inspector.takes(edge, letter, sees_hidden)
            {
                taken.extend([
                    format!("{}>{}", drawn.from, drawn.to),
                    format!("{from}>{}", drawn.from),
                ]);
            }
        }
        taken
    }
}
