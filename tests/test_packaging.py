"""Sismo as a stranger installs it: from the ZIP, from a clone, and with pip."""

import configparser
import re
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from pytest import approx

from sismo.tests.qgis_support import sample
from sismo.tests.support import BARE_ENVIRONMENT, ROOT, stations_csv, synthetic_stations


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    """The working tree as one commit, so that a clone holds what is being tested."""
    folder = tmp_path_factory.mktemp("origin") / "sismo"
    shutil.copytree(ROOT, folder, ignore=shutil.ignore_patterns(".*", "demo-output", "dist", "build", "*.egg-info"))
    for command in (
        ["init", "-q"],
        ["add", "."],
        ["-c", "user.name=test", "-c", "user.email=", "commit", "-qm", "All"],
    ):
        subprocess.run(["git", *command], cwd=folder, check=True)
    return folder


def test_the_zip_keeps_the_repositorys_rules(plugin_zip):
    with zipfile.ZipFile(plugin_zip) as archive:
        names, parser = archive.namelist(), configparser.ConfigParser()
        parser.read_string(archive.read("sismo/metadata.txt").decode())
        assert not any(entry.external_attr >> 16 & 0o111 for entry in archive.infolist())
    metadata = dict(parser["general"])
    assert {"sismo/__init__.py", "sismo/LICENSE", f"sismo/{metadata['icon']}"} <= set(names)
    assert all(
        name.startswith("sismo/") and not re.search(r"\.pyc|pycache|\.git|/tests/|\.\.|\\", name) for name in names
    )
    examples = (path for path in (ROOT / "examples").rglob("[!.]*") if path.is_file() and path.suffix != ".pyc")
    assert {f"sismo/{path.relative_to(ROOT).as_posix()}" for path in examples} <= set(names)
    assert plugin_zip.stat().st_size < 10_000_000
    assert all(metadata[name] for name in ("name", "description", "about", "qgisminimumversion", "author"))
    assert f'version = "{metadata["version"]}"' in (ROOT / "pyproject.toml").read_text()


@pytest.mark.parametrize("source", ["zip", "clone"])
def test_the_main_job_runs_in_an_empty_profile_with_no_optional_package(
    qgis, tmp_path, write, plugin_zip, repository, source
):
    plugins = tmp_path / "profiles" / "default" / "python" / "plugins"
    if source == "zip":
        shutil.unpack_archive(plugin_zip, plugins)
    else:
        subprocess.run(["git", "clone", "-q", repository, plugins / "sismo"], check=True)
    program = shutil.which("qgis_process.bin") or "qgis_process"
    environment = BARE_ENVIRONMENT | {"QGIS_CUSTOM_CONFIG_PATH": str(tmp_path)}
    readings = plugins / "sismo" / "examples" / "mexico_city_2007" / "readings.csv"
    for arguments in (
        ["plugins", "enable", "sismo"],
        ["run", "sismo:completenetwork", "--", f"INPUT={readings}", "FIELD=pga_gal", f"OUTPUT={tmp_path}/a.gpkg"],
        [
            "run",
            "sismo:shakingmap",
            "--",
            "INPUT=a.gpkg",
            "FIELD=pga_gal",
            f"OUTPUT={tmp_path}/a.tif",
            f"REPORT={tmp_path}/a.html",
        ],
    ):
        subprocess.run([program, *arguments], env=environment, cwd=tmp_path, check=True)
    assert 8 < sample(tmp_path / "a.tif", -99.1453, 19.4356) < 30


def test_the_documented_example_runs_after_pip_without_qgis(run, tmp_path, write, repository):
    python = tmp_path / "venv" / "bin" / "python"
    subprocess.run([sys.executable, "-I", "-m", "venv", python.parents[1]], check=True)
    subprocess.run(
        [python, "-m", "pip", "install", "-q", f"sismo[rasterio] @ git+file://localhost{repository}"],
        env=BARE_ENVIRONMENT,
        check=True,
    )
    (installed,) = python.parents[1].glob("lib/*/site-packages/sismo")
    files = [
        {
            path.relative_to(top)
            for floor in ("core", "reports", "notebook")
            for path in top.glob(f"{floor}/**/*.*")
            if path.suffix != ".pyc"
        }
        for top in (installed, ROOT)
    ]
    assert files[0] == files[1]
    stations = write("stations.csv", stations_csv(synthetic_stations(40)))
    example = re.search(r"```python\n(.*?)```", Path(ROOT, "docs/python.md").read_text(), re.DOTALL)[1]
    printed = subprocess.check_output([python, "-c", example], env=BARE_ENVIRONMENT, cwd=tmp_path)
    in_qgis = run("shakingmap", INPUT=stations, FIELD="pga_gal", OUTPUT="qgis.tif")
    assert float(printed) == approx(in_qgis["LOO_RMSE_LN"], rel=1e-3)
    assert sample(tmp_path / "pga.tif", -99.1, 19.3) == approx(sample(in_qgis["OUTPUT"], -99.1, 19.3), rel=0.01)
