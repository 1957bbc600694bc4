//! Random expressions, each with its text and its meaning straight from the language's reference.
//! Nothing here knows of bits, memories or automata.

use std::rc::Rc;

use fastrand::Rng;

/// For each step, the value of each variable. Truth is 0 or 1, and a name is its place in `NAMES`.
pub type Trace = [Vec<i64>];
type Meaning = Rc<dyn Fn(&Trace, usize) -> i64>;

pub const NAMES: [&str; 4] = ["red", "green", "blue", "black"];

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Truth,
    Number,
    Name,
}

/// A name, a kind, and the least and greatest value.
pub type Variable = (&'static str, Kind, i64, i64);

#[derive(Clone)]
pub struct Expression {
    pub text: String,
    meaning: Meaning,
}

impl Expression {
    pub fn at(&self, trace: &Trace, step: usize) -> i64 {
        (self.meaning)(trace, step)
    }

    pub fn holds(&self, trace: &Trace, step: usize) -> bool {
        self.at(trace, step) != 0
    }
}

fn term(text: String, meaning: impl Fn(&Trace, usize) -> i64 + 'static) -> Expression {
    Expression {
        text: format!("({text})"),
        meaning: Rc::new(meaning),
    }
}

fn formula(text: String, meaning: impl Fn(&Trace, usize) -> bool + 'static) -> Expression {
    term(text, move |trace, step| meaning(trace, step).into())
}

pub struct Generator<'a> {
    pub random: Rng,
    pub variables: &'a [Variable],
}

impl Generator<'_> {
    /// A variable, or an array's member at a random index. Every array has two members.
    fn variable(&mut self, kind: Kind, depth: usize) -> Option<Expression> {
        let of_kind = (0..self.variables.len()).filter(|&at| self.variables[at].1 == kind);
        let at = self.random.choice(of_kind.collect::<Vec<_>>())?;
        let name = self.variables[at].0;
        Some(match name.strip_suffix("[0]") {
            Some(array) if depth > 0 => {
                let index = self.number(depth - 1);
                term(
                    format!("{array}[{} % 2]", index.text),
                    move |trace, step| {
                        trace[step][at + index.at(trace, step).rem_euclid(2) as usize]
                    },
                )
            }
            _ => term(name.into(), move |trace, step| trace[step][at]),
        })
    }

    fn conditional(
        &mut self,
        depth: usize,
        branch: fn(&mut Self, usize) -> Expression,
    ) -> Expression {
        let (c, a, b) = (
            self.formula(depth),
            branch(self, depth),
            branch(self, depth),
        );
        let text = format!("if {} then {} else {}", c.text, a.text, b.text);
        term(text, move |trace, step| {
            if c.holds(trace, step) { &a } else { &b }.at(trace, step)
        })
    }

    pub fn number(&mut self, depth: usize) -> Expression {
        let (choice, constant) = (self.random.usize(..12), self.random.i64(-3..5));
        if depth == 0 || choice == 0 {
            let variable = self.variable(Kind::Number, depth).filter(|_| choice < 9);
            return variable.unwrap_or(term(constant.to_string(), move |_, _| constant));
        }
        let (a, b) = (self.number(depth - 1), self.number(depth - 1));
        let (x, y) = (&a.text, &b.text);
        let (text, apply): (_, fn(i64, i64) -> i64) = match choice {
            1 => (format!("{x} + {y}"), |a, b| a + b),
            2 => (format!("{x} - {y}"), |a, b| a - b),
            3 => (format!("{x} * {y}"), |a, b| a * b),
            4 => (format!("{x} / (abs({y}) + 1)"), |a, b| {
                a.div_euclid(b.abs() + 1)
            }),
            5 => (format!("{x} % (abs({y}) + 2)"), |a, b| {
                a.rem_euclid(b.abs() + 2)
            }),
            6 => (format!("min({x}, -{y})"), |a, b| a.min(-b)),
            7 => (format!("max({x}, {y} / -2)"), |a, b| {
                a.max(b.div_euclid(-2))
            }),
            8 => (
                format!("sum[0 <= k < 4, k != 1] (k * {x} + {y})"),
                |a, b| 5 * a + 3 * b,
            ),
            9 => (format!("count[-2 <= k <= 2] ({x} + k > {y})"), |a, b| {
                (-2..=2).filter(|k| a + k > b).count() as i64
            }),
            10 => return self.conditional(depth - 1, Self::number),
            _ => {
                let [f, g] = [0; 2].map(|_| self.formula(depth - 1));
                return term(
                    format!("count({}, {})", f.text, g.text),
                    move |trace, step| f.at(trace, step) + g.at(trace, step),
                );
            }
        };
        term(text, move |trace, step| {
            apply(a.at(trace, step), b.at(trace, step))
        })
    }

    /// Every type of names has `green` and `blue`.
    fn name(&mut self, depth: usize) -> Expression {
        let constant = self.random.i64(1..3);
        match (self.random.usize(..4), self.variable(Kind::Name, depth)) {
            (0, _) if depth > 0 => self.conditional(depth - 1, Self::name),
            (1 | 2, Some(variable)) => variable,
            _ => term(NAMES[constant as usize].into(), move |_, _| constant),
        }
    }

    fn atom(&mut self, depth: usize) -> Expression {
        let choice = self.random.usize(..14);
        let (a, b) = match (choice, self.variable(Kind::Name, depth)) {
            (0 | 1, Some(variable)) => (variable, self.name(depth)),
            (0..8, _) => (self.number(depth), self.number(depth)),
            (8, _) => return formula("last".into(), |trace, step| step + 1 == trace.len()),
            _ => return self.variable(Kind::Truth, depth).unwrap(),
        };
        let (x, y) = (&a.text, &b.text);
        let (text, compare): (_, fn(i64, i64) -> bool) = match choice {
            0 | 2 => (format!("{x} == {y}"), |a, b| a == b),
            1 => (format!("{x} != {y}"), |a, b| a != b),
            3 => (format!("{x} < {y}"), |a, b| a < b),
            4 => (format!("{x} <= {y}"), |a, b| a <= b),
            5 => (format!("{x} > {y}"), |a, b| a > b),
            6 => (format!("{x} >= {y}"), |a, b| a >= b),
            _ => (format!("{x} in {{1, {y}}}"), |a, b| a == 1 || a == b),
        };
        formula(text, move |trace, step| {
            compare(a.at(trace, step), b.at(trace, step))
        })
    }

    pub fn formula(&mut self, depth: usize) -> Expression {
        match self.random.usize(..8) {
            _ if depth == 0 => self.atom(0),
            0 => self.atom(depth),
            1 => self.conditional(depth - 1, Self::formula),
            2..5 => self.prefixed(depth - 1),
            _ => self.infixed(depth - 1),
        }
    }

    fn prefixed(&mut self, depth: usize) -> Expression {
        let (from, a) = (self.random.i64(0..3), self.formula(depth));
        let to = from + self.random.i64(0..3);
        // Whether some or every existing step that many steps ahead must satisfy the operand.
        let operators = [
            ("X".into(), true, 1..=1),
            ("N".into(), false, 1..=1),
            ("F".into(), true, 0..=99),
            ("G".into(), false, 0..=99),
            (format!("X[{to}]"), true, to..=to),
            (format!("N[{to}]"), false, to..=to),
            (format!("F[{from}:{to}]"), true, from..=to),
            (format!("G[{from}:{to}]"), false, from..=to),
            ("Y".into(), true, -1..=-1),
            ("Z".into(), false, -1..=-1),
            ("O".into(), true, -99..=0),
            ("H".into(), false, -99..=0),
        ];
        let (operator, is_some, offsets): (String, _, _) = self.random.choice(operators).unwrap();
        formula(format!("{operator} {}", a.text), move |trace, step| {
            let mut steps =
                (0..trace.len()).filter(|&at| offsets.contains(&(at as i64 - step as i64)));
            let holds = |at| a.holds(trace, at);
            if is_some {
                steps.any(holds)
            } else {
                steps.all(holds)
            }
        })
    }

    fn infixed(&mut self, depth: usize) -> Expression {
        let (a, b) = (self.formula(depth), self.formula(depth));
        let operator = self
            .random
            .choice(["&", "|", "->", "<->", "& !", "U", "S", "S"])
            .unwrap();
        formula(
            format!("{} {operator} {}", a.text, b.text),
            move |trace, step| {
                let (a, b) = (|at| a.holds(trace, at), |at| b.holds(trace, at));
                match operator {
                    "&" => a(step) && b(step),
                    "|" => a(step) || b(step),
                    "->" => !a(step) || b(step),
                    "<->" => a(step) == b(step),
                    "& !" => a(step) && !b(step),
                    "U" => (step..trace.len()).any(|goal| b(goal) && (step..goal).all(a)),
                    _ => (0..=step).any(|goal| b(goal) && (goal + 1..=step).all(a)),
                }
            },
        )
    }

    /// An `update` or a `fixed` of a numeric variable.
    pub fn update(&mut self, variable: usize) -> Expression {
        let (name, _, low, high) = self.variables[variable];
        let [a, b] = [0; 2].map(|_| self.number(1));
        let (choice, size) = (self.random.usize(..3), high - low + 1);
        let text = match choice {
            0 => format!("fixed {name}"),
            1 => format!("update {name} = {low} + {} % {size}", a.text),
            _ => format!("update {name} in {{{name} + {}, {}}}", a.text, b.text),
        };
        let meaning = move |trace: &Trace, _| {
            let is_kept = |step: usize| {
                let (now, next) = (trace[step][variable], trace[step + 1][variable]);
                match choice {
                    0 => next == now,
                    1 => next == low + a.at(trace, step).rem_euclid(size),
                    _ => next == now + a.at(trace, step) || next == b.at(trace, step),
                }
            };
            i64::from((0..trace.len() - 1).all(is_kept))
        };
        Expression {
            text,
            meaning: Rc::new(meaning),
        }
    }
}
