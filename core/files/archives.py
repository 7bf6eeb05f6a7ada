"""The files inside ZIP, tar and gzip archives, nested ones too. They are read in memory: nothing is written."""

from __future__ import annotations

import gzip
import io
import re
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import IO, Any

from ..errors import InputError
from ..language import tr
from .packed import check_unpacked_size, damaged
from .text import MAXIMUM_FILE_BYTES, empty_file, read_bytes

#: For one file on disk, with all that is nested in it.
MOST_LEVELS, MOST_MEMBERS, MOST_UNPACKED_BYTES = 5, 50_000, 4096 * 2**20
#: ZIP files that are one document.
DOCUMENTS = (".xlsx", ".xlsm", ".ods", ".docx", ".odt", ".pptx", ".kmz", ".qgz")
_HEAD_BYTES = 1000
_DAMAGE = (zipfile.BadZipFile, tarfile.TarError, zlib.error, EOFError, OSError, ValueError, NotImplementedError)


@dataclass(frozen=True)
class Entry:
    """A file on disk or in an archive. A member can be read only until the walk moves on."""

    path: Path  # an archive counts as a folder, and a gzip file as the file that it holds
    name: str  # for messages
    open: Callable[[], IO[bytes]]
    archives: tuple[Path, ...] = ()  # those around it, the nearest first
    head: bytes = b""  # enough to tell its format

    def read(self) -> bytes:
        if not self.archives:
            return read_bytes(self.path)
        data = _bytes_of(self, MAXIMUM_FILE_BYTES + 1)
        check_unpacked_size(self.name, len(data), MAXIMUM_FILE_BYTES)
        if not data.strip():
            raise empty_file(self.name)
        return data


@dataclass
class _Allowance:
    """What an archive has unpacked to so far."""

    name: str
    members: int = 0
    size: int = 0

    def spend(self, members: int, size: int) -> None:
        self.members, self.size = self.members + members, self.size + size
        self.check()

    def check(self) -> None:
        check_unpacked_size(self.name, self.size, MOST_UNPACKED_BYTES)
        if self.members > MOST_MEMBERS:
            raise InputError(
                tr("{file} holds over {limit} files, which is the limit. Unpack it.").format(
                    file=self.name, limit=MOST_MEMBERS
                )
            )


def entries_of(path: Path, name: str) -> Iterator[Entry | InputError]:
    """The file itself, or its members in the order of their names, with an error for each that cannot be opened."""
    try:
        yield from _walk(Entry(path, name, lambda: path.open("rb")), _Allowance(name))
    except InputError as error:
        yield error


def is_archive(path: Path) -> bool:
    try:
        return _unpacker(_with_head(Entry(path, path.name, lambda: path.open("rb")))) is not None
    except InputError:
        return False


def _walk(entry: Entry, allowance: _Allowance) -> Iterator[Entry | InputError]:
    entry = _with_head(entry)
    members = _unpacker(entry)
    if members is None:
        yield entry
        return
    if len(entry.archives) >= MOST_LEVELS:
        raise InputError(
            tr("{file} lies inside {limit} archives, which is the limit. Unpack them.").format(
                file=entry.name, limit=MOST_LEVELS
            )
        )
    # Seeking in a compressed member unpacks it anew each time.
    with _reported(entry.name), io.BytesIO(entry.read()) if entry.archives else entry.open() as file:
        for member in members(entry, file, allowance):
            try:
                yield from _walk(member, allowance)
            except InputError as error:
                allowance.check()  # past a limit, the whole archive is left
                yield error


def _unpacker(entry: Entry) -> Callable[[Entry, IO[bytes], _Allowance], Iterator[Entry]] | None:
    if entry.head.startswith((b"PK\x03\x04", b"PK\x05\x06")) and entry.path.suffix.lower() not in DOCUMENTS:
        return _zip_members
    if entry.head.startswith(b"\x1f\x8b\x08"):
        return _gzip_member
    return _tar_members if entry.head[257:262] == b"ustar" else None


def _zip_members(entry: Entry, file: IO[bytes], allowance: _Allowance) -> Iterator[Entry]:
    with zipfile.ZipFile(file) as archive:
        members = [each for each in archive.infolist() if not each.filename.endswith(("/", "\\"))]
        allowance.spend(len(members), sum(each.file_size for each in members))
        # Other methods unpack a whole block at once, whatever its size.
        if any(each.flag_bits & 1 or each.compress_type not in (0, zipfile.ZIP_DEFLATED) for each in members):
            raise InputError(
                tr("{file} has a password, or an unusual compression. Unpack it first.").format(file=entry.name)
            )
        yield from _inside(entry, [(each.filename, partial(archive.open, each)) for each in members])


def _tar_members(entry: Entry, file: IO[bytes], allowance: _Allowance) -> Iterator[Entry]:
    with tarfile.open(fileobj=file, mode="r:") as archive:
        members = []
        for each in archive:
            allowance.spend(1, each.size)
            if each.isfile():
                members.append((each.name, partial(archive.extractfile, each)))
        yield from _inside(entry, members)


def _gzip_member(entry: Entry, file: IO[bytes], allowance: _Allowance) -> Iterator[Entry]:
    with gzip.open(file, "rb") as packed:
        data = packed.read(MAXIMUM_FILE_BYTES + 1)
    allowance.spend(1, len(data))
    check_unpacked_size(entry.name, len(data), MAXIMUM_FILE_BYTES)
    path = entry.path.with_suffix("") if entry.path.suffix.lower() == ".gz" else entry.path
    yield Entry(path, entry.name, partial(io.BytesIO, data), (entry.path, *entry.archives))


def _inside(entry: Entry, members: list[tuple[str, Any]]) -> Iterator[Entry]:
    if not members:
        raise empty_file(entry.name)
    # No name may lead out of the archive, where a file on disk would be taken for its neighbour.
    named = [
        ([part for part in re.split(r"[/\\:]", name) if part.strip(".")] or ["_"], opener) for name, opener in members
    ]
    for parts, opener in sorted(named, key=lambda member: member[0]):
        yield Entry(entry.path.joinpath(*parts), "/".join([entry.name, *parts]), opener, (entry.path, *entry.archives))


def _with_head(entry: Entry) -> Entry:
    try:
        return replace(entry, head=_bytes_of(entry, _HEAD_BYTES))
    except InputError:
        if entry.archives:
            raise
        return entry  # reading it will say why


def _bytes_of(entry: Entry, most: int) -> bytes:
    with _reported(entry.name), entry.open() as file:
        return file.read(most)


@contextmanager
def _reported(name: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except _DAMAGE as error:
        raise damaged(name) from error
