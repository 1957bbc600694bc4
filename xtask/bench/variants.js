// Other ways to write the same specification, in Halflight's format or in TLSF.

const DECLARATIONS = /(?<=^(?:hidden|inputs|outputs) )[^#\n]*|(?<=(?:IN|OUT)PUTS \{)[^}]*/gm;
const STATEMENT = /^(?:assume|guarantee|rule|fixed|update)\b.*\n(?: .*\n)*/gm;
const LONG_FORMULA = /(?<=GUARANTEES \{)[^;]*/;

let seed = 1;

/**
 * @template T
 * @param {T[]} items
 */
function inAnyOrder(items) {
  const keyed = items.map((item) => ({ item, key: (seed = (seed * 48271) % 2147483647) }));
  return keyed.toSorted((a, b) => a.key - b.key).map(({ item }) => item);
}

/**
 * Gives each declared name a meaningless one, so that `heap_0_1` loses its indices too.
 * @param {string} text
 */
export function renamed(text) {
  const declared = (text.match(DECLARATIONS) ?? []).join(",").replace(/\/\/.*|\{.*?\}|\[.*?\]|:[^,;]*/g, "");
  const names = inAnyOrder(declared.match(/\w+/g) ?? []);
  return text.replace(/\w+/g, (word) => (names.includes(word) ? `v${names.indexOf(word)}` : word));
}

/**
 * Reorders the conjuncts within each pair of brackets.
 * @param {string} formula
 */
function shuffledConjuncts(formula) {
  const open = [[""]];
  for (const token of formula.split(/(\(|\)|&&)/)) {
    if (token === "(") open.push([""]);
    else if (token === "&&") open[open.length - 1].push("");
    else {
      const text = token === ")" ? `(${inAnyOrder(open.pop() ?? []).join(" && ")})` : token;
      const conjuncts = open[open.length - 1];
      conjuncts[conjuncts.length - 1] += text;
    }
  }
  return open[0].join("&&");
}

/**
 * Reorders the statements, or a generated file's conjuncts and declarations.
 * @param {string} text
 */
export function shuffled(text) {
  const statements = inAnyOrder(text.match(STATEMENT) ?? []);
  const signals = (/** @type {string} */ list) => (list.includes(";") ? `${inAnyOrder(list.match(/\w+(\[.*\])?;/g) ?? []).join(" ")}\n` : list);
  return text
    .replace(STATEMENT, () => statements.pop() ?? "")
    .replace(LONG_FORMULA, shuffledConjuncts)
    .replace(DECLARATIONS, signals);
}

/**
 * Says of every step what was said of the first, where that changes nothing.
 * @param {string} text
 */
export const reworded = (text) => text.replace(/^assume ((?:&&\[[^\]]*\] )?)exactly_one/gm, "assume $1G exactly_one");
