//! A walk over every branch of small hunting games. At each step the board, the drawing, the hint, the
//! analysis of each move and the strategy must agree with each other, and with sets of cells worked out by hand.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;

use super::arenas::spec_of;
use crate::inspect::Inspector;
use crate::play::{Outlook, Rank, Record, Referee, Script, polish};
use crate::{Algorithm, Budget, Goal, Move, Play, Player, Stage, solve};

/// A set of cells, one bit for each.
type Cells = u8;

/// A mouse moves along arrows, and the system has to look into its cell once. A sensor gives one bit.
struct Hunt {
    first: Player,
    arrows: Vec<Cells>,
    /// By the cell looked into and the sensor's answer: the cells in which the mouse can give that answer.
    sensor: Vec<[Cells; 2]>,
    /// A rule forbids looking into this cell.
    forbidden: Option<usize>,
}

/// What the system knows before a step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Known {
    /// Where the mouse can be if it has never been found, and where if it has.
    open: Cells,
    found: Cells,
    has_broken_rule: bool,
}

fn members(cells: Cells) -> impl Iterator<Item = usize> {
    (0..8).filter(move |cell| cells >> cell & 1 == 1)
}

impl Hunt {
    fn random(seed: u64) -> Hunt {
        let mut random = Rng::with_seed(seed);
        let (size, first) = (
            random.usize(3..6),
            random
                .choice([Player::System, Player::System, Player::Environment])
                .unwrap(),
        );
        let all = (1 << size) - 1;
        let arrows = (0..size)
            .map(|_| 1 << random.usize(..size) | 1 << random.usize(..size))
            .collect();
        let mut answers = || {
            let (loud, unreliable) = (random.u8(..) & all, random.u8(..) & random.u8(..) & all);
            [all & !loud | unreliable, loud | unreliable]
        };
        // An observation that comes before the move cannot depend on it.
        let sensor = match first {
            Player::System => (0..size).map(|_| answers()).collect(),
            Player::Environment => vec![answers(); size],
        };
        Hunt {
            first,
            arrows,
            sensor,
            forbidden: seed.is_multiple_of(3).then_some(0),
        }
    }

    fn cells(&self) -> std::ops::Range<usize> {
        0..self.arrows.len()
    }

    fn text(&self) -> String {
        let among = |cells| {
            members(cells).fold("false".into(), |all: String, cell| {
                format!("{all} | mouse == {cell}")
            })
        };
        let first = if self.first == Player::System {
            "system"
        } else {
            "environment"
        };
        let mut text = format!(
            "first {first}; hidden mouse: 0..{0}; inputs squeak; outputs look: 0..{0}",
            self.arrows.len() - 1
        );
        for cell in self.cells() {
            let [quiet, loud] = self.sensor[cell].map(among);
            let when = if self.first == Player::System {
                format!("look == {cell}")
            } else {
                "true".into()
            };
            text += &format!(
                "; assume G(mouse == {cell} -> N({}))",
                among(self.arrows[cell])
            );
            text += &format!("; assume G({when} -> if squeak then {loud} else {quiet})");
        }
        text.extend(
            self.forbidden
                .map(|cell| format!("; rule G(look != {cell})")),
        );
        text + "; guarantee F(look == mouse)"
    }

    /// `None` if the mouse cannot give that answer.
    fn after(&self, known: Known, look: usize, squeak: usize) -> Option<Known> {
        let (open, found) = (
            known.open & self.sensor[look][squeak],
            known.found & self.sensor[look][squeak],
        );
        let moved = |cells| members(cells).fold(0, |all, cell| all | self.arrows[cell]);
        (open | found != 0).then(|| Known {
            open: moved(open & !(1 << look)),
            found: moved(found | open & 1 << look),
            has_broken_rule: known.has_broken_rule || self.forbidden == Some(look),
        })
    }

    /// The fewest steps to a win from each set of open cells that has one.
    fn fewest_steps(&self) -> BTreeMap<Cells, usize> {
        let mut steps = BTreeMap::from([(0, 0)]);
        for round in 1..=1 << self.arrows.len() {
            let is_won = |open: Cells| {
                let wins = |look, squeak| {
                    let next = self.after(
                        Known {
                            open,
                            found: 0,
                            has_broken_rule: false,
                        },
                        look,
                        squeak,
                    );
                    self.forbidden != Some(look)
                        && next.is_none_or(|next| steps.contains_key(&next.open))
                };
                match self.first {
                    Player::System => self
                        .cells()
                        .any(|look| (0..2).all(|squeak| wins(look, squeak))),
                    Player::Environment => {
                        (0..2).all(|squeak| self.cells().any(|look| wins(look, squeak)))
                    }
                }
            };
            let won: Vec<Cells> = (1..1 << self.arrows.len())
                .filter(|&open| !steps.contains_key(&open) && is_won(open))
                .collect();
            steps.extend(won.into_iter().map(|open| (open, round)));
        }
        steps
    }
}

/// The cell looked into and the sensor's answer, for each step.
type Steps = Vec<(usize, usize)>;

struct Walk {
    hunt: Hunt,
    fewest: BTreeMap<Cells, usize>,
    referee: Referee,
    inspector: Inspector,
}

fn look(cell: usize) -> Vec<String> {
    vec![format!("look={cell}")]
}

fn squeak(answer: usize) -> Vec<String> {
    vec!["squeak".into(); answer]
}

impl Walk {
    fn rank(&self, known: Known) -> Rank {
        let steps = self
            .fewest
            .get(&known.open)
            .filter(|_| !known.has_broken_rule);
        steps.map_or(Rank::Loses, |&steps| Rank::WinsIn(steps))
    }

    /// As the environment, the user gives only the answers, and the engine looks.
    fn replay(&mut self, steps: &Steps, side: Player) -> Record {
        let made = |on| Move { on, stop: false };
        let (looks, answers) = steps
            .iter()
            .map(|step| (made(look(step.0)), made(squeak(step.1))))
            .unzip();
        let (moves, replies) = if side == Player::System {
            (looks, answers)
        } else {
            (answers, Vec::new())
        };
        let script = Script {
            play: Play { side, moves },
            replies,
            gives_hints: true,
            ..Script::default()
        };
        self.referee.replay(&script).unwrap()
    }

    fn letter(&self, (cell, answer): (usize, usize)) -> Vec<bool> {
        self.referee
            .vocabulary()
            .letter(&[look(cell), squeak(answer)].concat())
    }

    fn looked(&self, items: &[String]) -> usize {
        self.hunt
            .cells()
            .find(|&cell| items.contains(&look(cell)[0]))
            .unwrap()
    }

    /// Asserts that a board shows what is known, less the cells that are not `allowed`.
    fn assert_board(&self, outlook: &Outlook, known: Known, allowed: Cells, place: &str) {
        let vocabulary = self.referee.vocabulary();
        let cases: Vec<_> = outlook.open.iter().flat_map(|open| &open.cases).collect();
        let is_shown = |cell: &usize| {
            cases
                .iter()
                .any(|case| vocabulary.fits(case, &vocabulary.letter(&[format!("mouse={cell}")])))
        };
        let open = allowed
            & if known.has_broken_rule {
                known.open | known.found
            } else {
                known.open
            };
        let shown: Vec<usize> = self.hunt.cells().filter(is_shown).collect();
        assert_eq!(shown, Vec::from_iter(members(open)), "{place}");
        assert_eq!(
            outlook.open.as_ref().map_or(Some(0), |open| open.count),
            Some(open.count_ones().into()),
            "{place}"
        );
        assert_eq!(
            outlook.may_have_won,
            known.found != 0 && !known.has_broken_rule,
            "{place}"
        );
    }

    /// Checks one step of a play by the user as the system, and gives the steps that can follow.
    fn check(&mut self, steps: &Steps, known: Known, place: &str) -> Vec<((usize, usize), Known)> {
        let letters: Vec<_> = steps.iter().map(|&step| self.letter(step)).collect();
        let belief = self
            .inspector
            .follow(Stage::Beliefs, &letters, false)
            .unwrap()[steps.len()][0];
        assert_eq!(
            self.inspector.rank(Stage::Beliefs, belief),
            Ok(Some(self.rank(known))),
            "{place}"
        );
        let record = self.replay(steps, Player::System);
        assert_eq!(
            record.rounds.last().is_some_and(|round| round.may_stop),
            self.rank(known) == Rank::WinsIn(0),
            "{place}"
        );
        if known.open == 0 {
            return Vec::new();
        }
        let drawn = self
            .inspector
            .outlook(Stage::Beliefs, belief)
            .unwrap()
            .unwrap();
        self.assert_board(&drawn, known, Cells::MAX, place);
        let prompt = record.prompt.as_ref().unwrap();
        let given = prompt.given.as_ref().map(Vec::len);
        self.assert_board(
            &record.outlook,
            known,
            given.map_or(Cells::MAX, |answer| self.hunt.sensor[0][answer]),
            place,
        );

        let following = |cell| [(cell, 0), (cell, 1)];
        let all: Vec<_> = (self.hunt.cells().flat_map(following))
            .filter_map(|step| Some((step, self.hunt.after(known, step.0, step.1)?)))
            .collect();
        // Whichever play has made a node, its edges lead to what is known after this play.
        let (edges, is_complete) = self
            .inspector
            .edges(Stage::Beliefs, belief, usize::MAX)
            .unwrap();
        assert!(is_complete, "{place}");
        for &(step, next) in all.iter().filter(|each| each.1.open != 0) {
            let letter = self.letter(step);
            for edge in edges.iter().filter(|edge| !edge.is_broken) {
                if self.inspector.takes(edge, &letter, false) {
                    let outlook = self
                        .inspector
                        .outlook(Stage::Beliefs, edge.to)
                        .unwrap()
                        .unwrap();
                    self.assert_board(&outlook, next, Cells::MAX, place);
                }
            }
        }
        let after = |cell| {
            all.iter().filter(move |(step, _)| {
                step.0 == cell && given.is_none_or(|answer| answer == step.1)
            })
        };
        let worst = |walk: &Walk, cell| {
            after(cell).try_fold(0, |most, next| Some(walk.rank(next.1).exactly()?.max(most)))
        };
        for cell in self.hunt.cells() {
            let items = [look(cell), squeak(given.unwrap_or(0))].concat();
            let outcomes = self
                .referee
                .analyse(&record, &items)
                .unwrap()
                .unwrap()
                .outcomes;
            let said: BTreeSet<_> = outcomes
                .iter()
                .map(|outcome| outcome.rank.unwrap().exactly())
                .collect();
            assert_eq!(
                said,
                after(cell)
                    .map(|next| self.rank(next.1).exactly())
                    .collect(),
                "{place}, look {cell}"
            );
        }
        let best = self.hunt.cells().filter_map(|cell| worst(self, cell)).min();
        let hinted = prompt
            .best
            .as_ref()
            .map(|items| worst(self, self.looked(items)));
        assert_eq!(hinted.is_some(), best.is_some(), "{place}");
        if matches!(self.rank(known), Rank::WinsIn(_)) {
            assert_eq!(
                (hinted, prompt.steps_to_win),
                (Some(best), best.map(|later| later + 1)),
                "{place}"
            );
        }
        all
    }

    /// Checks that the strategy loses no time after these steps, whatever the mouse does, and that the drawing's
    /// bold edges are its moves.
    fn follow_strategy(&mut self, steps: &Steps, known: Known, place: &str) {
        let letters: Vec<_> = steps.iter().map(|&step| self.letter(step)).collect();
        for answer in 0..2 {
            let record = self.replay(&[&steps[..], &[(0, answer)]].concat(), Player::Environment);
            let reply = &record.rounds[steps.len()].reply;
            let step = (self.looked(&reply.on), answer);
            let Some(next) = self.hunt.after(known, step.0, answer) else {
                continue;
            };
            assert!(
                self.rank(next).exactly().unwrap() < self.rank(known).exactly().unwrap(),
                "{place}: {steps:?}"
            );
            assert_eq!(reply.stop, next.open == 0, "{place}: {steps:?}");
            if !reply.stop {
                let belief = self
                    .inspector
                    .follow(Stage::Beliefs, &letters, false)
                    .unwrap()[steps.len()][0];
                let (bold, letter) = (
                    self.inspector.strategy_moves(belief).unwrap(),
                    self.letter(step),
                );
                assert!(
                    bold.iter()
                        .any(|edge| self.inspector.takes(edge, &letter, false)),
                    "{place}: {steps:?}"
                );
                self.follow_strategy(&[&steps[..], &[step]].concat(), next, place);
            }
        }
    }
}

#[test]
fn every_view_of_a_hunt_agrees_with_brute_force_on_every_branch() {
    let (mut checked, mut won) = (0, 0);
    for seed in 0..36 {
        let (hunt, budget) = (Hunt::random(seed), Budget::new());
        let spec = spec_of(hunt.text());
        let mut solution = solve(&spec, Algorithm::Auto, &budget).unwrap();
        polish(
            &spec,
            Algorithm::Auto,
            Goal::Strategy,
            &mut solution,
            &budget,
        );
        let start = Known {
            open: (1 << hunt.arrows.len()) - 1,
            found: 0,
            has_broken_rule: false,
        };
        let mut walk = Walk {
            referee: Referee::new(spec.clone(), solution.strategy.clone(), &budget).unwrap(),
            inspector: Inspector::new(spec, solution.strategy.clone(), &budget),
            fewest: hunt.fewest_steps(),
            hunt,
        };
        if seed % 2 == 1 {
            walk.inspector.do_without_dfa();
        }
        if !walk.referee.has_hidden_state() {
            continue;
        }
        let longest = solution
            .strategy
            .and_then(|strategy| strategy.longest_play());
        assert_eq!(longest, walk.rank(start).exactly(), "seed {seed}");
        if longest.is_some() {
            walk.follow_strategy(&Vec::new(), start, &format!("seed {seed}"));
            won += 1;
        }
        let (mut seen, mut pending) = (BTreeSet::from([start]), vec![(Steps::new(), start)]);
        while let Some((steps, known)) = pending.pop() {
            for (step, next) in walk.check(&steps, known, &format!("seed {seed}: {steps:?}")) {
                pending.extend(
                    seen.insert(next)
                        .then(|| ([&steps[..], &[step]].concat(), next)),
                );
            }
            checked += 1;
        }
    }
    assert!(checked > 500 && won > 8, "{checked} steps, {won} games won");
}
