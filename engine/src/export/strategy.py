"""A winning strategy, synthesised by Halflight.

Run it to play: each line that you type names the inputs that are true in one step.
"""


class Strategy:
    """Call step() once for each step of the trace, until `stopped` is true."""

    FIRST = "system"  # @first
    OBSERVABLE = []  # @observable
    OUTPUTS = []  # @outputs
    # For each state, its edges: (the inputs required, the outputs made true, the next state).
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
        for required, on, after in self.STATES[self.state]:
            if all(bool(inputs.get(name)) == value for name, value in required.items()):
                self.state = after
                return {name: name in on for name in self.OUTPUTS}


if __name__ == "__main__":
    import sys

    strategy = Strategy()
    for line in sys.stdin:
        outputs = strategy.step(dict.fromkeys(line.split(), True))
        print(*(name for name, value in outputs.items() if value), flush=True)
        if strategy.stopped:
            print("stop")
            break
