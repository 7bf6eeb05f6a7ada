"""The selection job: the records of a spectrum table that best fit a target, and their scales."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ..errors import Grave, InputError, Progress, Warn, ignore, listing
from ..files.tables import Table
from ..files.text import key
from ..language import tr
from ..motion.spectra import Spectrum, read_spectra
from ..motion.spectrum_choice import SpectrumChoice
from .batch import no_usable_record
from .earthquake_quota import count_earthquakes, earthquake_quota, warn_of_unknown_earthquakes
from .mean_check import CheckSettings, MeanCheck, check_mean, warn_of_failure
from .repeats import repeated_rows
from .selection import Match, band_periods_s, ln_scaled, rank
from .set_matching import Goal, match_set
from .target_spread import TargetSpread, read_spread

DEFAULT_COUNT = 10
METHODS = ("ranking", "set")
POOR_MISFIT_LN = 0.2  # our own limit: a fifth off at a typical period


@dataclass(frozen=True)
class SelectionSettings:
    count: int = DEFAULT_COUNT
    min_scale: float | None = None
    max_scale: float | None = None
    min_period_s: float | None = None
    max_period_s: float | None = None
    site_classes: str = ""  # a list with commas; empty for all
    method: str = METHODS[0]
    max_per_earthquake: int | None = None
    seed: int = 0
    check: CheckSettings = CheckSettings()


@dataclass(frozen=True)
class Selection:
    table: Table  # that of the records' spectra
    target: Spectrum
    periods_s: np.ndarray  # those that were fitted
    matches: list[Match]  # best first
    method: str
    spread: TargetSpread
    check: MeanCheck | None

    @property
    def mean_misfit_ln(self) -> float:
        """The rms, over the fitted periods, of the set's mean ln less the target's."""
        gaps = ln_scaled(self.matches, self.periods_s).mean(axis=0) - np.log(self.target.at(self.periods_s))
        return math.sqrt(np.mean(gaps**2))

    @property
    def spread_misfit_ln(self) -> float | None:
        """The same of its sample standard deviation, if both have one."""
        if self.spread.sigma_ln is None or len(self.matches) < 2:
            return None
        gaps = ln_scaled(self.matches, self.periods_s).std(axis=0, ddof=1) - self.spread.sigma_ln
        return math.sqrt(np.mean(gaps**2))

    @property
    def earthquake_count(self) -> int | None:
        return count_earthquakes(self.texts("event"))

    def texts(self, column: str) -> list[str]:
        """Each match's value in a column of the table, or "" if there is none."""
        texts = self.table.texts(self.table.find(column))
        return [texts[match.spectrum.row] for match in self.matches]

    def numbers(self, column: str) -> np.ndarray:
        """Each match's value in a column of the table, or NaN if there is none."""
        return self.table.numbers(self.table.find(column))[[match.spectrum.row for match in self.matches]]


def select_records(
    table: Table, choice: SpectrumChoice, settings: SelectionSettings, warn: Warn = ignore, progress: Progress = ignore
) -> Selection:
    target, as_set = choice.one(), settings.method == "set"
    repeats = repeated_rows(table, warn)
    spectra = [spectrum for spectrum in read_spectra(table) if spectrum.row not in repeats]
    spectra = _of_site_classes(table, spectra, settings.site_classes)
    periods_s = band_periods_s(target, spectra, settings.min_period_s, settings.max_period_s)
    spread = _read_spread(choice.table, target, periods_s, as_set, warn)
    scaled_at_s = spread.conditioning_period_s if as_set else None
    pool = _pool(spectra, target, periods_s, settings, scaled_at_s, warn)
    events = table.texts(table.find("event"))
    quota = earthquake_quota([events[match.spectrum.row] for match in pool], settings.max_per_earthquake)
    chosen = quota.first(range(len(pool)), settings.count)
    if as_set:
        goal = _goal(target, periods_s, spread, len(chosen), warn)
        chosen = match_set(ln_scaled(pool, periods_s), goal, len(chosen), quota, settings.seed, progress)
    matches = [pool[index] for index in chosen]
    check = check_mean(matches, target, periods_s, settings.check)
    selection = Selection(table, target, periods_s, matches, settings.method, spread, check)
    _review(selection, min(settings.count, len(pool)), settings, warn)
    _check_damping(table, choice.table, target, warn)
    return selection


def _read_spread(table: Table, target: Spectrum, periods_s: np.ndarray, needed: bool, warn: Warn) -> TargetSpread:
    try:
        return read_spread(table, target, periods_s)
    except InputError as error:
        if needed:
            raise
        warn(tr("The target's spread is not shown: {cause}").format(cause=error))
        return TargetSpread()


def _pool(
    spectra: list[Spectrum],
    target: Spectrum,
    periods_s: np.ndarray,
    settings: SelectionSettings,
    scaled_at_s: float | None,
    warn: Warn,
) -> list[Match]:
    limits, left_out = (settings.min_scale or 0.0, settings.max_scale or math.inf), list[str]()
    matches = rank(spectra, target, periods_s, limits, left_out.append, scaled_at_s)
    for message in left_out:
        warn(message)
    if not matches:
        raise no_usable_record(left_out)
    if len(matches) < settings.count:
        warn(tr("Only {count} records qualify.").format(count=len(matches)))
    return matches


def _goal(target: Spectrum, periods_s: np.ndarray, spread: TargetSpread, count: int, warn: Warn) -> Goal:
    ln_mean = np.log(target.at(periods_s))
    if spread.sigma_ln is None:
        warn(tr("The target has no “sigma_ln”, so only the set's mean is matched, and its spread means nothing."))
        return Goal(ln_mean)
    if count < 2:
        warn(tr("One record has no spread, so only the mean is matched."))
        return Goal(ln_mean)
    if spread.conditioning_period_s is None:
        warn(
            tr(
                "The target has no “conditioning_period_s”, so each record is scaled over the whole band. "
                "The set then varies in shape alone, and may fall short of the target's spread."
            )
        )
    return Goal(ln_mean, spread.covariance(periods_s))


def _of_site_classes(table: Table, spectra: list[Spectrum], site_classes: str) -> list[Spectrum]:
    if not site_classes:
        return spectra
    wanted, classes = set(map(key, site_classes.split(","))), table.texts(table.require("site_class"))
    chosen = [spectrum for spectrum in spectra if key(classes[spectrum.row]) in wanted]
    if not chosen:
        raise InputError(
            tr("No record has that site class. The records have: {classes}.").format(
                classes=listing(sorted(set(classes) - {""})) or "—"
            )
        )
    return chosen


def _check_damping(records: Table, targets: Table, target: Spectrum, warn: Warn) -> None:
    """A table that states none is for 5 %."""
    ours, theirs = (np.nan_to_num(table.numbers(table.find("damping")), nan=0.05) for table in (records, targets))
    wanted = theirs[target.rows[0]]
    if len(others := ours[np.abs(ours - wanted) > 1e-6]):
        warn(
            Grave(
                tr("The records' spectra are for {own:g} % damping, and the target for {wanted:g} %.").format(
                    own=100 * others[0], wanted=100 * wanted
                )
            )
        )


def _review(selection: Selection, available: int, settings: SelectionSettings, warn: Warn) -> None:
    matches, usable_s = selection.matches, selection.numbers("usable_period_s")
    if len(matches) < available:
        warn(tr("MAX_PER_EARTHQUAKE leaves only {count} records. Add other earthquakes.").format(count=len(matches)))
    if settings.max_per_earthquake:
        warn_of_unknown_earthquakes([match.spectrum.id for match in matches], selection.texts("event"), warn)
    misfit_ln = max(selection.mean_misfit_ln, selection.spread_misfit_ln or 0.0)
    if selection.method == "set" and misfit_ln > POOR_MISFIT_LN:
        warn(
            tr(
                "The set's mean or spread misses the target's by {misfit:.2f} in ln (rms). "
                "Add records, widen the scale limits or narrow the band."
            ).format(misfit=misfit_ln)
        )
    if selection.check:
        warn_of_failure(selection.check, max(match.scale for match in matches), settings.max_scale, warn)
    if ids := [match.spectrum.id for match in matches if not 0.25 <= match.scale <= 4]:
        warn(
            tr("These are scaled by more than a factor of 4, which can bias an analysis: {ids}.").format(
                ids=listing(ids)
            )
        )
    longest_s = max(selection.periods_s[-1], selection.check.periods_s[-1] if selection.check else 0.0)
    if ids := [match.spectrum.id for match, limit_s in zip(matches, usable_s) if limit_s < longest_s]:
        warn(tr("The band runs past the usable period of these: {ids}.").format(ids=listing(ids)))
