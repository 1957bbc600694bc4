//! The gallery's contents. The first is what a new visitor sees.

use halflight_engine::Role;

use super::{Change, Edit, Example, Shelf, Text};

const fn resize(title: &'static str, parameter: &'static str, value: i64) -> Option<Change> {
    let edit = Edit::Parameter(parameter, value);
    Some(Change { title, edit })
}

const fn recast(title: &'static str, name: &'static str, role: Role) -> Option<Change> {
    let edit = Edit::Role(name, role);
    Some(Change { title, edit })
}

pub const EXAMPLES: &[Example] = &[
    Example {
        title: "A truthful clue",
        shelf: Shelf::Small,
        point: "A program (the system) must guess a secret that it never sees. “Realizable” says that it has a way to succeed every time: here, by copying the clue.",
        text: Text::Own(
            "\
hidden secret  # never seen
inputs clue    # seen
outputs guess  # the system's move

# The clue tells the truth.
assume clue <-> secret
# Guess right at the next (X) step.
guarantee X true & (secret <-> X guess)
",
        ),
        change: recast("Hide the clue too", "clue", Role::Hidden),
    },
    Example {
        title: "No clue",
        shelf: Shelf::Small,
        point: "Copying an input is easy only if you see it.",
        text: Text::Own(
            "\
hidden secret
outputs guess

guarantee X true & (secret <-> X guess)
",
        ),
        change: recast("Show the secret", "secret", Role::Observable),
    },
    Example {
        title: "Try both",
        shelf: Shelf::Small,
        point: "The system can know that one guess was right without knowing which.",
        text: Text::Own(
            "\
hidden secret
outputs guess

assume G secret | G !secret
guarantee F(guess <-> secret)
",
        ),
        change: None,
    },
    Example {
        title: "A moving secret",
        shelf: Shelf::Small,
        point: "Trying both is no use if the secret may change between guesses.",
        text: Text::Own(
            "\
hidden secret
outputs guess

update secret in {false, true}
guarantee F(guess <-> secret)
",
        ),
        change: None,
    },
    Example {
        title: "Ask first",
        shelf: Shelf::Small,
        point: "The clue is truthful only on request, so the system has to act in order to learn.",
        text: Text::Own(
            "\
hidden secret
inputs clue
outputs ask, guess

assume ask -> (clue <-> secret)
guarantee X true & (secret <-> X guess)
",
        ),
        change: recast("Let the environment ask", "ask", Role::Observable),
    },
    Example {
        title: "Moving-Target",
        shelf: Shelf::Paper,
        point: "An unseen target moves along a line, and the system has to hit it.",
        text: Text::Family,
        change: None,
    },
    Example {
        title: "Coin-Game",
        shelf: Shelf::Paper,
        point: "The system has to turn every coin to heads, seeing only the coin that it picks.",
        text: Text::Family,
        change: resize("Use only 3 coins", "n", 3),
    },
    Example {
        title: "Private-Peek",
        shelf: Shelf::Paper,
        point: "Two players slide plates in a box to line up holes, and some plates are out of sight.",
        text: Text::Own(include_str!("private-peek.ltlf")),
        change: resize("Drill the holes elsewhere", "seed", 5),
    },
    Example {
        title: "Twelve coins",
        shelf: Shelf::Puzzles,
        point: "Three weighings have 27 outcomes, which is just enough to tell 24 cases apart.",
        text: Text::Family,
        change: resize("Add a 13th coin", "n", 13),
    },
    Example {
        title: "Mastermind",
        shelf: Shelf::Puzzles,
        point: "A good guess is one that splits the codes still possible, whatever the answer.",
        text: Text::Family,
        change: resize("Allow only 3 guesses", "k", 3),
    },
    Example {
        title: "Guess the number",
        shelf: Shelf::Puzzles,
        point: "Each answer can at best halve what is possible, so the solver has to invent binary search.",
        text: Text::Family,
        change: resize("Add a 9th number", "n", 9),
    },
    Example {
        title: "Doors",
        shelf: Shelf::Puzzles,
        point: "A robot must feel along each wall for a draught before it dares to step forward.",
        text: Text::Family,
        change: resize("Switch the sensor off", "sensor", 0),
    },
    Example {
        title: "Hunters and rabbit",
        shelf: Shelf::Puzzles,
        point: "The hunters see nothing at all, yet the right sweep leaves the rabbit nowhere to be.",
        text: Text::Family,
        change: resize("Send one hunter home", "k", 1),
    },
    Example {
        title: "Sorting network",
        shelf: Shelf::Puzzles,
        point: "A plan that sorts bits without ever seeing them is a sorting network.",
        text: Text::Family,
        change: resize("Allow only 4 comparisons", "k", 4),
    },
    Example {
        title: "Sorting by comparisons",
        shelf: Shelf::Puzzles,
        point: "Five comparisons tell 24 orders apart, if each is chosen after the one before.",
        text: Text::Own(include_str!("sorting-by-comparisons.ltlf")),
        change: resize("Allow only 4 comparisons", "k", 4),
    },
    Example {
        title: "Maze",
        shelf: Shelf::Puzzles,
        point: "A lost robot finds out where it is by walking into walls.",
        text: Text::Own(include_str!("maze.ltlf")),
        change: resize("Allow only 3 moves", "k", 3),
    },
    Example {
        title: "Ulam's liar game",
        shelf: Shelf::Puzzles,
        point: "Two questions find one of four numbers. If one answer may be a lie, it takes five.",
        text: Text::Own(include_str!("liar.ltlf")),
        change: resize("Allow only 4 questions", "k", 4),
    },
];
