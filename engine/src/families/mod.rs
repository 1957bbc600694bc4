//! The paper's three families of games, and six classic puzzles, as texts that a person can change.

use crate::syntax::{ReadError, nearest};

const MAX_SIZE: i64 = 1000;

/// A name, a text, and each parameter with its least value.
type Family = (&'static str, &'static str, &'static [(&'static str, i64)]);

#[rustfmt::skip]
const FAMILIES: [Family; 9] = [
    ("moving-target", include_str!("moving-target.ltlf"), &[("n", 2)]),
    ("coin-game", include_str!("coin-game.ltlf"), &[("n", 3)]),
    ("private-peek", include_str!("private-peek.ltlf"), &[("n", 1), ("m", 1)]),
    ("twelve-coins", include_str!("twelve-coins.ltlf"), &[("n", 1), ("k", 0)]),
    ("mastermind", include_str!("mastermind.ltlf"), &[("p", 1), ("n", 1), ("k", 1)]),
    ("guess-the-number", include_str!("guess-the-number.ltlf"), &[("n", 1), ("k", 0)]),
    ("doors", include_str!("doors.ltlf"), &[("n", 1), ("sensor", 0)]),
    ("hunters-and-rabbit", include_str!("hunters-and-rabbit.ltlf"), &[("n", 2), ("k", 0)]),
    ("sorting-network", include_str!("sorting-network.ltlf"), &[("n", 2), ("k", 0)]),
];

/// A self-contained specification of `moving-target` or `coin-game` (parameter `n`); of
/// `private-peek` (`n` plates and `m` holes each, drilled at random by `seed`); or of a puzzle:
/// `twelve-coins`, `mastermind`, `guess-the-number`, `doors`, `hunters-and-rabbit` or
/// `sorting-network`, whose texts explain their parameters.
pub fn generate(
    family: &str,
    parameters: &[(String, i64)],
    seed: u64,
) -> Result<String, ReadError> {
    let names = FAMILIES.map(|(name, ..)| name);
    let (_, text, known) = FAMILIES
        .into_iter()
        .find(|(name, ..)| *name == family)
        .ok_or_else(|| {
            ReadError::new(format!("there is no family `{family}`"))
                .hint(format!("the families are {}", names.join(", ")))
                .suggest(nearest(family, names))
        })?;
    let given = |name: &str| {
        parameters
            .iter()
            .rfind(|given| given.0 == name)
            .map(|given| given.1)
    };
    for (name, _) in parameters {
        let missing = || ReadError::new(format!("{family} has no parameter `{name}`"));
        let &(_, least) = known
            .iter()
            .find(|known| known.0 == name)
            .ok_or_else(missing)?;
        if given(name).is_some_and(|size| !(least..=MAX_SIZE).contains(&size)) {
            return Err(ReadError::new(format!(
                "{name} must be between {least} and {MAX_SIZE}"
            )));
        }
    }
    if family == "private-peek" {
        return Ok(private_peek(
            text,
            given("n").unwrap_or(2),
            given("m").unwrap_or(2),
            seed,
        ));
    }
    let resized = |line: &str| match line.split(' ').collect::<Vec<_>>()[..] {
        ["parameter", name, "=", old, ..] if let Some(size) = given(name) => {
            line.replacen(old, &size.to_string(), 1) + "\n"
        }
        _ => format!("{line}\n"),
    };
    Ok(text.lines().map(resized).collect())
}

fn private_peek(template: &str, plates: i64, holes: i64, seed: u64) -> String {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut drilled = String::new();
    for (player, hole) in ["env", "sys"]
        .into_iter()
        .flat_map(|player| (0..holes).map(move |hole| (player, hole)))
    {
        // Each plate matters with probability one half, and then must be in or out.
        let mut needs = Vec::new();
        for (owner, plate) in ["env", "sys"]
            .into_iter()
            .flat_map(|owner| (0..plates).map(move |plate| (owner, plate)))
        {
            if random.bool() {
                needs.push(format!(
                    "{}plate_{owner}[{plate}]",
                    if random.bool() { "!" } else { "" }
                ));
            }
        }
        let open = if needs.is_empty() {
            "true".into()
        } else {
            needs.join(" & ")
        };
        drilled += &format!("assume G(peek_{player}[{hole}] <-> {open})\n");
    }
    let plates_of = |range: std::ops::Range<i64>| {
        range
            .map(|plate| format!(", plate_env_{plate}"))
            .collect::<String>()
    };
    template
        .replace(
            "@hidden",
            &format!("peek_env[{holes}]{}", plates_of(plates / 2..plates)),
        )
        .replace(
            "@inputs",
            &format!("peek_sys[{holes}]{}", plates_of(0..plates / 2)),
        )
        .replace("@holes", &drilled)
        .replace("@n", &plates.to_string())
        .replace("@m", &holes.to_string())
}
