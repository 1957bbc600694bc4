// Stands in for the engine's worker, to put the page in states that are hard to reach on demand.
// The formulas "hang" and "crash" do that; any other is answered with a fixed one-step game.
const belief = (id, members, accepting) => ({ id, members, accepting });
const propositions = [
  { name: "clue", role: "observable" },
  { name: "secret", role: "hidden" },
  { name: "guess", role: "output" },
];
const choice = (value) => ({
  play: { on: value ? ["clue"] : [] },
  guard: [[[0, value]]],
  members: [value ? 1 : 2],
  breaks_assumptions: false,
});
const turn = { given: [[2, false]], grown: [1, 2], known: [], choices: [true, false].map(choice), more_choices: false, hidden_choices: [], winning: true };
const step = { values: [true, true, false], true_state: 1, grown: [1, 2], belief: belief(1, [1], true), known: [true, null, false], breaks_assumptions: false };
const dot = 'digraph { rankdir=LR; node [shape=box, style=rounded]; s0 [id="state-0"]; s0 -> stop }';

onmessage = ({ data: { Solve, Draw, Play } }) => {
  if (Solve?.problem.text === "hang") for (;;);
  if (Solve?.problem.text === "crash") throw new Error("scripted crash");
  if (Solve) {
    postMessage({ Read: { names: propositions.map(({ name, role }) => [name, role]), parameters: [], first: "system" } });
    postMessage({ Solved: { verdict: "realizable", algorithm: "search", propositions, longest_play: 1, phases: [], ms: 0 } });
  }
  if (Draw) postMessage({ Drawn: { Ok: { stage: Draw.stage, dot, states: [], complete: true } } });
  if (Play) {
    const rest = Play.moves.length ? { steps: [step], status: "Won" } : { steps: [], status: { Playing: turn } };
    postMessage({ Played: { Ok: { start: belief(0, [0], false), ...rest } } });
  }
};
postMessage("Ready");
