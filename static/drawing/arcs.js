// Edges between boxes that are already placed. Each edge in turn picks the arc, and the spot on it for
// its label, that is least in the way of the others.
import { along, between, cross, distance, isInside, overlap, pierces, sampled } from "./geometry.js";

/** @typedef {import("./types.js").Point} Point */
/** @typedef {import("./types.js").Link} Link */
/** @typedef {import("./geometry.js").Box} Box */
/** @typedef {{curve: Point[], tip: Point, line: Point[], labels: Box[], cost: number}} Arc */
/** @typedef {{arc: Arc, label: Box}} Choice */

const BENDS = [0, 18, -18, 30, -30, 44, -44, 62, -62, 84, -84, 116, -116, 156, -156];
const SPOTS = [0.5, 0.42, 0.58, 0.34, 0.66, 0.26, 0.74, 0.18, 0.82, 0.11];
const SIDES = [{ x: -1, y: 0 }, { x: 0, y: -1 }, { x: 1, y: 0 }, { x: 0, y: 1 }];
const HEAD = 7;
const SWEEPS = 5;
/** What must not happen costs this; all else together costs less. */
const FORBIDDEN = 10_000;
const LINE_THROUGH_LABEL = 25;
const HEADS_TOGETHER = 2;
/** It would look as if the edge pointed both ways. */
const HEAD_ON_TAIL = 6;
/** One of two opposite edges that runs straight pushes the other far out. */
const STRAIGHT_IN_A_PAIR = 4;

/**
 * @param {Point[]} curve
 * @param {Point} tip
 * @param {Link} link
 * @param {Point[]} spots
 * @param {number} cost
 * @returns {Arc}
 */
function arc(curve, tip, { width, height }, spots, cost) {
  const line = [...sampled(curve).slice(0, -1), tip];
  return { curve, tip, line, labels: spots.map(({ x, y }) => ({ x, y, width, height })), cost };
}

/**
 * @param {Box} from
 * @param {Box} to
 * @param {Link} link
 * @param {number} bend
 */
function bent(from, to, link, bend) {
  const [middle, length] = [between(from, to, 0.5), distance(from, to)];
  const control = { x: middle.x + (2 * bend * (to.y - from.y)) / length, y: middle.y - (2 * bend * (to.x - from.x)) / length };
  const at = (/** @type {number} */ share) => along([from, control, to], share);
  let [start, end] = [0, 1];
  while (start < 0.5 && isInside(at(start), from, 0)) start += 0.004;
  while (end > 0.5 && isInside(at(end), to, 0)) end -= 0.004;
  const tip = at(end);
  while (end > start && distance(at(end), tip) < HEAD) end -= 0.004;
  const inner = between(between(from, control, start), between(control, to, start), end);
  const curve = [at(start), between(at(start), inner, 2 / 3), between(at(end), inner, 2 / 3), at(end)];
  return arc(curve, tip, link, SPOTS.map((share) => along(curve, share)), Math.abs(bend) / 30 + 80 * (bend / length) ** 2);
}

/**
 * A loop, or the arrow into an initial state, on one side of a box.
 * @param {Box} box
 * @param {Link} link
 * @param {Point} side
 */
function beside(box, link, side) {
  const at = (/** @type {number} */ out, /** @type {number} */ aside) => ({
    x: box.x + side.x * (box.width / 2 + out) - side.y * aside,
    y: box.y + side.y * (box.height / 2 + out) + side.x * aside,
  });
  if (link.from === null) return arc([at(22, 0), at(16, 0), at(12, 0), at(HEAD, 0)], at(0, 0), link, [at(22, 0)], SIDES.indexOf(side));
  const labelAt = at(20 + (side.x ? link.width : link.height) / 2, 0);
  return arc([at(0, -8), at(28, -18), at(28, 16), at(HEAD, 10)], at(0, 8), link, [labelAt], 0);
}

/**
 * @param {Box} box
 * @param {Link} link
 * @param {Point} side
 */
export function loop(box, link, side) {
  const { curve, tip, labels } = beside(box, link, side);
  return { curves: [curve], tip, label: labels[0] };
}

/**
 * @param {Point[]} line
 * @param {Box} box
 * @param {number} margin
 */
function meets(line, box, margin) {
  for (let at = 1; box.width > 0 && at < line.length; at++) if (pierces(line[at - 1], line[at], box, margin)) return true;
  return false;
}

/**
 * A link's arcs, with what each costs whatever the other links do.
 * @param {Link} link
 * @param {Box[]} boxes
 * @param {Box} room
 * @param {boolean} isPaired
 */
function arcsFor(link, boxes, room, isPaired) {
  const [from, to] = [boxes[link.from ?? link.to], boxes[link.to]];
  const arcs = from === to ? SIDES.map((side) => beside(to, link, side)) : BENDS.map((bend) => bent(from, to, link, bend));
  if (from !== to && isPaired) arcs[0].cost += STRAIGHT_IN_A_PAIR;
  const isFree = (/** @type {Box} */ label) =>
    isInside(label, { ...room, width: room.width - label.width, height: room.height - label.height }, 0.1) && (!label.width || boxes.every((box) => !overlap(label, box, box === to ? HEAD + 2 : 3)));
  return arcs
    .filter(({ line }) => line.every((point) => isInside(point, room, 0.1)) && boxes.every((box) => box === from || box === to || !meets(line, box, 3)))
    .map((each) => ({ ...each, labels: each.labels.filter(isFree) }))
    .filter(({ labels }) => labels.length > 0);
}

/**
 * @param {Arc} own
 * @param {Choice} other
 */
function arcCost({ line, tip }, { arc: theirs, label }) {
  let cost = (meets(line, label, 1) ? LINE_THROUGH_LABEL : 0) + (distance(tip, theirs.tip) < 9 ? HEADS_TOGETHER : 0);
  if (distance(tip, theirs.line[0]) < 7 || distance(line[0], theirs.tip) < 7) cost += HEAD_ON_TAIL;
  for (let a = 1; a < line.length; a++) for (let b = 1; b < theirs.line.length; b++) if (cross(line[a - 1], line[a], theirs.line[b - 1], theirs.line[b])) cost += 1;
  return cost;
}

/**
 * @param {Arc[]} arcs
 * @param {Choice[]} others
 */
function cheapest(arcs, others) {
  let best = { cost: Infinity, arc: arcs[0], label: arcs[0].labels[0] };
  for (const each of arcs) {
    const base = others.reduce((cost, other) => cost + arcCost(each, other), each.cost);
    if (base >= best.cost) continue;
    each.labels.forEach((label, rank) => {
      let cost = base + rank / 4;
      for (const other of label.width ? others : []) {
        if (other.label.width && overlap(label, other.label, 2)) cost += FORBIDDEN;
        if (meets(other.arc.line, label, 1)) cost += LINE_THROUGH_LABEL;
      }
      if (cost < best.cost) best = { cost, arc: each, label };
    });
  }
  return best;
}

/**
 * Nothing, if some label would cover a box or another label.
 * @param {import("./types.js").Problem} problem
 * @param {Box[]} boxes
 */
export function routeAll({ links, room }, boxes) {
  const isPaired = (/** @type {Link} */ link) => links.some(({ from, to }) => from === link.to && to === link.from);
  const options = links.map((link) => arcsFor(link, boxes, { x: room.width / 2, y: room.height / 2, ...room }, isPaired(link)));
  if (options.some((arcs) => arcs.length === 0)) return undefined;
  /** @type {(Choice & {cost: number})[]} */
  const chosen = [];
  // Short edges have the least choice, so they choose first.
  const length = (/** @type {number} */ link) => distance(boxes[links[link].from ?? links[link].to], boxes[links[link].to]) || Infinity;
  const order = [...links.keys()].sort((a, b) => length(a) - length(b) || 0);
  for (let sweep = 0; sweep < SWEEPS; sweep++) for (const link of order) chosen[link] = cheapest(options[link], chosen.filter((_, other) => other !== link));
  const cost = chosen.reduce((total, choice) => total + choice.cost, 0);
  const routes = chosen.map(({ arc: { curve, tip }, label }) => ({ curves: [curve], tip, label }));
  return cost < FORBIDDEN ? { cost, layout: { ...room, centres: boxes, routes } } : undefined;
}
