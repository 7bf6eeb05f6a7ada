"""A job's means and quantiles against plain enumeration, and its map values against closed forms."""

import itertools
import math
from types import SimpleNamespace

import numpy as np
import pytest

from sismo.core.hazard.openquake import job_hazard, job_statistics, job_tiles
from sismo.core.hazard.openquake.job import read_job
from sismo.core.hazard.openquake.job_hazard import compute_job, map_values
from sismo.core.hazard.openquake.job_statistics import TreeStatistics
from sismo.core.hazard.openquake.trees import Choice, ModelBranch, SourceModel, SourceTree
from sismo.tests.job_support import varied_job

REGIONS = "AABBABAC"  # of each source. C has no model.
# A fixed set, one within a region, one across two with a choice of nothing, and a second source model.
SETS = ((Choice(1, (0, 7)),), (Choice(0.3, (2,)), Choice(0.7, (3,))), (Choice(0.6, (4, 5)), Choice(0.4, ())))
TREE = SourceTree(
    tuple(SimpleNamespace(region=region) for region in REGIONS),
    (SourceModel(0.8, SETS), SourceModel(0.2, ((Choice(1, (0, 1, 6)),),))),
)
BRANCHES = {
    "A": [ModelBranch(None, 0.25, {1.0: 0.9}), ModelBranch(None, 0.75, {1.0: 0.1})],
    "B": [ModelBranch(None, weight) for weight in (0.2, 0.3, 0.5)],
}
RANDOM = np.random.RandomState(1)
COUNTS = [RANDOM.lognormal([-25, -2, 1], 1, (len(BRANCHES.get(region, "")), 4, 2, 3)) for region in REGIONS]


def enumerated(period):
    """Each realisation's weight, and its (sites, levels) counts."""
    for choice, a, b in itertools.product(TREE.realisations(), range(2), range(3)):
        weight = choice.weight * BRANCHES["A"][a].weight_at(period) * BRANCHES["B"][b].weight
        places = [place for place in choice.sources if REGIONS[place] != "C"]
        yield weight, sum(COUNTS[place][a if REGIONS[place] == "A" else b, :, period] for place in places)


def spread(statistics, period, wanted):
    terms = np.concatenate([sum(COUNTS[place] for place in part.sources)[:, :, period] for part in statistics.parts])
    return statistics.spread(terms.reshape(len(terms), -1).T, period, wanted)


@pytest.mark.parametrize("use_rates", [False, True])
def test_the_mean_needs_no_enumeration(use_rates):
    statistics = TreeStatistics(TREE, BRANCHES, (0.0, 1.0), use_rates)
    mean = statistics.mean([sum(COUNTS[place] for place in part.sources) for part in statistics.parts])
    for period in (0, 1):
        of_rates = -np.expm1(-sum(weight * count for weight, count in enumerated(period)))
        of_probabilities = sum(-weight * np.expm1(-count) for weight, count in enumerated(period))
        np.testing.assert_allclose(mean[:, period], of_rates if use_rates else of_probabilities, rtol=1e-9)


@pytest.mark.parametrize("period", [0, 1])
def test_quantiles_are_linear_in_cumulative_weight(period):
    weights, counts = map(np.array, zip(*enumerated(period)))
    chances = -np.expm1(-counts.reshape(len(weights), -1).T)
    found = spread(TreeStatistics(TREE, BRANCHES, (0.0, 1.0), False), period, [0.0, 0.16, 0.5, 1.0, "max", 7])
    for each, values in zip(found.T, chances):
        order = values.argsort(kind="stable")
        quantiles = np.interp([0, 0.16, 0.5, 1], weights[order].cumsum(), values[order])
        np.testing.assert_allclose(each, [*quantiles, values.max(), values[7]], rtol=1e-9)


def test_a_sample_stands_in_for_too_many_realisations(monkeypatch):
    exact = spread(TreeStatistics(TREE, BRANCHES, (0.0, 1.0), False), 1, ["std"])
    monkeypatch.setattr(job_statistics, "MOST_ENUMERATED", 10)
    statistics = TreeStatistics(TREE, BRANCHES, (0.0, 1.0), False)
    assert not statistics.enumerated
    np.testing.assert_allclose(spread(statistics, 1, ["std"])[:, 1::3], exact[:, 1::3], rtol=0.15)


def test_map_values_are_logarithmic_and_stick_at_the_ends():
    levels, curves = (0.1, 1.0, 10.0), np.array([[1e-1, 1e-3, 1e-5], [1e-3, 1e-4, 0], [0.9, 0.5, 0.1], [0, 0, 0]])
    np.testing.assert_allclose(map_values(levels, curves, 1e-2), [math.sqrt(0.1), 0, 10, 0])


def test_tiles_and_a_store_on_disk_change_nothing(tmp_path, monkeypatch):
    job = read_job(varied_job(tmp_path))
    whole = compute_job(job).curves
    monkeypatch.setattr(job_tiles, "_LARGEST_TILE", 1)
    monkeypatch.setattr(job_hazard, "_MOST_VALUES_IN_MEMORY", 1)
    np.testing.assert_allclose(compute_job(job).curves, whole, rtol=0.01, atol=1e-6)


def test_a_minimum_magnitude_drops_bins_and_rescales_nothing(tmp_path):
    job = read_job(varied_job(tmp_path, minimum_magnitude="{'Subduction Interface': 9, 'default': 5.45}"))
    rates = {source.id: source.magnitudes.rate for source in job.tree.sources}
    assert rates["inland"] == pytest.approx(10 ** (3.8 - 5.4) - 10 ** (3.8 - 6.6)) and rates["trench"] == 0
    assert compute_job(job).curves.any()
