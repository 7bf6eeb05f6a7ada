"""What a job.ini says of the calculation, checked."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeVar

from ...errors import InputError
from ...language import tr
from ..settings import PGV_PERIOD, Settings
from .conventions import Meshes, Unsupported
from .job_ini import MOST_LEVELS, Ini
from .job_keys import MEASURE

Value = TypeVar("Value")
DEFAULT = "default"
_LEVELS = "intensity_measure_types_and_levels"
_FARTHEST_KM, _MOST_MEASURES = 5000.0, 200
_ALMOST_ONE = 1 - 1e-12


class Measure(NamedTuple):
    name: str  # as the job spells it
    period_s: float  # 0 for PGA, and `PGV_PERIOD`
    levels: tuple[float, ...]  # rising, in `unit`

    @property
    def unit(self) -> str:
        return "cm/s" if self.period_s == PGV_PERIOD else "g"

    @property
    def standard_name(self) -> str:
        """As OpenQuake spells it in its results: SA(0.10) is SA(0.1)."""
        return {PGV_PERIOD: "PGV", 0.0: "PGA"}.get(self.period_s, f"SA({self.period_s})")


class Limit(NamedTuple):
    """A maximum distance, and the magnitudes and distances that it is the greatest of, if it varies."""

    km: float
    by_magnitude: tuple[tuple[float, float], ...] = ()


@dataclass(frozen=True)
class JobSettings:
    measures: tuple[Measure, ...]
    investigation_yr: float
    truncation_sigmas: float | None
    meshes: Meshes
    #: These three are by tectonic region, and may have a `DEFAULT`.
    limits: Mapping[str, Limit]
    minimum_magnitudes: Mapping[str, float]
    minimum_distances_km: Mapping[str, float]
    limit_measure: str = "rrup"
    probabilities: tuple[float, ...] = ()  # of maps and spectra, in the investigation time
    quantiles: tuple[float, ...] = ()
    use_rates: bool = False
    geometric_mean: bool = False
    samples: int = 0
    #: Which of "max", "std" and "realisations" the job asks for besides.
    extras: tuple[str, ...] = ()

    @property
    def level_count(self) -> int:
        return max(len(measure.levels) for measure in self.measures)

    def minimum_magnitude(self, region: str) -> float:
        return self.minimum_magnitudes.get(region, self.minimum_magnitudes.get(DEFAULT, 0.0))

    def limit(self, region: str) -> Limit:
        if region not in self.limits and DEFAULT not in self.limits:
            raise InputError(
                tr("maximum_distance has no value for the region “{region}”. Add one, or a “default”.").format(
                    region=region
                )
            )
        return self.limits.get(region) or self.limits[DEFAULT]

    def for_region(self, region: str) -> Settings:
        """The engine's settings. A measure with fewer levels than the others repeats its last."""
        levels = tuple(
            (each.levels + each.levels[-1:] * self.level_count)[: self.level_count] for each in self.measures
        )
        return Settings(
            tuple(measure.period_s for measure in self.measures),
            levels[0],
            self.truncation_sigmas,
            self.limit(region).km,
            levels_by_period=levels if len(set(levels)) > 1 else (),
            limit_measure=self.limit_measure,
            limits_by_magnitude=self.limit(region).by_magnitude,
            minimum_distance_km=self.minimum_distances_km.get(region, self.minimum_distances_km.get(DEFAULT, 0.0)),
        )


def read_settings(ini: Ini, unsupported: list[Unsupported]) -> JobSettings:
    """Measures that Sismo lacks are added to `unsupported`."""
    for keys in ((_LEVELS, "iml_disagg"), ("investigation_time",), ("maximum_distance",)):
        ini.require(*keys)
    if (limit_measure := ini.text("filter_distance") or "rrup") not in ("rrup", "rjb"):
        raise ini.refusal("filter_distance", "rrup")
    extras = {
        "max": ini.switch("max", "max_hazard_curves"),
        "std": ini.switch("std", "std_hazard_curves"),
        "realisations": ini.switch("individual_rlzs", "individual_curves"),
    }
    probabilities = ini.numbers(ini.key("poes", "poes_disagg"), 1e-12, _ALMOST_ONE, "0.1 0.02")
    quantiles = ini.numbers(ini.key("quantiles", "quantile_hazard_curves"), 0, 1, "0.16 0.5 0.84")
    return JobSettings(
        _measures(ini, unsupported),
        ini.number("investigation_time", 1e-6, 1e9, 50) or 1.0,
        ini.number("truncation_level", 0, 1e6, 3),
        _meshes(ini),
        _by_region(ini, "maximum_distance", "{'Subduction Interface': 500, 'default': 200}", _limit),
        _by_region(ini, "minimum_magnitude", "5.0", lambda value: _within(value, 0, 11)),
        _by_region(ini, "minimum_distance", "5", lambda value: _within(value, 0, _FARTHEST_KM)),
        limit_measure,
        tuple(dict.fromkeys(probabilities)),
        tuple(dict.fromkeys(quantiles)),
        ini.switch("use_rates"),
        ini.switch("horiz_comp_to_geom_mean"),
        int(ini.number("number_of_logic_tree_samples", 0, 1e12, 0) or 0),
        tuple(name for name, wanted in extras.items() if wanted),
    )


def _meshes(ini: Ini) -> Meshes:
    return Meshes(
        ini.number("width_of_mfd_bin", 1e-4, 5, 0.1) or Meshes.magnitude_bin,
        ini.number("area_source_discretization", 1e-3, 1000, 10),
        ini.number("rupture_mesh_spacing", 1e-3, 1000, 5) or Meshes.fault_km,
        ini.number("complex_fault_mesh_spacing", 1e-3, 1000, 10),
        ini.switch("shift_hypo"),
    )


def _measures(ini: Ini, unsupported: list[Unsupported]) -> tuple[Measure, ...]:
    key, example = ini.key(_LEVELS, "iml_disagg"), '{"PGA": [0.1, 0.2], "SA(1.0)": logscale(0.005, 2, 20)}'
    given, measures = ini.literal(key, example), {}
    if not (isinstance(given, dict) and 0 < len(given) <= _MOST_MEASURES):
        raise ini.refusal(key, example)
    for name, values in given.items():
        name, levels = str(name).strip(), values if isinstance(values, list) else [values]
        spectral = re.fullmatch(r"SA\(\s*(\d{1,3}\.?\d*|\.\d+)\s*\)", name, re.IGNORECASE)
        period_s = float(spectral[1]) if spectral else {"PGA": 0.0, "PGV": PGV_PERIOD}.get(name.upper())
        if period_s is None:
            unsupported.append(Unsupported(MEASURE, name[:60], ini.name))
            continue
        sound = all(isinstance(level, float) and level > 0 for level in levels) and 0 < len(levels) <= MOST_LEVELS
        if period_s in measures or not sound:
            raise ini.refusal(key, example)
        measures[period_s] = Measure(name, period_s, tuple(sorted(set(levels))))
    return tuple(measures[period_s] for period_s in sorted(measures))


def _by_region(ini: Ini, key: str, example: str, read: Callable[[Any], Value]) -> dict[str, Value]:
    given = ini.literal(key, example)
    entries = {} if given is None else given if isinstance(given, dict) else {DEFAULT: given}
    try:
        return {str(region): read(value) for region, value in entries.items()}
    except (ValueError, TypeError):
        raise ini.refusal(key, example) from None


def _limit(value: Any) -> Limit:
    if not isinstance(value, list):
        return Limit(_within(value, 1e-3, _FARTHEST_KM))
    pairs = tuple(sorted((_within(magnitude, 0, 12), _within(km, 0, _FARTHEST_KM)) for magnitude, km in value))
    if len(dict(pairs)) < max(len(pairs), 2):
        raise ValueError(value)
    return Limit(_within(max(km for _, km in pairs), 1e-3, _FARTHEST_KM), pairs)


def _within(value: Any, low: float, high: float) -> float:
    if not low <= float(value) <= high:
        raise ValueError(value)
    return float(value)
