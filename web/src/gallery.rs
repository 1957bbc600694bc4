//! Small examples, each making one point about hidden inputs.

use halflight_engine::Role;

use crate::state::State;

pub struct Example {
    pub title: &'static str,
    point: &'static str,
    formula: &'static str,
    roles: &'static [(&'static str, Role)],
}

impl Example {
    pub fn state(&self) -> State {
        let mut state = State::from_text(self.formula);
        state.title = format!("{}.", self.title);
        state.notes = self.point.into();
        state.problem.roles = self
            .roles
            .iter()
            .map(|&(name, role)| (name.into(), role))
            .collect();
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
        formula: "(clue <-> secret)\n  -> (X true & (secret <-> X guess))",
        roles: &[SECRET, CLUE, GUESS],
    },
    Example {
        title: "No clue",
        point: "Copying an input is easy only if you see it. Try making the secret observable.",
        formula: "X true & (secret <-> X guess)",
        roles: &[SECRET, GUESS],
    },
    Example {
        title: "Try both",
        point: "The system can know that one guess was right without knowing which.",
        formula: "(G secret | G !secret)\n  -> F (guess <-> secret)",
        roles: &[SECRET, GUESS],
    },
    Example {
        title: "A moving secret",
        point: "Trying both is no use if the secret may change between guesses.",
        formula: "F (guess <-> secret)",
        roles: &[SECRET, GUESS],
    },
    Example {
        title: "Ask first",
        point: "The clue is truthful only on request, so the system has to act in order to learn.",
        formula: "(ask -> (clue <-> secret))\n  -> (X true & (secret <-> X guess))",
        roles: &[SECRET, CLUE, GUESS, ("ask", Role::Output)],
    },
];
