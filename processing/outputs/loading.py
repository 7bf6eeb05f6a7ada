"""What happens to a result when QGIS loads it into a project: its style, and its place among the layers."""

from __future__ import annotations

from collections.abc import Callable, Mapping

from qgis.core import QgsLayerTreeGroup, QgsMapLayer, QgsProcessingContext, QgsProcessingLayerPostProcessorInterface

from ..framework.run import Run

Style = Callable[[QgsMapLayer], None]


class ResultGroup:
    """The layers of one run. QGIS loads them in no useful order, and a raster on top would hide the rest."""

    def __init__(self, name: str) -> None:
        self._name = name
        self._node: QgsLayerTreeGroup | None = None
        self._ranks: list[int] = []

    def take(self, layer: QgsMapLayer, root: QgsLayerTreeGroup, rank: int) -> None:
        """Higher ranks go on top."""
        node = root.findLayer(layer.id())
        if node is None:
            return
        if self._node is None:
            self._node = root.insertGroup(0, self._name)
        # The copy goes in first: a layer with no node left is removed from the project.
        self._node.insertChildNode(sum(other > rank for other in self._ranks), node.clone())
        self._ranks.append(rank)
        node.parent().removeChildNode(node)


class Presenter(QgsProcessingLayerPostProcessorInterface):
    # Without a Python reference the object decays to its base class, and the override is lost.
    waiting: set[Presenter] = set()

    def __init__(self, style: Style | None, group: ResultGroup | None, rank: int) -> None:
        super().__init__()
        self._style, self._group, self._rank = style, group, rank
        self.waiting.add(self)

    def postProcessLayer(self, layer: QgsMapLayer, context: QgsProcessingContext, feedback: object) -> None:
        if self._style is not None and layer.isSpatial():
            self._style(layer)
            layer.triggerRepaint()
        if self._group is not None and context.project() is not None:
            self._group.take(layer, context.project().layerTreeRoot(), self._rank)
        self.waiting.discard(self)


def rename_pending(context: QgsProcessingContext, sources: Mapping[str, str | None]) -> None:
    """Change the source of layers that wait to be loaded. Those whose source becomes None are not loaded."""
    pending = context.layersToLoadOnCompletion()
    if any(sources.get(source, source) != source for source in pending):
        renamed = {sources.get(source, source): details for source, details in pending.items()}
        context.setLayersToLoadOnCompletion({source: details for source, details in renamed.items() if source})


def present(run: Run, subject: str, layers: Mapping[str, tuple[str, str, Style | None]]) -> None:
    """Name what QGIS will load, unless the user or a model has, and have it styled and grouped.

    `layers` gives the output, title and style of each source, from the bottom of the stack up.
    """
    loading = [source for source in layers if run.context.willLoadLayerOnCompletion(source)]
    group = ResultGroup(subject) if len(loading) > 1 else None
    for rank, source in enumerate(loading):
        (name, title, style), details = layers[source], run.context.layerToLoadOnCompletionDetails(source)
        if details.name in ("", name, run.algorithm.parameterDefinition(name).description()):
            details.name, details.forceName = title, True
        details.setPostProcessor(Presenter(style, group, rank))
