"""Reading text files whatever their encoding, and comparing names whatever their spelling."""

from __future__ import annotations

import codecs
import re
import unicodedata
from pathlib import Path

from ..errors import InputError, Warn, ignore
from ..language import tr

MAXIMUM_FILE_BYTES = 256 * 2**20

# UTF-32 comes first because its little-endian mark begins with UTF-16's.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
# Windows, DOS and classic Mac, in the order in which ties are settled.
_CODE_PAGES = ("cp1252", "cp850", "mac_roman")
_LIKELY_LETTERS = 2 * "áéíóúñ" + "àâãäçèêëîïôõöüÁÉÍÓÚÑ°²"
_ASCII = bytes(range(128))
_FORMULA = re.compile(r"\s*(=|@|of:=|[+-](?![\d.]*$))")


def unreadable(path: Path, error: OSError) -> InputError:
    return InputError(tr("{file} cannot be read: {cause}.").format(file=path, cause=error.strerror))


def empty_file(name: str) -> InputError:
    return InputError(tr("{file} is empty.").format(file=name))


def read_bytes(path: Path) -> bytes:
    try:
        size = path.stat().st_size
        if size > MAXIMUM_FILE_BYTES:
            raise InputError(
                tr("{file} holds {size} MB; the limit is {limit} MB. Split it.").format(
                    file=path.name, size=size // 2**20, limit=MAXIMUM_FILE_BYTES // 2**20
                )
            )
        data = path.read_bytes()
    except OSError as error:
        raise unreadable(path, error) from error
    if not data.strip():
        raise empty_file(path.name)
    return data


def first_bytes(path: Path) -> bytes:
    """Enough to tell a file's format. Nothing if it cannot be read, which its reader will report."""
    try:
        with path.open("rb") as file:
            return file.read(64)
    except OSError:
        return b""


def read_text(path: Path, warn: Warn = ignore) -> str:
    """The text of a file, with every line ending as a line feed."""
    return decode(read_bytes(path), path.name, warn)


def first_character(path: Path) -> str:
    """The first printed ASCII character in any encoding, which tells XML and JSON from a table."""
    match = re.search(rb"[!-~]", read_bytes(path)[:1000])
    return match[0].decode() if match else ""


def decode(data: bytes, name: str, warn: Warn = ignore) -> str:
    encoding = _encoding(data)
    text = data.decode(encoding, errors="replace").lstrip("\ufeff").rstrip("\x00\x1a")  # padding; DOS's end mark
    if "\x00" in text:
        raise InputError(tr("{file} is a binary file, where text was expected.").format(file=name))
    if encoding in _CODE_PAGES or "\ufffd" in text:
        warn(
            tr("{file} is not sound UTF-8 and was read as {encoding}. If names look wrong, save it as UTF-8.").format(
                file=name, encoding=encoding
            )
        )
    return re.sub(r"\r+\n|\r", "\n", text) if "\r" in text else text


def _encoding(data: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    start = data[:400]
    for zeros, others, encoding in ((start[1::2], start[::2], "utf-16-le"), (start[::2], start[1::2], "utf-16-be")):
        if zeros.count(0) > 0.8 * len(zeros) and 0 not in others:
            return encoding
    if data.isascii():
        return "utf-8"
    others = data.translate(None, _ASCII)
    sound = len(data.decode("utf-8", errors="ignore").encode()) - (len(data) - len(others))
    if sound > len(others) / 2:  # a stray byte does not make a file a code page
        return "utf-8"
    # These code pages differ in accents alone, never in a number.
    return max(_CODE_PAGES, key=lambda page: sum(map(others.decode(page, errors="replace").count, _LIKELY_LETTERS)))


def inert(text: str) -> str:
    """Text that a spreadsheet will not run as a formula. `restored` takes the apostrophe off again."""
    return f"'{text}" if _FORMULA.match(text) else text


def restored(text: str) -> str:
    return text[1:] if text.startswith("'") and _FORMULA.match(text[1:]) else text


def fold(name: str) -> str:
    """A name without case, accents or punctuation: ``Estación (N)`` gives ``estacion_n``."""
    if not name.isascii():
        name = "".join(c for c in unicodedata.normalize("NFKD", name) if not unicodedata.combining(c))
    return re.sub(r"[\W_]+", "_", name.casefold()).strip("_")


def key(label: str) -> str:
    """A code or class without case, accents or stray blanks. Punctuation stays: ``B+`` is not ``B-``."""
    letters = "".join(c for c in unicodedata.normalize("NFKD", label) if unicodedata.category(c) not in ("Mn", "Cf"))
    return " ".join(letters.casefold().split())
