"""OpenQuake's names, and the options that every model takes. “Peer” marks numbers from OpenQuake 3.26.2."""

import math
import pickle
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings, strategies as st
from pytest import approx

from sismo.core.errors import InputError
from sismo.core.motion.adjusted import as_geometric_mean
from sismo.core.motion.registry import MODELS, find_model, find_openquake_model
from sismo.core.motion.situation import Situation

SITUATION = Situation(7.0, np.array([5.0, 50.0]), 450.0, 0.0)
SCALED = {"gmpe.AkkarEtAlRjb2014": "{}", "set_scale_median_scalar.scaling_factor": "0.9"}


def ratios(model, base, period_s, situation=SITUATION):
    changed, plain = model.predict(period_s, situation), base.predict(period_s, situation)
    return np.exp(changed.ln_median - plain.ln_median), changed.sigma_ln / plain.sigma_ln


@pytest.mark.parametrize("name", [name for kind in MODELS.values() for name in kind.OPENQUAKE])
def test_the_text_of_a_class_reads_back_in_any_region(name):
    model, warnings = find_openquake_model(name, {}), []
    for region in ("", "Active Shallow Crust", "Subduction Interface", "Subduction Inslab"):
        assert find_model(str(model), region, warnings.append).options == model.options
        assert find_model(name.upper(), region, warnings.append).options == model.options
    assert not warnings


def test_the_manual_lists_every_model():
    manual = (Path(__file__).parents[3] / "docs" / "ground-motion.md").read_text(encoding="utf-8")
    assert [name for name in MODELS if f"| `{name}` |" not in manual] == []


def test_a_class_takes_options_in_either_spelling():
    assert find_model("AbrahamsonGulerce2020SInter region='SAM'").options["region"] == "south_america"
    assert (
        str(find_model("[BooreEtAl2014] quantity=pgv; sigma_factor = 1,1")) == "boore2014 quantity=pgv sigma_factor=1.1"
    )
    assert str(find_model("chiou2014 z1=40,0")) == "chiou2014 z1=40"


@pytest.mark.parametrize(
    ("region", "kind", "warned"),
    [
        ("Active Shallow Crust", "crustal", 0),
        ("Interface", "interface", 0),
        ("InteraSlab", "inslab", 0),
        ("Subduction", "interface", 1),
        ("Zone 4", "interface", 1),
    ],
)
def test_the_region_gives_the_type(region, kind, warned):
    warnings = []
    assert find_model("zhao2006", region, warnings.append).options["type"] == kind and len(warnings) == warned


@pytest.mark.parametrize(
    "inner",
    [
        {f"gmpe.ModifiableGMPE.{key}": value for key, value in SCALED.items()},
        {"gmpe.ModifiableGMPE": "{gmpe = {AkkarEtAlRjb2014 = {}}, set_scale_median_scalar.scaling_factor = 0.9}"},
        {"gmpe": {"ModifiableGMPE": SCALED}},
    ],
)
def test_nested_factors_multiply(inner):
    outer = {"set_scale_median_scalar.scaling_factor": 2, "set_scale_total_sigma_scalar": "{scaling_factor=1.1}"}
    model = pickle.loads(pickle.dumps(find_openquake_model("ModifiableGMPE", inner | outer)))
    assert str(model) == "akkar2014 median_factor=1.8 sigma_factor=1.1 interpolate=coefficients"
    base = find_model("akkar2014")
    for pair in ((find_model(str(model)), base), (model.for_velocity(), base.for_velocity())):
        assert ratios(*pair, 0.0) == (approx([1.8, 1.8]), approx([1.1, 1.1]))


def test_factors_by_period():
    vector = {"set_scale_median_vector.scaling_factor": '{"PGA" = 0.9, "SA(0.1)" = 1.0, "SA(1.0)" = 2.0}'}
    model = find_model(str(find_openquake_model("ModifiableGMPE", {"gmpe.AkkarEtAlRjb2014": "{}"} | vector)))
    found = [ratios(model, find_model("akkar2014"), period_s)[0][0] for period_s in (0, 0.1, 0.3, 1)]
    assert found == approx([0.9, 1, 1.47712, 2], rel=1e-5)  # peer
    for each, period_s in ((model, 2.0), (model.for_velocity(), 0.0)):
        with pytest.raises(InputError, match="gives no factor for"):
            each.predict(period_s, SITUATION)


@pytest.mark.parametrize(
    ("name", "period_s", "median", "sigma"),
    [
        ("BooreEtAl2014", 0, 1.009, 1),
        ("BooreEtAl2014", 1, 1.03169, 1),
        ("AbrahamsonGulerce2020SInter", 0.3, 1.02128, 1),
        ("BooreAtkinson2008", 0.3, 1, 0.60704 / 0.608),
        ("AtkinsonBoore2003SInter", 0, 1, 0.50966 / 0.52959),
        ("AtkinsonBoore2003SInter", 1, 1, 0.7382 / 0.78288),
        ("GarciaEtAl2005SSlab", 1, 1, 1),
    ],
)
def test_conversion_to_the_geometric_mean(name, period_s, median, sigma):
    base = find_model(name)
    found = ratios(find_model(str(as_geometric_mean(base))), base, period_s)
    assert (1 / found[0][0], found[1][0]) == approx((median, sigma), rel=3e-5)  # peer


def test_the_canadian_site_term():
    options = {"gmpe.BooreAtkinson2008": "{}", "nrcan15_site_term": "{}", "nrcan15_site_term.kind": "'base'"}
    model, situation = (
        find_openquake_model("ModifiableGMPE", options),
        Situation(7, 5.0, np.array([200, 450, 760, 800.0])),
    )
    for period_s, peer in ((0, [0.86893, 1.10225, 1, 0.9817]), (0.2, [0.59821, 0.9442, 1, 0.98422])):
        motion = np.exp(model.predict(period_s, situation).ln_median)
        assert motion / motion[2] == approx(peer, rel=1e-4)
    assert "nrcan15" in " ".join(model.cautions(situation))


def test_a_job_interpolates_coefficients_and_an_id_motions():
    situation = Situation(6.0, np.array([0.5]), 180.0, 35.0)
    found = find_openquake_model("FaccioliEtAl2010", {}).predict(0.25, situation).ln_median
    assert found == approx([0.56013], abs=1e-4)  # peer
    low, middle, high = (
        find_model("faccioli2010").predict(each, situation).ln_median for each in (0.1, math.sqrt(0.02), 0.2)
    )
    assert middle == approx((low + high) / 2)


def test_periods_that_the_authors_do_not_give_must_be_asked_for():
    assert [find_model(name).periods_s[-1] for name in ("toro2002", "akkar2010", "toro2002 extend=yes")] == [2, 3, 4]


def test_a_model_without_a_site_term_says_so_only_on_other_ground():
    def cautions(text, vs30_ms):
        return " ".join(find_model(text).cautions(Situation(6.0, np.array([20.0]), vs30_ms)))

    assert "2800 m/s" in cautions("toro2002", 760.0) and "800 m/s" in cautions("campbell2003 version=share", 300.0)
    assert not cautions("toro2002", 2800.0) and not cautions("toro2002 version=share", 760.0)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("akkar2014 median_factor=0", "not a factor"),
        ("akkar2014 sigma_factor=nan", "not a factor"),
        ("akkar2014 median_factor=1:2/1:3", "not a factor"),
        ("akkar2014 convert=larger", "convert=geometric_mean"),
        ("bufaliza1984 convert=geometric_mean", "cannot convert"),
        ("chiou2014 z1=-5", "z1=1…5000"),
        ("akkar2014 ?", "distance=rjb"),
        ("AkkarEtAlRjb2014 adjustment_factor=2", "adjustment_factor"),
    ],
)
def test_bad_options_are_named(text, words):
    with pytest.raises(InputError, match=words):
        find_model(text)


@pytest.mark.parametrize(
    ("name", "options", "words"),
    [
        ("CanadaSHM6_InSlab_ZhaoEtAl2006SSlabCascadia55", {}, "lacks the ground-motion model CanadaSHM6"),
        ("ModifiableGMPE", SCALED | {"add_between_within_stds.with_betw_ratio": "1.4"}, "add_between_within_stds"),
        ("ModifiableGMPE", SCALED | {"nrcan15_site_term.kind": "'linear'"}, "only kind"),
        ("ModifiableGMPE", SCALED | {"set_scale_median_scalar.other": "1"}, "nothing else"),
        ("ModifiableGMPE", {}, "must name one model"),
        ("GMPETable", {"gmpe_table": "a.json"}, "hdf5"),
    ],
)
def test_what_is_unsupported_is_named(name, options, words):
    with pytest.raises(InputError, match=words):
        find_openquake_model(name, options)


@settings(max_examples=150, derandomize=True, deadline=None)
@given(st.lists(st.sampled_from([*"{}=,.\"'1[", "gmpe", "BooreEtAl2014", "set_scale_median_vector", "scaling_factor"])))
def test_any_options_give_a_model_or_an_input_error(pieces):
    try:
        model = find_openquake_model("ModifiableGMPE", {"gmpe": "{" + "".join(pieces) + "}", "".join(pieces): "{}"})
    except InputError:
        return
    assert model.id == "boore2014"
