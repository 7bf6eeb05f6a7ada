"""The import job: a published ShakeMap, as rasters with Sismo's bands and units."""

from __future__ import annotations

import zlib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from zipfile import BadZipFile, ZipFile

import numpy as np

from ..errors import InputError, Progress, Warn, ignore, listing, part_of
from ..files.numerals import short
from ..files.packed import check_unpacked_size, damaged, unpacked_blocks, unpacked_name
from ..files.text import first_bytes
from ..files.unit_spellings import GAL_PER_G
from ..geometry.grid import Grid
from ..geometry.map_grids import MapGrid
from ..geometry.projections import Projection
from ..geometry.tiles import Tile, TiledMaps, windows_of
from ..language import tr
from ..motion.earthquake import Earthquake
from ..motion.earthquake_description import EarthquakeDescription, build_earthquake
from ..motion.origins import Origin
from .event_folders import event_files, folder_origin
from .grid_xml import read_grid_xml
from .motion_bands import event_bands
from .published_grids import MOST_UNPACKED_BYTES, Lattice, PublishedGrid
from .raster_zip import members_of, read_raster_zip
from .station_reports import MEASURES

MEDIAN, SIGMA = "median", "sigma"
# Twice the largest records, since a map may overshoot them.
_CEILINGS = dict(zip(MEASURES, (12.0, 10 * GAL_PER_G, 1200.0, 40.0, 40.0, 40.0)))


@dataclass(frozen=True)
class ImportedShakeMap:
    maps: TiledMaps  # MEDIAN and, if asked for, SIGMA
    earthquake: Earthquake | None
    about: Mapping[str, str]  # the attributes of ``shakemap_grid``
    files: Sequence[Path]


def import_shakemap(
    path: Path, wgs84: Projection, with_sigma: bool = False, warn: Warn = ignore, progress: Progress = ignore
) -> ImportedShakeMap:
    """`path` is a ``grid.xml`` or a ``raster.zip``, or an event folder that has one."""
    files = [_grid_in(path) if path.is_dir() else path]
    grid = _read(files[0], "grid.xml", with_sigma, warn, part_of(progress, 0, 0.5))
    _check_values(grid, files[0].name, warn)
    if with_sigma:
        beside = [] if set(grid.sigma) >= set(grid.values) else _uncertainty_beside(files[0])
        for file in beside:
            grid = _with_sigma(grid, _read(file, "uncertainty.xml", True, ignore, part_of(progress, 0.5, 1)), file)
        files += beside
        _check_sigma(grid, files[0].name, warn)
    return ImportedShakeMap(_maps(grid, wgs84, with_sigma), _earthquake(grid, files[0]), grid.about, files)


def _plain_name(path: Path) -> str:
    return unpacked_name(path).removesuffix(".zip")


def _grid_in(folder: Path) -> Path:
    files = event_files(folder)
    found = [file for name in ("grid.xml", "raster") for file in files if _plain_name(file) == name]
    if not found:
        raise InputError(tr("{file} is not a ShakeMap grid. Choose its grid.xml or raster.zip.").format(file=folder))
    return found[0]


def _uncertainty_beside(path: Path) -> list[Path]:
    """``2017_grid.xml`` goes with ``2017_uncertainty.xml``."""
    name = _plain_name(path).replace("grid", "uncertainty")
    files = (file for file in sorted(path.parent.iterdir()) if file.name != path.name)
    return [file for file in files if "uncertainty" in name and _plain_name(file) == name][:1]


def _read(path: Path, member: str, with_sigma: bool, warn: Warn, progress: Progress) -> PublishedGrid:
    if not first_bytes(path).startswith(b"PK"):
        return read_grid_xml(unpacked_blocks(path, MOST_UNPACKED_BYTES), path.name, warn, progress)
    try:
        with ZipFile(path) as archive:
            packed = members_of(archive, path.name).get(member)
            if packed is None:
                return read_raster_zip(archive, path.name, with_sigma, progress)
            check_unpacked_size(path.name, packed.file_size, MOST_UNPACKED_BYTES)
            with archive.open(packed) as file:
                return read_grid_xml(iter(lambda: file.read(2**20), b""), path.name, warn, progress)
    except (BadZipFile, EOFError, NotImplementedError, zlib.error) as error:
        raise damaged(path.name) from error


def _check_values(grid: PublishedGrid, name: str, warn: Warn) -> None:
    if not grid.values:
        raise InputError(tr("{file} holds no shaking. If it is uncertainty.xml, choose grid.xml.").format(file=name))
    for measure, values in grid.values.items():
        beyond = values[(values < 0) | (values > _CEILINGS[measure])]
        if beyond.size:
            raise InputError(
                tr("{file} gives {measure} as {value}, which no earthquake does. Check the file's units.").format(
                    file=name, measure=measure, value=short(float(beyond[0]))
                )
            )
    if missing := [measure for measure in MEASURES if measure not in grid.values]:
        warn(
            tr("{file} lacks these measures, so their bands are empty: {names}.").format(
                file=name, names=listing(missing)
            )
        )


def _with_sigma(grid: PublishedGrid, uncertainty: PublishedGrid, file: Path) -> PublishedGrid:
    same_run = all(grid.about.get(name) == uncertainty.about.get(name) for name in ("event_id", "shakemap_version"))
    if not same_run or not np.allclose(grid.lattice, uncertainty.lattice, rtol=0, atol=1e-4):
        raise InputError(
            tr(
                "{file} is of another earthquake, version or grid. Download both again, or leave out OUTPUT_SIGMA."
            ).format(file=file.name)
        )
    return replace(grid, sigma={**grid.sigma, **uncertainty.sigma})


def _check_sigma(grid: PublishedGrid, name: str, warn: Warn) -> None:
    if not grid.sigma:
        raise InputError(
            tr("{file} holds no sigma. Put its uncertainty.xml beside it, or leave out OUTPUT_SIGMA.").format(file=name)
        )
    if missing := [measure for measure in grid.values if measure not in grid.sigma]:
        warn(
            tr("These bands of OUTPUT_SIGMA are empty without uncertainty.xml: {names}.").format(names=listing(missing))
        )


def _earthquake(grid: PublishedGrid, path: Path) -> Earthquake | None:
    """A ``raster.zip`` names none. That of the files beside it counts if it lies on the map."""
    origin = grid.origin
    if origin == Origin():
        try:
            origin = folder_origin(event_files(path.parent))
        except InputError:
            return None  # they are not what was asked for, and change no value
        if origin.epicentre is None or not grid.lattice.holds(*origin.epicentre):
            return None
    if origin.magnitude is None or origin.epicentre is None or origin.depth_km is None:
        return None
    return build_earthquake(EarthquakeDescription(origin))


def _maps(grid: PublishedGrid, wgs84: Projection, with_sigma: bool) -> TiledMaps:
    map_grid = _map_grid(grid.lattice, wgs84)
    medians, sigmas = event_bands("MMI")
    bands = {MEDIAN: medians, SIGMA: sigmas} if with_sigma else {MEDIAN: medians}
    layers = {MEDIAN: grid.values, SIGMA: grid.sigma}

    def tiles(progress: Progress) -> Iterator[Tile]:
        for window in windows_of(map_grid.grid, progress):
            empty = np.full((window.rows, window.columns), np.nan)
            tile = {
                name: np.array(
                    [layers[name][each][window.slices] if each in layers[name] else empty for each in MEASURES]
                )
                for name in bands
            }
            yield window, tile

    return TiledMaps(map_grid, bands, tiles, lambda overviews: overviews[MEDIAN].require_values())


def _map_grid(lattice: Lattice, wgs84: Projection) -> MapGrid:
    west, north, width, height, columns, rows = lattice
    middle = west + width * (columns - 1) / 2, north - height * (rows - 1) / 2
    transforms = wgs84.to_degrees, wgs84.unwrapped_around(middle[0], 360.0)
    grid = Grid(west - width / 2, north + height / 2, width, height, columns, rows, *transforms)
    return MapGrid(grid, wgs84, wgs84.metres_per_unit(*middle))
