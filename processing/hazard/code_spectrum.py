"""``sismo:codespectrum``: the elastic spectrum of a building code."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from ...core.hazard.codes.americas import ASCE7_EDITIONS
from ...core.hazard.codes.request import CodeRequest
from ...core.hazard.design_spectrum import GROUNDS, compute_code_spectrum, unused_settings
from ...core.language import tr
from ...core.motion.design_marks import FLAT_START, ON_SOIL
from ...reports.hazard.code_spectrum import code_names, code_spectrum_page
from ...reports.maps.place_names import titled
from ..framework import compat, parameters
from ..framework.algorithm import Algorithm
from ..framework.parameters import needed
from ..framework.run import Run
from ..motion.spectrum_tables import SPECTRUM_COLUMNS
from ..outputs.features import table_features
from ..outputs.report import write_report
from ..outputs.staging import Outputs

_COLUMNS = SPECTRUM_COLUMNS | {"edition": str, FLAT_START: int, ON_SOIL: int, "damping": float, "note": str}


class CodeSpectrum(Algorithm):
    ID, GROUP = "codespectrum", "hazard"
    MAIN = ("CODE", "GROUND", "ACCELERATION_G", "ZONE", "VALUES", "IMPORTANCE")
    OPEN_CHOICES = ("GROUND",)

    def displayName(self) -> str:
        return tr("Code spectrum")

    def shortHelpString(self) -> str:
        return tr(
            "Choose a building code and give the site's values from it. You get its horizontal elastic spectrum, "
            "before any reduction, as a table and a report. It is an aid, and does not replace the code's text. Each "
            "code needs:\n\n"
            "NCSE-02 (Spain) and Eurocode 8 (2004, recommended values): the acceleration and the ground type.\n\n"
            "NCh433 (Chile, 2009 with DS61) and E.030 (Peru, 2018): the zone and the ground type.\n\n"
            "NSR-10 (Colombia): the ground type, and values such as “Aa=0.25 Av=0.2”.\n\n"
            "ASCE 7 (United States): the ground type and “Ss=1.5 S1=0.6 TL=8”, or only “SDS=1 SD1=0.6 TL=8”.\n\n"
            "NTC (Mexico City, 2017): SASID's values, such as “a0=0.3 c=1 Ta=0.8 Tb=1.7 k=0.5”."
        )

    def declare(self) -> Iterable[Any]:
        yield parameters.choice("CODE", tr("Building code"), tr("The building code."), code_names())
        acceleration_help = tr("NCSE-02's ab, or Eurocode 8's agR.")
        yield needed(
            parameters.number("ACCELERATION_G", tr("Acceleration (g), for NCSE-02 or Eurocode 8"), acceleration_help)
        )
        zone_help = tr("1 to 3 for NCh433, and 1 to 4 for E.030.")
        yield needed(parameters.text("ZONE", tr("Seismic zone, for NCh433 or E.030"), zone_help))
        ground_help = tr(
            "I to IV for NCSE-02, S0 to S3 for E.030, none for NTC, and A to E for the others. NCSE-02 and "
            "Eurocode 8 take rock by default."
        )
        yield needed(parameters.optional_choice("GROUND", tr("Ground type (none for NTC)"), ground_help, _grounds()))
        values_help = tr(
            "As “Aa=0.25 Av=0.2”, in g and s. NSR-10: Aa, Av. ASCE 7: Ss, S1, TL, or SDS, SD1, TL. "
            "NTC: a0, c, Ta, Tb, k."
        )
        yield needed(parameters.text("VALUES", tr("Site's values, for NSR-10, ASCE 7 or NTC"), values_help))
        yield parameters.optional_choice(
            "EDITION",
            tr("Edition of ASCE 7"),
            tr("By default 7-16. 7-22 needs SDS and SD1."),
            {edition: f"ASCE {edition}" for edition in ASCE7_EDITIONS},
        )
        yield parameters.number(
            "IMPORTANCE", tr("Importance factor"), tr("Multiplies the acceleration."), CodeRequest.importance
        )
        yield parameters.number(
            "K", tr("Contribution factor K"), tr("NCSE-02 only: from 1 to 1.5."), CodeRequest.contribution, minimum=1
        )
        yield parameters.choice(
            "SPECTRUM_TYPE",
            tr("Spectrum type"),
            tr("Eurocode 8 only: 2 where earthquakes up to Ms 5.5 dominate."),
            {"1": tr("Type 1: large earthquakes"), "2": tr("Type 2: up to Ms 5.5")},
        )
        yield parameters.number(
            "GROUND_FACTOR",
            tr("Ground factor C"),
            tr("NCSE-02 only: for layered ground, instead of its type."),
            minimum=1,
        )
        yield parameters.number("DAMPING", tr("Damping"), tr("As a fraction of critical."), CodeRequest.damping)
        yield parameters.text(
            "PERIODS", tr("Periods (s)"), tr("By default up to 4 s or more, with the spectrum's corners.")
        )
        yield parameters.layer_output("OUTPUT", tr("Code spectrum"), tr("A spectrum table."), compat.SOURCE_TABLE)
        yield parameters.report()

    def execute(self, run: Run, outputs: Outputs) -> None:
        request = CodeRequest(
            code=run.choice("CODE"),
            acceleration_g=run.optional_number("ACCELERATION_G"),
            ground=str(run.raw("GROUND")) if run.given("GROUND") else "",
            importance=run.positive("IMPORTANCE"),
            damping=run.number("DAMPING"),
            periods_s=run.numbers("PERIODS"),
            contribution=run.number("K"),
            ground_factor=run.optional_number("GROUND_FACTOR"),
            spectrum_type=run.choice("SPECTRUM_TYPE"),
            zone=run.text("ZONE"),
            values=run.text("VALUES"),
            edition=run.choice("EDITION") if run.given("EDITION") else "",
        )
        result = compute_code_spectrum(request, run.warn)
        spectrum, form = result.spectrum, result.form
        run.inform(result.notice)
        about = form.edition, int(form.flat_start), int(form.on_soil), request.damping, result.notice
        rows = [(spectrum.id, *values, *about) for values in zip(spectrum.periods_s, spectrum.sa_g)]
        outputs.subject(titled(tr("Code spectrum"), spectrum.id))
        outputs.layer("OUTPUT", spectrum.id, table_features(_COLUMNS, rows))
        write_report(run, outputs, lambda: code_spectrum_page(result), unused_settings(request))


def _grounds() -> dict[str, str]:
    """The same letter is another soil in another code, so a label names only the codes that use it."""
    codes = {"I": "NCSE-02", "S": "E.030"}
    return {ground: f"{ground} ({codes.get(ground[0], 'EC8, NCh433, NSR-10, ASCE 7')})" for ground in GROUNDS}
