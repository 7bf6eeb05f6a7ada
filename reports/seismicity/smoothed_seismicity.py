"""The report of “Smooth seismicity”, with a map of the rate for each kind of earthquake."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Sequence
from typing import Any

import numpy as np

from ...core.files.numerals import short
from ...core.geometry.map_grids import MapGrid
from ...core.language import tr
from ...core.seismicity.smoothed_seismicity import SmoothedSeismicity
from ...core.seismicity.smoothed_sources import SUPPORT_KM, SmoothedSource
from ...core.seismicity.zone_parameters import ALMOST_NO_EVENTS, NONE
from .. import references
from ..colours import INK, class_labels
from ..maps.locations import location_map
from ..maps.place_names import place_name
from ..page import Page
from ..verdict import Trust, Verdict
from .names import catalogue_title
from .palettes import RATE_COLOURS
from .zone_findings import assumed_mmax_note
from .zone_recurrence import add_completeness, add_plots, kind_labels

_MOST_DRAWN = 3000
_OVER_THE_SEA = 2.25  # whose veil would hide sources offshore


def density_limits(sources: Sequence[SmoothedSource]) -> list[float]:
    """Between the classes of `RATE_COLOURS`: 1, 3, 10 and so on, down from the peak."""
    top = math.ceil(2 * math.log10(max(source.density.max() for source in sources))) - 1
    return [(3 if step % 2 else 1) * 10.0 ** (step // 2) for step in range(top - len(RATE_COLOURS) + 2, top + 1)]


def smoothing_page(result: SmoothedSeismicity) -> Page:
    kernel = result.settings.kernel
    method = (
        tr("Each earthquake is spread with a bandwidth of {km:g} km.")
        if kernel.method == "fixed"
        else tr(
            "Each earthquake is spread by the distance to its neighbour number {number}, and by {km:g} km at least."
        )
    ).format(km=kernel.width_km, number=kernel.neighbour)
    cited = references.FRANKEL_1995 if kernel.method == "fixed" else references.HELMSTETTER_2007
    title = catalogue_title(tr("Smoothed seismicity"), result.recurrence.periods.events)
    page = Page(title, _answer(result), [cited, references.WEICHERT_1980], _verdict(result))
    page.setting(tr("Smoothing"), method)
    for family in by_family(result):
        _add_map(page, family)
    add_plots(page, result.recurrence)
    if any(source.law.b_from in ("number", "field") for source in result.sources):
        page.paragraph(tr("The plots show the fitted b. Where you gave one, the points have yours."))
    _add_sources(page, result.sources)
    add_completeness(page, result.recurrence)
    return page


def by_family(result: SmoothedSeismicity) -> list[list[SmoothedSource]]:
    """The sources of each kind and depth, which do not cover each other."""
    families = sorted({source.fitted.place.family for source in result.sources})
    return [[source for source in result.sources if source.fitted.place.family == family] for family in families]


def family_name(sources: Sequence[SmoothedSource]) -> str:
    top_km, bottom_km = min(each.law.upper_km for each in sources), max(each.law.lower_km for each in sources)
    return f"{kind_labels()[sources[0].fitted.place.layer.kind]}, {top_km:g}–{bottom_km:g} km"


def _answer(result: SmoothedSeismicity) -> str:
    source = max(result.sources, key=lambda each: each.density.max())
    peak = source.density.argmax()
    highest = tr(
        "The rate peaks at {density} earthquakes a year in 10,000 km², from magnitude {mmin:g} ({place})."
    ).format(
        density=short(source.density[peak], 2),
        mmin=source.law.mmin,
        place=place_name(source.longitude[peak], source.latitude[peak]),
    )
    points = tr("Point sources: {count:,}, in cells of {size:g}°.")
    return f"{highest} {points.format(count=result.point_count, size=result.cell_size_deg)}"


def _verdict(result: SmoothedSeismicity) -> Verdict:
    reason = tr(
        "It rests on {events:,} earthquakes, and assumes that large ones will come where small ones have "
        "been. {share:.0%} of the points have almost none near them, and their rate is poorly known."
    ).format(
        events=sum(len(source.events) for source in result.sources),
        share=sum(int((source.support == NONE).sum()) for source in result.sources) / result.point_count,
    )
    return Verdict(Trust.ROUGH, f"{reason} {assumed_mmax_note([each.law for each in result.sources])}".strip())


def _add_map(page: Page, sources: Sequence[SmoothedSource]) -> None:
    limits = density_limits(sources)

    def content(axes: Any, map_grid: MapGrid) -> None:
        from matplotlib.colors import BoundaryNorm, ListedColormap
        from matplotlib.patches import Patch

        colours = ListedColormap(RATE_COLOURS)
        norm = BoundaryNorm(limits, colours.N, extend="both")
        for source in sources:
            _draw_source(axes, map_grid, source, cmap=colours, norm=norm)
        key = [Patch(color=colour, label=label) for colour, label in zip(RATE_COLOURS, class_labels(limits, ""))]
        title = textwrap.fill(tr("Earthquakes a year in 10,000 km², from M {mmin:g}").format(mmin=mmin), 19)
        axes.legend(handles=key[::-1], title=title, loc="upper left", bbox_to_anchor=(1, 1))

    mmin = sources[0].law.mmin
    page.heading(family_name(sources))
    longitude, latitude = (
        np.concatenate([getattr(source, name) for source in sources]) for name in ("longitude", "latitude")
    )
    caption = tr(
        "Dots are the largest events counted. Hatched cells have under {count} within {km:g} km, or lie beyond "
        "the catalogue: their rate is poorly known, and a quiet place is not a safe one."
    )
    page.figure(location_map(longitude, latitude, content), caption.format(count=ALMOST_NO_EVENTS, km=SUPPORT_KM))


def _draw_source(axes: Any, map_grid: MapGrid, source: SmoothedSource, **colouring: Any) -> None:
    from matplotlib import rc_context

    cells, events = source.cover.cells, source.events
    density, unsupported = np.full((2, cells.rows * cells.columns), np.nan)
    density[source.cell], unsupported[source.cell] = source.density, source.support == NONE
    middle = cells.longitude.mean(keepdims=True)
    turn = float((map_grid.grid.from_degrees(middle, np.zeros(1))[0] - middle)[0])
    x, shape = turn + cells.west + cells.size_deg * np.arange(cells.columns + 1), (cells.rows, cells.columns)
    axes.pcolormesh(
        x, cells.latitude_edges, np.ma.masked_invalid(density.reshape(shape)), zorder=_OVER_THE_SEA, **colouring
    )
    if min(shape) > 1 and (unsupported == 1).any():
        hatched = np.nan_to_num(unsupported).reshape(shape)
        with rc_context({"hatch.color": "#8b95a3"}):
            axes.contourf(
                turn + cells.longitude,
                cells.latitude,
                hatched,
                [0.5, 1.5],
                colors="none",
                hatches=["//"],
                zorder=_OVER_THE_SEA,
            )
    drawn = np.argsort(events.magnitude)[-_MOST_DRAWN:]
    axes.scatter(
        turn + cells.run_on(events.longitude[drawn]), events.latitude[drawn], 2, INK, alpha=0.5, lw=0, zorder=4
    )


def _add_sources(page: Page, sources: Sequence[SmoothedSource]) -> None:
    page.heading(tr("Sources"))
    page.table(
        [tr("Source"), tr("Events"), tr("Points"), "b", "mmin", "mmax", tr("Events a year"), tr("Background")],
        [
            [
                *(each.fitted.label, len(each.events), len(each.rate), f"{each.law.b:.2f}"),
                *(each.law.mmin, each.law.mmax, float(each.rate.sum()), each.floor_density),
            ]
            for each in sources
        ],
    )
    page.paragraph(tr("The background is the least rate of any cell, in earthquakes a year in 10,000 km²."))
