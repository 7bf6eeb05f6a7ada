<?xml version="1.0" encoding="UTF-8"?>
<!-- Synthetic. -->
<nrml xmlns="http://openquake.org/xmlns/nrml/0.5" xmlns:gml="http://www.opengis.net/gml">
  <logicTree logicTreeID="tree">
    <logicTreeBranchSet branchSetID="crust" uncertaintyType="gmpeModel" applyToTectonicRegionType="Active Shallow Crust">
      <logicTreeBranch branchID="boore">
        <uncertaintyModel>BooreEtAl2014</uncertaintyModel>
        <uncertaintyWeight>0.55</uncertaintyWeight>
      </logicTreeBranch>
      <logicTreeBranch branchID="chiou">
        <uncertaintyModel>ChiouYoungs2014</uncertaintyModel>
        <uncertaintyWeight>0.45</uncertaintyWeight>
      </logicTreeBranch>
    </logicTreeBranchSet>
    <logicTreeBranchSet branchSetID="interface" uncertaintyType="gmpeModel" applyToTectonicRegionType="Subduction Interface">
      <logicTreeBranch branchID="zhao">
        <uncertaintyModel>ZhaoEtAl2006SInter</uncertaintyModel>
        <uncertaintyWeight>0.3</uncertaintyWeight>
      </logicTreeBranch>
      <logicTreeBranch branchID="hydro">
        <uncertaintyModel>AbrahamsonEtAl2015SInter</uncertaintyModel>
        <uncertaintyWeight>0.7</uncertaintyWeight>
      </logicTreeBranch>
    </logicTreeBranchSet>
  </logicTree>
</nrml>
