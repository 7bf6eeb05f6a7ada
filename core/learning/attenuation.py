"""The attenuation job: a law for each value field of a flatfile, scored on unseen earthquakes."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..errors import Grave, InputError, Progress, Warn, ignore
from ..files.tables import Table
from ..language import tr
from ..motion.attenuation_law import Form, rises
from ..motion.model import LN_10
from . import flatfiles
from .attenuation_columns import AttenuationColumns, Predictors, ValueField, read_predictors, value_fields
from .folds import event_numbers, rms
from .regression import METHODS, FittedLaw, Records, best_d0_km, event_means, fit_law, unseen_errors

_USUAL_SATURATION_KM = 6.0


@dataclass(frozen=True)
class FitSettings:
    """What is None is chosen from the records."""

    method: str = METHODS[0]
    saturation_km: float | None = None
    d0_km: float | None = None


@dataclass(frozen=True)
class PeriodFit:
    field: ValueField
    records: Records
    law: FittedLaw
    rmse_ln: float  # on unseen earthquakes
    mean_rmse_ln: float  # the same, of the plain mean of the other earthquakes

    @property
    def sigmas_ln(self) -> tuple[float, float, float]:
        """Total, between events and within events."""
        return LN_10 * self.law.sigma, LN_10 * self.law.between, LN_10 * self.law.within


@dataclass(frozen=True)
class Attenuation:
    method: str
    form: Form
    distance_measure: str
    fits: Sequence[PeriodFit]  # by rising period


def fit_attenuation(
    table: Table, columns: AttenuationColumns, settings: FitSettings, warn: Warn = ignore, progress: Progress = ignore
) -> Attenuation:
    fields = value_fields(table, columns, warn)
    predictors = read_predictors(table, columns, warn)
    samples = [_records(predictors, flatfiles.peaks(table, field.name, columns.signed, warn)) for field in fields]
    form, fits = _form(settings, predictors, samples, warn), []
    for index, (field, records) in enumerate(zip(fields, samples)):
        progress(index / len(fields))
        law = fit_law(settings.method, form, records)
        fits.append(PeriodFit(field, records, law, *_score(field.name, settings, form, records, warn)))
        _review(field.name, law, form, records, warn)
    return Attenuation(settings.method, form, predictors.distance_measure, fits)


def _records(predictors: Predictors, values: np.ndarray) -> Records:
    records = replace(predictors.records, log_value=np.log10(values)).select(predictors.complete & (values > 0))
    event_numbers(records.event)  # refuses too few earthquakes
    return records


def _form(settings: FitSettings, predictors: Predictors, samples: Sequence[Records], warn: Warn) -> Form:
    site = predictors.site_term
    if site != "none" and all(np.ptp(records.site) == 0 for records in samples):
        warn(tr("The soil never varies, so the model has no site term."))
        site = "none"
    if settings.method == "least_squares":
        if settings.d0_km == 1:
            raise InputError(tr("D0_KM cannot be 1, whose logarithm is zero."))
        return Form(site, 0.0, settings.d0_km or best_d0_km(site, samples))
    if settings.saturation_km is not None:
        return Form(site, settings.saturation_km)
    reaches_zero = predictors.distance_measure == "rjb" or any(records.distance_km.min() == 0 for records in samples)
    return Form(site, _USUAL_SATURATION_KM * reaches_zero)


def _score(field: str, settings: FitSettings, form: Form, records: Records, warn: Warn) -> tuple[float, float]:
    """The RMS ln errors on unseen earthquakes of the law, and of the plain mean."""
    law, mean = unseen_errors(settings.method, form, records, search=settings.d0_km is None)
    if np.isnan(law).any():
        warn(tr("“{field}” has so few earthquakes that some could not be left out and scored.").format(field=field))
    if rms(mean) <= rms(law):
        warn(
            Grave(
                tr("For “{field}”, the plain mean does as well as the model on unseen earthquakes.").format(field=field)
            )
        )
    return LN_10 * rms(law), LN_10 * rms(mean)


def _review(field: str, law: FittedLaw, form: Form, records: Records, warn: Warn) -> None:
    if rises(law, form, records.distance_km.max(), records.distance_km.min()):
        warn(
            Grave(
                tr("{model} rises with distance somewhere in this range, which no real motion does.").format(
                    model=field
                )
            )
        )
    if law.coefficients["magnitude"] < 2 * law.errors["magnitude"]:
        warn(Grave(tr("For “{field}”, the records do not show that motion grows with magnitude.").format(field=field)))
    event = event_numbers(records.event)
    means = event_means(records.magnitude, event)
    if not math.isclose(np.abs(records.magnitude - means[event]).max(), 0, abs_tol=0.05):
        warn(tr("Some earthquakes have several magnitudes. Check EVENT_FIELD."))
