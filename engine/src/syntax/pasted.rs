//! Formulas as they come out of LaTeX, a PDF or a slide, rewritten in plain characters.

use std::ops::Range;

use super::dialect::Grammar;
use super::lexer::{Lexer, TokenKind, is_word};

/// No command is longer, and looking further would make a long text slow.
const LOOKAHEAD: usize = 100;

/// Each line is a plain spelling, and the LaTeX commands for it.
#[rustfmt::skip]
const COMMANDS: &[(&str, &[&str])] = &[
    ("&", &["land", "wedge", "&", "with"]), ("|", &["lor", "vee", "mid"]), ("!", &["neg", "lnot", "sim"]),
    ("&&", &["bigwedge"]), ("||", &["bigvee"]), ("^", &["oplus", "veebar"]),
    ("->", &["to", "rightarrow", "Rightarrow", "longrightarrow", "Longrightarrow", "implies", "supset", "limplies"]),
    ("<->", &["leftrightarrow", "Leftrightarrow", "longleftrightarrow", "Longleftrightarrow", "iff", "equiv"]),
    ("G", &["Box", "square", "always", "Always", "globally", "Globally", "G", "LTLsquare", "ltlG"]),
    ("F", &["Diamond", "diamond", "lozenge", "diamondsuit", "eventually", "Eventually", "finally", "F", "LTLdiamond", "ltlF"]),
    ("○", &["bigcirc", "circ", "Circle", "ocircle", "next", "Next", "LTLcircle"]), ("X", &["X", "ltlX"]),
    ("N", &["bullet", "CIRCLE", "wnext", "Wnext", "WX", "N"]),
    ("U", &["until", "Until", "U", "LTLuntil", "ltlU"]), ("R", &["release", "Release", "R"]), ("W", &["W"]),
    ("true", &["top", "true"]), ("false", &["bot", "perp", "false"]),
    ("<=", &["le", "leq"]), (">=", &["ge", "geq"]), ("!=", &["ne", "neq"]), ("<", &["lt"]), (">", &["gt"]),
    ("∈", &["in"]), ("*", &["cdot", "times"]), ("{", &["{"]), ("}", &["}"]),
    ("", &["(", ")", "[", "]", ",", ";", ":", "!", " ", "\\", "quad", "qquad", "left", "right", "big", "Big", "bigg",
        "bigl", "bigr", "Bigl", "Bigr", "displaystyle", "nonumber", "sf", "bf", "it", "rm", "tt", "cal",
        "mathsf", "mathbf", "mathcal", "mathrm", "mathit", "mathtt", "mathbb", "mathscr", "mathop", "mathbin", "mathrel",
        "text", "textsf", "textbf", "textit", "texttt", "textrm", "textsc", "emph", "mbox", "operatorname",
        "boldsymbol", "bm", "ensuremath"]),
];
const GREEK: [(&str, char); 10] = [
    ("varphi", 'φ'),
    ("phi", 'φ'),
    ("psi", 'ψ'),
    ("chi", 'χ'),
    ("alpha", 'α'),
    ("beta", 'β'),
    ("gamma", 'γ'),
    ("delta", 'δ'),
    ("theta", 'θ'),
    ("rho", 'ρ'),
];
/// Letters that Unicode leaves out of its mathematical alphabets, having had them before.
const OLDER_LETTERS: [&str; 2] = ["ℎℊℯℴℬℰℱℋℐℒℳℛℍℕℙℚℝℤ", "hgeoBEFHILMRHNPQRZ"];

/// A text rewritten, which knows where each of its bytes came from.
#[derive(Default)]
pub(super) struct Rewritten {
    pub(super) text: String,
    /// Each replacement: its bytes here, and in the original.
    changes: Vec<(Range<usize>, Range<usize>)>,
    pub(super) note: Option<&'static str>,
}

impl Rewritten {
    pub(super) fn original_span(&self, span: &Range<usize>) -> Range<usize> {
        let start = match self.changes[..self
            .changes
            .partition_point(|change| change.0.start <= span.start)]
            .last()
        {
            Some((here, there)) if span.start < here.end => there.start,
            Some((here, there)) => there.end + span.start - here.end,
            None => span.start,
        };
        let end = match self.changes[..self
            .changes
            .partition_point(|change| change.0.start < span.end)]
            .last()
        {
            Some((here, there)) => there.end + span.end.saturating_sub(here.end),
            None => span.end,
        };
        start..end.max(start)
    }

    fn replace(&mut self, original: Range<usize>, replacement: &str) {
        let start = self.text.len();
        self.text += replacement;
        self.changes.push((start..self.text.len(), original));
    }
}

/// `None` if there is nothing to rewrite. Comments and quoted names stay as they are.
pub(super) fn rewrite(text: &str) -> Option<Rewritten> {
    let may_be_pasted = !text.is_ascii() || text.contains(['\\', '$']);
    let mut verbatim = Vec::new();
    let (mut dollars, mut commands) = (0, 0);
    for token in Lexer::new(if may_be_pasted { text } else { "" }, Grammar::STANDARD) {
        match (token.kind, token.text) {
            _ if token.is_quoted || token.kind == TokenKind::Comment => verbatim.push(token.span),
            (TokenKind::Invalid, "$") => dollars += 1,
            (TokenKind::Invalid, "\\") => {
                commands += usize::from(
                    command(
                        &text[token.span.start
                            ..text.floor_char_boundary(token.span.start + LOOKAHEAD)],
                    )
                    .is_some(),
                )
            }
            _ => {}
        }
    }
    let is_latex = commands > 0 || (dollars > 0 && dollars % 2 == 0);
    let (mut rewritten, mut verbatim, mut at) =
        (Rewritten::default(), verbatim.into_iter().peekable(), 0);
    // What closes each open brace.
    let mut braces = Vec::new();
    while let Some(first) = text[at..].chars().next().filter(|_| may_be_pasted) {
        let rest = &text[at..text.floor_char_boundary(at + LOOKAHEAD)];
        let kept = verbatim
            .next_if(|span| span.start <= at)
            .map(|span| span.end.max(at));
        let change = match first {
            _ if kept.is_some() => None,
            '~' if is_latex => {
                rewritten.note =
                    Some("The text is LaTeX, so `~` was read as a space, not as a negation.");
                Some((" ".into(), 1))
            }
            _ if is_latex && let Some(change) = latex(rest, &rewritten.text, &mut braces) => {
                Some(change)
            }
            _ => plain_character(first).map(|plain| (plain, first.len_utf8())),
        };
        let end = match change {
            Some((replacement, length)) => {
                rewritten.replace(at..at + length, &replacement);
                at + length
            }
            None => {
                // The backslashes of `/\` and `\/` start no command.
                let pair = ["/\\", "\\/"].iter().find(|pair| rest.starts_with(**pair));
                let end = kept.unwrap_or(at + pair.map_or(first.len_utf8(), |_| 2));
                rewritten.text += &text[at..end];
                end
            }
        };
        at = end;
    }
    (!rewritten.changes.is_empty()).then_some(rewritten)
}

/// The plain spelling and the length of the LaTeX that starts `rest`.
fn latex(rest: &str, before: &str, braces: &mut Vec<&'static str>) -> Option<(String, usize)> {
    let takes_range = ["&&", "||", " F", " G", " X"]
        .iter()
        .any(|operator| before.ends_with(operator));
    let (plain, length) = match rest.as_bytes() {
        [b'$', ..] => (" ", 1),
        [b'\\', b'_', ..] => ("_", 2),
        [b'_', b'{', ..] if takes_range => {
            braces.push("]");
            ("[", 2)
        }
        [b'_', b'{', ..] => {
            let index = rest[2..].split('}').next()?;
            let is_suffix = index.chars().all(is_word) && !["i", "j", "k"].contains(&index);
            braces.push(if is_suffix { "" } else { "]" });
            (if is_suffix { "_" } else { "[" }, 2)
        }
        // Braces group in LaTeX, unless they hold just one word.
        [b'{', ..] => {
            let inside = rest[1..].split(['}', '{']).next()?.trim();
            let is_single = !inside.contains(|letter| !is_word(letter) && !"\\ ".contains(letter))
                && !inside
                    .trim_start_matches('\\')
                    .replace("\\_", "")
                    .contains('\\')
                && inside.split(' ').count() <= 1 + usize::from(inside.starts_with('\\'));
            braces.push(if is_single { "" } else { ")" });
            (if is_single { " " } else { " (" }, 1)
        }
        [b'}', after @ ..] => match braces.pop()? {
            "" if !matches!(after.first(), Some(b'_' | b'[')) => (" ", 1),
            closer => (closer, 1),
        },
        [b'\\', ..] => return command(rest),
        _ => return None,
    };
    Some((plain.into(), length))
}

fn command(rest: &str) -> Option<(String, usize)> {
    let letters = rest[1..]
        .bytes()
        .take_while(u8::is_ascii_alphabetic)
        .count();
    let name = rest.get(1..1 + letters.max(1))?;
    if matches!(name, "begin" | "end") {
        return Some((" ".into(), rest.find('}')? + 1));
    }
    if let Some((_, letter)) = GREEK.iter().find(|greek| greek.0 == name) {
        return Some((format!(" {letter}"), 1 + name.len()));
    }
    let (plain, _) = COMMANDS.iter().find(|(_, names)| names.contains(&name))?;
    let gap = if rest[1 + name.len()..].starts_with('_') {
        ""
    } else {
        " "
    };
    Some((format!(" {plain}{gap}"), 1 + name.len()))
}

/// A name with its mathematical letters and ligatures made plain.
pub(crate) fn plain_letters(name: &str) -> String {
    let plain = |letter| plain_character(letter).unwrap_or_else(|| letter.into());
    name.chars().map(plain).collect()
}

fn plain_character(character: char) -> Option<String> {
    let from = |first: char, count: u32| (character as u32 - first as u32) % count;
    let ascii = |code: u32| char::from_u32(code).map(String::from);
    match character {
        _ if character.is_ascii() => None,
        '𝐀'..='𝚣' => ascii(match from('𝐀', 52) {
            capital @ 0..26 => 'A' as u32 + capital,
            small => 'a' as u32 + small - 26,
        }),
        '𝟎'..='𝟿' => ascii('0' as u32 + from('𝟎', 10)),
        '！'..='～' => ascii('!' as u32 + from('！', 94)),
        'ﬀ'..='ﬄ' => Some(["ff", "fi", "fl", "ffi", "ffl"][from('ﬀ', 5) as usize].into()),
        '−' | '–' | '—' | '‐' | '‑' => Some("-".into()),
        // Soft hyphens, joiners, direction marks and variation selectors cannot be seen.
        '\u{ad}' | '\u{200c}'..='\u{200f}' | '\u{2060}'..='\u{2064}' | '\u{fe0e}' | '\u{fe0f}' => {
            Some(String::new())
        }
        _ => {
            let [older, plain] = OLDER_LETTERS.map(str::chars);
            older
                .zip(plain)
                .find(|pair| pair.0 == character)
                .map(|pair| pair.1.into())
        }
    }
}
