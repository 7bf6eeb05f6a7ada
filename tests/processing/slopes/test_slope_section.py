import numpy as np
import pytest
from qgis.core import QgsProcessingException

from sismo.tests.qgis_support import rows, write_raster
from sismo.tests.support import ROOT, geojson

EXAMPLE = ROOT / "examples" / "alhambra_cliff"
HEADER = "top_m,unit_weight_kn_m3,cohesion_kpa,friction_deg\n"
CLAY, SAND = HEADER + "110,20,12.38,20\n", HEADER + "110,20,0,35\n"
DEGREE_M = 55_800  # of longitude at 60° N, on WGS 84


def line(*vertices_m):
    """Metres east and north of 10° E, 60° N."""
    return "LineString", [[10 + east / DEGREE_M, 60 + north / 111_412] for east, north in vertices_m], {}


def bank(east_m, gradient=1.0):
    return 110 - np.clip((east_m - 30) * gradient, 0, 10)


@pytest.fixture
def section(run, write, tmp_path):
    """A bank 10 m high at 45°, in degrees, with cells of 0.5 m."""

    def run_section(layers=CLAY, lines=None, ground=bank, cell_m=0.5, **given):
        values = np.tile(ground((np.arange(int(80 / cell_m)) + 0.5) * cell_m), (int(160 / cell_m), 1))
        dem = write_raster(tmp_path / "dem.tif", values, (10, 60 + 80 / DEGREE_M), cell_m / DEGREE_M)
        drawn = write("line.geojson", geojson(*([line((5, 0), (70, 0))] if lines is None else lines)))
        inputs = {"INPUT": dem, "SECTION": drawn, "LAYERS": write("layers.csv", layers), "TRIALS": 300}
        return run("slopesection", **inputs | {"METHOD": "bishop", "OUTPUT": "TEMPORARY_OUTPUT"} | given)

    return run_section


def test_a_bank_at_its_limit_whichever_way_the_line_runs(section):
    """Chen's (1975) limit analysis: at 45° with φ = 20°, a slope fails at γH/c = 16.16."""
    down, up = section(), section(lines=[line((70, 0), (5, 0))])
    assert down["SAFETY_FACTOR"] == pytest.approx(1, rel=0.02)
    assert up["SAFETY_FACTOR"] == pytest.approx(down["SAFETY_FACTOR"], rel=1e-3)
    for results in (down, up):
        toe = min(rows(results["OUTPUT"])[0]["geometry"].vertices(), key=lambda vertex: -vertex.x())
        assert ((toe.x() - 10) * DEGREE_M, toe.z()) == pytest.approx((40, 100), abs=0.6)


@pytest.mark.parametrize(
    ("crs", "corner", "unit_m", "unit"),
    [
        ("EPSG:32632", (500_000, 6_650_000), 1, "m"),
        ("EPSG:3857", (1_113_195, 8_399_738), 0.50126, "m"),  # at 60° N
        ("EPSG:2229", (6_561_667, 1_840_000), 0.3048, "ft"),
    ],
)
def test_dry_sand_in_any_crs(section, tmp_path, crs, corner, unit_m, unit):
    """The infinite slope: tan φ / tan β at rest, and sliding from tan(φ − β)."""
    from qgis.core import QgsFeature, QgsGeometry, QgsVectorLayer

    values = np.tile(bank(np.arange(80) + 0.5, 0.5), (20, 1)) / (0.3048 if unit == "ft" else 1)
    dem = write_raster(tmp_path / "other.tif", values, corner, 1 / unit_m, crs)
    drawn, feature, (x, y) = QgsVectorLayer(f"LineString?crs={crs}", "line", "memory"), QgsFeature(), corner
    feature.setGeometry(QgsGeometry.fromWkt(f"LineString({x} {y - 10}, {x + 75 / unit_m} {y - 10})"))
    drawn.dataProvider().addFeatures([feature])
    results = section(SAND, INPUT=dem, SECTION=drawn, ELEVATION_UNIT=unit, SEISMIC_COEFFICIENT=0.1)
    friction = np.tan(np.radians(35))
    assert results["SAFETY_FACTOR"] == pytest.approx(friction / 0.5, rel=0.01)
    assert results["PSEUDOSTATIC_SAFETY_FACTOR"] == pytest.approx((1 - 0.05) * friction / 0.6, rel=0.01)
    assert results["CRITICAL_ACCELERATION_G"] == pytest.approx(np.tan(np.radians(35) - np.arctan(0.5)), rel=0.02)


def test_a_pulse_slides_the_mass_in_one_polarity(section, write, tmp_path):
    """Newmark (1965): a pulse of A for t seconds slides a block A t² (A − a) / 2a."""
    (tmp_path / "records").mkdir()
    samples = (f"{step / 500},{0.5 * (500 <= step < 750)},{-0.4 * (500 <= step < 750)}\n" for step in range(5000))
    write("records/01_pulse.csv", "time_s,h1_g,h2_g\n" + "".join(samples))
    results = section(SAND, ground=lambda east: bank(east, 0.5), RECORDS=tmp_path / "records", REPORT="r.html")
    critical = results["CRITICAL_ACCELERATION_G"]
    slides_cm = [980.665 * peak * 0.25 * (peak - critical) / (2 * critical) for peak in (0.5, 0.4)]
    assert results["UPPER_DISPLACEMENT_CM"] == pytest.approx(slides_cm[0], rel=0.01)
    assert results["DISPLACEMENT_CM"] == pytest.approx(sum(slides_cm) / 4, rel=0.01)
    assert rows(results["OUTPUT"])[1]["seismic_coefficient"] == pytest.approx(0.45 / 2)


def test_a_spanish_table_with_pore_pressure(section):
    """The infinite slope with ru: (1 − ru / cos² β) tan φ / tan β."""
    table = (
        "Estrato;Cota superior (m);Peso específico (kN/m³);Cohesión (kPa);Ángulo de fricción (°);ru\nA;;19,5;0;35;0,2\n"
    )
    results = section(table, ground=lambda east: bank(east, 0.5))
    assert results["SAFETY_FACTOR"] == pytest.approx(0.75 * np.tan(np.radians(35)) / 0.5, rel=0.01)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"lines": [line((5, 0), (90, 0))]}, "outside dem.tif"),
        ({"lines": [line((5, 0), (70, 0))] * 2}, "holds 2 lines"),
        ({"lines": []}, "holds no lines"),
        ({"lines": [line((5, 0), (5, 0))]}, "no length"),
        ({"lines": [line((35, -20), (35, 20))]}, "is flat"),
        ({"ground": lambda east: np.where(abs(east - 20) < 1, np.nan, bank(east))}, "no elevation, 14 m"),
        ({"ground": lambda east: np.where(abs(east - 20) < 1, -32768, bank(east))}, "no-data"),
        ({"cell_m": 4}, "too coarse"),
        ({"layers": HEADER}, "no (layers|rows)"),
        ({"layers": HEADER + "105,20,10,30\n110,20,10,30\n"}, "line 3.*out of order"),
        ({"layers": HEADER + "0,20,10,30\n"}, "do not cover"),
        ({"layers": "bottom_m," + HEADER + "104,110,20,10,30\n"}, "without a layer"),
        ({"layers": HEADER + "110,2000,10,30\n"}, "kg/m³"),
        ({"layers": HEADER + "110,20,10000,30\n"}, "in Pa"),
        ({"layers": HEADER + "110,20,0.01,30\n"}, "MPa"),
        ({"layers": HEADER + "110,20,10,0.52\n"}, "radians"),
        ({"layers": CLAY.replace("cohesion_kpa", "cohesion (t/m2)")}, "no column “cohesion_kpa”"),
        ({"layers": "ru," + HEADER + "25,110,20,10,30\n"}, "fraction"),
        ({"SEISMIC_COEFFICIENT": 15}, "from 0 to 1"),
        ({"PGA_G": 300}, "Check its unit"),
        ({"SUPPORT_KPA": 30_000}, "in Pa"),
        ({"SUPPORT_KPA": 30, "SUPPORT_TOP_M": 10}, "misses the face"),
    ],
)
def test_bad_input(section, given, message):
    with pytest.raises(QgsProcessingException, match=message):
        section(**given)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"lines": [line((10, -25), (60, 25))]}, "45° off the fall line"),
        ({"lines": [line((5, 20), (25, 0), (70, 0), (70, 10))]}, "bends"),
        ({"lines": [line((30, 0), (70, 0))]}, "reaches an end"),
        ({"cell_m": 2}, "too coarse"),
        ({"WATER_TABLE_M": 3}, "not a depth"),
        ({"layers": HEADER + "360,20,50,30\n340,20,20,30\n"}, "wholly above"),
        ({"layers": SAND}, "unstable at rest"),
    ],
)
def test_doubtful_input(section, given, message):
    assert message in section(**given).warnings


def test_the_example_is_weakened_by_water_and_held_by_its_mesh(run):
    files = {"INPUT": "cliff_illustrative.tif", "SECTION": "section.geojson", "LAYERS": "layers.csv"}
    given = {name: EXAMPLE / file for name, file in files.items()} | {"TRIALS": 300, "OUTPUT": "TEMPORARY_OUTPUT"}
    bare, wet = run("slopesection", **given), run("slopesection", **given, WATER_TABLE_M=720)
    held = run("slopesection", **given, SUPPORT_KPA=30, PGA_G=0.3, REPORT="r.html")
    assert wet["SAFETY_FACTOR"] < bare["SAFETY_FACTOR"] < held["SAFETY_FACTOR"]
    assert not bare.warnings and bare["DISPLACEMENT_CM"] is None
    assert [row["loading"] for row in rows(held["OUTPUT"])] == ["static", "pseudostatic", "yield"]


@pytest.mark.parametrize(("bed", "warned"), [("0,10", True), ("28,24", False)])
def test_a_thin_weak_bed_is_warned_of(section, bed, warned):
    results = section(HEADER + f"110,20,30,25\n99.5,20,{bed}\n99,20,30,25\n")
    assert ("thin weak layer" in results.warnings) == warned


@pytest.mark.parametrize(
    ("layers", "words"),
    [
        (HEADER + ",20,40,30\n5,20,10,20", "not depths"),
        (HEADER + ",20,40,30\n70,22,200,40", ""),
        ("top,gamma,c,phi,pore_pressure_kpa\n,20,40,30,50", "not read: pore_pressure_kpa"),
        ("techo;gamma;c;phi;Nivel freático (m)\n110;20;40;30;105,5", "not read: Nivel freático"),
        ("top,gamma,c,phi,Ru (-),porosidad\n,20,40,30,0.1,0.4", ""),
    ],
)
def test_layers_that_would_play_no_part_as_meant_are_warned_of(section, layers, words):
    warnings = section(layers).warnings
    assert words in warnings if words else not warnings


def test_a_bank_of_few_cells_on_a_long_hillside_is_warned_of(section):
    def hillside(east_m):
        return np.interp(east_m, [0, 39, 40, 80], [110, 106, 100, 96])

    assert "too coarse for the part that slides" in section(ground=hillside, cell_m=2).warnings
    assert "too coarse" not in section(ground=hillside).warnings


def test_a_rough_plain_is_called_flat_and_not_coarse(section):
    with pytest.raises(QgsProcessingException, match="is flat"):
        section(ground=lambda east_m: 100 + 0.4 * np.sin(4 * east_m))
