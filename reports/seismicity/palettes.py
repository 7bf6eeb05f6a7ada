"""The colours of earthquakes and their rates. None is of the shaking scale, whose colours mean an acceleration."""

from __future__ import annotations

#: Of the events that count, and of the others.
EVENT_COLOURS = ("#274c85", "#a9a49a")
#: Magnitudes below the first limit have the first colour, in every catalogue.
MAGNITUDE_LIMITS = (3, 4, 5, 6, 7)
MAGNITUDE_COLOURS = ("#dfe6f1", "#bccbe3", "#8fa8d0", "#5f80b8", "#345693", "#14264d")
#: Over whole regions blue would read as water.
RATE_COLOURS = ("#f7f5f1", "#e9dfd2", "#d6c2ab", "#bc9f83", "#9a775d", "#70503d", "#3f2a20")
ZONE_COLOUR = "#b45309"
