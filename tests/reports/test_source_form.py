"""The report of Create sources."""

from sismo.reports.hazard.source_form import source_form_page
from sismo.reports.page import Provenance


def test_sources_that_lack_the_same_fields_share_a_row():
    lacking = [*((f"F{number}", ["Dip", "Rate"]) for number in range(290)), ("Odd", ["Dip"]), ("Whole", [])]
    shown, _, folded = source_form_page("Faults", [], {}, lacking).html(Provenance([], [], "")).partition("<details>")
    assert shown.count("Dip; Rate") == 1 and "F4 and 285 more" in shown and "Odd" in shown and "Whole" not in shown
    assert "F289" in folded
