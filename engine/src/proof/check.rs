//! The checker of proofs. It believes nothing that a proof says, and works each step out again.

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::cases::{Cases, OBSERVABLE};
use super::{CaseId, Claim, ClaimId, Count, Proof};
use crate::bdd::{Bdd, Kinds, Level, Merge};
use crate::budget::{Budget, Budgeted, Stop};
use crate::phase::Phase;
use crate::spec::Spec;
use crate::variable::{Player, Role};

/// Weights in diagrams are exact up to here, so a count's weights may not add up to more.
pub(super) const MAX_WEIGHT: u64 = 1 << 20;
/// A count adds over all observations, which needs two to this power to fit in a weight.
const MAX_OBSERVABLES: usize = 900;

/// Whether a proof shows that a specification is unrealizable.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum ProofCheck {
    /// The system cannot win.
    Holds,
    /// The step of the proof that fails, in a sentence. The specification may still be unrealizable.
    Fails(String),
}

/// Verifies a proof against a specification.
pub fn check_proof(spec: &Spec, proof: &Proof, budget: &Budget) -> Result<ProofCheck, Stop> {
    budget.enter(Phase::ProofCheck);
    let Some(mut cases) = load(spec, proof, budget)? else {
        let reason = "the proof has other propositions or subformulas than this specification";
        return Ok(ProofCheck::Fails(reason.into()));
    };
    if !applies_at_the_start(&mut cases, &proof.claims[0])? {
        return Ok(ProofCheck::Fails(
            "claim 0 does not apply at the start of the game".into(),
        ));
    }
    for (number, claim) in proof.claims.iter().enumerate() {
        budget.report_count(number);
        if cases.bdd().is_cluttered() {
            cases.sweep(Vec::new());
        }
        let fault = match claim {
            Claim::Belief { cases: belief, links } => escape(&mut cases, &proof.claims, belief, links)?,
            Claim::Count(count) => match capacity(&mut cases, &proof.claims, count, &[])? {
                Some(most) if most <= count.capacity => None,
                Some(most) => Some(format!("the system may be able to win cases that weigh {most}, not just {}", count.capacity)),
                None => Some("a count needs the system to move first, and weights that add up to at most 2^20".into()),
            },
        };
        if let Some(fault) = fault {
            return Ok(ProofCheck::Fails(format!("claim {number} fails: {fault}")));
        }
    }
    Ok(ProofCheck::Holds)
}

/// The proof's cases as diagrams, unless they speak of something that the specification lacks.
fn load<'a>(spec: &'a Spec, proof: &Proof, budget: &Budget) -> Budgeted<Option<Cases<'a>>> {
    let names = spec.propositions.iter().map(|it| it.name.as_str());
    let mut unused: FxHashMap<&str, usize> = names.zip(0..).collect();
    let order: Option<Vec<_>> = proof
        .order
        .iter()
        .map(|name| unused.remove(&**name))
        .collect();
    let Some(order) = order.filter(|order| order.len() == spec.propositions.len()) else {
        return Ok(None);
    };
    let propositions = order.len();
    let mut cases = Cases::new(spec, order, budget);
    let mut diagrams = vec![Bdd::FALSE, Bdd::TRUE];
    for &[variable, low, high] in &proof.nodes {
        let level = match variable.checked_sub(propositions) {
            None => 2 * variable + 1,
            Some(at) if at < cases.progression.subformulas.len() => 2 * propositions + at,
            Some(_) => return Ok(None),
        };
        diagrams.push(
            cases
                .bdd()
                .select(level as Level, diagrams[low], diagrams[high])?,
        );
    }
    let all = proof.cases.iter();
    cases.all = all
        .map(|case| (diagrams[case.futures], case.after.clone()))
        .collect();
    Ok(Some(cases))
}

/// Whether a claim is about one belief, all of whose futures make the whole formula false.
fn applies_at_the_start(cases: &mut Cases, claim: &Claim) -> Budgeted<bool> {
    let Claim::Belief { cases: belief, .. } = claim else {
        return Ok(false);
    };
    let start = cases.falsifying(cases.spec.formula.root)?;
    for case in belief {
        let futures = cases.all[case.index()].0;
        if !cases.bdd().implies(futures, start)? {
            return Ok(false);
        }
    }
    Ok(true)
}

/// What the system can do in a belief so that it may stop, or so that none of the `links` applies.
fn escape(
    cases: &mut Cases,
    claims: &[Claim],
    belief: &[CaseId],
    links: &[ClaimId],
) -> Budgeted<Option<String>> {
    let lost = lost_letters(
        cases,
        belief,
        links.iter().map(|link| &claims[link.index()]),
    )?;
    if cases.environment_forces(lost)? {
        return Ok(None);
    } else if cases.spec.first == Player::Environment {
        return Ok(Some("after each observation, the system has a move that lets it stop or leads to no linked claim".into()));
    }
    let answered = cases.bdd().for_some(OBSERVABLE, lost)?;
    let mut letter = vec![false; cases.spec.propositions.len()];
    for (level, value) in cases
        .bdd()
        .path_to(answered, Bdd::FALSE)
        .unwrap_or_default()
    {
        letter[cases.progression.order[level as usize / 2]] = value;
    }
    let mut outputs = cases.spec.variables();
    outputs.retain(|it| cases.spec.propositions[it.bits[0]].role == Role::Output);
    let outputs: Vec<_> = outputs.iter().map(|it| it.describe(&letter)).collect();
    Ok(Some(format!(
        "after the move `{}`, each observation lets the system stop or leads to no linked claim",
        outputs.join(" ")
    )))
}

/// The letters after which the system may not stop in a belief, and after which one of some claims applies.
pub(super) fn lost_letters<'c>(
    cases: &mut Cases,
    belief: &[CaseId],
    links: impl Iterator<Item = &'c Claim>,
) -> Budgeted<Bdd> {
    let mut linked = Bdd::FALSE;
    for claim in links {
        let letters = letters_into(cases, belief, claim, linked)?;
        linked = cases.bdd().or(linked, letters)?;
    }
    let forbids_stop = cases.forbidding_stop(belief)?;
    cases.bdd().and(linked, forbids_stop)
}

/// The letters after which a claim applies to what has become of a belief. To save work, the result may
/// leave out letters that are `settled` already, such as those that break a rule.
pub(super) fn letters_into(
    cases: &mut Cases,
    belief: &[CaseId],
    claim: &Claim,
    settled: Bdd,
) -> Budgeted<Bdd> {
    let count = match claim {
        Claim::Count(count) => count,
        Claim::Belief { cases: wanted, .. } => {
            return wanted.iter().try_fold(Bdd::TRUE, |letters, &case| {
                let arriving = cases.arriving(belief, case)?;
                cases.bdd().and(letters, arriving)
            });
        }
    };
    let mut total = Bdd::ZERO;
    for group in &count.groups {
        let load = load_of(cases, belief, group)?;
        let load = cases.bdd().ite(settled, Bdd::ZERO, load)?;
        total = cases.bdd().merge(Merge::Sum, total, load)?;
    }
    cases.bdd().merge(
        Merge::AtMost,
        Bdd::weighing(f64::from(count.capacity) + 1.0),
        total,
    )
}

/// For each letter, the weight of the heaviest case of a group that a belief leads to.
pub(super) fn load_of(
    cases: &mut Cases,
    belief: &[CaseId],
    group: &[(CaseId, u32)],
) -> Budgeted<Bdd> {
    group
        .iter()
        .try_fold(Bdd::ZERO, |heaviest, &(case, weight)| {
            let (arriving, bdd) = (cases.arriving(belief, case)?, cases.bdd());
            let load = bdd.ite(arriving, Bdd::weighing(weight.into()), Bdd::ZERO)?;
            bdd.merge(Merge::Greatest, heaviest, load)
        })
}

/// For each case, the moves that lose there by themselves: the environment has an observation that
/// forbids a stop and leads to the single case of one of the `links`.
pub(super) fn fatal_moves(
    cases: &mut Cases,
    claims: &[Claim],
    count: &Count,
) -> Budgeted<FxHashMap<CaseId, Bdd>> {
    let mut counted: Vec<CaseId> = count.groups.iter().flatten().map(|it| it.0).collect();
    counted.sort_unstable();
    let mut fatal = FxHashMap::default();
    for link in &count.links {
        if let Claim::Belief { cases: lost, .. } = &claims[link.index()]
            && let [lost] = lost[..]
        {
            for case in cases.sources(&counted, lost) {
                let (leading, forbids_stop) =
                    (cases.leading(case, lost)?, cases.step(case)?.forbids_stop);
                let (bdd, known) = (cases.bdd(), fatal.entry(case).or_insert(Bdd::FALSE));
                let letters = bdd.and(leading, forbids_stop)?;
                let moves = bdd.for_some(OBSERVABLE, letters)?;
                *known = bdd.or(*known, moves)?;
            }
        }
    }
    Ok(fatal)
}

/// The pigeonhole argument: a bound on the weight of a count's cases that the system can still win.
/// A sweep keeps the diagrams that are `held`.
///
/// Fix a move. If the move is fatal in one of the belief's cases, the belief is lost. So a belief that
/// is won weighs at most as much as the *survivors*, the cases in which the move is not fatal.
///
/// A survivor either passes its whole weight on to the next count, shared among the observations, or it
/// is *released*, as a battleship is when it is hit. If `d` observations can come and the next count has
/// the capacity `c`, then a belief that weighs more than `released + d * c` brings more than `c` to some
/// observation. The next count applies there, and the system may not stop there provided that the cases
/// which allow a stop bring at most `c` between them.
pub(super) fn capacity(
    cases: &mut Cases,
    claims: &[Claim],
    count: &Count,
    held: &[Bdd],
) -> Budgeted<Option<u32>> {
    let heaviest = |group: &Vec<(CaseId, u32)>| group.iter().map(|it| u64::from(it.1)).max();
    if cases.spec.first != Player::System
        || cases.bdd().variables(OBSERVABLE) > MAX_OBSERVABLES
        || count
            .groups
            .iter()
            .filter_map(heaviest)
            .sum::<u64>()
            .max(count.capacity.into())
            > MAX_WEIGHT
    {
        return Ok(None);
    }
    let (next_groups, next_capacity) = match count.next.map(|next| &claims[next.index()]) {
        Some(Claim::Count(next)) => (&next.groups[..], Bdd::weighing(next.capacity.into())),
        _ => (&[][..], Bdd::ZERO),
    };
    let fatal = fatal_moves(cases, claims, count)?;
    // Any limit on the environment is sound. This one keeps a value from being counted once for each spare code.
    let observations = cases.in_range(Role::Observable)?;
    let mut sums = [Bdd::ZERO; 4];
    for (at, group) in count.groups.iter().enumerate() {
        if cases.bdd().is_cluttered() {
            let roots = sums
                .iter()
                .chain(fatal.values())
                .chain(held)
                .chain([&observations]);
            cases.sweep(roots.copied().collect());
        }
        let mut most = [Bdd::ZERO; 4];
        for &(case, weight) in group {
            let load = load_of(cases, &[case], next_groups.get(at).map_or(&[], |next| next))?;
            let (forbids_stop, bdd) = (cases.step(case)?.forbids_stop, cases.bdd());
            let (weight, fatal) = (
                Bdd::weighing(weight.into()),
                fatal.get(&case).copied().unwrap_or(Bdd::FALSE),
            );
            let surviving = bdd.ite(fatal, Bdd::ZERO, weight)?;
            let counted = bdd.and_not(observations, fatal)?;
            let load = bdd.ite(counted, load, Bdd::ZERO)?;
            let passed_on = bdd.total(OBSERVABLE, load)?;
            let is_kept = bdd.merge(Merge::AtMost, weight, passed_on)?;
            let released = bdd.ite(is_kept, Bdd::ZERO, surviving)?;
            let stopping = bdd.ite(forbids_stop, Bdd::ZERO, load)?;
            let stopping = bdd.reduce(Merge::Greatest, OBSERVABLE, stopping)?;
            let reached = bdd.merge(Merge::AtMost, Bdd::TINY, load)?;
            for (most, own) in most
                .iter_mut()
                .zip([surviving, released, stopping, reached])
            {
                *most = bdd.merge(Merge::Greatest, *most, own)?;
            }
        }
        let ways = [Merge::Sum, Merge::Sum, Merge::Sum, Merge::Greatest];
        for ((sum, most), way) in sums.iter_mut().zip(most).zip(ways) {
            *sum = cases.bdd().merge(way, *sum, most)?;
        }
    }
    let ([survivors, released, stopping, reached], bdd) = (sums, cases.bdd());
    let room = bdd.ite(reached, next_capacity, Bdd::ZERO)?;
    let room = bdd.total(OBSERVABLE, room)?;
    let split = bdd.merge(Merge::Sum, released, room)?;
    let few_stop = bdd.merge(Merge::AtMost, stopping, next_capacity)?;
    let split = bdd.ite(few_stop, split, Bdd::INFINITE)?;
    let winnable = bdd.merge(Merge::Least, survivors, split)?;
    Ok(Some(
        bdd.reduce(Merge::Greatest, Kinds::ALL, winnable)?.weight() as u32,
    ))
}
