//! Walks over the gallery's games. What the drawing, the board, the hint and "Why this move?" write must agree.

use halflight_course::gallery::{EXAMPLES, find};
use halflight_course::problem::Problem;
use halflight_engine::workbench::{Referee, Script, polish};
use halflight_engine::{Algorithm, Budget, Goal, Move, Play, Player, Role, Stage, solve};
use serde_json::Value;

use super::Viewer;
use crate::protocol::{DrawRequest, Game, PlayRequest, Question, Report};

struct Walk {
    viewer: Viewer,
    /// Lists the observations that can follow.
    referee: Referee,
    first: Player,
    longest: usize,
}

fn made(on: Vec<String>) -> Move {
    Move { on, stop: false }
}

/// The number that stands before a word, as in "3 cases".
fn number_before(word: &str, text: &str) -> Option<usize> {
    let words: Vec<&str> = text.split([' ', '"']).collect();
    words
        .windows(2)
        .find_map(|two| two[0].parse().ok().filter(|_| two[1].starts_with(word)))
}

impl Walk {
    /// `None` if the game is lost.
    fn new(problem: &Problem) -> Option<Walk> {
        let (spec, budget) = (problem.spec().unwrap(), Budget::new());
        let mut solution = solve(&spec, Algorithm::Auto, &budget).unwrap();
        polish(
            &spec,
            Algorithm::Auto,
            Goal::Strategy,
            &mut solution,
            &budget,
        );
        let strategy = solution.strategy?;
        Some(Walk {
            first: spec.first(),
            longest: strategy.longest_play().unwrap(),
            referee: Referee::new(spec.clone(), Some(strategy.clone()), &budget).unwrap(),
            viewer: Viewer::new(spec, Some(strategy), budget),
        })
    }

    fn game(&mut self, script: &Script) -> Game {
        let request = PlayRequest {
            script: script.clone(),
            explains: true,
            ..PlayRequest::default()
        };
        let Ok(Report::Played(game)) = self.viewer.answer(Question::Play(request)) else {
            panic!("no play");
        };
        *game
    }

    /// All that is written in the current belief, as JSON.
    fn current_belief(&mut self, script: &Script, game: &Game) -> String {
        let steps = script.play.moves.iter().zip(&game.replies);
        let request = DrawRequest {
            stage: Stage::Beliefs,
            steps: steps
                .map(|(own, reply)| [&own.on[..], &reply.on].concat())
                .collect(),
            sees_hidden: false,
            shows_truth: false,
            selected: None,
            unfolded: Vec::new(),
            linked: Vec::new(),
            is_whole: false,
            is_cramped: false,
            shows_ranks: true,
            shows_region: false,
        };
        let Ok(Report::Drawn(picture)) = self.viewer.answer(Question::Draw(request)) else {
            panic!("no drawing");
        };
        let current = picture
            .states
            .iter()
            .find(|state| state.is_current)
            .unwrap();
        let scene: Value = serde_json::from_str(&picture.scene).unwrap();
        let mut nodes = scene["nodes"].as_array().unwrap().iter();
        nodes
            .find(|node| node["id"] == *current.id.to_string())
            .unwrap()["rows"]
            .to_string()
    }

    /// One observation for each belief that can follow the strategy's move.
    fn observations(&mut self, script: &Script) -> Vec<Vec<String>> {
        let record = self.referee.replay(script).unwrap();
        let prompt = record.prompt.clone().unwrap();
        let cases = match prompt.given {
            Some(outputs) => {
                let outcomes = self
                    .referee
                    .analyse(&record, &outputs)
                    .unwrap()
                    .unwrap()
                    .outcomes;
                outcomes
                    .into_iter()
                    .map(|mut outcome| outcome.observations.remove(0))
                    .collect()
            }
            None => prompt.admissible.unwrap(),
        };
        let vocabulary = self.referee.vocabulary();
        cases
            .iter()
            .map(|case| vocabulary.items(&vocabulary.example(case), &[Role::Observable]))
            .collect()
    }

    /// Walks every branch on from a play by the user as the environment. It must be won within `left` steps.
    fn as_environment(&mut self, script: &Script, left: usize, title: &str) {
        let game = self.game(script);
        let (drawn, place) = (
            self.current_belief(script, &game),
            format!("{title} after {:?}", script.play.moves),
        );
        if let Some(cases) = number_before("case", &drawn) {
            assert_eq!(
                game.knowledge
                    .count
                    .as_deref()
                    .and_then(|it| number_before("case", it)),
                Some(cases),
                "{place}"
            );
            assert_eq!(
                drawn.contains("already won"),
                game.knowledge.title.contains("already won"),
                "{place}"
            );
        }
        if game.turn.is_none() {
            return assert!(game.is_won, "{place}");
        }
        let steps = number_before("step", drawn.rsplit("wins ").next().unwrap()).expect(&place);
        assert!(
            steps <= left,
            "{place}: {steps} steps, after a promise of {left}"
        );
        if self.first == Player::System {
            let reason = &game.why.as_ref().unwrap().moves[0].reason;
            assert_eq!(
                number_before("step", reason).unwrap_or(1),
                steps,
                "{place}: {reason}"
            );
            // The user takes over as the system, and is advised to go on as the strategy would.
            let play = Play {
                side: Player::System,
                moves: game.replies.clone(),
            };
            let own = Script {
                play,
                replies: script.play.moves.clone(),
                gives_hints: true,
                ..Script::default()
            };
            let hint = self.game(&own).turn.unwrap().hint.unwrap();
            let planned = self.referee.replay(script).unwrap().prompt.unwrap().given;
            let planned = planned.map(|items| self.referee.vocabulary().without_claims(&items));
            assert_eq!(
                (number_before("step", &hint.text), hint.items),
                (Some(steps), planned),
                "{place}"
            );
        }
        for observation in self.observations(script) {
            let mut longer = script.clone();
            longer.play.moves.push(made(observation));
            self.as_environment(&longer, steps - 1, title);
        }
    }
}

#[test]
fn the_views_agree_on_every_branch_of_the_gallerys_strategies() {
    for example in EXAMPLES {
        if let Some(mut walk) = Walk::new(&example.problem()) {
            let play = Play {
                side: Player::Environment,
                moves: Vec::new(),
            };
            walk.as_environment(
                &Script {
                    play,
                    ..Script::default()
                },
                walk.longest,
                example.title,
            );
        }
    }
}

#[test]
fn a_mirror_image_of_the_best_shot_is_as_good_and_hints_win_from_there_in_as_many_steps() {
    let mut walk = Walk::new(&find("hunters-and-rabbit").unwrap().problem()).unwrap();
    for shots in [
        ["0_1", "1_0"],
        ["0_1", "1_2"],
        ["2_1", "1_0"],
        ["2_1", "1_2"],
    ] {
        let moves = vec![made(shots.map(|cell| format!("shoot_{cell}")).into())];
        let mut script = Script {
            play: Play {
                side: Player::System,
                moves,
            },
            gives_hints: true,
            ..Script::default()
        };
        for left in (1..10).rev() {
            let game = walk.game(&script);
            assert_eq!(
                number_before("step", &walk.current_belief(&script, &game)),
                Some(left),
                "{shots:?}"
            );
            let hint = game.turn.unwrap().hint.unwrap();
            assert_eq!(number_before("step", &hint.text), Some(left), "{shots:?}");
            script.play.moves.push(made(hint.items.unwrap()));
        }
        assert!(walk.game(&script).turn.unwrap().may_stop);
    }
}
