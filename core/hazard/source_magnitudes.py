"""A source's magnitudes and their rates, from its fields."""

from __future__ import annotations

import math

from ..errors import InputError
from ..files.text import fold
from ..language import tr
from ..motion.scaling import magnitude_of_area
from . import magnitudes as mfd
from .source_checks import b_doubts, fault_doubts
from .source_fields import Row, to_number, within
from .sources import Source

_USUAL_B, _USUAL_MMIN, _LARGEST_KNOWN = 1.0, 5.0, 9.5


def read_fault_magnitudes(row: Row, fault: Source, area_km2: float) -> mfd.Magnitudes:
    """Of a fault or a surface. What is assumed of them, or doubtful in them, is noted in the row."""
    _complete_magnitudes(row, fault, area_km2)
    magnitudes = read_magnitudes(row, area_km2)
    row.warnings += fault_doubts(magnitudes, area_km2, 0.0 if row.has("rate") else row.number("slip_mm_yr", 0.0))
    return magnitudes


def _complete_magnitudes(row: Row, fault: Source, area_km2: float) -> None:
    """Fault maps give a slip rate and no magnitudes. The slip fixes the moment, so these only share it out."""
    if not row.has("slip_mm_yr") or row.has("rate") or row.has("a") or row.text("magnitudes"):
        return
    if fold(row.text("mfd")) == "gaussian":
        return
    if not row.has("mmax") and fault.scaling != "point":
        whole = max(magnitude_of_area(fault.scaling, area_km2, plane.rake_deg) for plane in fault.planes)
        row.values["mmax"] = min(whole, _LARGEST_KNOWN)
        row.assume(tr("Faults without “mmax” (FAULT_MMAX_FIELD) take the magnitude that breaks their whole area."))
    if fold(row.text("mfd")) == "single":
        return
    if not row.has("b"):
        row.values["b"] = _USUAL_B
        row.assume(tr("Faults without “b” (FAULT_B_FIELD) take {b:g}.").format(b=_USUAL_B))
    if not row.has("mmin"):
        row.values["mmin"] = min(_USUAL_MMIN, row.number("mmax") - 0.51)
        row.assume(
            tr("Faults without “mmin” (FAULT_MMIN_FIELD) start at magnitude {low:g}, or lower if small.").format(
                low=_USUAL_MMIN
            )
        )


def read_magnitudes(row: Row, fault_area_km2: float) -> mfd.Magnitudes:
    law = read_law(row, fault_area_km2)
    if not row.has("bin_width"):
        return law
    magnitudes, rates = law.bins(row.number("bin_width"))
    return mfd.incremental(magnitudes.tolist(), rates.tolist())


def read_law(row: Row, fault_area_km2: float) -> mfd.Magnitudes:
    """Before any bins."""
    kind = fold(row.text("mfd")) or ("incremental" if row.text("magnitudes") else "gr")
    if kind == "incremental":
        return _incremental(row)
    shape = mfd.incremental([row.number("mmax")], [1.0]) if kind == "single" else _continuous(row, kind)
    if row.has("rate"):
        if row.has("slip_mm_yr"):
            row.assume(tr("Sources with both a rate and a slip rate use the rate."))
        return shape.with_rate(row.number("rate"))
    if row.has("slip_mm_yr"):
        return shape.releasing(mfd.RIGIDITY_PA * fault_area_km2 * 1e6 * row.number("slip_mm_yr") / 1000)
    if kind == "gr" and row.has("a"):
        return shape.with_rate(mfd.rate_from_a(row.number("a"), row.number("b"), *shape.limits))
    if row.of_faults and row.renamable:
        raise InputError(
            tr("it has no “slip_mm_yr” or “rate”. Fill one in, or name it in FAULT_SLIP_FIELD or FAULT_RATE_FIELD.")
        )
    return shape.with_rate(row.number("rate"))


def _continuous(row: Row, kind: str) -> mfd.Magnitudes:
    if kind not in ("gr", "characteristic", "gaussian"):
        raise InputError(tr("“mfd” must be gr, characteristic, gaussian, incremental or single."))
    low, high = row.number("mmin"), row.number("mmax")
    if high <= low:
        raise InputError(tr("“mmax” ({high:g}) must be above “mmin” ({low:g}).").format(high=high, low=low))
    if kind == "gaussian":
        if not low <= row.number("mchar") <= high:
            raise InputError(tr("“mchar” must lie between “mmin” and “mmax”."))
        return mfd.truncated_normal(row.number("mchar"), row.number("msigma"), low, high)
    b = row.number("b")
    row.warnings += b_doubts(b)
    if kind == "gr":
        return mfd.gutenberg_richter(b, low, high)
    if high < low + 0.5:
        raise InputError(tr("characteristic magnitudes need “mmax” at least 0.5 above “mmin”."))
    return mfd.characteristic(b, low, high)


def _incremental(row: Row) -> mfd.Magnitudes:
    pairs = [item.partition("=") for item in row.text("magnitudes").split(";") if item.strip()]
    if not pairs or not all(sign for _, sign, _ in pairs):
        raise InputError(tr("“magnitudes” must pair each magnitude with its rate, as in 5.05=0.01; 5.15=0.008."))
    result = mfd.incremental(
        [within("mmax", to_number(text)) for text, _, _ in pairs],
        [within("rate", to_number(text)) for _, _, text in pairs],
    )
    # A shapefile cuts long text, and with it the largest earthquakes.
    stated = row.number("rate", result.rate), row.number("mmax", result.limits[1])
    if not math.isclose(stated[0], result.rate, rel_tol=0.005) or abs(stated[1] - result.limits[1]) > 0.051:
        raise InputError(
            tr("“magnitudes” disagrees with “rate” or “mmax”. Empty those two, or restore the whole list.")
        )
    return result
