"""Write docs/parameters.md and the .model3 files from the provider: ./scripts/python scripts/parameter_reference.py"""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

from qgis.core import QgsApplication, QgsProcessingAlgorithm, QgsProcessingParameterDefinition

import sismo
from sismo.core.language import set_language
from sismo.processing.framework import compat, hints
from sismo.processing.motion.model_labels import model_labels
from sismo.processing.provider import ALGORITHMS


def reference() -> str:
    lines = ["# Parameters", "", "Generated from the provider by `./scripts/python scripts/parameter_reference.py`."]
    provider = QgsApplication.processingRegistry().providerById("sismo")
    for algorithm in [*(provider.algorithm(kind.ID) for kind in ALGORITHMS), *models()]:
        lines += _section(algorithm)
    lines += ["", "## Ground-motion models", "", "| `GMPE` | In the dialog |", "|---|---|"]
    lines += [f"| `{name}` | {label} |" for name, label in model_labels().items()]
    return "\n".join(lines) + "\n"


def models() -> list[QgsProcessingAlgorithm]:
    algorithms = QgsApplication.processingRegistry().providerById("sismo").algorithms()
    return [algorithm for algorithm in algorithms if algorithm.groupId() == "models"]


def _section(algorithm: QgsProcessingAlgorithm) -> Iterator[str]:
    summary = algorithm.helpContent()["ALG_DESC"] if algorithm.groupId() == "models" else algorithm.shortHelpString()
    yield from ("", f"## {algorithm.displayName()}: `sismo:{algorithm.name()}`", "", summary, "")
    yield from ("| Name | Type | Default | Meaning |", "|---|---|---|---|")
    for parameter in algorithm.parameterDefinitions():
        meaning = f"{parameter.description()}. {parameter.help()}".replace("|", "\\|")
        yield f"| `{parameter.name()}` | {_type(parameter)} | {_default(parameter)} | {meaning} |"
    for output in algorithm.outputDefinitions():
        if algorithm.parameterDefinition(output.name()) is None:
            yield f"| `{output.name()}` | result | | {output.description()}. |"


def _type(parameter: QgsProcessingParameterDefinition) -> str:
    if parameter.type() == "enum":
        if parameter.name() == "GMPE":
            return "a [ground-motion model](#ground-motion-models)"
        labels = hints.choice_labels(parameter).items()
        return "; ".join(f"`{option}`" if label == option else f"`{option}`: {label}" for option, label in labels)
    names = {"source": "layer or table", "sink": "output layer", "rasterDestination": "output raster"}
    return names.get(parameter.type(), "output file" if parameter.isDestination() else parameter.type())


def _default(parameter: QgsProcessingParameterDefinition) -> str:
    default = compat.plain(parameter.defaultValue())
    if default is None:
        if hints.is_needed(parameter):
            return "this or another"
        return "optional" if parameter.flags() & compat.FLAG_OPTIONAL else "required"
    return f"`{default:g}`" if isinstance(default, float) else f"`{default}`"


if __name__ == "__main__":
    application = QgsApplication([], False)
    application.initQgis()
    plugin = sismo.classFactory(None)
    set_language("en")
    plugin.initProcessing()
    for model in models():
        model.toFile(str(Path(__file__).resolve().parent.parent / "processing" / "models" / f"{model.name()}.model3"))
    (Path(__file__).resolve().parent.parent / "docs" / "parameters.md").write_text(reference(), encoding="utf-8")
    plugin.unload()
