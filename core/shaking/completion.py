"""The completion job: from a table of readings to a value for every station of a network."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace

from ..errors import Grave, InputError, Warn, ignore, listing
from ..files.tables import CODE_NAMES, Table
from ..files.text import fold, key
from ..files.units import Quantity, period_of, quantity_of, unread_unit
from ..language import tr
from .joint import complete_jointly
from .network import JointModel, Network, PairwiseModel, Station
from .observations import ESTIMATED, MEASURED, UNESTIMATED
from .pairwise import Estimate, complete, warn_of_useless
from .readings import check_one_earthquake, reading_values, surface_rows, with_codes_emptied
from .station_statuses import read_statuses

MEASURES = ("pga", "pgh", "arias", "duration")
_OTHER_MEASURES = re.compile(r"(^|_)(p?sa\d*|mmi|pgd|cav|vs30)(_|$)")


@dataclass(frozen=True)
class Completion:
    network: Network
    field: str  # as the table spells it
    estimates: Mapping[str, Estimate]  # by code, the readings included, and in their unit

    def status(self, station: Station) -> str:
        if station.code not in self.estimates:
            return UNESTIMATED
        return ESTIMATED if self.estimates[station.code].parent else MEASURED

    @property
    def statuses(self) -> list[str]:
        return [self.status(station) for station in self.network.stations]


def complete_network(
    table: Table,
    field: str,
    network: Network,
    measure: str | None = None,
    warn: Warn = ignore,
    skip_empty: bool = False,
) -> Completion:
    """Without a `measure`, it is the one that the field's name gives, or else PGA.

    With `skip_empty`, a station whose value is a missing-value code is silent.
    """
    column = table.require(field)
    quantity = quantity_of(column)
    measure = measure or quantity.measure or MEASURES[0]
    if len(network.measures) == 1 and (measure == MEASURES[0] or not set(network.measures) & set(MEASURES)):
        (measure,) = network.measures  # a dialog sends the first choice even if nobody chose it
    model = _model_for(quantity, measure, network)
    if measure not in (*MEASURES, "pgv", fold(column)):
        message = tr("The network was fitted to “{measure}”. Make sure that “{field}” holds the same.")
        warn(message.format(measure=measure, field=column))
    elif measure != fold(column) and not quantity.measure and _names_another_measure(column):
        message = tr(
            "By its name, “{field}” is not {measure}, whose model was used. The estimates may be far off. Choose "
            "another field, or make a model of this one with “Fit network”."
        )
        warn(Grave(message.format(field=column, measure=measure)))
    scale = _scale_to_model(quantity, measure, model, warn)
    meaning = _heading(measure, quantity.unit or model.unit)
    if skip_empty:
        table = with_codes_emptied(table, column, warn, meaning)
    readings = _readings(table.select(surface_rows(table, warn)), column, meaning, network, warn)
    scaled = {code: value * scale for code, value in readings.items()}
    _check_range(scaled, model, warn)
    if isinstance(model, JointModel) and not all(scaled.values()):
        warn(tr("Readings of zero are kept, but the joint model cannot use them for the other stations."))
    estimates = {
        code: replace(estimate, value=readings.get(code, estimate.value / scale))
        for code, estimate in complete_readings(model, scaled).items()
    }
    warn_of_useless(estimates, warn)
    if unestimated := [station.code for station in network.stations if station.code not in estimates]:
        warn(
            tr("No chain of parents gives a positive value for these stations, which stay empty: {codes}.").format(
                codes=listing(unestimated, 100)
            )
        )
    return Completion(network, column, estimates)


def complete_readings(model: PairwiseModel | JointModel, readings: Mapping[str, float]) -> dict[str, Estimate]:
    return complete_jointly(model, readings) if isinstance(model, JointModel) else complete(model, readings)


def measure_of(field: str) -> str:
    """The name under which a fitted network keeps its model of this field."""
    return quantity_of(field).measure or fold(field)


def _names_another_measure(field: str) -> bool:
    """A spectral value has the unit of a PGA, but soft ground amplifies it quite differently."""
    return bool(period_of(field) or _OTHER_MEASURES.search(fold(field)))


def _model_for(quantity: Quantity, measure: str, network: Network) -> PairwiseModel | JointModel:
    if quantity.measure not in (None, measure):
        raise InputError(
            tr("The field “{field}” holds {found}, but the measure is set to {measure}. Make the two agree.").format(
                field=quantity.field, found=quantity.measure, measure=measure
            )
        )
    if measure not in network.measures:
        raise InputError(
            tr("The network model has no “{measure}”. It has: {measures}.").format(
                measure=measure, measures=listing(network.measures)
            )
        )
    return network.measures[measure]


def _scale_to_model(quantity: Quantity, measure: str, model: PairwiseModel | JointModel, warn: Warn) -> float:
    if not model.unit:
        if quantity.unit:
            warn(
                tr("The network model does not know its unit, and takes it to be that of “{field}”.").format(
                    field=quantity.field
                )
            )
        return 1.0
    if quantity.unread:
        raise InputError(unread_unit(quantity.field) + " " + tr("Rename it like pga_gal."))
    if not quantity.unit:
        warn(
            tr("The name “{field}” gives no unit, so its values were taken as {measure} in {unit}.").format(
                field=quantity.field, measure=measure, unit=model.unit
            )
        )
        return 1.0
    # Naming the field after the measure keeps only the units that such a measure can have.
    given, wanted = (quantity_of(_heading(measure, unit)) for unit in (quantity.unit, model.unit))
    if given.scale is None or wanted.scale is None:
        raise InputError(
            tr(
                "The field “{field}” is in {unit}, but the model of {measure} is in {wanted}. Check the measure."
            ).format(field=quantity.field, unit=quantity.unit, measure=measure, wanted=model.unit)
        )
    return given.scale / wanted.scale


def _heading(measure: str, unit: str) -> str:
    """A network's own measure is a field's name, whose unit must not stand beside this one."""
    return f"{quantity_of(measure).measure or 'value'} ({unit})"


def _readings(table: Table, column: str, meaning: str, network: Network, warn: Warn) -> dict[str, float]:
    """The measured values by the network's own codes."""
    check_one_earthquake(table, warn)
    codes = table.texts(table.require(*CODE_NAMES))
    table.refuse([not code for code in codes], tr("it has no station code. Fill it in or remove the row."))
    known = {key(station.code): station.code for station in network.stations}
    statuses = read_statuses(table, warn)
    readings: dict[str, float] = {}
    unknown, silent = [], []
    for row, (code, value) in enumerate(zip(codes, reading_values(table, column, meaning))):
        if key(code) not in known:
            unknown.append(code)
        elif math.isnan(value) or statuses[row] != MEASURED:
            silent.append(code)
        elif readings.setdefault(known[key(code)], float(value)) != value:
            raise InputError(
                tr("{where}: this station has another row with a different value. Keep one.").format(
                    where=table.where(row)
                )
            )
    if unknown:
        warn(tr("Unknown to the network model, and left out: {codes}.").format(codes=listing(unknown, 100)))
    if silent:
        warn(tr("These rows have no measured value and were taken as silent: {codes}.").format(codes=listing(silent)))
    if not readings:
        raise InputError(
            tr(
                "{table} has no value for any station of the network. Its codes: {codes}. The network's: {known}."
            ).format(table=table.name, codes=listing(codes, 10) or "—", known=listing(known.values(), 10))
        )
    return readings


def _check_range(readings: Mapping[str, float], model: PairwiseModel | JointModel, warn: Warn) -> None:
    if model.valid_range is None:
        return
    low, high = model.valid_range
    if outside := [code for code, value in readings.items() if not low <= value <= high]:
        warn(
            Grave(
                tr(
                    "The model holds from {low:g} to {high:g} {unit}. These readings are outside that range, so check "
                    "their unit and distrust their estimates: {codes}."
                ).format(low=low, high=high, unit=model.unit, codes=listing(outside))
            )
        )
