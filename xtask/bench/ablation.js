// Takes each technique of the search out in turn, and counts the steps of work. Every machine counts the same.
import { execFileSync, spawnSync } from "node:child_process";
import { HALFLIGHT } from "./native.js";
import { scratch, table } from "./report.js";

/** @typedef {{ name: string, spec: string[], verdict: string }} Case */

/** One or two games of each family, chosen to take a few million steps at most. */
const CHOSEN = [
  "`abp` m=100 k=50 t=149", "`adder-test` n=8 k=2", "`battleship` n=7 k=16", "`cops` w=4 h=4 cops=2", "`lift` n=32 e=3 t=37",
  "`phantom` w=4 h=4", "`sort` n=6 k=9", "`ulam` n=9 q=6", "`wordle` n=50 k=5", "`wordle-letters` n=100 k=7",
  "`mutex` r=4", "`minesweeper` h=5 w=5 m=2", "`minesweeper` h=12 w=12 m=1", "`guess-number` n=64 k=6",
  "`counterfeit-coin` n=13 k=3", "`medpks` n=40 blind=2", "`hunters-rabbit` n=5 k=3", "`cerny` n=10 k=80",
  "`chomp_4_4`", "`counters_16`", "`nim_08_01`", "`nim_02_08`", "`random_06_41`", "`random_10_29`",
  "`twelve-coins` n=39 k=4", "`doors-9`", "`wumpus-7`", "`wumpus-10`", "`ctp-20`", "`elog-7`", "`localize-7`", "`coins-20`", "`dispose-8-1`",
];
/** These are also tried with every next and until made weak, so that the system may stop at once. */
const WEAKENED = ["`nim_03_05`", "`random_06_41`"];
/** A run without a technique is cut off at this many times the work of the usual run. */
const CUT_OFF = 10;

/**
 * The work of one run and each technique's uses, or nothing if the run is cut off.
 * @param {Case} known
 * @param {string[]} flags
 */
function count(known, flags) {
  const { stdout, stderr } = spawnSync(HALFLIGHT, ["solve", ...known.spec, "--timeout", "1000", "--stats", ...flags], { encoding: "utf8" });
  const verdict = /^(UN)?REALIZABLE/.exec(stdout)?.[0].toLowerCase();
  if (verdict && known.verdict !== "-" && verdict !== known.verdict) throw new Error(`wrong verdict on ${known.name} ${flags}`);
  const counters = [...stderr.matchAll(/^stats: (\S+)\t(\d+)/gm)].map(([, name, number]) => /** @type {const} */ ([name, Number(number)]));
  return verdict ? new Map(counters) : undefined;
}

/** @param {Case} known */
function weakened(known) {
  const text = execFileSync(HALFLIGHT, ["export", ...known.spec, "--what", "spec", "--format", "halflight"], { encoding: "utf8", stdio: "pipe" });
  const file = scratch(`weak-${known.name.replaceAll("`", "")}`, text.replaceAll(" U ", " W ").replaceAll("X ", "N ").replaceAll("F ", "N F "));
  return { name: `${known.name} weakened`, spec: [file], verdict: "-" };
}

/**
 * Prints, for each technique, the two families in which leaving it out costs the most.
 * @param {Case[]} cases
 */
export function ablation(cases) {
  const named = (/** @type {string[]} */ names) => names.flatMap((name) => cases.find((known) => known.name === name) ?? []);
  /** @type {Map<string, { name: string, ratio: number }[]>} */
  const costs = new Map();
  for (const known of [...named(CHOSEN), ...named(WEAKENED).map(weakened)]) {
    const usual = count(known, []) ?? new Map();
    const work = usual.get("work");
    for (const [technique, uses] of [...usual].slice(1)) {
      const without = uses ? (count(known, ["--without", technique, "--work", `${CUT_OFF * work}`])?.get("work") ?? Infinity) : work;
      costs.set(technique, [...(costs.get(technique) ?? []), { name: known.name, ratio: without / work }]);
    }
  }
  const family = (/** @type {string} */ name) => /[a-z]+/.exec(name.replace(/twelve|counterfeit/, "weighing"))?.[0];
  const cell = (/** @type {{ name: string, ratio: number }} */ { name, ratio }) => `${ratio >= CUT_OFF ? `over ${CUT_OFF}` : ratio.toFixed(1)}: ${name}`;
  const lines = [...costs].map(([technique, all]) => {
    const sorted = all.toSorted((a, b) => Math.min(b.ratio, CUT_OFF) - Math.min(a.ratio, CUT_OFF));
    const best = sorted.filter(({ name }, at) => sorted.findIndex((other) => family(other.name) === family(name)) === at);
    return [`\`${technique}\``, cell(best[0]), best[1].ratio < 1.5 ? "" : cell(best[1])];
  });
  table("Times the work without each technique", ["without", "most", "in another family"], lines);
}
