"""One fixed colour scale for each measure, so that a value has one colour in every layer and figure.

    scale = scale_of("PGA, 475 yr", "g", low, high)   # a band's or field's name, its unit, and the map's range
    scale = band_scale(raster, index)                 # the same, of a raster's band
    scale.colour(0.09)                                # the colour that 88 gal has too
    scale.stops()                                     # value, colour and label, for raster_ramp
    scale.levels()                                    # round values inside the range, for contours
    scale.class_colours(limits)                       # of each class's middle, for polygons and keys
    image = frame.draw_raster(axes, grid, values, **scale.colouring())   # also scatter(c=values, ...)
    draw_colour_bar(axes, image, scale.unit)

The range only chooses the part that legends show. Layers: `band_style`, `scaled_markers` and `scaled_classes` in
processing/outputs. Figures: `band_map`, `add_band_maps`, `add_station_map` and `draw_scaled_markers` in reports/maps.
The colours themselves are in ramps.py.
"""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..core.files.headings import split_heading
from ..core.files.numerals import round_up, short
from ..core.files.text import fold
from ..core.files.unit_spellings import ACCELERATION, DISPLACEMENT, TIME, VELOCITY, Unit, parse_unit
from ..core.files.units import motions_in, quantity_of
from ..core.geometry.tiles import Overview
from . import ramps
from .colours import class_labels
from .intensity_names import intensity_label, roman
from .ramps import Ramp

#: A value, its colour and its text in a legend.
Stop = tuple[float, str, str]

_INTENSITY = r"mmi|mcs|ems(?:_?98)?|msk(?:_?64)?"
_SAMPLES = 1024


@dataclass(frozen=True)
class Scale:
    """A ramp in one unit, and the range of one map. `size` takes a value to the ramp's own unit."""

    ramp: Ramp
    unit: str
    size: float
    low: float
    high: float
    fixed: bool = True  # or else stretched over this map, as Sismo does not know the quantity

    def colour(self, value: float) -> str:
        return "#{:02x}{:02x}{:02x}".format(*self.ramp.channels(np.array([value * self.size]))[0])

    def class_colours(self, limits: Sequence[float]) -> list[str]:
        return [self.colour(middle) for middle in self.class_middles(limits)]

    def class_middles(self, limits: Sequence[float]) -> list[float]:
        """One more than `limits`, of which there are two or more. The open classes are as wide as their neighbours."""
        logarithmic = self.ramp.logarithmic and limits[0] > 0
        edges = np.pad(np.log(limits) if logarithmic else np.array(limits, float), 1, "reflect", reflect_type="odd")
        middles = (edges[:-1] + edges[1:]) / 2
        return list(map(float, np.exp(middles) if logarithmic else middles))

    def ticks(self) -> list[float]:
        """Round values that just enclose the range, among them every bend of the ramp."""
        bends = self._bends()
        low, high = (float(np.clip(value, bends[0], bends[-1])) for value in (self.low, self.high))
        ticks = _enclosing(bends, low, high)
        if len(ticks) > 5 or self.ramp.stepped or self.ramp is ramps.INTENSITY:
            return ticks
        if self.ramp.logarithmic and high > 2.5 * low:
            finer = _ladder(low, high, (1, 1.5, 2, 3, 5, 7))
        else:
            finer = _multiples(low, high, round_up(max(high - low, (ticks[1] - ticks[0]) / 10) / 6))
        return _enclosing(sorted({*ticks, *(each for each in finer if ticks[0] < each < ticks[-1])}), low, high)

    def levels(self) -> list[float]:
        return [tick for tick in self.ticks() if self.low < tick < self.high]

    def stops(self) -> list[Stop]:
        """Of a stepped ramp, each class's upper limit."""
        ticks = self.ticks()
        if self.ramp.stepped:
            limits = self._bends()[1:-1]
            classes = list(zip([*limits, 1e30], self.ramp.colours, class_labels(limits, self.unit)))
            return classes[sum(limit <= ticks[0] for limit in limits) :][: len(ticks) - 1]
        if self.ramp is ramps.INTENSITY:
            label = intensity_label if self.unit == "MMI" else roman
            return [(tick, self.colour(tick), label(tick)) for tick in ticks]
        signs = {ticks[0]: "≤ " * (self.low < ticks[0] * 0.999), ticks[-1]: "≥ " * (self.high > ticks[-1] * 1.001)}
        return [(at, self.colour(at), f"{signs.get(at, '')}{short(at, 6)} {self.unit}".strip()) for at in ticks]

    def colouring(self) -> dict[str, Any]:
        """Matplotlib's `cmap` and `norm`, over the part of the scale that the map spans."""
        from matplotlib.colors import ListedColormap, LogNorm, Normalize

        low, *_, high = self.ticks()
        norm = (LogNorm if self.ramp.logarithmic else Normalize)(low, high, clip=True)
        count = round((high - low) * self.size) if self.ramp.stepped else _SAMPLES  # a class's limit is then exact
        values = np.asarray(norm.inverse((np.arange(count) + 0.5) / count))
        # Matplotlib truncates to bytes.
        colours = np.minimum((self.ramp.channels(values * self.size) + 0.25) / 255, 1)
        return {"cmap": ListedColormap(colours), "norm": norm}

    def _bends(self) -> list[float]:
        """A bend at 50 gal stands at 0.05 g in a legend, which is too near to change a colour visibly."""
        if self.size == 1:
            return list(map(float, self.ramp.values))
        exact = [value / self.size for value in self.ramp.values]
        return [float(short(at, 1 if abs(float(short(at, 1)) / at - 1) < 0.021 else 2)) for at in exact]


def scale_of(name: str, unit: str = "", low: float = -math.inf, high: float = math.inf) -> Scale:
    """The unit may be left to the name, as in pga_gal. Without a range, legends show the whole scale."""
    if not low <= high:  # no value at all
        low, high = -math.inf, math.inf
    if known := _known(name, unit):
        return Scale(*known, float(low), float(high))
    low, high = (float(low), float(high)) if math.isfinite(high - low) else (0.0, 1.0)
    steps = _multiples(low, high, round_up((high - low or abs(high) or 1) / 6))
    ends = _enclosing(steps, low, high)
    ramp = Ramp((ends[0], ends[-1]), ramps.UNKNOWN_COLOURS, logarithmic=False)
    return Scale(ramp, unit, 1.0, low, high, fixed=False)


def band_scale(raster: Overview, index: int = 0) -> Scale:
    return scale_of(*raster.bands[index], raster.low[index], raster.high[index])


def values_scale(name: str, unit: str, values: Any) -> Scale:
    """Over these values, of which any may be NaN."""
    values = np.asarray(values, float)
    values = values[np.isfinite(values)]
    return scale_of(name, unit, values.min(initial=math.inf), values.max(initial=-math.inf))


def bar_ticks(low: float, high: float, logarithmic: bool) -> list[float]:
    """Round values from `low` to `high`, for a colour bar."""
    if logarithmic and high > 3 * low:
        ticks = _ladder(low, high, (1,) if high > 1e4 * low else (1, 2, 5) if high > 25 * low else (1, 1.5, 2, 3, 5, 7))
    else:
        ticks = _multiples(low, high, round_up((high - low or 1) / 9))
    return [tick for tick in ticks if low <= tick <= high]


def _known(name: str, unit: str) -> tuple[Ramp, str, float] | None:
    def says(words: str) -> bool:
        return re.search(rf"(?:^|_)(?:{words})(?:_|$)", fold(name)) is not None

    intensity = re.fullmatch(_INTENSITY, fold(unit)) is not None or (not unit and says(_INTENSITY))
    if says("sigma"):
        if intensity:
            return ramps.SIGMA_INTENSITY, unit, 1.0
        return (ramps.SIGMA_LN, "ln", 1.0) if unit == "ln" or (not unit and says("ln")) else None
    # A critical acceleration is a strength: the lower, the worse.
    if says("ln|log|log10|residual|residuo|difference|critical|critica"):
        return None
    if intensity:
        return ramps.INTENSITY, unit or ("MMI" if says("mmi") else ""), 1.0
    if unit in ("factor", "×") or (not unit and says("amplification|amplificacion")):
        return ramps.AMPLIFICATION, "×", 1.0
    stated = parse_unit(unit) if unit else split_heading(name).unit
    if says("vs_?30") and (not unit or (stated is not None and stated.symbol == "m/s")):
        return ramps.VS30, "m/s", 1.0
    if stated is None or says("ratio"):
        return None
    ramp = _ramp_in(stated, name, says)
    return None if ramp is None else (ramp, unit or stated.symbol, stated.scale)


def _ramp_in(unit: Unit, name: str, says: Callable[[str], bool]) -> Ramp | None:
    """Only an acceleration is known by its unit alone: metres may be a depth, and m/s the speed of a wave."""
    measure, motions = quantity_of(name).measure, motions_in(fold(name))
    if unit.kind == ACCELERATION:
        return ramps.ACCELERATION
    if unit.kind == VELOCITY and measure == "arias":
        return ramps.ARIAS
    if unit.kind == VELOCITY and (measure == "pgv" or says("p?sv") or (unit.symbol == "cm/s" and not says("cav"))):
        return ramps.VELOCITY
    if unit.kind == DISPLACEMENT and (DISPLACEMENT in motions or says("pgd|sd")):
        return ramps.DISPLACEMENT
    if unit.kind == TIME and (measure == "duration" or says(r"d_?5_[79]5")):
        return ramps.DURATION
    return ramps.PERIOD if unit.kind == TIME and says("period|periodo|t0|ts") else None


def _enclosing(values: Sequence[float], low: float, high: float) -> list[float]:
    """The shortest run of two or more that holds the range."""
    first = min(max(int(np.searchsorted(values, low + 1e-6 * (high - low), "right")) - 1, 0), len(values) - 2)
    return list(values[first : max(int(np.searchsorted(values, high - 1e-6 * (high - low))), first + 1) + 1])


def _multiples(low: float, high: float, step: float) -> list[float]:
    return [float(short(count * step, 12)) for count in range(math.floor(low / step), math.ceil(high / step) + 2)]


def _ladder(low: float, high: float, steps: Sequence[float]) -> list[float]:
    decades = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    return [float(f"{step}e{decade}") for decade in decades for step in steps]
