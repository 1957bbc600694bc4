//! Guessing which name was meant.

/// Longer names are not slips of the hand, and comparing them is slow.
const MAX_LENGTH: usize = 64;

/// The candidate that `name` is most likely a slip for: in case, or in up to a third of its letters.
pub(crate) fn nearest<'a>(
    name: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    let lower = name.to_lowercase();
    let length = lower.chars().count();
    let allowed = if length > 4 {
        (length + 1) / 3
    } else {
        length / 3
    };
    let comparable = |candidate: &&str| {
        *candidate != name
            && length <= MAX_LENGTH
            && candidate.len().abs_diff(name.len()) <= 2 * allowed
    };
    candidates
        .into_iter()
        .filter(comparable)
        .map(|candidate| {
            (
                strsim::osa_distance(&lower, &candidate.to_lowercase()),
                candidate,
            )
        })
        .filter(|&(distance, _)| distance <= allowed)
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, candidate)| candidate)
}

/// A sentence to end a note with, or nothing.
pub(crate) fn did_you_mean(likely: Option<&str>) -> String {
    likely.map_or_else(String::new, |name| format!(" Did you mean `{name}`?"))
}
