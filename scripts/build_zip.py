"""Build the ZIP for the QGIS plugin repository. ./scripts/package runs it."""

from __future__ import annotations

import configparser
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
_FILES = ("__init__.py", "metadata.txt", "LICENSE", "README.md")
_FOLDERS = ("core", "docs", "examples", "i18n", "icons", "notebook", "plugin", "processing", "reports")
_SUFFIXES = (".py", ".csv", ".json", ".npz", ".geojson", ".model3", ".md", ".png", ".svg", ".po", ".mo")
_PUBLISHERS_FIELDS = ("email", "homepage", "repository", "tracker")
_MOST_BYTES = 10_000_000  # our own limit; the repository's is 25 MB


def shipped_files() -> list[Path]:
    found = (path for folder in _FOLDERS for path in (ROOT / folder).rglob("*") if _ships(path, folder))
    visible = (path for path in found if not any(part.startswith(".") for part in path.relative_to(ROOT).parts))
    return sorted([*(ROOT / name for name in _FILES), *visible])


def _ships(path: Path, folder: str) -> bool:
    """Examples come in any format."""
    is_example = folder == "examples" and "__pycache__" not in path.parts
    return path.is_file() and (is_example or path.suffix in _SUFFIXES)


def build(folder: Path) -> None:
    parser = configparser.ConfigParser()
    parser.read(ROOT / "metadata.txt", encoding="utf-8")
    metadata = dict(parser["general"])
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=folder) as scratch:
        path = Path(scratch, f"sismo-{metadata['version']}.zip")
        with zipfile.ZipFile(path, "w") as archive:
            for file in shipped_files():
                entry = zipfile.ZipInfo(f"sismo/{file.relative_to(ROOT).as_posix()}")  # a fixed date: builds repeat
                entry.external_attr = 0o100644 << 16
                archive.writestr(entry, file.read_bytes(), zipfile.ZIP_DEFLATED)
            archive.extractall(scratch)
        if subprocess.run([sys.executable, "-P", "-m", "bandit", "-q", "-r", f"{scratch}/sismo"]).returncode:
            sys.exit("Bandit's findings would block the upload.")
        if path.stat().st_size > _MOST_BYTES:
            sys.exit("The ZIP is above our limit of 10 MB.")
        print(path.replace(folder / path.name))
    if lacking := [name for name in _PUBLISHERS_FIELDS if not metadata.get(name)]:
        print(f"It installs as it is. To publish it, fill in these fields of metadata.txt: {', '.join(lacking)}.")


if __name__ == "__main__":
    build(Path(sys.argv[1]).resolve() if sys.argv[1:] else ROOT / "dist")
