"""A part of the search space, waiting in the tree."""

from dataclasses import dataclass

from mtzsolve.methods.routes.master import Centre, Saved
from mtzsolve.methods.routes.narrowing import Crowd
from mtzsolve.methods.routes.space import Space
from mtzsolve.methods.routes.split import Split


@dataclass(eq=False)
class Node:
    """The parent's tours, master and city duals, and the side of the split that this one takes.

    `work` is what its ancestors have had.
    """

    bound: float
    space: Space
    saved: Saved
    centre: Centre
    split: Split | None = None
    more: bool = False
    depth: int = 0
    work: float = 0.0
    crowd: Crowd = Crowd()

    @property
    def nbytes(self) -> int:
        # A sibling shares it all.
        return (self.space.nbytes + self.saved.nbytes) // 2 + 2_000
