"""A simulator of PDDL that shares no code with the translation.

`plans.py follow DOMAIN PROBLEM STRATEGY` plays a strategy file from each initial state, or from a seeded
sample if there are many, and prints how many plays reached the goal.
`plans.py random COUNT` prints seeded problems as a JSON list, each with whether a plan exists, and
whether one exists for a planner that sees the whole state.
"""

import itertools
import json
import random
import re
import sys

SAMPLES = 300
generator = random.Random(1)


def parse(text):
    stack = [[]]
    for token in re.findall(r"[()]|[^\s()]+", re.sub(r";.*", "", text).lower()):
        if token == "(":
            stack.append([])
        elif token == ")":
            done = stack.pop()
            stack[-1].append(done)
        else:
            stack[-1].append(token)
    return stack[0][0]


def typed(items):
    found, names, items = [], [], iter(items)
    for item in items:
        if item == "-":
            kind = next(items)
            found, names = found + [(name, kind) for name in names], []
        else:
            names.append(item)
    return found + [(name, "object") for name in names]


class Problem:
    def __init__(self, domain, problem):
        sections = parse(domain)[2:] + parse(problem)[2:]
        body = lambda *keys: [item for each in sections if each[0] in keys for item in each[1:]]
        self.parents = dict(typed(body(":types")))
        self.objects = typed(body(":constants", ":objects"))
        self.actions = {each[1]: dict(zip(each[2::2], each[3::2])) for each in sections if each[0] == ":action"}
        self.goal = ["and"] + body(":goal")
        self.true, self.open, self.constraints = set(), set(), []
        pending = body(":init")
        while pending:
            item = pending.pop()
            if item[0] == "and":
                pending += item[1:]
            elif item[0] in ("unknown", "oneof", "or"):
                self.open |= self.atoms(item)
                self.constraints += [item] * (item[0] != "unknown")
            elif item[0] == "not":
                self.constraints.append(item)
            else:
                self.true.add(tuple(item))

    def atoms(self, formula):
        if formula[0] in ("unknown", "oneof", "or", "and", "not"):
            return {atom for part in formula[1:] for atom in self.atoms(part)}
        return {tuple(formula)}

    def is_a(self, kind, wanted):
        return wanted in ("object", kind) or kind != "object" and self.is_a(self.parents.get(kind, "object"), wanted)

    def bindings(self, variables, outer):
        variables = typed(variables)
        choices = [[name for name, kind in self.objects if self.is_a(kind, wanted)] for _, wanted in variables]
        return [outer | dict(zip(dict(variables), names)) for names in itertools.product(*choices)]

    def holds(self, formula, state, names):
        head, *parts = formula or ["and"]
        truths = (self.holds(part, state, names) for part in parts)
        if head in ("forall", "exists"):
            truths = (self.holds(parts[1], state, inner) for inner in self.bindings(parts[0], names))
        if head in ("and", "forall"):
            return all(truths)
        if head in ("or", "exists"):
            return any(truths)
        if head in ("not", "imply"):
            return not next(truths) or any(truths)
        if head == "oneof":
            return sum(truths) == 1
        atom = tuple(names.get(word, word) for word in formula)
        return atom[1] == atom[2] if head == "=" else atom in state

    def changes(self, effect, state, names):
        """Each way that an effect can turn out, as a set of (atom, value)."""
        head, *parts = effect or ["and"]
        if head == "when":
            return self.changes(parts[1], state, names) if self.holds(parts[0], state, names) else {frozenset()}
        if head == "oneof":
            return {way for part in parts for way in self.changes(part, state, names)}
        if head in ("and", "forall"):
            each = [(part, names) for part in parts] if head == "and" else [(parts[1], inner) for inner in self.bindings(parts[0], names)]
            ways = [self.changes(part, state, inner) for part, inner in each]
            return {frozenset().union(*chosen) for chosen in itertools.product(*ways)}
        atom = parts[0] if head == "not" else effect
        return {frozenset([(tuple(names.get(word, word) for word in atom), head != "not")])}

    def outcomes(self, action, state):
        """Each next state with what is observed, or None if the action does not apply."""
        if action == "done":
            return [(state, ())]
        name, *objects = action.split()
        schema = self.actions[name]
        names = dict(zip(dict(typed(schema.get(":parameters", []))), objects))
        if not self.holds(schema.get(":precondition"), state, names):
            return None
        ways = self.changes(schema.get(":effect"), state, names)
        states = {state - {atom for atom, _ in way} | {atom for atom, value in way if value} for way in ways}
        sensed = schema.get(":observe", ["and"])
        sensed = sensed[1:] if sensed[0] == "and" else [sensed]
        return [(after, tuple(self.holds(each, after, names) for each in sensed)) for after in sorted(states, key=sorted)]

    def initial_states(self):
        atoms = sorted(self.open - self.true)
        if len(atoms) > 12:
            return [self.sample() for _ in range(SAMPLES)]
        states = [frozenset(self.true | set(itertools.compress(atoms, bits))) for bits in itertools.product([0, 1], repeat=len(atoms))]
        return [state for state in states if self.holds(["and"] + self.constraints, state, {})]

    def sample(self):
        """A random state, repaired one broken constraint at a time."""
        state = self.true | {atom for atom in sorted(self.open) if generator.random() < 0.3}
        while broken := [each for each in self.constraints if not self.holds(each, state, {})]:
            for constraint in generator.sample(broken, len(broken)):
                if not self.holds(constraint, state, {}):
                    free = sorted(self.atoms(constraint) & self.open - self.true)
                    state -= set(free) if constraint[0] == "oneof" and generator.random() < 0.9 else set()
                    state ^= {generator.choice(free)}
        return frozenset(state)

    def follow(self, strategy):
        plays = 0
        for start in self.initial_states():
            pending = [(strategy["initial"], start)]
            while pending:
                position, state = pending.pop()
                if position is None:
                    assert self.holds(self.goal, state, {}), "the plan stops short of the goal"
                    plays += 1
                    continue
                edges = strategy["states"][position]["edges"]
                outcomes = self.outcomes(edges[0]["set"]["action"], state)
                assert outcomes, f"{edges[0]['set']} does not apply"
                for after, seen in outcomes if len(self.open) <= 12 and position < 8 else [generator.choice(outcomes)]:
                    inputs = dict(zip(["observed", "observed2"], seen))
                    pending += [(edge["to"], after) for edge in edges if all(inputs.get(name, False) == value for name, value in edge["when"].items())]
        return plays

    def has_plan(self, sees_state):
        ground = [(name, names) for name, schema in self.actions.items() for names in self.bindings(schema.get(":parameters", []), {})]
        starts = [frozenset([state]) for state in self.initial_states()] if sees_state else [frozenset(self.initial_states())]
        moves, pending = {}, list(starts)
        while pending:
            belief = pending.pop()
            if belief not in moves:
                moves[belief] = []
                for name, names in ground:
                    outcomes = [self.outcomes(" ".join([name, *names.values()]), state) for state in belief]
                    if all(outcomes):
                        pairs = [(after, after if sees_state else seen) for each in outcomes for after, seen in each]
                        parts = [frozenset(after for after, seen in pairs if seen == wanted) for wanted in {seen for _, seen in pairs}]
                        moves[belief].append(parts)
                        pending += parts
        won = {belief for belief in moves if all(self.holds(self.goal, state, {}) for state in belief)}
        while more := {belief for belief in moves if any(won.issuperset(parts) for parts in moves[belief])} - won:
            won |= more
        return won.issuperset(starts)


def random_problem():
    pick = generator.choice
    atom = lambda names: pick(["(r)", "(s)", f"(p {pick(names)})", f"(p {pick(names)})"])
    literal = lambda names: pick(["{}", "(not {})"]).format(atom(names))

    def condition(names):
        shapes = ["{}", "{}", "(or {} {})", "(imply {} {})", "(exists (?y - part) (p ?y))", f"(or {{}} (= a {names[0]}))"]
        return pick(shapes).format(literal(names), literal(names))

    def effect(names):
        shapes = ["{0}", "{0}", "(when {2} {0})", "(when {2} (and {0} {1}))", "(oneof {0} {1})", "(when {2} (oneof {0} {1} (and)))"]
        return pick(shapes + ["(forall (?z - thing) (when (p ?z) {0}))"]).format(literal(names), literal(names), condition(names))

    actions = ""
    for number in range(generator.randint(2, 4)):
        parameters = pick(["", ":parameters (?x - thing)", ":parameters (?x - part)"])
        names = ["?x", "a"] if parameters else ["a"]
        parts = [f":precondition {condition(names)}", f":effect (and {effect(names)} {effect(names)})", ":observe " + pick(["{0}", "{0}", "(and {0} {1})"]).format(atom(names), atom(names))]
        actions += f"(:action act{number} {parameters} {' '.join(part for part in parts if generator.random() < 0.65)})\n"
    domain = f"(define (domain d) (:types part - thing) (:constants a - thing) (:predicates (r) (s) (p ?x - thing))\n{actions})"
    init = pick(["(oneof (p a) (p b))", "(or (p a) (not (p b)))", "(unknown (p b))", "(oneof (not (p a)) (p b))", "(p a)"]) + pick(["", "(r)", "(unknown (r))"])
    goal = f"(and {literal(['a', 'b'])} {condition(['b', 'a'])})"
    problem = f"(define (problem q) (:domain d) (:objects b - part) (:init {init}) (:goal {goal}))"
    return {"domain": domain, "problem": problem, "has_plan": Problem(domain, problem).has_plan(False), "has_plan_in_view": Problem(domain, problem).has_plan(True)}


if sys.argv[1] == "random":
    print(json.dumps([random_problem() for _ in range(int(sys.argv[2]))]))
else:
    for at in range(2, len(sys.argv), 3):
        domain, problem, strategy = (open(path, errors="replace").read() for path in sys.argv[at : at + 3])
        print(Problem(domain, problem).follow(json.loads(strategy)))
