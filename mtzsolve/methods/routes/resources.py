"""The tour rules as resources for labelling: the number of cities, the load and the length.

An arc uses half of what each of its ends takes, plus its own length, so that paths from the base
and paths back to it are measured alike. Every amount is doubled to keep it whole.
"""

from typing import NamedTuple

import numpy as np

from mtzsolve.problem.integer import NO_ARC, Problem

# Buckets for each city of a typical tour. More make dominance quicker and extension slower.
_BUCKETS_PER_CITY = 1.5
# The most cells in the table of completion bounds. More are tighter, and slower to fill.
_MOST_CELLS = 256
# Cities are light if a walk among them could be this many times as long as any tour. Counting
# visits to them ends such walks, but weakens dominance.
_LIGHT = 16


class Resources(NamedTuple):
    """Arc (a, b) adds own[a, r] + own[b, r] + travel[r] · cost to resource r, but never below 0.

    A path begins with `start`, may have `most[node]` at a node of the pricing network, and ends
    with at most `limits`. Less of a resource is never worse. Resource 0 is the main one: a path's
    amount of it is its *position*. A bucket spans 2**bucket_shift positions, and a cell of the
    completion bounds 2**cell_shift.

    Where the main resource counts the cities, bucket b holds the paths of b cities, and a tour has
    at least `least_cities`. Otherwise that is 0.
    """

    own: np.ndarray
    travel: np.ndarray
    start: np.ndarray
    limits: np.ndarray
    most: np.ndarray
    bucket_shift: int
    cell_shift: int
    least_cities: int = 0


class _Resource(NamedTuple):
    """One resource. `tours` is about how many tours it alone calls for."""

    own: np.ndarray
    limit: int
    tours: float = 0.0
    travel: int = 0
    start: int = 0


class ResourceModel:
    """The resources of a problem, and what follows for its tours and walks."""

    def __init__(self, problem: Problem) -> None:
        self._problem, rules = problem, problem.rules
        cities = np.sign(np.arange(problem.size))
        count = _Resource(cities, 2 * rules.most_cities, problem.n / max(1, rules.most_cities))
        chosen = _load_and_length(problem)
        if not chosen or (rules.capped and rules.p <= rules.most_cities):
            chosen.insert(0, count)
        chosen.sort(key=lambda resource: -resource.tours)
        main = self._main = chosen[0]
        self.counts_cities = main is count
        tours = max(main.tours, rules.min_tours, 1)
        self.typical_cities = rules.most_cities if main is count else problem.n / tours

        steps = _least_steps(problem, main)
        self.longest_walk = rules.most_cities
        if not any(resource is count for resource in chosen):
            most_steps = _LIGHT * max(1, rules.most_cities)
            light = np.r_[False, steps <= main.limit // most_steps]
            visits = min(int(light.sum()), rules.most_cities)
            self.longest_walk = (
                main.limit // int(steps[~light[1:]].min(initial=NO_ARC)) + visits + 1
            )
            if light.any():
                chosen.append(_Resource(light.astype(np.int64), 2 * visits))
        if rules.min_cities > 1 and main is not count:
            # The cities that a path still lacks.
            lacking = 2 * rules.min_cities - 1
            chosen.append(_Resource(-cities, lacking, start=lacking))
        width = 2 if main is count else main.limit / (_BUCKETS_PER_CITY * self.typical_cities)
        cell_shift = 1 if main is count else max(1, (main.limit // _MOST_CELLS).bit_length())
        self.resources = Resources(
            np.column_stack([resource.own for resource in chosen]),
            np.array([resource.travel for resource in chosen]),
            np.array([resource.start for resource in chosen]),
            np.array([resource.limit for resource in chosen]),
            np.column_stack([_most(problem, resource) for resource in chosen]),
            round(np.log2(max(width, 2))),
            cell_shift,
        )

    def resources_with(self, least_cities: int) -> Resources:
        """The resources for tours of at least so many cities, if the main one can tell."""
        least = max(least_cities, self._problem.rules.min_cities)
        counted = self.counts_cities and least > 1
        return self.resources._replace(least_cities=least if counted else 0)

    def total_position(self, cutoff: int) -> int:
        """The most that the tours of an itinerary below the cutoff have of the main resource.

        A tour that has none counts as 1.
        """
        main, tours = self._main, self._problem.rules.max_tours
        total = 2 * int(main.own.sum()) + main.travel * max(cutoff, 0)
        return min(total, tours * main.limit) + (0 if self.counts_cities else tours)

    def shares(self) -> np.ndarray:
        """About what part of a tour each city takes up."""
        main = self._main
        if main.travel:
            return np.full(self._problem.size, 1 / self.typical_cities)
        return 2 * main.own / max(1, main.limit)


def _load_and_length(problem: Problem) -> list[_Resource]:
    rules, found = problem.rules, []
    if rules.load is not None:
        unit = max(1, int(np.gcd.reduce(rules.load.demands)))
        demands, capacity = rules.load.demands // unit, int(rules.load.capacity) // unit
        found.append(_Resource(demands, 2 * capacity, demands.sum() / max(1, capacity)))
    if rules.max_length is not None:
        limit = int(rules.max_length)
        # Each tour spends about the mean round trip on getting there and back.
        trip = np.minimum(problem.ways.out - problem.service + problem.ways.home, limit)[1:].mean()
        legs = np.minimum(np.sort(problem.dense[1:], axis=1)[:, :2], limit).mean(axis=1)
        tours = (problem.service.sum() + legs.sum()) / max(1, limit - trip / 2)
        found.append(_Resource(problem.service, 2 * limit, min(tours, problem.n), travel=2))
    return found


def _least_steps(problem: Problem, resource: _Resource) -> np.ndarray:
    """For each city, the least that an arc from another city uses."""
    own = resource.own[1:]
    steps = own[:, None] + own + resource.travel * problem.dense[1:, 1:]
    return steps.min(axis=0, initial=NO_ARC, where=problem.usable_arcs[1:, 1:])


def _most(problem: Problem, resource: _Resource) -> np.ndarray:
    """What leaves enough to finish a path: for the forward nodes, then the backward ones."""
    most = np.tile(resource.limit - np.maximum(resource.own, 0), 2)
    if resource.travel:
        most -= resource.travel * np.r_[problem.ways.home, problem.ways.out - problem.service]
    return most
