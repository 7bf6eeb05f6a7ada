"""What the algorithms that learn from a flatfile share: their parameters and the reading of its rows."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from ...core.errors import ignore
from ...core.files.limits import RowLimit
from ...core.language import tr
from ...core.learning.conditions import as_in_table, filtered
from ...core.learning.flatfiles import EVENT_NAMES, MAGNITUDE_NAMES
from ..framework import parameters
from ..framework.parameters import Parameter, optional
from ..framework.run import Run
from ..inputs.layers import Source, read_source


def flatfile_parameters() -> Iterator[Parameter]:
    yield parameters.layer(
        "INPUT", tr("Table of records"), tr("A table with a row for each record. Codes such as -999 count as empty.")
    )
    yield optional(parameters.field("EVENT_FIELD", tr("Earthquake field"), tr("By default “event” or “event_id”.")))
    yield parameters.text("FILTER", tr("Rows to use"), tr("Conditions such as component=ns|ew; use=1."))
    yield parameters.switch("SIGNED", tr("Peaks have a sign"), tr("Take their absolute value."))


def model_output() -> Parameter:
    return parameters.file_output("OUTPUT", tr("Model file"), tr("It holds the model and its score."), "JSON (*.json)")


def read_flatfile(run: Run, expected: Sequence[str], limit: RowLimit | None = None) -> Source:
    """`limit` counts only the rows that pass the filter."""
    if limit is not None:
        count, conditions = limit.count or len, run.text("FILTER")
        limit = replace(
            limit, count=lambda table: count(table.select(filtered(table, as_in_table(table, conditions, ignore))))
        )
    source = read_source(run, "INPUT", [*expected, run.text("EVENT_FIELD"), *EVENT_NAMES, *MAGNITUDE_NAMES], limit)
    rows = filtered(source.table, as_in_table(source.table, run.text("FILTER"), run.warn))
    return Source(source.table.select(rows), source.geometries and [source.geometries[row] for row in rows], source.crs)
