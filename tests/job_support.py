"""Variations on the synthetic job."""

import re
import shutil

from sismo.tests.support import ROOT

EXAMPLE = ROOT / "examples/synthetic_job"


def varied_job(folder, **values):
    """A copy in `folder`/job with these keys set, or removed where they are None. Returns its job.ini."""
    shutil.copytree(EXAMPLE, folder / "job", dirs_exist_ok=True)
    path = folder / "job/job.ini"
    text = path.read_text(encoding="utf-8")
    for key, value in values.items():
        text = re.sub(rf"(?m)^{key} =.*\n( .*\n)*", "", text) + ("" if value is None else f"{key} = {value}\n")
    path.write_text(text, encoding="utf-8")
    return path


def edit(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new), encoding="utf-8")
