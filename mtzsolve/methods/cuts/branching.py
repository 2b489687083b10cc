"""Chooses what to branch on: how often an edge is used, or how often a set is entered."""

from typing import NamedTuple

import numpy as np

from mtzsolve.methods.cuts.combs.family import grow
from mtzsolve.methods.cuts.combs.shrinking import shrunk
from mtzsolve.methods.cuts.inequalities import Cuts, take
from mtzsolve.methods.cuts.packing import pack
from mtzsolve.methods.cuts.relaxation import Relaxation, State, shifted_by
from mtzsolve.methods.cuts.rows import incidence, left_sides

WHOLE = 1e-6
_SETS, _EDGES, _PIVOTS = 6, 8, 40


class Choice(NamedTuple):
    """An LP column, or a cut whose left side is twice the tours that enter a set."""

    on_set: bool
    line: int
    value: float
    key: int


class Pseudocosts:
    """What each side of a choice has added to the bound, for each unit moved. Lanes share it."""

    def __init__(self) -> None:
        self._seen: dict[int, tuple[int, float, float]] = {}

    def record(self, choice: Choice, down: float, up: float) -> None:
        count, downs, ups = self._seen.get(choice.key, (0, 0.0, 0.0))
        part = choice.value % 1
        self._seen[choice.key] = count + 1, downs + down / part, ups + up / (1 - part)

    def count(self, choice: Choice) -> int:
        return self._seen.get(choice.key, (0,))[0]

    def estimate(self, choice: Choice) -> float:
        count, downs, ups = self._seen[choice.key]
        part = choice.value % 1
        return _score(downs * part / count, ups * (1 - part) / count)


def _score(down: float, up: float) -> float:
    return (min(down, up) + 1e-9) ** 0.7 * (max(down, up) + 1e-9) ** 0.3


class Brancher:
    """Strong branching on the choices that pseudocosts favour, and on some that they lack."""

    def __init__(self, relaxation: Relaxation, pseudocosts: Pseudocosts) -> None:
        self._relaxation, self._pseudocosts = relaxation, pseudocosts
        self._turn = 0

    def split(self, values: np.ndarray, room: float) -> list[State]:
        """Two states that share out the LP's itineraries. `room` is the gain that closes one."""
        relaxation, lp = self._relaxation, self._relaxation.lp
        before, objective = relaxation.save(), lp.objective()
        sets, on_sets = self._sets(values)
        on_sets, on_edges = self._shortlist(on_sets, _SETS), self._edges(values)
        sets = take(sets, np.array([choice.line for choice in on_sets], np.int64))
        first = len(before.cuts.keys)
        choices = [choice._replace(line=first + k) for k, choice in enumerate(on_sets)]
        choices += self._shortlist(on_edges, _EDGES)
        relaxation.add_cuts(sets._replace(lower=np.full(len(on_sets), -np.inf)))
        state, best, best_score = relaxation.save(), choices[0], -1.0
        shifted = shifted_by(state.cuts)
        for choice in choices:
            gains = []
            for up in (False, True):
                gains.append(min(room, max(0, self._probe(state, shifted, choice, up) - objective)))
                if _score(gains[0], room) <= best_score:
                    gains.append(gains[0])
                    break
            self._pseudocosts.record(choice, *gains)
            if _score(*gains) > best_score:
                best, best_score = choice, _score(*gains)
            if min(gains) >= room:
                break
        lp.highs.setBasis(state.basis)
        unwanted = np.arange(len(state.cuts.keys)) >= first
        if best.on_set:
            unwanted[best.line] = False
            best = best._replace(line=first)
        relaxation.drop_cuts(unwanted)
        state = relaxation.save()
        return [child(state, best, up) for up in (False, True)]

    def _probe(self, state: State, shifted: np.ndarray, choice: Choice, up: bool) -> float:
        """About what the LP's value becomes. It only guides the choice."""
        lp, index = self._relaxation.lp, choice.line
        lower, upper = _limits(state, choice, up)
        lp.highs.setBasis(state.basis)
        if choice.on_set:
            row = self._relaxation.network.size + index
            lp.bound_row(row, lower - shifted[index], upper - shifted[index])
        else:
            lp.highs.changeColBounds(index, lower, upper)
        value = np.inf if lp.solve(pivots=_PIVOTS) == "infeasible" else lp.objective()
        if choice.on_set:
            lp.bound_row(row, -np.inf, np.inf)
        else:
            lp.highs.changeColBounds(index, state.lower[index], state.upper[index])
        return value

    def _shortlist(self, choices: list[Choice], most: int) -> list[Choice]:
        """Half from those with the best record, and the rest from the first that have none."""
        known = [choice for choice in choices if self._pseudocosts.count(choice)]
        known.sort(key=self._pseudocosts.estimate, reverse=True)
        unknown = [choice for choice in choices if not self._pseudocosts.count(choice)]
        return (known[: max(most // 2, most - len(unknown))] + unknown)[:most]

    def _edges(self, values: np.ndarray) -> list[Choice]:
        """The fractional edges, the dear ones and those near a half first."""
        edges = self._relaxation.state.edges
        doubt = np.abs(values - np.rint(values))
        columns = np.flatnonzero(doubt > WHOLE)
        costs = self._relaxation.network.costs(edges[columns])
        merit = doubt[columns] * (costs - costs.min() + costs.std() + 1)
        columns = columns[np.argsort(-merit, kind="stable")].tolist()
        return [Choice(False, k, values[k], int(edges[k])) for k in columns]

    def _sets(self, values: np.ndarray) -> tuple[Cuts, list[Choice]]:
        """Sets that about half a tour too many enters, and all the cities if t is fractional."""
        network, used = self._relaxation.network, values > WHOLE
        edges, values = self._relaxation.state.edges[used], values[used]
        support, owners = shrunk(network.quota, edges, values)
        self._turn += 1
        family = grow(support, 1.5, self._turn)
        size = len(support.degrees)
        bulk = np.minimum(family.lengths, size - family.lengths)
        order = np.argsort(
            np.abs(family.excess - 1)
            + 0.3 * np.random.default_rng(self._turn).random(len(bulk))
            + (bulk < 3),
            kind="stable",
        )
        masks = family.only(order[:60]).masks()[:, owners]
        sets = pack(np.vstack([np.arange(network.size) > 0, masks]), network.quota)
        tours = left_sides(sets, incidence(network.size, edges), values) / 2
        fractional = np.flatnonzero(np.abs(tours - np.rint(tours)) > 0.1).tolist()
        return sets, [Choice(True, k, tours[k], int(sets.keys[k])) for k in fractional]


def _limits(state: State, choice: Choice, up: bool) -> tuple[float, float]:
    floor = float(np.floor(choice.value))
    if choice.on_set:
        return (2 * floor + 2, np.inf) if up else (-np.inf, 2 * floor)
    return (floor + 1, state.upper[choice.line]) if up else (state.lower[choice.line], floor)


def child(state: State, choice: Choice, up: bool) -> State:
    """The state with the choice's value rounded one way. A cut with key 0 is never retired."""
    holder = state.cuts if choice.on_set else state
    lower, upper = holder.lower.copy(), holder.upper.copy()
    lower[choice.line], upper[choice.line] = _limits(state, choice, up)
    if not choice.on_set:
        return state._replace(lower=lower, upper=upper)
    keys = state.cuts.keys.copy()
    keys[choice.line] = 0
    return state._replace(cuts=state.cuts._replace(lower=lower, upper=upper, keys=keys))
