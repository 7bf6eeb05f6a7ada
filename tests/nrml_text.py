"""Synthetic NRML, for the tests of its readers."""

GR = '<truncGutenbergRichterMFD aValue="3" bValue="1" minMag="5" maxMag="7"/>'
LAYER = "<upperSeismoDepth>2</upperSeismoDepth><lowerSeismoDepth>17</lowerSeismoDepth>"
SIZE = "<magScaleRel>WC1994</magScaleRel><ruptAspectRatio>1.5</ruptAspectRatio>"
PLANES = (
    '<nodalPlaneDist><nodalPlane strike="10" dip="60" rake="90" probability="1"/></nodalPlaneDist>'
    '<hypoDepthDist><hypoDepth depth="5" probability="0.25"/><hypoDepth depth="12" probability="0.75"/></hypoDepthDist>'
)


def nrml(body):
    return (
        '<?xml version="1.0" encoding="utf-8"?>\n<nrml xmlns="http://openquake.org/xmlns/nrml/0.5" '
        f'xmlns:gml="http://www.opengis.net/gml">{body}</nrml>'
    )


def model(*sources, region="Crust", group=""):
    return nrml(
        f'<sourceModel name="m"><sourceGroup tectonicRegion="{region}" {group}>{"".join(sources)}</sourceGroup>'
        "</sourceModel>"
    )


def line(vertices):
    return f"<gml:LineString><gml:posList>{vertices}</gml:posList></gml:LineString>"


def trace(vertices="0 0 0 0.5", dip=45, spacing=""):
    return f"<simpleFaultGeometry {spacing}>{line(vertices)}<dip>{dip}</dip>{LAYER}</simpleFaultGeometry>"


def edges(top="0 0 5 0 1 5", bottom="0.5 0 40 0.5 1 40", spacing=""):
    return (
        f"<complexFaultGeometry {spacing}><faultTopEdge>{line(top)}</faultTopEdge>"
        f"<faultBottomEdge>{line(bottom)}</faultBottomEdge></complexFaultGeometry>"
    )


def point(name="P", law=GR, place="0.2 0.1"):
    geometry = f"<pointGeometry><gml:Point><gml:pos>{place}</gml:pos></gml:Point>{LAYER}</pointGeometry>"
    return f'<pointSource id="{name}" name="n">{geometry}{SIZE}{law}{PLANES}</pointSource>'


def multipoint(kind, lists, name="M"):
    geometry = f"<multiPointGeometry><gml:posList>0 0 0.3 0.3</gml:posList>{LAYER}</multiPointGeometry>"
    law = "".join(f"<{tag}>{values}</{tag}>" for tag, values in lists.items())
    return (
        f'<multiPointSource id="{name}" name="n">{geometry}{SIZE}<multiMFD kind="{kind}" size="2">{law}</multiMFD>'
        f"{PLANES}</multiPointSource>"
    )


def area(name="A", law=GR, grid=""):
    ring = "<gml:LinearRing><gml:posList>0 0 0 1 1 1 1 0</gml:posList></gml:LinearRing>"
    geometry = f"<areaGeometry {grid}><gml:Polygon><gml:exterior>{ring}</gml:exterior></gml:Polygon>{LAYER}"
    return f'<areaSource id="{name}" name="n">{geometry}</areaGeometry>{SIZE}{law}{PLANES}</areaSource>'


def fault(name="F", law=GR, geometry=None, kind="simple", extra=""):
    geometry = geometry or (edges() if kind == "complex" else trace())
    body = f"{law}<rake>90</rake><surface>{geometry}</surface>"
    if kind != "characteristic":
        body = f"{geometry}{SIZE}{law}<rake>90</rake>"
    return f'<{kind}FaultSource id="{name}" name="n">{body}{extra}</{kind}FaultSource>'


def branch_set(kind, branches, **filters):
    """`branches` has the text and weight of each id."""
    body = "".join(
        f'<logicTreeBranch branchID="{name}"><uncertaintyModel>{text}</uncertaintyModel>'
        f"<uncertaintyWeight>{weight}</uncertaintyWeight></logicTreeBranch>"
        for name, (text, weight) in branches.items()
    )
    attributes = " ".join(f'applyTo{name}="{value}"' for name, value in filters.items())
    name = f"set_{next(iter(branches))}"
    return f'<logicTreeBranchSet uncertaintyType="{kind}" branchSetID="{name}" {attributes}>{body}</logicTreeBranchSet>'


def tree(*sets):
    return nrml(f'<logicTree logicTreeID="t">{"".join(sets)}</logicTree>')
