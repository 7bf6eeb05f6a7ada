"""A job's files: on disk, in its ZIP, or in an archive beside it. Nothing is unpacked to disk."""

from __future__ import annotations

import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ...errors import InputError, Warn, ignore, listing
from ...files.archives import Entry, entries_of, is_archive
from ...files.packed import check_unpacked_size
from ...files.packed_paths import PackedPath, packed_path
from ...language import tr
from .file_names import finder_within

MOST_HELD_BYTES = 1024 * 2**20
_TABLE_SUFFIXES = (".hdf5", ".h5")
_MODEL_SUFFIXES = (".ini", ".xml", ".nrml", ".gml", ".csv", ".txt", *_TABLE_SUFFIXES)
_ARCHIVE_SUFFIXES = (".zip", ".gz", ".tgz", ".tar")


class JobFiles:
    """`member` chooses among the .ini files of an archive or a folder.

    A job in an archive sees only that archive. One on disk sees its folder and, since published jobs share their
    sources through ``../``, the model files under the folder above it.
    """

    def __init__(self, path: Path, member: str = "", inform: Warn = ignore) -> None:
        path = path.resolve()
        self.on_disk: set[Path] = set()  # what has been read, which no output may replace
        self._inform, self._held_bytes = inform, 0
        self._members: dict[Path, dict[str, PackedPath]] = {}
        self._archive = path if path.is_file() and is_archive(path) else None
        if self._archive:
            members = dict.fromkeys(self._members_of(path).values())
            self.ini: Path = _chosen([each for each in members if each.suffix.lower() == ".ini"], member, path, inform)
        else:
            self.ini = _chosen(sorted(path.glob("*.ini")), member, path, inform) if path.is_dir() else path
        self.on_disk.add(self._archive or self.ini)

    def find(self, name: str, beside: Path) -> Path:
        """The file that the one at `beside` names."""
        name = name.strip().replace("\\", "/").replace("\0", "")
        wanted = Path(os.path.normpath(Path(beside).parent / name))
        if self._archive:
            if found := self._members_of(self._archive).get(_key(wanted)):
                return found
            raise InputError(
                tr("{file} names {name}, which is not in {archive}. Add it, or correct the name.").format(
                    file=beside.name, name=name, archive=self._archive.name
                )
            )
        root = self._root_for(name, wanted)
        try:
            path = finder_within(root)(name, Path(beside))
        except InputError:
            if wanted.is_relative_to(root) and (packed := self._from_archive_near(wanted, root)):
                return packed
            raise
        if not path.is_relative_to(self.ini.parent):
            self._inform(tr("{name} is read from a folder beside the job's.").format(name=name))
        self.on_disk.add(path)
        return path

    def _root_for(self, name: str, wanted: Path) -> Path:
        folder, above = self.ini.parent, self.ini.parent.parent
        shared = above != above.parent and folder != Path.home()
        if shared and not Path(name).is_absolute() and wanted.is_relative_to(above):
            hidden = any(part.startswith(".") for part in wanted.relative_to(above).parts)
            if wanted.suffix.lower() in _MODEL_SUFFIXES and not hidden:
                return above
        return folder

    def _from_archive_near(self, wanted: Path, root: Path) -> PackedPath | None:
        """An archive named like the file or its folder is trusted. Of the others, only one may hold it."""
        top = self.ini.parent if wanted.is_relative_to(self.ini.parent) else root
        # `is_dir` would raise on a name that is too long.
        folders = [each for each in wanted.parents if each.is_relative_to(top) and os.path.isdir(each)]  # noqa: PTH112
        archives = [each for folder in folders for each in sorted(folder.iterdir()) if _is_packed(each, root)]
        stems = {_stem(each) for each in (wanted, *wanted.parents) if each != top and each.is_relative_to(top)}
        for candidates in ([each for each in archives if _stem(each) in stems], archives):
            holders = [each for each in candidates if self._holds(each, wanted, _stem(each) in stems)]
            if len(holders) > 1 and len({self._members[each][_key(wanted)].data for each in holders}) > 1:
                raise InputError(
                    tr("{name} differs between {archives}. Unpack the right one.").format(
                        name=wanted.name, archives=listing(each.name for each in holders)
                    )
                )
            if holders:
                self._inform(tr("{name} is read from {archive}.").format(name=wanted.name, archive=holders[0].name))
                self.on_disk.add(holders[0])
                return self._members[holders[0]][_key(wanted)]
        return None

    def _holds(self, archive: Path, wanted: Path, likely: bool) -> bool:
        if not likely and archive not in self._members:  # another download is neither kept nor complained of
            entries = (each for each in entries_of(archive, archive.name) if isinstance(each, Entry))
            if not any(_key(wanted) in map(_key, _places(entry)) for entry in entries):
                return False
        return _key(wanted) in self._members_of(archive)

    def _members_of(self, archive: Path) -> dict[str, PackedPath]:
        if archive not in self._members:
            members: dict[str, PackedPath] = {}
            for entry in entries_of(archive, archive.name):
                if isinstance(entry, InputError):
                    raise entry
                if _is_model_file(entry):
                    data = entry.read()
                    self._held_bytes += len(data)
                    check_unpacked_size(archive.name, self._held_bytes, MOST_HELD_BYTES)
                    for place in _places(entry, self._archive):
                        # A table's path becomes its model's text, so it must lead back into the archive.
                        packed = packed_path(entry.path if place.suffix.lower() in _TABLE_SUFFIXES else place, data)
                        if place == entry.path or _key(place) not in members:
                            members[_key(place)] = packed
            self._members[archive] = members
        return self._members[archive]


def _places(entry: Entry, kept: Path | None = None) -> Iterator[Path]:
    """Where a member would lie once its archive was unpacked in place, or into a folder of the archive's name."""
    holder = next((each for each in entry.archives if each in entry.path.parents), None)
    if holder is None or kept is not None and holder in (kept, kept.with_suffix("")):
        yield entry.path
    else:
        inner = entry.path.relative_to(holder)
        yield from (holder.parent / inner, holder.parent / holder.name.partition(".")[0] / inner)


def _chosen(jobs: list[Any], member: str, holder: Path, inform: Warn) -> Path:
    """The one that `member` names, the only one, or else the only job.ini."""
    names = {job: "/".join(job.parts[len(holder.parts) :]) or job.name for job in jobs}
    ending = "/" + (member.replace("\\", "/").casefold() or "job.ini")
    matching = [job for job in jobs if f"/{names[job]}".casefold() == ending] or [
        job for job in jobs if f"/{names[job]}".casefold().endswith(ending)
    ]
    matching = jobs if len(jobs) == 1 and not member else matching
    if not jobs:
        raise InputError(tr("{file} holds no .ini file, so it is not an OpenQuake job.").format(file=holder.name))
    if len(matching) != 1:
        raise InputError(
            tr("Set JOB_FILE to one of the jobs in {file}: {jobs}.").format(
                file=holder.name, jobs=listing(names.values())
            )
        )
    if others := [name for job, name in names.items() if job != matching[0] and not member]:
        inform(
            tr("{job} is run. JOB_FILE chooses another: {jobs}.").format(job=names[matching[0]], jobs=listing(others))
        )
    return matching[0]  # type: ignore[no-any-return]


def _is_model_file(entry: Entry) -> bool:
    resource_fork = entry.path.name.startswith("._")
    return entry.path.suffix.lower() in _MODEL_SUFFIXES and bool(entry.head.strip()) and not resource_fork


def _is_packed(path: Path, root: Path) -> bool:
    return path.suffix.lower() in _ARCHIVE_SUFFIXES and path.is_file() and path.resolve().is_relative_to(root)


def _stem(path: Path) -> str:
    return path.name.partition(".")[0].casefold()


def _key(path: Path) -> str:
    return path.as_posix().casefold()
