"""A job's imported layers, run through Hazard curves, beside the job itself."""

import json
from dataclasses import replace

import numpy as np

from sismo.core.hazard.openquake.job import read_job
from sismo.core.hazard.openquake.job_hazard import compute_job
from sismo.tests.qgis_support import rows

INPUT_OF = {
    "OUTPUT": "ZONES",
    "OUTPUT_FAULTS": "FAULTS",
    "OUTPUT_POINTS": "POINTS",
    "OUTPUT_SURFACES": "SURFACES",
    "OUTPUT_LOGIC_TREE": "LOGIC_TREE",
}


def imported(run, path, suffix=".gpkg", **given):
    files = {name: layer.lower() + suffix for name, layer in INPUT_OF.items()} | {"OUTPUT_LOGIC_TREE": "tree.csv"}
    return run("importsources", INPUT=path, **files | given)


def study_of(results):
    return {layer: results[name] for name, layer in INPUT_OF.items()} | json.loads(results["PARAMETERS"])


def gap_to_job(run, write, path, results, **given):
    """The largest relative gap between the two means of rates, where the probability exceeds 1e-5."""
    job = read_job(path)
    hazard = compute_job(replace(job, settings=replace(job.settings, use_rates=True, quantiles=())))
    sites, chosen = hazard.sites, range(0, len(hazard.sites), 1 + len(hazard.sites) // 12)
    lines = [
        f"s{row},{sites.longitude[row] or 1e-11:.12f},{sites.latitude[row]:.12f},{sites.ground[row, 0]}"
        for row in chosen
    ]
    study = study_of(results) | {"SITES": write("sites.csv", "\n".join(["code,lon,lat,ground", *lines]))}
    study |= {"QUANTILES": None} | ({} if "VS30" in study else {"VS30_FIELD": "ground"})
    curves = run("hazardcurves", **study | given, OUTPUT="memory:")
    ours = {
        (row["id"], row["period_s"], f"{row.get('level_g') or row['level_cm_s']:.6g}"): row["probability"]
        for row in rows(curves["OUTPUT"])
    }
    pairs = np.array(
        [
            (ours[f"s{row}", max(measure.period_s, 0), f"{level:.6g}"], hazard.curves[row, 0, index, step])
            for row in chosen
            for index, measure in enumerate(job.settings.measures)
            for step, level in enumerate(measure.levels)
            if (measure.unit == "g") != ("MEASURE" in study)
        ]
    )
    pairs = pairs[pairs.max(axis=1) > 1e-5]
    assert len(pairs)
    return np.abs(pairs[:, 0] / np.maximum(pairs[:, 1], 1e-30) - 1).max(), curves
