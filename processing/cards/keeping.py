"""What a layer keeps so that a click on it can be answered: values, and links to the files that are too large to keep.

Files get passed around, so a link holds no absolute path. This session alone knows those, in its temporary folder.
"""

from __future__ import annotations

import hashlib
import os
import re
import uuid
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from qgis.core import QgsProcessingUtils

from ...core.errors import InputError
from ...core.files.keeping import packed, unpacked
from ...core.language import tr
from ..outputs.origin import Origin, holds_origin
from ..outputs.staging import Outputs

#: Whatever opens a file reads its metadata, and QGIS shows a layer's own among its properties.
_MOST_IN_FILE, _MOST_IN_LAYER = 8_000_000, 200_000
_MOST_PLACES = 5000
_BLOCK_BYTES, _MOST_BLOCKS = 2**20, 64


@dataclass(frozen=True)
class Link:
    name: str
    relative: str  # from the output's folder. Empty if that would spell out someone's home, or a whole path
    key: str
    fingerprint: str  # empty for what is checked in another way


@dataclass(frozen=True)
class Surroundings:
    """Where to look for linked files. It is read from the project, and can then be used on any thread."""

    folder: Path | None = None  # of the layer's file
    files: Sequence[Path] = ()  # the project, and its layers


def keep(outputs: Outputs, names: Iterable[str], value: object) -> None:
    """What is too large for an output stays only for this session."""
    if not (wanted := list(filter(outputs.wanted, names))):
        return
    text, key = packed(value), ""
    for name in wanted:
        path = outputs.destination(name)
        if len(text) <= (_MOST_IN_FILE if path and holds_origin(path) else _MOST_IN_LAYER):
            outputs.remember(name, kept=text)
        else:
            outputs.remember(name, kept_in_session=(key := key or _save_in_session(text)))


def kept(origin: Origin, kinds: Iterable[type]) -> Any:
    if text := origin.details.get("kept") or _from_session(origin.details.get("kept_in_session")):
        return unpacked(str(text), [Link, *kinds])
    raise InputError(
        tr(
            "What “{layer}” was computed from was too large to keep with it, and went when QGIS was closed. Make the "
            "layer again. A GeoTIFF or a GeoPackage keeps the most."
        ).format(layer=origin.title)
    )


def mark_places(outputs: Outputs, names: Iterable[str], places: Sequence[tuple[str, float, float]]) -> None:
    """Let tables without shapes be clicked at these codes, longitudes and latitudes, unless they are very many."""
    for name in names if len(places) <= _MOST_PLACES else ():
        outputs.remember(name, places=[[code, round(float(x), 6), round(float(y), 6)] for code, x, y in places])


def link(path: Path, outputs: Outputs, name: str, fingerprinted: bool = True) -> Link:
    """From the output `name` to an input."""
    path, output = path.resolve(), outputs.destination(name)
    relative = _relative(path, output.parent.resolve()) if output else ""
    return Link(path.name, relative, _save_in_session(str(path)), fingerprint(path) if fingerprinted else "")


def locate(linked: Link, around: Surroundings) -> Path:
    found = [path for path in _candidates(linked, around) if path.exists()]
    for path in found:
        if not linked.fingerprint or fingerprint(path) == linked.fingerprint:
            return path
    if found:
        raise changed(linked.name)
    raise InputError(
        tr(
            "{file}, from which this layer was made, is missing. Put it back, or in the folder of the layer or of the "
            "project."
        ).format(file=linked.name)
    )


def changed(name: str) -> InputError:
    return InputError(
        tr(
            "{file} has changed since this layer was made from it. Put the old one back, or make the layer again."
        ).format(file=name)
    )


def fingerprint(path: Path) -> str:
    """Of a large file, its size and blocks from all through it. Empty for what is no file."""
    if not path.is_file():
        return ""
    size = path.stat().st_size
    digest = hashlib.sha256(str(size).encode())
    with path.open("rb") as file:
        for start in range(0, size, max(_BLOCK_BYTES, size // _MOST_BLOCKS)):
            file.seek(start)
            digest.update(file.read(_BLOCK_BYTES))
    return digest.hexdigest()[:24]


def _relative(path: Path, folder: Path) -> str:
    shared = next((each for each in (folder, *folder.parents) if path.is_relative_to(each)), None)
    if shared is None or shared == shared.parent or shared in Path.home().parents:
        return ""
    return Path(os.path.relpath(path, folder)).as_posix()


def _candidates(linked: Link, around: Surroundings) -> Iterator[Path]:
    name = Path(linked.name).name
    if in_session := _from_session(linked.key):
        yield Path(in_session)
    if around.folder and linked.relative and not Path(linked.relative).anchor:
        yield around.folder / linked.relative
    if around.folder:
        yield around.folder / name
    yield from (file.parent / name for file in around.files)


def _session_file(key: str) -> Path:
    return Path(QgsProcessingUtils.tempFolder(), f"sismo_{key}.txt")


def _save_in_session(text: str) -> str:
    key = uuid.uuid4().hex
    _session_file(key).write_text(text, encoding="utf-8", errors="surrogateescape")
    return key


def _from_session(key: object) -> str:
    if not (re.fullmatch("[0-9a-f]{32}", str(key)) and (file := _session_file(str(key))).is_file()):
        return ""
    return file.read_text(encoding="utf-8", errors="surrogateescape")
