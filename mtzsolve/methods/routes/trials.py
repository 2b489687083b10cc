"""Tries splits on a node's master, to guess how much each would raise the bound."""

import math
from collections.abc import Callable

import numpy as np

from mtzsolve.methods.routes.relaxation import Relaxation
from mtzsolve.methods.routes.rows import Rows, arc_row
from mtzsolve.methods.routes.split import Split

_FEW_PIVOTS, _MANY_PIVOTS, _PRICING_ROUNDS = 15, 150, 2


class Trials:
    """A score is the product of the shares of the gap that the two sides close."""

    def __init__(self, relaxation: Relaxation, splits: list[Split]) -> None:
        self._relaxation, self._master, self._splits = relaxation, relaxation.master, splits
        self._first, self._gap = self._master.rows.height, max(relaxation.gap(), 1e-9)
        free = [arc_row(split.tails, split.heads, -np.inf, np.inf) for split in splits]
        self._master.add_rows(Rows(*map(np.concatenate, zip(*free, strict=True))))
        self._value = self._master.solve().value
        self._restore = self._master.lp.checkpoint()

    def glance(self, k: int) -> float:
        """By a few pivots on the tours that the master has."""
        return self._score(k, lambda: self._master.lp.solve(pivots=_FEW_PIVOTS))

    def study(self, k: int) -> float:
        """By many pivots."""
        return self._score(k, lambda: self._master.lp.solve(pivots=_MANY_PIVOTS))

    def price(self, k: int) -> float:
        """With some pricing too, since new tours often undo a split."""
        return self._score(k, lambda: self._relaxation.sample(_PRICING_ROUNDS))

    def end(self) -> None:
        self._master.drop_rows(np.arange(self._master.rows.height) >= self._first)

    def _score(self, k: int, solve: Callable[[], object]) -> float:
        shares = []
        for side in self._splits[k].sides():
            self._master.bound_row(self._first + k, side.lower[0], side.upper[0])
            solve()
            shares.append(
                min(max((self._master.lp.objective() - self._value) / self._gap, 1e-3), 1)
            )
            self._master.bound_row(self._first + k, -np.inf, np.inf)
            self._restore()
        return math.prod(shares)
