"""The text of a ground-motion branch: a class name, or ``[Name]`` and options in a subset of TOML.

Values stay text. Nothing is evaluated.
"""

from __future__ import annotations

import re

from ...errors import InputError
from ...language import tr

_STRING = r""""[^"\n]*"|'[^'\n]*'"""
_KEY = rf"(?:{_STRING}|[\w-]|\([\d.]*\))+"
_DOTTED = rf"{_KEY}(?:[ \t]*\.[ \t]*{_KEY})*"
_HEADER = re.compile(rf"\[\s*({_DOTTED})\s*\]")
_ASSIGNMENT = re.compile(rf"({_DOTTED})[ \t]*=[ \t]*")
_PIECE = re.compile(rf"{_STRING}|[^\s\"'\[\]{{}}]+|[\[\]{{}}]|\s+")


def parse_model(text: str) -> tuple[str, dict[str, str]]:
    """The class, and its options under dotted keys. An empty table has the value ``{}``."""
    text = re.sub(rf"({_STRING})|#.*", lambda match: match[1] or "", text).strip()
    if bare := re.fullmatch(r"(\w+)\s*(?:\(\s*\))?", text.strip("\"'")):
        return bare[1], {}
    if old := re.fullmatch(r"(\w+)\s*\(\s*(gmpe_table)\s*=([^()]*)\)", text):
        return old[1], {old[2]: old[3].strip()}
    name, table, place = "", "", 0
    options: dict[str, str] = {}
    while place < len(text):
        if header := _HEADER.match(text, place):
            first, _, table = (part.strip() for part in header[1].partition("."))
            if name not in ("", first):
                raise _unreadable(text[place:])
            name, place = first, header.end()
            options |= {table: "{}"} if table else {}
        elif name and (assignment := _ASSIGNMENT.match(text, place)):
            key = ".".join(filter(None, [table, assignment[1]]))
            if key in options:
                raise _unreadable(text[place:])
            options.pop(table, None)
            place = _end_of_value(text, assignment.end())
            options[key] = " ".join(text[assignment.end() : place].split("\n"))
        else:
            raise _unreadable(text[place:])
        place += len(text[place:]) - len(text[place:].lstrip())
    if not name:
        raise _unreadable(text)
    return name, options


def _end_of_value(text: str, start: int) -> int:
    depth, place = 0, start
    while (piece := _PIECE.match(text, place)) and (depth or not piece[0].isspace()):
        depth += (piece[0] in ("[", "{")) - (piece[0] in ("]", "}"))
        place = piece.end()
    if depth or place == start:
        raise _unreadable(text[start:])
    return place


def _unreadable(text: str) -> InputError:
    return InputError(
        tr("The model cannot be read at “{text}”. Give a class name, or [Name] and then option = value.").format(
            text=" ".join(text.split())[:60]
        )
    )
