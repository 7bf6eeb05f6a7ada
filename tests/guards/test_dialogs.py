"""What every algorithm and shipped model owes a newcomer. Their pages are opened in framework/test_help.py."""

import re

import pytest

from sismo.processing.framework import compat, hints
from sismo.processing.manual_pages import MANUAL_PAGES
from sismo.tests.dialog_support import all_algorithms, language

pytestmark = pytest.mark.usefixtures("qgis")


def inputs(algorithm):
    return [each for each in algorithm.parameterDefinitions() if not each.isDestination()]


def choices():
    """Each list's labels as they were declared, by its algorithm and parameter."""
    return {
        f"{algorithm.name()} {each.name()}": [each.metadata().get(hints.LABELS, {}).get(key) for key in each.options()]
        for algorithm in all_algorithms()
        for each in inputs(algorithm)
        if each.type() == "enum"
    }


def test_at_most_nine_inputs_stand_outside_advanced_and_no_required_one_hides_there():
    crowded, hidden = [], []
    for algorithm in all_algorithms():
        folded = [each for each in inputs(algorithm) if each.flags() & compat.FLAG_ADVANCED]
        if len(inputs(algorithm)) - len(folded) > 9:
            crowded.append(algorithm.name())
        hidden += [
            f"{algorithm.name()} {each.name()}"
            for each in folded
            if not each.flags() & compat.FLAG_OPTIONAL and compat.plain(each.defaultValue()) is None
        ]
    assert (crowded, hidden) == ([], [])


@pytest.mark.parametrize("code", ["en", "es"])
def test_every_choice_has_a_label_of_its_own(code):
    with language(code):
        assert not [name for name, labels in choices().items() if not all(labels) or len(set(labels)) < len(labels)]


def test_every_algorithm_has_search_tags_and_a_page():
    assert not [each.name() for each in all_algorithms() if not {"earthquake", "sismo"} <= set(each.tags())]
    assert {each.name() for each in all_algorithms()} == set(MANUAL_PAGES)


def test_no_list_of_numbers_opens_looking_like_a_decimal():
    shown = {each.defaultValueForGui() for one in all_algorithms() for each in inputs(one) if each.type() == "string"}
    assert "475; 2475" in shown and not [text for text in shown if re.search(r"\d,\d", str(text))]
