"""An earthquake's stations and felt reports against its models: residuals, outliers, and the conditioned fields."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ..errors import Progress, Warn, listing, part_of
from ..geometry.geodesy import to_cartesian_km
from ..language import tr
from ..learning.folds import rms
from ..motion.intensity import Conversion
from .event_intensity import IntensityScale
from .event_models import Expectation, ModelSet
from .measure_correlation import MMI, loth_baker
from .residual_fields import ResidualField, Residuals, informing
from .station_lists import FELT, INSTRUMENT
from .station_reports import MEASURES, StationReports
from .surface import BAND_90_SIGMAS

MOST_REPORTS = 3000
USED, OUTLIER, UNUSED = "used", "outlier", "unused"
DEFAULT_OUTLIER_SIGMAS = 3.0
_INSTRUMENT_SIGMA_LN = 0.03  # no reading is exact, and twins would otherwise be solved in too few digits
_GROSS = 2.0  # so many times the outliers' limit is an outlier whatever the neighbours say
_BENEFIT_OF_DOUBT_SIGMAS = 0.75  # for a high reading: leaving out true shaking is the worse mistake
_FEWEST_JUDGED, _LEAST_SHARE_IN_BAND = 10, 0.8


class Scores(NamedTuple):
    """Of one measure, in ln or, for intensity, in its units. Outliers are left out."""

    readings: int
    outliers: int
    model_rmse: float
    loo_rmse: float
    loo_share_in_90_band: float


@dataclass(frozen=True)
class EventStations:
    """Arrays are (measures, stations), NaN where a station has no reading. Residuals are in ln, or in intensity."""

    reports: StationReports
    vs30_ms: np.ndarray
    rupture_km: np.ndarray
    intensity: np.ndarray  # as felt, or from an instrument's motion
    used: np.ndarray
    outlier: np.ndarray
    residual: np.ndarray  # from the model alone
    loo_residual: np.ndarray
    loo_sigmas: np.ndarray  # that residual over its sigma

    @property
    def status(self) -> np.ndarray:
        return np.where(self.outlier.any(axis=0), OUTLIER, np.where(self.used.any(axis=0), USED, UNUSED))

    def scores(self, measure: int) -> Scores | None:
        if not (used := self.used[measure]).any():
            return None
        inside = float(np.mean(np.abs(self.loo_sigmas[measure, used]) <= BAND_90_SIGMAS))
        errors = (rms(each[measure, used]) for each in (self.residual, self.loo_residual))
        return Scores(int(used.sum()), int(self.outlier[measure].sum()), next(errors), next(errors), inside)

    def sigma_factors(self) -> np.ndarray:
        """For each measure, what widens a 90 % band that holds under 80 % of the stations left out, until it holds 90.

        A measure with too few readings to tell takes the median of the motions that have enough.
        """
        factors = np.full(len(MEASURES), np.nan)
        for measure, used in enumerate(self.used):
            if len(errors := np.abs(self.loo_sigmas[measure, used]) / BAND_90_SIGMAS) >= _FEWEST_JUDGED:
                factors[measure] = np.quantile(errors, 0.9) if np.mean(errors <= 1) < _LEAST_SHARE_IN_BAND else 1
        motions = np.delete(factors, MMI)
        return np.nan_to_num(factors, nan=1.0 if np.isnan(motions).all() else float(np.nanmedian(motions)))

    def columns(self) -> dict[str, np.ndarray]:
        """The table of stations."""
        reports, names = self.reports, np.array(MEASURES)
        columns: dict[str, Any] = {
            "code": reports.code,
            "name": reports.name,
            "kind": np.where(reports.is_felt, FELT, INSTRUMENT),
            "status": self.status,
            "outlier": self.outlier.any(axis=0).astype(int),
            "outlier_in": np.array([" ".join(names[flags]) for flags in self.outlier.T], dtype=object),
            "flag": reports.flag,
            "rrup_km": self.rupture_km,
            "vs30_ms": self.vs30_ms,
            **reports.values,
            "mmi": self.intensity,
        }
        for prefix, values in (("res", self.residual), ("loo", self.loo_residual)):
            columns |= {f"{prefix}_{name.rsplit('_', 1)[0]}": row for name, row in zip(MEASURES, values)}
        return columns | {"longitude": reports.longitude, "latitude": reports.latitude}


def condition(
    reports: StationReports,
    models: ModelSet,
    vs30_ms: np.ndarray,
    expected: Expectation,
    conversion: Conversion,
    outlier_sigmas: float,
    warn: Warn,
    progress: Progress,
) -> tuple[EventStations, list[ResidualField]]:
    """The stations' table, and a field for each measure. `vs30_ms` and `expected` are at the stations."""
    scale = IntensityScale(conversion, models.earthquake.magnitude, expected)
    read_ln = np.log([reports.values[measure] for measure in MEASURES])
    sigma_ln = np.fmax([reports.sigma[measure] for measure in MEASURES], _INSTRUMENT_SIGMA_LN)
    read_ln[MMI], sigma_ln[MMI] = scale.felt(reports.values["mmi"], reports.sigma["mmi"], reports.responses)
    residual = read_ln - expected.ln_median
    used = _usable(reports, np.isfinite(residual), expected.rupture_km, models.reach_km, warn)
    positions_km = to_cartesian_km(reports.longitude, reports.latitude)

    def fit(chosen: np.ndarray, progress: Progress) -> list[ResidualField]:
        measures, stations = np.nonzero(chosen)
        parts = (each[chosen] for each in (residual, sigma_ln, expected.within_ln, expected.between_ln))
        return _fields(Residuals(stations, measures, *parts), positions_km, progress)

    fields = fit(used, part_of(progress, 0, 0.5))
    outlier = np.array([_outliers(field, outlier_sigmas) for field in fields])
    if outlier.any():
        used &= ~outlier
        fields.clear()  # frees their matrices first
        fields = fit(used, part_of(progress, 0.5, 1))
    loo_residual, loo_sigmas = np.swapaxes([_leave_one_out(field) for field in fields], 0, 1)
    for values in (residual, loo_residual):
        values[MMI] = reports.values["mmi"] - scale.intensity(read_ln[MMI] - values[MMI])
    intensity = _intensities(reports, scale)
    stations = EventStations(
        reports, vs30_ms, expected.rupture_km, intensity, used, outlier, residual, loo_residual, loo_sigmas
    )
    return stations, fields


def _usable(
    reports: StationReports, has_value: np.ndarray, rupture_km: np.ndarray, reach_km: float, warn: Warn
) -> np.ndarray:
    """Readings within the models' reach. Of too many, the instruments come first, and then the nearest."""
    usable = has_value & (rupture_km <= reach_km)
    rows = np.flatnonzero(usable.any(axis=0))
    surplus = rows[np.lexsort((rupture_km[rows], reports.is_felt[rows]))][MOST_REPORTS:]
    if len(surplus):
        usable[:, surplus] = False
        warn(
            tr(
                "A map takes {most:,} stations and felt reports, instruments first and then the nearest. These were "
                "left out: {codes}."
            ).format(most=MOST_REPORTS, codes=listing(reports.code[surplus], 5))
        )
    return usable


def _fields(residuals: Residuals, positions_km: np.ndarray, progress: Progress) -> list[ResidualField]:
    fields = []
    for measure in range(len(MEASURES)):
        progress(measure / len(MEASURES))
        chosen = informing(measure, residuals, loth_baker())
        if len(chosen.station) > MOST_REPORTS:
            chosen = informing(measure, residuals, loth_baker(), stand_ins=1)
        fields.append(ResidualField(measure, chosen, positions_km, loth_baker()))
    return fields


def _outliers(field: ResidualField, limit_sigmas: float) -> np.ndarray:
    """Readings far from the model with its event term, unless their neighbours bear them out, as in a soft basin."""
    readings, flags = field.residuals, np.zeros(len(field.positions_km), dtype=bool)
    if limit_sigmas:
        within, between = readings.within_ln, np.linalg.norm(readings.between_ln, axis=1)
        within_event = np.sqrt(field.own_variance * within**2 + readings.sigma_ln**2)
        from_model = np.abs(readings.value_ln - field.event_terms(readings.between_ln)[0]) / np.hypot(
            within_event, between
        )
        from_neighbours = np.abs(field.leave_one_out()[0]) / within_event
        limit = limit_sigmas + _BENEFIT_OF_DOUBT_SIGMAS * (readings.value_ln > 0)
        odd = (np.minimum(from_model, from_neighbours) > limit) | (from_model > _GROSS * limit)
        flags[readings.station[odd & (readings.measure == field.measure)]] = True
    return flags


def _leave_one_out(field: ResidualField) -> np.ndarray:
    """A station has one row in the field of a measure that it read, so the whole station is left out."""
    residual_ln, sigma_ln = field.leave_one_out()
    own, values = field.residuals.measure == field.measure, np.full((2, len(field.positions_km)), np.nan)
    values[:, field.residuals.station[own]] = residual_ln[own], (residual_ln / sigma_ln)[own]
    return values


def _intensities(reports: StationReports, scale: IntensityScale) -> np.ndarray:
    intensity = reports.values["mmi"]
    for measure in scale.conversion.measures:
        converted = scale.conversion.intensity(
            measure, reports.values[measure], scale.magnitude, scale.expected.rupture_km
        )
        intensity = np.where(np.isnan(intensity), converted, intensity)
    return intensity
