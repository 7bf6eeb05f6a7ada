import shutil

from sismo.core.motion.registry import find_model
from sismo.tests.support import ROOT


def test_two_fitted_laws_of_one_name_stay_apart(tmp_path):
    """A logic tree tells its models apart by their text."""
    first = ROOT / "tests" / "released" / "08b20b9" / "attenuation.json"
    second = shutil.copy(first, tmp_path)
    assert len({str(find_model(f"{path} unit=g")) for path in (first, second)}) == 2
