"""Bands as each of Sismo's algorithms names them."""

import pytest

from sismo.core.geometry.tiles import Band
from sismo.core.shaking.motion_bands import is_something_else, named_measure, stated_unit, unit_factor, variant_of


def measure_of(name, unit):
    band = Band(name, unit)
    measure, stated = named_measure(band), stated_unit(band)
    if measure is None or is_something_else(band):
        return None
    factor = 1 if measure == "mmi" else stated and unit_factor(measure, stated)
    return (measure, factor, variant_of(band)) if factor else None


@pytest.mark.parametrize(
    ("name", "unit", "measure", "factor", "variant"),
    [
        ("mmi", "", "mmi", 1, ""),
        ("mcs, 475 yr", "MCS", "mmi", 1, "475 yr"),
        ("pga_gal", "gal", "pga_gal", 1, ""),
        ("pga_pctg", "", "pga_gal", 9.80665, ""),
        ("pgh_gal", "gal", "pga_gal", 1, ""),
        ("PGA (m/s2)", "m/s²", "pga_gal", 100, ""),
        ("PGA, 2475 yr, q0.84", "g", "pga_gal", 980.665, "2475 yr, q0.84"),
        ("PGV", "cm/s", "pgv_cms", 1, ""),
        ("SA(0.3 s)", "g", "sa_0p3_g", 1, ""),
        ("SA(1 s), 475 yr", "g", "sa_1_g", 1, "475 yr"),
        ("sa_1_g", "g", "sa_1_g", 1, ""),
        ("sa_3p0_gal", "gal", "sa_3_g", 1 / 980.665, ""),
    ],
)
def test_motion(name, unit, measure, factor, variant):
    assert measure_of(name, unit) == (measure, pytest.approx(factor), variant)


@pytest.mark.parametrize(
    "band",
    [
        *[("", ""), ("", "g"), ("pga", ""), ("PGA", "cm/s"), ("SA(0.2 s)", "g"), ("SV(1 s)", "cm/s")],
        *[("PGA, sigma", "ln"), ("mmi, sigma", "MMI"), ("sigma_ln", "ln"), ("PGA", "factor"), ("PGA", "ln(g)")],
        *[("Vs30", "m/s"), ("arias_cms", "cm/s"), ("Critical acceleration", "g"), ("pga_z_gal", "gal")],
    ],
)
def test_anything_else(band):
    assert measure_of(*band) is None
