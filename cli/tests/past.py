"""Judges every short trace against seeded past formulas, with LTLf2DFA and MONA.

Prints a JSON list. Each case has a `formula` and its `verdicts`: a trace, and whether it is accepted.
"""

import itertools
import json
import random
import re

from ltlf2dfa.parser.ppltl import PPLTLParser

NAMES = ["a", "b"]
STEPS = [[], ["a"], ["b"], ["a", "b"]]
generator = random.Random(1)


def formula(depth: int) -> str:
    if depth == 0:
        return generator.choice(NAMES)
    operator = generator.choice(["Y", "WY", "O", "H", "!", "S", "S", "&", "|", "->"])
    if operator in ("Y", "WY", "O", "H", "!"):
        return f"{operator}({formula(depth - 1)})"
    return f"({formula(depth - 1)}) {operator} ({formula(generator.randrange(depth))})"


def verdicts(text: str) -> list[tuple[tuple[list[str], ...], bool]]:
    automaton = PPLTLParser()(text).to_dfa(mona_dfa_out=True)
    names = re.search(r"free variables: (.*)", automaton)[1].lower().split()
    accepting = re.search(r"Accepting states:(.*)", automaton)[1].split()
    edges = re.findall(r"State (\d+): ([01X]*) -> state (\d+)", automaton)

    def after(state: str, step: list[str]) -> str:
        def fits(bits: str) -> bool:
            return all(bit in ("X", str(int(name in step))) for name, bit in zip(names, bits))

        return next(to for source, bits, to in edges if source == state and fits(bits))

    def accepts(trace: tuple[list[str], ...]) -> bool:
        # MONA's automata read one letter before the trace starts.
        state = after("0", [])
        for step in trace:
            state = after(state, step)
        return state in accepting

    traces = (trace for length in range(1, 5) for trace in itertools.product(STEPS, repeat=length))
    return [(trace, accepts(trace)) for trace in traces]


formulas = [f"H(a | !a) & ({formula(3)})" for _ in range(40)]
print(json.dumps([{"formula": text, "verdicts": verdicts(text)} for text in formulas]))
