"""Spectrum tables as inputs."""

from __future__ import annotations

from collections.abc import Iterator

from ...core.language import tr
from ...core.motion.design_marks import warn_of_flat_start
from ...core.motion.spectra import SPECTRUM_NAMES, Spectrum, read_spectra
from ...core.motion.spectrum_choice import SpectrumChoice
from ..framework import parameters
from ..framework.parameters import Parameter
from ..framework.run import Run
from ..inputs.layers import read_source

SPECTRUM_COLUMNS = {"id": str, "period_s": float, "sa_g": float}


def choice_parameters(name: str) -> Iterator[Parameter]:
    """For picking one spectrum out of the table `name`."""
    yield parameters.text(f"{name}_ID", tr("Id of that spectrum"), tr("If the table holds several."))
    yield parameters.number("RETURN_PERIOD", tr("Its return period (years)"), tr("If the table holds several."))


def read_choice(run: Run, name: str) -> SpectrumChoice:
    table = read_source(run, name, SPECTRUM_NAMES).table
    warn_of_flat_start(table, name, run.warn, _shortest_period_s(run))
    return SpectrumChoice(table, name, run.text(f"{name}_ID"), run.optional_number("RETURN_PERIOD"))


def _shortest_period_s(run: Run) -> float | None:
    """A reader that fits and checks bands of periods may have left a flat start out of both."""
    if run.algorithm.parameterDefinition("MIN_PERIOD_S") is None or not run.given("MIN_PERIOD_S"):
        return None
    return min(run.number(name) for name in ("MIN_PERIOD_S", "CHECK_MIN_PERIOD_S") if run.given(name))


def input_spectra(run: Run, name: str) -> list[Spectrum]:
    table = read_source(run, name, SPECTRUM_NAMES).table
    warn_of_flat_start(table, name, run.warn)
    return read_spectra(table)
