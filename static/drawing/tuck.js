// A box with no edges goes wherever a layout has room to spare.
import { overlap, pierces, sampled } from "./geometry.js";

/** @typedef {import("./types.js").Layout} Layout */

const GAP = 8;
const STRIDE = 12;

/**
 * @param {import("./types.js").Problem} problem
 * @param {Layout} layout
 * @param {import("./types.js").Size} size
 */
function spot({ boxes, links, room }, { width, height, centres, routes }, size) {
  const taken = [...centres.flatMap((centre, at) => (centre ? [{ ...centre, ...boxes[at] }] : [])), ...routes.map(({ label }, at) => ({ ...label, ...links[at] }))];
  const lines = routes.flatMap(({ curves }) => curves.map(sampled));
  let best = { x: 0, y: 0, cost: Infinity };
  for (let x = size.width / 2; x < width + size.width + GAP + STRIDE; x += STRIDE) {
    for (let y = size.height / 2; y < height + size.height + GAP + STRIDE; y += STRIDE) {
      const [across, down] = [Math.max(width, x + size.width / 2), Math.max(height, y + size.height / 2)];
      // It should not make the drawing fit worse, and is least in the way at the bottom left.
      const cost = Math.max(across / room.width, down / room.height) + (across + down) / 1e4 + (x - y) / 1e6;
      const box = { x, y, width: size.width, height: size.height };
      const isFree = () => taken.every((other) => !overlap(box, other, GAP)) && lines.every((line) => line.slice(1).every((point, at) => !pierces(line[at], point, box, GAP)));
      if (cost < best.cost && isFree()) best = { x, y, cost };
    }
  }
  return best;
}

/**
 * Places the boxes that a layout has left out.
 * @param {import("./types.js").Problem} problem
 * @param {Layout} layout
 */
export function tucked(problem, layout) {
  problem.boxes.forEach((size, at) => {
    if (layout.centres[at]) return;
    const { x, y } = (layout.centres[at] = spot(problem, layout, size));
    [layout.width, layout.height] = [Math.max(layout.width, x + size.width / 2), Math.max(layout.height, y + size.height / 2)];
  });
  return layout;
}
