"""The fields by which a code's spectrum table tells its readers what it is not."""

from __future__ import annotations

from ..errors import Grave, Warn
from ..files.tables import Table
from ..language import tr

FLAT_START, ON_SOIL = "flat_start", "on_soil"
#: About where recorded spectra reach their plateau.
_RISEN_S = 0.1


def warn_of_flat_start(table: Table, name: str, warn: Warn, shortest_s: float | None = None) -> None:
    """`shortest_s` is the shortest period that the reader uses, if it has such a limit."""
    if (shortest_s or 0) < _RISEN_S and starts_flat(table):
        warn(
            tr(
                "{name} is a code's spectrum with no rising branch. Its start is the plateau, 2.5 times the PGA: "
                "do not compare, fit or read it below about 0.1 s."
            ).format(name=name)
        )


def starts_flat(table: Table) -> bool:
    return _marked(table, FLAT_START)


def warn_of_soil(table: Table, warn: Warn) -> None:
    if _marked(table, ON_SOIL):
        text = tr("The reference is a code's spectrum that holds a site's effect already, so the soil may count twice.")
        warn(Grave(text))


def _marked(table: Table, field: str) -> bool:
    return bool((table.numbers(table.find(field)) == 1).any())
