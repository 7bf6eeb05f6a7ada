"""The report of a neural model's estimates."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from ...core.files.numerals import short
from ...core.files.units import quantity_of
from ...core.geometry.tiles import Overview, Overviews
from ...core.language import tr
from ...core.learning.neural_prediction import MEDIAN, OUTSIDE, Prediction, SiteEstimates
from .. import figures, references
from ..maps.bands import add_band_maps
from ..maps.frame import preview_coordinates
from ..maps.locations import MappedStation, add_station_map
from ..maps.place_names import area_name, coordinates_text, map_name, titled
from ..page import Page
from ..scales import Scale, values_scale
from ..verdict import Trust, Verdict
from .scores import fields_name, unseen_error

_MOST_TARGETS = 6


def prediction_place(prediction: Prediction) -> str:
    """That of the sites, which say more than a map as wide as the training distances."""
    if prediction.at_sites is not None and prediction.at_sites.places:
        return area_name(zip(*prediction.at_sites.places))
    return "" if prediction.maps is None else map_name(prediction.maps.map_grid.grid)


def site_scale(sites: SiteEstimates, target: str) -> Scale:
    """Of the first target."""
    return values_scale(target, quantity_of(target).unit, sites.median[:, 0])


def prediction_page(prediction: Prediction, rasters: Overviews) -> Page:
    model, sites = prediction.model, prediction.at_sites
    subject = tr("{fields}, by a neural model").format(fields=fields_name(model.targets))
    title = titled(subject, prediction_place(prediction))
    page = Page(title, _answer(prediction, rasters), [references.ALCANTARA_2013], _verdict(prediction, rasters))
    if rasters:
        caption = tr("Hatched places are outside the training range.")
        add_band_maps(page, rasters[MEDIAN], partial(_hatch, rasters[OUTSIDE]), caption)
    if sites is not None:
        _add_sites(page, sites, model.targets[:_MOST_TARGETS])
    return page


def _answer(prediction: Prediction, rasters: Overviews) -> str:
    sites, target = prediction.at_sites, prediction.model.targets[0]
    if sites is not None and sites.known.any():
        low, high = np.nanmin(sites.median[:, 0]), np.nanmax(sites.median[:, 0])
        text = tr("At the sites, {field} runs from {low} to {high}.")
    elif rasters:
        low, high = rasters[MEDIAN].low[0], rasters[MEDIAN].high[0]
        text = tr("On the map, {field} runs from {low} to {high}.")
    else:
        return tr("No site has every input of the model.")
    return text.format(field=target, low=short(low), high=f"{short(high)} {quantity_of(target).unit}".strip())


def _verdict(prediction: Prediction, rasters: Overviews) -> Verdict:
    shares, sites = [0.0], prediction.at_sites
    if sites is not None and sites.known.any():
        shares.append(sum(map(bool, sites.outside)) / sites.known.sum())
    if rasters and np.isfinite(rasters[OUTSIDE].preview).any():
        shares.append(float(np.nanmean(rasters[OUTSIDE].preview)))
    reason = unseen_error(prediction.model.score["network"]["rmse_ln"])
    if max(shares):
        text = tr("That does not hold for the {percent:.0f} % of places that are outside its training range.")
        reason += " " + text.format(percent=max(100 * max(shares), 1))
    return Verdict(Trust.DOUBTFUL if max(shares) > 0.5 else Trust.ROUGH, reason)


def _add_sites(page: Page, sites: SiteEstimates, targets: Sequence[str]) -> None:
    codes, first = sites.table.labels(), sites.median[:, 0]
    if sites.places:
        stations = [MappedStation(*site) for site, known in zip(zip(codes, *sites.places, first), sites.known) if known]
        add_station_map(page, stations, targets[0], site_scale(sites, targets[0]), tr("The estimate at each site."))
    elif sites.known.any():
        page.figure(
            figures.render(partial(_draw_ranked, sites, targets[0]), height_in=3), tr("The estimate at each site.")
        )
    places = [coordinates_text(*each) for each in zip(*sites.places)] if sites.places else [""] * len(codes)
    page.table(
        [tr("Site"), tr("Place") if sites.places else "", *targets, tr("Sigma (ln)"), tr("Outside the training range")],
        list(zip(codes, places, *sites.median.T[: len(targets)], sites.sigma_ln[:, 0], sites.outside)),
    )


def _draw_ranked(sites: SiteEstimates, target: str, figure: Any) -> None:
    axes, order = figure.subplots(), np.argsort(sites.median[:, 0])[: sites.known.sum()]
    median, factor = sites.median[order, 0], np.exp(sites.sigma_ln[order, 0])
    axes.vlines(range(len(order)), median / factor, median * factor, color="#9aa3af", lw=1, label="± 1 σ")
    axes.plot(median, "o", color="#b91c35", ms=4, label=tr("Estimate"))
    axes.set(xticks=[], xlabel=tr("Sites, from lowest to highest"), ylabel=figures.literal(target), ylim=(0, None))
    axes.legend()
    figure.tight_layout()


def _hatch(outside: Overview, axes: Any) -> None:
    if outside.high[0] > 0:
        flags = np.nan_to_num(outside.preview[0])
        axes.contourf(*preview_coordinates(outside), flags, [0.5, 1.5], colors="none", hatches=["//"])
