"""A source model that comes with no job. It is synthetic."""

import pytest

from sismo.core.hazard.nrml import read_nrml
from sismo.tests.core.hazard.peer import zone
from sismo.tests.support import ROOT

MODEL = next((ROOT / "tests" / "cases" / "hazard" / "nrml_unread_attributes").glob("*.xml"))


def test_a_slip_rate_is_balanced_on_the_sheared_surface_of_a_bent_fault(write):
    """A leg at 45° to the strike has the area √2 · √(1 - cos² dip / 2) of its straight span: √1.25 at 30°."""
    text, rates = MODEL.read_text(encoding="utf-8").replace("<dip>90", "<dip>30"), []
    for trace in ("1 0 1 0.5", "1 0 1.25 0.25 1 0.5"):
        rates.append(read_nrml(write("model.xml", text.replace("1 0 1 0.5", trace)))[1].attributes["rate"])
    assert rates[1] / rates[0] == pytest.approx(1.25**0.5, rel=0.01)


def test_a_hypocentre_at_the_bottom_of_its_layer_is_not_rounded_out_of_it(write):
    depths = '<hypoDepth probability="0.5" depth="5"/><hypoDepth probability="0.5" depth="29.99999"/>'
    text = MODEL.read_text(encoding="utf-8").replace(">30<", ">29.99999<")
    text = text.replace('<hypoDepth probability="1" depth="12" fixedDipFrac="0.9"/>', depths)
    imported = read_nrml(write("model.xml", text))[0]
    source = zone(imported.paths[0], **imported.attributes)
    assert source.depths_km == ((5, 0.5), (29.99999, 0.5))
