"""Which files of a folder a save may replace: those that an earlier record lists, and no others."""

from collections.abc import Callable, Collection, Iterable
from pathlib import Path
from typing import NamedTuple

from evapolab._messages import Arg
from evapolab.model.store.locks import WriteError

_SIDE_FILES = (".aux.xml", ".ovr", ".ovr.aux.xml")  # GDAL's statistics and overviews of a map


class Claim(NamedTuple):
    """What a save is about to write.

    `listed` gives the files of the earlier result in a folder, and none if it has no sound `record`.
    With `shared`, the folder may hold other files and no earlier result.
    """

    record: str
    files: Collection[str]
    listed: Callable[[Path], Collection[str]]
    inputs: Collection[Path] = ()
    shared: bool = False


def with_side_files(names: Iterable[str]) -> list[str]:
    return [name + end for name in names for end in ((*_SIDE_FILES, "") if name.endswith(".tif") else ("",))]


def _place(path: Path) -> str:
    """Windows and macOS take names that differ only in case for one file."""
    return str(path.resolve()).casefold()


def replaceable(folder: Path, overwrite: bool, claim: Claim) -> set[str]:
    """The files that this save removes. It is refused if it would cost any other, or an input."""
    if folder.resolve() == Path.cwd():
        raise WriteError(
            "{folder} is the folder you are working in. Name a new folder inside it.", folder=folder
        )
    if not folder.exists() or (folder.is_dir() and not any(folder.iterdir())):
        return set()
    listed = with_side_files(claim.listed(folder))
    if not listed and (folder / claim.record).exists():
        raise WriteError(
            "{file} is damaged or was not written by this evapolab, so its folder is left alone. Name a new "
            "folder, or delete that one yourself.",
            file=folder / claim.record,
        )
    if not listed and not (claim.shared and folder.is_dir()):
        raise WriteError(
            "{folder} exists and has no {record}, so it is left alone. Name a new folder.",
            folder=folder,
            record=claim.record,
        )
    if listed and not overwrite:
        raise WriteError(
            "{folder} already holds a result. Name a new folder, or replace it with {overwrite}.",
            folder=folder,
            overwrite=Arg("overwrite", True),
        )
    held = sorted(folder.iterdir())
    ours = {path.name for path in held if path.name in listed and not path.is_dir()}
    inputs = set(map(_place, claim.inputs))
    if needed := sorted(name for name in ours if _place(folder / name) in inputs):
        raise WriteError(
            "Replacing {folder} would remove an input of this run: {needed}. Copy it to another folder and give "
            "that copy, or name a new folder for the result.",
            folder=folder,
            needed=", ".join(needed),
        )
    wanted = {name.casefold() for name in with_side_files(claim.files)}
    if taken := [path.name for path in held if path.name not in ours and path.name.casefold() in wanted]:
        raise WriteError(
            "Saving in {folder} would replace what evapolab did not write: {taken}. Rename or move what you want "
            "to keep, or name a new folder.",
            folder=folder,
            taken=", ".join(taken),
        )
    return ours
