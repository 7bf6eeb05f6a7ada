"""How a survey's sites are shown, on the canvas and in the report."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...core.geometry.map_grids import MapGrid
from ...core.language import tr
from ...core.site.hv_ratios import HvSurvey
from ..colours import INK
from ..maps import frame
from ..maps.locations import draw_scaled_markers, location_map
from ..maps.marks import draw_colour_bar
from ..page import Page
from ..scales import Scale, values_scale

#: The fill of the shape classes whose highest point is no resonance, and so takes no colour of a period.
WITHOUT_PERIOD = {"I": "#ffffff", "V": "#9aa3af"}
_MOST_LABELS = 40


def period_scale(survey: HvSurvey) -> Scale:
    periods_s = [site.peak_period_s for site in survey.sites if site.shape_class not in WITHOUT_PERIOD]
    return values_scale("peak_period_s", "s", periods_s)


def add_site_map(page: Page, survey: HvSurvey) -> None:
    sites = [site for site in survey.sites if site.station.longitude is not None]
    if not sites:
        return
    longitude, latitude, period_s = np.array(
        [(s.station.longitude, s.station.latitude, s.peak_period_s) for s in sites]
    ).T
    classes = np.array([site.shape_class for site in sites])

    def content(axes: Any, map_grid: MapGrid) -> None:
        x, y = map_grid.grid.from_degrees(longitude, latitude)
        peaked = ~np.isin(classes, list(WITHOUT_PERIOD))
        points = draw_scaled_markers(axes, x[peaked], y[peaked], period_s[peaked], period_scale(survey), size=130)
        for name, fill in WITHOUT_PERIOD.items():
            axes.scatter(x[classes == name], y[classes == name], 50, fill, edgecolors=INK, lw=0.6, zorder=6)
        if peaked.any():
            draw_colour_bar(axes, points, tr("Period (s)"))
        codes = [site.station.code for site in sites[:_MOST_LABELS]]
        frame.place_labels(axes, x[:_MOST_LABELS], y[:_MOST_LABELS], codes, weight="bold")

    caption = tr("Each site, coloured by the period of its H/V peak.")
    if np.isin(classes, list(WITHOUT_PERIOD)).any():
        caption += " " + tr("White circles are flat curves, and grey ones doubtful.")
    page.figure(location_map(longitude, latitude, content), caption)
