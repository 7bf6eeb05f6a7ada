"""Whole jobs against the results of OpenQuake 3.26.2, in each one's `computed` folder."""

import shutil
from pathlib import Path

import pytest

from sismo.core.errors import InputError
from sismo.core.hazard.openquake.job import read_job
from sismo.core.hazard.openquake.job_export import export_job
from sismo.core.hazard.openquake.job_hazard import compute_job
from sismo.tests.openquake_results import motion_gap, probability_gap, read_result

CASES = [
    *(f"classical/case_{number:02}/job.ini" for number in (3, 4, 12, 18, 24, 42, 53, 63)),
    *(f"logictree/case_{number:02}/job.ini" for number in (7, 8, 10, 11, 15, 19, 20, 30, 68, 84)),
    "disagg/case_7/job.ini",
    "demos/MultiPointClassicalPSHA/job.ini",
    "demos/ComplexFaultSourceClassicalPSHA/job_coarse.ini",
    "demos/CharacteristicFaultSourceCase1ClassicalPSHA/job_coarse.ini",
]
MODELS = {
    "chile-iturrieta/job_cities.ini": "chile-iturrieta/computed",
    "png-2016/inputs/job_cities_as_cs.ini": "png-2016/computed/as_cs",
    "png-2016/inputs/job_cities_az.ini": "png-2016/computed/az",
}


@pytest.mark.parametrize("case", CASES)
def test_openquakes_cases_are_within_5_percent(data, case):
    path = data / "published/openquake-cases" / case
    assert abs(probability_gap(compute_job(read_job(path)), path.parent / "computed")) < 0.05


def test_a_sampled_case_with_basin_depths_and_converted_components(data):
    """None of its probabilities reaches 1e-4, and the peer's 100 samples leave noise."""
    folder = data / "published/openquake-cases/classical/case_89"
    assert abs(probability_gap(compute_job(read_job(folder / "job.ini")), folder / "computed", 1e-7)) < 0.05


def test_a_zip_gives_its_tables_of_ground_motion(data, tmp_path):
    folder = data / "published/openquake-cases/classical/case_18"
    job = read_job(Path(shutil.make_archive(tmp_path / "job", "zip", folder)))
    assert abs(probability_gap(compute_job(job), folder / "computed")) < 0.05


@pytest.mark.parametrize("case", ["logictree/case_07", "logictree/case_15", "logictree/case_20", "logictree/case_68"])
def test_exported_statistics_and_realisations_have_openquakes_names(data, tmp_path, case):
    folder = data / "published/openquake-cases" / case
    export_job(compute_job(read_job(folder / "job.ini"), extras=True), tmp_path)
    for path in (folder / "computed").glob("*_curve-*.csv"):
        (_, headings, theirs), (_, our_headings, ours) = read_result(path), read_result(tmp_path / path.name)
        assert headings == our_headings and ours == pytest.approx(theirs, rel=0.05, abs=5e-6), path.name


@pytest.mark.parametrize("job", MODELS)
def test_national_models_are_within_5_percent(data, job):
    result, folder = compute_job(read_job(data / "published/models" / job)), data / "published/models" / MODELS[job]
    assert abs(motion_gap(result, folder)) < 0.05 and abs(probability_gap(result, folder)) < 0.05


@pytest.mark.parametrize(
    "number, name", [(29, "nonParametricSeismicSource"), (35, "cluster"), (61, "kiteFaultSource"), (65, "multiFault")]
)
def test_cases_out_of_scope_are_refused_by_name(data, number, name):
    with pytest.raises(InputError, match=name):
        read_job(data / f"published/openquake-cases/classical/case_{number}/job.ini")
