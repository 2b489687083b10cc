"""Files as each format version wrote them. They are never regenerated."""

import json
import shutil

import pytest

from tests.command import ROOT, cli

PROBLEM = ("--open", "-p", 3)


@pytest.fixture(params=["1"])
def stored(request, tmp_path):
    return shutil.copytree(ROOT / "tests" / "stored" / request.param, tmp_path / "stored")


def total(stored):
    return json.loads((stored / "result.json").read_text())["total"]


@pytest.mark.parametrize("name", ["result.json", "result.csv", "result.sol"])
def test_a_stored_result_is_checked_and_started_from(stored, name):
    instance, result = stored / "instance.yaml", stored / name
    checked = cli("check", instance, result, *PROBLEM, "--json").json
    assert (checked["valid"], checked["total"]) == (True, total(stored))
    solved = cli("solve", instance, "--start", result, *PROBLEM, "--json").json
    assert (solved["status"], solved["total"]) == ("optimal", total(stored))


def test_a_stored_batch_is_resumed_and_not_solved_again(stored):
    results = stored / "results.jsonl"
    line = json.loads(results.read_text())
    ran = cli("batch", stored / "instance.yaml", *PROBLEM, "--results", results, "--json")
    kept = line.keys() - {"resume", "file"}
    assert {key: ran.json[key] for key in kept} == {key: line[key] for key in kept}
