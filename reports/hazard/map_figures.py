"""A hazard raster in a report: its answer, its maps with contours, and its values at towns."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ...core.files.numerals import short
from ...core.geometry.tiles import Overview
from ...core.hazard.map_bands import hazard_contour_levels, little_data_band, motion_bands
from ...core.hazard.sources import Source
from ...core.hazard.support import MOST, NO_RATE, among_sources
from ...core.language import tr
from ..band_labels import band_label
from ..maps.bands import add_band_table, band_map, bands_to_draw, draw_contours
from ..maps.place_names import coordinates_text, place_name, towns_on
from ..page import Page
from ..verdict import sentences
from . import wording

_MOST_TOWNS, _MOST_CANDIDATES = 10, 400


class Town(NamedTuple):
    name: str
    coordinates: str
    motions: np.ndarray  # of each band; NaN where the hazard is unknown
    doubt: str


def largest_towns(raster: Overview, sources: Sequence[Source]) -> list[Town]:
    """Those among the sources: in the map's margin a value is only part of the hazard. Others fill a short list."""
    towns = towns_on(raster.map_grid.grid, _MOST_CANDIDATES)
    if not towns.names:
        return []
    grid, shares = raster.map_grid.grid.thinned(raster.stride), little_data_band(raster)
    rows, columns = grid.cells_of(towns.longitude, towns.latitude)
    among, found = among_sources(sources, towns.longitude, towns.latitude), dict[str, Town]()
    for index in np.argsort(~among, kind="stable"):
        if len(found) >= (_MOST_TOWNS if among[index] else wording.MOST_NAMED):
            break
        name, row, column = towns.names[index], rows[index], columns[index]
        position = towns.longitude[index], towns.latitude[index]
        on_map = 0 <= row < grid.rows and 0 <= column < grid.columns and raster.preview[0, row, column] >= 0
        if on_map and place_name(*position) == name:  # a district goes by its city's name
            share = 0.0 if shares is None else float(shares[row, column])
            doubt = support_words(share) if among[index] else tr("Outside the sources: it may be far higher")
            motions = np.where(share == NO_RATE, np.nan, raster.preview[:, row, column])
            found.setdefault(name, Town(name, coordinates_text(*position), motions, doubt))
    return list(found.values())


def highest_cell(raster: Overview) -> tuple[str, np.ndarray]:
    """Where the first band is highest, and each band's value there."""
    row, column = np.unravel_index(np.nan_to_num(raster.preview[0], nan=-1).argmax(), raster.preview[0].shape)
    longitude, latitude = raster.map_grid.grid.thinned(raster.stride).degrees(np.array([row]), np.array([column]))
    return place_name(longitude.item(), latitude.item()), raster.preview[:, row, column]


def map_answer(raster: Overview, towns: Sequence[Town], years: float) -> str:
    """Of the first band, whose return period is `years`."""
    name, unit = raster.bands[0]
    fields = {"measure": wording.measure_words(name.partition(",")[0]), "years": wording.rounded_years(years)}
    if not raster.high[0] > 0:
        return tr("For a return period of {years:g} years, no cell has a {measure} above zero.").format(**fields)
    highest = tr("For a return period of {years:g} years, the {measure} reaches {motion} ({place}).").format(
        **fields, motion=wording.motion_text(raster.high[0], unit), place=highest_cell(raster)[0]
    )
    known = [town for town in towns if not town.doubt][: wording.MOST_NAMED]
    values = wording.values_at([town.name for town in known], [town.motions[0] for town in known], unit)
    at_towns = tr("It is {values}.").format(values=values) if known else ""
    return sentences(highest, at_towns, wording.return_period_sentence(years))


def add_hazard_maps(
    page: Page, raster: Overview, towns: Sequence[Town], means: int, overlay: Callable[[Any], None], caption: str
) -> None:
    """The first band and its towns, then a few of the others among the first `means`, which are no quantiles."""
    drawn = bands_to_draw(raster, means)

    def draw(index: int, axes: Any) -> None:
        overlay(axes)
        _draw_contours(axes, raster, index)

    for index in drawn:
        name, unit = raster.bands[index]
        words = [f"{band_label(name)}.", tr("Contours are in {unit}.").format(unit=unit), caption]
        words += [tr("Grey has no value.")] * bool(np.isnan(raster.preview[index]).any())
        page.figure(band_map(raster, index, partial(draw, index)), sentences(*words))
        if index == drawn[0] and towns:
            _add_towns(page, raster, towns, drawn)
            if len(drawn) > 1:
                page.heading(tr("Other periods and return periods"))
    add_band_table(page, raster, motion_bands(raster), tr("The raster's bands"))


def support_words(share: float) -> str:
    if share == NO_RATE:
        return tr("Zone with no rate: hazard unknown")
    return tr("Rests on few or no earthquakes") if share > MOST else ""


def _add_towns(page: Page, raster: Overview, towns: Sequence[Town], bands: Sequence[int]) -> None:
    page.heading(tr("At the largest towns"))
    marked = any(town.doubt for town in towns)
    rows = [
        [
            town.name,
            town.coordinates,
            *(float(short(town.motions[band], 2)) for band in bands),
            *[town.doubt] * marked,
        ]
        for town in towns
    ]
    names = [band_label("{} ({})".format(*raster.bands[band])) for band in bands]
    page.table([tr("Town"), tr("Coordinates"), *names, *[""] * marked], rows)
    spacing_km = raster.stride * raster.map_grid.grid.cell_width * raster.map_grid.metres_per_unit[0] / 1000
    page.paragraph(
        tr("Read from the map at points {spacing} km apart. For the value at a building, compute its own site.").format(
            spacing=short(spacing_km, 2)
        )
    )


def _draw_contours(axes: Any, raster: Overview, index: int) -> None:
    values, shares = raster.preview[index], little_data_band(raster)
    values = values if shares is None else np.where(shares == NO_RATE, np.nan, values)
    levels = [
        level for level in hazard_contour_levels(raster, index) if (values < level).any() and (values > level).any()
    ]
    draw_contours(axes, raster, values, levels, alpha=0.9)
