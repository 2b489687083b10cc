import numpy as np

import mtzsolve
from mtzsolve.engine import paper
from tests.command import INSTANCES, cli


def test_the_experiments_and_todays_solvers(monkeypatch):
    monkeypatch.setattr(paper, "_TODAY", [("reduced", "cp-sat"), ("tight", "cp-sat")])
    ran = cli("paper", "--json", "--pivot-limit", 260, "--time-limit", "none")
    three, four, five, *today = ran.json
    assert ran.code == 0 and [row["experiment"] for row in ran.json] == [3, 4, 5] + [None] * 4
    for row, size in (three, (13, 9)), (four, (91, 81)), (five, (91, 81)):
        assert (row["constraints"], row["variables"]) == size
        assert (row["in_1960"]["constraints"], row["in_1960"]["variables"]) == size
    assert (three["status"], three["total"], three["in_1960"]["pivots"]) == ("optimal", 55, 7)
    solved = mtzsolve.solve(mtzsolve.read(INSTANCES / "four-cities.yaml"), solver="gomory")
    assert three["pivots"] == solved.pivots
    for row in four, five:
        assert (row["status"], row["stopped"], row["pivots"]) == ("unknown", "pivot-limit", 260)
        assert row["bound"] < 378
    assert [row["total"] for row in today] == [row["bound"] for row in today] == [55, 55, 378, 378]


def test_it_says_what_cannot_be_rerun_and_what_is_ours():
    text = " ".join(cli("paper", "--time-limit", 0).out.split())
    assert "Experiments 1 and 2 cannot be rerun" in text
    assert "pivot rule or row orders, so these are ours" in text
    assert "13 x 9 7 optimal" in text and "today's solvers" in text


def test_its_ten_cities_are_the_bundled_ones():
    bundled = mtzsolve.read(INSTANCES / "ten-cities.yaml")
    assert np.array_equal(paper._ten_cities().distances.matrix(), bundled.distances.matrix())
