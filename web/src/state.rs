//! Everything that a link stores, and the actions that change it.

use std::collections::BTreeMap;

use halflight_engine::{Algorithm, Move, Play, Player, Role, Stage};
use serde::{Deserialize, Serialize};

/// What the engine is asked to solve: a text, and the controls that override it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Problem {
    pub text: String,
    /// By the name of a proposition or of a family.
    pub roles: BTreeMap<String, Role>,
    pub parameters: BTreeMap<String, i64>,
    pub first: Option<Player>,
    pub dialect: Option<String>,
    pub algorithm: Algorithm,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct State {
    pub problem: Problem,
    /// The automaton on show; by default the winner's strategy.
    pub view: Option<Stage>,
    pub play: Play,
    pub title: String,
    pub notes: String,
}

impl Default for State {
    fn default() -> Self {
        State {
            problem: Problem::default(),
            view: None,
            play: Play {
                side: Player::Environment,
                moves: Vec::new(),
            },
            title: String::new(),
            notes: String::new(),
        }
    }
}

/// The `coin` of `coin_2`.
pub fn family(name: &str) -> Option<&str> {
    name.rsplit_once('_')
        .filter(|(_, index)| index.parse::<u64>().is_ok())
        .map(|(family, _)| family)
}

pub enum Action {
    Open(State),
    Edit(String),
    SetRole(String, Role),
    SetParameter(String, i64),
    SetFirst(Player),
    SetAlgorithm(Algorithm),
    Show(Stage),
    /// Starts a new play on that side.
    PlayAs(Player),
    Move(Move),
    Back,
}

impl State {
    pub fn from_text(text: &str) -> State {
        State::default().apply(Action::Edit(text.to_owned()))
    }

    pub fn apply(mut self, action: Action) -> State {
        let before = self.problem.clone();
        match action {
            Action::Open(state) => return state,
            Action::Edit(text) => self.problem.text = text,
            Action::SetRole(name, role) => {
                self.problem
                    .roles
                    .retain(|member, _| family(member) != Some(&name));
                self.problem.roles.insert(name, role);
            }
            Action::SetParameter(name, value) => _ = self.problem.parameters.insert(name, value),
            Action::SetFirst(first) => self.problem.first = Some(first),
            Action::SetAlgorithm(algorithm) => {
                self.problem.algorithm = algorithm;
                self.view = None;
            }
            Action::Show(stage) => self.view = Some(stage),
            Action::PlayAs(side) => {
                self.play = Play {
                    side,
                    moves: Vec::new(),
                }
            }
            Action::Move(chosen) => self.play.moves.push(chosen),
            Action::Back => _ = self.play.moves.pop(),
        }
        // Moves mean nothing in a different game.
        if self.problem != before {
            self.play.moves.clear();
        }
        self
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_play_survives_a_new_view_but_not_a_new_game() {
        let state = State::from_text("F o")
            .apply(Action::Move(Move::default()))
            .apply(Action::Show(Stage::Dfa));
        assert_eq!(state.play.moves.len(), 1);
        assert!(
            state
                .apply(Action::SetFirst(Player::Environment))
                .play
                .moves
                .is_empty()
        );
    }
}
