"""Each expected value is what a person who typed that text meant, or the documented reading of an ambiguous one."""

import pytest

from sismo.core.errors import InputError
from sismo.core.files.number_lists import number_list
from sismo.core.files.tables import Table
from sismo.core.geometry.typed_points import parse_point
from sismo.core.hazard.repeated_ids import repeated_ids
from sismo.core.learning.conditions import as_in_table, filtered
from sismo.core.motion.registry import find_model
from sismo.core.seismicity.completeness_table import parse_years
from sismo.core.seismicity.conversion import parse_relations


def table(columns, *rows):
    return Table("t", columns, rows, [str(row) for row in range(len(rows))])


@pytest.mark.parametrize(
    ("text", "large", "numbers", "warned"),
    [
        ("0,2; 1,0", False, [0.2, 1], False),
        ("0,2 1,0", False, [0.2, 1], False),
        ("0,2;", False, [0.2], False),
        ("0;0,2;1", False, [0, 0.2, 1], False),
        ("0 0,2 1", False, [0, 0.2, 1], False),
        ("0,2; 0.5", False, [0.2, 0.5], False),
        ("-1,5; 1,5", False, [-1.5, 1.5], False),
        ("0,0.2,1", False, [0, 0.2, 1], False),
        ("0, 2", False, [0, 2], False),
        ("1,2,3", False, [1, 2, 3], False),
        ("50,100", False, [50, 100], False),
        ("0,2", False, [0, 2], True),
        ("12,5", False, [12, 5], True),
        ("0,05", False, [0.05], True),
        ("0,2, 1,0", False, [0.2, 1], True),
        ("0, 0,2, 1", False, [0, 0.2, 1], True),
        ("10,20 40", False, [10.2, 40], True),
        ("0,1, 2", False, [0, 1, 2], True),
        ("0,2,0,5", False, [0, 2, 0, 5], True),
        ("500; 1,000", False, [500, 1], True),
        ("1.000", False, [1], False),
        ("475,2475", True, [475, 2475], False),
        ("72,475", True, [72, 475], False),
        ("475,975, 2475", True, [475, 975, 2475], False),
        ("72.135; 474.561", True, [72.135, 474.561], False),
        ("474,6; 2474,9", True, [474.6, 2474.9], False),
        ("1.000", True, [1000], True),
        ("10,000", True, [10000], True),
        ("475; 2,475", True, [475, 2475], True),
        ("475, 2,475", True, [475, 2475], True),
        ("475,2.475", True, [475, 2475], True),
        ("2,475", True, [2, 475], True),
        ("475.000", True, [475], True),
        ("50.000; 2475.000", True, [50, 2475], True),
        ("2 475", True, [2, 475], True),
    ],
)
def test_lists(text, large, numbers, warned):
    warnings = []
    assert number_list(text, "LIST", warnings.append, large=large) == numbers
    assert bool(warnings) == warned


@pytest.mark.parametrize(
    "text",
    [
        "-70.5,-33.25",
        "(-70.5, -33.25) [EPSG:4326]",
        "(-70.5,-33.25 [EPSG:4326])",
        "-70,5; -33,25",
        "-70,5 -33,25",
        "-70,5, -33,25",
        "−70.5 −33.25",
        "33.25S, 70.5W",
        "33,25S,70,5O",
        "S 33.25 W 70.5",
        "33°15'00\"S 70°30'W",
        "33.25° S, 70.5° W",
    ],
)
def test_points(text):
    assert parse_point(text, "P")[:2] == (-70.5, -33.25)


@pytest.mark.parametrize(
    "text", ["13,096,42,862", "13,5,42", "13N,42N", "Norcia", "13", "-13W,42N", "350000E 6300000S"]
)
def test_text_that_is_not_surely_one_point_is_refused(text):
    with pytest.raises(InputError, match="is not a point"):
        parse_point(text, "P")


def test_decimal_commas_in_other_text():
    assert parse_years("4,5=1990; 5=1950") == parse_years("4.5=1990,5=1950") == {4.5: 1990, 5: 1950}
    assert parse_relations("ml = 0,9 M + 0,4")["ml"][0][:2] == (0.9, 0.4)
    assert find_model("morales2009 damping=10,0").options["damping"] == "10"
    with pytest.raises(InputError, match="two values"):
        find_model("morales2009 damping=10 damping=2")


def test_a_filter_matches_numbers_and_names_a_value_that_no_row_has():
    records, warnings = table(("mw",), ["6.50"], ["7"], ["5"]), []
    assert filtered(records, as_in_table(records, "mw=6,5|7.0|8", warnings.append)).tolist() == [0, 1]
    assert warnings == ["FILTER: no row has “8” in “mw”."]


def test_branches_of_one_id_are_no_repeat():
    rows = ["a", "low"], ["a", "high"], ["b", "low"], ["B", "low"], ["c", ""], ["c", "low"], ["", ""], ["", ""]
    assert repeated_ids(table(("id", "branch"), *rows)) == ["b", "c"]
