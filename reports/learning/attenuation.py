"""The report of “Fit attenuation”: scores, coefficients and residuals."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from ...core.errors import Progress, ignore
from ...core.files.numerals import short
from ...core.language import tr
from ...core.learning.attenuation import Attenuation, PeriodFit
from ...core.learning.folds import rms
from ...core.motion.attenuation_law import Form
from ...core.motion.model import LN_10
from .. import figures, references
from ..maps.place_names import titled
from ..page import Page
from ..verdict import Verdict
from .scores import fields_name, trust_of, unseen_error

_MOST_FIGURES = 6


def attenuation_page(attenuation: Attenuation, progress: Progress = ignore) -> Page:
    form, fits, records = attenuation.form, attenuation.fits, attenuation.fits[0].records
    summary = tr("{records} records of {events} earthquakes.").format(
        records=len(records.event), events=records.event_count
    )
    reference = references.BUFALIZA_1984 if form.d0_km is None else references.MORALES_2009
    title = titled(tr("Ground-motion model"), fields_name([fit.field.name for fit in fits]))
    answer = f"{summary} {unseen_error(rms(np.array([fit.rmse_ln for fit in fits])))}"
    page = Page(title, answer, [reference], _verdict(fits))
    _add_scores(page, fits)
    page.heading(tr("Residuals"))
    for index in np.unique(np.linspace(0, len(fits) - 1, _MOST_FIGURES).round().astype(int)):
        progress(index / len(fits))
        picture = figures.render(partial(_draw_residuals, form, fits[index]), 10, 3.1)
        page.figure(
            picture, tr("{field}. A trend in the red means shows a poor form.").format(field=fits[index].field.name)
        )
    _add_coefficients(page, list(records.terms(form)), fits)
    page.paragraph(_equation(form))
    return page


def _verdict(fits: Sequence[PeriodFit]) -> Verdict:
    records = min((fit.records for fit in fits), key=lambda each: each.event_count)
    reason = tr(
        "It rests on {count} earthquakes, and holds only for magnitudes of {least:.1f} to {most:.1f} at "
        "{near} to {far} km. Their plain mean is off by a factor of {factor:.2f}."
    ).format(
        count=records.event_count,
        least=records.magnitude.min(),
        most=records.magnitude.max(),
        near=short(records.distance_km.min()),
        far=short(records.distance_km.max()),
        factor=np.exp(rms(np.array([fit.mean_rmse_ln for fit in fits]))),
    )
    return Verdict(trust_of(records.event_count), reason)


def _add_scores(page: Page, fits: Sequence[PeriodFit]) -> None:
    page.heading(tr("Scores"))
    page.paragraph(tr("The earthquakes are dealt into ten groups, and each group is estimated from the others."))
    page.figure(
        figures.render(partial(_draw_scores, fits), 8, 3),
        tr("The model beside the plain mean of the other earthquakes."),
    )
    page.table(
        [
            tr("Field"),
            tr("Period (s)"),
            tr("Records"),
            tr("Sigma (ln)"),
            tr("Between events"),
            tr("Within events"),
            tr("Unseen: model"),
            tr("Unseen: mean"),
        ],
        [
            [fit.field.name, fit.field.period_s, len(fit.records.event), *fit.sigmas_ln, fit.rmse_ln, fit.mean_rmse_ln]
            for fit in fits
        ],
    )
    if plain_sigmas := fits[0].law.plain_sigmas:
        text = tr(
            "As Bufaliza prints them, in log10 with the divisor n − 1: within {:.3f}, between {:.3f}, total {:.3f}."
        )
        page.paragraph(text.format(*plain_sigmas))


def _add_coefficients(page: Page, terms: Sequence[str], fits: Sequence[PeriodFit]) -> None:
    def cell(fit: PeriodFit, term: str) -> str:
        return f"{fit.law.coefficients[term]:.4g} ± {fit.law.errors[term]:.2g}" if term in fit.law.errors else ""

    page.heading(tr("Coefficients and their standard errors"))
    page.table([tr("Field"), *terms], [[fit.field.name, *(cell(fit, term) for term in terms)] for fit in fits])


def _equation(form: Form) -> str:
    site = {"none": "", "soft": " + d S", "vs30": " + d log(Vs30 / 760)"}[form.site]
    if form.d0_km is None:
        return f"log y = α + β M + b log R + c R{site}; R = √(r² + {form.saturation_km:g}²)."
    return f"log y = b0 + b1 M + b2 f{site}; f = L (1 − L / (2 log D0)), L = log(r + D0), D0 = {form.d0_km:g} km."


def _draw_scores(fits: Sequence[PeriodFit], figure: Any) -> None:
    axes, places = figure.subplots(), np.arange(len(fits))
    for shift, errors, label, colour in (
        (-0.2, [fit.rmse_ln for fit in fits], tr("Model"), "#d63b2b"),
        (0.2, [fit.mean_rmse_ln for fit in fits], tr("Mean"), "#9aa3af"),
    ):
        axes.bar(places + shift, errors, 0.38, color=colour, label=label)
    stride = len(fits) // 12 + 1
    axes.set(xticks=places[::stride], xlim=(-1, len(fits)), xlabel=tr("Period (s)"), ylabel=tr("RMS ln error"))
    axes.set_xticklabels([f"{fit.field.period_s:g}" for fit in fits[::stride]])
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1))
    figure.tight_layout()


def _draw_residuals(form: Form, fit: PeriodFit, figure: Any) -> None:
    records = fit.records
    median = fit.law.at(records.terms(form))
    residual_ln = LN_10 * (records.log_value - median)
    panels = {
        tr("Magnitude"): records.magnitude,
        tr("Distance (km)"): np.maximum(records.distance_km, 1),
        tr("Estimate"): 10**median,
    }
    for index, (axes, (label, values)) in enumerate(zip(figure.subplots(1, 3, sharey=True), panels.items())):
        axes.plot(values, residual_ln, ".", ms=3, color="#6b7280", alpha=0.7 if len(values) < 500 else 0.25)
        groups = np.array_split(np.argsort(values), min(max(len(values) // 12, 1), 10))
        axes.plot(
            [np.median(values[rows]) for rows in groups],
            [residual_ln[rows].mean() for rows in groups],
            "o-",
            color="#d63b2b",
            ms=4,
        )
        axes.axhline(0, color="black", lw=0.6)
        axes.set(xlabel=label, ylabel="" if index else tr("Residual (ln)"), xscale="log" if index else "linear")
        if index:
            figures.plain_log_axis(axes.xaxis, sparse=True)
    figure.tight_layout()
