"""A job's text, files and sites."""

import contextlib
import tarfile
import zipfile

import numpy as np
import pytest
from hypothesis import given, strategies as st

from sismo.core.errors import InputError, ignore
from sismo.core.hazard.openquake import job_files
from sismo.core.hazard.openquake.job import read_job
from sismo.core.hazard.openquake.job_grids import lattice_of
from sismo.core.hazard.openquake.job_ini import Ini
from sismo.core.hazard.openquake.job_places import PlaceRequest, plan_places
from sismo.core.hazard.openquake.job_settings import read_settings
from sismo.tests.job_support import EXAMPLE, edit, varied_job

LEVELS = "intensity_measure_types_and_levels"


def source_ids(job):
    return sorted({source.id for source in job.tree.sources})


def zipped(path, folder, **more):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for file in folder.iterdir():
            archive.write(file, f"model/in/{file.name}")
        for name, text in more.items():
            archive.writestr(name, text)
    return path


def tar_of_sources(path, name):
    sources = path.parent / "sources.xml"
    with tarfile.open(path.parent / name, "w:gz") as archive:
        archive.add(sources, "sources.xml")
    sources.unlink()


def sites_of(path, warn=pytest.fail):
    return plan_places(read_job(path), PlaceRequest(), warn, ignore)[0]


def test_old_and_untidy_text_is_read(write):
    text = (
        "\ufeff[general]\r\ndescription = Peru: 50 % (draft\r\n; a comment\r\n[x]\r\nPoes: 0.1, 0.02  # two\r\n"
        "  truncation_level = 2.\r\ninvestigation_time=50\r\nquantiles =\r\nmaximum_distance = {'A b': [(5, 20),\r\n"
        f"(7, 200.)], 'default': 1e2,\r\n}}\r\n{LEVELS} = {{'SA(0.10)': [.2, .1], \"PGV\": logscale(1, 100, 3)}}"
    )
    settings = read_settings(Ini(write("job.ini", text), pytest.fail), [])
    assert (settings.probabilities, settings.quantiles, settings.truncation_sigmas) == ((0.1, 0.02), (), 2)
    assert [(each.name, each.unit) for each in settings.measures] == [("PGV", "cm/s"), ("SA(0.10)", "g")]
    np.testing.assert_allclose(np.exp(settings.for_region("other").ln_levels), [[1, 10, 100], [0.1, 0.2, 0.2]])
    assert [settings.for_region("A b").limit_km(magnitude) for magnitude in (4.9, 6, 7.1)] == [-1, 110, -1]
    assert settings.for_region("a b").limit_km(4) == 100


@pytest.mark.parametrize(
    "key, value",
    [
        (LEVELS, "{'PGA': [0.05 * 2]}"),
        (LEVELS, "{'PGA': list(range(1, 3))}"),
        (LEVELS, "{'PGA': logscale(0.1, 1, 1e9)}"),
        (LEVELS, "{'PGA': [0, 1]}"),
        (LEVELS, "{'SA(1)': [1], 'SA(1.0)': [1]}"),
        (LEVELS, "[" * 5000 + "]" * 5000),
        ("maximum_distance", "-5"),
        ("maximum_distance", "{'default': [(5, 100)]}"),
        ("investigation_time", "nan"),
        ("poes", "10"),
        ("use_rates", "perhaps"),
        ("width_of_mfd_bin", "0"),
    ],
)
def test_values_are_parsed_and_checked_and_never_evaluated(tmp_path, key, value):
    with pytest.raises(InputError, match=f"job.ini: {key} cannot be"):
        read_job(varied_job(tmp_path, **{key: value}))


@given(st.integers(0, 700), st.integers(0, 12), st.text("{}[]()'\",:=.-0189e #\nPGA", max_size=6))
def test_a_damaged_job_is_read_or_refused(tmp_path_factory, start, cut, added):
    text, path = (EXAMPLE / "job.ini").read_text(encoding="utf-8"), tmp_path_factory.getbasetemp() / "damaged.ini"
    path.write_text(text[: start + 150] + added + text[start + 150 + cut :], encoding="utf-8")
    with contextlib.suppress(InputError):
        assert read_settings(Ini(path, ignore), []).investigation_yr > 0


def test_each_key_is_honoured_noted_or_warned_of(tmp_path):
    warnings, notes = [], []
    path = varied_job(tmp_path, export_dir="out", ps_grid_spacing=50, truncaton=2, calculation_mode="disaggregation")
    edit(path, '"Subduction Interface": 400', '"subduction interface": 400')
    read_job(path, warn=warnings.append, inform=notes.append)
    assert len(warnings) == 2 and "truncaton" in warnings[0] and "“subduction interface”" in warnings[1]
    assert all(word in " ".join(notes) for word in ("export_dir", "ps_grid_spacing", "disaggregation"))
    with pytest.raises(InputError, match="gives no hazard curves"):
        read_job(varied_job(tmp_path, calculation_mode="scenario"), skip_unsupported=True)
    with pytest.raises(InputError, match="no value for the region “Active Shallow Crust”"):
        read_job(varied_job(tmp_path, maximum_distance="{'Subduction Interface': 400}"))


def test_all_that_is_unsupported_comes_in_one_list(tmp_path):
    path = varied_job(tmp_path, amplification_csv="a.csv", **{LEVELS: "{'PGA': [0.1], 'PGV': [9], 'AvgSA': [0.1]}"})
    edit(path.with_name("model_tree.xml"), "ChiouYoungs2014", "Nobody2031")
    edit(path.with_name("sources.xml"), "areaSource", "kiteFaultSource")
    with pytest.raises(InputError, match="SKIP_UNSUPPORTED") as refusal:
        read_job(path)
    names = "amplification_csv (job.ini", "AvgSA (job.ini", "Nobody2031 (model_tree.xml", "kiteFaultSource (sources.xml"
    assert all(name in str(refusal.value) for name in (*names, "PGV (job.ini, not in zhao2006"))
    job = read_job(path, skip_unsupported=True)
    assert source_ids(job) == ["fault", "trench"] and [each.name for each in job.settings.measures] == ["PGA"]
    assert all(name.split()[0] in job.missing for name in names)


@pytest.mark.parametrize(
    "lines, key",
    [
        ("reqv_hdf5 = {'Crust': 'lookup.hdf5'}", "reqv_hdf5"),
        ("[reqv]\nActive Shallow Crust = lookup.hdf5", "reqv"),
        ("adjustments_file = more.csv", "adjustments_file"),
    ],
)
def test_a_file_that_is_not_read_stops_the_job_unless_it_is_for_losses(tmp_path, lines, key):
    path = varied_job(tmp_path, exposure_file="assets.xml", structural_vulnerability_file="losses.xml")
    edit(path, "[output]", f"{lines}\n[output]")
    assert read_job(path, skip_unsupported=True).missing == key


def test_canada_is_refused_with_every_model_and_file(data):
    folder = data / "published/models/canada-shm6-victoria"
    with pytest.raises(InputError) as refusal:
        read_job(folder / "job.ini")
    named = {word for word in str(refusal.value).split() if word.startswith("CanadaSHM6_") and ".xml" not in word}
    assert len(named) >= 18 and "CanadaSHM6-GMM-LT.xml" in str(refusal.value)


def test_a_zip_is_read_with_the_archives_in_it(tmp_path):
    path = varied_job(tmp_path)
    tar_of_sources(path, "sources.tar.gz")
    archive, before = zipped(tmp_path / "a.zip", path.parent), set(tmp_path.rglob("*"))
    for job in (read_job(archive), read_job(path), read_job(path.parent)):
        assert source_ids(job) == ["fault", "inland", "trench"]
        assert len(plan_places(job, PlaceRequest(), pytest.fail, ignore)[0]) == 3
    assert set(tmp_path.rglob("*")) == before


def test_one_of_several_jobs_is_chosen_or_asked_for(tmp_path):
    path, notes = varied_job(tmp_path), []
    other = {"model/in/other.ini": path.read_text(encoding="utf-8").replace("A synthetic coast", "Other")}
    archive = zipped(tmp_path / "a.zip", path.parent, **other)
    assert read_job(archive, inform=notes.append).title == "A synthetic coast" and "other.ini" in notes[0]
    assert read_job(archive, "other.ini").title == "Other"
    path.rename(path.with_name("first.ini"))
    with pytest.raises(InputError, match="JOB_FILE.*first.ini, model/in/other.ini"):
        read_job(zipped(tmp_path / "b.zip", path.parent, **other))


def test_an_archive_has_limits_and_sees_nothing_outside(tmp_path, monkeypatch):
    path = varied_job(tmp_path, source_model_logic_tree_file="../../../job/source_tree.xml")
    with pytest.raises(InputError, match="which is not in a.zip"):
        read_job(zipped(tmp_path / "a.zip", path.parent))
    (tmp_path / "cut.zip").write_bytes((tmp_path / "a.zip").read_bytes()[:900])
    with pytest.raises(InputError, match="damaged"):
        read_job(tmp_path / "cut.zip")
    monkeypatch.setattr(job_files, "MOST_HELD_BYTES", 2000)
    with pytest.raises(InputError, match="which is the limit"):
        read_job(tmp_path / "a.zip")


def test_a_job_sees_the_model_files_beside_its_folder_and_no_more(tmp_path, write):
    for name in ("model/common/sites.csv", "model/notes.key", "far.csv"):
        write(name, "-71,-30\n")
    assert len(sites_of(varied_job(tmp_path / "model", sites_csv="..\\common\\Sites.csv"))) == 1
    (tmp_path / "model/job/link.csv").symlink_to(tmp_path / "far.csv")
    for name in ("../../far.csv", "../notes.key", tmp_path / "model/common/sites.csv", "link.csv"):
        with pytest.raises(InputError, match="outside the job's folder"):
            sites_of(varied_job(tmp_path / "model", sites_csv=name))


def test_a_source_file_comes_from_any_one_archive_beside_the_job(tmp_path):
    path = varied_job(tmp_path)
    tar_of_sources(path, "bundle.tgz")
    path.with_name("broken.zip").write_bytes(b"PK\x03\x04 cut short")
    assert len(source_ids(read_job(path))) == 3
    with zipfile.ZipFile(path.with_name("older.zip"), "w") as archive:
        archive.writestr("sources.xml", "<nrml/>")
    with pytest.raises(InputError, match="differs between bundle.tgz, older.zip"):
        read_job(path)


def test_sites_take_the_nearest_ground_and_then_the_jobs(tmp_path, write):
    model = '<nrml><siteModel><site lon="179.99" lat="0" vs30="300" vs30Type="measured" z1pt0="-999"/>'
    write("job/model.xml", model + '<site lon="-179" lat="0" vs30="900" backarc="True"/></siteModel></nrml>')
    path, warnings = varied_job(tmp_path, sites_csv=None, sites="-180 0, -179.2 0", site_model_file="model.xml"), []
    sites = sites_of(path, warnings.append).select(slice(None))
    assert sites.vs30_ms.tolist() == [300, 900] and "1, up to 22 km" in warnings[0]  # 0.2° of the equator
    np.testing.assert_array_equal(sites.details, [[np.nan, 1.2, 1, 0], [200, 1.2, 0, 1]])


@pytest.mark.parametrize(
    "text, message",
    [
        ("lon,lat,z2pt5\n1,2,1500", "kilometres"),
        ("lon,lat,vs30\n1,2,0.76", "m/s"),
        ("-33,-170", "swapped"),
        ("1,2,5", "depth 0"),
        ("lon,lat\n", "no site|empty"),
    ],
)
def test_bad_sites_are_refused(tmp_path, write, text, message):
    write("job/bad.csv", text)
    with pytest.raises(InputError, match=message):
        sites_of(varied_job(tmp_path, sites_csv="bad.csv"))


def test_a_lattice_is_found_across_180_degrees_and_not_among_cities():
    rows, columns = np.nonzero(np.tri(6, 9, 3))
    lattice = lattice_of(((179.7 + columns / 12 + 180) % 360 - 180).round(4), 5 - rows * 0.05)
    assert lattice.cell_size == pytest.approx((1 / 12, 0.05), rel=1e-3)
    assert (lattice.rows == rows).all() and (lattice.columns == columns).all()
    assert lattice_of(np.array([0, 0.1, 0.5, 0.9, 2]), np.array([1, 1.3, 1.4, 3, 2])) is None
