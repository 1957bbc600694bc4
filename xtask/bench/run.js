// Prints the tables of docs/performance.md. Its argument is the folder of the benchmark corpus.
import { everyRow, growth, paper, phases, reading } from "./native.js";
import { inChromium } from "./page.js";

const corpus = process.argv[2];
if (corpus) {
  paper(corpus);
  everyRow(corpus);
  phases(corpus);
} else {
  console.log("No corpus was given, so only generated games are timed.");
}
reading();
await inChromium();
growth();
