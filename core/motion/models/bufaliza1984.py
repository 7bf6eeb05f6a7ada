"""Peak motion of shallow Mexican earthquakes, mostly beyond 100 km.

    log10 y [gal or cm/s] = α + β M + b log10 R + c R + d [soft site]

R is Rhypo in km, taken as at least 1. The thesis writes its equation 2.1 with ``- b log R``, but prints its results
with the sign included, as here.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ...language import tr
from ..coefficients import coefficient_table
from ..model import LN_10, SOFT_UP_TO_MS, GroundMotionModel, Motion
from ..region_kinds import CRUSTAL, INTERFACE, SLAB
from ..situation import Situation
from .shared_terms import ln_unit_size


class Bufaliza1984(GroundMotionModel):
    OPTIONS = {"quantity": ("pga", "pgv", "pgv_firm"), "records": ("reliable", "all")}
    id = "bufaliza1984"
    earthquake_kinds, depth_range_km = (CRUSTAL, INTERFACE, SLAB), (0.0, 65.0)
    reference = (  # the title was not checked against the thesis
        "Bufaliza, M. A. (1984). Atenuación de intensidades sísmicas con la distancia en sismos mexicanos. Master's "
        "thesis, Facultad de Ingeniería, UNAM."
    )
    distance, component = "rhypo", "larger horizontal"
    vs30_class_limits_ms = (SOFT_UP_TO_MS,)
    periods_s = (0.0,)

    def __init__(self, **options: str) -> None:
        super().__init__(**options)
        quantity, records = self.options["quantity"], self.options["records"]
        self._law = next(row for row in coefficient_table("bufaliza1984") if row.model_id == f"{quantity}_{records}")
        self.unit = "g" if quantity == "pga" else "cm/s"
        self.magnitude_range = (5.3, 7.8) if records == "reliable" else (4.4, 7.8)
        self.distance_range_km = (100.0, 500.0) if records == "reliable" else (25.0, 505.0)
        if quantity == "pgv_firm":
            self.vs30_range_ms = (SOFT_UP_TO_MS, 1500.0)

    def at_period(self, index: int, situation: Situation) -> Motion:
        c, distance_km = self._law, np.maximum(situation.distance_km, 1.0)
        site = (c.d_soft or 0.0) * (np.asarray(situation.vs30_ms) <= SOFT_UP_TO_MS)
        path = c.b_log10_r * np.log10(distance_km) + c.c_per_km * distance_km
        ln_peak = LN_10 * (c.alpha + c.beta * situation.magnitude + path + site)
        sigmas = c.sigma_total_log10, c.sigma_between_log10, c.sigma_within_log10
        return Motion(ln_peak - ln_unit_size(self.unit), *(LN_10 * sigma for sigma in sigmas))

    def cautions(self, situation: Situation) -> Iterator[str]:
        yield from super().cautions(situation)
        if np.any(situation.depth_km > self.depth_range_km[1]):
            yield tr("bufaliza1984 holds for depths under 65 km, and is used below that.")
        if self.unit != "g":
            yield tr(
                "The PGV equations of bufaliza1984 are historical: their author endorses none, and this one turns "
                "upward beyond {distance:.0f} km."
            ).format(distance=-self._law.b_log10_r / (self._law.c_per_km * LN_10))
