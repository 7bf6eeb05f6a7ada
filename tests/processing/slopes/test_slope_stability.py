import numpy as np
import pytest

from sismo.tests.qgis_support import cells, write_raster


def test_a_plane_in_degrees_under_a_pga_map_in_gal(run, tmp_path):
    """Dry sand: the safety factor is tan φ / tan β, the critical acceleration tan(φ − β); then Jibson (2007)."""
    from osgeo import gdal

    metres = np.arange(300) * 1e-4 * 55_800 * np.tan(np.radians(25))  # a degree of longitude at 60° is 55.8 km
    dem, friction = (
        write_raster(tmp_path / "dem.tif", np.tile(metres, (20, 1)), (10, 60.001), 1e-4),
        np.array([[35, 20.0]]),
    )
    pga = write_raster(tmp_path / "pga.tif", np.full((1, 1), 392.266), (9, 61), 2)
    dataset = gdal.Open(str(pga), gdal.GA_Update)
    dataset.GetRasterBand(1).SetUnitType("gal")
    del dataset
    outputs = {
        "OUTPUT": "f.tif",
        "OUTPUT_PSEUDOSTATIC": "p.tif",
        "OUTPUT_CRITICAL": "c.tif",
        "OUTPUT_DISPLACEMENT": "d.tif",
    }
    results = run(
        "slopestability",
        INPUT=dem,
        COHESION_KPA=0,
        FRICTION_RASTER=write_raster(tmp_path / "phi.tif", friction, (10, 60.01), 0.028),
        PGA_RASTER=pga,
        **outputs,
        REPORT="r.html",
    )
    critical = np.tan(np.radians(10))
    ratio, (beta, phi) = critical / 0.4, np.tan(np.radians([25, 35]))
    expected = (
        phi / beta,
        (1 - 0.2 * beta) * phi / (beta + 0.2),
        critical,
        10**0.215 * (1 - ratio) ** 2.341 * ratio**-1.438,
    )
    for name, value in zip(outputs, expected):
        assert cells(results[name])[:, :280] == pytest.approx(value, rel=2e-3)
    assert (
        np.isnan(cells(results["OUTPUT_DISPLACEMENT"])[:, 280:]).all()
        and "400 cells (6.7%) are unstable" in results.warnings
    )


def test_elevations_in_feet_are_converted_or_warned_of(run, tmp_path):
    """Dry sand on a gradient of 0.5, with feet both ways: tan φ / tan β."""
    from osgeo import gdal

    dem = write_raster(
        tmp_path / "dem.tif", np.tile(np.arange(9) * 5.0, (5, 1)), (6_561_667, 1_840_000), 10, "EPSG:2229"
    )
    given = {"INPUT": dem, "COHESION_KPA": 0, "FRICTION_DEG": 45}
    assert "ELEVATION_UNIT" in run("slopestability", **given, OUTPUT="assumed.tif").warnings
    stated = run("slopestability", **given, ELEVATION_UNIT="ft", OUTPUT="stated.tif")
    dataset = gdal.Open(str(dem), gdal.GA_Update)
    dataset.GetRasterBand(1).SetUnitType("ft")
    del dataset
    for results in (stated, run("slopestability", **given, OUTPUT="known.tif")):
        assert cells(results["OUTPUT"]) == pytest.approx(2, rel=1e-3) and not results.warnings
