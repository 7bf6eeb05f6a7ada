"""What the user must know of a job's finished curves."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ...errors import Grave, Warn, listing
from ...geometry.positions import Points
from ...language import tr
from ..named_sites import NamedSite, PlaceName, name_sites, site_name
from .job_hazard import JobHazard


def site_namer(result: JobHazard, points: Points | None, place_name: PlaceName | None) -> Callable[[int], NamedSite]:
    """Names the site of a row when asked, as a job may have millions. `points` are the user's own sites."""
    own, sites = {site.code: site for site in name_sites(points, place_name)} if points else {}, result.sites

    def named(row: int) -> NamedSite:
        code, position = sites.id(row), (float(sites.longitude[row]), float(sites.latitude[row]))
        return own.get(code) or NamedSite(code, site_name(code, *position, place_name), *position)

    return named


def review_curves(
    result: JobHazard, site_at: Callable[[int], NamedSite], motions_wanted: bool, warn: Warn, inform: Warn
) -> None:
    """Tell of sites out of reach and, if maps or spectra are wanted, of values that are only a limit."""
    unreached, stuck, low = np.zeros((3, len(result.sites)), dtype=bool)
    for rows in result.blocks():
        curves = result.curves[rows, : len(result.statistics)]
        unreached[rows] = ~curves.any(axis=(1, 2, 3))
        stuck[rows] = (curves[..., -1] > min(result.probabilities)).any(axis=(1, 2))
        low[rows] = (curves[:, 0, :, 0] < max(result.probabilities)).any(axis=1) & ~unreached[rows]

    def named(marked: np.ndarray) -> str:
        rows = np.flatnonzero(marked)
        if len(rows) > 20:
            return tr("{count:,} sites").format(count=len(rows))
        return listing(site_at(row).name for row in rows)

    if unreached.any():
        message = tr(
            "No source within the job's distances reaches the lowest level here, so the hazard is zero: {sites}."
        )
        (warn if unreached.all() or not result.grid else inform)(message.format(sites=named(unreached)))
    if motions_wanted and stuck.any():
        warn(
            Grave(
                tr(
                    "Some curves never fall to the probability of a map or spectrum. There the value is the job's "
                    "highest level, as in OpenQuake, and the true motion is greater: {sites}. Add higher levels."
                ).format(sites=named(stuck))
            )
        )
    if motions_wanted and low.any():
        inform(
            tr("Some motions lie below the job's lowest level, and are given as 0: {sites}.").format(sites=named(low))
        )
