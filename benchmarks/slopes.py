"""The search of a slope's section, in CPU time: static, pseudo-static and critical acceleration together."""

from __future__ import annotations

import time
from pathlib import Path

import numpy as np

from sismo.benchmarks.support import note
from sismo.core.slopes.sections import BISHOP, MORGENSTERN_PRICE, TRIALS, Layer, Section, analyse


def synthetic_cliff() -> Section:
    """65 m high, in four layers, with a point every metre and the roughness of a survey."""
    distance_m = np.arange(251.0)
    ground_m = np.interp(distance_m, [100, 130], [65, 0]) + np.random.default_rng(0).normal(0, 0.1, distance_m.size)
    layers = [Layer(65, 20, 60, 35), Layer(50, 21, 150, 40), Layer(20, 20, 60, 28), Layer(18, 22, 200, 40)]
    return Section(distance_m, ground_m, layers)


def search_seconds(section: Section, method: str, trials: int) -> float:
    start = time.process_time()
    analyse(section, method, 0.15, trials)
    return time.process_time() - start


def main(_: Path) -> None:
    section = synthetic_cliff()
    for method, name in ((MORGENSTERN_PRICE, "Morgenstern-Price"), (BISHOP, "Bishop")):
        few, many = (min(search_seconds(section, method, count) for _ in range(2)) for count in (TRIALS, 10 * TRIALS))
        case = f"Slope section, {name}, from {TRIALS:,} to {10 * TRIALS:,} trial circles, CPU time"
        note(case, f"{few:.2g} s to {many:.2g} s")
