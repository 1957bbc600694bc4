//! One automaton drawn, with its legend and what is known about the selected state.

use halflight_engine::Stage;
use yew::prelude::*;

use super::state_table;
use crate::page::model::exhibit::companion;
use crate::page::model::views::{Look, Side, Slot, Views};
use crate::page::model::{Dispatch, Message};
use crate::page::widgets::{Marking, button, drawing_of, element, option, placeholder, prose};
use crate::protocol::{Picture, Placed};
use halflight_course::state::{Action, State};
use halflight_course::view::Switch;

#[derive(Clone, Copy)]
pub struct Drawings<'a> {
    pub state: &'a State,
    pub views: &'a Views,
    pub dispatch: &'a Dispatch,
}

pub fn name(stage: Stage) -> &'static str {
    match stage {
        Stage::Dfa => "DFA",
        Stage::ProjectedDfa => "Projected",
        Stage::Beliefs => "Beliefs",
        Stage::ReverseDfa => "Reverse DFA",
        Stage::Nfa => "NFA",
        Stage::ProjectedNfa => "Projected NFA",
        Stage::Subsets => "Subsets",
        Stage::QuantifiedDfa => "Quantified DFA",
        Stage::Strategy => "Strategy",
        _ => "Automaton",
    }
}

impl Drawings<'_> {
    fn marking(self, side: Side, picture: &Picture) -> Marking {
        let views = self.views;
        let states = |holds: &dyn Fn(&Placed) -> bool| {
            let states = picture.states.iter().filter(|state| holds(state));
            states.map(|state| state.id.to_string()).collect()
        };
        let is_linked = |state: &Placed| match views.selected {
            Some((Side::Companion, id)) => side == Side::Main && state.members.contains(&id),
            Some(_) if side == Side::Main => false,
            _ => {
                (side == Side::Companion || picture.stage == Stage::Dfa)
                    && views.members().contains(&state.id)
            }
        };
        let is_current = |state: &Placed| match picture.region {
            Some(_) => state.rank.is_some_and(|rank| rank <= views.round),
            None => state.is_current,
        };
        vec![
            ("current", states(&is_current)),
            (
                "picked",
                states(&|state| views.selected == Some((side, state.id))),
            ),
            ("linked", states(&is_linked)),
            ("truth", states(&|state| picture.truth == Some(state.id))),
            ("taken", picture.taken.clone()),
        ]
    }

    fn tools(self, side: Side, picture: &Picture) -> Html {
        let (dispatch, is_finding) = (
            self.dispatch,
            self.views
                .query
                .as_ref()
                .is_some_and(|query| query.0 == side),
        );
        let find = Look::Find((!is_finding).then(|| (side, String::new())));
        html! {
            <>
                if picture.can_unfold && (side == Side::Companion || companion(picture.stage, self.state).is_none()) { { option("Show all", "", self.state.has(Switch::Unfold), dispatch.act(Action::Toggle(Switch::Unfold))) } }
                if picture.is_partial { { option("Find", "", is_finding, dispatch.send(Message::Look(find))) } }
            </>
        }
    }

    fn drawn(self, side: Side, picture: &Picture) -> Html {
        let dispatch = self.dispatch;
        let onpick = dispatch.on(move |key: String| {
            Some(match key.parse() {
                Ok(id) => Message::Look(Look::Select(side, id)),
                Err(_) => Message::Act(Action::Toggle(Switch::Unfold)),
            })
        });
        let query = self.views.query.as_ref().filter(|query| query.0 == side);
        html! {
            <>
                { drawing_of(name(picture.stage), &picture.scene, &self.marking(side, picture), onpick) }
                <div class="legend" aria-live="polite" tabindex="0">
                    if let Some(selection) = &picture.selection {
                        <div class="selection">{ element("p", "", prose(selection)) }{ button("Clear", dispatch.send(Message::Look(Look::Deselect))) }</div>
                    } else {
                        { prose(&picture.legend) }
                    }
                </div>
                { query.map(|(_, query)| state_table::view(side, query, self.views.listing(), dispatch)) }
            </>
        }
    }

    pub fn figure(self, side: Side, stage: Stage) -> Html {
        let answer = self
            .views
            .picture(side)
            .filter(|answer| answer.map_or(true, |picture| picture.stage == stage));
        let picture = answer.and_then(Result::ok);
        // Until the new problem is solved, the whole pane is marked as out of date instead.
        let is_outdated = self.views.is_loaded && self.views.is_outdated(side.slot());
        let remark = match is_outdated {
            true => "out of date, and being drawn again…",
            false => picture.map_or("", |picture| &picture.size),
        };
        let class = classes!(
            "drawing",
            is_outdated.then_some("superseded"),
            (side == Side::Companion).then_some("companion"),
            picture
                .is_some_and(|picture| picture.is_dense)
                .then_some("dense"),
        );
        let advice = match stage {
            Stage::Strategy => "A smaller size of this game may fit.",
            _ => {
                "A strategy can often be drawn all the same, and a smaller size of this game may fit."
            }
        };
        let is_busy = self.views.is_pending(Slot::Play) || self.views.is_pending(side.slot());
        html! {
            <figure {class} inert={is_outdated} aria-busy={is_busy.to_string()}>
                <figcaption>
                    <strong data-term={name(stage)}>{ name(stage) }</strong>
                    { element("small", "", remark) }
                    { picture.map(|picture| self.tools(side, picture)) }
                </figcaption>
                { match answer {
                    Some(Ok(picture)) => self.drawn(side, picture),
                    Some(Err(reason)) => placeholder(&format!("Not drawn: {reason}. The verdict stands. {advice}")),
                    None if self.views.is_loaded => placeholder("Drawing…"),
                    None => placeholder("There is nothing to draw until the text is solved."),
                } }
            </figure>
        }
    }
}
