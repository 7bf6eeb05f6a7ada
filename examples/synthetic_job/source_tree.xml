<?xml version="1.0" encoding="UTF-8"?>
<!-- Synthetic. -->
<nrml xmlns="http://openquake.org/xmlns/nrml/0.5" xmlns:gml="http://www.opengis.net/gml">
  <logicTree logicTreeID="tree">
    <logicTreeBranchSet branchSetID="files" uncertaintyType="sourceModel">
      <logicTreeBranch branchID="all">
        <uncertaintyModel>sources.xml</uncertaintyModel>
        <uncertaintyWeight>1.0</uncertaintyWeight>
      </logicTreeBranch>
    </logicTreeBranchSet>
    <logicTreeBranchSet branchSetID="mmax" uncertaintyType="maxMagGRAbsolute" applyToSources="fault">
      <logicTreeBranch branchID="m70">
        <uncertaintyModel>7.0</uncertaintyModel>
        <uncertaintyWeight>0.6</uncertaintyWeight>
      </logicTreeBranch>
      <logicTreeBranch branchID="m74">
        <uncertaintyModel>7.4</uncertaintyModel>
        <uncertaintyWeight>0.4</uncertaintyWeight>
      </logicTreeBranch>
    </logicTreeBranchSet>
  </logicTree>
</nrml>
