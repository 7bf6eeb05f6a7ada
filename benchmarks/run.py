"""Run the benchmarks, or those named, and print the table that docs/verification.md carries."""

from __future__ import annotations

import importlib
import os
import sys
import tempfile
from pathlib import Path

from sismo.benchmarks.support import DATA, start_qgis

NAMES = (
    "shaking",
    "event_maps",
    "drawing",
    "hazard",
    "faults",
    "jobs",
    "records",
    "noise",
    "seismicity",
    "slopes",
    "growth",
)

if __name__ == "__main__":
    if set(sys.argv[1:]) - set(NAMES) or not DATA.is_dir():
        sys.exit(f"Choose among {', '.join(NAMES)}. The benchmarks need the third-party data in ../shared/data.")
    application = start_qgis()
    print(f"| Case, on {os.cpu_count()} cores | Sismo | Peer | Ratio |\n|---|---|---|---|")
    for name in sys.argv[1:] or NAMES:
        with tempfile.TemporaryDirectory() as folder:
            importlib.import_module(f"sismo.benchmarks.{name}").main(Path(folder))
