"""What a visitor may read: the folders named at start, the samples, and the visitor's own uploads."""

import os
import re
import shutil
import tempfile
import weakref
from collections.abc import Iterator, Sequence
from pathlib import Path

from evapolab._locations import SAMPLES, fetched_samples
from evapolab.errors import InputError
from evapolab.inputs.files import archives
from evapolab.inputs.scenes.landsat.files import acquisition, is_band, is_mtl

UPLOAD_MEGABYTES = 1500
_UNPACKED_RATIO = 2  # how much larger than the upload limit everything may be once unpacked
_DEPTH, _MOST_FILES = 4, 5000
# Formats that cannot refer to another file. HDF and netCDF can, so they come from named folders only.
_SAFE = re.compile(r"(?i)(?<!\.aux)\.(tiff?|hgt|txt|xml|json|geojson|kml|csv|tsv|dat|xlsx)$")


def _is_safe(name: str) -> bool:
    return bool(_SAFE.search(name))


def _refuse_twice(path: Path, name: str) -> None:
    if path.exists():
        raise InputError(
            "{name} is here already. Delete it from the list first, or rename the new file.", name=name
        )


def _unpacked(upload: Path) -> Path:
    """Where an upload ends up."""
    packed = upload.name.lower().endswith(archives.SUFFIXES)
    return upload.with_name(upload.name.replace(".", "_")) if packed else upload


class Access:
    """One visitor's view of the disk. The uploads are removed by `close`."""

    def __init__(self, folders: Sequence[Path], upload_megabytes: float = UPLOAD_MEGABYTES) -> None:
        self.folders = [folder.resolve() for folder in folders]
        self.upload_megabytes = upload_megabytes
        self.uploads = Path(tempfile.mkdtemp(prefix="evapolab-uploads-")).resolve() / "uploads"
        self.uploads.mkdir()
        self.close = weakref.finalize(self, shutil.rmtree, self.uploads.parent, ignore_errors=True)
        self.taken: dict[str, int] = {}  # the bytes of each upload, by its name
        self._links: dict[Path, Path] = {}  # to bands that were uploaded apart from their scene
        self._arriving: dict[str, int] = {}
        self._refused: set[str] = set()

    def allows(self, path: Path) -> bool:
        """Whether a path, with its links followed, lies where the visitor may read."""
        roots = (*self.folders, self.uploads, SAMPLES, fetched_samples())
        return any(path.resolve().is_relative_to(root) for root in roots)

    def files(self) -> dict[str, Path]:
        """Every file on offer, by a name that does not give away where the server keeps it."""
        roots = {"uploads": self.uploads}
        for folder in self.folders:
            roots[folder.name if folder.name not in roots else f"{folder.name} ({len(roots)})"] = folder
        return {
            f"{label}/{path.relative_to(root).as_posix()}": path
            for label, root in roots.items()
            for _, path in zip(range(_MOST_FILES), self._walk(root), strict=False)
        }

    def _walk(self, root: Path) -> Iterator[Path]:
        for folder, below, names in os.walk(root):
            deep = len(Path(folder).relative_to(root).parts) >= _DEPTH
            below[:] = [] if deep else sorted(name for name in below if not name.startswith("."))
            paths = (Path(folder, name) for name in sorted(names) if not name.startswith("."))
            yield from (path for path in paths if not path.is_symlink() or self.allows(path))

    def receive(self, name: str, data: bytes, first: bool, last: bool) -> Path | None:
        """Add a piece of an upload. The last piece gives the file, which `unpack` should then see."""
        name = re.sub(r'[<>:"|?*\x00-\x1f]', "_", re.split(r"[/\\]", name)[-1]).strip(". ")[-150:]
        if first:
            self._refused.discard(name)
            self._arriving.pop(name, None)
        elif name in self._refused:
            return None
        partial, whole = self.uploads / f".{name}.part", self.uploads / name
        try:
            if not (_is_safe(name) or name.lower().endswith(archives.SUFFIXES)):
                raise InputError(
                    "{name} was not taken. Upload GeoTIFFs, MTL files, tables, GeoJSON or KML, or an archive of "
                    "them. For HDF and netCDF files, start the dashboard with their folder.",
                    name=name,
                )
            _refuse_twice(whole, name)
            _refuse_twice(_unpacked(whole), name)
            if (
                sum([*self.taken.values(), *self._arriving.values()]) + len(data)
                > self.upload_megabytes * 1e6
            ):
                raise InputError(
                    "{name} would pass the limit of {upload_megabytes:g} MB of uploads. Crop the scene, or start "
                    "the dashboard with the folder that holds it.",
                    name=name,
                    upload_megabytes=self.upload_megabytes,
                )
            with partial.open("wb" if first else "ab") as file:
                self._arriving[name] = self._arriving.get(name, 0) + file.write(data)
            if not last:
                return None
            partial.rename(whole)
            self.taken[name] = self._arriving.pop(name)
            return whole
        except (InputError, OSError) as error:
            self._refused.add(name)
            self._arriving.pop(name, None)
            if partial.is_file():
                partial.unlink()
            if isinstance(error, InputError):
                raise
            raise InputError("{name} could not be stored.", name=name) from error

    def unpack(self, upload: Path) -> None:
        """Replace an archive by a folder of its harmless files."""
        if not archives.is_archive(upload):
            return
        folder = _unpacked(upload)
        try:
            _refuse_twice(folder, upload.name)
            used = sum(path.stat().st_size for path in self.uploads.rglob("*") if path.is_file())
            archives.extract(upload, folder, _is_safe, _UNPACKED_RATIO * self.upload_megabytes * 1e6 - used)
            if not folder.exists():
                raise InputError("{name} holds no file that can be uploaded.", name=upload.name)
        except InputError:
            self.taken.pop(upload.name, None)
            raise
        finally:
            upload.unlink()

    def is_among(self, name: str, paths: Sequence[Path]) -> bool:
        """Whether any of these files came with an upload."""
        place = _unpacked(self.uploads / name)
        return any(p.is_relative_to(place) for path in paths for p in (path, self._links.get(path, path)))

    def remove(self, name: str) -> None:
        """Delete an upload, which frees its name and its share of the limit."""
        if name not in self.taken:
            return
        place = _unpacked(self.uploads / name)
        try:
            for link, band in list(self._links.items()):
                if band.is_relative_to(place) or link.is_relative_to(place):
                    link.unlink(missing_ok=True)
                    del self._links[link]
            (shutil.rmtree if place.is_dir() else Path.unlink)(place)
        except OSError as error:
            raise InputError("{name} could not be deleted. Rename the new file.", name=name) from error
        del self.taken[name]

    def gather_bands(self, mtl: Path) -> bool:
        """Link beside an uploaded MTL file the bands of its scene that came apart from it. Whether there were any.

        A band whose name tells no scene counts only if it came alone, and the scene's own are as nameless.
        """
        if not (mtl.is_relative_to(self.uploads) and is_mtl(mtl.name)):
            return False
        files, before = list(self._walk(self.uploads)), len(self._links)
        bands = [path for path in files if is_band(path.name)]
        own = {acquisition(path.name) for path in (mtl, *bands) if path.parent == mtl.parent}
        with_mtl = {path.parent for path in files if is_mtl(path.name)}
        for band in bands:
            scene, link = acquisition(band.name), mtl.with_name(band.name)
            loose = band.parent == self.uploads and band.parent not in with_mtl
            if scene in own and (scene or loose) and not link.exists():
                link.hardlink_to(band)
                self._links[link] = self._links.get(band, band)
        return len(self._links) > before
