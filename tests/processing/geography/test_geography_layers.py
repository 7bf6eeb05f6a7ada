"""The offline geography as layers. Places and coasts are those of any atlas."""

import pytest
from qgis.core import (
    QgsCoordinateReferenceSystem as Crs,
    QgsCoordinateTransform,
    QgsGeometry,
    QgsPointXY,
    QgsProject,
    QgsRectangle,
)
from qgis.PyQt import sip

from sismo.processing.geography.layers import geography_layers
from sismo.tests.qgis_support import rows


@pytest.fixture
def project(qgis):
    project = QgsProject()
    yield project
    sip.delete(project)  # before QGIS itself goes


def point(crs, longitude, latitude):
    return QgsCoordinateTransform(Crs("EPSG:4326"), crs, QgsProject.instance()).transform(longitude, latitude)


def around(project, crs, longitude, latitude, half):
    x, y = point(crs, longitude, latitude)
    return geography_layers(project, QgsRectangle(x - half, y - half, x + half, y + half), crs)


def covers(layer, longitude, latitude):
    place = QgsGeometry.fromPointXY(QgsPointXY(point(layer.crs(), longitude, latitude)))
    return any(row["geometry"].contains(place) for row in rows(layer))


@pytest.mark.parametrize(
    ("half_m", "over", "under"),
    [
        (8_000, ["Towns"], ["Land"]),
        (25_000, ["Towns"], ["Approximate sea", "Land"]),
        (150_000, ["Towns", "Coasts and limits"], ["Sea", "Land"]),
    ],
)
def test_the_coarse_world_map_is_kept_off_a_citys_map(project, half_m, over, under):
    geography = around(project, Crs("EPSG:32630"), -4.42, 36.72, half_m)
    assert [layer.name() for layer in geography.over] == over
    assert [layer.name() for layer in geography.under] == under
    assert any("Natural Earth" in credit for credit in geography.credits) == (len(under) > 1)
    room_km = {town["name"]: town["room_km"] for town in rows(geography.over[0])}
    assert room_km["Málaga"] > 100 and room_km["Torremolinos"] < 15


@pytest.mark.parametrize(("crs", "half"), [("EPSG:32760", 200_000), ("EPSG:3832", 200_000), ("EPSG:4326", 2)])
def test_fiji_is_whole_across_the_antimeridian(project, crs, half):
    sea, land = around(project, Crs(crs), 179.5, -17, half).under
    assert covers(land, 178, -17.8) and covers(sea, 179.5, -17.6)
    assert covers(land, 180.01, -16.85) and not covers(sea, 180.01, -16.85)  # Taveuni


def test_the_layers_travel_with_a_saved_project(project, tmp_path):
    geography = around(project, Crs("EPSG:32630"), -3.6, 37.2, 150_000)
    project.addMapLayers(geography.over + geography.under)
    assert project.write(str(tmp_path / "saved.qgz"))
    project.clear()
    reopened = QgsProject()
    assert reopened.read(str(tmp_path / "saved.qgz"))
    assert "Granada" in [town["name"] for town in rows(reopened.mapLayersByName("Towns")[0])]
    assert covers(reopened.mapLayersByName("Sea")[0], -3.6, 36.3)
