"""A model's last report has the warnings of its own steps, and of no other run."""

import pytest
from qgis.core import QgsProcessingContext, QgsProcessingModelAlgorithm, QgsProcessingMultiStepFeedback

from sismo.tests.qgis_support import Feedback
from sismo.tests.support import ROOT

EXAMPLE = ROOT / "examples" / "synthetic_catalogue"


@pytest.mark.parametrize("saved", [False, True], ids=["id", "file"])
def test_runs_that_share_a_context_and_a_feedback_share_no_warning(qgis, write, tmp_path, saved):
    import processing

    model = "sismo:cataloguetohazard"
    if saved:
        model = QgsProcessingModelAlgorithm()
        model.fromFile(str(ROOT / "processing" / "models" / "cataloguetohazard.model3"))
    context, log, report, zones = QgsProcessingContext(), Feedback(), tmp_path / "a.html", str(tmp_path / "a.gpkg")
    batch = QgsProcessingMultiStepFeedback(3, log)

    def report_of(algorithm, given):
        processing.run(algorithm, given | {"GMPE": "akkar2014", "CELL_SIZE_M": 40_000}, feedback=batch, context=context)
        return report.read_text(encoding="utf-8")

    given = {"ZONES": str(EXAMPLE / "zones.geojson"), "hazardmap:OUTPUT": str(tmp_path / "a.tif")}
    given |= {"hazardmap:REPORT": str(report), "zonerecurrence:OUTPUT": zones}
    flawed = (EXAMPLE / "catalogue.csv").read_text(encoding="utf-8") + "1999-01-01T00:00:00Z,37,-3,10,\n"
    first = report_of(model, given | {"INPUT": str(write("flawed.csv", flawed))})
    assert log.warnings and "<li>Import catalogue: " in first
    alone = report_of("sismo:hazardmap", {"ZONES": zones, "OUTPUT": str(tmp_path / "b.tif"), "REPORT": str(report)})
    assert "Import catalogue" not in alone
    if not saved:
        assert "Import catalogue" not in report_of(model, given | {"INPUT": str(EXAMPLE / "catalogue.csv")})
