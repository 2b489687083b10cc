"""An exact solver that shares nothing with the package, and random cases to feed it."""

import random
from dataclasses import dataclass
from fractions import Fraction
from functools import cache

import mtzsolve


@dataclass
class Case:
    """`distances` holds ints, Fractions with a finite decimal form, and None for no arc."""

    distances: list
    base: int = 0
    p: int | None = None
    least: int | None = None
    most: int | None = None
    open: bool = False

    def instance(self):
        rows = [[float(d) if isinstance(d, Fraction) else d for d in row] for row in self.distances]
        t = (self.least, self.most)
        return mtzsolve.Instance(rows, base=self.base, p=self.p, t=t, open=self.open)

    def leg(self, tail, head):
        return 0 if self.open and head == self.base else self.distances[tail][head]


def optimum(case):
    """The least total, or None, by recursion on (cities left, city, room left, tours begun)."""
    cities = frozenset(range(len(case.distances))) - {case.base}
    cap, least, most = case.p or len(cities), case.least or 1, case.most or len(cities)

    @cache
    def rest(left, here, room, begun):
        options = []
        if here == case.base:
            if not left:
                return 0 if begun >= least else None
            if begun == most:
                return None
            room, begun = cap, begun + 1
        else:
            options.append((case.leg(here, case.base), rest(left, case.base, 0, begun)))
        for city in left if room else ():
            after = rest(left - {city}, city, min(room, len(left)) - 1, begun)
            options.append((case.leg(here, city), after))
        return min((a + b for a, b in options if a is not None and b is not None), default=None)

    return rest(cities, case.base, 0, 0)


def total_of(case, tours):
    """The total of an itinerary, which must keep every rule."""
    size = len(case.distances)
    assert sorted(city for tour in tours for city in tour) == sorted(set(range(size)) - {case.base})
    assert all(1 <= len(tour) <= (case.p or size) for tour in tours)
    assert (case.least or 1) <= len(tours) <= (case.most or size)
    walks = [[case.base, *tour, case.base] for tour in tours]
    return sum(case.leg(a, b) for walk in walks for a, b in zip(walk, walk[1:], strict=False))


def assert_solved(case, result):
    """The result is the oracle's: the proven optimum, or proven infeasibility."""
    best = optimum(case)
    if best is None:
        assert (result.status, result.tours) == ("infeasible", [])
        return
    assert result.status == "optimal"
    assert total_of(case, [tour.indices for tour in result.tours]) == best
    assert Fraction(str(result.total)) == Fraction(str(result.bound)) == best


def random_case(seed, fewest=1, most=10):
    """Most cases are feasible. They mix every kind of distance, base, p and t."""
    rng = random.Random(seed)
    n = rng.randint(fewest, most)
    case = Case(_random_distances(rng, n + 1), base=rng.randrange(n + 1), open=rng.random() < 0.2)
    case.p = rng.choice([None, None, 1, 2, 3, rng.randint(1, n + 1), rng.randint(n // 4 + 1, n)])
    needed = -(-n // (case.p or n))
    low = min(n, needed + rng.choice([0, 0, 0, 1, 2, rng.randrange(n)]))
    high = rng.randint(low, n + 1)
    ranges = [(None, None), (needed, needed), (low, low), (low, high), (None, high), (low, None)]
    case.least, case.most = rng.choice(ranges)
    if rng.random() < 0.04:
        case.least = case.most = rng.choice([max(1, needed - 1), n + 1])
    return case


def _random_distances(rng, size):
    spots = [(rng.randint(0, 100), rng.randint(0, 100)) for _ in range(size)]
    draw = rng.choice(
        [
            lambda i, j: round(abs(complex(*spots[i]) - complex(*spots[j]))),
            lambda i, j: rng.randint(1, 100),
            lambda i, j: rng.randint(0, 3),
            lambda i, j: rng.randint(-30, 60),
            lambda i, j: Fraction(rng.randint(0, 9999), 1000),
            lambda i, j: rng.randint(1, 10**7),
        ]
    )
    holes = rng.choice([0, 0, 0, 0, 0.05, 0.15, 0.35])
    rows = [
        [None if rng.random() < holes else draw(i, j) for j in range(size)] for i in range(size)
    ]
    if rng.random() < 0.5:
        rows = [[rows[min(i, j)][max(i, j)] for j in range(size)] for i in range(size)]
    return rows
