"""The file of a fitted attenuation law, as a ground-motion model."""

from __future__ import annotations

import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import Grave, InputError
from ..files.model_files import DAMAGE, damaged, number, read_model
from ..files.units import UNITS, model_unit, unit_of
from ..language import tr
from .attenuation_law import Form, Law, rises
from .model import DISTANCES, LN_10, SOFT_UP_TO_MS, GroundMotionModel, Motion
from .situation import Situation

FORMAT_VERSION = 1


class FittedModel(GroundMotionModel):
    OPTIONS = {"unit": ("", *UNITS)}
    id = "fitted"

    def __init__(self, path: Path, **options: str) -> None:
        super().__init__(**options)
        self.path, self.id, self.component = path.absolute(), path.name, tr("as in the records")
        self.reference = tr("{file}: fitted to the user's records with Sismo.").format(file=path.name)
        content = read_model(path, "attenuation", FORMAT_VERSION)
        try:
            units = self._read(content)
        except DAMAGE as error:
            raise damaged(path, error) from error
        units = [unit or self.options["unit"] for unit in units]
        if not all(isinstance(unit, str) and unit_of(f"value ({unit})") for unit in units):
            raise InputError(
                tr(
                    "{file} does not know the unit of its records. Fit it again with UNIT, or give it an option such "
                    "as unit=g in GMPE_OPTIONS."
                ).format(file=path.name)
            )
        self.unit, self._ln_scales = model_unit(units[0])[0], [math.log(model_unit(unit)[1]) for unit in units]

    def __str__(self) -> str:
        """With the folder, since two laws may have one name."""
        return str(self.path) + super().__str__().removeprefix(self.id)

    def _read(self, content: dict[str, Any]) -> list[str]:
        form, entries, ranges = content["form"], content["laws"], content["ranges"]
        d0_km = None if form["d0_km"] is None else number(form["d0_km"], 1e-3)
        self._form = Form(form["site"], number(form["saturation_km"], 0), d0_km)
        self.distance, self.periods_s = content["distance"], [number(entry["period_s"], 0) for entry in entries]
        if self.distance not in DISTANCES or form["site"] not in ("none", "soft", "vs30") or d0_km == 1:
            raise ValueError("form")
        if not entries or (np.diff(self.periods_s) <= 0).any():
            raise ValueError("period_s")
        self._laws = [_law(entry, self._form) for entry in entries]
        self.magnitude_range, self.distance_range_km, site_range = (
            (round(number(low), 1), round(number(high), 1))
            for low, high in map(ranges.get, ("magnitude", "distance_km", "site"))
        )
        if form["site"] == "vs30":
            self.vs30_range_ms = site_range
        else:
            self.vs30_class_limits_ms = (SOFT_UP_TO_MS,)
        return [str(entry["unit"]) for entry in entries]

    def at_period(self, index: int, situation: Situation) -> Motion:
        law, vs30_ms = self._laws[index], np.asarray(situation.vs30_ms)
        terms = self._form.terms(
            situation.magnitude,
            situation.distance_km,
            vs30_ms if self._form.site == "vs30" else vs30_ms <= SOFT_UP_TO_MS,
        )
        ln_median = LN_10 * law.at(terms) + self._ln_scales[index] + 0 * vs30_ms
        return Motion(ln_median, np.asarray(LN_10 * law.sigma), LN_10 * law.between, LN_10 * law.within)

    def cautions(self, situation: Situation) -> Iterator[str]:
        yield from super().cautions(situation)
        if self._form.site == "none":
            yield tr("{model} has no site term. It gives the average ground of its records, whatever the Vs30.").format(
                model=self.id
            )
        if any(
            rises(law, self._form, np.max(situation.distance_km, initial=0), self.distance_range_km[0])
            for law in self._laws
        ):
            yield Grave(
                tr("{model} rises with distance somewhere in this range, which no real motion does.").format(
                    model=self.id
                )
            )


def _law(entry: dict[str, Any], form: Form) -> Law:
    coefficients = {name: number(value) for name, value in entry["coefficients_log10"].items()}
    if set(coefficients) - {form.site} != set(form.terms(*np.ones((3, 1)))) - {form.site}:
        raise ValueError("coefficients_log10")
    parts = (math.nan if entry[name] is None else number(entry[name], 0) for name in ("between_log10", "within_log10"))
    return Law(coefficients, number(entry["sigma_log10"], 0), next(parts), next(parts))
