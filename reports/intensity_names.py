"""The numerals and words of ShakeMap's intensity scale."""

from __future__ import annotations

import math

from ..core.language import tr

_NUMERALS = ("I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X")


def roman(intensity: float) -> str:
    return _NUMERALS[_index(intensity)]


def shaking_words(intensity: float) -> str:
    weak, strong = tr("Weak"), (tr("Strong"), tr("Very strong"), tr("Severe"), tr("Violent"), tr("Extreme"))
    return (tr("Not felt"), weak, weak, tr("Light"), tr("Moderate"), *strong)[_index(intensity)]


def damage_words(intensity: float) -> str:
    # One text, because Spanish has other words for light damage than for light shaking.
    words = tr("None; Very light; Light; Moderate; Moderate/heavy; Heavy; Very heavy").split("; ")
    return words[max(_index(intensity) - 3, 0)]


def intensity_label(intensity: float) -> str:
    """Such as “VII Very strong”."""
    return f"{roman(intensity)} {shaking_words(intensity)}"


def _index(intensity: float) -> int:
    """Class k holds the intensities from k - 0.5 up to k + 0.5."""
    return min(max(math.floor(intensity + 0.5), 1), 10) - 1
