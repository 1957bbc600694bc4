// A layout for a graph that is one long path, which a single row would stretch far past the room. It
// runs left to right, and back again on the next row.
import { routeAll } from "./arcs.js";

/** @typedef {import("./types.js").Problem} Problem */

/** What an edge needs beside its label. */
const REACH = 30;
/** Room for the arrow into the initial state, and for edges that go round. */
const BORDER = { x: 24, y: 4 };

/**
 * The boxes in the one order in which all links lead forwards, if there is exactly one.
 * @param {Problem} problem
 */
function pathThrough({ boxes, links }) {
  /** @type {number[]} */
  const order = [];
  const isNext = (/** @type {number} */ box) => !order.includes(box) && links.every(({ from, to }) => to !== box || from === null || from === box || order.includes(from));
  while (order.length < boxes.length) {
    const next = [...boxes.keys()].filter(isNext);
    if (next.length !== 1) return undefined;
    order.push(next[0]);
  }
  return order;
}

/**
 * Nothing, if the graph is no path or does not fit.
 * @param {Problem} problem
 * @returns {import("./types.js").Layout | undefined}
 */
export function snaked(problem) {
  const [{ boxes, links, room }, order] = [problem, pathThrough(problem)];
  if (!order) return undefined;
  const axis = (/** @type {"width" | "height"} */ side, /** @type {number} */ border) => {
    const [size, gap] = [Math.max(...boxes.map((box) => box[side])), Math.max(0, ...links.map((link) => link[side])) + REACH];
    const free = room[side] - 2 * border - size;
    const position = (/** @type {number} */ at, /** @type {number} */ count) => room[side] / 2 + (at - (count - 1) / 2) * Math.min(free / Math.max(1, count - 1), size + 2 * gap);
    return { most: Math.floor(free / (size + gap)) + 1, position };
  };
  const [across, down] = [axis("width", BORDER.x), axis("height", BORDER.y)];
  const rows = Math.ceil(boxes.length / across.most);
  if (across.most < 1 || rows > down.most) return undefined;
  const columns = Math.ceil(boxes.length / rows);
  const placed = boxes.map(({ width, height }, box) => {
    const [row, column] = [Math.floor(order.indexOf(box) / columns), order.indexOf(box) % columns];
    return { width, height, x: across.position(row % 2 ? columns - 1 - column : column, columns), y: down.position(row, rows) };
  });
  return routeAll(problem, placed)?.layout;
}
