"""Everything that differs between QGIS 3.22 and 4.x, or between Qt 5 and Qt 6."""

from __future__ import annotations

import ctypes
import math
import threading
from collections.abc import Callable
from operator import attrgetter
from typing import Any

import qgis.core
from osgeo import gdal, ogr
from qgis.core import Qgis, QgsField, QgsProcessingModelAlgorithm, QgsVectorLayer
from qgis.PyQt import QtCore


def _enum(new: str, old: str) -> Any:
    try:
        return attrgetter(new)(Qgis)
    except AttributeError:
        return attrgetter(old)(qgis.core)


SOURCE_TABLE = _enum("ProcessingSourceType.Vector", "QgsProcessing.SourceType.TypeVector")
SOURCE_POINT = _enum("ProcessingSourceType.VectorPoint", "QgsProcessing.SourceType.TypeVectorPoint")
SOURCE_LINE = _enum("ProcessingSourceType.VectorLine", "QgsProcessing.SourceType.TypeVectorLine")
SOURCE_POLYGON = _enum("ProcessingSourceType.VectorPolygon", "QgsProcessing.SourceType.TypeVectorPolygon")
SOURCE_ANY_GEOMETRY = _enum("ProcessingSourceType.VectorAnyGeometry", "QgsProcessing.SourceType.TypeVectorAnyGeometry")
SOURCE_MAP_LAYER = _enum("ProcessingSourceType.MapLayer", "QgsProcessing.SourceType.TypeMapLayer")
NUMBER_DOUBLE = _enum("ProcessingNumberParameterType.Double", "QgsProcessingParameterNumber.Type.Double")
NUMBER_INTEGER = _enum("ProcessingNumberParameterType.Integer", "QgsProcessingParameterNumber.Type.Integer")
FLAG_ADVANCED = _enum("ProcessingParameterFlag.Advanced", "QgsProcessingParameterDefinition.Flag.FlagAdvanced")
FLAG_OPTIONAL = _enum("ProcessingParameterFlag.Optional", "QgsProcessingParameterDefinition.Flag.FlagOptional")
BEHAVIOUR_FOLDER = _enum("ProcessingFileParameterBehavior.Folder", "QgsProcessingParameterFile.Behavior.Folder")
SKIP_VALIDITY_CHECKS = _enum(
    "ProcessingFeatureSourceFlag.SkipGeometryValidityChecks",
    "QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks",
)
WKB_NONE = _enum("WkbType.NoGeometry", "QgsWkbTypes.Type.NoGeometry")
WKB_POINT = _enum("WkbType.Point", "QgsWkbTypes.Type.Point")
WKB_LINE = _enum("WkbType.LineString", "QgsWkbTypes.Type.LineString")
WKB_LINE_Z = _enum("WkbType.LineStringZ", "QgsWkbTypes.Type.LineStringZ")
WKB_MULTILINE_Z = _enum("WkbType.MultiLineStringZ", "QgsWkbTypes.Type.MultiLineStringZ")
WKB_MULTIPOLYGON = _enum("WkbType.MultiPolygon", "QgsWkbTypes.Type.MultiPolygon")
GEOMETRY_LINE = _enum("GeometryType.Line", "QgsWkbTypes.GeometryType.LineGeometry")
GEOMETRY_POLYGON = _enum("GeometryType.Polygon", "QgsWkbTypes.GeometryType.PolygonGeometry")
METRES = _enum("DistanceUnit.Meters", "QgsUnitTypes.DistanceUnit.DistanceMeters")
LABEL_ALONG_LINE = _enum("LabelPlacement.Line", "QgsPalLayerSettings.Placement.Line")
LABEL_ON_LINE = _enum("LabelLinePlacementFlag.OnLine", "QgsLabeling.LinePlacementFlag.OnLine")
RAMP_INTERPOLATED = _enum("ShaderInterpolationMethod.Linear", "QgsColorRampShader.Type.Interpolated")
RAMP_DISCRETE = _enum("ShaderInterpolationMethod.Discrete", "QgsColorRampShader.Type.Discrete")
MAIN_THREAD_ONLY = _enum("ProcessingAlgorithmFlag.NoThreading", "QgsProcessingAlgorithm.Flag.FlagNoThreading")
UNKNOWN_UNIT = _enum("DistanceUnit.Unknown", "QgsUnitTypes.DistanceUnit.DistanceUnknownUnit")
FORM_WITH_TABS = _enum("AttributeFormLayout.DragAndDrop", "QgsEditFormConfig.EditorLayout.TabLayout")
TEXT_AS_TEXT = _enum("TextRenderFormat.AlwaysText", "QgsRenderContext.TextRenderFormat.TextFormatAlwaysText")
WKT_FOR_GDAL = _enum("CrsWktVariant.PreferredGdal", "QgsCoordinateReferenceSystem.WktVariant.WKT_PREFERRED_GDAL")


def field(name: str, kind: type) -> QgsField:
    # 3.22 imports QMetaType but rejects it here, so the version decides and not the import.
    if Qgis.QGIS_VERSION_INT >= 33800:
        types = QtCore.QMetaType.Type
        return QgsField(name, {str: types.QString, int: types.Int, float: types.Double}[kind])
    return QgsField(name, {str: QtCore.QVariant.String, int: QtCore.QVariant.Int, float: QtCore.QVariant.Double}[kind])


def plain(value: object) -> object:
    """An attribute as text, a number or None."""
    if isinstance(value, QtCore.QDateTime) and value.timeSpec() == QtCore.Qt.TimeSpec.LocalTime:
        # It states no zone. Qt would print nothing for an hour that this computer's own clocks skip.
        day, clock = plain(value.date()), plain(value.time())
        return f"{day}T{clock or '00:00:00'}" if day else None
    if isinstance(value, (QtCore.QDate, QtCore.QDateTime, QtCore.QTime)):
        return value.toString(QtCore.Qt.DateFormat.ISODateWithMs).replace(".000", "") or None
    if isinstance(value, float) and math.isnan(value):  # MapInfo has no other empty number
        return None
    if value is None or isinstance(value, (str, int, float)):
        return value
    return None if isinstance(value, QtCore.QVariant) else str(value)


_THREAD = threading.local()


def keep_thread_state() -> None:
    """Stop Python from discarding a worker thread's state when the algorithm returns.

    QGIS reuses its threads. Extensions built with pybind11, such as SciPy's and Matplotlib's, remember the state of
    the thread that first imported them, and crash QGIS in a later run on that thread if it has gone.
    """
    if not getattr(_THREAD, "kept", False) and threading.current_thread() is not threading.main_thread():
        ctypes.pythonapi.PyGILState_Ensure()
        _THREAD.kept = True


def memory_dataset() -> Any:
    """An empty OGR dataset. GDAL 3.11 folded the Memory driver into MEM."""
    return ogr.GetDriverByName("MEM" if int(gdal.VersionInfo()) >= 3110000 else "Memory").CreateDataSource("")


def save_default_style(layer: QgsVectorLayer) -> None:
    save = getattr(layer, "saveStyleToDatabaseV2", None) or layer.saveStyleToDatabase
    save("Sismo", "", True, "")


def model_designer(model: QgsProcessingModelAlgorithm, parent: Any, on_saved: Callable[[], None]) -> Any:
    """QGIS's model designer, which is no stable API. None if this QGIS gives Python no way to open it."""
    try:
        from processing.modeler.ModelerDialog import ModelerDialog

        designer = ModelerDialog.create(model)
    except (ImportError, AttributeError):  # QGIS 4.4 moved its work to the base class, and means to drop it
        try:
            from qgis.gui import QgsModelDesignerDialog

            designer = QgsModelDesignerDialog(parent)
        except (ImportError, TypeError):
            return None
        designer.setModel(model)
    for signal in ("modelUpdated", "update_model"):  # from 4.4, and before
        if hasattr(designer, signal):
            getattr(designer, signal).connect(on_saved)
            break
    return designer


def make_tab(container: Any) -> None:
    """Of a form. A container is a group box until told otherwise."""
    if hasattr(container, "setType"):
        container.setType(Qgis.AttributeEditorContainerType.Tab)
    else:
        container.setIsGroupBox(False)


def set_label_text_format(label: Any, text_format: Any) -> None:
    """Of a layout's label, which had only a font and a colour before QGIS 3.24."""
    if hasattr(label, "setTextFormat"):
        label.setTextFormat(text_format)
    else:
        label.setFont(text_format.toQFont())
        label.setFontColor(text_format.color())


def set_legend_text_format(legend: Any, part: str, text_format: Any, above_mm: float) -> None:
    """`part` is Subgroup or SymbolLabel. Before QGIS 3.30 a legend had only fonts."""
    component = _enum(f"LegendComponent.{part}", f"QgsLegendStyle.Style.{part}")
    style = legend.style(component)
    if hasattr(style, "setTextFormat"):
        style.setTextFormat(text_format)
    else:
        style.setFont(text_format.toQFont())
    style.setMargin(qgis.core.QgsLegendStyle.Side.Top, above_mm)
    legend.setStyle(component, style)
