"""The colours, markers and legends that figures share with the layers' styles."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

INK = "#22252a"


class Marker(NamedTuple):
    label: str
    shape: str
    fill: str
    outline: str
    size_mm: float


def class_labels(limits: Sequence[float], unit: str) -> list[str]:
    spans = [f"< {limits[0]:g}", *(f"{low:g} – {high:g}" for low, high in zip(limits, limits[1:])), f"≥ {limits[-1]:g}"]
    return [f"{span} {unit}".strip() for span in spans]
