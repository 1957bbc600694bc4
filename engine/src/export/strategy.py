"""A winning strategy, synthesised by Halflight.

Run it to play: each line that you type is one step. It names the inputs that are true, and gives
the values of the others that have a type, as in `x=2`.
"""


class Strategy:
    """Call step() once for each step of the trace, until `stopped` is true."""

    FIRST = "system"  # @first
    OBSERVABLE = []  # @observable
    OUTPUTS = []  # @outputs
    # The values of each variable that is not just true or false.
    TYPES = {}  # @types
    # For each state, its edges: (the values allowed of inputs, the outputs not false, the next state).
    STATES = []  # @states

    def __init__(self):
        self.state = 0  # @initial

    @property
    def stopped(self):
        return self.state is None

    def step(self, inputs):
        """Takes a dict of the observable inputs, absent ones false; returns a dict of the outputs.

        If the system moves first, the outputs do not depend on this step's inputs.
        """
        if self.stopped:
            raise RuntimeError("the strategy has stopped")
        for allowed, outputs, after in self.STATES[self.state]:
            if all(self._value(inputs, name) in values for name, values in allowed.items()):
                self.state = after
                return {name: outputs.get(name, False) for name in self.OUTPUTS}

    def _value(self, inputs, name):
        if name not in self.TYPES:
            return bool(inputs.get(name))
        if name not in inputs or inputs[name] not in self.TYPES[name]:
            raise ValueError(f"{name} needs a value in {self.TYPES[name]}")
        return inputs[name]


if __name__ == "__main__":
    import sys

    def read(word):
        name, _, value = word.partition("=")
        if name not in Strategy.TYPES:
            return word, True
        return name, int(value) if isinstance(Strategy.TYPES[name], range) else value

    strategy = Strategy()
    for line in sys.stdin:
        outputs = strategy.step(dict(map(read, line.split()))).items()
        words = (name if value is True else f"{name}={value}" for name, value in outputs if value is not False)
        print(*words, flush=True)
        if strategy.stopped:
            print("stop")
            break
