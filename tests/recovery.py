"""How well the chain from a catalogue to the hazard, with its defaults, recovers a known model's 475-year PGA."""

from typing import NamedTuple

import numpy as np

from sismo.tests import known_models
from sismo.tests.qgis_support import rows, run_algorithm

TREE = """region,gmpe,weight
crustal,akkar2014,1
slab,abrahamson2015 type=inslab,1
"""
QUANTILES = "0.16,0.5,0.84"


class Recovery(NamedTuple):
    """Ratios to the known model's PGA, as (catalogues, sites)."""

    mean: np.ndarray
    low: np.ndarray
    median: np.ndarray
    high: np.ndarray

    @property
    def held(self):
        """Whether the 16-84 % band holds the truth."""
        return (self.low <= 1) & (self.high >= 1)


def recover(model, seeds, folder):
    """The truth counts from the same `mmin` as the fit, which is a convention and not an estimate."""
    for name, text in (
        ("zones.geojson", known_models.outlines()),
        ("sites.csv", known_models.sites()),
        ("tree.csv", TREE),
    ):
        (folder / name).write_text(text, encoding="utf-8")
    truths, ratios = {}, []
    for seed in seeds:
        zones = fitted_zones(known_models.catalogue(model, seed), folder)
        mmin = rows(zones)[0]["mmin"]
        if mmin not in truths:
            path = folder / f"truth{mmin}.geojson"
            path.write_text(known_models.true_sources(model, mmin), encoding="utf-8")
            truths[mmin] = pga_g(path, folder)
        ratios.append(pga_g(zones, folder, QUANTILES=QUANTILES) / truths[mmin])
    return Recovery(*np.swapaxes(ratios, 0, 1))


def fitted_zones(catalogue, folder):
    def step(algorithm, **parameters):
        return run_algorithm(algorithm, folder, OUTPUT="memory:", **parameters)["OUTPUT"]

    (folder / "catalogue.csv").write_text(catalogue, encoding="utf-8")
    events = step("importcatalogue", INPUT=folder / "catalogue.csv", CONVERSION="scordilis2006")
    main_shocks = step("decluster", INPUT=events)
    years = step("completeness", INPUT=main_shocks)
    return step("zonerecurrence", INPUT=main_shocks, ZONES=folder / "zones.geojson", COMPLETENESS=years, BRANCHES=True)


def pga_g(zones, folder, **more):
    """As (statistics, sites)."""
    files = {"ZONES": zones, "SITES": folder / "sites.csv", "LOGIC_TREE": folder / "tree.csv"}
    outputs = {"OUTPUT": "memory:", "OUTPUT_SPECTRA": "memory:"}
    result = run_algorithm("hazardcurves", folder, PERIODS="0", RETURN_PERIODS="475", **files, **outputs, **more)
    return np.reshape([row["sa_g"] for row in rows(result["OUTPUT_SPECTRA"])], (-1, len(known_models.CORNERS)))
