"""The fields of fitted sources, as the hazard algorithms read them."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict

from ..files.tables import CODE_NAMES
from ..files.text import fold
from .zone_fields import ADDED_LAYER, derived_mark
from .zone_sources import FittedSource, Recurrence

FITTED = {
    "events": int,
    **dict.fromkeys(("a", "b", "b_sigma", "b_low", "b_high", "rate", "rate_sigma", "mmin", "mmax"), float),
    **dict.fromkeys(("mmax_from", "b_from", "method", "reason"), str),
    **dict.fromkeys(("mc", "mmax_obs", "b_lsq", "b_moment", "depth_km"), float),
    "mechanism": str,
    **dict.fromkeys(("mech_share", "rate_low", "rate_high", "upper_km", "lower_km"), float),
    **dict.fromkeys(("depths", "region", "support", "derived"), str),
}
_BRANCH = {"branch": str, "branch_set": str, "branch_weight": float}
#: An earlier law in these fields would go before the fitted one in the hazard algorithms.
REPLACED = ("mfd", "magnitudes", "slip_mm_yr")
#: These describe the ruptures of a zone's own layer, and no other's.
OF_OWN_LAYER = ("strike", "dip", "rake", "planes", "scaling", "aspect")

Columns = Mapping[str, tuple[type, Sequence[object]]]


def source_table(recurrence: Recurrence, carried: Columns) -> tuple[dict[str, type], list[tuple[int, list[object]]]]:
    """The columns, and each feature's row in the input with its values. `carried` are the zones' other columns."""
    table, branched = recurrence.table, any(source.branches for source in recurrence.sources)
    labels = table.labels()
    # An earlier run's branches leave empty columns behind.
    own = {
        name: (kind, values)
        for name, (kind, values) in carried.items()
        if fold(name) not in _BRANCH or (any(values) and not branched)
    }
    own |= {name: (str, labels) for name in ("id", "zone") if name not in map(fold, own)}
    naming = [name for name in own if fold(name) == "id" or (fold(name) != "zone" and name == table.find(*CODE_NAMES))]
    if any(source.place.suffix for source in recurrence.sources):
        for name in naming:
            texts = table.texts(name) if name in table.columns else labels
            own[name] = str, [text or label for text, label in zip(texts, labels)]
    columns = {name: kind for name, (kind, _) in own.items()} | FITTED | (_BRANCH if branched else {})
    features, seen = [], Counter[str]()
    for source in recurrence.sources:
        cells = _own_cells(source, own, naming) | asdict(source.parameters)
        seen[source.name] += 1
        branch_set = source.name if seen[source.name] == 1 else f"{source.name} ({seen[source.name]})"
        for law in _laws(source, branch_set):
            features.append((recurrence.input_rows[source.place.zone], [(cells | law).get(name) for name in columns]))
    return columns, features


def _own_cells(source: FittedSource, own: Columns, naming: Sequence[str]) -> dict[str, object]:
    place = source.place
    cells = {
        name: values[place.zone] for name, (_, values) in own.items() if place.is_home or fold(name) not in OF_OWN_LAYER
    }
    return cells | {name: f"{cells[name]}{place.suffix}" for name in naming if place.suffix}


def _laws(source: FittedSource, branch_set: str) -> Iterator[dict[str, object]]:
    marks = [derived_mark(name, getattr(source.parameters, name)) for name in source.parameters.derived]
    derived = ADDED_LAYER if source.place.suffix else " ".join(marks)
    if not source.branches:
        yield {"derived": derived}
    for name, weight, b, rate, mmax in source.branches:
        a = math.log10(rate / (10 ** (-b * (source.parameters.mmin or 0)) - 10 ** (-b * mmax)))
        law = {
            "a": a,
            "b": b,
            "b_moment": b * 2 / 3,
            "rate": rate,
            "mmax": mmax,
            "derived": f"{derived} branch".strip(),
        }
        yield law | {"branch": name, "branch_set": branch_set, "branch_weight": weight}
