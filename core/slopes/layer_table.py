"""A section's level layers, from a table with a row for each, the highest first."""

from __future__ import annotations

import re
from dataclasses import dataclass

import numpy as np

from ..errors import Grave, InputError, Warn, listing
from ..files.tables import Table
from ..files.text import fold
from ..language import tr
from .infinite_slope import WATER_KN_M3
from .sections import Layer


def _spellings(names: str, units: str) -> tuple[str, ...]:
    """Each name with each unit, then alone. A heading with any other unit is thus not found."""
    return tuple(f"{name}_{unit}".rstrip("_") for unit in (*units.split(), "") for name in names.split())


_TOP = _spellings("top top_elevation elevation techo cota_superior cota_techo cota_del_techo cota elevacion", "m msnm")
_BOTTOM = _spellings("bottom base bottom_elevation cota_inferior cota_base", "m msnm")
_WEIGHT = _spellings("unit_weight gamma γ peso_especifico peso_unitario peso_volumetrico", "kn_m3 knm3 kn_m_3")
_COHESION = _spellings("cohesion c", "kpa kn_m2")
_FRICTION = _spellings(
    "friction friction_angle phi φ friccion angulo_de_friccion angulo_friccion angulo_de_friccion_interna rozamiento "
    "angulo_de_rozamiento angulo_rozamiento angulo_de_rozamiento_interno",
    "deg degrees grados o",
)
_RU = ("ru", "r_u", "pore_pressure_ratio", "coeficiente_ru", "relacion_de_presion_de_poros")
_WATER = re.compile(r"\b(?:r?u|pore|poros?|water|agua|nf|gwl)\b|freatic|phreatic|intersticial|piezom|groundwater")
_NAME = ("name", "material", "nombre", "layer", "estrato", "capa")
EXPECTED_COLUMNS = (*_TOP, *_WEIGHT, *_COHESION, *_FRICTION)
#: How far the ground may stand above the first top, as a rounded crest does.
_ROUNDING_M = 0.5
_USUAL_COHESION_KPA, _HIGHEST_COHESION_KPA = 500, 3000


@dataclass(frozen=True)
class Strata:
    layers: tuple[Layer, ...]
    names: tuple[str, ...]


def read_strata(table: Table, ground_m: np.ndarray, warn: Warn) -> Strata:
    """The last layer goes down without end. The first may have no top, and then reaches the ground."""
    if not len(table):
        raise InputError(tr("{table} has no layers. Give a row for each, the highest first.").format(table=table.name))
    top_m = _tops_m(table, ground_m)
    columns = np.array([top_m, _weights(table), *_strengths(table, warn), _pore_pressure_ratios(table)])
    names = [name or str(number) for number, name in enumerate(table.texts(table.find(*_NAME)), 1)]
    if above := [name for name, bottom_m in zip(names, top_m[1:]) if bottom_m >= ground_m.max()]:
        warn(
            tr(
                "These layers lie wholly above the ground, which reaches {high:.1f} m, and play no part: {names}. "
                "Check that the tops are in metres, on the elevation model's datum."
            ).format(high=ground_m.max(), names=listing(above, 5))
        )
    _warn_of_depths(top_m, names, ground_m, warn)
    _warn_of_unread_water(table, warn)
    return Strata(tuple(Layer(*row) for row in columns.T.tolist()), tuple(names))


def _warn_of_depths(top_m: np.ndarray, names: list[str], ground_m: np.ndarray, warn: Warn) -> None:
    """A top far below the slope, and nearer to zero than to its foot, was probably measured down from the ground."""
    low_m, high_m = float(ground_m.min()), float(ground_m.max())
    if deep := [name for name, each_m in zip(names, top_m) if low_m - each_m > max(high_m - low_m, abs(each_m))]:
        warn(
            Grave(
                tr(
                    "These layers begin far below the ground, which runs from {low:.1f} to {high:.1f} m: {names}. Tops "
                    "are elevations, not depths."
                ).format(low=low_m, high=high_m, names=listing(deep, 5))
            )
        )


def _warn_of_unread_water(table: Table, warn: Warn) -> None:
    unread = [column for column in table.columns if column != table.find(*_RU)]
    if columns := [column for column in unread if _WATER.search(fold(column).replace("_", " "))]:
        warn(
            Grave(
                tr(
                    "These columns of {table} are not read: {columns}. Pore pressure comes only from a column “ru” and "
                    "from WATER_TABLE_M."
                ).format(table=table.name, columns=listing(columns))
            )
        )


def _tops_m(table: Table, ground_m: np.ndarray) -> np.ndarray:
    top_m, high_m = table.numbers(table.require(*_TOP)), float(ground_m.max())
    table.refuse(np.append(False, np.isnan(top_m[1:])), tr("its top is empty. Only the first layer's may be."))
    table.refuse(
        np.append(False, np.diff(top_m) >= 0),
        tr(
            "the layers are out of order: its top is not below the one before. List them from the highest down, by "
            "elevation and not by depth."
        ),
    )
    table.refuse(
        top_m[:1] < high_m - _ROUNDING_M,
        tr(
            "the layers do not cover the ground, which runs from {low:.1f} to {high:.1f} m. Tops are elevations, not "
            "depths. Raise the first, or leave it empty."
        ).format(low=ground_m.min(), high=high_m),
    )
    bottom_m = table.numbers(table.find(*_BOTTOM))
    table.refuse(
        np.append(np.abs(bottom_m[:-1] - top_m[1:]) > 0.01, bottom_m[-1] > ground_m.min() + _ROUNDING_M),
        tr(
            "its bottom is not the next layer's top, or leaves the foot of the slope without a layer. Correct it, or "
            "add a layer."
        ),
    )
    top_m[0] = np.nanmax([top_m[0], high_m, *(top_m[1:2] + _ROUNDING_M)])
    return top_m


def _weights(table: Table) -> np.ndarray:
    weight = table.filled_numbers(table.require(*_WEIGHT))
    table.refuse(
        (weight < WATER_KN_M3) | (weight > 35),
        tr("its unit weight is not between 9.81 and 35 kN/m³. Convert it: 2000 kg/m³, or 2 t/m³, is 19.6 kN/m³."),
    )
    return weight


def _strengths(table: Table, warn: Warn) -> tuple[np.ndarray, np.ndarray]:
    cohesion_kpa, friction_deg = (table.filled_numbers(table.require(*names)) for names in (_COHESION, _FRICTION))
    table.refuse(
        (cohesion_kpa < 0) | (cohesion_kpa > _HIGHEST_COHESION_KPA),
        tr("its cohesion is not between 0 and 3000 kPa. If it is in Pa, divide it by 1000."),
    )
    table.refuse(
        (cohesion_kpa > 0.001) & (cohesion_kpa.max() < 1),
        tr("its cohesion is under 1 kPa, as if in MPa or kg/cm². Give it in kPa, or 0 for none."),
    )
    table.refuse(
        (friction_deg < 0) | (friction_deg > 65) | ((friction_deg > 0) & (friction_deg < np.pi / 2)),
        tr("its friction angle must be 0, or between 1.6° and 65°. Give degrees, not radians or a tangent."),
    )
    table.refuse(
        (cohesion_kpa == 0) & (friction_deg == 0), tr("it has neither cohesion nor friction. Give its strength.")
    )
    if cohesion_kpa.max() > _USUAL_COHESION_KPA:
        warn(
            tr(
                "{where}: a cohesion of {value:g} kPa is that of rock, which fails along its joints. Check that it is "
                "not in Pa."
            ).format(where=table.where(int(cohesion_kpa.argmax())), value=cohesion_kpa.max())
        )
    return cohesion_kpa, friction_deg


def _pore_pressure_ratios(table: Table) -> np.ndarray:
    ru = np.nan_to_num(table.numbers(table.find(*_RU)))
    table.refuse(
        (ru < 0) | (ru >= 1), tr("ru is pore pressure over the weight above, from 0 to under 1. Give it as a fraction.")
    )
    return ru
