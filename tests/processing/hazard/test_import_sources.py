import pytest
from qgis.core import QgsProcessingException

from sismo.tests.qgis_support import by_code, rows

# Synthetic. The fault is that of PEER's case 4, drawn where its plane would meet the ground.
NRML = """<?xml version="1.0" encoding="utf-8"?>
<nrml xmlns="http://openquake.org/xmlns/nrml/0.5" xmlns:gml="http://www.opengis.net/gml"><sourceModel>
<sourceGroup tectonicRegion="Crust">
<areaSource id="A"><areaGeometry><gml:Polygon><gml:exterior><gml:LinearRing>
<gml:posList>179 38 -179 38 -179 39</gml:posList></gml:LinearRing></gml:exterior></gml:Polygon>
<upperSeismoDepth>0</upperSeismoDepth><lowerSeismoDepth>20</lowerSeismoDepth></areaGeometry>
<magScaleRel>WC1994</magScaleRel><ruptAspectRatio>1</ruptAspectRatio>
<truncGutenbergRichterMFD aValue="4" bValue="1" minMag="5" maxMag="7"/>
<nodalPlaneDist><nodalPlane strike="0" dip="90" rake="0" probability="1"/></nodalPlaneDist>
<hypoDepthDist><hypoDepth depth="5" probability="0.3"/><hypoDepth depth="9" probability="0.7"/></hypoDepthDist>
</areaSource>
<simpleFaultSource id="F"><simpleFaultGeometry><gml:LineString><gml:posList>-122 38.2248 -122 38</gml:posList>
</gml:LineString><dip>60</dip><upperSeismoDepth>1</upperSeismoDepth><lowerSeismoDepth>12</lowerSeismoDepth>
</simpleFaultGeometry><magScaleRel>PeerMSR</magScaleRel><ruptAspectRatio>2</ruptAspectRatio>
<incrementalMFD minMag="6.0" binWidth="0.1"><occurRates>0.017</occurRates></incrementalMFD><rake>90</rake>
</simpleFaultSource>
<kiteFaultSource id="P"/><areaSource id="Broken"><magScaleRel>WC1994</magScaleRel></areaSource>
</sourceGroup></sourceModel></nrml>"""


def test_zones_faults_and_what_is_left_out(run, write):
    results = run("importsources", INPUT=write("m.xml", NRML), OUTPUT="z.gpkg", OUTPUT_FAULTS="f.gpkg", REPORT="r.html")
    zone, fault = by_code(results["OUTPUT"], "id")["A"], by_code(results["OUTPUT_FAULTS"], "id")["F"]
    assert (zone["rate"], zone["region"], zone["depths"]) == (pytest.approx(0.099), "Crust", "5=0.3; 9=0.7")
    assert zone["geometry"].boundingBox().width() == pytest.approx(2)
    assert fault["geometry"].asPolyline()[0].x() == pytest.approx(-122 - 0.57735 / 87.36, abs=1e-5)  # 1 km / tan 60°
    assert results["SKIPPED"] == "P,Broken" and "kiteFaultSource is not supported: P" in results.warnings
    inputs = {
        "ZONES": results["OUTPUT"],
        "FAULTS": results["OUTPUT_FAULTS"],
        "SITES": write("s.csv", "lat,lon\n38.1,-122\n38.3,180\n"),
    }
    curves = run("hazardcurves", **inputs, GMPE="sadigh1997", PERIODS="0", LEVELS_G="1e-6", OUTPUT="memory:")
    assert [row["annual_rate"] for row in rows(curves["OUTPUT"])] == pytest.approx([0.017, 0.099], rel=1e-3)


def test_faults_with_nowhere_to_go_are_listed(run, write):
    assert "F" in run("importsources", INPUT=write("m.xml", NRML), OUTPUT="z.gpkg")["SKIPPED"].split(",")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (NRML[:900], "not well-formed"),
        ("<nrml><logicTree/></nrml>", "not an NRML source model"),
        ('<!DOCTYPE a [<!ENTITY b "c">]><nrml>&b;</nrml>', "declares XML entities"),
        ('<nrml><sourceModel><kiteFaultSource id="P"/></sourceModel></nrml>', "no source that Sismo can represent.*P"),
    ],
    ids=["cut", "other", "entity", "unsupported"],
)
def test_bad_files(run, write, text, message):
    with pytest.raises(QgsProcessingException, match=message):
        run("importsources", INPUT=write("m.xml", text), OUTPUT="z.gpkg")


@pytest.mark.parametrize(
    ("folder", "zones", "skipped", "site"),
    [
        ("eshm20", 375, 0, "37.2,-3.6"),
        ("portugal", 11, 0, "38.7,-9.1"),
        ("nepal-gshap", 23, 0, "27.7,85.3"),
        ("australia-leonard2008", 60, 10, "-6,129"),
    ],
)
def test_every_real_model_imports_and_runs(run, write, data, folder, zones, skipped, site):
    """The counts are those of the data's own notes."""
    imported = run("importsources", INPUT=next((data / "hazard/source-models" / folder).glob("*.xml")), OUTPUT="z.gpkg")
    assert (len(rows(imported["OUTPUT"])), imported["SKIPPED_COUNT"]) == (zones, skipped)
    inputs = {
        "ZONES": imported["OUTPUT"],
        "SITES": write("s.csv", f"lat,lon\n{site}\n"),
        "GMPE": "boore2014",
        "PERIODS": "0",
    }
    results = run("hazardcurves", **inputs, OUTPUT="memory:", OUTPUT_SPECTRA="memory:")
    assert all(0.01 < row["sa_g"] < 5 for row in rows(results["OUTPUT_SPECTRA"]))
