"""What the toolbox, batch and designer dialogs show, and what they hand over."""

import re

import pytest
from qgis.core import QgsProcessingContext, QgsProcessingModelAlgorithm, QgsRasterLayer, QgsVectorLayer

from sismo.core.motion.registry import MODELS
from sismo.processing.framework import compat, parameters
from sismo.processing.framework.algorithm import Algorithm
from sismo.processing.framework.hints import choice_text
from sismo.processing.motion.model_labels import model_labels
from sismo.tests.dialog_support import (
    algorithm,
    all_algorithms,
    batch_dialog,
    box_with,
    designer_dialog,
    entries,
    in_project,
    language,
    toolbox_dialog,
)
from sismo.tests.support import ROOT

pytestmark = pytest.mark.usefixtures("qgis")
DIALOGS = pytest.mark.parametrize("dialog", [toolbox_dialog, batch_dialog])
BOORE = {"en": "Boore et al. 2014 · Crustal · worldwide", "es": "Boore et al. 2014 · Cortical · mundial"}


class Sample(Algorithm):
    ID, GROUP = "sample", "site"

    def displayName(self):
        return "Sample"

    def declare(self):
        yield parameters.layer("INPUT", "Stations", "Help.")
        yield parameters.value_field("FIELD", "Values", "Help.")
        yield parameters.needed(parameters.layer("ZONES", "Zones (or faults)", "Help."))
        yield parameters.optional(parameters.layer("MASK", "Mask", "Help."))
        yield parameters.choice("METHOD", "Method", "Help.", {"z": "Last", "a": "First"})
        yield parameters.optional_choice("UNIT", "Unit", "Help.", {"g": "g", "gal": "cm/s²"}, "From the name")
        yield parameters.required(parameters.optional_choice("KIND", "Kind", "Help.", {"x": "One", "y": "Two"}))


def sample():
    made = Sample().create()
    made.setProvider(algorithm("scenario").provider())  # a dialog crashes without one
    return made


@DIALOGS
def test_choices_show_labels_and_hand_over_ids(dialog):
    with dialog(sample()) as wrappers:
        boxes = {name: wrappers[name].wrappedWidget() for name in ("METHOD", "UNIT", "KIND")}
        shown = [["Last", "First"], ["From the name", "g", "cm/s²"], ["Choose…", "One", "Two"]]
        assert [entries(box) for box in boxes.values()] == shown
        assert [compat.plain(wrappers[name].parameterValue()) for name in boxes] == ["z", None, None]
        for box in boxes.values():
            box.setCurrentIndex(box.count() - 1)
        assert [wrappers[name].parameterValue() for name in boxes] == ["a", "gal", "y"]
        wrappers["KIND"].setParameterValue("x", QgsProcessingContext())
        assert boxes["KIND"].currentText() == "One"


@pytest.mark.parametrize("code", ["en", "es"])
def test_a_ground_motion_model_is_its_id_in_every_dialog_and_language(code, tmp_path):
    with language(code):
        for dialog, name in [
            (toolbox_dialog, "scenario"),
            (batch_dialog, "scenario"),
            (toolbox_dialog, "eventtoexposure"),
        ]:
            with dialog(name) as wrappers:
                wrappers["GMPE"].wrappedWidget().setCurrentText(BOORE[code])
                assert wrappers["GMPE"].parameterValue() == "boore2014"
        with designer_dialog("scenario") as (dialog, model):
            box_with(dialog, "boore2014").setCurrentText(BOORE[code])
            model.addChildAlgorithm(dialog.createAlgorithm())
            model.toFile(str(tmp_path / "mine.model3"))
    saved = (tmp_path / "mine.model3").read_text(encoding="utf-8")
    assert '"boore2014"' in saved
    assert "Boore" not in saved
    assert "widget_wrapper" not in saved


def test_a_shipped_model_is_saved_and_copied_without_hints(tmp_path):
    for path in (ROOT / "processing/models").glob("*.model3"):
        copy = QgsProcessingModelAlgorithm()
        copy.loadVariant(algorithm(path.stem).toVariant())
        assert not re.search("sismo_|DressedWrapper", str([each.metadata() for each in copy.parameterDefinitions()]))
        assert not re.search("sismo_|DressedWrapper", path.read_text(encoding="utf-8"))


def test_every_ground_motion_model_is_listed_with_its_own_author_and_kind():
    labels = model_labels()
    assert set(labels) == set(MODELS)
    for name, kind in MODELS.items():
        model, types = kind(), kind.OPTIONS.get("type", ())
        assert labels[name].split()[0] == model.reference.replace(",", " ").split()[0]
        if name != "bufaliza1984":
            assert ("Subduction" in labels[name]) == (model.earthquake_kinds != ("crustal",))
            assert (" or " in labels[name]) == bool(types)


def test_a_needed_input_is_not_called_optional():
    with toolbox_dialog(sample()) as wrappers:
        labels = [wrappers[name].wrappedLabel().text() for name in ("INPUT", "ZONES", "MASK")]
    assert labels == ["Stations", "Zones (or faults)", "Mask [optional]"]


@DIALOGS
def test_a_value_field_proposes_a_measure_of_each_layer_and_keeps_the_users_own(dialog, write):
    files = [
        write("a.csv", "code,latitude,longitude,pgv_cms,pga_gal\nA,19,-99,2,30\n"),
        write("b.csv", "code,x,y,shaking,pgv_cms\n1,500,600,4,2\n"),
        write("c.csv", "code,latitude,longitude\n1,19,-99\n"),
    ]
    with in_project(*files) as layers, dialog(sample()) as wrappers:

        def field_for(layer):
            wrappers["INPUT"].setParameterValue(layer.id(), QgsProcessingContext())
            return compat.plain(wrappers["FIELD"].parameterValue()) or None

        if dialog is toolbox_dialog:
            assert wrappers["FIELD"].parameterValue() == "pga_gal"
        assert [field_for(layer) for layer in layers[::-1]] == [None, "pgv_cms", "pga_gal"]
        wrappers["FIELD"].setParameterValue("pgv_cms", QgsProcessingContext())
        assert [field_for(layer) for layer in (layers[2], layers[0])] == [None, "pgv_cms"]
    assert compat.plain(parameters.value_field("FIELD", "Values", "Help.").defaultValue()) is None


def test_an_untouched_dialog_hands_over_the_defaults_and_nothing_else():
    """With a layer of each kind in the project, for an optional input to pick by itself."""
    kinds = ("Point", "LineString", "Polygon")
    layers = [QgsVectorLayer(f"{kind}?crs=EPSG:4326&field=code:string", kind, "memory") for kind in kinds]
    slips = []
    with in_project(*layers, QgsRasterLayer(str(next((ROOT / "examples").rglob("*.tif"))))):
        for each in all_algorithms():
            with toolbox_dialog(each.name()) as wrappers:
                for name, wrapper in wrappers.items():
                    definition, value = wrapper.parameterDefinition(), wrapper.parameterValue()
                    picks_a_layer = definition.type() in ("source", "raster", "vector", "layer")
                    if definition.isDestination() or (picks_a_layer and not definition.flags() & compat.FLAG_OPTIONAL):
                        continue
                    if _given(value) != _given(definition.defaultValueForGui()):
                        slips.append(f"{each.name()} {name}: {value!r}")
    assert not slips


def _given(value):
    is_empty = value in ("", []) or (hasattr(value, "isValid") and not value.isValid())
    return None if is_empty else compat.plain(value)


def test_a_setting_reads_as_its_label_and_id():
    definition = parameters.optional_choice("UNIT", "Unit", "Help.", {"g": "g", "gal": "cm/s²"})
    assert [choice_text(definition, value) for value in ("gal", "g", "other")] == ["cm/s² (gal)", "g", "other"]
