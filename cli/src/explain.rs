//! `halflight explain`.

use anyhow::Result;
use halflight_engine::{Explanation, Player, Translation, Verdict, explain};

use crate::input::SpecArgs;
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

fn in_words(found: &Explanation, first: Player, translation: Option<&Translation>) -> String {
    let mut lines = vec![verdict_name(found.verdict).to_string()];
    let answer = |realizable: Option<bool>| {
        realizable.map_or(
            "not known",
            |yes| if yes { "realizable" } else { "unrealizable" },
        )
    };
    if found.verdict == Verdict::Unrealizable {
        lines.push(format!(
            "With every input observable: {}",
            answer(found.all_observable)
        ));
    }
    let other = if first == Player::System {
        "environment"
    } else {
        "system"
    };
    lines.push(format!(
        "With the {other} first: {}",
        answer(found.other_first)
    ));
    if found.verdict == Verdict::Unrealizable && !found.reveal.is_empty() {
        lines.push("Revealing any one of these sets makes it realizable:".into());
        lines.extend(
            found
                .reveal
                .iter()
                .map(|set| format!("  {}", set.join(", "))),
        );
    }
    if !found.conflict.is_empty() {
        let heading = if found.conflict.len() == 1 {
            "This guarantee or rule alone cannot be kept:"
        } else {
            "These guarantees and rules cannot all be kept:"
        };
        lines.push(heading.into());
        for (at, guarantee) in found.conflict.iter().enumerate() {
            let source = found.conflict_sources.get(at);
            lines.push(match (source, translation) {
                (None, _) => format!("  {guarantee}"),
                (Some(source), None) => format!("  line {}: {guarantee}", source.line),
                (Some(source), Some(it)) => format!("  {}", it.part_at(source.span.start)),
            });
        }
    }
    lines.extend(
        found
            .counting
            .iter()
            .map(|argument| format!("By counting: {argument}")),
    );
    let nearest = |(name, value): &(String, i64)| format!("With {name} = {value}: realizable");
    lines.extend(found.nearest.iter().map(nearest));
    let warnings = found.warnings.iter().map(warning::in_words);
    lines.extend(warnings.map(|words| format!("Warning: {words}")));
    lines.join("\n") + "\n"
}
