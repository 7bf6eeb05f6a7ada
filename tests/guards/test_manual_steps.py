"""Each Help button opens at steps that use the dialog's own labels, and do what the command below them does."""

import re
import runpy

import pytest

from sismo.processing.framework import compat, hints
from sismo.processing.framework.markdown import anchor
from sismo.processing.manual_pages import MANUAL_PAGES
from sismo.tests.dialog_support import all_algorithms
from sismo.tests.guards import manual
from sismo.tests.support import ROOT

ADVANCED = "Advanced Parameters"


def section(place):
    """The text from a heading, or from the page's title, to the next heading."""
    page, _, wanted = place.partition("#")
    text = (ROOT / "docs" / page).read_text(encoding="utf-8")
    parts = re.split(r"^#{2,} (.+)$", text, flags=re.MULTILINE)
    return dict(zip(map(anchor, ["", *parts[1::2]]), parts[::2]))[wanted]


def bold_in_steps(text):
    steps = " ".join(re.findall(r"^\d\. .*(?:\n   .*)*", text, re.MULTILINE))
    return set(re.findall(r"\*\*(.+?)\*\*", " ".join(steps.split())))


def labels(algorithm):
    for parameter in algorithm.parameterDefinitions():
        yield parameter.description()
        yield from hints.choice_labels(parameter).values() if parameter.type() == "enum" else ()


def faults(name, text):
    """Of the steps that teach algorithm `name`. They may open other algorithms too, and name those ones' labels."""
    bold, known = bold_in_steps(text), {each.name(): each for each in all_algorithms()}
    opened = [each for each in known.values() if each.displayName() in bold]
    real = {"Run", ADVANCED, *(label for each in opened for label in (each.displayName(), *labels(each)))}
    yield from (f"no dialog here has “{label}”" for label in sorted(bold - real))
    if known[name] not in opened:
        yield "no step opens it"
    commands = (command for block in manual.blocks(text) for command in block.commands)
    calls = [given for called, given in filter(None, map(manual.algorithm_call, commands)) if called == f"sismo:{name}"]
    for parameter in (known[name].parameterDefinition(key) for given in calls for key in given):
        if not parameter.isDestination() and parameter.description() not in bold:
            yield f"no step gives {parameter.name()}"
        elif parameter.flags() & compat.FLAG_ADVANCED and ADVANCED not in bold:
            yield f"{parameter.name()} is advanced"


def test_the_steps_of_every_algorithm_and_model_match_its_dialog_and_its_command(qgis):
    assert [f"{name}: {fault}" for name, place in MANUAL_PAGES.items() for fault in faults(name, section(place))] == []


@pytest.mark.parametrize(
    ("steps", "given", "fault"),
    [
        ("1. Open **Decluster**, and\n   set **Old label**.", "", "no dialog here has “Old label”"),
        ("1. Open **Decluster**, and set **Value field**.", "", "no dialog here has “Value field”"),
        ("**Decluster** has no steps.", "", "no step opens it"),
        ("1. Open **Decluster**.", "INPUT=a.csv", "no step gives INPUT"),
        ("1. Open **Decluster**, and set **CRS of inputs that have none**.", "TABLE_CRS=a", "TABLE_CRS is advanced"),
    ],
)
def test_a_planted_fault_is_caught(qgis, steps, given, fault):
    text = f"{steps}\n\n```sh\nqgis_process run sismo:decluster -- {given}\n```\n"
    assert list(faults("decluster", text)) == [fault]


def test_the_script_redraws_every_picture_of_a_job_from_a_file_that_its_page_writes():
    drawn = runpy.run_path(str(ROOT / "scripts/manual_pictures.py"))["PICTURES"]
    for page in {place.partition(".")[0] for place in MANUAL_PAGES.values()}:
        text = (ROOT / "docs" / f"{page}.md").read_text(encoding="utf-8")
        pictures = drawn.get(page, {})
        assert set(re.findall(r"\(images/(\w+)\.png\)", text)) - {"designer"} == set(pictures), page
        assert all(f"={source.partition('#')[0]}" in text for source in pictures.values()), page
