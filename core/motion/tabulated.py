"""A ground-motion model that is a table of medians and sigmas by magnitude, distance and period."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

import numpy as np

from ..errors import Grave, InputError, listing, reworded
from ..files.units import UNITS
from ..language import tr
from .model import GroundMotionModel, Motion
from .situation import Situation
from .table_formats.contents import LIKELY_LARGEST, MotionTable

#: Stands for no motion, so that logarithms stay finite.
_LEAST_MOTION = 1e-20


class TableModel(GroundMotionModel):
    """It holds its numbers, so that a worker on another machine needs no file."""

    OPTIONS = {"unit": ("", *UNITS), "quantity": ("sa", "pgv")}
    NUMBERS = {"vs30": (50.0, 4000.0)}
    id = "table"
    vs30_class_limits_ms, vs30_range_ms = (), (0.0, math.inf)

    def __init__(self, table: MotionTable, **options: str) -> None:
        super().__init__(**options)
        self.table, self.id, self.distance = table, table.path.name, table.distance
        self.component = tr("as in the table")
        self.reference = f"{tr('{file}: the user’s table.').format(file=self.id)} {table.remark}".strip()
        measures = table.velocity if self.options["quantity"] == "pgv" else table.spectrum or table.velocity
        if measures is None:
            raise InputError(tr("{file} holds no PGV.").format(file=self.id))
        self.unit, self.periods_s, self._per_depth_km = measures.unit, measures.periods_s, measures.per_depth_km
        self._ln_medians = np.log(np.maximum(measures.medians, _LEAST_MOTION))
        self._ln_sigmas = np.log(measures.sigmas_ln)
        self._jumps = _jumps(self.periods_s, self._ln_medians)
        self.uses_depth = any(measures.per_depth_km)
        self.magnitude_range = float(table.magnitudes[0]), float(table.magnitudes[-1])
        self.distance_range_km = float(table.distances_km[0]), float(table.distances_km[-1])

    def __str__(self) -> str:
        """With the folder, since two tables may have one name."""
        return str(self.table.path) + super().__str__().removeprefix(self.id)

    def for_velocity(self) -> GroundMotionModel | None:
        if self.unit == "cm/s" and self.has_period(0):
            return self
        return TableModel(self.table, **self.options | {"quantity": "pgv"}) if self.table.velocity else None

    def at_period(self, index: int, situation: Situation) -> Motion:
        return self.predict(self.periods_s[index], situation)

    def predict(self, period_s: float, situation: Situation) -> Motion:
        """Logarithms of the values are interpolated against ln period and magnitude, and then along the distance."""
        self.check_period(period_s)
        self._check_magnitude(situation.magnitude)
        first = int(self.periods_s[0] == 0)
        by_period = np.zeros(len(self.periods_s))
        if period_s:
            by_period[first:] = _weights(np.log(self.periods_s[first:]), math.log(period_s))
        else:
            by_period[0] = 1
        by_magnitude = _weights(self.table.magnitudes, situation.magnitude)
        medians, sigmas = (by_magnitude @ np.tensordot(by_period, ln, 1) for ln in (self._ln_medians, self._ln_sigmas))
        ln_median = self._along_distance(medians, situation.distance_km)
        if self.uses_depth:
            ln_median = ln_median + float(by_period @ self._per_depth_km) * situation.depth_km
        sigma = np.interp(situation.distance_km, self.table.distances_km, np.exp(sigmas))
        return Motion(*np.broadcast_arrays(ln_median, sigma, math.nan, math.nan, situation.vs30_ms)[:4])

    def _along_distance(self, ln_medians: np.ndarray, distance_km: np.ndarray) -> np.ndarray:
        nodes_km = self.table.distances_km
        if self.table.plain_distances:
            return np.log(np.interp(distance_km, nodes_km, np.exp(ln_medians), right=_LEAST_MOTION))
        offset_km = 0.0 if nodes_km[0] else 1.0  # 0 km has no logarithm
        nodes, places = np.log(nodes_km + offset_km), np.log(np.maximum(distance_km, nodes_km[0]) + offset_km)
        last_slope = min(0.0, (ln_medians[-1] - ln_medians[-2]) / (nodes[-1] - nodes[-2]))
        return np.interp(places, nodes, ln_medians) + last_slope * np.maximum(places - nodes[-1], 0)

    def _check_magnitude(self, magnitude: float) -> None:
        if magnitude < self.magnitude_range[0] - 1e-6:
            raise InputError(
                tr(
                    "{model} starts at magnitude {low:g}, and is asked for {magnitude:.3g}. Extend the table, or leave "
                    "out the smaller earthquakes."
                ).format(model=self.id, low=self.magnitude_range[0], magnitude=magnitude)
            )

    def cautions(self, situation: Situation) -> Iterator[str]:
        self._check_magnitude(situation.magnitude)
        yield from (f"{self.id}: {doubt}" for doubt in self.table.doubts)
        if self._jumps:
            yield tr(
                "{model} jumps between these periods as no spectrum does: {periods} s. Check its medians there."
            ).format(model=self.id, periods=listing(self._jumps))
        top, (first_km, last_km) = self.magnitude_range[1], self.distance_range_km
        messages = []
        if situation.magnitude > top + 1e-6:
            messages += [tr("{model} ends at magnitude {top:g}. Larger earthquakes are given the motion of that one.")]
        if first_km > 1 and np.any(situation.distance_km < first_km - 1e-6):
            messages += [tr("{model} starts at {first:g} km. Nearer sites are given the motion at that distance.")]
        if np.any(situation.distance_km > last_km + 1e-6):
            messages += [
                tr("{model} ends at {last:g} km, and gives no motion beyond.")
                if self.table.plain_distances
                else tr("{model} ends at {last:g} km. Its last slope is prolonged beyond.")
            ]
        if "vs30" not in self.options:
            messages += [tr("{model} gives the motion on one ground, whatever the Vs30. State which, as in vs30=760.")]
        elif np.any(np.abs(np.log(situation.vs30_ms / float(self.options["vs30"]))) > 0.1):
            messages += [
                tr("{model} has no site term. It gives the motion on ground of {vs30} m/s, whatever the Vs30.")
            ]
        if (largest := math.exp(self._ln_medians.max())) < LIKELY_LARGEST[self.unit][0]:
            messages += [Grave(tr("The largest median of {model} is only {largest:.2g} {unit}. Check its unit."))]
        values = {"top": top, "first": first_km, "last": last_km, "largest": largest, "unit": self.unit}
        yield from (
            reworded(message, message.format(model=self.id, vs30=self.options.get("vs30"), **values))
            for message in messages
        )


def _jumps(periods_s: Sequence[float], ln_medians: np.ndarray) -> list[str]:
    """Neighbouring periods whose usual ratio of motions exceeds five times the cube of their own ratio."""
    steps = np.abs(np.median(np.diff(ln_medians, axis=0), axis=(1, 2))) if len(periods_s) > 1 else ()
    pairs = zip(periods_s, periods_s[1:], steps)
    return [f"{low:g}–{high:g}" for low, high, step in pairs if low and step > math.log(5 * (high / low) ** 3)]


def _weights(nodes: np.ndarray, place: float) -> np.ndarray:
    """Of each node, for linear interpolation. Beyond the ends it takes the nearest."""
    position = np.interp(place, nodes, np.arange(len(nodes)))
    return np.maximum(1 - np.abs(np.arange(len(nodes)) - position), 0)
