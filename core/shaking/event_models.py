"""What ground-motion models expect of an earthquake's measures, on the larger horizontal component."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..errors import InputError, Warn, listing
from ..files.tables import Table
from ..files.text import key
from ..files.units import GAL_PER_G
from ..language import tr
from ..motion.earthquake import Earthquake
from ..motion.model import GroundMotionModel, Motion
from ..motion.registry import find_model
from ..motion.situation import Situation
from ..motion.weights import normalised
from .measure_correlation import PERIODS_S, PGA, PGV
from .station_reports import MEASURES

#: The larger horizontal over the mean of both, for each measure (Beyer and Bommer 2006; not checked against the paper).
LARGER_OVER_MEAN = np.array([1.15, 1.1, 1.15, 1.14, 1.2, 1.2])
#: PGV in cm/s for SA(1 s) of 1 g (Newmark and Hall 1982; not checked against the book). Its sigma is our assumption.
_PGV_PER_G, _PGV_SIGMA_LN = GAL_PER_G / (2 * math.pi * 1.65), 0.3
#: τ over σ where a model does not split its sigma: our assumption, usual among those that do.
_BETWEEN_SHARE = 0.5
#: Between these distances a second event term takes over, so that a wrong rate of attenuation does not bias the map
#: near the earthquake. The two are correlated by a half.
_NEAR_KM, _FAR_KM = 120.0, 300.0
_CRUST_KM, _DEEPEST_INTERFACE_KM = 35.0, 60.0


class Expectation(NamedTuple):
    """Arrays of (measures, places), in ln of the bands' units. Intensity's row is PGV's."""

    ln_median: np.ndarray
    within_ln: np.ndarray
    between_ln: np.ndarray  # with the near and the far event term on a further axis
    rupture_km: np.ndarray  # of the places alone


@dataclass(frozen=True)
class ModelSet:
    earthquake: Earthquake
    models: Sequence[GroundMotionModel]
    weights: Sequence[float]

    @property
    def reach_km(self) -> float:
        return min(model.distance_range_km[1] for model in self.models)

    def expect(self, longitude: np.ndarray, latitude: np.ndarray, vs30_ms: np.ndarray) -> Expectation:
        """The weighted mean of the ln medians. The models' disagreement adds to φ."""
        distance_km = self.earthquake.distances(longitude, latitude)
        sums = np.zeros((3, len(MEASURES), len(longitude)))
        for model, weight in zip(self.models, self.weights):
            situation = self.earthquake.situation(model, distance_km, vs30_ms)
            median, within, between = _measures(model, situation)
            sums += weight * np.array([median, within**2 + median**2, between**2])
        angle = np.interp(distance_km("rrup"), (_NEAR_KM, _FAR_KM), (0, math.pi / 3))
        between = np.sqrt(sums[2])[..., None] * np.column_stack([np.cos(angle), np.sin(angle)])
        return Expectation(sums[0], np.sqrt(sums[1] - sums[0] ** 2), between, distance_km("rrup"))


def choose_models(earthquake: Earthquake, model: str, tree: Table | None, warn: Warn, note: Warn) -> ModelSet:
    """The logic tree's models, or the one named, or the one that suits the earthquake's depth and mechanism."""
    default, kind = _default_model(earthquake)
    if tree is not None:
        if model:
            raise InputError(tr("Give GMPE or LOGIC_TREE, not both."))
        models, weights = _read_tree(tree, warn)
    else:
        models, weights = [find_model(model or default, warn=warn)], [1.0]
        if not model:
            note(
                tr(
                    "From its depth of {depth:.0f} km, size and mechanism this was taken for {kind}, and mapped with "
                    "{model}. To choose otherwise, set GMPE or LOGIC_TREE."
                ).format(depth=earthquake.depth_km, kind=kind, model=default)
            )
    for each in models:
        _review(each, _situation(earthquake, np.array([50.0]), 760.0), note)
    return ModelSet(earthquake, models, weights)


def _situation(earthquake: Earthquake, distance_km: np.ndarray, vs30_ms: np.ndarray | float) -> Situation:
    return Situation(earthquake.magnitude, distance_km, vs30_ms, earthquake.rake_deg, earthquake.depth_km)


def _default_model(earthquake: Earthquake) -> tuple[str, str]:
    situation = _situation(earthquake, np.zeros(1), 760.0)
    depth_km, magnitude = situation.depth_km, situation.magnitude
    thrust, unknown = situation.mechanism() == "thrust", situation.rake_deg is None
    great = magnitude >= 8 and (thrust or unknown)
    deep_thrust = thrust and (depth_km > _CRUST_KM or (magnitude >= 7 and depth_km >= 20))
    if depth_km <= _DEEPEST_INTERFACE_KM and (great or deep_thrust):
        return "abrahamson2015 type=interface", tr("an earthquake on a subduction interface")
    if depth_km > _CRUST_KM:
        return "abrahamson2015 type=inslab", tr("an earthquake inside a subducting slab")
    return "boore2014", tr("a shallow earthquake in active crust")


def _read_tree(table: Table, warn: Warn) -> tuple[list[GroundMotionModel], list[float]]:
    """Rows of source branches, which a hazard study's tree may have, mean nothing for one earthquake."""
    weights = table.filled_numbers(table.require("weight", "peso"))
    columns = table.texts(table.require("gmpe", "model")), table.texts(table.find("region")), weights
    rows = [row for row in zip(*columns) if row[0]]
    if len({key(region) for _, region, _ in rows}) != 1:
        raise InputError(
            tr("{table} must hold the models of one region. Keep the rows for this earthquake's.").format(
                table=table.name
            )
        )
    models = [find_model(text, region, warn) for text, region, _ in rows]
    return models, normalised([weight for *_, weight in rows], table.name)


def _review(model: GroundMotionModel, situation: Situation, note: Warn) -> None:
    lacking = [MEASURES[measure] for measure, period_s in PERIODS_S.items() if not model.has_period(period_s)]
    if model.unit != "g" or model.component == "vertical":
        lacking = list(MEASURES)
    if lacking:
        raise InputError(
            tr("{model} does not give horizontal {measures}. Choose another model, or use “Shaking map”.").format(
                model=model, measures=listing(lacking)
            )
        )
    if model.for_velocity() is None:
        note(tr("{model} gives no PGV, so it is taken from SA(1 s), with a larger sigma.").format(model=model))
    if np.isnan(model.predict(0.0, situation).between_ln).any():
        note(tr("{model} does not split its sigma, so half of it is taken as between events.").format(model=model))
    if model.component != "larger horizontal":
        note(
            tr("{model} ({component}) is raised by 10 to 20 % to give the larger horizontal component.").format(
                model=model, component=model.component_name
            )
        )


def _measures(model: GroundMotionModel, situation: Situation) -> np.ndarray:
    """The ln median, φ and τ, as (3, measures, places)."""
    rows = {measure: split_motion(model.predict(period_s, situation)) for measure, period_s in PERIODS_S.items()}
    if (velocity := model.for_velocity()) is not None:
        rows[PGV] = split_motion(velocity.predict(0.0, situation))
    else:
        median, within, between = rows[MEASURES.index("sa_1_g")]
        rows[PGV] = median + math.log(_PGV_PER_G), np.hypot(within, _PGV_SIGMA_LN), between
    values = np.swapaxes([rows.get(measure, rows[PGV]) for measure in range(len(MEASURES))], 0, 1)
    values[0, PGA] += math.log(GAL_PER_G)
    if model.component != "larger horizontal":
        values[0] += np.log(LARGER_OVER_MEAN)[:, None]
    return values


def split_motion(motion: Motion) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The ln median, φ and τ, also from a model that does not split its sigma."""
    unsplit = np.isnan(motion.between_ln + motion.within_ln)
    within = np.where(unsplit, math.sqrt(1 - _BETWEEN_SHARE**2) * motion.sigma_ln, motion.within_ln)
    return motion.ln_median, within, np.where(unsplit, _BETWEEN_SHARE * motion.sigma_ln, motion.between_ln)
