"""The names and colours of the classes in which people are counted."""

from __future__ import annotations

from ...core.language import tr
from ...core.shaking.exposure.scale import OUTSIDE, Scale
from ..intensity_names import intensity_label, roman
from ..motion.intensity import intensity_colour
from ..scales import scale_of

NO_VALUE_COLOUR = "#d5d9df"


def class_label(scale: Scale, number: int) -> str:
    if number == OUTSIDE:
        return tr("outside the map")
    if scale.named:
        return scale.named.labels(scale.measure.unit)[number - 1]
    # The words belong to the Modified Mercalli scale.
    return roman(number) if "MCS" in f"{scale.measure.name} {scale.measure.unit}".upper() else intensity_label(number)


def class_name(scale: Scale, number: int) -> str:
    """Short enough to head a column."""
    if number == OUTSIDE:
        return tr("outside the map")
    return scale.named.names[number - 1] if scale.named else roman(number)


def class_colour(scale: Scale, number: int) -> str:
    if number == OUTSIDE:
        return NO_VALUE_COLOUR
    if scale.named is None:
        return intensity_colour(number)
    limits = scale.named.limits
    return scale_of(scale.measure.name, scale.measure.unit, limits[0], limits[-1]).class_colours(limits)[number - 1]


def people_text(people: float, digits: int | None = None) -> str:
    """Thousands are set apart by spaces, which read the same in every language."""
    rounded = people if digits is None else float(f"{people:.{digits}g}")
    return f"{rounded:,.0f}".replace(",", "\u00a0")
