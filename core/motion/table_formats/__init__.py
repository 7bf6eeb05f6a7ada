"""The files that hold a ground-motion model as a table."""
