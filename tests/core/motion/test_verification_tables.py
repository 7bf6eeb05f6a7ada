"""Every model against the verification tables of OpenQuake's test data, for each class that it claims to be."""

import csv
import math
from collections import defaultdict

import numpy as np
import pytest

from sismo.core.motion.registry import MODELS
from sismo.core.motion.situation import Situation

FIELDS = {
    "rup_hypo_depth": "depth_km",
    "rup_ztor": "top_km",
    "rup_dip": "dip_deg",
    "rup_width": "width_km",
    "dist_rjb": "rjb_km",
    "dist_rrup": "rrup_km",
    "dist_rhypo": "rhypo_km",
    "dist_rx": "rx_km",
    "dist_ry0": "ry0_km",
    "site_vs30": "vs30_ms",
    "site_z1pt0": "z1_m",
    "site_z2pt5": "z2p5_km",
}


def read(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return [{key.strip().lower(): text for key, text in row.items()} for row in csv.DictReader(file)]


def column(rows, name):
    return np.array([float(row[name].lower().replace("true", "1").replace("false", "0")) for row in rows])


def situation_of(model, magnitude, rake_deg, rows):
    fields = {field: column(rows, name) for name, field in FIELDS.items() if name in rows[0]}
    if "site_vs30measured" in rows[0]:
        fields["vs30_measured"] = column(rows, "site_vs30measured") > 0
    if "site_xvf" in rows[0]:  # km in front of the volcanoes
        fields["backarc"] = column(rows, "site_xvf") < 0
    return Situation(magnitude, column(rows, f"dist_{model.distance_for(magnitude)}"), rake_deg=rake_deg, **fields)


def measures(model, names):
    """The column, model and period of each measure that the model has."""
    for name in names:
        if name == "pgv" and model.for_velocity():
            yield name, model.for_velocity(), 0.0
        elif name == "pga" or name[:1].isdigit():
            period_s = 0.0 if name == "pga" else float(name)
            if model.has_period(period_s):
                yield name, model, period_s


def gaps(model, rows):
    earthquakes = defaultdict(list)
    for row in rows:
        earthquakes[float(row["rup_mag"]), float(row.get("rup_rake", 0)), row.get("site_region")].append(row)
    for (magnitude, rake_deg, region), group in earthquakes.items():
        if region and float(region):
            continue  # ESHM20's numbered regions are not offered
        situation = situation_of(model, magnitude, rake_deg, group)
        for name, of_measure, period_s in measures(model, group[0]):
            motion = of_measure.predict(period_s, situation)
            found = np.exp(motion.ln_median) if group[0]["result_type"].strip() == "MEAN" else motion.sigma_ln
            gap = np.nan_to_num(np.abs(found / column(group, name) - 1), nan=math.inf)
            yield float(gap.max()), name, group[gap.argmax()]


#: The other models' tables are in another set, or they have none.
TABLED = """
abrahamson2014 abrahamson2020 akkar2010 akkar_cagnan2010 atkinson2003 atkinson2006 bindi2014 boore2008 campbell2003
campbell2008 campbell2014 cauzzi2008 cauzzi2014 chiou2008 chiou2014 faccioli2010 jaimes2020 kuehn2020 lin2008 parker2020
toro2002 youngs1997
"""


@pytest.mark.parametrize("model_id", TABLED.split())
def test_a_model_matches_its_verification_tables(data, model_id):
    folder, kind = data / "published/gmpe/verification", MODELS[model_id]
    entries = [entry for entry in read(folder / "index.csv") if entry["openquake_class"] in kind.OPENQUAKE]
    assert entries
    for entry in entries:
        given = dict(option.split("=") for option in entry["options"].split())
        model = kind(**{**kind.OPENQUAKE[entry["openquake_class"]], **kind.options_from_openquake(given)})
        gap, measure, row = max(gaps(model, read(folder / entry["file"])), key=lambda found: found[0])
        inputs = {key: text for key, text in row.items() if "_" in key}
        assert gap < 0.01, f"{entry['file']}, {measure}: {gap:.2%} at {inputs}"
