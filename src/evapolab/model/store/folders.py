"""Folders that appear whole or not at all."""

import glob
import os
import shutil
import time
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from uuid import uuid4

from evapolab.inputs.files.writing import write_whole
from evapolab.model.store.locks import WriteError, cannot_write_in, swap_lock
from evapolab.model.store.ownership import Claim, replaceable

_ABANDONED_AFTER = 3600  # seconds without a write
_REPLACED = ".evapolab-replaced"  # in a folder that was moved aside: the names of the files to remove


def _siblings(folder: Path, kind: str) -> list[Path]:
    return sorted(folder.parent.glob(f".{glob.escape(folder.name)}.{kind}-*"))


def recover(folder: Path) -> None:
    """Undo or finish a swap whose process died. Where nothing may be written, things stay as they are."""
    if _siblings(folder := folder.resolve(), "earlier"):
        with suppress(OSError, WriteError), swap_lock(folder):
            _settle(folder)


def _settle(folder: Path) -> None:
    """Put back the folder that was moved aside; or, if a new one has its place, move the user's files there."""
    for earlier in reversed(_siblings(folder, "earlier")):
        replaced = earlier / _REPLACED
        if not folder.exists():
            replaced.unlink(missing_ok=True)
            earlier.rename(folder)
        elif replaced.is_file():
            ours = replaced.read_text(encoding="utf-8").splitlines()
            for path in sorted({*earlier.iterdir()} - {replaced}):
                if path.name in ours:
                    path.unlink()
                elif not os.path.lexists(folder / path.name):
                    path.rename(folder / path.name)
            replaced.unlink()
            earlier.rmdir()


def _sweep(folder: Path) -> None:
    for partial in _siblings(folder, "partial"):
        with suppress(OSError):  # another save may be finishing with it
            written = max(path.stat().st_mtime for path in (partial, *partial.iterdir()))
            if time.time() - written > _ABANDONED_AFTER:
                shutil.rmtree(partial)


def check_free(folder: Path, overwrite: bool, claim: Claim) -> None:
    """Refuse now what `whole_folder` would refuse."""
    recover(folder)
    with suppress(FileNotFoundError):  # another save is swapping it; the check is made again under the lock
        replaceable(folder, overwrite, claim)


@contextmanager
def whole_folder(folder: Path, overwrite: bool, claim: Claim) -> Iterator[Path]:
    """A hidden folder to fill, which takes the place of `folder` once the block has ended well.

    Whatever the earlier record does not list, such as a QGIS project, is moved over.
    """
    check_free(folder, overwrite, claim)
    folder = folder.resolve()
    partial = folder.with_name(f".{folder.name}.partial-{uuid4().hex[:8]}")
    try:
        folder.parent.mkdir(parents=True, exist_ok=True)
        _sweep(folder)
        partial.mkdir()
        yield partial
        for path in partial.iterdir():
            with path.open("rb+") as file:
                os.fsync(file.fileno())
        with swap_lock(folder):
            recover(folder)
            _swap(partial, folder, replaceable(folder, overwrite, claim))
    except OSError as error:
        raise WriteError(
            "Could not write {folder}: {why}. Nothing there was changed. Free some disk space, close programs "
            "that have its files open, or name another folder.",
            folder=folder,
            why=error.strerror or error,
        ) from error
    finally:
        shutil.rmtree(partial, ignore_errors=True)


def _swap(partial: Path, folder: Path, ours: Collection[str]) -> None:
    earlier = partial.with_name(f".{folder.name}.earlier-{time.time_ns()}")
    try:
        if folder.exists():
            folder.rename(earlier)
            (earlier / _REPLACED).write_text("\n".join(ours), encoding="utf-8")
        partial.rename(folder)
    finally:
        try:
            _settle(folder)
        except OSError as error:
            raise WriteError(
                "Some files of {folder} are still in {earlier} ({why}). Close programs that have them open, "
                "and move back those that are yours.",
                folder=folder,
                earlier=earlier,
                why=error.strerror or error,
            ) from error


def replace_text(path: Path, text: str) -> None:
    """Write a small file, whole or not at all."""
    try:
        write_whole(path, text.encode())
    except OSError as error:
        raise cannot_write_in(path.parent, error) from error
