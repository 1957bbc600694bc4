//! Drawings of automata: which states to draw, what to write in them, and what to say about them.

mod diagram;
mod edges;
mod listing;
mod nodes;
mod sentences;
mod window;

pub(super) use nodes::set_name;

use halflight_engine::workbench::Atlas;
use halflight_engine::{Player, Spec, Stage};

use super::Seen;
use super::board::Board;
use crate::protocol::{Commission, Picture, Placed};
use crate::scene::{Node, Scene, json};
use window::Surveyor;

/// A drawing with more edges than this gets the larger part of the pane.
const MAX_SPARSE_EDGES: usize = 14;

pub struct Artist {
    pub atlas: Atlas,
    pub board: Board,
    propositions: Vec<String>,
    first: Player,
    is_realizable: bool,
}

fn is_of_sets(stage: Stage) -> bool {
    matches!(stage, Stage::Beliefs | Stage::Subsets)
}

fn is_of_dfa_states(stage: Stage) -> bool {
    matches!(stage, Stage::Dfa | Stage::ProjectedDfa)
}

impl Artist {
    pub fn new(atlas: Atlas, board: Board, spec: &Spec, is_realizable: bool) -> Artist {
        Artist {
            atlas,
            board,
            propositions: spec
                .propositions()
                .iter()
                .map(|each| each.name.clone())
                .collect(),
            first: spec.first(),
            is_realizable,
        }
    }

    pub fn letters(&self, steps: &[Vec<String>]) -> Vec<Vec<bool>> {
        steps
            .iter()
            .map(|items| self.board.vocabulary.letter(items))
            .collect()
    }

    pub fn picture(&mut self, commission: &Commission) -> Seen<Picture> {
        let (stage, letters) = (commission.stage, self.letters(&commission.steps));
        self.atlas.is_whole = commission.is_whole;
        let path = self.atlas.follow(stage, &letters, commission.sees_hidden)?;
        let current = match path.len() == letters.len() + 1 {
            true => path[letters.len()].clone(),
            false => Vec::new(),
        };
        let window = Surveyor::survey(self, commission, &path, &letters)?;
        let (mut scene, mut states) = (Scene::default(), Vec::new());
        for &(id, tier) in &window.states {
            let portrait = self.atlas.portrait(stage, id)?;
            let is_ranked = commission.shows_region
                || (commission.shows_ranks && (is_of_sets(stage) || stage == Stage::Strategy));
            let standing = if is_ranked {
                self.atlas.standing(stage, id)?
            } else {
                None
            };
            let node = self.node(
                commission,
                id,
                &portrait,
                standing,
                !window.closed.contains(&id),
            )?;
            scene.nodes.push(Node { tier, ..node });
            states.push(Placed {
                id,
                rank: standing.and_then(listing::rank),
                is_current: current.contains(&id),
                members: portrait.members,
            });
        }
        let is_dense = window.is_complete && window.links.len() > MAX_SPARSE_EDGES;
        let features = self.edges(commission, &window, is_dense, &mut scene)?;
        scene
            .nodes
            .extend(self.fold(commission, &window, &current)?);
        let selected = commission.selected.map(|id| self.describe(commission, id));
        let truth = match commission.shows_truth && is_of_dfa_states(stage) && !letters.is_empty() {
            true => self.atlas.follow(stage, &letters, true)?.concat().pop(),
            false => None,
        };
        let told = truth.map_or(String::new(), |state| {
            format!("The true state is q{state}. ")
        });
        Ok(Picture {
            truth,
            taken: self.taken(
                &window,
                &scene,
                &path,
                letters.last(),
                commission.sees_hidden,
            ),
            size: self.size(commission, &window, &current)?,
            legend: told + &self.legend(commission, &window, &features)?,
            selection: selected.and_then(Result::ok),
            region: commission
                .shows_region
                .then(|| self.region(stage))
                .transpose()?,
            can_unfold: self.atlas.folds(stage),
            is_partial: !window.is_complete,
            is_dense: is_dense || scene.nodes.iter().any(|node| node.class.contains("move")),
            scene: json(&scene),
            stage,
            states,
        })
    }
}
