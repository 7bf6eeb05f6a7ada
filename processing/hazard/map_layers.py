"""A hazard map's raster and contours, with marks where it rests on almost no data."""

from __future__ import annotations

from pathlib import Path

from ...core.errors import Progress, part_of
from ...core.files.numerals import short
from ...core.geometry.tiles import Overview, Overviews, TiledMaps
from ...core.hazard.map_bands import KNOWN, hazard_contour_levels, motion_bands, with_known_motion
from ...core.hazard.maps import MOTION, Tally
from ...core.language import tr
from ...reports.hazard.hazard_map import map_marks
from ...reports.maps.place_names import map_name, titled
from ..framework import compat, parameters
from ..framework.run import Run
from ..outputs import styles
from ..outputs.features import Features
from ..outputs.loading import Style
from ..outputs.rasters import write_maps
from ..outputs.staging import Outputs
from ..outputs.tracing import contour_lines

_CONTOURS = "OUTPUT_CONTOURS"


def contours_parameter() -> parameters.Parameter:
    help_text = tr("Labelled lines of equal motion, for each band. Only the first band's are shown at first.")
    return parameters.optional(parameters.layer_output(_CONTOURS, tr("Contours"), help_text, compat.SOURCE_LINE))


def write_map(
    run: Run, outputs: Outputs, maps: TiledMaps, name: str, progress: Progress, tally: Tally | None = None
) -> Overviews:
    """`name` is the raster's output. `tally` fills as the map is computed."""
    run.inform(tr("Grid: {grid}").format(grid=maps.map_grid.describe()))
    path = outputs.file(name) if outputs.wanted(name) else outputs.scratch("hazard.tif")
    maps = with_known_motion(maps) if outputs.wanted(_CONTOURS) else maps
    known = {KNOWN: outputs.scratch("known.tif")} if KNOWN in maps.bands else {}
    rasters = write_maps(outputs, maps, {MOTION: path, **known}, part_of(progress, 0, 0.97))
    raster, place = rasters[MOTION], map_name(maps.map_grid.grid)
    # The legend names the band of whichever style is shown.
    title = titled(tr("Hazard"), place) + f", {raster.bands[0].name}" * (len(raster.bands) == 1)
    outputs.style_raster(name, title, _style(raster, tally or Tally()))
    if outputs.wanted(_CONTOURS):
        style = styles.contours("label", ("band", [raster.bands[index].name for index in motion_bands(raster)]))
        lines = _contours(known.get(KNOWN, path), raster, part_of(progress, 0.97, 1))
        outputs.layer(_CONTOURS, titled(tr("Hazard contours"), place), lines, style)
    return rasters


def _style(raster: Overview, tally: Tally) -> Style:
    """A style for each band of motion. With marks, it draws that band's twin, which follows the shares."""
    marks, indices = map_marks(tally), motion_bands(raster)
    if not marks:
        return styles.named_styles(styles.band_looks(raster)[: len(indices)])
    stops = ([*marks, *styles.band_stops(raster, index=index)] for index in indices)
    return styles.named_styles(
        [styles.BandLook(raster.bands[index].name, len(indices) + 2 + index, own) for index, own in zip(indices, stops)]
    )


def _contours(path: Path, raster: Overview, progress: Progress) -> Features:
    indices, rows = motion_bands(raster), []
    for index in indices:
        band, share = raster.bands[index], part_of(progress, index / len(indices), (index + 1) / len(indices))
        lines = contour_lines(path, hazard_contour_levels(raster, index), share, index + 1)
        rows += [(line, (band.name, level, f"{short(level, 6)} {band.unit}")) for line, level in lines]
    return Features({"band": str, "level": float, "label": str}, rows, compat.WKB_LINE, raster.map_grid.projection.crs)
