//! Drawings of automata: which states to draw, what to write in them, and what to say about them.

mod diagram;
mod edges;
mod listing;
mod neighbourhood;
mod nodes;
mod obligations;
mod sentences;

pub(super) use nodes::set_name;

use halflight_engine::workbench::{Inspector, Rank};
use halflight_engine::{InspectError, Player, Spec, Stage};

use super::Inspected;
use super::board::Board;
use crate::protocol::{DrawRequest, Picture, Placed};
use crate::scene::{Scene, SceneNode, json};
use neighbourhood::NeighbourhoodBuilder;

/// A drawing with more edges than this gets the larger part of the pane.
const MAX_SPARSE_EDGES: usize = 14;

pub struct SceneBuilder {
    pub inspector: Inspector,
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

impl SceneBuilder {
    pub fn new(
        inspector: Inspector,
        board: Board,
        spec: &Spec,
        is_realizable: bool,
    ) -> SceneBuilder {
        SceneBuilder {
            inspector,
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

    pub fn picture(&mut self, request: &DrawRequest) -> Inspected<Picture> {
        let (stage, letters) = (request.stage, self.letters(&request.steps));
        self.inspector.is_whole = request.is_whole;
        // Beside other drawings, a DFA that takes long would only hold them up.
        if stage == Stage::Dfa && request.is_cramped && !self.inspector.has_quick_dfa() {
            return Err(InspectError::Unavailable("the DFA is large"));
        }
        let path = self
            .inspector
            .follow(stage, &letters, request.sees_hidden)?;
        let current = match path.len() == letters.len() + 1 {
            true => path[letters.len()].clone(),
            false => Vec::new(),
        };
        let neighbourhood = NeighbourhoodBuilder::build(self, request, &path, &letters)?;
        let (mut scene, mut states) = (Scene::default(), Vec::new());
        let mut ranks = Vec::new();
        for &(id, _) in &neighbourhood.states {
            ranks.push(
                match request.shows_ranks && (is_of_sets(stage) || stage == Stage::Strategy) {
                    _ if request.shows_region => self.inspector.rank_in_region(stage, id)?,
                    true => self.inspector.rank(stage, id)?,
                    false => None,
                },
            );
        }
        Rank::make_comparable(&mut ranks.iter_mut().collect::<Vec<_>>());
        for (&(id, tier), rank) in neighbourhood.states.iter().zip(ranks) {
            let description = self.inspector.describe(stage, id)?;
            let node = self.node(
                request,
                id,
                &description,
                rank,
                !neighbourhood.closed.contains(&id),
            )?;
            scene.nodes.push(SceneNode { tier, ..node });
            states.push(Placed {
                id,
                rank: rank.and_then(Rank::exactly),
                is_current: current.contains(&id),
                members: description.members,
            });
        }
        let is_dense = neighbourhood.is_complete && neighbourhood.links.len() > MAX_SPARSE_EDGES;
        let features = self.edges(request, &neighbourhood, is_dense, &mut scene)?;
        scene
            .nodes
            .extend(self.fold(request, &neighbourhood, &current)?);
        let selected = request.selected.map(|id| self.explain_state(request, id));
        let truth = match request.shows_truth && is_of_dfa_states(stage) && !letters.is_empty() {
            true => self.inspector.follow(stage, &letters, true)?.concat().pop(),
            false => None,
        };
        let told = truth.map_or(String::new(), |state| {
            format!("The true state is q{state}. ")
        });
        Ok(Picture {
            truth,
            taken: self.taken(
                &neighbourhood,
                &scene,
                &path,
                letters.last(),
                request.sees_hidden,
            ),
            size: self.size(request, &neighbourhood)?,
            legend: told + &self.legend(request, &neighbourhood, &features)?,
            selection: selected.and_then(Result::ok),
            region: request
                .shows_region
                .then(|| self.region(stage))
                .transpose()?,
            can_unfold: self.inspector.folds(stage),
            is_partial: !neighbourhood.is_complete,
            is_dense: is_dense || scene.nodes.iter().any(|node| node.class.contains("move")),
            scene: json(&scene),
            stage,
            states,
        })
    }
}
