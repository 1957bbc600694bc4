//! The workbench: which panes there are, and what each is given to show.

use halflight_engine::{Domain, Role, Verdict};
use yew::prelude::*;

use super::App;
use crate::page::automata::{self, Automata};
use crate::page::course;
use crate::page::menus::{drawer, header};
use crate::page::model::Message;
use crate::page::model::arrangement::{Change, Pane};
use crate::page::model::seat;
use crate::page::model::solver::Run;
use crate::page::play::{self, Table};
use crate::page::spec::{self, remarks, verdict, why};
use crate::page::widgets::{Frame, element, option, splitter};
use crate::scene::MAX_SEPARATE_FACTS;
use halflight_course::gallery::{self, Shelf};
use halflight_course::lesson::Part;
use halflight_course::state::shows;
use halflight_course::view::{Panel, Switch};

/// As in styles/phone.css.
const PHONE_WIDTH: f64 = 860.0;

impl App {
    pub(super) fn layout(&self) -> Html {
        let (state, dispatch) = (&self.work.state, &self.dispatch);
        let lesson = course::lesson(state, dispatch);
        let worksheet = course::worksheet(state, dispatch);
        let is_decided = self
            .solver
            .verdict()
            .is_some_and(|verdict| verdict != Verdict::Unknown);
        let has_room = !matches!(
            state.panel,
            Some(Panel::Trace | Panel::Compare | Panel::Pipeline(_))
        );
        // The beliefs would give away what the user is working out.
        let is_unaided = has_room
            && shows(state, Part::Play)
            && seat::hides_cases(state, seat::side(state, &self.solver));
        let panes = [
            (Pane::Lesson, lesson.is_some()),
            (
                Pane::Specification,
                shows(state, Part::Editor) || shows(state, Part::Controls),
            ),
            (
                Pane::Automata,
                worksheet.is_some() || (is_decided && shows(state, Part::Automata) && !is_unaided),
            ),
            (
                Pane::Play,
                is_decided && has_room && shows(state, Part::Play),
            ),
        ];
        let panes: Vec<Pane> = panes
            .iter()
            .filter(|pane| pane.1)
            .map(|pane| pane.0)
            .collect();
        let is_puzzle = panes.contains(&Pane::Play) && self.is_puzzle();
        let front = self.front(&panes, is_puzzle);
        let frame = |pane| {
            panes.contains(&pane).then(|| Frame {
                pane,
                is_folded: self.arrangement.folded.contains(&pane),
                is_full: self.arrangement.full == Some(pane),
                is_front: front == Some(pane),
                is_stale: matches!(pane, Pane::Automata | Pane::Play)
                    && !matches!(self.solver.run, Run::Done),
                is_solving: matches!(self.solver.run, Run::Running(_)),
                dispatch,
            })
        };
        let tab = |&pane: &Pane| {
            let onclick = dispatch.send(Message::Arrange(Change::Front(pane)));
            option(pane.name(), "", front == Some(pane), onclick)
        };
        let automata = frame(Pane::Automata).map(|frame| match worksheet {
            Some(worksheet) => Frame {
                is_stale: false,
                ..frame
            }
            .around(None, worksheet),
            None => self.automata(frame),
        });
        let news = header::News {
            notice: self.notice.as_deref(),
            alert: self.alert.as_deref(),
            offer: self.offer.as_ref(),
        };

        html! {
            <>
                { header::view(&self.work, self.arrangement.drawer, news, dispatch) }
                <main data-starting={self.solver.is_starting().then_some("")}>
                    { element("div", "task-line", self.task_line(front).unwrap_or_default()) }
                    { frame(Pane::Lesson).zip(lesson).map(|(frame, lesson)| html! { <>{ frame.around(None, lesson) }{ splitter("lesson", true, false) }</> }) }
                    { frame(Pane::Specification).map(|frame| html! { <>{ self.specification(frame) }{ splitter("specification", true, false) }</> }) }
                    <div class={classes!("results", is_puzzle.then_some("puzzle"))}>
                        { self.findings() }
                        { automata }
                        { frame(Pane::Play).map(|frame| html! { <>{ splitter("play", is_puzzle, true) }{ self.play(frame) }</> }) }
                    </div>
                    { self.arrangement.drawer.map(|open| drawer::view(open, state, &self.jobs, dispatch)) }
                </main>
                <nav class="panes" aria-label="Panes">{ for panes.iter().map(tab) }</nav>
            </>
        }
    }

    /// On a phone, the lesson's task or a lecturer's notes stay in view above the other panes.
    fn task_line(&self, front: Option<Pane>) -> Option<Html> {
        let (state, width) = (
            &self.work.state,
            gloo::utils::window().inner_width().ok()?.as_f64()?,
        );
        match front.filter(|_| width <= PHONE_WIDTH)? {
            Pane::Lesson => None,
            _ if state.lesson.is_some() => course::task_line(state, &self.dispatch),
            Pane::Specification => None,
            _ if state.notes.is_empty() || gallery::source_of(&state.problem).is_some() => None,
            _ => Some(html! { <p><strong>{ &state.title }</strong>{ " " }{ &state.notes }</p> }),
        }
    }

    /// Whether the board matters more than the automata: in the gallery's puzzles, and in any game
    /// of the user's that hides a grid, a variable with a type, or many facts.
    fn is_puzzle(&self) -> bool {
        let state = &self.work.state;
        let mut variables = self.solver.reading.variables.iter();
        let names = self.solver.reading.names.iter();
        let hidden = names.filter(|(_, role)| *role == Some(Role::Hidden));
        match gallery::source_of(&state.problem) {
            _ if state.lesson.is_some() && shows(state, Part::Automata) => false,
            Some(example) => example.shelf == Shelf::Puzzles,
            None if hidden.count() > MAX_SEPARATE_FACTS => true,
            None => variables.any(|each| {
                let is_in_grid = crate::scene::subscripted(&each.name).contains("][");
                each.role == Some(Role::Hidden) && (is_in_grid || each.domain != Domain::Boolean)
            }),
        }
    }

    /// The pane that a phone shows.
    fn front(&self, panes: &[Pane], is_puzzle: bool) -> Option<Pane> {
        let unreadable = self.solver.refusal().map(|_| Pane::Specification);
        let wishes = [
            self.arrangement.front,
            Some(Pane::Lesson),
            unreadable,
            (is_puzzle && self.work.state.view.is_none()).then_some(Pane::Play),
            Some(Pane::Automata),
        ];
        let mut wishes = wishes.into_iter().flatten().chain(panes.iter().copied());
        wishes.find(|pane| panes.contains(pane))
    }

    fn specification(&self, frame: Frame) -> Html {
        let state = &self.work.state;
        let mut remarks = remarks::all(state, &self.solver, &self.jobs.results, &self.views);
        remarks.extend(self.overrides.iter().filter_map(remarks::overridden));
        spec::view(state, &self.solver, remarks, &self.overrides, frame)
    }

    fn findings(&self) -> Html {
        let (state, results, dispatch) = (&self.work.state, &self.jobs.results, &self.dispatch);
        let asks_why = state.has(Switch::Why)
            && shows(state, Part::Why)
            && self
                .solver
                .solved()
                .is_some_and(|solved| solved.strategy.is_none());
        html! {
            <>
                if shows(state, Part::Verdict) { { verdict::view(state, &self.solver, self.jobs.results.proof.as_ref(), dispatch) } }
                <div class="findings">
                    { spec::warnings::view(state, results, dispatch) }
                    if asks_why { { why::view(results.why.as_ref(), state, self.solver.reading.first, dispatch) } }
                </div>
            </>
        }
    }

    fn automata(&self, frame: Frame) -> Html {
        let view = |outcome| {
            let panel = Automata {
                state: &self.work.state,
                reading: &self.solver.reading,
                outcome,
                views: &self.views,
                jobs: &self.jobs,
                sweep: &self.sweep,
            };
            automata::view(panel, frame)
        };
        self.solver.outcome.as_ref().map(view).unwrap_or_default()
    }

    fn play(&self, frame: Frame) -> Html {
        let table = Table {
            state: &self.work.state,
            side: seat::side(&self.work.state, &self.solver),
            is_realizable: self.solver.verdict() == Some(Verdict::Realizable),
            views: &self.views,
            autoplay: self.seat.autoplay,
        };
        play::view(&table, frame)
    }
}
