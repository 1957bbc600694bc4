// Prints the tables of docs/performance.md. Its argument is the folder of the benchmark corpus.
import { growth, reading } from "./native.js";
import { inChromium } from "./page.js";

if (process.argv[2]) {
  await import("./solver.js");
} else {
  console.log("No corpus was given, so only generated games are timed.");
  growth();
}
reading();
await inChromium();
