"""``sismo:predictneural``: a trained network's estimates at sites or on a grid."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from qgis.core import QgsExpression

from ...core.errors import part_of
from ...core.files.tables import Table
from ...core.geometry.positions import Points
from ...core.geometry.tiles import Overviews, TiledMaps
from ...core.language import tr
from ...core.learning.neural_inputs import GivenInputs
from ...core.learning.neural_model import NeuralModel, read_neural
from ...core.learning.neural_prediction import MEDIAN, OUTSIDE, SIGMA, SiteEstimates, predict_neural
from ...reports.learning.neural_prediction import prediction_page, prediction_place, site_scale
from ...reports.learning.scores import fields_name
from ...reports.maps.place_names import titled
from ..framework import compat, parameters
from ..framework.algorithm import Algorithm
from ..framework.crs import wgs84
from ..framework.parameters import optional
from ..framework.run import Run
from ..inputs.grids import grid_parameters, read_grid_request
from ..inputs.layers import read_source
from ..inputs.places import read_place
from ..inputs.points import has_positions, points_of
from ..inputs.rasters import optional_raster
from ..motion.spectrum_tables import SPECTRUM_COLUMNS
from ..outputs import styles
from ..outputs.features import Features, carried_columns, point_features, table_features
from ..outputs.loading import Style
from ..outputs.raster_styles import band_style, raster_ramp
from ..outputs.rasters import write_maps
from ..outputs.report import write_report
from ..outputs.staging import Outputs

_RASTERS = {MEDIAN: "OUTPUT_RASTER", SIGMA: "OUTPUT_SIGMA", OUTSIDE: "OUTPUT_OUTSIDE"}


class PredictNeural(Algorithm):
    ID, GROUP = "predictneural", "motion"
    MAIN = ("MODEL", "INPUT", "EPICENTRE", "MAGNITUDE", "DEPTH_KM", "VALUES", "SITE_RASTER")

    def displayName(self) -> str:
        return tr("Predict with neural model")

    def shortHelpString(self) -> str:
        return tr(
            "Give the file from “Train neural model”, an earthquake, and your sites. You get the estimate and its"
            " uncertainty at each site or, if you ask for it, as a map.\n\nEach input of the model comes from the"
            " values and the earthquake given here, or else from the sites' field of that name or from the "
            "raster. Beyond its training range a network levels off and its sigma does not hold. Such places are "
            "flagged."
        )

    def declare(self) -> Iterable[Any]:
        yield parameters.file("MODEL", tr("Model file"), tr("From “Train neural model”."), "JSON (*.json)")
        yield parameters.needed(
            parameters.layer(
                "INPUT",
                tr("Sites (or ask for the map below)"),
                tr("Points, or any table with the model's input fields."),
            )
        )
        yield parameters.point("EPICENTRE", tr("Epicentre"), tr("It gives each place its distance and azimuth."))
        yield parameters.number("MAGNITUDE", tr("Magnitude"), tr("On the scale of the training records."))
        yield parameters.number("DEPTH_KM", tr("Depth (km)"), tr("Of the hypocentre."))
        yield parameters.text(
            "VALUES", tr("Other inputs (name=value; …)"), tr("The same everywhere, such as soil_code=2; component=ns.")
        )
        yield optional(parameters.raster("SITE_RASTER", tr("Site raster"), tr("It gives the one input that is left.")))
        yield from grid_parameters(tr("the site raster, or the training distances around the epicentre"))
        yield parameters.table_crs()
        yield from _outputs()

    def execute(self, run: Run, outputs: Outputs) -> None:
        model = read_neural(run.path("MODEL"), run.warn)
        prediction = predict_neural(
            model,
            _read_given(run),
            _read_sites(run, model) if run.given("INPUT") else None,
            read_grid_request(run, wgs84()) if any(map(outputs.wanted, _RASTERS.values())) else None,
            outputs.wanted("OUTPUT_SPECTRA"),
            run.warn,
        )
        place = prediction_place(prediction)
        if (sites := prediction.at_sites) is not None:
            style = _site_style(sites, model.targets[0]) if sites.places else None
            outputs.layer(
                "OUTPUT",
                titled(fields_name(model.targets), place),
                _site_features(sites, model.targets),
                style,
            )
        if prediction.spectra is not None:
            spectra = table_features(SPECTRUM_COLUMNS | {"sigma_ln": float}, prediction.spectra)
            outputs.layer("OUTPUT_SPECTRA", titled(tr("Spectra"), place), spectra)
        rasters = {} if prediction.maps is None else _write_rasters(run, outputs, prediction.maps, place)
        write_report(run, outputs, lambda: prediction_page(prediction, rasters))


def _outputs() -> Iterator[Any]:
    sites_help = tr("The sites with each estimate, its sigma, and the inputs that are “outside” the training range.")
    yield optional(parameters.layer_output("OUTPUT", tr("Estimates"), sites_help, compat.SOURCE_TABLE))
    spectra_help = tr("A spectrum table, if the targets' names give periods and units.")
    yield optional(parameters.layer_output("OUTPUT_SPECTRA", tr("Spectra"), spectra_help, compat.SOURCE_TABLE), False)
    for name, label, help_text in zip(
        _RASTERS.values(),
        (tr("Map of the estimate"), tr("Uncertainty"), tr("Outside the training range")),
        (tr("A band for each target."), tr("The standard deviation of the logarithm."), tr("1 where any input is.")),
    ):
        yield optional(parameters.raster_output(name, label, help_text), False)
    yield parameters.report()


def _read_given(run: Run) -> GivenInputs:
    return GivenInputs(
        epicentre=read_place(run, "EPICENTRE") if run.given("EPICENTRE") else None,
        magnitude=run.optional_number("MAGNITUDE"),
        depth_km=run.optional_number("DEPTH_KM"),
        values=run.text("VALUES"),
        raster=optional_raster(run, "SITE_RASTER", None),
    )


def _read_sites(run: Run, model: NeuralModel) -> Points | Table:
    source = read_source(run, "INPUT", [feature.field for feature in model.features])
    return points_of(run, source)[0] if has_positions(source) else source.table


def _site_features(sites: SiteEstimates, targets: Sequence[str]) -> Features:
    added: dict[str, tuple[type, Iterable[object]]] = {
        name: (str if values.dtype == object else float, values) for name, values in sites.inputs.items()
    }
    for name, values, sigmas in zip(targets, sites.median.T, sites.sigma_ln.T):
        if name in sites.measured:
            added[f"measured_{name}"] = float, sites.measured[name]
        added |= {name: (float, values), "sigma_ln" if len(targets) == 1 else f"sigma_ln_{name}": (float, sigmas)}
    added["outside"] = str, sites.outside
    added |= {name: (float, values) for name, values in zip(("longitude", "latitude"), sites.places or ())}
    columns = carried_columns(sites.table, added) | added
    kinds = {name: kind for name, (kind, _) in columns.items()}
    rows = list(zip(*(values for _, values in columns.values())))
    if sites.places is None:
        return table_features(kinds, rows)
    return point_features(kinds, (dict(zip(kinds, row)) for row in rows))


def _site_style(sites: SiteEstimates, target: str) -> Style:
    value = QgsExpression.quotedColumnRef(target)
    note = QgsExpression.quotedString(" (" + tr("Outside") + ")")
    label = f"round({value}, 2 - floor(log10({value}))) || if(coalesce(outside, '') = '', '', {note})"
    return styles.scaled_markers(target, site_scale(sites, target), label, "circle", 3.5)


def _write_rasters(run: Run, outputs: Outputs, maps: TiledMaps, place: str) -> Overviews:
    rasters = write_maps(outputs, maps, _RASTERS, part_of(run.progress, 0, 0.9))
    subject = fields_name([band.name for band in rasters[MEDIAN].bands])
    outputs.style_raster("OUTPUT_SIGMA", titled(tr("Uncertainty (sigma, ln)"), place), band_style(rasters[SIGMA]))
    flags = raster_ramp([(0.5, "#d9efd3", tr("Inside")), (1.5, "#d63b2b", tr("Outside"))], 0.5, stepped=True)
    outputs.style_raster("OUTPUT_OUTSIDE", titled(tr("Outside the training range"), place), flags)
    outputs.style_raster("OUTPUT_RASTER", titled(subject, place), band_style(rasters[MEDIAN]))
    return rasters
