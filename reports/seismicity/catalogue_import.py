"""The report of an imported catalogue."""

from __future__ import annotations

from collections import Counter

from ...core.language import tr
from ...core.seismicity.catalogue import Catalogue, scale_of
from ...core.seismicity.catalogue_import import ImportedCatalogue
from .. import references
from ..page import Page
from ..verdict import Trust, Verdict
from .epicentres import add_epicentre_map
from .history import history_figure
from .names import catalogue_title, event_date, event_name


def catalogue_page(imported: ImportedCatalogue) -> Page:
    original, events, rejected = imported.original, imported.reading.events, imported.rejected
    cited = [references.SCORDILIS_2006] if imported.conversion != "none" else []
    page = Page(catalogue_title(tr("Catalogue"), events), _answer(events), cited, _verdict(imported))
    groups = events.flag == "", (tr("Earthquakes"), tr("Flagged"))
    add_epicentre_map(page, events, *groups)
    page.figure(
        history_figure(events, *groups),
        tr("A rising slope usually means a better network, and a jump an aftershock sequence."),
    )
    page.heading(tr("Magnitude scales"))
    scales = Counter(zip(original.magnitude_type, events.magnitude_type)).most_common()
    page.table([tr("Scale in the file"), tr("Scale now"), tr("Events")], [[*pair, count] for pair, count in scales])
    if rejected:
        with page.folded(tr("Unread rows")):
            page.table([tr("Reason")], list(zip(rejected)))
    return page


def _answer(events: Catalogue) -> str:
    earthquakes = events.select(events.flag == "") if (events.flag == "").any() else events
    return tr("{count:,} events from {first} to {last}. The largest had {largest}.").format(
        count=len(events),
        first=event_date(events, int(events.time.argmin())),
        last=event_date(events, int(events.time.argmax())),
        largest=event_name(earthquakes, int(earthquakes.magnitude.argmax())),
    )


def _verdict(imported: ImportedCatalogue) -> Verdict:
    events = imported.reading.events
    moment = sum(count for name, count in Counter(events.magnitude_type).items() if scale_of(name) == "mw")
    reason = tr(
        "{moment:,} of the {count:,} magnitudes are stated as Mw or converted to it, as hazard models "
        "expect. Events flagged: {flagged:,}. Rows not read: {unread:,}. Every catalogue misses small and "
        "old earthquakes, and “Completeness” tells which."
    ).format(moment=moment, count=len(events), flagged=int((events.flag != "").sum()), unread=len(imported.rejected))
    return Verdict(Trust.SOUND if moment == len(events) else Trust.ROUGH, reason)
