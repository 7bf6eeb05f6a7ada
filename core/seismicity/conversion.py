"""Other magnitude scales to Mw, by linear relations."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..errors import InputError, Warn, listing
from ..files.number_lists import with_decimal_points
from ..files.numerals import tidy
from ..language import tr
from .catalogue import Catalogue, scale_of


class Relation(NamedTuple):
    slope: float
    intercept: float
    lowest: float = -np.inf
    highest: float = np.inf


#: Each scale's relations, in rising order of magnitude.
Relations = Mapping[str, Sequence[Relation]]

PUBLISHED: dict[str, Relations] = {
    "none": {},
    "scordilis2006": {
        "mb": [Relation(0.85, 1.03, 3.5, 6.2)],
        "ms": [Relation(0.67, 2.07, 3.0, 6.1), Relation(0.99, 0.08, 6.1, 8.2)],
    },
}
_NUMBER = r"\d+\.?\d*|\.\d+"
_FORMULA = re.compile(rf"([^=]+)=(?:(-?(?:{_NUMBER}))\+)?(?:({_NUMBER})\*?)?[Mm]([+-](?:{_NUMBER}))?")


def parse_relations(text: str) -> Relations:
    """From text such as ``ml = 0.9 M + 0.4; md = M``. The scale ``other`` stands for all the rest."""
    relations = {}
    for item in filter(None, "".join(with_decimal_points(tidy(text)).split()).split(";")):
        match = _FORMULA.fullmatch(item)
        if match is None:
            raise InputError(tr("“{text}” is not a relation such as ml = 0.9 M + 0.4.").format(text=item))
        relations[scale_of(match[1])] = [Relation(float(match[3] or 1), float(match[2] or 0) + float(match[4] or 0))]
    return relations


def to_moment_magnitude(events: Catalogue, relations: Relations, warn: Warn) -> Catalogue:
    magnitude, types = events.magnitude.copy(), events.magnitude_type.copy()
    step = events.magnitude_step.copy()
    names = {name: scale_of(name) for name in set(types)}
    scales = np.array([names[name] for name in types])
    unconverted = []
    for scale in sorted(set(names.values()) - {"mw"}):
        rows, pieces = scales == scale, relations.get(scale, relations.get("other"))
        if not pieces:
            unconverted.append(f"{scale or '?'} {rows.sum()}")
            continue
        slope, intercept, lowest, highest = np.transpose(pieces)
        piece = np.searchsorted(highest[:-1], magnitude[rows])
        if outside := np.count_nonzero((magnitude[rows] < lowest[0]) | (magnitude[rows] > highest[-1])):
            warn(
                tr(
                    "The relation for {scale} holds from {low:g} to {high:g}. Events converted outside it: {count}."
                ).format(scale=scale, low=lowest[0], high=highest[-1], count=outside)
            )
        # Coarser rounding would leave the converted values unevenly spaced.
        magnitude[rows], types[rows] = (slope[piece] * magnitude[rows] + intercept[piece]).round(6), "mw"
        step[rows] = (slope[piece] * step[rows]).round(7)
    if unconverted:
        warn(tr("These scales have no relation and stay as they are: {counts}.").format(counts=listing(unconverted)))
    return replace(events, magnitude=magnitude, magnitude_type=types, magnitude_step=step)
