//! Groups of atoms of which exactly one holds in every state, such as all those that say where the agent
//! is. The page shows each group as one variable. The solver makes no use of them.
//!
//! The candidates are the atoms of one predicate, those among them that agree in all their arguments but
//! one, and each `oneof` of the initial state. A candidate is a group if exactly one of its atoms holds at
//! the start, and every action that can be applied keeps it so.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashSet;

use super::condition::Condition;
use super::ground::{Action, Effect, Ground};

/// Every translation pays for this, so after so many effects the remaining candidates are given up.
const MAX_EFFECTS_TRIED: usize = 200_000;
/// Conditions on atoms outside the group are tried in all their combinations.
const MAX_OPEN_CONDITIONS: usize = 4;

struct Finder<'a> {
    ground: &'a Ground,
    /// The atoms of each `oneof` in the initial state, in ascending order.
    oneofs: IndexSet<Vec<usize>>,
    /// For each atom, the actions that can change it.
    changers: Vec<Vec<usize>>,
    effects_tried: usize,
}

/// The groups, each in ascending order. Those that actions change come first.
pub(super) fn groups(ground: &Ground) -> Vec<Vec<usize>> {
    let mut finder = Finder {
        ground,
        oneofs: ground
            .constraints
            .iter()
            .filter_map(atoms_of_oneof)
            .collect(),
        changers: vec![Vec::new(); ground.atoms.len()],
        effects_tried: 0,
    };
    for (number, action) in ground.actions.iter().enumerate() {
        for effect in &action.effects {
            finder.changers[effect.atom].push(number);
        }
    }
    let (mut groups, mut taken) = (Vec::new(), FxHashSet::default());
    for candidate in finder.candidates() {
        if candidate.len() > 1
            && !candidate.iter().any(|atom| taken.contains(atom))
            && finder.holds_at_start(&candidate)
            && finder.is_kept(&candidate)
        {
            taken.extend(candidate.iter().copied());
            groups.push(candidate);
        }
    }
    groups.sort_by_key(|group| group.iter().all(|&atom| finder.changers[atom].is_empty()));
    groups
}

fn atoms_of_oneof(constraint: &Condition) -> Option<Vec<usize>> {
    let Condition::ExactlyOne(parts) = constraint else {
        return None;
    };
    let possible = parts
        .iter()
        .filter(|part| **part != Condition::Constant(false));
    let atom = |part: &Condition| match *part {
        Condition::Atom(atom) => Some(atom),
        _ => None,
    };
    let mut atoms: Vec<_> = possible.map(atom).collect::<Option<_>>()?;
    atoms.sort_unstable();
    Some(atoms)
}

/// The atoms that a condition plainly requires to hold.
fn required(condition: &Condition) -> Vec<usize> {
    match condition {
        Condition::Atom(atom) => vec![*atom],
        Condition::All(parts) => parts.iter().flat_map(required).collect(),
        _ => Vec::new(),
    }
}

impl Finder<'_> {
    /// The largest come first.
    fn candidates(&self) -> Vec<Vec<usize>> {
        let mut families: IndexMap<Vec<&str>, Vec<usize>> = IndexMap::new();
        let atoms = self.ground.atoms.iter().enumerate();
        for (number, atom) in atoms.filter(|(_, atom)| atom.is_variable) {
            let words: Vec<&str> = atom.name.split(' ').collect();
            families.entry(vec![words[0]]).or_default().push(number);
            for free in (1..words.len()).filter(|_| words.len() > 2) {
                let mut pattern = words.clone();
                pattern[free] = "";
                families.entry(pattern).or_default().push(number);
            }
        }
        let mut candidates: Vec<_> = families.into_values().chain(self.oneofs.clone()).collect();
        candidates.sort_by_key(|candidate| std::cmp::Reverse(candidate.len()));
        candidates
    }

    fn holds_at_start(&self, group: &[usize]) -> bool {
        let with = |value| -> Vec<usize> {
            let atoms = group.iter().copied();
            atoms
                .filter(|&atom| self.ground.atoms[atom].initially == value)
                .collect()
        };
        match (with(Some(true)).len(), with(None)) {
            (0, open) => self.oneofs.contains(&open),
            (holding, open) => holding == 1 && open.is_empty(),
        }
    }

    fn is_kept(&mut self, group: &[usize]) -> bool {
        let changers = group.iter().flat_map(|&atom| &self.changers[atom]);
        let changers: IndexSet<usize> = changers.copied().collect();
        let is_member = |atom: &usize| group.binary_search(atom).is_ok();
        changers.into_iter().all(|number| {
            let action = &self.ground.actions[number];
            let known = required(&action.precondition).into_iter().find(is_member);
            let starts = known.as_ref().map_or(group, std::slice::from_ref);
            self.effects_tried += starts.len() * action.effects.len();
            self.effects_tried <= MAX_EFFECTS_TRIED
                && starts
                    .iter()
                    .all(|&holding| leaves_one(action, holding, &is_member))
        })
    }
}

/// Whether exactly one atom of a group holds after an action, if `holding` was the one before it.
fn leaves_one(action: &Action, holding: usize, is_member: &dyn Fn(&usize) -> bool) -> bool {
    let given = |condition: &Condition| {
        condition.substituted(&|atom| match is_member(&atom) {
            true => Condition::Constant(atom == holding),
            false => Condition::Atom(atom),
        })
    };
    if given(&action.precondition) == Condition::Constant(false) {
        return true;
    }
    // Each effect that can happen, with the position of its condition if that is still open.
    let (mut effects, mut open) = (Vec::<(&Effect, Option<usize>)>::new(), IndexSet::new());
    for effect in action
        .effects
        .iter()
        .filter(|effect| is_member(&effect.atom))
    {
        match given(&effect.when) {
            Condition::Constant(false) => {}
            Condition::Constant(true) => effects.push((effect, None)),
            condition => effects.push((effect, Some(open.insert_full(condition).0))),
        }
    }
    let leaves_one_if = |truths: usize| {
        let happening = effects
            .iter()
            .filter(|(_, when)| when.is_none_or(|at| truths >> at & 1 == 1));
        let mut after = FxHashSet::from_iter([holding]);
        // An add beats a delete.
        for (effect, _) in happening.clone().filter(|(effect, _)| !effect.value) {
            after.remove(&effect.atom);
        }
        after.extend(
            happening
                .filter(|(effect, _)| effect.value)
                .map(|(effect, _)| effect.atom),
        );
        after.len() == 1
    };
    open.len() <= MAX_OPEN_CONDITIONS && (0..1 << open.len()).all(leaves_one_if)
}
