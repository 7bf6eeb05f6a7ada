"""Timing, peak memory and table output for the benchmarks. ./scripts/benchmark runs them."""

from __future__ import annotations

import os
import resource
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
DATA = ROOT.parent / "shared" / "data"


def best_seconds(work: Callable[[], object], repeats: int = 3) -> float:
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def compare(case: str, ours_s: float, peer: str, peer_s: float) -> None:
    print(f"| {case} | {ours_s:.3g} s | {peer} {peer_s:.3g} s | {peer_s / ours_s:.1f}× |", flush=True)


def note(case: str, result: str) -> None:
    print(f"| {case} | {result} | | |", flush=True)


def measure_process(case: str, algorithm: str, **parameters: object) -> None:
    """The time and peak resident memory of a whole qgis_process run."""
    arguments = [f"{name}={value}" for name, value in parameters.items()]
    command = [str(ROOT / "scripts" / "qgis_process"), "run", f"sismo:{algorithm}", "--", *arguments]
    start = time.perf_counter()
    # A child's peak starts at its parent's size, so a small process stands between them.
    launcher = (
        "import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True, capture_output=True); "
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    peak_kb = int(subprocess.check_output([sys.executable, "-I", "-c", launcher, *command]))
    note(case, f"{time.perf_counter() - start:.1f} s, {peak_kb / 1024:.0f} MB")


def start_qgis() -> Any:
    from qgis.core import QgsApplication

    application = QgsApplication([], False)
    application.initQgis()
    sys.path.append(f"{QgsApplication.pkgDataPath()}/python/plugins")
    from processing.core.Processing import Processing

    from sismo.processing.provider import SismoProvider

    Processing.initialize()
    application.provider = SismoProvider()
    QgsApplication.processingRegistry().addProvider(application.provider)
    return application


def peer_python(name: str) -> Path:
    """The interpreter of a peer's own environment, made from requirements/peer-NAME.txt on first use.

    The file's first requirement is the peer, installed without its dependencies; the rest stand in for those.
    """
    folder = Path(sys.prefix).with_name(f"peer-{name}")
    python = folder / "bin" / "python"
    if not (folder / "installed").exists():
        peer, *others = (ROOT / "requirements" / f"peer-{name}.txt").read_text().split()
        subprocess.run([sys.executable, "-I", "-m", "venv", folder], check=True)
        for arguments in (others, ["--no-deps", peer]):
            subprocess.run([python, "-I", "-m", "pip", "install", "-q", *arguments], check=True)
        (folder / "installed").touch()
    return python


def processor_seconds(command: Sequence[object], **environment: str) -> float:
    """Of a process and all that it starts."""
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"} | environment
    subprocess.run(list(map(str, command)), check=True, capture_output=True, env=environment)
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before


def openquake_seconds(job: Path) -> float:
    """A whole run on one core, which writes beside the job and waits for no other run."""
    folder = job.parent
    (folder / "peer.cfg").write_text("[distribution]\nserialize_jobs = 0\n", encoding="utf-8")
    command = [peer_python("openquake"), "-I", "-m", "openquake.commands", "run", job, "-e", "csv"]
    settings = {"OQ_CONFIG_FILE": str(folder / "peer.cfg"), "OQ_DATADIR": str(folder), "OQ_DISTRIBUTE": "no"}
    return processor_seconds([*command, "-p", f"export_dir={folder}"], **settings)
