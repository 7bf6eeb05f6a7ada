"""Files that may be compressed with gzip, read within a limit on their unpacked size."""

from __future__ import annotations

import gzip
import zlib
from collections.abc import Iterator
from pathlib import Path

from ..errors import InputError
from ..language import tr
from .text import MAXIMUM_FILE_BYTES, decode, first_bytes, read_text, unreadable

_BLOCK_BYTES = 2**20


def is_gzip(path: Path) -> bool:
    return first_bytes(path).startswith(b"\x1f\x8b")


def unpacked_name(path: Path) -> str:
    """In lower case, and without ``.gz``."""
    return path.name.lower().removesuffix(".gz")


def unpacked_blocks(path: Path, most_bytes: int) -> Iterator[bytes]:
    size = 0
    try:
        with gzip.open(path, "rb") if is_gzip(path) else path.open("rb") as file:
            while block := file.read(_BLOCK_BYTES):
                size += len(block)
                check_unpacked_size(path.name, size, most_bytes)
                yield block
    except (gzip.BadGzipFile, EOFError, zlib.error) as error:
        raise damaged(path.name) from error
    except OSError as error:
        raise unreadable(path, error) from error


def read_unpacked_text(path: Path) -> str:
    return decode(b"".join(unpacked_blocks(path, MAXIMUM_FILE_BYTES)), path.name) if is_gzip(path) else read_text(path)


def check_unpacked_size(name: str, size: int, most_bytes: int) -> None:
    if size > most_bytes:
        raise InputError(
            tr("{file} unpacks to over {limit} MB, which is the limit. Use a smaller file.").format(
                file=name, limit=most_bytes // 2**20
            )
        )


def damaged(name: str) -> InputError:
    return InputError(tr("{file} is damaged or cut short. Download it again.").format(file=name))
