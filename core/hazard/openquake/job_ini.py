"""The text of a job.ini. Its values are parsed, and never evaluated."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from ...errors import InputError, Warn
from ...files.text import read_text
from ...language import tr

MOST_LEVELS = 1000
_ASSIGNMENT = re.compile(r"\s*([A-Za-z_]\w*)\s*[=:](.*)")
_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_TOKEN = re.compile(rf"""\s*("[^"]*"|'[^']*'|{_NUMBER}|\w+|\S)""")
_CLOSING = {"[": "]", "(": ")", "{": "}"}
_SWITCHES = {"true": True, "yes": True, "on": True, "1": True, "false": False, "no": False, "off": False, "0": False}
_DEEPEST = 6


class Ini:
    """Section names carry no meaning. An empty value is no value."""

    def __init__(self, path: Path, warn: Warn) -> None:
        self.name = path.name
        self.values: dict[str, str] = {}
        for key, value in _assignments(read_text(path), self.name):
            if value and self.values.get(key, value) != value:
                warn(tr("{file} sets {key} twice. The last value is used.").format(file=self.name, key=key))
            if value:
                self.values[key] = value

    def key(self, *keys: str) -> str:
        """The first of these spellings that has a value, or else the first."""
        return next((key for key in keys if key in self.values), keys[0])

    def text(self, *keys: str) -> str:
        return self.values.get(self.key(*keys), "")

    def require(self, *keys: str) -> None:
        if not self.text(*keys):
            raise InputError(
                tr("{file} lacks {key}, which a hazard job needs. Add it.").format(file=self.name, key=keys[0])
            )

    def refusal(self, key: str, example: str) -> InputError:
        return InputError(
            tr("{file}: {key} cannot be “{value}”. Write it as in: {key} = {example}").format(
                file=self.name, key=key, value=" ".join(self.text(key).split())[:80], example=example
            )
        )

    def switch(self, *keys: str) -> bool:
        text = self.text(*keys).lower() or "false"
        if text not in _SWITCHES:
            raise self.refusal(self.key(*keys), "true")
        return _SWITCHES[text]

    def number(self, key: str, low: float, high: float, example: float) -> float | None:
        numbers = self.numbers(key, low, high, f"{example:g}")
        if len(numbers) > 1:
            raise self.refusal(key, f"{example:g}")
        return numbers[0] if numbers else None

    def numbers(self, key: str, low: float, high: float, example: str) -> list[float]:
        words = re.findall(r"[^\s,\[\]]+", self.text(key))
        if words == ["None"]:
            return []
        if not all(re.fullmatch(_NUMBER, word) and low <= float(word) <= high for word in words):
            raise self.refusal(key, example)
        return list(map(float, words))

    def literal(self, key: str, example: str) -> Any:
        """Numbers, texts, lists, dictionaries and ``logscale(first, last, count)``. None if the key is absent."""
        if key not in self.values:
            return None
        words = _TOKEN.findall(self.values[key])[::-1]
        try:
            value = _value(words, 0)
        except (ValueError, IndexError, TypeError, OverflowError):
            raise self.refusal(key, example) from None
        if words:
            raise self.refusal(key, example)
        return value


def _assignments(text: str, name: str) -> Iterator[tuple[str, str]]:
    lines: list[str] = []
    key, indent, depth = "", 0, 0
    for number, line in enumerate(text.split("\n"), 1):
        line = re.sub(r"(^|\s)[#;].*", "", line).rstrip()
        if not line:
            continue
        own_indent, assignment = len(line) - len(line.lstrip()), _ASSIGNMENT.match(line)
        section = depth <= 0 and re.fullmatch(r"\s*\[[^\]]*\]", line) and not (key and own_indent > indent)
        # An indented line goes on with a value, but for a key that an editor pushed in by mistake.
        goes_on = key and own_indent > indent and (key == "gsim" or not re.match(r"\s*[a-z]\w*_\w+\s*=", line))
        if section or (assignment and not goes_on):
            if key:
                yield key, "\n".join(lines).strip()
            key, lines, indent, depth = "", [], own_indent, 0
            if line.strip() == "[reqv]":  # old jobs list its files by region, in a section of their own
                key, lines = "reqv", [line]
            if section or not assignment:
                continue
            key, line = assignment[1].lower(), assignment[2]
        elif not (goes_on or depth > 0 or key in ("description", "sites", "region", "reqv")):
            raise InputError(
                tr("{file}, line {line}: this is not “name = value”. Choose an OpenQuake job.ini or its ZIP.").format(
                    file=name, line=number
                )
            )
        lines.append(line.strip())
        depth += 0 if key == "description" else sum(map(line.count, "[{(")) - sum(map(line.count, "]})"))
    if key:
        yield key, "\n".join(lines).strip()


def _value(words: list[str], depth: int) -> Any:
    """It takes its words from the end of the list."""
    word = words.pop()
    if depth > _DEEPEST:
        raise ValueError(word)
    if word in ("logscale", "linscale") and words[-1] == "(":
        first, last, count = _value(words, depth + 1)
        if not (0 < first < last and 2 <= count <= MOST_LEVELS and count % 1 == 0):
            raise ValueError(word)
        return (np.geomspace if word == "logscale" else np.linspace)(first, last, int(count)).tolist()
    if word in _CLOSING:
        items = []
        while words[-1] != _CLOSING[word]:
            item = _value(words, depth + 1)
            if word == "{" and words.pop() != ":":
                raise ValueError(word)
            items.append((item, _value(words, depth + 1)) if word == "{" else item)
            if words[-1] != _CLOSING[word] and words.pop() != ",":
                raise ValueError(word)
        words.pop()
        return dict(items) if word == "{" else items
    if len(word) > 1 and word[0] in "\"'":
        return word[1:-1]
    if not math.isfinite(float(word)):
        raise ValueError(word)
    return float(word)
