"""The ``.qml`` file beside a layer. Sismo replaces only one that it wrote itself and nobody has changed."""

from __future__ import annotations

import hashlib
import re
from pathlib import Path

from qgis.core import QgsMapLayer

from ...core.language import tr
from ..framework.datasets import unwritten

_SIGNATURE = re.compile(rb"<!-- Sismo (\.\w+) (\w+) -->\s*\Z")
_NOTE = re.compile(rb"<!-- Origin: (.*) -->\s*<!-- Sismo (\.\w+) ")


def save_style(layer: QgsMapLayer, name: str, staged: Path) -> None:
    path = staged.with_suffix(".qml")
    layer.saveNamedStyle(str(path))
    style = path.read_bytes() if path.is_file() else b""
    if not style.rstrip().endswith(b"</qgis>"):
        raise unwritten(name, tr("its style is incomplete"))
    path.write_bytes(style + f"<!-- Sismo {staged.suffix} {_digest(style)} -->\n".encode())


def may_replace_style(destination: Path) -> bool:
    """Files that differ only in their extension share one style file, and the first to have it keeps it."""
    path = destination.with_suffix(".qml")
    if not path.exists():
        return True
    style = path.read_bytes()
    signature = _SIGNATURE.search(style)
    if signature is None or signature[2].decode() != _digest(style[: signature.start()]):
        return False
    owner = destination.with_suffix(signature[1].decode())
    return owner == destination or not owner.exists()


def add_note(staged: Path, note: str) -> None:
    """Put one line of ASCII in the style that was saved for this file, if one was."""
    path = staged.with_suffix(".qml")
    style = path.read_bytes() if path.is_file() else b""
    if signature := _SIGNATURE.search(style):
        style = style[: signature.start()] + f"<!-- Origin: {note} -->\n".encode()
        path.write_bytes(style + f"<!-- Sismo {signature[1].decode()} {_digest(style)} -->\n".encode())


def read_note(file: Path) -> str | None:
    """None also if the style is that of a file with another extension."""
    try:
        found = _NOTE.search(file.with_suffix(".qml").read_bytes())
    except OSError:
        return None
    return found[1].decode("ascii", "replace") if found and found[2].decode().lower() == file.suffix.lower() else None


def _digest(style: bytes) -> str:
    return hashlib.sha256(style.replace(b"\r", b"")).hexdigest()[:16]
