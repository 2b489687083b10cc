"""The search on a whole matrix: anneal afresh, then cross and rework what was found, in rounds."""

import math
import time

import numpy as np

from mtzsolve.methods.search.several.annealer import Annealer, Found, Sliced, walk_of
from mtzsolve.methods.search.several.crossover import graft
from mtzsolve.methods.search.several.parts import anneal_part
from mtzsolve.methods.search.several.population import Member, Population
from mtzsolve.methods.search.several.state import Cooling, Terrain
from mtzsolve.methods.search.several.terrain import first_prices, with_deeper_holes
from mtzsolve.methods.shared.board import Board
from mtzsolve.problem.itinerary import from_walk

O: dict = dict(  # noqa
    L0=40,
    g=1.1,
    mat=1.0,
    tm=3.0,
    ratio=1.0,
    c=40,
    chi=0.2,
    ce0=0.3,
    ps=0.5,
    pm=110,
    pc=100,
    pmin=1.5,
    hi=0.7,
    lo=0.05,
    e0=0.12,
    e1=1.5,
    bias=2,
)
_GRAFT_WORK = 4e-4


class Evolution:
    """One lane's share. With a finite `finish`, by time.monotonic, the last run ends by then."""

    def __init__(
        self,
        board: Board,
        terrain: Terrain,
        population: Population,
        rng: np.random.Generator,
        finish: float,
    ) -> None:
        self._board, self._problem = board, board.problem
        self._population, self._rng, self._finish = population, rng, finish
        self._annealer = Annealer(terrain, first_prices(board.problem), rng)

    def run(self) -> Sliced[None]:
        """`effort` is a run's steps for each city. Larger problems need more to settle."""
        n, timed = self._problem.n, self._finish < math.inf
        effort, took = float(O["L0"]), 0.0
        while True:
            began, work = time.monotonic(), 0.0
            left = self._finish - began
            if left > 0.7 * took or left <= 0:
                for done in self._anneal_afresh(effort, 0.75 * left if left > 0 else math.inf):
                    work += done
                    yield done
                took = time.monotonic() - began
            yield from self._refine(max(0.01, O["ratio"] * work * (0.4 if timed else 1)))
            ripe = O["tm"] * n if timed else min(O["mat"] * n, 2 * effort)
            effort = max(O["g"] * effort, ripe)

    def _anneal_afresh(self, effort: float, seconds: float) -> Sliced[None]:
        problem, annealer, rng = self._problem, self._annealer, self._rng
        tours = self._board.tours
        if tours is not None and not (problem.complete and self._population.members):
            annealer.load(walk_of(tours))
        else:
            cities = 1 + rng.permutation(problem.n)
            firsts = np.column_stack([cities, 0 * cities])[: problem.min_tours]
            annealer.load(firsts.ravel(), cities[problem.min_tours :])
        hot, soft = O["hi"] * 1.4 ** rng.uniform(-1, 1), O["e0"] * 1.7 ** rng.uniform(-1, 1)
        for work in annealer.run(
            Cooling(hot, O["lo"], soft, O["e1"]), int(effort * problem.n), seconds
        ):
            self._offer(annealer.best(self._board.cutoff))
            yield work
        if annealer.on_missing_arcs:
            annealer.terrain = with_deeper_holes(annealer.terrain)
        self._admit(annealer.best())

    def _refine(self, work: float) -> Sliced[None]:
        crossing = reworking = 0.0
        while crossing + reworking < work:
            self._take_up()
            members = self._population.members
            divisible = self._problem.n > O["pmin"] * O["pm"] and len(members[0].sizes) > 5
            if divisible and (len(members) < 2 or reworking < O["ps"] * (crossing + reworking)):
                for done in self._rework(members[0]):
                    reworking += done
                    yield done
            elif len(members) > 1:
                for done in self._cross(members):
                    crossing += done
                    yield done
            else:
                return

    def _cross(self, members: list[Member]) -> Sliced[None]:
        annealer, rng = self._annealer, self._rng
        first = int(len(members) * rng.random() ** O["bias"])
        second = (first + rng.integers(1, len(members))) % len(members)
        host, donor = members[first], members[second]
        child = graft(self._problem, host, donor, rng)
        yield _GRAFT_WORK
        if child is None:
            return
        annealer.load(child.walk, child.absent)
        if len(child.seam):
            near = annealer.terrain.onward[child.seam, :2]
            seeds = np.union1d(child.seam, near).astype(np.uint32)
            steps = O["c"] * (2 + len(child.seam))
            yield from annealer.run(Cooling(O["chi"], 0.04, O["ce0"], 1.5), steps, seeds=seeds)
        self._admit(annealer.best(max(host.total, donor.total)), host, donor)

    def _rework(self, member: Member) -> Sliced[None]:
        """Anneal the tours about a random city. One with room may join from anywhere."""
        problem, rng, sizes = self._problem, self._rng, member.sizes
        centre = rng.integers(1, problem.size)
        costs = problem.dense[centre].astype(float)
        costs[centre] = costs.min()
        remoteness = np.full(len(sizes), np.inf)
        np.minimum.at(remoteness, member.tour_of[1:], costs[1:] - costs[centre])
        remoteness *= rng.uniform(1, 2, len(sizes))
        roomy = np.flatnonzero(sizes < problem.p)
        if len(roomy) and rng.random() < 0.3:
            remoteness[rng.choice(roomy)] = 0
        order = remoteness.argsort(kind="stable")
        count = max(3, 1 + sizes[order].cumsum().searchsorted(O["pm"] * rng.uniform(0.6, 1.4)))
        tours = from_walk(member.walk)
        part, rest = [tours[i] for i in order[:count]], [tours[i] for i in order[count:]]
        steps = O["pc"] * sum(map(len, part))
        saving, part = yield from anneal_part(
            problem,
            part,
            len(rest),
            self._annealer.prices.copy(),
            rng,
            Cooling(0.5, 0.04, 0.15, 1.5),
            steps,
        )
        if saving:
            self._admit(Found(member.total - saving, walk_of(rest + part)), member)

    def _take_up(self) -> None:
        """Admit the board's itinerary, if someone else found a better one."""
        tours, total, _ = self._board.snapshot()
        members = self._population.members
        if tours is not None and total is not None and (not members or total < members[0].total):
            self._population.admit(Member(Found(total, walk_of(tours))))

    def _admit(self, found: Found | None, *parents: Member) -> None:
        if found is not None:
            self._population.admit(Member(found), *parents)
            self._offer(found)

    def _offer(self, found: Found | None) -> None:
        if found is not None and found.total < self._board.cutoff:
            self._board.offer(from_walk(found.walk), "search")
