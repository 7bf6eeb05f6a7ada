"""Values come back as they were packed, and nothing is built that the reader did not name."""

from datetime import datetime

import numpy as np
import pytest
from hypothesis import given, strategies as st

from sismo.core.errors import InputError
from sismo.core.files.keeping import packed, unpacked
from sismo.core.hazard.sources import Plane
from sismo.core.records.record import Earthquake

_LEAVES = st.none() | st.booleans() | st.integers() | st.floats(allow_nan=False) | st.text()


@given(
    st.recursive(
        _LEAVES, lambda inner: st.lists(inner) | st.tuples(inner) | st.dictionaries(_LEAVES, inner), max_leaves=8
    )
)
def test_plain_values(value):
    assert unpacked(packed(value), ()) == value


def test_arrays_and_named_classes():
    arrays = [np.arange(6.0).reshape(2, 3).T, np.array([True]), np.empty((0, 3)), np.array([np.nan], np.float16)]
    named = Plane(None, 40.0, 90.0), Earthquake(datetime(1985, 9, 19))
    found_arrays, found = unpacked(packed((arrays, named)), (Plane, Earthquake))
    np.testing.assert_equal(found_arrays, arrays)
    assert found == named and isinstance(found[0], Plane)


@pytest.mark.parametrize("text", [packed(Plane(0, 1, 2)), packed(np.array([None])), packed(np.ones(99))[:30], "é", ""])
def test_other_classes_and_damage_are_refused(text):
    with pytest.raises(InputError, match="damaged"):
        unpacked(text, ())
