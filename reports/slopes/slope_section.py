"""The report of a slope's cross-section."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ...core.files.numerals import short
from ...core.language import tr
from ...core.slopes.sections import BISHOP
from ...core.slopes.slope_section import PSEUDOSTATIC, STATIC, SlopeSection, case_names, substitution_note
from .. import references
from ..maps.place_names import coordinates_text, place_name, titled
from ..page import Page
from ..verdict import Trust, Verdict
from .section_figure import section_figure
from .slope_stability import regression_note


def slope_section_page(result: SlopeSection) -> Page:
    title, profile = section_title(tr("Slope section"), result), result.profile
    page = Page(title, " ".join(_findings(result)), list(_references(result)), _verdict(result))
    ends = zip(*profile.degrees(np.array([0, profile.length_m])))
    page.setting(tr("Ends of the line"), " – ".join(coordinates_text(*end) for end in ends))
    caption = tr(
        "To true scale: {length:.0f} m long and {height:.1f} m high, on cells of {size:.3g} m. F is the safety factor."
    )
    page.figure(
        section_figure(result), caption.format(length=profile.length_m, height=profile.height_m, size=profile.cell_m)
    )
    _add_surfaces(page, result)
    page.heading(tr("Layers"))
    page.table(
        [tr("Layer"), tr("Top (m)"), tr("Unit weight (kN/m³)"), tr("Cohesion (kPa)"), tr("Friction angle (°)"), "ru"],
        [
            [name, f"{layer.top_m:.1f}", layer.unit_weight_kn_m3, layer.cohesion_kpa, layer.friction_deg, layer.ru]
            for name, layer in zip(result.layer_names, result.section.layers)
        ],
    )
    if result.displacement is not None and result.displacement.slides:
        page.heading(tr("Sliding displacement"))
        page.paragraph(tr("A rigid block slides downhill under each horizontal channel, as recorded and reversed."))
        headings = [tr("Record"), tr("Channel"), tr("PGA (g)"), tr("As recorded (cm)"), tr("Reversed (cm)")]
        slides = result.displacement.slides
        page.table(headings, [[*each[:2], round(each.pga_g, 3), *(round(cm, 1) for cm in each[3:])] for each in slides])
    return page


def section_title(subject: str, result: SlopeSection) -> str:
    (longitude,), (latitude,) = result.profile.degrees(np.array([result.profile.length_m / 2]))
    return titled(subject, place_name(longitude, latitude))


def _verdict(result: SlopeSection) -> Verdict:
    """The safety factor is what cohesion and tan φ may be divided by before the slope fails."""
    static, moved = result.surfaces[STATIC].circle, result.displacement
    reasons = [
        tr(
            "It rests on the strengths that you gave, and on circular surfaces in two dimensions: a thin weak "
            "bed, a joint or a crack may give a lower factor."
        )
    ]
    if static.safety_factor > 1:
        margin = tr("The slope fails at rest if the ground is {share:.0%} weaker.")
        reasons.append(margin.format(share=1 - 1 / static.safety_factor))
    if by_regression := moved is not None and not moved.slides:
        reasons.append(regression_note())
    return Verdict(Trust.ROUGH if by_regression or static.has_tension else Trust.SOUND, " ".join(reasons))


def _findings(result: SlopeSection) -> Iterator[str]:
    static = result.surfaces[STATIC].circle.safety_factor
    if shaken := result.surfaces.get(PSEUDOSTATIC):
        yield tr(
            "The safety factor is {static:.2f} at rest, and {factor:.2f} under a seismic coefficient of "
            "{coefficient:.3g} g."
        ).format(static=static, coefficient=shaken.seismic_coefficient, factor=shaken.circle.safety_factor)
    else:
        yield tr("The static safety factor is {factor:.2f}.").format(factor=static)
    if result.critical_acceleration_g > 0:
        yield tr("Sliding starts at {critical:.3f} g.").format(critical=result.critical_acceleration_g)
    if moved := result.displacement:
        sentence = (
            tr("Under the records the mass slides {central} cm on average, and {upper} cm at most.")
            if moved.slides
            else tr("By Jibson's regression the mass slides {central} cm, and {upper} cm at the 84th percentile.")
        )
        yield sentence.format(central=short(round(moved.central_cm, 1)), upper=short(round(moved.upper_cm, 1)))


def _add_surfaces(page: Page, result: SlopeSection) -> None:
    page.heading(tr("Critical surfaces"))
    headings = [tr("Loading"), tr("Seismic coefficient (g)"), tr("Safety factor"), tr("From (m)"), tr("To (m)")]
    rows = [
        [
            case_names()[case],
            round(coefficient, 3),
            round(circle.safety_factor, 2),
            *(round(float(length_m), 1) for length_m in (circle.distance_m[0], circle.distance_m[-1], circle.depth_m)),
            "Bishop" if circle.method == BISHOP else "Morgenstern–Price",
        ]
        for case, (coefficient, circle) in result.surfaces.items()
    ]
    page.table([*headings, tr("Depth (m)"), tr("Method")], rows)
    static = result.surfaces[STATIC].circle
    if note := substitution_note(result.surfaces, result.method):
        page.paragraph(note)
    if result.method != BISHOP:
        sentence = tr(
            "At rest, Morgenstern and Price's method solved {share:.0%} of the trial surfaces, and Bishop's the others."
        )
        page.paragraph(sentence.format(share=static.converged_share))
    if static.has_tension:
        page.paragraph(tr("Some slices pull on each other. A crack may open there, which would lower the factor."))


def _references(result: SlopeSection) -> Iterator[str]:
    yield references.BISHOP_1955 if result.method == BISHOP else references.MORGENSTERN_1965
    if result.displacement is not None:
        yield references.NEWMARK_1965 if result.displacement.slides else references.JIBSON_2007
    yield references.MORALES_2009
