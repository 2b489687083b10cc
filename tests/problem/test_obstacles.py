import pytest

from mtzsolve import Instance
from mtzsolve.problem.obstacles import obstacle
from tests.oracle import optimum, random_case


def network(arcs, **rules):
    """Cities a to d and the base H, with only these arcs."""
    rows = [[1 if tail + head in arcs.split() else None for head in "Habcd"] for tail in "Habcd"]
    return Instance(rows, cities=list("Habcd"), **rules)


RING = "Ha ab bc cd dH"


@pytest.mark.parametrize(
    ("arcs", "rules", "message"),
    [
        (RING, {}, None),
        ("Ha ab bc cd", {"open": True}, None),
        (RING, {"t": 5}, "t is 5, but there are only 4 cities and no tour may be empty"),
        (RING, {"p": 1, "t": "..3"}, "4 cities need at least 4 tours of 1, but t is ..3"),
        ("Ha ab bH cd dH", {}, "nothing leads to 'c'"),
        ("Ha ab bc cH cd", {}, "there is no way out of 'd'"),
        ("Ha ab bH cd dc", {}, "'c' cannot be reached from the base 'H'"),
        ("Ha ab bH bc cd dc", {}, "there is no way back from 'c' to the base 'H'"),
        (RING, {"p": 3}, "any tour through 'a' has at least 4 cities, but p is 3"),
        (
            RING,
            {"t": 2},
            "at least 2 tours are needed, but the arcs out of the base 'H' allow only 1",
        ),
        (
            RING + " Hc",
            {"t": 2},
            "at least 2 tours are needed, but the arcs into the base 'H' allow only 1",
        ),
    ],
)
def test_the_cause_is_given_in_the_users_terms(arcs, rules, message):
    assert obstacle(network(arcs, **rules)) == message


def test_no_obstacle_is_seen_where_there_is_an_itinerary():
    blocked = [
        case for seed in range(1500) if obstacle((case := random_case(seed, 1, 5)).instance())
    ]
    assert len(blocked) > 50
    assert all(optimum(case) is None for case in blocked)
