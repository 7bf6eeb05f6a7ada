"""Finding an algorithm in the toolbox, and its page of the manual."""

import html
import json
import re
import runpy
import shutil
import subprocess
import sys
from pathlib import Path
from urllib.parse import unquote, urljoin, urlparse

import pytest
from qgis.gui import QgsProcessingToolboxModel, QgsProcessingToolboxProxyModel
from qgis.PyQt.QtCore import QModelIndex

from sismo.processing.framework import manual
from sismo.processing.framework.markdown import html_of
from sismo.tests.dialog_support import all_algorithms, language
from sismo.tests.support import ROOT

pytestmark = pytest.mark.usefixtures("qgis")
SEARCHES = {
    "PSHA": "hazardmap",
    "peligro sísmico": "hazardcurves",
    "peligro sismico": "cataloguetohazard",
    "ShakeMap": "eventmap",
    "HVSR": "noisetoperiodmap",
    "Nakamura": "hvratio",
    "GMPE": "scenario",
    "ley de atenuacion": "fitattenuation",
    "landslide": "slopestability",
    "design spectrum": "codespectrum",
    "espectro de diseño": "codespectrum",
}


@pytest.mark.parametrize("code", ["en", "es"])
def test_the_toolbox_finds_an_algorithm_by_the_words_of_either_language(code):
    with language(code):
        toolbox = QgsProcessingToolboxProxyModel()
        for words, name in SEARCHES.items():
            found = _found(toolbox, words)
            assert f"sismo:{name}" in found, words
            assert "sismo:localmagnitude" not in found, words
        for words in ("earthquake", "terremoto"):
            assert {each.id() for each in all_algorithms()} <= _found(toolbox, words)
        del toolbox


def _found(toolbox, words):
    def ids(parent):
        for row in range(toolbox.rowCount(parent)):
            index = toolbox.index(row, 0, parent)
            yield toolbox.data(index, QgsProcessingToolboxModel.RoleAlgorithmId)
            yield from ids(index)

    toolbox.setFilterString(words)
    return {each for each in ids(QModelIndex()) if isinstance(each, str)}


def _file(url):
    return Path(unquote(urlparse(url).path))


def test_each_help_button_opens_a_heading_that_links_to_the_algorithms_parameters():
    for algorithm in all_algorithms():
        link = re.search(r'url=([^"]+)', _file(algorithm.helpUrl()).read_text(encoding="utf-8"))[1]
        url = urljoin(algorithm.helpUrl(), link)
        heading, page = urlparse(url).fragment or '[^"]+', _file(url).read_text(encoding="utf-8")
        below = re.search(rf'<h\d id="{heading}">.*', page)
        assert below, f"{algorithm.name()}: {link} is not in the manual. See processing/manual_pages.py."
        assert re.search(rf'href="parameters.html#[^"]*sismo{algorithm.name()}"', below[0]), algorithm.name()


def test_every_link_and_picture_leads_to_something_that_ships(tmp_path):
    manual.write_manual(tmp_path)
    shipped = set(runpy.run_path(str(ROOT / "scripts/build_zip.py"))["shipped_files"]())
    shipped |= {path.parent for path in shipped}
    pages = {path: path.read_text(encoding="utf-8") for path in tmp_path.rglob("*.html")}
    broken = []
    for path, text in pages.items():
        for link in re.findall(r'(?:href|src)="(?!https?:|mailto:)([^"]+)"', text):
            url = urljoin(path.as_uri(), html.unescape(link))
            heading = unquote(urlparse(url).fragment)
            is_page = _file(url) in pages and (not heading or f'id="{heading}"' in pages[_file(url)])
            if not is_page and _file(url) not in shipped:
                broken.append(f"{path.name}: {link}")
    assert not broken


def test_no_word_of_the_manual_is_lost():
    for path in [ROOT / "README.md", *ROOT.glob("docs/*.md")]:
        source = path.read_text(encoding="utf-8")
        shown = html.unescape(re.sub(r"</?(?:code|b|i)>", " ", html_of(source, str)))
        lost = set(re.findall(r"[^\W\d_]{2,}", re.sub(r"```\w+|!\[[^\]]*\]", "", source))) - set(
            re.findall(r"[^\W\d_]{2,}", shown)
        )
        assert not lost, path.name


def test_markdown_keeps_its_structure():
    source = "# A/B é\n\n**x** `a<b`\n\n| h | i |\n|---|---|\n|  | [c](d.md) |\n\n"
    source += "```sh\nrun \\\n  on\n```\n\n1. one\n\n## A/B é\n"
    made = html_of(source, str.upper)
    for part in (
        '<h1 id="ab-é">',
        '<h2 id="ab-é-1">',
        "<p><b>x</b> <code>a&lt;b</code></p>",
        '<tr><th>h</th><th>i</th></tr>\n<tr><td></td><td><a href="D.MD">c</a></td></tr>',
        "<pre>run \\\n  on</pre>",
        "<li>one</li>\n</ol>",
    ):
        assert part in made


def test_the_pages_follow_their_source(tmp_path, monkeypatch, write):
    write("plugin/docs/parameters.md", "# Parameters\n")
    old = write("plugin/docs/old.md", "# Old\n")
    monkeypatch.setattr(manual, "ROOT", tmp_path / "plugin")
    for words in ("first", "second"):
        write("plugin/README.md", f"# Sismo\n\n{words}\n")
        manual.write_manual(tmp_path / "made")
        assert f"<p>{words}</p>" in (tmp_path / "made/README.html").read_text(encoding="utf-8")
        assert (tmp_path / "made/docs/old.html").exists() == old.exists()
        old.unlink(missing_ok=True)


@pytest.mark.parametrize(
    ("system", "settings", "title"),
    [
        ("es_MX.UTF-8", "", "Mapa de peligro"),
        ("es_MX.UTF-8", "overrideFlag=true\nuserLocale=en_US\n", "Hazard map"),
        ("C.UTF-8", "overrideFlag=true\nuserLocale=es\n", "Mapa de peligro"),
    ],
)
def test_qgis_process_speaks_the_users_language_or_else_the_systems(
    tmp_path, write, monkeypatch, system, settings, title
):
    for folder in ("QGIS", "qgis.org"):
        write(f"profiles/default/{folder}/QGIS3.ini", f"[PythonPlugins]\nsismo=true\n[locale]\n{settings}")
    monkeypatch.setenv("QGIS_CUSTOM_CONFIG_PATH", str(tmp_path))
    monkeypatch.setenv("LC_ALL", system)
    program = shutil.which("qgis_process.bin") or "qgis_process"
    answer = subprocess.run([program, "--json", "help", "sismo:hazardmap"], capture_output=True, check=True).stdout
    details = json.loads(answer)["algorithm_details"]
    assert details["name"].startswith(title)
    assert _file(details["help_url"]).name == "hazardmap.html"


def test_the_plugin_speaks_the_language_that_the_desktop_was_started_in():
    """`qgis --lang es` calls setTranslation, and changes neither the system's locale nor the override."""
    script = (
        "from qgis.core import QgsApplication; qgis = QgsApplication([], False); qgis.setTranslation('es');"
        "import sismo; sismo.classFactory(None); print(sismo.core.language.tr('Report'))"
    )
    answer = subprocess.run([sys.executable, "-c", script], cwd=ROOT / "docs", capture_output=True, check=True)
    assert answer.stdout.split()[-1] == b"Informe"
