"""``sismo:createsources``. The reference is the hazard reader itself: what it reads, refuses and computes."""

import json

import numpy as np
import pytest
from qgis.core import (
    QgsFieldConstraints,
    QgsGeometry,
    QgsProcessingException,
    QgsVectorLayer,
    QgsVectorLayerUtils,
)

from sismo.core.errors import InputError
from sismo.core.files.tables import Table
from sismo.core.geometry import sphere
from sismo.core.hazard.fault_columns import FaultOptions
from sismo.core.hazard.source_fields import FAULT_FIELDS, read_columns
from sismo.core.hazard.source_forms import form_fields
from sismo.core.hazard.source_tables import read_faults, read_zones
from sismo.tests.qgis_support import cells, rows

RING = [[-4, 37], [-3.5, 37], [-3.5, 37.4], [-4, 37.4], [-4, 37]]
SHAPES = {
    "zones": {"type": "Polygon", "coordinates": [RING]},
    "faults": {"type": "LineString", "coordinates": [[-4, 37], [-3.6, 37.2]]},
}
WKT = {"zones": "MULTIPOLYGON(((-4 37,-3.5 37,-3.5 37.4,-4 37.4,-4 37)))", "faults": "LINESTRING(-4 37,-3.6 37.2)"}
COMMON = {"mmin": 5.0, "mmax": 6.8, "b": 1.0, "mechanism": "normal"}
NEEDED = {
    "zones": COMMON | {"rate": 0.05, "depth_km": 10.0},
    "faults": COMMON | {"slip_mm_yr": 1.0, "dip": 60.0, "lower_km": 15.0},
}


def geojson(write, kind, values, geometry=None):
    feature = {"type": "Feature", "properties": values, "geometry": geometry or SHAPES[kind]}
    return write("plain.geojson", json.dumps({"type": "FeatureCollection", "features": [feature]}))


def created(run, output="TEMPORARY_OUTPUT", **given):
    layer = run("createsources", OUTPUT=output, **given)["OUTPUT"]
    return QgsVectorLayer(layer) if isinstance(layer, str) else layer


def drawn(layer, kind, values):
    """A feature as the form starts it, and the fields that keep its OK button off."""
    feature = QgsVectorLayerUtils.createFeature(layer, QgsGeometry.fromWkt(WKT[kind]))
    for name, value in values.items():
        feature[name] = value
    hard = QgsFieldConstraints.ConstraintStrength.ConstraintStrengthHard
    return feature, {
        field.name()
        for index, field in enumerate(layer.fields())
        if field.name() != "fid" and not QgsVectorLayerUtils.validateAttribute(layer, feature, index, hard)[0]
    }


def test_the_fields_are_those_that_the_readers_read():
    read = set(read_columns(Table("", (), [], []), {}))
    assert {field.name for field in form_fields(False)} == read - {"slip_mm_yr"} | {"id"}
    of_faults = {field.name for field in form_fields(True)}
    assert {*FAULT_FIELDS, "id"} <= of_faults <= read | {"id", "dip_dir"}


@pytest.mark.parametrize("kind", ["zones", "faults"])
@pytest.mark.parametrize("output", ["TEMPORARY_OUTPUT", "sources.gpkg"])
def test_a_source_with_only_what_the_form_asks_gives_a_plain_layers_hazard(run, write, kind, output):
    layer = created(run, output, KIND=kind)
    assert drawn(layer, kind, {})[1] == {*NEEDED[kind], "rate"}
    assert [tab.name() for tab in layer.editFormConfig().tabs()] == ["Essential", "Optional"]
    assert layer.fields().field("lower_km").alias() == "Lower depth of ruptures (km)"
    assert layer.fields().field("mechanism").editorWidgetSetup().type() == "ValueMap"
    feature, refused = drawn(layer, kind, NEEDED[kind])
    assert not refused and layer.dataProvider().addFeature(feature)

    grid = {"GMPE": "akkar2014", "EXTENT": "-4,-3.6,37,37.3 [EPSG:4326]", "CELL_SIZE_M": 10_000}
    ours = run("hazardmap", **{kind.upper(): layer}, **grid, OUTPUT="ours.tif")
    plain = run("hazardmap", **{kind.upper(): geojson(write, kind, NEEDED[kind])}, **grid, OUTPUT="plain.tif")
    assert not ours.warnings and cells(ours["OUTPUT"]).min() > 0.01
    np.testing.assert_array_equal(cells(ours["OUTPUT"]), cells(plain["OUTPUT"]))


CHANGES = [
    *({name: None} for name in ("rate", "slip_mm_yr", "mmin", "mmax", "b", "depth_km", "mechanism", "dip", "lower_km")),
    *({"mmax": 5.0}, {"mmax": 11.0}, {"rate": -1.0}, {"rate": 0.01}, {"b": 0.0}, {"dip": 0.0}, {"dip": 91.0}),
    *({"upper_km": 15.0, "lower_km": 15.0}, {"upper_km": 12.0}, {"lower_km": 8.0}, {"aspect": 0.0}),
    {"rate": None, "slip_mm_yr": None, "a": 3.0},
    {"rate": None, "slip_mm_yr": None, "a": 3.0, "mfd": "characteristic"},
    *({"mfd": "characteristic", "mmax": mmax} for mmax in (5.4, 5.5)),
    *({"mfd": "gaussian", "b": None, "mchar": mchar, "msigma": 0.2} for mchar in (6.0, 7.0, None)),
    *({"mfd": "single", "mmin": None, "b": None}, {"mfd": "incremental"}, {"mechanism": "", "rake": 0.0}),
    dict.fromkeys(("rate", "slip_mm_yr", "mmin", "mmax", "b")) | {"magnitudes": "5.05=0.01; 5.15=0.008"},
    *({"depth_km": None, "depths": "5;12"}, {"branch_weight": 0.5}, {"branch_weight": 0.5, "branch": "A"}),
    *({"max_rrup": "200"}, {"max_rrup": "200", "max_rjb": "200"}),
]


def reader_objects(kind, values):
    table, warnings = Table("sources", tuple(values), [list(values.values())], ["row 1"]), []
    path = sphere.to_vectors(*np.array(RING[:-1] if kind == "zones" else SHAPES[kind]["coordinates"], float).T)
    try:
        if kind == "zones":
            read_zones(table, [[[path]]], {}, warnings.append)
        else:
            read_faults(table, [path], FaultOptions(), warnings.append)
    except InputError:
        return True
    return bool(warnings)


@pytest.mark.parametrize("kind", ["zones", "faults"])
def test_the_form_refuses_what_the_reader_refuses_or_guesses_and_no_more(run, kind):
    layer = created(run, KIND=kind)
    choices = [
        {field.name: value}
        for field in form_fields(kind == "faults")
        if field.name in ("mechanism", "region", "support", "shift_hypo")
        for value in field.choices
    ]
    for change in CHANGES + choices:
        values = {name: value for name, value in (NEEDED[kind] | change).items() if name in layer.fields().names()}
        assert bool(drawn(layer, kind, values)[1]) == reader_objects(kind, values), change


def test_lines_give_faults_and_keep_their_values_under_gems_names(run, write, tmp_path):
    given = {"name": "Padul", "average_dip": "(60,50,70)", "net_slip_rate": "(0.4,,)", "slip_type": "Dextral-Normal"}
    result = run("createsources", INPUT=geojson(write, "faults", given), OUTPUT="faults.gpkg", REPORT="faults.html")
    layer = QgsVectorLayer(result["OUTPUT"])
    (fault,) = rows(layer)
    assert not result.warnings and fault["geometry"].equals(QgsGeometry.fromWkt(WKT["faults"]))
    assert [fault[name] for name in ("id", "dip", "slip_mm_yr", "lower_km")] == ["Padul", 60, 0.4, None]
    assert {"Dextral-Normal": "Dextral-Normal"} in layer.fields().field("mechanism").editorWidgetSetup().config()["map"]
    assert "With values still to fill in or correct: 1." in (tmp_path / "faults.html").read_text()


def test_zones_keep_their_depths_in_z(run, write):
    dipping = {"type": "Polygon", "coordinates": [[[x, y, 20 + 40 * (x + 4)] for x, y in RING]]}
    (zone,) = rows(created(run, INPUT=geojson(write, "zones", {"Z_MEANS": "depth_km", "Rate": "0.5"}, dipping)))
    assert (zone["z_means"], zone["rate"]) == ("depth_km", 0.5)
    assert [vertex.z() for vertex in zone["geometry"].vertices()] == [20, 40, 40, 20, 20]


def test_shapes_of_the_wrong_kind_are_refused(run, write):
    with pytest.raises(QgsProcessingException, match="holds polygons, and faults are lines"):
        created(run, KIND="faults", INPUT=geojson(write, "zones", {"id": "A"}))
    with pytest.raises(QgsProcessingException, match="must hold polygons"):
        created(run, INPUT=geojson(write, "zones", {"id": "A"}, {"type": "Point", "coordinates": [0, 0]}))


def test_formats_that_lose_the_form_are_warned_of(run):
    assert "cannot hold the form" in run("createsources", OUTPUT="zones.geojson").warnings
    result = run("createsources", OUTPUT="zones.shp")
    assert "cuts long field names" in result.warnings
    layer = QgsVectorLayer(result["OUTPUT"])
    assert not drawn(layer, "zones", NEEDED["zones"])[1]
    assert drawn(layer, "zones", NEEDED["zones"] | {"branch_wei": 0.5})[1] == {"branch_wei"}
