"""The Spanish catalogue is held to docs/glossary.md."""

import re
from pathlib import Path
from typing import NamedTuple

import pytest

from sismo.processing.search_tags import search_tags
from sismo.scripts import translations

ROOT = Path(__file__).resolve().parent.parent
CATALOGUE = translations.read_catalogue(ROOT / "i18n/es/LC_MESSAGES/sismo.po")
# Not prose: a field to fill in, an id, a column's name or a value to type.
NOT_PROSE = re.compile(r"\{[^}]*\}|\S*[_=]\S*|\S+\.(?:ini|json)|[“«][a-z0-9]+[”»]|\b(?!CRS|SRC)[A-Z]{3,}\b")


class Term(NamedTuple):
    english: list[str]
    spanish: list[str]
    banned: list[str]
    meaning: str


def glossary():
    lines = (ROOT / "docs/glossary.md").read_text(encoding="utf-8").splitlines()
    rows = [[cell.strip() for cell in line.strip("|").split("|")] for line in lines if line.startswith("| ")]
    return [
        Term(*(cell.split("; ") if cell else [] for cell in row[:3]), row[3])
        for row in rows
        if len(row) == 4 and row[0] != "English"
    ]


def in_english(terms):
    words = (re.escape(term).replace("spectrum", "spectr(?:um|a)").replace(r"\ ", "[ -]") for term in terms)
    return re.compile(rf"\b(?:{'|'.join(words)})(?:s|ing)?\b", re.IGNORECASE)


def in_spanish(terms):
    """In either gender and number: “ley de atenuación” finds “leyes de atenuación”."""

    def inflected(word):
        if word.endswith("ón"):
            return f"{word[:-2]}(?:ón|ones)"
        return f"{word[:-1]}[oa]s?" if word[-1] in "oa" else f"{re.escape(word)}(?:e?s)?"

    phrases = (" ".join(map(inflected, term.split())) for term in terms)
    return re.compile(rf"\b(?:{'|'.join(phrases)})(?!\w)", re.IGNORECASE)


def breaches(catalogue):
    prose = {
        english: (NOT_PROSE.sub("…", english), NOT_PROSE.sub("…", spanish)) for english, spanish in catalogue.items()
    }
    found = []
    for term in glossary():
        used, wanted = in_english(term.english), in_spanish(term.spanish)
        banned = term.banned and in_spanish(term.banned)
        for text, (english, spanish) in prose.items():
            if (used.search(english) and not wanted.search(spanish)) or (banned and banned.search(spanish)):
                found.append((term.spanish[0], text))
    return found


def test_the_catalogue_keeps_to_the_glossary():
    assert breaches(CATALOGUE) == []


@pytest.mark.parametrize(
    ("english", "spanish", "broken"),
    [
        ("Two ground-motion models", "Dos leyes de atenuación", []),
        ("Two ground-motion models", "Dos ecuaciones de predicción", ["ley de atenuación"]),
        ("Outliers are named.", "Se nombran las atípicas.", []),
        ("Conditional spectra", "Espectros condicionados", ["espectro condicional"]),
        ("The site zones", "Las zonas de sitio", ["zona geotécnica"]),
        ("The hazard is low.", "El peligro es bajo: poca amenaza.", ["peligro sísmico"]),
        ("It shook.", "Hubo terremotos.", ["sismo"]),
        ("Fill in “dip” of {job}.", "Complete «dip» de {job}.", []),
    ],
)
def test_a_planted_breach_is_caught(english, spanish, broken):
    assert [term for term, _ in breaches({english: spanish})] == broken


def test_every_term_is_explained_and_in_use():
    assert len(glossary()) >= 50
    for term in glossary():
        assert term.meaning and any(map(in_english(term.english).search, CATALOGUE)), term


def test_the_spanish_has_angle_quotes_and_no_thousands_comma():
    for spanish in CATALOGUE.values():
        assert not re.search(r"[“”]|(?<![\d.,])\d{1,3},000\b", spanish) and spanish.count("«") == spanish.count("»")


def test_an_algorithm_is_cited_by_its_name_in_the_toolbox(qgis):
    names = [each.displayName() for each in qgis.processingRegistry().providerById("sismo").algorithms()]
    cited = [(name, english) for name in names for english in CATALOGUE if f"“{name}”" in english]
    assert len(cited) > 40
    assert [(name, english) for name, english in cited if f"«{CATALOGUE[name]}»" not in CATALOGUE[english]] == []


def test_the_toolbox_finds_the_spanish_terms(qgis):
    algorithms = qgis.processingRegistry().providerById("sismo").algorithms()
    tags = ", ".join(tag for each in algorithms for tag in search_tags(each.name()))
    assert [term.spanish[0] for term in glossary() if term.spanish[0] not in tags] == ["sigma", "SRC", "advertencia"]
