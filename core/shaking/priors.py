"""What a shaking map may know before the readings: the earthquake, a network's station terms, the site periods."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..errors import Grave, InputError, Progress, Warn, ignore, listing
from ..files.text import key
from ..files.units import model_unit, period_of, quantity_of, unit_of
from ..geometry.grid import Window
from ..geometry.raster_contents import require_periods
from ..geometry.rasters import Raster
from ..language import tr
from ..motion.earthquake import Earthquake
from ..motion.ground import Ground, Sites
from ..motion.model import GroundMotionModel
from .completion import measure_of
from .conditioning import Covariate, Trend
from .event_models import split_motion
from .kriged_surface import KrigedSurface
from .kriging_fit import ModelSigmas
from .map_layout import MapLayout
from .network import JointModel, Network
from .observations import LogScale, Observations
from .site_classes import class_indices, class_names
from .surface import NO_ZONE, UNSAMPLED_CLASS


@dataclass(frozen=True)
class Prior:
    earthquake: Earthquake | None = None
    model: GroundMotionModel | None = None
    ground: Ground = Ground()
    period_s: float | None = None  # of the field, if its name gives none
    network: Network | None = None
    site_periods: Raster | None = None


def trends_of(prior: Prior, layout: MapLayout, warn: Warn, progress: Progress) -> list[Trend]:
    ground = prior.ground
    soil = {"VS30_RASTER": ground.vs30_raster, "VS30_FIELD": ground.vs30_field, "AMPLIFICATION": ground.factors}
    if any(soil.values()) and (prior.earthquake is None or prior.network is not None):
        raise InputError(
            tr("{name} needs an earthquake, and no NETWORK, whose terms hold the soil already.").format(
                name=next(name for name, given in soil.items() if given)
            )
        )
    trends = [_model_trend(layout, prior, prior.earthquake, warn)] if prior.earthquake else []
    return [*trends, _station_terms(layout, prior.network, warn, progress)] if prior.network else trends


def covariate_of(prior: Prior, layout: MapLayout, warn: Warn) -> Covariate | None:
    raster, points = prior.site_periods, layout.observations
    if raster is None:
        return None

    def checked(periods_s: np.ndarray) -> np.ndarray:
        require_periods(raster, periods_s)
        return np.where(periods_s > 0, np.maximum(periods_s, 0.02), np.nan)

    periods_s = checked(raster.at(points.longitude, points.latitude)[0])
    if np.isfinite(periods_s).sum() < 3:
        raise InputError(tr("{file} has a value at fewer than three stations.").format(file=raster.name))
    if np.isnan(periods_s).any():
        warn(
            tr("Places without a site period share one term: {codes}.").format(
                codes=listing(points.code[np.isnan(periods_s)])
            )
        )
    return Covariate(periods_s, lambda window: checked(raster.on(layout.map_grid, window)))


def _model_trend(layout: MapLayout, prior: Prior, earthquake: Earthquake, warn: Warn) -> Trend:
    model, ground, points = prior.model, prior.ground, layout.observations
    if model is None:
        raise InputError(tr("Choose a ground-motion model in GMPE."))
    if quantity_of(layout.field).measure == "pgv":
        model = model.for_velocity() or model
    ground.check_models([model])
    period_s, ln_scale = _measure(layout.field, prior.period_s, model)

    def expected(sites: Sites) -> tuple[np.ndarray, ModelSigmas]:
        motion = earthquake.motion(model, [period_s], sites.longitude, sites.latitude, sites.vs30_ms, warn)
        ln_factor = 0 if sites.amplification is None else np.nan_to_num(sites.amplification[:, 0, 0])
        ln_median, within_ln, between_ln = split_motion(motion)
        sigmas = ModelSigmas(*(max(float(part.mean()), 0.01) for part in (between_ln, within_ln)))
        return ln_median[0] + ln_factor - ln_scale, sigmas

    def on_cells(window: Window, _: np.ndarray | None) -> tuple[np.ndarray, float]:
        chosen, sites = ground.cells(layout.map_grid, window, [period_s], warn)
        values = np.full(len(chosen), np.nan)
        if chosen.any():
            values[chosen] = expected(sites)[0]
        return values.reshape(window.rows, window.columns), 0.0

    vs30_ms = ground.of_stations(points.longitude, points.latitude, layout.stations, layout.map_grid.grid, warn)
    sites = ground.amplified(Sites(points.longitude, points.latitude, vs30_ms), [period_s], warn)
    if not sites.known.all():
        warn(
            tr("These lie outside the amplification raster and were taken as rock: {codes}.").format(
                codes=listing(points.code[~sites.known])
            )
        )
    at_points, sigmas = expected(sites)
    _check_agreement(points, at_points, sigmas, warn)
    return Trend(at_points, on_cells, sigmas)


def _measure(field: str, given_period_s: float | None, model: GroundMotionModel) -> tuple[float, float]:
    """The period, and the ln of the factor from the field's unit to the model's."""
    period_s, unit = period_of(field) if given_period_s is None else given_period_s, unit_of(field)
    if period_s is None or not unit:
        raise InputError(
            tr(
                "To be compared with a model, “{field}” must name its measure and unit, as pga_gal and sa_0p3_g do."
            ).format(field=field)
        )
    if model_unit(unit)[0] != model.unit:
        raise InputError(
            tr("{model} gives {unit}, and “{field}” holds another quantity.").format(
                model=model, unit=model.unit, field=field
            )
        )
    return period_s, float(np.log(model_unit(unit)[1]))


def _check_agreement(points: Observations, model_ln: np.ndarray, sigmas: ModelSigmas, warn: Warn) -> None:
    gap_ln = float(np.median(np.log(np.maximum(points.value, 1e-30)) - model_ln))
    if abs(gap_ln) > 2 * np.hypot(*sigmas):
        warn(
            Grave(
                tr(
                    "The readings are typically {factor:.2g} times what the model gives. Check the unit, the "
                    "earthquake, the soil and the choice of model: far from the stations the map follows the model."
                ).format(factor=np.exp(gap_ln))
            )
        )


def _station_terms(layout: MapLayout, network: Network, warn: Warn, progress: Progress) -> Trend:
    points, grid = layout.observations, layout.map_grid.grid
    model = network.measures.get(measure_of(layout.field))
    if not isinstance(model, JointModel) or any(station.longitude is None for station in network.stations):
        raise InputError(
            tr("NETWORK must be a joint model of {measure}, with every station's position.").format(
                measure=measure_of(layout.field)
            )
        )
    own = dict(zip(map(key, model.codes), model.terms_ln))
    if not set(own) & set(map(key, points.code)):
        raise InputError(tr("No station of the map is in NETWORK. Check the codes."))
    longitude, latitude = np.transpose([(each.longitude, each.latitude) for each in network.stations])
    terms = Observations.of_readings(longitude, latitude, np.exp(model.terms_ln))
    names = class_names(points)
    terms = replace(
        terms,
        site_class=np.array([each.zone if key(each.zone) in names else "" for each in network.stations], dtype=object),
    )
    surface = KrigedSurface.fit(terms, LogScale(), progress)
    # The map's classes as the terms' own, then the two negative codes, which index themselves from the end.
    translated = np.append(class_indices(names, class_names(terms)), [NO_ZONE, UNSAMPLED_CLASS])
    between = surface.model.at(points.positions_km, class_indices(points.site_class, class_names(terms)))[0]
    warn(tr("The score uses each station's own term, so it is better than the map's between the stations."))

    def on_cells(window: Window, classes: np.ndarray | None) -> tuple[np.ndarray, np.ndarray]:
        factors, sigma_ln = surface.tile(grid, window, None if classes is None else translated[classes], ignore)
        return np.log(factors), sigma_ln

    return Trend(np.array([own.get(key(code), kriged) for code, kriged in zip(points.code, between)]), on_cells)
