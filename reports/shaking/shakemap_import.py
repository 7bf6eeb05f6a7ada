"""The report of an imported ShakeMap."""

from __future__ import annotations

import numpy as np

from ...core.files.numerals import short
from ...core.geometry.tiles import Overviews
from ...core.language import tr
from ...core.shaking.shakemap_import import MEDIAN, SIGMA, ImportedShakeMap
from ..maps.bands import band_map
from ..maps.place_names import map_name
from ..motion.earthquakes import earthquake_heading
from ..page import Page
from ..verdict import Trust, Verdict, sentences
from .heading import earthquake_name, peak_intensity_sentence
from .intensity_figure import intensity_figure
from .verdicts import intensity_band_sentence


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
    page = Page(title, answer or tr("Only the units were changed."), [], _verdict(imported, rasters))
    grid = imported.maps.map_grid.grid
    page.setting(tr("Grid"), f"{grid.columns} × {grid.rows}; {grid.cell_width:.4g}° × {grid.cell_height:.4g}°")
    if has_intensity:
        page.figure(intensity_figure(median, 0, "MMI", earthquake), tr("Intensity, as its publisher computed it."))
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
