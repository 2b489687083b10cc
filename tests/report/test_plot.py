import json
from xml.etree import ElementTree

import numpy as np
import pytest

from mtzsolve import Instance
from mtzsolve.report.layout import lay_out
from tests.command import INPUTS, INSTANCES, cli

pytest.importorskip("matplotlib")


def words_in(path):
    return [element.text for element in ElementTree.parse(path).iterfind(".//{*}text")]


@pytest.mark.parametrize("name, magic", [("a.png", b"\x89PNG"), ("a.PDF", b"%PDF")])
def test_each_format(tmp_path, name, magic):
    assert cli("solve", INPUTS / "one-city.yaml", "--plot", tmp_path / name).code == 0
    assert (tmp_path / name).read_bytes().startswith(magic)


def test_names_stay_text(tmp_path):
    names = ["$x^$", "<b>&amp;", "bell\a", "東京"]
    source = tmp_path / "names.json"
    square = [[0, 0], [0, 1], [1, 1], [1, 0]]
    source.write_text(json.dumps({"name": "$\\no$", "cities": names, "coordinates": square}))
    ran = cli("solve", source, "--plot", tmp_path / "a.svg")
    assert (ran.code, ran.err) == (0, "")
    assert {"$x^$", "<b>&amp;", "bell\\x07", "東京"} <= set(words_in(tmp_path / "a.svg"))


def test_a_derived_layout_says_so(tmp_path):
    cli("solve", INPUTS / "nulls.yaml", "-p", 2, "--plot", tmp_path / "a.svg")
    assert any("derived from the distances" in text for text in words_in(tmp_path / "a.svg"))


def test_an_unknown_format_is_refused(tmp_path):
    assert cli("solve", INSTANCES / "four-cities.yaml", "--plot", tmp_path / "a.gif").code == 2


def test_a_derived_layout_recovers_a_plane_despite_missing_and_huge_arcs():
    points = np.random.default_rng(0).random((60, 2))
    true = np.linalg.norm(points[:, None] - points, axis=2)
    given = np.where(true > 0.8, np.inf, np.where(true > 0.6, 2**40, true))
    found = lay_out(Instance(given)).points
    drawn = np.linalg.norm(found[:, None] - found, axis=2)
    assert np.corrcoef(true.ravel(), drawn.ravel())[0, 1] > 0.99


def test_a_map_has_the_aspect_of_its_latitude_and_is_whole_across_the_date_line():
    layout = lay_out(Instance(coordinates=[[59, 179], [61, -179]], metric="haversine"))
    assert layout.aspect == pytest.approx(2) and np.ptp(layout.points[:, 0]) == 2
