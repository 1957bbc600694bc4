//! A guarantee in brief, for the inside of a drawing's state.

/// What follows the bracket that closes the one at the start of `text`, and what is between them.
fn bracketed(text: &str, [open, close]: [char; 2]) -> Option<(&str, &str)> {
    let (inside, mut depth) = (text.strip_prefix(open)?, 1);
    let end = inside.find(|letter| {
        depth += i32::from(letter == open) - i32::from(letter == close);
        depth == 0
    })?;
    Some((&inside[..end], inside[end + 1..].trim_start()))
}

/// The word for the range that starts `text`, and what follows it.
fn range_in_words(text: &str) -> Option<(&str, &str)> {
    let words = [("!||", "no "), ("||", "some "), ("&&", "every ")];
    words
        .into_iter()
        .find_map(|(sign, word)| Some((word, bracketed(text.strip_prefix(sign)?, ['[', ']'])?.1)))
}

fn without_ranges(mut text: &str) -> String {
    let mut said = String::new();
    while let Some(first) = text.chars().next() {
        let (word, rest) = range_in_words(text).unwrap_or(text.split_at(first.len_utf8()));
        said += word;
        text = rest;
    }
    said
}

/// A guarantee without what the state says in other ways: its keyword, "eventually", its deadline
/// and "in the last step". Ranges become "some" and "every".
pub fn gist(guarantee: &str) -> String {
    let text = guarantee.split_whitespace().collect::<Vec<_>>().join(" ");
    let mut rest = text.strip_prefix("guarantee ").unwrap_or(&text);
    let mut said = String::new();
    loop {
        let eventually = ["F", "eventually"].iter().find_map(|word| {
            rest.strip_prefix(word)
                .filter(|it| it.starts_with([' ', '(', '[']))
        });
        let range = range_in_words(rest);
        rest = match (
            eventually,
            range,
            bracketed(rest, ['(', ')']),
            rest.strip_prefix("last & "),
        ) {
            (Some(after), ..) => bracketed(after, ['[', ']']).map_or(after.trim_start(), |it| it.1),
            (_, Some((word, after)), ..) => {
                said += word;
                after
            }
            (_, _, Some((inside, "")), _) | (.., Some(inside)) => inside.trim(),
            _ => return said + &without_ranges(rest),
        };
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_goal_is_said_without_its_scaffolding() {
        for (text, said) in [
            ("guarantee F[0:k-1](lift == coin)", "lift == coin"),
            ("guarantee F[0:k](last &\n  ask == secret)", "ask == secret"),
            ("guarantee F &&[0 <= i < n] coin[i]", "every coin[i]"),
            (
                "guarantee F ||[0 <= r < w[0]] (a[r] & b[r])",
                "some a[r] & b[r]",
            ),
            ("guarantee (a | b) U (c)", "(a | b) U (c)"),
            ("Found & é", "Found & é"),
            ("guarantee !||[0 <= j < m] a[j] U b", "no a[j] U b"),
            ("guarantee b U &&[0 <= j < m] a[j]", "b U every a[j]"),
        ] {
            assert_eq!(super::gist(text), said);
        }
    }
}
