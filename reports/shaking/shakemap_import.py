"""The report of an imported ShakeMap."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...core.files.numerals import short
from ...core.geometry.tiles import Overview, Overviews
from ...core.language import tr
from ...core.motion.earthquake import Earthquake
from ...core.shaking.shakemap_import import MEDIAN, SIGMA, ImportedShakeMap
from .. import figures
from ..maps import frame
from ..maps.bands import band_map
from ..maps.place_names import map_name
from ..motion.earthquakes import draw_earthquake, earthquake_heading
from ..motion.intensity import draw_intensity_legend, intensity_colormap
from ..page import Page
from ..verdict import Trust, Verdict
from .heading import earthquake_name, peak_intensity_sentence
from .verdicts import intensity_band_sentence, sentences


def imported_subject(imported: ImportedShakeMap) -> str:
    return earthquake_name(imported.earthquake) if imported.earthquake else map_name(imported.maps.map_grid.grid)


def shakemap_page(imported: ImportedShakeMap, rasters: Overviews, title: str) -> Page:
    median, earthquake = rasters[MEDIAN], imported.earthquake
    has_intensity, has_pga = np.isfinite(median.high[:2])
    answer = sentences(
        f"{earthquake_heading(earthquake)}." if earthquake else "",
        peak_intensity_sentence(median, "MMI") if has_intensity else "",
        tr("Peak acceleration reaches {pga} gal.").format(pga=short(median.high[1])) if has_pga else "",
    )
    page = Page(title, answer or tr("Only the units were changed."), verdict=_verdict(imported, rasters))
    grid = imported.maps.map_grid.grid
    page.setting(tr("Grid"), f"{grid.columns} × {grid.rows}; {grid.cell_width:.4g}° × {grid.cell_height:.4g}°")
    if has_intensity:
        page.figure(_intensity_map(median, earthquake), tr("Intensity, as its publisher computed it."))
    else:
        for index in np.flatnonzero(np.isfinite(median.high))[:1]:
            page.figure(band_map(median, index), median.bands[index].name)
    page.heading(tr("Bands"))
    _add_ranges(page, rasters)
    page.paragraph(
        tr(
            "ShakeMap maps the larger horizontal component by default. It calls every intensity MMI, though some "
            "networks, such as Italy's, use the MCS scale."
        )
    )
    page.heading(tr("Origin of the map"))
    page.facts(_facts(imported))
    return page


def _verdict(imported: ImportedShakeMap, rasters: Overviews) -> Verdict:
    reason = tr("These are the publisher's values, which Sismo has not checked against readings.")
    reason = sentences(reason, tr("Only the units were changed."))
    if SIGMA in rasters and np.isfinite(rasters[SIGMA].high[0]):
        reason = sentences(reason, intensity_band_sentence(rasters[SIGMA]))
    if imported.about.get("shakemap_event_type", "").upper() == "SCENARIO":
        return Verdict(Trust.ROUGH, sentences(tr("It is a scenario, and not an earthquake that happened."), reason))
    return Verdict(Trust.SOUND, reason)


def _add_ranges(page: Page, rasters: Overviews) -> None:
    headings = [tr("Name"), tr("Unit"), tr("Lowest"), tr("Highest")]
    if SIGMA in rasters:
        headings += [tr("Lowest sigma"), tr("Highest sigma")]
    ranges = np.column_stack([limit for raster in rasters.values() for limit in (raster.low, raster.high)])
    spans = np.where(np.isfinite(ranges), ranges, np.nan).tolist()
    page.table(headings, [[*band, *span] for band, span in zip(rasters[MEDIAN].bands, spans)])


def _facts(imported: ImportedShakeMap) -> list[tuple[str, object]]:
    labels = {
        "event_id": tr("Event id"),
        "shakemap_originator": tr("Published by"),
        "shakemap_version": tr("Version of the map"),
        "map_status": tr("Status of the map"),
        "shakemap_event_type": tr("Real or scenario"),
        "process_timestamp": tr("Computed on"),
        "code_version": tr("Version of the program"),
    }
    return [
        (tr("Files read"), ", ".join(file.name for file in imported.files)),
        *((label, imported.about[name]) for name, label in labels.items() if imported.about.get(name)),
    ]


def _intensity_map(raster: Overview, earthquake: Earthquake | None) -> bytes:
    map_inches = float(np.clip(8.1 * frame.aspect(raster.map_grid), 3.5, 8.5))
    inches = map_inches + 1.4

    def draw(figure: Any) -> None:
        axes = figure.add_axes([0.07, 1.25 / inches, 0.9, map_inches / inches], facecolor="#e5e7eb")
        frame.draw_raster(axes, raster.map_grid.grid, raster.preview[0], cmap=intensity_colormap(), vmin=1, vmax=10)
        if earthquake is not None:
            draw_earthquake(axes, raster.map_grid, earthquake)
        frame.draw_frame(axes, raster.map_grid)
        draw_intensity_legend(figure.add_axes([0.07, 0.08 / inches, 0.9, 0.72 / inches]))

    return figures.render(draw, 9, inches)
