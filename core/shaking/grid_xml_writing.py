"""Writing a map as the ``grid.xml`` of USGS ShakeMap 4."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from datetime import datetime, timezone
from html import escape
from pathlib import Path

import numpy as np

from ..errors import InputError, Progress, ignore
from ..geometry import antimeridian
from ..geometry.antimeridian import wrapped
from ..geometry.map_grids import MapGrid
from ..language import tr
from ..motion.earthquake import Earthquake
from .grid_xml import GRID_FIELDS, UNKNOWN_TIME
from .published_grids import MOST_NODES, Lattice

#: Takes longitudes and latitudes to the values of each measure there.
ValuesAt = Callable[[np.ndarray, np.ndarray], Mapping[str, np.ndarray]]
_NAMESPACE = "http://earthquake.usgs.gov/eqcenter/shakemap"
_NODES_AT_ONCE = 2**16


def write_grid_xml(
    path: Path, earthquake: Earthquake, map_grid: MapGrid, values_at: ValuesAt, progress: Progress = ignore
) -> None:
    """The format is in degrees, so a projected map is asked for its values on a lattice that lies inside it."""
    lattice = _lattice_of(map_grid).checked(path.name)
    count = lattice.rows * lattice.columns
    line = "%.6f %.6f" + " %.5g" * len(GRID_FIELDS) + "\n"
    with path.open("w", encoding="utf-8", newline="\n") as file:
        file.write(_heading(earthquake, lattice))
        for start in range(0, count, _NODES_AT_ONCE):
            progress(start / count)
            longitude, latitude = lattice.places(np.arange(start, min(start + _NODES_AT_ONCE, count)))
            values = values_at(wrapped(longitude), latitude)
            columns = [values[measure] * factor for measure, (_, _, factor) in GRID_FIELDS.items()]
            file.write(line * len(longitude) % tuple(np.column_stack([longitude, latitude, *columns]).ravel().tolist()))
        file.write("</grid_data>\n</shakemap_grid>\n")


def _lattice_of(map_grid: MapGrid) -> Lattice:
    grid = map_grid.grid
    longitude, latitude = grid.degrees(np.linspace(0, grid.rows - 1, 33), np.linspace(0, grid.columns - 1, 33))
    longitude = antimeridian.around(longitude, float(longitude[16, 16]), 360.0)
    west, east, north, south = longitude[:, 0].max(), longitude[:, -1].min(), latitude[0].min(), latitude[-1].max()
    if min(grid.columns, grid.rows) < 2 or west >= east or south >= north:
        raise InputError(
            tr("This map is too narrow, or too near a pole, for a grid.xml. Widen it, or leave that output out.")
        )
    thinning = max(np.sqrt(grid.columns * grid.rows / MOST_NODES), 1.0)
    columns, rows = (max(int(count / thinning), 2) for count in (grid.columns, grid.rows))
    steps = float(east - west) / (columns - 1), float(north - south) / (rows - 1)
    return Lattice(wrapped(float(west)), float(north), *steps, columns, rows)


def _heading(earthquake: Earthquake, lattice: Lattice) -> str:
    (longitude,), (latitude,) = earthquake.epicentre()
    east, south = lattice.places(np.array(lattice.rows * lattice.columns - 1))
    event_id = "sismo" + re.sub(r"\D", "", _stamp(earthquake.time))
    root = {"xmlns": _NAMESPACE, "event_id": event_id, "shakemap_id": event_id, "shakemap_version": 1}
    root |= {"code_version": "Sismo", "process_timestamp": _stamp(datetime.now(timezone.utc))}
    root |= {"shakemap_originator": "sismo", "map_status": "automatic", "shakemap_event_type": "ACTUAL"}
    event = {"event_id": event_id, "magnitude": earthquake.magnitude, "depth": round(earthquake.depth_km, 3)}
    event |= {
        "lat": f"{latitude:.5f}",
        "lon": f"{longitude:.5f}",
        "event_timestamp": _stamp(earthquake.time or UNKNOWN_TIME),
    }
    event |= {"event_network": "sismo", "event_description": earthquake.name}
    limits = {"lon_min": lattice.west, "lat_min": south, "lon_max": east, "lat_max": lattice.north}
    limits |= {"nominal_lon_spacing": lattice.step_east, "nominal_lat_spacing": lattice.step_south}
    specification = {name: f"{value:.8f}" for name, value in limits.items()}
    fields = [("LON", "dd"), ("LAT", "dd"), *((field, unit) for field, unit, _ in GRID_FIELDS.values())]
    lines = [
        '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>',
        f"<shakemap_grid {_attributes(root)}>",
        f"<event {_attributes(event)} />",
        f'<grid_specification {_attributes(specification)} nlon="{lattice.columns}" nlat="{lattice.rows}" />',
        *(
            f'<grid_field index="{index}" name="{name}" units="{unit}" />'
            for index, (name, unit) in enumerate(fields, 1)
        ),
    ]
    return "\n".join([*lines, "<grid_data>\n"])


def _stamp(time: datetime | None) -> str:
    return "" if time is None else time.replace(tzinfo=None).isoformat(timespec="seconds") + "Z"


def _attributes(values: Mapping[str, object]) -> str:
    printable = {name: re.sub(r"[\x00-\x1f]", " ", str(value)) for name, value in values.items()}
    return " ".join(f'{name}="{escape(text)}"' for name, text in printable.items())
