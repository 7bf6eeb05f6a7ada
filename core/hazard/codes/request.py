"""What a user asks of a code, read as engineers type it, and what a code answers."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ...errors import InputError, listing
from ...files.text import key
from ...language import tr

_FILLERS = re.compile(r"\b(?:suelo|terreno|perfil|tipo|clase|de(?=\s)|sitio|soil|ground|site|class|type|profile)\b")
_ZONE_FILLERS = re.compile(r"zon[ae]|sismica|seismic|^z")
_ROMAN = ("I", "II", "III", "IV")
_PAIR = re.compile(r"([a-z][a-z0-9_]*)\s*[=:]\s*(-?(?:\d+(?:[.,]\d+)?|\.\d+))(?:\s*[gs](?!\w))?", re.IGNORECASE)


@dataclass(frozen=True)
class CodeRequest:
    code: str
    acceleration_g: float | None = None  # NCSE-02's and Eurocode 8's
    ground: str = ""  # for those two, rock by default
    importance: float = 1.0
    damping: float = 0.05
    periods_s: Sequence[float] = ()
    contribution: float = 1.0  # NCSE-02's K
    ground_factor: float | None = None  # NCSE-02's C, instead of `ground`
    spectrum_type: str = "1"  # Eurocode 8's
    zone: str = ""
    values: str = ""  # by the code's own symbols, as "Aa=0.25 Av=0.2"
    edition: str = ""  # ASCE 7's


@dataclass(frozen=True)
class Form:
    """One code's spectrum for one site, before the importance factor."""

    edition: str
    case: str  # what tells it from the code's other spectra
    factors: Mapping[str, float]
    corners_s: Mapping[str, float]
    sa_g: Callable[[np.ndarray], np.ndarray]  # of periods in s
    on_soil: bool  # it holds a soil's amplification already
    flat_start: bool = False  # its plateau reaches period 0, so that Sa(0) is not the PGA


def read_ground(request: CodeRequest, types: Sequence[str], studied: str = "") -> str:
    """Takes "suelo tipo d" for D, and "2" for S2 or II. `studied` is the class that the code gives no values for."""
    if not request.ground:
        raise InputError(_missing("GROUND", request, types))
    typed = re.sub(r"[\s_.-]", "", _FILLERS.sub("", key(request.ground))).upper()
    spellings = [typed, f"S{typed}", *(roman for number, roman in enumerate(_ROMAN, 1) if typed == str(number))]
    if studied and studied in spellings:
        raise InputError(
            tr("{code} gives no spectrum for ground {ground}: it calls for a site study.").format(
                code=request.code, ground=studied
            )
        )
    for spelling in spellings:
        if spelling in types:
            return spelling
    raise InputError(
        tr("This code's ground types are {types}, and not {ground}.").format(
            types=listing(types), ground=request.ground
        )
    )


def read_zone(request: CodeRequest, count: int) -> int:
    """Takes "3", "Z3", "zona 3" or "III"."""
    zones = [str(number) for number in range(1, count + 1)]
    if not request.zone:
        raise InputError(_missing("ZONE", request, zones))
    typed = _ZONE_FILLERS.sub("", key(request.zone)).strip(" -").upper().removesuffix(".0")
    for number, zone in enumerate(zones, 1):
        if typed in (zone, _ROMAN[number - 1]):
            return number
    raise InputError(
        tr("The zones of {code} are {zones}, and not “{zone}”.").format(
            code=request.code, zones=listing(zones), zone=request.zone
        )
    )


def read_values(request: CodeRequest, *ways: Mapping[str, tuple[float, float, str]]) -> dict[str, float]:
    """Each way is a set of symbols that suffices, with the least and the greatest plausible value, and the unit."""
    pairs = _PAIR.findall(request.values)
    typed = {name.replace("_", "").lower(): float(number.replace(",", ".")) for name, number in pairs}
    ranges = next((way for way in ways if set(typed) == set(map(str.lower, way))), None)
    if ranges is None or len(typed) < len(pairs) or _PAIR.sub("", request.values).strip(" ,;\t\r\n"):
        forms = tr(" or ").join("“" + " ".join(f"{name}=…" for name in way) + "”" for way in ways)
        raise InputError(
            tr("{code} needs VALUES as {forms}, each once and no others. It was given “{values}”.").format(
                code=request.code, forms=forms, values=request.values
            )
        )
    for name, (least, most, unit) in ranges.items():
        if not least <= typed[name.lower()] <= most:
            message = tr("VALUES: {name} must be within {range}, and not {value:g}.").format(
                name=name, range=f"{least:g}–{most:g} {unit}".strip(), value=typed[name.lower()]
            )
            raise InputError(message + (" " + tr("Give it in g, and not in gal, m/s² or per cent.")) * (unit == "g"))
    return {name: typed[name.lower()] for name in ranges}


def require_rising(values: Mapping[str, float], lower: str, higher: str) -> None:
    if values[lower] >= values[higher]:
        raise InputError(
            tr("{lower} ({low:.4g}) must be below {higher} ({high:.4g}). Check VALUES for a swap.").format(
                lower=lower, low=values[lower], higher=higher, high=values[higher]
            )
        )


def _missing(name: str, request: CodeRequest, options: Sequence[str]) -> str:
    return tr("{code} needs {name}: one of {options}.").format(code=request.code, name=name, options=listing(options))
