"""Motions, return periods and sites in the plain words that every hazard report uses."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from contextlib import AbstractContextManager, nullcontext

from ...core.files.numerals import short
from ...core.hazard.conditional_spectrum import Conditional
from ...core.hazard.disaggregation import Disaggregation
from ...core.hazard.named_sites import NamedSite
from ...core.language import tr
from ..maps.place_names import coordinates_text, place_name, titled
from ..page import Page

#: An answer names this many sites or towns, and the tables have the rest.
MOST_NAMED = 3


def measure_words(name: str) -> str:
    """Of PGA, PGV or SA(1 s)."""
    known = {"PGA": tr("peak ground acceleration (PGA)"), "PGV": tr("peak ground velocity (PGV)")}
    return known.get(name) or tr("spectral acceleration {name}").format(name=name)


def motion_text(value: float, unit: str) -> str:
    return f"{short(value, 2)} {unit}"


def years_text(years: float) -> str:
    return tr("{years:g} years").format(years=rounded_years(years))


def rounded_years(years: float) -> float:
    return round(years, 0 if years > 50 else 1)


def return_period_sentence(years: float) -> str:
    """Earthquakes independent in time give a chance of 1 − exp(−t / T)."""
    if years < 25:
        return tr("Such a motion is exceeded once in {years:g} years on average.").format(years=rounded_years(years))
    return tr("A return period of {years:g} years means a {percent} % chance of being exceeded in 50 years.").format(
        years=rounded_years(years), percent=short(-100 * math.expm1(-50 / years), 2)
    )


def joined(items: Sequence[str]) -> str:
    if len(items) < 2:
        return "".join(items)
    return tr("{others} and {last}").format(others=", ".join(items[:-1]), last=items[-1])


def values_at(names: Sequence[str], values: Sequence[float], unit: str) -> str:
    text = tr("{motion} at {place}")
    return joined([text.format(motion=motion_text(value, unit), place=name) for name, value in zip(names, values)])


def sites_answer(
    names: Sequence[str], values: Iterable[float], count: int, measure: str, unit: str, years: float
) -> str:
    """`values` are those of the `names`, which hold the highest of `count` sites."""
    ranked = sorted((pair for pair in zip(names, values) if pair[1] >= 0), key=lambda pair: -pair[1])[:MOST_NAMED]
    fields = {"measure": measure_words(measure), "years": rounded_years(years), "count": count}
    if not ranked:
        return tr("No site's curve reaches a return period of {years:g} years.").format(**fields)
    sentence = (
        tr("For a return period of {years:g} years, the {measure} is {values}.")
        if len(ranked) == count
        else tr("For a return period of {years:g} years, the highest {measure} among the {count:,} sites is {values}.")
    )
    listed = values_at([name for name, _ in ranked], [value for _, value in ranked], unit)
    return f"{sentence.format(**fields, values=listed)} {return_period_sentence(years)}"


def rounded_means(found: Conditional | Disaggregation) -> tuple[float, float, float]:
    return round(found.mean_magnitude, 2), round(found.mean_distance_km, 1), round(found.mean_epsilon, 2) + 0.0


def sites_title(subject: str, sites: Sequence[NamedSite]) -> str:
    names = ", ".join(site.name for site in sites[: MOST_NAMED + 1])
    if len(sites) > MOST_NAMED or (len(sites) > 1 and len(names) > 40):
        names = tr("{first} and {count:,} more").format(first=sites[0].name, count=len(sites) - 1)
    return titled(subject, names)


def site_heading(site: NamedSite) -> str:
    return f"{site.name} · {coordinates_text(site.longitude, site.latitude)}"


def add_sites(page: Page, sites: Sequence[NamedSite], vs30_ms: Iterable[float], most: int = 300) -> None:
    """Where each site is, and what the output tables call it."""
    rows = [
        [name, code, coordinates_text(longitude, latitude), place_name(longitude, latitude), float(velocity_ms)]
        for (code, name, longitude, latitude), velocity_ms in zip(sites[:most], vs30_ms)
    ]
    page.heading(tr("Sites"))
    with folded_if_long(page, len(rows)):
        page.table([tr("Site"), tr("“id” in the tables"), tr("Coordinates"), tr("Place"), "Vs30 (m/s)"], rows)
        if len(sites) > most:
            page.paragraph(tr("These are the first {shown} of {count} rows.").format(shown=most, count=len(sites)))


def folded_if_long(page: Page, rows: int) -> AbstractContextManager[None]:
    return page.folded(tr("Show all {count:,} rows").format(count=rows)) if rows > 15 else nullcontext()


def add_figure_limit(page: Page, drawn: int, count: int) -> None:
    if count > drawn:
        page.paragraph(
            tr("Only {drawn} of {count:,} are drawn. The output tables hold them all.").format(drawn=drawn, count=count)
        )
