//! Warnings that a verdict has a reason that the author is unlikely to have meant.

use halflight_engine::workbench::quick_warnings;
use halflight_engine::{Solution, Spec, Translation, Verdict, Warning, WarningKind};

use crate::output::{is_interactive, report};

/// The steps of work that `solve` spends on looking for each kind: some milliseconds for a script, which
/// may be timing it, and about a second for a person.
const ALLOWANCE: u64 = 40_000;
const ALLOWANCE_ON_A_TERMINAL: u64 = 7_000_000;
/// A longer repair is no help to read.
const MAX_REPAIR: usize = 400;

/// Reports the warnings that a small budget finds, and why a planning problem may have no plan.
pub fn report_all(spec: &Spec, solution: &Solution, translation: Option<&Translation>) {
    let steps = if is_interactive() {
        ALLOWANCE_ON_A_TERMINAL
    } else {
        ALLOWANCE
    };
    for warning in about_own_text(quick_warnings(spec, solution, steps), translation) {
        report("warning", in_words(&warning));
    }
    if let Some(translation) = translation.filter(|_| solution.verdict == Verdict::Unrealizable) {
        for note in &translation.notes_if_unrealizable {
            report("note", note);
        }
    }
}

/// The user has not seen a translation's statements, so only the warnings about a goal formula or
/// about `:init` are kept, and those name no line.
pub fn about_own_text(warnings: Vec<Warning>, translation: Option<&Translation>) -> Vec<Warning> {
    let Some(translation) = translation else {
        return warnings;
    };
    let reworded = |mut warning: Warning| {
        let source = warning.source.take()?;
        let line = format!(" (line {})", source.line);
        warning.message = warning.message.replace(&line, "");
        (warning.fix, warning.repair) = (None, None);
        let is_typed = translation.is_typed(source.span.start);
        // Only the initial states can make a translation's assumptions impossible.
        if warning.kind == WarningKind::Valid && !is_typed {
            warning.message = "`:init` allows no state, so any plan would reach the goal.".into();
            return Some(warning);
        }
        let cites_others = warning.message.contains(" (line ");
        (is_typed && !cites_others).then_some(warning)
    };
    warnings.into_iter().filter_map(reworded).collect()
}

/// The message, and beneath it the line at fault, the play and the repair.
pub fn in_words(warning: &Warning) -> String {
    let mut lines = vec![warning.message.clone()];
    let source = warning
        .source
        .as_ref()
        .filter(|source| !warning.message.contains(&source.text));
    lines.extend(source.map(|source| format!("line {}: {}", source.line, source.text)));
    let step = |(items, number): (&Vec<String>, usize)| match items.is_empty() {
        true => format!("step {number}: nothing is true"),
        false => format!("step {number}: {}", items.join(", ")),
    };
    lines.extend(warning.play.iter().zip(1..).map(step));
    match (&warning.fix, &warning.repair) {
        (Some(fix), _) => lines.push(format!("Perhaps: {}", fix.title)),
        (None, Some(repair)) if repair.len() <= MAX_REPAIR => {
            lines.push(format!("Perhaps: {repair}"))
        }
        _ => {}
    }
    lines.join("\n  ")
}
