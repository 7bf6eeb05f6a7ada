"""The fault is synthetic."""

import pytest

from sismo.core.hazard.nrml import read_nrml
from sismo.tests.support import ROOT

MODEL = next((ROOT / "tests" / "cases" / "hazard" / "nrml_unread_attributes").glob("*.xml"))


def test_a_slip_rate_is_balanced_on_the_sheared_surface_of_a_bent_fault(write):
    """A leg at 45° to the strike has the area √2 · √(1 - cos² dip / 2) of its straight span: √1.25 at 30°."""
    text, rates = MODEL.read_text(encoding="utf-8").replace("<dip>90", "<dip>30"), []
    for trace in ("1 0 1 0.5", "1 0 1.25 0.25 1 0.5"):
        rates.append(read_nrml(write("model.xml", text.replace("1 0 1 0.5", trace)))[1].attributes["rate"])
    assert rates[1] / rates[0] == pytest.approx(1.25**0.5, rel=0.01)
