//! Boards, as the page is given them.

use halflight_course::gallery::EXAMPLES;
use halflight_course::problem::Problem;
use halflight_engine::workbench::Script;
use halflight_engine::{Algorithm, Budget, Move, Play, Player, solve, translate_pddl};

use super::Viewer;
use crate::protocol::{Game, PlayRequest, Question, Report, Square, Strip, Touch};

const GHOST: &str = r#######"
    define map = ["######", "#....#", "#.##.#", "#.####", "######"]
    hidden row: 1..3, col: 1..4
    inputs warm
    outputs r: 1..3, c: 1..4
    init map[row][col] == "."
    assume G(abs(row' - row) + abs(col' - col) == 1)
    assume G(map[row][col] == ".")
    assume G(warm <-> abs(r - row) + abs(c - col) <= 1)
    guarantee F(r == row & c == col)"#######;

const CORRIDOR: &str = "
    (define (domain corridor) (:predicates (at ?p) (next ?p ?q) (key-at ?p) (lit ?p) (holding))
      (:action walk :parameters (?p ?q) :precondition (and (at ?p) (next ?p ?q))
        :effect (and (not (at ?p)) (at ?q) (lit ?q)))
      (:action look :parameters (?p) :precondition (at ?p) :observe (key-at ?p))
      (:action take :parameters (?p) :precondition (and (at ?p) (key-at ?p)) :effect (holding)))
    (define (problem find) (:domain corridor) (:objects a b c)
      (:init (at a) (lit a) (next a b) (next b c) (oneof (key-at b) (key-at c)))
      (:goal (holding)))";

/// The game after some moves of the system, and some touches towards its next.
fn game(text: &str, moves: &[&str], touches: &[Touch]) -> Game {
    let spec = Problem::from_text(text).spec().unwrap();
    let strategy = solve(&spec, Algorithm::Auto, &Budget::new())
        .unwrap()
        .strategy;
    let chosen = |item: &&str| Move {
        on: vec![item.to_string()],
        stop: false,
    };
    let play = Play {
        side: Player::System,
        moves: moves.iter().map(chosen).collect(),
    };
    let request = PlayRequest {
        script: Script {
            play,
            ..Script::default()
        },
        touches: touches.into(),
        ..PlayRequest::default()
    };
    match Viewer::new(spec, strategy, Budget::new()).answer(Question::Play(request)) {
        Ok(Report::Played(game)) => *game,
        _ => panic!("the game is not played"),
    }
}

fn board(text: &str) -> Vec<Strip> {
    game(text, &[], &[]).knowledge.board
}

/// A map in letters: `#` is a wall, `?` a possible place, `!` the certain one, and `[` follows the move.
fn picture(strip: &Strip) -> String {
    let square = |square: &Square| {
        let marks = [("rock", "#"), ("maybe", "?"), (" on", "!"), ("", ".")];
        let ground = marks
            .iter()
            .find(|mark| square.class.ends_with(mark.0))
            .unwrap()
            .1;
        let outline = if square.badge.is_some() { "[" } else { "" };
        format!("{ground}{}{outline}", square.text)
    };
    let rows: Vec<String> = strip
        .rows
        .iter()
        .map(|row| row.iter().map(square).collect())
        .collect();
    rows.join("/")
}

fn key(strip: &Strip) -> Vec<&str> {
    strip.key.iter().map(|(text, _)| &**text).collect()
}

#[test]
fn a_move_is_marked_on_its_own_value() {
    let text = "hidden x: 1..4; inputs more; outputs ask: 0..3; fixed x
        assume G(more <-> x > ask); guarantee F[0:2] knows(x)";
    let squares = board(text).remove(0).rows.remove(0);
    assert!(squares[3].touch.is_none(), "no move is 4");
    for square in &squares[..3] {
        let after = game(text, &[], &[square.touch.unwrap()]);
        assert_eq!(after.turn.unwrap().draft, [format!("ask={}", square.text)]);
        let marked = after.knowledge.board[0].rows[0]
            .iter()
            .filter(|each| each.badge.is_some());
        assert_eq!(
            marked.map(|each| &each.text).collect::<Vec<_>>(),
            [&square.text]
        );
    }
}

#[test]
fn a_shot_is_marked_and_made_on_the_map() {
    let map = board(GHOST).remove(0);
    assert_eq!(key(&map), ["● row, col", "r, c"]);
    let after = game(GHOST, &[], &[map.rows[2][4].touch.unwrap()]);
    assert_eq!(after.turn.unwrap().draft, ["r=2", "c=4"]);
    assert_eq!(
        picture(&after.knowledge.board[0]),
        "######/#????#/#?##?[#/#?####/######"
    );
}

#[test]
fn a_robot_in_view_and_a_hidden_pit_share_a_map() {
    let text = r####"define map = ["S..", ".#."]
        inputs row: 0..1, col: 0..2; hidden pit_y: 0..1, pit_x: 0..2; outputs go
        define is_floor(y, x) = map[y][x] != "#"
        init row == 0 & col == 0 & is_floor(pit_y, pit_x) & pit_x > 0
        fixed row, pit_y, pit_x; update col = if go then min(col + 1, 2) else col
        guarantee G is_floor(row, col) & F(col == 2)"####;
    let map = game(text, &["go"], &[]).knowledge.board.remove(0);
    assert_eq!(key(&map), ["● pit_y, pit_x", "■ row, col"]);
    assert_eq!(picture(&map), ".S?■?/.#?");
}

#[test]
fn a_picture_does_not_depend_on_a_part_of_a_name() {
    for (floor, expected) in [(0, "#?/??"), (1, "?#/##")] {
        for name in ["walls", "floorplan", "free"] {
            let text = format!(
                "define {name} = [[1, 0], [0, 0]]; hidden a: 0..1, b: 0..1; outputs o
                 fixed a, b; init {name}[a][b] == {floor}; guarantee X o"
            );
            assert_eq!(
                picture(&board(&text)[0]).replace('!', "?"),
                expected,
                "{name}"
            );
        }
    }
    let class = |name: &str, hint: &str| {
        let text = format!("hidden {name}[2]; outputs o; fixed {name}; guarantee X o {hint}");
        board(&text).remove(0).class
    };
    for name in ["template", "coincide", "other"] {
        assert_eq!(class(name, ""), "plain hidden");
    }
    assert_eq!(class("coin", ""), "coin hidden");
    assert_eq!(class("coin", "# board plain: coin"), "plain hidden");
    assert_eq!(class("cover", "# board plates: cover"), "plate hidden");
    let pair =
        board("hidden tray: 0..1, trax: 0..1, arrow: 0..1, arcol: 0..1; outputs o; guarantee o");
    assert!(pair.iter().all(|strip| strip.key.is_empty()));
}

#[test]
fn a_table_in_a_comment_is_no_map_and_a_computed_one_is() {
    let rest = "hidden a: 0..1, b: 0..1; outputs o; fixed a, b; guarantee X o";
    let commented = format!("/* define m = [[1, 0], [0, 0]] m[a][b] */ {rest}");
    assert!(board(&commented).iter().all(|strip| strip.key.is_empty()));
    let computed =
        format!("parameter w = 1; define m := [[0, w], [0, 1 - w]]; init m[a][b] == 0; {rest}");
    assert_eq!(picture(&board(&computed)[0]), "?#/??");
}

#[test]
fn the_gallery_keeps_its_shapes() {
    for (title, shape) in [
        ("Coin-Game", "coin"),
        ("Mastermind", "peg"),
        ("Doors", "map"),
        ("Maze", "map"),
    ] {
        let example = EXAMPLES
            .iter()
            .find(|example| example.title == title)
            .unwrap();
        assert!(
            board(&example.problem().text)[0].class.starts_with(shape),
            "{title}"
        );
    }
}

#[test]
fn a_planning_problem_shows_what_is_true_and_what_is_in_doubt() {
    let text = translate_pddl(CORRIDOR, CORRIDOR, None).unwrap().text;
    let lines = |moves| {
        let board = game(&text, moves, &[]).knowledge.board;
        let square =
            |square: &Square| square.text.clone() + if square.class == "maybe" { "?" } else { "" };
        let line = |strip: &Strip| {
            format!(
                "{}: {}",
                strip.name,
                strip.rows[0]
                    .iter()
                    .map(square)
                    .collect::<Vec<_>>()
                    .join(" ")
            )
        };
        board.iter().map(line).collect::<Vec<_>>()
    };
    assert_eq!(
        lines(&[]),
        ["at: a", "key-at: one of b? c?", "lit: none", "facts: none"]
    );
    assert_eq!(
        lines(&["action=walk a b"])[..3],
        ["at: b", "key-at: one of b? c?", "lit: b"]
    );
}

#[test]
fn atoms_are_grouped_only_if_every_action_keeps_exactly_one_true() {
    let groups = |pddl: &str| {
        let text = translate_pddl(pddl, pddl, None).unwrap().text;
        text.lines()
            .filter(|line| line.starts_with("# board"))
            .count()
    };
    assert_eq!(groups(CORRIDOR), 2);
    for (old, new) in [
        (
            "(not (at ?p)) (at ?q)",
            "(at ?q) (when (holding) (not (at ?p)))",
        ),
        ("(and (at ?p) (next ?p ?q))", "(next ?p ?q)"),
        (
            ":effect (holding)",
            ":effect (and (holding) (not (key-at ?p)))",
        ),
        ("(at a)", "(at a) (at b)"),
    ] {
        assert_eq!(groups(&CORRIDOR.replace(old, new)), 1, "{new}");
    }
}

#[test]
fn a_lost_play_is_blamed_in_the_names_that_the_user_wrote() {
    let text = "outputs shot[2][2]; guarantee &&[0 <= i < 2] (shot[i][0] | shot[i][1])";
    let spec = Problem::from_text(text).spec().unwrap();
    let moves = vec![Move {
        on: Vec::new(),
        stop: true,
    }];
    let request = PlayRequest {
        script: Script {
            play: Play {
                side: Player::System,
                moves,
            },
            ..Script::default()
        },
        ..PlayRequest::default()
    };
    let Ok(Report::Played(game)) =
        Viewer::new(spec, None, Budget::new()).answer(Question::Play(request))
    else {
        panic!("the game is not played");
    };
    assert_eq!(game.breach.unwrap().part, "shot[0][0] | shot[0][1]");
}
