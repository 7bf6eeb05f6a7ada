"""What the zone recurrence job gives: a fitted source for each zone and depth layer."""

from __future__ import annotations

from dataclasses import dataclass

from ..files.tables import Table
from ..language import tr
from .layer_periods import LayerPeriods
from .posterior import Branch
from .recurrence import Periods
from .zone_fits import ZoneFit
from .zone_layers import ZoneLayer
from .zone_parameters import ZoneParameters


@dataclass(frozen=True)
class FittedSource:
    name: str
    place: ZoneLayer
    fit: ZoneFit
    periods: Periods
    parameters: ZoneParameters
    branches: list[Branch]  # empty unless they were asked for
    is_whole_area: bool = False

    @property
    def label(self) -> str:
        """For a reader. One who gave no zones would not know the name of the box that stands in for them."""
        if not self.is_whole_area:
            return self.name
        return tr("the whole area, {top:g}–{bottom:g} km").format(
            top=self.parameters.upper_km, bottom=self.parameters.lower_km
        )


@dataclass(frozen=True)
class Family:
    """The sources of one kind and depth, fitted together."""

    kind: str
    is_very_deep: bool
    fit: ZoneFit
    periods: Periods


@dataclass(frozen=True)
class Recurrence:
    table: Table  # of the zones, without what an earlier run added
    input_rows: list[int]  # where each of them is in the input
    sources: list[FittedSource]
    families: list[Family]  # the shallowest first
    periods: LayerPeriods

    @property
    def zones(self) -> list[ZoneParameters]:
        return [source.parameters for source in self.sources]

    @property
    def regional_b(self) -> float | None:
        """Of the shallowest family that has events."""
        fits = (family.fit for family in self.families if len(family.fit.magnitude))
        return next((fit.slope.b for fit in fits if fit.slope), None)
