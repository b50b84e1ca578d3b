"""One writer at a time. The system lets go of a lock when its process ends, however it ends."""

import sys
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

from evapolab.errors import InputError


class WriteError(InputError):
    """The fault lies with the place to write to, not with what was to be written."""


def cannot_write_in(folder: Path, error: OSError) -> WriteError:
    return WriteError(
        "Could not write in {folder}: {why}. Free some space, or name another folder.",
        folder=folder,
        why=error.strerror or error,
    )


@contextmanager
def _locked(folder: Path, file: Path, patience: float) -> Iterator[None]:
    """The thread that holds a lock may take it again."""
    lock = FileLock(file, is_singleton=True)
    try:
        lock.acquire(timeout=patience)
    except Timeout:
        raise WriteError(
            "Another evapolab is writing in {folder}. Wait until it ends and try again, or name another folder.",
            folder=folder,
        ) from None
    except OSError as error:
        raise cannot_write_in(file.parent, error) from error
    try:
        yield
    finally:
        if lock.lock_counter == 1 and sys.platform != "win32":  # there, filelock removes the file itself
            with suppress(OSError):
                file.unlink()
        lock.release()


def series_lock(folder: Path) -> AbstractContextManager[None]:
    """Held for all the work on a series, which may take hours, so a second writer is refused."""
    return _locked(folder, folder.resolve() / ".series.lock", patience=0)


def swap_lock(folder: Path) -> AbstractContextManager[None]:
    """Held for the moment that it takes to replace a folder, so a second writer waits."""
    return _locked(folder, folder.with_name(f".{folder.name}.lock"), patience=60)
