"""Faults as meshes: simple, complex and characteristic."""
