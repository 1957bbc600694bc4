//! Small examples that each make one point about hidden inputs, then the paper's three games.

use halflight_engine::{Role, generate};

use crate::state::State;

/// Most seeds give a Private-Peek that is over at once.
const SEED: u64 = 23;

pub struct Example {
    pub title: &'static str,
    point: &'static str,
    text: Text,
}

enum Text {
    Formula(&'static str, &'static [(&'static str, Role)]),
    Family(&'static str, &'static [(&'static str, i64)]),
}

/// The example whose title, in lower case and with hyphens, is `slug`.
pub fn find(slug: &str) -> Option<&'static Example> {
    let is_named = |example: &&Example| example.title.to_lowercase().replace(' ', "-") == slug;
    EXAMPLES.iter().find(is_named)
}

impl Example {
    pub fn state(&self) -> State {
        let mut state = State {
            title: format!("{}.", self.title),
            notes: self.point.into(),
            ..State::default()
        };
        match self.text {
            Text::Formula(formula, roles) => {
                state.problem.text = formula.into();
                state.problem.roles = roles
                    .iter()
                    .map(|&(name, role)| (name.into(), role))
                    .collect();
            }
            Text::Family(family, sizes) => {
                let sizes: Vec<_> = sizes
                    .iter()
                    .map(|&(name, size)| (name.into(), size))
                    .collect();
                state.problem.text =
                    generate(family, &sizes, SEED).expect("the family has this size");
            }
        }
        state
    }
}

const SECRET: (&str, Role) = ("secret", Role::Hidden);
const CLUE: (&str, Role) = ("clue", Role::Observable);
const GUESS: (&str, Role) = ("guess", Role::Output);

pub const EXAMPLES: &[Example] = &[
    Example {
        title: "A truthful clue",
        point: "The system never sees the secret, but deduces it from the clue.",
        text: Text::Formula(
            "(clue <-> secret)\n  -> (X true & (secret <-> X guess))",
            &[SECRET, CLUE, GUESS],
        ),
    },
    Example {
        title: "No clue",
        point: "Copying an input is easy only if you see it. Try making the secret observable.",
        text: Text::Formula("X true & (secret <-> X guess)", &[SECRET, GUESS]),
    },
    Example {
        title: "Try both",
        point: "The system can know that one guess was right without knowing which.",
        text: Text::Formula(
            "(G secret | G !secret)\n  -> F (guess <-> secret)",
            &[SECRET, GUESS],
        ),
    },
    Example {
        title: "A moving secret",
        point: "Trying both is no use if the secret may change between guesses.",
        text: Text::Formula("F (guess <-> secret)", &[SECRET, GUESS]),
    },
    Example {
        title: "Ask first",
        point: "The clue is truthful only on request, so the system has to act in order to learn.",
        text: Text::Formula(
            "(ask -> (clue <-> secret))\n  -> (X true & (secret <-> X guess))",
            &[SECRET, CLUE, GUESS, ("ask", Role::Output)],
        ),
    },
    Example {
        title: "Moving-Target",
        point: "An unseen target moves along a line, and the system has to hit it.",
        text: Text::Family("moving-target", &[("n", 4)]),
    },
    Example {
        title: "Coin-Game",
        point: "The system has to turn every coin to heads, seeing only the coin that it picks.",
        text: Text::Family("coin-game", &[("n", 4)]),
    },
    Example {
        title: "Private-Peek",
        point: "Two players slide plates in a box to line up holes, and some plates are out of sight.",
        text: Text::Family("private-peek", &[("n", 2), ("m", 3)]),
    },
];
