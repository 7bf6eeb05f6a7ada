"""Reading a source logic tree."""

from __future__ import annotations

from pathlib import Path

from ...errors import Progress, Warn, ignore
from .conventions import Finder, Meshes
from .trees import SourceTree


def read_source_tree(
    path: Path, meshes: Meshes, find: Finder | None = None, warn: Warn = ignore, progress: Progress = ignore
) -> SourceTree:
    """`path` is a logic tree or one source model. Without `find`, files must be in its folder or below."""
    raise NotImplementedError
