//! From a solved game to an explicit machine, visiting only the positions that the strategy reaches.
//!
//! Successors are finished first and a state is a canonical diagram from observations to answers,
//! so positions that behave alike become one state.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{Edge, Strategy};
use crate::automata::Alphabet;
use crate::bdd::{Bdd, LEAF_LEVEL, Manager, Memo, Path};
use crate::budget::Budgeted;
use crate::phase::{Log, Phase, Size};
use crate::spec::{Player, Role, Spec};

/// A won game. Its diagrams test propositions in the order of play and end in positions.
pub(crate) trait Policy {
    fn diagrams(&self) -> (&Manager, &Alphabet);
    fn moves(&mut self, position: usize) -> Budgeted<Bdd>;
    /// The position to play on from after reaching this one, or `None` to stop.
    fn continuation(&self, position: usize) -> Option<usize>;
    /// A bound on the steps still needed after the system picks this part of a diagram. The least
    /// one must fall with every step.
    fn steps_left(&mut self, choice: Bdd) -> Budgeted<usize>;
}

/// Outputs, and the position to go on from.
type Reply = (Path, Option<usize>);

type Table<T> = IndexSet<T, FxBuildHasher>;

pub(crate) fn extract(
    spec: &Spec,
    policy: &mut impl Policy,
    initial: usize,
    log: &mut Log,
) -> Budgeted<Strategy> {
    let mut bdd = Manager::new(log.budget);
    let size = |strategy: &Strategy| Size::of_states(strategy.state_count());
    log.run(Phase::Strategy, size, || {
        let (mut answers, mut states) = (Table::default(), Table::default());
        let mut state_of = FxHashMap::default();
        let mut pending = vec![initial];
        while let Some(&position) = pending.last() {
            if state_of.contains_key(&position) {
                pending.pop();
                continue;
            }
            let (observations, replies) = decide(policy, position)?;
            let unfinished = replies
                .values()
                .filter_map(|reply| reply.1)
                .filter(|next| !state_of.contains_key(next));
            let waiting = pending.len();
            pending.extend(unfinished);
            if pending.len() == waiting {
                let (source, alphabet) = policy.diagrams();
                let cut = if spec.first == Player::System {
                    LEAF_LEVEL
                } else {
                    alphabet.second_mover()
                };
                let state = bdd.import(
                    source,
                    observations,
                    cut,
                    &mut Memo::default(),
                    |observation| {
                        let (outputs, next) = &replies[&observation];
                        let on: Vec<_> = outputs
                            .iter()
                            .filter(|literal| literal.1)
                            .map(|literal| alphabet.proposition(literal.0))
                            .collect();
                        Ok(Bdd::leaf(
                            answers
                                .insert_full((on, next.map(|next| state_of[&next])))
                                .0,
                        ))
                    },
                )?;
                state_of.insert(position, states.insert_full(state).0);
            }
        }
        write_out(spec, policy.diagrams().1, &bdd, &states, &answers)
    })
}

/// The diagram that tells observations apart, and for each its outputs and next position.
fn decide(policy: &mut impl Policy, position: usize) -> Budgeted<(Bdd, Memo<Reply>)> {
    let moves = policy.moves(position)?;
    let (first, second_mover) = (
        policy.diagrams().1.first,
        policy.diagrams().1.second_mover(),
    );
    let mut replies = Memo::default();
    if first == Player::System {
        let (outputs, observations) = best_outputs(policy, moves, second_mover)?;
        for leaf in policy.diagrams().0.below(observations, LEAF_LEVEL)? {
            replies.insert(leaf, (outputs.clone(), policy.continuation(leaf.index())));
        }
        return Ok((observations, replies));
    }
    for observation in policy.diagrams().0.below(moves, second_mover)? {
        let (outputs, leaf) = best_outputs(policy, observation, LEAF_LEVEL)?;
        replies.insert(observation, (outputs, policy.continuation(leaf.index())));
    }
    Ok((moves, replies))
}

fn best_outputs(policy: &mut impl Policy, diagram: Bdd, cut: u32) -> Budgeted<(Path, Bdd)> {
    let mut best = (usize::MAX, diagram);
    for choice in policy.diagrams().0.below(diagram, cut)? {
        let steps = policy.steps_left(choice)?;
        if steps < best.0 {
            best = (steps, choice);
        }
    }
    Ok((
        policy
            .diagrams()
            .0
            .path_above(diagram, best.1, cut, |_| None)
            .unwrap_or_default(),
        best.1,
    ))
}

fn write_out(
    spec: &Spec,
    alphabet: &Alphabet,
    bdd: &Manager,
    states: &Table<Bdd>,
    answers: &Table<(Vec<usize>, Option<usize>)>,
) -> Budgeted<Strategy> {
    let [observable, outputs] =
        [Role::Observable, Role::Output].map(|role| spec.with_role(role).collect::<Vec<_>>());
    let mut claim = bdd.budget().claim();
    let mut machine = Vec::new();
    // The initial state was finished last; numbering backwards makes it 0.
    for &state in states.iter().rev() {
        let mut edges = Vec::new();
        bdd.for_each_path(state, |path, answer| {
            claim.grow(2 * size_of::<Edge>() + 16 * path.len() + outputs.len())?;
            let (on, next) = &answers[answer];
            let position =
                |level| observable.partition_point(|&other| other < alphabet.proposition(level));
            let mut when: Vec<_> = path
                .iter()
                .map(|&(level, value)| (position(level), value))
                .collect();
            when.sort_unstable();
            edges.push(Edge {
                when,
                set: outputs.iter().map(|output| on.contains(output)).collect(),
                to: next.map(|next| states.len() - 1 - next),
            });
            Ok(())
        })?;
        machine.push(edges);
    }
    let names = |ids: &[usize]| {
        ids.iter()
            .map(|&id| spec.propositions[id].name.clone())
            .collect()
    };
    Ok(Strategy {
        first: spec.first,
        observable: names(&observable),
        outputs: names(&outputs),
        typed: Strategy::typed_variables(spec),
        initial: 0,
        states: machine,
    })
}
