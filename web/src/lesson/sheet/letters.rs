//! Every step that a tiny game can have, listed, so that an edge's label is just a set of them.

use halflight_engine::{Domain, Role, Spec, Variable};

use super::Atom;

/// Far more than anyone would work through by hand.
const MAX_LETTERS: usize = 4096;

/// A position in the list of all steps.
pub type Letter = usize;

/// For each variable, which of its values are allowed.
type Case = Vec<Vec<bool>>;

pub struct Letters {
    spec: Spec,
    variables: Vec<(Variable, Role)>,
    /// Each gives a value to every proposition.
    steps: Vec<Vec<bool>>,
}

impl Letters {
    pub fn new(spec: &Spec) -> Result<Letters, String> {
        let mut steps = vec![vec![false; spec.propositions().len()]];
        let mut variables = Vec::new();
        for variable in spec.variables() {
            let size = variable.domain.size();
            if steps.len().saturating_mul(size) > MAX_LETTERS {
                return Err(format!(
                    "a figure can have at most {MAX_LETTERS} different steps"
                ));
            }
            let with_value = |step: &Vec<bool>, position| {
                let mut step = step.clone();
                variable
                    .encode(position)
                    .into_iter()
                    .for_each(|(bit, on)| step[bit] = on);
                step
            };
            let longer = steps
                .iter()
                .flat_map(|step| (0..size).map(|value| with_value(step, value)));
            steps = longer.collect();
            let role = spec.propositions()[variable.bits[0]].role;
            variables.push((variable, role));
        }
        Ok(Letters {
            spec: spec.clone(),
            variables,
            steps,
        })
    }

    pub fn spec(&self) -> &Spec {
        &self.spec
    }

    pub fn all(&self) -> std::ops::Range<Letter> {
        0..self.steps.len()
    }

    pub fn step(&self, letter: Letter) -> &[bool] {
        &self.steps[letter]
    }

    pub fn trace(&self, letters: &[Letter]) -> Vec<Vec<bool>> {
        letters
            .iter()
            .map(|&letter| self.steps[letter].clone())
            .collect()
    }

    pub fn letter(&self, step: &[bool]) -> Letter {
        let digits = self.variables.iter().map(|(variable, _)| variable);
        digits.fold(0, |letter, each| {
            letter * each.domain.size() + each.position_in(step)
        })
    }

    /// The letters of a text in which hidden variables may be left out, as they then do not matter.
    pub fn read(&self, text: &str) -> Result<Vec<Letter>, String> {
        let completed = |step: &str| {
            let hidden = self.with_roles(&[Role::Hidden]);
            let missing =
                hidden.filter(|each| each.domain != Domain::Boolean && !step.contains(&each.name));
            let values = missing.map(|each| format!(",{}={}", each.name, each.domain.value(0)));
            step.to_owned() + &values.collect::<String>()
        };
        let steps: Vec<_> = text.split(';').map(completed).collect();
        let trace = self.spec.read_steps(&steps.join(";"))?;
        Ok(trace.iter().map(|step| self.letter(step)).collect())
    }

    fn with_roles(&self, roles: &[Role]) -> impl Iterator<Item = &Variable> {
        let chosen = self
            .variables
            .iter()
            .filter(|(_, role)| roles.contains(role));
        chosen.map(|(variable, _)| variable)
    }

    /// The letters that agree with this one on the variables with these roles.
    pub fn alike(&self, letter: Letter, roles: &[Role]) -> Vec<Letter> {
        let agrees = |&other: &Letter| {
            let [a, b] = [letter, other].map(|each| self.step(each));
            self.with_roles(roles)
                .all(|each| each.position_in(a) == each.position_in(b))
        };
        self.all().filter(agrees).collect()
    }

    /// One letter of `among` for each way to set the variables with these roles.
    pub fn ways(&self, among: impl IntoIterator<Item = Letter>, roles: &[Role]) -> Vec<Letter> {
        let mut seen = std::collections::BTreeSet::new();
        let values = |letter| {
            let chosen = self.with_roles(roles);
            chosen
                .map(|each| each.position_in(self.step(letter)))
                .collect::<Vec<_>>()
        };
        among
            .into_iter()
            .filter(|&letter| seen.insert(values(letter)))
            .collect()
    }

    /// What a letter says of the variables with these roles, as code; `nothing` if there are none.
    pub fn describe(&self, letter: Letter, roles: &[Role]) -> String {
        let chosen = self.with_roles(roles);
        let items: Vec<_> = chosen
            .map(|each| each.describe(self.step(letter)))
            .collect();
        if items.is_empty() {
            "nothing".into()
        } else {
            format!("`{}`", items.join(", "))
        }
    }

    fn fits(&self, case: &Case, letter: Letter) -> bool {
        let mut allowed = self.variables.iter().zip(case);
        allowed.all(|((variable, _), values)| values[variable.position_in(self.step(letter))])
    }

    /// A label for exactly the letters of `on`: a few cases, each as wide as it can be.
    pub fn label(&self, on: &[bool]) -> Vec<Vec<Atom>> {
        let mut cases: Vec<Case> = Vec::new();
        for letter in self.all().filter(|&letter| on[letter]) {
            if !cases.iter().any(|case| self.fits(case, letter)) {
                cases.push(self.widest_case(letter, on));
            }
        }
        for at in (0..cases.len()).rev() {
            let case = cases.remove(at);
            let is_covered = |letter| cases.iter().any(|other| self.fits(other, letter));
            if !self
                .all()
                .filter(|&letter| self.fits(&case, letter))
                .all(is_covered)
            {
                cases.insert(at, case);
            }
        }
        let atoms = |case: &Case| self.variables.iter().zip(case).filter_map(atom).collect();
        cases.iter().map(atoms).collect()
    }

    fn widest_case(&self, letter: Letter, on: &[bool]) -> Case {
        let only = |(variable, _): &(Variable, Role)| {
            let position = variable.position_in(self.step(letter));
            (0..variable.domain.size())
                .map(|each| each == position)
                .collect()
        };
        let mut case: Case = self.variables.iter().map(only).collect();
        for at in (0..case.len()).rev() {
            for value in 0..case[at].len() {
                let before = std::mem::replace(&mut case[at][value], true);
                if self
                    .all()
                    .any(|other| !on[other] && self.fits(&case, other))
                {
                    case[at][value] = before;
                }
            }
        }
        case
    }
}

/// `None` if every value is allowed.
fn atom(((variable, role), allowed): (&(Variable, Role), &Vec<bool>)) -> Option<Atom> {
    let Variable { name, domain, .. } = variable;
    let values = |wanted| -> Vec<String> {
        let positions = (0..allowed.len()).filter(|&position| allowed[position] == wanted);
        positions
            .map(|position| domain.value(position).to_string())
            .collect()
    };
    let text = match (&values(true)[..], &values(false)[..]) {
        (_, []) => return None,
        _ if *domain == Domain::Boolean => format!("{}{name}", if allowed[1] { "" } else { "!" }),
        ([only], _) => format!("{name} = {only}"),
        (_, [only]) => format!("{name} ≠ {only}"),
        (some, _) => format!("{name} ∈ {{{}}}", some.join(", ")),
    };
    Some(Atom { text, role: *role })
}
