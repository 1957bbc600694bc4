// A layout for a small graph with many cycles, which layers would stretch far past the room. States
// are shuffled, within bands or on a grid, until neighbours are close; arcs.js then finds a way for each edge.
import { routeAll } from "./arcs.js";
import { cross, distance, pierces } from "./geometry.js";

/** @typedef {import("./types.js").Problem} Problem */
/** @typedef {import("./geometry.js").Box} Box */

const MAX_BOXES = 14;
const MAX_LINKS = 44;
const LEAST_GAP = 14;
const SHUFFLES = 3000;
const [HOT, COLD] = [4, 0.02];
const ATTEMPTS = 3;
const ACCEPTING_PULL = 5;
/** Room outside a band for one of a pair of edges. */
const BAND_INSET = 26;
/** Bands are easier to read than a shuffled grid, so they are taken if an edge costs no more than this. */
const TOLERABLE_COST = 7;

/** The same numbers every time, so that a drawing does not change between visits. */
function seeded(seed = 1) {
  return () => (seed = (seed * 48271) % 2147483647) / 2147483647;
}

/**
 * Every grid that has about enough places, each as the list of them.
 * @param {Problem} problem
 */
function grids({ boxes, room }) {
  const [width, height] = [Math.max(...boxes.map((box) => box.width)), Math.max(...boxes.map((box) => box.height))];
  const spread = (/** @type {number} */ count, /** @type {number} */ length, /** @type {number} */ size) =>
    Array.from({ length: count }, (_, at) => size / 2 + ((length - size) * at) / (count - 1));
  const found = [];
  for (let rows = 2; rows * (height + LEAST_GAP) <= room.height + LEAST_GAP && rows <= 5; rows++) {
    const least = Math.max(2, Math.ceil(boxes.length / rows));
    for (let columns = least; columns <= least + 1 && columns * (width + LEAST_GAP) <= room.width + LEAST_GAP; columns++) {
      found.push(spread(rows, room.height, height).flatMap((y) => spread(columns, room.width, width).map((x) => ({ x, y }))));
    }
  }
  return found;
}

/**
 * A place for each box in one of three rows: the states that do not accept, the start, and those that
 * accept. Where most states have a twin that accepts, this shows it. A box with no edges joins the start.
 * @param {Problem} problem
 */
function bands({ boxes, links, room }) {
  const initial = links.find(({ from }) => from === null)?.to;
  const isLinked = (/** @type {number} */ box) => links.some(({ from, to }) => from === box || to === box);
  const band = (/** @type {number} */ box) => (box === initial || !isLinked(box) ? 1 : boxes[box].accepting ? 2 : 0);
  const rows = [0, 1, 2].map((row) => [...boxes.keys()].filter((box) => band(box) === row));
  const size = Math.max(...rows[0].concat(rows[2]).map((box) => boxes[box].width));
  const fits = rows[1].length <= 2 && [rows[0], rows[2]].every((row) => row.length > 1 && row.length * (size + LEAST_GAP) <= room.width);
  if (!fits) return undefined;
  const position = (/** @type {import("./types.js").Size} */ { width, height }, /** @type {number} */ box) => {
    const row = rows[band(box)];
    if (band(box) === 1) return { x: box === initial ? width / 2 + BAND_INSET : room.width - width / 2, y: room.height / 2 };
    const inset = BAND_INSET / (band(box) === 0 ? 1 : 2) + height / 2;
    return { x: size / 2 + ((room.width - size) * row.indexOf(box)) / (row.length - 1), y: band(box) === 0 ? inset : room.height - inset };
  };
  return { places: boxes.map(position), maySwap: (/** @type {number} */ a, /** @type {number} */ b) => band(a) === band(b) && band(a) !== 1 };
}

/**
 * How tangled straight edges would be.
 * @param {Problem} problem
 * @param {Box[]} placed
 * @param {(import("./types.js").Link & {from: number})[]} links
 */
function tangle({ room }, placed, links) {
  let cost = 0;
  links.forEach(({ from, to, width, height }, at) => {
    const [a, b] = [placed[from], placed[to]];
    cost += 6 * (distance(a, b) / Math.max(room.width, room.height)) ** 2 + (a.x === b.x || a.y === b.y ? 0 : 0.5);
    if (Math.abs(a.x - b.x) < (a.width + b.width) / 2 + width + 20 && Math.abs(a.y - b.y) < (a.height + b.height) / 2 + height + 20) cost += 4;
    for (const box of placed) if (box !== a && box !== b && pierces(a, b, box, 4)) cost += 3;
    for (let other = 0; other < at; other++) if (cross(a, b, placed[links[other].from], placed[links[other].to])) cost += 0.7;
  });
  return cost;
}

/**
 * Simulated annealing.
 * @param {Problem} problem
 * @param {import("./types.js").Point[]} grid
 * @param {() => number} random
 * @param {(a: number, b: number) => boolean} maySwap
 */
function place(problem, grid, random, maySwap = () => true) {
  const links = problem.links.flatMap(({ from, ...link }) => (from === null || from === link.to ? [] : [{ from, ...link }]));
  const initial = problem.links.find(({ from }) => from === null)?.to ?? 0;
  const places = [...grid];
  const placed = () => problem.boxes.map(({ width, height }, at) => ({ x: places[at].x, y: places[at].y, width, height }));
  // Reading starts at the top left, and ends among the accepting states at the bottom.
  const height = (/** @type {number} */ box) => 1 - places[box].y / problem.room.height;
  const raised = () => problem.boxes.reduce((total, { accepting }, box) => total + (accepting ? ACCEPTING_PULL * height(box) : 0), 0);
  const cost = () => tangle(problem, placed(), links) + places[initial].x / problem.room.width - height(initial) + raised();
  let current = cost();
  for (let left = SHUFFLES; left > 0; left--) {
    const [a, b] = [Math.floor(random() * problem.boxes.length), Math.floor(random() * places.length)];
    if (!maySwap(a, b)) continue;
    [places[a], places[b]] = [places[b], places[a]];
    const tried = cost();
    if (tried < current - COLD * (HOT / COLD) ** (left / SHUFFLES) * Math.log(random())) current = tried;
    else [places[a], places[b]] = [places[b], places[a]];
  }
  return { placed: placed(), cost: current };
}

/**
 * A layout that fills the room with nothing overlapping, if there is one to be found.
 * @param {Problem} problem
 * @returns {import("./types.js").Layout | undefined}
 */
export function onGrid(problem) {
  if (problem.boxes.length > MAX_BOXES || problem.links.length > MAX_LINKS) return undefined;
  const random = seeded();
  const rows = bands(problem);
  const banded = rows && routeAll(problem, place(problem, rows.places, random, rows.maySwap).placed);
  if (banded && banded.cost <= TOLERABLE_COST * problem.links.length) return banded.layout;
  const placements = grids(problem).map((grid) => place(problem, grid, random)).sort((a, b) => a.cost - b.cost);
  const routed = placements.slice(0, ATTEMPTS).flatMap(({ placed }) => routeAll(problem, placed) ?? []);
  return routed.concat(banded ?? []).sort((a, b) => a.cost - b.cost)[0]?.layout;
}
