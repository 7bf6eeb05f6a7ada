"""The design codes of the Americas: their settings, tables and spectra."""
