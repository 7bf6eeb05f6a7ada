"""The exposure job: people in each class of shaking, in total and by area, and facilities by their shaking."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress

import numpy as np

from ...errors import InputError, Progress, Warn, ignore, listing, part_of, unused
from ...files.number_lists import number_list
from ...files.tables import Table
from ...geometry.areas import Areas, in_cells
from ...geometry.open_sea import Land
from ...geometry.positions import Points
from ...geometry.rasters import Raster
from ...language import tr
from ...motion.intensity_classes import LIMITS_TAG
from . import completeness
from .census import census_column, read_census, spread_evenly
from .facilities import Facilities, rank_facilities
from .population import Population
from .raster_count import count_raster
from .scale import OUTSIDE
from .shaking import Shaking, read_shaking
from .tally import NO_AREA, Tally

_NAME_FIELDS = ("name", "nombre", "nomgeo", "nom_mun", "municipio", "municipality", "alcaldia", "comuna", "label")
_LEADING_SHARE = 0.01


@dataclass(frozen=True)
class ExposureInputs:
    shaking: Raster
    population: Raster | None = None
    areas: Areas | None = None
    population_field: str = ""
    facilities: Points | None = None
    sigma: Raster | None = None
    band_number: int = 1
    measure: str | None = None
    class_limits: Sequence[float] = ()
    population_unit: str | None = None
    land: Land | None = None  # without it, the population should cover the sea too


@dataclass(frozen=True)
class Headcount:
    """Arrays by class start with `OUTSIDE`. Arrays by area end with `NO_AREA`."""

    by_area: np.ndarray  # (areas + 1, classes) people
    mean_shaking: np.ndarray  # by area, over its people on the map
    known: np.ndarray  # by area: whether its people could be counted
    coverage: completeness.Coverage

    @property
    def by_class(self) -> np.ndarray:
        return self.by_area.sum(axis=0)

    @property
    def leading_class(self) -> int:
        """The highest class that, with those above it, holds a hundredth of the people on the map."""
        at_least = self.by_class[:OUTSIDE:-1].cumsum()[::-1]
        return int(np.flatnonzero(at_least >= _LEADING_SHARE * at_least[0])[-1]) + 1

    def ranking(self) -> list[int]:
        """The areas by their people in the leading class or above, and then by their mean shaking."""
        leading = self.by_area[:NO_AREA, self.leading_class :].sum(axis=1).round()
        return np.lexsort((-self.mean_shaking[:NO_AREA], -leading)).tolist()


@dataclass(frozen=True)
class Exposure:
    shaking: Shaking
    areas: Areas | None
    people: Headcount | None
    facilities: Facilities | None
    notes: Sequence[str]

    @property
    def classes(self) -> list[int]:
        """From the map's lowest to its highest."""
        overview = self.shaking.overview
        low, high = self.shaking.scale.classes(np.concatenate([overview.low, overview.high]))
        return list(range(low, high + 1))

    def reaches_edge(self, number: int) -> bool:
        return OUTSIDE < number <= self.shaking.edge_class

    def is_lower_bound(self, number: int) -> bool:
        uncovered = self.people is not None and self.people.coverage.by_class[number] < completeness.WHOLLY_COVERED
        return number != OUTSIDE and bool(self.reaches_edge(number) or uncovered)


def compute_exposure(inputs: ExposureInputs, warn: Warn = ignore, progress: Progress = ignore) -> Exposure:
    _check_choices(inputs, warn)
    notes: list[str] = []
    shaking = read_shaking(
        inputs.shaking,
        inputs.band_number,
        inputs.measure,
        inputs.class_limits or number_list(inputs.shaking.tag(LIMITS_TAG), LIMITS_TAG),
        warn,
        part_of(progress, 0, 0.1),
    )
    if len(inputs.shaking.bands) > 1 and not shaking.scale.measure.is_intensity:
        note = tr("Of the map's bands, “{band}” was read. BAND chooses another.")
        notes.append(note.format(band=shaking.scale.measure.name))
    facilities = people = None
    if inputs.facilities is not None:
        facilities = rank_facilities(shaking, inputs.facilities, inputs.sigma, warn, notes.append)
    if inputs.population is not None or inputs.areas is not None:
        people = _count(shaking, inputs, warn, notes.append, part_of(progress, 0.1, 1))
    return Exposure(shaking, inputs.areas, people, facilities, notes)


def name_field(table: Table) -> str | None:
    begun = (column for column in table.columns if column.lower().startswith(("name", "nom")))
    return table.find(*_NAME_FIELDS) or next(begun, None)


def names_in(table: Table) -> list[str]:
    """What a reader would call each row."""
    names = table.texts(name_field(table))
    return [name or label for name, label in zip(names, table.labels())]


def _check_choices(inputs: ExposureInputs, warn: Warn) -> None:
    if inputs.population is None and inputs.areas is None and inputs.facilities is None:
        raise InputError(tr("Give a POPULATION raster, AREAS with a population field, or FACILITIES."))
    if inputs.population is not None and _same_cells(inputs.population, inputs.shaking):
        raise InputError(tr("POPULATION is the same raster as INPUT. Choose one of people."))
    for name, value, needed, other in (
        ("POPULATION_FIELD", inputs.population_field, "AREAS", inputs.areas),
        ("POPULATION_UNIT", inputs.population_unit, "POPULATION", inputs.population),
    ):
        if value and other is None:
            warn(unused(name, needed))


def _same_cells(first: Raster, second: Raster) -> bool:
    places = [(raster.name, raster.geotransform, raster.rows, raster.columns) for raster in (first, second)]
    middle = first.rows // 2, 0, 1, first.columns
    return places[0] == places[1] and np.array_equal(first.read(*middle), second.read(*middle), equal_nan=True)


def _count(shaking: Shaking, inputs: ExposureInputs, warn: Warn, inform: Warn, progress: Progress) -> Headcount:
    areas, raster = inputs.areas, inputs.population
    rows = len(areas.features) if areas else 0
    tally, known = Tally(shaking.scale, rows), np.ones(rows + 1, dtype=bool)
    has_census = areas is not None and (raster is None or bool(inputs.population_field))
    if raster is not None:
        population = Population(raster, inputs.population_unit)
        population.check_band(warn)
        tally = count_raster(shaking, population, areas, not has_census, part_of(progress, 0, 0.6 if has_census else 1))
        population.review(warn)
    if areas is not None and has_census:
        column = census_column(areas.table, inputs.population_field)
        census = read_census(areas, column, warn)
        _distribute(shaking, areas, census, raster, tally, warn, inform, progress)
        inform(tr("The people are those of the field “{column}”.").format(column=column))
        known[:NO_AREA] = ~np.isnan(census)
        counted = compress(areas.features, known)
        source, covered = areas.table.name, completeness.covered_by_polygons(shaking, counted, progress)
    elif raster is not None:
        source, covered = raster.name, completeness.covered_by_raster(shaking, raster, warn, inform)
        if areas is not None:
            _warn_of_uncounted(areas, raster, warn)
    if not covered[shaking.probes() > 0].any() and not tally.people[:, 1:].any():
        raise InputError(
            tr("{source} lies wholly outside the map {file}. Check that both are of one place, and their CRS.").format(
                source=source, file=shaking.raster.name
            )
        )
    if areas is not None:
        completeness.warn_of_overlaps(areas, has_census, warn)
    coverage = completeness.coverage_of(shaking, covered, inputs.land, source, warn)
    return Headcount(tally.people, tally.mean_shaking(), known, coverage)


def _distribute(
    shaking: Shaking,
    areas: Areas,
    census: np.ndarray,
    raster: Raster | None,
    tally: Tally,
    warn: Warn,
    inform: Warn,
    progress: Progress,
) -> None:
    """Each area's stated people, in the proportions of the raster's tally where it has them, and else evenly."""
    rows = range(len(census))
    even = [row for row in rows if raster is None or not tally.people[row].any() or not _holds(raster, areas, row)]
    for row in (*even, NO_AREA):
        tally.rescale(row, 0)
    spread_evenly(shaking, areas, even, tally, progress)
    for row in rows:
        tally.rescale(row, np.nan_to_num(census[row]))
    if raster is None:
        inform(
            tr(
                "Each area's people are spread evenly over its ground. Where they live in one part of it, their "
                "classes may be wrong: a population raster places them better."
            )
        )
        return
    inform(tr("Each area's people are placed within it in proportion to {file}.").format(file=raster.name))
    if names := names_in(areas.table.select(row for row in even if census[row] > 0)):
        warn(
            tr(
                "{file} is empty in these areas or ends inside them, so their people are spread evenly: {names}."
            ).format(file=raster.name, names=listing(names, 5))
        )


def _warn_of_uncounted(areas: Areas, raster: Raster, warn: Warn) -> None:
    if names := [name for row, name in enumerate(names_in(areas.table)) if not _holds(raster, areas, row)]:
        warn(
            tr("These areas run past the edge of {file}, so they may have more people than it counts: {names}.").format(
                file=raster.name, names=listing(names, 5)
            )
        )


def _holds(raster: Raster, areas: Areas, row: int) -> bool:
    """Whether an area lies within the raster's extent, give or take a cell."""
    parts = in_cells(areas.features[row], raster)
    if len(parts) < len(areas.features[row]):
        return False
    columns, rows = np.concatenate([part[0] for part in parts]).T
    across = 0 < raster.turn_columns < raster.columns + 1 or -1 <= columns.min() <= columns.max() <= raster.columns + 1
    return bool(across and -1 <= rows.min() <= rows.max() <= raster.rows + 1)
