"""Field names in formats that cut them, and the file beside such a layer that keeps them whole."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from itertools import count
from pathlib import Path

from .cut_names import contradicts

NAME_LENGTHS = {".shp": 10, ".dbf": 10, ".tab": 31, ".mif": 31}
NAMES_SUFFIX = ".fields.json"


def short_names(names: Sequence[str], length: int) -> list[str]:
    """Distinct names of at most `length` bytes. None of them states another unit or period than its whole name."""
    taken, short = {name.lower() for name in names if _cut(name, length) == name}, []
    for name in names:
        if _cut(name, length) != name:
            candidates = (_shortened(name, length, str(number or "")) for number in count())
            name = next(candidate for candidate in candidates if candidate.lower() not in taken)
            taken.add(name.lower())
        short.append(name)
    return short


def save_whole_names(layer: Path, names: Mapping[str, str]) -> None:
    """`names` gives the whole name of each short one."""
    layer.with_suffix(NAMES_SUFFIX).write_text(json.dumps(names, ensure_ascii=False, indent=1), encoding="utf-8")


def whole_names(layer: Path, columns: Sequence[str]) -> dict[str, str]:
    """The whole name of each column, if Sismo wrote this layer."""
    if layer.suffix.lower() not in NAME_LENGTHS:
        return {}
    try:
        names = json.loads(layer.with_suffix(NAMES_SUFFIX).read_text(encoding="utf-8"))
    except (OSError, ValueError):
        return {}
    if not isinstance(names, dict):
        return {}
    return {short: whole for short, whole in names.items() if short in columns and isinstance(whole, str)}


def _shortened(name: str, length: int, number: str) -> str:
    """The plain cut, as other programs make it, unless that misleads: ``pga_mean_gal`` is not ``pga_mean_g``."""
    ending = f"_{number}" if number else ""
    last_word = "_" + name.rpartition("_")[2]
    candidates = [
        _cut(name, length - len(ending)) + ending,
        _cut(name, length - len(last_word + number)) + number + last_word,
    ]
    fitting = (each for each in candidates if _cut(each, length) == each and not contradicts(each, name))
    return next(fitting, f"field{number}")


def _cut(name: str, length: int) -> str:
    return name.encode()[: max(length, 0)].decode(errors="ignore")
