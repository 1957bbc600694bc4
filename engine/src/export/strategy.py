"""A winning strategy, synthesised by Halflight.

Run it to play: each line that you type is one step. It names the inputs that are true, and gives
the values of the others that have a type, as in `x=2`.
"""


class Strategy:
    """Call step() once for each step of the trace, until `stopped` is true. Then `won` tells
    whether the guarantees were met, which is owed only if the environment kept its assumptions.

    If the system moves first, move() gives a step's outputs before its inputs are known:

        while not strategy.stopped:
            strategy.step(environment(strategy.move()))
    """

    FIRST = "system"  # @first
    OBSERVABLE = []  # @observable
    OUTPUTS = []  # @outputs
    # The values of each variable that is not just true or false.
    TYPES = {}  # @types
    # For each state, its edges: (the values allowed of inputs, the outputs not false, the next state).
    STATES = []  # @states
    # An automaton that watches the assumptions. Each of its states maps the values that the WATCHED
    # variables can have in a step to the next state. A play must not end in an UNMET state.
    WATCHED = []  # @watched
    POSSIBLE = None  # @possible
    UNMET = []  # @unmet

    def __init__(self):
        self.state = 0  # @initial
        # True once the inputs have shown it. None if the assumptions are too large to watch, or if
        # a step has left out a watched input.
        self.assumption_broken = None if self.POSSIBLE is None else False
        self._watching = 0

    @property
    def stopped(self):
        return self.state is None

    @property
    def won(self):
        """Whether it has stopped, with no sign of a broken assumption. None if it cannot tell."""
        return self.stopped and (None if self.assumption_broken is None else not self.assumption_broken)

    def move(self):
        """Returns the outputs of the coming step, and takes no step. The system must move first."""
        if self.FIRST != "system":
            raise RuntimeError("the environment moves first, so the outputs depend on the inputs")
        return self._outputs(self._edges()[0][1])

    def step(self, inputs):
        """Takes a dict of the observable inputs, absent ones false; returns a dict of the outputs.

        If the system moves first, the outputs do not depend on this step's inputs.
        """
        for allowed, outputs, after in self._edges():
            if all(self._value(inputs, name) in values for name, values in allowed.items()):
                self.state = after
                self._watch({**inputs, **self._outputs(outputs)})
                return self._outputs(outputs)

    def _edges(self):
        if self.stopped:
            raise RuntimeError("the strategy has stopped")
        return self.STATES[self.state]

    def _outputs(self, outputs):
        return {name: outputs.get(name, False) for name in self.OUTPUTS}

    def _value(self, inputs, name):
        if name not in self.TYPES:
            return bool(inputs.get(name))
        if name not in inputs or inputs[name] not in self.TYPES[name]:
            raise ValueError(f"{name} needs a value in {self.TYPES[name]}")
        return inputs[name]

    def _watch(self, step):
        if self.assumption_broken is not False:
            return
        # An input with a type may be left out where the strategy does not read it.
        if any(name in self.TYPES and name not in step for name in self.WATCHED):
            self.assumption_broken = None
            return
        values = tuple(step[name] if name in self.TYPES else bool(step.get(name)) for name in self.WATCHED)
        self._watching = self.POSSIBLE[self._watching].get(values)
        self.assumption_broken = self._watching is None or (self.stopped and self._watching in self.UNMET)


if __name__ == "__main__":
    import sys

    def read(word):
        name, _, text = word.partition("=")
        if name not in Strategy.TYPES:
            return word, True
        return name, text if text in Strategy.TYPES[name] or not text.lstrip("-").isdigit() else int(text)

    def show(outputs):
        words = (name if value is True else f"{name}={value}" for name, value in outputs.items() if value is not False)
        print(*words, flush=True)

    strategy = Strategy()
    # A person at a terminal sees the system's move before answering it.
    shows_first = strategy.FIRST == "system" and sys.stdin.isatty()
    while not strategy.stopped:
        if shows_first:
            show(strategy.move())
        line = sys.stdin.readline()
        if not line:
            break
        was_broken = strategy.assumption_broken
        outputs = strategy.step(dict(map(read, line.split())))
        if not shows_first:
            show(outputs)
        if strategy.assumption_broken and not was_broken:
            print("an assumption was broken, so the guarantees are not owed", file=sys.stderr)
    else:
        print("stop")
