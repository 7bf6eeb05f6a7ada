"""``sismo:zonerecurrence``: each zone's Gutenberg-Richter law, ready for the hazard algorithms."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any

from qgis.core import QgsProcessingOutputNumber

from ...core.errors import part_of
from ...core.language import tr
from ...core.seismicity.zone_parameters import MagnitudeLimits
from ...core.seismicity.zone_recurrence import RecurrenceSettings, fit_recurrence
from ...core.seismicity.zone_sources import Recurrence
from ...core.seismicity.zone_table import FITTED, REPLACED, source_table
from ...reports.seismicity.names import catalogue_title
from ...reports.seismicity.zone_recurrence import recurrence_page
from ..framework import compat, parameters
from ..framework.algorithm import Algorithm
from ..framework.parameters import Parameter, optional
from ..framework.run import Run
from ..inputs.layers import Source, read_source
from ..outputs.features import Features, carried_columns, flat_multipolygon
from ..outputs.report import write_report
from ..outputs.staging import Outputs
from . import catalogues
from .recurrence_inputs import law_parameters, layer_parameters, read_completeness, read_layering, zones_of
from .zone_style import source_style


class ZoneRecurrence(Algorithm):
    ID, GROUP = "zonerecurrence", "seismicity"
    MAIN = ("INPUT", "ZONES", "COMPLETENESS", "MMAX", "MMAX_FIELD", "BRANCHES")

    def displayName(self) -> str:
        return tr("Zone recurrence")

    def shortHelpString(self) -> str:
        return tr(
            "Give the main shocks from “Decluster”, and polygons of source zones. You get the zones with how "
            "often each has earthquakes of each size (its Gutenberg-Richter law), ready for “Hazard map”: "
            "“rate” is the number a year between “mmin” and “mmax”.\n\nCrustal, interface and slab events "
            "become separate sources. A zone with few events has its b drawn toward the regional one, and one "
            "with none gets a rate from the time observed: see “support”. The largest earthquake of a short "
            "catalogue says little about mmax: set it from geology where you can."
        )

    def declare(self) -> Iterable[Any]:
        yield catalogues.main_shocks_parameter()
        yield parameters.layer(
            "ZONES", tr("Source zones"), tr("Polygons. Their fields are kept."), compat.SOURCE_POLYGON
        )
        yield from _fit_parameters()
        yield from _source_parameters()
        yield from catalogues.sample_parameters()
        yield parameters.layer_output(
            "OUTPUT", tr("Zones with recurrence"), tr("For the hazard algorithms."), compat.SOURCE_POLYGON
        )
        yield parameters.report()
        yield QgsProcessingOutputNumber("REGIONAL_B", tr("b of all zones together"))

    def execute(self, run: Run, outputs: Outputs) -> None:
        catalogue, layer = catalogues.read_catalogue_table(run), read_source(run, "ZONES")
        zones = zones_of(run, layer)
        recurrence = fit_recurrence(
            catalogue,
            catalogues.read_selection(run),
            zones,
            _read_settings(run),
            run.warn,
            run.inform,
            part_of(run.progress, 0.3, 0.6),
        )
        title = catalogue_title(tr("Zones with recurrence"), recurrence.periods.events)
        outputs.layer("OUTPUT", title, _features(layer, recurrence), source_style(recurrence))
        outputs.number("REGIONAL_B", recurrence.regional_b)
        write_report(run, outputs, lambda: recurrence_page(recurrence, zones, part_of(run.progress, 0.6, 1)))


def _fit_parameters() -> Iterator[Parameter]:
    yield from law_parameters()
    yield optional(
        parameters.field(
            "MMAX_FIELD", tr("Field with each zone's largest magnitude"), tr("It goes before MMAX."), "ZONES"
        )
    )
    borrow_help = tr("Zones with fewer events take the b of all zones together, and keep their own rate.")
    yield parameters.number(
        "BORROW_BELOW", tr("Borrow b below this many events"), borrow_help, RecurrenceSettings.borrow_below, whole=True
    )
    increment_help = tr("Added to the largest event.")
    increment_label = tr("Margin over the largest event (magnitude)")
    yield parameters.number("MMAX_INCREMENT", increment_label, increment_help, MagnitudeLimits.mmax_increment)
    methods = {
        "auto": tr("Automatic"),
        "aki_utsu": tr("Aki and Utsu (one period)"),
        "weichert": tr("Weichert (several periods)"),
        "least_squares": tr("Least squares (biased)"),
    }
    method_help = tr("Automatic is Aki and Utsu for one period of completeness, and Weichert for several.")
    yield parameters.choice("METHOD", tr("Fitting method"), method_help, methods)
    overlaps = {"smallest": tr("Count an event in the smallest"), "each": tr("Count it in each")}
    overlap_help = tr("Where zones overlap, an event counts in the smallest, or in each if they are alternatives.")
    yield parameters.choice("OVERLAPS", tr("Overlapping zones"), overlap_help, overlaps)


def _source_parameters() -> Iterator[Parameter]:
    yield from layer_parameters()
    estimates = {
        "bayesian": tr("Bayesian: the region helps zones with few events"),
        "classical": tr("Classical: each zone's own events alone"),
    }
    estimates_help = tr(
        "Bayesian: every zone gets a rate, a b drawn toward the regional one, and a floor on mmax. "
        "Classical: no rate with under two events."
    )
    yield optional(parameters.choice("ESTIMATES", tr("Estimates"), estimates_help, estimates))
    branches_help = tr("Writes each source as weighted alternatives of b, rate and mmax, for QUANTILES of the hazard.")
    yield optional(parameters.switch("BRANCHES", tr("Write the uncertainty as branches"), branches_help))


def _read_settings(run: Run) -> RecurrenceSettings:
    return RecurrenceSettings(
        completeness=read_completeness(run),
        mc=run.optional_number("MC"),
        limits=MagnitudeLimits(
            mmin=run.optional_number("MMIN"),
            mmax=run.optional_number("MMAX"),
            mmax_field=run.text("MMAX_FIELD") if run.given("MMAX_FIELD") else None,
            mmax_increment=run.number("MMAX_INCREMENT"),
        ),
        borrow_below=run.number("BORROW_BELOW"),
        method=run.choice("METHOD"),
        overlaps=run.choice("OVERLAPS"),
        layering=read_layering(run),
        estimates=run.choice("ESTIMATES"),
        branches=run.switch("BRANCHES"),
    )


def _features(layer: Source, recurrence: Recurrence) -> Features:
    columns, rows = source_table(recurrence, carried_columns(recurrence.table, [*FITTED, *REPLACED]))
    outlines = [flat_multipolygon(geometry) for geometry in layer.geometries or ()]
    return Features(columns, [(outlines[row], values) for row, values in rows], compat.WKB_MULTIPOLYGON, layer.crs)
