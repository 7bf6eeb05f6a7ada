"""PGV as the measure. One earthquake at one distance has a lognormal curve, whose median the model gives."""

import math
from pathlib import Path

import numpy as np
import pytest
from osgeo import gdal
from qgis.core import QgsProcessingException
from scipy.stats import norm

from sismo.core.motion.registry import find_model
from sismo.core.motion.situation import Situation
from sismo.tests.qgis_support import cells, rows
from sismo.tests.support import geojson

# Its one earthquake breaks the whole of it, 20 km from the site.
FAULT = {"id": "F", "dip": 90, "lower_km": 12, "rake": 0, "rate": 0.01, "mfd": "single", "mmax": 7.0}
MOTION = find_model("boore2014 quantity=pgv").predict(0, Situation(7.0, np.array(20.0), 760.0, 0.0))
MEDIAN_CM_S, SIGMA_LN = math.exp(MOTION.ln_median), float(MOTION.sigma_ln)


@pytest.fixture
def pgv(run, write):
    def compute(algorithm, **parameters):
        faults = write("faults.geojson", geojson(("LineString", [[0, -0.1], [0, 0.1]], FAULT)))
        places = {"SITES": write("sites.csv", "code,latitude,longitude\nA,0,0.179864\n"), "OUTPUT": "memory:"}
        if algorithm == "hazardmap":
            places = {"EXTENT": "0.175,0.185,-0.005,0.005 [EPSG:4326]", "CELL_SIZE_M": 250, "OUTPUT": "map.tif"}
        return run(algorithm, **{"FAULTS": faults, "GMPE": "boore2014", "MEASURE": "pgv"} | places | parameters)

    return compute


def test_curves_maps_and_disaggregation_are_in_cm_s(pgv):
    expected_cm_s = MEDIAN_CM_S * math.exp(SIGMA_LN * norm.isf(1 / 4.75))
    curves = pgv("hazardcurves", OUTPUT_SPECTRA="memory:", RETURN_PERIODS="475", REPORT="r.html")
    levels, rates = np.array([(row["level_cm_s"], row["annual_rate"]) for row in rows(curves["OUTPUT"])]).T
    assert rates == pytest.approx(0.01 * norm.sf(np.log(levels / MEDIAN_CM_S) / SIGMA_LN), rel=0.01, abs=1e-8)
    (row,) = rows(curves["OUTPUT_SPECTRA"])
    assert row["pgv_cm_s"] == pytest.approx(expected_cm_s, rel=0.01)
    assert "sa_g" not in row
    assert "(g)" not in Path(curves["REPORT"]).read_text()

    dataset = gdal.Open(path := pgv("hazardmap", REPORT="m.html")["OUTPUT"])
    assert (dataset.GetRasterBand(1).GetDescription(), dataset.GetRasterBand(1).GetUnitType()) == (
        "PGV, 475 yr",
        "cm/s",
    )
    assert np.nanmedian(cells(path)) == pytest.approx(expected_cm_s, rel=0.02)

    split = pgv("disaggregation", LEVEL_CM_S=MEDIAN_CM_S, OUTPUT_SUMMARY="memory:", REPORT="d.html")
    (row,) = rows(split["OUTPUT_SUMMARY"])
    assert (row["level_cm_s"], row["annual_rate"]) == pytest.approx((MEDIAN_CM_S, 0.005), rel=0.01)


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"GMPE": "sadigh1997"}, "sadigh1997 gives no PGV"),
        ({"PERIODS": "0,1"}, "PGV has no periods"),
        ({"LEVELS_G": "0.1"}, "takes LEVELS_CM_S, and not LEVELS_G"),
        ({"LEVEL_G": 0.1}, "takes LEVEL_CM_S, and not LEVEL_G"),
        ({"MEASURE": "acceleration", "LEVEL_CM_S": 10}, "takes LEVEL_G, and not LEVEL_CM_S"),
        ({"MEASURE": "acceleration", "GMPE": "boore2014 quantity=pgv"}, "set MEASURE"),
    ],
)
def test_units_are_never_mixed(pgv, parameters, message):
    with pytest.raises(QgsProcessingException, match=message):
        pgv("disaggregation", **parameters)
