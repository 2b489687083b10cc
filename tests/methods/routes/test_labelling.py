"""Labelling gives the same answers on any number of workers."""

import threading
from dataclasses import replace

import numpy as np
import pytest

from mtzsolve.methods.routes import labelling_pricer
from mtzsolve.methods.routes.labelling_pricer import LabellingPricer
from mtzsolve.methods.routes.ng_routes import nearest_neighbourhoods
from mtzsolve.methods.routes.pricer import EXACT_EFFORT
from mtzsolve.methods.routes.rows import Duals
from mtzsolve.methods.shared.state import Stopped
from tests.methods.cuts.cases import make_problem, plane_matrix
from tests.methods.routes.cases import RULE_MIXES, Alone, context_of, with_rules
from tests.methods.routes.plain import lines, random_rows


class Team(Alone):
    """Every worker comes to every call, at the same moment."""

    def __init__(self, state, workers):
        super().__init__(state)
        self.workers = workers

    def together(self, job):
        start = threading.Barrier(self.workers)
        threads = [
            threading.Thread(target=lambda k=k: (start.wait(), job(k))) for k in range(self.workers)
        ]
        for thread in threads:
            thread.start()
        for thread in threads:
            thread.join()


def sample(seed):
    rng, n = np.random.default_rng(seed), 30
    matrix = plane_matrix(rng, n).astype(np.int64) + seed % 2 * rng.integers(30, size=(n + 1,) * 2)
    problem = make_problem(matrix, 7, (1, n))
    if seed % 3:
        problem = with_rules(problem, rng, RULE_MIXES[seed % len(RULE_MIXES)], 7)
    alive = problem.usable_arcs & problem.usable_arcs.T
    pricer = LabellingPricer(context_of(problem), alive, nearest_neighbourhoods(problem, 6))
    rows, leg = random_rows(rng, problem, 10), pricer.context.typical_leg
    of_rows = np.where(rows.upper < np.inf, -1, 1) * rng.uniform(0, leg / 4, rows.height)
    return pricer, rows, Duals(np.r_[0, rng.uniform(leg, 3 * leg, n)], of_rows)


def on_workers(pricer, workers, label_bytes=10**8):
    context = context_of(pricer.context.problem)
    budget = replace(context.budget, label_bytes=label_bytes)
    team = Team(context.state, workers)
    return replace(pricer, context=replace(context, scheduler=team, budget=budget))


@pytest.mark.parametrize("workers", [2, 6])
def test_workers_price_and_fix_as_one_does(monkeypatch, workers):
    spaces, make = [], labelling_pricer.new_workspace

    def watched(network, first, *sizes):
        spaces.append(space := make(network, first, *sizes))
        space.recent[:] = -1
        return space

    monkeypatch.setattr(labelling_pricer, "new_workspace", watched)
    tours, helped = 0, False
    for seed in range(12):
        pricer, rows, duals = sample(seed)
        alone, team = on_workers(pricer, 1), on_workers(pricer, workers)
        for effort in 2, EXACT_EFFORT:
            expected = alone.price(rows, duals, effort)
            spaces.clear()
            priced = team.price(rows, duals, effort)
            helped |= sum(space.recent[0] >= 0 for space in spaces) > 1
            assert lines(priced.tours) == lines(expected.tours)
            assert (priced.least, priced.exact) == (expected.least, expected.exact)
            tours += len(priced.tours)
        assert np.array_equal(team.fixed(rows, duals, 0).alive, alone.fixed(rows, duals, 0).alive)
    assert tours and helped


def test_workers_that_are_short_of_room_claim_nothing():
    pricer, rows, duals = sample(0)
    least, outcomes = on_workers(pricer, 1).price(rows, duals, EXACT_EFFORT).least, set()
    for label_bytes in 15_000, 20_000, 30_000, 50_000, 10**7:
        priced = on_workers(pricer, 3, label_bytes).price(rows, duals, EXACT_EFFORT)
        assert not priced.exact or priced.least == least
        outcomes.add(priced.exact)
    assert outcomes == {False, True}


def test_many_workers_need_no_more_room_than_a_few():
    pricer, rows, duals = sample(0)
    assert on_workers(pricer, 64, 100_000).price(rows, duals, EXACT_EFFORT).exact


def test_helpers_end_if_the_leader_has_no_memory(monkeypatch):
    firsts, make = [], labelling_pricer.new_workspace

    def helpers_only(network, first, *sizes):
        firsts.append(first)
        if len(firsts) == 1:
            raise MemoryError
        return make(network, first, *sizes)

    def late_helper(job):
        try:
            job(0)
        finally:
            helper = threading.Thread(target=job, args=[1], daemon=True)
            helper.start()
            helper.join(120)
            assert not helper.is_alive()

    pricer, rows, duals = sample(0)
    team = on_workers(pricer, 2)
    monkeypatch.setattr(labelling_pricer, "new_workspace", helpers_only)
    monkeypatch.setattr(team.context.scheduler, "together", late_helper)
    with pytest.raises(MemoryError):
        team.price(rows, duals, 2)
    assert len(firsts) == 2


def test_a_stop_ends_every_worker():
    pricer, rows, duals = sample(0)
    team = on_workers(pricer, 3)
    network = team._network(rows, duals)
    team.context.state.stop("interrupt")
    with pytest.raises(Stopped):
        team._label(network, 7, 0.0, EXACT_EFFORT)
