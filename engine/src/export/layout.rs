//! Places a figure for SVG and TikZ, so that exporting a picture needs no other program.
//!
//! States stand in layers, so that most edges run the same way: to the right, or downwards if that
//! fits a page better. Between two layers, and wherever an edge passes a layer, the edge has a slot of
//! its own, so that no label covers anything. The code speaks of a figure that runs to the right. One
//! that runs downwards is laid out with x and y exchanged.

use super::figure::Figure;

/// The size of a character, in a fixed-width font.
const LETTER: f64 = 7.3;
pub(super) const LINE: f64 = 15.0;
/// The room around the text of a state, and around that of a label.
const STATE_PADDING: Point = (20.0, 15.0);
const LABEL_PADDING: Point = (12.0, 6.0);
const LOOP_REACH: f64 = 24.0;
/// The room between two layers, and between two slots of a layer.
const GAP: Point = (32.0, 16.0);
/// The height of a page's text, as a multiple of its width.
const PAGE_SHAPE: f64 = 1.3;
/// TeX cannot measure much more.
const MAX_EXTENT: f64 = 25_000.0;
const SWEEPS: usize = 9;

pub(super) type Point = (f64, f64);

pub(super) struct PlacedState<'a> {
    pub(super) centre: Point,
    pub(super) size: Point,
    pub(super) lines: &'a [String],
    pub(super) accepting: bool,
}

pub(super) struct Arrow<'a> {
    /// A start, then three points for each cubic curve.
    pub(super) curve: Vec<Point>,
    pub(super) lines: &'a [String],
    pub(super) label_centre: Point,
}

pub(super) struct Layout<'a> {
    pub(super) nodes: Vec<PlacedState<'a>>,
    pub(super) arrows: Vec<Arrow<'a>>,
    pub(super) size: Point,
}

/// Room in a layer. Edges meet it at `at`, with `above` and `below` kept free.
#[derive(Clone, Default)]
struct Slot {
    layer: usize,
    at: Point,
    width: f64,
    above: f64,
    below: f64,
    neighbours: Vec<usize>,
}

impl<'a> Layout<'a> {
    /// `None` if the figure is too large.
    pub(super) fn of(figure: &'a Figure) -> Option<Self> {
        let across = Layout::turned(figure, |point| point);
        let down = Layout::turned(figure, |(x, y)| (y, x));
        let page_width = |layout: &Layout| layout.size.0.max(layout.size.1 / PAGE_SHAPE);
        let best = if page_width(&down) < page_width(&across) {
            down
        } else {
            across
        };
        (best.size.0.max(best.size.1) < MAX_EXTENT).then_some(best)
    }

    /// `turn` exchanges x and y, or leaves them.
    fn turned(figure: &'a Figure, turn: fn(Point) -> Point) -> Self {
        let size_of = |lines: &[String], padding: Point| {
            let letters = lines
                .iter()
                .map(|line| line.chars().count())
                .max()
                .unwrap_or(0);
            turn((
                letters as f64 * LETTER + padding.0,
                lines.len() as f64 * LINE + padding.1,
            ))
        };
        let ends: Vec<_> = figure.links.iter().map(|link| link.ends).collect();
        let (mut nodes, mut slots) = (Vec::new(), Vec::new());
        for (node, depth) in figure.nodes.iter().zip(depths(figure.nodes.len(), &ends)) {
            let size = size_of(&node.lines, STATE_PADDING);
            slots.push(Slot {
                layer: 2 * depth,
                width: size.0,
                above: size.1 / 2.0,
                below: size.1 / 2.0,
                ..Slot::default()
            });
            nodes.push(PlacedState {
                centre: (0.0, 0.0),
                size,
                lines: &node.lines,
                accepting: node.accepting,
            });
        }
        let routes: Vec<_> = (figure.links.iter())
            .map(|link| reserve(&mut slots, link.ends, size_of(&link.lines, LABEL_PADDING)))
            .collect();
        let size = arrange(&mut slots);
        for (node, slot) in nodes.iter_mut().zip(&slots) {
            node.centre = slot.at;
        }
        let entry = (nodes[0].centre.0 - nodes[0].size.0 / 2.0, nodes[0].centre.1);
        let mut arrows = vec![Arrow {
            curve: through(&[(entry.0 - LOOP_REACH, entry.1), entry]),
            lines: &[],
            label_centre: entry,
        }];
        for (link, route) in figure.links.iter().zip(routes) {
            let [from, to] = link.ends;
            let (curve, foot) = match &slots[route] {
                [] => self_loop(&nodes[from]),
                route => curve(
                    [&nodes[from], &nodes[to]],
                    route,
                    [&slots[from], &slots[to]],
                ),
            };
            arrows.push(Arrow {
                curve,
                lines: &link.lines,
                label_centre: (foot.0, foot.1 - size_of(&link.lines, LABEL_PADDING).1 / 2.0),
            });
        }
        for node in &mut nodes {
            (node.centre, node.size) = (turn(node.centre), turn(node.size));
        }
        for arrow in &mut arrows {
            arrow.label_centre = turn(arrow.label_centre);
            arrow
                .curve
                .iter_mut()
                .for_each(|point| *point = turn(*point));
        }
        Layout {
            nodes,
            arrows,
            size: turn(size),
        }
    }
}

/// The length of the longest path to each state, leaving out the edges that close a cycle. No edge
/// then joins two states of one layer.
fn depths(states: usize, ends: &[[usize; 2]]) -> Vec<usize> {
    let (mut seen, mut path, mut order) = (vec![false; states], vec![0], Vec::new());
    while let Some(&state) = path.last() {
        seen[state] = true;
        match ends.iter().find(|&&[from, to]| from == state && !seen[to]) {
            Some(&[_, to]) => path.push(to),
            None => order.extend(path.pop()),
        }
    }
    let (mut depths, mut placed) = (vec![0; states], vec![false; states]);
    for state in order.into_iter().rev() {
        placed[state] = true;
        for &[from, to] in ends
            .iter()
            .filter(|&&[from, to]| from == state && !placed[to])
        {
            depths[to] = depths[to].max(depths[from] + 1);
        }
    }
    depths
}

/// Adds the slots that an edge passes, the one for its label first. A loop sits on its state instead.
fn reserve(
    slots: &mut Vec<Slot>,
    [from, to]: [usize; 2],
    (width, height): Point,
) -> std::ops::Range<usize> {
    let first = slots.len();
    if from == to {
        slots[from].above += LOOP_REACH + height;
        slots[from].width = slots[from].width.max(width);
        return first..first;
    }
    let layers: Vec<_> = match [from, to].map(|end| slots[end].layer) {
        [source, target] if target < source => (target + 1..source).rev().collect(),
        [source, target] => (source + 1..target).collect(),
    };
    slots.extend(layers.into_iter().map(|layer| Slot {
        layer,
        ..Slot::default()
    }));
    (slots[first].width, slots[first].above) = (width, height);
    let chain: Vec<_> = [from]
        .into_iter()
        .chain(first..slots.len())
        .chain([to])
        .collect();
    for pair in chain.windows(2) {
        slots[pair[0]].neighbours.push(pair[1]);
        slots[pair[1]].neighbours.push(pair[0]);
    }
    first..slots.len()
}

/// Draws each slot towards its neighbours, layer by layer, and returns the size of the whole.
fn arrange(slots: &mut [Slot]) -> Point {
    let mut layers = vec![Vec::new(); slots.iter().map(|slot| slot.layer + 1).max().unwrap_or(0)];
    for (id, slot) in slots.iter().enumerate() {
        layers[slot.layer].push(id);
    }
    for layer in (0..SWEEPS).flat_map(|_| &layers) {
        let wish = |&id: &usize| {
            let neighbours = &slots[id].neighbours;
            (
                neighbours
                    .iter()
                    .map(|&other| slots[other].at.1)
                    .sum::<f64>()
                    / neighbours.len().max(1) as f64,
                id,
            )
        };
        let mut wishes: Vec<_> = layer.iter().map(wish).collect();
        wishes.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (mut free_from, mut pushed) = (f64::MIN, 0.0);
        for &(wish, id) in &wishes {
            slots[id].at.1 = wish.max(free_from + slots[id].above);
            free_from = slots[id].at.1 + slots[id].below + GAP.1;
            pushed += (slots[id].at.1 - wish) / wishes.len() as f64;
        }
        layer.iter().for_each(|&id| slots[id].at.1 -= pushed);
    }
    let top = slots
        .iter()
        .map(|slot| slot.at.1 - slot.above)
        .fold(f64::MAX, f64::min);
    let mut size = (GAP.0, 0.0_f64);
    for layer in &layers {
        let width = layer.iter().map(|&id| slots[id].width).fold(0.0, f64::max);
        for &id in layer {
            slots[id].at = (size.0 + width / 2.0, slots[id].at.1 - top + GAP.1);
            slots[id].width = width;
            size.1 = size.1.max(slots[id].at.1 + slots[id].below + GAP.1);
        }
        size.0 += width + GAP.0;
    }
    size
}

/// The curve of an edge from a state to itself, and the middle of its label's lower side.
fn self_loop(node: &PlacedState) -> (Vec<Point>, Point) {
    let (x, y) = (node.centre.0, node.centre.1 - node.size.1 / 2.0);
    let reach = y - LOOP_REACH * 4.0 / 3.0;
    let curve = vec![
        (x - 6.0, y),
        (x - 18.0, reach),
        (x + 18.0, reach),
        (x + 6.0, y),
    ];
    (curve, (x, y - LOOP_REACH))
}

/// The same for an edge that passes some slots. It runs straight through each layer, those of its
/// own states included, and bends only between layers.
fn curve([from, to]: [&PlacedState; 2], route: &[Slot], layers: [&Slot; 2]) -> (Vec<Point>, Point) {
    // An edge that runs backwards keeps a little below those that run forwards.
    let (sign, drop) = match to.centre.0 > from.centre.0 {
        true => (1.0, 0.0),
        false => (-1.0, 7.0),
    };
    let beside =
        |node: &PlacedState, width: f64| (node.centre.0 + sign * width / 2.0, node.centre.1 + drop);
    let across =
        |slot: &Slot| [-sign, sign].map(|side| (slot.at.0 + side * slot.width / 2.0, slot.at.1));
    let mut points: Vec<_> = [beside(from, from.size.0), beside(from, layers[0].width)]
        .into_iter()
        .chain(route.iter().flat_map(across))
        .chain([beside(to, -layers[1].width), beside(to, -to.size.0)])
        .collect();
    points.dedup();
    (through(&points), route[0].at)
}

/// A curve that runs along the layers' direction at each of the points.
fn through(points: &[Point]) -> Vec<Point> {
    let segment = |pair: &[Point]| {
        let middle = pair[0].0.midpoint(pair[1].0);
        [(middle, pair[0].1), (middle, pair[1].1), pair[1]]
    };
    points[..1]
        .iter()
        .copied()
        .chain(points.windows(2).flat_map(segment))
        .collect()
}
