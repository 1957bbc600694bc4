// A worker that turns DOT into SVG, or into null if it cannot.
// @ts-expect-error The build copies this module from @viz-js/viz.
import { instance } from "./viz.js";

const graphviz = instance();

onmessage = async (/** @type {MessageEvent<string>} */ { data }) => {
  try {
    postMessage((await graphviz).renderString(data, { format: "svg" }));
  } catch {
    postMessage(null);
  }
};
