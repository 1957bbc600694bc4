//! The stages of the algorithm that answered, in the paper's order, each with its size and time.

use halflight_engine::{Algorithm, Notation, Phase, PhaseRecord, Stage, Verdict};
use yew::prelude::*;

use super::widgets::{act, count, element, muted, value_of};
use super::{App, Link, Message, automata, drawing};
use crate::measure::milliseconds;
use crate::protocol::{Outcome, Picture};
use crate::state::{Action, Panel};

#[derive(Clone, Copy, PartialEq)]
pub enum Exhibit {
    Formula(Notation),
    Automaton(Stage),
    /// An automaton with its winning region.
    Region(Stage),
}

/// A stage's name, what shows it, the phases that do its work, and what it is for.
type Step = (&'static str, Exhibit, &'static [Phase], &'static str);

const DFA: Step = (
    "Minimal DFA",
    Exhibit::Automaton(Stage::Dfa),
    &[Phase::Dfa, Phase::Minimisation],
    "The formula becomes a DFA that reads every proposition. It can be doubly exponential.",
);
const PROJECTION: Step = (
    "Projection",
    Exhibit::Automaton(Stage::ProjectedDfa),
    &[Phase::Projection],
    "Erasing the hidden inputs from the edges makes the automaton nondeterministic.",
);
const STRATEGY: Step = (
    "Strategy",
    Exhibit::Automaton(Stage::Strategy),
    &[Phase::Strategy],
    "From each position the system makes a move that brings the win nearer.",
);

const fn region(stage: Stage) -> Step {
    (
        "Winning region",
        Exhibit::Region(stage),
        &[Phase::Fixpoint],
        "Round 0 holds the accepting states. Each round adds those from which the system can force the region in one step.",
    )
}

#[rustfmt::skip]
const BELIEF: &[Step] = &[
    DFA,
    PROJECTION,
    ("Beliefs", Exhibit::Automaton(Stage::Beliefs), &[Phase::Encoding], "The subset construction is symbolic, with one BDD variable for each DFA state. The drawing spells out the beliefs that are reachable."),
    region(Stage::Beliefs),
    STRATEGY,
];
#[rustfmt::skip]
const BY_PROJECTION: &[Step] = &[
    ("Negation", Exhibit::Formula(Notation::Negation), &[], "To hold for all hidden traces is for no hidden trace to satisfy the negation."),
    ("Past formula", Exhibit::Formula(Notation::Past), &[], "Read backwards, next is yesterday (Y), until is since (S), eventually is once (O) and always is historically (H)."),
    ("Reverse DFA", Exhibit::Automaton(Stage::ReverseDfa), &[Phase::ReverseDfa], "A past formula has a DFA that is only singly exponential."),
    ("NFA", Exhibit::Automaton(Stage::Nfa), &[Phase::Reversal], "Turning the edges round gives an NFA for the negation. Its time includes the projection."),
    ("Projection", Exhibit::Automaton(Stage::ProjectedNfa), &[], "Erasing the hidden inputs costs an NFA nothing."),
    ("Subsets", Exhibit::Automaton(Stage::Subsets), &[Phase::Encoding], "Determinising and complementing are symbolic, with one BDD variable for each NFA state."),
    region(Stage::Subsets),
    STRATEGY,
];
#[rustfmt::skip]
const MSO: &[Step] = &[
    ("MSO formula", Exhibit::Formula(Notation::Mso), &[], "A proposition is the set of positions where it holds, and the hidden ones are quantified away."),
    DFA,
    PROJECTION,
    ("Determinisation", Exhibit::Automaton(Stage::Beliefs), &[Phase::Determinisation], "For all is not-exists-not: complement, project, determinise explicitly, and complement again."),
    ("Minimal automaton", Exhibit::Automaton(Stage::QuantifiedDfa), &[Phase::Minimisation, Phase::Encoding], "Being explicit, it can be minimised, and its states then need only log n variables."),
    region(Stage::QuantifiedDfa),
    STRATEGY,
];
#[rustfmt::skip]
const SEARCH: &[Step] = &[
    DFA,
    ("Observable game", Exhibit::Region(Stage::Dfa), &[Phase::ObservableGame], "With everything observable the game is easy, and its ranks guide the search. If the DFA is large, the search starts without it."),
    ("Search", Exhibit::Region(Stage::Beliefs), &[Phase::Search], "The search builds only as many beliefs as it needs. The drawing is not limited to those."),
    STRATEGY,
];

fn steps(outcome: &Outcome) -> &'static [Step] {
    let all = match outcome.algorithm {
        Algorithm::Belief => BELIEF,
        Algorithm::Projection => BY_PROJECTION,
        Algorithm::Mso => MSO,
        _ => SEARCH,
    };
    &all[..all.len() - usize::from(outcome.verdict != Verdict::Realizable)]
}

pub fn exhibit(outcome: &Outcome, at: usize) -> Exhibit {
    let steps = steps(outcome);
    steps[at.min(steps.len() - 1)].1
}

pub fn has_diagrams(stage: Stage) -> bool {
    matches!(
        stage,
        Stage::Dfa | Stage::ReverseDfa | Stage::Beliefs | Stage::Subsets | Stage::QuantifiedDfa
    )
}

fn figures(records: &[&PhaseRecord]) -> Option<String> {
    let latest = |size: fn(&PhaseRecord) -> Option<usize>, noun| {
        Some(count(
            records.iter().rev().find_map(|record| size(record))?,
            noun,
        ))
    };
    let sizes = [
        latest(|record| record.size.states, "state"),
        latest(|record| record.size.variables, "variable"),
        latest(|record| record.size.nodes, "node"),
        latest(|record| record.size.rounds, "round"),
    ];
    let time = milliseconds((records.iter().map(|record| record.ms).sum::<f64>() * 1000.0) as u32);
    (!records.is_empty()).then(|| {
        format!(
            "{}, {time}\u{a0}ms",
            sizes.into_iter().flatten().collect::<Vec<_>>().join(", ")
        )
    })
}

fn slider(app: &App, picture: &Picture, link: &Link) -> Html {
    let (ranks, round) = (
        || picture.listed.iter().filter_map(|state| state.rank),
        app.session.answers.round,
    );
    if picture.listed.iter().all(|state| state.winning.is_none()) {
        return muted("This game is too large to show round by round.");
    }
    let (last, inside) = (
        ranks().max().unwrap_or(0),
        ranks().filter(|&rank| rank <= round).count(),
    );
    let ending = match picture
        .listed
        .iter()
        .find(|state| state.initial)
        .and_then(|state| state.rank)
    {
        Some(rank) if rank <= round => " It holds the initial state, so the system wins.",
        None if round >= last => {
            " It has stopped growing without the initial state, so the system loses."
        }
        _ => "",
    };
    let oninput =
        link.batch_callback(|event: InputEvent| value_of(&event).parse().ok().map(Message::Round));
    html! {
        <div class="toolbar">
            <label class="toolbar">{ "Round" }<input type="range" min="0" max={last.to_string()} value={round.to_string()} {oninput} /></label>
            <span aria-live="polite">{ format!("After round {round} the region has {} of the {} listed.{ending}", count(inside, "state"), picture.listed.len()) }</span>
        </div>
    }
}

fn diagram(app: &App) -> Html {
    match &app.session.answers.diagram {
        Some(Ok(dot)) => html! {
            <div class="diagram">
                { muted("The selected state's transitions, as the engine keeps them: a decision diagram from letters to successors.") }
                <graph-view dot={dot.clone()} />
            </div>
        },
        Some(Err(reason)) => muted(format!("Not drawn: {reason}.")),
        None => muted("Select a state to see its decision diagram."),
    }
}

fn shown(app: &App, exhibit: Exhibit, link: &Link) -> Html {
    let answers = &app.session.answers;
    let (stage, picture) = match exhibit {
        Exhibit::Formula(_) => {
            return element("p", "formula", answers.formula.clone().unwrap_or_default());
        }
        Exhibit::Automaton(stage) => (stage, automata::with_play(app, link)),
        Exhibit::Region(stage) => {
            let won = |picture: &Picture| {
                picture
                    .states
                    .iter()
                    .filter(|state| state.rank.is_some_and(|rank| rank <= answers.round))
                    .map(|state| state.id)
                    .collect()
            };
            let drawn = answers
                .picture
                .iter()
                .flatten()
                .find(|picture| picture.stage == stage);
            (
                stage,
                html! { <>{ drawn.map(|picture| slider(app, picture, link)) }{ drawing::view(app, won, &[], link) }</> },
            )
        }
    };
    html! { <>{ picture }if has_diagrams(stage) { { diagram(app) } }</> }
}

pub fn view(app: &App, outcome: &Outcome, at: usize, link: &Link) -> Html {
    let (steps, mut records) = (steps(outcome), outcome.phases.iter().peekable());
    let at = at.min(steps.len() - 1);
    let step = |(position, &(name, _, phases, _)): (usize, &Step)| {
        let own: Vec<_> = phases
            .iter()
            .filter_map(|&phase| records.next_if(|record| record.phase == phase))
            .collect();
        let figures = figures(&own).or((!phases.is_empty()).then(|| "not needed".into()));
        html! {
            <li><button aria-pressed={(position == at).to_string()} onclick={act(link, Action::ShowPanel(Panel::Pipeline(position)))}>
                { name }{ " " }<small>{ figures }</small>
            </button></li>
        }
    };
    html! {
        <>
            { muted(format!("The stages of {}. Choose another algorithm to see its own.", outcome.algorithm.name())) }
            { element("ol", "stages", steps.iter().enumerate().map(step).collect::<Html>()) }
            { element("p", "", steps[at].3) }
            { shown(app, steps[at].1, link) }
        </>
    }
}
