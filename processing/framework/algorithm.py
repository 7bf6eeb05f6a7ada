"""The base of every algorithm: one place for errors, cancellation and the delivery of outputs."""

from __future__ import annotations

import traceback
from collections.abc import Iterable
from typing import Any

from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProcessingOutputDefinition,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterEnum,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterNumber,
    QgsProcessingParameterPoint,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QThread
from qgis.PyQt.QtGui import QIcon

from ...core.errors import InputError
from ...core.language import tr
from ...core.optional import missing_packages_explained
from ...reports.maps.backdrop import drawn_on
from ..inputs.context import read_backdrop
from ..inputs.layers import is_table_address
from ..layouts.staleness import mark_stale_layouts
from ..outputs.destinations import Destination
from ..outputs.loading import Style
from ..outputs.open_layers import Shown, reopen, restyle
from ..outputs.staging import Outputs
from ..search_tags import search_tags
from . import compat
from .manual import help_url
from .messages import labelled
from .model_steps import hand_on_warnings
from .parameters import arranged
from .run import Cancelled, Run, check_choice


class Algorithm(QgsProcessingAlgorithm):
    """A subclass sets `ID` and `GROUP`, and writes `displayName`, `shortHelpString`, `declare` and `execute`."""

    ID: str
    GROUP: str
    #: The inputs outside Advanced, nine at most, in the dialog's order: the essential first.
    MAIN: tuple[str, ...] = ()
    #: Choices that also take values outside their list. They are checked when they are read.
    OPEN_CHOICES: tuple[str, ...] = ()

    def __init__(self, group_name: str = "") -> None:
        super().__init__()
        self._group_name = group_name
        self._written: list[Destination] = []
        self._outdated: list[tuple[Shown, str, Style | None]] = []

    def declare(self) -> Iterable[QgsProcessingParameterDefinition | QgsProcessingOutputDefinition]:
        raise NotImplementedError

    def execute(self, run: Run, outputs: Outputs) -> None:
        """Read from `run`, call one job, and hand its result to `outputs`."""
        raise NotImplementedError

    def name(self) -> str:
        return self.ID

    def groupId(self) -> str:
        return self.GROUP

    def group(self) -> str:
        return self._group_name

    def icon(self) -> QIcon:
        return self.provider().icon() if self.provider() else super().icon()

    def tags(self) -> list[str]:
        return search_tags(self.name())

    def helpUrl(self) -> str:
        return help_url(self.name())

    def createInstance(self) -> Algorithm:
        return type(self)(self._group_name)

    def initAlgorithm(self, configuration: dict[str, Any] | None = None) -> None:
        definitions = list(self.declare())
        outputs = [each for each in definitions if isinstance(each, QgsProcessingOutputDefinition)]
        for parameter in arranged([each for each in definitions if each not in outputs], self.MAIN):
            self.addParameter(parameter)
        for output in outputs:
            self.addOutput(output)

    def checkParameterValues(self, parameters: dict[str, Any], context: QgsProcessingContext) -> tuple[bool, str]:
        for definition in self.parameterDefinitions():
            value = parameters.get(definition.name())
            if definition.name() in self.OPEN_CHOICES:
                parameters = {**parameters, definition.name(): None}
            elif isinstance(definition, QgsProcessingParameterEnum) and isinstance(value, (str, int)):
                try:
                    check_choice(definition, value)
                except InputError as error:
                    return False, labelled(str(error), self)
            # We read decimal commas, and more ways of typing a point than QGIS does.
            elif isinstance(definition, QgsProcessingParameterNumber) and isinstance(value, str) and "," in value:
                parameters = {**parameters, definition.name(): definition.minimum()}
            elif isinstance(definition, QgsProcessingParameterPoint) and isinstance(value, str) and value:
                parameters = {**parameters, definition.name(): "0,0"}
            # Our table reader takes files that QGIS cannot open, and says better what is wrong with the rest.
            elif isinstance(definition, QgsProcessingParameterFeatureSource) and is_table_address(value):
                parameters = {**parameters, definition.name(): QgsVectorLayer("None", "", "memory")}
        is_valid, message = super().checkParameterValues(parameters, context)
        return is_valid, labelled(message, self)

    def processAlgorithm(
        self, parameters: dict[str, Any], context: QgsProcessingContext, feedback: QgsProcessingFeedback | None
    ) -> dict[str, Any]:
        compat.keep_thread_state()
        run = Run(self, parameters, context, feedback or QgsProcessingFeedback())
        outputs = Outputs(run)
        try:
            outputs.check_destinations()
            with missing_packages_explained(), drawn_on(read_backdrop(run)):
                self.execute(run, outputs)
            run.progress(1.0)
            self._written, self._outdated = outputs.destinations(), outputs.outdated()
            results = outputs.deliver()
            hand_on_warnings(run)
            return results
        except Exception as error:
            _close_files(error)
            if isinstance(error, (InputError, OSError, Cancelled)):
                raise QgsProcessingException(run.labelled(_explanation(error))) from None
            raise
        finally:
            outputs.discard()

    def postProcessAlgorithm(
        self, context: QgsProcessingContext, feedback: QgsProcessingFeedback | None
    ) -> dict[str, Any]:
        """Back in the thread that started the run, where the project's layers may be touched."""
        for destination in self._written:
            reopen(destination, context)
        for shown, title, style in self._outdated:
            restyle(shown, title, style, context)
        if self._written and (project := context.project()) and project.thread() == QThread.currentThread():
            mark_stale_layouts(project)
        return {}  # QGIS then keeps the run's results


def _close_files(error: BaseException | None) -> None:
    """A traceback keeps its frames' datasets and sinks alive, and Windows cannot delete an open file."""
    while error is not None:
        traceback.clear_frames(error.__traceback__)
        error = error.__context__


def _explanation(error: Exception) -> str:
    if isinstance(error, Cancelled):
        return tr("Cancelled. Nothing was written.")
    if isinstance(error, OSError):
        return tr("A file could not be read or written: {cause}").format(cause=error)
    return str(error)
