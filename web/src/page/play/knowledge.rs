//! What the system knows, as a board and in words, and the steps so far.

use yew::prelude::*;

use super::strip;
use crate::page::model::Dispatch;
use crate::page::widgets::{element, muted, prose, row, table};
use crate::protocol::{Game, Square, Strip};

pub fn view(game: &Game, dispatch: &Dispatch) -> Html {
    let knowledge = &game.knowledge;
    let case = |case: &Vec<Strip>| element("span", "case", strip::line(case, dispatch));
    let is_marked = |mark: fn(&Square) -> bool| {
        let mut rows = knowledge.board.iter().flat_map(|strip| &strip.rows);
        rows.any(|row| row.iter().any(mark))
    };
    let mover = match is_marked(|square| square.touch.is_some()) {
        true => "your move",
        false => "system's move",
    };
    let mut keys = knowledge.board.iter().flat_map(|strip| &strip.key);
    let is_move_named = keys.any(|(_, class)| class.contains("move"));
    let is_crowded = !knowledge.cases.is_empty() || knowledge.board.len() > 2;
    let is_empty =
        knowledge.board.is_empty() && knowledge.sentences.is_empty() && game.network.is_none();
    html! {
        <div class={classes!("knowledge", is_empty.then_some("empty"), is_crowded.then_some("crowded"))} role="group" aria-label="What the system knows" tabindex="0">
            <p class="heading">
                { &knowledge.title }
                { knowledge.count.as_ref().map(|count| html! { <>{ ": " }<b>{ count }</b></> }) }
                if is_marked(|square| square.badge.is_some()) && !is_move_named { { element("span", "mark move", mover) } }
                if is_marked(|square| square.class.ends_with("truth")) { { element("span", "mark true hidden", "true value") } }
                if knowledge.board.iter().any(strip::is_of_facts) { <br />{ "Solid is true, dashed is in doubt, and false facts are left out." } }
            </p>
            <div class="situation">
                { strip::named("board", &knowledge.board, dispatch) }
                { strip::figure(game.network.as_ref()) }
                <div class="deduced">
                    if !knowledge.cases.is_empty() {
                        <p class="cases" role="group" aria-label="The cases" tabindex="0"><small>{ format!("{}: one of", knowledge.cases_of) }</small>{ for knowledge.cases.iter().map(case) }if knowledge.has_more_cases { <small>{ "and more" }</small> }</p>
                    }
                    <p aria-live="polite">{ prose(&knowledge.sentences.join(" ")) }</p>
                </div>
            </div>
        </div>
    }
}

pub fn history(game: &Game, is_sample: bool, dispatch: &Dispatch) -> Html {
    let heading = |column: &Strip| {
        element(
            "span",
            classes!("name", column.class.clone()),
            column.name.as_str(),
        )
    };
    let first = 1 + game.replies.len() - game.history.len();
    let line = |(step, cells): (usize, &Vec<Strip>)| {
        let cell = |cell| strip::line(std::slice::from_ref(cell), dispatch);
        // With its key, a row is left alone when another is added.
        html! { <key={step}>{ row(step.to_string(), "", cells.iter().map(cell)) }</> }
    };
    let headings = [Html::from("Step")]
        .into_iter()
        .chain(game.columns.iter().map(heading));
    html! {
        <div class="history">
            { table("Timeline", headings, (first..).zip(&game.history).map(line).collect()) }
            if is_sample && !game.history.is_empty() { { muted("Hidden values are from one history that fits.") } }
        </div>
    }
}
