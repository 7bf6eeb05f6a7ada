"""Translation of user-facing text, through gettext so that it needs no Qt."""

from __future__ import annotations

import gettext
import re
from pathlib import Path
from string import Formatter
from typing import Any

CATALOGUES = Path(__file__).resolve().parent.parent / "i18n"

_GROUPED_FIELD = re.compile(r"\{\w*:\d*,")

_translation = gettext.NullTranslations()
_language = "en"


def set_language(code: str, folder: Path = CATALOGUES) -> None:
    """Use the catalogue for a locale such as ``es_MX``, or English when there is none."""
    global _translation, _language
    _translation = gettext.translation("sismo", folder, languages=[code or "en"], fallback=True)
    _language = re.split("[^a-z]", code.lower())[0] if isinstance(_translation, gettext.GNUTranslations) else "en"


def current_language() -> str:
    """That of the catalogue in use, such as ``es``."""
    return _language


def language() -> str:
    """That of the catalogue in use, such as ``es``."""
    return _translation.info().get("language", "en")


def tr(text: str) -> str:
    """Translate a literal. Fill in values afterwards, with ``format`` and named fields."""
    translated = _translation.gettext(text)
    return _SpacedText(translated) if _language != "en" and _GROUPED_FIELD.search(translated) else translated


def grouped(number: float, spec: str = ",") -> str:
    """Most of Europe and South America read 11,347 as a decimal, so only English has commas between thousands."""
    text = format(number, spec)
    return text if _language == "en" else text.replace(",", "\N{NO-BREAK SPACE}")


class _SpacedFields(Formatter):
    def format_field(self, value: Any, format_spec: str) -> str:
        return grouped(value, format_spec) if "," in format_spec else format(value, format_spec)


class _SpacedText(str):
    """A translation whose fields such as ``{count:,}`` are `grouped`. Joining it to another text loses that."""

    def format(self, /, *values: object, **named: object) -> str:
        return _SpacedFields().vformat(self, values, named)
