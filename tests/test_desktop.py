"""The plugin in the real desktop program, on a virtual screen. Its screenshots stay in the test's folder."""

import json
import shutil
import subprocess

from sismo.tests.qgis_support import toolbox_counts
from sismo.tests.support import BARE_ENVIRONMENT, ROOT


def test_from_installing_the_zip_to_unloading(tmp_path, plugin_zip):
    environment = BARE_ENVIRONMENT | {
        "QT_QPA_PLATFORM": "xcb",
        "SISMO_DESKTOP_FOLDER": str(tmp_path),
        "SISMO_ZIP": str(plugin_zip),
    }
    program = shutil.which("qgis.bin") or "qgis"
    options = ["--nologo", "--noversioncheck", "--profiles-path", tmp_path, "--code", ROOT / "tests/desktop_session.py"]
    # These settings keep the welcome page off the network.
    settings = tmp_path / "global.ini"
    settings.write_text(
        "[core]\nNewsFeed\\httpsfeedqgisorg\\disabled=true\n[qgis]\ncheckVersion=false\n[app]\nnews-feed\\items\\httpsfeedqgisorg\\disabled=true\n"
    )
    command = ["xvfb-run", "-a", "-s", "-screen 0 1400x1000x24", program, "--globalsettingsfile", settings, *options]
    subprocess.run(command, env=environment, cwd=tmp_path, timeout=240, check=True)
    seen = json.loads((tmp_path / "seen.json").read_text())
    assert seen.get("error") is None, seen["error"]
    assert seen["folder"].startswith(str(tmp_path)) and seen["designer_steps"] >= 3
    assert seen["dialogs"] == sum(toolbox_counts())
    assert all(example[-1][1] == "singlebandpseudocolor" for example in seen["examples"])
    assert (
        seen["examples"][0]
        == seen["layers"][:3]
        == [
            ["Stations", "categorizedSymbol"],
            ["Contours: Peak ground acceleration (gal)", "singleSymbol"],
            ["Peak ground acceleration (gal)", "singlebandpseudocolor"],
        ]
    )
    assert seen["groups"] == ["Shaking map"] and seen["mapped"] == 20
    assert seen["cancel_s"] < 10 and seen["cancel_left"] == 0
    assert seen["model_layers"] == [
        ["Hazard: PGA, 475 yr", "singlebandpseudocolor"],
        ["Zones with recurrence", "RuleRenderer"],
    ]
    assert len({(tmp_path / f"batch{row}.csv").read_text() for row in range(2)}) == 2
    assert not seen["left"]
