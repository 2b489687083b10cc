"""The best-first branch-and-bound tree, shared by the workers, and its global lower bound."""

import heapq
import itertools
import math
import threading
from collections.abc import Callable
from typing import Generic, Protocol, TypeVar

from mtzsolve.methods.shared.scheduler import Scheduler
from mtzsolve.methods.shared.state import SearchState


class TreeNode(Protocol):
    """No itinerary in the node costs less than min(bound, cutoff). The bound is safe as it is."""

    bound: float

    @property
    def nbytes(self) -> int:
        """The memory that the node holds while it waits."""


N = TypeVar("N", bound=TreeNode)


def closed(bound: float, state: SearchState) -> bool:
    """Whether a bound rules out every whole-number total below the cutoff."""
    return bound > state.cutoff - 1


class Tree(Generic[N]):
    """`make_expander` is called once a worker, and gives that worker's node solver.

    A solver takes a node and returns children that between them hold all its itineraries below
    the cutoff, or none if it is closed. Past half its memory the tree turns depth-first, which
    stops it growing; past all of it, it raises MemoryError.
    """

    def __init__(
        self,
        state: SearchState,
        scheduler: Scheduler,
        method: str,
        make_expander: Callable[[], Callable[[N], list[N]]],
        memory: int,
    ) -> None:
        self.expanded = 0
        self._state, self._scheduler, self._method = state, scheduler, method
        self._make_expander = make_expander
        self._memory, self._held = memory, 0
        self._waiting: list[tuple[float, int, int, N]] = []
        self._diving: list[tuple[float, int, int, N]] = []
        self._active: dict[int, N] = {}
        self._order = itertools.count()
        self._worker = threading.local()
        self._lock = threading.RLock()

    @property
    def waiting(self) -> int:
        return len(self._waiting) + len(self._diving)

    def explore(self, root: N) -> None:
        """Return once the tree is exhausted, which proves optimality or infeasibility."""
        self._add([root])
        with self._scheduler.enlist(self._step):
            while True:
                self._state.check()
                if self._step():
                    continue
                with self._lock:
                    if not (self._active or self.waiting):
                        break
                self._scheduler.help_out()
        self._state.check()
        self._state.raise_bound(math.inf, self._method)

    def improve(self, node: N, bound: float) -> None:
        """Record a better bound for a node that is being expanded."""
        if bound > node.bound:
            node.bound = bound
            self._publish()

    def _step(self) -> bool:
        with self._lock:
            if not self.waiting:
                return False
            *_, held, node = self._diving.pop() if self._diving else heapq.heappop(self._waiting)
            self._held -= held
            self._active[id(node)] = node
        children: list[N] = []
        if not closed(node.bound, self._state):
            if not hasattr(self._worker, "expand"):
                self._worker.expand = self._make_expander()
            # If this raises, the node stays active and goes on holding the bound down.
            children = self._worker.expand(node)
            self._state.check()
            self.expanded += 1
        for child in children:
            child.bound = max(child.bound, node.bound)
        with self._lock:
            self._add(children)
            del self._active[id(node)]
        self._publish()
        if self._held > self._memory:
            raise MemoryError
        return True

    def _add(self, nodes: list[N]) -> None:
        half_full = self._held > self._memory / 2
        for node in nodes:
            entry = (node.bound, -next(self._order), node.nbytes, node)
            self._held += entry[2]
            if half_full:
                self._diving.append(entry)
            else:
                heapq.heappush(self._waiting, entry)

    def _publish(self) -> None:
        with self._lock:
            bounds = [node.bound for node in self._active.values()]
            bounds += [entry[0] for entry in self._waiting[:1] + self._diving]
            self._state.raise_bound(min(bounds, default=math.inf), self._method)
