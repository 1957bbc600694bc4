"""Reads exports with the tools that they are meant for, and compares them on every short trace.

Standard input is a JSON list of cases. Each has `hoa`, the path of the exported DFA, and perhaps
the exported formula in `spot` and in `ltlf2dfa`, or in `past` a formula about the last step.
Prints how many verdicts were compared.
"""

import itertools
import json
import re
import sys
import tempfile

import spot
import buddy  # Importable only after spot.
import ltlf2dfa.ltlf2dfa
from ltlf2dfa.parser.ltlf import LTLfParser
from ltlf2dfa.parser.ppltl import PPLTLParser

LONGEST = 3

# LTLf2DFA writes MONA's input to one fixed file, which tests that run side by side would share.
folder = tempfile.TemporaryDirectory()
ltlf2dfa.ltlf2dfa.PACKAGE_DIR = folder.name


def acceptor(automaton):
    """Whether Spot's automaton, read over finite words, accepts a trace."""

    def letter(step):
        cube = buddy.bddtrue
        for name, value in step.items():
            variable = automaton.register_ap(spot.formula.ap(name))
            cube &= buddy.bdd_ithvar(variable) if value else buddy.bdd_nithvar(variable)
        return cube

    def accepts(trace):
        states = {automaton.get_init_state_number()}
        for cube in map(letter, trace):
            edges = (edge for state in states for edge in automaton.out(state))
            states = {edge.dst for edge in edges if edge.cond & cube != buddy.bddfalse}
        return any(map(automaton.state_is_accepting, states))

    return accepts


def by_spot(text):
    return acceptor(spot.to_finite(spot.from_ltlf(spot.formula(text)).translate("buchi", "sbacc")))


def by_ltlf2dfa(text, parser=LTLfParser):
    """Runs the DOT drawing that LTLf2DFA makes with MONA."""
    dot = parser()(text).to_dfa()
    accepting = re.findall(r"\d+", re.search(r"doublecircle\];(.*)", dot)[1])
    edges = re.findall(r'(\d+) -> (\d+) \[label="(.*)"\]', dot)

    def holds(label, step):
        python = label.replace("~", " not ").replace("&", " and ").replace("|", " or ")
        return eval(python, {"true": True, "false": False}, dict(step))

    def accepts(trace):
        state = "1"
        for step in trace:
            state = next(to for source, to, label in edges if source == state and holds(label, step))
        return state in accepting

    return accepts


compared = 0
for case in json.load(sys.stdin):
    dfa = spot.automaton(case["hoa"])
    names = [proposition.ap_name() for proposition in dfa.ap()]
    steps = [dict(zip(names, values)) for values in itertools.product([False, True], repeat=len(names))]
    ours = acceptor(dfa)
    for tool, reader in ("spot", by_spot), ("ltlf2dfa", by_ltlf2dfa), ("past", lambda text: by_ltlf2dfa(text, PPLTLParser)):
        if tool in case:
            theirs = reader(case[tool])
            for length in range(1, LONGEST + 1):
                for trace in itertools.product(steps, repeat=length):
                    assert ours(trace) == theirs(trace), (tool, case[tool], trace)
                    compared += 1
print(compared)
