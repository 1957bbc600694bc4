//! A picture in SVG.

use super::layout::{LINE, Layout, Point};

/// Some lines around a centre.
fn block((x, y): Point, lines: &[String]) -> String {
    let first_baseline = y + 4.0 - (lines.len() as f64 - 1.0) * LINE / 2.0;
    let line = |(at, line): (usize, &String)| text((x, first_baseline + at as f64 * LINE), line);
    lines.iter().enumerate().map(line).collect()
}

fn text((x, y): Point, content: &str) -> String {
    let content = content
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}");
    format!(
        "<text x=\"{}\" y=\"{}\">{content}</text>\n",
        x as i32, y as i32
    )
}

pub(super) fn write(layout: &Layout) -> String {
    let (width, height) = (layout.size.0 as i32, layout.size.1 as i32);
    let mut svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" \
         font-family=\"monospace\" font-size=\"12\" text-anchor=\"middle\">\n\
         <defs><marker id=\"tip\" viewBox=\"0 0 8 8\" refX=\"8\" refY=\"4\" markerWidth=\"8\" markerHeight=\"8\" orient=\"auto\">\
         <path d=\"M0 0L8 4L0 8z\"/></marker></defs>\n<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n"
    );
    for arrow in &layout.arrows {
        let points: Vec<_> = arrow
            .curve
            .iter()
            .map(|&(x, y)| format!("{} {}", x as i32, y as i32))
            .collect();
        svg += &format!(
            "<path d=\"M{} C{}\" fill=\"none\" stroke=\"#555\" marker-end=\"url(#tip)\"/>\n",
            points[0],
            points[1..].join(" ")
        );
        svg += &block(arrow.label_centre, arrow.lines);
    }
    for node in &layout.nodes {
        for inset in [0.0, 3.0].into_iter().take(1 + usize::from(node.accepting)) {
            let (width, height) = (node.size.0 - 2.0 * inset, node.size.1 - 2.0 * inset);
            let [x, y, width, height] = [
                node.centre.0 - width / 2.0,
                node.centre.1 - height / 2.0,
                width,
                height,
            ]
            .map(|length| length as i32);
            svg += &format!(
                "<rect x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\" rx=\"{}\" fill=\"white\" stroke=\"black\"/>\n",
                10.0 - inset
            );
        }
        svg += &block(node.centre, node.lines);
    }
    svg + "</svg>\n"
}
