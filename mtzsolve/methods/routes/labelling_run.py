"""One run of labelling: its terms, what its workers share, and what each has to itself."""

from typing import NamedTuple

import numpy as np

from mtzsolve.methods.routes.completion import Completion, new_completion
from mtzsolve.methods.routes.dominance import RECENT
from mtzsolve.methods.routes.heap import ExtensionHeap, new_heap
from mtzsolve.methods.routes.network import Network

# Places in `LabellingRun.counts`. Those that workers wait on have a cache line each.
LABELS, STEPS, TRUNCATED, NO_ROOM = 0, 1, 2, 3
TAKEN, DONE, POSTED, BUCKET, AGAIN, ENDED = 8, 16, 24, 25, 26, 27


class LabellingRun(NamedTuple):
    """It labels paths up to position `depth` that may lie on a tour with a reduced cost below
    `limit`, and keeps about `width` in each bucket and `room` in all.

    `ceilings[node]` is a cost past which every label is dominated: by one of an earlier bucket,
    and by one of any. `counts` has the labels, the steps, how often a bucket was TRUNCATED or
    had NO_ROOM, and the tasks that have been POSTED, TAKEN and DONE. Those are for one BUCKET,
    and extend the earlier buckets' labels or, AGAIN, its own.
    """

    depth: int
    limit: float
    width: int
    room: int
    counts: np.ndarray
    ceilings: np.ndarray
    completion: Completion

    @property
    def out_of_room(self) -> bool:
        return bool(self.counts[NO_ROOM])

    @property
    def exact(self) -> bool:
        return not (self.counts[TRUNCATED] or self.counts[NO_ROOM])

    @property
    def steps(self) -> int:
        return int(self.counts[STEPS])


class LabellingWorkspace(NamedTuple):
    """One worker's arrays. It drafts a bucket's labels in the places `first` up to `last`."""

    first: int
    last: int
    recent: np.ndarray
    heap: ExtensionHeap


def new_run(network: Network, room: int, depth: int, limit: float, width: int) -> LabellingRun:
    counts, ceilings = np.zeros(ENDED + 1, np.int64), np.full((network.nodes, 2), np.inf)
    counts[LABELS] = 1
    return LabellingRun(depth, limit, width, room, counts, ceilings, new_completion(network))


def new_workspace(network: Network, first: int, drafts: int, extensions: int) -> LabellingWorkspace:
    heap = new_heap(2 * network.size + extensions)
    return LabellingWorkspace(first, first + drafts, np.zeros(RECENT, np.int64), heap)
