"""Synthetic catalogues, whose combs and repeated reports are known by construction."""

import numpy as np
import pytest

from sismo.core.seismicity.catalogue import Catalogue, with_flags
from sismo.core.seismicity.magnitude_combs import check_combs


def catalogue(magnitude, time="2000", ids="", kind=""):
    def column(value, dtype=object):
        return np.broadcast_to(np.array(value, dtype=dtype), len(magnitude)).copy()

    zero, empty = column(0, float), column("")
    return Catalogue(
        np.arange(len(magnitude)),
        column(ids),
        column(time, "datetime64[ms]"),
        zero,
        zero,
        zero,
        np.array(magnitude),
        column("mw"),
        column(kind),
        empty,
        empty,
        column(0.1, float),
    )


def tenths(seed, count, lowest=4.0, b=1.0):
    return (lowest - 0.05 + np.random.default_rng(seed).exponential(0.4343 / b, count)).round(1)


def warnings_of(magnitude):
    said = []
    check_combs(catalogue(magnitude), said.append)
    return said


@pytest.mark.parametrize(("slope", "count"), [(0.85, 5000), (0.67, 2000), (1.2, 800)])
def test_magnitudes_converted_and_rounded_again_are_warned_of(slope, count):
    assert warnings_of((slope * tenths(1, count) + 1.03).round(1))


@pytest.mark.parametrize("count", [1, 30, 300, 10_000])
@pytest.mark.parametrize("b", [0.7, 1.0, 1.5])
def test_thresholds_of_completeness_are_no_comb(count, b):
    for seed in range(20):
        eras = [tenths([seed, era], count, lowest, b) for era, lowest in enumerate((3.0, 4.0, 4.5, 5.5))]
        assert not warnings_of(np.concatenate(eras))


@pytest.mark.parametrize(
    ("times", "ids", "magnitudes", "flag"),
    [
        (["2001-02-03T04:05:00", "2001-02-03T04:05:20"], ["a", "a"], [5, 5.2], "duplicate"),
        (["2001-02-03T04:05:00", "2001-02-03T04:05:00"], ["a", "a"], [5, 5.2], "duplicate"),
        (["2001-02-03T04:05:00", "2001-02-03T04:05:01"], ["a", "b"], [5, 5.2], "duplicate"),
        (["2001-02-03T04:05:00", "2001-02-03T04:05:00"], ["a", "b"], [5, 5.2], ""),
        (["2001-02-03", "2001-02-03"], ["", ""], [5, 5], "duplicate"),
        (["1531", "1531"], ["", ""], [5, 5], ""),
        (["1531-04", "1531-04"], ["a", "b"], [5, 5], ""),
        (["1531", "1531"], ["a", "a"], [5, 5], "duplicate"),
    ],
)
def test_duplicates_among_rough_times(times, ids, magnitudes, flag):
    assert list(with_flags(catalogue(magnitudes, times, ids)).flag) == ["", flag]


@pytest.mark.parametrize("kind", ["ki", "si", "fi"])
def test_iscs_induced_events_are_earthquakes(kind):
    events = catalogue([4.0], kind=kind)
    assert list(with_flags(events).flag) == [""]
    assert list(with_flags(events, keep_induced=False).flag) == ["not_earthquake"]
