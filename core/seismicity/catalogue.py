"""A catalogue of earthquakes, and the marks on events that must not be counted."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass, field, fields, replace
from functools import cached_property

import numpy as np

from ..errors import Warn, listing
from ..files.dates import decimal_years
from ..files.text import fold
from ..geometry import sphere
from ..language import tr

DUPLICATE, NOT_EARTHQUAKE = "duplicate", "not_earthquake"
DUPLICATE_S, DUPLICATE_KM = 3.0, 30.0
_EARTHQUAKE_TYPES = ("", "earthquake", "eq", "ke", "se", "fe", "de", "null", "not_reported", "unknown", "uk")
_INDUCED = re.compile(r"induc|triggered|fluid_(?:injection|extraction)|reservoir_loading|^[ksf]i$")
_SAME_ID_KM = 100.0  # two solutions of one event may lie farther apart than DUPLICATE_KM
_SPANISH_TYPES = ("sismo", "terremoto", "tectonico")


@dataclass(frozen=True)
class Catalogue:
    """Arrays with an entry per event. Texts are empty, and depths NaN, where unknown."""

    row: np.ndarray  # in the table that it was read from
    id: np.ndarray
    time: np.ndarray  # UTC
    longitude: np.ndarray
    latitude: np.ndarray
    depth_km: np.ndarray
    magnitude: np.ndarray
    magnitude_type: np.ndarray
    event_type: np.ndarray
    mechanism: np.ndarray
    flag: np.ndarray
    #: To which each magnitude is rounded: 0 if it is not, and NaN until that is known.
    magnitude_step: np.ndarray = field(default_factory=lambda: np.empty(0))

    def __post_init__(self) -> None:
        if not len(self.magnitude_step):
            object.__setattr__(self, "magnitude_step", np.full(len(self.row), np.nan))

    def __len__(self) -> int:
        return len(self.row)

    def select(self, rows: np.ndarray) -> Catalogue:
        return Catalogue(*(getattr(self, each.name)[rows] for each in fields(self)))

    @cached_property
    def year(self) -> np.ndarray:
        return decimal_years(self.time)

    @cached_property
    def vectors(self) -> np.ndarray:
        return sphere.to_vectors(self.longitude, self.latitude)


def with_flags(
    events: Catalogue, within_s: float = DUPLICATE_S, within_km: float = DUPLICATE_KM, keep_induced: bool = True
) -> Catalogue:
    """Flag what is not an earthquake, and all but the first report of each event."""
    others = {kind for kind in set(events.event_type) if fold(kind) not in (*_EARTHQUAKE_TYPES, *_SPANISH_TYPES)}
    if keep_induced:
        others = {kind for kind in others if not is_induced(kind)}
    flag = events.flag.copy()
    flag[[kind in others for kind in events.event_type]] = NOT_EARTHQUAKE
    rows = np.flatnonzero(flag == "")
    flag[rows[_duplicates(events.select(rows), within_s, within_km)]] = DUPLICATE
    return replace(events, flag=flag)


def is_induced(event_type: str) -> bool:
    return _INDUCED.search(fold(event_type)) is not None


def scale_of(magnitude_type: str) -> str:
    """One name for the spellings of a scale: Mww, Mwc and Mwr are all Mw. mB is not mb."""
    name = "mb_bb" if magnitude_type == "mB" else fold(magnitude_type)
    if name.replace("_", "") in ("mblg", "mlg", "lg"):
        return "mblg"
    return "mw" if name.startswith("mw") else "ms" if name in ("ms_20", "ms20", "msz") else name


def check_scales(events: Catalogue, warn: Warn) -> None:
    counts: Counter[str] = Counter()
    for name, count in Counter(events.magnitude_type).items():
        counts[scale_of(name) or "?"] += count
    if len(counts) > 1:
        warn(
            tr(
                "Magnitude scales are mixed: {counts}. That distorts b and the rates. Convert them to Mw in “Import "
                "catalogue”."
            ).format(counts=listing(f"{name} {count}" for name, count in counts.most_common()))
        )


def _duplicates(events: Catalogue, within_s: float, within_km: float) -> np.ndarray:
    time_ms = events.time.astype("int64")
    first: dict[tuple[object, ...], int] = {}
    identities = zip(*(column.tolist() for column in (time_ms, events.longitude, events.latitude, events.magnitude)))
    repeated = np.array([first.setdefault(identity, row) != row for row, identity in enumerate(identities)], dtype=bool)
    # A date without its day stands at the start of its month or year, in which one town may be shaken twice alike.
    repeated &= events.time != events.time.astype("datetime64[M]")
    # Two times on the whole minute were rounded or never known, so their closeness alone proves nothing.
    is_precise = time_ms % 60_000 != 0
    order = np.flatnonzero(~repeated)
    order = order[np.lexsort((events.id[order].astype(str), time_ms[order]))]
    for gap in range(1, 50):
        close = time_ms[order[gap:]] - time_ms[order[:-gap]] <= 1000 * max(within_s, 60)
        one, other = order[:-gap][close], order[gap:][close]
        if not close.any():
            break
        apart_km = sphere.arc_km(events.vectors[one], events.vectors[other])
        alike = (
            (time_ms[other] - time_ms[one] <= 1000 * within_s)
            & (is_precise[one] | is_precise[other])
            & (apart_km <= within_km)
            & (np.abs(events.magnitude[one] - events.magnitude[other]) <= 0.5 + 1e-9)
        )
        same_id = (
            (events.id[one] == events.id[other]) & (events.id[one] != "") & (apart_km <= max(within_km, _SAME_ID_KM))
        )
        repeated[np.maximum(one, other)[alike | same_id]] = True
    return repeated
