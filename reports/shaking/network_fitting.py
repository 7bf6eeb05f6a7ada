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
from ..maps.place_names import titled
from ..page import Page
from ..verdict import Trust, Verdict
from .heading import network_place
from .verdicts import factor_text, trust_in


def fitted_network_page(fitted: FittedNetwork) -> Page:
    history, half = fitted.history, fitted.half_reporting
    answer = tr("The model joins {stations} stations, from {events} earthquakes.").format(
        stations=len(history.stations), events=len(history.values)
    )
    if np.isfinite(half.rmse_ln):
        answer += " " + tr(
            "With half of them reporting, it typically misses the others by a factor of {factor}."
        ).format(factor=factor_text(half.rmse_ln))
    title = titled(tr("Network model"), network_place(history.stations) or fitted.network.name)
    page = Page(title, answer, [references.HERNANDEZ_MEZA_2021], _verdict(fitted))
    page.heading(tr("How well it predicts"))
    _add_trials(page, fitted.trials)
    with page.folded(tr("Fitted model")):
        if isinstance(fitted.model, JointModel):
            _add_station_terms(page, fitted.model, history)
        else:
            _add_links(page, fitted.model)
    return page


def _verdict(fitted: FittedNetwork) -> Verdict:
    half = fitted.half_reporting
    if not np.isfinite(half.rmse_ln):
        return Verdict(Trust.DOUBTFUL, tr("The model could not be tried on unseen earthquakes."))
    (plain,) = (each for each in fitted.trials if (each.method, each.reporting) == (BASELINE, half.reporting))
    reason = tr(
        "It was tried on earthquakes left out of the fit, where {percent:.0f} % of the readings fell "
        "inside its 90 % band. The plain mean of the reporting stations misses by a factor of {factor}."
    ).format(percent=100 * half.coverage_90, factor=factor_text(plain.rmse_ln))
    return Verdict(trust_in(len(fitted.history.values), half.rmse_ln), reason)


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
    axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncol=3, fontsize=8)
    figure.tight_layout()
