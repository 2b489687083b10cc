"""Each awkward file in inputs/ gives the result that expected.csv lists."""

import csv

import pytest

from tests.command import INPUTS, cli

with open(INPUTS / "expected.csv", encoding="utf-8") as listing:
    ROWS = list(csv.DictReader(listing))


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row["file"])
def test_row(row):
    ran = cli("solve", INPUTS / row["file"], "--json", "--workers", 1, *row["options"].split())
    assert ran.code == int(row["exit"])
    if row["total"]:
        assert ran.json["status"] == "optimal"
        assert ran.json["total"] == pytest.approx(float(row["total"]), abs=1e-6)
    else:
        assert row["message_mentions"] in ran.json["message"].replace(row["file"], "")
    if ran.code == 2:
        assert row["file"] in ran.json["message"] and ran.json["message"] in ran.err
