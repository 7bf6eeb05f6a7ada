"""The report of an event map."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from ...core.errors import Progress
from ...core.files.numerals import short
from ...core.geometry.tiles import Overview, Overviews
from ...core.language import tr
from ...core.shaking.event_map import MEDIAN, SIGMA, EventMap
from ...core.shaking.event_stations import OUTLIER, UNUSED, EventStations
from ...core.shaking.measure_correlation import MMI, PGA, PGV
from ...core.shaking.station_reports import MEASURES
from .. import figures, references
from ..colours import INK
from ..maps import frame
from ..maps.labels import TOWNS, labels_of
from ..maps.marks import draw_colour_bar
from ..maps.place_names import place_name
from ..motion.earthquakes import describe_earthquake, describe_models, draw_earthquake
from ..page import Page
from ..scales import band_scale
from .event_verdict import event_verdict
from .heading import peak_intensity_sentence
from .symbols import OUTLIER_COLOUR

_NAMES = ("PGA", "PGV", "SA(0.3 s)", "SA(1 s)", "SA(3 s)")
_MOST_LISTED = 10


def event_map_page(result: EventMap, rasters: Overviews, title: str, picture: bytes, progress: Progress) -> Page:
    cited = [model.reference for model in result.models.models]
    cited += [result.conversion.reference, *references.EVENT_MAP]
    page = Page(title, _answer(result, rasters[MEDIAN]), list(dict.fromkeys(cited)), event_verdict(result, rasters))
    page.setting(tr("Grid"), result.maps.map_grid.describe())
    page.figure(picture, tr("Intensity, from PGV and the felt reports."))
    page.heading(tr("Motion and uncertainty"))
    page.figure(_motion_maps(result, rasters, progress), tr("The median, on the larger horizontal component."))
    median, sigma = rasters[MEDIAN], rasters[SIGMA]
    ranges = np.transpose([median.low, median.high, sigma.low, sigma.high]).tolist()
    page.table(
        [tr("Band"), tr("Unit"), tr("Lowest"), tr("Highest"), tr("Lowest sigma"), tr("Highest sigma")],
        [[*band, *(float(short(value)) for value in row)] for band, row in zip(median.bands, ranges)],
    )
    if result.stations.used.any():
        progress(0.0)
        _add_scores(page, result)
        _add_stations(page, result.stations)
    page.heading(tr("What was assumed"))
    for note in (describe_earthquake(result.earthquake), *result.notes):
        page.paragraph(note)
    headings, rows = describe_models(result.models.models)
    page.table([*headings, tr("Weight")], [[*row, weight] for row, weight in zip(rows, result.models.weights)])
    if len(unused := result.stations.reports.code[result.stations.status == UNUSED]):
        with page.folded(tr("Not used")):
            page.paragraph(", ".join(unused))
    return page


def _answer(result: EventMap, median: Overview) -> str:
    answer = peak_intensity_sentence(median, result.conversion.scale)
    motion = tr("Peak acceleration on the map reaches {pga} gal, and peak velocity {pgv} cm/s.")
    return f"{answer} {motion.format(pga=short(median.high[PGA]), pgv=short(median.high[PGV]))}"


def _motion_maps(result: EventMap, rasters: Overviews, progress: Progress) -> bytes:
    median, map_grid = rasters[MEDIAN], result.maps.map_grid

    def draw(figure: Any) -> None:
        *panels, last = figure.subplots(3, 2).flat
        for index, (axes, name) in enumerate(zip(panels, _NAMES), 1):
            _draw_band(axes, median, index, f"{name}, {median.bands[index].unit}")
        _draw_band(last, rasters[SIGMA], MMI, tr("Uncertainty of the intensity (sigma)"))
        figure.subplots_adjust(0.06, 0.03, 0.91, 0.97, 0.38, 0.16)
        for axes in (*panels, last):
            progress(0.0)
            draw_earthquake(axes, map_grid, result.earthquake)
            frame.draw_frame(axes, map_grid)
            sets = labels_of(axes).sets  # as many towns as a whole page takes would hide a small panel
            sets[:] = [replace(each, most=min(each.most, 3)) if each.rank == TOWNS else each for each in sets]

    return figures.render(draw, 10, 3 * float(np.clip(3.8 * frame.aspect(map_grid), 2, 5)) + 1.6, 100)


def _draw_band(axes: Any, raster: Overview, index: int, title: str) -> None:
    image = frame.draw_raster(
        axes, raster.map_grid.grid, raster.preview[index], **band_scale(raster, index).colouring()
    )
    draw_colour_bar(axes, image, "")
    axes.set_title(title)


def _add_scores(page: Page, result: EventMap) -> None:
    page.heading(tr("How well it predicts"))
    page.paragraph(
        tr(
            "Each station is left out in turn and estimated from the rest. Errors are RMS, in ln for motion and in "
            "units for the intensity of felt reports. The event term is how much harder this earthquake shook than "
            "the model expects, in ln. Outliers are not scored, and the band is the one before any widening."
        )
    )
    rows = []
    for measure, name in enumerate(MEASURES):
        if scores := result.stations.scores(measure):
            term = "" if measure == MMI else "{:+.2f}\u00a0±\u00a0{:.2f}".format(*result.event_terms[measure])
            errors = round(scores.model_rmse, 2), round(scores.loo_rmse, 2)
            rows.append(
                [name, scores.readings, scores.outliers, term, *errors, round(100 * scores.loo_share_in_90_band)]
            )
    errors_headings = [tr("Error of the model alone"), tr("Leave-one-out error"), tr("Inside the 90 % band (%)")]
    page.table([tr("Band"), tr("Readings"), tr("Outliers"), tr("Event term"), *errors_headings], rows)
    caption = tr("Readings less the model alone. A trend with distance means that the model suits this region poorly.")
    page.figure(_residuals(result.stations), caption)


def _residuals(stations: EventStations) -> bytes:
    def draw(figure: Any) -> None:
        distance_km = np.maximum(stations.rupture_km, 1)
        for measure, axes in enumerate(figure.subplots(2, 3, sharex=True).flat):
            axes.axhline(0, color=INK, lw=0.7)
            for rows, style in ((stations.used, {"color": "#2563a8"}), (stations.outlier, {"color": OUTLIER_COLOUR})):
                axes.plot(distance_km[rows[measure]], stations.residual[measure, rows[measure]], ".", ms=4, **style)
            axes.set(xscale="log", title=tr("Intensity") if measure == MMI else f"ln {_NAMES[measure - 1]}")
            axes.set_xlim(distance_km.min() / 1.3, 1.3 * distance_km[(stations.used | stations.outlier).any(0)].max())
            figures.plain_log_axis(axes.xaxis, sparse=True)
        figure.text(0.5, 0.015, tr("Distance to the rupture (km)"), ha="center")
        figure.subplots_adjust(0.05, 0.1, 0.99, 0.94, 0.2, 0.25)

    return figures.render(draw, 9, 5)


def _add_stations(page: Page, stations: EventStations) -> None:
    columns = stations.columns()
    rows = np.argsort(-stations.intensity)
    rows, outliers = rows[columns["status"][rows] != UNUSED], rows[columns["status"][rows] == OUTLIER]
    numbers = np.transpose([columns[name] for name in ("rrup_km", "mmi", "pga_gal", "pgv_cms")]).round(1)
    headings = [tr("Station"), tr("Place"), tr("Distance to the rupture (km)"), tr("Intensity")]
    headings += ["PGA (gal)", "PGV (cm/s)", tr("Outlier in")]

    def cells(row: int) -> list[object]:
        place = columns["name"][row] or place_name(columns["longitude"][row], columns["latitude"][row])
        return [columns["code"][row], place, *numbers[row].tolist(), columns["outlier_in"][row]]

    page.heading(tr("Strongest readings"))
    page.table(headings, list(map(cells, rows[:_MOST_LISTED])))
    if len(outliers):
        with page.folded(tr("Outliers")):
            page.table(headings, list(map(cells, outliers)))
