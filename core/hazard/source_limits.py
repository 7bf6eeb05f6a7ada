"""A source's own limits of distance, as an OpenQuake job states them for its region."""

from __future__ import annotations

from typing import Any

from ..errors import InputError
from ..language import tr
from .source_fields import Row, to_number, within
from .sources import DistanceLimits, Source


def read_limits(row: Row) -> DistanceLimits:
    """`max_rrup` or `max_rjb` is a distance, or magnitudes with their distances: ``5=100; 7=300``."""
    least_km = row.number("min_dist", 0.0)
    stated = {measure: text for measure in ("rrup", "rjb") if (text := row.text(f"max_{measure}"))}
    if not stated:
        return DistanceLimits(least_km=least_km)
    if len(stated) > 1:
        raise InputError(tr("it has both “max_rrup” and “max_rjb”. Empty one."))
    ((measure, text),) = stated.items()
    if "=" not in text:
        return DistanceLimits(within(f"max_{measure}", to_number(text)), measure, least_km=least_km)
    items = [item.partition("=") for item in text.split(";") if item.strip()]
    pairs = sorted((to_number(magnitude), to_number(km)) for magnitude, _, km in items)
    if len(dict(pairs)) < max(len(pairs), 2) or min(km for _, km in pairs) < 0:
        raise InputError(
            tr("“{field}” is a distance, or two or more magnitudes with theirs, as in 5=100; 7=300.").format(
                field=f"max_{measure}"
            )
        )
    return DistanceLimits(within(f"max_{measure}", max(km for _, km in pairs)), measure, tuple(pairs), least_km)


def limit_settings(source: Source) -> dict[str, Any]:
    """The fields of `Settings` that a source sets for itself. Its greatest distance is the study's `reach_km`."""
    limits = source.limits
    changes: dict[str, Any] = {"minimum_distance_km": limits.least_km} if limits.least_km else {}
    if limits.most_km:
        changes |= {"limit_measure": limits.measure, "limits_by_magnitude": limits.by_magnitude}
    return changes
