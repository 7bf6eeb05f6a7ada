"""The report of a selection of records."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from ...core.files.numerals import short
from ...core.language import tr
from ...core.records.mean_check import MeanCheck
from ...core.records.select_records import POOR_MISFIT_LN, Selection
from ...core.records.selection import ln_scaled
from .. import figures, references
from ..colours import INK
from ..maps.place_names import titled
from ..motion.spectra import draw_spectra, finish_spectra
from ..page import Page
from ..verdict import Trust, Verdict
from .notes import event_text
from .response_spectra import component_labels

_SET, _BAND, _CHECK = "#b91c35", "#fbe87e", "#1d6fa5"


def method_labels() -> dict[str, str]:
    return {"ranking": tr("Ranking: the records that each fit best"), "set": tr("Set: match the mean and the spread")}


def selection_title(selection: Selection) -> str:
    return titled(tr("Selected records"), selection.target.label)


def selection_page(selection: Selection) -> Page:
    source = references.JAYARAM_2011 if selection.method == "set" else references.MORALES_2009
    page = Page(selection_title(selection), _answer(selection), [source], _verdict(selection))
    page.figure(_spectra_figure(selection), tr("The scaled records over the target. The fitted band is shaded."))
    if len(selection.matches) > 1:
        page.figure(_spread_figure(selection), tr("The standard deviation of ln Sa over the fitted band."))
    if selection.check:
        page.figure(_check_figure(selection.check), selection.check.verdict())
    rows = [
        (match.spectrum.id, event_text(event), match.scale, match.misfit)
        for match, event in zip(selection.matches, selection.texts("event"))
    ]
    page.table([tr("Record"), tr("Earthquake"), tr("Scale"), tr("Misfit")], rows)
    page.facts(_facts(selection))
    return page


def _answer(selection: Selection) -> str:
    scales = [match.scale for match in selection.matches]
    answer = tr(
        "Records selected: {count}, to be scaled by {low} to {high}. From {start} to {end} s their mean "
        "typically differs from the target by {percent:.0f} %."
    ).format(
        count=len(scales),
        low=short(min(scales)),
        high=short(max(scales)),
        start=short(selection.periods_s[0]),
        end=short(selection.periods_s[-1]),
        percent=100 * np.expm1(selection.mean_misfit_ln),
    )
    return f"{answer} {selection.check.verdict()}" if selection.check else answer


def _verdict(selection: Selection) -> Verdict:
    reasons = [
        tr(
            "Only the spectra were compared. Check that the earthquakes' magnitudes, distances and durations suit"
            " the site."
        )
    ]
    if selection.mean_misfit_ln > POOR_MISFIT_LN:
        reasons.insert(0, tr("The fit is poor: add records, or narrow the band of periods."))
    if selection.earthquake_count == 1 < len(selection.matches):
        reasons.insert(0, tr("All are of one earthquake."))
    trust = (
        Trust.DOUBTFUL
        if selection.mean_misfit_ln > POOR_MISFIT_LN
        else Trust.ROUGH
        if len(reasons) > 1
        else Trust.SOUND
    )
    return Verdict(trust, " ".join(reasons))


def _facts(selection: Selection) -> list[tuple[str, object]]:
    components = sorted(set(selection.texts("component")) - {""})
    facts = [
        (tr("Method"), method_labels()[selection.method]),
        (tr("Component"), ", ".join(component_labels().get(each, each) for each in components) or None),
        (tr("Scaled at the period (s)"), selection.spread.conditioning_period_s if selection.method == "set" else None),
        (tr("Earthquakes in the set"), selection.earthquake_count or tr("Not known")),
        (tr("Misfit of the set's mean (ln, rms)"), selection.mean_misfit_ln),
        (tr("Misfit of the set's spread (ln, rms)"), selection.spread_misfit_ln),
    ]
    return [(label, value) for label, value in facts if value is not None]


def _dense_periods_s(selection: Selection) -> np.ndarray:
    """The fitted periods and a record's between them, but for period 0, which a logarithmic axis lacks."""
    fitted_s, own_s = selection.periods_s[selection.periods_s > 0], selection.matches[0].spectrum.periods_s
    return np.union1d(fitted_s, own_s[(own_s > fitted_s[0]) & (own_s < fitted_s[-1])])


def _spectra_figure(selection: Selection) -> bytes:
    scaled = [replace(match.spectrum, sa_g=match.spectrum.sa_g * match.scale) for match in selection.matches]
    dense_s, check, sigma_ln = _dense_periods_s(selection), selection.check, selection.spread.sigma_ln
    ln_sa, spectral = ln_scaled(selection.matches, dense_s), selection.periods_s > 0

    def draw(figure: Any) -> None:
        axes = figure.subplots()
        draw_spectra(axes, scaled, True, color="#9aa3af", lw=0.7, label=None, marker="")
        axes.plot(dense_s, np.exp(ln_sa.mean(axis=0)), color=_SET, lw=2, label=tr("Geometric mean"))
        draw_spectra(axes, [replace(selection.target, id=tr("Target"), variant="")], True, color=INK, lw=2)
        if sigma_ln is not None:
            fitted_s = selection.periods_s[spectral]
            if len(scaled) > 1:
                _draw_sigmas(axes, dense_s, ln_sa.mean(axis=0), ln_sa.std(axis=0, ddof=1), _SET, tr("Set"))
            _draw_sigmas(axes, fitted_s, np.log(selection.target.at(fitted_s)), sigma_ln[spectral], INK, tr("Target"))
        if check:
            checked_s = check.periods_s[check.periods_s > 0]
            floor_g = check.share * selection.target.at(checked_s)
            axes.plot(checked_s, floor_g, color=_CHECK, lw=1.5, label=_share_label(check))
            for end_s in (*checked_s[:1], *checked_s[-1:]):
                axes.axvline(end_s, color=_CHECK, lw=0.8, ls=":")
        axes.axvspan(dense_s[0], dense_s[-1], color=_BAND, alpha=0.2, lw=0)
        finish_spectra(axes, True)
        figure.tight_layout()

    return figures.render(draw)


def _draw_sigmas(
    axes: Any, periods_s: np.ndarray, ln_mean: np.ndarray, sigma_ln: np.ndarray, colour: str, name: str
) -> None:
    for sign, label in ((1, f"{name} ± σ"), (-1, None)):
        axes.plot(periods_s, np.exp(ln_mean + sign * sigma_ln), color=colour, lw=1.1, ls="--", label=label)


def _spread_figure(selection: Selection) -> bytes:
    dense_s, spectral = _dense_periods_s(selection), selection.periods_s > 0

    def draw(figure: Any) -> None:
        axes = figure.subplots()
        axes.plot(dense_s, ln_scaled(selection.matches, dense_s).std(axis=0, ddof=1), color=_SET, lw=2, label=tr("Set"))
        if (sigma_ln := selection.spread.sigma_ln) is not None:
            axes.plot(selection.periods_s[spectral], sigma_ln[spectral], "o-", color=INK, ms=3, label=tr("Target"))
        finish_spectra(axes, True, "σ (ln)")
        figure.tight_layout()

    return figures.render(draw, height_in=2.8)


def _check_figure(check: MeanCheck) -> bytes:
    def draw(figure: Any) -> None:
        axes, percent, asked = figure.subplots(), 100 * check.shares, 100 * check.share
        axes.plot(check.periods_s, percent, color=_SET, lw=2, label=check.mean_name)
        axes.plot(check.worst_period_s, percent.min(), "o", color=_SET)
        axes.axhline(asked, color=_CHECK, lw=1.5, label=_share_label(check))
        axes.fill_between(check.periods_s, percent, asked, percent < asked, interpolate=True, color=_SET, alpha=0.2)
        axes.set_ylim(top=1.15 * max(percent.max(), asked))
        finish_spectra(axes, check.periods_s[0] > 0, tr("Share of the target (%)"))
        figure.tight_layout()

    return figures.render(draw, height_in=2.8)


def _share_label(check: MeanCheck) -> str:
    return tr("Check: {share:g} % of the target").format(share=100 * check.share)
