"""Site classes of González Iturriaga (2017). The thesis assigns shapes by eye; this rule is ours."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..files.numerals import short
from ..files.tables import Table
from ..language import tr
from ..records.clipping import runs
from . import sesame
from .hv_curves import Curve
from .peaks import Crest, Sampling

SHAPE_CLASSES = ("I", "II", "III", "IV", "V")
PERIOD_LIMITS_S = (0.2, 0.4, 0.8)
LOWEST_PEAK = 2.0
_HIGHEST_FLAT = 3.0  # above this, scatter makes a curve doubtful and not flat
_WIDEST_PEAK = 4.0  # as a ratio of periods
_LEAST_RIVAL = 0.25  # a second peak's rise from the valley, as a share of the main peak's height
_DWARFING = 2.5  # a peak so many times higher than the clear one is never taken for drift
_OVERTONE = 4.0  # a uniform layer's fundamental period is 3 times that of its first overtone
_SAME_PEAK = 0.15  # in ln period
_DRAWS, _FEWEST_TO_RESAMPLE = 100, 3


@dataclass(frozen=True)
class Classification:
    peak: int  # its index in the curve
    shape_class: str
    reason: str
    may_be_overtone: bool = False  # what was taken for drift is near enough to be the site's fundamental resonance


def period_class(peak_period_s: np.ndarray) -> np.ndarray:
    """From 1 to 4, for sites of shape II."""
    return 1 + np.searchsorted(PERIOD_LIMITS_S, peak_period_s, side="right")


def read_shape_classes(table: Table) -> list[str]:
    """Empty where a row gives none."""
    classes = [text.upper() for text in table.texts(table.find("shape_class"))]
    unknown = [name not in ("", *SHAPE_CLASSES) for name in classes]
    table.refuse(unknown, tr("“shape_class” must be I, II, III, IV or V."))
    return classes


def classify(curve: Curve) -> Classification:
    rule = _Rule.of(curve)
    found = rule.apply(curve.mean[rule.sampling.columns])
    return replace(found, peak=rule.sampling.summit(curve, found.peak))


def class_confidence(curve: Curve, shape_class: str) -> float | None:
    """The share of seeded resamplings of the members whose mean gets this class.

    Each draws one member fewer than there are, with replacement, which gives the means their true variance even for
    three. The scatter, and which peaks are clear by SESAME, stay those of all the members.
    """
    count = len(curve.members)
    if count < _FEWEST_TO_RESAMPLE:
        return None
    rule = _Rule.of(curve)
    members = curve.members[:, rule.sampling.columns]
    weights = np.random.RandomState(0).multinomial(count - 1, np.full(count, 1 / count), _DRAWS) / (count - 1)
    means = np.exp(weights @ np.log(members)) if curve.is_noise else weights @ members
    return sum(rule.apply(mean).shape_class == shape_class for mean in means) / _DRAWS


@dataclass(frozen=True)
class _Rule:
    """It takes a mean curve at the periods of `sampling`, and counts its peak among those."""

    sampling: Sampling
    clear_ln_periods: list[float]  # of the peaks that are clear by SESAME

    @classmethod
    def of(cls, curve: Curve) -> _Rule:
        sampling = Sampling.of(curve)
        crests = sampling.crests(curve.mean[sampling.columns], LOWEST_PEAK) if curve.is_noise else []
        clear = [crest.index for crest in crests if sesame.verdict(curve, sampling.summit(curve, crest.index)).clear]
        return cls(sampling, sampling.ln_periods[clear].tolist())

    def apply(self, mean: np.ndarray) -> Classification:
        crests = self.sampling.crests(mean, LOWEST_PEAK)
        clear = [crest for crest in crests if self._is_clear(crest)]
        crests = _without_drift(crests, clear)
        clear = [crest for crest in clear if crest in crests]
        main = next((crest for crest in crests if crest in clear or _is_peak(crest)), None)
        if main is None:
            return self._without_peak(mean)
        above = self.sampling.lowered(mean, 1) > main.height
        if above.any() and not clear:
            reason = tr("the curve is highest at or near an end of its periods, and not at its peak")
            return Classification(main.index, "V", reason)
        peaks = [crest for crest in crests if crest is main or _is_rival(crest, main)]
        if len(peaks) > 1:
            periods = ", ".join(map(short, sorted(np.exp(self.sampling.ln_periods[[peak.index for peak in peaks]]))))
            reported = next((peak for peak in peaks if peak in clear), main)
            return Classification(reported.index, "III", tr("peaks at {periods} s").format(periods=periods))
        width = self.sampling.width(mean, main)
        reason = tr("one peak, spanning a period ratio of {ratio:.1f}").format(ratio=width)
        if clear and max(mean[0], mean[-1]) > max(main.height / 2, LOWEST_PEAK):
            reason += "; " + tr("the curve is also high at an end of its periods, which is taken as drift")
        longer = self.sampling.ln_periods - self.sampling.ln_periods[main.index]
        near = (longer > 0) & (longer < np.log(_OVERTONE))
        may_be_overtone = bool((above & near).any())
        return Classification(main.index, "II" if width <= _WIDEST_PEAK else "IV", reason, may_be_overtone)

    def _is_clear(self, crest: Crest) -> bool:
        ln_period = self.sampling.ln_periods[crest.index]
        return any(abs(ln_period - clear) < _SAME_PEAK for clear in self.clear_ln_periods)

    def _without_peak(self, mean: np.ndarray) -> Classification:
        highest = int(mean.argmax())
        if mean[highest] <= LOWEST_PEAK:
            return Classification(highest, "I", tr("the curve never rises above 2"))
        if mean[highest] <= _HIGHEST_FLAT and self.sampling.lowered(mean, 2).max() <= LOWEST_PEAK:
            return Classification(highest, "I", tr("the curve rises above 2 only within its own scatter"))
        raised = runs(mean > LOWEST_PEAK)
        ln_periods = self.sampling.ln_periods
        width = np.exp((ln_periods[raised[:, 1] - 1] - ln_periods[raised[:, 0]]).max())
        reason = tr("no distinct peak, and above 2 over a period ratio of {ratio:.1f}").format(ratio=width)
        return Classification(highest, "IV" if width > _WIDEST_PEAK else "V", reason)


def _without_drift(crests: list[Crest], clear: list[Crest]) -> list[Crest]:
    """Wind and tilt raise the long periods of noise, in a ramp or a hump that never comes down."""
    if not clear:
        return crests
    surest = next((crest for crest in clear if not crest.is_open), clear[0])

    def is_resonance(crest: Crest) -> bool:
        comes_down = all(side.drop >= 3 * side.error for side in crest.sides)
        return comes_down and (crest in clear or crest.height > _DWARFING * surest.height)

    return [crest for crest in crests if crest is surest or not crest.is_open or is_resonance(crest)]


def _is_peak(crest: Crest) -> bool:
    """A crest that is barely above 2 must stand out the more. The numbers are standard errors."""
    return crest.stands_out(3 if crest.exceeds(LOWEST_PEAK, 1.5) else 5)


def _is_rival(crest: Crest, main: Crest) -> bool:
    """Judged from the valley between the two, since a response spectrum stays high beyond its longest resonance."""
    valley = crest.sides[crest.index < main.index]
    rise = crest.height * (1 - np.exp(-valley.drop))
    return rise >= _LEAST_RIVAL * main.height and valley.drop >= 2 * valley.error and crest.exceeds(LOWEST_PEAK, 1)
