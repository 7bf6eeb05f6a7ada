"""What every report leads with, and how places are named."""

import re

import pytest

from sismo.core.errors import Grave
from sismo.reports.maps.place_names import coordinates_text, place_name
from sismo.reports.page import Page, Provenance
from sismo.reports.verdict import Trust, Verdict


def page(trust, warnings, **more):
    made = Page("Title", "Answer", (), Verdict(trust, "Reason"))
    made.setting("Grid", "PROJ")
    made.paragraph("Give <SIGMA>.")
    return made.html(Provenance([("Input", "file")], warnings, "Footer", **more))


@pytest.mark.parametrize(
    ("own", "warnings", "shown"),
    [
        (Trust.SOUND, [], "sound"),
        (Trust.SOUND, ["lesser"], "rough"),
        (Trust.SOUND, ["lesser", Grave("grave")], "doubtful"),
        (Trust.ROUGH, [], "rough"),
        (Trust.DOUBTFUL, ["lesser"], "doubtful"),
    ],
)
def test_warnings_lower_the_verdict_and_never_raise_it(own, warnings, shown):
    assert re.search(r'class="verdict (\w+)"', page(own, warnings))[1] == shown


def test_the_answer_comes_first_and_no_grave_warning_is_folded_away():
    warnings = [f"lesser {number}" for number in range(9)] + [Grave(f"grave {number}") for number in range(6)]
    text = page(Trust.SOUND, warnings)
    order = ["Answer", "Reason", "grave 0", "grave 5", "<details", "lesser 0", "lesser 8", "Give", "Input<", "PROJ"]
    assert sorted(order, key=text.index) == order


def test_prose_is_labelled_before_it_is_escaped():
    text = page(Trust.SOUND, [], labelled=lambda prose: prose.replace("<SIGMA>", "“A & B” (<SIGMA>)"))
    assert "<p>Give “A &amp; B” (&lt;SIGMA&gt;).</p>" in text


@pytest.mark.parametrize(
    ("longitude", "latitude", "name"),
    [
        (-3.588, 37.176, "Granada"),  # the Alhambra
        (-99.133, 19.433, "Mexico City"),  # the Zócalo, and not its borough
        (-72.0, -33.0, r"[34]\d km from (Valparaíso|Viña del Mar)"),  # at sea, and not the far larger Santiago
        (179.99, -16.8, r"\d+ km from \w+"),  # Taveuni, whose neighbours are across 180°
        (-30.0, 0.0, "0.000° N, 30.000° W"),
    ],
)
def test_a_place_is_named_by_the_town_that_a_reader_would_know(longitude, latitude, name):
    assert re.fullmatch(name, place_name(longitude, latitude))


def test_coordinates_past_180_degrees_are_west():
    assert coordinates_text(181.5, -17.25) == "17.250° S, 178.500° W"
