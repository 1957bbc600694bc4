//! How a condition on one variable is written, on the page and in files: `x ∈ {1, 3–5}`.

use super::Values;
use crate::variable::Domain;

#[derive(Clone, Copy, PartialEq)]
pub enum Charset {
    /// As the language spells it.
    Ascii,
    Unicode,
}

impl Charset {
    fn pick(self, ascii: &'static str, unicode: &'static str) -> &'static str {
        match self {
            Charset::Ascii => ascii,
            Charset::Unicode => unicode,
        }
    }
}

/// Says that the variable called `name` has one of these values.
pub fn condition(name: &str, domain: &Domain, values: &Values, charset: Charset) -> String {
    let others = values.complement(domain.size());
    let list = |values| listed(domain, values, charset);
    match (values.only(), others.only(), domain) {
        (Some(0), _, Domain::Boolean) => format!("{}{name}", charset.pick("!", "¬")),
        (.., Domain::Boolean) => name.into(),
        (Some(only), ..) => format!("{name} = {}", domain.value(only)),
        (_, Some(other), _) => {
            format!("{name} {} {}", charset.pick("!=", "≠"), domain.value(other))
        }
        // The language has no sign for this.
        (.., Domain::Named(_))
            if charset == Charset::Unicode && (1..values.count()).contains(&others.count()) =>
        {
            format!("{name} ∉ {{{}}}", list(&others))
        }
        _ => format!("{name} {} {{{}}}", charset.pick("in", "∈"), list(values)),
    }
}

/// `0, 2–5`, or the names.
pub fn listed(domain: &Domain, values: &Values, charset: Charset) -> String {
    let write = |position| domain.value(position).to_string();
    let range = |&(low, high): &(usize, usize)| match domain {
        Domain::Range(..) if high - low > 1 => {
            vec![[write(low), write(high)].join(charset.pick("..", "–"))]
        }
        _ => (low..=high).map(write).collect(),
    };
    let parts: Vec<_> = values.0.iter().flat_map(range).collect();
    parts.join(", ")
}
