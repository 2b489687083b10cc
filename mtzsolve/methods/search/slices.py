"""Makes a Search of a generator that yields the work of each of its steps."""

from collections.abc import Iterator

SHORTEST_SLICE = 0.004


class Slices:
    def __init__(self, steps: Iterator[float]) -> None:
        self._steps = steps

    def advance(self) -> float:
        work = 0.0
        while work < SHORTEST_SLICE:
            work += next(self._steps)
        return work
