"""Elastic horizontal spectra at 5 % damping, before any reduction.

Forms and tables agree between two unrelated programs for each code. No standard's own text was read.
"""

from __future__ import annotations

import csv
from functools import cache, partial
from pathlib import Path

import numpy as np

from ...errors import InputError, Warn
from ...language import tr
from ..code_spectra import falling
from .request import CodeRequest, Form, read_ground, read_values, read_zone, require_rising

LETTERS, E030_SOILS = ("A", "B", "C", "D", "E"), ("S0", "S1", "S2", "S3")
ASCE7_EDITIONS = ("7-16", "7-10", "7-22")
_ASCE7_TL = {"TL": (2, 20, "s")}
_ASCE7_MAPPED = {"Ss": (0.005, 4, "g"), "S1": (0.002, 2, "g")} | _ASCE7_TL
_ASCE7_DESIGN = {"SDS": (0.005, 3, "g"), "SD1": (0.002, 3, "g")} | _ASCE7_TL
_ASCE7_16_STUDY_FROM_S1_G = 0.2
_NSR10_GREATEST_G = 0.5
_NTC = {"a0": (0.01, 1, "g"), "c": (0.02, 3, "g"), "Ta": (0.02, 6, "s"), "Tb": (0.1, 8, "s"), "k": (0.05, 3, "")}


def nch433(request: CodeRequest, _: Warn) -> Form:
    """``Sa = S A0 (1 + 4.5 (T/T0)^p) / (1 + (T/T0)³)``."""
    zone, soil = read_zone(request, 3), read_ground(request, LETTERS, "F")
    rock_g = _factor("nch433", "", "A0", zone)
    factor, corner_s, power = (_factor("nch433", soil, name) for name in ("S", "T0", "p"))

    def sa_g(periods_s: np.ndarray) -> np.ndarray:
        ratio = periods_s / corner_s
        return factor * rock_g * (1 + 4.5 * ratio**power) / (1 + ratio**3)

    factors = {"A0 (g)": rock_g, "S": factor, "p": power}
    return Form("NCh433 (2009) + DS61", f"Z{zone} {soil}", factors, {"T0": corner_s}, sa_g, soil != "A")


def e030(request: CodeRequest, _: Warn) -> Form:
    """``Sa = Z S C``, where C is 2.5 up to TP, ``2.5 TP / T`` up to TL, and ``2.5 TP TL / T²`` beyond."""
    zone, soil = read_zone(request, 4), read_ground(request, E030_SOILS, "S4")
    rock_g, factor = _factor("e030-2018", "", "Z", zone), _factor("e030-2018", soil, "S", zone)
    corners_s = {name: _factor("e030-2018", soil, name) for name in ("TP", "TL")}
    sa_g = partial(falling, 2.5 * rock_g * factor, corners_s["TP"], corners_s["TL"])
    factors = {"Z (g)": rock_g, "S": factor}
    return Form("E.030 (2018)", f"Z{zone} {soil}", factors, corners_s, sa_g, soil in ("S2", "S3"), flat_start=True)


def nsr10(request: CodeRequest, warn: Warn) -> Form:
    """``2.5 Aa Fa`` up to ``TC = 0.48 Av Fv / (Aa Fa)``, as 1/T up to ``TL = 2.4 Fv``, and as 1/T² beyond."""
    soil = read_ground(request, LETTERS, "F")
    aa, av = read_values(request, dict.fromkeys(("Aa", "Av"), (0.01, 1, "g"))).values()
    if max(aa, av) > _NSR10_GREATEST_G:
        warn(tr("NSR-10's tables end at an Aa and an Av of 0.5, and their last factors were used. Check VALUES."))
    fa, fv = _factor("nsr10", soil, "Fa", aa), _factor("nsr10", soil, "Fv", av)
    corners_s = {"TC": 0.48 * av * fv / (aa * fa), "TL": 2.4 * fv}
    require_rising(corners_s, "TC", "TL")
    sa_g = partial(falling, 2.5 * aa * fa, corners_s["TC"], corners_s["TL"])
    case, factors = f"Aa = {aa:g}, Av = {av:g}, {soil}", {"Fa": fa, "Fv": fv}
    return Form("NSR-10", case, factors, corners_s, sa_g, soil not in ("A", "B"), flat_start=True)


def asce7(request: CodeRequest, warn: Warn) -> Form:
    """From 0.4 SDS to SDS at ``T0 = 0.2 TS``, flat up to ``TS = SD1 / SDS``, as 1/T up to TL, and as 1/T² beyond."""
    edition = request.edition or ASCE7_EDITIONS[0]
    values = read_values(request, _ASCE7_MAPPED, _ASCE7_DESIGN)
    if "Ss" in values:
        soil, factors = _asce7_site(request, edition, values)
        # The design motion is two thirds of the maximum considered one. That share is from memory.
        short_g, long_g = 2 / 3 * factors["Fa"] * values["Ss"], 2 / 3 * factors["Fv"] * values["S1"]
        case = f"Ss = {values['Ss']:g}, S1 = {values['S1']:g}, {soil}"
    else:
        if request.ground:
            raise InputError(tr("SDS and SD1 hold the site's effect already. Clear GROUND, or give Ss and S1."))
        soil, factors, short_g, long_g = "", {}, values["SDS"], values["SD1"]
        case = f"SDS = {short_g:g}, SD1 = {long_g:g}"
        if long_g > short_g:
            warn(tr("SD1 exceeds SDS, which happens only on soft ground. Check VALUES for a swap."))
    corners_s = {"T0": 0.2 * long_g / short_g, "TS": long_g / short_g, "TL": values["TL"]}
    require_rising(corners_s, "TS", "TL")

    def sa_g(periods_s: np.ndarray) -> np.ndarray:
        ramp = np.interp(periods_s, (0, corners_s["T0"]), (0.4, 1))
        return ramp * falling(short_g, corners_s["TS"], corners_s["TL"], periods_s)

    factors |= {"SDS (g)": short_g, "SD1 (g)": long_g}
    return Form(f"ASCE {edition}", case, factors, corners_s, sa_g, soil not in ("A", "B"))


def ntc(request: CodeRequest, _: Warn) -> Form:
    """From a0 to c at Ta, flat up to Tb, then ``c p (Tb/T)²`` with ``p = k + (1 − k) (Tb/T)²``."""
    values = read_values(request, _NTC)
    require_rising(values, "a0", "c")
    require_rising(values, "Ta", "Tb")
    ground_g, plateau_g, start_s, end_s, k = values.values()

    def sa_g(periods_s: np.ndarray) -> np.ndarray:
        decay = (end_s / np.maximum(periods_s, end_s)) ** 2
        return np.interp(periods_s, (0, start_s), (ground_g, plateau_g)) * (k + (1 - k) * decay) * decay

    case, factors = f"a0 = {ground_g:g}, c = {plateau_g:g}", {"a0 (g)": ground_g, "c (g)": plateau_g, "k": k}
    return Form("NTC-Sismo CDMX (2017)", case, factors, {"Ta": start_s, "Tb": end_s}, sa_g, on_soil=True)


def _asce7_site(request: CodeRequest, edition: str, values: dict[str, float]) -> tuple[str, dict[str, float]]:
    if edition == "7-22":
        raise InputError(tr("ASCE 7-22 has no Fa or Fv. Give SDS, SD1 and TL in VALUES."))
    require_rising(values, "S1", "Ss")
    soil, code = read_ground(request, LETTERS, "F"), f"asce{edition}"
    levels_g = {"Fa": values["Ss"], "Fv": values["S1"]}
    beyond_table = any(level > max(_table()[code, soil, name]) for name, level in levels_g.items())
    strong = values["S1"] >= _ASCE7_16_STUDY_FROM_S1_G
    if edition == "7-16" and ((soil == "D" and strong) or (soil == "E" and beyond_table)):
        raise InputError(
            tr(
                "ASCE 7-16 calls for a site study on classes D and E from S1 = 0.2, and Sismo has no factors for E "
                "above Ss = 0.75 or S1 = 0.1. Give SDS, SD1 and TL from the study, or from the code's exceptions."
            )
        )
    return soil, {name: _factor(code, soil, name, level) for name, level in levels_g.items()}


def _factor(code: str, soil: str, name: str, at: float = 0) -> float:
    """Interpolated in the zone or the acceleration `at`, holding the end values."""
    row = _table()[code, soil, name]
    return float(np.interp(at, list(row), list(row.values())))


@cache
def _table() -> dict[tuple[str, str, str], dict[float, float]]:
    table: dict[tuple[str, str, str], dict[float, float]] = {}
    with (Path(__file__).parent / "data" / "code_spectra.csv").open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file):
            entries = table.setdefault((row["code"], row["soil"], row["parameter"]), {})
            entries[float(row["at"] or 0)] = float(row["value"])
    return table
