"""Finds violated subtour and capacity cuts in numpy alone, so that nothing waits for a kernel."""

import numpy as np

_VIOLATION = 1e-3


def grown_sets(flow: np.ndarray, p: int) -> np.ndarray:
    """Masks of sets that the arcs' values in `flow` enter too seldom, the worst first.

    A set grows from every city at once, each time by the city most attached to it. A seed gives
    its most violated set for each number of tours needed.
    """
    size, n = len(flow), len(flow) - 1
    weight = flow + flow.T
    np.fill_diagonal(weight, -np.inf)
    weight[:, 0] = -np.inf
    seeds, attached = np.arange(n), weight[1:].copy()
    joined_at = np.full((n, size), size)
    joined_at[seeds, seeds + 1] = 0
    gains = np.zeros((n, n))
    for step in range(1, n):
        city = attached.argmax(axis=1)
        gains[:, step] = attached[seeds, city]
        joined_at[seeds, city] = step
        attached += weight[city]
    sizes = np.arange(1, n + 1)
    violation = gains.cumsum(axis=1) - sizes - (-sizes // p)
    found = []
    for first in range(0, n, p):
        last = first + violation[:, first : first + p].argmax(axis=1)
        found += [(-violation[s, last[s]], last[s], s) for s in seeds]
    masks = [joined_at[s] <= last for lack, last, s in sorted(found) if -lack > _VIOLATION]
    distinct = {mask.tobytes(): mask for mask in masks}
    return np.array(list(distinct.values()), bool).reshape(-1, size)
