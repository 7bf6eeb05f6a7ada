"""The size of a rupture from its magnitude: ``log10(area in km²) = intercept + slope · M``.

The relations are the medians of Wells and Coppersmith (1994), Leonard (2010, 2014), Strasser, Arango and Bommer (2010),
Thingbaijam, Mai and Goda (2017), Allen and Hayes (2017), and of the CEUS-SSC (2011) and Canadian models. Their areas
agree with the OpenQuake engine's, and were not checked against the papers. `peer` is the relation of PEER's
verification cases.
"""

from __future__ import annotations

import math

from .mechanisms import mechanism_of

# The relations that serve every mechanism: OpenQuake's name, then the intercept and slope.
_PLAIN = {
    "thingbaijam2017_strike_slip": ("ThingbaijamStrikeSlip", -3.486, 0.942),
    "thingbaijam2017_normal": ("ThingbaijamNormalFault", -2.551, 0.808),
    "thingbaijam2017_reverse": ("ThingbaijamReverseFault", -4.362, 1.049),
    "thingbaijam2017_interface": ("ThingbaijamInterface", -3.292, 0.949),
    "allen2017_interface": ("AllenHayesInterfaceLinear", -3.63, 0.96),
    "allen2017_interface_bilinear": ("AllenHayesInterfaceBilinear", -5.62, 1.22),
    "allen2017_inslab": ("AllenHayesIntraslab", -3.89, 0.96),
    "leonard2010_stable": ("Leonard2010_SCR", -4.19, 1.0),
    "ceus2011": ("CEUS2011", -4.366, 1.0),
}
# Those made for one national model, some for one of its faults.
_LOCAL = {
    "leonard2010_stable_m0": ("Leonard2010_SCR_M0", -4.22, 1.0),
    "leonard2010_stable_mx": ("Leonard2010_SCR_MX", -4.0, 1.0),
    "germany": ("GermanyMSR", -2.44, 0.59),
    "canada_queen_charlotte": ("WC1994_QCSS", -5.14, 1.24),
    "canada_cascadia": ("GSCCascadia", 5.10691, 0.001),
    "canada_explorer_best": ("GSCEISB", 3.64047, 0.001),
    "canada_explorer_inboard": ("GSCEISI", 3.77175, 0.001),
    "canada_explorer_outboard": ("GSCEISO", 3.45141, 0.001),
    "canada_haida_gwaii": ("GSCOffshoreThrustsHGT", -1.29019, 0.677),
    "canada_winona": ("GSCOffshoreThrustsWIN", -1.87887, 0.677),
}
# Above this magnitude, another intercept and slope hold.
_HINGES = {"allen2017_interface_bilinear": (8.63, 2.23, 0.31), "canada_queen_charlotte": (6.2436, -1.26897, 0.62)}
_MECHANISMS = ("strike_slip", "normal", "thrust")
_USUAL_DIPS_DEG = {"strike_slip": 90.0, "normal": 55.0, "thrust": 35.0}
# Intercept and slope of log10 area (km²) against magnitude, for each of `_MECHANISMS`.
SCALINGS = {
    "wells1994": ((-3.42, 0.90), (-2.87, 0.82), (-3.99, 0.98)),
    "leonard2014_interplate": ((-3.99, 1.0), (-4.00, 1.0), (-4.00, 1.0)),
    "leonard2014_stable": ((-4.18, 1.0), (-4.19, 1.0), (-4.19, 1.0)),
    "strasser2010_interface": ((-3.476, 0.952),) * 3,
    "strasser2010_inslab": ((-3.225, 0.890),) * 3,
    "peer": ((-4.0, 1.0),) * 3,
    **{name: ((intercept, slope),) * 3 for name, (_, intercept, slope) in (_PLAIN | _LOCAL).items()},
    "point": ((-math.inf, 0.0),) * 3,
}
#: Those that can size any one earthquake.
GENERAL_SCALINGS = tuple(name for name in SCALINGS if name != "point" and name not in _LOCAL)
OPENQUAKE_SCALINGS = {
    "WC1994": "wells1994",
    "Leonard2014_SCR": "leonard2014_stable",
    "Leonard2014_Interplate": "leonard2014_interplate",
    "StrasserInterface": "strasser2010_interface",
    "StrasserIntraslab": "strasser2010_inslab",
    "PeerMSR": "peer",
    "PointMSR": "point",
} | {theirs: ours for ours, (theirs, _, _) in (_PLAIN | _LOCAL).items()}
DEFAULT_ASPECT_RATIO = 1.5


def rupture_area_km2(scaling: str, magnitude: float, rake_deg: float) -> float:
    intercept, slope = _relation(scaling, rake_deg)
    if scaling in _HINGES and magnitude > _HINGES[scaling][0]:
        _, intercept, slope = _HINGES[scaling]
    return 10 ** (intercept + slope * magnitude)


def rupture_size_km(
    scaling: str,
    magnitude: float,
    rake_deg: float,
    aspect_ratio: float,
    widest_km: float = math.inf,
    longest_km: float = math.inf,
) -> tuple[float, float]:
    """Length and width: ``width = √(area / aspect ratio)`` and ``length = area / width``.

    A rupture that reaches one limit keeps its area by growing the other way.
    """
    area_km2 = rupture_area_km2(scaling, magnitude, rake_deg)
    if area_km2 == 0:
        return 0.0, 0.0
    length_km = min(area_km2 / min(math.sqrt(area_km2 / aspect_ratio), widest_km), longest_km)
    return length_km, min(area_km2 / length_km, widest_km)


def usual_dip_deg(rake_deg: float) -> float:
    return _USUAL_DIPS_DEG[mechanism_of(rake_deg)]


def magnitude_of_area(scaling: str, area_km2: float, rake_deg: float) -> float:
    """The magnitude whose rupture has this area."""
    intercept, slope = _relation(scaling, rake_deg)
    if scaling in _HINGES and area_km2 > rupture_area_km2(scaling, _HINGES[scaling][0], rake_deg):
        _, intercept, slope = _HINGES[scaling]
    return (math.log10(area_km2) - intercept) / slope


def _relation(scaling: str, rake_deg: float) -> tuple[float, float]:
    return SCALINGS[scaling][_MECHANISMS.index(mechanism_of(rake_deg))]
