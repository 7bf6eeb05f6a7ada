"""QGIS's own widgets, dressed as their parameters' hints ask. Only a dialog imports this.

Nothing here holds a value: the stock widget still hands over the id, to the run, the history and saved models. So
where dressing fails, or QGIS does not ask for it, the dialog is plainer and works the same.
"""

from __future__ import annotations

import inspect
import weakref
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from typing import Any

from qgis.core import QgsFeatureRequest, QgsMessageLog, QgsProcessingParameterDefinition as Parameter, QgsVectorLayer
from qgis.gui import QgsFieldComboBox
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QObject, Qt, pyqtSlot
from qgis.PyQt.QtWidgets import QComboBox, QLabel, QWidget

from ...core.files.value_columns import likeliest_values
from ...core.language import tr
from . import compat, hints

_ROWS_LOOKED_AT = 50
_MOST_LETTERS = 40


class DressedWrapper:
    """QGIS calls it as a class of wrappers, and gets the wrapper that it would have made itself."""

    def __new__(cls, parameter: Parameter, dialog: Any, row: int = 0, column: int = 0, **_: Any) -> Any:
        wrapper = _stock_wrapper(parameter, dialog, row, column)
        if isinstance(wrapper, QWidget):  # the designer's, which has its widgets already
            _after(wrapper, "createLabel", _dress_label)
            _safely(_dress_choices, wrapper, wrapper)
        else:
            _after(wrapper, "createWrappedLabel", _dress_label)
            _after(wrapper, "createWrappedWidget", _dress_choices, _empty_allowed)
            if parameter.metadata().get(hints.MEASURE):
                _after(wrapper, "postInitialize", _propose_measures)
        return wrapper


def _stock_wrapper(parameter: Parameter, dialog: Any, row: int, column: int) -> Any:
    from processing.gui.wrappers import WidgetWrapperFactory  # our caller, so it is there

    metadata = parameter.metadata()
    parameter.setMetadata(hints.without_hints(metadata))
    try:
        return WidgetWrapperFactory.create_wrapper(parameter, dialog, row, column)
    finally:
        parameter.setMetadata(metadata)


def _after(
    wrapper: Any, method: str, dress: Callable[[Any, Any], None], during: Callable[[Any], Any] = nullcontext
) -> None:
    """`dress` gets the wrapper and what its method returns, or else the method's argument."""
    reference = weakref.ref(wrapper)  # a circle would keep the wrapper beyond the parameter that it points to

    def dressed(*arguments: Any) -> Any:
        # Bound, because through its class it would be the base's method that runs and not the C++ subclass's.
        stock = inspect.getattr_static(type(reference()), method).__get__(reference())
        with during(reference()):
            result = stock(*arguments)
        _safely(dress, reference(), arguments[0] if result is None and arguments else result)
        return result

    if hasattr(wrapper, method):
        setattr(wrapper, method, dressed)


@contextmanager
def _empty_allowed(wrapper: Any) -> Iterator[None]:
    """A required number or choice is built as an optional one, so that it starts empty and the dialog asks for it."""
    parameter = wrapper.parameterDefinition()
    flags = parameter.flags()
    if parameter.type() in ("number", "enum") and compat.plain(parameter.defaultValueForGui()) is None:
        parameter.setFlags(flags | compat.FLAG_OPTIONAL)
    try:
        yield
    finally:
        parameter.setFlags(flags)


def _safely(dress: Callable[..., None], *arguments: Any) -> None:
    try:
        dress(*arguments)
    except (AttributeError, TypeError, RuntimeError) as error:  # a QGIS whose widgets are built otherwise
        QgsMessageLog.logMessage(f"{dress.__name__}: {error}", "Sismo")


def _dress_label(wrapper: Any, label: QLabel | None) -> None:
    if label is not None and hints.is_needed(wrapper.parameterDefinition()):
        label.setText(wrapper.parameterDefinition().description())


def _dress_choices(wrapper: Any, widget: QWidget) -> None:
    parameter = wrapper.parameterDefinition()
    if parameter.type() != "enum":
        return
    labels = hints.choice_labels(parameter)
    for box in [widget] if isinstance(widget, QComboBox) else widget.findChildren(QComboBox):
        ids = [compat.plain(box.itemData(row)) for row in range(box.count())]
        if [each for each in ids if each is not None] != list(labels):
            continue
        for row, option in enumerate(ids):
            box.setItemText(row, _empty_entry(parameter) if option is None else labels[str(option)])
            box.setItemData(row, option, Qt.ItemDataRole.ToolTipRole)
        _fit(box)


def _empty_entry(parameter: Parameter) -> str:
    may_stay_empty = parameter.flags() & compat.FLAG_OPTIONAL and not hints.is_needed(parameter)
    return parameter.metadata().get(hints.EMPTY) or (tr("Not set") if may_stay_empty else tr("Choose…"))


def _fit(box: QComboBox) -> None:
    """A long label widens the list that drops down, and not the dialog."""
    longest = max((box.itemText(row) for row in range(box.count())), key=len)
    box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    box.setMinimumContentsLength(min(len(longest), _MOST_LETTERS) * 3 // 4)
    box.view().setMinimumWidth(box.fontMetrics().horizontalAdvance(longest) + 50)


def _propose_measures(wrapper: Any, wrappers: list[Any]) -> None:
    box, parent = wrapper.wrappedWidget(), wrapper.parameterDefinition().parentLayerParameterName()
    if box.inherits("QgsFieldComboBox"):  # Python is handed it as a plain QComboBox
        proposer = _Proposer(sip.cast(box, QgsFieldComboBox))
        _after(wrapper, "setParameterValue", lambda *_: proposer.remember())  # from the history, or filled down
        for other in wrappers:
            if other.parameterDefinition().name() == parent:
                other.widgetValueHasChanged.connect(proposer.propose)  # after QGIS's own, which fills the list


class _Proposer(QObject):
    """Picks the field of each new layer. One that the user picked is kept, while the layers have it."""

    def __init__(self, box: QgsFieldComboBox) -> None:
        super().__init__(box)
        self._box, self._picked = box, ""
        box.activated.connect(self.remember)
        self.propose()

    @pyqtSlot()
    def remember(self) -> None:
        self._picked = self._box.currentField()

    @pyqtSlot()
    def propose(self) -> None:
        if (layer := self._box.layer()) is not None:
            self._box.setField(self._picked if self._picked in layer.fields().names() else _measure_field(layer))


def _measure_field(layer: QgsVectorLayer) -> str:
    features = layer.getFeatures(QgsFeatureRequest().setLimit(_ROWS_LOOKED_AT))
    rows = [[compat.plain(value) for value in feature.attributes()] for feature in features]
    return likeliest_values(layer.fields().names(), rows) or ""
