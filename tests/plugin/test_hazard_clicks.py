"""A click on a hazard map, against `hazardcurves` at the same point and against the raster's own cell."""

import base64
import shutil
import zlib

import numpy as np
import pytest
from osgeo import gdal
from qgis.core import QgsVectorLayer

from sismo.core.errors import Grave, InputError, ignore
from sismo.processing.cards import keeping
from sismo.processing.cards.card import save_figure
from sismo.processing.framework.run import Cancelled
from sismo.processing.outputs.origin import origin_of
from sismo.tests.job_support import varied_job
from sismo.tests.qgis_support import cell_centre, cells, rows, write_raster
from sismo.tests.support import ROOT, box, geojson

GR = {"id": "Z1", "rate": 0.1, "b": 1.0, "mmin": 5.0, "mmax": 7.0, "depth_km": 10.0}
FAULT = {"id": "F", "dip": 40, "lower_km": 15, "slip_mm_yr": 3, "b": 1, "mmin": 5, "mmax": 7}
CELL = (2, 3)


@pytest.fixture
def zones(write):
    return lambda **changes: write("zones.geojson", geojson(("Polygon", [box(-4, 36, -2, 38)], GR | changes)))


@pytest.fixture
def mapped(run, canvas, zones):
    """Makes a map and adds it. Gives its path and the centre of `CELL`."""

    def make(**given):
        given = {"GMPE": "akkar2014", "CELL_SIZE_M": 40_000, "OUTPUT": "map.tif"} | given
        path = run("hazardmap", ZONES=given.pop("ZONES", None) or zones(), **given)["OUTPUT"]
        canvas.add(path)
        return path, cell_centre(path, *CELL)

    return make


def spectrum(table, years):
    return {(row["statistic"], row["period_s"]): row["sa_g"] for row in table if row["return_period_yr"] == years}


def test_a_map_of_pga_gives_the_spectrum_of_hazardcurves(run, write, canvas, mapped, zones, tmp_path):
    given = {
        "ZONES": zones(),
        "FAULTS": write("faults.geojson", geojson(("LineString", [[-3.4, 36.6], [-2.8, 37.4]], FAULT))),
        "POINTS": write("points.csv", "longitude,latitude,rate,b,mmin,mmax,depth_km\n-3,37.2,0.02,1,5,6.5,8\n"),
        "LOGIC_TREE": write("tree.csv", "gmpe,weight\nakkar2014,0.6\nboore2014,0.4\n"),
        "VS30_RASTER": write_raster(tmp_path / "v.tif", np.tile(np.linspace(200, 900, 60), (60, 1)), (-6, 40), 0.1),
        "GMPE": None,
        "QUANTILES": "0.16,0.84",
        "RETURN_PERIODS": "2475,475",
    }
    path, (longitude, latitude) = mapped(**given)
    sites = write("sites.csv", f"code,lon,lat\nA,{longitude},{latitude}\n")
    expected = rows(
        run("hazardcurves", SITES=sites, OUTPUT="memory:", OUTPUT_SPECTRA="memory:", **given)["OUTPUT_SPECTRA"]
    )
    card = canvas.card(longitude + 0.1, latitude - 0.1)  # anywhere in the cell
    for band, years in enumerate((475, 2475)):
        found = canvas.exported(card.tables[band])
        assert len(found) == 3 * 14 and spectrum(found, years) == pytest.approx(spectrum(expected, years), rel=0.015)
        assert found[0]["sa_g"] == pytest.approx(cells(path, band + 1)[CELL], rel=1e-5)
    assert found[0]["vs30_ms"] == pytest.approx(
        expected[0]["vs30_ms"]
    ) and f"Vs30 {found[0]['vs30_ms']:.0f} m/s" in " ".join(card.lines)
    assert len(canvas.exported(card.tables[2])) == 3 * 14 * 61


def test_exports_are_figures_and_a_target_for_selectrecords(run, write, canvas, mapped, tmp_path):
    card = canvas.card(*mapped(QUANTILES="0.84")[1])
    for ending, start in (("png", b"\x89PNG"), ("pdf", b"%PDF"), ("svg", b"<?xml")):
        save_figure(card, tmp_path / f"figure.{ending}")
        assert (tmp_path / f"figure.{ending}").read_bytes().startswith(start)
    mean = [row for row in canvas.exported(card.tables[0]) if row["statistic"] == "mean"]
    records = write(
        "r.csv", "id,period_s,sa_g\n" + "".join(f"half,{row['period_s']},{row['sa_g'] / 2}\n" for row in mean)
    )
    (chosen,) = rows(run("selectrecords", INPUT=records, TARGET=tmp_path / "exported.csv", OUTPUT="memory:")["OUTPUT"])
    assert chosen["scale"] == pytest.approx(2)


def test_the_sources_may_be_edited_or_gone(canvas, mapped, zones, tmp_path):
    layer = QgsVectorLayer(str(zones()))
    path, centre = mapped(ZONES=layer, GMPE="boore2014", VS30=300, PERIODS="0.7", TRUNCATION=2)
    zones(rate=5.0).unlink()
    canvas.another_day()
    canvas.add(shutil.copy(path, tmp_path / "copy.tif"))
    found = spectrum(canvas.exported(canvas.card(*centre).tables[0]), 475)
    assert len(found) == 15 and found["mean", 0.7] == pytest.approx(cells(path)[CELL], rel=1e-5)


def test_a_map_that_was_edited_is_not_given_curves(canvas, mapped):
    path, centre = mapped(RETURN_PERIODS="475,2475")
    dataset = gdal.Open(path, gdal.GA_Update)
    dataset.GetRasterBand(2).WriteRaster(*CELL[::-1], 1, 1, np.float32(1.01 * cells(path, 2)[CELL]).tobytes())
    dataset = None
    with pytest.raises(InputError, match="cannot be reproduced here.* PGA at 2475 years"):
        canvas.card(*centre)


def test_linked_files_move_with_the_map_and_are_named_if_lost_or_changed(canvas, mapped, write, tmp_path):
    table = "".join(
        f"{m},{r},median,{10 ** (0.3 * m - 1.5) / r}\n{m},{r},sigma,0.6\n" for m in (4, 6, 8) for r in (1, 30, 1000)
    )
    model = write("work/in/law.csv", f"magnitude,rjb_km,kind,PGA (g)\n{table}")
    vs30 = write_raster(tmp_path / "work/in/v.tif", np.full((6, 6), 400), (-6, 40), 1)
    (tmp_path / "work/out").mkdir()
    path, centre = mapped(GMPE=None, GMPE_FILE=model, VS30_RASTER=vs30, OUTPUT="work/out/map.tif")
    kept = zlib.decompress(base64.b64decode(origin_of(canvas.layers[0]).details["kept"]))
    assert tmp_path.name.encode() not in kept + (tmp_path / "work/out/map.tif").read_bytes()
    canvas.another_day()
    moved = (tmp_path / "work").rename(tmp_path / "moved")
    canvas.add(moved / "out/map.tif")
    assert "There is no spectrum" in " ".join(canvas.card(*centre).lines)
    write_raster(moved / "in/v.tif", np.full((6, 6), 401), (-6, 40), 1)
    with pytest.raises(InputError, match="v.tif has changed"):
        canvas.card(*centre)
    (moved / "in/v.tif").unlink()
    with pytest.raises(InputError, match="v.tif, from which this layer was made, is missing"):
        canvas.card(*centre)


def test_what_is_too_large_for_the_file_lasts_for_the_session(canvas, mapped, monkeypatch):
    monkeypatch.setattr(keeping, "_MOST_IN_FILE", 10)
    path, centre = mapped()
    assert canvas.card(*centre).tables
    canvas.another_day()
    canvas.add(path)
    with pytest.raises(InputError, match="too large to keep"):
        canvas.card(*centre)


def test_amplification_limits_the_spectrum_to_its_bands(run, canvas, mapped):
    given = {"INPUT": ROOT / "examples/oaxaca_sites/sites.csv", "PERIODS": "0,0.5,1", "CELL_SIZE_M": 1000}
    factors = run("amplificationmap", **given, OUTPUT="f.tif")["OUTPUT"]
    zones = QgsVectorLayer(geojson(("Polygon", [box(-98, 16, -96, 18)], GR)))
    path, _ = mapped(ZONES=zones, AMPLIFICATION=factors, CELL_SIZE_M=1000)
    cell = tuple(np.argwhere(cells(path) > 0)[5])
    found = spectrum(canvas.exported(canvas.card(*cell_centre(path, *cell)).tables[0]), 475)
    assert [period_s for _, period_s in found] == [0, 0.5, 1]
    assert found["mean", 0] == pytest.approx(cells(path)[cell], rel=1e-5)


def test_pgv_has_a_curve_in_its_own_unit(canvas, mapped):
    path, centre = mapped(MEASURE="pgv")
    (table,) = (card := canvas.card(*centre)).tables
    levels, rates = np.log([(row["level_cm_s"], row["annual_rate"]) for row in canvas.exported(table)][:50]).T
    assert np.exp(np.interp(np.log(475), -rates, levels)) == pytest.approx(cells(path)[CELL], rel=1e-4)
    assert card.lines[0].endswith("cm/s.") and card.figure()


def test_hatched_empty_and_unreached_cells_say_so(canvas, mapped, zones, write):
    _, centre = mapped(ZONES=zones(support="sparse"))
    assert [line[:18] for line in canvas.card(*centre).lines if isinstance(line, Grave)] == ["100% of the hazard"]
    mask = write("mask.geojson", geojson(("Polygon", [[[-4, 36], [2, 36], [2, 38], [-4, 36]]], {})))
    mapped(MASK=mask, MAX_DISTANCE_KM=50, OUTPUT="top.tif")
    under, empty = canvas.picks(-3.5, 37.6)  # the masked cell is transparent
    assert under.answer(ignore).tables and "no value here" in empty.answer(ignore).lines[0]
    assert "hazard is zero" in canvas.card(1.5, 36.5).lines[0] and not canvas.picks(20, 20)


def test_a_map_across_the_antimeridian(canvas, mapped, write):
    zones = write("fiji.geojson", geojson(("Polygon", [box(179, -18, -179, -16)], GR)))
    for crs in (None, "EPSG:4326"):
        mapped(ZONES=zones, TARGET_CRS=crs, OUTPUT=f"{bool(crs)}.tif")
    assert [bool(pick.answer(ignore).tables) for pick in canvas.picks(-179.5, -17)] == [True, True]


def test_it_can_be_cancelled(canvas, mapped):
    def cancel(_):
        raise Cancelled

    with pytest.raises(Cancelled):
        canvas.picks(*mapped()[1])[0].answer(cancel)


def test_the_map_of_the_model_whose_zones_were_temporary(run, canvas, tmp_path):
    example = ROOT / "examples/synthetic_catalogue"
    given = {
        "INPUT": example / "catalogue.csv",
        "ZONES": example / "zones.geojson",
        "hazardmap:OUTPUT": tmp_path / "a.tif",
    }
    run("cataloguetohazard", **given, CELL_SIZE_M=40_000, BRANCHES=True, QUANTILES="0.16,0.84")
    canvas.add(tmp_path / "a.tif")
    found = spectrum(canvas.exported(canvas.card(*cell_centre(tmp_path / "a.tif", *CELL)).tables[0]), 475)
    assert found["quantile_0.84", 0] == pytest.approx(cells(tmp_path / "a.tif", 3)[CELL], rel=1e-4)


def test_a_job_of_pga_gives_the_spectrum_of_the_job_with_more_periods(run, canvas, tmp_path):
    def job_map(name, measures):
        (tmp_path / name).mkdir()
        levels = ", ".join(f"'{each}': logscale(0.01, 4, 30)" for each in measures)
        job = varied_job(tmp_path / name, intensity_measure_types_and_levels=f"{{{levels}}}")
        grid = {"EXTENT": "-71.6,-70.6,-30.6,-29.6 [EPSG:4326]", "CELL_SIZE_M": 25_000, "RETURN_PERIODS": "475"}
        return job, run("hazardjob", INPUT=job, **grid, OUTPUT="memory:", OUTPUT_RASTER=f"{name}.tif")["OUTPUT_RASTER"]

    (job, path), (_, both) = job_map("pga", ["PGA"]), job_map("both", ["PGA", "SA(1.0)"])
    canvas.add(path)
    original, centre = (sources := job.with_name("sources.xml")).read_bytes(), cell_centre(path, *CELL)
    sources.write_bytes(original + b"\n")
    with pytest.raises(InputError, match="sources.xml has changed"):
        canvas.card(*centre)
    sources.write_bytes(original)
    found = spectrum(canvas.exported(canvas.card(*centre).tables[0]), 475)
    assert (found["mean", 0], found["mean", 1]) == pytest.approx(
        [cells(both, band)[CELL] for band in (1, 2)], rel=0.005
    )


def test_a_site_of_hazardcurves_wins_over_the_map(run, write, canvas, mapped, zones):
    mapped()
    sites = write("sites.csv", "code,lon,lat\nA,-3,37\nB,-2.5,37\n")
    results = run(
        "hazardcurves", SITES=sites, ZONES=zones(), GMPE="boore2014", OUTPUT="memory:", OUTPUT_SPECTRA="memory:"
    )
    canvas.add(results["OUTPUT"])
    assert [len(canvas.picks(longitude, 37)) for longitude in (-2.505, -2.52)] == [2, 1]
    expected = spectrum([row for row in rows(results["OUTPUT_SPECTRA"]) if row["id"] == "B"], 2475)
    assert spectrum(canvas.exported(canvas.card(-2.505, 37).tables[1]), 2475) == pytest.approx(expected)
