"""A page's captions and warnings are those of one run, while its map shows whatever the files hold now."""

from __future__ import annotations

import json
from collections.abc import Sequence

from qgis.core import QgsMapLayer, QgsPrintLayout, QgsProject
from qgis.PyQt.QtCore import QRectF

from ...core.errors import listing
from ...core.language import tr
from ..outputs.origin import origin_of
from .items import Text, add_label

_RUNS = "sismo/runs"


def remember_runs(layout: QgsPrintLayout, layers: Sequence[QgsMapLayer]) -> None:
    runs = {layer.id(): origin.run for layer in layers if (origin := origin_of(layer))}
    layout.setCustomProperty(_RUNS, json.dumps(runs))


def mark_stale_layouts(project: QgsProject) -> None:
    """Once for each replacement, so that a user who has corrected the page can delete the notice."""
    for layout in project.layoutManager().printLayouts():
        runs, replaced = json.loads(layout.customProperty(_RUNS) or "{}"), []
        for key, run in runs.items():
            layer = project.mapLayer(key)
            if layer is not None and layer.isValid() and (now := getattr(origin_of(layer), "run", "")) != run:
                runs[key] = now
                replaced.append(layer.name())
        if replaced:
            layout.setCustomProperty(_RUNS, json.dumps(runs))
            _add_notice(layout, replaced)


def _add_notice(layout: QgsPrintLayout, names: Sequence[str]) -> None:
    if layout.itemById(tr("Out of date")) is not None or not layout.pageCollection().pageCount():
        return
    words = tr(
        "Out of date: these layers were overwritten after the page was made: {layers}. Its titles, legend and "
        "warnings may not be those of the map. Run “Print layout” again."
    ).format(layers=listing(dict.fromkeys(names), 3))
    text, page = Text(words, 13, "#9b1c1c", bold=True), layout.pageCollection().page(0).rect()
    width = 0.6 * page.width()
    box = QRectF(0.2 * page.width(), 0.35 * page.height(), width, text.height_mm(width - 4) + 4)
    add_label(layout, tr("Out of date"), text, box, fill="#fdeeec")
