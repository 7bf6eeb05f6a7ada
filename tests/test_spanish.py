"""What changes with the language besides the words: thousands, and the names of towns."""

import csv

import pytest

from sismo.core.language import current_language, grouped, set_language, tr
from sismo.reports.band_labels import band_label
from sismo.reports.maps import world
from sismo.reports.maps.place_names import place_name
from sismo.reports.maps.views import View


@pytest.fixture(autouse=True)
def back_to_english():
    yield
    set_language("en")


@pytest.mark.parametrize(("code", "language"), [("es", "es"), ("es_CL", "es"), ("fr", "en"), ("", "en")])
def test_the_language_is_that_of_the_catalogue_in_use(code, language):
    set_language(code)
    assert current_language() == language


@pytest.mark.parametrize(
    ("code", "number", "text"),
    [("en", "1,234,567", "A, B and 11,347 more"), ("es_CL", "1\xa0234\xa0567", "A, B y 11\xa0347 más")],
)
def test_spanish_thousands_cannot_be_read_as_decimals(code, number, text):
    set_language(code)
    assert grouped(1234567) == number
    assert tr("{first} and {count:,} more").format(first="A, B", count=11347) == text


def test_spanish_decimals_keep_the_point():
    set_language("es")
    text = tr("Point sources: {count:,}, in cells of {size:g}°.").format(count=20000, size=0.25)
    assert text == "Fuentes puntuales: 20\xa0000, en celdas de 0.25°."


@pytest.mark.parametrize(
    ("longitude", "latitude", "english", "spanish"),
    [
        (-99.13, 19.43, "Mexico City", "Ciudad de México"),
        (-82.38, 23.13, "Havana", "La Habana"),
        (-79.52, 8.99, "Panama City", "Ciudad de Panamá"),
        (-85.66, 30.16, "Panama City", "Panama City"),  # in Florida
        (-6.29, 36.53, "Cadiz", "Cádiz"),  # smaller than its namesake in the Philippines
    ],
)
def test_cities_have_their_spanish_names(longitude, latitude, english, spanish):
    assert place_name(longitude, latitude) == english
    set_language("es_MX")
    assert place_name(longitude, latitude) == spanish


def test_every_spanish_name_finds_its_city():
    set_language("es")
    with world._SPANISH_NAMES.open(encoding="utf-8") as file:
        spanish = {row["spanish"] for row in csv.DictReader(file)}
    assert spanish <= set(world.towns_in(View(-180, -90, 180, 90), 60000).names)


def test_a_band_is_labelled_in_the_language_of_its_reader():
    assert band_label("SA(0.2 s), 475 yr") == "SA(0.2 s), 475 yr"
    set_language("es")
    assert band_label("SA(0.2 s), 475 yr") == "SA(0.2 s), 475 años"
