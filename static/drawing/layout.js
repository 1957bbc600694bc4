// The worker that lays a graph out for the room that it has. It answers null if it cannot.
import { instance } from "@viz-js/viz";
import { onGrid } from "./grid.js";
import { layered } from "./layered.js";

const graphviz = instance();
/** Left to right is how automata are usually drawn, so downwards has to fit clearly better. */
const DOWNWARDS_HANDICAP = 0.9;
/** A drawing that can be enlarged this much fits well enough. */
const AMPLE = 1.25;

/** @param {import("./types.js").Problem} problem */
async function best(problem) {
  const { room } = problem;
  const fit = (/** @type {import("./types.js").Size} */ { width, height }) => Math.min(room.width / width, room.height / height, AMPLE);
  const across = layered(await graphviz, problem, "LR");
  if (fit(across) === AMPLE) return across;
  const down = layered(await graphviz, problem, "TB");
  const handicap = fit(down) >= 1 && fit(across) < 1 ? Infinity : DOWNWARDS_HANDICAP;
  const better = fit(down) * handicap > fit(across) ? down : across;
  return fit(better) >= 1 ? better : (onGrid(problem) ?? better);
}

onmessage = async (/** @type {MessageEvent<import("./types.js").Problem>} */ { data }) => postMessage(await best(data).catch(() => null));
