"""A table whose rest is added in bulk is the one that QGIS would have written."""

from pathlib import Path

import pytest

from sismo.processing.outputs import vectors
from sismo.tests.qgis_support import rows
from sismo.tests.support import box, geojson

ZONE = {"id": "Z", "rate": 0.1, "b": 1.0, "mmin": 5.0, "mmax": 6.0, "depth_km": 10.0, "mechanism": "normal"}
CODES = ["plain", "007", "1e3", '"a,b"', '"say ""x"""', "=1+1", "Ñuñoa", "a;b", "a b", "-3.5"]
SITES = "code,latitude,longitude\n" + "".join(f"{code},{37 + row / 2},-3\n" for row, code in enumerate(CODES))


def content(path):
    if path.endswith(".csv"):
        return Path(path).read_bytes().splitlines(keepends=True)[1:]
    return [row | {"geometry": None} for row in rows(path)]


@pytest.mark.parametrize("suffix", ["csv", "gpkg"])
def test_rows_are_the_same_either_way(run, write, monkeypatch, suffix):
    study = {"ZONES": write("z.geojson", geojson(("Polygon", [box(-4, 36, -2, 38)], ZONE))), "GMPE": "akkar2014"}
    study |= {"SITES": write("sites.csv", SITES), "PERIODS": "0", "RETURN_PERIODS": "1,475"}  # 1 year has no value
    tables = []
    for count in (10_000, 1):
        monkeypatch.setattr(vectors, "ROWS_BY_QGIS", count)
        results = run("hazardcurves", **study, OUTPUT=f"c{count}.{suffix}", OUTPUT_SPECTRA=f"s{count}.{suffix}")
        tables.append([content(results[name]) for name in ("OUTPUT", "OUTPUT_SPECTRA")])
    assert len(tables[0][0]) == 610
    assert tables[0] == tables[1]
