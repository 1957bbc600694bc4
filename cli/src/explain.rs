//! `halflight explain`.

use anyhow::Result;
use halflight_engine::{Change, Excerpt, Explanation, Player, Translation, Verdict, explain};

use crate::input::{SpecArgs, player_name};
use crate::output::print;
use crate::solve::verdict_name;
use crate::warning;

#[derive(clap::Args)]
#[command(
    after_help = "Exit status: 0 if every question was answered, 3 if a limit was reached first.

Example:
  halflight explain -f 'X true & (u <-> X o)' --hidden u --outs o"
)]
pub struct Explain {
    #[command(flatten)]
    spec: SpecArgs,
    /// Print JSON instead
    #[arg(long)]
    json: bool,
}

impl Explain {
    pub fn run(&self) -> Result<u8> {
        let budget = self.spec.limits.budget();
        let (mut found, first, translation) = match self.spec.read_with_translation(&budget) {
            Ok((reading, translation)) => (
                explain(&reading.spec()?, &budget),
                reading.first,
                translation,
            ),
            Err(error) => {
                let stop = crate::stop_in(&error).ok_or(error)?;
                (Explanation::unanswered(Some(stop)), Player::default(), None)
            }
        };
        found.warnings = warning::about_own_text(found.warnings, translation.as_ref());
        found.slips = warning::about_own_text(found.slips, translation.as_ref());
        print(if self.json {
            serde_json::to_string(&found)? + "\n"
        } else {
            in_words(&found, first, translation.as_ref())
        })?;
        match found.stop {
            Some(stop) => {
                Err(anyhow::Error::new(stop)
                    .context("this is incomplete; raise --timeout or --memory"))
            }
            None => Ok(0),
        }
    }
}

const CHEATS: &str = "won, but the strategy found cheats by breaking an assumption";

/// A question that was asked of a changed game, and its answer.
fn answer(change: &str, is_realizable: Option<bool>, cheats: bool) -> String {
    let outcome = match is_realizable {
        None => "not known",
        Some(false) => "unrealizable",
        Some(true) if cheats => CHEATS,
        Some(true) => "realizable",
    };
    format!("With {change}: {outcome}")
}

/// Such as `x observable and the environment first`.
fn described(change: &Change) -> String {
    let mut parts = Vec::new();
    if !change.reveal.is_empty() {
        parts.push(format!("{} observable", change.reveal.join(", ")));
    }
    parts.extend(
        change
            .first
            .map(|it| format!("the {} first", player_name(it))),
    );
    parts.extend((change.parameters.iter()).map(|(name, value)| format!("{name} = {value}")));
    parts.join(" and ")
}

fn in_words(found: &Explanation, first: Player, translation: Option<&Translation>) -> String {
    let mut lines = vec![verdict_name(found.verdict).to_string()];
    let slips = found.slips.iter().map(warning::in_words);
    lines.extend(slips.map(|words| format!("A likely slip: {words}")));
    let cheats = |is_it: &dyn Fn(&Change) -> bool| {
        let mut singles = found.changes.iter().filter(|change| !change.is_pair());
        singles.any(|change| is_it(change) && !change.is_advisable())
    };
    let is_lost = found.verdict == Verdict::Unrealizable;
    if is_lost {
        let sets = &found.reveal;
        let all_cheat = sets.iter().all(|set| cheats(&|it| it.reveal == *set));
        lines.push(answer(
            "every input observable",
            found.all_observable,
            all_cheat,
        ));
    }
    // In a planning problem the order of play is the translation's choice, and not the user's.
    if translation.is_none() {
        let other = if first == Player::System {
            "environment"
        } else {
            "system"
        };
        let change = format!("the {other} first");
        lines.push(answer(
            &change,
            found.other_first,
            cheats(&|it| it.first.is_some()),
        ));
    }
    let mut sets = found.reveal.clone();
    sets.retain(|set| is_lost && !cheats(&|change| change.reveal == *set));
    if !sets.is_empty() {
        lines.push("Revealing any one of these sets makes it realizable:".into());
        lines.extend(sets.iter().map(|set| format!("  {}", set.join(", "))));
    }
    lines.extend(conflict(found, translation));
    lines.extend((found.counting.iter()).map(|argument| format!("By counting: {argument}")));
    for change in found.changes.iter().filter(|change| change.is_advisable()) {
        let is_users_choice = translation.is_none() || change.first.is_none();
        if (change.is_pair() || !change.parameters.is_empty()) && is_users_choice {
            lines.push(answer(&described(change), Some(true), false));
        }
    }
    let warnings = found.warnings.iter().map(warning::in_words);
    lines.extend(warnings.map(|words| format!("Warning: {words}")));
    lines.join("\n") + "\n"
}

fn conflict(found: &Explanation, translation: Option<&Translation>) -> Vec<String> {
    let heading = match found.conflict.len() {
        0 => return Vec::new(),
        1 => "This guarantee or rule alone cannot be kept:",
        _ => "These guarantees and rules cannot all be kept:",
    };
    let line = |(at, guarantee)| match (found.conflict_sources.get(at), translation) {
        (None, _) => format!("  {guarantee}"),
        (Some(Excerpt { line, .. }), None) => format!("  line {line}: {guarantee}"),
        (Some(source), Some(it)) => format!("  {}", it.part_at(source.span.start)),
    };
    let lines = found.conflict.iter().enumerate().map(line);
    [heading.into()].into_iter().chain(lines).collect()
}
