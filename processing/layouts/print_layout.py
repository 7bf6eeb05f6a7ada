"""``sismo:printlayout``: a map as an editable print layout, and as a PDF."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsLayoutExporter,
    QgsMapLayer,
    QgsPrintLayout,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingOutputString,
    QgsProcessingParameterMapLayer,
    QgsProcessingParameterMultipleLayers,
    QgsProject,
    QgsProviderRegistry,
)
from qgis.PyQt import sip
from qgis.PyQt.QtGui import QFontInfo

from ...core.errors import InputError, ignore
from ...core.language import tr
from ...reports.maps.printed import printed_page
from ..framework import compat, parameters
from ..framework.algorithm import Algorithm
from ..framework.datasets import unwritten
from ..framework.parameters import optional
from ..framework.run import Run
from ..outputs.origin import file_of, origin_of
from ..outputs.report import write_report
from ..outputs.staging import Outputs
from ..outputs.text_formats import text_format
from .captions import find_band
from .content import Content, gather, require_map, run_mates
from .framing import frame_layer
from .keeping import is_copy
from .sheet import add_layout

_SUFFIXES = {"OUTPUT": ".pdf", "OUTPUT_IMAGE": ".png", "OUTPUT_PROJECT": ".qgz"}


class PrintLayout(Algorithm):
    ID, GROUP = "printlayout", "layouts"
    MAIN = ("INPUT", "TITLE", "NOTE", "BAND", "LAYERS", "PAPER")
    _add_to: Callable[[QgsProject], QgsPrintLayout]

    def displayName(self) -> str:
        return tr("Print layout")

    def shortHelpString(self) -> str:
        return tr(
            "Give any Sismo map. You get a PDF of one page, with a title, legend, scale, coasts, towns, a locator and "
            "credits. The contours and stations of the same run go with it, and so do that run's grave warnings."
            "\n\nThe page is also added to Project → Layouts, where you can edit it and export it again. The layers "
            "that it needs are put in an unticked group: keep them."
        )

    def flags(self) -> Any:
        """Layouts and the project's layers belong to the main thread."""
        return super().flags() | compat.MAIN_THREAD_ONLY

    def declare(self) -> Iterable[Any]:
        main = QgsProcessingParameterMapLayer("INPUT", tr("Map to print"))
        main.setHelp(tr("A raster or vector layer, or its file. It is printed in the style that it has."))
        yield main
        yield parameters.text("TITLE", tr("Title"), tr("By default, the subject of the run that made the map."))
        yield parameters.text("NOTE", tr("Note under the title"), tr("Such as who made the map, and from what data."))
        yield parameters.text("BAND", tr("Band"), tr("A raster band's name or number. By default, the one on show."))
        extras = QgsProcessingParameterMultipleLayers(
            "LAYERS", tr("Further layers on top"), compat.SOURCE_MAP_LAYER, optional=True
        )
        extras.setHelp(tr("Such as districts or hospitals, each in its own style. The first is uppermost."))
        yield extras
        papers = {"a4": "A4", "letter": tr("Letter"), "a3": "A3"}
        yield parameters.choice("PAPER", tr("Paper"), tr("It is turned to suit the shape of the map."), papers)
        mates_help = tr(
            "Its contours, stations and outlines: those ticked in the project, or else the files beside it."
        )
        yield parameters.switch("SAME_RUN", tr("Add the other layers of the map's run"), mates_help, True)
        yield parameters.file_output("OUTPUT", tr("Printed map"), tr("One page."), "PDF (*.pdf)")
        image = parameters.file_output("OUTPUT_IMAGE", tr("Picture"), tr("The page at 200 dpi."), "PNG (*.png)")
        project_help = tr("A QGIS project with the layout, to edit later. It finds the map's files where they are now.")
        project = parameters.file_output("OUTPUT_PROJECT", tr("Project with the layout"), project_help, "QGIS (*.qgz)")
        yield from (optional(each, created=False) for each in (image, project, parameters.report()))
        yield QgsProcessingOutputString("LAYOUT", tr("Name of the layout"))

    def execute(self, run: Run, outputs: Outputs) -> None:
        for name, suffix in _SUFFIXES.items():
            if outputs.wanted(name) and outputs.suffix(name) != suffix:
                raise InputError(tr("End the name of {name} with {suffix}.").format(name=name, suffix=suffix))
        content, paper = _read_content(run), run.choice("PAPER")
        framing = frame_layer(content.main, run.context)
        if not QFontInfo(text_format(10, "black").font()).family():
            run.warn(tr("QGIS finds no fonts, so the page has no text. Set QT_QPA_FONTDIR to a folder of fonts."))
        outputs.subject(content.title)
        # A project of its own, so that a run that fails leaves the user's as it was.
        project = QgsProject()
        try:
            project.setTransformContext(run.context.transformContext())
            project.setCrs(framing.projection.crs)
            _write(run, outputs, add_layout(project, content, framing, paper, run.context, run.warn), content)
        finally:
            project.layoutManager().clear()
            project.removeAllMapLayers()  # before the files attached to it go
            sip.delete(project)
        self._add_to = lambda own: add_layout(own, content, framing, paper, run.context, ignore)

    def processAlgorithm(
        self, parameters: dict[str, Any], context: QgsProcessingContext, feedback: QgsProcessingFeedback | None
    ) -> dict[str, Any]:
        results = super().processAlgorithm(parameters, context, feedback)
        if context.project() is not None:
            results["LAYOUT"] = self._add_to(context.project()).name()
            if feedback is not None:
                feedback.pushInfo(
                    tr("To edit the page, open Project → Layouts → {name}.").format(name=results["LAYOUT"])
                )
        del self._add_to
        return results


def _read_content(run: Run) -> Content:
    main = _layer(run, "INPUT", run.raw("INPUT"))
    extras = [layer for each in run.several("LAYERS") if (layer := _layer(run, "LAYERS", each)) is not main]
    mates = run_mates(main, run.context.project()) if run.switch("SAME_RUN") else []
    if origin_of(main) is None:
        message = tr("{layer} carries no record of a Sismo run, so the page shows no warnings of one. Give it a TITLE.")
        run.inform(message.format(layer=main.name()))
    band = find_band(main, run.text("BAND")) if run.given("BAND") else 0
    mates = [mate for mate in mates if not any(origin_of(mate) == origin_of(extra) for extra in extras)]
    return gather(main, band, mates, extras, run.text("TITLE"), run.text("NOTE"))


def _layer(run: Run, name: str, value: Any) -> QgsMapLayer:
    layer = run.algorithm.parameterAsLayer({"INPUT": value}, "INPUT", run.context)
    if layer is None or not layer.isValid():
        raise InputError(tr("{name}: “{value}” cannot be opened as a layer.").format(name=name, value=value))
    require_map(layer, name)
    # A file's name may find the copy that an earlier layout left in the project, perhaps showing another band.
    if by_mistake := is_copy(layer) and value not in (layer, layer.id()):
        layers = layer.project().mapLayers().values() if layer.project() else ()
        layer = next((each for each in layers if each.source() == layer.source() and not is_copy(each)), layer)
    if (path := file_of(layer)[0]) is not None:
        run.input_files.add(path.resolve())
        if (layer.project() is None and layer is not value) or (by_mistake and is_copy(layer)):
            # Processing opens a file without its style, and by a path that may be relative.
            registry, provider = QgsProviderRegistry.instance(), layer.providerType()
            parts = registry.decodeUri(provider, layer.source()) | {"path": str(path.resolve())}
            layer = type(layer)(registry.encodeUri(provider, parts), layer.name(), provider)
    return layer


def _write(run: Run, outputs: Outputs, layout: QgsPrintLayout, content: Content) -> None:
    run.progress(0.3)
    exporter, settings = QgsLayoutExporter(layout), QgsLayoutExporter.PdfExportSettings()
    settings.dpi, settings.appendGeoreference, settings.textRenderFormat = 300, False, compat.TEXT_AS_TEXT
    settings.simplifyGeometries = False  # it collapses islets to paths that a PDF reader complains of
    layout.project().setTitle(content.title)
    if exporter.exportToPdf(str(outputs.file("OUTPUT")), settings) != QgsLayoutExporter.ExportResult.Success:
        raise unwritten("OUTPUT", tr("QGIS could not export the page"))
    run.progress(0.7)

    def picture(name: str, path: Path, dpi: int) -> Path:
        if not exporter.renderPageToImage(0, dpi=dpi).save(str(path), "PNG"):
            raise unwritten(name, tr("QGIS could not export the page"))
        return path

    if outputs.wanted("OUTPUT_IMAGE"):
        picture("OUTPUT_IMAGE", outputs.file("OUTPUT_IMAGE"), 200)
    if outputs.wanted("OUTPUT_PROJECT"):
        project = layout.project()
        project.writeEntry("Paths", "/Absolute", True)  # it is written in one folder and moved to another
        project.layerTreeRoot().children()[0].setItemVisibilityChecked(True)
        if not project.write(str(outputs.file("OUTPUT_PROJECT"))):
            raise unwritten("OUTPUT_PROJECT", project.error())
    outputs.text("LAYOUT", layout.name())
    captions = [each.caption for each in content.layers]
    write_report(
        run,
        outputs,
        lambda: printed_page(
            content.title,
            captions,
            content.grave_warnings,
            picture("REPORT", outputs.scratch("page.png"), 110).read_bytes(),
        ),
    )
