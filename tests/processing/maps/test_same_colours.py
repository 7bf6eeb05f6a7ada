"""A value has one colour, whichever algorithm, unit, range or medium shows it. Layers are really rendered."""

import base64
import io
import re

import numpy as np
import pytest
from qgis.core import QgsMapRendererSequentialJob, QgsMapSettings, QgsRasterLayer
from qgis.PyQt.QtCore import QSize

from sismo.tests.qgis_support import cells
from sismo.tests.support import ROOT

#: 0.09 g by hand: 88.26 gal is 76.5 % of the way from #f7a833 at 50 gal to #f07c2b at 100 gal.
ORANGE = (242, 134, 45)
READINGS = (
    "code,lat,lon,pga_gal\nA,19.30,-99.20,70\nB,19.45,-99.18,45\nC,19.33,-99.02,120\nD,19.47,-99.03,60\n"  # synthetic
)
SCENARIO = {"EPICENTRE": "-102,40", "GMPE": "boore2014", "CELL_SIZE_M": 700}


def on_canvas(path, value):
    """The colour of the cell nearest to the value, from the style that was saved beside the file."""
    layer, values = QgsRasterLayer(str(path)), cells(path)
    layer.renderer().setOpacity(1)
    settings = QgsMapSettings()
    settings.setLayers([layer])
    settings.setDestinationCrs(layer.crs())
    settings.setOutputSize(QSize(*values.shape[::-1]))
    settings.setExtent(layer.extent())
    job = QgsMapRendererSequentialJob(settings)
    job.start()
    job.waitForFinished()
    row, column = np.unravel_index(np.nanargmin(np.abs(values - value)), values.shape)
    assert values[row, column] == pytest.approx(value, rel=0.015)
    return job.renderedImage().pixelColor(int(column), int(row)).getRgb()[:3]


def share_darker(png):
    """Of the map's coloured area, how much is darker than `ORANGE`. Green falls all the way from yellow to purple."""
    from matplotlib.image import imread

    pixels = (imread(io.BytesIO(png))[..., :3] * 255).round()
    pixels = pixels[:, : int(0.85 * pixels.shape[1])].reshape(-1, 3)  # without the colour bar
    assert (np.abs(pixels - ORANGE).max(axis=1) <= 2).sum() > 100
    coloured = pixels[np.ptp(pixels, axis=1) > 40]
    return (coloured[:, 1] < ORANGE[1]).mean()


def first_figure(report):
    return base64.b64decode(re.search(r"base64,([^\"]+)", report.read_text(encoding="utf-8"))[1])


@pytest.fixture(params=["small scenario", "large scenario", "hazard", "city"])
def case(request, write):
    zones = ROOT / "examples/granada_hazard/zones_illustrative.geojson"
    return {
        "small scenario": ("scenario", SCENARIO | {"MAGNITUDE": 5.5, "CELL_SIZE_M": 400}, 0.09),
        "large scenario": ("scenario", SCENARIO | {"MAGNITUDE": 6.5, "VS30": 300}, 0.09),
        "hazard": (
            "hazardmap",
            {"ZONES": zones, "GMPE": "akkar2014", "RETURN_PERIODS": "2475", "CELL_SIZE_M": 8000},
            0.09,
        ),
        "city": ("shakingmap", {"INPUT": write("s.csv", READINGS), "FIELD": "pga_gal", "CELL_SIZE_M": 300}, 88.26),
    }[request.param]


def test_nine_hundredths_of_g_is_one_orange(run, tmp_path, case):
    algorithm, parameters, value = case
    path = run(algorithm, **parameters, OUTPUT="a.tif", REPORT="a.html")["OUTPUT"]
    assert on_canvas(path, value) == pytest.approx(ORANGE, abs=3)
    values = cells(path)
    above = (values[np.isfinite(values)] > value).mean()
    # Labels, the inset and the sea hide some of the map.
    assert share_darker(first_figure(tmp_path / "a.html")) == pytest.approx(above, rel=0.3)
