"""A hazard map's raster and contours, with marks where it rests on almost no data."""

from __future__ import annotations

from ...core.errors import Progress, part_of
from ...core.geometry.tiles import Overview, Overviews, TiledMaps
from ...core.hazard.map_bands import KNOWN, hazard_contour_levels, motion_bands, with_known_motion
from ...core.hazard.maps import MOTION, Tally
from ...core.language import tr
from ...reports.band_labels import band_label
from ...reports.hazard.hazard_map import map_marks
from ...reports.maps.place_names import map_name, titled
from ..framework import compat, parameters
from ..framework.run import Run
from ..outputs import styles
from ..outputs.loading import Style
from ..outputs.raster_styles import BandLook, band_looks, band_stops, named_styles
from ..outputs.rasters import write_maps
from ..outputs.staging import Outputs
from ..outputs.tracing import band_contours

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
    title = titled(tr("Hazard"), place) + f", {band_label(raster.bands[0].name)}" * (len(raster.bands) == 1)
    outputs.style_raster(name, title, _style(raster, tally or Tally()))
    if outputs.wanted(_CONTOURS):
        style = styles.contours("label", ("band", [raster.bands[index].name for index in motion_bands(raster)]))
        levels = {index: hazard_contour_levels(raster, index) for index in motion_bands(raster)}
        lines = band_contours(known.get(KNOWN, path), raster, levels, "band", part_of(progress, 0.97, 1))
        outputs.layer(_CONTOURS, titled(tr("Hazard contours"), place), lines, style)
    return rasters


def _style(raster: Overview, tally: Tally) -> Style:
    """A style for each band of motion. With marks, it draws that band's twin, which follows the shares."""
    marks, indices = map_marks(tally), motion_bands(raster)
    if not marks:
        return named_styles(band_looks(raster)[: len(indices)])
    stops = ([*marks, *band_stops(raster, index=index)] for index in indices)
    return named_styles(
        [BandLook(raster.bands[index].name, len(indices) + 2 + index, own) for index, own in zip(indices, stops)]
    )
