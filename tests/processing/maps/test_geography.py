"""Maps say where they are. The figures are those of real runs, looked at as they were rendered."""

import io
import json
import zipfile
from itertools import combinations
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from osgeo import ogr
from qgis.core import QgsProcessingException, QgsVectorLayer

from sismo.core.geometry.wkb import read_wkb
from sismo.processing.framework.datasets import world_map_path
from sismo.reports import figures
from sismo.reports.maps import frame
from sismo.reports.maps.backdrop import Backdrop, drawn_on
from sismo.reports.maps.labels import labels_of
from sismo.reports.maps.locations import location_map
from sismo.reports.maps.painting import Brush
from sismo.tests.qgis_support import rows
from sismo.tests.support import ROOT

MAP = {"FIELD": "pga_gal", "OUTPUT": "a.tif", "OUTPUT_MAP": "a.png"}
SCENARIO = {"MAGNITUDE": 7, "GMPE": "boore2014", "OUTPUT": "a.tif", "REPORT": "a.html"}
# Synthetic readings in Mexico City.
READINGS = ["A,19.30,-99.20,40", "B,19.45,-99.18,15", "C,19.33,-99.02,90", "D,19.47,-99.03,25", "E,19.39,-99.11,60"]
HEADER = "code,latitude,longitude,pga_gal"


@pytest.fixture
def world_map(qgis):
    return world_map_path()


@pytest.fixture
def drawn(monkeypatch):
    """Each figure rendered, with its decoded pixels and the boxes of the letters that were really painted."""
    from matplotlib.image import imread
    from matplotlib.path import Path as Outline

    found, render, paint = [], figures.render, Brush.paint

    def watched_paint(brush, path, fill=None, *others, **named):
        if fill and Outline.CURVE3 in path.codes:
            found[-1].ink.append(path.get_extents())
        paint(brush, path, fill, *others, **named)

    def watched_render(draw, *sizes):
        seen = SimpleNamespace(ink=[])
        found.append(seen)
        png = render(lambda figure: (setattr(seen, "figure", figure), draw(figure)), *sizes)
        seen.axes, seen.pixels = seen.figure.axes[0], imread(io.BytesIO(png))
        seen.labels = {label.text: label for label in labels_of(seen.axes).placed}
        return png

    monkeypatch.setattr(Brush, "paint", watched_paint)
    monkeypatch.setattr(figures, "render", watched_render)
    return found


def colour_at(seen, x, y):
    column, row = seen.axes.transData.transform((x, y))
    return seen.pixels[len(seen.pixels) - 1 - int(row), int(column)]


def is_blue(colour):
    return colour[2] > colour[0] + 0.03


def place_of(seen, text):
    return seen.axes.transData.inverted().transform(seen.labels[text].place)


def geojson(features, crs="EPSG:4326"):
    listed = [
        {"type": "Feature", "properties": properties, "geometry": {"type": kind, "coordinates": coordinates}}
        for properties, kind, coordinates in features
    ]
    return json.dumps(
        {"type": "FeatureCollection", "crs": {"type": "name", "properties": {"name": crs}}, "features": listed}
    )


@pytest.mark.parametrize(
    ("corners", "town"),
    [
        ((-7, 35, 0, 39), "Granada"),
        ((177, -19, -179, -16), "Labasa"),
        ((150, 50, -150, 70), "Anchorage"),
        ((-110, -40, -40, 30), "Lima"),
        ((28, 43, 42, 50), "Odesa"),  # stored in another layout by QGIS 3.40
        ((26, -31.5, 31.5, -28), "Maseru"),  # a country in a hole of another
    ],
)
def test_the_sea_is_where_gdal_finds_no_country(drawn, world_map, corners, town):
    with drawn_on(Backdrop(world_map)):
        location_map(np.array(corners[::2], float), np.array(corners[1::2], float), lambda axes, grid: None)
    (seen,), dataset = drawn, ogr.Open(str(world_map))
    countries, agreed = dataset.GetLayerByName("countries"), []
    for x in np.linspace(*seen.axes.get_xlim(), 14)[1:-1]:
        for y in np.linspace(*seen.axes.get_ylim(), 12)[1:-4]:  # below the inset
            countries.SetSpatialFilter(ogr.CreateGeometryFromWkt(f"POINT({(x + 180) % 360 - 180} {y})"))
            colour = colour_at(seen, x, y)
            if 0.78 < colour.min() < 0.97:  # land, or the veil on it at 0.796: no line, letter or halo
                agreed.append(is_blue(colour) == (countries.GetFeatureCount() == 0))
    assert len(agreed) > 60 and np.mean(agreed) > 0.97 and town in seen.labels


def test_without_the_world_map_there_are_towns_and_no_sea(drawn, tmp_path):
    for backdrop in (Backdrop(), Backdrop(tmp_path / "missing.gpkg")):
        with drawn_on(backdrop):
            location_map(np.array([-7.0, 0]), np.array([35.0, 39]), lambda axes, grid: None)
        assert not is_blue(colour_at(drawn[-1], -3.5, 36.1))
        assert place_of(drawn[-1], "Granada") == pytest.approx((-3.6, 37.18), abs=0.02)  # from an atlas


def test_a_citys_map_has_no_coarse_limit(drawn, world_map):
    """Mexico City's limit runs through this map."""
    for backdrop in (Backdrop(), Backdrop(world_map)):
        with drawn_on(backdrop):
            location_map(np.array([-99.4, -98.9]), np.array([19.1, 19.6]), lambda axes, grid: None)
    below_inset = slice(len(drawn[0].pixels) // 2, None)
    differs = (drawn[0].pixels != drawn[1].pixels).any(axis=2)
    assert differs.any() and not differs[below_inset].any()


@pytest.mark.parametrize("event", ["kahramanmaras-2023", "norcia-2016", "mexico"])
def test_no_text_covers_another(run, drawn, data, event):
    stations = data / "prepared" / "racm_2017-09-19.csv"
    if event != "mexico":
        stations = run("importstations", INPUT=data / "stations" / event / "stationlist.json", OUTPUT="s.gpkg")[
            "OUTPUT"
        ]
    landmarks = [str(ROOT / "examples" / "mexico_city_2007" / "landmarks.csv")]
    cell_m = 400 if event == "mexico" else 8000
    run(
        "shakingmap", INPUT=stations, METHOD="idw", SKIP_EMPTY=True, CELL_SIZE_M=cell_m, CONTEXT_LAYERS=landmarks, **MAP
    )
    (seen,) = drawn
    assert len(seen.labels) > 25 and len(seen.ink) > len(seen.labels)
    assert not [pair for pair in combinations(seen.ink, 2) if pair[0].overlaps(pair[1])]
    assert all(seen.figure.bbox.contains(*box.min) and seen.figure.bbox.contains(*box.max) for box in seen.ink)


def test_a_station_has_the_colour_of_its_value_and_the_map_is_upright(run, drawn, write):
    from matplotlib.colors import to_rgb

    table = write("s.csv", "\n".join([HEADER, *READINGS]))
    run("shakingmap", INPUT=table, METHOD="idw", CELL_SIZE_M=200, TARGET_CRS="EPSG:4326", **MAP)
    # 15 gal is halfway from the scale's colour of 10 to that of 20, and 60 a fifth of the way from 50 to 100.
    for x, y, colour in ((-99.18, 19.45, "#e8d757"), (-99.11, 19.39, "#f69f31")):
        assert colour_at(drawn[0], x, y) == pytest.approx(to_rgb(colour), abs=0.02)
    assert colour_at(drawn[0], -99.02, 19.323)[1] < colour_at(drawn[0], -99.03, 19.463)[1] - 0.2


def test_the_heading_comes_from_the_table_through_a_completed_network(run, drawn, write):
    lines = [f"{reading},20170919_181440,7.1,57" for reading in ("AL01,117", "LI33,138", "TH35,190")]
    table = write("s.csv", "\n".join(["code,pga_gal,event,magnitude,event_depth_km", *lines]))
    network = run("completenetwork", INPUT=table, FIELD="pga_gal", OUTPUT="n.gpkg", REPORT="n.html")["OUTPUT"]
    assert {"AL01", "Xochimilco"} <= set(drawn[0].labels)
    run("shakingmap", INPUT=network, METHOD="idw", CELL_SIZE_M=500, **MAP)
    assert drawn[-1].figure.texts[1].get_text().startswith("M 7.1 · 2017-09-19 18:14 UTC · 57 km deep · Peak")


def test_record_measures_writes_the_depth(run, data, tmp_path):
    record = next(path for path in sorted((data / "records" / "knet").rglob("*")) if path.suffix == ".EW")
    for path in record.parent.glob(f"{record.stem}.*"):
        (tmp_path / "in").mkdir(exist_ok=True)
        (tmp_path / "in" / path.name).symlink_to(path)
    (row,) = rows(run("recordmeasures", INPUT=tmp_path / "in", OUTPUT="m.gpkg")["OUTPUT"])
    assert row["event_depth_km"] == float(record.read_text().splitlines()[3].split()[-1])  # "Depth. (km)"


def test_context_layers_of_every_kind_are_named_across_180(run, drawn, write):
    ring = [[179.5, -17.5], [-179.3, -17.5], [-179.3, -18.2], [179.5, -18.2], [179.5, -17.5]]
    shapes = [
        ({"NAME_2": "Reserve", "NAME_3": "x"}, "Polygon", [ring]),
        ({"NAME_2": "Cable"}, "LineString", [[179, -18.6, 5], [-179, -18.6, 5]]),
    ]
    # Web Mercator's x is the radius times the longitude, and this y is 16° S.
    buoy = geojson([({"Nombre": "Boya $1"}, "Point", [6378137 * np.radians(-179.5), -1804722.8])], "EPSG:3857")
    layers = [
        *(str(write(f"{index}.geojson", geojson([shape]))) for index, shape in enumerate(shapes)),
        QgsVectorLayer(str(write("b.geojson", buoy)), "buoys"),
        str(write("t.csv", "lugar;latitud;longitud\nFaro;-17,2;-179,1\nLejos;40,1;3,2")),
    ]
    extent = {"EXTENT": "178,182,-19,-15 [EPSG:4326]", "TARGET_CRS": "EPSG:4326", "CELL_SIZE_M": 10_000}
    results = run("scenario", EPICENTRE="179.9,-17", CONTEXT_LAYERS=layers, **extent, **SCENARIO)
    seen = drawn[0]
    assert place_of(seen, "Boya $1") == pytest.approx((180.5, -16), abs=0.001)
    assert place_of(seen, "Reserve") == pytest.approx((180.1, -17.85), abs=0.15)
    assert place_of(seen, "Cable")[1] == pytest.approx(-18.6) and "Faro" in seen.labels and "Lejos" not in seen.labels
    assert str(Path(layers[0]).parent) not in Path(results["REPORT"]).read_text()


def test_a_context_layer_in_metres_that_claims_degrees_is_refused(run, write):
    layer = str(write("c.geojson", geojson([({}, "Point", [486000, 2148000])])))
    with pytest.raises(QgsProcessingException, match="c.geojson"):
        run("scenario", EPICENTRE="-99,19", CONTEXT_LAYERS=[layer], **SCENARIO)


@pytest.mark.parametrize(
    ("extent", "crs"),
    [("-180,180,-90,90 [EPSG:4326]", "EPSG:4326"), ("-2e6,2e6,-2e6,2e6 [EPSG:3413]", "EPSG:3413")],
)
def test_the_whole_earth_and_a_pole(run, drawn, extent, crs):
    run("scenario", EPICENTRE="15,78", EXTENT=extent, TARGET_CRS=crs, CELL_SIZE_M=200_000, **SCENARIO)
    greenland, ocean = ((-40, 75), (-30, 30)) if crs == "EPSG:4326" else ((1e5, -1.5e6), (1e5, 2e5))
    assert is_blue(colour_at(drawn[0], *ocean)) and not is_blue(colour_at(drawn[0], *greenland))


def test_a_catalogue_and_imported_sources_have_maps(run, drawn, data):
    run(
        "decluster", INPUT=ROOT / "examples" / "synthetic_catalogue" / "catalogue.csv", OUTPUT="d.gpkg", REPORT="d.html"
    )
    assert drawn[0].axes.collections and drawn[0].ink
    model = min(
        (path for path in (data / "hazard").rglob("*.xml") if b"<areaSource" in path.read_bytes()),
        key=lambda path: path.stat().st_size,
    )
    run("importsources", INPUT=model, OUTPUT="z.gpkg", REPORT="z.html")
    (outline, *_) = drawn[-1].axes.collections[0].get_segments()
    assert all(drawn[-1].axes.viewLim.contains(*vertex) for vertex in outline)


@pytest.mark.parametrize("order", [ogr.wkbXDR, ogr.wkbNDR])
@pytest.mark.parametrize(("tag", "more"), [("", ""), ("Z", " 9"), ("M", " 9"), ("ZM", " 9 8")])
def test_wkb_as_gdal_writes_it(order, tag, more):
    text = f"GEOMETRYCOLLECTION {tag}(POINT {tag}(1 2{more}), MULTILINESTRING {tag}((3 4{more}, 5 6{more})))"
    shapes = read_wkb(bytes(ogr.CreateGeometryFromWkt(text).ExportToIsoWkb(order)))
    assert [(kind, paths[0].tolist()) for kind, paths in shapes] == [(1, [[1, 2]]), (2, [[3, 4], [5, 6]])]


def test_the_towns_are_shipped_with_their_credit(plugin_zip):
    with zipfile.ZipFile(plugin_zip) as archive:
        assert "sismo/reports/maps/data/towns.npz" in archive.namelist()
        assert b"CC BY 4.0" in archive.read("sismo/reports/maps/data/README.md")


def test_the_small_town_by_the_epicentre_is_named(run, drawn):
    run("scenario", EPICENTRE="13.11,42.83", EXTENT="12,14.3,42,43.7 [EPSG:4326]", CELL_SIZE_M=5000, **SCENARIO)
    assert {"Norcia", "Perugia"} <= set(drawn[0].labels)


def test_a_name_that_cannot_be_written_is_left_out(drawn):
    names, x = ["成都", "حلب", "Şanlıurfa"], np.array([-30.2, -30.1, -30.0])
    location_map(x, np.zeros(3), lambda axes, grid: frame.place_labels(axes, x, np.zeros(3), names))
    assert set(drawn[0].labels) & set(names) == {"Şanlıurfa"}


def test_the_sea_of_a_vs30_map_is_blue(run, drawn, data):
    run("vs30fromslope", INPUT=data / "events/terrain/northridge_dem_30s.tif", OUTPUT="a.tif", REPORT="a.html")
    assert is_blue(colour_at(drawn[0], -119.9, 33.5))


def test_the_name_of_a_town_keeps_clear_of_the_station_on_it(drawn, qgis):
    corners = np.array([-100.0, -98.0]), np.array([18.5, 20.0])
    location_map(*corners, lambda axes, _: None)
    names = list(drawn[0].labels)
    x, y = np.transpose([place_of(drawn[0], name) for name in names])
    location_map(*corners, lambda axes, _: axes.scatter(x, y, 75, marker="^", zorder=6))
    seen = drawn[1]
    assert len(set(names) & set(seen.labels)) > 0.8 * len(names) > 10
    centres, half = seen.axes.transData.transform(np.column_stack([x, y])), 75**0.5 / 2 * seen.figure.dpi / 72
    for label in seen.labels.values():
        assert not ((centres + half > label.box[:2]) & (centres - half < label.box[2:])).all(axis=1).any(), label.text
