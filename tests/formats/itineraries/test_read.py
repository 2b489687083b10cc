"""`check` on itineraries as we write them and as other tools do."""

import json

import pytest

from tests.command import INPUTS, INSTANCES, cli

NAMED, NODES = INPUTS / "labelled.csv", INPUTS / "wrapped.tsp"
FOUR = INSTANCES / "four-cities.yaml"
TOURS = [["Zürich", "Quay", "Nîmes"], ["São Brás", "Mill Lane", "Ålesund"]]
TOTAL = 27 + 36 + 13 + 77 + 18 + 39 + 12 + 72
STOPS = [(k, i, city) for k, tour in enumerate(TOURS) for i, city in enumerate(tour)]
WALK = ["Depot", *TOURS[0], "Depot", *TOURS[1], "Depot"]
FOREIGN = {
    "lists": json.dumps(TOURS),
    "lists with the base": json.dumps({"routes": [["Depot", *tour, "Depot"] for tour in TOURS]}),
    "rows": json.dumps({"tours": [[1, 5, 6], [3, 4, 2]]}),
    "indices": json.dumps({"tours": [{"indices": [1, 5, 6]}, {"indices": [3, 4, 2]}]}),
    "one walk": json.dumps(WALK),
    "yaml": f"tours:\n  - {TOURS[0]}\n  - {TOURS[1]}\n",
    "sol": "Route #1: 1 5 6\nRoute #2: 3 4 2 \nCost 294\ntime 0.1\n",
    "sol with the base": "route 1 : 0 1 5 6 0\r\nroute 2 : 0 3 4 2 0\r\nCost: 294.0\r\n",
    "stops": "Vehicle;Stop;Name\n" + "".join(f"{k};{i};{c}\n" for k, i, c in STOPS[::-1]),
    "legs": "from,to\n" + "".join(f"{a},{b}\n" for a, b in zip(WALK, WALK[1:], strict=False)),
    "a line a tour": "\n".join(", ".join(tour) for tour in TOURS),
    "a line a city": "\n".join(WALK),
    "a headed column": "city\n" + "\n".join(WALK),
}


@pytest.fixture
def check(tmp_path):
    def run(instance, content, *options):
        (tmp_path / "tours").write_bytes(content.encode())
        return cli("check", instance, tmp_path / "tours", "--json", *options)

    return run


@pytest.mark.parametrize("kind", FOREIGN)
def test_other_tools(check, kind):
    ran = check(NAMED, FOREIGN[kind], "-p", 3)
    assert (ran.code, ran.json["total"], ran.json["violations"], ran.err) == (0, TOTAL, [], "")


@pytest.mark.parametrize(
    "content",
    [
        "TOUR_SECTION\n1\n2\n3\n4\n-1\nEOF\n",
        "NAME : x\nTYPE : TOUR\nTOUR_SECTION\n3 4 1 2 -1 -1\n",
        "TOUR_SECTION\n0 1 2 3\n",
        "TOUR_SECTION\n2 3 4 1 2\n-1",
        "4\n0 1\n2 3\n",
    ],
)
def test_a_single_tour_from_any_start_and_either_numbering(check, content):
    ran = check(FOUR, content)
    assert (ran.code, ran.json["total"]) == (0, 55)


@pytest.mark.parametrize("extension", ["json", "csv", "sol", "tour"])
@pytest.mark.parametrize(
    "name, options",
    [
        ("yaml-names.yaml", []),
        ("numeric-names.csv", ["--base", "104"]),
        ("loose-header.tsp", ["--base", "3"]),
        ("equal.vrp", []),
        ("fractions.yaml", ["-p", "2", "--open"]),
        ("huge-cells.yaml", ["-t", "6"]),
        ("one-city.yaml", []),
    ],
)
def test_what_we_write_we_read(tmp_path, name, options, extension):
    path = tmp_path / f"result.{extension}"
    solved = cli("solve", INPUTS / name, *options, "-o", path, "--json", "--workers", 1)
    if solved.code == 2:
        assert extension == "tour" and ".tour file needs" in solved.err
        return
    checked = cli("check", INPUTS / name, path, *options, "--json")
    assert (checked.code, checked.err) == (0, "")
    assert (checked.json["total"], checked.json["tours"]) == (
        solved.json["total"],
        solved.json["tours"],
    )


def test_our_result_brings_its_problem_and_options_override_it(tmp_path):
    source, path = INPUTS / "zero-triangle.csv", tmp_path / "result.json"
    options = ["--symmetric", "-p", 2, "--open", "--base", 3, "--no-arc", 14]
    total = cli("solve", source, *options, "-o", path, "--json").json["total"]
    assert cli("check", source, path, "--json").json["total"] == total
    assert cli("check", source, path, "--json", "--closed").json["total"] != total
    assert cli("check", source, path, "-p", 1).code == 3


def test_a_lifted_cap_stays_lifted(tmp_path):
    cli("solve", INPUTS / "named.yaml", "-p", "none", "-o", tmp_path / "result.json")
    assert cli("check", INPUTS / "named.yaml", tmp_path / "result.json").code == 0


def test_every_broken_rule_is_listed(check):
    tours = [["Zurich", "Quay", "Quay"], [], ["Ålesund", "Depot", "São Brás", "Mill Lane"]]
    ran = check(NAMED, json.dumps(tours), "-p", 3, "-t", 2, "--no-arc", 39)
    assert (ran.code, ran.json["valid"], ran.json["total"]) == (3, False, None)
    assert ran.json["violations"] == [
        "'Zurich' is not one of the cities; did you mean 'Zürich'?",
        "city 'Zürich' is never visited",
        "city 'Quay' is visited 2 times",
        "city 'Nîmes' is never visited",
        "tour 2 is empty",
        "tour 3 passes through the base 'Depot'",
        "tour 3 has 4 cities, but p is 3",
        "there are 3 tours, but t is 2",
        "there is no arc from 'São Brás' to 'Mill Lane'",
    ]


@pytest.mark.parametrize(
    "content, mention",
    [
        ("tour,from,to\n1,0,1\n1,3,2\n1,2,3\n1,3,0\n", "line 3 leaves from '3'"),
        ("tour,from,to\n1,0,1\n1,1,2\n1,2,3\n", "no leg home"),
        ("tour,from,to\n1,1,2\n1,2,3\n1,3,0\n", "does not leave from the base"),
        ("from,to\n0,1\n1,2\n2,3\n", "no leg home"),
        ("TOUR_SECTION\n2 3 4 -1", "never visits the base"),
        ("TOUR_SECTION\n1 1 2 3 4 -1", "empty"),
        ("Route #1: 1 2 3 4", "'4' is not one of the cities"),
        ("Route #1: 2 3 4", "'4' is not one of the cities"),
    ],
)
def test_a_fault_of_the_file_is_a_violation(check, content, mention):
    ran = check(FOUR, content)
    assert ran.code == 3 and mention in " ".join(ran.json["violations"])


def test_a_wrong_stated_total_is_a_warning(check):
    ran = check(FOUR, "Route #1: 1 2 3\nCost 54\n")
    assert (ran.code, ran.json["total"]) == (0, 55) and "54" in ran.err


@pytest.mark.parametrize(
    "content", ["", "{", '{"total": 3}', "distances: [[0]]", "Dear all,\nsee you on Monday"]
)
def test_a_file_that_is_no_itinerary(check, content):
    assert check(FOUR, content).code == 2


def test_start_reads_the_same_files(tmp_path):
    path = tmp_path / "start.sol"
    path.write_text(FOREIGN["sol"])
    assert cli("solve", NAMED, "-p", 3, "--start", path, "--json").json["total"] == 225
    assert "p is 2" in cli("solve", NAMED, "-p", 2, "--start", path).err
