"""What the user must know of fitted sources, the gravest first."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from ..errors import Grave, Warn, listing, reworded
from ..hazard.magnitudes import gutenberg_richter
from ..hazard.source_checks import b_doubts, zone_doubts
from ..hazard.sources import Zone, oriented_rings
from ..language import tr
from ..motion.region_kinds import CRUSTAL, SLAB, region_kinds
from . import depth_layers
from .catalogue import Catalogue, scale_of
from .completeness import FEW_EVENTS
from .source_doubts import review_evidence
from .zone_events import Zones
from .zone_parameters import ALMOST_NO_EVENTS, FLOOR, NONE, OBSERVED
from .zone_sources import FittedSource, Recurrence

# Shares of a zone that lie in the catalogue's box.
_WELL_COVERED, _HARDLY_COVERED = 0.7, 0.1
_FEWEST_IN_A_SLAB, _MEGATHRUST_MAGNITUDE, _UPPER_CRUST_KM = 5, 7.8, 25.0
#: Tells a message with its {zones} filled in by the sources that pass a test, if any does.
TellOfZones = Callable[[Warn, str, Callable[[FittedSource], object]], None]


def with_cover(source: FittedSource, covered: float) -> FittedSource:
    """Where the catalogue did not look, a lack of events says nothing."""
    if covered >= _HARDLY_COVERED or source.parameters.events >= FEW_EVENTS:
        return source
    reason = "; ".join(filter(None, [source.parameters.reason, tr("it lies outside the area of the catalogue")]))
    return replace(source, parameters=replace(source.parameters, support=NONE, reason=reason))


def review(
    recurrence: Recurrence,
    zones: Zones,
    covered: Sequence[float],
    layering: depth_layers.Layering,
    warn: Warn,
    inform: Warn,
) -> None:
    def tell_of(tell: Warn, message: str, is_meant: Callable[[FittedSource], object]) -> None:
        if names := [source.label for source in recurrence.sources if is_meant(source)]:
            tell(reworded(message, message.format(zones=listing(names, 12), count=FEW_EVENTS)))

    _review_data(tell_of, covered, warn)
    _review_laws(tell_of, zones, warn)
    review_evidence(recurrence, warn)
    _review_depths(tell_of, recurrence, layering, warn, inform)
    _review_estimates(tell_of, float(np.ptp(recurrence.periods.events.year)), warn, inform)
    _review_magnitudes(recurrence, warn, inform)
    fitted = {source.place.zone for source in recurrence.sources}
    if left_out := [label for zone, label in enumerate(zones.table.labels()) if zone not in fitted]:
        message = tr("These zones are left out, since nothing of them lies within the depths kept: {zones}.")
        warn(message.format(zones=listing(left_out, 12)))


def _review_data(tell_of: TellOfZones, covered: Sequence[float], warn: Warn) -> None:
    tell_of(
        warn,
        Grave(
            tr(
                "These zones lie outside the area of the catalogue, so their hazard is unknown, not low. Use a wider "
                "catalogue, or give them a rate: {zones}."
            )
        ),
        lambda source: (
            covered[source.place.zone] < _HARDLY_COVERED
            and source.parameters.events < FEW_EVENTS
            and not source.place.suffix
        ),
    )
    tell_of(
        warn,
        Grave(tr("These zones stay without a rate, for the “reason” given: {zones}.")),
        lambda source: source.parameters.rate is None,
    )
    tell_of(
        warn,
        tr("These zones reach well beyond all events. If the catalogue ends there, their rate is too low: {zones}."),
        lambda source: (
            covered[source.place.zone] < _WELL_COVERED
            and (covered[source.place.zone] >= _HARDLY_COVERED or source.parameters.events >= FEW_EVENTS)
            and not source.place.suffix
        ),
    )
    tell_of(
        warn,
        tr(
            "These zones have almost no events, so their rate rests on the time observed and may be far off. A quiet "
            "zone is not a safe one: {zones}."
        ),
        lambda source: (
            source.parameters.events < ALMOST_NO_EVENTS
            and source.parameters.rate is not None
            and source.place.is_home
            and covered[source.place.zone] >= _HARDLY_COVERED
        ),
    )


def _review_laws(tell_of: TellOfZones, zones: Zones, warn: Warn) -> None:
    tell_of(
        warn,
        Grave(
            tr(
                "These zones have more earthquakes for their area than any region on Earth. Check the years, the "
                "magnitudes and the declustering: {zones}."
            )
        ),
        lambda source: _is_impossible(source, zones),
    )
    tell_of(
        warn,
        tr(
            "These zones have a b outside 0.6 to 1.5, where nearly every region's lies. Check the completeness and the "
            "magnitude scales: {zones}."
        ),
        lambda source: source.parameters.b is not None and b_doubts(source.parameters.b),
    )
    tell_of(
        warn,
        Grave(tr("These zones have had an earthquake above their mmax: {zones}.")),
        lambda source: source.parameters.mmax_obs > (source.parameters.mmax or np.inf) + 1e-6,
    )


def _is_impossible(source: FittedSource, zones: Zones) -> bool:
    law = source.parameters
    if law.rate is None or law.b is None or law.mmin is None or law.mmax is None or not law.events:
        return False
    ring, area_km2 = zones.outline(source.place.zone)
    zone = Zone(source.name, gutenberg_richter(law.b, law.mmin, law.mmax), oriented_rings([[ring]]))
    # The largest ring stands for the zone, with its share of the rate.
    rate = law.rate * min(zone.area_km2 / area_km2, 1.0)
    return bool(zone_doubts(replace(zone, magnitudes=zone.magnitudes.with_rate(rate))))


def _review_depths(
    tell_of: TellOfZones, recurrence: Recurrence, layering: depth_layers.Layering, warn: Warn, inform: Warn
) -> None:
    events = recurrence.periods.events
    slabs = [source.place for source in recurrence.sources if source.place.layer.kind == SLAB]
    over_slab = {place.zone for place in slabs if len(place.rows) >= _FEWEST_IN_A_SLAB}

    def is_assumed_crust(source: FittedSource) -> bool:
        place = source.place
        is_stated = layering.kinds or region_kinds(place.own.region) == (CRUSTAL,)
        return place.layer.kind == CRUSTAL and place.zone in over_slab and not is_stated

    if any(source.is_whole_area for source in recurrence.sources):
        interface = tr(
            "The shallow earthquakes lie over a slab and look like the interface's, but are taken as crustal. "
            "Give ZONES, with the “region” interface where it lies, or set DEPTH_LIMITS_KM and LAYER_KINDS."
        )
    else:
        interface = tr(
            "These zones lie over a slab, and their shallow events look like the interface's but are taken as crustal. "
            "Give such zones the “region” interface, or set DEPTH_LIMITS_KM and LAYER_KINDS: {zones}."
        )
    tell_of(
        warn,
        Grave(interface),
        lambda source: is_assumed_crust(source) and _looks_like_interface(events.select(source.place.rows)),
    )
    tell_of(
        warn,
        tr("These zones pool shallow and slab earthquakes under one law and one region: {zones}."),
        lambda source: (
            _share(source.place.depth_km > depth_layers.THICKEST_CRUST_KM) > 0.05
            and _share(source.place.depth_km <= depth_layers.CRUST_KM) > 0.05
        ),
    )
    tell_of(
        warn,
        tr("These zones have deep earthquakes, and many without a depth, which are taken as the shallowest: {zones}."),
        lambda source: source.place.zone in over_slab and _share(np.isnan(events.depth_km[source.place.rows])) > 0.25,
    )
    tell_of(inform, tr("Depth layers added to the zones: {zones}."), lambda source: source.place.suffix)
    if count := np.count_nonzero(depth_layers.unmeasured(events.depth_km)):
        inform(tr("Events without a depth, or with a fixed one, are taken as shallow: {count}.").format(count=count))


def _share(marked: np.ndarray) -> float:
    return float(marked.mean()) if len(marked) else 0.0


def _looks_like_interface(events: Catalogue) -> bool:
    """By a great earthquake, or else by mechanisms, or else by depths that go on down toward the slab."""
    if (events.magnitude >= _MEGATHRUST_MAGNITUDE).any():
        return True
    thrusts = depth_layers.mostly_thrusts(events.mechanism)
    return _share(events.depth_km > _UPPER_CRUST_KM) > 1 / 3 if thrusts is None else thrusts


def _review_estimates(tell_of: TellOfZones, years: float, warn: Warn, inform: Warn) -> None:
    tell_of(
        warn,
        tr("These zones have fewer than {count} events, so their b is poorly known; see BORROW_BELOW: {zones}."),
        lambda source: (
            not source.fit.posterior and source.parameters.b_from == "zone" and source.parameters.events < FEW_EVENTS
        ),
    )
    tell_of(
        warn,
        tr("These zones' mmax rests on the largest event of a catalogue shorter than its return period: {zones}."),
        lambda source: not source.fit.posterior and _too_short_for_mmax(source, years),
    )
    borrow = tr("These zones borrow the regional b: {zones}.")
    tell_of(warn, borrow, lambda source: source.fit.borrowed and not source.fit.posterior)
    tell_of(inform, borrow, lambda source: source.fit.borrowed and source.fit.posterior)
    tell_of(
        inform,
        tr("These zones' mmax is the floor for their kind of earthquake: {zones}."),
        lambda source: source.parameters.mmax_from == FLOOR,
    )


def _too_short_for_mmax(source: FittedSource, years: float) -> bool:
    """Whether mmax comes from the largest event, and the law expects under one of that size in these years."""
    zone = source.parameters
    if zone.a is None or zone.b is None or zone.mmax is None or zone.mmax_from is None:
        return False
    return zone.mmax_from.startswith(OBSERVED) and years * 10 ** (zone.a - zone.b * zone.mmax) < 1


def _review_magnitudes(recurrence: Recurrence, warn: Warn, inform: Warn) -> None:
    magnitude = np.concatenate([family.fit.magnitude for family in recurrence.families])
    if len(magnitude) and np.ptp(magnitude) < 3:
        inform(tr("The magnitudes span under 3 units, so the law is an extrapolation for large earthquakes."))
    scales = set(map(scale_of, set(recurrence.periods.events.magnitude_type)))
    if len(scales) == 1 and scales - {"mw", ""}:
        warn(
            tr("The magnitudes are {scale}, and the hazard algorithms will take them as Mw.").format(scale=min(scales))
        )
