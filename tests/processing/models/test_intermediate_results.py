"""A shipped model gives the same result whether or not the outputs of its earlier steps are asked for."""

import numpy as np
import pytest
from qgis.core import QgsProcessingException

from sismo.tests.qgis_support import cells, rows
from sismo.tests.support import ROOT, asa_text, box, geojson, quake_channels

EXAMPLE = ROOT / "examples" / "synthetic_catalogue"
STUDY = {"INPUT": EXAMPLE / "catalogue.csv", "ZONES": EXAMPLE / "zones.geojson", "GMPE": "akkar2014", "MMAX": 7}


def test_the_hazard_map_needs_no_file_for_its_zones(run, tmp_path):
    kept = {"hazardmap:OUTPUT": tmp_path / "a.tif", "zonerecurrence:OUTPUT": tmp_path / "a.gpkg"}
    run("cataloguetohazard", **STUDY, CELL_SIZE_M=20000, **kept)
    run("cataloguetohazard", **STUDY, CELL_SIZE_M=20000, **{"hazardmap:OUTPUT": tmp_path / "b.tif"})
    assert len(rows(tmp_path / "a.gpkg")) == 3 and np.nanmax(cells(tmp_path / "a.tif")) > 0
    np.testing.assert_array_equal(cells(tmp_path / "b.tif"), cells(tmp_path / "a.tif"))


def test_the_selected_records_need_no_file_for_sites_or_spectra(run, write, tmp_path):
    for seed in range(4):
        write(f"records/{seed}.asa", asa_text(quake_channels(seed), date=f"1{seed}/ABR/07"))
    zone = ("Polygon", [box(-99.6, 19, -98.6, 20)], {"rate": 0.1, "b": 1, "mmin": 5, "mmax": 7})
    given = dict.fromkeys(("SURVEY", "RECORDS"), tmp_path / "records") | {"GMPE": "akkar2014", "COUNT": 3}
    given |= {"OVERRIDES": write("a.csv", "code,shape_class\nAL01,I"), "ZONES": write("a.geojson", geojson(zone))}
    names = ("hvratio:OUTPUT", "hazardcurves:OUTPUT_SPECTRA", "soilspectra:OUTPUT")
    kept = {name: tmp_path / f"{index}.gpkg" for index, name in enumerate(names)}
    run("surveytorecords", **given, **kept, **{"selectrecords:OUTPUT": tmp_path / "kept.csv"})
    run("surveytorecords", **given, **{"selectrecords:OUTPUT": tmp_path / "alone.csv"})
    assert len(rows(tmp_path / "kept.csv")) == 3
    assert (tmp_path / "alone.csv").read_text() == (tmp_path / "kept.csv").read_text()


def test_the_last_result_is_still_required(run):
    with pytest.raises(QgsProcessingException, match="hazardmap:OUTPUT"):
        run("cataloguetohazard", **STUDY)


@pytest.mark.parametrize("file", ["zones.csv", "zones.XLSX"])
def test_zones_that_would_lose_their_outlines_are_refused_before_any_step(run, tmp_path, file):
    outputs = {"hazardmap:OUTPUT": tmp_path / "a.tif", "zonerecurrence:OUTPUT": tmp_path / file}
    with pytest.raises(QgsProcessingException, match="would lose its outlines"):
        run("cataloguetohazard", **STUDY, **outputs)
    assert not list(tmp_path.iterdir())
