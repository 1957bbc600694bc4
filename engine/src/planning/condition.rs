//! Boolean conditions on ground atoms.

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Condition {
    Constant(bool),
    /// A ground atom, by its number.
    Atom(usize),
    /// In the `oneof` with this number, which has `among` alternatives, the environment picks `choice`.
    Picks {
        oneof: usize,
        choice: usize,
        among: usize,
    },
    Not(Box<Condition>),
    All(Vec<Condition>),
    Any(Vec<Condition>),
    ExactlyOne(Vec<Condition>),
}

use Condition::{All, Any, Atom, Constant, ExactlyOne, Not, Picks};

impl Condition {
    pub(super) fn negated(self) -> Condition {
        match self {
            Constant(value) => Constant(!value),
            Not(inner) => *inner,
            other => Not(Box::new(other)),
        }
    }

    pub(super) fn all(parts: impl IntoIterator<Item = Condition>) -> Condition {
        Condition::junction(true, parts)
    }

    pub(super) fn any(parts: impl IntoIterator<Item = Condition>) -> Condition {
        Condition::junction(false, parts)
    }

    /// `neutral` is true for a conjunction.
    fn junction(neutral: bool, parts: impl IntoIterator<Item = Condition>) -> Condition {
        let mut flat = Vec::new();
        for part in parts {
            match (part, neutral) {
                (Constant(value), _) if value == neutral => {}
                (Constant(value), _) => return Constant(value),
                (All(inner), true) | (Any(inner), false) => flat.extend(inner),
                (other, _) => flat.push(other),
            }
        }
        match (flat.len(), neutral) {
            (0 | 1, _) => flat.pop().unwrap_or(Constant(neutral)),
            (_, true) => All(flat),
            (_, false) => Any(flat),
        }
    }

    /// With each atom replaced, and constants folded away.
    pub(super) fn substituted(&self, replacement: &dyn Fn(usize) -> Condition) -> Condition {
        let each = |parts: &[Condition]| -> Vec<_> {
            parts
                .iter()
                .map(|part| part.substituted(replacement))
                .collect()
        };
        match self {
            Constant(_) | Picks { .. } => self.clone(),
            Atom(atom) => replacement(*atom),
            Not(inner) => inner.substituted(replacement).negated(),
            All(parts) => Condition::all(each(parts)),
            Any(parts) => Condition::any(each(parts)),
            ExactlyOne(parts) => ExactlyOne(each(parts)),
        }
    }

    /// False only if it cannot have `value`, given whether each atom can be false and can be true.
    pub(super) fn can_be(&self, value: bool, atoms: &[[bool; 2]]) -> bool {
        match (self, value) {
            (Constant(constant), _) => *constant == value,
            (Atom(atom), _) => atoms[*atom][usize::from(value)],
            (Picks { .. } | ExactlyOne(_), _) => true,
            (Not(inner), _) => inner.can_be(!value, atoms),
            (All(parts), true) | (Any(parts), false) => {
                parts.iter().all(|part| part.can_be(value, atoms))
            }
            (All(parts) | Any(parts), _) => parts.iter().any(|part| part.can_be(value, atoms)),
        }
    }

    pub(super) fn for_each_atom(&self, found: &mut dyn FnMut(usize)) {
        match self {
            Constant(_) | Picks { .. } => {}
            Atom(atom) => found(*atom),
            Not(inner) => inner.for_each_atom(found),
            All(parts) | Any(parts) | ExactlyOne(parts) => {
                parts.iter().for_each(|part| part.for_each_atom(found))
            }
        }
    }

    pub(super) fn conjuncts(&self) -> &[Condition] {
        match self {
            All(parts) => parts,
            other => std::slice::from_ref(other),
        }
    }

    /// The conjuncts that are atoms or negated atoms, each with the value that it asks for.
    pub(super) fn literals(&self) -> Vec<(usize, bool)> {
        let literal = |conjunct: &Condition| match conjunct {
            Atom(atom) => Some((*atom, true)),
            Not(inner) if let Atom(atom) = **inner => Some((atom, false)),
            _ => None,
        };
        self.conjuncts().iter().filter_map(literal).collect()
    }

    /// The number of atoms, choices and constants in it.
    pub(super) fn size(&self) -> usize {
        match self {
            Constant(_) | Atom(_) | Picks { .. } => 1,
            Not(inner) => inner.size(),
            All(parts) | Any(parts) | ExactlyOne(parts) => parts.iter().map(Condition::size).sum(),
        }
    }
}
