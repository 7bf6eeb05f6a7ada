"""Messages name an input as its dialog does."""

import pytest
from qgis.core import QgsProcessingContext, QgsProcessingException, QgsProcessingFeedback

from sismo.core.errors import Grave, InputError
from sismo.processing.framework import parameters
from sismo.processing.framework.algorithm import Algorithm
from sismo.processing.framework.messages import labelled, short_label
from sismo.tests.dialog_support import algorithm, language

pytestmark = pytest.mark.usefixtures("qgis")


class Sample(Algorithm):
    ID, GROUP, MAIN = "sample", "site", ("INPUT", "CELL_SIZE_M", "VS30", "K")

    def declare(self):
        yield parameters.needed(parameters.layer("INPUT", "Zones (or faults, or points)", "Help."))
        for name, label in [("CELL_SIZE_M", "Cell size (m)"), ("VS30", "Vs30 (m/s)"), ("K", "Factor"), ("MC", "Least")]:
            yield parameters.number(name, label, "Help.")

    def execute(self, run, outputs):
        run.inform("VS30 is 760.")
        run.warn(Grave("Check MC."))
        run.warn("Check MC.")
        Sample.warnings = run.warnings
        raise InputError("Give INPUT.")


class Log(QgsProcessingFeedback):
    def __init__(self):
        super().__init__()
        self.lines = []

    def pushInfo(self, message):
        self.lines.append(message)

    pushWarning = pushInfo


@pytest.mark.parametrize(
    ("message", "expected"),
    [
        ("Raise CELL_SIZE_M.", "Raise “Cell size (m)” (CELL_SIZE_M)."),
        ("INPUT: it is empty. Check INPUT.", "“Zones” (INPUT): it is empty. Check INPUT."),
        ("K must be above 0.", "“Factor” (K) must be above 0."),
        ("Check MC, VS30 and the area.", "Check “Least” (MC, under Advanced), “Vs30 (m/s)” (VS30) and the area."),
        ("Set VS30, or a raster.", "Set “Vs30 (m/s)” (VS30), or a raster."),
        ("“VS30” is no number. Set VS30.", "“VS30” is no number. Set “Vs30 (m/s)” (VS30)."),
    ],
)
def test_an_id_gets_its_label_once(message, expected):
    sample = Sample().create()
    assert labelled(message, sample) == expected
    assert labelled(expected, sample) == expected


@pytest.mark.parametrize(
    "message",
    [
        "INPUT.csv, /data/INPUT/a.tif and C:\\MC\\b are empty.",
        "Type VS30=760, as Vs30 or VS30_RASTER or PGA.",
        "Station K of K-NET, and MC-01.",
        "K-NET files are read.",
        "It has no column “the VS30 one”, «MC» or 'INPUT'.",
        "Its columns are: code, VS30, lat.",
        "Left out: AB12, MC.",
    ],
)
def test_the_users_own_words_are_left(message):
    assert labelled(message, Sample().create()) == message


@pytest.mark.parametrize(
    ("label", "short"),
    [
        ("Cohesion (kPa), or its raster", "Cohesion (kPa)"),
        ("Or seismic zone (NCh433, E.030)", "Seismic zone"),
        ("Zonas fuente (o fallas, o puntos)", "Zonas fuente"),
    ],
)
def test_a_label_drops_its_alternatives(label, short):
    assert short_label(label) == short


def test_a_runs_notes_warnings_and_error_are_labelled_and_stay_grave():
    sample, log = Sample().create(), Log()
    with pytest.raises(QgsProcessingException, match=r"^Give “Zones” \(INPUT\)\.$"):
        sample.processAlgorithm({}, QgsProcessingContext(), log)
    assert log.lines == ["“Vs30 (m/s)” (VS30) is 760.", "Check “Least” (MC, under Advanced)."]
    assert [type(each) for each in Sample.warnings] == [Grave]


@pytest.mark.parametrize(("code", "mention"), [("en", "“{}” (INPUT)"), ("es", "«{}» (INPUT)")])
@pytest.mark.parametrize("name", ["decluster", "noisetoperiodmap"])
def test_qgis_own_refusal_is_labelled(name, code, mention):
    with language(code):
        made = algorithm(name)
        is_valid, message = made.checkParameterValues({}, QgsProcessingContext())
        assert not is_valid
        assert mention.format(short_label(made.parameterDefinition("INPUT").description())) in message


def test_another_algorithms_input_gets_that_algorithms_label():
    importer = algorithm("importcatalogue")
    label = short_label(importer.parameterDefinition("DATE_ORDER").description())
    message = labelled(f"Set DATE_ORDER in “{importer.displayName()}”.", algorithm("decluster"))
    assert message.startswith(f"Set “{label}” (DATE_ORDER")
