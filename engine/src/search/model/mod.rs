//! A specification read as a transition system, for the searches that list worlds or actions.
//!
//! The formula is split into *rules*, which speak of outputs alone, and the rest. A history is a danger
//! as long as it may still *violate* that rest. In the usual case, `assumptions -> guarantees`, it then
//! keeps the assumptions and misses a guarantee. Most of a violation only says how one step follows from
//! the last. That part is kept as a circuit, and only what remains becomes an automaton.
//!
//! The *state* is the inputs whose next value is spoken of. A *world* is a state together with a state
//! of that automaton, its *phase*. The system has won when no world is left that violates.

mod automaton;
mod observations;
mod rules;

pub(super) use automaton::Automaton;
pub(super) use observations::{Observation, Observations};
pub(super) use rules::{Allowed, Rules};

use crate::budget::{Budget, Budgeted};
use crate::formula::kernel::{Kernel, Literal, Term};
use crate::formula::{Node, PropositionId};
use crate::ordering::{by_locality, sorted_by};
use crate::spec::Spec;
use crate::tuning::listing::MIN_ABBREVIATED_OUTPUTS;
use crate::variable::{Player, Role, Variable};

pub(super) struct Model {
    pub(super) kernel: Kernel,
    pub(super) first: Player,
    pub(super) violation: Constraints,
    pub(super) rules: Constraints,
    /// Whether the rules ask for more than that the outputs have no spare codes.
    pub(super) has_rules: bool,
    /// If the environment moves first, this has the observables too: each is chosen as the step before
    /// it ends. So in either order of play, an observation follows the system's move.
    pub(super) state: Vec<PropositionId>,
    /// The hidden inputs that are chosen afresh in each step.
    pub(super) noise: Vec<PropositionId>,
    pub(super) observations: Observations,
    /// The outputs that the formula mentions, with the bits of each variable together.
    pub(super) outputs: Vec<PropositionId>,
    /// For each typed variable of the state: its bits spell a number within its type.
    pub(super) in_range: Vec<Literal>,
    /// For each proposition, the number of its variable.
    pub(super) owners: Vec<usize>,
    /// How many of the first `outputs` are not the specification's. See [`Model::abbreviate`].
    abbreviations: usize,
}

/// A conjunction, sorted by the shape of its conjuncts.
pub(super) struct Constraints {
    /// Propositional, and about the first step.
    pub(super) initial: Vec<Literal>,
    /// Each holds in every step, and looks at most one step ahead.
    pub(super) invariants: Vec<Literal>,
    pub(super) automaton: Automaton,
}

/// Some bits of the state, with the invariants that speak of their next values.
#[derive(Default)]
pub(super) struct Group {
    pub(super) bits: Vec<PropositionId>,
    pub(super) invariants: Vec<Literal>,
}

/// What a term reads. The sets of roles are bit masks.
#[derive(Clone, Copy, Default)]
struct Shape {
    roles: u8,
    roles_ahead: u8,
}

const OUTPUT: u8 = 1 << Role::Output as u8;
const HIDDEN: u8 = 1 << Role::Hidden as u8;

fn shapes(kernel: &Kernel, spec: &Spec) -> Vec<Shape> {
    let mut shapes: Vec<Shape> = Vec::with_capacity(kernel.len());
    for term in (0..kernel.len()).map(Literal::positive) {
        let mut shape = Shape::default();
        for operand in kernel[term].operands() {
            let own = shapes[operand.term()];
            shape.roles |= own.roles;
            shape.roles_ahead |= own.roles_ahead;
        }
        match kernel[term] {
            Term::Proposition(id) => shape.roles = 1 << spec.propositions[id].role as u8,
            Term::Next(operand) if kernel.is_propositional(operand) => {
                shape.roles_ahead = shape.roles
            }
            _ => {}
        }
        shapes.push(shape);
    }
    shapes
}

/// The propositions that some formulas read in this step and in the next, in the order met.
pub(super) fn support(kernel: &Kernel, formulas: &[Literal]) -> [Vec<PropositionId>; 2] {
    let mut found = [Vec::new(), Vec::new()];
    let mut seen = rustc_hash::FxHashSet::default();
    let mut pending: Vec<_> = formulas
        .iter()
        .rev()
        .map(|&formula| (formula, false))
        .collect();
    while let Some((formula, is_ahead)) = pending.pop() {
        match &kernel[formula] {
            _ if !seen.insert((formula.term(), is_ahead)) => {}
            &Term::Proposition(id) => found[usize::from(is_ahead)].push(id),
            &Term::Next(operand) => pending.push((operand, true)),
            term => pending.extend(
                term.operands()
                    .iter()
                    .rev()
                    .map(|&operand| (operand, is_ahead)),
            ),
        }
    }
    found
}

/// Spare codes mean the same as a type's last value, so no player needs them.
fn in_range(kernel: &mut Kernel, variable: &Variable) -> Budgeted<Literal> {
    let mut at_most = Literal::TRUE;
    for (bit, digit) in variable
        .encode(variable.domain.size() - 1)
        .into_iter()
        .rev()
    {
        let bit = kernel.proposition(bit)?;
        at_most = match digit {
            true => !kernel.and(vec![bit, !at_most])?,
            false => kernel.and(vec![!bit, at_most])?,
        };
    }
    Ok(at_most)
}

/// The rules, and the violation of everything else.
fn rules_and_violation(kernel: &mut Kernel, spec: &Spec) -> Budgeted<[Literal; 2]> {
    // Past operators' memories can always be given their true values, so rules that do not read them
    // bind outside that premise.
    let (body, pins) = match spec.formula.arena[spec.formula.root] {
        Node::Binary(_, [pins, body]) if spec.formula.body() != spec.formula.root => {
            let mut formula = spec.formula.clone();
            formula.root = body;
            let body = kernel.add_formula(&formula)?;
            formula.root = pins;
            (body, kernel.add_formula(&formula)?)
        }
        _ => (kernel.add_formula(&spec.formula)?, Literal::TRUE),
    };
    let shapes = shapes(kernel, spec);
    let by_role = |parts: Vec<Literal>| -> (Vec<_>, Vec<_>) {
        parts
            .into_iter()
            .partition(|part| shapes[part.term()].roles & !OUTPUT == 0)
    };
    let [(rules, others), (rule_invariants, other_invariants)] =
        kernel.once_and_always(body).map(by_role);
    let goal = kernel.and_always(others, other_invariants)?;
    Ok([
        kernel.and_always(rules, rule_invariants)?,
        kernel.and(vec![pins, !goal])?,
    ])
}

/// Brings together the outputs that are conjoined with the same variable of the state, such as `left[i]`
/// and `right[i]` with `fake[i]`. One world then reads only neighbouring outputs. `variable` gives the
/// number of a proposition's variable, if that is part of the state.
fn by_partner(
    kernel: &Kernel,
    outputs: Vec<PropositionId>,
    variable: impl Fn(PropositionId) -> Option<usize>,
) -> Vec<PropositionId> {
    let mut partners = rustc_hash::FxHashMap::default();
    for term in (0..kernel.len()).map(Literal::positive) {
        if let &[a, b] = kernel[term].operands()
            && let (&Term::Proposition(a), &Term::Proposition(b)) = (&kernel[a], &kernel[b])
        {
            for (output, partner) in [(a, variable(b)), (b, variable(a))] {
                let known = partners.entry(output).or_insert(partner);
                *known = known.or(partner);
            }
        }
    }
    let partner = |id: &PropositionId| partners.get(id).copied().flatten();
    match outputs.iter().all(|id| partner(id).is_some()) {
        true => sorted_by(outputs, |id| partner(id).unwrap_or(0)),
        false => outputs,
    }
}

impl Model {
    /// `None` if nothing is hidden, or if too much of the formula would have to be an automaton.
    pub(super) fn of(spec: &Spec, budget: &Budget) -> Budgeted<Option<Model>> {
        if spec.formula.is_automaton() || spec.with_role(Role::Hidden).next().is_none() {
            return Ok(None);
        }
        let mut kernel = Kernel::new(budget);
        let [rules, violation] = rules_and_violation(&mut kernel, spec)?;
        let shapes = shapes(&kernel, spec);
        if shapes[violation.term()].roles & HIDDEN == 0 {
            return Ok(None);
        }
        let role = |id: PropositionId| spec.propositions[id].role;
        let variables = Variables::of(spec);

        let [once, always] = kernel.once_and_always(violation);
        let is_one_step = |part: &Literal| {
            !kernel.looks_far(*part) && shapes[part.term()].roles_ahead & OUTPUT == 0
        };
        let (mut invariants, far): (Vec<_>, Vec<_>) = always.into_iter().partition(is_one_step);
        let mut mentioned = variables.whole(support(&kernel, &[violation, rules]).concat());
        mentioned.sort_by_key(|&id| variables.place(id));
        let mut is_state = vec![false; spec.propositions.len()];
        let seen_first = mentioned
            .iter()
            .filter(|&&id| role(id) == Role::Observable && spec.first == Player::Environment);
        for &id in variables
            .whole(support(&kernel, &invariants)[1].clone())
            .iter()
            .chain(seen_first)
        {
            is_state[id] = true;
        }
        let is_about_state = |kernel: &Kernel, part: Literal| {
            kernel.is_propositional(part)
                && support(kernel, &[part])[0].iter().all(|&id| is_state[id])
        };
        let (mut initial, temporal): (Vec<_>, Vec<_>) = once
            .into_iter()
            .partition(|&part| is_about_state(&kernel, part));
        let rest = kernel.and_always(temporal, far)?;

        let [rules_once, rules_always] = kernel.once_and_always(rules);
        let (rules_initial, rules_temporal) = rules_once
            .into_iter()
            .partition(|&part| kernel.is_propositional(part));
        let (mut rule_invariants, rules_far): (Vec<_>, Vec<_>) = rules_always
            .into_iter()
            .partition(|part| !kernel.looks_far(*part));
        let rules_rest = kernel.and_always(rules_temporal, rules_far)?;

        let mut state_in_range = Vec::new();
        for variable in spec
            .typed
            .iter()
            .filter(|variable| mentioned.contains(&variable.bits[0]))
        {
            let usual = in_range(&mut kernel, variable)?;
            match role(variable.bits[0]) {
                _ if usual == Literal::TRUE => {}
                Role::Output => rule_invariants.push(usual),
                _ => invariants.push(usual),
            }
            state_in_range
                .extend((is_state[variable.bits[0]] && usual != Literal::TRUE).then_some(usual));
        }
        // What every state has to satisfy is asked of the next one, so that no other is ever made.
        for invariant in &mut invariants {
            if is_about_state(&kernel, *invariant) {
                initial.push(*invariant);
                *invariant = !kernel.next(!*invariant)?;
            }
        }

        let observed = variables.all.iter().filter(|each| {
            role(each.bits[0]) == Role::Observable && mentioned.contains(&each.bits[0])
        });
        let (Some(observations), Some(automaton), Some(rules_automaton)) = (
            Observations::of(observed.cloned().collect()),
            Automaton::of(&mut kernel, rest)?,
            Automaton::of(&mut kernel, rules_rest)?,
        ) else {
            return Ok(None);
        };
        // An output that decides whether others matter, as a claim does, should be tested before them.
        let mut atoms = automaton.atoms.clone();
        atoms.sort_by_cached_key(|&atom| support(&kernel, &[atom])[0].len());
        let mut outputs = support(&kernel, &invariants).concat();
        outputs.retain(|&id| role(id) == Role::Output);
        let mut outputs = by_partner(&kernel, outputs, |id| {
            is_state[id].then(|| variables.place(id))
        });
        outputs.extend(support(&kernel, &[atoms, vec![rules]].concat()).concat());
        let mut outputs = variables.whole(outputs);
        outputs.retain(|&id| role(id) == Role::Output);
        let (state, mut noise): (Vec<_>, Vec<_>) =
            mentioned.into_iter().partition(|&id| is_state[id]);
        noise.retain(|&id| role(id) == Role::Hidden);
        Ok(Some(Model {
            kernel,
            first: spec.first,
            violation: Constraints {
                initial,
                invariants,
                automaton,
            },
            rules: Constraints {
                initial: rules_initial,
                invariants: rule_invariants,
                automaton: rules_automaton,
            },
            has_rules: rules != Literal::TRUE,
            state,
            noise,
            observations,
            outputs,
            in_range: state_in_range,
            owners: variables.owners,
            abbreviations: 0,
        }))
    }

    /// Puts a new output in place of each large atom that reads only outputs, such as "both pans hold as
    /// many coins", and adds a rule that makes the two equal. The atom is then worked out once for all
    /// states, and what a state does depends on few outputs.
    pub(super) fn abbreviate(mut self) -> Budgeted<Model> {
        let is_output = self.places(&self.outputs);
        let automaton = &mut self.violation.automaton;
        for &level in &automaton.step_atoms {
            let atom = &mut automaton.atoms[level];
            let [read, _] = support(&self.kernel, &[*atom]);
            let mut owners = read.iter().map(|&id| self.owners[id]);
            if read.len() >= MIN_ABBREVIATED_OUTPUTS
                && read.iter().all(|&id| is_output[id].is_some())
                && owners.any(|owner| owner != self.owners[read[0]])
            {
                let id = self.owners.len();
                let (long, short) = (*atom, self.kernel.proposition(id)?);
                for difference in [vec![long, !short], vec![!long, short]] {
                    self.rules.invariants.push(!self.kernel.and(difference)?);
                }
                *atom = short;
                self.owners.push(usize::MAX - id);
                self.outputs.insert(0, id);
                self.abbreviations += 1;
            }
        }
        Ok(self)
    }

    /// The specification's outputs among those whose place in `outputs` satisfies `is_on`.
    pub(super) fn outputs_where(&self, is_on: impl Fn(usize) -> bool) -> Vec<PropositionId> {
        let places = (self.abbreviations..self.outputs.len()).filter(|&place| is_on(place));
        places.map(|place| self.outputs[place]).collect()
    }

    /// The values that a letter gives the specification's outputs, by their places in `outputs`.
    pub(super) fn outputs_in(&self, letter: &[(PropositionId, bool)]) -> Vec<(u32, bool)> {
        let places = (0..).zip(&self.outputs).skip(self.abbreviations);
        places
            .map(|(place, &id)| (place, letter.contains(&(id, true))))
            .collect()
    }

    /// The bits of the state, in an order that keeps BDDs of sets of states small.
    pub(super) fn ordered_state(&self) -> Budgeted<Vec<PropositionId>> {
        let (places, budget) = (self.places(&self.state), self.kernel.budget());
        let mut related = Vec::new();
        for &conjunct in self
            .violation
            .initial
            .iter()
            .chain(&self.violation.invariants)
        {
            let read = support(&self.kernel, &[conjunct]).concat();
            budget.spend(read.len())?;
            related.push(read.into_iter().filter_map(|id| places[id]).collect());
        }
        let order = by_locality(self.state.len(), related, budget)?;
        // What is in view tends to select among the rest, as a position does among the cells of a map.
        let is_hidden = |id: &PropositionId| usize::from(!self.observations.bits.contains(id));
        Ok(sorted_by(
            order.into_iter().map(|place| self.state[place]),
            is_hidden,
        ))
    }

    /// The violation's invariants that do not look ahead, and the others in groups that share no next value.
    pub(super) fn grouped_invariants(&self) -> (Vec<Literal>, Vec<Group>) {
        let (mut local, mut groups) = (Vec::new(), Vec::<Group>::new());
        let mut group_of: Vec<Option<usize>> = vec![None; self.owners.len()];
        for &invariant in &self.violation.invariants {
            let [_, ahead] = support(&self.kernel, &[invariant]);
            if ahead.is_empty() {
                local.push(invariant);
                continue;
            }
            let mut group = Group {
                bits: Vec::new(),
                invariants: vec![invariant],
            };
            for bit in ahead {
                match group_of[bit].map(|other| std::mem::take(&mut groups[other])) {
                    Some(other) => {
                        group.bits.extend(other.bits);
                        group.invariants.extend(other.invariants);
                    }
                    None => group.bits.push(bit),
                }
            }
            for &bit in &group.bits {
                group_of[bit] = Some(groups.len());
            }
            groups.push(group);
        }
        groups.retain(|group| !group.bits.is_empty());
        (local, groups)
    }

    /// For each proposition, its place in a list, if it is there.
    pub(super) fn places(&self, list: &[PropositionId]) -> Vec<Option<usize>> {
        let mut places = vec![None; self.owners.len()];
        for (place, &id) in list.iter().enumerate() {
            places[id] = Some(place);
        }
        places
    }
}

/// Every variable, memories included.
struct Variables {
    all: Vec<Variable>,
    /// For each proposition, its variable's place in `all`.
    owners: Vec<usize>,
}

impl Variables {
    fn of(spec: &Spec) -> Variables {
        let names = spec.propositions.iter().map(|known| known.name.as_str());
        let all = crate::variable::all_variables(names, &spec.typed);
        let mut owners = vec![0; spec.propositions.len()];
        for (place, variable) in all.iter().enumerate() {
            variable.bits.iter().for_each(|&bit| owners[bit] = place);
        }
        Variables { all, owners }
    }

    fn place(&self, proposition: PropositionId) -> usize {
        self.owners[proposition]
    }

    /// All the bits of the variables that these propositions belong to, each once.
    fn whole(&self, propositions: Vec<PropositionId>) -> Vec<PropositionId> {
        let places: indexmap::IndexSet<usize> =
            propositions.into_iter().map(|id| self.place(id)).collect();
        places
            .into_iter()
            .flat_map(|place| self.all[place].bits.clone())
            .collect()
    }
}
