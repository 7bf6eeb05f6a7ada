"""The shipped manual as web pages, made in the user's profile when first wanted and again whenever it changes."""

from __future__ import annotations

import hashlib
import os
import re
from html import escape
from pathlib import Path
from urllib.parse import quote, unquote

from qgis.core import QgsApplication

from ...core.language import language, tr
from ..manual_pages import MANUAL_PAGES
from .markdown import anchor, html_of

ROOT = Path(__file__).resolve().parents[2]
_STYLE = """
body{font:16px/1.55 system-ui,sans-serif;color:#1f2328;background:#fff;max-width:62em;margin:auto;padding:0 1em 70vh}
nav{border-bottom:1px solid #d0d7de;padding:.8em 0}nav a{margin-right:1.5em}a{color:#0b5cad}img{max-width:100%}
h1,h2,h3{line-height:1.25;margin:1.3em 0 .5em;scroll-margin-top:.7em}.wide,pre{overflow-x:auto}
code,pre{font:.88em ui-monospace,Consolas,monospace;background:#f3f5f7;border-radius:4px}code{padding:.1em .25em}
pre{padding:1em}table{border-collapse:collapse;margin:1em 0;font-size:.93em}th{background:#f3f5f7}
td,th{border:1px solid #d0d7de;padding:.35em .7em;text-align:left;vertical-align:top}
aside,blockquote{border-left:4px solid #0b5cad;background:#f0f6fc;padding:.5em 1em;margin:1em 0}
"""


def help_url(algorithm_id: str = "") -> str:
    """Of an algorithm's page, or of the manual's first. It is the Markdown itself where nothing can be written."""
    first = _translated_tutorial() or "README.md"
    page = f"docs/{MANUAL_PAGES[algorithm_id]}" if algorithm_id in MANUAL_PAGES else first
    folder = Path(QgsApplication.qgisSettingsDirPath(), "sismo", "manual").absolute()
    try:
        write_manual(folder)
    except (OSError, AttributeError, TypeError):  # or this Qt differs: every dialog asks, and must still open
        return (ROOT / page.partition("#")[0]).as_uri()
    return (
        folder / (f"{algorithm_id}.html" if algorithm_id in MANUAL_PAGES else first.replace(".md", ".html"))
    ).as_uri()


def _translated_tutorial() -> str:
    """Empty if the user's language has none. The rest of the manual is in English."""
    page = f"docs/tutorial.{language()}.md"
    return page if (ROOT / page).is_file() else ""


def write_manual(folder: Path) -> None:
    """Does nothing if the folder was made from these very files, in this language."""
    sources = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")), *sorted(ROOT.glob("examples/**/*.md"))]
    stamp, fingerprint = folder / "made-from.txt", _fingerprint(sources)
    if stamp.is_file() and stamp.read_text(encoding="utf-8") == fingerprint:
        return
    folder.mkdir(parents=True, exist_ok=True)
    for old in folder.rglob("*.html"):
        old.unlink(missing_ok=True)
    sections = _parameter_sections()
    for source in sources:
        target = folder / source.relative_to(ROOT).with_suffix(".html")
        target.parent.mkdir(parents=True, exist_ok=True)
        target.write_text(_Page(source, sources, sections).html(), encoding="utf-8")
    for name, place in MANUAL_PAGES.items():  # Windows and macOS open a file without the anchor of its address
        link = "docs/" + place.replace(".md", ".html")
        redirect = f'<!DOCTYPE html><meta http-equiv="refresh" content="0;url={link}"><a href="{link}">{name}</a>'
        (folder / f"{name}.html").write_text(redirect, encoding="utf-8")
    stamp.write_text(fingerprint, encoding="utf-8")


def _fingerprint(sources: list[Path]) -> str:
    code = [Path(__file__), Path(__file__).with_name("markdown.py")]
    digest = hashlib.sha256(repr((sources, MANUAL_PAGES, tr("Parameters"))).encode())
    for path in (*sources, *code):
        digest.update(path.read_bytes())
    return digest.hexdigest()


def _parameter_sections() -> dict[str, tuple[str, str]]:
    """Each algorithm's title and anchor in the reference."""
    headings = re.findall(r"^## (.+): `sismo:(\w+)`$", (ROOT / "docs/parameters.md").read_text(encoding="utf-8"), re.M)
    return {name: (title, anchor(f"{title}: sismo:{name}")) for title, name in headings}


class _Page:
    def __init__(self, source: Path, sources: list[Path], sections: dict[str, tuple[str, str]]) -> None:
        self._source, self._sources, self._sections = source, sources, sections
        self._has_title = False

    def html(self) -> str:
        text = self._source.read_text(encoding="utf-8")
        title = escape(text.partition("\n")[0].strip("# "))
        tutorial = _translated_tutorial() or "docs/tutorial.md"
        links = {"README.md": "Sismo", tutorial: "Tutorial", "docs/parameters.md": tr("Parameters")}
        menu = "".join(f'<a href="{self._to(ROOT / page)}">{label}</a>' for page, label in links.items())
        return (
            f'<!DOCTYPE html><html lang="{"es" if self._source.stem.endswith(".es") else "en"}"><meta charset="utf-8">'
            f'<meta name="viewport" content="width=device-width"><title>{title}</title><style>{_STYLE}</style>'
            f"<nav>{menu}</nav>\n{html_of(text, self._address, self._parameter_links)}</html>"
        )

    def _address(self, link: str) -> str:
        if re.match(r"#|[a-z]+:", link):
            return link
        path, mark, heading = link.partition("#")
        return self._to(Path(os.path.normpath(self._source.parent / unquote(path)))) + mark + heading

    def _to(self, path: Path) -> str:
        """Pages are beside this one. Pictures and examples stay in the plugin's folder."""
        if path not in self._sources:
            return path.as_uri()
        return quote(Path(os.path.relpath(path.with_suffix(".html"), self._source.parent)).as_posix())

    def _parameter_links(self, heading: str) -> str:
        """Under the heading at which a Help button opens."""
        page = os.path.relpath(self._source, ROOT / "docs")
        places = {f"{page}#{heading}", *([] if self._has_title else [page])}
        self._has_title = True
        reference = self._to(ROOT / "docs/parameters.md")
        here = [section for name, section in self._sections.items() if MANUAL_PAGES.get(name) in places]
        links = " · ".join(f'<a href="{reference}#{name}">{escape(title)}</a>' for title, name in here)
        return f"<aside>{tr('Parameters')}: {links}</aside>" if links else ""
