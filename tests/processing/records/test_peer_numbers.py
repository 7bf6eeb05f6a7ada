"""An RSN was a PEER station's code in the first release, and still names it. The records are synthetic."""

import shutil

import pytest

from sismo.tests.qgis_support import by_code, rows

from .test_record_identity import CASES

RECORDS = CASES / "peer_station_split_for_hv/records"


@pytest.mark.parametrize(
    ("lines", "disagree"), [("rsn2,IV,1", False), ("RSN1,IV,\nRSN3,IV,1", False), ("RSN1,IV,1\nRSN2,I,", True)]
)
def test_overrides(run, write, lines, disagree):
    table = write("o.csv", f"code,shape_class,peak_period_s\n{lines}")
    results = run("hvratio", INPUT=RECORDS, OVERRIDES=table, OUTPUT="memory:")
    (site,) = rows(results["OUTPUT"])
    assert (site["shape_class"], site["peak_period_s"]) == ("IV", pytest.approx(1, rel=0.05))
    assert ("disagree" in results.warnings) == disagree


@pytest.mark.parametrize("codes", [["RSN1"], ["RSN1", "RSN2"]])
def test_a_row_of_stations_places_all_the_stations_records(run, write, codes):
    table = write("s.csv", "code,latitude,longitude\n" + "\n".join(f"{code},34,-118" for code in codes))
    results = run("recordmeasures", INPUT=RECORDS, STATIONS=table, OUTPUT="memory:")
    assert {code: row["latitude"] for code, row in by_code(results["OUTPUT"]).items()} == dict.fromkeys(
        ["RSN1", "RSN2", "RSN3"], 34
    )
    assert "STATIONS" not in results.warnings


def test_reference(run, tmp_path):
    folder = shutil.copytree(RECORDS, tmp_path / "records")
    for path in RECORDS.iterdir():
        lines = path.read_text().replace("Valley School", "Rock").splitlines()
        halved = [" ".join(str(float(value) / 2) for value in line.split()) for line in lines[4:]]
        (folder / path.name.replace("RSN", "RSN1")).write_text("\n".join(lines[:4] + halved))
    by_number, by_name = (
        rows(run("spectralratio", INPUT=folder, REFERENCE=name, OUTPUT="memory:")["OUTPUT"])
        for name in ("rsn12", "Rock")
    )
    assert [row["ratio"] for row in by_number] == pytest.approx([2] * len(by_name))
    assert {row["code"] for row in by_number} == {"Valley School"}
