"""What the hazard jobs share: a study from the user's choices, and its warnings."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..arguments import require_choice, require_positive
from ..errors import InputError, Warn, listing
from ..files.tables import Table
from ..language import tr
from ..motion.model import GroundMotionModel
from ..motion.periods import choose_periods
from ..motion.registry import find_model
from .ground_nodes import nodes_for
from .logic_tree import logic_tree
from .planned_study import Study
from .reach import default_reach_km
from .settings import Settings
from .sources import UNRATED, Source
from .suitability import warn_of_unsuited_sources

LOGIC_TREE_NAMES = ("gmpe", "weight", "branch")
MEASURES = ("acceleration", "pgv")
DEFAULT_RETURN_PERIODS_YR = (475.0,)
_FARTHEST_KM = 2000
#: Averages of the horizontals. Their medians agree within a few percent, so mixing them is noted only in the report.
_AVERAGES = ("geometric mean", "GMRotI50", "RotD50")


@dataclass(frozen=True)
class StudyRequest:
    """What the user said of a study. Lists that are empty take their defaults."""

    sources: Sequence[Source]
    #: Such as ``abrahamson2015 type=inslab``. It serves the regions that the logic tree gives no model.
    model: str = ""
    logic_tree: Table | None = None
    periods_s: Sequence[float] = ()
    levels_g: Sequence[float] = ()
    quantiles: Sequence[float] = ()
    truncation_sigmas: float | None = None
    #: Without one, the reach follows the kind and size of each source.
    maximum_distance_km: float | None = None
    finite_ruptures: bool = True
    #: Whether a source that has no model takes the built-in one for its kind of earthquake.
    default_models: bool = False
    #: One of `MEASURES`. PGV has no periods, and takes `levels_cm_s`.
    measure: str = "acceleration"
    levels_cm_s: Sequence[float] = ()


def plan_study(request: StudyRequest, whole_spectrum: bool, vs30_ms: np.ndarray | None, warn: Warn) -> Study:
    """`vs30_ms` holds every velocity that will be asked for, if they are known beforehand."""
    _check_measure(request)
    unrated = tuple(source for source in request.sources if source.support == UNRATED)
    tree = logic_tree(
        [source for source in request.sources if source.support != UNRATED],
        request.logic_tree,
        request.model,
        lambda text, region: _for_measure(find_model(text, region, warn), request.measure),
        warn,
        request.default_models,
    )
    warn_of_unsuited_sources(tree, warn)
    settings = _settings(request, choose_periods(request.periods_s, tree.models, whole_spectrum))
    quantiles = tuple(_distinct_positive(request.quantiles, "QUANTILES"))
    if quantiles and quantiles[-1] >= 1:
        raise InputError(tr("QUANTILES must be between 0 and 1."))
    chosen = len(tree.default_kinds) < len(tree.models)  # the note on built-in models tells of their components
    if chosen and len({model.component in _AVERAGES or model.component for model in tree.models}) > 1:
        components = listing(f"{model.id} ({model.component_name})" for model in tree.models)
        warn(
            tr("The models predict different components, which are not converted: {models}.").format(models=components)
        )
    study = Study(tree, settings, quantiles, unrated=unrated)
    if request.maximum_distance_km is None:
        study = study.reaching(default_reach_km)
    if vs30_ms is not None:
        study = replace(study, vs30_nodes_ms=nodes_for(vs30_ms))
        state_cautions(study, vs30_ms, warn)
    return study


def state_cautions(study: Study, vs30_ms: np.ndarray, warn: Warn) -> None:
    for caution in study.cautions((vs30_ms.min(), vs30_ms.max())):
        warn(caution)


def warn_unreached(study: Study, codes: Collection[str], warn: Warn) -> None:
    if len(codes):
        warn(
            tr(
                "No source within {distance:g} km reaches the lowest level here, so the hazard is zero: {codes}."
            ).format(
                distance=min(study.reaches_km.values(), default=study.settings.maximum_distance_km),
                codes=listing(codes),
            )
        )


def checked_return_periods(given_yr: Iterable[float]) -> list[float]:
    years = _distinct_positive(given_yr, "RETURN_PERIODS")
    if not years or years[0] < 1:
        raise InputError(tr("RETURN_PERIODS takes years, such as 475, and not probabilities."))
    return years


def positive(number: float, name: str) -> float:
    require_positive(name, number)
    return float(number)


def _distinct_positive(numbers: Iterable[float], name: str) -> list[float]:
    return sorted({positive(number, name) for number in numbers})


def _check_measure(request: StudyRequest) -> None:
    require_choice("MEASURE", request.measure, MEASURES)
    if request.measure == "pgv" and any(request.periods_s):
        raise InputError(tr("PGV has no periods. Leave PERIODS empty, or set MEASURE to acceleration."))
    check_level_unit(request.measure, "LEVELS", bool(len(request.levels_g)), bool(len(request.levels_cm_s)))


def check_level_unit(measure: str, name: str, in_g: bool, in_cm_s: bool) -> None:
    """Refuse levels in the other measure's unit."""
    if in_g if measure == "pgv" else in_cm_s:
        right, wrong = (f"{name}_CM_S", f"{name}_G")[:: 1 if measure == "pgv" else -1]
        raise InputError(
            tr("MEASURE={measure} takes {right}, and not {wrong}.").format(measure=measure, right=right, wrong=wrong)
        )


def _for_measure(model: GroundMotionModel, measure: str) -> GroundMotionModel:
    if chosen := model.for_velocity() if measure == "pgv" else model:
        return chosen
    raise InputError(tr("{model} gives no PGV. Choose another model, or another MEASURE.").format(model=model))


def _settings(request: StudyRequest, periods_s: Sequence[float]) -> Settings:
    limit_km = _FARTHEST_KM if request.maximum_distance_km is None else request.maximum_distance_km
    if positive(limit_km, "MAX_DISTANCE_KM") > _FARTHEST_KM:
        raise InputError(tr("MAX_DISTANCE_KM cannot exceed {limit}.").format(limit=_FARTHEST_KM))
    if not 0 <= (request.truncation_sigmas or 0) < math.inf:
        raise InputError(
            tr("{name} must be a number of at least {least:g}, not “{value}”.").format(
                name="TRUNCATION", least=0, value=request.truncation_sigmas
            )
        )
    unit, name = ("cm/s", "LEVELS_CM_S") if request.measure == "pgv" else ("g", "LEVELS_G")
    settings = Settings(tuple(periods_s), (), request.truncation_sigmas, limit_km, request.finite_ruptures, unit=unit)
    levels = tuple(_distinct_positive([*request.levels_g, *request.levels_cm_s], name))
    return replace(settings, levels_g=levels or settings.default_levels)
