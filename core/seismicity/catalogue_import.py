"""The import job: an agency's table to flagged events, with magnitudes converted to Mw."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ..errors import Warn, ignore, listing
from ..files.tables import Table
from ..language import tr
from .catalogue import (
    DUPLICATE,
    DUPLICATE_KM,
    DUPLICATE_S,
    NOT_EARTHQUAKE,
    Catalogue,
    check_scales,
    is_induced,
    with_flags,
)
from .catalogue_columns import Layout
from .catalogue_tables import Reading, read_catalogue, warn_of_rejected
from .conversion import PUBLISHED, Relations, to_moment_magnitude
from .magnitude_steps import with_steps
from .samples import CatalogueTable

INDUCED = ("auto", "keep", "flag")


@dataclass(frozen=True)
class ImportSettings:
    layout: Layout = field(default_factory=Layout)
    conversion: str = "none"  # one of `PUBLISHED`
    own_relations: Relations = field(default_factory=dict)  # they go before the published ones
    duplicate_s: float = DUPLICATE_S
    duplicate_km: float = DUPLICATE_KM
    induced: str = "auto"  # one of `INDUCED`; auto keeps them, and says so


@dataclass(frozen=True)
class ImportedCatalogue:
    reading: Reading  # with the magnitudes converted
    original: Catalogue  # the same events, with the file's magnitudes
    rejected: list[str]  # the place and the cause of each unread row
    conversion: str


def import_catalogue(
    catalogue: CatalogueTable, settings: ImportSettings, malformed: Sequence[str] = (), warn: Warn = ignore
) -> ImportedCatalogue:
    """`malformed` describes the file's lines that did not make a row of the table."""
    reading = read_catalogue(catalogue.table, settings.layout, catalogue.points, warn)
    rejected = [*malformed, *reading.rejected_rows()]
    warn_of_rejected(rejected, warn)
    original = with_flags(reading.events, settings.duplicate_s, settings.duplicate_km, settings.induced != "flag")
    if settings.induced == "auto" and (count := sum(map(is_induced, original.event_type))):
        warn(
            tr(
                "Induced or triggered events count as earthquakes: {count}. Their rate may not last. Set INDUCED to "
                "flag to leave them out, or to keep."
            ).format(count=count)
        )
    relations = {**PUBLISHED[settings.conversion], **settings.own_relations}
    events = _converted(original, reading.table, relations, warn)
    _review(events, warn)
    return ImportedCatalogue(replace(reading, events=events), original, rejected, settings.conversion)


def _converted(original: Catalogue, table: Table, relations: Relations, warn: Warn) -> Catalogue:
    """With their steps. A magnitude that is not converted stays as printed."""
    exact = with_steps(original, table, warn)
    events = to_moment_magnitude(exact, relations, warn) if relations else exact
    kept = events.magnitude_type == original.magnitude_type
    # Thirds printed as 4.3 and 4.7 are not a step apart, so theirs is left to be found again.
    uneven = kept & np.isin(
        exact.magnitude_step, exact.magnitude_step[np.abs(exact.magnitude - original.magnitude) > 1e-5]
    )
    return replace(
        events,
        magnitude=np.where(kept, original.magnitude, events.magnitude),
        magnitude_step=np.where(uneven, np.nan, events.magnitude_step),
    )


def _review(events: Catalogue, warn: Warn) -> None:
    flags = Counter(events.flag)
    if flags[DUPLICATE] or flags[NOT_EARTHQUAKE]:
        message = tr("Marked in “flag”: duplicates {duplicates}, not earthquakes {others}.").format(
            duplicates=flags[DUPLICATE], others=flags[NOT_EARTHQUAKE]
        )
        if types := sorted(filter(None, set(events.event_type[events.flag == NOT_EARTHQUAKE]))):
            advice = tr("Their types: {types}. To count an event, empty its “flag”.")
            message += " " + advice.format(types=listing(types))
        warn(message)
    check_scales(events, warn)
