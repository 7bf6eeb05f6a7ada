"""A job's own sites, and the ground that it gives any place."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ...errors import InputError, Warn
from ...files.columns import VS30_NAMES
from ...files.table_files import read_table
from ...files.tables import Table
from ...files.text import first_character, read_text
from ...files.xml_files import read_xml
from ...geometry import sphere
from ...geometry.positions import Points, checked_points, require_degrees
from ...language import tr
from ...motion.ground import DEFAULT_VS30_MS, VS30_LIMITS_MS, Sites, checked_vs30
from .job import Job
from .job_ini import Ini

#: Columns of a ground array: Vs30, the four of `Sites.details`, and Idini's class of soil. NaN is "not stated".
VS30, Z1, Z2P5, MEASURED, BACKARC, SOIL = range(6)
FROM_VS30 = -999.0  # a basin depth that each model takes from Vs30
_DEEPEST = {Z1: 10_000.0, Z2P5: 30.0}
_FLAGS = {"": np.nan, "true": 1, "1": 1, "1.0": 1, "measured": 1, "false": 0, "0": 0, "0.0": 0, "inferred": 0}


@dataclass(frozen=True)
class JobSites:
    ids: Sequence[str]  # empty if they are only numbered
    longitude: np.ndarray
    latitude: np.ndarray
    ground: np.ndarray  # (sites, 6)

    def __len__(self) -> int:
        return len(self.longitude)

    def id(self, row: int) -> str:
        return self.ids[row] if self.ids else str(row + 1)

    def select(self, rows: np.ndarray | slice) -> Sites:
        ground = self.ground[rows]
        details = np.where(ground[:, Z1:SOIL] >= 0, ground[:, Z1:SOIL], np.nan)
        return Sites(self.longitude[rows], self.latitude[rows], ground[:, VS30], details=details)


def bare_sites(longitude: np.ndarray, latitude: np.ndarray) -> JobSites:
    """Numbered, and with nothing stated of their ground."""
    return JobSites([], longitude, latitude, np.full((len(longitude), SOIL + 1), np.nan))


def listed_sites(job: Job) -> JobSites | None:
    """Those of `sites` or `sites_csv`, with what the file says of their ground."""
    ini = job.ini
    if name := ini.text("sites_csv", "sites_file"):
        return _sites_of(_read_points(job.files.find(name, job.files.ini)))
    return _sites_of(typed_points(ini, "sites")) if ini.text("sites") else None


def site_model(job: Job) -> JobSites | None:
    text = job.ini.text("site_model_file", "site_model_csv")
    names = text.split() if len(re.findall(r"\.(?:csv|xml)\b", text, re.IGNORECASE)) > 1 else [text] * bool(text)
    if not (parts := [_sites_of(_read_points(job.files.find(name, job.files.ini))) for name in names]):
        return None
    ids = [each for part in parts for each in part.ids] if all(part.ids for part in parts) else []
    arrays = (np.concatenate([getattr(part, name) for part in parts]) for name in ("longitude", "latitude", "ground"))
    return JobSites(ids, *arrays)


def completed(sites: JobSites, job: Job, model: JobSites | None, warn: Warn) -> JobSites:
    """What the sites do not say of their ground comes from the nearest of the site model, and then from the job."""
    ground = sites.ground
    if model is not None and model is not sites:
        ground = np.where(np.isnan(ground), model.ground[_nearest(sites, model, job.ini, warn)], ground)
    ground = np.where(np.isnan(ground), _reference_ground(job.ini), ground)
    if (unknown := np.isnan(ground[:, VS30])).any():
        warn(tr("The job gives no Vs30, so {vs30:g} m/s is used. Set VS30.").format(vs30=DEFAULT_VS30_MS))
        ground[unknown, VS30] = DEFAULT_VS30_MS
    return JobSites(sites.ids, sites.longitude, sites.latitude, ground)


def typed_points(ini: Ini, key: str) -> Points:
    example = "-70.65 -33.46, -71.61 -33.05"
    rows = [item.split() for item in ini.text(key).split(",") if item.strip()]
    if not rows or not all(len(row) in (2, 3) for row in rows):
        raise ini.refusal(key, example)
    return _bare_points(f"{ini.name}, {key}", rows)


def table_ground(table: Table) -> np.ndarray:
    """From the columns of OpenQuake's site models."""
    ground = np.full((len(table), SOIL + 1), np.nan)
    ground[:, VS30] = checked_vs30(table.numbers(table.find(*VS30_NAMES)), table.name)
    for index, name in ((Z1, "z1pt0"), (Z2P5, "z2pt5")):
        ground[:, index] = depths = table.numbers(table.find(name))
        table.refuse(
            (depths > _DEEPEST[index]) | ((depths < 0) & (depths != FROM_VS30)),
            tr("z1pt0 is in metres and z2pt5 in kilometres, or -999 to take them from Vs30. Correct {name}.").format(
                name=name
            ),
        )
    for index, names in ((MEASURED, ("vs30measured", "vs30Type")), (BACKARC, ("backarc",))):
        # Back-arc 2 is "along the arc", which these models take as the fore-arc.
        texts = ["0" if (text, index) == ("2", BACKARC) else text.lower() for text in table.texts(table.find(*names))]
        table.refuse([text not in _FLAGS for text in texts], tr("“{name}” must be 0 or 1.").format(name=names[0]))
        ground[:, index] = [_FLAGS[text] for text in texts]
    ground[:, SOIL] = table.numbers(table.find("soiltype"))
    return ground


def _reference_ground(ini: Ini) -> np.ndarray:
    if (kind := ini.text("reference_vs30_type").lower() or "inferred") not in ("measured", "inferred"):
        raise ini.refusal("reference_vs30_type", "measured")
    depths = []
    for index, key in ((Z1, "reference_depth_to_1pt0km_per_sec"), (Z2P5, "reference_depth_to_2pt5km_per_sec")):
        depths.append(depth := ini.number(key, FROM_VS30, _DEEPEST[index], FROM_VS30))
        if depth is not None and FROM_VS30 < depth < 0:
            raise ini.refusal(key, "-999")
    vs30_ms = ini.number("reference_vs30_value", *VS30_LIMITS_MS, 760)
    return np.array([vs30_ms, *depths, kind == "measured", ini.switch("reference_backarc"), None], dtype=float)


def _nearest(sites: JobSites, model: JobSites, ini: Ini, warn: Warn) -> np.ndarray:
    from scipy.spatial import cKDTree

    chords, rows = cKDTree(sphere.to_vectors(model.longitude, model.latitude)).query(
        sphere.to_vectors(sites.longitude, sites.latitude)
    )
    distances_km = 2 * sphere.RADIUS_KM * np.arcsin(np.minimum(chords / 2, 1))
    limit_km = ini.number("max_site_model_distance", 0, 1e5, 5) or 5.0
    if (far := (distances_km > limit_km) & np.isnan(sites.ground[:, VS30])).any():
        warn(
            tr(
                "Sites that take their ground from a point of the site model over {limit:g} km away: {count:,}, up to "
                "{distance:.0f} km. Set VS30 or VS30_RASTER if that is wrong."
            ).format(limit=limit_km, count=int(far.sum()), distance=distances_km[far].max())
        )
    return np.asarray(rows)


def _sites_of(points: Points) -> JobSites:
    table = points.table
    if not len(table):
        raise InputError(tr("{table} holds no site.").format(table=table.name))
    table.refuse(np.isnan(points.longitude + points.latitude), tr("it has no position."))
    depths_km = table.numbers("depth" if "depth" in table.columns else None)
    table.refuse(np.abs(depths_km) > 0, tr("Sismo computes hazard at depth 0 only. Remove the site's depth."))
    ids = table.texts(
        next((name for name in ("custom_site_id", "site_id", "code", "id") if name in table.columns), None)
    )
    distinct = all(ids) and len(set(ids)) == len(ids)
    return JobSites(ids if distinct else [], points.longitude, points.latitude, table_ground(table))


def _read_points(path: Path) -> Points:
    if first_character(path) == "<":
        sites = [site.attributes for site in read_xml(path).descendants("site")]
        columns = tuple(dict.fromkeys(["lon", "lat", *(name for site in sites for name in site)]))
        rows = [[site.get(name) for name in columns] for site in sites]
        return require_degrees(Table(path.name, columns, rows, _places(len(rows))))
    lines = [line for line in read_text(path).split("\n") if line.strip() and not line.startswith("#")]
    if lines and re.fullmatch(r"[-+\d.eE,;\s]+", lines[0]):
        return _bare_points(path.name, [re.split(r"[,;\s]+", line.strip(" ,;\t")) for line in lines])
    return require_degrees(read_table(path, ("lon", "lat")))


def _bare_points(name: str, rows: Sequence[Sequence[str]]) -> Points:
    """Longitude, latitude and perhaps depth, with no header."""
    table = Table(name, ("lon", "lat", "depth"), [[*row, "", ""][:3] for row in rows], _places(len(rows)))
    table.refuse([len(row) > 3 for row in rows], tr("it has more than lon, lat and depth. Add a header."))
    return checked_points(table, table.filled_numbers("lon"), table.filled_numbers("lat"))


def _places(count: int) -> list[str]:
    return [tr("site {number}").format(number=number + 1) for number in range(count)]
