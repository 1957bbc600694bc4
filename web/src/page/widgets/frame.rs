//! What surrounds a pane: its name, its tools, and the ways to fold, enlarge and resize it.

use yew::prelude::*;

use crate::page::model::arrangement::{Change, Pane};
use crate::page::model::{Dispatch, Message};

#[derive(Clone, Copy)]
pub struct Frame<'a> {
    pub pane: Pane,
    pub is_folded: bool,
    pub is_full: bool,
    /// Whether it is the one that a phone shows.
    pub is_front: bool,
    /// Whether it shows an earlier problem.
    pub is_stale: bool,
    /// Whether a run is under way, which will bring a stale pane up to date.
    pub is_solving: bool,
    pub dispatch: &'a Dispatch,
}

impl Frame<'_> {
    pub fn around(self, tools: Option<Html>, body: Html) -> Html {
        let (pane, name) = (self.pane, self.pane.name());
        let class = classes!(
            "pane",
            name.to_lowercase(),
            self.is_folded.then_some("folded"),
            self.is_full.then_some("full"),
            self.is_front.then_some("front"),
            self.is_stale.then_some("stale"),
        );
        let icon = |class: &'static str, title: &'static str, pressed: bool, change| {
            let onclick = self.dispatch.send(Message::Arrange(change));
            html! { <button class={classes!("icon", class)} {title} aria-pressed={pressed.to_string()} {onclick} /> }
        };
        html! {
            <section {class} aria-label={name} inert={self.is_stale}>
                <div class="bar">
                    <h2>{ name }</h2>
                    <div class="toolbar grow">{ tools }</div>
                    { icon("fill", "Whole screen", self.is_full, Change::Fill(pane)) }
                    { icon("fold", "Fold away", self.is_folded, Change::Fold(pane)) }
                </div>
                if self.is_stale && !self.is_solving { <p class="outdated">{ "Out of date: this shows the last text that was solved." }</p> }
                <div class="body">{ body }</div>
            </section>
        }
    }
}

/// It resizes the pane before it, or with `sizes_next` the one after.
pub fn splitter(name: &str, is_upright: bool, sizes_next: bool) -> Html {
    let orientation = if is_upright { "vertical" } else { "horizontal" };
    html! { <pane-splitter aria-label={format!("Resize the {name} pane")} aria-orientation={orientation} sizes={sizes_next.then_some("next")} /> }
}
