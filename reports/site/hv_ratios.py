"""The report of an H/V survey."""

from __future__ import annotations

from collections import Counter

from ...core.errors import Progress, ignore
from ...core.files.numerals import short
from ...core.language import tr
from ...core.site.hv_ratios import HvSite, HvSurvey
from .. import references
from ..maps.place_names import area_name, placed, titled
from ..page import Link, Page
from ..verdict import Trust, Verdict
from .hv_criteria import add_criteria, answer
from .hv_figure import hv_figure, shape_names
from .hv_map import add_site_map

_MOST_FIGURES = 100


def survey_name(survey: HvSurvey) -> str:
    area = area_name((site.station.longitude, site.station.latitude) for site in survey.sites)
    return area or (survey.sites[0].station.code if len(survey.sites) == 1 else "")


def hv_page(survey: HvSurvey, progress: Progress = ignore) -> Page:
    is_noise = survey.method == "noise"
    subject = tr("H/V of ambient noise") if is_noise else tr("H/V of earthquakes")
    sources = [references.GONZALEZ_2017, *[references.SESAME_2004] * is_noise]
    page = Page(titled(subject, survey_name(survey)), _answer(survey.sites), sources, _verdict(survey))
    if any(site.station.longitude is None for site in survey.sites):
        page.paragraph(
            tr(
                "Sites without a position are on no map. To place them, give STATIONS a table of “code” or “file”, "
                "“latitude” and “longitude”."
            )
        )
    add_site_map(page, survey)
    _add_table(page, survey)
    _add_curves(page, survey, progress)
    return page


def _answer(sites: list[HvSite]) -> str:
    peaked = sorted((site for site in sites if site.shape_class == "II"), key=lambda site: site.peak_period_s)
    counts = sorted(Counter(site.shape_class for site in sites).items())
    classes = tr("Sites by class: {classes}.").format(
        classes=", ".join(f"{count} ({shape_names()[name]})" for name, count in counts)
    )
    if not peaked:
        return tr("No site has one distinct peak.") + " " + classes
    first, last = peaked[0], peaked[-1]
    if len(peaked) == 1:
        text = tr("At {first} the ground resonates at a period of {low} s ({frequency} Hz).")
    else:
        text = tr(
            "Where it has one peak, the ground resonates at periods from {low} s, at {first}, to {high} s, at "
            "{last}. Longer periods mean deeper or softer soil."
        )
    return (
        text.format(
            low=short(first.peak_period_s, 2),
            high=short(last.peak_period_s, 2),
            frequency=short(1 / first.peak_period_s, 2),
            first=first.station.code,
            last=last.station.code,
        )
        + f" {classes}"
    )


def _verdict(survey: HvSurvey) -> Verdict:
    sites = survey.sites
    if survey.method == "noise":
        verdicts = [site.verdict for site in sites if site.verdict]
        basis = tr(
            "By the SESAME criteria, {reliable} of {count} curves are reliable and {clear} have a clear peak."
        ).format(
            reliable=sum(bool(each.reliable) for each in verdicts),
            clear=sum(bool(each.clear) for each in verdicts),
            count=len(sites),
        )
    else:
        basis = tr("Earthquakes at the station with the fewest: {count}.").format(
            count=min(site.curve.count for site in sites)
        )
    limits = tr("A peak's height is only a rough guide to the amplification.")
    rule = tr("The rule that proposes the classes is Sismo's own, and uncalibrated.")
    failed = sum(
        site.shape_class == "V" or (site.verdict is not None and site.verdict.reliable is False) for site in sites
    )
    plain = all(
        site.shape_class == "I" or (site.shape_class == "II" and (site.verdict is None or site.verdict.clear))
        for site in sites
    )
    trust = Trust.DOUBTFUL if 2 * failed > len(sites) else Trust.SOUND if plain else Trust.ROUGH
    return Verdict(trust, f"{basis} {limits} {rule}")


def _add_table(page: Page, survey: HvSurvey) -> None:
    is_noise = survey.method == "noise"
    headings = [tr("Station"), "f₀ (Hz)", "T₀ (s)", "A₀", tr("Shape"), tr("Confidence (%)"), tr("Period class")]
    headings += [tr("Windows"), tr("Reliable curve"), tr("Clear peak")] if is_noise else [tr("Count")]
    page.table(headings, [_row(index, site) for index, site in enumerate(survey.sites)])
    page.paragraph(
        tr("f₀, T₀ and A₀ are the peak's frequency, period and height.")
        + " "
        + tr("The confidence is how often a class returns when the records or windows are drawn again at random.")
    )
    if is_noise:
        page.paragraph(
            tr(
                "By the SESAME criteria, a reliable curve meets R1 to R3, and a clear peak five of C1 to C6. "
                "Click the verdict under a figure for its values and limits."
            )
        )


def _add_curves(page: Page, survey: HvSurvey, progress: Progress) -> None:
    for index, site in enumerate(survey.sites):
        progress(min(index / min(len(survey.sites), _MOST_FIGURES), 1))
        page.heading(placed(site.station.code, site.station.longitude, site.station.latitude), f"site-{index}")
        reason = f"{site.station.code}: {site.reason}."
        if index < _MOST_FIGURES:
            page.figure(hv_figure(site), reason)
        else:
            page.paragraph(reason + " " + tr("Only the first {count} sites are drawn.").format(count=_MOST_FIGURES))
        if site.verdict is not None:
            add_criteria(page, site.verdict)


def _row(index: int, site: HvSite) -> list[object]:
    peak = [float(f"{value:.3g}") for value in (1 / site.peak_period_s, site.peak_period_s, site.peak_amplitude)]
    classes = (site.shape_class, None if site.confidence is None else round(100 * site.confidence), site.period_class)
    verdict = [] if site.verdict is None else [answer(site.verdict.reliable), answer(site.verdict.clear)]
    return [Link(site.station.code, f"site-{index}"), *peak, *classes, site.curve.count, *verdict]
