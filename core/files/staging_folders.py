"""The hidden folders in which outputs are written, their locks, and the clearing of those that killed runs left."""

from __future__ import annotations

import secrets
import shutil
import sys
import time
from contextlib import suppress
from pathlib import Path

from ..errors import InputError
from ..language import tr

_PREFIX, _LOCK, _OLD = ".sismo-", ".sismo-lock-", "old"
# A run takes its lock an instant after making the file.
_LOCK_GRACE_S = 60
# What other programs leave beside a file, and would wrongly apply to the one that replaces it.
STALE_ENDINGS = (".aux.xml", ".ovr", ".msk", "-wal", "-shm", "-journal")


class StagingFolder:
    """A hidden folder in `parent`. A lock beside it tells other runs that it is in use.

    It is not made by `tempfile`: on Windows its files would be readable by their owner alone, and a folder that may
    not be written to would be tried for hours.
    """

    def __init__(self, parent: Path) -> None:
        self._path = parent / f"{_PREFIX}{secrets.token_hex(6)}"
        try:
            parent.mkdir(parents=True, exist_ok=True)
            _clear_abandoned(parent)
            self._lock = _lock_file(self._path).open("xb")
        except OSError as error:
            raise _unwritable(parent, error) from error
        try:
            _hold(self._lock.fileno())
            self._path.mkdir()
        except OSError as error:
            self.close()
            raise _unwritable(parent, error) from error

    def place(self, name: str) -> Path:
        """Where to write a file of that name. Whatever is written beside it belongs to it."""
        (self._path / "new").mkdir(exist_ok=True)
        return self._path / "new" / name

    @property
    def backups(self) -> Path:
        return self._path / _OLD

    def close(self) -> None:
        _remove(self._path)
        self._lock.close()
        with suppress(OSError):
            _lock_file(self._path).unlink()


def is_staged(path: Path) -> bool:
    """Whether it belongs to a run in progress, and so is no input of one."""
    return any(part.startswith(_PREFIX) for part in path.parts)


def _unwritable(folder: Path, error: OSError) -> InputError:
    return InputError(
        tr("Nothing can be written in {folder}: {cause}. Choose another folder.").format(
            folder=folder, cause=error.strerror or error
        )
    )


def _lock_file(folder: Path) -> Path:
    return folder.with_name(_LOCK + folder.name.removeprefix(_PREFIX))


def _hold(descriptor: int) -> None:
    """On Windows an open file is lock enough, since it cannot be deleted."""
    if sys.platform != "win32":
        import fcntl

        with suppress(OSError):  # a file system without locks, where `_in_use` cannot take one either
            fcntl.flock(descriptor, fcntl.LOCK_EX)


def _in_use(lock: Path) -> bool:
    try:
        if sys.platform != "win32":
            import fcntl

            with lock.open("r+b") as file:
                fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        lock.unlink()
    except FileNotFoundError:
        return False
    except OSError:
        return True
    return False


def _clear_abandoned(parent: Path) -> None:
    """Remove the staging folders of runs that were killed."""
    for path in parent.glob(f"{_PREFIX}*"):
        with suppress(OSError):
            if path.is_dir() and not path.is_symlink() and not _in_use(_lock_file(path)):
                _remove(path)
            elif path.name.startswith(_LOCK) and time.time() - path.stat().st_mtime > _LOCK_GRACE_S:
                _in_use(path)


def _remove(folder: Path) -> None:
    """A run that stopped between taking an old file away and putting the new one in has the only copy."""
    try:
        for backup in [path for path in (folder / _OLD).rglob("*") if path.is_file()]:
            original = folder.parent / backup.relative_to(folder / _OLD)
            if not original.exists() and not backup.name.endswith(STALE_ENDINGS):
                backup.replace(original)
    except OSError:
        return
    shutil.rmtree(folder, ignore_errors=True)
