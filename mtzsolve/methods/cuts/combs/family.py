"""Sets of nodes whose borders are nearly as short as they can be."""

from typing import NamedTuple

import numpy as np

from mtzsolve.methods.cuts.combs.shrinking import Support
from mtzsolve.methods.cuts.inequalities import tours_needed
from mtzsolve.methods.kernels.jit import hot, kernel
from mtzsolve.methods.shared.separation.found import key_of

# A set stops growing once its border is this much too long.
_HOPELESS = 5.0


class Family(NamedTuple):
    """Set k holds the nodes v with turns[runs[k], v] < lengths[k], or the others if that has 0.

    It has `cities[k]` cities, and its border is `excess[k]` longer than its tours need.
    """

    turns: np.ndarray
    runs: np.ndarray
    lengths: np.ndarray
    cities: np.ndarray
    excess: np.ndarray

    def only(self, which: np.ndarray) -> "Family":
        return Family(self.turns, *(array[which] for array in self[1:]))

    def masks(self) -> np.ndarray:
        grown = self.turns[self.runs] < self.lengths[:, None]
        return grown != grown[:, :1]


@hot
def holds(family: Family, k: int, node: int) -> bool:
    run, length = family.runs[k], family.lengths[k]
    return (family.turns[run, node] < length) != (family.turns[run, 0] < length)


@hot
def is_new(seen: np.ndarray, key: int) -> bool:
    """Note the key in a table whose length is a power of two. A clash may let a repeat through."""
    place = key & (len(seen) - 1)
    if seen[place] == key or seen[place ^ 1] == key:
        return False
    seen[place ^ 1], seen[place] = seen[place], key
    return True


@kernel
def grow(support: Support, limit: float, salt: int) -> Family:
    """From each node, keep adding the one that lengthens the border least.

    This is the max-back order of Naddef and Thienel (2002). `salt` breaks the ties. The family
    gets each set on the way whose excess is below `limit`.
    """
    graph, _, _, values, degrees, quota = support
    size, room, count, everything = len(degrees), 64 * len(degrees), 0, 0
    turns = np.full((size, size), size, np.int16)
    runs, lengths = np.empty(room, np.int64), np.empty(room, np.int64)
    cities, excess = np.empty(room, np.int64), np.empty(room)
    seen, change, near = np.zeros(1 << 15, np.int64), np.empty(size), np.empty(size, np.int64)
    listed = np.full(size, -1, np.int64)
    for node in range(size):
        everything ^= key_of(node)
    steps = size - 1 if quota.p < quota.n else (2 * size + 2) // 3
    for run in range(size):
        near[0], change[run], listed[run] = run, degrees[run], run
        waiting, border, inside, key, last = 1, 0.0, 0, 0, count + 64
        for turn in range(steps):
            best, least = -1, np.inf
            for k in range(waiting):
                score = change[near[k]] + 1e-6 * (near[k] * (2 * (salt + run) + 1) * 40503 & 1023)
                if score < least:
                    best, least = k, score
            if best < 0:
                break
            node, waiting = near[best], waiting - 1
            near[best], turns[run, node] = near[waiting], turn
            border, inside, key = (
                border + change[node],
                inside + quota.sizes[node],
                key ^ key_of(node),
            )
            for slot in range(graph.starts[node], graph.starts[node + 1]):
                other = graph.others[slot]
                if listed[other] != run:
                    near[waiting], change[other], listed[other] = other, degrees[other], run
                    waiting += 1
                change[other] -= 2 * values[graph.edges[slot]]
            home = turns[run, 0] <= turn
            away = quota.n - inside if home else inside
            over = border - 2 * tours_needed(quota, away)
            if (
                -1e-3 < over < limit
                and count < last
                and is_new(seen, key ^ everything if home else key)
            ):
                runs[count], lengths[count], cities[count], excess[count] = (
                    run,
                    turn + 1,
                    away,
                    over,
                )
                count += 1
            if over > _HOPELESS:
                break
    return Family(turns, runs[:count], lengths[:count], cities[:count], excess[:count])
