//! Turns what the engine knows about one solved problem into what the page shows: scenes, boards and
//! sentences. It runs in a worker, and natively in tests.

mod board;
mod construction;
mod drawing;
mod facts;
mod game;
mod map;
mod sketch;
#[cfg(test)]
mod tests;
#[cfg(test)]
mod walk;
mod words;

use halflight_engine::workbench::{Inspector, Referee, recover_replies};
use halflight_engine::{Budget, InspectError, Spec, Strategy};

use crate::protocol::{PlainStrategy, Question, Report};
use board::Board;
use drawing::SceneBuilder;
use game::PlayView;

type Inspected<T> = Result<T, InspectError>;

/// It keeps what it builds for the next question.
pub struct Viewer {
    spec: Spec,
    strategy: Option<Strategy>,
    budget: Budget,
    scenes: Option<SceneBuilder>,
    play_view: Option<PlayView>,
}

impl Viewer {
    /// Each question gets the whole budget afresh.
    pub fn new(spec: Spec, strategy: Option<Strategy>, budget: Budget) -> Viewer {
        Viewer {
            spec,
            strategy,
            budget,
            scenes: None,
            play_view: None,
        }
    }

    fn scenes(&mut self) -> &mut SceneBuilder {
        self.scenes.get_or_insert_with(|| {
            let inspector = Inspector::new(self.spec.clone(), self.strategy.clone(), &self.budget);
            let board = Board::new(inspector.vocabulary().clone(), &self.spec, &self.budget);
            SceneBuilder::new(inspector, board, &self.spec, self.strategy.is_some())
        })
    }

    fn view_of(&self, referee: Referee) -> PlayView {
        let board = Board::new(referee.vocabulary().clone(), &self.spec, &self.budget);
        PlayView::new(referee, board)
    }

    /// Rebuilds the strategy from plain moves, and returns the new one if it differs.
    fn make_plain(&mut self) -> Inspected<Option<PlainStrategy>> {
        let Some(found) = &self.strategy else {
            return Ok(None);
        };
        let Some(mut referee) = Referee::if_cheap(&self.spec, found, &self.budget)? else {
            return Ok(None);
        };
        let plain = referee.make_plain()?.filter(|plain| plain != found);
        self.play_view = Some(self.view_of(referee));
        let Some(plain) = plain else {
            return Ok(None);
        };
        let report = PlainStrategy {
            json: plain.to_json(),
            longest_play: plain.longest_play(),
            states: plain.state_count(),
        };
        (self.strategy, self.scenes) = (Some(plain), None);
        Ok(Some(report))
    }

    fn play_view(&mut self) -> Inspected<&mut PlayView> {
        let play_view = match self.play_view.take() {
            Some(play_view) => play_view,
            None => {
                let referee = Referee::new(self.spec.clone(), self.strategy.clone(), &self.budget)?;
                self.view_of(referee)
            }
        };
        Ok(self.play_view.insert(play_view))
    }

    pub fn answer(&mut self, question: Question) -> Inspected<Report> {
        self.budget.restart();
        Ok(match question {
            Question::MakePlain => Report::MadePlain(self.make_plain()?),
            Question::Play(mut request) => {
                if request.script.lacks_replies {
                    recover_replies(&mut request.script, &self.spec, &self.budget);
                }
                Report::Played(Box::new(self.play_view()?.game(&request)?))
            }
            Question::Draw(request) => Report::Drawn(self.scenes().picture(&request)?),
            Question::Construct(steps) => {
                Report::Constructed(construction::of(self.scenes(), &steps)?)
            }
            Question::List(stage, query) => Report::Listed(self.scenes().listing(stage, &query)?),
            Question::Diagram(stage, state) => {
                Report::Written(self.scenes().diagram(stage, state)?)
            }
            Question::Write(notation) => {
                let formula = self.scenes().inspector.formula(notation);
                let none = "The specification is an automaton, so it has no formula to show.";
                Report::Written(formula.unwrap_or(none.into()))
            }
            Question::Trace(_) if let Some(refusal) = self.spec.refusal_to_judge_traces() => {
                Report::Written(refusal)
            }
            Question::Trace(steps) => {
                let scenes = self.scenes();
                let statements = scenes.inspector.judge(&scenes.letters(&steps));
                Report::Traced(scenes.inspector.trace(&steps), statements)
            }
        })
    }
}
