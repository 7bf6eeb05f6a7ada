"""The sites or cells that a ground-motion model is evaluated at, with their Vs30 and amplification."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..errors import InputError, Warn, listing, unused
from ..files.columns import VS30_NAMES
from ..files.tables import Table
from ..geometry.grid import Grid, Window
from ..geometry.map_grids import MapGrid
from ..geometry.positions import Points, require_positions
from ..geometry.rasters import Raster
from ..language import tr
from .model import GroundMotionModel
from .sea_vs30 import SeaVs30
from .spectra import period_name

DEFAULT_VS30_MS, ROCK_VS30_MS = 760.0, 750.0
VS30_LIMITS_MS = (50, 3600)
AMPLIFICATION_UNIT = "factor"
#: González Iturriaga (2017) gives no sigma for an amplified spectrum. This one is an assumption.
AMPLIFICATION_SIGMA_LN = 0.3


@dataclass(frozen=True)
class Sites:
    longitude: np.ndarray
    latitude: np.ndarray
    vs30_ms: np.ndarray
    #: The ln of a factor on the model's motion, and its sigma, as (sites, periods, 2).
    amplification: np.ndarray | None = None
    #: The fields of `SiteDetail` as (sites, 4): z1_m, z2p5_km, vs30_measured and backarc, with NaN for unknown.
    details: np.ndarray | None = None

    @property
    def known(self) -> np.ndarray:
        """Whether each site's ground is described."""
        known = ~np.isnan(self.vs30_ms)
        return known if self.amplification is None else known & ~np.isnan(self.amplification).any(axis=(1, 2))

    def __len__(self) -> int:
        return len(self.longitude)

    def select(self, rows: np.ndarray | slice | list[int]) -> Sites:
        amplification = None if self.amplification is None else self.amplification[rows]
        details = None if self.details is None else self.details[rows]
        return Sites(self.longitude[rows], self.latitude[rows], self.vs30_ms[rows], amplification, details)


@dataclass(frozen=True)
class Ground:
    """Vs30 at any places, from a number, a raster or a field of the sites; or rock with a raster of factors on it."""

    uniform_ms: float = DEFAULT_VS30_MS
    vs30_raster: Raster | None = None
    vs30_field: str = ""
    factors: Raster | None = None
    factor_sigmas: Raster | None = None
    sigma_ln: float = AMPLIFICATION_SIGMA_LN
    sea: SeaVs30 | None = None  # tells water from flat ground in `vs30_raster`

    def __post_init__(self) -> None:
        checked_vs30(np.array([self.uniform_ms]), "VS30")

    @property
    def amplifies(self) -> bool:
        return self.factors is not None

    def check_models(self, models: Sequence[GroundMotionModel]) -> None:
        on_soil = any(model.options.get("site_class", "1") != "1" or model.unit != "g" for model in models)
        if self.amplifies and (on_soil or self.vs30_raster or self.vs30_field or self.uniform_ms <= ROCK_VS30_MS):
            raise InputError(
                tr(
                    "AMPLIFICATION applies to acceleration on rock, or the soil would count twice. Leave VS30 above "
                    "750, with no Vs30 field or raster and no site class in the model."
                )
            )

    def amplified(self, sites: Sites, periods_s: Sequence[float], warn: Warn) -> Sites:
        self._review_sigmas(warn)
        if self.factors is None:
            return sites
        factors = _by_period(self.factors, sites, periods_s)
        if (factors <= 0).any() or self.factors.bands[0].unit not in ("", AMPLIFICATION_UNIT):
            raise InputError(tr("{file} does not hold amplification factors.").format(file=self.factors.name))
        sigma_ln = np.where((factors == 1).all(axis=1, keepdims=True), 0.0, self.sigma_ln)
        sigma_ln = np.hypot(
            sigma_ln, _by_period(self.factor_sigmas, sites, periods_s) if self.factor_sigmas else 0 * factors
        )
        if np.isnan(factors + sigma_ln).any():
            warn(tr("{raster} does not cover every place; those get no value.").format(raster=self.factors.name))
        return replace(sites, amplification=np.stack([np.log(factors), sigma_ln], axis=-1))

    def amplified_sites(self, codes: Sequence[str], sites: Sites, periods_s: Sequence[float], warn: Warn) -> Sites:
        sites = self.amplified(sites, periods_s, warn)
        if not sites.known.all():
            raise InputError(
                tr("The amplification raster has no value at these sites: {codes}.").format(
                    codes=listing(np.array(codes)[~sites.known])
                )
            )
        return sites

    def cells(
        self, map_grid: MapGrid, window: Window, periods_s: Sequence[float], warn: Warn
    ) -> tuple[np.ndarray, Sites]:
        """Which of a window's cells get a value, and those cells as sites."""
        longitude, latitude = map(np.ravel, map_grid.places(window))
        vs30_ms = self.vs30_ms(longitude, latitude, warn, map_grid.grid)
        sites = self.amplified(Sites(longitude, latitude, vs30_ms), periods_s, warn)
        chosen = map_grid.inside(window).ravel() & sites.known
        return chosen, sites.select(chosen)

    def default_places(self, longitude: np.ndarray, latitude: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """What a map covers unless told otherwise: these places, or the amplification raster."""
        return self.factors.outline() if self.factors else (longitude, latitude)

    def vs30_ms(self, longitude: np.ndarray, latitude: np.ndarray, warn: Warn, grid: Grid | None = None) -> np.ndarray:
        """`grid` is that of the map which the places are for, if any."""
        if self.vs30_raster is None:
            return np.full(np.size(longitude), self.uniform_ms)
        values = checked_vs30(self.vs30_raster.at(longitude, latitude)[0], self.vs30_raster.name)
        if np.isnan(values).any():
            warn(tr("{raster} does not cover every place; those get no value.").format(raster=self.vs30_raster.name))
        return self.sea.corrected(values, longitude, latitude, grid) if self.sea and grid else values

    def sites(self, points: Points, warn: Warn) -> tuple[list[str], Sites]:
        """The user's sites, before any amplification, and their codes."""
        if not len(points.table):
            raise InputError(tr("{table} holds no site.").format(table=points.table.name))
        require_positions(points)
        codes = points.table.labels()
        first: dict[str, int] = {}
        points.table.refuse(
            [first.setdefault(code, row) != row for row, code in enumerate(codes)],
            tr("another site has this code, so their results could not be told apart."),
        )
        return codes, Sites(points.longitude, points.latitude, self._of_points(points, warn))

    def _review_sigmas(self, warn: Warn) -> None:
        if self.factor_sigmas is None:
            return
        if self.factors is None:
            warn(unused("AMPLIFICATION_SIGMA_RASTER", "AMPLIFICATION"))
        elif self.factor_sigmas.geotransform != self.factors.geotransform:
            warn(
                tr(
                    "{sigmas} has other cells than {factors}. Check that it is the uncertainty of those factors."
                ).format(sigmas=self.factor_sigmas.name, factors=self.factors.name)
            )

    def _of_points(self, points: Points, warn: Warn) -> np.ndarray:
        table, field = points.table, self.vs30_field
        if field:
            return checked_vs30(table.filled_numbers(table.require(field)), f"{table.name}, “{field}”")
        if self.vs30_raster is None and (found := table.find(*VS30_NAMES)) and any(table.texts(found)):
            if self.amplifies:  # which refuses VS30_FIELD
                text = tr("The sites' field “{field}” is not used, since AMPLIFICATION describes their ground.")
            else:
                text = tr(
                    "The sites' field “{field}” is not used; every site has Vs30 {vs30:g} m/s. To use it, "
                    "set VS30_FIELD."
                )
            warn(text.format(field=found, vs30=self.uniform_ms))
        values = self.vs30_ms(points.longitude, points.latitude, warn)
        table.refuse(np.isnan(values), tr("the Vs30 raster has no value there."))
        if (
            self.sea
            and self.vs30_raster
            and (at_sea := self.sea.doubtful(values, points.longitude, points.latitude)).any()
        ):
            warn(
                tr(
                    "These sites seem to be at sea, and keep the raster's 180 m/s, which slope gives any water: "
                    "{codes}. Check their places, or give their own Vs30."
                ).format(codes=listing(np.array(table.labels())[at_sea]))
            )
        return values

    def of_stations(
        self, longitude: np.ndarray, latitude: np.ndarray, table: Table, grid: Grid, warn: Warn
    ) -> np.ndarray:
        """`table` holds the first of the places. Unlike a site, a station that lacks a value takes the next best."""
        values = self.vs30_ms(longitude, latitude, warn, grid)
        if field := self.vs30_field:
            own = checked_vs30(table.numbers(table.require(field)), f"{table.name}, “{field}”")
            values[np.flatnonzero(own > 0)] = own[own > 0]
            if self.vs30_raster is None:
                warn(
                    tr(
                        "Without a Vs30 raster the map is for ground of {vs30:g} m/s, and softer sites shake more."
                    ).format(vs30=self.uniform_ms)
                )
        return np.nan_to_num(values, nan=self.uniform_ms)


def _by_period(raster: Raster, sites: Sites, periods_s: Sequence[float]) -> np.ndarray:
    """(sites, periods) values. Bands are never interpolated, which would smear the peaks."""
    names = [name.removesuffix(", sigma") for name in raster.band_names]
    if lacking := [period_name(period_s) for period_s in periods_s if period_name(period_s) not in names]:
        raise InputError(
            tr(
                "{file} has no band for {periods}. Add what it lacks to PERIODS in “Amplification map”, and make it "
                "again. Its bands are: {bands}."
            ).format(file=raster.name, periods=listing(lacking), bands=listing(names))
        )
    return raster.at(
        sites.longitude, sites.latitude, tuple(1 + names.index(period_name(period_s)) for period_s in periods_s)
    ).T


def checked_vs30(vs30_ms: np.ndarray, origin: str) -> np.ndarray:
    low, high = VS30_LIMITS_MS
    for value in vs30_ms[(vs30_ms < low) | (vs30_ms > high)][:1]:
        raise InputError(
            tr("{origin} gives a Vs30 of {value:g}. It must be in m/s, between {low} and {high}.").format(
                origin=origin, value=value, low=low, high=high
            )
        )
    return vs30_ms
