//! What is written on an edge, and how it is drawn.

use halflight_engine::workbench::{Arrow, Atom, Case, Label, Standing, Tense};
use halflight_engine::{Player, Stage};

use super::window::{Link, Window};
use super::{Artist, is_of_dfa_states};
use crate::protocol::Commission;
use crate::scene::{Edge, Item, Node, Row, Scene, classes};
use crate::viewer::board::Piece;
use crate::viewer::{Seen, words};

/// What a drawing's legend has to mention.
#[derive(Default)]
pub(super) struct Features {
    pub(super) is_lenient: bool,
    /// Whether labels leave out what the state at their end shows.
    pub(super) is_terse: bool,
    pub(super) has_broken_edges: bool,
    pub(super) has_bold_edges: bool,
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
    scene.nodes.push(Node {
        id: id.clone(),
        rows,
        tier,
        class: "aside inert move output".into(),
        ..Node::default()
    });
    scene.edges.push(Edge {
        from: link.from.to_string(),
        to: id.clone(),
        tier,
        class: class.replace("broken", ""),
        rows: Vec::new(),
    });
    id
}

impl Artist {
    /// Where a lenient label gives some of an array's members, it may as well give all that the state
    /// at its end shows: they hold on every fair letter that leads there.
    fn spell_out(&mut self, label: &mut Label, shown: &[Case]) -> Seen<()> {
        let is_past = self.atlas.wording()?.tense == Tense::Past;
        let ([shown], [atoms], true) = (shown, &mut label.cases[..], label.is_lenient && is_past)
        else {
            return Ok(());
        };
        let told: Vec<_> = shown.iter().map(|fact| fact.0).collect();
        let is_told = |atom: &Atom| matches!(atom, Atom::Among(at, _) if told.contains(at));
        let Some(piece @ Piece::Array(_)) = self.board.lone_piece(&told) else {
            return Ok(());
        };
        let is_implied = |atom: &Atom| {
            let mut facts = shown.iter();
            !is_told(atom) || facts.any(|(at, values)| *atom == Atom::Among(*at, values.clone()))
        };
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
        arrow: &Arrow,
        features: &mut Features,
    ) -> Seen<Vec<Row>> {
        let end = match is_of_dfa_states(stage) {
            true => self.atlas.portrait(stage, arrow.to)?,
            false => Default::default(),
        };
        if arrow.is_broken && end.sink && end.accepting && self.atlas.folds(stage) {
            return Ok(vec![muted("assumption broken")]);
        }
        let mut label = self.atlas.label(arrow)?;
        features.is_lenient |= label.is_lenient;
        if let ([shown], [atoms], true) = (
            &end.cases[..],
            &mut label.cases[..],
            features.is_terse && !arrow.is_broken,
        ) {
            atoms.retain(|atom| {
                !shown
                    .iter()
                    .any(|(at, values)| *atom == Atom::Among(*at, values.clone()))
            });
        }
        if stage == Stage::Dfa && !features.is_terse && !arrow.is_broken {
            self.spell_out(&mut label, &end.cases)?;
        }
        let mut rows = words::label(&self.board, &label);
        // Such a label only tells this edge from the others that break something.
        if arrow.is_broken && label.is_lenient {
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
        commission: &Commission,
        window: &Window,
        is_dense: bool,
        scene: &mut Scene,
    ) -> Seen<Features> {
        let stage = commission.stage;
        let mut features = Features {
            is_terse: is_dense
                && commission.is_cramped
                && stage == Stage::Dfa
                && self.atlas.wording()?.tense == Tense::Past,
            ..Features::default()
        };
        for link @ Link { from, arrow, tier } in &window.links {
            let mut rows = self.condition(stage, arrow, &mut features)?;
            let mut loses = |id| {
                self.atlas
                    .standing(stage, id)
                    .map(|standing| standing == Some(Standing::Loses))
            };
            let is_trap = stage == Stage::Beliefs
                && commission.shows_ranks
                && !self.is_realizable
                && loses(*from)?
                && loses(arrow.to)?;
            let is_bold = is_trap || (arrow.is_strategy && commission.shows_ranks);
            let class = classes(&[
                (is_bold, "bold"),
                (is_trap, "trap"),
                (arrow.is_broken, "broken"),
                (!window.is_complete || commission.is_whole, "brief"),
            ]);
            let outputs = arrow
                .outputs
                .iter()
                .flat_map(|outputs| words::setting(&self.board, outputs));
            let (mut source, mut outputs) = (from.to_string(), words::rows(outputs.collect()));
            let alike = window
                .links
                .iter()
                .filter(|other| other.from == *from && other.arrow.outputs == arrow.outputs);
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
            features.has_broken_edges |= arrow.is_broken;
            features.has_bold_edges |= is_bold;
            scene.edges.push(Edge {
                from: source,
                to: arrow.to.to_string(),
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
        window: &Window,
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
        for (Link { from, arrow, .. }, edge) in window.links.iter().zip(into_states) {
            if before.contains(from)
                && after.contains(&arrow.to)
                && self.atlas.takes(arrow, letter, sees_hidden)
            {
                taken.extend([
                    format!("{}>{}", edge.from, edge.to),
                    format!("{from}>{}", edge.from),
                ]);
            }
        }
        taken
    }
}
