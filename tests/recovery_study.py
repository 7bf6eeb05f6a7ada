"""Known models' hazard, recovered from synthetic catalogues: ``recovery_study.py FIRST_SEED COUNT [MODEL ...]``."""

from __future__ import annotations

import sys
import tempfile
from pathlib import Path

import numpy as np

from sismo.benchmarks.support import start_qgis
from sismo.tests.known_models import MODELS


def table_row(name: str, seeds: range) -> str:
    from sismo.tests.recovery import recover  # it needs QGIS to have started

    with tempfile.TemporaryDirectory() as folder:
        found = recover(MODELS[name], seeds, Path(folder))
    medians, means = (", ".join(f"{x:.2f}" for x in np.median(each, axis=0)) for each in (found.median, found.mean))
    held = ", ".join(f"{100 * share:.0f}" for share in found.held.mean(axis=0))
    return (
        f"| {name} | {medians} | {means} | {np.log(found.median).std():.2f} | {100 * found.held.mean():.0f} ({held}) |"
    )


if __name__ == "__main__":
    application, first, count = start_qgis(), int(sys.argv[1]), int(sys.argv[2])
    for model in sys.argv[3:] or MODELS:
        print(table_row(model, range(first, first + count)), flush=True)
