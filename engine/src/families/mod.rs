//! The paper's three families of games, as texts that a person can read and change.

use crate::syntax::ReadError;

const MAX_SIZE: i64 = 1000;

/// A self-contained specification of `moving-target` or `coin-game` (parameter `n`), or of
/// `private-peek` (`n` plates and `m` holes each, drilled at random by `seed`).
pub fn generate(
    family: &str,
    parameters: &[(String, i64)],
    seed: u64,
) -> Result<String, ReadError> {
    if let Some((name, _)) = parameters
        .iter()
        .find(|(name, _)| name != "n" && (name != "m" || family != "private-peek"))
    {
        return Err(ReadError::new(format!(
            "{family} has no parameter `{name}`"
        )));
    }
    let size = |name: &str, least: i64, default: i64| match parameters
        .iter()
        .rfind(|given| given.0 == name)
        .map_or(default, |given| given.1)
    {
        size if (least..=MAX_SIZE).contains(&size) => Ok(size),
        _ => Err(ReadError::new(format!(
            "{name} must be between {least} and {MAX_SIZE}"
        ))),
    };
    let resized = |text: &str, least| {
        Ok(text.replace(
            "parameter n = 4",
            &format!("parameter n = {}", size("n", least, 4)?),
        ))
    };
    match family {
        "moving-target" => resized(include_str!("moving-target.ltlf"), 2),
        "coin-game" => resized(include_str!("coin-game.ltlf"), 3),
        "private-peek" => Ok(private_peek(size("n", 1, 2)?, size("m", 1, 2)?, seed)),
        _ => Err(ReadError::new(format!("there is no family `{family}`"))
            .hint("the families are moving-target, coin-game and private-peek")),
    }
}

fn private_peek(plates: i64, holes: i64, seed: u64) -> String {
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
    include_str!("private-peek.ltlf")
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
