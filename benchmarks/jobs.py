"""Chile's published model: whole runs, with their files, beside those of OpenQuake's engine."""

from __future__ import annotations

import os
import resource
import shutil
import subprocess
from collections.abc import Sequence
from pathlib import Path

from sismo.benchmarks.support import DATA, ROOT, compare, measure_process, note, peer_python
from sismo.core.files.archives import Entry, entries_of

CHILE = DATA / "published" / "models" / "chile-iturrieta"
SMALL_JOB = ROOT / "examples" / "synthetic_job" / "job.ini"


def processor_seconds(command: Sequence[object], **environment: str) -> float:
    """Of a process and all that it starts."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"} | environment
    subprocess.run(list(map(str, command)), check=True, capture_output=True, env=environment)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def sismo_seconds(job: Path, folder: Path) -> float:
    folder.mkdir()
    arguments = f"INPUT={job}", f"OUTPUT={folder / 'curves.csv'}", f"OUTPUT_FOLDER={folder / 'csv'}"
    return processor_seconds([ROOT / "scripts" / "qgis_process", "run", "sismo:hazardjob", "--", *arguments])


def openquake_seconds(job: Path, folder: Path) -> float:
    """On one core, and on a copy of the job with its archives unpacked."""
    shutil.copytree(job.parent, folder, copy_function=shutil.copyfile)
    folder.chmod(0o755)
    for archive in folder.glob("*.tar.gz"):
        for entry in entries_of(archive, archive.name):
            if isinstance(entry, Entry):
                (folder / entry.path.name).write_bytes(entry.read())
    command = [peer_python("openquake"), "-I", "-m", "openquake.commands", "run", folder / job.name, "-e", "csv"]
    return processor_seconds([*command, "-p", f"export_dir={folder}"], OQ_DATADIR=str(folder), OQ_DISTRIBUTE="no")


def cities(folder: Path) -> None:
    # A small job first, so that neither side is charged for compiling.
    sismo_seconds(SMALL_JOB, folder / "our_first")
    openquake_seconds(SMALL_JOB, folder / "their_first")
    job = CHILE / "job_cities.ini"
    ours_s, theirs_s = sismo_seconds(job, folder / "ours"), openquake_seconds(job, folder / "theirs")
    compare("Chile's job, five cities, whole run, CPU time", ours_s, "OpenQuake", theirs_s)
    note("The example job, whole run, CPU time", f"{sismo_seconds(SMALL_JOB, folder / 'small'):.1f} s")


def country(folder: Path) -> None:
    outputs = {"OUTPUT": folder / "curves.gpkg", "OUTPUT_RASTER": folder / "chile.tif", "REPORT": folder / "chile.html"}
    measure_process("Chile's job, 34,841 sites", "hazardjob", INPUT=CHILE / "job_classical.ini", **outputs)


def main(folder: Path) -> None:
    cities(folder)
    country(folder)
