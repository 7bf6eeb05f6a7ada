"""The code spectrum's job: a building code's spectrum from the user's choices."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from ..arguments import require_choice, require_positive
from ..errors import InputError, Warn, ignore, listing
from ..language import tr
from ..motion.spectra import Spectrum, check_periods, checked_damping
from . import code_spectra
from .code_spectra import EUROCODE8_GROUNDS, LONGEST_PERIOD_S, NCSE02_GROUND_FACTORS
from .codes import americas
from .codes.request import CodeRequest, Form, read_ground

#: The settings that each code takes, besides IMPORTANCE and PERIODS.
SETTINGS = {
    "ncse02": ("ACCELERATION_G", "GROUND", "K", "GROUND_FACTOR", "DAMPING"),
    "eurocode8": ("ACCELERATION_G", "GROUND", "SPECTRUM_TYPE", "DAMPING"),
    "nch433": ("ZONE", "GROUND"),
    "e030": ("ZONE", "GROUND"),
    "nsr10": ("VALUES", "GROUND"),
    "asce7": ("VALUES", "GROUND", "EDITION"),
    "ntc": ("VALUES",),
}
CODES = tuple(SETTINGS)
GROUNDS = (*NCSE02_GROUND_FACTORS, *americas.LETTERS, "F", *americas.E030_SOILS, "S4")
_EUROPEAN = ("ncse02", "eurocode8")
_FIELDS = {
    "ACCELERATION_G": "acceleration_g",
    "GROUND": "ground",
    "ZONE": "zone",
    "VALUES": "values",
    "EDITION": "edition",
    "K": "contribution",
    "SPECTRUM_TYPE": "spectrum_type",
    "GROUND_FACTOR": "ground_factor",
    "DAMPING": "damping",
}
_IMPORTANCES = {"nch433": (0.6, 0.8, 1, 1.2), "nsr10": (1, 1.1, 1.25, 1.5)}


@dataclass(frozen=True)
class DesignSpectrum:
    code: str
    form: Form
    spectrum: Spectrum

    @property
    def notice(self) -> str:
        return tr(
            "{edition}: elastic spectrum, before any reduction. It is an aid, and does not replace the code's text."
        ).format(edition=self.form.edition)


def compute_code_spectrum(request: CodeRequest, warn: Warn = ignore) -> DesignSpectrum:
    require_choice("CODE", request.code, CODES)
    _check_settings(request, warn)
    _check_importance(request, warn)
    form = _FORMS[request.code](request, warn)
    periods_s = np.array(check_periods(request.periods_s or _usual_periods_s(request.code, form)), dtype=float)
    if form.flat_start and periods_s[0] == 0:
        warn(
            tr("{edition} has no rising branch: period 0 holds its plateau, not the PGA.").format(edition=form.edition)
        )
    # NCSE-02's soil factor depends on the importance, so the European forms hold it already.
    importance = 1.0 if request.code in _EUROPEAN else request.importance
    name = f"{form.edition.removesuffix(' (2004)')}, {form.case}" + f", × {importance:g}" * (importance != 1)
    return DesignSpectrum(request.code, form, Spectrum(name, periods_s, importance * form.sa_g(periods_s)))


def unused_settings(request: CodeRequest) -> set[str]:
    """Those of other codes, and a ground type that NCSE-02's C overrides."""
    overridden = {"GROUND"} if request.code == "ncse02" and request.ground_factor else set()
    return set(_FIELDS).difference(SETTINGS[request.code]) | overridden


def _check_settings(request: CodeRequest, warn: Warn) -> None:
    """The dialog always sends the defaults, so only another value counts as a setting."""
    untouched, own = CodeRequest(request.code), SETTINGS[request.code]
    for name, field in _FIELDS.items():
        if name in own or getattr(request, field) == getattr(untouched, field):
            continue
        message = tr("{name} belongs to {owners}. {code} takes {own}. Clear {name}, or restore its default.").format(
            name=name,
            owners=listing(code for code in CODES if name in SETTINGS[code]),
            code=request.code,
            own=listing(own),
        )
        # Released calls could mix these two codes' settings, and must still run.
        if request.code not in _EUROPEAN or not any(name in SETTINGS[code] for code in _EUROPEAN):
            raise InputError(message)
        warn(message)


def _check_importance(request: CodeRequest, warn: Warn) -> None:
    importance, known = request.importance, _IMPORTANCES.get(request.code)
    require_positive("IMPORTANCE", importance)
    if request.code not in _EUROPEAN and not 0.5 <= importance < 2:
        raise InputError(tr("IMPORTANCE is the factor, such as 1.2, and not the number of the building's category."))
    if known and importance not in known:
        warn(
            tr("The importance factors of {code} are {factors}, and not {importance:g}.").format(
                code=request.code, factors=listing(known), importance=importance
            )
        )


def _acceleration_g(request: CodeRequest) -> float:
    if request.acceleration_g is None:
        raise InputError(tr("{code} needs ACCELERATION_G, from its map or annex.").format(code=request.code))
    require_positive("ACCELERATION_G", request.acceleration_g)
    if request.acceleration_g * request.importance > 1.5:
        raise InputError(tr("ACCELERATION_G is in g, such as 0.23, and not in m/s² or gal."))
    return request.acceleration_g * request.importance


def _ground(request: CodeRequest, types: list[str]) -> str:
    return read_ground(replace(request, ground=request.ground or types[0]), types)


def _ncse02(request: CodeRequest, warn: Warn) -> Form:
    acceleration_g, damping = _acceleration_g(request), checked_damping(request.damping)
    if request.ground and request.ground_factor:
        warn(tr("GROUND is not used, since GROUND_FACTOR is given."))
    factor = request.ground_factor or NCSE02_GROUND_FACTORS[_ground(request, list(NCSE02_GROUND_FACTORS))]
    if factor > 2 or request.contribution > 1.5 or damping == 0:
        raise InputError(tr("NCSE-02 needs C from 1 to 2, K from 1 to 1.5, and some damping."))
    return Form(
        "NCSE-02",
        f"C = {factor:g}",
        {"C": factor, "K": request.contribution},
        dict(zip(("TA", "TB"), code_spectra.ncse02_corners_s(factor, request.contribution))),
        lambda periods_s: code_spectra.ncse02(periods_s, acceleration_g, factor, request.contribution, damping),
        on_soil=factor > 1,
    )


def _eurocode8(request: CodeRequest, _: Warn) -> Form:
    acceleration_g, damping, kind = _acceleration_g(request), checked_damping(request.damping), request.spectrum_type
    ground = _ground(request, list(EUROCODE8_GROUNDS[kind]))
    soil, *corners_s = EUROCODE8_GROUNDS[kind][ground]
    return Form(
        "Eurocode 8 (2004)",
        f"{kind}{ground}",
        {"S": soil},
        dict(zip(("TB", "TC", "TD"), corners_s)),
        lambda periods_s: code_spectra.eurocode8(periods_s, acceleration_g, ground, kind, damping),
        on_soil=ground != "A",
    )


def _usual_periods_s(code: str, form: Form) -> list[float]:
    """Period 0 means the PGA in a spectrum table, so a code whose plateau reaches it starts just after."""
    corners_s = list(form.corners_s.values())
    last_s = LONGEST_PERIOD_S if code in _EUROPEAN else max(5, math.ceil(max(corners_s)) + 1)
    spans_s = [
        np.arange(0.01 if form.flat_start else 0, 0.195, 0.01),
        np.arange(0.2, LONGEST_PERIOD_S + 0.01, 0.05),
        np.arange(LONGEST_PERIOD_S, last_s + 0.01, 0.25),
    ]
    return np.concatenate([*spans_s, np.array(corners_s)]).round(6).tolist()


_FORMS = {
    "ncse02": _ncse02,
    "eurocode8": _eurocode8,
    "nch433": americas.nch433,
    "e030": americas.e030,
    "nsr10": americas.nsr10,
    "asce7": americas.asce7,
    "ntc": americas.ntc,
}
