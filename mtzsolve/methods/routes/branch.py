"""A branching decision on the flow over a set of arcs."""

import math
from typing import NamedTuple

import numpy as np

from mtzsolve.methods.routes.rows import Rows, arc_row


class Branch(NamedTuple):
    """The arcs from `tails` to `heads` now carry `value`, and must carry less or more."""

    tails: np.ndarray
    heads: np.ndarray
    value: float

    @property
    def key(self) -> bytes:
        return np.packbits([self.tails, self.heads]).tobytes()

    @property
    def counts_tours(self) -> bool:
        return bool(self.tails[0] and self.tails.sum() == 1 and self.heads[1:].all())

    def sides(self) -> tuple[Rows, Rows]:
        below = math.floor(self.value)
        less = arc_row(self.tails, self.heads, -np.inf, below)
        return less, arc_row(self.tails, self.heads, below + 1, np.inf)

    def barred(self, more: bool) -> np.ndarray:
        """The arcs that one side rules out by itself."""
        size = len(self.tails)
        barred = np.zeros((size, size), bool)
        if self.value < 1 and not more:
            barred[np.ix_(self.tails, self.heads)] = True
        elif more and self.tails.sum() == self.heads.sum() == 1:
            tail, head = self.tails.argmax(), self.heads.argmax()
            barred[tail], barred[:, head] = tail > 0, head > 0
            barred[tail, head] = False
        np.fill_diagonal(barred, False)
        return barred


def tours_branch(size: int, value: float) -> Branch:
    cities = np.arange(size)
    return Branch(cities == 0, cities > 0, value)


def edge_branch(size: int, tail: int, head: int, value: float, both_ways: bool) -> Branch:
    cities = np.arange(size)
    tails, heads = cities == tail, cities == head
    return Branch(tails | heads, tails | heads, value) if both_ways else Branch(tails, heads, value)
