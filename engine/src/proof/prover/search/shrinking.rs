//! Cutting a claim that has just been proved down to the links and the cases that its proof needs. Of
//! Minesweeper's thousands of layouts, for example, two that can never be told apart are enough.

use super::Search;
use crate::bdd::Bdd;
use crate::budget::Budgeted;
use crate::proof::check::lost_letters;
use crate::proof::{CaseId, Claim, ClaimId};
use crate::tuning::prover as tuning;

impl Search<'_> {
    /// Some links of the latest belief that answer every move, with none to spare.
    pub(super) fn needed_links(&mut self) -> Budgeted<Vec<ClaimId>> {
        let (links, cases) = (
            &self.stack[self.stack.len() - 1].links,
            &mut self.successors.cases,
        );
        let mut later = vec![Bdd::FALSE; links.len() + 1];
        for at in (0..links.len()).rev() {
            later[at] = cases.bdd().or(later[at + 1], links[at].1)?;
        }
        let (mut needed, mut lost) = (Vec::new(), Bdd::FALSE);
        for (&(claim, letters), &later) in links.iter().zip(&later[1..]) {
            let without = cases.bdd().or(lost, later)?;
            if !cases.environment_forces(without)? {
                needed.push(claim);
                lost = cases.bdd().or(lost, letters)?;
            }
        }
        Ok(needed)
    }

    /// A part of the latest belief that is lost by the same links.
    pub(super) fn needed_cases(&mut self, links: &[ClaimId]) -> Budgeted<Vec<CaseId>> {
        let frame = &self.stack[self.stack.len() - 1];
        let (belief, own) = (frame.belief.clone(), frame.claim);
        // A case that alone leads to a case of some link cannot be dropped, as no link is spare.
        let (mut useful, mut essential) = (Vec::new(), Vec::new());
        for &link in links.iter().filter(|&&link| link != own) {
            if let Claim::Count(count) = &self.known.claims[link.index()] {
                let counted = count.groups.iter().flatten();
                useful.extend(counted.flat_map(|it| self.successors.cases.sources(&belief, it.0)));
            }
            for &case in self.known.cases(link) {
                let sources = self.successors.cases.sources(&belief, case);
                essential.extend(sources.first().copied().filter(|_| sources.len() == 1));
                useful.extend(sources);
            }
        }
        for list in [&mut useful, &mut essential] {
            list.sort_unstable();
            list.dedup();
        }
        let mut needed = match useful.len() < belief.len() && self.is_lost_by(&useful, links)? {
            true => useful,
            false => belief,
        };
        let spare: Vec<CaseId> = needed
            .iter()
            .copied()
            .filter(|it| essential.binary_search(it).is_err())
            .collect();
        // Whole runs of cases are dropped while that works, and shorter runs when it does not.
        let (budget, mut runs) = (
            self.successors.cases.bdd().budget().clone(),
            vec![&spare[..]],
        );
        while let Some(run) = runs
            .pop()
            .filter(|run| !run.is_empty() && 2 * self.shrinking < self.searching)
        {
            let (started, mut rest) = (budget.steps(), needed.clone());
            rest.retain(|it| run.binary_search(it).is_err());
            if self.is_lost_by(&rest, links)? {
                needed = rest;
            } else if run.len() > 1 {
                runs.extend(run.chunks(if run.len() > tuning::SHORTEST_RUN {
                    run.len().div_ceil(2)
                } else {
                    1
                }));
            }
            self.shrinking += budget.steps() - started;
        }
        Ok(needed)
    }

    /// Whether some links still answer every move once the latest claim is cut down to `part`.
    fn is_lost_by(&mut self, part: &[CaseId], links: &[ClaimId]) -> Budgeted<bool> {
        let (own, cases) = (
            self.stack[self.stack.len() - 1].claim,
            &mut self.successors.cases,
        );
        let itself = Claim::Belief {
            cases: part.to_vec(),
            links: Vec::new(),
        };
        let claim = |&link: &ClaimId| {
            if link == own {
                &itself
            } else {
                &self.known.claims[link.index()]
            }
        };
        let lost = lost_letters(cases, part, links.iter().map(claim))?;
        cases.environment_forces(lost)
    }
}
