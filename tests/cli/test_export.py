import json
from fractions import Fraction

import highspy
import pytest
from ortools.linear_solver.python import model_builder_helper

import mtzsolve
from mtzsolve.engine.export import export
from mtzsolve.engine.options import FORMULATIONS
from tests.command import INSTANCES, cli
from tests.oracle import optimum, random_case

FOUR = INSTANCES / "four-cities.yaml"
KINDS = pytest.mark.parametrize("kind", ["lp", "mps"])


def read_model(path):
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("mip_rel_gap", 0)
    assert highs.readModel(str(path)) == highspy.HighsStatus.kOk
    return highs


def solved(highs):
    highs.run()
    if highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        return None
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return pytest.approx(highs.getObjectiveValue(), rel=1e-9, abs=1e-5)


def write(folder, **instance):
    (folder / "in.json").write_text(json.dumps(instance))
    return folder / "in.json"


@KINDS
@pytest.mark.parametrize("formulation", FORMULATIONS)
def test_highs_finds_the_same_optimum(tmp_path, formulation, kind):
    path = tmp_path / f"model.{kind}"
    for seed in range(30):
        case, potentials = random_case(seed, most=5), ["real", "integer"][seed % 2]
        exported = export(case.instance(), str(path), formulation, potentials, float("inf"))
        highs, best = read_model(path), optimum(case)
        assert (highs.getNumRow(), highs.getNumCol()) == (exported.constraints, exported.variables)
        assert solved(highs) == (float(best) if isinstance(best, Fraction) else best), seed


@KINDS
def test_unrounded_distances(tmp_path, kind):
    path, instance = tmp_path / f"model.{kind}", INSTANCES / "deliveries.yaml"
    assert cli("export", instance, "-o", path, "--formulation", "tight").code == 0
    assert solved(read_model(path)) == mtzsolve.solve(mtzsolve.read(instance)).total


def test_the_default_is_the_papers_model(tmp_path):
    ran = cli("export", FOUR, "-o", tmp_path / "model.LP", "--json")
    assert (ran.json["constraints"], ran.json["variables"]) == (13, 15)
    text = (tmp_path / "model.LP").read_text()
    assert "total: 20 x_0_1 + 23 x_0_2" in text
    assert "order_1_2: u_1 - u_2 + 3 x_1_2 <= 2" in text and "u_3 free" in text


@KINDS
def test_the_reduced_form_keeps_its_constant(tmp_path, kind):
    ran = cli("export", FOUR, "-o", tmp_path / f"model.{kind}", "--formulation", "reduced")
    assert "13 constraints in 9 variables" in ran.out
    assert read_model(tmp_path / f"model.{kind}").getLp().offset_ == 105


def test_another_reader_agrees_on_the_mps_file(tmp_path):
    path, model = tmp_path / "model.mps", model_builder_helper.ModelBuilderHelper()
    cli("export", FOUR, "-o", path, "--formulation", "reduced", "--potentials", "integer")
    assert model.import_from_mps_file(str(path))
    assert (model.objective_offset(), model.var_name(8)) == (105, "u_3")
    assert model.var_is_integral(8) and model.var_upper_bound(8) == float("inf")


def test_costs_are_as_typed_and_cities_keep_their_rows(tmp_path):
    distances = [[0, 0.1, 0.7], [0.2, 0, 1234567.891234], [0.3, 1e-7, 0]]
    file, path = write(tmp_path, distances=distances, base="1"), tmp_path / "model.lp"
    cli("export", file, "-o", path, "--formulation", "reduced")
    assert "total: - 1234567.291234 x_0_2 + 0.0999999 x_2_0 + 1234568.1912341" in path.read_text()


@KINDS
def test_names_stay_in_their_comments(tmp_path, kind):
    cities = ["a\nEnd\nENDATA", "Zürich\r\\* \x1b[2J", "x" * 900]
    file = write(tmp_path, distances=[[0, 1, 2]] * 3, cities=cities, name="b\nMaximize")
    path = tmp_path / f"model.{kind}"
    assert cli("export", file, "-o", path).code == 0
    lines = path.read_text("ascii").splitlines()
    assert max(map(len, lines)) < 255 and all(line.isprintable() for line in lines)
    assert solved(read_model(path)) == 3


@pytest.mark.parametrize(("name", "fault"), [("m.txt", ".lp or .mps"), ("no/m.lp", "folder")])
def test_a_bad_output_is_refused(tmp_path, name, fault):
    ran = cli("export", FOUR, "-o", tmp_path / name)
    assert ran.code == 2 and fault in ran.err


@pytest.mark.parametrize("command", [("export", "-o", "model.lp"), ("compare",)])
def test_the_limit_on_cities(tmp_path, monkeypatch, command):
    monkeypatch.chdir(tmp_path)
    ran = cli(*command, write(tmp_path, coordinates=[[k, 0] for k in range(1001)]))
    assert ran.code == 2 and "at most 1,000" in ran.err
    assert not (tmp_path / "model.lp").exists()
