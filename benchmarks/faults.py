"""Whole runs with files on twenty synthetic faults, in CPU time, beside `oq run` on the same job.

Then the cost of a Vs30 raster, for faults and for zones.
"""

from __future__ import annotations

import time
from pathlib import Path

import numpy as np

from sismo.benchmarks.hazard import MODELS, imported
from sismo.benchmarks.support import ROOT, compare, note, openquake_seconds, processor_seconds
from sismo.core.geometry import sphere
from sismo.core.hazard.curves import motion_at

WEST, SOUTH, CELL_DEG, SIDE = 20.0, 38.0, 0.06, 50
LEVELS_G = np.geomspace(0.005, 3, 20).round(6).tolist()
STUDY = {
    "GMPE": "boore2014",
    "PERIODS": "0,0.2,1",
    "LEVELS_G": ",".join(map(str, LEVELS_G)),
    "TRUNCATION": 3,
    "MAX_DISTANCE_KM": 300,
}
_NRML = '<nrml xmlns="http://openquake.org/xmlns/nrml/0.4" xmlns:gml="http://www.opengis.net/gml">{}</nrml>'
_FAULT = """<simpleFaultSource id="f{number}" name="f{number}" tectonicRegion="Active Shallow Crust">
<simpleFaultGeometry><gml:LineString><gml:posList>{trace}</gml:posList></gml:LineString><dip>{dip}</dip>
<upperSeismoDepth>0</upperSeismoDepth><lowerSeismoDepth>15</lowerSeismoDepth></simpleFaultGeometry>
<magScaleRel>WC1994</magScaleRel><ruptAspectRatio>1</ruptAspectRatio>
<truncGutenbergRichterMFD aValue="3.3" bValue="1" minMag="5" maxMag="{largest:.1f}"/><rake>{rake}</rake>
</simpleFaultSource>"""
_JOB = """[general]
calculation_mode = classical
sites_csv = sites.csv
source_model_file = faults.xml
gsim = {model}
rupture_mesh_spacing = {mesh_km}
width_of_mfd_bin = 0.1
reference_vs30_type = measured
reference_vs30_value = 760
investigation_time = 1
intensity_measure_types_and_levels = {{"PGA": {levels}, "SA(0.2)": {levels}, "SA(1.0)": {levels}}}
truncation_level = 3
maximum_distance = 300
poes = 0.002103
hazard_maps = true
"""


def write_job(folder: Path, model: str = "BooreEtAl2014", mesh_km: float = 5) -> None:
    """Faults of 40 to 120 km in three segments, of every mechanism, among a grid of sites."""
    random, faults = np.random.default_rng(1), []
    for number in range(20):
        length_km, (dip, rake) = random.uniform(40, 120), ((90, 0), (55, -90), (35, 90))[number % 3]
        strikes = np.radians(random.uniform(0, 360) + random.uniform(-15, 15, 3))
        steps_km = np.cumsum([[0, *np.sin(strikes)], [0, *np.cos(strikes)]], axis=1) * length_km / 3
        origin = np.array([WEST, SOUTH]) + random.uniform(0.1, 0.9, 2) * SIDE * CELL_DEG
        trace = np.column_stack(sphere.from_plane_km(tuple(origin), *(steps_km.T - steps_km.mean(axis=1)).T))
        trace_text, largest = " ".join(map(str, trace.round(4).ravel())), 4.1 + np.log10(length_km * 18)
        faults.append(_FAULT.format(number=number, trace=trace_text, dip=dip, rake=rake, largest=largest))
    centres = (np.arange(SIDE) + 0.5) * CELL_DEG
    places = [f"{WEST + east:.2f},{SOUTH + north:.2f}" for north in centres[::-1] for east in centres]
    for name, text in {
        "faults.xml": _NRML.format(f'<sourceModel name="synthetic">{"".join(faults)}</sourceModel>'),
        "sites.csv": "\n".join(["lon,lat", *places]),
        "job.ini": _JOB.format(model=model, mesh_km=mesh_km, levels=LEVELS_G),
    }.items():
        (folder / name).write_text(text, encoding="utf-8")


def write_vs30(path: Path, west: float, south: float, side_deg: float) -> str:
    """Synthetic, from 180 to 900 m/s, and with no likeness between neighbours, which is the costliest."""
    from osgeo import gdal

    dataset = gdal.GetDriverByName("GTiff").Create(str(path), 300, 300, 1, gdal.GDT_Float32)
    dataset.SetGeoTransform((west, side_deg / 300, 0, south + side_deg, 0, -side_deg / 300))
    dataset.SetProjection("EPSG:4326")
    dataset.GetRasterBand(1).WriteArray(180 * 5 ** np.random.default_rng(2).random((300, 300)))
    return str(path)


def run_seconds(algorithm: str, parameters: dict[str, object]) -> float:
    """In a QGIS that is already open: the least of three."""
    import processing

    times = []
    for _ in range(3):
        start = time.process_time()
        processing.run(f"sismo:{algorithm}", parameters)
        times.append(time.process_time() - start)
    return min(times)


def cases(folder: Path) -> dict[str, tuple[str, dict[str, object]]]:
    faults = {**STUDY, "FAULTS": imported_faults(folder)}
    side_deg = SIDE * CELL_DEG
    grid = {"EXTENT": f"{WEST},{WEST + side_deg},{SOUTH},{SOUTH + side_deg} [EPSG:4326]", "CELL_SIZE_M": 5900}
    curves = {**faults, "SITES": str(folder / "sites.csv")}
    return {
        "map": ("hazardmap", {**faults, **grid, "OUTPUT": str(folder / "map.tif")}),
        "curves to CSV": ("hazardcurves", {**curves, "OUTPUT": str(folder / "curves.csv")}),
        "curves to GeoPackage": ("hazardcurves", {**curves, "OUTPUT": str(folder / "curves.gpkg")}),
    }


def imported_faults(folder: Path) -> str:
    import processing

    parameters = {"INPUT": str(folder / "faults.xml"), "OUTPUT_FAULTS": str(folder / "faults.gpkg")}
    return processing.run("sismo:importsources", {**parameters, "OUTPUT": "TEMPORARY_OUTPUT"})["OUTPUT_FAULTS"]


def agreement(folder: Path) -> None:
    """The peer's sites come in its own order."""
    ours = np.loadtxt(folder / "curves.csv", delimiter=",", skiprows=1, usecols=3).reshape(SIDE, SIDE, 3, -1)
    files = (next(folder.glob(f"hazard_curve-mean-{name}_*.csv")) for name in ("PGA", "SA(0.2)", "SA(1.0)"))
    peer = np.stack([np.genfromtxt(file, delimiter=",", skip_header=2)[:, -23:] for file in files], axis=1)
    column, row = ((peer[:, 0, :2] - (WEST, SOUTH)) / CELL_DEG).astype(int).T
    ratios = motion_at(LEVELS_G, ours[SIDE - 1 - row, column], 475) / motion_at(
        LEVELS_G, -np.log1p(-peer[..., 3:]), 475
    )
    low, median, high = np.nanpercentile(100 * (ratios - 1), (5, 50, 95))
    note(
        "20 faults against the 5 km mesh, 475 years", f"median {median:+.1f} %, 90 % within {low:+.1f} to {high:+.1f} %"
    )


def vs30_rasters(folder: Path, fault_map: dict[str, object]) -> None:
    zones = imported(MODELS / "nepal-gshap" / "source_model.xml", folder / "nepal.gpkg")
    nepal = {**STUDY, "ZONES": zones, "EXTENT": "80,88.3,26.3,30.5 [EPSG:4326]", "OUTPUT": fault_map["OUTPUT"]}
    for name, parameters, corner, cells_m in (
        ("20 faults", fault_map, (WEST - 1, SOUTH - 1, 5), (5900, 1500)),
        ("Nepal's zones", nepal, (79, 23, 11), (12_500, 3100)),
    ):
        raster = {"VS30_RASTER": write_vs30(folder / f"vs30-{corner[0]}.tif", *corner)}
        for cell_m in cells_m:
            uniform_s, raster_s = (
                run_seconds("hazardmap", {**parameters, "CELL_SIZE_M": cell_m, **ground}) for ground in ({}, raster)
            )
            result = f"{raster_s:.2g} s, {raster_s / uniform_s:.1f} times a uniform Vs30"
            note(f"{name}, Vs30 raster, cells of {cell_m / 1000:g} km", result)


def main(folder: Path) -> None:
    write_job(folder)
    peer_s, runs = openquake_seconds(folder / "job.ini"), cases(folder)
    for name, (algorithm, parameters) in runs.items():
        compare(f"20 faults, {name}", run_seconds(algorithm, parameters), "`oq run`", peer_s)
        arguments = [f"{key}={value}" for key, value in parameters.items()]
        whole_s = processor_seconds([ROOT / "scripts" / "qgis_process", "run", f"sismo:{algorithm}", "--", *arguments])
        compare("The same, with QGIS's start", whole_s, "`oq run`", peer_s)
    agreement(folder)
    vs30_rasters(folder, runs["map"][1])
