//! Finding a proof. Nothing here is trusted: a mistake can only give a proof that the checker refuses.
//!
//! The prover searches the game again in the checker's own terms, so that no lemma of the solver can
//! find its way into a proof. Two ways of dividing a belief into cases take turns ([`successors`]). The
//! [`search`] follows the environment's answers and keeps only the cases that a loss needs. Where the
//! system has a deadline, [`counting`] supplies claims that cover many beliefs at once.

mod counting;
mod known;
mod search;
mod successors;
mod writing;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::Proof;
use crate::automata::{Alphabet, likely_orders};
use crate::budget::{Budget, Budgeted};
use crate::formula::kernel::Kernel;
use crate::ordering::sorted_by;
use crate::phase::Phase;
use crate::schedule::{Schedule, take_turn};
use crate::spec::Spec;
use crate::tuning::{DOUBLING, prover as tuning};
use crate::variable::Role;
use search::{Outcome, Search};
use successors::Division;

/// `None` if the system can win.
pub(super) fn find(spec: &Spec, budget: &Budget) -> Budgeted<Option<Proof>> {
    budget.enter(Phase::Proof);
    let mut kernel = Kernel::new(budget);
    kernel.add_formula(&spec.formula)?;
    let orders = likely_orders(spec, &kernel, budget)?;
    let hides = spec.with_role(Role::Hidden).next().is_some();
    let divisions = [Division::ByWorld, Division::ByConjunct]
        .into_iter()
        .skip(usize::from(!hides));
    let mut entrants: Vec<_> = divisions
        .map(|division| Entrant::new(spec, division, &orders, budget))
        .collect();
    Schedule::new(tuning::FIRST_TURN, DOUBLING).run(|schedule| {
        let mut at = 0;
        while let Some(entrant) = entrants.get_mut(at) {
            let turn = if at == 0 {
                schedule.turn
            } else {
                tuning::RIVAL_SHARE.of(schedule.turn)
            };
            let search = entrant.take_turn(turn, budget)?;
            match (search.outcome(), search.successors.division) {
                (None, _) => at += 1,
                (Some(Outcome::Lost(root)), _) => {
                    return Ok(Some(Some(writing::written(search, root)?)));
                }
                (Some(Outcome::NoProof), Division::ByConjunct) => return Ok(Some(None)),
                // A list of worlds leaves some futures out, so its failure does not show that the system wins.
                (Some(Outcome::NoProof), Division::ByWorld) => drop(entrants.remove(at)),
            }
        }
        Ok(None)
    })
}

/// One way of dividing beliefs, in several orders of the propositions until one has proved to be good.
struct Entrant<'a> {
    searches: Vec<Search<'a>>,
}

impl<'a> Entrant<'a> {
    fn new(
        spec: &'a Spec,
        division: Division,
        orders: &[Alphabet],
        budget: &Budget,
    ) -> Entrant<'a> {
        let mut different = IndexSet::<_, FxBuildHasher>::default();
        for order in orders {
            // A world fixes its hidden state, whose next value is then best kept below all that a letter sets.
            let is_last = |&(_, role): &(_, Role)| {
                usize::from(division == Division::ByWorld && role == Role::Hidden)
            };
            let order = sorted_by(order.propositions(), is_last).into_iter();
            different.insert(order.map(|(id, _)| id).collect::<Vec<_>>());
        }
        let searches = different
            .into_iter()
            .map(|order| Search::new(spec, division, order, budget));
        Entrant {
            searches: searches.collect(),
        }
    }

    /// Works for about `turn` steps, and gives the search that has got furthest. While there are several
    /// orders, each tries the first step of the game, and the one with the smallest diagrams is kept.
    fn take_turn(&mut self, turn: u64, budget: &Budget) -> Budgeted<&Search<'a>> {
        if self.searches.len() > 1 {
            let mut sizes = Vec::new();
            for (at, search) in self.searches.iter_mut().enumerate() {
                let size = budget.within(turn / 2, || search.successors.size_of_first_step())?;
                sizes.extend(size.map(|size| (size, at)));
            }
            let Some((_, best)) = sizes.into_iter().min() else {
                return Ok(&self.searches[0]);
            };
            self.searches = vec![self.searches.swap_remove(best)];
        }
        take_turn(budget, turn, || self.searches[0].advance())?;
        Ok(&self.searches[0])
    }
}
