//! Turns what the engine knows about one solved problem into what the page shows: scenes, boards and
//! sentences. It runs in a worker, and natively in tests.

mod board;
mod construction;
mod drawing;
mod game;
mod words;

use halflight_engine::workbench::{Atlas, Referee};
use halflight_engine::{Budget, InspectError, Spec, Strategy};

use crate::protocol::{Question, Report};
use board::Board;
use drawing::Artist;
use game::Host;

type Seen<T> = Result<T, InspectError>;

/// It keeps what it builds for the next question.
pub struct Viewer {
    spec: Spec,
    strategy: Option<Strategy>,
    /// The specification's text, whose comments may say how to draw the board.
    text: String,
    budget: Budget,
    artist: Option<Artist>,
    host: Option<Host>,
}

impl Viewer {
    /// Each question gets the whole budget afresh.
    pub fn new(text: String, spec: Spec, strategy: Option<Strategy>, budget: Budget) -> Viewer {
        Viewer {
            spec,
            strategy,
            text,
            budget,
            artist: None,
            host: None,
        }
    }

    fn artist(&mut self) -> &mut Artist {
        self.artist.get_or_insert_with(|| {
            let atlas = Atlas::new(self.spec.clone(), self.strategy.clone(), &self.budget);
            let board = Board::new(atlas.vocabulary().clone(), &self.text);
            Artist::new(atlas, board, &self.spec, self.strategy.is_some())
        })
    }

    fn host(&mut self) -> Seen<&mut Host> {
        let host = match self.host.take() {
            Some(host) => host,
            None => {
                let referee = Referee::new(self.spec.clone(), self.strategy.clone(), &self.budget)?;
                let board = Board::new(referee.vocabulary().clone(), &self.text);
                Host::new(referee, board)
            }
        };
        Ok(self.host.insert(host))
    }

    pub fn answer(&mut self, question: Question) -> Seen<Report> {
        self.budget.restart();
        Ok(match question {
            Question::Play(mut sitting) => {
                if sitting.script.is_doubtful {
                    game::recover_replies(&mut sitting.script, &self.spec, &self.budget);
                }
                Report::Played(Box::new(self.host()?.game(&sitting)?))
            }
            Question::Draw(commission) => Report::Drawn(self.artist().picture(&commission)?),
            Question::Construct(steps) => {
                Report::Constructed(construction::of(self.artist(), &steps)?)
            }
            Question::List(stage, query) => Report::Listed(self.artist().listing(stage, &query)?),
            Question::Diagram(stage, state) => {
                Report::Written(self.artist().diagram(stage, state)?)
            }
            Question::Write(notation) => {
                let formula = self.artist().atlas.inspector().formula(notation);
                let none = "The specification is an automaton, so it has no formula to show.";
                Report::Written(formula.unwrap_or(none.into()))
            }
            Question::Trace(steps) => {
                let artist = self.artist();
                let statements = artist.atlas.judge(&artist.letters(&steps));
                Report::Traced(artist.atlas.inspector().trace(&steps), statements)
            }
        })
    }
}
