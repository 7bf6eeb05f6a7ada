"""The cases' magnitudes are the exact quantiles of known laws, which their READMEs state."""

import numpy as np
import pytest
from pytest import approx

from sismo.tests.mixed_catalogues import printed, quantiles
from sismo.tests.qgis_support import rows
from sismo.tests.support import ROOT, catalogue_csv

HALF_BIN, CONVERTED = (ROOT / "tests/cases/hazard" / name for name in ("half_bin_rate", "converted_magnitudes_bias_b"))


@pytest.fixture
def fit(run):
    def zone_of(catalogue, **more):
        result = run(
            "zonerecurrence", INPUT=str(catalogue), ZONES=str(HALF_BIN / "zone.geojson"), OUTPUT="z.gpkg", **more
        )
        return rows(result["OUTPUT"])[0], result.warnings

    return zone_of


def with_columns(magnitude, **columns):
    count = len(magnitude)
    lines = catalogue_csv(np.linspace(1970, 2020, count), np.full(count, 10.5), np.full(count, 40.5), magnitude)
    cells = zip(lines.splitlines(), *([name, *values] for name, values in columns.items()))
    return "\n".join(",".join(map(str, row)) for row in cells)


def test_the_rate_starts_at_a_sharp_mmin(fit):
    zone, _ = fit(HALF_BIN / "catalogue.csv", MC=4, MMAX=7)
    assert (zone["mmin"], zone["rate"]) == approx((4.0, 7.12), rel=0.005)


@pytest.mark.parametrize("container", ["gpkg", "shp", "csv", "geojson"])
def test_a_conversion_keeps_the_step_through_decluster(run, fit, container):
    imported = run(
        "importcatalogue", INPUT=str(CONVERTED / "catalogue.csv"), CONVERSION="scordilis2006", OUTPUT=f"a.{container}"
    )
    zone, warnings = fit(imported["OUTPUT"], MC=4.6, MMAX=7.5)
    assert zone["b"] == approx(1.0, abs=0.01) and 10 ** (zone["a"] - 7 * zone["b"]) == approx(0.036, rel=0.04)
    assert "mag_step" not in warnings
    declustered = run("decluster", INPUT=imported["OUTPUT"], OUTPUT=f"b.{container}")
    assert {float(row["mag_step"]) for row in rows(declustered["OUTPUT"])} == {0.085}


@pytest.mark.parametrize("given", [{"MC": 4.6}, {"MC": 4.55}, {"MC": 4.65}, {"MC": 4.6, "BIN_WIDTH": 0.085}, {}])
def test_a_catalogue_converted_elsewhere_is_recognised(fit, write, given):
    zone, _ = fit(write("a.csv", with_columns(printed(quantiles(500, 1.0, 4.5575), 0.085, 1.03, 3))), MMAX=7.5, **given)
    assert zone["b"] == approx(1.0, abs=0.01) and 10 ** (zone["a"] - 7 * zone["b"]) == approx(0.036, rel=0.04)


def test_a_step_field_that_an_edit_outdated_is_not_believed(fit, write):
    magnitude = printed(quantiles(500, 1.0, 4.5575), 0.085, 1.03)
    zone, warnings = fit(write("a.csv", with_columns(magnitude, mag_step=[0.1] * 500)), MC=4.6, MMAX=7.5)
    assert "“mag_step” does not fit the magnitudes of 500 events" in warnings and zone["b"] == approx(1.0, abs=0.01)


@pytest.mark.parametrize(("column", "labels"), [("magType", ["ms", "mb"]), ("agency", ["OLD", "NEW"])])
def test_each_scale_and_agency_has_its_own_step(run, write, column, labels):
    steps = np.resize([0.5, 0.1], 200)
    table = with_columns(printed(quantiles(200, 1.0, 4.25), steps), **{column: labels * 100})
    imported = run("importcatalogue", INPUT=write("a.csv", table), OUTPUT="a.gpkg")
    assert [row["mag_step"] for row in rows(imported["OUTPUT"])] == approx(steps)


def test_thirds_printed_to_a_tenth_stay_as_printed_and_count_as_thirds(run, fit, write):
    magnitude = printed(quantiles(500, 1.0, 4 - 1 / 6), 1 / 3, 0, 1)
    imported = run("importcatalogue", INPUT=write("a.csv", with_columns(magnitude)), OUTPUT="a.gpkg")
    assert [row["magnitude"] for row in rows(imported["OUTPUT"])] == approx(magnitude)
    zone, _ = fit(imported["OUTPUT"], MC=4, MMAX=9)
    assert [zone["b"], zone["rate"]] == approx([1.0, 10 * 10 ** (-1 / 6)], rel=0.01)
