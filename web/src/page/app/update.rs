//! What each message does to the page.

use std::rc::Rc;

use yew::platform::spawn_local;

use super::App;
use crate::files::{self, Half, Pairing};
use crate::page::browser::{address, transfer};
use crate::page::course;
use crate::page::model::arrangement::Pane;
use crate::page::model::seat::{self, Seat};
use crate::page::model::solver::Run;
use crate::page::model::views::{Look, Slot};
use crate::page::model::{Event, Message};
use crate::protocol::{Job, Report};
use crate::work::Work;
use halflight_course::state::Action;
use halflight_course::view::Switch;

const TYPING_PAUSE_MS: u32 = 250;
const IMPOSSIBLE_PICK: &str = "What you picked breaks an **assumption**, so the strategy need not find it. Pick something else.";
const TOO_LONG: &str = "This is too large for a link. Export it instead.";

impl App {
    pub(super) fn handle(&mut self, event: Event) {
        match event {
            Event::Message(message) => self.obey(message),
            Event::Ask(job, answer) => self.jobs.ask(job, answer),
            Event::Withdraw(answer) => self.jobs.withdraw(answer),
            Event::Solver(signal) => self.solver.hear(signal, &self.work.state),
            Event::Jobs(signal) => self.jobs.hear(signal),
            Event::Drawings(signal) => self.views.hear_artist(signal),
            Event::Player(signal) => {
                if self.views.hear_player(signal, &mut self.solver) {
                    self.follow_play();
                }
            }
        }
    }

    fn obey(&mut self, message: Message) {
        let state = &self.work.state;
        match message {
            Message::Act(action) => {
                let only_looks = matches!(
                    action,
                    Action::Toggle(Switch::Curtain | Switch::Peek | Switch::Construction)
                        | Action::Show(_)
                );
                self.seat.autoplay.take_if(|_| !only_looks);
                self.perform(action);
            }
            Message::Solve => {
                self.pause = None;
                self.solver.solve(state);
            }
            Message::SolveWithMore => {
                self.solver.raises += 1;
                self.solver.solve(state);
            }
            Message::ProveWithMore => self.jobs.prove_with_more(),
            Message::SaveProof => self.jobs.save_proof(),
            Message::Promote => self.solver.promote(state),
            Message::Cancel => {
                self.pause = None;
                self.solver.interrupt(Run::Cancelled);
            }
            Message::Look(look) => self.views.look(look),
            Message::Touch(touch, plays) => {
                self.alert.take_if(|alert| alert == IMPOSSIBLE_PICK);
                self.seat.touches.push(touch);
                self.seat.is_committed |= plays;
            }
            Message::Commit => {
                self.seat.is_committed = true;
                self.play_draft();
            }
            Message::Autoplay(style) => self.seat.set_autoplay(style, &self.dispatch),
            Message::AutoplayStep => self.play_for_user(),
            Message::Sweep(command) => {
                let parameters = &self.solver.reading.parameters;
                self.sweep.obey(command, state, parameters, &mut self.jobs);
            }
            Message::Arrange(change) => self.arrangement.change(change),
            Message::OpenFiles(files) => {
                self.alert = files.and_then(|files| self.open_files(files)).err()
            }
            Message::Export(subject, format) => self.jobs.export(&state.problem, subject, format),
            Message::Mark(files) => (self.hand_ins, self.alert) = (files, None),
            Message::Share => self.share(),
            Message::OpenInFull => self.open_in_full(),
            Message::ShowLink(link) => self.link = link,
            Message::Restart => {
                let embedded = address::linked().and_then(Result::ok);
                self.perform(Action::Open(Box::new(
                    embedded.unwrap_or(Work::default().state),
                )));
            }
            Message::Keep => {
                if !self.keeper.write(&self.work) {
                    self.notice =
                        Some("This browser would not keep your work for a reload.".into());
                }
            }
            Message::Leave => self.keeper.leave(&self.work),
            Message::Repaint => {}
            Message::Notice(notice) => self.notice = Some(notice),
            Message::Alert(alert) => self.alert = Some(alert),
            Message::AddressChanged => {
                self.keeper.forget();
                match address::read().transpose() {
                    Ok(work) => self.follow_address(work.unwrap_or_default()),
                    Err(error) => self.alert = Some(error.to_string()),
                }
                self.adopt_progress();
            }
        }
    }

    fn follow_address(&mut self, stored: Work) {
        let work = self.work.clone().followed_by(stored.clone());
        // Otherwise a reload would forget the text that the link has replaced.
        if work != stored {
            self.keeper.write(&work);
        }
        self.note_other_game(&work);
        self.change_to(work, 0);
    }

    /// If `work` cannot be read, the last game's controls and drawings must not stay beside it.
    fn note_other_game(&mut self, work: &Work) {
        if work.state.problem.text != self.work.state.problem.text {
            self.solver.expect_other_game();
        }
    }

    fn perform(&mut self, action: Action) {
        let opens = matches!(
            action,
            Action::Open(_) | Action::Restore | Action::CloseLesson
        );
        let replaces = matches!(action, Action::Replace(_));
        let edits =
            replaces || matches!(action, Action::Edit(_) | Action::Undo(_) | Action::Redo(_));
        let types = edits || matches!(action, Action::SetTitle(_) | Action::SetNotes(_));
        let moves = matches!(action, Action::Move(_));
        let work = self.work.clone().apply(action);
        if opens || replaces {
            self.note_other_game(&work);
        }
        // A phone must not leave the editor just because the text has become readable.
        if !opens && work.state.problem != self.work.state.problem {
            self.arrangement.front.get_or_insert(Pane::Specification);
        }
        if opens {
            // What was typed in the last moment is not in the address yet.
            self.keeper.write(&self.work);
            address::push(&work);
        } else {
            self.keeper
                .note_change(&work, types || moves, &self.dispatch);
        }
        self.change_to(work, if edits { TYPING_PAUSE_MS } else { 0 });
        if moves
            && self
                .views
                .catch_up(self.seat.request(&self.work.state, &self.solver))
        {
            self.follow_play();
        }
    }

    fn change_to(&mut self, work: Work, delay_ms: u32) {
        let before = std::mem::replace(&mut self.work, work).state;
        let state = &self.work.state;
        (self.alert, self.notice, self.link) = (None, None, None);
        self.offer = None;
        if state.lesson != before.lesson {
            self.arrangement.front = None;
        }
        if state.play != before.play {
            self.views.look(Look::Deselect);
            self.views.look(Look::Construct(0));
            (self.seat.touches, self.seat.is_committed) = (Vec::new(), false);
        }
        if state.problem != before.problem || state.play.side != before.play.side {
            self.seat = Seat::default();
        }
        if state.problem != before.problem {
            self.overrides = state.problem.overrides();
            self.solver.raises = 0;
            self.solver.interrupt(Run::Running(None));
            self.views.forget_problem();
            self.jobs.forget_problem();
            self.pause = Some(self.dispatch.after(delay_ms, Message::Solve));
        }
    }

    /// The worker has caught up with the play.
    fn follow_play(&mut self) {
        let (Some(Ok(game)), state) = (self.views.game(), &mut self.work.state) else {
            return;
        };
        if game.notice.is_some() {
            self.notice.clone_from(&game.notice);
        }
        if game.replies != state.replies || game.replies.len() != state.play.moves.len() {
            state.record(&game.replies);
            self.views
                .note_recorded(self.seat.request(state, &self.solver), &self.dispatch);
            self.keeper.note_change(&self.work, true, &self.dispatch);
        }
        self.seat.schedule(&self.dispatch);
        self.play_draft();
    }

    fn play_draft(&mut self) {
        let game = self.views.game().and_then(Result::ok);
        if !self.views.is_pending(Slot::Play)
            && std::mem::take(&mut self.seat.is_committed)
            && let Some(turn) = game.and_then(|game| game.turn.as_ref())
        {
            self.obey(Message::Act(Action::Move(turn.chosen())));
        }
    }

    fn play_for_user(&mut self) {
        let side = seat::side(&self.work.state, &self.solver);
        let game = self.views.game().and_then(Result::ok);
        match game.and_then(|game| self.seat.next_action(game, side)) {
            _ if self.views.is_pending(Slot::Play) => {}
            _ if game.is_some_and(|game| self.seat.has_impossible_pick(game, side)) => {
                (self.seat.autoplay, self.alert) = (None, Some(IMPOSSIBLE_PICK.into()));
            }
            Some(action) => self.perform(action),
            None => self.seat.autoplay = None,
        }
    }

    fn open_files(&mut self, contents: Vec<(String, Vec<u8>)>) -> Result<(), String> {
        if self.hand_ins.is_some() || files::are_hand_ins(&contents) {
            let hand_ins = Rc::make_mut(self.hand_ins.get_or_insert_default());
            for file in contents {
                if !hand_ins.contains(&file) {
                    hand_ins.push(file);
                }
            }
            return Ok(());
        }
        let mut opened = files::open(&contents, &self.work.state, &mut self.planning)?;
        match opened.planning {
            Some(Pairing::Whole {
                domain,
                problem,
                is_borrowed,
            }) => self.translate(domain, problem, is_borrowed),
            Some(Pairing::Waiting(note)) => opened.notes.push(note),
            None => {}
        }
        if let Some(state) = opened.state {
            self.perform(Action::Open(Box::new(state)));
        }
        if let Some(evidence) = opened.evidence {
            self.jobs.check(&self.work.state.problem, evidence);
        }
        self.notice = (!opened.notes.is_empty()).then(|| opened.notes.join(" "));
        self.offer = opened.offer;
        Ok(())
    }

    /// Grounding can take a while, so the analyser does it. Its text is then opened like any file.
    fn translate(&mut self, domain: Half, problem: Half, is_borrowed: bool) {
        let (dispatch, name) = (self.dispatch.clone(), problem.file);
        let doubt = is_borrowed.then(|| {
            format!("{name} was read with the earlier {}. If it has a domain of its own, open that now.", domain.file)
        });
        let open = move |report: Result<Report, String>| match report {
            Ok(Report::Translated { text, mut notes }) => {
                let file = (name.clone(), text.into_bytes());
                dispatch.emit(Message::OpenFiles(Ok(vec![file])));
                notes.extend(doubt.clone());
                if !notes.is_empty() {
                    dispatch.notice(notes.join(" "));
                }
            }
            Ok(_) => {}
            Err(error) => {
                dispatch.alert(format!("Cannot open {name}: {error}"));
                doubt
                    .iter()
                    .for_each(|doubt| dispatch.notice(doubt.clone()));
            }
        };
        let job = Job::Translate {
            domain: domain.text,
            problem: problem.text,
        };
        self.jobs.ask(job, open.into());
    }

    fn share(&mut self) {
        let Some(url) = address::url(&self.work.state) else {
            self.notice = Some(TOO_LONG.into());
            return;
        };
        self.keeper.write(&self.work);
        address::show_link(&self.work, &url);
        let dispatch = self.dispatch.clone();
        spawn_local(async move {
            if transfer::copy(&url).await {
                return dispatch.notice("Link copied.".into());
            }
            let reason = match address::is_framed() {
                true => "This frame may not use the clipboard. Copy the link from here:",
                false => "The browser did not allow copying. Copy the link from here:",
            };
            dispatch.emit(Message::ShowLink(Some((reason, url))));
        });
    }

    fn open_in_full(&mut self) {
        match course::link_in_full(&self.work.state) {
            Some(url) if address::open_in_new_tab(&url) => {}
            Some(url) => {
                self.link = Some((
                    "This frame may not open a tab. Copy the link into one:",
                    url,
                ))
            }
            None => {
                self.notice = Some("This is too large for a link. Copy the text instead.".into())
            }
        }
    }

    /// Takes in the answers that came with the link from a frame, and clears them from the address.
    pub(super) fn adopt_progress(&mut self) {
        if let Some(answers) = self.work.state.progress.take() {
            self.work.state.answers = course::adopt(answers);
            self.keeper.write(&self.work);
        }
    }
}
