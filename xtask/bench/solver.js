// The solver's benchmarks: `node xtask/bench/solver.js CORPUS [SECTION...]`. The environment
// variable SPOT names Spot's `ltlfsynt`, and BEFORE an earlier release of `halflight`.
import { execFileSync, spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { ablation } from "./ablation.js";
import { HALFLIGHT, everyRow, growth, paper, phases, rows } from "./native.js";
import { scratch, table } from "./report.js";
import { renamed, reworded, shuffled } from "./variants.js";

const LIMIT_S = 10;
const PROOF_LIMIT_S = 20;
const [corpus, ...asked] = process.argv.slice(2);

/** @typedef {{ verdict?: string, seconds: number, mib: number }} Run */
/** @typedef {{ name: string, spec: string[], verdict: string }} Case */

/**
 * One run, in CPU seconds of the whole process. It has no verdict if it reached the limit.
 * @param {string[]} command
 * @returns {Run}
 */
function measure(command, limit = LIMIT_S) {
  const capped = ["-f", "%U %S %M", "prlimit", `--cpu=${limit}`, "--core=0", ...command];
  const { stdout, stderr } = spawnSync("time", capped, { encoding: "utf8" });
  const [user, system, kib] = (stderr.trim().split("\n").at(-1) ?? "").split(" ").map(Number);
  const verdict = /^(UN)?REALIZABLE/.exec(stdout)?.[0].toLowerCase();
  return { verdict, seconds: verdict ? Math.max(user + system, 0.01) : limit, mib: Math.ceil(kib / 1024) };
}

/**
 * @param {Case} known
 * @param {Run} run
 */
function agreeing(known, run) {
  if (run.verdict && known.verdict !== "-" && run.verdict !== known.verdict) throw new Error(`wrong verdict on ${known.name}`);
  return run;
}

/**
 * @param {Case} known
 * @param {string[]} flags
 */
const ours = (known, flags = [], limit = LIMIT_S) => agreeing(known, measure([HALFLIGHT, "solve", ...known.spec, "--timeout", "1000", ...flags], limit));

/** @param {Case} known */
function spots(known) {
  const written = (/** @type {string} */ format) => execFileSync(HALFLIGHT, ["export", ...known.spec, "--what", "spec", "--format", format], { encoding: "utf8", maxBuffer: 1 << 28, stdio: "pipe" });
  const partition = written("part").split("\n").map((line) => line.split(/\s+/).filter(Boolean));
  const named = (/** @type {string} */ role) => partition.find(([heading]) => heading?.includes(role))?.slice(1) ?? [];
  const hidden = named("unobservables");
  const roles = { ins: named("inputs").filter((name) => !hidden.includes(name)), "unobservable-ins": hidden, outs: named("outputs") };
  const flags = Object.entries(roles).flatMap(([flag, names]) => (names.length ? [`--${flag}=${names}`] : []));
  const semantics = written("halflight").includes("first environment") ? "Mealy" : "Moore";
  const formula = scratch("spot.ltlf", written("spot").replaceAll("\n", " "));
  return agreeing(known, measure([process.env.SPOT ?? "", "-F", formula, "--realizability", `--semantics=${semantics}`, ...flags]));
}

/** @param {number[]} ratios */
const geometricMean = (ratios) => Math.exp(ratios.reduce((sum, ratio) => sum + Math.log(ratio), 0) / ratios.length);

/** @param {Run} run */
const seconds = (run) => (run.verdict ? run.seconds.toFixed(2) : `over ${run.seconds}`);

/**
 * @param {string} list
 * @param {string} folder where its files are, within the corpus
 * @returns {Case[]}
 */
function listed(list, folder = "") {
  return rows(readFileSync(`${corpus}/${list}.tsv`, "utf8")).map(({ file, flags, verdict }) => ({
    name: `\`${file.replace(/.*\/|\..*/g, "")}\` ${flags.replaceAll("--param ", "")}`.trim(),
    spec: [`${corpus}/${folder}${file}`, ...flags.split(" ").filter(Boolean)],
    verdict,
  }));
}

/** @type {Case[]} */
const FAMILIES = [
  "twelve-coins n=12 k=3 realizable",
  "twelve-coins n=13 k=3 unrealizable",
  "twelve-coins n=39 k=4 realizable",
  "guess-the-number n=64 k=6 realizable",
  "doors n=5 realizable",
  "hunters-and-rabbit n=5 k=2 unrealizable",
  "sorting-network n=9 k=0 realizable",
  "mastermind p=4 n=4 k=4 realizable",
  "mastermind p=4 n=6 k=5 realizable",
].map((line) => {
  const [family, ...sizes] = line.split(" ");
  const verdict = sizes.pop() ?? "-";
  return { name: `\`${family}\` ${sizes.join(" ")}`, spec: [`engine/src/families/${family}.ltlf`, ...sizes.flatMap((size) => ["--param", size])], verdict };
});

function spot() {
  if (!process.env.SPOT) return console.log("\nSPOT is not set, so Spot is skipped.");
  const coins = { name: "`coins_8`", spec: [`${corpus}/paper/coins_8.ltlf`], verdict: "realizable" };
  const runs = [...listed("games"), coins].map((known) => ({ known, own: ours(known), other: spots(known) }));
  const lines = runs.map(({ known, own, other }) => [known.name, seconds(own), own.mib, seconds(other), other.mib]);
  table("Beside Spot", ["file", "s", "MiB", "Spot, s", "MiB"], lines);
  const slow = runs.filter(({ own, other }) => Math.max(own.seconds, other.seconds) > 0.1);
  const ratios = slow.map(({ own, other }) => other.seconds / own.seconds);
  const [mean, least] = [geometricMean(ratios), Math.min(...ratios)].map((ratio) => ratio.toFixed(1));
  const memory = Math.max(...slow.map(({ own, other }) => own.mib / other.mib)).toFixed(1);
  console.log(`\n${slow.length} games over 0.1 s: ${mean} times faster in the geometric mean, ${least} at least, in at most ${memory} times the memory.`);
}

function puzzles() {
  const lines = [...listed("puzzles-hard"), ...FAMILIES].map((known) => {
    const run = ours(known, [], 60);
    const checked = run.verdict === "realizable" ? seconds(ours(known, ["--json"], 60)) : "";
    return [known.name, known.verdict, seconds(run), run.mib, checked];
  });
  table("Puzzles", ["puzzle", "verdict", "s", "MiB", "with a checked strategy, s"], lines);
  const cerny = { name: "cerny", spec: [`${corpus}/puzzles/cerny.ltlf`, "--param", "n=12"], verdict: "realizable" };
  console.log(`\nThe shortest strategy for cerny n=12 takes ${seconds(ours(cerny, ["--shortest"], 60))} s.`);
}

/** Games that newcomers wrote, beside a plain search in Python that is given each game's rules. */
function ownGames() {
  const list = rows(readFileSync(`${corpus}/own-games/list.tsv`, "utf8"));
  // A version manager's wrapper would add its own time.
  const interpreter = execFileSync("python3", ["-c", "import sys; print(sys.executable)"], { encoding: "utf8" }).trim();
  const runs = listed("own-games/list", "own-games/").map((known, at) => {
    const [file, ...flags] = known.spec;
    const python = list[at].explicit === "yes" ? agreeing(known, measure([interpreter, `${corpus}/../peer/explicit.py`, basename(file, ".ltlf"), ...flags], 60)) : undefined;
    return { known, run: ours(known), python };
  });
  const missed = runs.filter(({ run, python }) => !run.verdict || (python && run.seconds > Math.max(python.seconds, 0.2)));
  const lines = missed.map(({ known, run, python }) => [known.name, seconds(run), python ? seconds(python) : ""]);
  table(`The ${missed.length} of ${runs.length} own games that take over 10 s, or over 0.2 s and longer than Python`, ["game", "s", "Python, s"], lines);
  const ratios = runs.flatMap(({ run, python }) => (python && python.seconds > 0.2 ? [python.seconds / run.seconds] : []));
  console.log(`\nOn the ${ratios.length} where Python takes over 0.2 s: ${geometricMean(ratios).toFixed(1)} times faster in the geometric mean.`);
}

/** Variants of textbook problems, as a lecturer would write them. */
function textbook() {
  const runs = listed("textbook/list", "textbook/").map((known) => ({ known, run: ours(known) }));
  const lines = runs.filter(({ run }) => run.seconds > 0.5).map(({ known, run }) => [known.name, known.verdict, seconds(run), run.mib]);
  table(`The ${lines.length} of ${runs.length} textbook problems that take over 0.5 s`, ["problem", "verdict", "s", "MiB"], lines);
}

/** @returns {Case[]} */
const plans = () =>
  rows(readFileSync(`${corpus}/planning/list.tsv`, "utf8")).map(({ problem }) => ({ name: `\`${problem}\``, spec: [`${corpus}/planning/${problem}/problem.pddl`], verdict: "realizable" }));

const everyCase = () => [...listed("own-games/list", "own-games/"), ...listed("textbook/list", "textbook/"), ...["games", "puzzles-hard", "puzzles"].flatMap((list) => listed(list)), ...plans(), ...FAMILIES];

/** The rows that have become slower since an earlier release. Each time is the least of three. */
function regressions() {
  const before = process.env.BEFORE;
  if (!before) return console.log("\nBEFORE is not set, so no earlier release is compared.");
  const cases = [...everyCase(), ...listed("expected")];
  const lines = cases.flatMap((known) => {
    const [now, then] = [Infinity, Infinity].map((least) => ({ least }));
    for (let run = 0; run < 3 && !(run > 0 && now.least <= Math.max(1.5 * then.least, 0.05)); run++) {
      now.least = Math.min(now.least, ours(known).seconds);
      if (now.least <= 0.05) return [];
      then.least = Math.min(then.least, measure([before, "solve", ...known.spec]).seconds);
    }
    return now.least > 1.5 * then.least ? [[known.name, now.least.toFixed(2), then.least.toFixed(2)]] : [];
  });
  table(`The ${lines.length} of ${cases.length} rows that take over 0.05 s and 1.5 times as long as before`, ["file", "s", "before, s"], lines);
}

/** For each list: how many of the losses that are found within a second, and of the others, are proved in time. */
function proofs() {
  const lists = [["expected"], ["puzzles"], ["own-games/list", "own-games/"], ["textbook/list", "textbook/"], ["puzzles-hard"], ["games"]];
  /** @type {string[][]} */
  const slow = [];
  const lines = lists.map(([list = "", folder]) => {
    const losses = listed(list, folder).filter((known) => known.verdict === "unrealizable");
    const runs = losses.map((known) => {
      const [found, proof] = [ours(known), scratch("proof.json")];
      const run = found.verdict ? ours(known, ["--proof", proof], PROOF_LIMIT_S) : found;
      const bytes = readFileSync(proof).length;
      if (!bytes || run.seconds > 2) slow.push([known.name, seconds(found), bytes ? seconds(run) : "no proof", bytes ? `${Math.ceil(bytes / 1000)}` : ""]);
      return { isQuick: found.seconds <= 1, isProved: bytes > 0 };
    });
    const share = (/** @type {typeof runs} */ some) => (some.length ? `${some.filter((run) => run.isProved).length} of ${some.length}` : "");
    return [`\`${list}.tsv\``, share(runs.filter((run) => run.isQuick)), share(runs.filter((run) => !run.isQuick))];
  });
  table(`Losses proved within ${PROOF_LIMIT_S} s`, ["list", "of those found within 1 s", "of the others"], lines);
  table("Proofs that take over 2 s", ["file", "verdict, s", "with a checked proof, s", "KB"], slow);
}

function planning() {
  const lines = rows(readFileSync(`${corpus}/planning/list.tsv`, "utf8")).map(({ problem, actions }) => {
    const plan = scratch("plan.json");
    const run = ours({ name: problem, spec: [`${corpus}/planning/${problem}/problem.pddl`], verdict: "realizable" }, ["--strategy", plan], 60);
    const written = readFileSync(plan, "utf8");
    return [`\`${problem}\``, seconds(run), run.mib, written ? String(JSON.parse(written).states.length) : "none", actions];
  });
  table("Planning, with a checked plan", ["problem", "s", "MiB", "actions", "a planner's"], lines);
}

/** The rows on which one of the paper's algorithms is faster than `auto`. */
function rivals() {
  const lines = [...listed("games"), ...listed("puzzles-hard"), ...FAMILIES.slice(0, -1)].flatMap((known) => {
    const auto = ours(known);
    const others = auto.seconds > 0.1 ? ["belief", "projection", "mso"] : [];
    const runs = others.map((algorithm) => ({ algorithm, run: ours(known, ["--algorithm", algorithm], Math.ceil(auto.seconds / 3)) }));
    const faster = runs.filter(({ run }) => run.verdict && run.seconds < auto.seconds);
    return faster.map(({ algorithm, run }) => [known.name, seconds(auto), algorithm, seconds(run)]);
  });
  table("Faster than auto", ["file", "auto, s", "algorithm", "s"], lines);
}

function variants() {
  const chosen = /chomp_3_4|counters_16|nim_02_08|nim_05_02|number` n=64|coin` n=13|n=4 k=3|n=40 (k|blind=1)|doors` n=4|n=5 k=3|cerny|wine|network|twelve/;
  const lines = [...listed("games"), ...listed("puzzles-hard"), ...FAMILIES]
    .filter(({ name }) => chosen.test(name))
    .map((known) => {
      const [file, ...flags] = known.spec;
      const text = readFileSync(file, "utf8");
      const timed = (/** @type {string} */ changed) => seconds(ours({ ...known, spec: [scratch("variant", changed), ...flags] }));
      const others = [renamed(text), shuffled(text), reworded(text)].map((changed) => (changed === text ? "" : timed(changed)));
      return [known.name, timed(text), ...others];
    });
  table("Variants, s", ["file", "as it is", "renamed", "shuffled", "reworded"], lines);
}

/** @type {Record<string, (corpus: string) => void>} */
const SECTIONS = { spot, own: ownGames, textbook, proofs, planning, puzzles, rivals, variants, regressions, ablation: () => ablation(everyCase()), paper, corpus: everyRow, phases, growth };
for (const name of asked.length ? asked : Object.keys(SECTIONS)) SECTIONS[name](corpus);
