from sismo.processing.framework.datasets import world_map_path
from sismo.processing.geography.tables import world_shapes
from sismo.reports.maps.views import View
from sismo.reports.maps.world import DISPUTED, outlines_in


def test_no_dashed_line_crosses_northern_chile_though_kashmir_keeps_its_own(qgis):
    world_map = world_map_path()
    assert outlines_in(world_map, DISPUTED, View(-73, -28, -66, -17)) == []
    assert outlines_in(world_map, DISPUTED, View(72, 31, 81, 38))


def test_nor_does_one_on_the_canvas_or_in_print(qgis):
    assert world_shapes(DISPUTED, View(-73, -28, -66, -17)) == []
    assert world_shapes(DISPUTED, View(72, 31, 81, 38))
