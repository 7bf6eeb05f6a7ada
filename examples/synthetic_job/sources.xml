<?xml version="1.0" encoding="UTF-8"?>
<!-- Synthetic. -->
<nrml xmlns="http://openquake.org/xmlns/nrml/0.5" xmlns:gml="http://www.opengis.net/gml">
  <sourceModel name="A synthetic coast">
    <sourceGroup tectonicRegion="Active Shallow Crust">
      <areaSource id="inland" name="Inland">
        <areaGeometry>
          <gml:Polygon><gml:exterior><gml:LinearRing>
            <gml:posList>-71.3 -30.9 -69.8 -30.9 -69.8 -29.1 -71.3 -29.1</gml:posList>
          </gml:LinearRing></gml:exterior></gml:Polygon>
          <upperSeismoDepth>0</upperSeismoDepth>
          <lowerSeismoDepth>20</lowerSeismoDepth>
        </areaGeometry>
        <magScaleRel>WC1994</magScaleRel>
        <ruptAspectRatio>1.5</ruptAspectRatio>
        <truncGutenbergRichterMFD aValue="3.8" bValue="1.0" minMag="5.0" maxMag="6.6"/>
        <nodalPlaneDist><nodalPlane strike="0" dip="50" rake="90" probability="1"/></nodalPlaneDist>
        <hypoDepthDist><hypoDepth depth="10" probability="1"/></hypoDepthDist>
      </areaSource>
      <simpleFaultSource id="fault" name="Mountain front">
        <simpleFaultGeometry>
          <gml:LineString><gml:posList>-70.6 -30.5 -70.55 -30.1 -70.6 -29.7</gml:posList></gml:LineString>
          <dip>45</dip>
          <upperSeismoDepth>0</upperSeismoDepth>
          <lowerSeismoDepth>15</lowerSeismoDepth>
        </simpleFaultGeometry>
        <magScaleRel>WC1994</magScaleRel>
        <ruptAspectRatio>2</ruptAspectRatio>
        <truncGutenbergRichterMFD aValue="3.0" bValue="0.9" minMag="6.0" maxMag="7.0"/>
        <rake>90</rake>
      </simpleFaultSource>
    </sourceGroup>
    <sourceGroup tectonicRegion="Subduction Interface">
      <complexFaultSource id="trench" name="Interface">
        <complexFaultGeometry>
          <faultTopEdge><gml:LineString><gml:posList>-72.6 -32.0 10 -72.4 -30.0 10 -72.2 -28.0 10</gml:posList></gml:LineString></faultTopEdge>
          <faultBottomEdge><gml:LineString><gml:posList>-71.4 -32.0 50 -71.2 -30.0 50 -71.0 -28.0 50</gml:posList></gml:LineString></faultBottomEdge>
        </complexFaultGeometry>
        <magScaleRel>StrasserInterface</magScaleRel>
        <ruptAspectRatio>2</ruptAspectRatio>
        <truncGutenbergRichterMFD aValue="4.9" bValue="0.9" minMag="7.0" maxMag="8.4"/>
        <rake>90</rake>
      </complexFaultSource>
    </sourceGroup>
  </sourceModel>
</nrml>
