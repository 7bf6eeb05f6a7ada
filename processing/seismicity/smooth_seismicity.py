"""``sismo:smoothseismicity``: point sources from a catalogue, for a hazard study without zones."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any

from ...core.errors import part_of
from ...core.language import tr
from ...core.seismicity.smoothed_seismicity import SmoothingSettings, point_table, smooth_seismicity
from ...core.seismicity.smoothed_sources import Kernel
from ...core.seismicity.zone_parameters import MagnitudeLimits
from ...core.seismicity.zone_recurrence import RecurrenceSettings
from ...reports.seismicity.names import catalogue_title
from ...reports.seismicity.smoothed_seismicity import smoothing_page
from ..framework import compat, parameters
from ..framework.algorithm import Algorithm
from ..framework.parameters import Parameter, optional
from ..framework.run import Run
from ..inputs.grids import read_extent_degrees
from ..inputs.layers import read_source
from ..outputs.features import point_features
from ..outputs.report import write_report
from ..outputs.staging import Outputs
from . import catalogues
from .rate_style import rate_style
from .recurrence_inputs import law_parameters, layer_parameters, read_completeness, read_layering, zones_of


class SmoothSeismicity(Algorithm):
    ID, GROUP = "smoothseismicity", "seismicity"
    MAIN = ("INPUT", "COMPLETENESS", "MMAX", "METHOD", "BANDWIDTH_KM", "ZONES")

    def displayName(self) -> str:
        return tr("Smooth seismicity")

    def shortHelpString(self) -> str:
        return tr(
            "Give the main shocks from “Decluster”. You get a grid of points, each with its yearly rate of "
            "earthquakes, which “Hazard map” takes as point sources. No zones are needed.\n\nCrust and slab "
            "are fitted and smoothed apart. It assumes that large earthquakes will come where small ones have "
            "been. A quiet place is not a safe one: see “support”, and add the known faults."
        )

    def declare(self) -> Iterable[Any]:
        yield catalogues.main_shocks_parameter()
        yield from _kernel_parameters()
        yield from law_parameters()
        b_help = tr("By default each zone's own “b”, or else the fitted one.")
        yield parameters.number("B", tr("b for all points"), b_help)
        yield from layer_parameters()
        yield from _grid_parameters()
        branch_help = tr("Makes the points one branch of a logic tree, beside zones that have another.")
        yield parameters.text("BRANCH", tr("Name of the branch"), branch_help)
        weight_help = tr("Without it, the hazard's LOGIC_TREE gives the weight.")
        yield parameters.number("BRANCH_WEIGHT", tr("Weight of the branch"), weight_help)
        yield from catalogues.sample_parameters()
        yield parameters.layer_output("OUTPUT", tr("Smoothed seismicity"), tr("For the hazard algorithms."))
        yield parameters.report()

    def execute(self, run: Run, outputs: Outputs) -> None:
        result = smooth_seismicity(
            catalogues.read_catalogue_table(run),
            catalogues.read_selection(run),
            zones_of(run, read_source(run, "ZONES")) if run.given("ZONES") else None,
            _read_settings(run),
            run.warn,
            run.inform,
            part_of(run.progress, 0.2, 0.7),
        )
        title = catalogue_title(tr("Smoothed seismicity"), result.recurrence.periods.events)
        outputs.layer("OUTPUT", title, point_features(*point_table(result)), rate_style(result))
        write_report(run, outputs, lambda: smoothing_page(result))


def _kernel_parameters() -> Iterator[Parameter]:
    method_help = tr("How far each earthquake is spread.")
    kernels = {
        "fixed": tr("Fixed: the same distance everywhere"),
        "adaptive": tr("Adaptive: less where events are dense"),
    }
    yield parameters.choice("METHOD", tr("Smoothing"), method_help, kernels)
    width_help = tr("The c of exp(−d²/c²). By default 50. For adaptive it is the least, by default 15.")
    yield parameters.number("BANDWIDTH_KM", tr("Smoothing distance (km)"), width_help)
    neighbour_help = tr("For adaptive: the distance to this nearest event sets each bandwidth.")
    yield parameters.number(
        "NEIGHBOUR", tr("Neighbour that sets the distance"), neighbour_help, Kernel.neighbour, 1, whole=True
    )
    background_help = tr("Spread evenly, so that a cell without events still has earthquakes.")
    yield parameters.number("BACKGROUND", tr("Background share of the rate"), background_help, Kernel.background)
    zones_help = tr("Each keeps its earthquakes within its outline, and has its own b, mmax and mechanism.")
    yield optional(parameters.layer("ZONES", tr("Source zones"), zones_help, compat.SOURCE_POLYGON))


def _grid_parameters() -> Iterator[Parameter]:
    size_help = tr("By default 0.1, or more where that would give over 20,000 cells.")
    yield parameters.number("CELL_SIZE_DEG", tr("Cell size (degrees)"), size_help)
    extent_help = tr("Cells start at its north-west corner. By default the events' box and a margin.")
    yield optional(parameters.extent("EXTENT", tr("Extent"), extent_help))


def _read_settings(run: Run) -> SmoothingSettings:
    limits = MagnitudeLimits(run.optional_number("MMIN"), run.optional_number("MMAX"))
    width_km = run.optional_number("BANDWIDTH_KM")
    return SmoothingSettings(
        Kernel(run.choice("METHOD"), width_km, int(run.number("NEIGHBOUR")), run.number("BACKGROUND")),
        RecurrenceSettings(read_completeness(run), run.optional_number("MC"), limits, layering=read_layering(run)),
        b=run.optional_number("B"),
        cell_size_deg=run.optional_number("CELL_SIZE_DEG"),
        extent=read_extent_degrees(run),
        branch=run.text("BRANCH"),
        branch_weight=run.optional_number("BRANCH_WEIGHT"),
    )
