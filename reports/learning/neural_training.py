"""The report of a neural model's training: its scores and its inputs."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from ...core.language import tr
from ...core.learning.neural_model import score_label
from ...core.learning.neural_training import Training
from .. import figures, references
from ..colours import INK
from ..maps.place_names import titled
from ..page import Page
from ..verdict import Verdict
from .scores import draw_scores, fields_name, trust_of, unseen_error


def training_page(training: Training) -> Page:
    model, values, estimates = training.model, training.measured, training.estimates
    summary = tr("{records} records of {events} earthquakes.").format(records=len(values), events=training.event_count)
    reason = tr(
        "The best simpler model is off by a factor of {factor:.2f}. The network holds only within the ranges "
        "of its inputs, given below."
    ).format(factor=np.exp(model.baseline_rmse_ln))
    page = Page(
        titled(tr("Neural model"), fields_name(model.targets)),
        f"{summary} {unseen_error(model.score['network']['rmse_ln'])}",
        [references.ALCANTARA_2013],
        Verdict(trust_of(training.event_count), reason),
    )
    page.heading(tr("Scores"))
    page.paragraph(tr("The earthquakes are dealt into ten groups, and each group is estimated from the others."))
    scores = {score_label(name): row["rmse_ln"] for name, row in model.score.items()}
    page.figure(
        figures.render(lambda figure: _draw(figure, scores, values, estimates), 9.5, 3.8),
        tr("The network beside its baselines, and its estimates."),
    )
    page.table(
        [tr("Model"), tr("RMS ln error"), tr("The same in the targets' unit")],
        [[score_label(name), row["rmse_ln"], row["rmse"]] for name, row in model.score.items()],
    )
    page.table([tr("Field"), tr("Sigma (ln)")], list(zip(model.targets, model.sigma_ln)))
    page.heading(tr("Inputs"))
    page.paragraph(
        tr("Importance is the share of the weights. It favours inputs with many classes, and shows no cause.")
    )
    importance = model.importance()
    page.table(
        [tr("Field"), tr("Coding"), tr("Range"), tr("Importance (%)")],
        [[each.field, each.coding, each.describe(), round(100 * importance[each.field])] for each in model.features],
    )
    return page


def _draw(figure: Any, scores: Mapping[str, float], values: np.ndarray, estimates: np.ndarray) -> None:
    left, right = figure.subplots(1, 2)
    draw_scores(left, scores)
    right.loglog(values.ravel(), estimates.ravel(), ".", ms=3, color=INK, alpha=0.7 if values.size < 500 else 0.2)
    right.plot(*[[np.nanmin(values), np.nanmax(values)]] * 2, color="#d63b2b", lw=1)
    right.set(xlabel=tr("Measured"), ylabel=tr("Estimate"))
    figures.plain_log_axis(right.xaxis, sparse=True)
    figures.plain_log_axis(right.yaxis, sparse=True)
    figure.tight_layout()
