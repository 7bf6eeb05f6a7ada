"""The spectrum table that every algorithm shares: ``id``, ``period_s``, ``sa_g``, with period 0 for PGA."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..errors import InputError
from ..files.headings import split_heading
from ..files.missing_values import without_codes
from ..files.tables import Table
from ..files.unit_spellings import ACCELERATION, GAL_PER_G, TIME
from ..files.units import unread_unit
from ..language import tr

SPECTRUM_NAMES = ("id", "period_s", "sa_g")
_PERIOD_WORDS = ("period", "periodo", "t")
_ORDINATE_WORDS = ("sa", "psa", "spectral_acceleration", "aceleracion_espectral")
# Rows of one id that differ in these belong to different spectra.
_VARIANTS = ("return_period_yr", "statistic", "component", "damping")


@dataclass(frozen=True)
class Spectrum:
    id: str
    periods_s: np.ndarray  # rising
    sa_g: np.ndarray
    variant: str = ""  # what tells it from other spectra of the same id
    row: int = 0  # its first row in the table
    rows: tuple[int, ...] = ()  # the row of each period, if it was read from a table

    @property
    def label(self) -> str:
        return f"{self.id} ({self.variant})" if self.variant else self.id

    def at(self, periods_s: np.ndarray) -> np.ndarray:
        """Interpolated in logarithms, and NaN outside the spectrum. Period 0 is never interpolated."""
        spectral = self.periods_s > 0
        values = np.full(len(periods_s), np.nan)
        if spectral.any():
            known_s = self.periods_s[spectral]
            inside = (periods_s >= known_s[0] * (1 - 1e-9)) & (periods_s <= known_s[-1] * (1 + 1e-9))
            ln_sa = np.log(np.maximum(self.sa_g[spectral], 1e-300))
            values[inside] = np.exp(np.interp(np.log(periods_s[inside]), np.log(known_s), ln_sa))
        if not spectral[0]:
            values[periods_s == 0] = self.sa_g[0]
        return values


def read_spectra(table: Table) -> list[Spectrum]:
    """Rows with an empty value, such as a return period beyond the hazard curve, are no part of a spectrum."""
    periods_s, sa_g = table.filled_numbers(_period_column(table)), _ordinates_g(table)
    table.refuse((periods_s < 0) | (sa_g < 0), tr("a period or an acceleration is negative."))
    ids = table.texts(table.find("id", "code"))
    columns = {name: table.texts(table.find(name)) for name in _VARIANTS}
    columns = {name: texts for name, texts in columns.items() if len(set(texts)) > 1}
    groups: dict[tuple[str, str], list[int]] = {}
    for row in np.flatnonzero(~np.isnan(sa_g)):
        variant = ", ".join(f"{name} {texts[row]}" for name, texts in columns.items())
        groups.setdefault((ids[row] or table.name, variant), []).append(int(row))
    if not groups:
        raise InputError(tr("{table} holds no spectrum.").format(table=table.name))
    return [_spectrum(table, *names, rows, periods_s, sa_g) for names, rows in groups.items()]


def check_periods(periods_s: Sequence[float]) -> list[float]:
    if min(periods_s) < 0:
        raise InputError(tr("PERIODS cannot be negative. Period 0 is the peak value."))
    return sorted(set(periods_s))


def _period_column(table: Table) -> str:
    headings = {column: split_heading(column) for column in table.columns}
    in_seconds = [
        column
        for column, each in headings.items()
        if each.rest in _PERIOD_WORDS and each.unit and each.unit.kind == TIME
    ]
    return table.require("period_s", "periodo_s", "period", "periodo", *in_seconds)


def _ordinates_g(table: Table) -> np.ndarray:
    """From “sa_g”, or else from the first column of spectral acceleration that states its unit."""
    preferred = table.find("sa_g")
    for column in [preferred] if preferred else table.columns:
        heading = split_heading(column)
        if (
            heading.rest in _ORDINATE_WORDS
            and not heading.period
            and heading.unit
            and heading.unit.kind == ACCELERATION
        ):
            return without_codes(table.numbers(column)) * (heading.unit.scale / GAL_PER_G)
    for column in table.columns:
        heading = split_heading(column)
        if heading.unread and heading.rest.partition("_")[0] in _ORDINATE_WORDS:
            raise InputError(f"{table.name}: {unread_unit(column)} " + tr("Rename it like sa_g."))
    return table.numbers(table.require("sa_g"))


def _spectrum(
    table: Table, name: str, variant: str, rows: list[int], periods_s: np.ndarray, sa_g: np.ndarray
) -> Spectrum:
    rows = sorted(rows, key=lambda row: periods_s[row])
    table.select(rows[1:]).refuse(
        np.diff(periods_s[rows]) == 0, tr("this spectrum has that period twice. Give each spectrum its own “id”.")
    )
    return Spectrum(name, periods_s[rows], sa_g[rows], variant, rows[0], tuple(rows))


def period_name(period_s: float, unit: str = "g") -> str:
    peak, spectral = ("PGA", "SA") if unit == "g" else ("PGV", "SV")
    return f"{spectral}({period_s:g} s)" if period_s else peak


def checked_damping(damping: float) -> float:
    if damping >= 1:
        raise InputError(tr("DAMPING is a fraction of critical, such as 0.05, and not a percentage."))
    return damping
