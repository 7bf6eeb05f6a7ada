"""The shipped chains of algorithms."""

from __future__ import annotations

from collections.abc import Mapping

from qgis.core import QgsProcessingAlgorithm, QgsProcessingModelChildParameterSource as Source

from ...core.language import tr
from ...core.seismicity.depth_layers import CRUST_KM, VERY_DEEP_KM
from ..framework import parameters
from ..motion.model_inputs import model_choice
from .builder import Builder, ShippedModel

Algorithms = Mapping[str, QgsProcessingAlgorithm]


def shipped_models(algorithms: Algorithms) -> list[ShippedModel]:
    return [chain(algorithms) for chain in (_rapid_map, _event_exposure, _catalogue_hazard, _site_records, _period_map)]


def _rapid_map(algorithms: Algorithms) -> ShippedModel:
    description = tr(
        "Give a folder with one earthquake's accelerograms. You get a map of the peak acceleration, with "
        "the silent stations estimated from the others.\n\nThe network is Mexico City's unless you give a "
        "model of your own. Without one, run “Record measures” and “Shaking map” alone."
    )
    model = Builder("rapidshakingmap", tr("Records to rapid shaking map"), description, algorithms)
    measures = model.step("recordmeasures", **model.borrowed("recordmeasures", "INPUT"))
    stations = model.step(
        "completenetwork", INPUT=measures, FIELD="pga_gal", **model.borrowed("completenetwork", "NETWORK")
    )
    results = {
        "OUTPUT": tr("Shaking"),
        "OUTPUT_CONTOURS": tr("Contours"),
        "OUTPUT_STATIONS": tr("Stations"),
        "REPORT": tr("Report"),
    }
    model.step(
        "shakingmap",
        results,
        INPUT=stations,
        FIELD="pga_gal",
        **model.borrowed("shakingmap", "CONTROL_POINTS", "SITE_ZONES", "CELL_SIZE_M"),
    )
    return model.finished("INPUT", "NETWORK", "SITE_ZONES", "CONTROL_POINTS", "CELL_SIZE_M")


def _event_exposure(algorithms: Algorithms) -> ShippedModel:
    description = tr(
        "Give an earthquake's ShakeMap event folder, and a population raster, areas with a population "
        "field, or facilities. You get its shaking map, the people at each intensity and the facilities "
        "ranked.\n\nRead the map's report before you trust the counts."
    )
    model = Builder("eventtoexposure", tr("Event folder to exposure"), description, algorithms)
    help_text = tr("With event.xml, and any station lists, felt reports and rupture.")
    event = model.given(parameters.folder("INPUT", tr("ShakeMap event folder"), help_text))
    exposed = model.borrowed("exposure", "POPULATION", "AREAS", "POPULATION_FIELD", "FACILITIES")
    shaking = model.step(
        "eventmap",
        {"OUTPUT": tr("Shaking"), "REPORT": tr("Map report")},
        INPUT=event,
        **model.borrowed("eventmap", "GMPE", "VS30_RASTER", "EXTENT", "CELL_SIZE_M"),
    )
    results = {
        "OUTPUT": tr("People in each class"),
        "OUTPUT_AREAS": tr("People by area"),
        "OUTPUT_FACILITIES": tr("Ranked facilities"),
        "REPORT": tr("Report"),
    }
    model.step("exposure", results, INPUT=shaking, SIGMA=Source.fromChildOutput("eventmap", "OUTPUT_SIGMA"), **exposed)
    return model.finished(
        "INPUT", "POPULATION", "AREAS", "POPULATION_FIELD", "FACILITIES", "GMPE", "VS30_RASTER", "EXTENT"
    )


def _catalogue_hazard(algorithms: Algorithms) -> ShippedModel:
    description = tr(
        "Give an earthquake catalogue's file and polygons of source zones. You get a hazard map with its "
        "contours, and the zones with their recurrence.\n\nIt imports and declusters the catalogue, "
        "proposes its completeness and fits each zone's depth layers. Unless you choose the ground-motion "
        "models, each kind of earthquake takes a worldwide one. The last report has the warnings of "
        "every step: read it before you trust the map."
    )
    model = Builder("cataloguetohazard", tr("Catalogue and zones to hazard map"), description, algorithms)
    events = model.step("importcatalogue", **model.borrowed("importcatalogue", "INPUT", "CONVERSION", "RELATIONS"))
    limits = Source.fromExpression(f"coalesce(nullif(@DEPTH_LIMITS_KM, ''), '{CRUST_KM:g}; {VERY_DEEP_KM:g}')")
    main_shocks = model.step("decluster", INPUT=events, DEPTH_LIMITS_KM=limits)
    years = model.step("completeness", {"REPORT": tr("Completeness report")}, INPUT=main_shocks)
    zones = model.step(
        "zonerecurrence",
        {"OUTPUT": tr("Zones with recurrence"), "REPORT": tr("Recurrence report")},
        INPUT=main_shocks,
        COMPLETENESS=years,
        **model.borrowed("zonerecurrence", "ZONES", "MMAX", "DEPTH_LIMITS_KM", "BRANCHES"),
    )
    help_text = tr(
        "It serves every source that LOGIC_TREE does not, of whatever kind. Left out, crust, interface and slab each "
        "take a worldwide model."
    )
    settings = {
        "GMPE": model.given(model_choice(tr("By the logic tree, or a worldwide one for each source"), help_text)),
        "DEFAULT_MODELS": True,
        **model.borrowed("hazardmap", "LOGIC_TREE", "RETURN_PERIODS", "QUANTILES", "VS30", "EXTENT", "CELL_SIZE_M"),
    }
    results = {"OUTPUT": tr("Hazard map"), "OUTPUT_CONTOURS": tr("Contours"), "REPORT": tr("Report")}
    model.step("hazardmap", results, ZONES=zones, **settings)
    return model.finished("INPUT", "ZONES", "CONVERSION", "GMPE", "MMAX", "RETURN_PERIODS", "VS30", "CELL_SIZE_M")


def _site_records(algorithms: Algorithms) -> ShippedModel:
    description = tr(
        "Give an H/V survey, source zones, a ground-motion model and a folder of accelerograms. You get "
        "the records that best fit one station's spectrum at the surface.\n\nIt finds each station's H/V "
        "peak, and amplifies its uniform hazard spectrum on rock. Only stations of shape class I or II "
        "get a spectrum."
    )
    model = Builder("surveytorecords", tr("H/V survey and zones to selected records"), description, algorithms)
    survey = model.given(parameters.folder("SURVEY", tr("H/V survey"), tr("A folder of records or Geopsy curves.")))
    sites = model.step(
        "hvratio", {"OUTPUT": tr("Sites")}, INPUT=survey, **model.borrowed("hvratio", "METHOD", "OVERRIDES", "STATIONS")
    )
    model.given(parameters.number("RETURN_PERIOD", tr("Return period (years)"), tr("Of the target spectrum."), 475, 1))
    years = Source.fromExpression("to_string(coalesce(@RETURN_PERIOD, 475))")  # a script's run gets no model default
    zones = algorithms["hazardcurves"].parameterDefinition("ZONES").clone()
    zones.setDescription(tr("Source zones"))  # no faults or points can stand in for them here
    motion = parameters.required(model_choice())
    hazard = {"ZONES": model.given(zones), "GMPE": model.given(motion), "RETURN_PERIODS": years}
    model.step("hazardcurves", {"OUTPUT_SPECTRA": tr("Rock spectra")}, SITES=sites, **hazard)
    rock = Source.fromChildOutput("hazardcurves", "OUTPUT_SPECTRA")
    surface = model.step("soilspectra", {"OUTPUT": tr("Soil spectra")}, INPUT=sites, REFERENCE=rock, MODEL="gmpe")
    records = model.given(
        parameters.folder("RECORDS", tr("Folder of records"), tr("The accelerograms to choose from."))
    )
    site = model.given(
        parameters.text(
            "SITE", tr("Station to fit (if there are several)"), tr("The code of the one to fit, if there are several.")
        )
    )
    model.step(
        "selectrecords",
        {"OUTPUT": tr("Selected records"), "REPORT": tr("Report")},
        INPUT=model.step("responsespectra", INPUT=records),
        TARGET=surface,
        TARGET_ID=site,
        **model.borrowed("selectrecords", "COUNT"),
    )
    return model.finished("SURVEY", "ZONES", "GMPE", "RECORDS", "SITE", "STATIONS", "METHOD", "RETURN_PERIOD", "COUNT")


def _period_map(algorithms: Algorithms) -> ShippedModel:
    description = tr(
        "Give the folder of an ambient-noise survey, and a table of its points if the files hold no "
        "positions. You get each point's H/V peak, and maps of the site period and its classes.\n\nOnly "
        "sites with one clear peak give a period. Look at the curves, and override what you disagree "
        "with."
    )
    model = Builder("noisetoperiodmap", tr("Noise survey to site-period map"), description, algorithms)
    help_text = tr("A file for each point, or Geopsy curves. Its subfolders are searched too.")
    survey = model.given(parameters.folder("INPUT", tr("Noise survey"), help_text))
    sites = model.step(
        "hvratio",
        {"OUTPUT": tr("Sites"), "REPORT": tr("H/V report")},
        INPUT=survey,
        METHOD="noise",
        **model.borrowed("hvratio", "STATIONS", "OVERRIDES", "MIN_PERIOD_S", "MAX_PERIOD_S", "WINDOW_S", "SITE_BY"),
    )
    results = {
        "OUTPUT_PERIOD": tr("Site period"),
        "OUTPUT_CLASSES": tr("Site classes"),
        "REPORT": tr("Report"),
    }
    grid = model.borrowed("amplificationmap", "CONTROL_POINTS", "EXTENT", "CELL_SIZE_M")
    model.step("amplificationmap", results, INPUT=sites, MODEL="noise", **grid)
    return model.finished("INPUT", "STATIONS", "MIN_PERIOD_S", "MAX_PERIOD_S", "OVERRIDES", "CELL_SIZE_M")
