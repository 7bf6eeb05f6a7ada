"""The subduction models against GEM's tables, and against values that OpenQuake 3.26.2 gave (subduction_peer.csv)."""

import csv
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from sismo.core.errors import InputError
from sismo.core.motion.registry import MODELS, find_model, find_openquake_model
from sismo.core.motion.situation import Situation
from sismo.tests.core.motion import test_models

PEER = list(csv.DictReader(Path(__file__).with_name("subduction_peer.csv").read_text(encoding="utf-8").splitlines()))
TABLES = {
    "ZHAO06/Z06Asc*": "zhao2006 type=crustal",
    "ZHAO06/Z06SInter*": "zhao2006",
    "ZHAO06/Z06SSlab*": "zhao2006 type=inslab",
    "mont17/*SINTER*": "montalva2017",
    "mont17/*SSLAB*": "montalva2017 type=inslab",
}
CLASSES = [name for kind in MODELS.values() for name in kind.OPENQUAKE if name in {row["class"] for row in PEER}]


@pytest.mark.parametrize("name", CLASSES)
def test_every_region_and_branch_gives_the_peers_values(name):
    for row in (row for row in PEER if row["class"] == name):
        model = find_openquake_model(name, dict(option.split("=") for option in row["options"].split()))
        model, period_s = (model.for_velocity(), 0) if row["period_s"] == "pgv" else (model, float(row["period_s"]))
        given = {key: float(value) for key, value in list(row.items())[3:]}
        distance_km = np.array([given[model.distance_for(given["mag"])]])
        situation = Situation(
            *(given["mag"], distance_km, given["vs30"], given["rake"], given["hypo_depth"]),
            top_km=given["ztor"],
            backarc=bool(given["backarc"]),
            z1_m=given["z1pt0"],
            z2p5_km=given["z2pt5"],
        )
        found = np.nan_to_num(np.ravel(model.predict(period_s, situation)))  # the peer's unsplit τ and φ are 0
        assert found == pytest.approx([given[key] for key in ("ln_median", "sigma", "tau", "phi")], abs=0.002), row


@pytest.mark.parametrize("pattern", TABLES)
def test_verification_tables(data, pattern):
    test_models.check_tables(data, pattern, TABLES[pattern])


@pytest.mark.parametrize("name", [*CLASSES, "IdiniEtAl2017SSlab"])
def test_arrays_of_float32_give_what_each_value_gives_alone(name):
    model = find_openquake_model(name, {})
    distances, depths, grounds = np.float32([[[30]], [[250]]]), np.float32([[20], [130]]), np.float32([170, 400, 1200])
    sides = np.array([True, False, True])
    situation = Situation(7.4, distances, grounds, 90, depths, top_km=depths - 5, backarc=sides)
    together = np.array([np.broadcast_to(part, (2, 2, 3)) for part in model.predict(0.2, situation)])
    for i, j, k in np.ndindex(2, 2, 3):
        depth_km = float(depths[j, 0])
        alone = Situation(7.4, np.array(float(distances[i, 0, 0])), float(grounds[k]), 90, depth_km)
        expected = model.predict(0.2, replace(alone, top_km=depth_km - 5, backarc=bool(sides[k])))
        np.testing.assert_allclose(together[:, i, j, k], expected, atol=1e-4)


@pytest.mark.parametrize("name", ["zhao2006", "atkinson2003", "youngs1997", "lin2008"])
def test_a_class_limit_stands_for_its_whole_class(name):
    model = find_model(name)
    grounds = np.array([150, 179.9, 180, 200, 201, 300, 359.9, 360, 361, 600, 759.9, 760, 761, 1100, 1400])
    nodes = np.float32([*model.vs30_class_limits_ms, 1500])[np.searchsorted(model.vs30_class_limits_ms, grounds)]
    own, by_class = (model.predict(1, Situation(7.0, np.array([80.0]), each)).ln_median for each in (grounds, nodes))
    assert own == pytest.approx(by_class)
    assert len(set(own)) == len(model.vs30_class_limits_ms) + 1


@pytest.mark.parametrize(
    ("region", "kind"),
    [("Active Shallow Crust", "crustal"), ("Subduction InteraSlab", "inslab"), ("interfaz", "interface")],
)
def test_the_region_picks_zhaos_type(region, kind):
    assert find_model("zhao2006", region, pytest.fail).options["type"] == kind


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("KuehnEtAl2020SInter", {"sigma_mu_epsilon": "1.0"}),
        ("KuehnEtAl2020SSlab", {"region": "SEA"}),
        ("AbrahamsonGulerce2020SSlab", {"ergodic": "false"}),
        ("ParkerEtAl2020SInter", {"region": "SA", "saturation_region": "CAM_N"}),
    ],
)
def test_options_that_would_change_the_motion_are_refused(name, options):
    with pytest.raises(InputError, match="has no option"):
        find_openquake_model(name, options)


def test_youngs_has_no_period_that_its_law_for_rock_lacks():
    with pytest.raises(InputError, match="0.075–3 s"):
        find_model("youngs1997").predict(4, Situation(7.0, np.array([80.0])))


def test_an_unknown_basin_depth_is_the_regions_usual_one():
    # At 170 m/s, the usual Z2.5 of Abrahamson and Gülerce in Japan is exp(7.3) m.
    situation = Situation(7.0, np.array([80.0]), 170.0)
    usual, stated, deep = (
        find_model(f"abrahamson2020 region=japan {depth}").predict(2, situation).ln_median
        for depth in ("", "z2p5=1.4803", "z2p5=5")
    )
    assert usual == pytest.approx(stated, abs=1e-4) and deep > usual + 0.1
    with pytest.raises(InputError, match="does not use z1 with region=south_america"):
        find_model("kuehn2020 region=south_america z1=300")
