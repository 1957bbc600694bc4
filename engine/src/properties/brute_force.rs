//! The game by its definition, on whole traces. Apart from [`wins_within`], the functions here are for
//! games with one observable, one hidden input and one output.

use crate::strategy::{Strategy, Transition};
use crate::{Player, Role, Spec};

pub(super) const BOTH: [bool; 2] = [false, true];

pub(super) fn traces(length: usize) -> impl Iterator<Item = Vec<Vec<bool>>> {
    let letter = |bits: usize| (0..3).map(|at| bits >> at & 1 == 1).collect();
    (0..1 << (3 * length))
        .map(move |bits: usize| (0..length).map(|step| letter(bits >> (3 * step))).collect())
}

/// Whether the formula holds for every hidden history of a play of (observable, output) pairs.
pub(super) fn surely_holds(spec: &Spec, play: &[(bool, bool)]) -> bool {
    (0..1 << play.len()).all(|hidden: u32| {
        let trace: Vec<_> = play
            .iter()
            .enumerate()
            .map(|(at, &(input, output))| vec![input, hidden >> at & 1 == 1, output])
            .collect();
        spec.formula.holds_on(&trace)
    })
}

/// Whether the system can win within `steps`, in a game with any number of propositions.
pub(super) fn wins_within(spec: &Spec, steps: usize) -> bool {
    let nothing = vec![false; spec.propositions.len()];
    wins_from(spec, &mut vec![nothing], steps)
}

/// Gives the propositions of a role, in one step of `trace`, the bits of `number` as their values.
fn set(spec: &Spec, step: &mut [bool], role: Role, number: usize) {
    for (place, id) in spec.with_role(role).enumerate() {
        step[id] = number >> place & 1 == 1;
    }
}

/// The last step of `trace` is about to be played.
fn wins_from(spec: &Spec, trace: &mut Vec<Vec<bool>>, steps: usize) -> bool {
    let [outputs, observable, hidden] =
        [Role::Output, Role::Observable, Role::Hidden].map(|role| spec.with_role(role).count());
    let mut wins = |chosen, observed| {
        let now = trace.len() - 1;
        set(spec, &mut trace[now], Role::Output, chosen);
        set(spec, &mut trace[now], Role::Observable, observed);
        let may_stop = (0..1 << (hidden * trace.len())).all(|history: usize| {
            for (at, step) in trace.iter_mut().enumerate() {
                set(spec, step, Role::Hidden, history >> (hidden * at));
            }
            spec.formula.holds_on(trace)
        });
        trace.push(trace[now].clone());
        let wins = may_stop || steps > 1 && wins_from(spec, trace, steps - 1);
        trace.pop();
        wins
    };
    let (mut moves, mut observations) = (0..1 << outputs, 0..1 << observable);
    match spec.first {
        Player::System => moves.any(|chosen| observations.clone().all(|seen| wins(chosen, seen))),
        Player::Environment => {
            observations.all(|seen| moves.clone().any(|chosen| wins(chosen, seen)))
        }
    }
}

pub(super) fn wins_after(spec: &Spec, play: &[(bool, bool)], steps: usize) -> bool {
    let wins = |input, output| {
        let play = [play, &[(input, output)]].concat();
        surely_holds(spec, &play) || (steps > 1 && wins_after(spec, &play, steps - 1))
    };
    match spec.first {
        Player::System => BOTH
            .iter()
            .any(|&output| BOTH.iter().all(|&input| wins(input, output))),
        Player::Environment => BOTH
            .iter()
            .all(|&input| BOTH.iter().any(|&output| wins(input, output))),
    }
}

pub(super) fn edge(strategy: &Strategy, state: usize, input: bool) -> &Transition {
    strategy.states[state]
        .iter()
        .find(|edge| !edge.when.contains(&(0, !input)))
        .unwrap()
}

pub(super) fn always_satisfies(
    spec: &Spec,
    strategy: &Strategy,
    state: Option<usize>,
    play: &[(bool, bool)],
) -> bool {
    let Some(state) = state else {
        return surely_holds(spec, play);
    };
    BOTH.iter().all(|&input| {
        let edge = edge(strategy, state, input);
        always_satisfies(
            spec,
            strategy,
            edge.to,
            &[play, &[(input, edge.set[0])]].concat(),
        )
    })
}
