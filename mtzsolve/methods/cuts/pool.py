"""Cuts that have left some LP, kept in case they are violated again."""

import threading

import numpy as np

from mtzsolve.methods.cuts.inequalities import NO_CUTS, Cuts, join, take

# A cut takes this many bytes for each node that it marks.
_ENTRY_BYTES = 13
# Past so many entries for each node, searching the pool costs more than finding cuts anew.
_ENTRIES = 600


class Pool:
    """Shared by all lanes. Once it is full, the cuts that were last retired longest ago go."""

    def __init__(self, nodes: int, memory: int) -> None:
        self.cuts = NO_CUTS
        self._most = min(_ENTRIES * nodes, memory // _ENTRY_BYTES)
        self._clock = 0
        self._retired: dict[int, int] = {}
        self._lock = threading.Lock()

    def retire(self, cuts: Cuts) -> None:
        with self._lock:
            keys = cuts.keys.tolist()
            new = np.flatnonzero([key not in self._retired for key in keys])
            self._clock += 1
            self._retired.update(dict.fromkeys(keys, self._clock))
            if len(new):
                self.cuts = join(self.cuts, take(cuts, new))
            if len(self.cuts.nodes) > self._most:
                self._forget()

    def _forget(self) -> None:
        times = np.array([self._retired[key] for key in self.cuts.keys.tolist()])
        order = np.argsort(-times, kind="stable")
        entries = np.cumsum(np.diff(self.cuts.starts)[order])
        self.cuts = take(self.cuts, order[entries <= 0.7 * self._most])
        self._retired = {key: self._retired[key] for key in self.cuts.keys.tolist()}
