"""Hazard maps on a Dask cluster of this test's own, on loopback."""

import os
import signal
import socket
from pathlib import Path

import numpy as np
import pytest
from qgis.core import QgsProcessingException

from sismo.core.compute import cluster as our_cluster
from sismo.tests.qgis_support import Feedback, cells
from sismo.tests.support import ROOT

STUDY = {"ZONES": ROOT / "examples/granada_hazard/zones_illustrative.geojson", "GMPE": "akkar2014", "CELL_SIZE_M": 2000}


@pytest.fixture(scope="module")
def client():
    from distributed import Client, LocalCluster

    local = LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0")
    with local, Client(local, set_as_default=False) as connected:
        yield connected


def test_the_map_is_identical_though_a_worker_dies_on_the_way(run, client):
    alive, feedback, killed = list(client.run(os.getpid).values()), Feedback(), []

    def kill_once(percent):
        if not killed and percent < 60:
            killed.append(os.kill(alive[0], signal.SIGKILL))

    feedback.progressChanged.connect(kill_once)
    remote = run("hazardmap", feedback=feedback, **STUDY, SCHEDULER=client.scheduler.address, OUTPUT="a.tif")
    assert killed and alive[0] not in client.run(os.getpid).values()
    np.testing.assert_array_equal(cells(remote["OUTPUT"]), cells(run("hazardmap", **STUDY, OUTPUT="b.tif")["OUTPUT"]))


def test_workers_with_other_code_are_refused(run, client, monkeypatch, tmp_path):
    monkeypatch.setattr(our_cluster, "fingerprint", lambda: "another checkout")
    with pytest.raises(QgsProcessingException, match="another version"):
        run("hazardmap", **STUDY, SCHEDULER=client.scheduler.address, OUTPUT="a.tif")
    assert not list(tmp_path.iterdir())


def test_a_scheduler_that_does_not_answer(run):
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        for address, message in ((f"127.0.0.1:{silent.getsockname()[1]}", "No Dask scheduler"), ("?", "is not a")):
            with pytest.raises(QgsProcessingException, match=message):
                run("hazardmap", **STUDY, SCHEDULER=address, OUTPUT="a.tif")


def test_a_published_job_gives_the_same_curves(run, client):
    job = ROOT / "examples/synthetic_job/job.ini"
    remote = run("hazardjob", INPUT=job, SCHEDULER=client.scheduler.address, OUTPUT="a.csv")["OUTPUT"]
    assert Path(remote).read_bytes() == Path(run("hazardjob", INPUT=job, OUTPUT="b.csv")["OUTPUT"]).read_bytes()
