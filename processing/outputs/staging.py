"""Outputs are written beside their destinations and moved into place only when the whole run has succeeded."""

from __future__ import annotations

import math
import uuid
from datetime import datetime, timezone
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsMapLayer,
    QgsProcessingOutputLayerDefinition,
    QgsProcessingUtils,
    QgsRasterLayer,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QThread

from ...core.errors import InputError
from ...core.files.staging import overwrites_input, require_complete, require_replaceable, same_file
from ...core.files.staging_folders import StagingFolder
from ...core.language import tr
from ..framework import compat
from ..framework.datasets import gdal_quiet
from ..framework.model_steps import gathered_warnings, run_key
from ..framework.run import Run
from .containers import check_addable, leave_without_journal
from .delivery import StagedOutput, delivering
from .destinations import Destination, check_harmless, find_destinations, target_of
from .features import Features
from .loading import Style, present, rename_pending
from .notices import NOTICES, Notice
from .open_layers import Shown, check_not_edited, shown_rasters
from .origin import Origin, holds_origin, shareable, stamp_file, stamp_layer
from .protection import check_inputs_spared, declared_inputs
from .style_files import may_replace_style, save_style
from .vectors import write_file, write_sink
from .verification import check_count


class Outputs:
    def __init__(self, run: Run) -> None:
        self._run = run
        self._results: dict[str, Any] = {}
        self._staged: dict[str, StagedOutput] = {}
        self._deferred: dict[str, Features] = {}
        self._shown: dict[str, list[Shown]] = {}
        self._looks: dict[str, tuple[str, Style | None]] = {}
        self._details: dict[str, dict[str, Any]] = {}
        self._style_files: set[Path] = set()
        self._scratch: StagingFolder | None = None
        self._delivered = False
        self._subject = run.algorithm.displayName()

    def wanted(self, name: str) -> bool:
        return bool(target_of(self._run, name))

    def missed(self, name: str, why: str) -> None:
        """Tell of a wanted output that was not written. The dialog asks for all, so only a named file is warned of."""
        is_temporary = target_of(self._run, name) in ("TEMPORARY_OUTPUT", "memory:")
        (self._run.inform if is_temporary else self._run.warn)(why)

    def check_destinations(self) -> None:
        """Before any work, so that a long run does not fail at its end."""
        inputs = declared_inputs(self._run)
        for name, destination in find_destinations(self._run).items():
            self._staged[name] = StagedOutput(destination, StagingFolder(destination.path.parent))
            check_inputs_spared(name, destination, inputs)
            check_not_edited(name, destination, self._run.context)
            check_harmless(name, destination)
            self._shown[name] = shown_rasters(destination, self._run.context)
            if destination.shared:
                check_addable(destination.path, destination.layer)
            elif destination.path.exists():
                self._run.replaced[name] = destination.path

    def scratch(self, name: str) -> Path:
        """Where to write a file that is no output. It goes with the staging folders, once every file is closed."""
        self._scratch = self._scratch or StagingFolder(Path(QgsProcessingUtils.tempFolder()))
        return self._scratch.place(name)

    def file(self, name: str) -> Path:
        """Where to write a file output."""
        if name not in self._staged:
            raise InputError(tr("{name} is missing.").format(name=name))
        self._results[name] = self._staged[name].destination.result
        return self._staged[name].path

    def folder(self, name: str) -> Path:
        """Where to write the files of a folder output. Other files in the destination stay."""
        staged, destination = self.file(name), self._staged[name].destination.path
        staged.mkdir()
        if destination.is_dir() and any(destination.iterdir()):
            self._run.warn(
                tr("{folder} already held files. Those that were not replaced are still there.").format(
                    folder=staged.name
                )
            )
        return staged

    def destination(self, name: str) -> Path | None:
        """None for an output that is no file."""
        return self._staged[name].destination.path if name in self._staged else None

    def suffix(self, name: str) -> str:
        return self._staged[name].destination.suffix if name in self._staged else ""

    def subject(self, title: str) -> None:
        """Name the group that holds the run's layers, as its report is named."""
        self._subject = title

    def remember(self, name: str, **details: Any) -> None:
        """Add to the `Origin.details` of an output what JSON can hold. Files get passed around: nothing private."""
        self._details.setdefault(name, {}).update(details)

    def text(self, name: str, value: str) -> None:
        self._results[name] = value

    def number(self, name: str, value: float | None) -> None:
        self._results[name] = (
            None if value is None or math.isnan(value) else value if isinstance(value, int) else float(value)
        )

    def layer(self, name: str, title: str, features: Features, style: Style | None = None) -> None:
        if not self.wanted(name):
            return
        self._looks[name] = title, style
        if name not in self._staged:
            self._deferred[name] = features
            return
        destination = self._staged[name].destination
        path, count = write_file(self._run, name, destination, self.file(name), features)
        if path.name != destination.path.name:
            self._results[name] = str(destination.path.with_name(path.name))
        if style is not None and destination.suffix == ".gpkg":
            _save_inside(QgsVectorLayer(str(path), title, "ogr"), style)
            leave_without_journal(path)
        elif style is not None and not destination.shared:
            self._save_beside(name, QgsVectorLayer(str(path), title, "ogr"), style)
        check_count(name, path, destination.layer, count)

    def style_raster(self, name: str, title: str, style: Style) -> None:
        """Name and style a raster that has been written to `file(name)`, if it is wanted."""
        if self.wanted(name):
            self._looks[name] = title, style
            with gdal_quiet():  # QGIS first stretches a style of its own, which fails on a constant or empty band
                layer = QgsRasterLayer(str(self._staged[name].path), title, "gdal")
            self._save_beside(name, layer, style)

    def deliver(self) -> dict[str, Any]:
        written = {name: staged for name, staged in self._staged.items() if name in self._results}
        origins = self._origins()
        for name, staged in written.items():
            if name in origins:
                stamp_file(staged.path, staged.destination.layer, origins[name])
            for file, target in staged.moves():
                require_complete(file)
                if not staged.destination.shared:
                    self._check_not_read(name, target)
                    require_replaceable(target)
        with delivering(list(written.values())):
            # Memory layers and tables on a server cannot be staged, so they come once all else is sure.
            for name, features in self._deferred.items():
                self._results[name], _ = write_sink(self._run, self._run.parameters, name, features)
        self._delivered = True
        self._settle_loading()
        self._stamp_layers(origins)
        looks = {str(self._results.get(name)): (name, *look) for name, look in self._looks.items()}
        present(self._run, self._subject, looks)
        report = str(self._results.get("REPORT", ""))
        NOTICES.posted.emit(Notice(self._subject, gathered_warnings(self._run), report, run_key(self._run)))
        return self._results

    def destinations(self) -> list[Destination]:
        """Those that were written."""
        return [staged.destination for name, staged in self._staged.items() if name in self._results]

    def outdated(self) -> list[tuple[Shown, str, Style | None]]:
        """The open rasters whose files were replaced, with their new titles and styles."""
        return [(shown, *look) for name, look in self._looks.items() for shown in self._shown.get(name, ())]

    def discard(self) -> None:
        for staged in self._staged.values():
            staged.folder.close()
        if self._scratch is not None:
            self._scratch.close()
        if not self._delivered:
            self._settle_loading()

    def _origins(self) -> dict[str, Origin]:
        run, date = self._run, datetime.now(timezone.utc).isoformat(timespec="seconds")
        files = [*run.input_files, *(staged.destination.path for staged in self._staged.values())]
        shared = self._subject, uuid.uuid4().hex, date, shareable(gathered_warnings(run), files)
        return {
            name: Origin(run.algorithm.id(), name, title, *shared, self._details.get(name, {}))
            for name, (title, _) in self._looks.items()
        }

    def _stamp_layers(self, origins: dict[str, Origin]) -> None:
        """Those whose origin is not inside a file. QGIS takes the layers that it loads from the context."""
        context = self._run.context
        for name, origin in origins.items():
            source, target = str(self._results.get(name)), self._run.raw(name)
            appended = isinstance(target, QgsProcessingOutputLayerDefinition) and target.useRemapping()
            if appended or (name in self._staged and holds_origin(self._staged[name].path)):
                continue
            layer = QgsProcessingUtils.mapLayerFromString(source, context, context.willLoadLayerOnCompletion(source))
            if layer is not None and layer.thread() == QThread.currentThread():
                stamp_layer(layer, origin)

    def _settle_loading(self) -> None:
        """QGIS noted each destination as it was given, and would try to load even one that was never written."""
        results = self._results if self._delivered else {}
        names = {staged.destination.key: results.get(name) for name, staged in self._staged.items()}
        rename_pending(self._run.context, names)

    def _check_not_read(self, name: str, path: Path) -> None:
        if path.exists() and any(same_file(path, file) for file in self._run.input_files):
            raise overwrites_input(name)

    def _save_beside(self, name: str, layer: QgsMapLayer, style: Style) -> None:
        staged = self._staged[name]
        style_file = staged.destination.path.with_suffix(".qml")
        if not (layer.isValid() and layer.isSpatial()) or style_file in self._style_files:
            return
        if may_replace_style(staged.destination.path):
            self._style_files.add(style_file)
            style(layer)
            save_style(layer, name, staged.path)
        else:
            self._run.warn(
                tr(
                    "{style} was kept, and is not the style of this {file}. QGIS applies it when the file is opened "
                    "later, so its legend may mislead. Remove it, or give the output another name."
                ).format(style=style_file.name, file=staged.path.name)
            )


def _save_inside(layer: QgsVectorLayer, style: Style) -> None:
    if layer.isValid():
        style(layer)
        compat.save_default_style(layer)
