"""The report of a fitted network."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ...core.language import tr
from ...core.shaking.joint import own_sigmas_ln
from ...core.shaking.network import JointModel, PairwiseModel
from ...core.shaking.network_fitting import FittedNetwork
from ...core.shaking.network_history import METHODS, History
from ...core.shaking.network_trials import BASELINE, Trial
from ...core.shaking.parents import error_summary
from .. import figures, references
from ..page import Page


def fitted_network_page(fitted: FittedNetwork) -> Page:
    summary = tr("{stations} stations and {events} earthquakes.").format(
        stations=len(fitted.history.stations), events=len(fitted.history.values)
    )
    page = Page(tr("Fit network"), summary, [references.HERNANDEZ_MEZA_2021])
    page.heading(tr("Scores"))
    _add_trials(page, fitted.trials)
    page.heading(tr("Fitted model"))
    if isinstance(fitted.model, JointModel):
        _add_station_terms(page, fitted.model, fitted.history)
    else:
        _add_links(page, fitted.model)
    return page


def _add_trials(page: Page, trials: Sequence[Trial]) -> None:
    page.paragraph(
        tr(
            "Earthquakes are left out of the fit in turn. Some of their stations report, drawn at random, and the "
            "others are estimated. If the joint model's band proves too narrow here, it is widened in the file."
        )
    )
    page.figure(figures.render(lambda figure: _draw_trials(figure, trials), 7, 3.4), tr("Lower is better."))
    page.table(
        [
            tr("Method"),
            tr("Stations reporting (%)"),
            tr("RMS ln error"),
            tr("Inside the 90 % band (%)"),
            tr("Given a value (%)"),
        ],
        [
            [
                _label(each.method),
                100 * each.reporting,
                round(each.rmse_ln, 3),
                *np.round([100 * each.coverage_90, 100 * each.estimated]),
            ]
            for each in sorted(trials, key=lambda each: each.method)
        ],
    )


def _add_station_terms(page: Page, model: JointModel, history: History) -> None:
    records = np.isfinite(history.values).sum(axis=0).tolist()
    page.table(
        [tr("Station"), tr("Records"), tr("Factor"), tr("Sigma (ln)")],
        list(zip(model.codes, records, np.exp(model.terms_ln), own_sigmas_ln(model.covariance))),
    )


def _add_links(page: Page, model: PairwiseModel) -> None:
    text = tr(
        "Absolute error of a station's best, average and worst parent, averaged over stations: {:.3g}, {:.3g}, {:.3g}."
    )
    page.paragraph(text.format(*error_summary(model)))
    page.table(
        [
            tr("Station"),
            tr("Parent"),
            tr("Slope"),
            tr("Intercept"),
            tr("Mean error"),
            tr("Its deviation"),
            tr("Earthquakes"),
        ],
        [list(vars(link).values()) for link in model.links],
    )


def method_labels() -> dict[str, str]:
    return dict(zip(METHODS, (tr("Joint: all stations at once"), tr("Pairwise: Hernández Meza 2021"))))


def _label(method: str) -> str:
    return method_labels().get(method, tr("Mean of those reporting"))


def _draw_trials(figure: Any, trials: Sequence[Trial]) -> None:
    axes = figure.subplots()
    for method, colour in zip((*METHODS, BASELINE), ("#d63b2b", "#2b8cbe", "#9aa3af")):
        axes.plot(
            *zip(*((100 * each.reporting, each.rmse_ln) for each in trials if each.method == method)),
            "o-",
            color=colour,
            label=_label(method),
        )
    axes.set(
        xticks=[25, 50, 75],
        ylim=(0, 1.15 * np.nanmax([each.rmse_ln for each in trials])),
        xlabel=tr("Stations reporting (%)"),
        ylabel=tr("RMS ln error"),
    )
    axes.legend(loc="lower left")
    figure.tight_layout()
