"""The report of a print layout."""

from __future__ import annotations

from collections.abc import Sequence

from ...core.language import tr
from ..page import Page
from ..verdict import Trust, Verdict


def printed_page(title: str, captions: Sequence[str], grave_warnings: Sequence[str], png: bytes) -> Page:
    if grave_warnings:
        verdict = Verdict(Trust.DOUBTFUL, " ".join(grave_warnings))
    else:
        verdict = Verdict(Trust.SOUND, tr("Printing changes no value. The map's own report says how far to trust it."))
    page = Page(title, tr("The page shows: {layers}.").format(layers="; ".join(reversed(captions))), [], verdict)
    page.figure(png, tr("The printed page."))
    return page
