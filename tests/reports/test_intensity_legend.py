"""Against USGS ShakeMap's legend."""

from sismo.reports.intensity_names import damage_words, intensity_label
from sismo.reports.motion.intensity import intensity_colour


def test_colours_blend_between_whole_intensities():
    found = [intensity_colour(each) for each in (0, 5, 6, 8.5, 12)]
    assert found == ["#ffffff", "#7aff93", "#ffff00", "#ff4800", "#c80000"]


def test_a_class_starts_half_a_unit_below_its_numeral():
    found = [intensity_label(each) for each in (1, 3, 6.49, 6.5, 10)]
    assert found == ["I Not felt", "III Weak", "VI Strong", "VII Very strong", "X Extreme"]
    assert [damage_words(each) for each in (4, 5, 8, 10)] == ["None", "Very light", "Moderate/heavy", "Very heavy"]
