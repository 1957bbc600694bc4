//! Automata in the Hanoi Omega-Automata format, read over finite words: a word is accepted if a run
//! on it ends in a marked state or with a marked edge.

mod label;
mod tokens;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Parsed;
use super::automaton::Builder;
use crate::budget::Budget;
use crate::formula::{NodeId, PropositionId};
use crate::syntax::ReadError;
use crate::variable::{Player, Role};
use tokens::Tokens;

/// An edge's label, the states that it enters together, and whether it is marked.
type HoaEdge = (NodeId, Vec<usize>, bool);

/// A second one of these would contradict the first.
const SINGLE_HEADINGS: [&str; 4] = ["States:", "AP:", "Acceptance:", "first-mover:"];

/// For a state or an edge, while it waits to become a formula.
const BYTES_PER_ITEM: usize = 128;

#[derive(Clone, Copy, PartialEq)]
enum Acceptance {
    Marked,
    Everything,
    Nothing,
}

struct Reader<'a> {
    tokens: Tokens<'a>,
    builder: Builder,
    propositions: Vec<PropositionId>,
    aliases: FxHashMap<&'a str, NodeId>,
    /// Those of [`SINGLE_HEADINGS`] that have been read.
    headings: FxHashSet<&'a str>,
    state_count: usize,
    starts: Vec<Vec<usize>>,
    acceptance: Option<Acceptance>,
    /// The outputs and hidden inputs by their numbers, if any heading lists them.
    roles: Option<FxHashMap<usize, Role>>,
    first: Option<Player>,
}

/// `None` if the text is not HOA.
pub(super) fn parse(text: &str, budget: &Budget) -> Option<Result<Parsed, ReadError>> {
    let mut tokens = Tokens::new(text);
    tokens.accept("HOA:").then(|| {
        let mut reader = Reader {
            tokens,
            builder: Builder::new(budget),
            propositions: Vec::new(),
            aliases: FxHashMap::default(),
            headings: FxHashSet::default(),
            state_count: usize::MAX,
            starts: Vec::new(),
            acceptance: None,
            roles: None,
            first: None,
        };
        reader.header()?;
        reader.body()
    })
}

impl Reader<'_> {
    fn header(&mut self) -> Result<(), ReadError> {
        if !self.tokens.accept("v1.1") {
            self.tokens.expect("v1")?;
        }
        // Headings may come in any order, but an alias can be read only once `AP:` has been.
        let mut aliases = Vec::new();
        while !self.tokens.accept("--BODY--") {
            if !self.tokens.peek().ends_with(':') {
                return Err(self.tokens.expected("a heading or `--BODY--`"));
            }
            self.builder.charge(size_of::<Tokens>())?;
            if self.tokens.accept("Alias:") {
                aliases.push(self.tokens.clone());
                self.values();
            } else {
                self.heading()?;
            }
        }
        let body = self.tokens.clone();
        for alias in aliases {
            self.tokens = alias;
            self.alias()?;
        }
        self.tokens = body;
        // `Start:` may have come before `States:`.
        if let Some(state) = self
            .starts
            .iter()
            .flatten()
            .find(|&&it| it >= self.state_count)
        {
            return Err(ReadError::new(format!(
                "`Start:` names state {state}, but `States:` says that there are {}",
                self.state_count
            )));
        }
        Ok(())
    }

    fn alias(&mut self) -> Result<(), ReadError> {
        if !self.tokens.peek().starts_with('@') {
            return Err(self.tokens.expected("a name that starts with `@`"));
        }
        let span = self.tokens.span.clone();
        let (name, meaning) = (self.tokens.take(), self.expression()?);
        if self.aliases.insert(name, meaning).is_some() {
            return Err(ReadError::at(
                &span,
                format!("the alias `{name}` is defined twice"),
            ));
        }
        match self.values().first() {
            Some(stray) => Err(ReadError::at(
                &span,
                format!("`{stray}` follows the definition of `{name}`, where a heading belongs"),
            )),
            None => Ok(()),
        }
    }

    fn heading(&mut self) -> Result<(), ReadError> {
        let span = self.tokens.span.clone();
        let heading = self.tokens.take();
        if SINGLE_HEADINGS.contains(&heading) && !self.headings.insert(heading) {
            return Err(ReadError::at(
                &span,
                format!("the heading `{heading}` is given twice"),
            ));
        }
        match heading {
            "States:" => self.state_count = self.tokens.number("a number of states", usize::MAX)?,
            "Start:" => self.destinations().map(|states| self.starts.push(states))?,
            "AP:" => {
                for _ in 0..self.tokens.number("a number of propositions", usize::MAX)? {
                    let span = self.tokens.span.clone();
                    let name = self
                        .tokens
                        .string()
                        .ok_or_else(|| self.tokens.expected("a name in quotes"))?;
                    let proposition = self.builder.names.find_or_add(&name, Some(&span))?;
                    if proposition < self.propositions.len() {
                        return Err(ReadError::at(&span, format!("`AP:` lists `{name}` twice")));
                    }
                    self.propositions.push(proposition);
                }
            }
            "Acceptance:" => {
                self.acceptance = Some(
                    match self.values().concat().replace(['(', ')'], "").as_str() {
                        "1Inf0" => Acceptance::Marked,
                        "0t" => Acceptance::Everything,
                        "0f" => Acceptance::Nothing,
                        _ => {
                            return Err(ReadError::at(
                                &span,
                                "this acceptance condition has no meaning on finite words",
                            )
                            .hint("use `1 Inf(0)`, and mark the accepting states"));
                        }
                    },
                )
            }
            "controllable-AP:" => self.give_role(Role::Output)?,
            "unobservable-AP:" => self.give_role(Role::Hidden)?,
            "first-mover:" if self.tokens.accept("system") => self.first = Some(Player::System),
            "first-mover:" => self
                .tokens
                .expect("environment")
                .map(|()| self.first = Some(Player::Environment))?,
            // The format lets a reader pass over only the headings in lower case.
            other if other.starts_with(char::is_uppercase) => {
                return Err(ReadError::at(
                    &span,
                    format!("this use of the heading `{other}` is not supported"),
                ));
            }
            _ => _ = self.values(),
        }
        Ok(())
    }

    fn values(&mut self) -> Vec<&str> {
        let mut values = Vec::new();
        while !matches!(self.tokens.peek(), "" | "--BODY--") && !self.tokens.peek().ends_with(':') {
            values.push(self.tokens.take());
        }
        values
    }

    fn give_role(&mut self, role: Role) -> Result<(), ReadError> {
        let mut roles = self.roles.take().unwrap_or_default();
        while self.tokens.at_number() {
            let span = self.tokens.span.clone();
            if roles
                .insert(self.tokens.number("a number", usize::MAX)?, role)
                .is_some_and(|before| before != role)
            {
                return Err(ReadError::at(
                    &span,
                    "this proposition has two roles: input and output",
                ));
            }
        }
        self.roles = Some(roles);
        Ok(())
    }

    fn proposition(&mut self) -> Result<PropositionId, ReadError> {
        Ok(self.propositions[self.tokens.number(
            "the number of a proposition listed under `AP:`",
            self.propositions.len(),
        )?])
    }

    fn state(&mut self) -> Result<usize, ReadError> {
        self.builder.charge(BYTES_PER_ITEM)?;
        self.tokens
            .number("the number of a state", self.state_count)
    }

    fn destinations(&mut self) -> Result<Vec<usize>, ReadError> {
        let mut states = vec![self.state()?];
        while self.tokens.accept("&") {
            states.push(self.state()?);
        }
        Ok(states)
    }

    fn is_marked(&mut self) -> Result<bool, ReadError> {
        let mut marked = false;
        if self.tokens.accept("{") {
            while !self.tokens.accept("}") {
                self.tokens.expect("0")?;
                marked = true;
            }
        }
        Ok(marked)
    }

    fn edges(&mut self, state_label: Option<NodeId>) -> Result<Vec<HoaEdge>, ReadError> {
        let (mut edges, mut unlabelled) = (Vec::new(), 0);
        let letters = 1usize
            .checked_shl(self.propositions.len() as u32)
            .unwrap_or(0);
        while self.tokens.at_number() || self.tokens.peek() == "[" {
            let label = match self.label()?.or(state_label) {
                Some(label) => label,
                None if unlabelled < letters => {
                    unlabelled += 1;
                    self.implicit_label(unlabelled - 1)
                }
                None => return Err(self.tokens.expected("a label")),
            };
            edges.push((label, self.destinations()?, self.is_marked()?));
            self.builder.check_size()?;
        }
        if unlabelled > 0 && (unlabelled, edges.len()) != (letters, letters) {
            return Err(ReadError::at(
                &self.tokens.span,
                "the state before this needs a label on every edge, or one edge for every letter",
            ));
        }
        Ok(edges)
    }

    fn body(mut self) -> Result<Parsed, ReadError> {
        let acceptance = self
            .acceptance
            .ok_or_else(|| ReadError::new("the automaton has no `Acceptance:` heading"))?;
        let (mut states, mut marked) = (Vec::new(), FxHashSet::default());
        while self.tokens.accept("State:") {
            let (label, span, state) = (self.label()?, self.tokens.span.clone(), self.state()?);
            self.tokens.string();
            marked.extend(self.is_marked()?.then_some(state));
            states.push((state, span, self.edges(label)?));
        }
        self.tokens.expect("--END--")?;
        if !self.tokens.peek().is_empty() {
            return Err(self.tokens.expected("only one automaton"));
        }
        let builder = &mut self.builder;
        for (state, span, edges) in states {
            let mut ways = Vec::new();
            for (label, destinations, edge_marked) in edges {
                builder.charge(0)?;
                let accepts = |next| match acceptance {
                    Acceptance::Marked => edge_marked || marked.contains(&next),
                    _ => acceptance == Acceptance::Everything,
                };
                let entered = destinations
                    .into_iter()
                    .map(|next| builder.enter(next, accepts(next)));
                let conjuncts = [label].into_iter().chain(entered).collect();
                ways.push(builder.arena.all(conjuncts));
            }
            let formula = builder.arena.any(ways);
            if !builder.define(state, formula) {
                return Err(ReadError::at(
                    &span,
                    format!("state {state} is listed twice"),
                ));
            }
        }
        let mut starts = Vec::new();
        for together in &self.starts {
            let formulas = together
                .iter()
                .map(|&state| builder.formula_of(state))
                .collect();
            starts.push(builder.arena.all(formulas));
        }
        let root = builder.arena.any(starts);
        let mut parsed = self.builder.finish(root, "HOA");
        if let Some(roles) = self.roles {
            if roles
                .keys()
                .any(|&number| number >= self.propositions.len())
            {
                return Err(ReadError::new(
                    "a heading gives a role to a proposition that `AP:` does not list",
                ));
            }
            for (number, &id) in self.propositions.iter().enumerate() {
                let role = roles.get(&number).copied().unwrap_or(Role::Observable);
                parsed.declared.extend(
                    parsed
                        .names
                        .places
                        .get_index(id)
                        .map(|(name, span)| (name.clone(), role, span.clone())),
                );
            }
        }
        Ok(Parsed {
            first: self.first,
            ..parsed
        })
    }
}
