//! A picture in TikZ, which needs no library beyond the package itself.

use super::layout::{Layout, Point};
use crate::spec::Spec;

fn escape(text: &str) -> String {
    let character = |character: char| match character {
        '\\' | '{' | '}' | '$' | '&' | '#' | '_' | '%' | '^' | '~' | '`' | '"' => {
            format!("\\symbol{{{}}}", character as u32)
        }
        ' '..='~' => character.into(),
        '–' => "\\textrm{--}".into(),
        _ => spelled(character).unwrap_or_else(|| format!("<U+{:04X}>", character as u32)),
    };
    text.chars().map(character).collect()
}

/// A character beyond ASCII, if plain LaTeX has a way to set it.
fn spelled(character: char) -> Option<String> {
    const LATIN: &str = "ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜÝßàáâãäåæçèéêëìíîïñòóôõöøùúûüýÿĆćČčĎďĚěĞğİıŇňŒœŘřŚśŞşŠšŤťŮůŹźŽž…";
    const SYMBOLS: &str = "αalpha βbeta γgamma δdelta εvarepsilon ζzeta ηeta θtheta ιiota κkappa \
        λlambda μmu νnu ξxi πpi ρrho ςvarsigma σsigma τtau υupsilon φvarphi χchi ψpsi ωomega \
        ΓGamma ΔDelta ΘTheta ΛLambda ΞXi ΠPi ΣSigma ΦPhi ΨPsi ΩOmega \
        ¬lnot ∧land ∨lor ≠neq ≤leq ≥geq ∈in ∉notin →to ·cdot";
    if LATIN.contains(character) {
        return Some(character.into());
    }
    let command = SYMBOLS
        .split(' ')
        .find_map(|entry| entry.strip_prefix(character))?;
    Some(format!("$\\{command}$"))
}

/// Says so if a name will not look as it was typed.
pub(super) fn left_out(spec: &Spec) -> Option<String> {
    let words = spec
        .variables()
        .into_iter()
        .map(|each| format!("{} {}", each.name, each.domain));
    let is_foreign = |&character: &char| {
        !character.is_ascii() && escape(&character.to_string()).starts_with("<U+")
    };
    let foreign = words.collect::<String>().chars().find(is_foreign)?;
    Some(format!(
        "pdfLaTeX has no font for characters such as {foreign}, so they are written as code points."
    ))
}

fn point((x, y): Point) -> String {
    format!("({},{})", x as i32, y as i32)
}

/// Some lines around a centre.
fn block(centre: Point, lines: &[String]) -> String {
    let lines: Vec<_> = lines
        .iter()
        .map(|line| format!("{{{}}}", escape(line)))
        .collect();
    match lines.is_empty() {
        true => String::new(),
        false => format!(
            "  \\node[align=center] at {} {{{}}};\n",
            point(centre),
            lines.join("\\\\")
        ),
    }
}

pub(super) fn write(layout: &Layout) -> String {
    let mut tikz = String::from(
        "% Needs \\usepackage{tikz}.\n\\begin{tikzpicture}[x=0.55pt, y=-0.55pt, >=stealth, inner sep=0pt, font=\\ttfamily\\scriptsize]\n",
    );
    for node in &layout.nodes {
        let corner = |sign: f64| {
            point((
                node.centre.0 + sign * node.size.0 / 2.0,
                node.centre.1 + sign * node.size.1 / 2.0,
            ))
        };
        let ring = if node.accepting { ", double" } else { "" };
        tikz += &format!(
            "  \\draw[rounded corners=5pt{ring}] {} rectangle {};\n",
            corner(-1.0),
            corner(1.0)
        );
        tikz += &block(node.centre, node.lines);
    }
    for arrow in &layout.arrows {
        tikz += &format!("  \\draw[->] {}", point(arrow.curve[0]));
        for &[leaving, arriving, end] in arrow.curve[1..].as_chunks().0 {
            tikz += &format!(
                " .. controls {} and {} .. {}",
                point(leaving),
                point(arriving),
                point(end)
            );
        }
        tikz += ";\n";
        tikz += &block(arrow.label_centre, arrow.lines);
    }
    tikz + "\\end{tikzpicture}\n"
}
