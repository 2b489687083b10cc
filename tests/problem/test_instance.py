from decimal import Decimal

import numpy as np
import pytest

from mtzsolve import InputError, Instance

THREE = [[0, 1, 2], [3, 0, 4], [5, 6, 0]]
INF = float("inf")


@pytest.mark.parametrize(
    ("rules", "expected"),
    [
        ({}, (None, 1, 1)),
        ({"p": 2}, (2, None, None)),
        ({"p": "none"}, (None, 1, 1)),
        ({"p": " 2 ", "t": "3"}, (2, 3, 3)),
        ({"max_cities": 2.0, "tours": np.int64(2)}, (2, 2, 2)),
        ({"t": "Free"}, (None, None, None)),
        ({"t": "2..5"}, (None, 2, 5)),
        ({"t": "..5"}, (None, None, 5)),
        ({"t": "2.."}, (None, 2, None)),
        ({"t": (None, 4)}, (None, None, 4)),
    ],
)
def test_the_spellings_of_p_and_t(rules, expected):
    instance = Instance(THREE, **rules)
    assert (instance.p, instance.min_tours, instance.max_tours) == expected


@pytest.mark.parametrize("key", ["p", "t"])
@pytest.mark.parametrize("value", [0, -1, 2.5, True, "", "two", "..", "0..3", "1..2..3", INF, [1]])
def test_other_spellings_are_refused(key, value):
    with pytest.raises(InputError, match=f"{key} must be a whole number from 1"):
        Instance(THREE, **{key: value})


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"distances": None}, "either distances or coordinates"),
        ({"coordinates": [[0, 0], [1, 1]]}, "not both"),
        ({"metric": "manhattan"}, "metric goes with coordinates"),
        ({"distances": [[0]]}, "at least one other city"),
        ({"distances": "0 1 1 0"}, "list of rows"),
        ({"distances": [0, 1]}, "row 1 must be a list"),
        ({"distances": [[0, 1], [1]]}, "row 2 has 1 entries"),
        ({"distances": [[0, "1"], [1, 0]]}, "row 1, entry 2: '1' is not a number"),
        ({"distances": [[0, 1], [True, 0]]}, "row 2, entry 1: True is not a number"),
        ({"distances": [[0, -INF], [1, 0]]}, "row 1, column 2 is -inf"),
        ({"distances": [[0, 10**400], [1, 0]]}, "past the limit"),
        ({"distances": [[]] * 5001}, "at most 5,000"),
        ({"cities": "abc"}, "list of names"),
        ({"cities": ["a", "b"]}, "2 names, but the distances are for 3"),
        ({"cities": [1, "b", "1"]}, "two cities are named '1'"),
        ({"cities": ["Depot", "Mill", "Quay"], "base": "depot"}, "did you mean 'Depot'"),
        ({"base": 3}, "they run from '0' to '2'"),
        ({"t": "5..2"}, "smaller number first"),
        ({"p": 2, "max_cities": 2}, "give only one"),
        ({"open": "yes"}, "true or false"),
        ({"no_arc": ["far"]}, "no_arc takes numbers"),
    ],
)
def test_bad_input_is_named(keywords, message):
    with pytest.raises(InputError, match=message):
        Instance(**{"distances": THREE} | keywords)


@pytest.mark.parametrize(
    ("coordinates", "metric", "message"),
    [
        ([[0, 0], [1, 2, 3]], None, "row 2 has 3 numbers"),
        ([[0, 0], [1, None]], None, "row 2 has a missing"),
        ([[0, 0], [1e200, 0]], None, "oversized"),
        ([[0, 0], [120, 45]], "haversine", "row 2 is not on the globe"),
        ([[0, 0], [1, 1]], "manhatan", "did you mean 'manhattan'"),
        (np.zeros((100_001, 2)), None, "at most 100,000"),
    ],
)
def test_bad_coordinates_are_named(coordinates, metric, message):
    with pytest.raises(InputError, match=message):
        Instance(coordinates=coordinates, metric=metric)


def test_labels_are_text_and_the_base_goes_by_label():
    instance = Instance(THREE, cities=[2, "010", "e\u0301"], base=2)
    assert (instance.cities[:2], instance.base_row, instance.n) == (("2", "010"), 0, 2)
    assert Instance(THREE, cities=instance.cities, base="\u00e9").base_row == 2


def test_missing_arcs_and_the_diagonal_become_inf_and_zero_stays():
    rows = [[-INF, None, 0], [float("nan"), 7, -1], [9999, Decimal("0.5"), None]]
    cells = Instance(rows, no_arc=[9999]).distances.matrix()
    assert cells.tolist() == [[INF, INF, 0], [INF, INF, -1], [INF, 0.5, INF]]


def test_a_masked_cell_has_no_arc():
    cells = Instance(np.ma.masked_equal(THREE, 4)).distances.matrix()
    assert cells.tolist() == [[INF, 1, 2], [3, INF, INF], [5, 6, INF]]


def test_a_marker_tells_apart_whole_numbers_that_share_a_float():
    cells = Instance([[0, 2**60], [2**60 + 1, 0]], no_arc=2**60 + 1).distances.matrix()
    assert np.isfinite(cells).tolist() == [[False, True], [False, False]]


def test_the_callers_array_is_neither_changed_nor_kept():
    array = np.array(THREE, float)
    instance = Instance(array, no_arc=4)
    assert array.tolist() == THREE
    array[0, 1] = 50
    assert instance.distances.matrix()[0, 1] == 1


@pytest.mark.parametrize(
    ("value", "places"),
    [
        (7, 0),
        (1e30, 0),
        (0.1, 1),
        (np.float32(0.1), 1),
        (1234.000001, 6),
        (1e-7, None),
        (1 / 3, None),
    ],
)
def test_decimal_places(value, places):
    assert Instance(np.full((2, 2), value)).distances.places == places
