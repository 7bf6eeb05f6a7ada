"""What the hazard needs of a zone: its rate between two magnitudes, its depth and its mechanism."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from ..errors import InputError
from ..files.tables import Table
from ..hazard.source_planes import median_km
from ..language import tr
from ..motion.region_kinds import INTERFACE, SLAB, region_kinds
from . import mechanisms
from .catalogue import Catalogue
from .completeness import FEW_EVENTS
from .layer_ruptures import ruptures_of
from .mmax_floor import default_mmax
from .posterior import MMAX_SPREAD, Branch
from .recurrence import Periods, least_squares
from .zone_fits import ZoneFit
from .zone_layers import ZoneLayer

#: How the origin of an mmax begins when it is the largest event plus an increment, or the floor of its kind.
OBSERVED, FLOOR = "observed", "floor"
#: How well the events support a source's law.
GOOD, SPARSE, NONE = "good", "sparse", "none"
#: With fewer events than these, the 90 % interval of the rate spans more than a factor of six.
ALMOST_NO_EVENTS = 3
_USUAL_MECHANISMS = {INTERFACE: "thrust", SLAB: "normal"}


@dataclass(frozen=True)
class MagnitudeLimits:
    mmin: float | None = None  # by default the completeness magnitude, kept between 4 and 5
    mmax: float | None = None
    mmax_field: str | None = None  # goes before `mmax`
    mmax_increment: float = 0.5  # on the largest event, where no mmax is given


@dataclass(frozen=True)
class ZoneParameters:
    """Named as the fields of the output. A zone that has no law, or no rate, has None for those."""

    events: int
    method: str
    mc: float
    mmax_obs: float
    reason: str
    support: str
    a: float | None = None
    b: float | None = None
    b_sigma: float | None = None
    b_low: float | None = None
    b_high: float | None = None
    b_from: str | None = None
    b_lsq: float | None = None
    b_moment: float | None = None
    rate: float | None = None
    rate_sigma: float | None = None
    rate_low: float | None = None
    rate_high: float | None = None
    mmin: float | None = None
    mmax: float | None = None
    mmax_from: str | None = None
    depth_km: float = math.nan
    mechanism: str = ""
    mech_share: float | None = None
    region: str = ""
    depths: str = ""
    upper_km: float = math.nan
    lower_km: float = math.nan
    derived: tuple[str, ...] = ()  # the fields among these last that the zone did not state

    def rate_from(self, magnitude: float) -> float:
        """Earthquakes a year that reach it, by the law cut off at mmax. 0 without a law."""
        if self.rate is None or self.b is None or self.mmin is None or self.mmax is None or magnitude >= self.mmax:
            return 0.0
        beyond = 10 ** (-self.b * (self.mmax - self.mmin))
        return float(self.rate * (10 ** (-self.b * (magnitude - self.mmin)) - beyond) / (1 - beyond))


def is_default_mmax(origin: str | None) -> bool:
    """Whether, by its “mmax_from”, nobody stated it."""
    return (origin or "").startswith((OBSERVED, FLOOR))


def stated_mmax(table: Table, limits: MagnitudeLimits) -> np.ndarray:
    """From the chosen field or, if nothing is said, from an “mmax” that an earlier run did not derive."""
    if limits.mmax_field is not None:
        return table.numbers(table.require(limits.mmax_field))
    derived = [is_default_mmax(origin) for origin in table.texts(table.find("mmax_from"))]
    return np.where(derived, np.nan, table.numbers(table.find("mmax") if limits.mmax is None else None))


def zone_law(
    fit: ZoneFit, method: str, periods: Periods, events: Catalogue, own_mmax: float, limits: MagnitudeLimits, kind: str
) -> ZoneParameters:
    """`events` are all those in the source, complete or not. `own_mmax` is NaN if the zone states none."""
    mmin = float(np.clip(periods.magnitude[0], 4, 5)) if limits.mmin is None else limits.mmin
    largest, count = float(events.magnitude.max()) if len(events) else math.nan, len(fit.magnitude)
    mmax, origin = _choose_mmax(largest, own_mmax, mmin, limits, kind if fit.posterior else None)
    support = NONE if count < ALMOST_NO_EVENTS else SPARSE if count < FEW_EVENTS else GOOD
    zone = ZoneParameters(count, method, periods.magnitude[0], largest, fit.reason, support)
    if fit.slope is None:
        return zone
    comparison = least_squares(fit.magnitude, periods)
    zone = replace(
        zone,
        b=fit.slope.b,
        b_sigma=fit.slope.sigma,
        b_low=fit.slope.low,
        b_high=fit.slope.high,
        b_from="regional" if fit.borrowed else "zone",
        b_lsq=comparison.b if comparison else None,
        b_moment=fit.slope.b * 2 / 3,
        mmin=mmin,
        mmax=mmax,
        mmax_from=origin,
    )
    if mmax <= mmin:
        return replace(zone, reason=tr("its mmax is not above MMIN"))
    rate, sigma, low, high = fit.posterior.rate(mmin, mmax) if fit.posterior else _own_rate(fit, mmin, mmax, periods)
    return replace(zone, a=fit.a, rate=rate, rate_sigma=sigma, rate_low=low, rate_high=high)


def _own_rate(fit: ZoneFit, mmin: float, mmax: float, periods: Periods) -> tuple[float, float, float, float]:
    """With its standard error, and a lognormal 90 % interval."""
    rate, error = fit.rate(mmin, mmax), fit.relative_error(mmin, periods)
    return rate, rate * error, rate * math.exp(-1.645 * error), rate * math.exp(1.645 * error)


def branches_of(fit: ZoneFit, zone: ZoneParameters) -> list[Branch]:
    """None for a source without a rate. An mmax that the user stated is not doubted."""
    if fit.posterior is None or zone.rate is None or zone.mmin is None or zone.mmax is None:
        return []
    spread = MMAX_SPREAD if is_default_mmax(zone.mmax_from) else 0.0
    return fit.posterior.branches(zone.mmin, zone.mmax, spread, zone.mmax_obs)


def with_ruptures(
    zone: ZoneParameters, source: ZoneLayer, events: Catalogue, counted: np.ndarray, own_mechanism: str
) -> ZoneParameters:
    """Depths, mechanism and region from the source's events and layer, where the zone says nothing of its own."""
    own, kind = source.own, source.layer.kind
    # The events that give the rate also share it among the depths.
    ruptures = ruptures_of(source.layer, own, source.is_home, source.depth_km[counted if counted.any() else ~counted])
    mechanism, share = (own_mechanism, None) if own_mechanism else mechanisms.dominant(events.mechanism)
    stated = region_kinds(own.region)
    keeps_region = bool(own.region) and (stated == (kind,) or (source.is_home and not stated))
    return replace(
        zone,
        depth_km=median_km(ruptures.depths_km),
        depths="; ".join(f"{km:.10g}={weight:g}" for km, weight in ruptures.depths_km),
        upper_km=ruptures.upper_km,
        lower_km=ruptures.lower_km,
        mechanism=mechanism or _USUAL_MECHANISMS.get(kind, ""),
        mech_share=share,
        region=own.region if keeps_region else kind,
        derived=ruptures.derived
        + ("mechanism",) * (not own_mechanism)
        + ("region",) * (kind not in stated and not keeps_region),
    )


def _choose_mmax(
    largest: float, own_mmax: float, mmin: float, limits: MagnitudeLimits, kind: str | None
) -> tuple[float, str]:
    """The zone's own, or else the one for all zones, or else from the largest event and the floor of a `kind`."""
    if not math.isnan(own_mmax):
        mmax, origin = own_mmax, "field"
    elif limits.mmax is not None:
        mmax, origin = limits.mmax, "number"
    else:
        observed = min(round(largest + limits.mmax_increment, 6), 10)
        mmax = observed if kind is None else default_mmax(largest, limits.mmax_increment, kind)
        return mmax, f"{OBSERVED} + {limits.mmax_increment:g}" if mmax <= observed else FLOOR
    if not mmin < mmax <= 10:
        raise InputError(
            tr("The largest possible magnitude, {mmax:g}, must lie between MMIN and 10.").format(mmax=mmax)
        )
    return mmax, origin
