"""How far to trust a map that rests on stations, in factors and not in sigmas."""

from __future__ import annotations

import numpy as np

from ...core.files.numerals import short
from ...core.geometry.tiles import Overview
from ...core.language import tr
from ...core.shaking.methods import FEW_STATIONS
from ...core.shaking.station_gaps import Gaps
from ...core.shaking.surface import BAND_90_SIGMAS
from ..verdict import Trust

# Our own limits. A factor of 2 is one class of a shaking map, and about one unit of intensity.
_ROUGH_FACTOR, _DOUBTFUL_FACTOR, _MOST_IN_GAPS = 2.0, 4.0, 0.5


def trust_in(count: int, rmse_ln: float | None, gaps: Gaps | None = None) -> Trust:
    """`count` is of the stations or earthquakes behind a result. `rmse_ln` is its error on those left out, if any."""
    if rmse_ln is None or not np.exp(rmse_ln) <= _DOUBTFUL_FACTOR:
        return Trust.DOUBTFUL
    sparse = count < FEW_STATIONS or (gaps is not None and gaps.share > _MOST_IN_GAPS)
    return Trust.ROUGH if sparse or np.exp(rmse_ln) > _ROUGH_FACTOR else Trust.SOUND


def factor_text(ln: float) -> str:
    """1.4, and 1.04 where one decimal would say that there is no error."""
    return short(np.exp(min(ln, 20)), 3 if ln < 0.1 else 2)


def usual_band(sigma: Overview, index: int = 0) -> float:
    """Half the 90 % band in the middle cell, in the sigma's own unit."""
    values = sigma.preview[index][np.isfinite(sigma.preview[index])]
    return BAND_90_SIGMAS * float(np.median(values) if len(values) else sigma.high[index])


def intensity_band_sentence(sigma: Overview, index: int = 0) -> str:
    return tr("At a usual place on the map, the true intensity is within {units:.1f} units nine times in ten.").format(
        units=usual_band(sigma, index)
    )


def few_sentence(stations: int) -> str:
    return tr("So few stations give only a rough idea of the error.") * (stations < FEW_STATIONS)


def gaps_sentence(gaps: Gaps | None) -> str:
    if gaps is None or gaps.share < 0.05:
        return ""
    return tr(
        "Some {percent:.0f} % of the map is over {distance} km from any station, where the error may be larger."
    ).format(percent=100 * gaps.share, distance=short(gaps.distance_km))
