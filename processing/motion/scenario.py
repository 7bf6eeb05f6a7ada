"""``sismo:scenario``: the motion of one earthquake, on a grid or at sites."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np

from ...core.errors import part_of
from ...core.geometry.tiles import Overviews
from ...core.language import tr
from ...core.motion.scenario import MEDIAN, SIGMA, Scenario, SiteMotion, compute_scenario
from ...reports.motion.scenario import scenario_page, scenario_title
from ..framework import compat, parameters
from ..framework.algorithm import Algorithm
from ..framework.crs import wgs84
from ..framework.parameters import Parameter, needed, optional
from ..framework.run import Run
from ..inputs.grids import grid_parameters, read_grid_request
from ..inputs.points import read_points
from ..outputs.features import Features, table_features
from ..outputs.raster_styles import band_style, band_title
from ..outputs.rasters import write_maps
from ..outputs.report import write_report
from ..outputs.staging import Outputs
from . import ground_inputs, model_inputs
from .earthquake_inputs import earthquake_parameters, read_earthquake


class ScenarioMotion(Algorithm):
    ID, GROUP = "scenario", "motion"
    MAIN = ("EPICENTRE", "MAGNITUDE", "GMPE", "DEPTH_KM", "MECHANISM", "STRIKE", "VS30", "SITES", "PERIODS")
    OPEN_CHOICES = model_inputs.OPEN_CHOICES

    def displayName(self) -> str:
        return tr("Scenario")

    def shortHelpString(self) -> str:
        return tr(
            "Give an earthquake's epicentre and magnitude, and a ground-motion model for its region. You get a map of "
            "the shaking to expect and, if you give sites, a spectrum at each.\n\nThe values are medians: one place in "
            "six will shake about twice as hard, or more. The earthquake is a point unless it has a strike, which one "
            "above magnitude 6.5 needs. A rupture file, a Vs30 raster and the map's extent are under Advanced."
        )

    def declare(self) -> Iterable[Any]:
        yield from map(_unless_in_a_file, earthquake_parameters())
        yield from map(_unless_in_a_file, model_inputs.model_parameters())
        yield model_inputs.periods_parameter(tr("PGA for a raster, and a whole spectrum for sites"))
        yield optional(ground_inputs.sites_parameter())
        yield from ground_inputs.ground_parameters(with_field=True)
        yield from ground_inputs.amplification_parameters()
        yield from grid_parameters(tr("the rupture and the distance over which it is strongly felt"))
        yield parameters.table_crs()
        yield optional(
            parameters.raster_output(
                "OUTPUT",
                tr("Map of the median motion"),
                tr("A band for each period, in g. With the option quantity=pgv, PGV in cm/s."),
            )
        )
        yield optional(
            parameters.raster_output("OUTPUT_SIGMA", tr("Uncertainty"), tr("The total sigma of ln, by period.")), False
        )
        help_text = tr("A spectrum table for the sites, with the sigmas and distances.")
        yield optional(
            parameters.layer_output("OUTPUT_SPECTRA", tr("Spectra at the sites"), help_text, compat.SOURCE_TABLE)
        )
        yield parameters.report()

    def execute(self, run: Run, outputs: Outputs) -> None:
        on_grid = outputs.wanted("OUTPUT") or outputs.wanted("OUTPUT_SIGMA")
        scenario = compute_scenario(
            read_earthquake(run),
            model_inputs.read_model(run),
            ground_inputs.read_ground(run),
            run.numbers("PERIODS"),
            read_points(run, "SITES")[0] if run.given("SITES") else None,
            read_grid_request(run, wgs84()) if on_grid else None,
            run.warn,
        )
        title = scenario_title(scenario.earthquake)
        outputs.subject(title)
        if scenario.at_sites is not None:
            name = tr("Spectra: {scenario}").format(scenario=title)
            outputs.layer("OUTPUT_SPECTRA", name, _spectra(scenario.at_sites, scenario.model.unit))
        rasters = _write_rasters(run, outputs, scenario, title)
        write_report(run, outputs, lambda: scenario_page(scenario, rasters))


def _unless_in_a_file(parameter: Parameter) -> Parameter:
    labels = {
        "EPICENTRE": tr("Epicentre (or a rupture file)"),
        "MAGNITUDE": tr("Magnitude, Mw (or a rupture file)"),
        "GMPE": tr("Ground-motion model (or its file)"),
    }
    if parameter.name() not in labels:
        return parameter
    parameter.setDescription(labels[parameter.name()])
    return needed(parameter)


def _spectra(sites: SiteMotion, unit: str) -> Features:
    columns = {
        "period_s": np.array(sites.periods_s)[:, None],
        "sa_g" if unit == "g" else "sv_cms": np.exp(sites.motion.ln_median),
        "sigma_ln": sites.motion.sigma_ln,
        "between_ln": sites.motion.between_ln,
        "within_ln": sites.motion.within_ln,
        **{f"{measure}_km": values for measure, values in sites.distances_km.items()},
        "vs30_ms": sites.vs30_ms,
        "amplification": sites.amplification,
    }
    spectra = np.transpose(np.broadcast_arrays(*columns.values())).tolist()
    rows = [[code, *row] for code, spectrum in zip(sites.codes, spectra) for row in spectrum]
    return table_features({"id": str} | dict.fromkeys(columns, float), rows)


def _write_rasters(run: Run, outputs: Outputs, scenario: Scenario, title: str) -> Overviews:
    if scenario.maps is None:
        return {}
    names = {MEDIAN: "OUTPUT", SIGMA: "OUTPUT_SIGMA"}
    rasters = write_maps(outputs, scenario.maps, names, part_of(run.progress, 0, 0.9))
    uncertainty = tr("Uncertainty: {scenario}").format(scenario=title)
    outputs.style_raster("OUTPUT_SIGMA", uncertainty, band_style(rasters[SIGMA]))
    outputs.style_raster("OUTPUT", band_title(title, rasters[MEDIAN]), band_style(rasters[MEDIAN]))
    return rasters
