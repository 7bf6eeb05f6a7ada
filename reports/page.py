"""The self-contained HTML report. Every piece of text is escaped on its way in."""

from __future__ import annotations

import base64
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from html import escape

from ..core.errors import Grave, gravest_first
from ..core.files.numerals import short
from ..core.language import current_language, tr
from .verdict import Verdict, verdict_heading

_STYLE = """
body { font: 15px/1.5 system-ui, sans-serif; color: #22252a; max-width: 62rem; margin: 2rem auto; padding: 0 1rem; }
h1 { margin-bottom: .3rem; line-height: 1.2; } .answer { font-size: 1.15rem; margin: .6rem 0 1rem; }
h2 { margin-top: 2rem; border-bottom: 1px solid #d5d9df; font-size: 1.2rem; }
img { max-width: 100%; } figure { margin: 1rem 0; } figcaption, footer { color: #5b6370; font-size: .87rem; }
.scroll { overflow-x: auto; margin: .8rem 0; } table { border-collapse: collapse; font-size: .9rem; }
th, td { padding: .25rem .7rem; border-bottom: 1px solid #e5e7eb; text-align: left; vertical-align: top; }
.number { text-align: right; font-variant-numeric: tabular-nums; } footer { margin-top: 2rem; }
summary { cursor: pointer; margin: .5rem 0; } .settings th { font-weight: normal; color: #5b6370; }
.settings td, .warnings { overflow-wrap: anywhere; }
.verdict, .warnings { border-left: 5px solid; padding: .6rem 1rem; margin: .6rem 0; }
.warnings { padding-left: 2rem; } .sound { background: #eef7ee; border-color: #3d8b4f; }
.rough { background: #fff7e6; border-color: #e8a013; } .doubtful { background: #fdeeec; border-color: #c0392b; }
@page { size: A4; margin: 16mm 15mm; }
@media print {
  body { font-size: 10pt; max-width: none; margin: 0; padding: 0; }
  * { -webkit-print-color-adjust: exact; print-color-adjust: exact; }
  h1 { font-size: 17pt; margin-top: 0; } .answer, h2 { font-size: 11.5pt; } h2 { margin-top: 1.2rem; }
  h2, summary { break-after: avoid; } figure, tr, li, .verdict { break-inside: avoid; } img { max-height: 150mm; }
  footer { break-before: avoid; } .short { break-inside: avoid; } .settings ~ ul { font-size: 8pt; }
  .scroll { overflow: visible; } table, figcaption, footer { font-size: 8pt; } th, td { padding: .15rem .35rem; }
  .wide { font-size: 6.5pt; } .wide th, .wide td { padding: .1rem .2rem; } a { color: inherit; }
}
"""
# Paper has nothing to click, so what is folded opens for printing.
_UNFOLD = "for (const part of document.querySelectorAll('details.printed')) part.open = true"
_MOST_ROWS, _MOST_WARNINGS, _MOST_COLUMNS = 2000, 4, 9


@dataclass(frozen=True)
class Provenance:
    """How a result was made, which its job does not know."""

    settings: Sequence[tuple[str, str]]
    warnings: Sequence[str]
    made_by: str
    #: Gives the parameters that a sentence names by their ids the labels that the reader saw.
    labelled: Callable[[str], str] = str


@dataclass(frozen=True)
class Link:
    """A table's cell that leads to the heading with this anchor."""

    text: str
    anchor: str


class _Prose(str):
    """A paragraph that is not yet escaped, since it may still get labels."""


class Page:
    """The answer, the verdict and the run's warnings come first; the settings and references come last."""

    def __init__(self, title: str, answer: str, references: Sequence[str], verdict: Verdict) -> None:
        """`title` names the subject, such as the place or the earthquake. `answer` gives the main numbers in words."""
        self.title, self._answer, self._references = title, answer, references
        self._verdict = verdict
        self._parts: list[str] = []
        self._settings: list[tuple[str, object]] = []

    def setting(self, label: str, value: object) -> None:
        """A technical fact that is no parameter, such as the grid. It goes with the settings, at the end."""
        self._settings.append((label, value))

    def heading(self, text: str, anchor: str = "") -> None:
        self._parts.append(f'<a id="{escape(anchor)}"></a>' * bool(anchor) + _heading(text))

    @contextmanager
    def folded(self, summary: str) -> Iterator[None]:
        """What is added meanwhile stays hidden, on paper too, until the reader clicks on `summary`."""
        self._parts.append(f"<details><summary>{escape(summary)}</summary>")
        yield
        self._parts.append("</details>")

    def paragraph(self, text: str) -> None:
        self._parts.append(_Prose(text))

    def figure(self, png: bytes, caption: str) -> None:
        picture = base64.b64encode(png).decode("ascii")
        self._parts.append(
            f'<figure><img src="data:image/png;base64,{picture}" alt="{escape(caption)}">'
            f"<figcaption>{escape(caption)}</figcaption></figure>"
        )

    def facts(self, rows: Iterable[tuple[str, object]]) -> None:
        self._parts.append(_facts(rows))

    def table(self, headings: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
        shown = rows[:_MOST_ROWS]
        numeric = [any(isinstance(row[index], (int, float)) for row in shown) for index in range(len(headings))]

        def line(cells: Sequence[object], tag: str) -> str:
            openings = (f'<{tag} class="number">' if is_number else f"<{tag}>" for is_number in numeric)
            return "<tr>" + "".join(f"{start}{_cell(cell)}</{tag}>" for start, cell in zip(openings, cells)) + "</tr>"

        body = "\n".join([f"<thead>{line(headings, 'th')}</thead>", *(line(row, "td") for row in shown)])
        style = ' class="wide"' * (len(headings) > _MOST_COLUMNS)
        self._parts.append(f'<div class="scroll{" short" * (len(shown) < 12)}"><table{style}>{body}</table></div>')
        if len(rows) > len(shown):
            self.paragraph(tr("These are the first {shown} of {count} rows.").format(shown=len(shown), count=len(rows)))

    def html(self, provenance: Provenance) -> str:
        references = [_heading(tr("References")), _bullets(self._references)] if self._references else []
        lines = [
            f'<!DOCTYPE html><html lang="{current_language()}">',
            '<head><meta charset="utf-8"><meta name="viewport" content="width=device-width">',
            f"<title>{escape(self.title)}</title><style>{_STYLE}</style></head>",
            f'<body onbeforeprint="{_UNFOLD}"><h1>{escape(self.title)}</h1>',
            f'<p class="answer">{escape(self._answer)}</p>',
            _verdict(self._verdict, provenance) + _warnings(gravest_first(provenance.warnings)),
            *(
                f"<p>{escape(provenance.labelled(part))}</p>" if isinstance(part, _Prose) else part
                for part in self._parts
            ),
            _heading(tr("Inputs and settings")),
            f'<div class="settings">{_facts([*provenance.settings, *self._settings])}</div>',
            *references,
            f"<footer>{escape(provenance.made_by)}</footer></body></html>",
        ]
        return "\n".join(lines)


def _heading(text: str) -> str:
    return f"<h2>{escape(text)}</h2>"


def _facts(rows: Iterable[tuple[str, object]]) -> str:
    lines = (f"<tr><th>{escape(label)}</th><td>{escape(_text(value))}</td></tr>" for label, value in rows)
    return f"<table>{''.join(lines)}</table>"


def _verdict(verdict: Verdict, provenance: Provenance) -> str:
    trust, heading = verdict_heading(verdict.trust, provenance.warnings)
    reason = provenance.labelled(verdict.reason)
    return f'<p class="verdict {trust.name.lower()}"><b>{escape(heading)}</b> {escape(reason)}</p>'


def _warnings(items: Sequence[str]) -> str:
    """A long list would push the results off the page, so its tail is folded. A grave warning never is."""
    graves = sum(isinstance(item, Grave) for item in items)
    shown = len(items) if len(items) <= _MOST_WARNINGS + 1 else max(graves, _MOST_WARNINGS)
    parts = [_bullets(items[:graves], "warnings doubtful"), _bullets(items[graves:shown], "warnings rough")]
    if rest := items[shown:]:
        summary = escape(tr("{count} more warnings").format(count=len(rest)))
        parts.append(
            f'<details class="printed"><summary>{summary}</summary>{_bullets(rest, "warnings rough")}</details>'
        )
    return "".join(parts)


def _bullets(items: Sequence[str], style: str = "") -> str:
    return f'<ul class="{style}">' + "".join(f"<li>{escape(item)}</li>" for item in items) + "</ul>" if items else ""


def _cell(value: object) -> str:
    if isinstance(value, Link):
        return f'<a href="#{escape(value.anchor)}">{escape(value.text)}</a>'
    return escape(_text(value))


def _text(value: object) -> str:
    if isinstance(value, float):
        return "" if value != value else short(value, 4)
    return "" if value is None else str(value)
