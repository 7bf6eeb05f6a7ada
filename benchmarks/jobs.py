"""Chile's published model: whole runs, with their files, beside those of OpenQuake's engine."""

from __future__ import annotations

import shutil
from pathlib import Path

from sismo.benchmarks.support import DATA, ROOT, compare, measure_process, note, openquake_seconds, processor_seconds
from sismo.core.files.archives import Entry, entries_of

CHILE = DATA / "published" / "models" / "chile-iturrieta"
SMALL_JOB = ROOT / "examples" / "synthetic_job" / "job.ini"


def sismo_seconds(job: Path, folder: Path) -> float:
    folder.mkdir()
    arguments = f"INPUT={job}", f"OUTPUT={folder / 'curves.csv'}", f"OUTPUT_FOLDER={folder / 'csv'}"
    return processor_seconds([ROOT / "scripts" / "qgis_process", "run", "sismo:hazardjob", "--", *arguments])


def peer_seconds(job: Path, folder: Path) -> float:
    """On one core, and on a copy of the job with its archives unpacked."""
    shutil.copytree(job.parent, folder, copy_function=shutil.copyfile)
    folder.chmod(0o755)
    for archive in folder.glob("*.tar.gz"):
        for entry in entries_of(archive, archive.name):
            if isinstance(entry, Entry):
                (folder / entry.path.name).write_bytes(entry.read())
    return openquake_seconds(folder / job.name)


def cities(folder: Path) -> None:
    # A small job first, so that neither side is charged for compiling.
    sismo_seconds(SMALL_JOB, folder / "our_first")
    peer_seconds(SMALL_JOB, folder / "their_first")
    job = CHILE / "job_cities.ini"
    ours_s, theirs_s = sismo_seconds(job, folder / "ours"), peer_seconds(job, folder / "theirs")
    compare("Chile's job, five cities, whole run, CPU time", ours_s, "OpenQuake", theirs_s)
    note("The example job, whole run, CPU time", f"{sismo_seconds(SMALL_JOB, folder / 'small'):.1f} s")


def country(folder: Path) -> None:
    outputs = {"OUTPUT": folder / "curves.gpkg", "OUTPUT_RASTER": folder / "chile.tif", "REPORT": folder / "chile.html"}
    measure_process("Chile's job, 34,841 sites", "hazardjob", INPUT=CHILE / "job_classical.ini", **outputs)


def main(folder: Path) -> None:
    cities(folder)
    country(folder)
