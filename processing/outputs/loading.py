"""What happens to a result when QGIS loads it into a project: its style, and its place among the layers."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from weakref import WeakValueDictionary

from qgis.core import (
    QgsLayerTreeGroup,
    QgsLayerTreeLayer,
    QgsMapLayer,
    QgsProcessingContext,
    QgsProcessingLayerPostProcessorInterface,
    QgsRasterLayer,
)

from ..framework import compat
from ..framework.model_steps import run_key
from ..framework.run import Run

Style = Callable[[QgsMapLayer], None]


class ResultGroup:
    """The layers of one run, or of all the steps of a model. QGIS loads them in no useful order."""

    _of_runs: WeakValueDictionary[str, ResultGroup] = WeakValueDictionary()

    def __init__(self) -> None:
        self.name = ""
        self._expected = 0
        self._node: QgsLayerTreeGroup | None = None
        self._ranks: list[tuple[int, int]] = []

    @classmethod
    def of(cls, run: Run) -> ResultGroup:
        return cls._of_runs.setdefault(run_key(run), cls())

    def expect(self) -> int:
        """The turn of one more layer. Of two layers of a kind, the later goes on top."""
        self._expected += 1
        return self._expected

    def take(self, layer: QgsMapLayer, root: QgsLayerTreeGroup, turn: int) -> None:
        node = root.findLayer(layer.id())
        if node is None:
            return
        if self._node is None:
            self._node = root.insertGroup(0, self.name) if self._expected > 1 else root
        rank = _level(layer), turn
        # The copy goes in first: a layer with no node left is removed from the project.
        self._node.insertChildNode(sum(other > rank for other in self._ranks), node.clone())
        self._ranks.append(rank)
        node.parent().removeChildNode(node)
        _show_top_raster(self._node.children()[: len(self._ranks)])


def _level(layer: QgsMapLayer) -> int:
    """From the bottom up: tables, rasters, polygons, lines and points."""
    if isinstance(layer, QgsRasterLayer) or not layer.isSpatial():
        return int(layer.isSpatial())
    return {compat.GEOMETRY_POLYGON: 2, compat.GEOMETRY_LINE: 3}.get(layer.geometryType(), 4)


def _show_top_raster(nodes: Sequence[QgsLayerTreeLayer]) -> None:
    """One beneath would tint it, and its colours would no longer be its legend's."""
    rasters = [node for node in nodes if isinstance(node.layer(), QgsRasterLayer)]
    for node in rasters:
        node.setItemVisibilityChecked(node is rasters[0])
        node.setExpanded(node is rasters[0])  # QGIS folds the legend of several bands


class Presenter(QgsProcessingLayerPostProcessorInterface):
    # Without a Python reference the object decays to its base class, and the override is lost.
    waiting: set[Presenter] = set()

    def __init__(self, style: Style | None, group: ResultGroup, turn: int) -> None:
        super().__init__()
        self._style, self._group, self._turn = style, group, turn
        self.waiting.add(self)

    def postProcessLayer(self, layer: QgsMapLayer, context: QgsProcessingContext, feedback: object) -> None:
        if self._style is not None and layer.isSpatial():
            self._style(layer)
            layer.triggerRepaint()
        if context.project() is not None:
            self._group.take(layer, context.project().layerTreeRoot(), self._turn)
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
    group = ResultGroup.of(run)
    if loading:
        group.name = subject  # a model's group is named after its last step
    for source in loading:
        (name, title, style), details = layers[source], run.context.layerToLoadOnCompletionDetails(source)
        if details.name in ("", name, run.algorithm.parameterDefinition(name).description()):
            details.name, details.forceName = title, True
        details.setPostProcessor(Presenter(style, group, group.expect()))
