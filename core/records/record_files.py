"""Walking the files under a folder and inside its archives, and handing each to the reader of its format."""

from __future__ import annotations

import json
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from ..errors import InputError, Progress, ignore, listing
from ..files.archives import Entry, entries_of, is_archive
from ..files.staging_folders import is_staged
from ..files.text import decode, read_text
from ..language import tr
from .formats import seed
from .formats.common import File, Reading, UnknownFormatError
from .formats.header_values import position, time_in
from .formats.known import FORMATS
from .other_files import is_no_record
from .record import Earthquake, Record

_EVENT_FILE = "event.json"
_COMPANION_BYTES = 2**16  # they describe one earthquake or station


@dataclass(frozen=True)
class Skipped:
    """A file that gave no record. The message names it."""

    message: str


@dataclass(frozen=True)
class FileParts:
    """What one file holds: whole records, or channels that have yet to be gathered."""

    path: Path
    parts: list[Record]
    archive: Path | None  # the nearest around it


def read_files(
    folder: Path, reading: Reading, progress: Progress = ignore, ignored: Collection[Path] = ()
) -> Iterator[FileParts | Skipped]:
    """One file at a time, in the order of their paths. `folder` may be a single file or archive."""
    paths, reading = files_under(folder), replace(reading, inventory=[])
    companions: dict[Path, str] = {}
    wanted, passed_over = 0, []
    # What describes the records may come after them, so it is gathered first.
    for entry in _entries(paths, folder):
        progress(0)
        if isinstance(entry, InputError):
            yield Skipped(str(entry))
        elif entry.path in ignored:
            continue
        elif is_no_record(entry):
            passed_over.append(entry.name)
        elif _is_companion(entry):
            yield from _keep(entry, reading, companions)
        else:
            wanted += 1
    if passed_over:
        note = tr("Passed over, since they are not records: {names}.").format(names=listing(passed_over, 3))
        reading.inform(note)
        if not wanted and not ignored:
            yield Skipped(note)
    entries = (entry for entry in _entries(paths, folder) if isinstance(entry, Entry) and entry.path not in ignored)
    for index, entry in enumerate(each for each in entries if not is_no_record(each) and not _is_companion(each)):
        progress(index / max(wanted, index + 1))
        try:
            yield FileParts(entry.path, _parts(entry, reading, companions), next(iter(entry.archives), None))
        except InputError as error:
            yield Skipped(_named(error, entry))


def files_under(folder: Path) -> list[Path]:
    if not folder.exists():
        raise InputError(tr("The folder {folder} does not exist.").format(folder=folder))
    found = (path for path in folder.rglob("*") if not is_staged(path.relative_to(folder)) and path.is_file())
    paths = sorted(found) if folder.is_dir() else [folder]
    if not paths:
        raise InputError(tr("The folder {folder} holds no file.").format(folder=folder))
    return paths


def entries_under(folder: Path) -> Iterator[Entry]:
    """Those that can be opened. `read_files` reports the others."""
    return (entry for entry in _entries(files_under(folder), folder) if isinstance(entry, Entry))


def other_entries(folder: Path, names: Collection[str], progress: Progress = ignore) -> set[Path]:
    """What `read_files` should ignore so as to read only these files, with what describes them."""
    others = set()
    for entry in entries_under(folder):
        progress(0.0)
        if entry.name not in names and not _is_companion(entry):
            others.add(entry.path)
    return others


def holds_input(path: Path, reading: Reading) -> bool:
    """Whether a file in a folder of records would be read, or may be a record that waits for its unit or response."""
    if is_archive(path) or path.suffix.lower() == ".hv":
        return True
    (entry,) = entries_of(path, path.name)
    try:
        return isinstance(entry, Entry) and (
            _is_companion(entry) or bool(_parts(entry, replace(reading, needs_calibration=False), {}))
        )
    except InputError:
        return False


def _entries(paths: list[Path], folder: Path) -> Iterator[Entry | InputError]:
    for path in paths:
        yield from entries_of(path, path.relative_to(folder).as_posix() if folder.is_dir() else path.name)


def _is_companion(entry: Entry) -> bool:
    return entry.path.name == _EVENT_FILE or entry.path.suffix == ".metadata" or seed.is_inventory(entry.head)


def _keep(entry: Entry, reading: Reading, companions: dict[Path, str]) -> Iterator[Skipped]:
    try:
        if seed.is_inventory(entry.head):
            reading.inventory.append(seed.read_inventory(File(entry.path, entry.read())))
        elif entry.archives:
            companions[entry.path] = decode(entry.read()[:_COMPANION_BYTES], entry.name)
    except InputError as error:
        yield Skipped(_named(error, entry))


def _beside(entry: Entry, companions: Mapping[Path, str], name: str) -> str:
    """The companion next to a file, or else next to an archive that holds it."""
    for path in (each.with_name(name) for each in (entry.path, *entry.archives)):
        if path in companions:
            return companions[path]
    on_disk = (entry.path, *entry.archives)[-1].with_name(name)
    return read_text(on_disk) if on_disk.is_file() else ""


def _parts(entry: Entry, reading: Reading, companions: Mapping[Path, str]) -> list[Record]:
    file = File(entry.path, entry.read(), partial(_beside, entry, companions))
    kind = next((kind for kind, reader in FORMATS.items() if reader.recognises(file)), None)
    if kind is None:
        if not file.start:
            raise InputError(tr("it is a binary file of unknown format. If it is a record, export it as miniSEED."))
        raise InputError(tr("it is not an accelerogram in a known format. Export an unknown format as plain columns."))
    try:
        parts = FORMATS[kind].read(file, reading)
    except (ArithmeticError, IndexError, KeyError, ValueError) as error:
        if isinstance(error, InputError) and not isinstance(error, UnknownFormatError):
            raise
        cause = error if isinstance(error, InputError) else tr("it is laid out otherwise")
        raise InputError(
            tr(
                "its format is unknown: it resembles {format}, but {cause}. If it should be that format, download it "
                "again."
            ).format(format=kind, cause=cause)
        ) from error
    return [replace(part, files=(entry.name,), format=kind, earthquake=_earthquake(part, file)) for part in parts]


def _earthquake(record: Record, file: File) -> Earthquake:
    """The header's, or else that of the USGS ``event.json`` beside the file."""
    if record.earthquake.longitude is not None:
        return record.earthquake
    try:
        event = json.loads(file.beside(_EVENT_FILE))
        place = position(
            float(event.get("lon", event.get("longitude"))), float(event.get("lat", event.get("latitude")))
        )
        return Earthquake(
            time_in(event["time"]), float(event["magnitude"]), *place, float(event.get("depth", event.get("depth_km")))
        )
    except (AttributeError, KeyError, TypeError, ValueError):
        return record.earthquake  # none, or some other program's file of that name


def _named(error: InputError, entry: Entry) -> str:
    message = str(error)
    own = next((name for name in (entry.name, entry.path.name) if message.startswith(f"{name} ")), None)
    return entry.name + message.removeprefix(own) if own else f"{entry.name}: {message}"
