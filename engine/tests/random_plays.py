"""Plays of random games, each step with the states that brute force finds possible. One JSON line a game."""

import json
import random
import sys

import random_games as games

make_game = games.new_game


def with_variables(rng, family, first, variables, *rest):
    game = make_game(rng, family, first, variables, *rest)
    game.variables = variables
    return game


games.new_game = with_variables


def items(variable, value):
    name = variable.name
    if variable.is_scalar:
        return [f"{name}={variable.value(value)}"]
    if variable.style == "pair":
        return [f"{name}={value % 3}", f"{name}hi={value // 3}"]
    if variable.style == "one-hot":
        return [f"{name}_{value}"]
    return [f"{name}_{bit}" for bit in range(variable.bits) if value >> bit & 1]


def members(bits):
    return {at for at in range(bits.bit_length()) if bits >> at & 1}


def reaching(steps, is_end):
    """The worlds from which some play has a last step that `is_end`."""
    found, size = set(), -1
    while len(found) > size:
        size = len(found)
        found |= {at for at, own in enumerate(steps) if any(is_end(*step[3:]) or members(step[2]) & found for step in own)}
    return found


def play(seed):
    rng = random.Random(seed)
    game = rng.choice([games.puzzle, games.maze, games.maze, games.sums, games.pools, games.liar])(rng)
    (state, act, seen), (worlds, steps, guesses) = game.variables, games.worlds_of(game)
    viable = reaching(steps, lambda kept, _: kept)
    can_fail = reaching(steps, lambda kept, good: kept and good != (1 << guesses) - 1)
    is_won = lambda world: not game.right and all(memory == games.DONE for memory in worlds[world][2])
    belief, moments, last = set(range(len(game.initial))) & viable, [], ([], [])
    while belief and len(moments) < 4:
        states = lambda among: sorted({worlds[world][0] for world in among})
        kept = lambda world: [step for step in steps[world] if members(step[2]) & viable]
        options = [step for world in sorted(belief) for step in kept(world)]
        # If the environment moves first, its observation is on show, and rules some states out.
        shown = [(items(seen, o), {w for w in belief if any(step[1] == o for step in kept(w))}) for o in range(seen.size)]
        views = [
            {"given": given, "possible": states(left), "open": states(left & can_fail), "unwon": states(w for w in left if not is_won(w))}
            for given, left in [(None, belief), *shown]
        ]
        moments.append({"last": last, "views": views})
        if not options:
            break
        a, o = rng.choice(options)[:2]
        belief = {to for world in belief for step in steps[world] if step[:2] == (a, o) for to in members(step[2])} & viable
        last = (items(act, a), items(seen, o))
    return {"text": games.text_of(rng, game), "states": [items(state, s) for s in range(state.size)], "moments": moments}


for seed in range(int(sys.argv[1])):
    try:
        print(json.dumps(play(seed)))
    except games.TooLarge:
        pass
