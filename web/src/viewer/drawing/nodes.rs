//! What is written in a state.

use halflight_engine::Stage;
use halflight_engine::workbench::{Debt, Portrait, Standing};

use super::window::Window;
use super::{Artist, is_of_dfa_states, is_of_sets};
use crate::protocol::Commission;
use crate::scene::{Item, Node, Row, classes, count};
use crate::viewer::{Seen, words};

const MAX_LISTED_MEMBERS: usize = 5;
const MAX_QUOTED_LETTERS: usize = 16;

fn muted(text: impl Into<String>) -> Item {
    Item::text(text, "muted")
}

pub fn set_name(members: &[usize]) -> String {
    if members.len() > MAX_LISTED_MEMBERS {
        return count(members.len(), "state");
    }
    let names: Vec<_> = members.iter().map(|member| format!("q{member}")).collect();
    format!("{{{}}}", names.join(", "))
}

pub(super) fn name(stage: Stage, id: usize, portrait: &Portrait) -> String {
    match stage {
        Stage::Strategy if portrait.accepting => "stop".into(),
        Stage::Strategy => format!("s{id}"),
        Stage::Beliefs if portrait.members.is_empty() => "won".into(),
        _ if is_of_sets(stage) => set_name(&portrait.members),
        _ => format!("q{id}"),
    }
}

/// A guarantee without its keyword, or its line if that would be long.
fn quoted(debt: &Debt) -> String {
    let text = debt.text.strip_prefix("guarantee ").unwrap_or(&debt.text);
    match &debt.source {
        _ if text.chars().count() <= MAX_QUOTED_LETTERS => text.into(),
        Some(source) if text != debt.text || source.line > 1 => format!("line {}", source.line),
        _ => "the goal".into(),
    }
}

fn owing(portrait: &Portrait) -> Vec<Row> {
    let owed = portrait
        .owed
        .as_ref()
        .filter(|owed| owed.chars().count() <= MAX_QUOTED_LETTERS);
    let said = |verb: &str, text: String| vec![muted(verb), Item::text(text, "")];
    let debt = |debt: &Debt| match debt.steps {
        Some(0) => said("failed", quoted(debt)),
        _ => said("owes", quoted(debt)),
    };
    let deadline = portrait.debts.iter().filter_map(|debt| debt.steps).min();
    let deadline = deadline
        .filter(|&steps| steps > 0)
        .map(|steps| vec![muted(format!("within {}", count(steps, "step")))]);
    match owed {
        _ if portrait.sink && portrait.accepting => vec![vec![Item::text("won", "won")]],
        _ if portrait.sink => vec![vec![Item::text("lost", "lost")]],
        _ if portrait.is_broken && portrait.accepting => vec![vec![muted("assumption broken")]],
        Some(owed) if owed == "false" => vec![vec![muted("must stop")]],
        Some(owed) if owed == "true" && !portrait.accepting => vec![vec![muted("owes a step")]],
        Some(owed) => vec![said(
            if portrait.accepting { "then" } else { "owes" },
            owed.clone(),
        )],
        None if portrait.initial => vec![vec![muted("start")]],
        None => portrait.debts.iter().map(debt).chain(deadline).collect(),
    }
}

pub(super) fn prospect(standing: Standing) -> Item {
    match standing {
        Standing::WinsIn(0) | Standing::WinsWithin(0) => Item::text("may stop", "won"),
        Standing::WinsIn(steps) => Item::text(format!("wins in {}", count(steps, "step")), "won"),
        Standing::WinsWithin(steps) => {
            Item::text(format!("wins within {}", count(steps, "step")), "won")
        }
        Standing::Loses => Item::text("no sure win", "lost"),
    }
}

impl Artist {
    /// The boards of some states of the DFA. If `is_brief`, a lone board goes without its name.
    pub fn sketch(&mut self, portrait: &Portrait, is_brief: bool) -> Seen<Vec<Row>> {
        if portrait.cases.is_empty() {
            return Ok(Vec::new());
        }
        let told = self.atlas.wording()?.quantities;
        let is_named = !is_brief || self.board.lone_piece(&told).is_none();
        Ok(self.board.sketch(&portrait.cases, &told, is_named))
    }

    fn belief_rows(&mut self, name: String, portrait: &Portrait, is_brief: bool) -> Seen<Vec<Row>> {
        if portrait.members.is_empty() {
            return Ok(vec![vec![Item::text("already won", "won")]]);
        }
        let mut rows = self.sketch(portrait, is_brief)?;
        // The name counts all the members, so these only say what the boards leave out.
        let exceptions = [
            (portrait.has_failed, "or an invariant broken"),
            (
                portrait.broken_members > 0 && !portrait.has_failed,
                "or an assumption broken",
            ),
            (portrait.or_accepted, "or the goal is met"),
        ];
        let is_sketched = !rows.is_empty();
        rows.extend(
            exceptions
                .iter()
                .filter(|each| each.0 && is_sketched)
                .map(|each| vec![muted(each.1)]),
        );
        rows.insert(0, vec![Item::text(name, "")]);
        rows.extend(portrait.or_won.then(|| vec![muted("or already won")]));
        Ok(rows)
    }

    pub(super) fn node(
        &mut self,
        commission: &Commission,
        id: usize,
        portrait: &Portrait,
        standing: Option<Standing>,
        is_open: bool,
    ) -> Seen<Node> {
        let (stage, is_brief) = (commission.stage, commission.is_cramped);
        let name = name(stage, id, portrait);
        let mut rows = match stage {
            Stage::Beliefs => self.belief_rows(name, portrait, is_brief)?,
            Stage::Strategy if !portrait.accepting => {
                let mut rows = self.sketch(portrait, is_brief)?;
                let outputs = portrait
                    .outputs
                    .iter()
                    .flat_map(|outputs| words::setting(&self.board, outputs));
                let mut outputs = words::rows(outputs.collect());
                match outputs.first_mut() {
                    Some(first) => first.insert(0, muted("set")),
                    None => outputs.push(vec![muted(name)]),
                }
                rows.extend(outputs);
                rows
            }
            _ if is_of_dfa_states(stage) => {
                let (sketch, mut owing) = (self.sketch(portrait, is_brief)?, owing(portrait));
                match owing.first_mut() {
                    Some(first) => first.insert(0, Item::text(name, "")),
                    None => owing.push(vec![Item::text(name, "")]),
                }
                [sketch, owing].concat()
            }
            _ => vec![vec![Item::text(name, "")]],
        };
        let is_plain =
            stage == Stage::Strategy || (stage == Stage::Beliefs && portrait.members.is_empty());
        rows.extend(
            standing
                .filter(|_| !is_plain)
                .map(|standing| vec![prospect(standing)]),
        );
        let is_losing = standing == Some(Standing::Loses)
            || (is_of_dfa_states(stage) && portrait.sink && !portrait.accepting);
        Ok(Node {
            id: id.to_string(),
            rows,
            initial: portrait.initial,
            accepting: portrait.accepting,
            class: classes(&[
                (is_losing, "losing"),
                (portrait.is_broken, "broken"),
                (is_open, "open"),
            ]),
            tier: 0,
        })
    }

    /// The box that stands for the folded states of a DFA that is otherwise drawn whole.
    pub(super) fn fold(
        &mut self,
        commission: &Commission,
        window: &Window,
        current: &[usize],
    ) -> Seen<Option<Node>> {
        let folded = self.folded(commission)?;
        let lines = ["an assumption or", "invariant is broken"];
        let heading = vec![Item::text(format!("+ {folded} folded"), "more")];
        let is_current = current.iter().any(|&state| !window.has(state));
        Ok((folded > 0 && window.is_complete).then(|| Node {
            id: "folded".into(),
            rows: [heading]
                .into_iter()
                .chain(lines.map(|line| vec![muted(line)]))
                .collect(),
            class: classes(&[(true, "aside fold"), (is_current, "current")]),
            ..Node::default()
        }))
    }

    pub(super) fn folded(&mut self, commission: &Commission) -> Seen<usize> {
        let Commission {
            stage, is_whole, ..
        } = *commission;
        match is_of_dfa_states(stage) && !is_whole && self.atlas.folds(stage) {
            true => self.atlas.broken_states(),
            false => Ok(0),
        }
    }
}
