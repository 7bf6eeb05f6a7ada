"""The job without QGIS, on a synthetic catalogue small enough to work out by hand."""

import numpy as np
from pytest import approx

from sismo.core.geometry.projections import Projection
from sismo.core.seismicity.samples import CatalogueTable, Selection
from sismo.core.seismicity.zone_events import Zones
from sismo.core.seismicity.zone_recurrence import RecurrenceSettings, fit_recurrence
from sismo.tests.support import synthetic_table


def test_a_zones_own_depth_mmax_and_mechanism_go_before_those_of_its_events():
    shocks = [(4.0, 5.0, "normal"), (4.2, 8.0, "normal"), (4.4, 30.0, "thrust"), (5.0, None, "")]
    events = synthetic_table(
        ("time", "longitude", "latitude", "magnitude", "depth_km", "mechanism"),
        [(f"{2000 + year}-06-01T00:00:00Z", x, 0.5, *shock) for x in (0.5, 1.5) for year, shock in enumerate(shocks)],
    )
    fields = synthetic_table(("depth_km", "mmax", "mechanism"), [(None, None, None), (12.0, 7.0, "strike_slip")])
    degrees = Projection("EPSG:4326", "EPSG:4326", True, False, lambda *xy: xy, lambda *xy: xy)
    squares = [[np.array([(x, 0), (x + 1, 0), (x + 1, 1), (x, 1), (x, 0)])] for x in (0, 1)]
    zones = Zones(fields, degrees, squares, [1.0, 1.0], lambda zone, box: 1.0)
    derived, stated = fit_recurrence(CatalogueTable(events), Selection(), zones, RecurrenceSettings(mc=4.0)).zones
    assert (derived.depth_km, derived.mmax, derived.mmax_from) == (approx(9, abs=1), 6.5, "floor")
    assert (derived.mechanism, derived.mech_share) == ("normal", approx(2 / 3))
    assert (stated.depth_km, stated.mmax, stated.mmax_from) == (12, 7, "field")
    assert (stated.mechanism, stated.mech_share) == ("strike_slip", None)
