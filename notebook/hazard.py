"""Hazard curves and hazard maps from GeoJSON sources, without QGIS."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Union

import numpy as np

from ..core.errors import InputError, Warn
from ..core.files.staging import PathLike, staged_files
from ..core.files.table_files import read_table
from ..core.geometry.geojson import LINE, POLYGON, read_geojson
from ..core.geometry.geotiffs import WGS84, projection_named, write_geotiffs
from ..core.geometry.map_grids import GridRequest, Outline
from ..core.geometry.positions import require_degrees
from ..core.hazard import site_hazard
from ..core.hazard.maps import MOTION, compute_hazard_map
from ..core.hazard.source_model import build_sources
from ..core.hazard.study import DEFAULT_RETURN_PERIODS_YR, LOGIC_TREE_NAMES, StudyRequest, positive
from ..core.language import tr
from ..core.motion.ground import DEFAULT_VS30_MS, Ground
from ..core.optional import missing_packages_explained
from ..reports.hazard.hazard_map import hazard_map_page
from ..reports.hazard.site_hazard import site_hazard_page
from ..reports.maps.place_names import place_name
from .calls import Call, floats

Row = dict[str, Union[str, float, None]]


@missing_packages_explained()
def hazard_curves(
    sites: PathLike,
    *,
    zones: PathLike | None = None,
    faults: PathLike | None = None,
    gmpe: PathLike | None = None,
    logic_tree: PathLike | None = None,
    periods_s: Iterable[float] = (),
    return_periods_yr: Iterable[float] = site_hazard.SPECTRA_RETURN_PERIODS_YR,
    quantiles: Iterable[float] = (),
    levels_g: Iterable[float] = (),
    exposure_yr: float = site_hazard.DEFAULT_EXPOSURE_YR,
    vs30_ms: float = DEFAULT_VS30_MS,
    vs30_field: str = "",
    truncation_sigmas: float | None = None,
    maximum_distance_km: float | None = None,
    report: PathLike | None = None,
) -> tuple[list[Row], list[Row]]:
    """Hazard curves and uniform hazard spectra at sites, as ``sismo:hazardcurves`` gives them.

    Parameters
    ----------
    sites : path
        A text table with latitude and longitude. Its ``code`` names the results.
    zones, faults : path, optional
        GeoJSON polygons and lines in WGS 84, with the fields of the algorithm's layers. Give either or both.
    gmpe : str or path, optional
        A ground-motion model with any options, such as ``"abrahamson2015 type=inslab"``, or a fitted model's file.
    logic_tree : path, optional
        A text table with ``weight`` and either ``gmpe`` or ``branch``. `gmpe` serves the regions that it leaves out.
    periods_s : list of float
        With 0 for PGA. By default a spectrum up to 4 s.
    return_periods_yr : list of float
        Each gives a uniform hazard spectrum.
    quantiles : list of float
        Of the logic tree, besides its mean.
    levels_g : list of float
        By default 61 levels from 0.0001 to 10 g.
    exposure_yr : float
        The time to which ``probability`` refers.
    vs30_ms : float
        Used at every site, unless `vs30_field` is given.
    vs30_field : str
        A column of the sites, in m/s.
    truncation_sigmas : float, optional
        By default the scatter is not truncated. With 0 there is none.
    maximum_distance_km : float, optional
        Ruptures farther than this on the ground are left out. By default 300 to 1000 km, by the source's kind and size.
    report : path, optional
        Where to write the HTML report.

    Returns
    -------
    curves : list of dict
        ``id``, ``period_s``, ``level_g``, ``annual_rate``, ``probability`` and ``statistic``.
    spectra : list of dict
        ``id``, ``period_s``, ``sa_g``, ``return_period_yr``, ``statistic``, ``vs30_ms`` and ``amplification``.
        ``sa_g`` is None where the curve does not reach the return period.
    """
    periods_s, return_periods_yr, quantiles, levels_g = map(floats, (periods_s, return_periods_yr, quantiles, levels_g))
    call = Call("hazard_curves", locals())
    with staged_files({"report": report}, filter(None, [sites, zones, faults, gmpe, logic_tree])) as staged:
        request = replace(
            _study(zones, faults, gmpe, logic_tree, call.warn),
            periods_s=periods_s,
            levels_g=levels_g,
            quantiles=quantiles,
            truncation_sigmas=truncation_sigmas,
            maximum_distance_km=maximum_distance_km,
        )
        result = site_hazard.compute_site_hazard(
            request,
            require_degrees(read_table(Path(sites), warn=call.warn)),
            Ground(positive(vs30_ms, "VS30"), vs30_field=vs30_field),
            return_periods_yr,
            exposure_yr,
            warn=call.warn,
            place_name=place_name,
        )
        call.write_report(staged.get("report"), lambda: site_hazard_page(result))
    return (
        _rows(site_hazard.CURVE_COLUMNS, site_hazard.curve_rows(result)),
        _rows(site_hazard.UNIFORM_SPECTRUM_COLUMNS, site_hazard.spectrum_rows(result)),
    )


@missing_packages_explained()
def write_hazard_map(
    output: PathLike,
    *,
    zones: PathLike | None = None,
    faults: PathLike | None = None,
    gmpe: PathLike | None = None,
    logic_tree: PathLike | None = None,
    periods_s: Iterable[float] = (),
    return_periods_yr: Iterable[float] = DEFAULT_RETURN_PERIODS_YR,
    quantiles: Iterable[float] = (),
    vs30_ms: float = DEFAULT_VS30_MS,
    truncation_sigmas: float | None = None,
    maximum_distance_km: float | None = None,
    bounds: Sequence[float] | None = None,
    cell_size_m: float | None = None,
    report: PathLike | None = None,
) -> list[str]:
    """Write the motion of each return period, in g, to a GeoTIFF, as ``sismo:hazardmap`` does. It needs rasterio.

    Parameters
    ----------
    output : path
        The GeoTIFF, in the UTM zone or, for a large region, an equal-area projection. A cell with no source in reach
        is zero, and one whose curve does not reach the return period is NaN.
    zones, faults, gmpe, logic_tree, quantiles, vs30_ms, truncation_sigmas, maximum_distance_km, report
        As in `hazard_curves`.
    periods_s, return_periods_yr : list of float
        There is a band for each pair. By default PGA at 475 years.
    bounds : (west, south, east, north), optional
        In degrees. By default those of the sources, with a margin.
    cell_size_m : float, optional
        By default a round size that suits the extent.

    Returns
    -------
    list of str
        The names of the bands in their order, such as ``"PGA, 475 yr"``.
    """
    periods_s, return_periods_yr, quantiles = map(floats, (periods_s, return_periods_yr, quantiles))
    call = Call("write_hazard_map", locals())
    grid = _grid(bounds, cell_size_m)
    with staged_files({"output": output, "report": report}, filter(None, [zones, faults, gmpe, logic_tree])) as staged:
        request = replace(
            _study(zones, faults, gmpe, logic_tree, call.warn),
            periods_s=periods_s,
            quantiles=quantiles,
            truncation_sigmas=truncation_sigmas,
            maximum_distance_km=maximum_distance_km,
        )
        result = compute_hazard_map(request, Ground(positive(vs30_ms, "VS30")), grid, return_periods_yr, warn=call.warn)
        rasters = write_geotiffs(result.maps, {MOTION: staged["output"]})
        call.write_report(staged.get("report"), lambda: hazard_map_page(result, rasters))
    return [band.name for band in rasters[MOTION].bands]


def _study(
    zones: PathLike | None, faults: PathLike | None, gmpe: PathLike | None, logic_tree: PathLike | None, warn: Warn
) -> StudyRequest:
    polygons = None if zones is None else read_geojson(Path(zones), POLYGON, warn)
    lines = None if faults is None else read_geojson(Path(faults), LINE, warn)
    sources = build_sources(polygons, lines, {}, warn=warn)
    table = None if logic_tree is None else read_table(Path(logic_tree), LOGIC_TREE_NAMES, warn)
    return StudyRequest(sources, str(gmpe or ""), table)


def _grid(bounds: Sequence[float] | None, cell_size_m: float | None) -> GridRequest:
    degrees, outline = projection_named(WGS84), None
    if bounds is not None:
        if not (len(bounds) == 4 and -180 <= bounds[0] < bounds[2] <= 360 and -90 <= bounds[1] < bounds[3] <= 90):
            raise InputError(tr("Give bounds as west, south, east and north, in degrees."))
        # As many points along each edge as an algorithm's EXTENT gets, so that the grids are the same.
        x, y = np.meshgrid(np.linspace(bounds[0], bounds[2], 18), np.linspace(bounds[1], bounds[3], 18))
        edge = np.pad(np.zeros((16, 16), dtype=bool), 1, constant_values=True)
        outline = Outline(x[edge], y[edge], degrees)
    return GridRequest(projection_named, degrees, outline=outline, cell_size_m=cell_size_m)


def _rows(columns: Mapping[str, type], rows: Iterable[Sequence[object]]) -> list[Row]:
    def plain(value: object) -> str | float | None:
        return str(value) if not isinstance(value, float) else None if math.isnan(value) else float(value)

    return [dict(zip(columns, map(plain, row))) for row in rows]
