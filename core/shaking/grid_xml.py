"""Reading USGS ShakeMap's ``grid.xml`` and ``uncertainty.xml``, of versions 3.5 and 4."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import datetime
from itertools import chain
from pathlib import Path

import numpy as np

from ..errors import InputError, Progress, Warn, ignore
from ..files.packed import damaged, unpacked_blocks
from ..files.text import decode
from ..files.unit_spellings import GAL_PER_G, parse_unit
from ..files.xml_files import Element, parse_xml
from ..geometry.antimeridian import wrapped
from ..language import tr
from ..motion.origins import Origin, origin_of
from .motion_bands import unit_factor
from .published_grids import MOST_UNPACKED_BYTES, Lattice, PublishedGrid

# Each measure's field, the unit that version 4 writes, and the factor from ours to that.
GRID_FIELDS = {
    "mmi": ("MMI", "intensity", 1.0),
    "pga_gal": ("PGA", "%g", 100 / GAL_PER_G),
    "pgv_cms": ("PGV", "cm/s", 1.0),
    "sa_0p3_g": ("PSA03", "%g", 100.0),
    "sa_1_g": ("PSA10", "%g", 100.0),
    "sa_3_g": ("PSA30", "%g", 100.0),
}
_OLDER_UNITS = {"pctg": "%g", "cms": "cm/s"}
# Other programs require a time, so this one stands for none.
UNKNOWN_TIME = datetime(1970, 1, 1)


def read_grid_xml(
    blocks: Iterable[bytes], name: str, warn: Warn = ignore, progress: Progress = ignore
) -> PublishedGrid:
    blocks = iter(blocks)
    root, rest = _head(next(blocks, b""), name)
    lattice, fields = _layout(root, name)
    wanted = [field for own, _, _ in GRID_FIELDS.values() for field in (own, f"STD{own}") if field in fields]
    columns = np.empty((len(wanted), lattice.rows * lattice.columns), dtype=np.float32)
    done = 0
    for rows in _rows(chain([rest], blocks), len(fields), name):
        _check_places(rows[:, [fields["LON"][0], fields["LAT"][0]]], done, lattice, name)
        columns[:, done : done + len(rows)] = rows[:, [fields[field][0] for field in wanted]].T
        done += len(rows)
        progress(done / columns.shape[1])
    if done < columns.shape[1]:
        raise damaged(name)
    found = dict(zip(wanted, columns.reshape(len(wanted), lattice.rows, lattice.columns)))
    values = {
        measure: _in_our_unit(found[field], measure, fields[field][1], name)
        for measure, (field, _, _) in GRID_FIELDS.items()
        if field in found
    }
    sigma = {measure: found[f"STD{field}"] for measure, (field, _, _) in GRID_FIELDS.items() if f"STD{field}" in found}
    return PublishedGrid(lattice, values, sigma, _origin(root, name, warn), root.attributes)


def read_grid_origin(path: Path, warn: Warn = ignore) -> Origin:
    return _origin(_head(next(unpacked_blocks(path, MOST_UNPACKED_BYTES), b""), path.name)[0], path.name, warn)


def _head(block: bytes, name: str) -> tuple[Element, bytes]:
    """The elements before the numbers, and what follows them in the block."""
    root, data = re.search(rb"<((?:\w+:)?shakemap_grid)\b", block), re.search(rb"<(?:\w+:)?grid_data\s*>", block)
    if root is None or data is None:
        raise InputError(tr("{file} is not a ShakeMap grid. Choose its grid.xml or raster.zip.").format(file=name))
    return parse_xml(decode(block[: data.start()] + b"</" + root[1] + b">", name), name), block[data.end() :]


def _origin(root: Element, name: str, warn: Warn) -> Origin:
    event = root.child("event")
    origin = Origin() if event is None else origin_of(event.attributes, name, warn)
    return replace(origin, time=None) if origin.time == UNKNOWN_TIME else origin


def _layout(root: Element, name: str) -> tuple[Lattice, dict[str, tuple[int, str]]]:
    """The lattice, and each field's column and unit. The nominal spacing is rounded, so the limits give the steps."""
    try:
        given = next(root.descendants("grid_specification")).attributes
        west, east, south, north = (float(given[limit]) for limit in ("lon_min", "lon_max", "lat_min", "lat_max"))
        columns, rows = int(given["nlon"]), int(given["nlat"])
        steps = (east - west + 360 * (east < west)) / (columns - 1), (north - south) / (rows - 1)
        attributes = (field.attributes for field in root.descendants("grid_field"))
        fields = {each["name"].upper(): (int(each["index"]) - 1, each.get("units", "")) for each in attributes}
    except (KeyError, StopIteration, ValueError, ZeroDivisionError) as error:
        raise damaged(name) from error
    if sorted(column for column, _ in fields.values()) != list(range(len(fields))) or {"LON", "LAT"} - set(fields):
        raise damaged(name)
    return Lattice(west, north, *steps, columns, rows).checked(name), fields


def _rows(blocks: Iterable[bytes], width: int, name: str) -> Iterator[np.ndarray]:
    rest = b""
    for block in blocks:
        text, end, _ = (rest + block).partition(b"<")
        words = text.split()
        whole = len(words) if end else max(len(words) - 1, 0) // width * width  # the last word may be cut
        rest = b" ".join(words[whole:]) + b" " * text[-1:].isspace()
        try:
            rows = np.array(list(map(float, words[:whole]))).reshape(-1, width)
        except ValueError as error:
            raise damaged(name) from error
        yield rows
        if end:
            return
        if len(rest) > 100 * width:
            break
    raise damaged(name)


def _check_places(places: np.ndarray, first: int, lattice: Lattice, name: str) -> None:
    expected = np.column_stack(lattice.places(first + np.arange(len(places))))
    # Places are written to four decimals.
    near = np.abs(wrapped(places - expected)) < np.array([lattice.step_east, lattice.step_south]) / 2 + 1e-4
    if not near.all() or first + len(places) > lattice.rows * lattice.columns:
        raise InputError(
            tr("The rows of {file} do not follow its grid from the north-west. Download it again.").format(file=name)
        )


def _in_our_unit(values: np.ndarray, measure: str, unit: str, name: str) -> np.ndarray:
    if measure == "mmi":
        return values
    logarithm = re.fullmatch(r"ln\((.*)\)", unit)
    plain = logarithm[1] if logarithm else unit
    known = parse_unit(_OLDER_UNITS.get(plain, plain))
    factor = known and unit_factor(measure, known)
    if not factor:
        raise InputError(f"{name}: " + tr("“{unit}” is not a unit that Sismo knows.").format(unit=unit))
    if logarithm:
        np.exp(np.minimum(values, 50), out=values)
    values *= factor
    return values
