//! Small random games with awkward statements: assumptions that speak of the last step or that the
//! system can break, rules that forbid a stop, spare codes, past operators and claims of knowledge.

use fastrand::Rng;

/// In a template, `@h`, `@i` and `@o` stand for a random condition on the hidden inputs, the
/// observables and the outputs. `@e` reads any input, `@c` reads anything, and `@k` is a small number.
const ASSUMPTIONS: &[&str] = &[
    "@e",
    "@h",
    "G(@c -> @e)",
    "G(@i <-> @c)",
    "G(@c -> N @e)",
    "G(@c -> N @h)",
    "G(@c -> X @e)",
    "G(last | (X @h <-> @c))",
    "G(@i <-> X @h)",
    "G(@c -> (@e <-> last))",
    "G(last -> @c)",
    "G(@c -> !last)",
    "G(@c -> last)",
    "F @e",
    "@c U @e",
    "G(@c -> F @e)",
    "F[0:@k](@e | last)",
    "N G @e",
    "@e W @c",
    "G(@c -> N N @e)",
    "G(@c -> N @c)",
];
const GUARANTEES: &[&str] = &[
    "@c",
    "F @c",
    "G(@c | @o)",
    "F[0:@k] @c",
    "F(last & (@o <-> @h))",
    "F(@o <-> @e)",
    "@c U @c",
    "G(@c -> N @c)",
    "G(@e -> F @o)",
    "X X @c",
    "X(@o <-> @e)",
    "F(@c & X @c)",
    "F knows(@h)",
    "@o & (@i -> X X true)",
];
const RULES: &[&str] = &[
    "@o",
    "G(@o | @o)",
    "G(@o -> N @o)",
    "G(@o -> X @o)",
    "F @o",
    "G(last -> @o)",
    "G(last | @o)",
    "@o U @o",
    "N[@k] false",
];
/// What the environment has to keep once a hidden state has been reached.
const TRAPS: &[&str] = &[
    "(@i <-> last)",
    "(@i <-> X @h)",
    "(@o -> last)",
    "(@o -> !last)",
    "(@i <-> @o & last)",
    "@i & (@o -> @i)",
    "(@i -> N @i)",
    "(@i U @o)",
];

/// A game being written.
struct Draft {
    random: Rng,
    text: String,
    /// Each variable's role (`h`, `i` or `o`), its name and its number of values.
    variables: Vec<(char, String, usize)>,
    reads_past: bool,
}

impl Draft {
    fn declare(&mut self, role: char, name: &str, size: usize) {
        let keyword = match role {
            'h' => "hidden",
            'i' => "inputs",
            _ => "outputs",
        };
        self.text += &format!("{keyword} {name}: 0..{}\n", size - 1);
        self.variables.push((role, name.into(), size));
    }

    /// A condition that holds for one or two of a variable's values.
    fn among(&mut self, name: &str, size: usize) -> String {
        let [one, other] = [(); 2].map(|_| self.random.usize(..size));
        match size > 2 && self.random.bool() {
            true => format!("({name} == {one} | {name} == {other})"),
            false => format!("({name} == {one})"),
        }
    }

    fn condition(&mut self, roles: &str) -> String {
        let mut candidates = self.variables.clone();
        candidates.retain(|variable| roles.contains(variable.0));
        let (_, name, size) = self.random.choice(candidates).unwrap();
        let plain = self.among(&name, size);
        match self.random.usize(..12) {
            0 => format!("({plain} & {})", self.condition(roles)),
            1 => format!("({plain} <-> {})", self.condition(roles)),
            2 | 3 if std::mem::take(&mut self.reads_past) => {
                format!(
                    "({} {plain})",
                    self.random.choice(['Y', 'Z', 'O', 'H']).unwrap()
                )
            }
            _ => plain,
        }
    }

    /// Adds a statement, made from one of the templates.
    fn state(&mut self, keyword: &str, templates: &[&str]) {
        let mut pieces = self.random.choice(templates).unwrap().split('@');
        let mut line = format!("{keyword} {}", pieces.next().unwrap());
        for piece in pieces {
            line += &match &piece[..1] {
                "k" => self.random.usize(1..4).to_string(),
                "e" => self.condition("hi"),
                "c" => self.condition("hio"),
                role => self.condition(role),
            };
            line += &piece[1..];
        }
        self.text += &(line + "\n");
    }

    /// Adds each kind of statement with a chance of one in `odds`.
    fn garnish(&mut self, odds: usize) {
        for (keyword, templates) in [
            ("assume", ASSUMPTIONS),
            ("guarantee", GUARANTEES),
            ("rule", RULES),
        ] {
            if self.random.usize(..odds) == 0 {
                self.state(keyword, templates);
            }
        }
    }

    fn formulas(&mut self) {
        for (role, name) in [('h', "h"), ('i', "i"), ('o', "o")] {
            let size = self.random.choice([2, 2, 2, 3]).unwrap();
            self.declare(role, name, size);
        }
        self.state("", &["fixed h", "assume G(@c -> N @h)", "assume @h"]);
        self.state("assume", ASSUMPTIONS);
        self.state("guarantee", GUARANTEES);
        self.garnish(2);
    }

    /// A hidden state with random moves and sensors. Some moves are dead ends, which allow cheating.
    fn machine(&mut self) {
        let [states, moves] = [2..5, 2..4].map(|sizes| self.random.usize(sizes));
        self.declare('h', "s", states);
        self.declare('i', "i", 3);
        self.declare('o', "o", moves);
        for (state, chosen) in (0..states).flat_map(|s| (0..moves).map(move |o| (s, o))) {
            let start = format!("assume G(s == {state} & o == {chosen} ->");
            let mut effects = ["@i & N @h)"; 12];
            effects[0] = "N false)";
            self.state(&start, &effects);
        }
        self.state(
            "guarantee",
            &["F @h", "F[0:@k] knows(s)", "(@h | @o) U @h", "F(last & @h)"],
        );
        self.garnish(4);
    }

    /// A guarantee that is out of reach, and an assumption that can be broken only in a later state.
    fn cheating(&mut self) {
        let [sights, moves] = [(); 2].map(|_| self.random.usize(2..4));
        self.declare('h', "s", 3);
        self.declare('i', "i", sights);
        self.declare('o', "o", moves);
        self.text += "inputs j\nassume s < 2\n";
        for state in 0..3 {
            let start = format!("assume G(s == {state} ->");
            self.state(&start, &["N @h)", "N s == 2)", "(@o -> N @h))"]);
        }
        let trap = format!("{})", self.random.choice(TRAPS).unwrap());
        self.state("assume G(s == 2 ->", &[&trap]);
        self.state("guarantee", &["j", "G j", "F j", "X j", "G(j | s == 0)"]);
        self.garnish(5);
    }

    /// Group testing in which every item is like every other, but for one flaw.
    fn symmetric(&mut self) {
        self.declare('h', "s", 3);
        self.declare('i', "i", 2);
        for item in 0..3 {
            self.declare('o', &format!("p{item}"), 2);
        }
        self.text += "outputs guess: 0..2\nassume G(s == 0 -> i == p0) & G(s == 1 -> i == p1)\n";
        self.state(
            "assume G(s == 2 ->",
            &[
                "i == p2)",
                "i == p2)",
                "i == 0)",
                "i == p1)",
                "i == p2 | @o)",
            ],
        );
        self.state(
            "",
            &["fixed s", "fixed s", "update s = if s == 2 then 0 else s"],
        );
        self.state(
            "guarantee",
            &[
                "F[0:@k](last & guess == s)",
                "F[0:@k](guess == s)",
                "X(guess == s)",
                "F[0:@k] knows(s)",
            ],
        );
        self.garnish(4);
    }
}

/// The text of a game. The seed chooses its kind.
pub(super) fn game(seed: u64) -> String {
    let mut random = Rng::with_seed(seed);
    let first = random.choice(["system", "system", "environment"]).unwrap();
    let mut draft = Draft {
        random,
        text: format!("first {first}\n"),
        variables: Vec::new(),
        reads_past: seed % 8 == 2,
    };
    match seed % 8 {
        0..=2 => draft.formulas(),
        3 => draft.machine(),
        4..=6 => draft.cheating(),
        _ => draft.symmetric(),
    }
    draft.text
}
