//! What a figure says: the words of the page's drawing, for each state and each edge.
//!
//! As on the page, whatever only a broken assumption or invariant reaches is left out.

use std::rc::Rc;

use indexmap::IndexSet;

use super::ExportError;
use crate::budget::Budget;
use crate::inspect::{Edge, InspectError, Inspector, Stage, StateDescription};
use crate::play::{Outlook, Rank};
use crate::variable::{Domain, Player};
use crate::vocabulary::words::{self, Phrase};
use crate::vocabulary::{Case, Tense, Vocabulary, gist};

const MAX_STATES: usize = 200;
const MAX_EDGES: usize = 2_000;
/// Short phrases share a line of up to this many characters, and a longer phrase is broken there.
const LINE_LETTERS: usize = 28;
/// With more cases than this, a state gives each variable's values by themselves.
const MAX_CASES: usize = 4;
/// The most lines about the worlds, so that they do not crowd out the move.
const MAX_WORLD_LINES: usize = 7;
/// With more separate propositions than this in the hidden state, the false ones are not named.
const MAX_SEPARATE_FACTS: usize = 6;
const MAX_FORMULA_LETTERS: usize = 2 * LINE_LETTERS;
/// The steps of work for finding the worlds of one state. The first state also pays for setting up.
const OUTLOOK_ALLOWANCE: u64 = 100_000_000;

pub(super) struct Node {
    pub(super) lines: Vec<String>,
    pub(super) accepting: bool,
}

pub(super) struct Link {
    pub(super) ends: [usize; 2],
    pub(super) lines: Vec<String>,
}

/// The first node is the start.
#[derive(Default)]
pub(super) struct Figure {
    pub(super) nodes: Vec<Node>,
    pub(super) links: Vec<Link>,
    /// Whether a step that breaks an assumption or an invariant has no edge, or is ignored by a label.
    pub(super) is_lenient: bool,
}

pub(super) fn too_large() -> ExportError {
    ExportError::Impossible("this is too large for a picture; export it as dot or hoa".into())
}

struct Author<'a> {
    inspector: Inspector,
    vocabulary: Rc<Vocabulary>,
    stage: Stage,
    first: Player,
    /// False once the worlds have proved too costly to find.
    has_outlooks: bool,
    budget: &'a Budget,
}

impl Figure {
    pub(super) fn of(
        inspector: Inspector,
        stage: Stage,
        first: Player,
        budget: &Budget,
    ) -> Result<Figure, ExportError> {
        let mut author = Author {
            vocabulary: inspector.vocabulary().clone(),
            inspector,
            stage,
            first,
            has_outlooks: true,
            budget,
        };
        let mut figure = Figure {
            is_lenient: author.inspector.folds(stage),
            ..Figure::default()
        };
        let start = author.inspector.follow(stage, &[], false)?.concat();
        // A strategy's "stop" is drawn once for each state that leads to it, which keeps edges short.
        let mut states = IndexSet::from([(start[0], None)]);
        while let Some(&(id, _)) = states.get_index(figure.nodes.len()) {
            let node = author.node(id)?;
            // A play is over once the system may stop, so the beliefs after that are not drawn.
            let (edges, is_all) = match stage {
                Stage::Beliefs if node.accepting => (Vec::new(), true),
                _ => author.inspector.edges(stage, id, MAX_STATES)?,
            };
            if !is_all || states.len() > MAX_STATES || figure.links.len() > MAX_EDGES {
                return Err(too_large());
            }
            for edge in edges.iter().filter(|edge| !edge.is_broken) {
                let stops = stage == Stage::Strategy
                    && author.inspector.describe(stage, edge.to)?.accepting;
                let owner = stops.then_some(id);
                figure.links.push(Link {
                    ends: [figure.nodes.len(), states.insert_full((edge.to, owner)).0],
                    lines: author.label(edge)?,
                });
            }
            figure.nodes.push(node);
        }
        Ok(figure)
    }
}

impl Author<'_> {
    fn label(&mut self, edge: &Edge) -> Result<Vec<String>, ExportError> {
        let label = self.inspector.label(edge)?;
        let cases = label.cases.iter();
        let mut lines = alternatives(cases.map(|it| words::conjunction(&*self.vocabulary, it)));
        if label.is_cut {
            lines.push(
                if lines.is_empty() {
                    "too long to say"
                } else {
                    "or …"
                }
                .into(),
            );
        }
        // If the system moves first, the state says what it sets.
        if let (Some(outputs), Player::Environment) = (&edge.outputs, self.first) {
            lines.extend(self.setting(outputs));
        }
        if lines.is_empty() {
            lines.push("any".into());
        }
        Ok(lines)
    }

    fn setting(&self, outputs: &Case) -> Vec<String> {
        lines("set ", words::setting(&*self.vocabulary, outputs))
    }

    fn node(&mut self, id: usize) -> Result<Node, ExportError> {
        let description = self.inspector.describe(self.stage, id)?;
        let lines = match self.stage {
            Stage::Strategy if description.accepting => vec!["stop".into()],
            Stage::Strategy => {
                let outlook = self.outlook(id);
                let mut lines = self.worlds(outlook.as_ref(), &description)?;
                lines.extend(description.outputs.iter().flat_map(|it| self.setting(it)));
                lines.extend(lines.is_empty().then(|| format!("s{id}")));
                lines
            }
            Stage::Beliefs => self.belief(id, &description)?,
            _ => {
                let known = self.worlds(None, &description)?;
                [vec![format!("q{id}")], known, owed(&description)].concat()
            }
        };
        Ok(Node {
            lines,
            accepting: description.accepting,
        })
    }

    fn belief(
        &mut self,
        id: usize,
        description: &StateDescription,
    ) -> Result<Vec<String>, ExportError> {
        let outlook = self.outlook(id);
        let open = outlook.as_ref().map(|outlook| outlook.open.as_ref());
        if description.is_won() || (open == Some(None) && description.accepting) {
            return Ok(vec!["won".into()]);
        }
        let members = match &description.unbroken_members[..] {
            [] => &description.members,
            unbroken => unbroken,
        };
        let mut said = match open.flatten().and_then(|open| open.count) {
            Some(cases) => vec![count(cases as usize, "case")],
            None if members.is_empty() => vec![format!("b{id}")],
            None if members.len() > MAX_CASES + 1 => vec![count(members.len(), "state")],
            None => {
                let names: Vec<_> = members.iter().map(|member| format!("q{member}")).collect();
                vec![format!("{{{}}}", names.join(", "))]
            }
        };
        said.extend(self.worlds(outlook.as_ref(), description)?);
        said.extend(self.inspector.rank(self.stage, id)?.map(|rank| match rank {
            Rank::WinsIn(0) | Rank::WinsWithin(0) => "may stop".into(),
            Rank::WinsIn(steps) => format!("wins in {}", count(steps, "step")),
            Rank::WinsWithin(steps) => format!("wins within {}", count(steps, "step")),
            Rank::Wins => "wins".into(),
            Rank::Loses => "no sure win".into(),
        }));
        Ok(said)
    }

    /// A figure is still worth having if the worlds are too costly to find.
    fn outlook(&mut self, id: usize) -> Option<Outlook> {
        let mut find = || match self.inspector.outlook(self.stage, id) {
            Err(InspectError::Stopped(stop)) => Err(stop),
            found => Ok(found.ok().flatten()),
        };
        let found = self
            .has_outlooks
            .then(|| self.budget.within(OUTLOOK_ALLOWANCE, &mut find))?;
        self.has_outlooks = matches!(found, Ok(Some(_)));
        found.ok()??
    }

    /// For a hidden state of many separate propositions, such as the atoms of a planning problem: those
    /// that are true, and how many are in doubt. Most are false at any time.
    fn facts(&self, outlook: &Outlook) -> Option<Vec<String>> {
        let is_separate = |at: &usize| {
            let variable = &self.vocabulary.quantities[*at].variable;
            variable.domain == Domain::Boolean && variable.array().1.is_empty()
        };
        let hidden = &outlook.state.hidden;
        let separate: Vec<usize> = hidden.iter().copied().filter(is_separate).collect();
        let open = outlook.open.as_ref();
        let mut facts = open
            .filter(|_| separate.len() > MAX_SEPARATE_FACTS)?
            .facts
            .clone();
        let is_settled = |at: &&usize| facts.iter().any(|fact| fact.0 == **at);
        let in_doubt = separate.len() - separate.iter().filter(is_settled).count();
        facts.retain(|(at, values)| {
            hidden.contains(at) && (values.contains(1) || !separate.contains(at))
        });
        let opening = if outlook.tense == Tense::Past {
            "was "
        } else {
            ""
        };
        let mut said = abridged(lines(opening, words::phrases(&*self.vocabulary, &facts)));
        said.extend((in_doubt > 0).then(|| format!("{in_doubt} in doubt")));
        Some(said)
    }

    /// What is known in a state. In a game with no hidden state, the states of the DFA speak for it.
    fn worlds(
        &mut self,
        outlook: Option<&Outlook>,
        description: &StateDescription,
    ) -> Result<Vec<String>, ExportError> {
        if let Some(said) = outlook.and_then(|outlook| self.facts(outlook)) {
            return Ok(said);
        }
        let (cases, is_exact, tense) = match outlook.filter(|it| !it.state.hidden.is_empty()) {
            Some(outlook) => {
                let (cases, is_exact) = open_cases(outlook);
                (cases, is_exact, outlook.tense)
            }
            None if description.cases.is_empty() => (Vec::new(), true, Tense::Future),
            None if description.cases.len() > MAX_CASES => (
                vec![hull(&description.cases)],
                false,
                self.inspector.wording()?.tense,
            ),
            None => (
                description.cases.clone(),
                true,
                self.inspector.wording()?.tense,
            ),
        };
        let mut said = alternatives(cases.iter().map(|it| words::phrases(&*self.vocabulary, it)));
        said = abridged(said);
        if let Some(first) = said.first_mut().filter(|_| tense == Tense::Past) {
            first.insert_str(0, "was ");
        }
        said.extend((!is_exact && !said.is_empty()).then(|| "in some combinations".into()));
        let is_unaware = outlook.is_some_and(|it| it.may_have_won && it.open.is_some());
        said.extend(is_unaware.then(|| "or already won".into()));
        Ok(said)
    }
}

/// The worlds that are not yet won, with what is known of the observable state. If they are too
/// many, one case contains them all, and the answer says that it is not exact.
fn open_cases(outlook: &Outlook) -> (Vec<Case>, bool) {
    let Some(open) = &outlook.open else {
        return (Vec::new(), true);
    };
    let facts_of = |quantities: &[usize]| -> Case {
        let facts = open
            .facts
            .iter()
            .filter(|fact| quantities.contains(&fact.0));
        facts.cloned().collect()
    };
    let is_exact = !open.is_cut && open.cases.len() <= MAX_CASES;
    let mut cases = match is_exact {
        true => open.cases.clone(),
        false => vec![facts_of(&outlook.state.hidden)],
    };
    for case in &mut cases {
        case.extend(facts_of(&outlook.state.observable));
        case.sort();
    }
    (cases, is_exact)
}

fn abridged(mut lines: Vec<String>) -> Vec<String> {
    if lines.len() > MAX_WORLD_LINES {
        lines.truncate(MAX_WORLD_LINES - 1);
        lines.push("…".into());
    }
    lines
}

/// The smallest case that contains all of some cases.
fn hull(cases: &[Case]) -> Case {
    let join = |all: Case, case: Case| {
        let shared = all.into_iter().filter_map(|(at, values)| {
            let other = case.iter().find(|fact| fact.0 == at)?;
            Some((at, values.union(&other.1)))
        });
        shared.collect()
    };
    cases.iter().cloned().reduce(join).unwrap_or_default()
}

/// What is still to be done in a state of the DFA.
fn owed(description: &StateDescription) -> Vec<String> {
    let said = |verb: &str, text: &str| lines(verb, vec![(text.into(), None)]);
    let remaining = description.remaining_formula.as_deref();
    match remaining.filter(|text| text.chars().count() <= MAX_FORMULA_LETTERS) {
        _ if description.sink => said("", if description.accepting { "won" } else { "lost" }),
        _ if description.is_doomed && !description.accepting => said("", "no step can follow"),
        Some("false") => said("", "must stop"),
        _ if description.is_doomed => said("", "must stop"),
        Some("true") if !description.accepting => said("needs ", "a step"),
        Some(rest) => said(
            if description.accepting {
                "then "
            } else {
                "needs "
            },
            rest,
        ),
        None if description.initial => said("", "start"),
        None => (description.obligations.iter())
            .flat_map(
                |obligation| match (gist(&obligation.text), obligation.steps) {
                    (goal, None) => said("needs ", &goal),
                    (goal, Some(0)) => said("failed ", &goal),
                    (goal, Some(steps)) => {
                        let deadline = format!("within {}", count(steps, "step"));
                        [said("needs ", &goal), vec![deadline]].concat()
                    }
                },
            )
            .collect(),
    }
}

fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// Conjunctions of which one holds. There are no lines if one of them always holds.
fn alternatives(cases: impl Iterator<Item = Vec<Phrase>>) -> Vec<String> {
    let cases: Vec<_> = cases.collect();
    if cases.iter().any(Vec::is_empty) {
        return Vec::new();
    }
    let line = |(at, phrases)| lines(if at == 0 { "" } else { "or " }, phrases);
    cases.into_iter().enumerate().flat_map(line).collect()
}

/// Some phrases after an opening word, with commas between them. A line ends between two phrases if
/// it can, and otherwise after a comma or an operator.
fn lines(opening: &str, phrases: Vec<Phrase>) -> Vec<String> {
    let mut lines = Vec::<String>::new();
    let last = phrases.len().saturating_sub(1);
    for (at, (phrase, _)) in phrases.into_iter().enumerate() {
        let opening = if at == 0 { opening } else { "" };
        let phrase = format!("{opening}{phrase}{}", if at < last { ", " } else { "" });
        let pieces = match phrase.chars().count() > LINE_LETTERS {
            true => [", ", " & ", " | "]
                .iter()
                .fold(vec![phrase.as_str()], |pieces, mark| {
                    pieces
                        .into_iter()
                        .flat_map(|it| it.split_inclusive(mark))
                        .collect()
                }),
            false => vec![phrase.as_str()],
        };
        for piece in pieces {
            match lines.last_mut() {
                Some(line) if line.chars().chain(piece.chars()).count() <= LINE_LETTERS => {
                    *line += piece
                }
                _ => lines.push(piece.into()),
            }
        }
    }
    lines.iter().map(|line| line.trim_end().into()).collect()
}
