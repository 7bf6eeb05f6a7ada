"""A job's results in the layout of OpenQuake's CSV files."""

from __future__ import annotations

import csv
import io
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

import numpy as np

from ...errors import Progress, ignore
from ...files.text import inert
from .job import describe_unsupported
from .job_hazard import JobHazard


def export_job(result: JobHazard, folder: Path, progress: Progress = ignore) -> None:
    """Curves, maps and spectra of each statistic. The job's own `export_dir` is never used."""
    kinds = ["mean", *map(_kind, result.plan.wanted)]
    for statistic, kind in enumerate(kinds):
        _write_curves(result, folder, statistic, kind, progress)
        _write_motions(result, folder, statistic, kind, progress)
    if (statistics := result.plan.statistics).enumerated:
        paths = statistics.paths(0)
        rows = (
            [number, inert(name), f"{weight:.7e}"]
            for number, (name, weight) in enumerate(zip(paths.names, paths.weights))
        )
        lines: list[Iterable[object]] = [_comment(result, 3, ""), ["rlz_id", "branch_path", "weight"], *rows]
        (folder / "realizations.csv").write_text("".join(map(_line, lines)), encoding="utf-8")
    if result.job.unsupported:
        text = "".join(f"{describe_unsupported(item)}\n" for item in result.job.unsupported)
        (folder / "MISSING.txt").write_text(text, encoding="utf-8")


def _kind(wanted: float | str | int) -> str:
    return (
        f"quantile-{wanted:g}"
        if isinstance(wanted, float)
        else f"rlz-{wanted:03}"
        if isinstance(wanted, int)
        else wanted
    )


def _file_name(what: str, kind: str) -> str:
    return kind.replace("quantile", f"quantile_{what}") if kind.startswith("quantile") else f"hazard_{what}-{kind}"


def _write_curves(result: JobHazard, folder: Path, statistic: int, kind: str, progress: Progress) -> None:
    for index, measure in enumerate(result.job.settings.measures):
        curves = result.curves[:, statistic, index, : len(measure.levels)]
        _write(
            result,
            folder / f"{_file_name('curve', kind)}-{measure.standard_name}.csv",
            f", kind='{kind}', investigation_time={result.plan.investigation_yr}, imt='{measure.standard_name}'",
            ["depth", *(f"poe-{level:.7f}" for level in measure.levels)],
            curves.__getitem__,
            progress,
        )


def _write_motions(result: JobHazard, folder: Path, statistic: int, kind: str, progress: Progress) -> None:
    measures, chances = result.job.settings.measures, [float(f"{each:.6g}") for each in result.probabilities]
    notes = f", kind='{kind}', investigation_time={result.plan.investigation_yr}"
    spectral = [index for index, measure in enumerate(measures) if measure.unit == "g"]

    def motions(rows: slice) -> np.ndarray:
        return result.motions(rows, slice(statistic, statistic + 1))[:, 0]

    headings = [f"{measure.standard_name}-{chance}" for measure in measures for chance in chances]
    _write(result, folder / f"{_file_name('map', kind)}.csv", notes, headings, motions, progress)
    if len(spectral) > 1:
        headings = [f"{chance:.6f}~{measures[index].standard_name}" for chance in chances for index in spectral]
        path = folder / f"{_file_name('uhs', kind)}.csv"
        _write(result, path, notes, headings, lambda rows: motions(rows)[:, spectral].swapaxes(1, 2), progress)


def _write(
    result: JobHazard,
    path: Path,
    notes: str,
    headings: Sequence[str],
    values: Callable[[slice], np.ndarray],
    progress: Progress,
) -> None:
    sites = result.sites
    layout = ",".join(["%.5f,%.5f", *("0.00000" if heading == "depth" else "%.6E" for heading in headings)]) + "\n"
    headings = [*["custom_site_id"] * bool(sites.ids), "lon", "lat", *headings]
    with path.open("w", encoding="utf-8", newline="") as file:
        file.write(_line(_comment(result, len(headings), notes)) + _line(headings))
        for rows in result.blocks():
            progress(0.0)
            numbers = np.column_stack(
                [sites.longitude[rows], sites.latitude[rows], values(rows).reshape(rows.stop - rows.start, -1)]
            )
            lines = (layout % tuple(row) for row in numbers.tolist())
            if sites.ids:
                lines = (f"{_line([inert(name)])[:-1]},{line}" for name, line in zip(sites.ids[rows], lines))
            file.writelines(lines)


def _comment(result: JobHazard, columns: int, notes: str) -> list[str]:
    missing = f", missing={result.job.missing!r}" if result.job.missing else ""
    return ["#", *[""] * (columns - 2), f"generated_by='Sismo'{notes}{missing}"]


def _line(cells: Iterable[object]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerow(cells)
    return text.getvalue()
