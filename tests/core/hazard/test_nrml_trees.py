"""NRML's two logic trees. Inputs not from `data` are synthetic."""

import math

import numpy as np
import pytest
from hypothesis import given, strategies as st

from sismo.core.errors import InputError
from sismo.core.hazard.openquake.conventions import Meshes
from sismo.core.hazard.openquake.model_text import parse_model
from sismo.core.hazard.openquake.model_tree import read_model_tree
from sismo.core.hazard.openquake.source_tree import read_source_tree
from sismo.core.motion.registry import find_model
from sismo.tests.nrml_text import area, branch_set, edges, fault, model, point, trace, tree

LISTED = '<incrementalMFD minMag="6" binWidth="0.1"><occurRates>{}</occurRates></incrementalMFD>'
FILES = {
    "a.xml": model(point("P"), area("A"), fault("F"), fault("C", LISTED.format(0.5), kind="complex")),
    "b.xml": model(point("Q"), region="Slab"),
    "c.xml": model(point("R")),
}
ROOT = branch_set("sourceModel", {"a": ("a.xml", 1)})


def read(folder, *sets, warn=pytest.fail, width=0.1):
    for name, text in {**FILES, "tree.xml": tree(*sets)}.items():
        (folder / name).write_text(text, encoding="utf-8")
    return read_source_tree(folder / "tree.xml", Meshes(width), warn=warn)


def records(result, realisation):
    return {record.id: record for place in realisation.sources for record in result.records[place]}


def changed(folder, kind, text, name, **options):
    result = read(folder, ROOT, branch_set(kind, {"x": (text, 1)}, Sources=name), **options)
    [place] = [place for place, each in enumerate(result.records) if each[0].id == name]
    return result.sources[place], result.records[place][0]


@pytest.mark.parametrize(
    "kind, text, law",
    [
        ("abGRAbsolute", "4 1.2", (4, 1.2, 5, 7)),
        ("bGRAbsolute", "0.8", (3, 0.8, 5, 7)),
        ("maxMagGRAbsolute", "7.5", (3, 1, 5, 7.5)),
        ("abMaxMagAbsolute", "4 1.2 8", (4, 1.2, 5, 8)),
        ("maxMagGRRelativeNoMoBalance", "-0.5", (3, 1, 5, 6.5)),
    ],
)
def test_a_branch_replaces_its_values_and_keeps_the_rest(tmp_path, kind, text, law):
    assert changed(tmp_path, kind, text, "A")[1].law[:4] == law


@pytest.mark.parametrize("kind, step", [("bGRRelative", -0.2), ("bGRRelative", 0.5), ("maxMagGRRelative", 0.4)])
def test_a_relative_branch_keeps_the_moment_rate(tmp_path, kind, step):
    source, record = changed(tmp_path, kind, step, "P", width=0.01)
    moment = sum(span.rate * 10 ** (1.5 * span.low) for span in source.magnitudes.spans)
    assert moment == pytest.approx(1e3 / 0.5 * (10**3.5 - 10**2.5), rel=1e-3)  # 10^a b [10^(c M)] / c
    assert record.law.b + record.law.high == pytest.approx(8 + step)


def test_branches_change_faults(tmp_path):
    assert changed(tmp_path, "simpleFaultDipAbsolute", 30, "F")[0].planes[0].dip_deg == 30
    upright, _ = changed(tmp_path, "simpleFaultDipRelative", 45, "F")
    assert upright.paths[0][:, 1] == pytest.approx(0, abs=1e-9)  # its top edge is back under its trace
    longer, _ = changed(tmp_path, "simpleFaultGeometryAbsolute", trace("0 0 0 2", spacing='spacing="1"'), "F")
    assert (longer.length_km, longer.mesh_km) == (pytest.approx(222.39, rel=1e-4), 1)
    assert changed(tmp_path, "complexFaultGeometryAbsolute", edges("0 0 1 0 1 1"), "C")[0].layer_km == (1, 40)
    assert changed(tmp_path, "incrementalMFDAbsolute", LISTED.format("1 2"), "C")[0].magnitudes.rate == 3
    assert changed(tmp_path, "setMSRAbsolute", "CEUS2011", "C")[0].scaling == "ceus2011"


def test_sets_on_different_sources_are_not_enumerated(tmp_path):
    (tmp_path / "many.xml").write_text(model(*map(point, range(41))), encoding="utf-8")
    sets = [branch_set("bGRAbsolute", {"l": (0.9, 0.3), "h": (1.1, 0.7)}, Sources=name) for name in range(40)]
    result = read(tmp_path, branch_set("sourceModel", {"m": ("many.xml", 1)}), *sets)
    assert result.realisation_count == 2**40 and len(result.sources) == 81
    drawn = [each.branches.count("h") for each in result.sample(50, np.random.default_rng(1))]
    assert np.mean(drawn) == pytest.approx(28, abs=1.5)


@given(st.data())
def test_realisations_are_those_of_a_walk_down_the_tree(tmp_path_factory, data):
    """Each set adds to Mmax, so a plain walk gives every source's value on every path."""
    sets = [branch_set("sourceModel", {"one": ("a.xml", 0.6), "two": ("a.xml\n b.xml", 0.4)})]
    paths = [(0.6, {"one"}, dict.fromkeys("PAFR", 7)), (0.4, {"two"}, dict.fromkeys("PAFQR", 7))]
    ids, extending = ["one", "two"], data.draw(st.integers(0, 3))
    for index in range(4):
        parents = data.draw(st.sets(st.sampled_from(ids), max_size=2))
        names = data.draw(st.sets(st.sampled_from("PAFQR"), min_size=1, max_size=3))
        options = {f"x{index}": (0.0, 0.25), f"y{index}": (2.0**-index, 0.75)}
        if index == extending:
            texts = {f"x{index}": ("", 0.25), f"y{index}": ("c.xml", 0.75)}
            sets.append(branch_set("extendModel", texts, Branches=" ".join(parents)))
        else:
            filters = {"Branches": " ".join(parents), "Sources": " ".join(names)}
            sets.append(branch_set("maxMagGRRelativeNoMoBalance", options, **filters))
        grown = []
        for weight, taken, limits in paths:
            if parents and not parents & taken:
                grown.append((weight, taken, limits))
                continue
            for name, (step, share) in options.items():
                new = {key: value + step * (key in names and index != extending) for key, value in limits.items()}
                grown.append((weight * share, taken | {name}, new))
        paths, ids = grown, ids + list(options)
    result = read(tmp_path_factory.mktemp("walk"), *sets)
    expected, found = {}, {}
    for weight, taken, limits in paths:
        key = str(
            sorted((name, float(limit)) for name, limit in limits.items() if name != "R" or f"y{extending}" in taken)
        )
        expected[key] = expected.get(key, 0) + weight
    for each in result.realisations():
        key = str(sorted((name, record.law.high) for name, record in records(result, each).items() if name != "C"))
        found[key] = found.get(key, 0) + each.weight
    assert found == pytest.approx(expected)
    rates = np.array([source.magnitudes.rate for source in result.sources])
    mean = sum(each.weight * rates[list(each.sources)].sum() for each in result.realisations())
    assert result.mean_weights() @ rates == pytest.approx(mean)


def test_a_region_takes_a_branch_together_and_misfits_are_told(tmp_path):
    warnings = []
    both = branch_set("sourceModel", {"a": (".\\A.XML sub/../b.xml", 0.999)})
    crust = branch_set("bGRAbsolute", {"l": (0.9, 0.5), "h": (1.1, 0.5)}, TectonicRegionType="Crust")
    result = read(tmp_path, both, crust, warn=warnings.append)
    values = [[records(result, each)[name].law.b for name in "PAFQ"] for each in result.realisations()]
    assert values == [[0.9, 0.9, 0.9, 1], [1.1, 1.1, 1.1, 1]] and result.models[0].weight == 1
    assert "0.999" in warnings[0] and warnings[1].endswith(": C.")


def test_a_branch_of_no_weight_needs_no_file(tmp_path):
    first = branch_set("sourceModel", {"a": ("c.xml", 1), "lost": ("lost.xml", 0)})
    result = read(tmp_path, first, branch_set("extendModel", {"x": ("b.xml", 1)}, Branches="lost"))
    assert [list(records(result, each)) for each in result.realisations()] == [["R"]]


def test_an_unknown_uncertainty_is_listed(tmp_path):
    result = read(tmp_path, ROOT, branch_set("recomputeMmax", {"x": (1, 0.5), "y": (2, 0.5)}))
    assert [each[:4] for each in result.unsupported] == [("uncertainty", "recomputeMmax", "tree.xml", 2)]


@pytest.mark.parametrize(
    "sets, message",
    [
        ([branch_set("sourceModel", {"a": ("../a.xml", 1)})], "outside the job's folder"),
        ([branch_set("sourceModel", {"a": ("lost.xml", 1)})], "names lost.xml, which is not in"),
        ([branch_set("sourceModel", {"a": ("x" * 300, 1)})], "which is not in"),
        ([branch_set("sourceModel", {"a": ("a.xml", 0.9)})], "sum to 0.9"),
        ([ROOT, ROOT], "one branch set"),
        ([ROOT, branch_set("extendModel", {"x": ("a.xml", 1)})], "adds a.xml twice"),
        ([ROOT, branch_set("bGRAbsolute", {"x": (1, 1)}, Sources="Z")], "applyToSources names Z"),
        ([ROOT, branch_set("bGRAbsolute", {"x": (1, 1)}, Branches="z")], "applyToBranches names z"),
        ([ROOT, branch_set("abGRAbsolute", {"x": (1, 1)})], "“x”.*uncertaintyModel"),
        ([ROOT, branch_set("simpleFaultDipRelative", {"x": (50, 1)}, Sources="F")], "“x: F”.*dip = 95"),
    ],
)
def test_bad_source_trees_are_refused(tmp_path, sets, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, *sets)


@pytest.mark.parametrize(
    "text, options",
    [
        (" Name ", {}),
        ("[Name] # note\n a = 'x # y'\n b.c=-1.5", {"a": "'x # y'", "b.c": "-1.5"}),
        ("[Name]\n[Name.t]\n'SA(0.1)' = 2\n[Name.u]", {"t.'SA(0.1)'": "2", "u": "{}"}),
        ("[Name]\ngmpe = {A = {b = [1,\n2]}}", {"gmpe": "{A = {b = [1, 2]}}"}),
        ("Name(gmpe_table=t.csv)", {"gmpe_table": "t.csv"}),
    ],
)
def test_options_stay_text(text, options):
    assert parse_model(text) == ("Name", options)


@pytest.mark.parametrize(
    "text", ["", "A B", "[A]\nx = 1\nx = 2", "[A]\nx = {", "[A]\nx = 1 + 1", "[A]\n[B]", "[A]\nx="]
)
def test_unreadable_options_are_refused(text):
    with pytest.raises(InputError, match="cannot be read"):
        parse_model(text)


def read_models(folder, branches, regions=("Crust",), edit=("", "")):
    unused = branch_set("gmpeModel", {"u": ("Unheard", 1)}, TectonicRegionType="Volcanic")
    text = tree(branch_set("gmpeModel", branches, TectonicRegionType="Crust"), unused)
    (folder / "models.xml").write_text(text.replace(*edit, 1), encoding="utf-8")
    return read_model_tree(folder / "models.xml", regions)


def test_weights_by_measure_and_scaled_models(tmp_path):
    scaled = "[ModifiableGMPE]\ngmpe.SadighEtAl1997 = {}\nset_scale_median_scalar.scaling_factor = 1.2"
    weight = '{}</uncertaintyWeight><uncertaintyWeight imt="{}">{}'
    branches = {"a": ("BooreEtAl2014", weight.format(1, "SA(1)", 0.2)), "b": (scaled, weight.format(0, "SA(1.0)", 0.8))}
    result = read_models(tmp_path, branches)
    weights = [[each.weight_at(period_s) for period_s in (0, 1)] for each in result.branches["Crust"]]
    assert not result.unsupported and weights == [[1, 0.2], [0, 0.8]]
    text = str(result.branches["Crust"][1].model)
    assert "1.2" in text and str(find_model(text)) == text


def test_unsupported_models_leave_their_weight_to_the_rest(tmp_path):
    branches = {"a": ("BooreEtAl2014", 0.2), "b": ("SadighEtAl1997", 0.3), "c": ("Other", 0.5)}
    result = read_models(tmp_path, branches, edit=("<uncertaintyModel>", '<uncertaintyModel submodel="1">'))
    assert [each.name for each in result.unsupported] == ["BooreEtAl2014", "Other"]
    assert [(each.id, each.weight) for each in result.branches["Crust"]] == [("b", 1)]


def test_regions_match_exactly_and_tables_stay_inside(tmp_path):
    with pytest.raises(InputError, match=r"“crust”.*Crust, Volcanic"):
        read_models(tmp_path, {"a": ("BooreEtAl2014", 1)}, ["crust"])
    for text in (
        "[GMPETable]\ngmpe_table = '../t.csv'",
        "[ModifiableGMPE]\ngmpe.GMPETable = {gmpe_table = '../t.csv'}",
    ):
        with pytest.raises(InputError, match="outside the job's folder"):
            read_models(tmp_path, {"a": (text, 1)})


def test_regional_trees_are_read(data):
    paths = sorted((data / "published/logic-trees").glob("*.xml"))
    results = [read_model_tree(path) for path in paths]
    assert len(results) == 4 and not results[paths.index(paths[0].with_name("eshm13_gmpe_logic_tree.xml"))].unsupported
    for branches in (each for result in results for each in result.branches.values() if each):
        assert math.fsum(branch.weight for branch in branches) == pytest.approx(1)
