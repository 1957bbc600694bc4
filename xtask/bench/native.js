// Benchmarks of the command line. Times are medians of whole processes unless a table says otherwise.
import { execFileSync, spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { median, scratch, table } from "./report.js";

export const HALFLIGHT = "target/release/halflight";
const RUNS = 5;
const SLOW_MS = 3000;

/** @typedef {{ ms: number, mib: number, said: string }} Run */

/**
 * @param {string[]} command
 * @returns {Run}
 */
function once(command) {
  const started = performance.now();
  const { stdout, stderr } = spawnSync("time", ["-f", "%M", ...command], { encoding: "utf8", maxBuffer: 1 << 28 });
  const [ms, errors] = [performance.now() - started, stderr.trim().split("\n")];
  return { ms, mib: Math.ceil(Number(errors.at(-1)) / 1024), said: stdout.split("\n")[0] || errors[0] };
}

/** @param {string[]} command */
function timed(command) {
  const first = once(command);
  const more = first.ms > SLOW_MS ? [] : Array.from({ length: RUNS - 1 }, () => once(command));
  return { ...first, ms: median([first, ...more].map(({ ms }) => ms)) };
}

/**
 * @param {string} file
 * @param {string[]} flags
 */
export const solve = (file, ...flags) => timed([HALFLIGHT, "solve", file, "--strategy", scratch("strategy.json"), ...flags]);

/**
 * @param {string} family
 * @param {number} n
 */
export const generated = (family, n) => scratch(`${family}-${n}.ltlf`, execFileSync(HALFLIGHT, ["generate", family, "--param", `n=${n}`]));

/** @param {string} text */
export function rows(text) {
  const [header, ...lines] = text.trim().split("\n").map((line) => line.split("\t"));
  return lines.map((cells) => Object.fromEntries(header.map((name, at) => [name, cells[at]])));
}

/** @param {string} corpus */
export function paper(corpus) {
  const mona = timed(["mona", "-u", "-xw", `${corpus}/paper/coins_8.mona`]);
  const auto = ["coins_8", "coins_9", "coins_10", "seek_10"].map((name) => [
    name,
    ...["system", "environment"].map((first) => solve(`${corpus}/paper/${name}.ltlf`, "--first", first)).flatMap(({ ms, mib }) => [ms, mib]),
  ]);
  table(`auto; the yardstick took ${Math.round(mona.ms)} ms`, ["file", "ms, system first", "MiB", "ms, environment first", "MiB"], auto);

  const peers = rows(readFileSync(`${corpus}/peers.tsv`, "utf8"));
  const peer = (/** @type {string} */ name, /** @type {string} */ algorithm) => peers.find((row) => row.case === name && row.algorithm === algorithm);
  const scale = mona.ms / Number(peer("coins_8", "belief")?.mona_s);
  const cases = ["belief seek_10", "belief coins_5", "projection seek_10", "projection peek/peek_3_3_1", "mso seek_8", "mso coins_6"];
  const compared = cases.map((each) => {
    const [algorithm, name] = each.split(" ");
    const ours = solve(`${corpus}/paper/${name}.ltlf`, "--algorithm", algorithm);
    const theirs = scale * (Number(peer(name, algorithm)?.mona_s) + Number(peer(name, algorithm)?.syft_s));
    return [algorithm, name, ours.ms, ours.mib, theirs, theirs / ours.ms];
  });
  table("The paper's algorithms", ["algorithm", "file", "ms", "MiB", "MONA and Syft, ms", "times faster"], compared);
}

/** @param {string} corpus */
export function everyRow(corpus) {
  const list = `${corpus}/expected.tsv`;
  const runs = Array.from({ length: RUNS }, () => rows(spawnSync(HALFLIGHT, ["bench", list, "--check"], { encoding: "utf8" }).stdout));
  const results = rows(readFileSync(list, "utf8")).map(({ file }, at) => ({
    file,
    ms: median(runs.map((run) => Number(run[at].ms))),
    right: runs.every((run) => run[at].outcome === "right"),
  }));
  const summary = ["paper", "datasets", "syntcomp"].map((folder) => {
    const own = results.filter(({ file }) => file.startsWith(folder));
    return [folder, `${own.filter(({ right }) => right).length} of ${own.length}`, Math.max(...own.map(({ ms }) => ms))];
  });
  table("Every row, without starting the process", ["folder", "right", "slowest, ms"], summary);
}

/**
 * The sizes and the time of each phase, as the paper's section 5 compares them. Each is one run.
 * @param {string} corpus
 */
export function phases(corpus) {
  /** @typedef {{ phase: string, ms: number, size: { states: number | null } }} Phase */
  const lines = ["seek_8", "seek_10", "coins_5", "coins_6", "peek/peek_3_3_1", "peek/peek_4_4_1"].map((name) => {
    const cells = ["belief", "projection", "mso"].map((algorithm) => {
      const flags = ["solve", `${corpus}/paper/${name}.ltlf`, "--algorithm", algorithm, "--json", "--timeout", "10"];
      /** @type {Phase[]} */
      const all = JSON.parse(spawnSync(HALFLIGHT, flags, { encoding: "utf8" }).stdout.split("\n")[1]).phases;
      const explicit = all.slice(0, all.findIndex(({ phase }) => phase === "encoding"));
      const game = all.find(({ phase }) => phase === "fixpoint")?.ms.toFixed(1) ?? "over 10 s";
      return `${explicit.at(-1)?.size.states} · ${explicit.reduce((sum, { ms }) => sum + ms, 0).toFixed(1)} · ${game}`;
    });
    return [name, ...cells];
  });
  table("States · ms to build the automaton · ms to solve the game", ["file", "belief", "projection", "mso"], lines);
}

/** Solves ever larger games until one takes over half a minute. */
export function growth() {
  /** @type {[string, string, number[]][]} */
  const series = [
    ["auto", "coin-game", [8, 10, 12, 15, 20, 30]],
    ["auto", "moving-target", [10, 20, 30, 50, 80, 100]],
    ["belief", "moving-target", [11, 14, 17]],
    ["projection", "moving-target", [11, 13, 15]],
    ["mso", "moving-target", [9, 11, 13]],
    ["mso", "coin-game", [7, 8]],
  ];
  const lines = series.map(([algorithm, family, sizes]) => {
    const cells = [];
    for (const n of sizes) {
      const { ms, mib, said } = solve(generated(family, n), "--algorithm", algorithm, "--timeout", "30");
      const solved = said === "REALIZABLE";
      cells.push(solved ? `${n}: ${(ms / 1000).toFixed(2)} s, ${mib} MiB` : `${n}: over 30 s`);
      if (!solved) break;
    }
    return [algorithm, family, cells.join("; ")];
  });
  table("Growth with n", ["algorithm", "family", "n: time, memory"], lines);
}

/** Texts past each limit, by what they test. */
export const TOO_MUCH = {
  "text over 8 MiB": "a".padEnd((8 << 20) + 1),
  "4,000,000 brackets": "(".repeat(4_000_000),
  "4,097 propositions": "&&[0 <= i < 4097] a[i]",
  "a range of 10^10": "&&[0 <= i < 10000000000] a",
  "9,000,000 nodes": "&&[0 <= i < 3000] &&[0 <= j < 3000] a[i]",
  "endless recursion": "define f(i) = X f(i + 1); f(0)",
  "a type of 10^9 values": "outputs x: 1..1000000000; F x == 7",
  "a product of wide variables": "outputs x: 0..60000, y: 0..60000; F x * y == 77",
  "a bound of 10^9": "F[0:1000000000] a",
};

export function reading() {
  const sizes = [70_000, 700_000, 7_000_000].map((bytes) => {
    const conjunct = (/** @type {unknown} */ _, /** @type {number} */ at) => `G(a[${1000 + (at % 1000)}] -> X(b[${1000 + Math.floor(at / 1000)}] U c))`;
    const file = scratch("long.ltlf", Array.from({ length: bytes / 32 }, conjunct).join(" & "));
    const { ms, mib } = timed([HALFLIGHT, "export", file, "--outs", "a,b,c", "--what", "spec", "--format", "standard"]);
    return [readFileSync(file).length, ms, mib];
  });
  table("Reading and printing", ["bytes", "ms", "MiB"], sizes);
}
