"""The figure of one record: its traces, and its response spectrum beside them."""

from __future__ import annotations

from typing import Any

from ...core.language import tr
from ...core.motion.spectra import Spectrum
from ...core.records.one_record import OneRecord
from ...core.records.traces import traces_of
from .. import figures
from ..motion.spectra import draw_spectra, finish_spectra
from .record_measures import draw_traces

_BOTTOM, _TOP = 0.13, 0.84


def draw_record(figure: Any, record: OneRecord, title: str) -> None:
    draw_traces(figure, traces_of(record.processed))
    figure.subplots_adjust(0.08, _BOTTOM, 0.63 if len(record.periods_s) else 0.98, _TOP)
    figure.axes[0].set_title(tr("Traces"))
    figures.add_heading(figure, title)
    if len(record.periods_s):
        axes = figure.add_axes((0.71, _BOTTOM, 0.275, _TOP - _BOTTOM), title=tr("Geometric mean, 5 % damping"))
        draw_spectra(axes, [Spectrum("", record.periods_s, record.spectrum_g)], True, label=None)
        finish_spectra(axes, True)
        figures.plain_log_axis(axes.xaxis, sparse=True)
