"""Each model against the tables that GEM keeps from its authors' programs, or against its thesis."""

import csv

import numpy as np
import pytest
from hypothesis import given, strategies as st

from sismo.core.errors import InputError
from sismo.core.motion.registry import MODELS, find_model
from sismo.core.motion.situation import Situation

TABLES = {
    "SADIGH97/SADIGH1997_ROCK_*": "sadigh1997",
    "SADIGH97/SADIGH1997_SOIL_*": "sadigh1997",
    "AKKAR14/*_RJB_*": "akkar2014",
    "AKKAR14/*_REPI_*": "akkar2014 distance=repi",
    "AKKAR14/*_RHYPO_*": "akkar2014 distance=rhypo",
    "BSSA2014/*": "boore2014",
    "BCHYDRO/*SINTER*": "abrahamson2015",
    "BCHYDRO/*SSLAB*": "abrahamson2015 type=inslab",
    "AR10/*": "arroyo2010",
    "GA05/*": "garcia2005",
    "Idini2017/*SINTER*": "idini2017",
    "Idini2017/*SSLAB*": "idini2017 type=inslab",
}
RESULTS = {
    "MEAN": "ln_median",
    "TOTAL_STDDEV": "sigma_ln",
    "INTER_EVENT_STDDEV": "between_ln",
    "INTRA_EVENT_STDDEV": "within_ln",
}


def scenarios(path, text):
    """The model, the situation and the rows of each earthquake in a table."""
    groups = {}
    for row in csv.DictReader(path.read_text().splitlines(), skipinitialspace=True):
        names = ("rup_mag", "rup_rake", "rup_hypo_depth", "site_backarc", "site_soiltype")
        groups.setdefault(tuple(float(row[name]) if name in row else None for name in names), []).append(row)
    for (magnitude, rake, depth, backarc, soil), rows in groups.items():
        model = find_model(text + (" arc=back" if backarc else "") + (f" site_class={soil:g}" if soil else ""))
        distance, vs30 = (
            np.array([float(row[name]) for row in rows])
            for name in (f"dist_{model.distance_for(magnitude)}", "site_vs30")
        )
        yield model, Situation(magnitude, distance, vs30, rake, depth or 0.0), rows


@pytest.mark.parametrize("pattern", [name for name in TABLES if name.startswith(("AKKAR", "BSSA", "GA05"))])
def test_peak_velocity_in_the_verification_tables(data, pattern):
    compared = set()
    for path in (data / "hazard/gmpe").glob(pattern):
        for model, situation, rows in scenarios(path, TABLES[pattern]):
            if column := next((name for name in rows[0] if name.lower() == "pgv"), None):
                part = RESULTS[rows[0]["result_type"].strip()]
                found = getattr(model.for_velocity().predict(0, situation), part)
                expected = [float(row[column]) for row in rows]
                np.testing.assert_allclose(np.exp(found) if part == "ln_median" else found, expected, rtol=0.005)
                compared.add(part)
    assert {"ln_median", "sigma_ln"} <= compared


def test_only_models_whose_authors_give_peak_velocity_have_it():
    found = {name: model for name in MODELS if (model := find_model(name).for_velocity())}
    assert set(found) >= {"akkar2014", "boore2014", "bufaliza1984", "garcia2005", "boore2008", "chiou2014"}
    assert not set(found) & {"abrahamson2015", "arroyo2010", "idini2017", "morales2009", "sadigh1997"}
    assert all(model.unit == "cm/s" and not model.has_period(1) for model in found.values())
    assert find_model("morales2009 quantity=sv").for_velocity() is None
    assert str(find_model("bufaliza1984 quantity=pgv_firm").for_velocity()) == "bufaliza1984 quantity=pgv_firm"


def check_tables(data, pattern, text):
    compared = set()
    for path in (data / "hazard/gmpe").glob(pattern):
        for model, situation, rows in scenarios(path, text):
            part = RESULTS[rows[0]["result_type"].strip()]
            for column in [name for name in rows[0] if name == "pga" or name[0].isdigit()]:
                found = getattr(model.predict(0.0 if column == "pga" else float(column), situation), part)
                expected = [float(row[column]) for row in rows]
                tolerance = 0.02 if model.id == "boore2014" else 0.005
                np.testing.assert_allclose(
                    np.exp(found) if part == "ln_median" else found,
                    expected,
                    rtol=tolerance,
                    err_msg=f"{path.name} {column} {situation}",
                )
                compared.add(part)
    assert {"ln_median", "sigma_ln"} <= compared


@pytest.mark.parametrize("pattern", TABLES)
def test_verification_tables(data, pattern):
    check_tables(data, pattern, TABLES[pattern])


# Computed independently from the printed coefficients, in m/s² or m/s, and gal.
@pytest.mark.parametrize(
    ("options", "period", "magnitude", "distance", "vs30", "rake", "median", "sigma"),
    [
        ("", 0.2, 6.0, 20, 800, -90, 2.3012, 0.345),
        ("", 0.5, 6.5, 10, 800, 0, 3.6102, 0.265),
        ("", 0.5, 6.5, 10, 750, 90, 6.6291, 0.317),
        ("", 1.0, 5.5, 60, 360, -90, 0.1965, 0.391),
        ("component=vertical", 0.2, 6.0, 20, 800, -90, 0.8189, 0.256),
        ("quantity=sv", 1.0, 6.0, 20, 800, -90, 0.09180, 0.290),
    ],
)
def test_morales2009(options, period, magnitude, distance, vs30, rake, median, sigma):
    model = find_model(f"morales2009 {options}")
    motion = model.predict(period, Situation(magnitude, np.array(distance), vs30, rake))
    assert np.exp(motion.ln_median) * (9.80665 if model.unit == "g" else 0.01) == pytest.approx(median, rel=1e-3)
    assert motion.sigma_ln == pytest.approx(sigma * np.log(10))


def test_morales2009_has_every_damping_and_more_damping_gives_less_motion():
    situation = Situation(6.0, np.full(3, 20.0), np.array([300, 500, 800]), 90)
    for quantity in ("sa", "sv"):
        medians = [
            find_model(f"morales2009 quantity={quantity} damping={each}").predict(0.3, situation).ln_median
            for each in (0, 2, 5, 10, 20)
        ]
        assert (np.diff(medians, axis=0) < 0).all()


@pytest.mark.parametrize(
    ("records", "expected"),
    [("reliable", [63.096, 125.03, 17.378, 34.434, 3.5360]), ("all", [83.946, 149.97, 16.893, 30.179, 4.7435])],
)
def test_bufaliza1984(records, expected):
    cases = [(7, 100, 760), (7, 100, 200), (7.6, 330, 760), (7.6, 330, 200), (7, 500, 760)]
    model = find_model(f"bufaliza1984 records={records}")
    found = [980.665 * np.exp(model.predict(0, Situation(m, np.array(r), v)).ln_median) for m, r, v in cases]
    assert found == pytest.approx(expected, rel=1e-3)


def test_periods_between_rows_interpolate_the_motion_and_others_are_refused():
    model, situation = find_model("morales2009"), Situation(6.0, np.array([20.0]))
    ends = [model.predict(period, situation).ln_median for period in (0.06, 0.08)]
    assert model.predict(np.sqrt(0.06 * 0.08), situation).ln_median == pytest.approx(np.mean(ends))
    for period in (0, 0.03, 5):
        with pytest.raises(InputError, match="has no period.*0.04–4 s"):
            model.predict(period, situation)


@given(st.sampled_from(list(MODELS)), st.floats(4, 9.5), st.floats(100, 2000), st.floats(-180, 180), st.floats(0, 200))
def test_every_model_is_finite_and_decays(name, magnitude, vs30, rake, depth):
    model = find_model(name)
    for period in (model.periods_s[0], model.periods_s[-1]):
        motion = model.predict(period, Situation(magnitude, np.array([0, 10, 1500.0]), vs30, rake, depth))
        assert np.isfinite(motion[:2]).all() and (motion.sigma_ln > 0.2).all()
        assert motion.ln_median[2] < motion.ln_median[1] or magnitude > model.magnitude_range[1]


def test_the_region_picks_the_subduction_type_and_ranges_are_warned_of():
    assert str(find_model("idini2017", "Subduction IntraSlab")) == "idini2017 type=inslab"
    assert "100–500 km" in " ".join(find_model("bufaliza1984").cautions(Situation(7, np.array([30.0]))))
    with pytest.raises(InputError, match=r"damping=5\|0\|2"):
        find_model("morales2009 damping=7")
