<PAMDataset>
  <PAMRasterBand band="1">
    <Description>Elevation (illustrative)</Description>
    <Metadata>
      <MDI key="STATISTICS_MAXIMUM">765</MDI>
      <MDI key="STATISTICS_MEAN">734.17485961914</MDI>
      <MDI key="STATISTICS_MINIMUM">700</MDI>
      <MDI key="STATISTICS_STDDEV">30.768558054497</MDI>
      <MDI key="STATISTICS_VALID_PERCENT">100</MDI>
    </Metadata>
  </PAMRasterBand>
</PAMDataset>
