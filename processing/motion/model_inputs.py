"""The parameters that choose a ground-motion model and its periods."""

from __future__ import annotations

from collections.abc import Iterator

from ...core.errors import InputError, listing
from ...core.language import tr
from ...core.motion.model import GroundMotionModel
from ...core.motion.registry import FILE_SUFFIXES, find_model, model_file
from ..framework import parameters
from ..framework.parameters import Parameter, optional
from ..framework.run import Run
from .model_labels import model_labels

#: For `Algorithm.OPEN_CHOICES`: besides the ids in its list, GMPE takes options and files.
OPEN_CHOICES = ("GMPE",)


def model_choice(empty: str = "", help_text: str = "") -> Parameter:
    """`empty` says what the run does when no model is chosen. Without it, one must be."""
    help_text = help_text or tr("Choose one that was made for the region and its kind of earthquake.")
    return parameters.optional_choice(
        "GMPE", tr("Ground-motion model"), help_text, model_labels(), empty or tr("Choose…")
    )


def model_parameters(empty: str = "") -> Iterator[Parameter]:
    yield model_choice(empty)
    file_help = tr("A law from “Fit attenuation”, or any model as a table: CRISIS's .atn, CSV or OpenQuake's HDF5.")
    files = f"{tr('Ground-motion model')} ({' '.join(f'*{suffix}' for suffix in FILE_SUFFIXES)} *.ATN)"
    yield optional(parameters.file("GMPE_FILE", tr("Ground-motion model from a file"), file_help, files))
    help_text = tr(
        "Such as type=inslab, quantity=pgv, median_factor=1.2, or unit=gal for a table. Type ? to be told those of "
        "the chosen model."
    )
    yield parameters.text("GMPE_OPTIONS", tr("Options of the model"), help_text)


def model_text(run: Run) -> str:
    if run.given("GMPE") and run.given("GMPE_FILE"):
        raise InputError(tr("Give GMPE or GMPE_FILE, not both."))
    name = run.path("GMPE_FILE") if run.given("GMPE_FILE") else run.raw("GMPE")
    if name and (file := model_file(str(name))):
        run.input_files.add(file[0].resolve())
    elif run.given("GMPE_FILE"):
        raise InputError(
            tr("The name of GMPE_FILE must end in one of: {suffixes}.").format(suffixes=listing(FILE_SUFFIXES))
        )
    return f"{name} {run.text('GMPE_OPTIONS')}".strip() if name else ""


def read_model(run: Run) -> GroundMotionModel:
    if not model_text(run):
        raise InputError(tr("Choose a ground-motion model in GMPE."))
    return find_model(model_text(run), warn=run.warn)


def periods_parameter(default: str) -> Parameter:
    return parameters.text(
        "PERIODS", tr("Periods (s)"), tr("A list, with 0 for PGA. By default {default}.").format(default=default)
    )
