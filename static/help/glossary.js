/** @type {Record<string, string>} */
export const GLOSSARY = {
  accepting: "A state is accepting if the trace read so far satisfies the formula. It is drawn with a double border.",
  assumption: "What the environment promises. On a history where it breaks the promise, the guarantees no longer bind the system.",
  BDD: "Binary decision diagram: a compact way to store a set, or a function of many propositions, without listing its members.",
  belief: "The set of DFA states that fit everything the system has seen. The true state is one of them, but the system cannot tell which.",
  curtain: "With the curtain closed, you see only what the system sees. Open it to see hidden values that fit the play.",
  DFA: "Deterministic finite automaton. It reads a trace step by step, and ends in an accepting state exactly when the formula holds.",
  environment: "The system's opponent. It sets the inputs, both observable and hidden.",
  "first mover": "Who sets their variables first within a step. The second mover sees that choice before making its own.",
  folded: "States that only a broken assumption or invariant reaches are gathered in one box, with the steps that lead to them.",
  guarantee: "What the system has to achieve, as long as the assumptions are kept.",
  hidden: "An input that the environment sets and the system never sees. It can only be deduced.",
  history: "One way that the play may really have gone: a value for every variable, hidden ones too, at every step.",
  invariant: "A rule, or a guarantee that has to hold at every step, such as making exactly one guess.",
  LTLf: "Linear temporal logic on finite traces: Boolean logic with operators such as next, eventually, always and until.",
  MSO: "Monadic second-order logic. It can say \"for all sets of steps\", and so \"whatever the hidden inputs were\".",
  NFA: "Nondeterministic finite automaton. One step may lead to several states, and it accepts if any run does.",
  observable: "An input that the environment sets and the system sees.",
  observation: "The values of the observable inputs in one step.",
  output: "A variable that the system sets.",
  projection: "Erasing the hidden inputs from an automaton's edges. Edges that differed only in them then look alike.",
  proposition: "A variable that is true or false in each step.",
  realizable: "The system has a strategy that always reaches a point where it knows that the formula holds, whatever the environment does.",
  rule: "What the system has to obey even where an assumption is broken.",
  sink: "A state that no step leaves. In the accepting sink the game is already won; in the rejecting one it is lost.",
  strategy: "The system's plan: which outputs to set, and when to stop, given all that it has observed.",
  "subset construction": "Following all possible states at once. The next belief holds every successor of every member that fits the observation.",
  system: "The player that we build. It sets the outputs, sees the observable inputs, and decides when to stop.",
  trace: "A finite, non-empty sequence of steps, each with a value for every variable.",
  trap: "The beliefs in which the environment can keep the system for ever. In none of them may the system stop.",
  unrealizable: "Whatever the system does, the environment can keep it from knowing that the formula holds.",
  "winning region": "The states from which the system can force a win. It grows backwards from the accepting states, one step a round.",
};

/** @param {string} word In any case, singular or plural. */
export function define(word) {
  const forms = [word, word.replace(/s$/, ""), word.replace(/ies$/, "y")].map((form) => form.toLowerCase());
  return Object.entries(GLOSSARY).find(([term]) => forms.includes(term.toLowerCase()))?.[1];
}
