"""Assembling a graphical model from Sismo's algorithms."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from qgis.core import (
    QgsProcessing,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingModelAlgorithm,
    QgsProcessingModelChildAlgorithm,
    QgsProcessingModelChildParameterSource as Source,
    QgsProcessingModelOutput,
    QgsProcessingModelParameter,
    QgsProcessingOutputLayerDefinition,
)
from qgis.PyQt.QtCore import QPointF

from ...core.language import tr
from ..framework import compat, hints
from ..framework.manual import help_url
from ..framework.messages import labelled
from ..framework.parameters import Parameter, arranged, optional
from ..search_tags import search_tags

_TABLES = (".csv", ".tsv", ".xlsx", ".ods")


class ShippedModel(QgsProcessingModelAlgorithm):
    """A model whose title is translated while its id, which QGIS would take from the title, stays the same.

    The results of steps that feed others are optional. A .model3 file cannot say so: QGIS makes a model's output as
    mandatory as its step's, and gives the next step nothing if it is left out.
    """

    def __init__(self, title: str, content: dict[str, Any]) -> None:
        super().__init__()
        self._title, self._content = title, content
        self.loadVariant(content)
        for name in self._intermediate_results():
            optional(self.parameterDefinition(name))

    def displayName(self) -> str:
        return self._title

    def groupId(self) -> str:
        return "models"

    def tags(self) -> list[str]:
        return search_tags(self.name())

    def helpUrl(self) -> str:
        return help_url(self.name())

    def createInstance(self) -> ShippedModel:
        return ShippedModel(self._title, self._content)

    def checkParameterValues(self, parameters: dict[str, Any], context: QgsProcessingContext) -> tuple[bool, str]:
        if problem := self._lost_outlines(parameters, context):
            return False, problem
        is_valid, message = super().checkParameterValues(parameters, context)
        return is_valid, labelled(message, self)

    def toVariant(self) -> dict[str, Any]:
        """What is saved or copied is a stock model, without the hints for Sismo's widgets."""
        content = super().toVariant()
        for definition in content["parameterDefinitions"].values():
            definition["metadata"] = hints.without_hints(definition["metadata"])
        return content

    def toFile(self, path: str) -> bool:
        stock = QgsProcessingModelAlgorithm()
        return stock.loadVariant(self.toVariant()) and stock.toFile(path)

    def processAlgorithm(
        self, parameters: dict[str, Any], context: QgsProcessingContext, feedback: QgsProcessingFeedback | None
    ) -> dict[str, Any]:
        unwanted = [name for name in self._intermediate_results() if not parameters.get(name)]
        temporary = dict.fromkeys(unwanted, QgsProcessing.TEMPORARY_OUTPUT)
        return super().processAlgorithm({**parameters, **temporary}, context, feedback)

    def _lost_outlines(self, parameters: dict[str, Any], context: QgsProcessingContext) -> str:
        """A table keeps the position of a point in its columns, but would hand the next step no polygon."""
        for output in map(self.parameterDefinition, self._intermediate_results()):
            target = parameters.get(output.name())
            if isinstance(target, QgsProcessingOutputLayerDefinition):
                target = target.sink.valueAsString(context.expressionContext())[0]
            is_table = str(target).lower().endswith(_TABLES)
            if is_table and output.type() == "sink" and output.dataType() == compat.SOURCE_POLYGON:
                message = tr(
                    "“{label}” ({name}) feeds the next step, and a table would lose its outlines. Save it as a "
                    "GeoPackage (.gpkg)."
                )
                return message.format(label=output.description(), name=output.name())
        return ""

    def _intermediate_results(self) -> set[str]:
        """The model's outputs that a later step reads."""
        steps = map(self.childAlgorithm, self.childAlgorithms())
        sources = [source for step in steps for given in step.parameterSources().values() for source in given]
        read = {f"{source.outputChildId()}:{source.outputName()}" for source in sources}
        return read & {each.name() for each in self.destinationParameterDefinitions()}


class Builder:
    """Inputs go down the left of the canvas, steps down the middle and results down the right."""

    def __init__(
        self, name: str, title: str, description: str, algorithms: Mapping[str, QgsProcessingAlgorithm]
    ) -> None:
        self.model = QgsProcessingModelAlgorithm(name, tr("Models"), "models")
        self._title, self._description, self._algorithms = title, description, algorithms
        self._inputs: list[Parameter] = []
        self._results = 0

    def given(self, parameter: Parameter) -> Source:
        self._inputs.append(parameter)
        return Source.fromModelParameter(parameter.name())

    def borrowed(self, algorithm: str, *names: str) -> dict[str, Source]:
        """Some of an algorithm's parameters as the model's own, with their labels and help."""
        return {name: self.given(self._algorithms[algorithm].parameterDefinition(name).clone()) for name in names}

    def step(self, algorithm: str, results: Mapping[str, str] | None = None, **values: Any) -> Source:
        """`results` labels the outputs that become the model's. Returns the step's OUTPUT."""
        child = QgsProcessingModelChildAlgorithm(f"sismo:{algorithm}")
        child.setChildId(algorithm)
        child.setDescription(self._algorithms[algorithm].displayName())
        child.setPosition(QPointF(470, 70 + 120 * len(self.model.childAlgorithms())))
        for parameter in self._algorithms[algorithm].parameterDefinitions():
            if not parameter.isDestination() and not parameter.flags() & compat.FLAG_OPTIONAL:
                values.setdefault(parameter.name(), parameter.defaultValue())  # or the designer calls it missing
        for name, value in values.items():
            child.addParameterSources(name, [value if isinstance(value, Source) else Source.fromStaticValue(value)])
        child.setModelOutputs(
            {output: self._result(algorithm, output, label) for output, label in (results or {}).items()}
        )
        self.model.addChildAlgorithm(child)
        return Source.fromChildOutput(algorithm, "OUTPUT")

    def finished(self, *main: str) -> ShippedModel:
        """`main` names the inputs outside Advanced, in the dialog's order, whatever they are in their algorithms."""
        inputs = arranged(self._inputs, main)
        for row, parameter in enumerate(inputs):
            component = QgsProcessingModelParameter(parameter.name())
            component.setPosition(QPointF(130, 50 + 70 * row))
            self.model.addModelParameter(parameter, component)
        self.model.setHelpContent({"ALG_DESC": self._description} | {each.name(): each.help() for each in inputs})
        self.model.setParameterOrder([each.name() for each in inputs])
        content = self.model.toVariant()
        # Without this mark, every QGIS names the outputs as 3.22 does, and not after their translated labels.
        content.pop("internal_version", None)
        return ShippedModel(self._title, content)

    def _result(self, algorithm: str, output: str, label: str) -> QgsProcessingModelOutput:
        result = QgsProcessingModelOutput(output, label)
        result.setChildId(algorithm)
        result.setChildOutputName(output)
        result.setPosition(QPointF(800, 170 + 70 * self._results))
        self._results += 1
        return result
