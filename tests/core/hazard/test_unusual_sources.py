"""Synthetic sources of shapes that published models have, against OpenQuake 3.26.2."""

import numpy as np
import pytest

from sismo.core.hazard.openquake.job import read_job
from sismo.core.hazard.openquake.job_hazard import compute_job
from sismo.core.hazard.points.ruptures import Pairs, Setting, Sizing
from sismo.tests.nrml_text import edges, fault, model

JOB = """
source_model_file = sources.xml
gsim = ChiouYoungs2014
sites = -0.2 0.3, 0.2 0.3, 0.6 0.3
reference_vs30_value = 760
reference_vs30_type = measured
reference_depth_to_1pt0km_per_sec = 40
complex_fault_mesh_spacing = 5
width_of_mfd_bin = 0.2
investigation_time = 50
truncation_level = 3
maximum_distance = 200
intensity_measure_types_and_levels = {"PGA": [0.1, 0.3]}
"""


def test_a_complex_fault_may_be_level(tmp_path):
    level = edges("0 0 10 0 0.6 10", "0.4 0 10 0.4 0.6 10")
    (tmp_path / "sources.xml").write_text(model(fault(kind="complex", geometry=level)), encoding="utf-8")
    (tmp_path / "job.ini").write_text(JOB, encoding="utf-8")
    peer = [[1.7913e-2, 5.7391e-4], [1.3052e-1, 2.1814e-2], [2.0292e-2, 8.3927e-4]]
    assert compute_job(read_job(tmp_path / "job.ini")).curves[:, 0, 0] == pytest.approx(np.array(peer), rel=0.005)


@pytest.mark.parametrize(
    "magnitude, peer_km", [(8.1, [6.185, 10.996, 25.151, 39.261]), (8.5, [7.253, 12.814, 26.967, 41.075])]
)
def test_a_long_rupture_of_a_point_is_deeper_in_its_middle(magnitude, peer_km):
    sizing = Sizing("wells1994", 1.0, 90.0, False)
    pairs = Pairs(np.zeros(4), np.array([-20.0, 0, 20, 40]), Setting(45.0, 15.0, 1.0, 40.0), sizing)
    assert pairs.measures(magnitude, ["rrup_km"])["rrup_km"] == pytest.approx(peer_km, rel=0.005)
