"""The parameters that describe one earthquake: a point, a rectangle, or a rupture file."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime

from ...core.errors import InputError
from ...core.language import tr
from ...core.motion.earthquake import Earthquake
from ...core.motion.earthquake_description import EarthquakeDescription, build_earthquake
from ...core.motion.model import MECHANISM_RAKES
from ...core.motion.origins import Origin, utc_time
from ...core.motion.rupture_files import read_rupture_file
from ...core.motion.scaling import GENERAL_SCALINGS
from ..framework import parameters
from ..framework.parameters import Parameter, optional
from ..framework.run import Run
from ..inputs.places import read_place


def earthquake_parameters() -> Iterator[Parameter]:
    yield parameters.point("EPICENTRE", tr("Epicentre"), tr("Click it on the map, or type longitude,latitude."))
    yield parameters.number("MAGNITUDE", tr("Magnitude (Mw)"), tr("Moment magnitude."))
    yield parameters.number(
        "DEPTH_KM",
        tr("Depth (km)"),
        tr("Of the hypocentre. By default 10 km, or the middle of a rupture given by its corner."),
    )
    mechanisms = {"strike_slip": tr("Strike-slip"), "normal": tr("Normal fault"), "thrust": tr("Reverse or thrust")}
    help_text = tr("How the fault moves. A great subduction earthquake is a thrust.")
    yield parameters.choice("MECHANISM", tr("Kind of faulting"), help_text, mechanisms)
    yield optional(
        parameters.file(
            "RUPTURE_FILE",
            tr("Rupture file"),
            tr(
                "ShakeMap's rupture.json or *_fault.txt. A rupture.json also gives the magnitude, hypocentre, time and "
                "mechanism, unless they are set here."
            ),
        )
    )
    yield parameters.text("TIME", tr("Date and time"), tr("For the heading, such as 2017-09-19 18:14, in UTC."))
    yield from _rupture_parameters()


def describes_earthquake(run: Run) -> bool:
    return any(map(run.given, ("EPICENTRE", "RUPTURE_CORNER", "RUPTURE_FILE", "MAGNITUDE")))


def read_earthquake(run: Run) -> Earthquake:
    description = replace(read_description(run), usual_rake_deg=MECHANISM_RAKES[run.choice("MECHANISM")])
    return build_earthquake(description, run.warn)


def read_description(run: Run) -> EarthquakeDescription:
    """Only what the user gave."""
    dip_deg, length_km, width_km = map(run.optional_positive, ("DIP", "LENGTH_KM", "WIDTH_KM"))
    return EarthquakeDescription(
        Origin(
            magnitude=run.optional_number("MAGNITUDE"),
            epicentre=read_place(run, "EPICENTRE") if run.given("EPICENTRE") else None,
            depth_km=run.optional_number("DEPTH_KM"),
            rake_deg=MECHANISM_RAKES[run.choice("MECHANISM")] if run.given("MECHANISM") else None,
            time=_read_time(run) if run.given("TIME") else None,
        ),
        corner=read_place(run, "RUPTURE_CORNER") if run.given("RUPTURE_CORNER") else None,
        strike_deg=run.optional_number("STRIKE"),
        dip_deg=dip_deg,
        length_km=length_km,
        width_km=width_km,
        top_depth_km=run.optional_number("TOP_DEPTH_KM"),
        scaling=run.choice("SCALING"),
        rupture_file=read_rupture_file(run.path("RUPTURE_FILE"), run.warn) if run.given("RUPTURE_FILE") else None,
    )


def _read_time(run: Run) -> datetime:
    time = utc_time(run.text("TIME"))
    if time is None:
        raise InputError(
            "TIME: " + tr("“{text}” is not a date and time such as 2017-09-19 18:14:40.").format(text=run.text("TIME"))
        )
    return time


def _rupture_parameters() -> Iterator[Parameter]:
    yield parameters.point(
        "RUPTURE_CORNER",
        tr("Corner of the rupture"),
        tr("The start of its top edge. Left out, it is centred on the hypocentre."),
    )
    yield parameters.number(
        "STRIKE",
        tr("Strike of the fault (°)"),
        tr("Clockwise from north. It makes the rupture a rectangle, which dips to the right."),
        minimum=-360,
    )
    yield parameters.number(
        "DIP",
        tr("Dip of the fault (°)"),
        tr("By default 90 for strike-slip, 55 for normal and 35 for thrust faulting."),
    )
    yield parameters.number("LENGTH_KM", tr("Rupture length (km)"), tr("By default from the magnitude."))
    yield parameters.number("WIDTH_KM", tr("Rupture width (km)"), tr("Down the dip. By default from the magnitude."))
    yield parameters.number("TOP_DEPTH_KM", tr("Depth of the rupture's top (km)"), tr("Needed with a corner."))
    yield parameters.choice(
        "SCALING", tr("Rupture size from magnitude"), tr("Gives the rupture's area from its magnitude."), _scalings()
    )


def _scalings() -> dict[str, str]:
    crustal, stable = tr("crustal earthquakes"), tr("stable continents")
    interface, slab = tr("subduction interface"), tr("within the slab")
    labels = {
        "wells1994": f"Wells & Coppersmith 1994: {crustal}",
        "leonard2014_interplate": f"Leonard 2014: {crustal}",
        "leonard2014_stable": f"Leonard 2014: {stable}",
        "strasser2010_interface": f"Strasser et al. 2010: {interface}",
        "strasser2010_inslab": f"Strasser et al. 2010: {slab}",
        "peer": "PEER: " + tr("verification cases"),
        "thingbaijam2017_strike_slip": "Thingbaijam et al. 2017: " + tr("strike-slip faults"),
        "thingbaijam2017_normal": "Thingbaijam et al. 2017: " + tr("normal faults"),
        "thingbaijam2017_reverse": "Thingbaijam et al. 2017: " + tr("reverse faults"),
        "thingbaijam2017_interface": f"Thingbaijam et al. 2017: {interface}",
        "allen2017_interface": f"Allen & Hayes 2017: {interface}",
        "allen2017_interface_bilinear": f"Allen & Hayes 2017: {interface}, " + tr("bilinear"),
        "allen2017_inslab": f"Allen & Hayes 2017: {slab}",
        "leonard2010_stable": f"Leonard 2010: {stable}",
        "ceus2011": f"CEUS-SSC 2011: {stable}",
    }
    return {name: labels[name] for name in GENERAL_SCALINGS}
