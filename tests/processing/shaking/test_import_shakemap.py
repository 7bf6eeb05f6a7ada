import gzip
import io
import zipfile
from datetime import datetime
from pathlib import Path

import numpy as np
import pytest
from qgis.core import QgsProcessingContext, QgsProcessingException, QgsRasterLayer

from sismo.core.geometry.map_grids import GridRequest
from sismo.core.motion.earthquake_description import EarthquakeDescription, build_earthquake
from sismo.core.motion.origins import Origin
from sismo.core.shaking import grid_xml, grid_xml_writing, shakemap_import
from sismo.processing.framework.crs import projection_named
from sismo.tests.qgis_support import cell_centre, cells

BANDS = ["mmi", "pga_gal", "pgv_cms", "sa_0p3_g", "sa_1_g", "sa_3_g"]
G = 980.665
# Synthetic.
GRID = """<shakemap_grid event_id="a"><event magnitude="6" depth="9" lat="10.5" lon="21"/>
<grid_specification lon_min="20" lon_max="22" lat_min="10" lat_max="11" nlon="3" nlat="2"/>
<grid_field index="1" name="LON" units="dd"/><grid_field index="2" name="LAT" units="dd"/>
<grid_field index="3" name="PGA" units="pctg"/><grid_data>
20 11 1
21 11 2
22 11 3
20 10 4
21 10 5.25
22 10 6
</grid_data></shakemap_grid>"""
UNCERTAINTY = GRID.replace("PGA", "STDPGA")


def zipped(**members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, text in members.items():
            archive.writestr(".".join(name.rsplit("_", 1)), text)
    return content.getvalue()


@pytest.mark.parametrize(
    ("path", "shape", "maxima"),
    [
        ("coso-2020/grid.xml.gz", (217, 267), [4.5, 0.06758 * G, 2.713]),
        ("loma-prieta-1989/grid.xml.gz", (193, 241), [8.72, 0.8502 * G, 107.81]),
        ("northridge-1994/raster.zip", (295, 355), [8.959, 0.7964 * G, 109.66]),
        ("la-thuile-2026", (242, 362), [3.940, 0.0253 * G]),
    ],
)
def test_published_maps_keep_their_maxima(run, data, path, shape, maxima):
    """The maxima were read from the files independently."""
    results = run("importshakemap", INPUT=data / "events/shakemap" / path, OUTPUT="m.tif")
    found = [cells(results["OUTPUT"], band) for band in range(1, len(maxima) + 1)]
    assert found[0].shape == shape
    assert [np.nanmax(band) for band in found] == pytest.approx(maxima, rel=2e-3 if "thuile" in path else 1e-4)
    assert not results.warnings


def test_cosos_first_row_its_sigma_and_its_report(run, data):
    """The expected values are the first line of each file."""
    path = data / "events/shakemap/coso-2020/grid.xml.gz"
    results = run("importshakemap", INPUT=path, OUTPUT="m.tif", OUTPUT_SIGMA="s.tif", REPORT="r.html")
    first = [[cells(results[name], band)[0, 0] for band in range(1, 7)] for name in ("OUTPUT", "OUTPUT_SIGMA")]
    assert first[0] == pytest.approx([1, 0.01007e-2 * G, 0.005548, 0.02163e-2, 0.004844e-2, 0.0007528e-2])
    assert first[1] == pytest.approx([0.91, 0.7368, 0.6747, 0.7471, 0.6299, 0.5767])
    assert cell_centre(results["OUTPUT"], 0, 0) == pytest.approx((-118.8833, 36.9333))
    assert cell_centre(results["OUTPUT"], 216, 266) == pytest.approx((-116.6667, 35.1333))
    layer = QgsRasterLayer(results["OUTPUT"])
    assert [layer.bandName(band).split()[-1] for band in range(1, 7)] == BANDS
    assert "IV Light" in [label for label, _ in layer.renderer().legendSymbologyItems()]
    assert "M 3.8 · 2020-06-16 05:58 UTC" in Path(results["REPORT"]).read_text(encoding="utf-8")


def test_a_zipped_grid_that_lacks_measures(run, write):
    write("uncertainty.xml.zip", zipped(uncertainty_xml=UNCERTAINTY))
    path = write("grid.xml.zip", zipped(grid_xml=GRID))
    results = run("importshakemap", INPUT=path, OUTPUT="m.tif", OUTPUT_SIGMA="s.tif", REPORT="r.html")
    assert cells(results["OUTPUT"], 2)[1, 1] == pytest.approx(0.0525 * G)
    assert cells(results["OUTPUT_SIGMA"], 2)[1, 1] == 5.25
    assert np.isnan(cells(results["OUTPUT"], 1)).all()
    assert "bands are empty: mmi, pgv_cms" in results.warnings


@pytest.mark.parametrize("size", [1, 2, 5, 11])
def test_numbers_may_be_cut_anywhere_between_blocks(size):
    text, start = GRID.encode(), GRID.index("20 11 1")
    blocks = [text[:start], *(text[index : index + size] for index in range(start, len(text), size))]
    values = grid_xml.read_grid_xml(blocks, "grid.xml").values["pga_gal"]
    assert values.ravel() * 100 / G == pytest.approx([1, 2, 3, 4, 5.25, 6])


@pytest.mark.parametrize(
    ("content", "beside", "message"),
    [
        (GRID[:-40], UNCERTAINTY, "cut short"),
        (GRID.replace("22 10 6\n", ""), UNCERTAINTY, "cut short"),
        (GRID.replace("20 11 1", "20 10 1"), UNCERTAINTY, "do not follow its grid"),
        (GRID.replace("pctg", "furlongs"), UNCERTAINTY, "not a unit"),
        (GRID.replace("5.25", "-999"), UNCERTAINTY, "which no earthquake does"),
        (GRID.replace('nlon="3"', 'nlon="90000000"'), UNCERTAINTY, "the limit is 10,000,000"),
        (UNCERTAINTY, None, "choose grid.xml"),
        (GRID, None, "holds no sigma"),
        (GRID, UNCERTAINTY.replace('"a"', '"b"'), "another earthquake"),
        ("<stationlist/>", None, "not a ShakeMap grid"),
        (zipped(pga_fit="1"), None, "version 3"),
        (zipped(pga_mean_flt="1"), None, "damaged"),
        (zipped(grid_xml=GRID)[:-30], None, "damaged"),
    ],
    ids=lambda value: str(value)[-12:] if isinstance(value, str) else "",
)
def test_bad_files_are_refused(run, write, tmp_path, content, beside, message):
    if beside:
        write("uncertainty.xml", beside)
    with pytest.raises(QgsProcessingException, match=message):
        run("importshakemap", INPUT=write("grid.xml", content), OUTPUT="m.tif", OUTPUT_SIGMA="s.tif")
    assert not (tmp_path / "m.tif").exists()


@pytest.mark.parametrize("content", [gzip.compress(GRID.encode()), zipped(grid_xml=GRID)], ids=["gzip", "zip"])
def test_the_unpacked_size_is_limited(run, write, monkeypatch, content):
    monkeypatch.setattr(shakemap_import, "MOST_UNPACKED_BYTES", 300)
    with pytest.raises(QgsProcessingException, match="unpacks to over"):
        run("importshakemap", INPUT=write("grid", content), OUTPUT="m.tif")


@pytest.mark.parametrize(
    ("longitude", "crs", "time"),
    [(-99.0, "EPSG:32614", datetime(2017, 9, 19, 18, 14, 38)), (179.9, "EPSG:4326", None), (179.9, "EPSG:32660", None)],
)
def test_a_written_grid_reads_back(run, tmp_path, longitude, crs, time):
    def values_at(east, north):
        return {name: number + (east - longitude + 1) % 360 + 2 * (north - 19) for number, name in enumerate(BANDS, 3)}

    context, path = QgsProcessingContext(), tmp_path / "grid.xml"
    request = GridRequest(None, projection_named("EPSG:4326", context), projection_named(crs, context), cell_size_m=450)
    map_grid = request.plan((np.array([-0.5, 0.5]) + longitude + 180) % 360 - 180, np.array([18.5, 19.5]))
    earthquake = build_earthquake(EarthquakeDescription(Origin(6.1, (longitude, 19), 48, time=time, name='"Ñ" <&>')))
    grid_xml_writing.write_grid_xml(path, earthquake, map_grid, values_at)
    output = run("importshakemap", INPUT=path, OUTPUT="m.tif")["OUTPUT"]
    for row, column in ((0, 0), (100, 200), (map_grid.grid.rows - 1, map_grid.grid.columns - 1)):
        expected = values_at(*cell_centre(output, row, column))
        assert [cells(output, band)[row, column] for band in range(1, 7)] == pytest.approx(
            [*expected.values()], rel=1e-4
        )
    assert grid_xml.read_grid_origin(path) == Origin(6.1, (longitude, 19), 48, None, time, '"Ñ" <&>')
