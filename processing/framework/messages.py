"""Messages name parameters by id, which no dialog shows. Here each gets its label: “Cell size (m)” (CELL_SIZE_M)."""

from __future__ import annotations

import re

from qgis.core import QgsProcessingAlgorithm, QgsProcessingParameterDefinition as Parameter

from ...core.errors import reworded
from ...core.language import tr
from . import compat

# What is in quotes is the user's. So is a word that is part of a path, a file's name, an option or an expression.
_QUOTED_OR_WORD = re.compile(
    r"""(?:“[^”]*”|«[^»]*»|"[^"]*")(?: \((?P<told>[A-Z][A-Z0-9_]*)[,)])?"""
    r"|(?<![\w./\\@$=|'-])(?P<word>[A-Z][A-Z0-9_]*)(?![\w/\\=|-]|\.\w)"
)
_ITEM_BEFORE, _ITEM_AFTER = re.compile(r"[:,] ([^\s,]+), $"), re.compile(r", ([^\s,]+?)(?:,|\.?$|\. )")
_TITLE_AFTER = re.compile(r" (?:in|of|en|de) [“«]([^”»]+)[”»]")
# A bracket of several words, or a last clause, says when to give an input. A bracket of one word is its unit.
_ASIDE = re.compile(r" \([^()]* [^()]*\)|, (?:or|if|for|such as|o|u|si|para) .*")


def labelled(message: str, algorithm: QgsProcessingAlgorithm, own_dialog: bool = True) -> str:
    """Each id of the algorithm is labelled where it first stands. A model's step is not run from its `own_dialog`."""
    parameters = {each.name(): each for each in algorithm.parameterDefinitions()}
    told: set[str] = set()

    def replacement(match: re.Match[str]) -> str:
        name = match["word"]
        if name and (elsewhere := _of_another(match, algorithm)):
            return _mention(elsewhere, own_dialog=True)
        if name not in parameters or name in told or _is_data(match, parameters):
            told.add(match["told"] or "")
            return match[0]
        told.add(name)
        return _mention(parameters[name], own_dialog)

    return reworded(message, _QUOTED_OR_WORD.sub(replacement, message))


def short_label(label: str) -> str:
    """Without what it says of other inputs, as in “Source zones (or faults, or points)”."""
    short = _ASIDE.sub("", label)
    return re.sub(r"^(?:Or|O bien|O) (\w)", lambda match: match[1].upper(), short)


def _of_another(match: re.Match[str], algorithm: QgsProcessingAlgorithm) -> Parameter | None:
    """The parameter meant by words such as: set DATE_ORDER in “Import catalogue”."""
    title = _TITLE_AFTER.match(match.string, match.end())
    others = algorithm.provider().algorithms() if title and algorithm.provider() else []
    return next(
        (each.parameterDefinition(match[0]) for each in others if title and each.displayName() == title[1]), None
    )


def _is_data(match: re.Match[str], parameters: dict[str, Parameter]) -> bool:
    """A letter within a sentence is a class or a channel, and a word in a list of other words is a column or a code."""
    if len(match[0]) == 1:
        return match.start() > 0 or not match.string[1:].startswith(" ")
    neighbours = _ITEM_BEFORE.search(match.string[: match.start()]), _ITEM_AFTER.match(match.string[match.end() :])
    return any(item and item[1] not in parameters for item in neighbours)


def _mention(parameter: Parameter, own_dialog: bool) -> str:
    is_folded = own_dialog and parameter.flags() & compat.FLAG_ADVANCED
    text = tr("“{label}” ({name}, under Advanced)") if is_folded else tr("“{label}” ({name})")
    return text.format(label=short_label(parameter.description()), name=parameter.name())
