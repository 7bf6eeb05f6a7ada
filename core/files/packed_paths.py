"""Members of archives that stand in for files, so that readers which take a path need no unpacking."""

from __future__ import annotations

import io
from pathlib import Path
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any

from .archives import Entry, entries_of, is_archive

if TYPE_CHECKING:
    _DiskPath = Path
else:
    _DiskPath = type(Path())  # `Path` itself takes subclasses only from Python 3.12


class PackedPath(_DiskPath):
    """A member of an archive, held in memory. Readers that take a path read it as they would a file."""

    data: bytes

    def open(self, *_: Any, **__: Any) -> Any:
        return io.BytesIO(self.read_bytes())

    def read_bytes(self) -> bytes:
        return self.data if hasattr(self, "data") else Path(self).read_bytes()

    def stat(self, **options: Any) -> Any:
        if hasattr(self, "data"):
            return SimpleNamespace(st_size=len(self.data), st_mode=0o100444)
        return Path(self).stat(**options)


def packed_path(place: Path, data: bytes) -> PackedPath:
    path = PackedPath(place)
    path.data = data
    return path


def file_or_member(path: Path) -> Path:
    """The path itself or, for one such as ``model.zip/tables/a.hdf5``, the member that it names."""
    for holder in (path, *path.parents):
        for archive in (holder, holder.parent / f"{holder.name}.gz"):
            if archive.is_file():
                entries = entries_of(archive, archive.name) if archive != path and is_archive(archive) else ()
                found = (each for each in entries if isinstance(each, Entry) and each.path == path)
                return next((packed_path(path, each.read()) for each in found), path)
    return path
