"""Copy the screenshots of one language into the manual, with few colours so that the ZIP stays small.

Usage: tutorial_images.py SCREENSHOTS IMAGES    The name of the first folder is the language.
"""

from __future__ import annotations

import sys
from pathlib import Path

from PIL import Image


def shrink(source: Path, target: Path) -> None:
    with Image.open(source) as image:
        # The cut keeps a ramp smooth, and the k-means step wins back the colours of a small legend or curve.
        few = image.convert("RGB").quantize(256, Image.Quantize.MEDIANCUT, kmeans=1)
    few.save(target, optimize=True)


def copy_pictures(screenshots: Path, images: Path) -> None:
    """Only the tutorial is translated."""
    pattern, suffix = ("*.png", ".png") if screenshots.name == "en" else ("tutorial_*.png", f".{screenshots.name}.png")
    for source in screenshots.glob(pattern):
        shrink(source, images / source.with_suffix(suffix).name)


if __name__ == "__main__":
    copy_pictures(*map(Path, sys.argv[1:]))
