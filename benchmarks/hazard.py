"""Hazard beside OpenQuake's hazardlib, which is installed in an environment of its own on the first run."""

from __future__ import annotations

import json
import subprocess
from pathlib import Path
from typing import Any

import numpy as np

from sismo.benchmarks.support import DATA, best_seconds, compare, measure_process, note, peer_python
from sismo.core.hazard.curves import hazard_curves, motion_at, threaded_curves
from sismo.core.hazard.logic_tree import logic_tree
from sismo.core.hazard.planned_study import Study
from sismo.core.hazard.settings import Settings
from sismo.core.motion.ground import Sites
from sismo.core.motion.registry import find_model
from sismo.processing.framework.run import Run
from sismo.processing.hazard.hazard_curves import HazardCurves
from sismo.processing.hazard.source_layers import read_sources

MODELS = DATA / "hazard" / "source-models"
SITES = np.stack(np.meshgrid(np.linspace(80, 88.3, 50), np.linspace(26.3, 30.5, 50)), axis=-1).reshape(-1, 2)
JOB: dict[str, Any] = {
    "model": str(MODELS / "nepal-gshap" / "source_model.xml"),
    "sites": SITES.tolist(),
    "periods_s": (0.0, 0.2, 1.0),
    "levels_g": tuple(np.geomspace(0.005, 3, 20).tolist()),
    "maximum_distance_km": 300,
    "vs30": 760.0,
    "area_spacing_km": 10,
    "plain_stride": 13,  # the plain mode is slow, so it runs on every 13th site
}


def imported(model: Path | str, path: Path) -> str:
    import processing

    return processing.run("sismo:importsources", {"INPUT": str(model), "OUTPUT": str(path)})["OUTPUT"]


def nepal(folder: Path) -> None:
    from qgis.core import QgsProcessingContext, QgsProcessingFeedback

    algorithm = HazardCurves()
    algorithm.initAlgorithm()
    run = Run(
        algorithm,
        {"ZONES": imported(JOB["model"], folder / "nepal.gpkg")},
        QgsProcessingContext(),
        QgsProcessingFeedback(),
    )
    sources, sites = read_sources(run)[0], Sites(SITES[:, 0], SITES[:, 1], np.full(len(SITES), JOB["vs30"]))

    def study() -> Study:
        """A new one each time, so that no table is reused."""
        tree = logic_tree(sources, None, "akkar2014", find_model, print)
        return Study(tree, Settings(JOB["periods_s"], JOB["levels_g"]), (), (JOB["vs30"],))

    (folder / "job.json").write_text(json.dumps(JOB))
    script = Path(__file__).with_name("openquake_peer.py")
    subprocess.run([peer_python("openquake"), "-I", script, folder / "job.json", folder / "peer.json"], check=True)
    peer = json.loads((folder / "peer.json").read_text())
    compare(
        "Nepal, one thread",
        best_seconds(lambda: hazard_curves(study(), sites)),
        "OpenQuake's fast mode",
        peer["seconds"],
    )
    compare(
        "Nepal, every core",
        best_seconds(lambda: threaded_curves(study(), sites)),
        "the same, on one core",
        peer["seconds"],
    )
    plain_g = motion_at(JOB["levels_g"], np.reshape(peer["plain"], (-1, 3, 20)), 475)
    for name, rates in (("Sismo", hazard_curves(study(), sites)), ("OpenQuake's fast mode", peer["fast"])):
        gaps = 100 * (
            motion_at(JOB["levels_g"], np.reshape(rates, (-1, 3, 20)), 475)[:: JOB["plain_stride"]] / plain_g - 1
        )
        low, median, high = np.nanpercentile(gaps, (5, 50, 95))
        note(
            f"{name} against plain mode, 475 years", f"median {median:+.2f} %, 90 % within {low:+.1f} to {high:+.1f} %"
        )


def europe(folder: Path) -> None:
    zones = imported(next((MODELS / "eshm20").glob("*.xml")), folder / "europe.gpkg")
    grid = {"EXTENT": "2000000,7000000,500000,5500000 [EPSG:3035]", "TARGET_CRS": "EPSG:3035", "CELL_SIZE_M": 10_000}
    measure_process(
        "Europe, 375 zones, 250,000 cells",
        "hazardmap",
        ZONES=zones,
        GMPE="akkar2014",
        **grid,
        OUTPUT=folder / "europe.tif",
    )


def main(folder: Path) -> None:
    nepal(folder)
    europe(folder)
