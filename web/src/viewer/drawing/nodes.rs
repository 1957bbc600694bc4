//! What is written in a state.

use halflight_engine::Stage;
use halflight_engine::workbench::{Outlook, Rank, StateDescription};

use super::neighbourhood::Neighbourhood;
use super::{SceneBuilder, is_of_dfa_states, is_of_sets, obligations};
use crate::protocol::DrawRequest;
use crate::scene::{Item, Row, SceneNode, classes, count};
use crate::viewer::sketch::in_tense;
use crate::viewer::{Inspected, words};

const MAX_LISTED_MEMBERS: usize = 5;
/// More rows about the worlds would crowd out the move, so only the first few are kept.
const MAX_WORLD_ROWS: usize = 7;
const ABRIDGED_WORLD_ROWS: usize = 2;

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

pub(super) fn name(stage: Stage, id: usize, description: &StateDescription) -> String {
    match stage {
        Stage::Strategy if description.accepting => "stop".into(),
        Stage::Strategy => format!("s{id}"),
        Stage::Beliefs if description.is_won() => "won".into(),
        Stage::Beliefs if description.members.is_empty() => format!("b{id}"),
        Stage::Beliefs if !description.unbroken_members.is_empty() => {
            set_name(&description.unbroken_members)
        }
        _ if is_of_sets(stage) => set_name(&description.members),
        _ => format!("q{id}"),
    }
}

pub(super) fn prospect(rank: Rank) -> Item {
    match rank {
        Rank::WinsIn(0) | Rank::WinsWithin(0) => Item::text("may stop", "won"),
        Rank::WinsIn(steps) => Item::text(format!("wins in {}", count(steps, "step")), "won"),
        Rank::WinsWithin(steps) => {
            Item::text(format!("wins within {}", count(steps, "step")), "won")
        }
        Rank::Wins => Item::text("wins", "won"),
        Rank::Loses => Item::text("no sure win", "lost"),
    }
}

impl SceneBuilder {
    /// The boards of some states of the DFA. If `is_brief`, a lone board goes without its name.
    pub fn sketch(
        &mut self,
        description: &StateDescription,
        is_brief: bool,
    ) -> Inspected<Vec<Row>> {
        if description.cases.is_empty() {
            return Ok(Vec::new());
        }
        let wording = self.inspector.wording()?;
        let is_named = !is_brief || self.board.lone_piece(&wording.quantities).is_none();
        let rows = self
            .board
            .sketch(&description.cases, &wording.quantities, is_named);
        Ok(in_tense(rows, wording.tense))
    }

    /// The worlds of a belief or of a strategy's state. In a game with no hidden state, the states
    /// of the DFA speak for it.
    fn worlds_rows(
        &mut self,
        outlook: Option<&Outlook>,
        description: &StateDescription,
        is_brief: bool,
    ) -> Inspected<Vec<Row>> {
        let has_board =
            |outlook: &&Outlook| !outlook.state.hidden.is_empty() || description.members.is_empty();
        let mut rows = match outlook.filter(has_board) {
            Some(outlook) => self.board.sketch_worlds(outlook),
            None => self.sketch(description, is_brief)?,
        };
        if rows.len() > MAX_WORLD_ROWS {
            rows.truncate(ABRIDGED_WORLD_ROWS);
            rows.push(vec![muted("…")]);
        }
        let is_unaware =
            outlook.is_some_and(|outlook| outlook.may_have_won && outlook.open.is_some());
        rows.extend(is_unaware.then(|| vec![muted("or already won")]));
        Ok(rows)
    }

    fn belief_rows(
        &mut self,
        id: usize,
        description: &StateDescription,
        is_brief: bool,
    ) -> Inspected<Vec<Row>> {
        let outlook = self.inspector.outlook(Stage::Beliefs, id)?;
        let is_over = outlook
            .as_ref()
            .is_some_and(|outlook| outlook.open.is_none());
        if description.is_won() || (is_over && description.accepting) {
            return Ok(vec![vec![Item::text("won", "won")]]);
        }
        let cases = outlook
            .as_ref()
            .and_then(|outlook| outlook.open.as_ref()?.count);
        let name = name(Stage::Beliefs, id, description);
        let mut rows = vec![match cases {
            // Members that do not match the worlds one for one would look like another count.
            Some(cases) => {
                let members = (name.starts_with('{')
                    && description.unbroken_members.len() as u64 == cases)
                    .then(|| muted(name));
                [Item::text(count(cases as usize, "case"), "")]
                    .into_iter()
                    .chain(members)
                    .collect()
            }
            None => vec![Item::text(name, "")],
        }];
        rows.extend(self.worlds_rows(outlook.as_ref(), description, is_brief)?);
        let is_impossible = outlook.is_some_and(|outlook| outlook.assumed.is_none());
        rows.extend(is_impossible.then(|| vec![muted("no step can follow")]));

        Ok(rows)
    }

    pub(super) fn node(
        &mut self,
        request: &DrawRequest,
        id: usize,
        description: &StateDescription,
        rank: Option<Rank>,
        is_open: bool,
    ) -> Inspected<SceneNode> {
        let (stage, is_brief) = (request.stage, request.is_cramped);
        let name = name(stage, id, description);
        let mut rows = match stage {
            Stage::Beliefs => self.belief_rows(id, description, is_brief)?,
            Stage::Strategy if !description.accepting => {
                let outlook = self.inspector.outlook(stage, id)?;
                let mut rows = self.worlds_rows(outlook.as_ref(), description, is_brief)?;
                let outputs = description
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
                let (sketch, mut obligation_rows) = (
                    self.sketch(description, is_brief)?,
                    obligations::rows(description),
                );
                match obligation_rows.first_mut() {
                    Some(first) => first.insert(0, Item::text(name, "")),
                    None => obligation_rows.push(vec![Item::text(name, "")]),
                }
                [sketch, obligation_rows].concat()
            }
            _ => vec![vec![Item::text(name, "")]],
        };
        let is_plain = stage == Stage::Strategy
            || (stage == Stage::Beliefs && rows == [[Item::text("won", "won")]]);
        rows.extend(rank.filter(|_| !is_plain).map(|rank| vec![prospect(rank)]));
        let is_losing = rank == Some(Rank::Loses)
            || (is_of_dfa_states(stage) && description.sink && !description.accepting);
        Ok(SceneNode {
            id: id.to_string(),
            rows,
            initial: description.initial,
            accepting: description.accepting,
            class: classes(&[
                (is_losing, "losing"),
                (description.is_broken, "broken"),
                (is_open, "open"),
            ]),
            tier: 0,
        })
    }

    /// The box that stands for the folded states of a DFA that is otherwise drawn whole.
    pub(super) fn fold(
        &mut self,
        request: &DrawRequest,
        neighbourhood: &Neighbourhood,
        current: &[usize],
    ) -> Inspected<Option<SceneNode>> {
        let folded = self.folded(request)?;
        let lines = ["an assumption or", "invariant is broken"];
        let heading = vec![Item::text(format!("+ {folded} folded"), "more")];
        let is_current = current.iter().any(|&state| !neighbourhood.has(state));
        Ok(
            (folded > 0 && neighbourhood.is_complete).then(|| SceneNode {
                id: "folded".into(),
                rows: [heading]
                    .into_iter()
                    .chain(lines.map(|line| vec![muted(line)]))
                    .collect(),
                class: classes(&[(true, "aside fold"), (is_current, "current")]),
                ..SceneNode::default()
            }),
        )
    }

    pub(super) fn folded(&mut self, request: &DrawRequest) -> Inspected<usize> {
        let DrawRequest {
            stage, is_whole, ..
        } = *request;
        match is_of_dfa_states(stage) && !is_whole && self.inspector.folds(stage) {
            true => self.inspector.broken_states(),
            false => Ok(0),
        }
    }
}
