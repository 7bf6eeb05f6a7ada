"""NRML's sources and magnitude laws. Inputs not from `data` are synthetic."""

import gc
import math
import re

import numpy as np
import pytest
from hypothesis import given, strategies as st

from sismo.core.errors import InputError
from sismo.core.geometry import sphere
from sismo.core.hazard.openquake.conventions import Meshes
from sismo.core.hazard.openquake.laws import GutenbergRichter
from sismo.core.hazard.openquake.source_tree import read_source_tree
from sismo.core.motion.scaling import OPENQUAKE_SCALINGS, magnitude_of_area, rupture_area_km2
from sismo.tests.nrml_text import GR, area, fault, model, multipoint, nrml, point, trace

MESHES = Meshes(0.1, 10.0, 2.0, 7.0)
YOUNGS = '<YoungsCoppersmithMFD minMag="5" bValue="0.9" binWidth="0.1" characteristicMag="7" {}/>'
PLANE = (
    '<planarSurface strike="0" dip="90"><topLeft lon="0" lat="0" depth="1"/><topRight lon="0" lat="1" depth="1"/>'
    '<bottomLeft lon="0" lat="0" depth="9"/><bottomRight lon="0" lat="1" depth="9"/></planarSurface>'
)
EVERY_KIND = model(point(), area(), fault(), fault("C", kind="complex"), fault("W", GR, PLANE, "characteristic"))


def read(folder, text, meshes=MESHES):
    path = folder / "model.xml"
    path.write_bytes(text if isinstance(text, bytes) else text.encode())
    return read_source_tree(path, meshes)


def bins(source):
    return {span.low: span.rate for span in source.magnitudes.spans}


def test_each_kind_takes_its_own_mesh(tmp_path):
    sources = {each.id: each for each in read(tmp_path, EVERY_KIND).sources}
    assert {name: (type(each).__name__, each.mesh_km) for name, each in sources.items() if name != "W"} == {
        "P": ("PointSet", None),
        "A": ("Zone", 10),
        "F": ("Fault", 2),
        "C": ("Surface", 7),
    }
    assert sources["W"].planar and (sources["W"].floating, sources["C"].floating) == ("whole", "complex")
    assert sources["A"].area_km2 == pytest.approx(111.195**2, rel=1e-3)  # though drawn clockwise
    assert sources["P"].depths_km == ((5, 0.25), (12, 0.75)) and sources["P"].planes == ((10, 60, 90, 1),)
    assert read(tmp_path, model(area(grid='discretization="3"'))).sources[0].mesh_km == 3
    assert gc.isenabled()


def test_a_trace_is_carried_down_to_the_top_edge(tmp_path):
    longitude, _ = sphere.to_degrees(read(tmp_path, model(fault())).sources[0].paths[0])
    assert longitude * 111.195 == pytest.approx([2, 2], abs=1e-3)  # 2 km down a dip of 45°, to the right of north


# The first and last centres are OpenQuake 3.26.2's.
@pytest.mark.parametrize(
    "low, high, width, first, last",
    [(5, 7, 0.1, 5.05, 6.95), (5.05, 6.25, 0.1, 5.05, 6.25), (4.5, 7.1, 0.2, 4.7, 6.9), (5.15, 5.35, 0.1, 5.25, 5.25)],
)
def test_limits_are_rounded_to_bins(low, high, width, first, last):
    magnitudes, rates = GutenbergRichter(4, 1, low, high).binned(width)
    assert (magnitudes[0], magnitudes[-1]) == (first, last)
    assert rates.sum() == pytest.approx(10 ** (4 - first + width / 2) - 10 ** (4 - last - width / 2))


# Rates from OpenQuake 3.26.2.
@pytest.mark.parametrize(
    "law, count, rates",
    [
        (YOUNGS.format('characteristicRate="0.005"'), 23, {5.05: 0.00427343, 6.75: 0.000126118, 7.25: 0.001}),
        (YOUNGS.format('totalMomentRate="1e17"').replace('"7"', '"7.5"'), 28, {5.55: 3.55238e-4, 7.75: 8.31272e-5}),
        (
            '<taperedGutenbergRichterMFD aValue="4" bValue="0.8" minMag="5" maxMag="8" cornerMag="7.2"/>',
            30,
            {5.05: 0.168326, 5.15: 0.140038},
        ),
        ('<incrementalMFD minMag="5" binWidth="0.2"><occurRates>.1 0 .3</occurRates></incrementalMFD>', 2, {5.4: 0.3}),
        ("<arbitraryMFD><occurRates>1 2 4</occurRates><magnitudes>7 6 7</magnitudes></arbitraryMFD>", 2, {7: 5}),
    ],
)
def test_laws_are_binned_as_by_openquake(tmp_path, law, count, rates):
    found = bins(read(tmp_path, model(fault(law=law))).sources[0])
    assert len(found) == count and {key: found[key] for key in rates} == pytest.approx(rates, rel=2e-4)


# OpenQuake 3.26.2 gives these areas, and 10^a = 5.346 for each km².
@pytest.mark.parametrize("line, dip, area_km2", [("0 0 0 0.5", 90, 838.75), ("0 0 0.3 0.2 0.9 0.3", 50, 2137.14)])
def test_a_slip_rate_is_balanced_on_the_surface(tmp_path, line, dip, area_km2):
    law = '<truncGutenbergRichterMFD slipRate="5" rigidity="32" bValue=".9" minMag="5" maxMag="7"/>'
    [[record]] = read(tmp_path, model(fault(law=law, geometry=trace(line, dip)))).records
    assert 10**record.law.a == pytest.approx(5.346 * area_km2, rel=1e-3)


@pytest.mark.parametrize(
    "kind, lists, rates",
    [
        (
            "truncGutenbergRichterMFD",
            {"a_val": "5 6", "b_val": 1, "min_mag": 5, "max_mag": "6 7", "bin_width": 1},
            [[0.9, 0], [9, 0.9]],
        ),
        (
            "incrementalMFD",
            {"min_mag": "5.5 6.5", "bin_width": 1, "occurRates": "1 2 3", "lengths": "2 1"},
            [[1, 2], [0, 3]],
        ),
        ("arbitraryMFD", {"magnitudes": "6.5 5.5", "occurRates": "1 2", "lengths": 1}, [[0, 1], [2, 0]]),
    ],
)
def test_a_multipoint_has_a_law_for_each_point(tmp_path, kind, lists, rates):
    [points] = read(tmp_path, model(multipoint(kind, lists))).sources
    assert points.rates == pytest.approx(np.array(rates)) and list(bins(points)) == [5.5, 6.5]
    assert points.ids == ("M:0", "M:1")


def test_listed_rates_of_a_multipoint_with_no_bin_width_take_the_jobs(tmp_path):
    lists = {"min_mag": 5.05, "occurRates": "1 2 3 4", "lengths": 2}
    [points] = read(tmp_path, model(multipoint("incrementalMFD", lists))).sources
    assert list(bins(points)) == pytest.approx([5.05, 5.15])  # as OpenQuake 3.26.2 reads them


def test_points_that_differ_or_share_an_id_keep_their_rates(tmp_path):
    tree = read(tmp_path, model(point(), point().replace('dip="60"', 'dip="30"'), point("Q")))
    assert tree.sources[0].rates.sum() == pytest.approx(3 * (1e-2 - 1e-4)) and len(tree.records[0]) == 3


def test_what_would_change_the_hazard_is_listed(tmp_path):
    text = model(
        fault("1", extra="<hypoList/>"),
        fault("2", extra="<hypoList/>"),
        point("3").replace('depth="5"', 'depth="5" fixedDipFrac="0.5"'),
        area("4").replace("WC1994", "Unheard"),
        '<kiteFaultSource id="5"/>',
        point("6", law="<otherMFD/>"),
        area("kept"),
    )
    tree = read(tmp_path, text)
    assert [each.id for each in tree.sources] == ["kept"]
    assert [(each.name, each.count) for each in tree.unsupported] == [
        ("hypoList", 2),
        *((name, 1) for name in ("fixedDipFrac", "magScaleRel Unheard", "kiteFaultSource", "otherMFD")),
    ]
    assert {each.file for each in tree.unsupported} == {"model.xml"}


@pytest.mark.parametrize(
    "group", ['cluster="true"', 'src_interdep="mutex"', 'rup_interdep="mutex"', 'grp_probability=".5"', 'tom="Other"']
)
def test_dependent_sources_are_listed(tmp_path, group):
    tree = read(tmp_path, model(point(), group=group))
    assert not tree.sources and tree.unsupported[0].name.startswith("sourceGroup")


@pytest.mark.parametrize(
    "old, new, message",
    [
        ('depth="12"', 'depth="30"', "“P”.*depth = 30"),
        ('probability="0.75"', 'probability="0.5"', "“P”.*hypoDepthDist sum to 0.75"),
        ('maxMag="7"', 'maxMag="5.02"', "maxMag 5.02"),
        ('aValue="3"', 'aValue="nan"', "aValue"),
        ("<dip>45", "<dip>0", "“F”.*dip = 0"),
        ("0.2 0.1", "0.2 100", "“P”.*pos"),
        ('id="A"', 'id="A" tectonicRegion="Other"', "“A”.*tectonicRegion"),
        ("</nrml>", "", "not well-formed"),
        ("\n<nrml", '<!DOCTYPE a [<!ENTITY b "c">]><nrml', "declares XML entities"),
        ("sourceModel", "siteModel", "not an NRML source model"),
    ],
)
def test_bad_values_name_the_file_and_the_source(tmp_path, old, new, message):
    with pytest.raises(InputError, match=f"model.xml.*{message}"):
        read(tmp_path, EVERY_KIND.replace(old, new))


@pytest.mark.parametrize("encoding, start", [("cp1252", ""), ("utf-16", ""), ("utf-8-sig", ""), ("utf-8", "\n  ")])
def test_old_files_are_read_whatever_they_declare(tmp_path, encoding, start):
    old = point("0.0").replace('name="n"', 'tectonicRegion="Subducción "')
    [source] = read(tmp_path, (start + nrml(f"<sourceModel>{old}</sourceModel>")).encode(encoding)).sources
    assert (source.id, source.region) == ("0.0", "Subducción ")


@given(st.data(), st.sampled_from(["", "-1", "0", "1e400", "1e300", "1e-300", "nan", "x", "90", "1 2"]))
def test_a_spoilt_number_is_refused_or_gives_sound_rates(tmp_path_factory, data, value):
    start, end = data.draw(st.sampled_from([m.span() for m in re.finditer(r'(?<=[">\s])[\d.]+(?=["<\s])', EVERY_KIND)]))
    try:
        tree = read(tmp_path_factory.mktemp("spoilt"), EVERY_KIND[:start] + value + EVERY_KIND[end:])
    except InputError as error:
        tree, message = None, str(error)
    if tree is None:
        assert "model.xml" in message
    else:
        assert all(0 < each.magnitudes.rate < math.inf and np.isfinite(each.paths[0]).all() for each in tree.sources)


# log10 of the area at magnitudes 6 and 9, from OpenQuake 3.26.2.
@pytest.mark.parametrize(
    "name, small, large",
    [
        ("CEUS2011", 1.634, 4.634),
        ("AllenHayesInterfaceBilinear", 1.7, 5.02),
        ("AllenHayesIntraslab", 1.87, 4.75),
        ("ThingbaijamInterface", 2.402, 5.249),
        ("WC1994_QCSS", 2.3, 4.31103),
        ("GSCCascadia", 5.11291, 5.11591),
    ],
)
def test_scaling_relations(name, small, large):
    for magnitude, expected in ((6, small), (9, large)):
        assert rupture_area_km2(OPENQUAKE_SCALINGS[name], magnitude, 90) == pytest.approx(10**expected, rel=1e-4)
        assert magnitude_of_area(OPENQUAKE_SCALINGS[name], 10**expected, 90) == pytest.approx(magnitude)


def test_canadas_sources_are_all_read(data):
    path = data / "published/models/canada-shm6-victoria/CanadaSHM6_NBCC2020_WesternCanada-LT.xml"
    tree = read_source_tree(path, MESHES)
    kinds = [type(source).__name__ for source in tree.sources]
    assert not tree.unsupported and [kinds.count(kind) for kind in ("Zone", "Fault", "Surface")] == [50, 28, 3]
