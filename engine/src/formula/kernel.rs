//! Formulas rewritten into the few operators that the automata are built from.
//!
//! Negation is a sign on a reference, so `G a` and `F !a` are one term seen from two sides. Every
//! rewrite here is an equivalence on finite traces that leaves the automata less to remember.

use std::ops::Not;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::{Arena, Binary, Formula, Node, NodeId, PropositionId, Unary};
use crate::budget::{Budget, Budgeted, Claim};

const BYTES_PER_TERM: usize = 112;
/// How many operands of a long conjunction are searched for an implication.
const MAX_COMPARED: usize = 4;

/// A term or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Literal(u32);

impl Literal {
    pub(crate) const TRUE: Literal = Literal(0);
    pub(crate) const FALSE: Literal = Literal(1);

    pub(crate) fn positive(term: usize) -> Literal {
        Literal(2 * term as u32)
    }

    pub(crate) fn term(self) -> usize {
        self.index() / 2
    }

    /// A position among all literals.
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }

    pub(crate) fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    pub(crate) fn negated_if(self, negate: bool) -> Literal {
        Literal(self.0 ^ u32::from(negate))
    }
}

impl Not for Literal {
    type Output = Literal;

    fn not(self) -> Literal {
        self.negated_if(true)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Term {
    Proposition(PropositionId),
    /// Sorted, with no repeats. With no operands it is `true`.
    And(Box<[Literal]>),
    Iff([Literal; 2]),
    /// The strong next.
    Next(Literal),
    Until([Literal; 2]),
    /// The formula of a given automaton's state. It stands only under [`Term::Next`].
    State(usize),
}

impl Term {
    pub(crate) fn operands(&self) -> &[Literal] {
        match self {
            Term::Proposition(_) | Term::State(_) => &[],
            Term::And(operands) => operands,
            Term::Next(operand) => std::slice::from_ref(operand),
            Term::Iff(operands) | Term::Until(operands) => operands,
        }
    }

    pub(crate) fn is_temporal(&self) -> bool {
        matches!(self, Term::Next(_) | Term::Until(_) | Term::State(_))
    }
}

/// Terms, operands first.
pub(crate) struct Kernel {
    terms: IndexSet<Term, FxBuildHasher>,
    /// Whether each term is free of temporal operators.
    propositional: Vec<bool>,
    /// Whether each term has a proposition outside every temporal operator.
    reads_letter: Vec<bool>,
    /// For each term, an `F x` inside it that it implies.
    eventualities: Vec<Option<Literal>>,
    /// For each next, a next inside it that it implies, and one that implies it. They order
    /// deadlines: "within two steps" implies "within three".
    neighbours: Vec<[Option<Literal>; 2]>,
    /// What each [`Term::State`] stands for.
    states: Vec<Literal>,
    claim: Claim,
}

impl std::ops::Index<Literal> for Kernel {
    type Output = Term;

    fn index(&self, literal: Literal) -> &Term {
        &self.terms[literal.term()]
    }
}

impl Kernel {
    pub(crate) fn new(budget: &Budget) -> Kernel {
        Kernel {
            terms: IndexSet::from_iter([Term::And(Box::new([]))]),
            propositional: vec![true],
            reads_letter: vec![false],
            eventualities: vec![None],
            neighbours: vec![[None; 2]],
            states: Vec::new(),
            claim: budget.claim(),
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.terms.len()
    }

    pub(crate) fn budget(&self) -> &Budget {
        self.claim.budget()
    }

    /// The parts of a formula that a step can leave owing, operands first.
    pub(crate) fn owed_terms(&self, formula: Literal) -> Vec<Literal> {
        let (mut used, mut pending) = (vec![false; self.len()], vec![formula]);
        pending.extend(&self.states);
        while let Some(literal) = pending.pop() {
            if !std::mem::replace(&mut used[literal.term()], true) {
                pending.extend(self[literal].operands());
            }
        }
        let mut owed = Vec::new();
        for term in (0..self.len())
            .filter(|&term| used[term])
            .map(Literal::positive)
        {
            match self[term] {
                Term::Next(x) if self.is_mixed(x) => {
                    owed.extend([Literal::positive(x.term()), term])
                }
                _ => owed.extend(self[term].is_temporal().then_some(term)),
            }
        }
        owed
    }

    pub(crate) fn is_propositional(&self, literal: Literal) -> bool {
        self.propositional[literal.term()]
    }

    /// Whether it is a Boolean combination of both propositions and temporal terms.
    pub(crate) fn is_mixed(&self, literal: Literal) -> bool {
        self.reads_letter[literal.term()] && !self.is_propositional(literal)
    }

    /// Whether it is owed as one variable. Spelling out a mixed term would let the next letter
    /// choose between modes.
    pub(crate) fn is_owed_whole(&self, literal: Literal) -> bool {
        self[literal].is_temporal() || self.is_mixed(literal)
    }

    /// For a next: one inside it that it implies, and one that implies it.
    pub(crate) fn neighbours(&self, next: Literal) -> [Option<Literal>; 2] {
        self.neighbours[next.term()]
    }

    /// A term itself, or the formula of the state that it names.
    pub(crate) fn unfold(&self, term: Literal) -> Literal {
        match self[term] {
            Term::State(state) => self.states[state],
            _ => term,
        }
    }

    /// If `literal` is `G x`: that `x`.
    pub(crate) fn always_operand(&self, literal: Literal) -> Option<Literal> {
        match self[literal] {
            Term::Until([Literal::TRUE, goal]) if literal.is_negated() => Some(!goal),
            _ => None,
        }
    }

    /// A temporal term inside `literal`'s term that holds whenever the term does.
    pub(crate) fn necessary(&self, literal: Literal) -> Option<Literal> {
        self.neighbours[literal.term()][0].or(self.eventualities[literal.term()])
    }

    /// A temporal term inside `literal`'s term that makes the term hold.
    pub(crate) fn sufficient(&self, literal: Literal) -> Option<Literal> {
        match self[literal] {
            Term::Until([_, goal]) if matches!(self[goal], Term::Until(_)) => Some(goal),
            _ => self.neighbours[literal.term()][1],
        }
    }

    /// The propositions, each with its term.
    pub(crate) fn propositions(&self) -> impl Iterator<Item = (PropositionId, Literal)> {
        (0..self.len()).filter_map(|term| match self.terms[term] {
            Term::Proposition(proposition) => Some((proposition, Literal::positive(term))),
            _ => None,
        })
    }

    /// The operands of `literal` seen as a conjunction.
    pub(crate) fn conjuncts<'a>(&'a self, literal: &'a Literal) -> &'a [Literal] {
        match &self[*literal] {
            Term::And(operands) if !literal.is_negated() => operands,
            _ => std::slice::from_ref(literal),
        }
    }

    pub(crate) fn add_formula(&mut self, formula: &Formula) -> Budgeted<Literal> {
        self.add_specialised(formula, |_| None)
    }

    /// Adds a formula in which some propositions always have the value that `constant` gives them.
    pub(crate) fn add_specialised(
        &mut self,
        formula: &Formula,
        constant: impl Fn(PropositionId) -> Option<bool>,
    ) -> Budgeted<Literal> {
        let (arena, root, states) = (&formula.arena, &formula.root, &formula.states);
        // A chain of one connective becomes one term, so its inner links are never built.
        let mut needed = vec![false; arena.len()];
        let mut plan = Vec::new();
        states
            .iter()
            .chain([root])
            .for_each(|id| needed[id.index()] = true);
        for id in (0..arena.len() as u32).rev().map(NodeId) {
            if needed[id.index()] {
                let links = chain(arena, id);
                self.claim.budget().spend(1 + links.len())?;
                match links.is_empty() {
                    true => arena[id]
                        .operands()
                        .iter()
                        .for_each(|operand| needed[operand.index()] = true),
                    false => links
                        .iter()
                        .for_each(|(link, _)| needed[link.index()] = true),
                }
                plan.push((id, links));
            }
        }
        let mut done = vec![Literal::TRUE; arena.len()];
        for (id, links) in plan.into_iter().rev() {
            let of = |operand: &NodeId| done[operand.index()];
            let linked = || {
                links
                    .iter()
                    .map(|(link, negated)| of(link).negated_if(*negated))
                    .collect()
            };
            done[id.index()] = match &arena[id] {
                Node::Constant(value) => Literal::FALSE.negated_if(*value),
                Node::Last => !self.next(Literal::TRUE)?,
                Node::Proposition(proposition) => match constant(*proposition) {
                    Some(value) => Literal::FALSE.negated_if(value),
                    None => self.add(Term::Proposition(*proposition))?,
                },
                Node::NextState(state) => {
                    let state = self.add(Term::State(*state))?;
                    self.add(Term::Next(state))?
                }
                Node::And(_) => self.and(linked())?,
                Node::Or(_) | Node::Binary(Binary::Implies, _) => !self.and(linked())?,
                Node::Unary(Unary::Not, a) => !of(a),
                Node::Unary(Unary::Next, a) => self.next(of(a))?,
                Node::Unary(Unary::WeakNext, a) => !self.next(!of(a))?,
                Node::Unary(Unary::Eventually, a) => self.until(Literal::TRUE, of(a))?,
                Node::Unary(Unary::Always, a) => self.always(of(a))?,
                Node::Binary(Binary::Iff, [a, b]) => self.iff(of(a), of(b))?,
                Node::Binary(Binary::Xor, [a, b]) => !self.iff(of(a), of(b))?,
                Node::Binary(Binary::Until, [a, b]) => self.until(of(a), of(b))?,
                Node::Binary(Binary::Release, [a, b]) => !self.until(!of(a), !of(b))?,
                Node::Binary(Binary::WeakUntil, [a, b]) => !self.strong_release(!of(a), !of(b))?,
                Node::Binary(Binary::StrongRelease, [a, b]) => self.strong_release(of(a), of(b))?,
            };
        }
        self.states = states.iter().map(|state| done[state.index()]).collect();
        Ok(done[root.index()])
    }

    fn add(&mut self, term: Term) -> Budgeted<Literal> {
        if let Some(known) = self.terms.get_index_of(&term) {
            return Ok(Literal::positive(known));
        }
        self.claim
            .grow(BYTES_PER_TERM + size_of_val(term.operands()))?;
        let propositional = !term.is_temporal()
            && term
                .operands()
                .iter()
                .all(|&operand| self.is_propositional(operand));
        self.propositional.push(propositional);
        self.reads_letter.push(match &term {
            Term::Proposition(_) => true,
            term if term.is_temporal() => false,
            term => term.operands().iter().any(|x| self.reads_letter[x.term()]),
        });
        // Whatever has to hold now or later passes on its eventualities.
        let required = match &term {
            Term::Until([_, goal]) => std::slice::from_ref(goal),
            Term::Iff(_) => &[],
            term => term.operands(),
        };
        let eventuality = |&operand: &Literal| match self[operand] {
            _ if operand.is_negated() => None,
            Term::Until([Literal::TRUE, _]) => Some(operand),
            _ => self.eventualities[operand.term()],
        };
        self.eventualities
            .push(required.iter().filter_map(eventuality).max());
        self.neighbours.push(match term {
            Term::Next(operand) => self.neighbours_of_next(operand),
            _ => [None; 2],
        });
        Ok(Literal::positive(self.terms.insert_full(term).0))
    }

    /// Among the nexts at the top of `operand`: one that `X operand` implies, and one that implies it.
    fn neighbours_of_next(&self, operand: Literal) -> [Option<Literal>; 2] {
        let positive = Literal::positive(operand.term());
        let mut found = [None; 2];
        for inner in self.conjuncts(&positive).iter().rev().take(MAX_COMPARED) {
            if let Term::Next(later) = self[*inner] {
                let inner = Some(Literal::positive(inner.term()));
                found[0] = found[0].or(inner.filter(|_| self.plainly_implies(operand, later)));
                found[1] = found[1].or(inner.filter(|_| self.plainly_implies(later, operand)));
            }
        }
        found
    }

    /// Whether `a` implies `b` conjunct by conjunct, or disjunct by disjunct.
    fn plainly_implies(&self, a: Literal, b: Literal) -> bool {
        let follows = |a: Literal, b: Literal| {
            let (cause, effect) = if a.is_negated() { (!b, !a) } else { (a, b) };
            !cause.is_negated()
                && !effect.is_negated()
                && (self.neighbours[cause.term()][0] == Some(effect)
                    || self.neighbours[effect.term()][1] == Some(cause))
        };
        let by_conjuncts = |a, b| {
            let known = self.conjuncts(&a);
            self.conjuncts(&b).iter().all(|wanted| {
                let mut recent = known.iter().rev().take(MAX_COMPARED);
                known.binary_search(wanted).is_ok() || recent.any(|&had| follows(had, *wanted))
            })
        };
        by_conjuncts(a, b) || by_conjuncts(!b, !a)
    }

    /// `G invariant`.
    pub(crate) fn always(&mut self, invariant: Literal) -> Budgeted<Literal> {
        Ok(!self.until(Literal::TRUE, !invariant)?)
    }

    /// A conjunction in which `G a & G b` has become `G (a & b)`: one obligation instead of two.
    pub(crate) fn and(&mut self, operands: Vec<Literal>) -> Budgeted<Literal> {
        let (mut invariants, mut others) = (Vec::new(), Vec::new());
        for conjunct in self.flatten(&operands)? {
            match self.always_operand(conjunct) {
                Some(invariant) => invariants.push(invariant),
                None => others.push(conjunct),
            }
        }
        if !invariants.is_empty() {
            let invariant = self.plain_and(&invariants)?;
            others.push(self.always(invariant)?);
        }
        self.plain_and(&others)
    }

    fn flatten(&self, operands: &[Literal]) -> Budgeted<Vec<Literal>> {
        let flat: Vec<Literal> = operands
            .iter()
            .flat_map(|operand| self.conjuncts(operand))
            .copied()
            .collect();
        self.claim.budget().spend(flat.len())?;
        Ok(flat)
    }

    fn plain_and(&mut self, operands: &[Literal]) -> Budgeted<Literal> {
        let mut operands = self.flatten(operands)?;
        operands.sort_unstable();
        operands.dedup();
        if operands.first() == Some(&Literal::FALSE)
            || operands.windows(2).any(|pair| pair[0] == !pair[1])
        {
            return Ok(Literal::FALSE);
        }
        match operands[..] {
            [only] => Ok(only),
            [a, b] if let Some(both) = self.takes_both_values(a, b) => self.changes(both),
            [a, b] => match self
                .guarded_always(a, b)
                .or_else(|| self.guarded_always(b, a))
            {
                Some(negation) => Ok(negation),
                None => self.add(Term::And(operands.into())),
            },
            _ => self.add(Term::And(operands.into())),
        }
    }

    /// If `a` and `b` are `F p` and `F !p` for a propositional `p`: that `p`.
    fn takes_both_values(&self, a: Literal, b: Literal) -> Option<Literal> {
        let (p, not_p) = (self.always_operand(!a)?, self.always_operand(!b)?);
        (p == !not_p && self.is_propositional(p)).then_some(p)
    }

    /// "At some step `p` changes". So `G p | G !p` is an invariant, like any other fixed value.
    fn changes(&mut self, p: Literal) -> Budgeted<Literal> {
        let (stays_true, stays_false) = (!self.next(!p)?, !self.next(p)?);
        let falls = self.plain_and(&[p, !stays_true])?;
        let rises = self.plain_and(&[!p, !stays_false])?;
        let stays = self.plain_and(&[!falls, !rises])?;
        self.until(Literal::TRUE, !stays)
    }

    /// Recognises the negation of `X true -> X G p`, which is how tools without a weak next write
    /// `G N p`. [`Kernel::next`] has already made it `X true & !(X true & G N p)`.
    fn guarded_always(&self, more: Literal, negation: Literal) -> Option<Literal> {
        let is_more = !more.is_negated() && self[more] == Term::Next(Literal::TRUE);
        match *self.conjuncts(&!negation) {
            [first, always] if is_more && first == more => {
                match self[self.always_operand(always)?] {
                    Term::Next(_) if self.always_operand(always)?.is_negated() => Some(!always),
                    _ => None,
                }
            }
            _ => None,
        }
    }

    fn iff(&mut self, a: Literal, b: Literal) -> Budgeted<Literal> {
        let negated = a.is_negated() != b.is_negated();
        let [a, b] = [a.term().min(b.term()), a.term().max(b.term())].map(Literal::positive);
        let positive = match a {
            Literal::TRUE => b,
            _ if a == b => Literal::TRUE,
            _ => self.add(Term::Iff([a, b]))?,
        };
        Ok(positive.negated_if(negated))
    }

    /// For a propositional `p`, `X G p` becomes `X true & G N p` and `X F p` becomes `F X p`. They can
    /// then merge with their neighbours, and `p` constrains the next step together with them.
    pub(crate) fn next(&mut self, operand: Literal) -> Budgeted<Literal> {
        match self[operand] {
            _ if operand == Literal::FALSE => Ok(Literal::FALSE),
            Term::Until([Literal::TRUE, goal]) if self.is_propositional(goal) => {
                let more = self.add(Term::Next(Literal::TRUE))?;
                let goal_next = self.add(Term::Next(goal))?;
                let eventually = self.add(Term::Until([Literal::TRUE, goal_next]))?;
                if operand.is_negated() {
                    self.plain_and(&[more, !eventually])
                } else {
                    Ok(eventually)
                }
            }
            _ => self.add(Term::Next(operand)),
        }
    }

    fn until(&mut self, hold: Literal, goal: Literal) -> Budgeted<Literal> {
        if goal.term() == Literal::TRUE.term() || hold == Literal::FALSE || hold == goal {
            return Ok(goal);
        }
        // Eventually `F x` is `F x`, whatever holds until then.
        if self.always_operand(!goal).is_some() {
            return Ok(goal);
        }
        // On a finite trace `F G x` only asks for `x` at the last position.
        if let (Literal::TRUE, Some(invariant)) = (hold, self.always_operand(goal)) {
            let more = self.add(Term::Next(Literal::TRUE))?;
            let at_the_end = self.plain_and(&[!more, invariant])?;
            return self.add(Term::Until([hold, at_the_end]));
        }
        self.add(Term::Until([hold, goal]))
    }

    fn strong_release(&mut self, a: Literal, b: Literal) -> Budgeted<Literal> {
        let both = self.plain_and(&[a, b])?;
        self.until(b, both)
    }
}

/// For a conjunction, its conjuncts however they are bracketed; for a disjunction or implication,
/// the conjuncts of its negation. Each comes with whether it is negated.
fn chain(arena: &Arena, root: NodeId) -> Vec<(NodeId, bool)> {
    let mut pending = match arena[root] {
        Node::And(_) => vec![(root, false)],
        Node::Or(_) | Node::Binary(Binary::Implies, _) => vec![(root, true)],
        _ => return Vec::new(),
    };
    let mut links = Vec::new();
    let mut opened = FxHashSet::default();
    while let Some((id, negated)) = pending.pop() {
        let node = &arena[id];
        match (node, negated) {
            (Node::Unary(Unary::Not, operand), _) => pending.push((*operand, !negated)),
            (Node::And(_), false) | (Node::Or(_) | Node::Binary(Binary::Implies, _), true) => {
                if id == root || opened.insert(id) {
                    match node {
                        Node::Binary(_, [a, b]) => pending.extend([(*a, false), (*b, true)]),
                        _ => pending
                            .extend(node.operands().iter().map(|&operand| (operand, negated))),
                    }
                }
            }
            _ => links.push((id, negated)),
        }
    }
    links
}
