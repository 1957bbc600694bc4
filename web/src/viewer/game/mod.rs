//! A play as the page shows it: the controls, the board, what the system knows, and the steps so far.

mod controls;
mod draft;
mod figures;
mod history;
mod knowledge;
mod overlay;
mod strips;
mod why;

use halflight_engine::workbench::{Divergence, Ending, Mistake, Prompt, Record, Referee, Script};
use halflight_engine::{Player, Role};

use super::board::Board;
use super::{Inspected, words};
use crate::protocol::{Game, Hint, PlayRequest, Turn};
use crate::scene::count;
use draft::Draft;

pub struct PlayView {
    referee: Referee,
    board: Board,
    /// The last play. Each click on a control asks about the same one again.
    last: Option<(Script, Record)>,
}

/// A play at one moment.
#[derive(Clone, Copy)]
struct Moment<'a> {
    board: &'a Board,
    request: &'a PlayRequest,
    record: &'a Record,
    /// The roles of the variables that the user sets.
    roles: &'static [Role],
}

impl PlayView {
    pub fn new(referee: Referee, board: Board) -> PlayView {
        PlayView {
            referee,
            board,
            last: None,
        }
    }

    pub fn game(&mut self, request: &PlayRequest) -> Inspected<Game> {
        let record = match self.last.take() {
            Some((script, record)) if script == request.script => record,
            _ => self.referee.replay(&request.script)?,
        };
        let roles: &[Role] = match request.script.play.side {
            Player::System => &[Role::Output],
            Player::Environment if request.script.has_hidden => &[Role::Observable, Role::Hidden],
            Player::Environment => &[Role::Observable],
        };
        let moment = Moment {
            board: &self.board,
            request,
            record: &record,
            roles,
        };
        let game = moment.game(&mut self.referee)?;
        if record.divergence.is_none() {
            let replies = game.replies.clone();
            self.last = Some((
                Script {
                    replies,
                    ..request.script.clone()
                },
                record,
            ));
        }
        Ok(game)
    }
}

impl Moment<'_> {
    fn side(self) -> Player {
        self.request.script.play.side
    }

    /// The user's part of a letter. Claims are never theirs to make.
    fn own_items(self, letter: &[bool]) -> Vec<String> {
        let vocabulary = &self.board.vocabulary;
        vocabulary.without_claims(&vocabulary.items(letter, self.roles))
    }

    fn said(self, items: &[String], role: Role) -> String {
        let vocabulary = &self.board.vocabulary;
        let case = vocabulary.case(&vocabulary.letter(items), &[role]);
        match role {
            Role::Output => words::listed_as_code(words::setting(self.board, &case)),
            _ => words::prose(self.board, &case),
        }
    }

    fn game(self, referee: &mut Referee) -> Inspected<Game> {
        let record = self.record;
        let draft = record
            .prompt
            .as_ref()
            .map(|prompt| Draft::new(self, prompt, referee))
            .transpose()?;
        let explained = record
            .prompt
            .as_ref()
            .zip(draft.as_ref())
            .filter(|_| self.request.explains);
        let (columns, history) = history::table(self);
        Ok(Game {
            why: explained
                .map(|(prompt, draft)| why::of(self, referee, prompt, draft))
                .transpose()?,
            has_secret: !record.outlook.state.hidden.is_empty(),
            replies: record
                .rounds
                .iter()
                .map(|round| round.reply.clone())
                .collect(),
            notice: self.notice(),
            turn: record
                .prompt
                .as_ref()
                .zip(draft.as_ref())
                .map(|(prompt, draft)| self.turn(prompt, draft)),
            is_won: record.ending == Some(Ending::Won),
            breach: match &record.ending {
                Some(Ending::Lost(breach)) => breach.clone(),
                _ => None,
            },
            mistake: record.mistake.as_ref().map(|mistake| self.mistake(mistake)),
            balance: figures::balance(self, draft.as_ref()),
            network: figures::network(self, draft.as_ref()),
            knowledge: knowledge::of(self, draft.as_ref()),
            has_hidden: self
                .board
                .vocabulary
                .quantities
                .iter()
                .any(|each| each.role == Role::Hidden),
            has_groups: self
                .board
                .vocabulary
                .quantities
                .iter()
                .any(|each| each.is_one_hot()),
            columns,
            history,
        })
    }

    fn notice(self) -> Option<String> {
        let steps = count(self.record.rounds.len(), "step");
        Some(match self.record.divergence {
            Some(Divergence::Impossible) => format!("The play has changed since this link was made: the strategy moves differently, so only {steps} could be replayed."),
            Some(Divergence::EndedSooner) => format!("The play has changed since this link was made: the strategy now stops after {steps}."),
            None if self.request.script.lacks_replies => "This link holds only the observations. The system's moves are today's, and may have changed.".into(),
            None => return None,
        })
    }

    fn mistake(self, mistake: &Mistake) -> String {
        match mistake {
            Mistake::Move(step, better) => {
                format!(
                    "Your move at step {} lost the game. Setting {} would have kept the win.",
                    step + 1,
                    self.said(better, Role::Output)
                )
            }
            Mistake::PlayedOn(step) => format!(
                "You had won after step {}, and lost by not stopping there.",
                step + 1
            ),
            Mistake::StoppedEarly => "You stopped too soon: the game could still be won.".into(),
        }
    }

    fn hint(self, prompt: &Prompt, may_stop: bool) -> Option<Hint> {
        let text = match (&prompt.best, prompt.steps_to_win) {
            _ if self.side() != Player::System || !self.request.script.gives_hints => return None,
            _ if may_stop => "Stop now, and you have won.".into(),
            (Some(best), Some(steps)) => format!(
                "Play {} to win within {}.",
                self.said(best, Role::Output),
                count(steps, "step")
            ),
            (Some(best), None) => format!("Play {}.", self.said(best, Role::Output)),
            (None, _) => "No move can win from here.".into(),
        };
        Some(Hint {
            text,
            items: prompt.best.clone(),
        })
    }

    fn turn(self, prompt: &Prompt, draft: &Draft) -> Turn {
        let (other, role, promise) = match self.side() {
            Player::System => ("environment", Role::Observable, "invariant"),
            Player::Environment => ("system", Role::Output, "assumption"),
        };
        let given = prompt
            .given
            .as_ref()
            .map(|items| self.said(items, role))
            .filter(|said| !said.is_empty());
        let controls = controls::of(self, prompt, draft);
        let question = match self.side() {
            Player::System if controls.is_empty() => "You have no outputs to set.",
            Player::System => "Set your outputs:",
            Player::Environment if controls.is_empty() => "It observes nothing.",
            Player::Environment if self.request.script.has_hidden => {
                "Set the inputs, the hidden ones too:"
            }
            Player::Environment if given.is_some() && controls.len() > 1 => "It sees:",
            Player::Environment => "Choose what it observes:",
        };
        let may_stop = self
            .record
            .rounds
            .last()
            .is_some_and(|round| round.may_stop);
        let looped = |step| {
            let when = if step == 0 {
                "at the start".into()
            } else {
                format!("after step {step}")
            };
            format!("This is a loop: you are back where you were {when}.")
        };
        let repeats = prompt
            .repeats
            .filter(|_| self.side() == Player::System && !may_stop);
        let claims = prompt.claims.iter().filter(|_| !may_stop);
        let claims: String = claims
            .map(|claim| format!("With any move, this step claims {}. ", words::code(claim)))
            .collect();
        Turn {
            prompt: claims
                + &given.map_or(String::new(), |given| {
                    match self.board.hinted("balance").is_empty() {
                        true => format!("The {other} sets {given}. "),
                        // The balance shows it.
                        false => String::new(),
                    }
                })
                + question,
            draft: self.own_items(&draft.letter),
            caution: (!draft.is_allowed)
                .then(|| format!("This breaks an **{promise}**."))
                .or(repeats.map(looped)),
            hint: self.hint(prompt, may_stop),
            best: match self.side() {
                Player::System => prompt.best.clone(),
                // It starts as the hardest, and keeps any secret that the user has picked.
                Player::Environment => draft.is_allowed.then(|| self.own_items(&draft.letter)),
            },
            random: draft::random(self, prompt),
            is_looping: repeats.is_some(),
            controls,
            may_stop,
        }
    }
}
