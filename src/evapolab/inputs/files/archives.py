"""Unpacking of .tar, .tar.gz and .zip files, within limits, into a temporary folder."""

import atexit
import lzma
import re
import shutil
import tarfile
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Generator
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import IO, cast

from evapolab.errors import InputError

SUFFIXES = (".tar", ".tar.gz", ".tgz", ".tar.bz2", ".zip", ".kmz")
MAX_MEMBERS = 10_000
MAX_BYTES = 20 * 10**9
_DAMAGE = (tarfile.TarError, zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, RuntimeError)

_Opener = Callable[[], IO[bytes]]
_Member = tuple[str, int, _Opener | None]

_unpacked: dict[tuple[Path, int, int, Callable[[str], bool]], Path] = {}


def is_archive(path: Path) -> bool:
    return path.name.lower().endswith(SUFFIXES) and path.is_file()


def unpack(archive: Path, wanted: Callable[[str], bool]) -> Path:
    """A folder with the members whose file names are wanted. It is removed when Python exits."""
    status = archive.stat()
    key = (archive.resolve(), status.st_size, status.st_mtime_ns, wanted)
    if key in _unpacked and _unpacked[key].is_dir():
        return _unpacked[key]
    folder = Path(tempfile.mkdtemp(prefix="evapolab-"))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    extract(archive, folder, wanted, MAX_BYTES)
    _unpacked[key] = folder
    return folder


def extract(archive: Path, folder: Path, wanted: Callable[[str], bool], max_bytes: float) -> None:
    """Fill a new folder with the wanted members. If that fails, the folder is removed."""
    try:
        _extract(archive, folder, wanted, max_bytes)
    except (*_DAMAGE, ValueError) as error:
        shutil.rmtree(folder, ignore_errors=True)
        if isinstance(error, InputError):
            raise
        raise InputError(
            "{archive} cannot be unpacked: it is damaged, cut short or locked by a password, or the disk is full. "
            "Download it again, or unpack it yourself and give the folder. ({error})",
            archive=archive.name,
            error=error,
        ) from error


def _members(archive: Path) -> Generator[_Member, None, None]:
    """Name, size and opener of each member; no opener for folders, links and devices."""
    if archive.suffix.lower() in (".zip", ".kmz"):
        with zipfile.ZipFile(archive) as zipped:
            for entry in zipped.infolist():
                plain = not entry.is_dir() and (entry.external_attr >> 28) != 0xA
                yield entry.filename, entry.file_size, partial(zipped.open, entry) if plain else None
    else:
        with tarfile.open(archive) as tar:
            for member in tar:
                opener = cast(_Opener, partial(tar.extractfile, member))  # a plain file never gives None
                yield member.name, member.size, opener if member.isfile() else None


def _extract(archive: Path, folder: Path, wanted: Callable[[str], bool], max_bytes: float) -> None:
    total = 0
    with closing(_members(archive)) as members:
        for count, (name, size, opener) in enumerate(members, 1):
            total += max(size, 0)
            if count > MAX_MEMBERS or total > max_bytes:
                raise InputError(
                    "{archive} holds more than the limit of {most:,} files or {size:.3g} GB. Unpack what "
                    "you need and give that folder.",
                    archive=archive.name,
                    most=MAX_MEMBERS,
                    size=max_bytes / 1e9,
                )
            parts = re.split(r"[/\\]", name)
            if opener is None or parts[-1].startswith(".") or not wanted(parts[-1]):
                continue
            if not parts[0] or ":" in name or any(p not in ("", ".") and not p.strip(". ") for p in parts):
                raise InputError(
                    "{archive} holds {name!r}, which points outside the archive. Download it again from its "
                    "provider.",
                    archive=archive.name,
                    name=name,
                )
            target = folder.joinpath(*parts)
            target.parent.mkdir(parents=True, exist_ok=True)
            with opener() as source, target.open("xb") as copy:
                shutil.copyfileobj(source, copy, 1 << 20)
