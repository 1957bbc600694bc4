//! `knows`, as a [claim](crate::formula::Claimed) that the guarantees hold the system to.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::declarations::Declared;
use super::names::MAX_PROPOSITIONS;
use super::types::MAX_VALUES;
use super::value::{Value, Values, text};
use super::{Expanded, Expander, MAX_NOTES};
use crate::clause::{Clause, Fix, Force};
use crate::formula::{Binary, Claimed, Form, Fragment, Node, NodeId, PropositionId, Unary};
use crate::syntax::document::{Expr, Shape};
use crate::syntax::error::ReadError;
use crate::syntax::lexer::unquoted;
use crate::variable::{Domain, Role};

#[derive(Default)]
pub(super) struct Knowledge<'a> {
    /// By what is known, each with the `knows` that first said so.
    claims: IndexMap<Value, (Claimed, &'a Expr<'a>), FxBuildHasher>,
    /// For each term, the output that tells its value.
    told: FxHashMap<Value, Value>,
    /// Keeps the names of the outputs apart from the user's.
    prefix: Option<String>,
    pub(super) outputs: Vec<Declared>,
}

impl Knowledge<'_> {
    pub(super) fn into_claims(self) -> Vec<Claimed> {
        self.claims.into_values().map(|claim| claim.0).collect()
    }
}

impl<'a> Expander<'a> {
    pub(super) fn knows(&mut self, expr: &'a Expr<'a>, operand: Value) -> Expanded<Value> {
        if !self.knowledge.claims.contains_key(&operand) {
            let claim = self.claim(expr, operand)?;
            self.knowledge.claims.insert(operand, (claim, expr));
        }
        self.note_if_whether(expr, operand);
        let known = &self.knowledge.claims[&operand].0.one_step_earlier;
        if known.len() < MAX_NOTES && known.iter().all(|edit| edit.span.start != expr.span.start) {
            let edit = self.one_step_earlier(expr, operand);
            self.knowledge.claims[&operand]
                .0
                .one_step_earlier
                .push(edit);
        }
        let claim = Value::Formula(self.knowledge.claims[&operand].0.node);
        Ok(self.reaching(claim, self.unshifted(operand).1.of_primes()))
    }

    fn claim(&mut self, expr: &'a Expr<'a>, operand: Value) -> Expanded<Claimed> {
        let ((known, reach), source) = (self.unshifted(operand), self.operand(expr, 0));
        self.refuse_strays(reach, source)?;
        let mut values = Vec::new();
        let (fact, form, fragments) = match known {
            Value::Formula(_) | Value::Truth(_) => {
                let fact = self.formula(known, source)?;
                (
                    fact,
                    Form::Prefix,
                    vec![text("knows "), Fragment::Formula(fact)],
                )
            }
            _ => {
                let mut facts = Vec::new();
                for term in self.members(known, source)? {
                    if self.is_constant(term) {
                        continue;
                    }
                    let output = self.output_for(term, source)?;
                    let right = self.equality((output, source), (term, source))?;
                    let fragments = self.infix(output, "==", term);
                    self.worded(right, Form::Infix, fragments);
                    facts.push(right);
                    values.push((self.piece(term), self.bits_of(output)));
                }
                let listed = match known {
                    Value::Tuple(list) => self.lists[list].clone(),
                    _ => vec![known],
                };
                let fact = self.gates.all(&facts);
                match listed[..] {
                    [Value::Formula(_)] => (
                        fact,
                        Form::Prefix,
                        self.listed("knows whether ", &listed, ""),
                    ),
                    _ => (fact, Form::Closed, self.listed("knows(", &listed, ")")),
                }
            }
        };
        let fact = self.leniently(fact, reach);
        let name = self.output_name(&format!("knows{}", self.knowledge.claims.len() + 1), expr);
        let node = self.proposition(&name, expr)?;
        self.wording.word(node, form, fragments);
        let proposition = self.bits_of(Value::Formula(node))[0];
        Ok(Claimed {
            proposition,
            node,
            fact,
            values,
            one_step_earlier: Vec::new(),
        })
    }

    /// The edit that turns `knows(x)` into `knows(prev(x))`.
    fn one_step_earlier(&self, expr: &'a Expr<'a>, operand: Value) -> Fix {
        let source = self.operand(expr, 0);
        let previous = |part: &Expr| match part.is_bracketed {
            true => format!("prev{}", self.written(part)),
            false => format!("prev({})", self.written(part)),
        };
        let replacement = match (source.shape, operand) {
            (Shape::Tuple, _) => {
                let parts = source.operands.iter().map(|&id| previous(self.expr(id)));
                let parts = parts.collect::<Vec<_>>().join(", ");
                // In the first step `prev(p)` is plainly false, so whether it holds is known for free.
                match source.text {
                    "whether" => format!("(Y true & knows whether {parts})"),
                    _ => format!("(Y true & knows({parts}))"),
                }
            }
            (_, Value::Formula(_)) => format!("knows {}", previous(source)),
            _ => format!("knows({})", previous(source)),
        };
        Fix::writing(expr.span.start..source.extent.end, replacement)
    }

    /// The output that tells a term's value, and has its type.
    fn output_for(&mut self, term: Value, source: &Expr) -> Expanded<Value> {
        if let Some(&known) = self.knowledge.told.get(&term) {
            return Ok(known);
        }
        let domain = match term {
            _ if let Some(variable) = self.variable_of(term) => {
                self.names.typed[variable].domain.clone()
            }
            Value::Formula(_) | Value::Truth(_) => Domain::Boolean,
            Value::Term(term) => match &self.term(term).values {
                Values::Numbers(number) if number.size() > MAX_VALUES.into() => {
                    return Err(ReadError::at(
                        &source.extent,
                        "this has more values to know than the limit of 65,536",
                    ));
                }
                Values::Numbers(number) => Domain::Range(number.low, number.high),
                Values::Names(choice) => {
                    let names = choice.cases.iter().map(|case| self.value_names[case.0]);
                    Domain::Named(
                        names
                            .map(|name| unquoted(name, self.document.grammar))
                            .collect(),
                    )
                }
            },
            _ => return Err(self.mismatch(term, "a formula, a term or an array", source)),
        };
        let name = match self.first_bit(term) {
            Some(bit) => format!("known_{}", self.names.shown(bit)),
            None => format!("known{}", self.knowledge.told.len() + 1),
        };
        let name = self.output_name(&name, source);
        if domain != Domain::Boolean {
            self.declare_variable(&name, &name, &domain, source)?;
        }
        let output = self.variable(&name, source)?;
        self.knowledge.told.insert(term, output);
        Ok(output)
    }

    fn output_name(&mut self, name: &str, source: &Expr) -> String {
        let prefix = self.knowledge.prefix.get_or_insert_with(|| {
            let names = self
                .document
                .expressions
                .iter()
                .filter(|expr| matches!(expr.shape, Shape::Name | Shape::Member));
            let clashes = names.filter_map(|name| {
                let name = name.text.to_lowercase();
                let rest = name.trim_start_matches("claim_");
                (rest.starts_with("knows") || rest.starts_with("known"))
                    .then(|| name[..name.len() - rest.len()].to_owned() + "claim_")
            });
            clashes.max().unwrap_or_default()
        });
        let name = format!("{prefix}{name}");
        self.knowledge
            .outputs
            .push((name.clone(), Role::Output, Some(source.span.clone())));
        name
    }

    fn bits_of(&self, variable: Value) -> Vec<PropositionId> {
        match self.variable_of(variable) {
            Some(typed) => self.names.typed[typed].bits.clone(),
            None => Vec::from_iter(self.first_bit(variable)),
        }
    }

    /// `knows(x)` is about the value of `x`, but `knows(p)` only that `p` holds.
    fn note_if_whether(&mut self, expr: &'a Expr<'a>, operand: Value) {
        let source = self.operand(expr, 0);
        if source.is_bracketed
            && matches!(source.shape, Shape::Name | Shape::Member)
            && matches!(operand, Value::Formula(_))
        {
            let written = self.written(source);
            let name = &written[1..written.len() - 1];
            let note = format!(
                "`knows({name})` says that the system knows that `{name}` is true. For \"knows whether\", write `knows whether {name}`, which is `knows {name} | knows !{name}`."
            );
            let readings = [format!("knows whether {name}"), format!("knows {name}")];
            let span = expr.span.start..source.extent.end;
            self.note_with_fixes(note, readings.map(|it| Fix::writing(span.clone(), it)));
        }
    }

    /// Adds "no claim is false" to each guarantee that makes claims, and refuses them elsewhere.
    pub(super) fn bind_claims(&mut self, clauses: &mut [Clause]) -> Expanded<()> {
        if self.knowledge.claims.is_empty() {
            return Ok(());
        }
        let claims: FxHashMap<NodeId, (NodeId, &Expr)> = (self.knowledge.claims.values())
            .map(|(claim, expr)| (claim.node, (claim.fact, *expr)))
            .collect();
        for clause in clauses {
            let mut all = vec![clause.formula];
            for (conjunct, place) in clause.conjuncts.clone() {
                for (node, is_positive) in self.claims_in(conjunct, &claims)? {
                    let (fact, expr) = claims[&node];
                    if clause.force != Force::Guarantee || !is_positive {
                        let within = place.as_ref().map(|place| &place.span);
                        return Err(self.misplaced(expr, within, clause));
                    }
                    let kept = self.gates.add(Node::Binary(Binary::Implies, [node, fact]));
                    let always = self.gates.add(Node::Unary(Unary::Always, kept));
                    clause.conjuncts.push((always, place.clone()));
                    all.push(always);
                }
            }
            clause.formula = self.join("&", all);
        }
        Ok(())
    }

    /// The claims that a formula rests on, each with whether it stands under an even number of negations.
    fn claims_in(
        &mut self,
        root: NodeId,
        claims: &FxHashMap<NodeId, (NodeId, &Expr)>,
    ) -> Expanded<Vec<(NodeId, bool)>> {
        let (mut found, mut seen, mut pending) =
            (Vec::new(), FxHashSet::default(), vec![(root, true)]);
        while let Some((id, sign)) = pending.pop() {
            self.spend(1, 0, self.knowledge.claims[0].1)?;
            match self.gates.arena[id] {
                _ if !seen.insert((id, sign)) => {}
                _ if let Some(&(fact, _)) = claims.get(&id) => {
                    found.push((id, sign));
                    pending.push((fact, sign));
                }
                Node::Proposition(memory) if memory >= MAX_PROPOSITIONS => {
                    let memory = &self.memories[memory - MAX_PROPOSITIONS];
                    pending.extend([(memory.hold, sign), (memory.goal, sign)]);
                }
                Node::Unary(Unary::Not, a) => pending.push((a, !sign)),
                Node::Binary(Binary::Implies, [a, b]) => pending.extend([(a, !sign), (b, sign)]),
                Node::Binary(Binary::Iff | Binary::Xor, [a, b]) => {
                    pending.extend([(a, true), (a, false), (b, true), (b, false)])
                }
                ref node => {
                    pending.extend(node.operands().iter().rev().map(|&operand| (operand, sign)))
                }
            }
        }
        Ok(found)
    }

    /// `first` made the claim, but may be in another statement than the one at fault.
    fn misplaced(
        &self,
        first: &Expr,
        within: Option<&std::ops::Range<usize>>,
        clause: &Clause,
    ) -> ReadError {
        let span = within
            .filter(|within| !within.contains(&first.span.start))
            .unwrap_or(&first.extent);
        let keyword = clause.conjuncts[0]
            .1
            .as_ref()
            .and_then(|place| place.keyword.clone());
        let written = keyword.clone().map_or("", |span| &self.document.text[span]);
        match clause.force {
            Force::Rule => {
                let error = ReadError::at(span, "`knows` cannot stand in a rule")
                    .hint("what the system knows rests on the assumptions, and a rule binds even where they are broken; make it a `guarantee`");
                keyword.into_iter().fold(error, |error, keyword| error.fix(keyword, "guarantee"))
            }
            _ if clause.force == Force::Guarantee || matches!(written, "" | "guarantee") => {
                ReadError::at(span, "`knows` cannot be negated, as it is under `!`, before `->`, and in `<->`, a count or the condition of an `if`")
                    .hint("the system shows that it knows by saying so, and saying nothing would not show that it does not know")
            }
            _ => ReadError::at(span, "`knows` cannot stand in an assumption, an `init` or an `update`")
                .hint("those decide what the system knows, so they cannot depend on it; use it in a `guarantee`"),
        }
    }
}
