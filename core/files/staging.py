"""Files are written beside their destinations, and moved into place only when all have been written."""

from __future__ import annotations

import os
import shutil
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path
from typing import Union

from ..errors import InputError
from ..language import tr
from .staging_folders import STALE_ENDINGS, StagingFolder

PathLike = Union[str, "os.PathLike[str]"]


class Replacement:
    """Files that take their places together. Leaving it on an error puts every old file back."""

    def __init__(self) -> None:
        self._moves: list[tuple[Path, Path]] = []
        self._backups: set[Path] = set()

    def __enter__(self) -> Replacement:
        return self

    def __exit__(self, failure: object, *_: object) -> None:
        if failure is None:
            for folder in self._backups:
                shutil.rmtree(folder, ignore_errors=True)
        for source, target in reversed(self._moves if failure else []):
            with suppress(OSError):  # what stays in the backups is put back when the staging folder goes
                target.replace(source)

    def put(self, written: Path, destination: Path, staging: StagingFolder) -> None:
        if destination.is_file():
            with suppress(OSError):
                shutil.copymode(destination, written)
        for ending in ("", *STALE_ENDINGS):
            self.remove(destination.with_name(destination.name + ending), staging)
        self._move(written, destination)

    def remove(self, path: Path, staging: StagingFolder) -> None:
        if os.path.lexists(path):
            backup = staging.backups / path.relative_to(staging.backups.parents[1])
            backup.parent.mkdir(parents=True, exist_ok=True)
            self._backups.add(staging.backups)
            self._move(path, backup)

    def _move(self, source: Path, target: Path) -> None:
        source.replace(target)
        self._moves.append((source, target))


def same_file(first: Path, second: Path) -> bool:
    """Whatever links, letter case or drive letters lead to them."""
    if first.exists() and second.exists():
        return first.samefile(second)
    return os.path.normcase(first.resolve()) == os.path.normcase(second.resolve())


def require_replaceable(path: Path) -> None:
    if not path.is_file():
        return
    if not os.access(path, os.W_OK):
        raise InputError(tr("{file} is read-only. Choose another name.").format(file=path))
    try:
        path.replace(path)  # changes nothing, but Windows refuses it for a file that is open
    except OSError as error:
        raise InputError(
            tr(
                "{file} cannot be replaced ({cause}). If it is open, remove its layer from the project or close the "
                "program that holds it; or choose another name."
            ).format(file=path, cause=error.strerror)
        ) from error


def require_complete(written: Path) -> None:
    """Put it on the disk. One that a full disk cut short, whatever its format, cannot take a further byte."""
    with written.open("r+b", buffering=0) as file:
        size = file.seek(0, os.SEEK_END)
        file.write(b"\0")
        file.truncate(size)
        os.fsync(file.fileno())


def overwrites_input(name: str) -> InputError:
    return InputError(tr("{name} would overwrite an input. Choose another name.").format(name=name))


@contextmanager
def staged_files(outputs: Mapping[str, PathLike | None], inputs: Iterable[PathLike]) -> Iterator[dict[str, Path]]:
    """Where to write each output that is not None."""
    paths = {name: Path(path).resolve() for name, path in outputs.items() if path is not None}
    _check(paths, inputs)
    with ExitStack() as stack:
        folders = {name: stack.enter_context(closing(StagingFolder(path.parent))) for name, path in paths.items()}
        staged = {name: folders[name].place(path.name) for name, path in paths.items()}
        yield staged
        for name, path in paths.items():
            require_complete(staged[name])
            require_replaceable(path)
        with Replacement() as replacement:
            for name, written in staged.items():
                replacement.put(written, paths[name], folders[name])


def _check(paths: Mapping[str, Path], inputs: Iterable[PathLike]) -> None:
    taken = [Path(path) for path in inputs]
    for name, path in paths.items():
        if any(same_file(path, other) for other in taken):
            raise overwrites_input(name)
        if path.is_dir():
            raise InputError(
                tr("{name}: {file} is a folder or another output. Choose another name.").format(name=name, file=path)
            )
        require_replaceable(path)
        taken.append(path)
