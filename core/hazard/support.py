"""Where a hazard rests on almost no data: on sources fitted to few earthquakes, or in a zone that has no rate."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..errors import Grave, Progress, Warn, listing
from ..geometry import sphere
from ..language import tr
from ..motion.ground import Sites
from .curves import hazard_curves
from .overlap import PolarGrid, overlap
from .planned_study import Study
from .sources import Source, Zone

#: A place is marked when sources with little data give more than this share of its hazard.
MOST = 0.5
#: In place of the share, inside a zone that has no rate. The band that is drawn has both codes in place of the motion.
HATCH, NO_RATE = -1.0, -2.0
_STRIPES_ACROSS_MAP, _PAIRS_AT_ONCE = 50, 400_000
_NEAR_KM, _MOST_VERTICES = 50, 10_000


def little_data_shares(
    study: Study, sites: Sites, rates: np.ndarray, return_period_yr: float, progress: Progress
) -> np.ndarray:
    """For each site, the share that such sources have in the mean rate, at the first period and this return period.

    `rates` is what `hazard_curves` gave. A curve that does not span the return period is judged at its nearer end.
    """
    shares, whole = np.zeros(len(sites)), rates[0, :, 0]
    if part := study.with_little_data:
        amplification = None if sites.amplification is None else sites.amplification[:, :1]
        at_first_period = replace(sites, amplification=amplification)
        by_level = hazard_curves(part, at_first_period, progress)[0, :, 0] / np.maximum(whole, 1e-300)
        rows, reached = np.arange(len(sites)), (whole >= 1 / return_period_yr).sum(axis=1)
        below, above = (np.clip(reached + step, 0, whole.shape[1] - 1) for step in (-1, 0))
        with np.errstate(divide="ignore", invalid="ignore"):
            between = np.log(whole[rows, below] * return_period_yr) / np.log(whole[rows, below] / whole[rows, above])
        between = np.where(np.isfinite(between), between, 0)
        shares = np.clip((1 - between) * by_level[rows, below] + between * by_level[rows, above], 0, 1)
    return np.where(_inside(study.unrated, sites), NO_RATE, shares)


def marked_motion(motion_g: np.ndarray, shares: np.ndarray, diagonals: np.ndarray, map_side: int) -> np.ndarray:
    """Bands of motion with the marks drawn into it, since a raster's style can show one band only and has no patterns.

    `diagonals` holds each cell's row plus its column, and `map_side` is the most cells across the map.
    """
    spacing = max(4, round(map_side / _STRIPES_ACROSS_MAP))
    hatched = (shares > MOST) & (diagonals % spacing < max(1, spacing // 4))
    return np.where(shares == NO_RATE, NO_RATE, np.where(hatched, HATCH, motion_g))


def warn_of_little_data(resting: Sequence[str], unrated: Sequence[str], warn: Warn) -> None:
    """Of these sites, or counts of cells."""
    if len(resting):
        warn(
            tr(
                "Most of the hazard comes from sources with few or no earthquakes (“support” is sparse or none), so it "
                "may be far too low or too high: {places}."
            ).format(places=listing(resting))
        )
    if len(unrated):
        warn(
            tr("Inside a zone that has no rate the hazard is unknown, and the values leave it out: {places}.").format(
                places=listing(unrated)
            )
        )


def review_support(
    study: Study,
    names: Sequence[str],
    sites: Sites,
    rates: np.ndarray,
    return_period_yr: float,
    warn: Warn,
    progress: Progress,
) -> np.ndarray:
    """`little_data_shares`, with warnings that name the sites. They are grave here, as no hatching shows in a table."""
    shares = little_data_shares(study, sites, rates, return_period_yr, progress)
    resting, unrated = (np.array(names)[marked].tolist() for marked in (shares > MOST, shares == NO_RATE))
    warn_of_little_data(resting, unrated, lambda message: warn(Grave(message)))
    return shares


def among_sources(sources: Sequence[Source], longitude: np.ndarray, latitude: np.ndarray) -> np.ndarray:
    """Whether each place is in a zone or near another source. Elsewhere its own earthquakes may be missing."""
    zones = {source.id: source for source in sources if isinstance(source, Zone)}
    among = _inside(list(zones.values()), Sites(longitude, latitude, np.zeros(len(longitude))))
    if paths := [path for source in sources if not isinstance(source, Zone) for path in source.paths]:
        vertices = np.concatenate(paths)
        vertices = vertices[:: 1 + len(vertices) // _MOST_VERTICES]
        among |= [sphere.arc_km(vertices, place).min() < _NEAR_KM for place in sphere.to_vectors(longitude, latitude)]
    return among


def _inside(zones: Sequence[Source], sites: Sites) -> np.ndarray:
    inside = np.zeros(len(sites), dtype=bool)
    frames = sphere.frames(sites.longitude, sites.latitude)
    for zone in zones:
        middle, radius_km = zone.circle
        near = np.flatnonzero(sphere.arc_km(frames[:, 2], middle) <= radius_km)
        size = max(1, _PAIRS_AT_ONCE // sum(map(len, zone.paths)))
        for rows in (near[start : start + size] for start in range(0, len(near), size)):
            inside[rows] |= overlap(zone.paths, frames[rows], PolarGrid(0.1, 1, 1)).inside > 0
    return inside
