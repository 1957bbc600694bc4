// What the benchmarks share.
import { mkdirSync, writeFileSync } from "node:fs";

const SCRATCH = "target/bench";

/**
 * @param {string} name
 * @param {string | Buffer} contents
 */
export function scratch(name, contents = "") {
  mkdirSync(SCRATCH, { recursive: true });
  writeFileSync(`${SCRATCH}/${name}`, contents);
  return `${SCRATCH}/${name}`;
}

/** @param {number[]} numbers */
export const median = (numbers) => numbers.toSorted((a, b) => a - b)[numbers.length >> 1];

/**
 * Prints a table in Markdown.
 * @param {string} title
 * @param {string[]} headings
 * @param {(string | number)[][]} rows
 */
export function table(title, headings, rows) {
  const cell = (/** @type {string | number} */ value) => (typeof value === "number" ? Number(value.toFixed(value < 10 ? 1 : 0)) : value);
  const lines = [headings, headings.map(() => "---"), ...rows].map((row) => `| ${row.map(cell).join(" | ")} |`);
  console.log(`\n## ${title}\n\n${lines.join("\n")}`);
}
