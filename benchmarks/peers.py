"""What a user would run instead, each at its best settings, on one core.

Usage: python -m benchmarks.peers PEER FILE P T SECONDS [CUTOFF]   (0 for no cap, or free t)
Prints one JSON line. Its seconds leave out Python's start-up and reading the file.
"""

import json
import sys
import time
from functools import partial
from itertools import pairwise

import numpy as np

from benchmarks.reference import read_tsplib


def cpsat(d, p, t, seconds, literal):
    """The paper's model as printed, or OR-Tools' own best: its circuit constraints."""
    from ortools.sat.python import cp_model

    size, model = len(d), cp_model.CpModel()
    x = {(i, j): model.new_bool_var("") for i in range(size) for j in range(size) if i != j}
    cities, arcs = range(1, size), [(i, j, v) for (i, j), v in x.items()]
    if literal:
        for i in cities:
            model.add_exactly_one(x[i, j] for j in range(size) if j != i)
            model.add_exactly_one(x[j, i] for j in range(size) if j != i)
    elif t == 1:
        model.add_circuit(arcs)
    else:
        model.add_multiple_circuit(arcs)
    if literal or p < size - 1:
        u = {i: model.new_int_var(1, p, "") for i in cities}
        for (i, j), v in x.items():
            if i and j and literal:
                model.add(u[i] - u[j] + p * v <= p - 1)
            elif i and j:
                model.add(u[j] >= u[i] + 1).only_enforce_if(v)
    if t:
        model.add(sum(x[i, 0] for i in cities) == t)
    model.minimize(cp_model.LinearExpr.weighted_sum(list(x.values()), [int(d[a]) for a in x]))
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    # One worker beats two, and eight.
    solver.parameters.num_workers = 1
    solver.parameters.linearization_level = 2
    status = solver.solve(model)
    found = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    return solver.objective_value if found else None, solver.best_objective_bound


def scip(d, p, t, seconds):
    from ortools.linear_solver import pywraplp

    size, solver = len(d), pywraplp.Solver.CreateSolver("SCIP")
    x = {(i, j): solver.BoolVar("") for i in range(size) for j in range(size) if i != j}
    u = {i: solver.NumVar(1, p, "") for i in range(1, size)}
    for i in u:
        solver.Add(sum(x[i, j] for j in range(size) if j != i) == 1)
        solver.Add(sum(x[j, i] for j in range(size) if j != i) == 1)
        for j in u.keys() - {i}:
            solver.Add(u[i] - u[j] + p * x[i, j] <= p - 1)
    if t:
        solver.Add(sum(x[i, 0] for i in u) == t)
    solver.Minimize(sum(int(d[a]) * v for a, v in x.items()))
    solver.SetTimeLimit(int(seconds * 1000))
    exact = pywraplp.MPSolverParameters()
    exact.SetDoubleParam(exact.RELATIVE_MIP_GAP, 0)
    if solver.Solve(exact) > solver.FEASIBLE:
        return None, None
    return solver.Objective().Value(), solver.Objective().BestBound()


def use_every_vehicle(d, t):
    """Routing solvers read t as 'at most'. A toll on arcs between cities makes it exact.

    Returns the tolled matrix and the toll that any itinerary of t tours pays in all.
    """
    if t <= 1:
        return d, 0
    toll, tolled = 2 * int(d.max()), d.copy()
    tolled[1:, 1:] += toll
    np.fill_diagonal(tolled, 0)
    return tolled, toll * (len(d) - 1 - t)


def pyvrp(d, p, t, seconds):
    import pyvrp as vrp

    size, (d, tolls) = len(d), use_every_vehicle(d, t)
    data = vrp.ProblemData(
        locations=[vrp.Location(0, 0) for _ in range(size)],
        clients=[vrp.Client(i, delivery=[1]) for i in range(1, size)],
        depots=[vrp.Depot(0)],
        vehicle_types=[vrp.VehicleType(t or size - 1, capacity=[p])],
        distance_matrices=[d],
        duration_matrices=[d * 0],
    )
    result = vrp.solve(data, vrp.stop.MaxRuntime(seconds), seed=1)
    return result.cost() - tolls if result.is_feasible() else None, None


def lkh(d, p, t, seconds):
    """One LKH run on the classic TSP. It has no time limit and gives no bound."""
    import elkai

    tour = elkai.DistanceMatrix(d.tolist()).solve_tsp(runs=1)
    return int(sum(d[a, b] for a, b in pairwise(tour))), None


def vrpsolver(d, p, t, seconds, cutoff=1e6):
    """VRPSolverEasy 0.1.2 (branch-cut-and-price). The cutoff hands it an upper bound for free."""
    from VRPSolverEasy.src import solver

    d, tolls = use_every_vehicle(d, t)
    size, model, directed = len(d), solver.Model(), bool((d != d.T).any())
    model.add_vehicle_type(1, 0, 0, capacity=p, max_number=t or size - 1, var_cost_dist=1)
    model.add_depot(id=0)
    for i in range(1, size):
        model.add_customer(id=i, demand=1)
    for i in range(size):
        for j in range(size):
            if i < j or (directed and i != j):
                model.add_link(i, j, is_directed=directed, distance=float(d[i, j]))
    model.set_parameters(time_limit=seconds, upper_bound=cutoff + tolls, print_level=-2)
    model.solve()
    total = model.solution.value - tolls if model.solution.is_defined() else None
    return total, model.statistics.best_lb - tolls


PEERS = {
    "vrpsolver": vrpsolver,
    "mtz-cpsat": partial(cpsat, literal=True),
    "circuit-cpsat": partial(cpsat, literal=False),
    "mtz-scip": scip,
    "pyvrp": pyvrp,
    "lkh": lkh,
}


def main(peer, file, p, t, *numbers):
    matrix = read_tsplib(file).matrix()
    start = time.monotonic()
    total, bound = PEERS[peer](matrix, int(p) or len(matrix) - 1, int(t), *map(float, numbers))
    print(json.dumps({"total": total, "bound": bound, "seconds": time.monotonic() - start}))


if __name__ == "__main__":
    main(*sys.argv[1:])
