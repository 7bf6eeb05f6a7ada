"""The cases of Hale, Abrahamson and Bozorgnia (2018), PEER report 2018/03, and the results of two programs."""

import csv
import re

import numpy as np

from sismo.core.files.tables import Table
from sismo.core.geometry import sphere
from sismo.core.hazard.curves import hazard_curves
from sismo.core.hazard.fault_columns import FaultOptions
from sismo.core.hazard.logic_tree import logic_tree
from sismo.core.hazard.planned_study import Study
from sismo.core.hazard.settings import Settings
from sismo.core.hazard.source_tables import read_faults, read_zones
from sismo.core.motion.ground import Sites
from sismo.core.motion.registry import find_model

LEVELS = (0.001, 0.01, 0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4, 0.45, 0.5, 0.55, 0.6, 0.7, 0.8, 0.9, 1.0)
FAULT = {"dip": 90, "upper_km": 0, "lower_km": 12, "rake": 0, "slip_mm_yr": 2, "scaling": "peer", "aspect": 2}
AREA = {"id": "area", "rate": 0.0395, "b": 0.9, "mmin": 5, "mmax": 6.5, "rake": 0, "scaling": "point"}
SINGLE = FAULT | {"mfd": "single", "mmax": 6.0}
# Attributes, truncation, and HAZ45's name for the case.
FAULT_CASES = {
    "1": (SINGLE | {"mmax": 6.5}, 0, "01"),
    "2": (SINGLE, 0, "02"),
    "4": (SINGLE | {"dip": 60, "upper_km": 1, "rake": 90}, 0, "04"),
    "5": (FAULT | {"b": 0.9, "mmin": 5, "mmax": 6.5}, 0, "05_fast"),
    "8a": (SINGLE, None, "08a"),
    "8c": (SINGLE, 3, "08c"),
}


def table(attributes):
    return Table("test", tuple(attributes), [list(attributes.values())], ["row"])


def vectors(points):
    return sphere.to_vectors(*np.array(points, dtype=float).T)


def zone(*rings, **attributes):
    return read_zones(table(attributes), [[[vectors(ring) for ring in rings]]], {}, print)[0]


def fault(trace, **attributes):
    return read_faults(table(attributes), [vectors(trace)], FaultOptions(), print)[0]


def study(sources, model="sadigh1997", vs30=(760.0,), periods=(0.0,), levels=LEVELS, **settings):
    return Study(
        logic_tree(sources, None, model, find_model, print), Settings(periods, tuple(levels), **settings), (), vs30
    )


def sites(points, vs30=760.0):
    return Sites(*np.array(points, dtype=float).T, np.broadcast_to(vs30, len(points)))


def usgs(data, case):
    rows = np.array(
        [
            row[1:]
            for row in list(
                csv.reader((data / f"hazard/peer/usgs/results/Set1-Case{case}.csv").read_text().splitlines())
            )[1:]
        ],
        dtype=float,
    )
    return rows[:, :2], rows[:, 2:]


def haz45(folder, label="Poisson_Prob"):
    lines = [
        next(line for line in path.read_text().splitlines() if label in line)
        for path in sorted(folder.glob("Output/*.out3"))
    ]
    return np.array([line.split()[-18:] for line in lines], dtype=float)


def circle(folder):
    text = next(folder.glob("Input/Source*")).read_text()
    return np.array(re.findall(r"^\s*(-\d+\.\d+)\s+(-?\d+\.\d+)", text, re.MULTILINE)[:91], dtype=float)


def set_1(data, case):
    """Our probabilities, HAZ45's and the USGS's, as (sites, levels)."""
    places, theirs = usgs(data, case)
    if case in FAULT_CASES:
        attributes, truncation, name = FAULT_CASES[case]
        sources = [fault([(-122, 38.2248), (-122, 38)], **attributes)]
    else:
        truncation, name = None, case
        ring = circle(data / f"hazard/peer/haz45/set-1/S1Test{case}")
        sources = [zone([*ring[:90], ring[0]], **AREA, depths="5" if case == "10" else "5;6;7;8;9;10")]
    rates = hazard_curves(study(sources, truncation_sigmas=truncation), sites(places))[0, :, 0]
    return -np.expm1(-rates), haz45(data / f"hazard/peer/haz45/set-1/S1Test{name}"), theirs


def set_2_sources(data):
    shared = FAULT | {"mfd": "characteristic", "b": 0.9, "mmin": 5}
    return [
        zone(circle(data / "hazard/peer/haz45/set-2/S2Test1"), **AREA | {"id": "AreaSource"}, depths="5;6;7;8;9;10"),
        fault([(-65.38222, 0.44966), (-64.61778, 0.44966)], **shared, id="FaultB", mmax=7.0),
        fault([(-65.22484, -0.22483), (-64.77516, -0.22483)], **shared | {"slip_mm_yr": 1}, id="FaultC", mmax=6.75),
    ]


def gaps(ours, theirs):
    """Relative differences where the reference exceeds 1e-6."""
    return np.where(theirs > 1e-6, np.abs(ours / np.maximum(theirs, 1e-30) - 1), 0)
