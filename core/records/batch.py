"""One pass of a job over a folder of records, which goes on past the records that cannot be used."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from ..errors import InputError, Progress, Warn, ignore, listing, part_of, reworded
from ..language import tr
from .filtering import Processed, Processing, process
from .folder import read_folder
from .formats.common import Reading
from .record import Record, Station
from .record_files import Skipped

_READING_SHARE = 0.9  # of a job's progress


@dataclass(frozen=True)
class RecordFolder:
    """Where the records are, and what the user says about them."""

    path: Path
    reading: Reading = field(default_factory=Reading)
    stations: Mapping[str, Station] = field(default_factory=dict)  # by the `key` of their codes


@dataclass(frozen=True)
class FileCounts:
    records: int
    skipped: int


class Batch:
    """Yields a folder's records one at a time, and keeps count of what was read and warned of."""

    def __init__(self, folder: RecordFolder, warn: Warn = ignore, progress: Progress = ignore) -> None:
        self.folder, self.progress, self._warn = folder, progress, warn
        self.counts = FileCounts(0, 0)  # known once the records have all been read
        self._warnings: dict[str, None] = {}

    def records(
        self, needs_calibration: bool = True, taken: Collection[Path] = (), distinct: bool = False
    ) -> Iterator[Record]:
        """Each readable record. Every other file is named in a warning, unless the caller has `taken` it.

        If `distinct`, only the best version of each.
        """
        reading = replace(self.folder.reading, needs_calibration=needs_calibration)
        progress = part_of(self.progress, 0, _READING_SHARE)
        problems, count, repeats = [], 0, []
        for item in read_folder(self.folder.path, reading, self.folder.stations, progress, taken, self.warn):
            if isinstance(item, Skipped):
                problems.append(item.message)
                self.warn_of_skipped(item.message)
                continue
            count += 1
            if item.repeat_of:
                repeats.append(tr("{file} (of {id})").format(file=item.files[0], id=item.repeat_of))
                if distinct:
                    continue
            # Noise loses its bad windows, so a clipped sample is not grave there.
            self.warn_of(item, *(item.warnings if needs_calibration else map(str, item.warnings)))
            yield item
        if not count and not taken:
            raise no_readable_record(problems)
        self.counts = FileCounts(count, len(problems))
        if repeats:
            self.warn(_repeats_text(distinct).format(files=listing(repeats, 5)))

    def processed(self, processing: Processing, distinct: bool = False) -> Iterator[Processed]:
        for record in self.records(distinct=distinct):
            try:
                processed = process(record, processing)
            except InputError as error:
                self.skip(record, error)
                continue
            self.warn_of(record, *processed.record.warnings)
            yield processed

    def warn(self, message: str) -> None:
        if message not in self._warnings:
            self._warnings[message] = None
            self._warn(message)

    def warn_of(self, record: Record, *warnings: str) -> None:
        for warning in warnings:
            self.warn(reworded(warning, f"{record.files[0]}: {warning}"))

    def skip(self, record: Record, cause: object) -> None:
        self.warn_of_skipped(f"{record.files[0]}: {cause}")

    def warn_of_skipped(self, problem: object) -> None:
        """`problem` begins with the file's name."""
        self.warn(tr("Skipped {problem}").format(problem=problem))

    def nothing_left(self) -> InputError:
        return no_usable_record(list(self._warnings))


def no_readable_record(problems: Sequence[str]) -> InputError:
    return InputError(tr("No record could be read. {problems}").format(problems=" ".join(problems[:5])))


def no_usable_record(warnings: Sequence[str]) -> InputError:
    """The error for a job that left out every record. It repeats the last warnings, which say why."""
    return InputError(" ".join([tr("No record could be used."), *warnings[-5:]]))


def _repeats_text(set_aside: bool) -> str:
    if set_aside:
        return tr("Set aside as other versions, copies or sensors of a record, which counts once: {files}.")
    return tr(
        "These are other versions, copies or sensors of a record. “repeat_of” marks them, and maps and selections "
        "leave them out: {files}."
    )
