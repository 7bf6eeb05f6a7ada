"""The report of a building code's spectrum."""

from __future__ import annotations

from ...core.hazard.design_spectrum import DesignSpectrum
from ...core.language import tr
from .. import references
from ..motion.spectra import spectra_figure
from ..page import Page

_REFERENCES = {
    "ncse02": references.NCSE_02,
    "eurocode8": references.EUROCODE_8,
    "nch433": "NCh433.Of1996, modificada en 2009. Diseño sísmico de edificios; Decreto Supremo 61 (2011). Chile.",
    "e030": "Norma Técnica E.030, Diseño Sismorresistente (2018). Perú.",
    "nsr10": "Reglamento Colombiano de Construcción Sismo Resistente NSR-10, título A.",
    "asce7": "ASCE/SEI 7. Minimum design loads for buildings and other structures, chapter 11.",
    "ntc": "Normas Técnicas Complementarias para Diseño por Sismo (2017). Ciudad de México.",
}


def code_names() -> dict[str, str]:
    return {
        "ncse02": tr("NCSE-02 (Spain)"),
        "eurocode8": tr("Eurocode 8 (Europe)"),
        "nch433": tr("NCh433 (Chile)"),
        "e030": tr("E.030 (Peru)"),
        "nsr10": tr("NSR-10 (Colombia)"),
        "asce7": tr("ASCE 7 (United States)"),
        "ntc": tr("NTC (Mexico City)"),
    }


def code_spectrum_page(result: DesignSpectrum) -> Page:
    form = result.form
    page = Page(tr("Code spectrum"), result.notice, [_REFERENCES[result.code]])
    caption = tr("The horizontal elastic spectrum.")
    if form.flat_start:
        caption += " " + tr("It has no rising branch, so its start is not the PGA.")
    page.figure(spectra_figure([result.spectrum]), caption)
    page.heading(tr("Factors and corner periods"))
    values = {**form.factors, **{f"{name} (s)": period_s for name, period_s in form.corners_s.items()}}
    page.table(list(values), [list(values.values())])
    return page
