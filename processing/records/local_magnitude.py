"""``sismo:localmagnitude``: an earthquake's ML and stress drop from its accelerograms."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from qgis.core import QgsProcessingOutputNumber

from ...core.language import tr
from ...core.records.local_magnitude import EventMagnitude, MagnitudeSettings, compute_local_magnitude
from ...reports.colours import INK, Marker
from ...reports.records.local_magnitude import local_magnitude_page, magnitude_title
from ..framework import parameters
from ..framework.algorithm import Algorithm
from ..framework.run import Run
from ..inputs.places import read_place
from ..outputs import styles
from ..outputs.features import Features, point_features
from ..outputs.loading import Style
from ..outputs.report import write_report
from ..outputs.staging import Outputs
from . import record_inputs


class LocalMagnitude(Algorithm):
    ID, GROUP = "localmagnitude", "records"
    MAIN = ("INPUT", "STATIONS", "EPICENTRE", "DEPTH_KM")

    def displayName(self) -> str:
        return tr("Local magnitude")

    def shortHelpString(self) -> str:
        return tr(
            "Give a folder with the accelerograms of one earthquake. You get its local (Richter) magnitude ML, "
            "and a point with each station's.\n\nIt simulates a Wood-Anderson seismograph and uses Richter's "
            "distance table, up to 600 km (Bufaliza 1984). Stations on soft soil can give a whole unit more than "
            "those on rock, so read the plot and not only the mean.\n\nml_pgv is the thesis's shortcut from peak "
            "velocity, for magnitudes of 7 and more. The stress drop, from the rms acceleration, is a fitting "
            "parameter and not a physical one."
        )

    def declare(self) -> Iterable[Any]:
        yield from record_inputs.folder_parameters()
        yield parameters.point(
            "EPICENTRE", tr("Epicentre (if the files lack it)"), tr("By default the one in each record's header.")
        )
        yield parameters.number("DEPTH_KM", tr("Depth (km)"), tr("For the stress drop. By default the header's."))
        duration_help = tr("For the stress drop. By default the 5–75 % duration of the nearest record.")
        yield parameters.number("RUPTURE_DURATION_S", tr("Rupture duration (s)"), duration_help)
        instruments = {"classic": tr("Classic (2800, 0.8)"), "revised": tr("Revised (2080, 0.7)")}
        yield parameters.choice(
            "INSTRUMENT", tr("Wood-Anderson constants"), tr("Its magnification and damping."), instruments
        )
        yield from record_inputs.processing_parameters()
        yield from record_inputs.window_parameters()
        yield parameters.layer_output("OUTPUT", tr("Station magnitudes"), tr("A point for each record."))
        yield parameters.report()
        yield QgsProcessingOutputNumber("ML", tr("Mean of the surface stations"))
        yield QgsProcessingOutputNumber("ML_SIGMA", tr("Their standard deviation"))
        yield QgsProcessingOutputNumber("ML_NEAR", tr("Mean within 300 km"))
        yield QgsProcessingOutputNumber("ML_FAR", tr("Mean beyond 300 km"))

    def execute(self, run: Run, outputs: Outputs) -> None:
        settings = MagnitudeSettings(
            read_place(run, "EPICENTRE") if run.given("EPICENTRE") else None,
            run.optional_number("DEPTH_KM"),
            run.optional_positive("RUPTURE_DURATION_S"),
            run.choice("INSTRUMENT"),
        )
        event = compute_local_magnitude(
            record_inputs.read_record_folder(run),
            record_inputs.read_processing(run, record_inputs.read_window(run)),
            settings,
            run.warn,
            run.progress,
            run.inform,
        )
        outputs.number("ML", event.ml.mean)
        outputs.number("ML_SIGMA", event.ml.sigma)
        outputs.number("ML_NEAR", event.ml.near)
        outputs.number("ML_FAR", event.ml.far)
        outputs.layer("OUTPUT", magnitude_title(event), _stations(event), _style())
        write_report(run, outputs, lambda: local_magnitude_page(event))


def _stations(event: EventMagnitude) -> Features:
    rows = [
        {
            "code": record.station.code,
            "event": record.event,
            "ml": record.ml,
            "ml_pgv": record.ml_pgv,
            "stress_drop_bar": record.stress_drop_bar(event.rupture_duration_s),
            "epicentral_km": record.epicentral_km,
            "hypocentral_km": record.hypocentral_km,
            "wood_anderson_mm": record.wood_anderson_mm,
            "rms_gal": record.rms_gal(event.rupture_duration_s),
            "rupture_duration_s": event.rupture_duration_s,
            "placement": record.station.placement,
            "file": "; ".join(record.files),
            "latitude": record.station.latitude,
            "longitude": record.station.longitude,
        }
        for record in event.records
    ]
    return point_features({name: str if isinstance(value, str) else float for name, value in rows[0].items()}, rows)


def _style() -> Style:
    marker = Marker(tr("Station"), "triangle", INK, "#ffffff", 4.0)
    return styles.marker_categories("'1'", {"1": marker}, "code || ' ' || round(ml, 1)")
