//! From a file's bytes to text, however it was saved.

use super::check_length;
use crate::budget::Budget;
use crate::phase::Phase;
use crate::syntax::ReadError;

/// What Windows-1252 has at 0x80 to 0x9F. Elsewhere it agrees with Unicode.
const WINDOWS_1252: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";

/// A file's text, with `\n` for every kind of line break.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Decoded {
    pub text: String,
    /// Says so if the encoding had to be guessed.
    pub note: Option<&'static str>,
}

/// Reads UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, and otherwise Windows-1252.
pub fn decode(bytes: &[u8]) -> Result<Decoded, ReadError> {
    decode_within(bytes, &Budget::unlimited())
}

/// As [`decode`], if the budget has room for both the bytes and their text.
pub fn decode_within(bytes: &[u8], budget: &Budget) -> Result<Decoded, ReadError> {
    check_length(bytes)?;
    budget.enter(Phase::Reading);
    budget.claim().grow(2 * bytes.len())?;
    let mut note = None;
    let text = match bytes {
        [0xff, 0xfe, 0, 0, ..] | [_, 0, 0, 0, ..] => utf32(bytes, u32::from_le_bytes),
        [0, 0, ..] => utf32(bytes, u32::from_be_bytes),
        [0xff, 0xfe, ..] => utf16(bytes, u16::from_le_bytes),
        [0xfe, 0xff, ..] => utf16(bytes, u16::from_be_bytes),
        // Without a mark, the zero half of each ASCII character gives the byte order away.
        _ if let Some(zero) = bytes.iter().position(|&byte| byte == 0) => {
            let halves = bytes
                .iter()
                .skip(zero % 2)
                .step_by(2)
                .filter(|&&byte| byte == 0)
                .count();
            let unit = if zero % 2 == 1 {
                u16::from_le_bytes
            } else {
                u16::from_be_bytes
            };
            utf16(bytes, unit).filter(|_| halves >= bytes.len() / 4)
        }
        _ if let Ok(text) = str::from_utf8(bytes) => Some(text.into()),
        [0xef, 0xbb, 0xbf, ..] => None,
        _ => {
            note = Some("The file is not UTF-8, so it was read as Windows-1252.");
            let character = |&byte: &u8| {
                byte.checked_sub(0x80)
                    .and_then(|at| WINDOWS_1252.chars().nth(at.into()))
                    .unwrap_or(byte.into())
            };
            Some(bytes.iter().map(character).collect())
        }
    };
    let mut text: String = text.filter(|text| !text.contains('\0')).ok_or_else(|| {
        ReadError::new("this is not a text file, or its encoding is damaged")
            .hint("save it as UTF-8")
    })?;
    // DOS ends a file with Ctrl-Z.
    text.truncate(text.trim_end_matches('\u{1a}').len());
    text.drain(..text.len() - text.trim_start_matches('\u{feff}').len());
    // A large strategy file has none of these, and is spared the copies.
    for line_break in ["\r\n", "\r", "\u{2028}"] {
        if text.contains(line_break) {
            text = text.replace(line_break, "\n");
        }
    }
    Ok(Decoded { text, note })
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Option<String> {
    let (units, []) = bytes.as_chunks() else {
        return None;
    };
    char::decode_utf16(units.iter().copied().map(unit))
        .map(Result::ok)
        .collect()
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Option<String> {
    let (units, []) = bytes.as_chunks() else {
        return None;
    };
    units
        .iter()
        .map(|&bytes| char::from_u32(unit(bytes)))
        .collect()
}
