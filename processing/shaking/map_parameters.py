"""The parameters of “Shaking map”, and their reading."""

from __future__ import annotations

from collections.abc import Iterator

from ...core.geometry import raster_contents
from ...core.geometry.positions import Points
from ...core.language import tr
from ...core.motion.ground import Ground
from ...core.shaking.map_layout import MapData, SiteZones
from ...core.shaking.methods import METHODS, Method
from ...core.shaking.network import read_network
from ...core.shaking.priors import Prior
from ...core.shaking.shaking_map import MapSettings
from ...core.shaking.station_tables import CONTROL_SIGMA_LN
from ...core.shaking.universal import VARIOGRAMS
from ..framework import compat, parameters
from ..framework.parameters import Parameter, optional
from ..framework.run import Run
from ..inputs.layers import read_source
from ..inputs.points import read_points
from ..inputs.polygons import polygon_layer
from ..inputs.rasters import optional_raster
from ..motion import ground_inputs, model_inputs
from ..motion.earthquake_inputs import describes_earthquake, earthquake_parameters, read_earthquake


def data_parameters() -> Iterator[Parameter]:
    yield parameters.layer(
        "INPUT",
        tr("Stations with their values"),
        tr("Points, or a table with latitude and longitude. Fields “status” and “sigma_ln” are used if present."),
    )
    yield parameters.value_field(
        "FIELD",
        tr("Value field"),
        tr("A name with measure and unit, such as pga_gal, sets the legend and the classes."),
    )
    yield parameters.choice(
        "METHOD",
        tr("Method"),
        tr(
            "kriging: of logarithms, with site classes. idw: inverse distance on the values as given, exact at the "
            "points. universal: kriging with a linear drift, which needs PyKrige."
        ),
        dict(
            zip(
                METHODS,
                (
                    tr("Kriging, with site classes"),
                    tr("Inverse distance (IDW)"),
                    tr("Universal kriging (needs PyKrige)"),
                ),
            )
        ),
    )
    yield optional(
        parameters.layer(
            "CONTROL_POINTS",
            tr("Control points, without instruments"),
            tr("Places without an instrument. Each has its own value, or copies the station in “donor_station”."),
        )
    )
    yield optional(
        parameters.field(
            "CLASS_FIELD",
            tr("Site class field"),
            tr("Its name in the stations and in the site zones. By default, one like “zone” is looked for."),
        )
    )
    yield optional(
        parameters.layer(
            "SITE_ZONES",
            tr("Site zones"),
            tr("Polygons that give cells their class. A cell in none takes it from the points around it."),
            compat.SOURCE_POLYGON,
        )
    )


def prior_parameters() -> Iterator[Parameter]:
    yield from model_inputs.model_parameters(tr("None: the stations alone"))
    yield from earthquake_parameters()
    yield from ground_inputs.ground_parameters(with_field=False)
    vs30_help = tr("The stations' own, in m/s. Cells take the raster's or the number.")
    yield optional(parameters.field("VS30_FIELD", tr("Vs30 field"), vs30_help))
    yield from ground_inputs.amplification_parameters()
    yield parameters.number("PERIOD_S", tr("Period of the field (s)"), tr("0 for PGA. Needed if its name gives none."))
    network_help = tr("A joint model from “Fit network”. Its station terms, silent stations' too, shape the map.")
    yield optional(parameters.file("NETWORK", tr("Network model"), network_help, "JSON (*.json)"))
    period_help = tr("In s. Places of like period share a term, which the stations set.")
    yield optional(parameters.raster("SITE_PERIOD_RASTER", tr("Site period raster"), period_help))


def tuning_parameters() -> Iterator[Parameter]:
    yield parameters.number(
        "POWER", tr("Power of inverse distance"), tr("The power of distance in the idw method."), 2.0
    )
    families = tr("Exponential"), tr("Spherical"), tr("Gaussian"), tr("Linear"), tr("Power law")
    help_text = tr("The family that the universal method fits.")
    yield parameters.choice("VARIOGRAM", tr("Variogram"), help_text, dict(zip(VARIOGRAMS, families)))
    yield parameters.text(
        "CLASS_LIMITS",
        tr("Class limits"),
        tr("Six rising numbers in the field's unit. For acceleration in gal the default is 5,10,20,40,80,160."),
    )
    yield parameters.number(
        "CONTOUR_INTERVAL", tr("Contour interval"), tr("In the field's unit. By default about ten round levels.")
    )
    yield parameters.number(
        "CONTROL_SIGMA_LN",
        tr("Sigma of control points (ln)"),
        tr("How much less kriging trusts a control point than a reading, unless it has its own “sigma_ln”."),
        CONTROL_SIGMA_LN,
    )
    yield parameters.switch(
        "SKIP_EMPTY", tr("Skip stations with no value"), tr("Leave them out with a warning, instead of stopping.")
    )


def read_data(run: Run, stations: Points) -> MapData:
    field = run.text("FIELD")
    zones = read_source(run, "SITE_ZONES") if run.given("SITE_ZONES") else None
    return MapData(
        stations,
        field,
        class_field=run.text("CLASS_FIELD"),
        zones=None if zones is None else SiteZones(zones.table, polygon_layer(run, zones)),
        controls=read_points(run, "CONTROL_POINTS", ["donor_station", field])[0]
        if run.given("CONTROL_POINTS")
        else None,
        control_sigma_ln=run.number("CONTROL_SIGMA_LN"),
        skip_empty=run.switch("SKIP_EMPTY"),
    )


def read_prior(run: Run) -> Prior:
    conditioned = describes_earthquake(run) or any(map(run.given, ("GMPE", "GMPE_FILE")))
    on_ground = conditioned or any(map(run.given, ("VS30_RASTER", "VS30_FIELD", "AMPLIFICATION")))
    return Prior(
        earthquake=read_earthquake(run) if conditioned else None,
        model=model_inputs.read_model(run) if conditioned else None,
        ground=ground_inputs.read_ground(run) if on_ground else Ground(),
        period_s=run.optional_number("PERIOD_S"),
        network=read_network(run.path("NETWORK")) if run.given("NETWORK") else None,
        site_periods=optional_raster(run, "SITE_PERIOD_RASTER", raster_contents.SITE_PERIOD),
    )


def read_settings(run: Run) -> MapSettings:
    method = Method(run.choice("METHOD"), run.number("POWER"), run.choice("VARIOGRAM"))
    return MapSettings(method, run.numbers("CLASS_LIMITS"), run.optional_number("CONTOUR_INTERVAL"))
