"""Imported layers give the answer of the job that they came from. The jobs are synthetic, or OpenQuake's cases."""

import json
import shutil

import numpy as np
import pytest
from osgeo import gdal
from pytest import approx
from qgis.core import QgsProcessingException

from sismo.tests.import_support import gap_to_job, imported, study_of
from sismo.tests.job_support import edit, varied_job
from sismo.tests.qgis_support import by_code, rows

SMALL = {"intensity_measure_types_and_levels": "{'PGA': [0.02, 0.1, 0.4], 'SA(1.0)': [0.02, 0.3]}", "quantiles": None}
NRML = '<nrml xmlns="http://openquake.org/xmlns/nrml/0.5" xmlns:gml="http://www.opengis.net/gml">{}</nrml>'
CORNERS = {"topLeft": (0, 0, 1), "topRight": (0, 0.2, 1), "bottomLeft": (0.05, 0, 12), "bottomRight": (0.05, 0.2, 12)}


def point(name, longitude, law='<truncGutenbergRichterMFD aValue="3" bValue="1" minMag="4.8" maxMag="7"/>'):
    return f"""<pointSource id="{name}"><pointGeometry><gml:Point><gml:pos>{longitude} -30.1</gml:pos></gml:Point>
<upperSeismoDepth>0</upperSeismoDepth><lowerSeismoDepth>20</lowerSeismoDepth></pointGeometry>
<magScaleRel>WC1994</magScaleRel><ruptAspectRatio>1</ruptAspectRatio>{law}<nodalPlaneDist>
<nodalPlane strike="10" dip="50" rake="90" probability="0.4"/>
<nodalPlane strike="80" dip="90" rake="0" probability="0.6"/>
</nodalPlaneDist><hypoDepthDist><hypoDepth depth="3" probability="1"/></hypoDepthDist></pointSource>"""


def plane(south):
    corners = (f'<{name} lon="{x - 71.3}" lat="{y + south}" depth="{z}"/>' for name, (x, y, z) in CORNERS.items())
    return f"<planarSurface>{''.join(corners)}</planarSurface>"


PLANES = f"""<characteristicFaultSource id="planes"><incrementalMFD minMag="6.8" binWidth="0.1">
<occurRates>0.002 0.001</occurRates></incrementalMFD><rake>-90</rake><surface>{plane(-30.2)}{plane(-29.9)}</surface>
</characteristicFaultSource>"""


def model(*sources):
    group = f'<sourceGroup tectonicRegion="Active Shallow Crust">{"".join(sources)}</sourceGroup>'
    return NRML.format(f"<sourceModel>{group}</sourceModel>")


def branch(name, value, weight):
    return (
        f'<logicTreeBranch branchID="{name}"><uncertaintyModel>{value}</uncertaintyModel>'
        f"<uncertaintyWeight>{weight}</uncertaintyWeight></logicTreeBranch>"
    )


@pytest.fixture
def nested(tmp_path):
    """Two source models, of which one has branches of its own, and models whose weights change at 1 s."""

    def make(**values):
        path = varied_job(tmp_path, **SMALL | values)
        (path.parent / "other.xml").write_text(model(point("a", -71.4), point("b", -71), PLANES), encoding="utf-8")
        tree, models = path.parent / "source_tree.xml", path.parent / "model_tree.xml"
        edit(tree, "<uncertaintyWeight>1.0<", "<uncertaintyWeight>0.7<")
        edit(tree, '"sourceModel">', '"sourceModel">' + branch("other", "other.xml", 0.3))
        edit(tree, 'applyToSources="fault"', 'applyToSources="fault" applyToBranches="all"')
        for usual, own in ((0.55, 0.1), (0.45, 0.9)):
            end = f"{usual}</uncertaintyWeight>"
            edit(models, end, f'{end}<uncertaintyWeight imt="SA(1.0)">{own}</uncertaintyWeight>')
        return path

    return make


@pytest.mark.parametrize(
    "values",
    [
        {},
        {"minimum_magnitude": 5.7, "minimum_distance": 15, "shift_hypo": "true", "reference_vs30_type": "measured"},
        {"maximum_distance": "[(5.5, 20), (7, 60), (9, 300)]", "reference_backarc": "true"},
        {"intensity_measure_types_and_levels": "{'PGA': [0.05]}", "maximum_distance": 40, "filter_distance": "rjb"},
    ],
    ids=["plain", "least", "by magnitude", "rjb"],
)
def test_the_layers_give_the_jobs_curves(run, write, nested, values):
    path = nested(**values)
    results = imported(run, path)
    assert not results.warnings
    assert gap_to_job(run, write, path, results)[0] < 1e-4


def test_an_archive_through_shapefiles_in_another_crs(run, write, nested, tmp_path):
    path = nested()
    results = imported(run, shutil.make_archive(tmp_path / "model", "zip", path.parent), ".shp", REPORT="r.html")
    for name in ("OUTPUT", "OUTPUT_FAULTS", "OUTPUT_POINTS", "OUTPUT_SURFACES"):
        gdal.VectorTranslate(str(tmp_path / f"utm{name}.gpkg"), results[name], dstSRS="EPSG:32719")
        results[name] = tmp_path / f"utm{name}.gpkg"
    assert gap_to_job(run, write, path, results)[0] < 1e-3
    assert "TRUNCATION" in (tmp_path / "r.html").read_text(encoding="utf-8")


def test_the_tree_and_the_parameters_are_the_jobs(run, nested):
    results = imported(run, nested())
    tree = rows(results["OUTPUT_LOGIC_TREE"])
    assert {row["branch"]: row["in_branch"] or "" for row in tree if row["branch"]} == {
        "other": "",
        "all": "",
        "all_m70": "all",
        "all_m74": "all",
    }
    assert any("z1=200" in row["gmpe"] and row["by_period"] == "1=0.9" for row in tree if row["gmpe"])
    given = json.loads(results["PARAMETERS"])
    assert (given["TRUNCATION"], given["VS30"], given["YEARS"], given["PERIODS"]) == ("3", "500", "50", "0, 1")
    assert by_code(results["OUTPUT_SURFACES"], "id")["trench"]["max_rrup"] == "400"


def test_quantiles_and_disaggregation_follow_the_nested_tree(run, write, nested, tmp_path):
    """The extreme quantiles are realisations of one source model, so the other's sources add nothing to them."""
    study = study_of(imported(run, nested())) | {"SITES": write("s.csv", "lat,lon\n-30,-71.5\n"), "PERIODS": "1"}
    del study["RETURN_PERIODS"], study["YEARS"]
    curves = rows(run("hazardcurves", **study, QUANTILES="0.001,0.29", OUTPUT="memory:")["OUTPUT"])
    rate = {row["statistic"]: row["annual_rate"] for row in curves if row["level_g"] == 0.1}
    lone = {name: study[name] for name in ("POINTS", "SITES", "VS30", "TRUNCATION", "PERIODS")}
    planes = str(tmp_path / "planes.gpkg")
    gdal.VectorTranslate(planes, study["SURFACES"], where="id = 'planes'")
    alone = []
    for row in rows(study["LOGIC_TREE"])[:2]:
        tree = write("one.csv", f"gmpe,branch,weight\n{row['gmpe']},,1\n,other,1\n")
        found = run("hazardcurves", **lone, SURFACES=planes, LOGIC_TREE=tree, LEVELS_G="0.1", OUTPUT="memory:")
        alone.append(rows(found["OUTPUT"])[0]["annual_rate"])
    assert [rate["quantile_0.001"], rate["quantile_0.29"]] == approx(sorted(alone), rel=1e-4)
    shares = rows(run("disaggregation", **study, LEVEL_G=0.1, OUTPUT="memory:")["OUTPUT"])
    assert sum(row["annual_rate"] for row in shares) == approx(rate["mean"], rel=0.02)


def test_the_unsupported_stops_it_or_marks_every_layer(run, write, tmp_path):
    path = varied_job(tmp_path, **SMALL)
    edit(path.parent / "model_tree.xml", "ChiouYoungs2014", "Unheard2099")
    edit(path.parent / "sources.xml", "<areaSource ", '<kiteFaultSource id="k"/><areaSource ')
    with pytest.raises(QgsProcessingException, match="(?s)kiteFaultSource.*Unheard2099"):
        imported(run, path)
    results = imported(run, path, SKIP_UNSUPPORTED=True)
    assert all("Unheard2099" in rows(results[name])[0]["missing"] for name in ("OUTPUT", "OUTPUT_LOGIC_TREE"))
    curves = run("hazardcurves", **study_of(results), SITES=write("s.csv", "lat,lon\n-30,-71.5\n"), OUTPUT="memory:")
    assert "not the whole model" in curves.warnings


def test_what_has_no_output_is_named(run, nested):
    results = run("importsources", INPUT=nested(), OUTPUT="z.gpkg")
    assert set(results["SKIPPED"].split(",")) == {"a", "b", "planes", "fault", "trench"}
    assert all(f"{name} was not asked for" in results.warnings for name in ("POINTS", "SURFACES", "LOGIC_TREE"))
    assert rows(results["OUTPUT"])[0]["missing"] == "faults, points, surfaces"


def test_ground_that_differs_between_sites_is_warned_of(run, tmp_path):
    path = varied_job(tmp_path, **SMALL)
    (path.parent / "sites.csv").write_text("lon,lat,vs30,z1pt0\n-71,-30,300,90\n-71,-31,600,20\n", encoding="utf-8")
    results = imported(run, path)
    assert "differ in z1pt0" in results.warnings and "VS30" not in json.loads(results["PARAMETERS"])


def test_a_lone_source_model_gives_points_and_surfaces(run, write):
    path = write("m.xml", model(point("a", -71.4), PLANES))
    with pytest.raises(QgsProcessingException, match="OUTPUT_POINTS was not asked for: a"):
        run("importsources", INPUT=path, OUTPUT="z.gpkg")
    layers = study_of(imported(run, path)) | {"LOGIC_TREE": None, "SITES": write("s.csv", "lat,lon\n-30,-71.5\n")}
    curves = run("hazardcurves", **layers, GMPE="boore2014", PERIODS="0", LEVELS_G="1e-6", OUTPUT="memory:")
    assert rows(curves["OUTPUT"])[0]["annual_rate"] == approx(10**-1.8 - 10**-4 + 0.003, rel=1e-4)


def test_a_shapefile_that_would_cut_a_list_is_refused(run, write):
    rates = " ".join(map(str, np.geomspace(0.1, 1e-5, 40)))
    law = f'<incrementalMFD minMag="4.05" binWidth="0.1"><occurRates>{rates}</occurRates></incrementalMFD>'
    with pytest.raises(QgsProcessingException, match="OUTPUT_POINTS.*would cut “magnitudes”"):
        imported(run, write("m.xml", model(point("a", -71.4, law))), ".shp")


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ("boore2014,,,1,1=0.5", "by_period: the weights"),
        ("boore2014,,,1,long=1", "line 2.*must pair periods"),
        ("boore2014,,a,1,", "only for source branches"),
        ("boore2014,,,1,\n,a,nowhere,1,", "“in_branch” of “a”"),
    ],
)
def test_bad_trees(run, write, lines, message):
    points = write("p.csv", "lat,lon,rate,b,mmin,mmax,branch\n-30,-71,0.1,1,5,7,a\n")
    tree = write("t.csv", f"gmpe,branch,in_branch,weight,by_period\n{lines}\n")
    with pytest.raises(QgsProcessingException, match=message):
        run(
            "hazardcurves", POINTS=points, SITES=write("s.csv", "lat,lon\n-30,-71\n"), LOGIC_TREE=tree, OUTPUT="memory:"
        )


@pytest.mark.parametrize(
    "job",
    [
        *(f"openquake-cases/classical/case_{number:02}/job.ini" for number in (4, 18, 24, 53, 63)),
        *(f"openquake-cases/logictree/case_{number:02}/job.ini" for number in (7, 10, 15, 20, 68, 84)),
    ],
)
def test_published_jobs(run, write, data, job):
    path = data / "published" / job
    assert gap_to_job(run, write, path, imported(run, path))[0] < 1e-3
