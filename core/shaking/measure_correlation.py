"""How the residuals of an earthquake's measures go together, in space and with each other."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache

import numpy as np

from ..motion.coefficients import coefficient_table
from .station_reports import MEASURES

MMI, PGA, PGV = 0, 1, 2
#: The period of each measure of acceleration, by its place in `MEASURES`.
PERIODS_S = {PGA: 0.0, 3: 0.3, 4: 1.0, 5: 3.0}
#: Intensity is carried as the ln PGV that converts to it. Its scatter about the true PGV has this share of PGV's
#: variance, which is about the 0.63 units of Worden et al. (2012) above intensity V.
INTENSITY_SCATTER = 0.5
#: Of PGV with the periods above (Bradley 2012; not checked against the paper).
_WITH_PGV = np.array([0.733, 0.6889, 0.7856, 0.7578])
#: Loth and Baker's third part holds at one point only. Ours fades over 1 km, so that a map reaches its readings.
_RANGES_KM = np.array([20.0, 70.0, 1.0])


@dataclass(frozen=True)
class Correlation:
    """Within an event, ``ρ_ab(h) = Σ_s within[s, a, b] exp(-h / lengths_km[s])``. Between events, ``ρ_ab(0)``."""

    lengths_km: np.ndarray
    within: np.ndarray  # (parts, measures, measures), each positive definite

    @property
    def at_one_site(self) -> np.ndarray:
        return self.within.sum(axis=0)


@cache
def loth_baker() -> Correlation:
    """Loth and Baker (2013) for `MEASURES`.

    They give no PGV. Here it is the blend of the four accelerations that has Bradley's correlation with each, plus a
    part of its own that varies in space as SA(1 s) does. Every matrix stays positive definite that way.
    """
    parts = _at_periods(np.maximum(list(PERIODS_S.values()), 0.01))
    blends = np.zeros((len(MEASURES), len(PERIODS_S)))
    blends[list(PERIODS_S)] = np.eye(len(PERIODS_S))
    blends[[MMI, PGV]] = np.linalg.solve(parts.sum(axis=0), _WITH_PGV)
    within = blends @ parts @ blends.T
    own = (1 - blends[PGV] @ _WITH_PGV) * parts[:, 2, 2]
    within[:, [MMI, MMI, PGV, PGV], [MMI, PGV, MMI, PGV]] += own[:, None]
    within[:, MMI, MMI] *= 1 + INTENSITY_SCATTER
    return Correlation(_RANGES_KM / 3, within)


def _at_periods(periods_s: np.ndarray) -> np.ndarray:
    """The three tables, linear in period. The diagonal is interpolated along itself, or it would fall below 1."""
    rows = sorted(coefficient_table("loth_baker_2013"), key=lambda row: (row.period_1, row.period_2))
    known_s = sorted({row.period_1 for row in rows})
    tables = np.array([(row.b1, row.b2, row.b3) for row in rows]).T.reshape(3, len(known_s), -1)
    weights = np.transpose([np.interp(periods_s, known_s, unit) for unit in np.eye(len(known_s))])
    parts, each = weights @ tables @ weights.T, np.arange(len(periods_s))
    parts[:, each, each] = np.diagonal(tables, axis1=1, axis2=2) @ weights.T
    scale = np.sqrt(np.diag(parts.sum(axis=0)))
    return parts / np.outer(scale, scale)
