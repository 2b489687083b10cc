import pytest

from mtzsolve import InputError, Instance, solve
from mtzsolve.engine.options import make_settings


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ({}, {"method": "auto", "time_limit": 60, "gap": 0, "seed": 1}),
        ({"time_limit": "none"}, {"time_limit": None}),
        ({"time_limit": None}, {"time_limit": None}),
        ({"time_limit": "2.5"}, {"time_limit": 2.5}),
        ({"gap": "1%"}, {"gap": 0.01}),
        ({"gap": 0.01}, {"gap": 0.01}),
        ({"method": "Routes"}, {"method": "routes"}),
        ({"method": "mtz"}, {"formulation": "tight", "solver": "cp-sat"}),
        ({"formulation": "paper"}, {"method": "mtz", "solver": "cp-sat"}),
        ({"solver": "gomory", "method": "auto"}, {"method": "mtz", "formulation": "reduced"}),
        ({"solver": "scip", "potentials": "real"}, {"method": "mtz", "potentials": "real"}),
    ],
)
def test_defaults_spellings_and_what_they_imply(given, expected):
    settings = make_settings(**given)
    assert {key: getattr(settings, key) for key in expected} == expected


@pytest.mark.parametrize(
    ("given", "message"),
    [
        *(({"time_limit": bad}, "--time-limit") for bad in (-1, "soon", float("nan"), True)),
        *(({"gap": bad}, "--gap") for bad in (-0.1, "%", "wide", float("inf"))),
        *(({"workers": bad}, "--workers") for bad in (0, 1.5, True)),
        ({"seed": "x"}, "--seed"),
        ({"method": "magic"}, "one of auto, mtz, cuts, routes, search"),
        ({"method": "routes", "solver": "scip"}, "--solver belongs to --method mtz"),
        ({"potentials": "real"}, "cp-sat has only integer variables"),
        ({"pivot_limit": 5}, "only to --solver gomory"),
        ({"solver": "gomory", "pivot_limit": -1}, "--pivot-limit"),
    ],
)
def test_a_bad_option_is_named(given, message):
    with pytest.raises(InputError, match=message):
        solve(Instance([[0, 1], [1, 0]]), **given)
