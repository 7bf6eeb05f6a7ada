"""Finding the files that a job names, inside its folder."""

from __future__ import annotations

import os
from pathlib import Path

from ...errors import InputError
from ...language import tr
from .conventions import Finder


def finder_within(folder: Path) -> Finder:
    """Names are relative to the file that holds them. Backslashes and the wrong case are forgiven."""
    root = folder.resolve()

    def find(name: str, beside: Path) -> Path:
        path = Path(os.path.normpath(beside.resolve().parent / name.replace("\\", "/").replace("\0", "")))
        if path.is_relative_to(root):
            path = _any_case(root, path.relative_to(root).parts)
        if not path.is_relative_to(root):
            raise InputError(
                tr("{file} names {name}, which is outside the job's folder. Move it inside.").format(
                    file=beside.name, name=name
                )
            )
        if not path.is_file():
            raise InputError(
                tr("{file} names {name}, which is not in the job's folder. Add it, or correct the name.").format(
                    file=beside.name, name=name
                )
            )
        return path

    return find


def _any_case(path: Path, parts: tuple[str, ...]) -> Path:
    """With links followed. The folder itself, which is no file, if the system refuses the name."""
    found = path
    try:
        for part in parts:
            others = sorted(found.iterdir()) if found.is_dir() and not (found / part).exists() else []
            found = next((each for each in others if each.name.casefold() == part.casefold()), found / part)
        found.stat()
        return found.resolve()
    except (OSError, RuntimeError):
        return path
