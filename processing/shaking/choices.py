"""What the dialogs show for the choices that several shaking algorithms share."""

from __future__ import annotations

from collections.abc import Iterable

from ...core.language import tr
from ...core.motion.intensity import CONVERSIONS, INTENSITY


def conversion_labels() -> dict[str, str]:
    names = {
        "worden2012": tr("Worden et al. 2012, as USGS ShakeMap"),
        "wald1999": tr("Wald et al. 1999, California"),
        "caprio2015": tr("Caprio et al. 2015, worldwide"),
        "faenza2010": tr("Faenza and Michelini 2010, Italy"),
        "oliveti2022": tr("Oliveti et al. 2022, Italy"),
    }
    return {name: f"{names[name]} ({conversion.scale})" for name, conversion in CONVERSIONS.items()}


def measure_labels(measures: Iterable[str]) -> dict[str, str]:
    pga, pgv = tr("Peak acceleration, PGA"), tr("Peak velocity, PGV")
    spectral = tr("Spectral acceleration at {period:g} s")
    labels = {
        "pga": pga,
        "pga_gal": f"{pga} (gal)",
        "pga_g": f"{pga} (g)",
        "pgh": tr("Peak horizontal acceleration, PGH"),
        "pgv": pgv,
        "pgv_cms": f"{pgv} (cm/s)",
        "sa_0p3": spectral.format(period=0.3),
        "sa_1": spectral.format(period=1),
        "sa_3": spectral.format(period=3),
        "arias": tr("Arias intensity"),
        "duration": tr("Duration"),
        INTENSITY: tr("Macroseismic intensity"),
    }
    return {measure: labels[measure] for measure in measures}
