from pathlib import Path

import pytest
from qgis.core import QgsProcessingException

from sismo.tests.qgis_support import by_code, rows
from sismo.tests.support import asa_text, qgis_process, sine_channels


def test_bad_files_are_named_and_the_rest_go_on(run, write, tmp_path):
    write("in/deep/good", asa_text(sine_channels(), code="<b>"))
    write("in/lost", asa_text(sine_channels(), code="LOST", position=""))
    write("in/cut", asa_text(sine_channels())[:3000])
    write("in/notes.txt", "hello")
    results = run("recordmeasures", INPUT=tmp_path / "in", OUTPUT="out.gpkg", REPORT="r.html")
    found = by_code(results["OUTPUT"])
    assert (found["<b>"]["file"], found["<b>"]["pgh_gal"]) == ("deep/good", 50)
    assert found["<b>"]["geometry"].asPoint().x() == -99.1453 and found["LOST"]["geometry"].isEmpty()
    assert "cut: it is truncated" in results.warnings and "notes.txt: it is not an accelerogram" in results.warnings
    page = Path(results["REPORT"]).read_text()
    assert "&lt;b&gt;" in page and page.count("<b>") == 1 and "truncated" in page  # the verdict's own


def test_a_folder_with_nothing_readable_is_an_error(run, write, tmp_path):
    write("in/notes.txt", "hello")
    with pytest.raises(QgsProcessingException, match="not an accelerogram"):
        run("recordmeasures", INPUT=tmp_path / "in", OUTPUT="out.gpkg")


def test_from_real_records_to_a_map_with_no_renaming(qgis, data, tmp_path):
    measures, network = tmp_path / "measures.gpkg", tmp_path / "network.csv"
    qgis_process("recordmeasures", INPUT=data / "records/asa/racm-2017-09-19", OUTPUT=measures)
    assert by_code(measures)["AL01"]["arias_cms"] == pytest.approx(130.5, abs=0.05)
    qgis_process("completenetwork", INPUT=measures, FIELD="duration_s", MEASURE="duration", OUTPUT=network)
    stations = tmp_path / "stations.gpkg"
    qgis_process("shakingmap", INPUT=network, FIELD="duration_s", OUTPUT=tmp_path / "m.tif", OUTPUT_STATIONS=stations)
    assert [row["loo_residual_ln"] is not None for row in rows(stations)].count(True) == 7
    assert len(rows(stations)) == 68


def test_several_earthquakes_never_make_one_map(run, write, tmp_path):
    write("in/a", asa_text(sine_channels()))
    write("in/b", asa_text(sine_channels((9, 9, 9)), date="19/SEP/17"))
    measures = run("recordmeasures", INPUT=tmp_path / "in", OUTPUT="out.gpkg")["OUTPUT"]
    for algorithm, output in (("completenetwork", "n.gpkg"), ("shakingmap", "m.tif")):
        with pytest.raises(QgsProcessingException, match="mixes several earthquakes"):
            run(algorithm, INPUT=measures, FIELD="pga_gal", OUTPUT=output)
