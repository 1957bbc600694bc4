//! A depth-first search for the environment's strategy.
//!
//! A belief is claimed to be lost as soon as it is entered, because the environment wins by going round
//! a cycle. If the system turns out to win that belief, the claims that leaned on it are withdrawn.
//! Once a claim is proved it is cut down to the cases that its proof uses ([`shrinking`]), so that it applies more widely.

mod shrinking;

use super::counting::Counting;
use super::known::{Known, Standing};
use super::successors::{Division, Sort, Successors, completed};
use crate::bdd::{Bdd, Kinds, Merge, Path};
use crate::budget::{Budget, Budgeted};
use crate::formula::PropositionId;
use crate::proof::cases::{FUTURE, HIDDEN, OBSERVABLE, OUTPUT};
use crate::proof::check::letters_into;
use crate::proof::{CaseId, Claim, ClaimId};
use crate::spec::Spec;
use crate::tuning::prover as tuning;
use crate::variable::Player;

const BYTES_PER_CLAIM: usize = 160;

#[derive(Clone, Copy)]
pub(super) enum Outcome {
    /// This claim is proved, and applies at the start.
    Lost(ClaimId),
    NoProof,
}

/// A belief that is being searched.
struct Frame {
    claim: ClaimId,
    /// The earliest assumed claim that anything proved on the way from here leans on.
    earliest: ClaimId,
    belief: Vec<CaseId>,
    forbids_stop: Bdd,
    /// The letters that are known to be lost, and the claim that each part of them leads to.
    lost: Bdd,
    links: Vec<(ClaimId, Bdd)>,
    /// The letters that are known to be won.
    won: Bdd,
    /// The letter that is being tried.
    trying: Option<Trial>,
    /// Letters that lead to new beliefs. They wait so that the easiest belief can be entered first,
    /// because a claim about that one often covers the others.
    put_off: Vec<Trial>,
}

#[derive(Clone)]
struct Trial {
    letter: Bdd,
    next: Vec<CaseId>,
    /// Once the letter has been put off: all the letters that lead to a belief at least as hard.
    alike: Option<Bdd>,
}

pub(super) struct Search<'a> {
    pub(super) successors: Successors<'a>,
    pub(super) known: Known,
    start: Option<Vec<CaseId>>,
    counting: Option<Counting>,
    stack: Vec<Frame>,
    /// The claims that are still assumed, ascending.
    assumed: Vec<ClaimId>,
    /// The work spent on beliefs, and the part of it that went into cutting claims down, which is kept to half.
    searching: u64,
    shrinking: u64,
    outcome: Option<Outcome>,
}

impl<'a> Search<'a> {
    pub(super) fn new(
        spec: &'a Spec,
        division: Division,
        order: Vec<PropositionId>,
        budget: &Budget,
    ) -> Search<'a> {
        Search {
            successors: Successors::new(spec, division, order, budget),
            known: Known::default(),
            start: None,
            counting: None,
            stack: Vec::new(),
            assumed: Vec::new(),
            searching: 0,
            shrinking: 0,
            outcome: None,
        }
    }

    pub(super) fn outcome(&self) -> Option<Outcome> {
        self.outcome
    }

    /// Does a little work, and tells whether any is left. A call that is interrupted can be repeated.
    pub(super) fn advance(&mut self) -> Budgeted<bool> {
        if self.successors.cases.bdd().is_cluttered() {
            self.sweep();
        }
        if self.successors.has_overflowed {
            self.outcome = Some(Outcome::NoProof);
        } else if !self.stack.is_empty() {
            let started = self.successors.cases.bdd().budget().steps();
            self.work_on_a_belief()?;
            self.searching += self.successors.cases.bdd().budget().steps() - started;
        } else if let Some(counting) = &mut self.counting {
            match counting.next_doomed_case(&self.known) {
                Some(case) => self.enter(vec![case])?,
                None if counting.advance(&mut self.successors, &mut self.known)? => {}
                None => self.counting = None,
            }
        } else if let Some(start) = self.start.clone() {
            match self.known.claim_about(&start).0 {
                Some(root) => self.outcome = Some(Outcome::Lost(root)),
                None if self.known.is_won(&start) => self.outcome = Some(Outcome::NoProof),
                None => self.enter(start)?,
            }
        } else {
            let start = self.successors.start(true)?;
            self.counting = Counting::new(&self.successors, &start);
            self.start = Some(start);
        }
        Ok(self.outcome.is_none())
    }

    fn enter(&mut self, belief: Vec<CaseId>) -> Budgeted<()> {
        let cases = &mut self.successors.cases;
        let forbids_stop = cases.forbidding_stop(&belief)?;
        let won = cases.bdd().not(forbids_stop)?;
        cases
            .bdd()
            .charge(BYTES_PER_CLAIM + 3 * size_of_val(&*belief))?;
        cases.bdd().budget().report_count(self.known.claims.len());
        let claim = self.known.add(Claim::Belief {
            cases: belief.clone(),
            links: Vec::new(),
        });
        self.assumed.push(claim);
        self.stack.push(Frame {
            claim,
            earliest: claim,
            belief,
            forbids_stop,
            lost: Bdd::FALSE,
            links: Vec::new(),
            won,
            trying: None,
            put_off: Vec::new(),
        });
        Ok(())
    }

    /// Finds out about one more letter of the latest belief, or concludes that belief.
    fn work_on_a_belief(&mut self) -> Budgeted<()> {
        let top = self.stack.len() - 1;
        let Some(Trial {
            letter,
            next,
            alike,
        }) = self.stack[top].trying.clone()
        else {
            return self.conclude_or_choose();
        };
        if let Some(claim) = self.claim_about(&next)? {
            let (frame, cases) = (&mut self.stack[top], &mut self.successors.cases);
            let letters = letters_into(
                cases,
                &frame.belief,
                &self.known.claims[claim.index()],
                frame.lost,
            )?;
            let letters = cases.bdd().and(letters, frame.forbids_stop)?;
            frame.lost = cases.bdd().or(frame.lost, letters)?;
            frame.links.push((claim, letters));
        } else if self.known.is_won(&next) {
            let letters = self.leading_within(&next)?;
            let (frame, bdd) = (&mut self.stack[top], self.successors.cases.bdd());
            frame.won = bdd.or_all(&[frame.won, letter, letters])?;
        } else if let Some(doomed) = self.doomed_part(&next) {
            return self.enter(doomed);
        } else if alike.is_some() {
            return self.enter(next);
        } else {
            let (frame, cases) = (&mut self.stack[top], &mut self.successors.cases);
            let claim = Claim::Belief {
                cases: next.clone(),
                links: Vec::new(),
            };
            let letters = letters_into(cases, &frame.belief, &claim, frame.lost)?;
            let alike = Some(cases.bdd().and(letters, frame.forbids_stop)?);
            frame.put_off.push(Trial {
                letter,
                next,
                alike,
            });
        }
        self.stack[top].trying = None;
        Ok(())
    }

    /// A doomed case is nearly always lost by itself, which is far easier to prove than the loss of a whole
    /// belief. If the system can escape it by breaking a rule, then it is tried together with the rules.
    fn doomed_part(&self, belief: &[CaseId]) -> Option<Vec<CaseId>> {
        let sort = |case: CaseId| self.successors.sort(case);
        let doomed = || {
            belief
                .iter()
                .copied()
                .filter(|&case| sort(case) == Sort::Doomed)
        };
        let with_rules = |doomed| {
            belief
                .iter()
                .copied()
                .filter(|&case| case == doomed || sort(case) == Sort::Other)
                .collect()
        };
        let mut parts = doomed()
            .map(|case| vec![case])
            .chain(doomed().take(1).map(with_rules));
        parts.find(|part| !self.known.is_won(part))
    }

    fn conclude_or_choose(&mut self) -> Budgeted<()> {
        let (top, cases) = (self.stack.len() - 1, &mut self.successors.cases);
        let frame = &mut self.stack[top];
        let open = cases.bdd().not(frame.won)?;
        if cases.environment_forces(frame.lost)? {
            return self.conclude_lost();
        } else if !cases.environment_forces(open)? {
            self.conclude_won();
            return Ok(());
        }
        let mut answered = frame.lost;
        for alike in frame.put_off.iter().filter_map(|trial| trial.alike) {
            answered = cases.bdd().or(answered, alike)?;
        }
        let answered = cases.bdd().and(answered, open)?;
        if frame.put_off.len() == tuning::MAX_PUT_OFF || cases.environment_forces(answered)? {
            let easiest = (0..frame.put_off.len()).min_by_key(|&at| frame.put_off[at].next.len());
            let easiest = easiest.expect("the links alone do not answer every move");
            // The letter is of no more interest if another observation has answered its move meanwhile.
            let settled = match cases.spec.first {
                Player::System => cases.bdd().for_some(OBSERVABLE, frame.lost)?,
                Player::Environment => frame.lost,
            };
            let is_settled = cases
                .bdd()
                .implies(frame.put_off[easiest].letter, settled)?;
            frame.trying = Some(frame.put_off.remove(easiest)).filter(|_| !is_settled);
            return Ok(());
        }
        // Moves that break a rule are answered first, so that no count has to be worked out for them.
        let mut breaking = Bdd::FALSE;
        for &case in frame.belief.iter().filter(|&&case| {
            self.known.has_counts() && self.successors.sorts[case.index()] == Sort::Other
        }) {
            let futures = cases.step(case)?.futures;
            let letters = cases.bdd().for_every(HIDDEN | FUTURE, futures)?;
            breaking = cases.bdd().or(breaking, letters)?;
        }
        let keeping = cases.bdd().ite(breaking, answered, open)?;
        let answered = if cases.environment_forces(keeping)? {
            answered
        } else {
            keeping
        };
        let path = self.choose_letter(answered, open)?;
        let next = self.successors.after(&self.stack[top].belief, &path)?;
        let letter = self.successors.cases.bdd().cube(&path)?;
        self.stack[top].trying = Some(Trial {
            letter,
            next,
            alike: None,
        });
        Ok(())
    }

    /// A move that is not yet `answered`, with the observation that looks worst for the system among the `open` letters.
    fn choose_letter(&mut self, answered: Bdd, open: Bdd) -> Budgeted<Path> {
        let (belief, successors) = (
            &self.stack[self.stack.len() - 1].belief,
            &mut self.successors,
        );
        let [outputs, observables] = [OUTPUT, OBSERVABLE].map(|kinds| levels_of(successors, kinds));
        let heaviest = |successors: &mut Successors, allowed: Bdd, outputs: Option<Bdd>| {
            if observables.is_empty() {
                return Ok(Path::new());
            }
            let weights = successors.weights(belief, outputs)?;
            let bdd = successors.cases.bdd();
            let weights = bdd.ite(allowed, weights, Bdd::ZERO)?;
            Ok(completed(
                &observables,
                &bdd.extreme(Merge::Greatest, weights)?.1,
            ))
        };
        let (first, bdd) = (successors.cases.spec.first, successors.cases.bdd());
        let (set, seen);
        if first == Player::System {
            let answered = bdd.for_some(OBSERVABLE, answered)?;
            set = completed(
                &outputs,
                &bdd.path_to(answered, Bdd::FALSE).unwrap_or_default(),
            );
            let cube = bdd.cube(&set)?;
            let allowed = bdd.at(OUTPUT, cube, open)?;
            seen = heaviest(successors, allowed, Some(cube))?;
        } else {
            let allowed = bdd.for_every(OUTPUT, open)?;
            seen = heaviest(successors, allowed, None)?;
            let bdd = successors.cases.bdd();
            let cube = bdd.cube(&seen)?;
            let answered = bdd.at(OBSERVABLE, cube, answered)?;
            set = completed(
                &outputs,
                &bdd.path_to(answered, Bdd::FALSE).unwrap_or_default(),
            );
        }
        Ok([set, seen].concat())
    }

    /// A claim that applies to `next`, which follows the latest belief.
    fn claim_about(&mut self, next: &[CaseId]) -> Budgeted<Option<ClaimId>> {
        let (claim, work) = self.known.claim_about(next);
        self.successors.cases.bdd().budget().spend(work)?;
        if claim.is_some() || self.successors.division == Division::ByWorld {
            return Ok(claim);
        }
        // Cases that are not single worlds overlap, so a belief also has the cases that lie within its own.
        let (belief, mut implied) = (&self.stack[self.stack.len() - 1].belief, next.to_vec());
        for smaller in self.known.recent_cases() {
            for &case in next {
                let cases = &mut self.successors.cases;
                let [part, whole] = [smaller, case].map(|it| cases.all[it.index()].0);
                if cases.bdd().implies(part, whole)? {
                    for from in cases.sources(belief, case) {
                        self.successors.connect(from, smaller);
                    }
                    implied.push(smaller);
                }
            }
        }
        implied.sort_unstable();
        implied.dedup();
        Ok(self.known.claim_about(&implied).0)
    }

    /// The letters that lead from the latest belief to within a `won` one. They are worked out only for
    /// small beliefs, since that is where the observations can be too many to try one by one.
    fn leading_within(&mut self, won: &[CaseId]) -> Budgeted<Bdd> {
        let (belief, cases) = (
            &self.stack[self.stack.len() - 1].belief,
            &mut self.successors.cases,
        );
        if self.successors.division == Division::ByWorld && belief.len() > tuning::SMALL_BELIEF {
            return Ok(Bdd::FALSE);
        }
        let futures: Vec<Bdd> = won.iter().map(|case| cases.all[case.index()].0).collect();
        let allowed = cases.bdd().or_all(&futures)?;
        belief.iter().try_fold(Bdd::TRUE, |letters, &case| {
            let futures = cases.step(case)?.futures;
            let own = cases.bdd().whenever(HIDDEN | FUTURE, futures, allowed)?;
            cases.bdd().and(letters, own)
        })
    }

    fn conclude_won(&mut self) {
        if let Some(frame) = self.stack.pop() {
            self.settle_from(frame.claim, Standing::Withdrawn);
            self.known.add_won(frame.belief);
        }
    }

    fn conclude_lost(&mut self) -> Budgeted<()> {
        let links = self.needed_links()?;
        let cases = self.needed_cases(&links)?;
        let Some(Frame {
            claim, earliest, ..
        }) = self.stack.pop()
        else {
            return Ok(());
        };
        let leaned_on = |link: &ClaimId| match self.known.standings[link.index()] {
            Standing::Assuming(earliest) => Some(earliest),
            _ => None,
        };
        let earliest = links
            .iter()
            .filter_map(leaned_on)
            .fold(earliest, ClaimId::min);
        if let Some(parent) = self.stack.last_mut() {
            parent.earliest = parent.earliest.min(earliest);
        }
        self.known.restate(claim, Claim::Belief { cases, links });
        match earliest < claim {
            true => self.known.standings[claim.index()] = Standing::Assuming(earliest),
            false => self.settle_from(claim, Standing::Proved),
        }
        Ok(())
    }

    /// Decides a claim, and all the assumed claims that were made while it was being proved.
    fn settle_from(&mut self, claim: ClaimId, standing: Standing) {
        for settled in self
            .assumed
            .drain(self.assumed.partition_point(|&it| it < claim)..)
        {
            self.known.standings[settled.index()] = standing;
        }
    }

    fn sweep(&mut self) {
        let mut roots = self.successors.roots();
        for frame in &self.stack {
            roots.extend([frame.forbids_stop, frame.lost, frame.won]);
            roots.extend(frame.links.iter().map(|link| link.1));
            for trial in frame.put_off.iter().chain(&frame.trying) {
                roots.extend(trial.alike.into_iter().chain([trial.letter]));
            }
        }
        self.successors.cases.sweep(roots);
    }
}

fn levels_of(successors: &Successors, kinds: Kinds) -> Vec<u32> {
    let progression = &successors.cases.progression;
    (0..2 * progression.order.len() as u32)
        .filter(|&level| progression.bdd.is_of(level, kinds))
        .collect()
}
