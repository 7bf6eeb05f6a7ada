"""The H/V job: each station's curve, its peak, its class and, for noise, the SESAME verdict."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from ..arguments import require_positive
from ..errors import InputError, Progress, Warn, ignore, listing
from ..files.tables import CODE_NAMES, Table
from ..files.text import key
from ..language import tr
from ..records.batch import Batch, RecordFolder
from ..records.filtering import Processing
from ..records.record import Station
from . import sesame
from .classes import class_confidence, classify, period_class, read_shape_classes
from .hv_curves import Curve
from .noise import NoiseSettings
from .occupations import SITE_RULES
from .station_curves import StationCurve, earthquake_curves
from .survey_curves import noise_curves

HV_METHODS = ("earthquake", "noise")
HV_LEVELS = ("filter", "none", "baseline")  # of processing, with the default first
_EARTHQUAKE_BAND_S = (0.01, 10.0)


@dataclass(frozen=True)
class HvSettings:
    method: str = HV_METHODS[0]
    min_period_s: float | None = None  # both ends have a default for each method
    max_period_s: float | None = None
    min_records: float = 3  # a station with fewer earthquakes is class V
    processing: Processing = field(default_factory=lambda: Processing(HV_LEVELS[0]))  # for earthquakes
    noise: NoiseSettings = field(default_factory=NoiseSettings)
    site_by: str = SITE_RULES[0]  # for noise

    def band_s(self) -> tuple[float, float]:
        usual_s = self.noise.periods_s if self.method == "noise" else _EARTHQUAKE_BAND_S
        require_positive("MIN_PERIOD_S", self.min_period_s)
        require_positive("MAX_PERIOD_S", self.max_period_s)
        low_s, high_s = self.min_period_s or usual_s[0], self.max_period_s or usual_s[1]
        if high_s < 2 * low_s:
            raise InputError(tr("MAX_PERIOD_S must be at least twice MIN_PERIOD_S."))
        return low_s, high_s


@dataclass(frozen=True)
class HvSite:
    station: Station
    curve: Curve
    peak: int  # its index in the curve
    shape_class: str
    reason: str
    verdict: sesame.Verdict | None  # for noise
    confidence: float | None  # the share of resampled curves that get this class
    peak_spread: float | None  # one standard deviation of ln period, among the records' or windows' own peaks

    @property
    def peak_period_s(self) -> float:
        return float(self.curve.periods_s[self.peak])

    @property
    def peak_amplitude(self) -> float:
        return float(self.curve.mean[self.peak])

    @property
    def period_class(self) -> int | None:
        return int(period_class(np.array(self.peak_period_s))) if self.shape_class == "II" else None


@dataclass(frozen=True)
class HvSurvey:
    method: str
    sites: list[HvSite]


class _Override(NamedTuple):
    shape_class: str = ""
    peak_period_s: float = math.nan


def compute_hv_ratios(
    folder: RecordFolder,
    settings: HvSettings,
    overrides: Table | None = None,
    warn: Warn = ignore,
    progress: Progress = ignore,
    inform: Warn = ignore,
) -> HvSurvey:
    """`overrides` gives some stations, by their codes, the user's own “shape_class” or “peak_period_s”."""
    batch, band_s, is_noise = Batch(folder, warn, progress), settings.band_s(), settings.method == "noise"
    if is_noise:
        curves = noise_curves(
            folder, replace(settings.noise, periods_s=band_s), settings.site_by, warn, progress, inform
        )
    else:
        curves = earthquake_curves(batch, settings.processing, settings.min_records, band_s)
    sites = _sites(curves, {} if overrides is None else _read_overrides(overrides), is_noise, warn)
    if not sites:
        raise batch.nothing_left()
    return HvSurvey(settings.method, sites)


def _sites(
    curves: Iterable[StationCurve], overrides: Mapping[str, _Override], is_noise: bool, warn: Warn
) -> list[HvSite]:
    """A row names a site or one of its records, or else the station code of every site that was recorded under it."""
    sites, uses = [], Counter[str]()
    for item in curves:
        own, shared = (
            [code for code in dict.fromkeys(map(key, names)) if code and code in overrides]
            for names in ((item.station.code, *item.record_numbers), (item.recorded_code,))
        )
        uses.update(own or shared)
        rows = {code: overrides[code] for code in own or shared}
        sites.append(_site(item, _merged(rows, item.station.code, warn), is_noise, warn))
    if sites and (unused := set(overrides) - set(uses)):
        raise InputError(tr("OVERRIDES names a station that has no curve: {code}.").format(code=min(unused)))
    for code in (code for code, count in uses.items() if count > 1):
        text = tr(
            "OVERRIDES gives “{code}” to all {count} sites recorded under that code. Name a site to set it alone."
        )
        warn(text.format(code=code, count=uses[code]))
    return sites


def _merged(rows: Mapping[str, _Override], station: str, warn: Warn) -> _Override:
    """Several rows name one station where they go by its records' numbers."""
    classes = [row.shape_class for row in rows.values() if row.shape_class]
    periods_s = [row.peak_period_s for row in rows.values() if not math.isnan(row.peak_period_s)]
    if len(set(classes)) > 1 or len(set(periods_s)) > 1:
        text = tr(
            "These rows of OVERRIDES are all of {code} and disagree, so the first value was used: {rows}. Keep one."
        )
        warn(text.format(code=station, rows=listing(rows)))
    return _Override(next(iter(classes), ""), next(iter(periods_s), math.nan))


def _read_overrides(table: Table) -> dict[str, _Override]:
    table.require("shape_class", "peak_period_s")
    classes = read_shape_classes(table)
    codes = [key(text) for text in table.texts(table.require(*CODE_NAMES))]
    table.refuse(
        [codes.index(code) != row for row, code in enumerate(codes)],
        tr("OVERRIDES has another row for this station. Keep one."),
    )
    return dict(zip(codes, map(_Override, classes, table.numbers(table.find("peak_period_s")))))


def _site(item: StationCurve, override: _Override, is_noise: bool, warn: Warn) -> HvSite:
    curve, code, found = item.curve, item.station.code, classify(item.curve)
    peak, shape_class, reason = found.peak, found.shape_class, found.reason
    if item.doubt:
        shape_class, reason = "V", f"{item.doubt}; {reason}"
        warn(f"{code}: {item.doubt}.")
    if override.shape_class:
        reason = tr("set by the user; the rule gave {name}: {reason}").format(name=shape_class, reason=reason)
        shape_class = override.shape_class
    if not math.isnan(override.peak_period_s):
        if not curve.periods_s[0] <= override.peak_period_s <= curve.periods_s[-1]:
            raise InputError(tr("OVERRIDES gives {code} a period outside its curve.").format(code=code))
        peak = int(np.abs(np.log(curve.periods_s / override.peak_period_s)).argmin())
    if curve.periods_s[peak] > item.usable_period_s and shape_class != "I":
        warn(tr("{code}: its peak is beyond the usable period of some of its records.").format(code=code))
    if found.may_be_overtone and peak == found.peak:
        warn(
            tr(
                "{code}: the curve rises above its clear peak at longer periods. If that is the site's main resonance "
                "and not drift, raise MAX_PERIOD_S or give its period in OVERRIDES."
            ).format(code=code)
        )
    verdict = sesame.verdict(curve, peak) if is_noise else None
    if verdict is not None and verdict.reliable is False:
        warn(
            tr("{code}: its curve is not reliable by the SESAME criteria ({failed}).").format(
                code=code, failed=", ".join(verdict.failed)
            )
        )
    confidence = None if item.doubt or override.shape_class else class_confidence(curve, shape_class)
    return HvSite(
        item.station, curve.thinned(), peak, shape_class, reason, verdict, confidence, curve.peak_spread(peak)
    )
