"""Point sources: their ruptures, the grids that stand for zones, and their exceedance rates."""
