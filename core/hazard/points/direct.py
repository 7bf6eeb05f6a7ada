"""Every rupture of a `PointSet` at one site, with nothing tabulated or gathered."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ...compute.ranges import ranges
from ...geometry import sphere
from ..exceedance import Exceedance
from ..sources import PointSet
from ..zone_rates import Ruptures
from .rows import by_mechanism, magnitudes_of, point_reach_km, rows_of, sizing_of
from .ruptures import Pairs, Setting, geometry_names, offsets_km, strike_axes

AZIMUTHS = 24  # in half a turn, for ruptures of any strike; the other half mirrors them


def point_ruptures(source: PointSet, exceedance: Exceedance, frame: np.ndarray) -> Iterator[Ruptures]:
    """The terms of the exceedance rate at one site, for disaggregation."""
    settings, model = exceedance.settings, exceedance.model
    near = np.flatnonzero(sphere.arc_km(source.paths[0], frame[2]) <= point_reach_km(source, settings))
    for rake_deg, any_strike, rows in by_mechanism(rows_of(source, near)):
        axes = strike_axes(rows.epicentres, rows.geometry[:, 0])
        along_km, across_km = offsets_km(axes, np.broadcast_to(frame[2], rows.epicentres.shape))
        count = AZIMUTHS if any_strike else 1
        if any_strike:
            along_km, across_km = all_around(np.hypot(along_km, across_km), np.full(len(along_km), count))
        setting = Setting(*(np.repeat(each, count) for each in rows.setting))
        pairs = Pairs(along_km, across_km, setting, sizing_of(source, rake_deg, settings))
        for magnitude, each in zip(magnitudes_of(source).tolist(), rows.rates.T):
            distance, limit = f"{model.distance_for(magnitude)}_km", f"{settings.limit_measure}_km"
            found = pairs.measures(magnitude, {distance, limit, "rrup_km", *model.needs})
            rates = np.repeat(each / count, count)
            if (kept := np.flatnonzero((rates > 0) & (found[limit] <= settings.limit_km(magnitude)))).size:
                depth_km, model_km, rupture_km = (found[name][kept] for name in ("depth_km", distance, "rrup_km"))
                geometry = {name: found[name][kept] for name in geometry_names(model)}
                yield Ruptures(magnitude, rake_deg, depth_km, model_km, rupture_km, rates[kept], geometry)


def all_around(distance_km: np.ndarray, counts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Along and across the strike at `counts` azimuths for each distance. To turn the strike is to turn the site."""
    owner, steps = ranges(0, counts)
    angles, distance_km = ((steps + 0.5) * np.pi / counts[owner]).astype(distance_km.dtype), distance_km[owner]
    return distance_km * np.sin(angles), distance_km * np.cos(angles)
