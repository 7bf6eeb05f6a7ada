"""Print layouts of any subject's maps."""
