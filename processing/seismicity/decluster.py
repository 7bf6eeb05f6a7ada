"""``sismo:decluster``: main shocks, and the cluster of every event."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from qgis.core import QgsProcessingOutputNumber

from ...core.errors import part_of
from ...core.language import tr
from ...core.seismicity.clusters import decluster
from ...core.seismicity.declustering import FORESHOCK_SHARE
from ...core.seismicity.depth_layers import checked_layering
from ...reports.seismicity.clusters import clusters_page
from ...reports.seismicity.names import catalogue_title
from ..framework import parameters
from ..framework.algorithm import Algorithm
from ..framework.parameters import optional
from ..framework.run import Run
from ..inputs.context import context_parameter
from ..outputs.report import write_report
from ..outputs.staging import Outputs
from . import catalogues


class Decluster(Algorithm):
    ID, GROUP = "decluster", "seismicity"
    MAIN = ("INPUT", "WINDOWS", "DEPTH_LIMITS_KM")

    def displayName(self) -> str:
        return tr("Decluster")

    def shortHelpString(self) -> str:
        return tr(
            "Give an imported catalogue. You get its main shocks, without the foreshocks and aftershocks, as "
            "the rates of a hazard study need them.\n\nThe method is Gardner and Knopoff's: from the largest "
            "earthquake down, each claims the events within a distance and a time that grow with its "
            "magnitude. These windows were drawn for shallow earthquakes and ignore depth. They reduce a "
            "volcanic swarm to a few events."
        )

    def declare(self) -> Iterable[Any]:
        catalogue_help = tr("Points with “time” and “magnitude”, as “Import catalogue” writes them.")
        yield parameters.layer("INPUT", tr("Catalogue"), catalogue_help)
        windows = {
            "gardner_knopoff": tr("Gardner and Knopoff (the usual)"),
            "gruenthal": tr("Grünthal (the widest)"),
            "uhrhammer": tr("Uhrhammer (narrow for small earthquakes)"),
        }
        windows_help = tr("How far and how long an earthquake's aftershocks reach. Wider windows remove more.")
        yield parameters.choice("WINDOWS", tr("Aftershock windows"), windows_help, windows)
        share_help = tr("As a share of the time for aftershocks. 0 keeps all foreshocks.")
        yield parameters.number("FORESHOCK_SHARE", tr("Time for foreshocks (share)"), share_help, FORESHOCK_SHARE)
        limits_help = tr("Such as 40; 300, so that slab and crustal events do not remove each other. By default none.")
        yield parameters.text("DEPTH_LIMITS_KM", tr("Depth limits (km)"), limits_help)
        yield parameters.table_crs()
        yield parameters.layer_output("OUTPUT", tr("Main shocks"), tr("With the number and size of their clusters."))
        events_help = tr("Every earthquake, with its “cluster” and whether it is the “mainshock”.")
        yield optional(parameters.layer_output("OUTPUT_EVENTS", tr("All events"), events_help), False)
        yield context_parameter()
        yield parameters.report()
        yield QgsProcessingOutputNumber("MAIN_SHOCKS", tr("Main shocks"))

    def execute(self, run: Run, outputs: Outputs) -> None:
        clusters = decluster(
            catalogues.read_catalogue_table(run),
            run.choice("WINDOWS"),
            run.number("FORESHOCK_SHARE"),
            run.warn,
            part_of(run.progress, 0.2, 0.7),
            checked_layering(catalogues.read_depth_limits(run), ()).limits_km or (),
            run.inform,
        )
        reading, is_main = clusters.reading, clusters.is_main
        added = {
            "cluster": (int, clusters.cluster),
            "cluster_n": (int, clusters.cluster_size),
            "mainshock": (int, is_main),
            **{name: (float, values) for name, values in clusters.windows.items()},
        }
        style = catalogues.magnitude_style(reading.events.magnitude)
        title = catalogue_title(tr("Main shocks"), reading.events)
        outputs.subject(title)
        if outputs.wanted("OUTPUT_EVENTS"):
            all_title = catalogue_title(tr("All events"), reading.events)
            outputs.layer("OUTPUT_EVENTS", all_title, catalogues.event_features(reading, added), style)
        outputs.layer("OUTPUT", title, catalogues.event_features(reading, added, is_main), style)
        outputs.number("MAIN_SHOCKS", len(clusters.sizes))
        write_report(run, outputs, lambda: clusters_page(clusters))
