"""A run that fails or is cancelled leaves every file as it was, on Linux and under Windows's rules for files."""

import os
import resource
import shutil
import signal
import subprocess
import sys
from contextlib import contextmanager, suppress
from pathlib import Path

import pytest
from qgis.core import QgsProcessingException, QgsVectorLayer

from sismo.core.files.staging_folders import StagingFolder
from sismo.processing.framework.run import Cancelled, Run
from sismo.tests.qgis_support import rows
from sismo.tests.support import catalogue_csv, snapshot, stations_csv, synthetic_catalogue, synthetic_stations

FORMATS = ["gpkg", "gpkg|layername=added", "shp", "csv", "geojson", "xlsx", "ods", "fgb", "gml", "kml", "tab", "sqlite"]


@contextmanager
def size_limit(most_bytes):
    """It stands for a full disk."""
    handler, limits = signal.signal(signal.SIGXFSZ, signal.SIG_IGN), resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (most_bytes, limits[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
        signal.signal(signal.SIGXFSZ, handler)


def open_files():
    return [os.path.realpath(link) for link in Path("/proc/self/fd").iterdir()]


@pytest.fixture
def windows(monkeypatch):
    """Windows neither moves, replaces nor deletes an open file. Returns those that a run tried to delete."""
    undeletable = []

    def replace(self, target, real=Path.replace):
        if {str(self), str(target)} & set(open_files()):
            raise PermissionError(13, "Access is denied")
        return real(self, target)

    def rmtree(path, real=shutil.rmtree, **options):
        undeletable.extend(name for name in open_files() if name.startswith(f"{path}/"))
        real(path, **options)

    monkeypatch.setattr(Path, "replace", replace)
    monkeypatch.setattr(shutil, "rmtree", rmtree)
    return undeletable


@pytest.fixture
def events(run, write):
    def import_events(count, suffix):
        table = write("catalogue.csv", catalogue_csv(*synthetic_catalogue(count, seed=count)))
        return lambda: run("importcatalogue", INPUT=table, OUTPUT=f"events.{suffix}")

    return import_events


@pytest.fixture
def shake(run, write):
    table = write("stations.csv", stations_csv(synthetic_stations(12)))
    usual = {"INPUT": table, "FIELD": "pga_gal", "CELL_SIZE_M": 300, "OUTPUT": "map.tif"}
    return lambda **parameters: run("shakingmap", **usual | parameters)


def largest_file(folder, pattern):
    return max(path.stat().st_size for path in folder.glob(pattern) if path.suffix != ".qml")


@pytest.mark.parametrize("suffix", FORMATS)
def test_a_full_disk_is_an_error_and_harms_nothing(events, tmp_path, suffix):
    events(9, suffix.partition("|")[0])()
    again = events(600, suffix)
    again()
    size, before = largest_file(tmp_path, "events.*"), snapshot(tmp_path)
    for most_bytes in (100, size // 3, size * 2 // 3, size - 2):
        with pytest.raises(QgsProcessingException), size_limit(most_bytes):
            again()
        assert snapshot(tmp_path) == before, most_bytes


@pytest.mark.parametrize("output", [{"OUTPUT": "out.tif"}, {"OUTPUT_MAP": "out.png"}, {"REPORT": "out.html"}])
def test_a_full_disk_harms_no_raster_picture_or_report(shake, tmp_path, output):
    shake(**output)
    size, before = largest_file(tmp_path, "out.*"), snapshot(tmp_path)
    for most_bytes in (100, size // 2, size - 200):
        with pytest.raises(QgsProcessingException), size_limit(most_bytes):
            shake(**output)
        assert snapshot(tmp_path) == before, most_bytes


@pytest.mark.parametrize("suffix", FORMATS)
def test_a_cancel_while_writing_leaves_nothing_changed_or_open(events, tmp_path, windows, monkeypatch, suffix):
    events(9, suffix.partition("|")[0])()
    again, calls = events(50, suffix), []

    def progress(self, share):
        calls.append(any(tmp_path.glob(".sismo-*/new/*")) or share == 1)
        if sum(calls) > 5 or share == 1:
            raise Cancelled

    before = snapshot(tmp_path)
    monkeypatch.setattr(Run, "progress", progress)
    with pytest.raises(QgsProcessingException, match="Cancelled"):
        again()
    assert snapshot(tmp_path) == before and windows == []


@pytest.mark.parametrize("name", ["map.tif", "classes.tif", "classes.gpkg", "contours.gpkg"])
def test_no_file_of_a_map_is_open_after_a_cancel(shake, tmp_path, windows, monkeypatch, name):
    def progress(self, share):
        if any(path.endswith(name) and ".sismo-" in path for path in open_files()):
            raise Cancelled

    monkeypatch.setattr(Run, "progress", progress)
    with pytest.raises(QgsProcessingException, match="Cancelled"):
        shake(OUTPUT_CLASSES="classes.gpkg", OUTPUT_CONTOURS="contours.gpkg")
    assert windows == [] and list(snapshot(tmp_path)) == ["stations.csv"]


def test_windows_refuses_a_loaded_output_before_the_work(shake, tmp_path, windows, monkeypatch):
    layer = QgsVectorLayer(shake(OUTPUT_CONTOURS="contours.gpkg")["OUTPUT_CONTOURS"])
    before = snapshot(tmp_path)
    monkeypatch.setattr(Run, "progress", lambda *_: pytest.fail("the work began"))
    with pytest.raises(QgsProcessingException, match=r"contours.gpkg cannot be replaced.*remove its layer"):
        shake(OUTPUT_CONTOURS="contours.gpkg", POWER=3, METHOD="idw")
    assert layer.isValid() and snapshot(tmp_path) == before and windows == []


@pytest.mark.parametrize("failing", ["map.tif", "stations.shx", "report.html"])
def test_outputs_arrive_together_or_not_at_all(shake, tmp_path, monkeypatch, failing):
    shake(OUTPUT_CLASSES="all.gpkg")
    outputs = {
        "OUTPUT_CONTOURS": "all.gpkg|layername=lines",
        "OUTPUT_STATIONS": "stations.shp",
        "REPORT": "report.html",
    }
    shake(**outputs)
    before = snapshot(tmp_path)

    def replace(self, target, real=Path.replace):
        if self.parent.name == "new" and target.name == failing:
            raise PermissionError(13, "Access is denied")
        return real(self, target)

    monkeypatch.setattr(Path, "replace", replace)
    with pytest.raises(QgsProcessingException, match="Access is denied"):
        shake(METHOD="idw", **outputs)
    assert snapshot(tmp_path) == before


def test_a_folder_that_refuses_new_files_is_an_error_at_the_first_try(shake, tmp_path, monkeypatch):
    tries = []

    def mkdir(path, *arguments, real=os.mkdir):
        if ".sismo-" not in str(path):
            return real(path, *arguments)
        tries.append(path)
        raise PermissionError(13, "Access is denied")

    monkeypatch.setattr(os, "mkdir", mkdir)
    with pytest.raises(QgsProcessingException, match="Nothing can be written in"):
        shake()
    assert len(tries) == 1 and list(snapshot(tmp_path)) == ["stations.csv"]


def test_a_staging_folder_has_the_rights_of_any_new_folder(tmp_path):
    """On Windows, files moved out of a folder that only its owner may enter stay closed to everyone else."""
    staging = StagingFolder(tmp_path)
    (tmp_path / "plain").mkdir()
    assert staging.place("a").parents[1].stat().st_mode == (tmp_path / "plain").stat().st_mode
    staging.close()


def test_a_run_clears_what_a_killed_one_left_and_not_what_a_live_one_holds(shake, write, tmp_path):
    write("only copy.csv", "a,b\n1,2\n")
    code = """
import os, pathlib, sys
from sismo.core.files.staging import Replacement
from sismo.core.files.staging_folders import StagingFolder
folder = StagingFolder(pathlib.Path(sys.argv[1]))
folder.place("half.tif").write_text("half")
Replacement().remove(pathlib.Path(sys.argv[1], "only copy.csv"), folder)
os.kill(os.getpid(), 9)
"""
    with suppress(subprocess.CalledProcessError):
        subprocess.run([sys.executable, "-P", "-c", code, tmp_path], check=True)
    assert any(tmp_path.glob(".sismo-*/new/half.tif")) and not (tmp_path / "only copy.csv").exists()
    live = StagingFolder(tmp_path)
    live.place("busy.tif").write_text("busy")
    shake()
    assert [path.name for path in tmp_path.glob(".sismo-*/new/*")] == ["busy.tif"]
    live.close()
    assert not any(tmp_path.glob(".sismo-*")) and len(rows(tmp_path / "only copy.csv")) == 1
