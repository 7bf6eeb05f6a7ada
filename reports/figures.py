"""Figures as PNG bytes. Matplotlib is imported late, and never through pyplot, which needs the main thread."""

from __future__ import annotations

import struct
import threading
import zlib
from collections.abc import Callable
from typing import Any

import numpy as np

_LOCK = threading.Lock()  # Matplotlib is not thread-safe


def render(draw: Callable[[Any], None], width_in: float = 8.0, height_in: float = 4.5, dpi: int = 120) -> bytes:
    """`draw` receives an empty figure."""
    import matplotlib
    from matplotlib.backends.backend_agg import FigureCanvasAgg
    from matplotlib.figure import Figure

    settings = {"font.size": 9, "axes.edgecolor": "#6b7280", "axes.titlesize": 10, "legend.frameon": False}
    with _LOCK, matplotlib.rc_context(settings):
        figure = Figure(figsize=(width_in, height_in), dpi=dpi, facecolor="white")
        FigureCanvasAgg(figure)
        draw(figure)
        figure.canvas.draw()
        return _png(np.asarray(figure.canvas.buffer_rgba()), dpi)


def _png(pixels: np.ndarray, dpi: int) -> bytes:
    """Figures are mostly flat colour, where trying PNG's filters on each row takes long and saves nothing."""
    height, width, _ = pixels.shape
    rows = np.zeros((height, 1 + 3 * width), np.uint8)  # each starts with its filter: none
    for channel in range(3):
        rows[:, 1 + channel :: 3] = pixels[:, :, channel]
    per_metre = round(dpi / 0.0254)
    chunks = (
        b"IHDR" + struct.pack(">2I5B", width, height, 8, 2, 0, 0, 0),
        b"pHYs" + struct.pack(">2IB", per_metre, per_metre, 1),
        b"IDAT" + zlib.compress(rows.data, 2),
        b"IEND",
    )
    framed = (struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk)) for chunk in chunks)
    return b"\x89PNG\r\n\x1a\n" + b"".join(framed)


def literal(text: str) -> str:
    """User text for a figure, where dollar signs would start a formula."""
    return text.replace("$", r"\$")


def add_heading(figure: Any, text: str) -> None:
    """For a figure that is seen or saved without a page around it."""
    figure.text(0.01, 0.975, literal(text), weight="bold", size=10, va="top")


def plain_log_axis(axis: Any, sparse: bool = False) -> None:
    """Label a logarithmic axis 1, 2, 5, 10 and not in powers of ten, unless it spans many decades."""
    from matplotlib import ticker

    low, high = sorted(axis.get_view_interval())
    steps = (
        (1,) if high > (50 if sparse else 2000) * low else (1, 2, 5) if high > 6 * low else (1, 1.5, 2, 3, 4, 5, 6, 8)
    )
    axis.set_major_locator(ticker.LogLocator(subs=steps, numticks=20))
    axis.set_major_formatter(ticker.FuncFormatter(lambda value, _: f"{value:g}"))
    axis.set_minor_formatter(ticker.NullFormatter())
