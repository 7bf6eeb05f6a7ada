"""Reading OpenQuake's CSV results, and comparing a job's with them."""

import csv
import re

import numpy as np

from sismo.core.hazard.openquake.job_hazard import map_values


def read_result(path):
    """Its places as (sites, 2), the headings of its values, and those as (sites, values)."""
    with path.open(encoding="utf-8") as file:
        headings, *rows = (row for row in csv.reader(file) if not row[0].startswith("#"))
    start = headings.index("lon")
    first = start + 2 + ("depth" in headings)
    numbers = np.array([row[start:] for row in rows], dtype=float)
    return numbers[:, :2], headings[first:], numbers[:, first - start :]


def matching_rows(result, places):
    """The result's site at each of the peer's places."""
    east = (result.sites.longitude - places[:, :1] + 180) % 360 - 180
    gaps_deg = np.hypot(east, result.sites.latitude - places[:, 1:])
    assert gaps_deg.min(axis=1).max() < 0.002 and len(places) == len(result.sites)
    return gaps_deg.argmin(axis=1)


def paired_curves(result, folder):
    """The measure, our curves and the peer's, for its mean and quantiles. Without a mean, its realisations give one."""
    for index, measure in enumerate(result.job.settings.measures):
        ending = f"-{measure.standard_name}.csv"
        names = ["hazard_curve-mean", *(f"quantile_curve-{quantile:g}" for quantile in result.quantiles)]
        for statistic, name in enumerate(names):
            if (folder / (name + ending)).exists():
                places, _, theirs = read_result(folder / (name + ending))
            else:
                weights = re.findall(r",([\d.e+-]+)$", (folder / "realizations.csv").read_text("utf-8"), re.MULTILINE)
                each = [read_result(folder / f"hazard_curve-rlz-{number:03}{ending}") for number in range(len(weights))]
                places, theirs = (
                    each[0][0],
                    sum(float(weight) * curves for weight, (_, _, curves) in zip(weights, each)),
                )
            yield measure, result.curves[matching_rows(result, places), statistic, index, : len(measure.levels)], theirs


def largest(gaps):
    gaps = np.concatenate(list(gaps))
    return gaps[np.abs(gaps).argmax()]


def probability_gap(result, folder, least=1e-4):
    """The largest relative gap, with its sign, where the peer's probability exceeds `least`."""
    pairs = ((ours, theirs, theirs > least) for _, ours, theirs in paired_curves(result, folder))
    return largest(ours[kept] / theirs[kept] - 1 for ours, theirs, kept in pairs)


def motion_gap(result, folder):
    """The same for the motions at the job's probabilities."""
    return largest(
        map_values(measure.levels, ours, probability) / map_values(measure.levels, theirs, probability) - 1
        for measure, ours, theirs in paired_curves(result, folder)
        for probability in result.probabilities
    )
