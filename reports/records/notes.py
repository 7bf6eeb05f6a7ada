"""What reports say of records: their earthquake, and how they were corrected and cut."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from ...core.language import tr
from ...core.records.description import Row
from ..maps.place_names import area_name


def record_notes(row: Row) -> Iterator[str]:
    if row["response"] == "sensitivity":
        yield tr("Only the sensitivity is known, not the response.")
    elif row["response"]:
        yield tr("Response removed from {low:g} to {high:g} Hz.").format(
            low=row["usable_low_hz"], high=row["usable_high_hz"]
        )
    if row["end_s"] is not None:
        yield tr("Cut to {start:g}–{end:g} s.").format(start=row["start_s"], end=row["end_s"])


def event_text(event: str) -> str:
    """A label that is a time, such as 20170919_181440, as people write it."""
    return re.sub(r"^(\d{4})(\d\d)(\d\d)_(\d\d)(\d\d)(\d\d)$", r"\1-\2-\3 \4:\5:\6 UTC", event)


def records_name(rows: Sequence[Row]) -> str:
    """Where they were recorded and, if all are of one earthquake, its day or name."""
    events, codes = {row["event"] for row in rows}, {row["code"] for row in rows}
    event = re.sub(r" [\d:]+ UTC$", "", event_text(events.pop())) if len(events) == 1 else ""
    area = area_name((row["longitude"], row["latitude"]) for row in rows) or (codes.pop() if len(codes) == 1 else "")
    return ", ".join(filter(None, [area, event]))


def processing_note(rows: Sequence[Row]) -> str:
    if any(row["processing"] == "filter" for row in rows):
        return tr("The records were filtered.")
    return tr("The values are those of the files, with no further filter, so any drift in them affects long periods.")
