"""`hazardjob` through its id, on the synthetic job."""

import numpy as np
import pytest
from osgeo import gdal
from qgis.core import QgsProcessingException, QgsRasterLayer

from sismo.tests.job_support import EXAMPLE, edit, varied_job
from sismo.tests.openquake_results import read_result
from sismo.tests.qgis_support import cell_centre, cells, rows, sample, write_raster

PGA_ONLY = {"intensity_measure_types_and_levels": "{'PGA': logscale(0.01, 4, 12)}", "quantiles": None}
TABLES = {"OUTPUT": "curves.csv", "OUTPUT_SPECTRA": "spectra.gpkg"}
# OpenQuake 3.26.2 on this job with pointsource_distance = 1000: PGA, SA(0.2) and SA(1.0) at 10 % in 50 years.
PEER_G = {
    ("Port", "mean"): (0.5623, 1.3361, 0.5016),
    ("Pass", "mean"): (0.2444, 0.5650, 0.1946),
    ("Valley", "quantile_0.16"): (0.3564, 0.7708, 0.3261),
    ("Pass", "quantile_0.84"): (0.2501, 0.6686, 0.2113),
}


def pga_g(results, statistic="mean"):
    """At the first probability, by site."""
    table = [row for row in rows(results["OUTPUT_SPECTRA"]) if (row["period_s"], row["statistic"]) == (0, statistic)]
    return {row["id"]: row for row in table if row["return_period_yr"] == table[0]["return_period_yr"]}


def test_every_output_agrees_with_openquake(run, tmp_path):
    path = varied_job(tmp_path, export_dir=tmp_path / "theirs", individual_rlzs="true")
    results = run("hazardjob", INPUT=path, **TABLES, OUTPUT_FOLDER=tmp_path / "csv", REPORT="report.html")
    assert not results.warnings and not (tmp_path / "theirs").exists()
    spectra = [row for row in rows(results["OUTPUT_SPECTRA"]) if row["probability"] == 0.1]
    for (site, statistic), expected_g in PEER_G.items():
        found_g = [row["sa_g"] for row in spectra if (row["id"], row["statistic"]) == (site, statistic)]
        assert found_g == pytest.approx(expected_g, rel=0.01)
    assert spectra[0]["return_period_yr"] == pytest.approx(474.56, abs=0.01)
    curve = [row for row in rows(results["OUTPUT"]) if (row["id"], row["measure"]) == ("Port", "SA(1.0)")]
    places, headings, values = read_result(tmp_path / "csv/hazard_curve-mean-SA(1.0).csv")
    assert places[0].tolist() == [-71.5, -30] and headings[0] == "poe-0.0050000" and "missing" not in curve[0]
    np.testing.assert_allclose([float(row["probability"]) for row in curve], values[0], rtol=1e-6)
    low = read_result(tmp_path / "csv/quantile_curve-0.16-SA(1.0).csv")[2][0]
    np.testing.assert_allclose([float(row["quantile_0p16"]) for row in curve], low, rtol=1e-6)
    _, headings, values = read_result(tmp_path / "csv/hazard_uhs-mean.csv")
    assert headings[1] == "0.100000~SA(0.2)" and values[0, :3] == pytest.approx(PEER_G["Port", "mean"], rel=0.01)
    _, headings, values = read_result(tmp_path / "csv/hazard_map-mean.csv")
    assert headings[2] == "SA(0.2)-0.1" and values[0, ::2] == pytest.approx(PEER_G["Port", "mean"], rel=0.01)
    assert len(list((tmp_path / "csv").glob("hazard_curve-rlz-*-PGA.csv"))) == 8


@pytest.mark.parametrize("target, warnings", [("map.tif", 1), ("TEMPORARY_OUTPUT", 0)])
def test_a_named_raster_that_scattered_sites_cannot_give_is_warned_of(run, tmp_path, target, warnings):
    results = run("hazardjob", INPUT=varied_job(tmp_path, **PGA_ONLY), OUTPUT="curves.csv", OUTPUT_RASTER=target)
    assert results.warnings.count("no raster") == warnings


@pytest.mark.parametrize("kind", ["extent", "region", "lattice"])
def test_each_cell_of_a_raster_is_the_site_at_its_centre(run, tmp_path, kind):
    lattice = ", ".join(f"{-71.5 + 0.4 * x} {-30 + 0.3 * y}" for x in range(4) for y in range(3) if x + y)
    region = {"region": "-71.6 -30.4, -70.4 -30.4, -71 -29.5", "region_grid_spacing": 40}
    path = varied_job(tmp_path, **PGA_ONLY, sites_csv=None, **(region if kind == "region" else {"sites": lattice}))
    grid = {"EXTENT": "-71.6,-70.4,-30.4,-29.6 [EPSG:4326]", "CELL_SIZE_M": 30_000} if kind == "extent" else {}
    results = run("hazardjob", INPUT=path, **grid, **TABLES, OUTPUT_RASTER="map.tif")
    raster, sites = results["OUTPUT_RASTER"], pga_g(results).values()
    assert not results.warnings and np.isfinite(cells(raster)).sum() == len(sites) > 9
    centres = np.array([cell_centre(raster, *cell) for cell in np.argwhere(np.isfinite(cells(raster))).tolist()])
    for site in sites:
        assert sample(raster, site["longitude"], site["latitude"]) == pytest.approx(site["sa_g"], rel=1e-6)
        assert np.abs(centres - [site["longitude"], site["latitude"]]).sum(axis=1).min() < 1e-4
    layer = QgsRasterLayer(raster)
    assert layer.renderer().type() == "singlebandpseudocolor" and "PGA, 2475 yr" in layer.bandName(2)


def test_the_users_sites_and_ground_replace_the_jobs(run, tmp_path, write):
    sites = write("sites.csv", "code,latitude,longitude,vs30\nA,-30.2,-70.9,250\n")
    path = varied_job(tmp_path, **PGA_ONLY)
    plain = run("hazardjob", INPUT=path, SITES=sites, **TABLES)
    assert "VS30_FIELD" in plain.warnings and pga_g(plain)["A"]["vs30_ms"] == 500
    soft_g = pga_g(run("hazardjob", INPUT=path, SITES=sites, VS30_FIELD="vs30", **TABLES))["A"]["sa_g"]
    raster = write_raster(tmp_path / "vs30.tif", np.full((4, 4), 250), (-72, -28), 1)
    for ground in ({"VS30": 250}, {"VS30_RASTER": raster}):
        assert pga_g(run("hazardjob", INPUT=path, **ground, **TABLES))["Valley"]["sa_g"] == pytest.approx(soft_g, 0.01)
    path = varied_job(tmp_path, **PGA_ONLY, reference_vs30_value=250)
    assert pga_g(run("hazardjob", INPUT=path, **TABLES))["Valley"]["sa_g"] == pytest.approx(soft_g, 0.01)
    with pytest.raises(QgsProcessingException, match="not both"):
        run("hazardjob", INPUT=path, SITES=sites, EXTENT="-72,-70,-31,-29 [EPSG:4326]", OUTPUT="a.csv")


def test_pgv_says_its_unit_and_stays_out_of_spectra(run, tmp_path):
    levels = "{'PGV': [1, 10, 100, 300], 'PGA': [0.01, 0.02]}"
    path = varied_job(
        tmp_path, intensity_measure_types_and_levels=levels, gsim_logic_tree_file=None, gsim="BooreEtAl2014"
    )
    results = run("hazardjob", INPUT=path, RETURN_PERIODS="975", **TABLES, REPORT="report.html")
    table = rows(results["OUTPUT"])
    assert len(table) == 18 and {(row["measure"], row["unit"]) for row in table} == {("PGA", "g"), ("PGV", "cm/s")}
    assert {(row["period_s"], row["return_period_yr"]) for row in rows(results["OUTPUT_SPECTRA"])} == {(0, 975)}
    assert "the true motion is greater: Port, Valley, Pass" in results.warnings


def test_only_skipping_goes_on_and_then_every_output_says_so(run, tmp_path):
    path = varied_job(tmp_path, **PGA_ONLY, sites_csv=None, sites="-71 -30, -71 -30.1, -70.9 -30, -70.9 -30.1")
    edit(path.with_name("model_tree.xml"), "ChiouYoungs2014", "Nobody2031")
    outputs = {**TABLES, "OUTPUT_RASTER": "map.tif", "OUTPUT_FOLDER": tmp_path / "csv", "REPORT": "report.html"}
    with pytest.raises(QgsProcessingException, match="Nobody2031"):
        run("hazardjob", INPUT=path, **outputs)
    assert [each.name for each in tmp_path.iterdir()] == ["job"]
    results = run("hazardjob", INPUT=path, SKIP_UNSUPPORTED=True, **outputs)
    assert {row["missing"] for name in TABLES for row in rows(results[name])} == {"Nobody2031"}
    raster = gdal.Open(results["OUTPUT_RASTER"])
    assert (
        raster.GetMetadataItem("MISSING") == "Nobody2031" and "INCOMPLETE" in raster.GetRasterBand(1).GetDescription()
    )
    files = [tmp_path / "report.html", *(tmp_path / "csv").iterdir()]
    assert "Nobody2031" in results.warnings and all("Nobody2031" in file.read_text(encoding="utf-8") for file in files)


def test_no_output_replaces_a_file_of_the_job(run, tmp_path):
    path = varied_job(tmp_path, **PGA_ONLY)
    with pytest.raises(QgsProcessingException, match="OUTPUT"):
        run("hazardjob", INPUT=path, OUTPUT=path.with_name("sites.csv"))
    assert path.with_name("sites.csv").read_bytes() == (EXAMPLE / "sites.csv").read_bytes()
