"""Reading a ground-motion logic tree."""

from __future__ import annotations

from collections.abc import Collection
from pathlib import Path

from ...errors import Warn, ignore
from .conventions import Finder
from .trees import ModelTree


def read_model_tree(
    path: Path, regions: Collection[str] | None = None, find: Finder | None = None, warn: Warn = ignore
) -> ModelTree:
    """The branches of these `regions`, or of all. One that the tree lacks is an InputError."""
    raise NotImplementedError


def single_model_tree(text: str, regions: Collection[str], path: Path, find: Finder | None = None) -> ModelTree:
    """The tree of the `gsim` of the job at `path`: one model for every region."""
    raise NotImplementedError
