"""The tour rules in whole numbers, and what follows from them.

A rule limits a resource that adds up along a tour: its cities, its load or its length.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np


class Load(NamedTuple):
    """The demands on one tour add up to at most `capacity`. The base's demand is 0."""

    demands: np.ndarray
    capacity: int


class Length(NamedTuple):
    """A tour's length, its arcs' costs plus its cities' service, is at most `limit`.

    `limit` is None where lengths matter only to the objective. No cost is negative.
    `cheapest_in`, if known, is the cheapest arc into each city and into the base.
    """

    service: np.ndarray
    limit: int | None
    cheapest_in: np.ndarray | None = None


@dataclass(frozen=True, eq=False)
class Rules:
    """Cities 1..n go into min_tours..max_tours tours, each of min_cities..p cities.

    With `longest`, the objective is the greatest length of a tour, and `length` is there.
    A method may rely on 1 ≤ p ≤ n and ⌈n ÷ p⌉ ≤ min_tours ≤ max_tours ≤ n.
    """

    n: int
    p: int
    min_tours: int
    max_tours: int
    min_cities: int = 1
    load: Load | None = None
    length: Length | None = None
    longest: bool = False

    @classmethod
    def tightest(
        cls, n: int, p: int | None, min_tours: int | None, max_tours: int | None, **others: Any
    ) -> Self:
        """The rules with each limit moved in to what the others leave room for.

        `others` are the further fields. If the limits clash, `consistent` is false.
        """
        rules = cls(n, min(p or n, n), min_tours or 1, min(max_tours or n, n), **others)
        least = rules.min_cities
        fewest = max(rules.min_tours, rules._fewest_tours())
        most = min(rules.max_tours, n // least)
        p = max(1, min(rules.p, n - (fewest - 1) * least))
        implied = least <= n - (most - 1) * p
        return replace(
            rules, p=p, min_tours=fewest, max_tours=most, min_cities=1 if implied else least
        )

    @property
    def consistent(self) -> bool:
        """Whether the limits leave any number of tours, and any size of tour."""
        return self.min_tours <= self.max_tours and self.min_cities <= self.most_cities

    @property
    def capped(self) -> bool:
        """Whether p rules out any itinerary that t alone allows."""
        return self.p < self.n - self.min_tours + 1

    @property
    def max_length(self) -> int | None:
        return None if self.length is None else self.length.limit

    @property
    def active(self) -> frozenset[str]:
        """The rules beyond p and t that a method has to honour."""
        rules = {
            "capacity": self.load is not None,
            "max_length": self.max_length is not None,
            "min_cities": self.min_cities > 1,
            "longest": self.longest,
        }
        return frozenset(name for name, present in rules.items() if present)

    @cached_property
    def most_cities(self) -> int:
        """The most cities that any tour can hold, under p and every other limit."""
        fitting = [
            int(np.searchsorted(np.cumsum(np.sort(sizes)), room, "right"))
            for sizes, room in self._packings()
        ]
        return min([self.p, *fitting])

    def tours_needed(self, cities: Any, load: Any = 0) -> Any:
        """The fewest tours that can visit a set of so many cities with so much demand.

        That is the greater of ⌈|S| ÷ p⌉ and ⌈q(S) ÷ Q⌉. It takes numbers or arrays.
        """
        needed = -(-cities // max(1, self.most_cities))
        if self.load is None:
            return needed
        by_load = -(-load // max(1, self.load.capacity))
        return np.maximum(needed, by_load) if np.ndim(by_load) else max(needed, int(by_load))

    def least_cities(self, tours: int) -> int:
        """The fewest cities that any one of at most so many tours can have."""
        return max(self.min_cities, self.n - (tours - 1) * self.most_cities)

    def fits(self, tour: Sequence[int], distance: int) -> bool:
        """Whether one tour, whose arcs cost `distance`, keeps to the limits."""
        cities = np.asarray(tour, np.int64)
        if self.load is not None and self.load.demands[cities].sum() > self.load.capacity:
            return False
        if self.length is not None and self.length.limit is not None:
            distance += int(self.length.service[cities].sum())
            if distance > self.length.limit:
                return False
        return self.min_cities <= len(cities) <= self.p

    def _packings(self) -> list[tuple[np.ndarray, int]]:
        """Each limit as bin packing: the least that each city takes up, and the room in a tour."""
        packings = [] if self.load is None else [(self.load.demands[1:], self.load.capacity)]
        if self.length is not None and (limit := self.length.limit) is not None:
            service, _, cheapest_in = self.length
            legs = 0 * service if cheapest_in is None else np.minimum(cheapest_in, limit + 1)
            packings.append(((service + legs)[1:], limit - int(legs[0])))
        return packings

    def _fewest_tours(self) -> int:
        counts = [self.tours_needed(self.n)]
        for sizes, room in self._packings():
            # No two cities that each take over half of the room share a tour.
            counts += [-(-int(sizes.sum()) // max(1, room)), np.count_nonzero(2 * sizes > room)]
        return int(max(counts))
