"""Putting a run's staged files in their places: all of them, or none."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path

from ...core.files.staging import Replacement, same_file
from ...core.files.staging_folders import StagingFolder
from .containers import adding_layers
from .destinations import Destination
from .parts import parts_of


@dataclass(frozen=True)
class StagedOutput:
    destination: Destination
    folder: StagingFolder

    @property
    def path(self) -> Path:
        return self.folder.place(self.destination.path.name)

    def moves(self) -> list[tuple[Path, Path]]:
        """Each file that was written, and its destination."""
        target = self.destination.path
        if self.path.is_dir() and not self.destination.layer:  # a folder output, whose other files stay
            return [(file, target / file.name) for file in sorted(self.path.iterdir())]
        return [(file, target.with_name(file.name)) for file in sorted(self.path.parent.iterdir()) if file.is_file()]


@contextmanager
def delivering(outputs: Sequence[StagedOutput]) -> Iterator[None]:
    """An error here or in the block leaves every file as it was."""
    files = [output for output in outputs if not output.destination.shared]
    with Replacement() as replacement, ExitStack() as transactions:
        for layers in _by_database([output for output in outputs if output.destination.shared]):
            database, first = layers[0].destination.path, layers[0]
            sources = [(layer.path, layer.destination.layer) for layer in layers]
            if database.exists():
                transactions.enter_context(adding_layers(database, sources))
                continue
            if sources[1:]:
                with adding_layers(first.path, sources[1:]):
                    pass
            replacement.put(first.path, database, first.folder)
        for output in files:
            _put(output, replacement)
        yield


def _put(output: StagedOutput, replacement: Replacement) -> None:
    destination = output.destination
    if destination.layer:  # an old part would be read with the new ones
        for part in parts_of(destination.path):
            replacement.remove(part, output.folder)
    elif output.path.is_dir():
        destination.path.mkdir(exist_ok=True)
    for written, target in output.moves():
        replacement.put(written, target, output.folder)


def _by_database(outputs: Sequence[StagedOutput]) -> list[list[StagedOutput]]:
    groups: list[list[StagedOutput]] = []
    for output in outputs:
        group = next((each for each in groups if same_file(each[0].destination.path, output.destination.path)), None)
        if group is None:
            groups.append([output])
        else:
            group.append(output)
    return groups
