"""Whether a raster holds what its parameter asks for, by its band's unit and name, or else by its values."""

from __future__ import annotations

import math
import re
from typing import NamedTuple

import numpy as np

from ..errors import Grave, InputError, Warn
from ..files.text import fold
from ..language import tr
from .rasters import Raster
from .tiles import Band


class Contents(NamedTuple):
    """`kind` is a key of `_UNITS` or `_NAMES`. `usual` bounds the median size of the cells that are not zero."""

    kind: str
    unit: str = ""
    usual: tuple[float, float] = (0, math.inf)


VS30 = Contents("vs30", "m/s")
AMPLIFICATION = Contents("factor", "factor", (0.5, 20))
SIGMA = Contents("sigma", "ln", (0, 0.99))
SITE_PERIOD = Contents("period", "s", (0.02, 8))
PGA = Contents("acceleration", "g", (0, 2))
ELEVATION = Contents("elevation", "m", (3, math.inf))
COHESION = Contents("cohesion", "kPa", (1, 500))
FRICTION = Contents("friction", "°", (5, 55))
UNIT_WEIGHT = Contents("unit_weight", "kN/m³")
THICKNESS = Contents("thickness", "m", (0.3, 50))
SATURATION = Contents("saturation", "0–1")
CLASSES = Contents("classes")

# Patterns of folded units. A unit that is in none says nothing: a raster may come from any program.
_METRES = r"m|met(er|re|ro)s?"
_UNITS = {
    "vs30": r"m_s(_?1|ec)?|mps",
    "factor": r"factor",
    "sigma": r"ln",
    "period": r"s|secs?|seg|seconds?|segundos?",
    "acceleration": r"g|gals?|c?m_s_?2|pct_?g",
    "elevation": _METRES,
    "thickness": _METRES,
    "cohesion": r"kpa|kn_m_?2",
    "friction": r"deg(rees?)?|grados?",
    "unit_weight": r"kn_m_?3",
    "other": r"cm|mm|km|cm_s|km_s|ft_s|ft|feet|(us_survey_)?foot|hz|m?pa|ps[if]|rad(ians?)?|(kg|t)_m_?3|g_cm_?3",
}
# Patterns of words in folded band names. The first that matches decides, so “PGA, sigma” is a sigma.
_NAMES = {
    "sigma": r"sigma|std|stddev|uncertainty|incertidumbre",
    "other": r"outside|safety_factor|factor_de_seguridad|critical_acceleration|aceleracion_critica|pgv|arias|hillshade",
    "classes": r"class(es)?|clases?",
    "vs30": r"vs_?30",
    "period": r"site_period|periodo_del?_sitio",
    "cohesion": r"cohesion",
    "friction": r"friction|friccion",
    "saturation": r"saturation|saturacion",
    "thickness": r"thickness|espesor",
    "elevation": r"elevation|elevacion|dem|dtm",
    "acceleration": r"pga|pgh|p?sa",
    "intensity": r"mmi|mcs|intensity|intensidad",
}
_SAMPLE_WINDOWS, _SAMPLE_CELLS = 7, 16


def check_contents(raster: Raster, contents: Contents, name: str, warn: Warn) -> None:
    """Refuse a raster whose band says that it is something else. Warn of unusual values in one that states no unit."""
    band = raster.bands[0]
    by_unit, by_name = _kinds_by_unit(band), kind_by_name(band.name)
    # Factors, and sigmas too, are named after the motion that they apply to.
    named_alike = by_name == "acceleration" and contents in (AMPLIFICATION, SIGMA)
    if (by_unit and contents.kind not in by_unit) or (by_name not in ("", contents.kind) and not named_alike):
        raise wrong_raster(raster, name, contents.unit)
    low, high = contents.usual
    if not by_unit and (low, high) != (0, math.inf) and not low <= (typical := _typical(raster) or low) <= high:
        message = tr(
            "{name}: the values of {file} are typically {value:.3g}, which is unusual for it. Check that it is the "
            "right raster, and that its unit is “{unit}”."
        )
        warn(Grave(message.format(name=name, file=raster.name, value=typical, unit=contents.unit)))


def require_periods(raster: Raster, values: np.ndarray) -> np.ndarray:
    if (values > 30).any():
        raise InputError(tr("{file} holds values above 30, which are not periods in s.").format(file=raster.name))
    return values


def kind_by_name(name: str) -> str:
    return next((kind for kind, words in _NAMES.items() if re.search(rf"(^|_)({words})(_|$)", fold(name))), "")


def wrong_raster(raster: Raster, name: str, unit: str = "") -> InputError:
    label = " ".join(filter(None, [raster.bands[0].name, raster.bands[0].unit and f"[{raster.bands[0].unit}]"]))
    return InputError(
        tr(
            "{file} does not hold what {name} takes: its first band is “{band}”. Choose another raster, or convert "
            "this one and correct its band's name and unit."
        ).format(file=raster.name, name=f"{name} [{unit}]" if unit else name, band=label)
    )


def _kinds_by_unit(band: Band) -> set[str]:
    unit = fold(band.unit.replace("%", " pct ").replace("°", "deg"))
    return {kind for kind, pattern in _UNITS.items() if re.fullmatch(pattern, unit)}


def _typical(raster: Raster) -> float | None:
    """From a lattice of small windows, so that a raster of the whole world costs no more than one of a town."""
    rows, columns = min(raster.rows, _SAMPLE_CELLS), min(raster.columns, _SAMPLE_CELLS)
    tops, lefts = (
        set(np.linspace(0, last, _SAMPLE_WINDOWS).astype(int).tolist())
        for last in (raster.rows - rows, raster.columns - columns)
    )
    sizes = np.abs([raster.read(top, left, rows, columns) for top in tops for left in lefts])
    return float(np.median(sizes[sizes > 0])) if (sizes > 0).any() else None
