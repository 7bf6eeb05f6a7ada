"""One run of an algorithm: its parameter values, its progress and its warnings."""

from __future__ import annotations

import copy
import math
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingParameterEnum,
    QgsProperty,
)
from qgis.PyQt import sip

from ...core.arguments import require_at_least, require_choice, require_positive
from ...core.errors import InputError
from ...core.files.number_lists import number_list, typed_number
from ...core.language import tr
from . import compat
from .messages import labelled


class Cancelled(Exception):
    """Raised through `core` by the progress callback."""


class Run:
    def __init__(
        self,
        algorithm: QgsProcessingAlgorithm,
        parameters: dict[str, Any],
        context: QgsProcessingContext,
        feedback: QgsProcessingFeedback,
    ) -> None:
        self.algorithm, self.parameters, self.context, self.feedback = algorithm, parameters, context, feedback
        self.warnings: list[str] = []
        self.input_files: set[Path] = set()
        #: The files and folders that are there already and that outputs will go to, by the outputs' names.
        self.replaced: dict[str, Path] = {}
        self._percent = 0
        self._warned: set[str] = set()

    def progress(self, share: float) -> None:
        """Never moves the bar back, so a step that cannot tell its share may pass 0 just to be cancellable."""
        if self.feedback.isCanceled():
            raise Cancelled
        if int(100 * share) > self._percent:
            self._percent = int(100 * share)
            self.feedback.setProgress(self._percent)

    def warn(self, message: str) -> None:
        if message not in self._warned:
            self._warned.add(message)
            self.warnings.append(self.labelled(message))
            self.feedback.pushWarning(self.warnings[-1])

    def inform(self, message: str) -> None:
        self.feedback.pushInfo(self.labelled(message))

    def labelled(self, message: str) -> str:
        """With the dialog's label before each parameter's id."""
        return labelled(message, self.algorithm, own_dialog=not self.is_a_step)

    @property
    def is_a_step(self) -> bool:
        """Of a model. A script and the batch dialog make their feedback in Python, and may use one for many runs."""
        return bool(self.feedback.inherits("QgsProcessingMultiStepFeedback") and not sip.ispycreated(self.feedback))

    def raw(self, name: str) -> Any:
        """The value as it was passed, or None if it was left out."""
        value = self.parameters.get(name)
        if isinstance(value, QgsProperty):
            value = value.value(self.context.expressionContext())[0]
        return None if compat.plain(value) in (None, "") else value

    def having(self, name: str, value: object) -> Run:
        """This run with one value replaced, to read one of several layers. Warnings and input files are shared."""
        other = copy.copy(self)
        other.parameters = {**self.parameters, name: value}
        return other

    def given(self, name: str) -> bool:
        return self.raw(name) is not None

    def text(self, name: str) -> str:
        return self.algorithm.parameterAsString(self.parameters, name, self.context).strip()

    def fields(self, name: str) -> list[str]:
        value = self.raw(name) or []
        return [
            part for text in ([value] if isinstance(value, str) else value) for part in str(text).split(";") if part
        ]

    def switch(self, name: str) -> bool:
        return self.algorithm.parameterAsBoolean(self.parameters, name, self.context)

    def choice(self, name: str) -> str:
        return check_choice(self.algorithm.parameterDefinition(name), self.raw(name))

    def number(self, name: str) -> float:
        """Checked here because in a model QGIS puts the default in place of what it cannot read."""
        definition = self.algorithm.parameterDefinition(name)
        value = self.raw(name) if self.given(name) else definition.defaultValue()
        number = _as_number(value)
        require_at_least(name, number, definition.minimum(), typed=str(compat.plain(value) or ""))
        return number

    def optional_number(self, name: str) -> float | None:
        return self.number(name) if self.given(name) else None

    def numbers(self, name: str, large: bool = False) -> list[float]:
        return number_list(self.text(name), name, self.warn, self.inform, large)

    def positive(self, name: str) -> float:
        number = self.number(name)
        require_positive(name, number)
        return number

    def optional_positive(self, name: str) -> float | None:
        return self.positive(name) if self.given(name) else None

    def several(self, name: str) -> list[Any]:
        """The values of a parameter that takes a list, or one value alone."""
        given = self.raw(name) or []
        return given if isinstance(given, list) else [given]

    def path(self, name: str) -> Path:
        if not self.given(name):
            raise InputError(tr("{name} is missing.").format(name=name))
        path = Path(self.algorithm.parameterAsFile(self.parameters, name, self.context))
        self.input_files.add(path.resolve())
        return path

    def crs(self, name: str) -> QgsCoordinateReferenceSystem | None:
        value = self.raw(name)
        if value is None or (isinstance(value, QgsCoordinateReferenceSystem) and not value.isValid()):
            return None
        crs = self.algorithm.parameterAsCrs(self.parameters, name, self.context)
        if not crs.isValid():
            raise InputError(tr("{name}: “{value}” is not a known CRS.").format(name=name, value=value))
        return crs


def _as_number(value: Any) -> float:
    try:
        return float(value)
    except (TypeError, ValueError):
        number = typed_number(str(value))
        return math.nan if number is None else number


def check_choice(definition: QgsProcessingParameterEnum, value: object) -> str:
    """Checked here because QGIS takes the default in place of a choice that it does not know."""
    if value in (None, ""):
        return definition.defaultValue()
    require_choice(definition.name(), value, definition.options())
    return str(value)
