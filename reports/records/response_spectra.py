"""The report of a folder's response spectra."""

from __future__ import annotations

from ...core.language import tr
from ...core.records.folder_spectra import FolderSpectra
from ..motion.spectra import spectra_figure
from ..page import Page
from .notes import record_notes

_MOST_DRAWN, _PER_FIGURE = 100, 10


def component_labels() -> dict[str, str]:
    return {
        "geomean": tr("Geometric mean of the horizontals"),
        "larger": tr("Larger horizontal"),
        "rotd50": tr("Median of all directions (RotD50)"),
        "rotd100": tr("Strongest direction (RotD100)"),
        "h1": tr("First horizontal"),
        "h2": tr("Second horizontal"),
        "vertical": tr("Vertical"),
    }


def response_spectra_page(result: FolderSpectra) -> Page:
    summary = tr("Component {component}, {damping:.3g} % damping.").format(
        component=result.component, damping=100 * result.damping
    )
    page, drawn = Page(tr("Response spectra"), summary), result.spectra()[:_MOST_DRAWN]
    for start in range(0, len(drawn), _PER_FIGURE):
        figure = spectra_figure(drawn[start : start + _PER_FIGURE], logarithmic=result.periods_s[-1] > 0)
        rows = [record.description for record in result.records[start : start + _PER_FIGURE]]
        notes = [f"{row['id']}: {text}" for row in rows if (text := " ".join(record_notes(row)))]
        page.figure(figure, " ".join([tr("Pseudo-acceleration."), *notes]))
    return page
