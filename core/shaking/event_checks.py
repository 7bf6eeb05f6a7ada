"""What the user must know of an event map's stations and extent."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from ..errors import Grave, InputError, Warn, listing
from ..geometry.map_grids import MapGrid
from ..language import tr
from .event_models import ModelSet
from .event_stations import UNUSED, EventStations
from .station_reports import MEASURES

_LARGEST_EVENT_FACTOR = 6.0
_MOST_OUTLIERS_SHARE = 0.1


def review_stations(stations: EventStations, models: ModelSet, warn: Warn, note: Warn) -> None:
    codes, used = stations.reports.code, stations.used.any(axis=0)
    far, odd = stations.rupture_km > models.reach_km, stations.outlier.any(axis=0)
    if len(codes) and far.all():
        raise InputError(
            tr(
                "The nearest station is {distance:,.0f} km from the earthquake, beyond the model's {reach:g} km. "
                "Check that both are of one event, and that longitude and latitude are not swapped."
            ).format(distance=stations.rupture_km.min(), reach=models.reach_km)
        )
    if not used.any():
        warn(
            Grave(
                tr(
                    "No station or felt report is usable. This map is the model's prediction alone, not what was "
                    "recorded."
                )
            )
        )
    if far.any():
        note(
            tr("Left out because they are beyond the model's {reach:g} km: {codes}.").format(
                reach=models.reach_km, codes=listing(codes[far], 5)
            )
        )
    if (blank := np.isnan(stations.residual).all(axis=0) & ~far).any():
        note(
            tr("Left out because their values are missing or flagged: {codes}.").format(codes=listing(codes[blank], 5))
        )
    if (stations.status == UNUSED).any():
        note(tr("The report names every station that was left out, and OUTPUT_STATIONS gives it the status “unused”."))
    if odd.any():
        # The strongest shaking is just what a rescuer looks for.
        readings = np.nan_to_num([stations.reports.values[measure] for measure in MEASURES])
        strongest = (stations.outlier & (readings == readings.max(axis=1, keepdims=True))).any()
        (warn if strongest or odd.sum() > _MOST_OUTLIERS_SHARE * (used | odd).sum() else note)(
            tr(
                "These readings are far from both the model and their neighbours: {codes}. A high one shows in its own "
                "cell alone, and a low one is left out. If they are right, set OUTLIER_SIGMAS to 0."
            ).format(codes=listing(codes[odd][np.argsort(-stations.intensity[odd])], 10))
        )
    if widened := [f"{name} × {factor:.2f}" for name, factor in zip(MEASURES, stations.sigma_factors()) if factor > 1]:
        note(
            tr(
                "The readings scatter more than the model expects: under 80 % were inside the 90 % band. These sigmas "
                "were widened to match: {factors}."
            ).format(factors=listing(widened))
        )
    if biased := _biased(stations):
        warn(
            Grave(
                tr(
                    "The readings are far from the model, by these factors: {factors}. Check their units, the "
                    "magnitude and the model."
                ).format(factors=listing(biased))
            )
        )


def _biased(stations: EventStations) -> Sequence[str]:
    found = []
    for measure, name in list(enumerate(MEASURES))[1:]:
        residuals = stations.residual[measure, stations.used[measure] | stations.outlier[measure]]
        if len(residuals) and abs(middle := float(np.median(residuals))) > math.log(_LARGEST_EVENT_FACTOR):
            found.append(f"{name} × {math.exp(middle):.2g}")
    return found


def review_extent(map_grid: MapGrid, models: ModelSet, felt_km: float, warn: Warn) -> None:
    """For an extent of the user's. `felt_km` is how far the default map would reach."""
    grid, earthquake = map_grid.grid, models.earthquake
    places = grid.degrees(np.linspace(0, grid.rows - 1, 60), np.linspace(0, grid.columns - 1, 60))
    distances_km = earthquake.distance_km("rjb", *map(np.ravel, places))
    nearest_km = distances_km.min() - np.abs(np.diff(distances_km.reshape(60, 60))).max()
    if nearest_km > models.reach_km:
        raise InputError(
            tr(
                "The map lies {distance:,.0f} km from the earthquake, beyond the model's {reach:g} km. Check EXTENT, "
                "MASK and the epicentre."
            ).format(distance=distances_km.min(), reach=models.reach_km)
        )
    if nearest_km > felt_km:
        warn(
            tr("The map lies {distance:,.0f} km from the earthquake, and misses its strongest shaking.").format(
                distance=distances_km.min()
            )
        )
    if distances_km.max() > models.reach_km:
        warn(
            tr("The map reaches {distance:,.0f} km from the earthquake. The model holds to {reach:g} km.").format(
                distance=distances_km.max(), reach=models.reach_km
            )
        )
