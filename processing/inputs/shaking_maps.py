"""A map of shaking as an input: what its layer shows, and what its own run warned of."""

from __future__ import annotations

from ...core.errors import Grave
from ...core.geometry.raster_contents import Contents
from ...core.geometry.rasters import Raster
from ...core.geometry.tiles import DISPLAY
from ...core.language import tr
from ..framework.run import Run
from ..layouts.captions import plain_name, shown_band
from ..outputs.origin import origin_of
from .rasters import read_raster


def read_shaking_map(run: Run, name: str, contents: Contents | None = None, band_number: int | None = None) -> Raster:
    """`band_number` is the one band that the run reads, if it reads only one."""
    raster = read_raster(run, name, contents)
    layer = run.algorithm.parameterAsRasterLayer(run.parameters, name, run.context)
    origin = origin_of(layer)
    if origin is not None and not run.is_a_step:  # a model gathers its steps' warnings itself
        for warning in origin.grave_warnings:
            text = tr("The run that made {file} warned: {warning}")
            run.warn(Grave(text.format(file=raster.name, warning=warning)))
    _warn_of_marks(run, raster)
    names = dict(enumerate(map(plain_name, raster.bands), 1))
    shown, read = names.get(shown_band(layer)), names.get(band_number or 0)
    # Any raster shows its first band until someone chooses another.
    if origin is not None and read and shown not in (None, read, names[1]):
        text = tr("The layer shows “{shown}”, but “{read}” was read.").format(shown=shown, read=read)
        has_choice = run.algorithm.parameterDefinition("BAND") is not None
        remedy = tr("BAND chooses another.") if has_choice else tr("To use another band, make a map of it alone.")
        run.warn(Grave(f"{text} {remedy}"))
    return raster


def _warn_of_marks(run: Run, raster: Raster) -> None:
    """A hazard map's marks are the negative values of the bands that it draws."""
    number = next((number for number, band in enumerate(raster.bands, 1) if band.unit == DISPLAY), 0)
    if number and (raster.read(0, 0, raster.rows, raster.columns, number) < 0).any():
        text = tr(
            "{file} marks places whose hazard is unknown or rests on little data. This result does not mark them, "
            "and may be far too low there."
        )
        run.warn(Grave(text.format(file=raster.name)))
