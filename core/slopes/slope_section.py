"""The slope section job: safety factors, critical acceleration and sliding displacement along a drawn line."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..errors import Grave, InputError, Progress, Warn, ignore, listing, part_of, reworded, unused
from ..files.tables import Table
from ..language import tr
from .elevations import Elevations
from .layer_table import read_strata
from .loading import Shaking
from .profile import Profile, sample_profile, warn_of_coarse_mass, warn_of_direction
from .section_shaking import Displacement, SectionShaking
from .sections import METHODS, TRIALS, Analysis, Critical, Section, analyse
from .sections.profile import FACE_DEG
from .weak_beds import warn_of_weak_beds

STATIC, PSEUDOSTATIC, YIELD = "static", "pseudostatic", "yield"
_HIGHEST_SUPPORT_KPA = 1000
_SKIN_SHARE = 0.005  # of the slope's height


@dataclass(frozen=True)
class SectionSettings:
    method: str = METHODS[0]
    water_table_m: float | None = None  # an elevation, as are the support's bottom and top
    support_kpa: float = 0.0
    support_bottom_m: float | None = None
    support_top_m: float | None = None
    trials: int = TRIALS


class Surface(NamedTuple):
    """A critical circle, and the horizontal acceleration in g under which it is critical."""

    seismic_coefficient: float
    circle: Critical


@dataclass(frozen=True)
class SlopeSection:
    profile: Profile
    section: Section
    layer_names: tuple[str, ...]
    method: str
    surfaces: dict[str, Surface]  # by case; STATIC is always there
    critical_acceleration_g: float
    displacement: Displacement | None


def compute_slope_section(
    elevations: Elevations,
    line_degrees: tuple[np.ndarray, np.ndarray],
    layers: Table,
    settings: SectionSettings,
    shaking: Shaking,
    warn: Warn = ignore,
    progress: Progress = ignore,
) -> SlopeSection:
    """`line_degrees` holds the longitudes and the latitudes of the line's vertices."""
    profile = sample_profile(elevations, *line_degrees, warn)
    strata = read_strata(layers, profile.ground_m, warn)
    _check_water(profile, settings.water_table_m, warn)
    section = Section(
        profile.distance_m,
        profile.ground_m,
        strata.layers,
        settings.water_table_m,
        settings.support_kpa,
        _support_range_m(profile, settings, warn),
    )
    loading = SectionShaking(shaking, warn, part_of(progress, 0, 0.2))
    analysis = analyse(
        section, settings.method, loading.coefficient or 0.0, trials=settings.trials, progress=part_of(progress, 0.2, 1)
    )
    surfaces = _surfaces(analysis, loading.coefficient)
    _review(profile, surfaces, settings.method, warn)
    warn_of_weak_beds(strata.layers, strata.names, float(profile.ground_m.max()), float(profile.ground_m.min()), warn)
    critical_g = analysis.critical_acceleration_g
    return SlopeSection(
        profile, section, strata.names, settings.method, surfaces, critical_g, loading.displacement(critical_g)
    )


def case_names() -> dict[str, str]:
    return {STATIC: tr("At rest"), PSEUDOSTATIC: tr("Pseudo-static"), YIELD: tr("At the critical acceleration")}


def supported(section: Section) -> np.ndarray:
    """Whether the support presses on the ground between each sample and the next."""
    bottom_m, top_m = section.support_range_m or (-np.inf, np.inf)
    low_m, high_m = np.sort([section.ground_m[:-1], section.ground_m[1:]], axis=0)
    steep = np.degrees(np.arctan2(high_m - low_m, np.diff(section.distance_m))) > FACE_DEG
    return steep & (high_m > bottom_m) & (low_m < top_m)


def _check_water(profile: Profile, water_table_m: float | None, warn: Warn) -> None:
    if water_table_m is not None and water_table_m < profile.ground_m.min() - profile.height_m:
        warn(
            Grave(
                tr(
                    "WATER_TABLE_M is far below the ground, which runs from {low:.1f} to {high:.1f} m. It is an "
                    "elevation, not a depth."
                ).format(low=profile.ground_m.min(), high=profile.ground_m.max())
            )
        )


def _support_range_m(profile: Profile, settings: SectionSettings, warn: Warn) -> tuple[float, float] | None:
    bottom_m, top_m = settings.support_bottom_m, settings.support_top_m
    if settings.support_kpa > _HIGHEST_SUPPORT_KPA:
        raise InputError(
            tr("SUPPORT_KPA is above 1000 kPa, and a mesh gives some tens. If it is in Pa, divide it by 1000.")
        )
    if bottom_m is None and top_m is None:
        return None
    if not settings.support_kpa:
        warn(unused("SUPPORT_TOP_M" if bottom_m is None else "SUPPORT_BOTTOM_M", "SUPPORT_KPA"))
        return None
    low_m, high_m = float(profile.ground_m.min()), float(profile.ground_m.max())
    range_m = low_m if bottom_m is None else max(bottom_m, low_m), high_m if top_m is None else min(top_m, high_m)
    if range_m[0] >= range_m[1]:
        raise InputError(
            tr(
                "The support misses the face, which runs from {low:.1f} to {high:.1f} m. Give SUPPORT_BOTTOM_M and "
                "SUPPORT_TOP_M as elevations, the bottom lower."
            ).format(low=low_m, high=high_m)
        )
    return range_m


def _surfaces(analysis: Analysis, coefficient: float | None) -> dict[str, Surface]:
    surfaces = {STATIC: Surface(0.0, analysis.static)}
    if coefficient is not None:
        surfaces[PSEUDOSTATIC] = Surface(coefficient, analysis.pseudo_static or analysis.static)
    if analysis.critical_acceleration_g > 0:
        surfaces[YIELD] = Surface(analysis.critical_acceleration_g, analysis.yield_surface)
    return surfaces


def _span_m(circle: Critical) -> float:
    return float(np.hypot(np.ptp(circle.distance_m), np.ptp(circle.elevation_m)))


def _is_skin(profile: Profile, circle: Critical) -> bool:
    return circle.depth_m < _SKIN_SHARE * profile.height_m or _span_m(circle) < 2 * profile.cell_m


def _review(profile: Profile, surfaces: dict[str, Surface], method: str, warn: Warn) -> None:
    def warn_of(message: str, applies: Callable[[Critical], bool]) -> None:
        if cases := [case_names()[case].lower() for case, surface in surfaces.items() if applies(surface.circle)]:
            warn(reworded(message, message.format(cases=listing(cases))))

    static = surfaces[STATIC].circle
    if static.safety_factor <= 1:
        warn(
            tr(
                "The slope is unstable at rest, so it has no critical acceleration or displacement. If it stands, "
                "its strength is set too low."
            )
        )
    if not _is_skin(profile, static):
        warn_of_coarse_mass(profile, _span_m(static), warn)
    warn_of_direction(profile, static.distance_m[0], static.distance_m[-1], warn)
    warn_of(
        Grave(
            tr(
                "The critical surface reaches an end of the line ({cases}), so a worse one may lie beyond. Lengthen "
                "SECTION."
            )
        ),
        lambda circle: circle.touches_end,
    )
    warn_of(
        tr(
            "The critical surface is a skin, or spans under two cells ({cases}): the result is that of the steepest "
            "cells, as in soil with no cohesion. Check that they are real ground."
        ),
        lambda circle: _is_skin(profile, circle),
    )
    if static.method != method:
        warn(substitution_note(surfaces, method))


def substitution_note(surfaces: dict[str, Surface], method: str) -> str:
    """Where Bishop's value stands in, or nothing. On a steep slope under shaking that is usual, and no warning."""
    cases = [case_names()[case].lower() for case, surface in surfaces.items() if surface.circle.method != method]
    note = tr(
        "Morgenstern and Price's method has no admissible solution on the critical surface ({cases}). The value there "
        "is Bishop's."
    )
    return note.format(cases=listing(cases)) if cases else ""
