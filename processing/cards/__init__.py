"""What the dock shows of a clicked place, and what a layer keeps so that a click can be answered."""
