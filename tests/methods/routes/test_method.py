import threading
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest

import mtzsolve
from mtzsolve.methods.routes import expand
from mtzsolve.methods.routes.branching import BranchSelector
from mtzsolve.methods.routes.context import Budget, RoutesContext
from mtzsolve.methods.routes.labelling_pricer import LabellingPricer
from mtzsolve.methods.routes.master import Master
from mtzsolve.methods.routes.pool import EnumeratedPool
from mtzsolve.methods.shared.scheduler import Scheduler
from mtzsolve.methods.shared.state import SearchState, Stopped
from mtzsolve.problem.encoding import encode
from mtzsolve.problem.integer import NO_ARC
from tests.methods.cuts.cases import best_total, make_problem, plane_matrix, random_matrix
from tests.methods.routes.cases import (
    BUDGETS,
    Alone,
    capped_problem,
    context_of,
    hard_cases,
    least_total,
    run,
)
from tests.methods.samples import solved_cases


def assert_proven(state, best):
    assert (state.infeasible, state.total, state.stopped) == (best is None, best, None)
    assert best is None or state.bound == best


def just_above(problem, best, budget="ample"):
    """A cutoff one above the optimum leaves the least room for error in every elimination."""
    state = SearchState(problem, cutoff=best + 1)
    return RoutesContext(state, Alone(state), BUDGETS[budget])


@pytest.fixture
def events(monkeypatch):
    """Counts the tactics that run."""
    seen = Counter()

    def watch(owner, name, describe):
        original = getattr(owner, name)

        def watched(*arguments, **keywords):
            result = original(*arguments, **keywords)
            seen.update(describe(result, *arguments))
            return result

        monkeypatch.setattr(owner, name, watched)

    def cuts(_, master, rows):
        return {"rank-1 cuts" if d > 1 else "capacity rows" for d in rows.divisor[rows.cuts]}

    watch(Master, "add_rows", cuts)
    watch(
        LabellingPricer,
        "enumerated",
        lambda found, *_: ["overflow" if found[0] is None else "listing"],
    )
    watch(
        LabellingPricer,
        "fixed",
        lambda new, old, *_: ["fewer arcs"] * (new.alive != old.alive).any().item(),
    )
    watch(
        EnumeratedPool,
        "partitioned",
        lambda done, pool, *_: ["cover"] * (done and len(pool.tours) > 0),
    )
    watch(
        BranchSelector, "choose", lambda _, __, node, *___: [f"branch {type(node.pricer).__name__}"]
    )
    return seen


def test_the_oracles_cases():
    for problem, best in solved_cases(range(120), largest=7):
        assert_proven(run(context_of(problem)), best)


def test_the_two_oracles_agree():
    for seed in range(30):
        problem = capped_problem(seed, 3, 7)
        assert least_total(problem) == best_total(problem)


@pytest.mark.parametrize(
    ("budget", "tactics"),
    [
        ("ample", {"listing", "cover"}),
        (
            "graph with cuts",
            {"capacity rows", "rank-1 cuts", "fewer arcs", "branch LabellingPricer"},
        ),
        ("graph alone", {"fewer arcs", "branch LabellingPricer"}),
        ("pool with cuts", {"listing", "rank-1 cuts"}),
        ("pool alone", {"listing", "branch EnumeratedPool"}),
        ("late pools", {"overflow", "listing", "branch LabellingPricer", "cover"}),
    ],
)
def test_each_tactic_can_finish_a_proof(events, budget, tactics):
    for problem, best in hard_cases():
        assert_proven(run(context_of(problem, BUDGETS[budget])), best)
    assert tactics <= set(events)


@pytest.mark.parametrize("budget", BUDGETS)
def test_an_incumbent_just_above_the_optimum_does_not_hide_it(budget):
    for problem, best in hard_cases():
        assert_proven(run(just_above(problem, best, budget)), best)


@pytest.mark.parametrize(
    ("budget", "large"),
    [("ample", False), ("graph with cuts", False), ("late pools", False), ("ample", True)],
)
def test_a_city_near_the_base_beside_nearly_full_tours(monkeypatch, budget, large):
    """The master gives it a tour of its own, for which the fewest tours leave no room."""
    if large:
        monkeypatch.setattr("mtzsolve.methods.routes.branching._SPLIT_CITIES", 10)
    splits, split = [], expand.fewest_tours_branch
    monkeypatch.setattr(
        expand, "fewest_tours_branch", lambda node: splits.append(split(node)) or splits[-1]
    )
    for seed in range(24):
        rng = np.random.default_rng(seed)
        matrix = random_matrix(rng, 11, ["symmetric", "directed"][seed % 2])
        matrix[0, 2:] += 200
        matrix[1:, 2:] += 100 * (np.arange(1, 12) == 1)[:, None]
        matrix[2:, :2] += [200, 100]
        problem = make_problem(matrix, [4, 6][seed % 3 > 0], (1, 11))
        best = least_total(problem)
        assert_proven(run(context_of(problem, BUDGETS[budget])), best)
        assert_proven(run(just_above(problem, best, budget)), best)
    assert any(splits) != large


@pytest.mark.parametrize("budget", ["ample", "graph with cuts", "pool alone"])
def test_infeasibility_that_the_relaxation_does_not_show(budget):
    """Tours of two must pair the cities off, but those lie in two rings of odd length."""
    matrix = np.full((11, 11), NO_ARC)
    matrix[0] = matrix[:, 0] = 5
    for ring in np.arange(1, 11).reshape(2, 5):
        matrix[ring, np.roll(ring, 1)] = matrix[np.roll(ring, 1), ring] = 1
    assert_proven(run(context_of(make_problem(matrix, 2, (5, 5)), BUDGETS[budget])), None)
    assert_proven(run(context_of(make_problem(matrix, 2, (5, 6)), BUDGETS[budget])), 64)


@pytest.mark.parametrize("kind", ["symmetric", "directed"])
@pytest.mark.parametrize(("n", "p"), [(1, 1), (2, 1), (2, 2), (9, 1), (9, 2), (9, 9)])
def test_the_ends_of_the_ranges(n, p, kind):
    problem = make_problem(random_matrix(np.random.default_rng(n), n, kind), p, (1, n))
    for budget in "ample", "graph with cuts":
        assert_proven(run(context_of(problem, BUDGETS[budget])), least_total(problem))


@pytest.mark.parametrize("kind", ["scaled", "raised", "distant", "marked", "cancelling"])
def test_huge_costs(kind):
    for seed in range(14, 31):
        problem = capped_problem(seed, 7, 9)
        costs, exists = problem.dense, problem.dense < NO_ARC
        heights = np.random.default_rng(seed).integers(2**38, size=problem.size)
        base = np.arange(problem.size) == 0
        matrix = {
            "scaled": costs * exists * (2**39 // np.abs(costs[exists]).max()),
            "raised": costs + 10**11,
            "distant": costs + 10**11 * (base[:, None] | base),
            "marked": costs + 10**10 * ((heights[:, None] + heights) % 3 > 0),
            "cancelling": costs + heights[:, None] - heights,
        }[kind]
        problem = replace(problem, matrix=np.where(exists, matrix, NO_ARC))
        best = least_total(problem)
        assert_proven(run(context_of(problem)), best)
        if best is not None:
            assert_proven(run(just_above(problem, best)), best)


@pytest.mark.parametrize("budget", ["ample", "graph with cuts", "pool alone", "late pools"])
def test_the_bound_is_true_wherever_it_stops(budget):
    bounds = 0
    for seed, (problem, best) in enumerate(hard_cases()[::4]):
        whole = context_of(problem, BUDGETS[budget])
        run(whole)
        for reports in np.random.default_rng(seed).integers(1, whole.scheduler.reports, 5):
            state = run(context_of(problem, BUDGETS[budget], reports))
            assert state.stopped == "time-limit"
            assert state.bound is None or state.bound <= best
            bounds += state.bound is not None
    assert bounds


@pytest.mark.parametrize(
    ("budget", "memory"),
    [(BUDGETS["graph alone"], 1_000), (Budget(2_000, 0), 10**8), (Budget(0, 0), 10**8)],
    ids=["tree", "few labels", "no labels"],
)
def test_running_out_of_memory_leaves_a_true_bound(budget, memory):
    stops = 0
    for problem, best in hard_cases()[::2]:
        context = context_of(problem, budget)
        try:
            assert_proven(run(context, memory), best)
        except MemoryError:
            stops += 1
            assert context.state.bound is None or context.state.bound <= best
    assert stops


@pytest.mark.parametrize("budget", ["graph with cuts", "pool alone"])
def test_the_master_of_large_problems_gives_the_same_answers(budget):
    for problem, best in hard_cases():
        assert_proven(run(replace(context_of(problem, BUDGETS[budget]), highs_only=True)), best)


def test_one_worker_repeats_itself():
    problem = hard_cases()[0][0]
    first, second = (context_of(problem, BUDGETS["late pools"]) for _ in range(2))
    assert run(first).tours == run(second).tours
    assert first.scheduler.reports == second.scheduler.reports


class Idle:
    """A search that finds nothing, and so soon leaves its worker to the proof."""

    def __init__(self, state):
        self._state = state

    def advance(self):
        self._state.over.wait(1e-4)
        return 1.0


@pytest.mark.parametrize("budget", ["graph alone", "pool alone"])
def test_two_workers_share_one_tree(monkeypatch, budget):
    shared, solve = threading.Event(), Master.solve

    def watched(master):
        if threading.current_thread() is not threading.main_thread():
            shared.set()
        # Otherwise the first worker could finish these small trees alone.
        shared.wait(0.002)
        return solve(master)

    def serve(scheduler):
        with pytest.raises(Stopped):
            scheduler.serve(1)

    monkeypatch.setattr(Master, "solve", watched)
    for problem, best in hard_cases()[::2]:
        state = SearchState(problem)
        scheduler = Scheduler(state, 2, lambda worker, wait, state=state: Idle(state))
        with ThreadPoolExecutor(1) as pool:
            spare = pool.submit(serve, scheduler)
            try:
                run(RoutesContext(state, scheduler, BUDGETS[budget]))
            finally:
                state.stop("interrupt")
        spare.result()
        assert_proven(state, best)
    assert shared.is_set()


@pytest.mark.parametrize(
    ("other", "n", "p", "t", "kind"),
    [
        ("mtz", 12, 6, "free", "plane"),
        ("mtz", 14, 5, 4, "directed"),
        ("mtz", 15, 8, "3..4", "open"),
        ("cuts", 18, 4, "free", "directed"),
        ("cuts", 20, 7, 3, "plane"),
        ("cuts", 22, 8, "4..", "symmetric"),
        ("cuts", 25, 9, "free", "plane"),
        ("cuts", 25, 10, 4, "open"),
    ],
)
def test_the_other_methods_agree(other, n, p, t, kind):
    rng = np.random.default_rng(n)
    matrix = plane_matrix(rng, n) if kind == "plane" else random_matrix(rng, n, kind)
    instance = mtzsolve.Instance(matrix, p=p, t=t)
    expected = mtzsolve.solve(instance, method=other, workers=1)
    assert expected.status == "optimal"
    for workers in 1, 2:
        result = mtzsolve.solve(instance, method="routes", workers=workers)
        assert (result.status, result.total, result.method) == ("optimal", expected.total, "routes")
    for budget in "graph with cuts", "late pools":
        assert_proven(run(context_of(encode(instance).problem, BUDGETS[budget])), expected.total)
