"""The list of Sismo's algorithms."""

from __future__ import annotations

from pathlib import Path

from qgis.core import QgsApplication, QgsProcessingProvider
from qgis.PyQt.QtGui import QIcon

from ..core.language import tr
from .hazard.code_spectrum import CodeSpectrum
from .hazard.conditional_spectrum import ConditionalSpectrum
from .hazard.create_sources import CreateSources
from .hazard.disaggregate import Disaggregate
from .hazard.hazard_curves import HazardCurves
from .hazard.hazard_job import HazardJob
from .hazard.hazard_map import HazardMap
from .hazard.import_sources import ImportSources
from .layouts.print_layout import PrintLayout
from .learning.fit_attenuation import FitAttenuation
from .learning.predict_neural import PredictNeural
from .learning.train_neural import TrainNeural
from .models.chains import shipped_models
from .motion.scenario import ScenarioMotion
from .records.local_magnitude import LocalMagnitude
from .records.record_measures import RecordMeasures
from .records.response_spectra import ResponseSpectra
from .records.select_records import SelectRecords
from .seismicity.completeness import Completeness
from .seismicity.decluster import Decluster
from .seismicity.import_catalogue import ImportCatalogue
from .seismicity.seismicity_patterns import SeismicityPatterns
from .seismicity.smooth_seismicity import SmoothSeismicity
from .seismicity.zone_recurrence import ZoneRecurrence
from .shaking.complete_network import CompleteNetwork
from .shaking.event_map import EventShaking
from .shaking.exposure import ShakingExposure
from .shaking.fit_network import FitNetwork
from .shaking.import_shakemap import ImportShakeMap
from .shaking.import_stations import ImportStations
from .shaking.intensity_map import IntensityMap
from .shaking.shaking_map import ShakingMap
from .site.amplification_map import AmplificationMap
from .site.hv_ratio import HvRatio
from .site.soil_spectra import SoilSpectra
from .site.spectral_ratio import SpectralRatio
from .site.vs30_from_slope import Vs30FromSlope
from .slopes.slope_section import SlopeCrossSection
from .slopes.slope_stability import SlopeStability

ICON = str(Path(__file__).resolve().parent.parent / "icons" / "sismo.svg")

ALGORITHMS = (
    RecordMeasures,
    ResponseSpectra,
    LocalMagnitude,
    SelectRecords,
    ImportStations,
    ImportShakeMap,
    FitNetwork,
    CompleteNetwork,
    ShakingMap,
    ShakingExposure,
    EventShaking,
    IntensityMap,
    HvRatio,
    SpectralRatio,
    SoilSpectra,
    AmplificationMap,
    Vs30FromSlope,
    FitAttenuation,
    TrainNeural,
    PredictNeural,
    ScenarioMotion,
    ImportCatalogue,
    Decluster,
    Completeness,
    ZoneRecurrence,
    SmoothSeismicity,
    SeismicityPatterns,
    CreateSources,
    ImportSources,
    HazardJob,
    HazardCurves,
    HazardMap,
    Disaggregate,
    ConditionalSpectrum,
    CodeSpectrum,
    SlopeStability,
    SlopeCrossSection,
    PrintLayout,
)


class SismoProvider(QgsProcessingProvider):
    def id(self) -> str:
        return "sismo"

    def name(self) -> str:
        return "Sismo"

    def longName(self) -> str:
        return tr("Sismo: engineering seismology")

    def icon(self) -> QIcon:
        return QIcon(ICON)

    def svgIconPath(self) -> str:
        return ICON

    def supportedOutputRasterLayerExtensions(self) -> list[str]:
        return [extension for _, extension in self.supportedOutputRasterLayerFormatAndExtensions()]

    def supportedOutputRasterLayerFormatAndExtensions(self) -> list[tuple[str, str]]:
        """What QGIS 4 asks in place of the extensions. The first is for users whose default format is none of these."""
        return [("GTiff", "tif"), ("GTiff", "tiff")]

    def loadAlgorithms(self) -> None:
        for algorithm in ALGORITHMS:
            self.addAlgorithm(algorithm(_group_names()[algorithm.GROUP]))
        # A model finds its steps through the registry, which has this provider only after its first loading.
        if QgsApplication.processingRegistry().providerById(self.id()) is not None:
            for model in shipped_models({algorithm.name(): algorithm for algorithm in self.algorithms()}):
                self.addAlgorithm(model)


def _group_names() -> dict[str, str]:
    return {
        "records": tr("Records"),
        "shaking": tr("Shaking maps"),
        "site": tr("Site response"),
        "motion": tr("Ground-motion models"),
        "seismicity": tr("Seismicity"),
        "hazard": tr("Hazard"),
        "layouts": tr("Printing"),
    }
