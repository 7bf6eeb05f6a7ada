"""The parameters of a slope map: its terrain, strengths and shaking."""

from __future__ import annotations

from collections.abc import Iterator

from ...core.geometry import raster_contents
from ...core.geometry.rasters import Raster
from ...core.language import tr
from ...core.slopes.elevations import Elevations
from ...core.slopes.loading import DEFAULT_PGA_FRACTION, Shaking
from ...core.slopes.strengths import DEFAULT_SATURATION, DEFAULT_THICKNESS_M, DEFAULT_UNIT_WEIGHT_KN_M3, Strengths
from ..framework import parameters
from ..framework.parameters import Parameter, optional
from ..framework.run import Run
from ..inputs.rasters import read_raster
from ..inputs.shaking_maps import read_shaking_map
from ..records.record_inputs import read_record_folder

# The raster's parameter and contents for each field of `Strengths`. The number's parameter is the name in capitals.
_RASTERS = {
    "cohesion_kpa": ("COHESION_RASTER", raster_contents.COHESION),
    "friction_deg": ("FRICTION_RASTER", raster_contents.FRICTION),
    "unit_weight_kn_m3": ("UNIT_WEIGHT_RASTER", raster_contents.UNIT_WEIGHT),
    "thickness_m": ("THICKNESS_RASTER", raster_contents.THICKNESS),
    "saturation": ("SATURATION_RASTER", raster_contents.SATURATION),
}


def slope_parameters() -> Iterator[Parameter]:
    yield parameters.raster(
        "INPUT", tr("Elevation model"), tr("Elevations in metres, in any CRS. The results share its cells.")
    )
    yield from _strength_parameters()
    yield parameters.number("PGA_G", tr("Peak ground acceleration, PGA (g)"), tr("The same everywhere."))
    yield optional(
        parameters.raster(
            "PGA_RASTER",
            tr("PGA raster"),
            tr("Its first band, in g unless the band states another unit, as Sismo's do."),
        )
    )
    yield optional(
        parameters.folder(
            "RECORDS",
            tr("Folder of records"),
            tr("Such as those that “Select records” exports. They apply to every cell."),
        )
    )
    yield pga_fraction()
    yield parameters.number(
        "SEISMIC_COEFFICIENT", tr("Seismic coefficient (g)"), tr("It replaces that share of the PGA.")
    )


def _strength_parameters() -> Iterator[Parameter]:
    either = tr("Effective. Give this number, or a raster under Advanced.")
    saturation_help = tr("Of that thickness: 0 is dry, and 1 has water up to the ground.")
    described = (
        (tr("Cohesion (kPa)"), either, None),
        (tr("Friction angle (°)"), either, None),
        (tr("Unit weight (kN/m³)"), tr("Of the sliding layer."), DEFAULT_UNIT_WEIGHT_KN_M3),
        (tr("Thickness that slides (m)"), tr("Of the sliding layer, measured vertically."), DEFAULT_THICKNESS_M),
        (tr("Saturated share (0 to 1)"), saturation_help, DEFAULT_SATURATION),
    )
    for (name, (raster, _)), (label, help_text, default) in zip(_RASTERS.items(), described):
        if default is None:
            either_label = tr("{label}, or its raster").format(label=label)
            yield parameters.needed(parameters.number(name.upper(), either_label, help_text))
        else:
            yield parameters.number(name.upper(), label, help_text, default)
        raster_label = tr("{label}, as a raster").format(label=label)
        yield optional(parameters.raster(raster, raster_label, tr("It replaces the number.")))


def pga_fraction() -> Parameter:
    label = tr("Seismic coefficient over PGA")
    return parameters.number("PGA_FRACTION", label, tr("For the pseudo-static factor."), DEFAULT_PGA_FRACTION)


def elevation_unit() -> Parameter:
    help_text = tr("For an elevation model whose band states none. By default metres.")
    units = {"m": tr("Metres"), "ft": tr("Feet")}
    return parameters.optional_choice("ELEVATION_UNIT", tr("Unit of elevation"), help_text, units)


def read_elevations(run: Run) -> Elevations:
    return Elevations(read_raster(run, "INPUT", None), run.choice("ELEVATION_UNIT"), run.warn)


def read_strengths(run: Run) -> Strengths:
    sources = {
        name: read_raster(run, raster, contents) if run.given(raster) else run.number(name.upper())
        for name, (raster, contents) in _RASTERS.items()
    }
    return Strengths(**sources)


def read_shaking(run: Run) -> Shaking:
    return Shaking(
        pga_g=run.optional_number("PGA_G"),
        pga_raster=_read_pga_map(run) if run.given("PGA_RASTER") else None,
        records=read_record_folder(run, "RECORDS") if run.given("RECORDS") else None,
        pga_fraction=run.number("PGA_FRACTION"),
        seismic_coefficient=run.optional_number("SEISMIC_COEFFICIENT"),
    )


def _read_pga_map(run: Run) -> Raster:
    raster = read_shaking_map(run, "PGA_RASTER", raster_contents.PGA, band_number=1)
    if len(raster.bands) > 1:
        run.inform(tr("Of the bands of {file}, “{band}” was read.").format(file=raster.name, band=raster.band_names[0]))
    return raster
