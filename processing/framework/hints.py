"""What a stock parameter tells its widget beyond its type: the labels of its choices, and so on. It needs no GUI."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingParameterDefinition as Parameter

LABELS, EMPTY, NEEDED, MEASURE = "sismo_labels", "sismo_empty", "sismo_needed", "sismo_measure"
#: QGIS imports this class only as it builds a dialog. From 4.4 it ignores the key, and shows its widget as it is.
_WRAPPER, _CLASS = "widget_wrapper", f"{__package__}.widgets.DressedWrapper"


def hinted(parameter: Parameter, hints: dict[str, Any]) -> Parameter:
    metadata = parameter.metadata()
    parameter.setMetadata(metadata | hints | {_WRAPPER: metadata.get(_WRAPPER, {}) | {"class": _CLASS}})
    return parameter


def without_hints(metadata: dict[str, Any]) -> dict[str, Any]:
    """For what is saved: a file must depend neither on the language nor on Sismo's widgets."""
    kept = {key: value for key, value in metadata.items() if key not in (LABELS, EMPTY, NEEDED, MEASURE, _WRAPPER)}
    settings = {key: value for key, value in metadata.get(_WRAPPER, {}).items() if key != "class"}
    return kept | ({_WRAPPER: settings} if settings else {})


def choice_labels(parameter: Parameter) -> dict[str, str]:
    """What the dialog shows for each id, in the list's order."""
    labels = parameter.metadata().get(LABELS, {})
    return {option: labels.get(option, option) for option in parameter.options()}


def choice_text(parameter: Parameter, value: object) -> str:
    """A value for a reader: a choice's label with its id, and anything else as it is."""
    label = parameter.metadata().get(LABELS, {}).get(str(value), str(value))
    return label if label.casefold() == str(value).casefold() or label.endswith(f"({value})") else f"{label} ({value})"


def is_needed(parameter: Parameter) -> bool:
    return bool(parameter.metadata().get(NEEDED))
