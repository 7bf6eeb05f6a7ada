"""The report of an exposure. It leads with who is affected."""

from __future__ import annotations

import numpy as np

from ...core.errors import listing
from ...core.files.numerals import short
from ...core.language import tr
from ...core.shaking.exposure.facilities import Facilities
from ...core.shaking.exposure.job import Exposure, Headcount, names_in
from ...core.shaking.exposure.scale import OUTSIDE, Scale
from ...core.shaking.exposure.tally import NO_AREA
from ..page import Page
from ..verdict import Trust, Verdict
from .exposure_classes import class_label, class_name, people_text
from .exposure_map import MOST_LISTED, exposure_map

_MOST_COLUMNS = 4


class _People(int):
    """A number to a table, which aligns it, with its thousands set apart."""

    def __str__(self) -> str:
        return people_text(float(self))


def exposure_page(exposure: Exposure, title: str) -> Page:
    page = Page(title, " ".join(_summary(exposure)), [], _verdict(exposure))
    page.figure(exposure_map(exposure), _caption(exposure))
    if exposure.people is not None and exposure.areas is not None:
        _add_areas(page, exposure, exposure.people, names_in(exposure.areas.table))
    if exposure.facilities is not None:
        _add_facilities(page, exposure.shaking.scale, exposure.facilities)
    if exposure.notes:
        page.heading(tr("How to read this"))
        page.paragraph(" ".join(exposure.notes))
    return page


def _verdict(exposure: Exposure) -> Verdict:
    """A count is no surer than the map, whose error is not known here."""
    reason = tr(
        "These are people and places in each class of the map's estimate, which may be a class off at any one place. "
        "They say nothing of damage or harm."
    )
    if (people := exposure.people) is not None and people.by_class[1:].sum().round():
        counts = people.by_class
        leading = min(people.leading_class, len(counts) - 2)  # no class lies above the last
        reason += " " + tr(
            "Were the whole map one class too high or too low, the people in {label} or above would be "
            "{fewest} or {most}."
        ).format(
            label=class_name(exposure.shaking.scale, leading),
            fewest=people_text(counts[leading + 1 :].sum(), 2),
            most=people_text(counts[max(leading - 1, 1) :].sum(), 2),
        )
    return Verdict(Trust.ROUGH, reason)


def _summary(exposure: Exposure) -> list[str]:
    sentences, people, scale = [], exposure.people, exposure.shaking.scale
    if people is not None:
        sentences += _people_sentences(exposure, people)
    if exposure.facilities is not None and (top := int(exposure.facilities.classes[0])) != OUTSIDE:
        sentences.append(
            tr("The most shaken facility is {name}, in class {label}.").format(
                name=names_in(exposure.facilities.points.table)[0], label=class_label(scale, top)
            )
        )
    return sentences


def _people_sentences(exposure: Exposure, people: Headcount) -> list[str]:
    counts, leading, sentences = people.by_class, people.leading_class, []
    # Above the leading class, a handful of people is within the map's error and would only blur the headline.
    named = [each for each in range(len(counts) - 1, max(leading - 2, 0), -1) if counts[each] >= 100 or each == leading]
    if not counts[1:].sum().round():
        named, sentences = [], [tr("Nobody in this population lives on the map.")]
    for number in named:
        wording = (
            tr("{label} or above: at least {people} people.")
            if any(map(exposure.is_lower_bound, range(number, len(counts))))
            else tr("{label} or above: about {people} people.")
        )
        label = class_label(exposure.shaking.scale, number)
        label = label[0].upper() + label[1:]
        sentences.append(wording.format(people=people_text(counts[number:].sum(), 3), label=label))
    if exposure.areas is not None:
        names = names_in(exposure.areas.table)
        if rows := [row for row in people.ranking()[:3] if people.by_area[row, leading:].sum().round()]:
            sentences.append(tr("Most affected: {names}.").format(names=listing(names[row] for row in rows)))
    if counts[OUTSIDE].round():
        sentences.append(
            tr("Another {people} live outside the map, which says nothing of their shaking.").format(
                people=people_text(counts[OUTSIDE], 3)
            )
        )
    return sentences


def _caption(exposure: Exposure) -> str:
    shaking = exposure.shaking
    parts = [tr("Classes of “{band}” in {file}.").format(band=shaking.scale.measure.name, file=shaking.raster.name)]
    if exposure.people is not None and any(map(exposure.is_lower_bound, exposure.classes)):
        parts.append(tr("≥ marks a lower bound: the class runs past the edge of the map or of the population."))
    if exposure.people is not None and exposure.people.coverage.gaps.any():
        parts.append(tr("Nobody was counted on hatched ground."))
    if exposure.facilities is not None:
        parts.append(tr("Squares are facilities, the first of them numbered by rank."))
    return " ".join(parts)


def _add_areas(page: Page, exposure: Exposure, people: Headcount, names: list[str]) -> None:
    scale, ranking, counts = exposure.shaking.scale, people.ranking(), people.by_area
    lived = [number for number in exposure.classes[::-1] if people.by_class[number].round()]
    columns = {class_name(scale, number): [number] for number in lived[:_MOST_COLUMNS]}
    if lived[_MOST_COLUMNS:]:
        columns[tr("weaker")] = lived[_MOST_COLUMNS:]
    if people.by_class[OUTSIDE].round():
        columns[class_name(scale, OUTSIDE)] = [OUTSIDE]
    rows = [(names[row], counts[row]) for row in ranking[:MOST_LISTED] if people.known[row]]
    if rest := [row for row in ranking[MOST_LISTED:] if people.known[row]]:
        rows.append((tr("Other areas ({count})").format(count=len(rest)), counts[rest].sum(axis=0)))
    if counts[NO_AREA].sum().round():
        rows.append((tr("In no area"), counts[NO_AREA]))
    page.heading(
        tr("Areas with the most people in class {label} or above").format(label=class_name(scale, people.leading_class))
    )
    groups = [*columns.values(), list(range(scale.size))]
    page.table(
        [tr("Area"), *columns, tr("Total")],
        [
            [name, *(_People(round(own[group].sum())) or None for group in groups)]
            for name, own in [*rows, (tr("Total"), people.by_class)]
        ],
    )


def _add_facilities(page: Page, scale: Scale, facilities: Facilities) -> None:
    def text(value: float) -> str:
        return "" if np.isnan(value) else f"{value:.1f}" if scale.measure.is_intensity else short(value)

    names, has_band = names_in(facilities.points.table), not np.isnan(facilities.sigma).all()
    measure = tr("Intensity") if scale.measure.is_intensity else scale.measure.unit or scale.measure.name
    rows = []
    for row, name in enumerate(names[:MOST_LISTED]):
        number, ends = int(facilities.classes[row]), (facilities.low_90[row], facilities.high_90[row])
        # 7.48 is in class VII, and must not be rounded up to the limit of VIII.
        value = facilities.shaking[row]
        value = min(value, number + 0.4) if scale.measure.is_intensity and number < 10 else value
        band = [" – ".join(filter(None, map(text, ends)))] * has_band
        rows.append([row + 1 if number else None, name, class_label(scale, number), text(value), *band])
    page.heading(tr("The most shaken facilities"))
    page.table([tr("Rank"), tr("Name"), tr("Class"), measure, *[tr("90 % band")] * has_band], rows)
    counts = np.bincount(facilities.classes)
    by_class = [f"{class_name(scale, number)}: {counts[number]}" for number in np.flatnonzero(counts)[::-1].tolist()]
    page.paragraph(tr("All facilities, by class. {counts}.").format(counts="; ".join(by_class)))
