"""A section's static and pseudo-static safety factors and its critical acceleration, each on its own circle."""

from __future__ import annotations

from dataclasses import dataclass, replace
from operator import itemgetter

import numpy as np

from ...errors import InputError, Progress, ignore, part_of
from ...language import tr
from .circles import Chords
from .equilibrium import BISHOP, METHODS, MORGENSTERN_PRICE, Balance, solve
from .profile import Profile
from .search import Search
from .section import Section
from .slices import cut
from .trials import coarse_trials

TRIALS = 2000
LEAST_TRIALS = 100
RIVAL = 0.3  # how far above Bishop's least a direction is still searched by the other method
TENSION = 0.05  # of the greatest force between slices


@dataclass(frozen=True, eq=False)
class Critical:
    """A critical circle, in the section's own distances and elevations."""

    safety_factor: float
    distance_m: np.ndarray  # increasing
    elevation_m: np.ndarray
    centre: tuple[float, float]
    radius: float
    direction: int  # 1 if it slides towards greater distances, else -1
    depth_m: float  # the greatest, measured vertically
    weight_kn_m: float
    touches_end: bool  # of the line: a longer one may hold a worse circle
    has_tension: bool  # between slices, where a crack may open
    method: str  # BISHOP also where Morgenstern and Price's was asked for and has no admissible solution
    shear_ratio: float  # λ
    converged_share: float  # of the coarse trials that something drives, those solved by the method asked for


@dataclass(frozen=True)
class Analysis:
    """With no seismic coefficient there is no `pseudo_static`.

    If the slope is statically unstable, the critical acceleration is 0 and `yield_surface` is the static one.
    """

    static: Critical
    pseudo_static: Critical | None
    critical_acceleration_g: float
    yield_surface: Critical


def analyse(
    section: Section,
    method: str = MORGENSTERN_PRICE,
    seismic_coefficient: float = 0.0,
    trials: int = TRIALS,
    progress: Progress = ignore,
) -> Analysis:
    """Search both directions of sliding, each from about `trials` circles; the coefficient is horizontal, in g."""
    _check(method, seismic_coefficient, trials)
    profiles = [Profile(section, mirrored) for mirrored in (False, True)]
    sets = {profile: coarse_trials(profile, trials) for profile in profiles}
    static = _critical(sets, method, 0.0, part_of(progress, 0, 0.3))[1]
    pseudo_static = None
    if seismic_coefficient > 0:
        pseudo_static = _critical(sets, method, seismic_coefficient, part_of(progress, 0.3, 0.6))[1]
    if static.safety_factor <= 1:
        return Analysis(static, pseudo_static, 0.0, static)
    acceleration_g, yielding = _critical(sets, method, None, part_of(progress, 0.6, 0.9))
    # A circle that yields under less than a load that was found safe shows that the earlier search missed it.
    if acceleration_g < 0:
        static = _critical(sets, method, 0.0, part_of(progress, 0.9, 0.95))[1]
    if pseudo_static is not None and pseudo_static.safety_factor > 1 and acceleration_g < seismic_coefficient:
        pseudo_static = _critical(sets, method, seismic_coefficient, part_of(progress, 0.95, 1))[1]
    return Analysis(static, pseudo_static, max(acceleration_g, 0.0), yielding if acceleration_g > 0 else static)


def _check(method: str, seismic_coefficient: float, trials: int) -> None:
    if method not in METHODS:
        message = tr("There is no method of slices called {method}. Choose among {methods}.")
        raise InputError(message.format(method=method, methods=", ".join(METHODS)))
    if not 0 <= seismic_coefficient < np.inf:
        message = tr("The seismic coefficient is {value:g}. Give zero or more: both directions are tried.")
        raise InputError(message.format(value=seismic_coefficient))
    if trials < LEAST_TRIALS:
        message = tr("{count} trial surfaces are too few to find the critical one. Give {least} or more.")
        raise InputError(message.format(count=trials, least=LEAST_TRIALS))


def _critical(
    sets: dict[Profile, np.ndarray], method: str, coefficient: float | None, progress: Progress
) -> tuple[float, Critical]:
    """Bishop's search always runs: its circle seeds the other method's, and stands in where that has no solution."""
    share = 1.0 if method == BISHOP else 0.3
    found = _each_way(sets, list(sets), BISHOP, coefficient, part_of(progress, 0, share))
    simplified_value, simplified = min(found.values(), key=itemgetter(0))
    if method == BISHOP:
        return simplified_value, simplified
    limit = simplified_value + RIVAL * max(abs(simplified_value), 0.5)
    rivals = [profile for profile, (value, _) in found.items() if value <= limit]
    found = _each_way(sets, rivals, method, coefficient, part_of(progress, share, 1))
    value, critical = min(found.values(), key=itemgetter(0))
    if critical.method == BISHOP and simplified_value < value:
        # Otherwise the answer would be wherever the solutions happen to give out, which is the least of neither method.
        return simplified_value, replace(simplified, converged_share=critical.converged_share)
    return value, critical


def _each_way(
    sets: dict[Profile, np.ndarray], profiles: list[Profile], method: str, coefficient: float | None, progress: Progress
) -> dict[Profile, tuple[float, Critical]]:
    """The least value in each direction. Its trial joins its set, so that the next search cannot overlook it."""
    found = {}
    for side, profile in enumerate(profiles):
        trials = sets[profile]
        search, start = Search(profile, method, coefficient), side / 2
        coarse = search.evaluate(trials, part_of(progress, start, start + 0.25))
        driven = np.isfinite(coarse.value)
        if driven.any():
            trial, value = search.refine(trials, coarse.value, part_of(progress, start + 0.25, start + 0.5))
            converged = 1.0 if method == BISHOP else float(np.isfinite(coarse.shear_ratio[driven]).mean())
            found[profile] = value, replace(_describe(search, trial), converged_share=converged)
            sets[profile] = np.vstack([trials, trial])
    if not found:
        raise InputError(
            tr(
                "The search did not converge on any trial surface, so there is no safety factor. "
                "Draw the line from behind the crest to beyond the toe, and check the layers and the support."
            )
        )
    return found


def _describe(search: Search, trial: np.ndarray) -> Critical:
    profile = search.profile
    circle = Chords(profile, trial[:1], trial[1:2]).circles(trial[2:])
    slices = cut(profile, circle)
    solution = solve(slices, search.method, search.coefficient)
    value, rigorous = float(solution.value[0]), bool(np.isfinite(solution.shear_ratio[0]))
    factor, coefficient = (1.0, value) if search.coefficient is None else (value, search.coefficient)
    ratio = np.nan_to_num(solution.shear_ratio)
    thrust = Balance(slices, factor, coefficient).thrust(ratio[:, None])[0, :-1]
    x = circle.spaced_x(100)[0]
    probes = np.concatenate([x, np.clip(profile.x, x[0], x[-1])])
    margin = 1e-3 * (trial[1] - trial[0])
    return Critical(
        safety_factor=factor,
        distance_m=(profile.origin_m + profile.sign * x)[:: profile.sign],
        elevation_m=(profile.datum_m + circle.height(x)[0])[:: profile.sign],
        centre=(profile.origin_m + profile.sign * circle.centre_x.item(), profile.datum_m + circle.centre_z.item()),
        radius=circle.radius.item(),
        direction=profile.sign,
        depth_m=float((profile.ground(probes) - circle.height(probes)).max()),
        weight_kn_m=float(slices.weight.sum()),
        touches_end=bool(trial[0] < margin or trial[1] > profile.along[-1] - margin),
        has_tension=bool(-thrust.min() > max(TENSION * np.abs(thrust).max(), 1e-3 * slices.weight.sum())),
        method=search.method if rigorous else BISHOP,
        shear_ratio=float(ratio[0]),
        converged_share=1.0,
    )
