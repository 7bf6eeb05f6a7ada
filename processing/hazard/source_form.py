"""The attribute form of a layer of zones or faults. It is part of the layer's style, and is saved with it."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from itertools import groupby
from typing import Any

from qgis.core import (
    QgsAttributeEditorContainer,
    QgsAttributeEditorField,
    QgsEditorWidgetSetup,
    QgsFieldConstraints,
    QgsValueMapFieldFormatter,
    QgsVectorLayer,
)

from ...core.hazard.source_forms import FormField
from ...core.language import tr
from ..framework import compat
from ..outputs import styles
from ..outputs.loading import Style
from .source_rules import Rule, rules_of, side_rule

_Constraint, _Strength = QgsFieldConstraints.Constraint, QgsFieldConstraints.ConstraintStrength
_SHORT_NAME = 10  # a shapefile's


def form_style(fields: Sequence[FormField], of_faults: bool, rows: Sequence[Mapping[str, Any]]) -> Style:
    """No field has a default, which would pass for data. `rows` are the values that the layer starts with."""
    rules = rules_of(fields, of_faults)

    def apply(layer: QgsVectorLayer) -> None:
        styles.outlines("#9e1b32", "id")(layer)
        places = {field.name: _place(layer, field.name) for field in fields}
        if min(places.values()) < 0:  # a format that keeps no fields while it is empty
            return
        for field in fields:
            place = places[field.name]
            layer.setFieldAlias(place, field.label)
            layer.setEditorWidgetSetup(place, _widget(field, [row[field.name] for row in rows]))
            if field.name in rules:
                _constrain(layer, place, rules[field.name], _Strength.ConstraintStrengthHard)
        if of_faults:
            _constrain(layer, places["dip_dir"], side_rule(), _Strength.ConstraintStrengthSoft)
        for constraint in (_Constraint.ConstraintNotNull, _Constraint.ConstraintUnique):  # branches may share a name
            layer.setFieldConstraint(places["id"], constraint, _Strength.ConstraintStrengthSoft)
        layer.setDisplayExpression('"id"')
        _arrange(layer, fields, places)

    return apply


def _place(layer: QgsVectorLayer, name: str) -> int:
    return int(max(layer.fields().indexOf(name), layer.fields().indexOf(name[:_SHORT_NAME])))


def _widget(field: FormField, present: Sequence[Any]) -> QgsEditorWidgetSetup:
    """Numbers are typed: a spin box would round them, and move one that is out of range, when a form is saved."""
    if not field.choices:
        return QgsEditorWidgetSetup("TextEdit", {"IsMultiline": False, "UseHtml": False})
    # A list erases any value that it lacks.
    choices = {**field.choices, **{value: value for value in present if value and value not in field.choices}}
    entries = [{"": QgsValueMapFieldFormatter.NULL_VALUE}, *({label: value} for value, label in choices.items())]
    return QgsEditorWidgetSetup("ValueMap", {"map": entries})


def _constrain(layer: QgsVectorLayer, place: int, rule: Rule, strength: Any) -> None:
    expression = re.sub(r'"(\w+)"', lambda name: f'"{layer.fields()[_place(layer, name[1])].name()}"', rule.expression)
    layer.setConstraintExpression(place, expression, rule.description)
    layer.setFieldConstraint(place, _Constraint.ConstraintExpression, strength)


def _arrange(layer: QgsVectorLayer, fields: Sequence[FormField], places: Mapping[str, int]) -> None:
    form = layer.editFormConfig()
    form.setLayout(compat.FORM_WITH_TABS)
    form.clearTabs()
    first, second = (QgsAttributeEditorContainer(name, None) for name in (tr("Essential"), tr("Optional")))
    for section, members in groupby(fields, lambda field: field.section):
        box = QgsAttributeEditorContainer(section, second) if section else first
        for field in members:
            place = places[field.name]
            box.addChildElement(QgsAttributeEditorField(layer.fields()[place].name(), place, box))
        if section:
            second.addChildElement(box)
    for tab in (first, second):
        compat.make_tab(tab)
        form.addTab(tab)
    layer.setEditFormConfig(form)
