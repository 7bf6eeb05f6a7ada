"""What happens to a result when QGIS loads it into a project: its style, and its place among the layers."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from contextlib import suppress
from itertools import takewhile
from weakref import WeakValueDictionary

from qgis.core import (
    QgsCoordinateTransform,
    QgsCsException,
    QgsLayerTreeGroup,
    QgsLayerTreeNode,
    QgsMapLayer,
    QgsProcessingContext,
    QgsProcessingLayerPostProcessorInterface,
    QgsProject,
    QgsRasterLayer,
    QgsRenderContext,
    QgsSymbol,
    QgsVectorLayer,
)

from ..framework import compat
from ..framework.model_steps import run_key
from ..framework.run import Run
from .origin import origin_of

Style = Callable[[QgsMapLayer], None]
# From the bottom of the stack up.
_TABLE, _SHEET, _OUTLINES, _LINES, _POINTS = range(5)


class ResultGroup:
    """The layers of one run, or of all the steps of a model. QGIS loads them in no useful order."""

    _of_runs: WeakValueDictionary[str, ResultGroup] = WeakValueDictionary()

    def __init__(self) -> None:
        self.name = ""
        self._expected = 0
        self._node: QgsLayerTreeGroup | None = None
        self._members: list[tuple[int, int, str]] = []

    @classmethod
    def of(cls, run: Run) -> ResultGroup:
        return cls._of_runs.setdefault(run_key(run), cls())

    def expect(self) -> int:
        """The turn of one more layer. Of two layers of a kind, the later goes on top."""
        self._expected += 1
        return self._expected

    def holds(self, layer: QgsMapLayer) -> bool:
        return any(layer_id == layer.id() for _, _, layer_id in self._members)

    def take(self, layer: QgsMapLayer, root: QgsLayerTreeGroup, turn: int) -> None:
        if root.findLayer(layer.id()) is None:
            return
        if self._node is None:
            self._node = root.insertGroup(0, self.name) if self._expected > 1 else root
        self._members.append((_level(layer), turn, layer.id()))
        for *_, layer_id in sorted(self._members):
            _move(root.findLayer(layer_id), self._node, 0)
        if sheets := [layer_id for level, _, layer_id in sorted(self._members) if level == _SHEET]:
            if self._node is root:
                _under_points(root.findLayer(layer.id()))
            else:
                self._node = _under_points(self._node)
        for layer_id in sheets:  # only the top one can be seen, so only its legend should be
            node, is_top = root.findLayer(layer_id), layer_id == sheets[-1]
            node.setItemVisibilityChecked(is_top)
            node.setExpanded(not is_top)  # the panel folds a raster's legend, and hears only of a change
            node.setExpanded(is_top)


def _move(node: QgsLayerTreeNode, parent: QgsLayerTreeGroup, index: int) -> QgsLayerTreeNode:
    """The copy goes in first: a layer with no node left is removed from the project."""
    parent.insertChildNode(index, copy := node.clone())
    node.parent().removeChildNode(node)
    return copy


def _under_points(node: QgsLayerTreeNode) -> QgsLayerTreeNode:
    """Points that were on top, such as the sites from which a map was made, stay in view over it."""
    siblings = node.parent().children()
    below = siblings.index(node) + 1
    passed = len(list(takewhile(_holds_only_points, siblings[below:])))
    return _move(node, node.parent(), below + passed) if passed else node


def _holds_only_points(node: QgsLayerTreeNode) -> bool:
    layers = [each.layer() for each in (node.findLayers() if isinstance(node, QgsLayerTreeGroup) else [node])]
    kinds = {_level(layer) if isinstance(layer, QgsVectorLayer) else _SHEET for layer in layers}
    return kinds - {_TABLE} == {_POINTS}


def _level(layer: QgsMapLayer) -> int:
    if not layer.isSpatial():
        return _TABLE
    if covers(layer):
        return _SHEET
    return {compat.GEOMETRY_POLYGON: _OUTLINES, compat.GEOMETRY_LINE: _LINES}.get(layer.geometryType(), _POINTS)


def covers(layer: QgsMapLayer) -> bool:
    """Whether it hides what is under it, as rasters and filled polygons do."""
    if not isinstance(layer, QgsVectorLayer):
        return True
    if layer.geometryType() != compat.GEOMETRY_POLYGON or layer.renderer() is None:
        return False
    fills = layer.renderer().symbols(QgsRenderContext())
    return any(fill.color().alphaF() * fill.opacity() * layer.opacity() > 0.5 and _is_solid(fill) for fill in fills)


def _is_solid(fill: QgsSymbol) -> bool:
    return any(part.properties().get("style") == "solid" for part in fill.symbolLayers())


def _hide_covered_contours(raster: QgsRasterLayer, project: QgsProject, group: ResultGroup) -> None:
    """QGIS draws labels above every layer, so an earlier map's would pass for this one's values."""
    if (own := origin_of(raster)) is None:
        return
    for node in project.layerTreeRoot().findLayers():
        other = node.layer()
        if not isinstance(other, QgsVectorLayer) or not node.isVisible() or group.holds(other):
            continue
        if (made := origin_of(other)) is not None and made.output == "OUTPUT_CONTOURS" and made.run != own.run:
            with suppress(QgsCsException):
                centre = QgsCoordinateTransform(other.crs(), raster.crs(), project).transform(other.extent().center())
                node.setItemVisibilityChecked(not raster.extent().contains(centre))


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
            if isinstance(layer, QgsRasterLayer):
                _hide_covered_contours(layer, context.project(), self._group)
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
