"""What the free text above plain columns says of their unit, quantity, direction and time step."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass

from ...files.channels import direction_of
from ...files.text import fold
from ...files.unit_spellings import ACCELERATION, TIME, Unit, parse_unit, plain_spelling, units_in
from ...files.units import motions_in
from .header_values import NUMBER, first_number, labelled

_UNIT_LABEL = re.compile(r"\b(?:units?|unidad(?:es)?)\b")
_DATA = re.compile(r"\b(?:data|datos|values|valores|amplitudes?|samples|muestras) (?:are |estan )?(?:in\b|en\b|[(\[])")
_UNREAD = re.compile(r"(?:unit|unidad)\w* ?[:=]|counts|cuentas")
_VALUE = re.compile(r"[:=] ?-?\d")
_PLACE = re.compile(r"\b(?:station|estacion|recording|recorder)\b")
# Lines about the site, the sensor or a peak have units too.
_ASIDE = re.compile(
    r"\b(?:peak|pico|max|min|pg[avd]|initial|inicial|depth|profund|elev|alt[iu]|height|dist|coord|shear|wave|onda|vs"
    r"|sensitiv|sensib|range|rango|full|scale|escala|trigger|umbral|thresh|geolog|serial|gravi|rms|offset|mean|resol)"
    rf"|{_PLACE.pattern}"
)
_INTERVAL = re.compile(
    r"\b(?:dt|delta(?: ?t)?|time ?(?:step|increment|interval)|sampl\w* (?:interval|period|step)"
    r"|(?:intervalo|periodo|paso|incremento) de (?:muestreo|tiempo)|^interval)\b"
)
_RATE = re.compile(r"\b(?:fs|sampl\w* ?(?:freq\w*|rate)|(?:frecuencia|tasa|velocidad) de muestreo)\b")
_PER_SECOND = r"(?:sps|(?:samples|muestras) ?(?:per |por |/) ?s\w*)"
_MILLISECONDS = re.compile(r"(?<![a-z/])(?:ms|mse[cg]s?|mill?ise[cg]\w*)(?![a-z\d^-])")


@dataclass(frozen=True)
class Statements:
    units: tuple[Unit, ...]
    unread: str  # a line that states a unit which is not understood
    quantities: frozenset[str]
    direction: str  # of a lone column
    time_step_s: float | None


def statements_in(header: Sequence[str]) -> Statements:
    lines = [plain_spelling(line) for line in header]
    parts = [part.strip() for line in lines for part in re.split(r"[;|]|, ", line)]
    about_data = list(filter(_is_about_data, parts))
    units = [unit for part in parts for unit in (_units if part in about_data else _passing_units)(part)]
    unread = next((part for part in about_data if _UNREAD.search(part) and not units_in(part)), "")
    quantities = {kind for part in about_data for kind in motions_in(part)}
    fields = labelled(header)
    names = [value for label, value in fields.items() if re.match("comp|orienta|direc|chan|canal", label)]
    direction = next(filter(direction_of, names), "")
    steps_s = (_time_step_s(line.replace("_", " ")) for line in lines)
    return Statements(tuple(units), unread, frozenset(quantities), direction, next(filter(None, steps_s), None))


def in_milliseconds(text: str) -> bool:
    return bool(_MILLISECONDS.search(plain_spelling(text).replace("_", " ")))


def names_a_spectrum(header: Sequence[str]) -> bool:
    return bool(re.search(r"spectr(?:um|a)(?:_|$)|espectro", fold(" ".join(header))))


def _is_about_data(part: str) -> bool:
    words = part.replace("_", " ")
    if _ASIDE.search(words) or _RATE.search(words) or re.match(r"(?:time|tiempo) unit|unidad\w* de tiempo", words):
        return False
    return bool(_UNIT_LABEL.search(words) or ((motions_in(part) or _DATA.search(words)) and not _VALUE.search(part)))


def _units(part: str) -> list[Unit]:
    return [unit for unit in units_in(part) if unit.kind != TIME]


def _passing_units(part: str) -> list[Unit]:
    """In any other line, only a unit of acceleration is the samples': alone, or after "in", "data:" or "units"."""
    aside = _ASIDE.search(_PLACE.sub(lambda match: " " * len(match[0]), part))
    text = part[: aside.start()] if aside else part
    lead = re.search(r"\b(?:in|en|units?|unidad(?:es)?|data|datos)\b|[(\[]", text)
    units = units_in(text[lead.start() :]) if lead and not _VALUE.search(text) else [parse_unit(text)]
    return [unit for unit in units if unit and unit.kind == ACCELERATION]


def _time_step_s(line: str) -> float | None:
    label = _INTERVAL.search(line) or _RATE.search(line) or re.search(_PER_SECOND + r"\)? ?[:=]", line)
    if label is None:
        rate = re.search(rf"({NUMBER}) ?{_PER_SECOND}", line)
        rate_hz = first_number(rate[1]) if rate else None
        return 1 / rate_hz if rate_hz else None
    stated = re.match(rf"[^\d,;]{{0,30}}?({NUMBER})(?: ?/ ?(\d+))? ?\S*", line[label.end() :])
    value = (first_number(stated[1]) or 0) / float(stated[2] or 1) if stated else 0
    if stated is None or value <= 0:
        return None
    if in_milliseconds(stated[0]):
        return value / 1000
    # Either label is used for either number, so a unit goes before it. A bare "delta" may be a distance.
    if "hz" in stated[0] or (label.re is not _INTERVAL and value > 1):
        return 1 / value
    return value if value <= 1 and not re.search("km|deg|grad", stated[0]) else None
