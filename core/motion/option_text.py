"""A model's options as they are typed: ``name=value``, several in a row."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping

from ..errors import InputError
from ..files.number_lists import with_decimal_points
from ..language import tr
from .adjusted import FACTORS, SHARED_OPTIONS, SWITCHES, Adjustments
from .model import GroundMotionModel

Kind = type[GroundMotionModel]


def _described(kind: Kind) -> str:
    choices = [f"{name}={'|'.join(filter(None, choices))}" for name, choices in kind.OPTIONS.items()]
    return "; ".join(choices + [f"{name}={low:g}…{high:g}" for name, (low, high) in kind.NUMBERS.items()])


def read_options(text: str) -> tuple[dict[str, str], Adjustments]:
    """The model's own options, and those that every model takes."""
    tidied = with_decimal_points(re.sub(r"\s*=\s*", "=", text))
    pairs = {item.partition("=")[::2] for item in re.split(r"[\s,;]+", tidied) if item}
    # 10,0 is the choice 10.
    cleaned = {(name.lower(), re.sub(r"^(\d+)\.0+$", r"\1", value.strip("\"'"))) for name, value in pairs}
    given = dict(sorted(cleaned))
    if len(given) < len(cleaned):
        raise InputError(tr("“{text}” gives one option two values. Keep one.").format(text=text.strip()))
    shared = {name: given.pop(name).lower() for name in SHARED_OPTIONS if name in given}
    return given, Adjustments.read(shared)


def checked_options(kind: Kind, given: Mapping[str, str]) -> dict[str, str]:
    options = {}
    for name, value in given.items():
        low, high = kind.NUMBERS.get(name, (math.inf, math.inf))
        if value in kind.OPTIONS.get(name, ()):
            options[name] = value
        elif re.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d\d?)?", value) and low <= float(value) <= high:
            options[name] = f"{float(value):.10g}"
        else:
            raise InputError(
                tr("{model} has no option “{setting}”. Its options are: {options}.").format(
                    model=kind.id,
                    setting=f"{name}={value}" if value else name,
                    options="; ".join(filter(None, [_described(kind), *(f"{each}=…" for each in FACTORS), *SWITCHES])),
                )
            )
    return options
