"""The report of a shaking map."""

from __future__ import annotations

import numpy as np

from ...core.errors import listing
from ...core.files.numerals import short
from ...core.geometry.tiles import Overview, Overviews
from ...core.language import tr
from ...core.shaking.idw import InverseDistance
from ...core.shaking.methods import log_scale
from ...core.shaking.observations import MEASURED
from ...core.shaking.shaking_map import MEDIAN, SIGMA, ShakingMap
from ...core.shaking.station_gaps import station_gaps
from ...core.shaking.surface import LeaveOneOut
from .. import references
from ..maps.place_names import coordinates_text, place_name
from ..motion.earthquakes import describe_earthquake
from ..page import Page
from ..verdict import Trust, Verdict, sentences
from .error_figures import score_plot, sigma_map
from .symbols import marker_of, status_label
from .verdicts import factor_text, few_sentence, gaps_sentence, trust_in, usual_band

_MOST_LISTED = 10


def shaking_map_page(result: ShakingMap, rasters: Overviews, title: str, picture: bytes) -> Page:
    method, sigma = result.settings.method.name, rasters[SIGMA]
    cited = {"kriging": [references.WORDEN_2018], "universal": [references.PYKRIGE]}
    answer, verdict = _answer(result, rasters[MEDIAN]), shaking_verdict(result, rasters)
    page = Page(title, answer, [references.HERNANDEZ_MEZA_2021, *cited.get(method, [])], verdict)
    page.setting(tr("Grid"), result.layout.map_grid.describe())
    page.figure(picture, _caption(result))
    if result.earthquake:
        page.paragraph(describe_earthquake(result.earthquake))
    for note in map_notes(result):
        page.paragraph(note)
    if sigma.high[0] > sigma.low[0]:
        page.heading(tr("Uncertainty"))
        caption = tr("The spread of what a new station would read. The 90 % band is the value × or ÷ exp(1.645 sigma).")
        page.figure(sigma_map(result, sigma), caption)
    if result.surface.leave_one_out is not None:
        _add_scores(page, result, result.surface.leave_one_out, method)
    page.heading(tr("Strongest readings"))
    _add_stations(page, result)
    with page.folded(tr("Fitted model")):
        page.facts([(tr("Method"), method), *result.surface.describe()])
    return page


def _answer(result: ShakingMap, median: Overview) -> str:
    def amount(value: float) -> str:
        return f"{short(value)} {result.quantity.unit}".strip()

    answer = tr("{measure} on the map runs from {low} to {high}.").format(
        measure=result.quantity.name, low=short(median.low[0]), high=amount(median.high[0])
    )
    readings = [row for row in result.station_rows() if row["status"] == MEASURED]
    if not readings:
        return answer
    top = max(readings, key=lambda row: row["value"])
    return (
        answer
        + " "
        + tr("The highest reading is {value} ({name}), at station {code}, {place}.").format(
            value=amount(top["value"]),
            name=result.classes.names[int(result.classes.index(top["value"]))],
            code=top["code"],
            place=place_name(top["longitude"], top["latitude"]),
        )
    )


def shaking_verdict(result: ShakingMap, rasters: Overviews) -> Verdict:
    measured, scores = result.layout.observations.measured, result.cell_scores
    if scores is None:
        reason = tr("With fewer than two measured stations the map cannot be scored, and its sigma is an assumption.")
        return Verdict(Trust.DOUBTFUL, reason)
    gaps = station_gaps(rasters[MEDIAN], measured.longitude, measured.latitude)
    reason = tr(
        "It rests on {count} measured stations. Left out in turn, they are typically missed by a factor of "
        "{missed}. At a usual place on the map, the true value is within a factor of {band} nine times in "
        "ten."
    ).format(count=len(measured), missed=factor_text(scores.rmse_ln), band=factor_text(usual_band(rasters[SIGMA])))
    trust = trust_in(len(measured), scores.rmse_ln, None if result.earthquake else gaps)  # a model fills the gaps
    return Verdict(trust, sentences(reason, few_sentence(len(measured)), gaps_sentence(gaps)))


def map_notes(result: ShakingMap) -> list[str]:
    return [*result.notes, _class_note(result)] if result.site_classes else list(result.notes)


def _class_note(result: ShakingMap) -> str:
    if result.layout.zones:
        text = tr("Site classes: {classes}. Cells take theirs from the zones, or else from the points around them.")
    else:
        text = tr(
            "Site classes: {classes}. Cells take theirs from the stations and control points around them, so the "
            "limits between soils are a guess. SITE_ZONES would place them."
        )
    return text.format(classes=listing(result.site_classes))


def _caption(result: ShakingMap) -> str:
    if result.settings.class_limits:
        return tr("The class limits were set by the user.")
    return tr("The class limits are Sismo's own: those of Hernández Meza (2021) are not available.")


def _add_scores(page: Page, result: ShakingMap, scores: LeaveOneOut, method: str) -> None:
    points = result.layout.observations
    compared = {tr("This map ({method})").format(method=method): result.cell_scores}
    if result.site_classes:
        compared[tr("Where a place's own class is known")] = scores
        compared[tr("For comparison: without classes")] = result.class_free_scores
    if method != "idw":
        compared[tr("For comparison: inverse distance, power 2")] = InverseDistance(
            points, log_scale(points)
        ).leave_one_out
    page.heading(tr("How well it predicts"))
    page.paragraph(
        tr(
            "Each measured station is hidden in turn and estimated from the other measured stations, under the fitted "
            "parameters. Estimated stations and control points lend only their class, to places in no zone."
        )
    )
    page.table(
        [tr("Model"), tr("RMS ln error"), tr("As a factor"), tr("Mean ln error"), tr("Inside the 90 % band (%)")],
        [
            [
                name,
                *(round(float(x), 3) for x in (each.rmse_ln, np.exp(each.rmse_ln), each.residual_ln.mean())),
                round(100 * each.share_in_90_band),
            ]
            for name, each in compared.items()
            if each is not None
        ],
    )
    if result.model_rmse_ln is not None:
        page.facts([(tr("RMS ln error of the ground-motion model alone"), round(result.model_rmse_ln, 3))])
    page.figure(
        score_plot(result, result.cell_scores or scores), tr("Each estimate with its 90 % band. Outliers are named.")
    )


def _add_stations(page: Page, result: ShakingMap) -> None:
    stations = sorted(result.station_rows(), key=lambda row: (row["status"] != MEASURED, -row["value"]))
    headings = [tr("Station"), tr("Status"), tr("Class"), result.quantity.label, tr("Sigma (ln)"), tr("Residual (ln)")]
    rows = [
        [
            *(row["code"], status_label(marker_of(row)), row["site_class"], row["value"]),
            *(None if row[name] is None else round(row[name], 2) for name in ("sigma_ln", "loo_residual_ln")),
        ]
        for row in stations
    ]
    if strongest := [row for row in stations[:_MOST_LISTED] if row["status"] == MEASURED]:
        page.table(
            [tr("Station"), tr("Position"), result.quantity.label],
            [[row["code"], coordinates_text(row["longitude"], row["latitude"]), row["value"]] for row in strongest],
        )
    with page.folded(tr("All stations ({count})").format(count=len(rows))):
        page.table(headings, rows)
