//! Why a specification is unrealizable, with a button for each way out.

use halflight_engine::{Change, Explanation, Player, Role, Warning};
use yew::prelude::*;

use super::editor::offer;
use crate::page::model::Dispatch;
use crate::page::widgets::{
    MAX_ROWS, alert, button, code, element, line_link, muted, prose, quote,
};
use halflight_course::state::{Action, State};

fn question(question: &str, answer: Option<bool>, [yes, no]: [&str; 2], more: Html) -> Html {
    let answer = answer.map_or("Not known in the time allowed.", |answer| {
        if answer { yes } else { no }
    });
    html! { <div class="reason"><p><strong>{ question }</strong>{ " " }{ answer }</p>{ more }</div> }
}

/// A button that makes a change, such as "Reveal secret and let the environment move first".
fn offered(change: &Change, state: &State, dispatch: &Dispatch) -> Html {
    let (mut actions, mut words) = (Vec::new(), Vec::new());
    // An array's members are known only once its size is set.
    for (name, value) in &change.parameters {
        actions.push(Action::SetParameter(name.clone(), *value));
        words.push(format!("set {name} = {value}"));
    }
    if !change.reveal.is_empty() {
        let reveal = |name: &String| Action::SetRole(name.clone(), Role::Observable);
        actions.extend(change.reveal.iter().map(reveal));
        words.push(format!("reveal {}", change.reveal.join(" and ")));
    }
    if let Some(first) = change.first {
        actions.push(Action::SetFirst(first));
        words.push(format!("let the {} move first", player_name(first)));
    }
    let mut label = words.join(" and ");
    label[..1].make_ascii_uppercase();
    let action = match <[Action; 1]>::try_from(actions) {
        Ok([only]) => only,
        Err(all) => Action::Open(Box::new(all.into_iter().fold(state.clone(), State::apply))),
    };
    button(&label, dispatch.act(action))
}

fn player_name(player: Player) -> &'static str {
    match player {
        Player::System => "system",
        Player::Environment => "environment",
    }
}

fn slip(slip: &Warning, dispatch: &Dispatch) -> Html {
    html! {
        <div class="reason">
            <p><strong>{ "Is it a slip? " }</strong>{ prose(&slip.message) }</p>
            <div class="toolbar">
                { slip.fix.as_ref().map(|fix| offer(fix, dispatch)) }
                { slip.source.as_ref().map(|source| line_link(source, dispatch)) }
            </div>
        </div>
    }
}

fn reasons(found: &Explanation, state: &State, first: Player, dispatch: &Dispatch) -> Html {
    let name = player_name(match first {
        Player::System => Player::Environment,
        Player::Environment => Player::System,
    });
    // The buttons for one kind of change, unless none of that kind is advisable.
    let offers = |is_of_kind: fn(&Change) -> bool| {
        let changes = found
            .changes
            .iter()
            .filter(|it| is_of_kind(it) && it.is_advisable());
        let buttons: Vec<_> = (changes.take(MAX_ROWS))
            .map(|change| offered(change, state, dispatch))
            .collect();
        (!buttons.is_empty()).then(|| element("div", "toolbar", Html::from_iter(buttons)))
    };
    let reveals = offers(|it| !it.is_pair() && !it.reveal.is_empty());
    let swap = offers(|it| !it.is_pair() && it.first.is_some());
    let quoted = |(at, text): (usize, &String)| {
        let source = found.conflict_sources.get(at);
        element(
            "li",
            "",
            source.map_or_else(|| code(text), |source| quote(source, dispatch)),
        )
    };
    let guarantees = found.conflict.iter().enumerate().take(MAX_ROWS).map(quoted);
    let sight = [
        match reveals {
            Some(_) => "Yes. Each of these smallest sets would do:",
            None if found.stop.is_some() => "Yes. It is realizable with every input observable.",
            None => {
                "Not really. With more in view, the strategy found wins by breaking an assumption."
            }
        },
        "No. It is unrealizable even with every input observable.",
    ];
    let order = [
        &match swap.is_some() || found.changes.iter().all(|it| it.first.is_none()) {
            true => format!("It would be realizable with the {name} first."),
            false => format!(
                "Not really. With the {name} first, the strategy found wins by breaking an assumption."
            ),
        },
        "No. It is unrealizable in either order.",
    ];
    let clash = if found.conflict.len() == 1 {
        "This one cannot be kept even by itself:"
    } else {
        "These cannot all be kept, though any fewer can:"
    };
    html! {
        <>
            { for found.slips.iter().map(|each| slip(each, dispatch)) }
            if let Some(argument) = &found.counting {
                { question("Are there too many cases?", Some(true), [&format!("Yes. {argument}"), ""], Html::default()) }
            }
            if let Some(sizes) = offers(|it| !it.is_pair() && !it.parameters.is_empty()) {
                { question("Is it a parameter?", Some(true), ["The nearest value that makes it realizable:"; 2], sizes) }
            }
            { question("Is it what the system cannot see?", found.all_observable, sight, reveals.unwrap_or_default()) }
            { question("Is it who moves first?", found.other_first, order, swap.unwrap_or_default()) }
            if let Some(pairs) = offers(Change::is_pair) {
                { question("Do two changes help together?", Some(true), ["Yes. Each of these makes it realizable:"; 2], pairs) }
            }
            if !found.conflict.is_empty() {
                { question("Which guarantees are to blame?", Some(true), [clash; 2], element("ul", "", guarantees.collect::<Html>())) }
            }
            { found.stop.map(|stop| muted(format!("This is incomplete: {stop}."))) }
        </>
    }
}

pub fn view(
    found: Option<&Result<Explanation, String>>,
    state: &State,
    first: Player,
    dispatch: &Dispatch,
) -> Html {
    let content = match found {
        Some(Ok(found)) => reasons(found, state, first, dispatch),
        Some(Err(error)) => alert(&format!("Cannot explain: {error}.")),
        None => muted("Trying variations of the game…"),
    };
    html! { <section class="finding why" aria-label="Why unrealizable" aria-live="polite">{ content }</section> }
}
