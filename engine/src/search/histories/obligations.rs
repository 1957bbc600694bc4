//! A belief as one BDD: the conjunction of what its histories still owe.

use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::{Fate, Histories};
use crate::automata::{Alphabet, Progression, View, kind};
use crate::bdd::{Bdd, Cofactor, Kinds, LEAF_LEVEL, Manager, Memo, Part};
use crate::budget::Budgeted;
use crate::formula::kernel::Literal;
use crate::search::ids::BeliefId;
use crate::variable::Cube;

pub(super) struct Obligations {
    progression: Progression,
    root: Literal,
    /// For each belief: its obligation if the play goes on, and whether the system may stop.
    beliefs: IndexSet<(Bdd, bool), FxBuildHasher>,
    /// The cases of the obligations that have been asked about since the last sweep.
    cases: Memo<Rc<[Cofactor]>>,
}

impl Obligations {
    pub(super) fn new(mut progression: Progression, root: Literal) -> Budgeted<Obligations> {
        let beliefs = IndexSet::from_iter([(progression.start(root)?, false)]);
        Ok(Obligations {
            progression,
            root,
            beliefs,
            cases: Memo::default(),
        })
    }

    /// The obligation after a letter that agrees with `given`, whatever its `unknown` propositions are.
    fn step(
        &mut self,
        belief: BeliefId,
        view: View,
        given: &Cube,
        unknown: Kinds,
    ) -> Budgeted<Bdd> {
        let (obligation, letters) = (self.beliefs[belief].0, self.progression.cube(given)?);
        if !self.cases.contains_key(&obligation) {
            self.cases
                .insert(obligation, self.progression.cases(obligation)?.into());
        }
        self.progression
            .step(&self.cases[&obligation], view, letters, unknown)
    }
}

impl Histories for Obligations {
    fn alphabet(&self) -> &Alphabet {
        &self.progression.alphabet
    }

    fn may_stop(&self, belief: BeliefId) -> bool {
        self.beliefs[belief].1
    }

    fn is_settled(&self, belief: BeliefId) -> bool {
        self.beliefs[belief] == (Bdd::TRUE, true)
    }

    fn after(&mut self, belief: BeliefId, given: &Cube) -> Budgeted<BeliefId> {
        if self.progression.bdd.is_cluttered() {
            self.cases.clear();
            self.progression
                .sweep(self.beliefs.iter().map(|known| known.0).collect());
        }
        let may_stop = self.step(belief, View::Last, given, kind::NOW)? == Bdd::TRUE;
        let next = self.step(belief, View::Now, given, kind::NOW)?;
        let next = self.progression.bdd.raise(kind::NEXT, next)?;
        Ok(BeliefId::at(self.beliefs.insert_full((next, may_stop)).0))
    }

    fn letters(&mut self, belief: BeliefId, given: &Cube, fate: Fate) -> Budgeted<(Manager, Bdd)> {
        let accepts = self.step(belief, View::Last, given, Kinds::NONE)?;
        let wanted = match fate {
            Fate::Accepted => accepts,
            Fate::Unsettled => {
                let free = self.step(belief, View::Now, given, kind::FUTURE)?;
                let settled = self.progression.bdd.and(accepts, free)?;
                self.progression.bdd.not(settled)?
            }
            Fate::Alive => {
                let next = self.step(belief, View::Now, given, Kinds::NONE)?;
                let goes_on = self.progression.bdd.for_some(kind::FUTURE, next)?;
                self.progression.bdd.or(accepts, goes_on)?
            }
        };
        let (progression, fixed) = (&self.progression, self.progression.alphabet.by_level(given));
        let mut bdd = Manager::new(progression.bdd.budget());
        let copy = |part| match part {
            Part::Below(leaf) => Ok(leaf),
            Part::Branch(level, low, high) => match fixed[progression.place(level) as usize] {
                Some(value) => Ok(if value { high } else { low }),
                None => bdd.branch(progression.place(level), low, high),
            },
        };
        let copy = progression
            .bdd
            .fold(wanted, LEAF_LEVEL, &mut Memo::default(), copy)?;
        Ok((bdd, copy))
    }

    fn violation(&mut self, letters: &[Cube]) -> Budgeted<Option<Vec<Vec<bool>>>> {
        let mut beliefs = vec![BeliefId::START];
        for letter in letters {
            beliefs.push(self.after(beliefs[beliefs.len() - 1], letter)?);
        }
        // From the last step back, each letter is chosen to violate its belief's obligation, given the
        // letters already chosen after it.
        let (mut trace, mut later) = (Vec::new(), None::<Vec<bool>>);
        for (letter, &belief) in letters.iter().zip(&beliefs).rev() {
            let view = later.as_ref().map_or(View::Last, |_| View::Now);
            let kept = self.step(belief, view, letter, Kinds::NONE)?;
            let (progression, bdd) = (&self.progression, &self.progression.bdd);
            let future = |level| {
                Some(later.as_ref().filter(|_| !bdd.is_of(level, kind::NOW))?[level as usize])
            };
            let Some(mut path) = bdd.path_within(kept, Bdd::FALSE, future) else {
                return Ok(None);
            };
            path.retain(|literal| bdd.is_of(literal.0, kind::NOW));
            let mut step = vec![false; progression.alphabet.end() as usize];
            for (proposition, value) in progression.values(&path) {
                step[proposition] = value;
            }
            later = Some(
                self.progression
                    .truths(self.root, &step, later.as_deref())?,
            );
            trace.push(step);
        }
        trace.reverse();
        Ok(Some(trace))
    }

    fn order_for_search(&self) -> Option<Alphabet> {
        Some(self.progression.alphabet.clone())
    }
}
