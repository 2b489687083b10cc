"""The sets of cities whose subtour or rounded capacity cuts a fractional itinerary violates."""

import numpy as np

from mtzsolve.methods.shared.separation.best import BestSets
from mtzsolve.methods.shared.separation.flows import fractional_capacity, minimum_cuts, pieces
from mtzsolve.methods.shared.separation.graph import shrunk_support
from mtzsolve.methods.shared.separation.tabu import grow_sets
from mtzsolve.problem.rules import Load, Rules


def violated_sets(
    rules: Rules,
    tails: np.ndarray,
    heads: np.ndarray,
    values: np.ndarray,
    most: int,
    starts: np.ndarray | None = None,
) -> np.ndarray:
    """Up to `most` masks of sets S whose boundary is below 2·`rules.tours_needed`, worst first.

    The arcs count in either direction and may repeat. No set holds the base. The search is exact
    for boundaries below 2 and for integral values, and a heuristic otherwise. It also looks at
    length near `starts`, the masks of earlier cuts, which finds large sets that growing misses.
    """
    owners, rows = np.empty(rules.n + 1, np.int64), max(1, int(most))
    arcs = np.array(tails, np.int64), np.array(heads, np.int64), np.array(values, np.float64)
    graph = shrunk_support(*arcs, owners)
    nodes, searches = len(graph.degrees), list[BestSets]()
    given = np.zeros((0 if starts is None else len(starts), nodes), bool)
    if starts is not None:
        given[:, owners] = starts
    for demands, capacity in _resources(rules):
        merged, total = np.zeros(nodes, np.int64), int(demands.sum())
        np.add.at(merged, owners, demands)
        kept = np.zeros((rows, nodes), bool), np.zeros(rows), np.zeros(rows, np.int64)
        found = BestSets(*kept, merged, max(1, int(capacity)), max(1, total) / rules.n)
        pieces(graph, found)
        if not searches:
            minimum_cuts(graph, found)
        if total > capacity:
            fractional_capacity(graph, found)
            grow_sets(graph, found, given)
        searches.append(found)
    members, violations, keys = (np.concatenate([found[k] for found in searches]) for k in range(3))
    order = np.argsort(-violations, kind="stable")[: np.count_nonzero(violations)]
    if len(searches) > 1:
        order = order[np.sort(np.unique(keys[order], return_index=True)[1])]
    return members[order[:most]].take(owners, axis=1)


def _resources(rules: Rules) -> list[Load]:
    """The load, and the count of cities unless the load implies it. Each is searched by itself."""
    cities = Load(np.minimum(np.arange(rules.n + 1), 1), rules.most_cities)
    if rules.load is None:
        return [cities]
    one_more = np.sort(rules.load.demands[1:])[: rules.most_cities + 1]
    implied = rules.most_cities == rules.n or one_more.sum() > rules.load.capacity
    return [rules.load] if implied else [rules.load, cities]
