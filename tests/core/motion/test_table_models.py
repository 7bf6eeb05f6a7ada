"""Ground-motion models as tables."""

import pickle

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings, strategies as st
from pytest import approx

from sismo.core.errors import Grave, InputError
from sismo.core.motion.registry import find_model, find_openquake_model
from sismo.core.motion.situation import Situation
from sismo.tests.model_tables import atn_text, csv_text, median_g

KM = np.array([1.0, 23.0, 1500.0])
BARE = "PGA,0.1,3,PGV"


def motion(model, period_s, magnitude=6.3, distance_km=KM, **more):
    return np.exp(model.predict(period_s, Situation(magnitude, distance_km, **more)).ln_median)


def cautions(model, magnitude=6.0, distance_km=20.0, vs30_ms=760.0):
    return " ".join(model.cautions(Situation(magnitude, np.array([distance_km]), vs30_ms)))


@pytest.mark.parametrize(
    ("name", "text", "options"),
    [
        ("my law.ATN", atn_text(), "unit=cm/s2"),
        ("a.atn", atn_text("# : Units : cm/s/s\n# : Distribution : 2").replace("e-", "D-").replace("\n", "\r\n"), ""),
        ("a.csv", csv_text(), ""),
        ("a.csv", csv_text("pga_g,sa_0p1_g,sa_3p0_g,pgv_cm_s").replace(",", ";").replace(".", ","), ""),
        ("a.csv", csv_text(BARE), "unit=g"),
    ],
    ids=range(5),
)
def test_a_table_gives_its_law_back_and_travels_without_its_file(write, tmp_path, name, text, options):
    path = write(name, text)
    sent = pickle.dumps(find_model(str(find_model(f"{path} {options} vs30=760 median_factor=2"))))
    (tmp_path / name).unlink()
    model = pickle.loads(sent)
    for period_s in (0, 0.1, 0.45):
        assert motion(model, period_s) == approx(2 * median_g(6.3, KM, period_s), rel=1e-4)
    assert model.distance == "rrup" and model.predict(1, Situation(5, KM)).sigma_ln == approx([0.7] * 3)
    assert not cautions(model)
    if name.endswith("csv"):
        assert motion(model.for_velocity(), 0) == approx(200 * median_g(6.3, KM, 0), rel=1e-4)
    else:
        assert model.for_velocity() is None


def test_a_column_of_remarks_is_named_and_left(write):
    warnings = []
    model = find_model(str(write("a.csv", csv_text().replace("\n", ",note\n"))), warn=warnings.append)
    assert model.periods_s == (0, 0.1, 3) and "“note” holds no numbers" in warnings[0]


def test_the_edges_of_a_table_are_told(write):
    model = find_model(f"{write('a.csv', csv_text())} vs30=760")
    assert motion(model, 0, 8.6) == approx(motion(model, 0, 8)) and "ends at magnitude 8" in cautions(model, 8.6)
    assert "slope" in cautions(model, 6, 1200) and "no site term" in cautions(model, 6, 20, 300)
    assert "whatever the Vs30" in cautions(find_model(str(write("a.csv", csv_text()))))
    too_weak = find_model(f"{write('a.csv', csv_text(BARE))} unit=gal").cautions(Situation(6.0, np.array([20.0])))
    assert ["Check its unit" in each for each in too_weak if isinstance(each, Grave)] == [True]
    with pytest.raises(InputError, match="starts at magnitude 4"):
        motion(model, 0, 3.9)


def test_what_is_unconfirmed_of_crisis_is_told(write):
    model = find_model(f"{write('a.atn', atn_text(block='0 500 0.01', sigmas='0.9 0.7 0.5'))} unit=gal")
    assert motion(model, 0.1, depth_km=50.0) == approx(median_g(6.3, KM, 0.1) * np.exp(0.5))
    assert model.uses_depth and model.predict(0.1, Situation(8, KM)).sigma_ln == approx([0.5] * 3)
    assert cautions(model).count("unconfirmed") == 2
    assert "3 sigmas" in cautions(find_model(f"{write('a.atn', atn_text(block='0.7 -3'))} unit=gal"))


@pytest.mark.parametrize(
    ("name", "text", "options", "words"),
    [
        ("a.atn", atn_text(), "", "does not state the unit"),
        ("a.atn", atn_text(), "unit=g", "no earthquake gives"),
        ("a.atn", atn_text("# : Units : gal"), "unit=g", "states the unit gal"),
        ("a.atn", atn_text("# : Distribution : 3"), "unit=gal", "lognormal"),
        ("a.atn", atn_text().rsplit("\n", 2)[0], "unit=gal", "ends before"),
        ("a.atn", atn_text().replace("1000 4 4", "1000 3 4"), "unit=gal", "line 5: expected 3 medians"),
        ("a.atn", atn_text().replace("1000 4 4", "1000 4 7"), "unit=gal", "line 3"),
        ("a.atn", atn_text().replace("\n0.1 0.7", "\n3 0.7"), "unit=gal", "each given once"),
        ("a.csv", csv_text(BARE), "", "does not state the unit of “PGA”"),
        ("a.csv", csv_text("PGA,0.1,5 Hz,PGV"), "unit=g", "“5 Hz” is not PGA"),
        ("a.csv", csv_text("PGA,0.1,ln SA(3),PGV"), "unit=g", "is not PGA"),
        ("a.csv", csv_text("PGA,0.1,SA(3) (cm/s),PGV"), "unit=g", "unit in"),
        ("a.csv", csv_text().replace("rrup_km", "distance"), "", "rjb_km, rrup_km"),
        ("a.csv", csv_text().replace("6,10,sigma,0.7,0.7,0.7,0.6\n", ""), "", "no sigma for magnitude 6 at 10 km"),
        ("a.csv", csv_text().replace("6,10,sigma", "6,10,median"), "", "line 13: its magnitude"),
        ("a.csv", csv_text().replace("sigma,0.7", "sigma,70"), "", "natural logarithms"),
        ("a.hdf5", "text", "unit=gal", "is in g"),
    ],
    ids=range(17),
)
def test_a_bad_table_is_refused(write, name, text, options, words):
    with pytest.raises(InputError, match=words):
        find_model(f"{write(name, text)} {options}")


@settings(max_examples=80, derandomize=True, deadline=None, suppress_health_check=list(HealthCheck))
@given(
    st.booleans(), st.integers(0, 500), st.integers(0, 900), st.sampled_from(["", "\n", "-", "1e999", " ", ",", "0"])
)
def test_a_damaged_table_gives_finite_motions_or_an_input_error(write, crisis, start, length, put):
    text = atn_text() if crisis else csv_text()
    path = write("a.atn" if crisis else "a.csv", text[:start] + put + text[start + length :])
    try:
        model = find_model(f"{path} unit=gal")
    except InputError:
        return
    assert np.isfinite(model.predict(model.periods_s[0], Situation(model.magnitude_range[0], KM))[:2]).all()


def test_real_crisis_tables(data):
    folder = data / "published" / "crisis"
    model = find_model(f"{folder / 'AB06TEST1.atn'} unit=gal")
    assert motion(model, 0, 4.0, np.array([1.0])) * 980.665 == approx([2632.4])  # its fifth line
    assert "0.013–0.016" in cautions(model) and "0.07–0.1 s" in cautions(model)  # the file is faulty between them
    model = find_model(f"{folder / 'prueba.ATN'} unit=gal")
    assert "jumps" not in cautions(model)
    assert len(model.periods_s) == 29 and motion(model, 0.012, 3.5, np.array([500.0])) * 980.665 == approx([0.0172])


def test_an_hdf5_table_is_read_as_openquake_reads_it(data):
    pytest.importorskip("h5py")
    folder = data / "published" / "openquake-cases" / "classical" / "case_18"
    model = find_model(str(find_openquake_model("GMPETable", {"gmpe_table": '"./Wcrust_med_rhypo.hdf5"'}, folder)))
    plain = find_model(f"{data / 'published' / 'tables' / 'Wcrust_med_rhypo.csv'} unit=g")
    km = np.array([0.0, 23.0, 900.0])
    # From OpenQuake 3.26.2, at M 6.1.
    assert motion(model, 0, 6.1, km) == approx([0.43529, 0.126456, 0], abs=1e-5)
    assert motion(model, 0.7, 6.1, km) == approx([0.39445, 0.118757, 0], abs=1e-5)
    assert motion(model.for_velocity(), 0, 6.1, km)[1] == approx(79.7743, rel=1e-5)
    assert model.predict(0.7, Situation(6.1, km)).sigma_ln[1] == approx(0.597888, rel=1e-5)
    assert "jumps" not in cautions(model)
    assert motion(plain, 0.7, 6.1, km)[1] == approx(0.118757, rel=0.02)


def test_a_synthetic_hdf5_table(tmp_path):
    h5py, path = pytest.importorskip("h5py"), tmp_path / "a.hdf5"
    with h5py.File(path, "w") as file:
        file["Mw"], file["Distances"] = [5.0, 7.0], np.tile([[[10.0]], [[30.0]]], 2)
        file["IMLs/PGA"], file["Total/PGA"] = [[[0.1, 0.4]], [[0.05, 0.2]]], np.full((2, 1, 2), 0.6)
    with pytest.raises(InputError, match="metric"):
        find_model(str(path))
    with h5py.File(path, "a") as file:
        file["Distances"].attrs["metric"] = "rjb"
    model = find_model(str(path))
    assert motion(model, 0, 6.0, np.array([20.0])) == approx([(0.2 + 0.1) / 2])
    assert "no motion beyond" in cautions(model, 6, 31)
