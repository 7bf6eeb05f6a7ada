"""The report of a new layer of sources: what to fill in."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from ...core.errors import listing
from ...core.hazard.source_forms import FormField
from ...core.language import tr
from ..page import Page
from ..verdict import Trust, Verdict


def source_form_page(
    title: str, fields: Sequence[FormField], rules: Mapping[str, str], lacking: Sequence[tuple[str, Sequence[str]]]
) -> Page:
    """`lacking` gives each source that the layer starts with, and the labels of the fields that it must mend."""
    unfinished = [(name, "; ".join(labels)) for name, labels in lacking if labels]
    answer = tr("The layer is empty. Turn on editing, draw each source and fill in the first tab of its form.")
    if lacking:
        answer = tr("Sources in the layer: {count}. With values still to fill in or correct: {unfinished}.").format(
            count=len(lacking), unfinished=len(unfinished)
        )
    reason = tr("The form checks that values are possible, not that they are right. None is filled in for you.")
    page = Page(title, answer, [], Verdict(Trust.ROUGH if unfinished else Trust.SOUND, reason))
    if unfinished:
        page.heading(tr("Still to fill in or correct"))
        _add_unfinished(page, unfinished)
    for heading, essential in ((tr("Essential"), True), (tr("Optional"), False)):
        page.heading(heading)
        page.table(
            [tr("In the form"), tr("Field"), tr("Rule")],
            [(each.label, each.name, rules.get(each.name, "")) for each in fields if (not each.section) == essential],
        )
    return page


def _add_unfinished(page: Page, unfinished: Sequence[tuple[str, str]]) -> None:
    """A row for each set of fields, since a published layer lacks the same ones in every source."""
    names: dict[str, list[str]] = {}
    for name, labels in unfinished:
        names.setdefault(labels, []).append(name)
    rows = [(labels, len(sources), listing(sources, 5)) for labels, sources in names.items()]
    page.table([tr("Fields"), tr("Count"), tr("Sources")], rows)
    if any(len(sources) > 5 for sources in names.values()):
        with page.folded(tr("Still to fill in or correct")):
            page.table([tr("Name"), tr("Fields")], unfinished)
