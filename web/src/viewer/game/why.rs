//! Why this move? What each observation would leave, for the strategy's move and for the user's.

use halflight_engine::workbench::{Analysis, Case, Outcome, Outlook, Prompt, Rank, Referee};
use halflight_engine::{Player, Role};

use super::draft::Draft;
use super::{Moment, controls};
use crate::protocol::{Consequence, ExaminedMove, Strip, Why};
use crate::scene::count;
use crate::viewer::board::Board;
use crate::viewer::{Inspected, words};

const MAX_NAMED_OBSERVATIONS: usize = 3;

fn cases(outlook: &Outlook) -> Option<u64> {
    outlook.open.as_ref()?.count
}

fn remain(cases: u64) -> String {
    match cases {
        1 => "1 case remains".into(),
        _ => format!("{cases} cases remain"),
    }
}

/// An outcome's observations, as far as they differ from the others'.
fn observed(board: &Board, outcome: &Outcome, analysis: &Analysis) -> String {
    let all: Vec<Case> = analysis
        .outcomes
        .iter()
        .flat_map(|each| each.observations.clone())
        .collect();
    let varying = board.varying(&all);
    let said = |case: &Case| {
        words::prose(
            board,
            &case
                .iter()
                .filter(|fact| varying.contains(&fact.0))
                .cloned()
                .collect(),
        )
    };
    let mut said: Vec<_> = outcome
        .observations
        .iter()
        .take(MAX_NAMED_OBSERVATIONS)
        .map(said)
        .collect();
    said.extend((outcome.observations.len() > said.len()).then(|| "…".into()));
    if analysis.outcomes.len() > 1 {
        said.join(" or ")
    } else {
        String::new()
    }
}

fn steps(rank: Option<Rank>) -> Option<usize> {
    match rank? {
        Rank::WinsIn(steps) | Rank::WinsWithin(steps) => Some(steps),
        Rank::Wins | Rank::Loses => None,
    }
}

/// Whether the move wins, if that is known, and why in a sentence.
fn reason(board: &Board, analysis: &Analysis, before: Option<u64>) -> (Option<bool>, String) {
    let outcomes = || analysis.outcomes.iter();
    let lost = outcomes().filter(|each| each.rank == Some(Rank::Loses));
    let lost = lost.max_by_key(|each| (each.shortfall.is_some(), cases(&each.outlook)));
    if !analysis.is_lawful {
        return (
            Some(false),
            "This move breaks a **rule**, or leaves no way to keep one.".into(),
        );
    } else if let Some(lost) = lost {
        let when = match observed(board, lost, analysis) {
            said if said.is_empty() => "After it".into(),
            said => format!("If {said}"),
        };
        return (
            Some(false),
            match (lost.shortfall, cases(&lost.outlook)) {
                (Some(capacity), _) => {
                    format!("{when}, {}, and {capacity}.", remain(capacity.worlds))
                }
                (None, Some(cases)) => format!(
                    "{when}, {}, and the system can no longer be sure to win.",
                    remain(cases)
                ),
                (None, None) => format!("{when}, the system can no longer be sure to win."),
            },
        );
    }
    if outcomes().any(|each| each.rank.is_none()) {
        return (None, "Whether it wins takes too long to work out.".into());
    } else if analysis.outcomes.is_empty() {
        return (
            None,
            "No observation can follow it without breaking an **assumption**.".into(),
        );
    }
    let all: Option<Vec<_>> = outcomes().map(|each| steps(each.rank)).collect();
    let most = outcomes().filter_map(|each| cases(&each.outlook)).max();
    let later = all.and_then(|all| all.into_iter().max());
    let wins = later.map_or("still wins".into(), |later| {
        format!(
            "wins within {}, this one included",
            count(later + 1, "step")
        )
    });
    let reason = match (later, most.zip(before)) {
        (Some(0), _) => "After it the goal is met in every case, so the system may stop.".into(),
        (_, Some((most, before))) if most < before => {
            format!("At worst it leaves {most} of the {before} cases, and {wins}.")
        }
        _ => format!("It {wins}."),
    };
    (Some(true), reason)
}

fn consequence(board: &Board, outcome: &Outcome, analysis: &Analysis) -> Consequence {
    let outlook = &outcome.outlook;
    let (prospect, class) = match (steps(outcome.rank), outcome.rank) {
        (Some(0), _) => ("won".into(), "won"),
        (Some(steps), _) => (format!("wins within {}", count(steps, "more step")), "won"),
        (None, Some(Rank::Wins)) => ("still wins".into(), "won"),
        (None, Some(_)) => ("no sure win".into(), "lost"),
        (None, None) => ("not worked out".into(), "muted"),
    };
    let or_won = if outlook.may_have_won {
        ", or already won"
    } else {
        ""
    };
    Consequence {
        observation: observed(board, outcome, analysis),
        count: cases(outlook).map_or(String::new(), |cases| {
            count(cases as usize, "case") + or_won
        }),
        board: board
            .sketch_worlds(outlook)
            .into_iter()
            .map(Strip::line)
            .collect(),
        prospect,
        class: class.into(),
    }
}

fn examine(
    moment: Moment,
    title: &str,
    items: &[String],
    analysis: Option<Analysis>,
) -> ExaminedMove {
    let board = moment.board;
    let (wins, reason) = match &analysis {
        Some(analysis) => reason(board, analysis, cases(&moment.record.outlook)),
        None => (
            None,
            "Its outcomes are too many, or take too long, to list.".into(),
        ),
    };
    let listed = analysis.iter().filter(|analysis| analysis.is_lawful);
    let outcomes = listed.flat_map(|all| {
        all.outcomes
            .iter()
            .map(|each| consequence(board, each, all))
    });
    ExaminedMove {
        title: title.into(),
        outputs: moment.said(items, Role::Output),
        outcomes: outcomes.collect(),
        wins,
        reason,
    }
}

/// As the system, the user proposes the move that their controls show. As the environment they get
/// controls for it here, which start at the strategy's move.
pub(super) fn of(
    moment: Moment,
    referee: &mut Referee,
    prompt: &Prompt,
    draft: &Draft,
) -> Inspected<Why> {
    let vocabulary = &moment.board.vocabulary;
    let seen = vocabulary.items(&draft.letter, &[Role::Observable]);
    let advised = referee.advised_move(moment.record, &seen, moment.side())?;
    let mut why = Why::default();
    let proposed = match moment.side() {
        Player::System => draft.letter.clone(),
        Player::Environment => {
            let proposing = Moment {
                roles: &[Role::Output],
                ..moment
            };
            let proposal = Draft::from(
                proposing,
                vocabulary.letter(advised.as_deref().unwrap_or_default()),
            );
            why.controls = controls::of(proposing, prompt, &proposal);
            proposal.letter
        }
    };
    let (proposed, mut moves) = (vocabulary.items(&proposed, &[Role::Output]), Vec::new());
    let chosen = |items: &Vec<String>| vocabulary.without_claims(items);
    if advised.as_ref().map(chosen) != Some(chosen(&proposed)) {
        moves.push(("Your move", chosen(&proposed)));
    }
    let title = match (moment.side(), moves.is_empty()) {
        (Player::Environment, _) => "The strategy's move",
        (Player::System, true) => "Your move, as advised",
        (Player::System, false) => "The advised move",
    };
    let mut analysed = Vec::new();
    for (title, outputs) in advised
        .map(|outputs| (title, outputs))
        .into_iter()
        .chain(moves)
    {
        let items = [&seen[..], &outputs].concat();
        analysed.push((title, referee.analyse(moment.record, &items)?, items));
    }
    let outcomes = analysed
        .iter_mut()
        .flat_map(|each| &mut each.1)
        .flat_map(|analysis| &mut analysis.outcomes);
    Rank::make_comparable(
        &mut outcomes
            .map(|outcome| &mut outcome.rank)
            .collect::<Vec<_>>(),
    );
    let examined = analysed
        .into_iter()
        .map(|(title, analysis, items)| examine(moment, title, &items, analysis));
    why.moves = examined.collect();
    Ok(why)
}
