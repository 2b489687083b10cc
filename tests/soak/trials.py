"""Puts one case to the methods, and judges their answers in the user's own numbers."""

import math
import random
from collections import Counter
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property

import mtzsolve
from mtzsolve.methods.first.itinerary import first_itinerary
from mtzsolve.methods.shared.settings import Settings
from mtzsolve.methods.shared.state import SearchState
from mtzsolve.problem.encoding import encode
from mtzsolve.problem.obstacles import obstacle
from tests.oracle import assert_solved, objective_of, optimum
from tests.soak.cases import large_case, small_case
from tests.soak.running import honours, work_on
from tests.soak.variants import VARIANTS

METHODS = ("auto", *VARIANTS)
# Seconds of work for a proof and for the search. A run that needs more is judged on what it has.
_SMALL_WORK, _LARGE_WORK = (0.06, 0.002), (0.4, 0.03)
# In a large case, the model takes the place of `routes` for tours of more cities than this.
_ROUTES_CITIES = 12
# Each proof gets every small case. These get a share: they cost more, and prove less or the same.
_SHARES = {"auto": 0.2, "search": 0.1, "bound": 0.1}


@dataclass
class Tally:
    """`outcomes` counts (method, outcome). A failure is the case's name, the run and the error."""

    outcomes: Counter = field(default_factory=Counter)
    failures: list = field(default_factory=list)

    @contextmanager
    def watching(self, name, run):
        try:
            yield
        except Exception as error:
            self.failures.append((name, run, error))


def soak_small(seed, tally, methods=METHODS):
    """Every method that honours the case's rules, against the oracle."""
    name, case = f"small:{seed}", small_case(seed)
    best = optimum(case)
    trials = _Trials(name, case, tally, _SMALL_WORK, math.inf if best is None else best)
    for method in METHODS:
        if method not in methods or random.Random(name + method).random() > _SHARES.get(method, 1):
            continue
        if method != "auto":
            trials.run(method)
            continue
        # The whole way from an Instance to a verified Result, which the other runs cut short.
        with tally.watching(name, method):
            assert_solved(case, mtzsolve.solve(case.instance(), workers=1, time_limit=None), best)
            tally.outcomes[method, "proven"] += 1


def soak_large(seed, tally, methods=METHODS):
    """Two proofs against each other: no bound may pass the best itinerary that any method found."""
    name = f"large:{seed}"
    trials = _Trials(name, large_case(seed), tally, _LARGE_WORK)
    rules = trials.encoding and trials.encoding.problem.rules
    short = rules and rules.n <= _ROUTES_CITIES * (
        rules.max_tours if rules.longest else rules.min_tours
    )
    proofs = random.Random(name).sample(["routes" if short else "mtz", "cuts"], 2)
    order = ["search", *proofs, *["bound"] * (seed % 4 == 0)]
    if [trials.run(method) for method in order if method in methods].count("proven") >= 2:
        tally.outcomes["large", "proven twice"] += 1


class _Trials:
    """The runs on one case. Its optimum lies from `lowest` to `highest`, with inf for none."""

    def __init__(self, name, case, tally, work, best=None):
        self.name, self.case, self.tally, self.work = name, case, tally, work
        self.lowest, self.highest = (-math.inf, math.inf) if best is None else (best, best)
        # The best that a run has found, in the methods' whole numbers.
        self.incumbent = self.tours = self.encoding = None
        with tally.watching(name, "encoding"):
            instance = case.instance()
            encoding = None if obstacle(instance) else encode(instance)
            if encoding is None or not encoding.problem.rules.consistent:
                assert self.highest == math.inf, "a feasible case was called infeasible"
            else:
                self.encoding, unit = encoding, encoding.scaling.distance(1)
                # Where costs are plain multiples of the distances, the oracle's optimum is one too.
                if abs(self.highest) < math.inf and encoding.scaling[1:3] == (0, 0):
                    self.incumbent = math.ceil(self.highest / unit)

    def run(self, method):
        if self.encoding is None or not honours(method, self.encoding.problem):
            return None
        rng, variants = random.Random(f"{self.name} {method}"), VARIANTS[method]
        # A large case is mostly for the method as users run it, which has a chance to prove it.
        variants = variants[:1] if self.work == _LARGE_WORK and rng.random() < 0.7 else variants
        [variant] = rng.choices(variants, [variant.weight for variant in variants])
        settings = Settings(method, seed=rng.randrange(1000), **variant.settings)
        with self.tally.watching(self.name, f"{method} ({variant.name})"), variant.applied():
            state = self._start(method, rng)
            work = self.work[method == "search"]
            # A stop at any moment must leave a true bound.
            work_on(state, settings, work * (rng.random() ** 8 / 100 if rng.random() < 0.1 else 1))
            self._judge(state)
            proven = state.infeasible or (
                state.bound is not None and state.bound == state.objective
            )
            assert proven or state.stopped or variant.cramped, "it ended with no proof"
            outcome = "proven" if proven else state.stopped or "no proof"
            self.tally.outcomes[method, outcome] += 1
            return outcome

    def _start(self, method, rng):
        """With nothing, a first itinerary, or a cutoff so close that fixing has no room to err."""
        problem, start = self.encoding.problem, rng.choice(["cold", "first", "cutoff"])
        if self.work == _LARGE_WORK and self.tours is not None and start != "cutoff":
            state = SearchState(problem)
            state.offer(self.tours, "start")
            return state
        if start == "cutoff" and method != "search":
            close = self.incumbent is not None and not problem.rules.longest
            return SearchState(problem, cutoff=self.incumbent + 1 if close else None)
        state = SearchState(problem)
        tours = self._first_itinerary if start != "cold" or method == "search" else None
        if tours is not None and problem.total(tours) is not None:
            state.offer(tours, "first")
        return state

    @cached_property
    def _first_itinerary(self):
        return first_itinerary(self.encoding.problem)

    def _judge(self, state):
        if state.tours is not None:
            found = objective_of(self.case, self.encoding.to_rows(state.tours))
            self.highest = min(self.highest, found)
            # The search's, since a proof that starts from the optimum cannot be caught missing it.
            self.tours = self.tours or state.tours
            self.incumbent = min(state.objective, self.incumbent or state.objective)
        if state.infeasible:
            self.lowest = math.inf
        elif state.bound is not None:
            self.lowest = max(self.lowest, self.encoding.scaling.distance(state.bound))
        lowest, highest = self.lowest, self.highest
        if lowest > highest:
            # One false bound is not to be blamed on the runs that follow.
            self.lowest = -math.inf
            raise AssertionError(f"a bound of {lowest} is above an itinerary of {highest}")
