"""A band's name is the same in every language, since scripts read it. A reader sees its label."""

from __future__ import annotations

import re

from ..core.language import tr


def band_label(name: str) -> str:
    """“PGA, 475 yr” is “PGA, 475 años” in Spanish."""
    return re.sub(r"([\d.]+) yr\b", lambda years: tr("{years} yr").format(years=years[1]), name)
