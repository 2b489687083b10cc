"""A part of the search space, waiting in the tree."""

from dataclasses import dataclass

import numpy as np

from mtzsolve.methods.routes.branching import Split
from mtzsolve.methods.routes.master import Saved
from mtzsolve.methods.routes.space import Space


@dataclass(eq=False)
class Node:
    """The parent's tours, master and city duals, and the side of the split that this one takes.

    `unlisted` is a gap at which there were too many tours to list.
    """

    bound: float
    space: Space
    saved: Saved
    centre: np.ndarray
    split: Split | None = None
    more: bool = False
    depth: int = 0
    unlisted: float = np.inf

    @property
    def nbytes(self) -> int:
        # A sibling shares it all.
        return (self.space.nbytes + self.saved.nbytes) // 2 + 2_000
