"""A catalogue's events through time."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...core.language import tr
from ...core.seismicity.catalogue import Catalogue
from .. import figures
from .palettes import EVENT_COLOURS

_MOST_DRAWN = 50_000


def history_figure(events: Catalogue, kept: np.ndarray, labels: tuple[str, str]) -> bytes:
    """Magnitudes and running counts through time, for the `kept` events and the others."""

    def draw(figure: Any) -> None:
        above, below = figure.subplots(2, sharex=True)
        for chosen, label, colour in zip((kept, ~kept), labels, EVENT_COLOURS):
            rows = np.flatnonzero(chosen)
            if rows.size:
                drawn = rows[np.argsort(-events.magnitude[rows])[:_MOST_DRAWN]]
                above.plot(
                    events.year[drawn], events.magnitude[drawn], ".", ms=3, color=colour, zorder=2 + (chosen is kept)
                )
                below.step(
                    np.sort(events.year[rows]), 1 + np.arange(rows.size), where="post", color=colour, label=label
                )
        above.set(ylabel=tr("Magnitude"))
        below.set(xlabel=tr("Year"), ylabel=tr("Events so far"))
        below.ticklabel_format(useOffset=False)
        below.legend()
        figure.tight_layout()

    return figures.render(draw, 8, 5.5)
