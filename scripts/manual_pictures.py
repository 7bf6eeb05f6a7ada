"""Redraw docs/images by running the commands printed in the manual, so that a picture is what its steps give."""

from __future__ import annotations

import argparse
import base64
import io
import re
import shutil
import tempfile
from pathlib import Path

from PIL import Image

from sismo.tests.guards import manual

DOCS = Path(__file__).resolve().parents[1] / "docs"
#: By page and picture: the PNG that the page's commands write, or their report and its figure's number from 0.
PICTURES = {
    "shaking-maps": {"city_map": "map.html#0", "network": "network.html#0", "norcia": "norcia.png"},
    "event-maps": {"event_map": "event.html#0"},
    "exposure": {"exposure": "exposure.html#0"},
    "intensity": {"intensity": "intensity.html#0", "vs30": "vs30.html#0"},
    "ground-motion": {"scenario": "scenario.html#0"},
    "records": {
        "traces": "measures.html#3",
        "response_spectra": "spectra.html#0",
        "local_magnitude": "magnitude.html#0",
        "selected_records": "selected.html#0",
    },
    "site-response": {
        "hv_curve": "hv.html#1",
        "oaxaca_amplification": "amplification.html#1",
        "soil_spectra": "soil.html#0",
        "spectral_ratio": "ratios.html#1",
    },
    "slopes": {"slope_stability": "slopes.html#2", "slope_section": "section.html#0"},
    "learned-models": {
        "network_fit": "network.html#0",
        "residuals": "law.html#1",
        "neural_fit": "training.html#0",
        "neural_map": "duration.html#0",
    },
    "hazard": {"hazard_map": "map.html#0", "granada_hazard": "curves.html#0", "disaggregation": "shares.html#0"},
    "conditional-spectra": {"conditional_spectrum": "conditional.html#0"},
    "design-spectra": {"code_spectrum": "chile.html#0"},
    "published-models": {"published_job": "job.html#0"},
    "seismicity": {
        "catalogue": "catalogue.html#0",
        "decluster": "decluster.html#1",
        "completeness": "completeness.html#1",
        "recurrence": "zones.html#1",
        "smoothed_seismicity": "points.html#0",
        "patterns": "patterns.html#0",
    },
    "graphical-models": {"catalogue_hazard": "hazard.html#0", "period_map": "period.html#0"},
    "maps": {"printed_map": "printed.png"},
}
# Enough to read the labels. Every picture ships in the ZIP, which must stay under 10 MB.
_LARGEST_PIXELS, _COLOURS = (1200, 1100), 255


def run_page(page: str, folder: Path, own_files: list[Path]) -> None:
    """A block that needs the reader's own file runs only if its first line names one of `own_files`."""
    manual.prepare_scratch(folder)
    for path in own_files:
        shutil.copy(path, folder)
    for block in manual.blocks((DOCS / f"{page}.md").read_text(encoding="utf-8")):
        has_inputs = not block.marked or any(path.name in block.code.partition("\n")[0] for path in own_files)
        if block.language == "sh" and has_inputs:
            manual.run_shell(block.commands, folder)


def picture_in(folder: Path, source: str) -> bytes | None:
    name, _, number = source.partition("#")
    path = next(folder.rglob(name), None)
    if path is None or not number:
        return path.read_bytes() if path else None
    figures = re.findall(r'src="data:image/png;base64,([^"]+)"', path.read_text(encoding="utf-8"))
    return base64.b64decode(figures[int(number)])


def save_small(png: bytes, path: Path) -> None:
    picture = Image.open(io.BytesIO(png)).convert("RGB")
    picture.thumbnail(_LARGEST_PIXELS, Image.LANCZOS)
    # After resizing, this quantiser would take an RGB picture's padding for full transparency.
    picture.convert("RGBA").quantize(_COLOURS, Image.LIBIMAGEQUANT, dither=Image.NONE).save(path, optimize=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pages", nargs="*", metavar="PAGE", help=f"by default all: {', '.join(PICTURES)}")
    parser.add_argument("--own", type=Path, action="append", default=[], help="a file that a command needs")
    arguments = parser.parse_args()
    if unknown := set(arguments.pages) - set(PICTURES):
        parser.error(f"no pictures are listed for {', '.join(sorted(unknown))}")
    for page in arguments.pages or PICTURES:
        with tempfile.TemporaryDirectory() as folder:
            run_page(page, Path(folder), arguments.own)
            for name, source in PICTURES[page].items():
                if png := picture_in(Path(folder), source):
                    save_small(png, DOCS / "images" / f"{name}.png")
                print(f"{name}.png: {'redrawn' if png else f'kept, since no command wrote {source}'}", flush=True)


if __name__ == "__main__":
    main()
