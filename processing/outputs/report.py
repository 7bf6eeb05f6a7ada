"""Saving a page as `REPORT`, with the settings and warnings of the run."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable
from functools import partial
from pathlib import Path

from qgis.core import (
    Qgis,
    QgsCoordinateReferenceSystem,
    QgsMapLayer,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingUtils,
    QgsRectangle,
)

from ...core.language import tr
from ...reports.page import Page, Provenance
from ..framework import compat
from ..framework.hints import choice_text
from ..framework.messages import labelled, short_label
from ..framework.model_steps import gathered_warnings
from ..framework.run import Run
from .staging import Outputs


def write_report(run: Run, outputs: Outputs, make_page: Callable[[], Page], unused: Collection[str] = ()) -> None:
    """Call it last, so that it has every warning. Nothing is drawn unless the report is wanted.

    `unused` names the parameters that played no part, which are not listed among the settings.
    """
    if outputs.wanted("REPORT"):
        page = make_page()
        outputs.subject(page.title)
        made_by = tr("Made by Sismo ({algorithm}) in QGIS {version}.").format(
            algorithm=run.algorithm.id(), version=Qgis.QGIS_VERSION
        )
        provenance = Provenance(
            list(_settings(run, unused)), gathered_warnings(run), made_by, partial(labelled, algorithm=run.algorithm)
        )
        outputs.file("REPORT").write_text(page.html(provenance), encoding="utf-8")


def _settings(run: Run, unused: Collection[str]) -> Iterable[tuple[str, str]]:
    for definition in run.algorithm.parameterDefinitions():
        if (name := definition.name()) in unused:
            continue
        value = run.raw(name) if run.given(name) else compat.plain(definition.defaultValue())
        if value is not None and not definition.isDestination() and (text := _setting(run, value)):
            yield f"{short_label(definition.description())} ({name})", choice_text(definition, text)


def _setting(run: Run, value: object) -> str:
    """A value for a reader. Reports get passed around, so files go by their names and layers never by their sources."""
    if isinstance(value, QgsProcessingFeatureSourceDefinition):
        return tr("{layer} (some of its features)").format(layer=_setting(run, value.source.staticValue()))
    if isinstance(value, bool):
        return tr("Yes") if value else tr("No")
    if isinstance(value, float):
        return f"{value:.12g}"
    if isinstance(value, list):
        return ", ".join(_setting(run, each) for each in value)
    if isinstance(value, QgsMapLayer):
        return value.name()
    if isinstance(value, QgsCoordinateReferenceSystem):
        return value.authid()
    if isinstance(value, QgsRectangle):
        return value.toString(5)
    if isinstance(value, str):
        if layer := QgsProcessingUtils.mapLayerFromString(value, run.context, False):
            return layer.name()
        if any(Path(value.partition("|")[0]).name == path.name for path in run.input_files):
            return Path(value).name
        if "password=" in value:
            return tr("a database layer")
    return str(value)
