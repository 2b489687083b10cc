import json

import pytest

from mtzsolve import Instance, Result
from mtzsolve.report.wording import distance_text, gap_text, outcome
from tests.command import INPUTS, INSTANCES, cli


def test_the_table_shows_each_tour_the_total_and_the_proof(monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    out = cli("solve", INSTANCES / "four-cities.yaml", "-p", 2).out
    rows = [" ".join(line.replace("->", "→").split()) for line in out.splitlines()]
    assert "1 2 52 0 → 1 → 2 → 0" in rows and "Total 3 59" in rows
    assert out.splitlines()[-1].startswith("Optimal: proven shortest by mtz")


def test_names_are_neither_markup_nor_escapes_nor_cut_short(tmp_path, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    monkeypatch.setenv("FORCE_COLOR", "1")
    names = ["[bold]A[/x]", ":smile:", "\x1b[31mred", "long name " * 4, "w" * 100]
    source = tmp_path / "names.json"
    source.write_text(json.dumps({"name": "[/b]", "cities": names, "coordinates": [[0, 0]] * 5}))
    out = cli("solve", source).out
    assert "\x1b" not in out and "\\x1b[31mred" in out and out.count("w") >= 100
    assert all(name.strip() in out for name in (*names[:2], names[3], "[/b]"))
    assert all(len(line) <= 80 and line == line.rstrip() for line in out.splitlines())


def test_no_itinerary_says_why():
    assert "Quay" in cli("solve", INPUTS / "island.yaml").out.splitlines()[-1]


def test_an_early_stop_gives_its_bound_and_reason():
    result = Result(status="feasible", total=9, bound=8, gap=1 / 9, method="cuts", stopped="gap")
    word, rest = outcome(Instance([[0, 4], [5, 0]]), result)
    assert word == "Feasible" and all(s in rest for s in ("11.12%", "below 8", "cuts", "gap"))


@pytest.mark.parametrize("gap, text", [(0, "0.00%"), (1e-14, "0.01%"), (0.07, "7.00%")])
def test_a_gap_is_never_rounded_down(gap, text):
    assert gap_text(gap) == text


def test_distances_keep_the_places_of_the_file():
    assert distance_text(Instance([[0, 0.25], [0.5, 0]]), 1.5) == "1.50"
    assert distance_text(Instance(coordinates=[[0, 0], [1, 1]]), 8**0.5) == "2.828"
