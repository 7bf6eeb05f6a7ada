"""Event maps of real earthquakes, beside the rasters that ShakeMap made of them."""

from pathlib import Path

import numpy as np
import pytest
from osgeo import gdal

from sismo.core.shaking.station_reports import MEASURES
from sismo.tests.qgis_support import cells, rows


def on_cells_of(grid_path, source, target):
    grid = gdal.Open(grid_path)
    west, width, _, north, _, height = grid.GetGeoTransform()
    bounds = west, north + height * grid.RasterYSize, west + width * grid.RasterXSize, north
    size = {"width": grid.RasterXSize, "height": grid.RasterYSize}
    gdal.Warp(str(target), str(source), dstSRS="EPSG:4326", outputBounds=bounds, outputType=gdal.GDT_Float32, **size)
    return target


@pytest.mark.parametrize(
    ("published", "with_terrain", "documented"),
    [
        ("northridge-1994/raster.zip", False, [0.35, 0.16, 0.24, 0.24, 0.33, 0.33]),
        ("northridge-1994/raster.zip", True, [0.31, 0.22, 0.32, 0.23, 0.39, 0.37]),
        ("coso-2020/grid.xml.gz", False, [0.21, 0.23, 0.33, 0.35, 0.42, 0.44]),
    ],
)
def test_intensity_is_within_half_a_unit_of_shakemaps(run, data, tmp_path, published, with_terrain, documented):
    """`documented` are the RMS differences in docs/verification.md, which must not worsen."""
    published, terrain = data / "events" / "shakemap" / published, data / "events" / "terrain"
    theirs = run("importshakemap", INPUT=published, OUTPUT="theirs.tif")["OUTPUT"]
    settings = {"VS30_RASTER": terrain / "northridge_vs30_30s.tif"} if with_terrain else {}
    results = run("eventmap", INPUT=published.parent, EXTENT=theirs, CELL_SIZE_M=1000, OUTPUT="ours.tif", **settings)
    ours = on_cells_of(theirs, results["OUTPUT"], tmp_path / "degrees.tif")
    gaps = np.array([cells(ours) - cells(theirs), *(np.log(cells(ours, n) / cells(theirs, n)) for n in range(2, 7))])
    assert np.isfinite(gaps).mean() > 0.99 and not results.warnings
    if with_terrain:  # with the sea, and then on land alone
        assert (np.sqrt(np.nanmean(gaps**2, axis=(1, 2))) < np.array([0.35, 0.20, 0.29, 0.24, 0.37, 0.37]) + 0.01).all()
        gaps[:, cells(on_cells_of(theirs, terrain / "northridge_dem_30s.tif", tmp_path / "dem.tif")) <= 0] = np.nan
    found = np.sqrt(np.nanmean(gaps**2, axis=(1, 2)))
    assert found[0] < 0.5
    assert (found < np.array(documented) + 0.01).all()


def test_every_output_of_an_event_folder(run, data):
    names = {"OUTPUT_SIGMA": "s.tif", "OUTPUT_CONTOURS": "c.gpkg", "OUTPUT_STATIONS": "p.gpkg", "OUTPUT_MAP": "m.png"}
    names |= {"OUTPUT": "a.tif", "OUTPUT_GRID_XML": "grid.xml", "REPORT": "r.html"}
    results = run("eventmap", INPUT=data / "events" / "shakemap" / "lorca-2011", CELL_SIZE_M=1000, **names)
    raster = gdal.Open(results["OUTPUT"])
    assert [raster.GetRasterBand(band).GetDescription() for band in range(1, 7)] == list(MEASURES)
    assert {row["measure"] for row in rows(results["OUTPUT_CONTOURS"])} == set(MEASURES)
    assert {row["kind"] for row in rows(results["OUTPUT_STATIONS"])} == {"instrument", "felt"}
    again = run("importshakemap", INPUT=results["OUTPUT_GRID_XML"], OUTPUT="again.tif")["OUTPUT"]
    for band in range(1, 7):
        assert np.median(cells(again, band)) == pytest.approx(np.median(cells(results["OUTPUT"], band)), rel=0.06)
    text = Path(results["REPORT"]).read_text(encoding="utf-8")
    assert all(words in text for words in ("Leave-one-out error", "larger horizontal", "boore2014", "model” (GMPE)"))


def test_kahramanmaras_keeps_its_strongest_reading(run, data):
    """1,586 gal is the largest horizontal in USGS's list."""
    stations = data / "stations" / "kahramanmaras-2023" / "stationlist.json"
    rupture = data / "events" / "shakemap" / "ruptures" / "kahramanmaras-2023_rupture.json"
    results = run(
        "eventmap",
        INPUT=stations,
        RUPTURE_FILE=rupture,
        CELL_SIZE_M=2000,
        OUTPUT="a.tif",
    )
    assert np.nanmax(cells(results["OUTPUT"], 2)) == pytest.approx(1586, abs=1)
