"""GeoTIFFs that hold a scene's bands by name, as Earth Engine exports them, and the MTL file of each."""

import datetime as dt
import re
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from evapolab._messages import Message
from evapolab.errors import InputError
from evapolab.inputs.geo.rasters import opened
from evapolab.inputs.geo.tiles import whole_name
from evapolab.inputs.scenes.landsat.files import acquisition, has_bands, is_band, listing, mtl_files, names
from evapolab.inputs.scenes.landsat.mtl import read_mtl
from evapolab.inputs.scenes.scene import BANDS

# Earth Engine's `toBands` puts the image's name first.
_NAME = re.compile(r"(?:^|[_. ])((?:S[RT]_)?B\d\d?(?:_VCID_[12])?|QA_PIXEL|BQA)$")
_DATE = re.compile(r"(?<!\d)(19[89]\d|20\d\d)[-_.]?(\d\d)[-_.]?(\d\d)(?!\d)")


class Part(NamedTuple):
    """A band of a file, counted from 1."""

    path: Path
    band: int


Parts = Mapping[str, Part]


def descriptions(path: Path) -> tuple[str, ...]:
    """What a GeoTIFF calls each of its bands; nothing for any other file, or a damaged one."""
    if path.suffix.lower() in (".tif", ".tiff") and path.is_file():
        with suppress(InputError), opened(path, maybe_unplaced=True) as file:
            return tuple(text or "" for text in file.descriptions)
    return ()


def whole_stem(name: str) -> str:
    return Path(whole_name(name)).stem


def _band_name(text: str) -> str:
    found = _NAME.search(text.strip().upper())
    return found[1] if found else ""


def is_stack(path: Path) -> bool:
    """Whether a file has several bands named as Landsat's are."""
    return sum(bool(_band_name(text)) for text in descriptions(path)) > 1


def stacks_in(folder: Path) -> list[Path]:
    return [path for path in listing(folder) if is_stack(path)]


def nameless_stacks(folder: Path) -> list[Path]:
    """Files with bands enough for a scene, which do not say which is which."""
    return [path for path in listing(folder) if len(descriptions(path)) >= len(BANDS) and not is_stack(path)]


def parts_of(stack: Path) -> Parts:
    texts = descriptions(stack)
    parts = _by_name([(text, Part(stack, band)) for band, text in enumerate(texts, 1)], stack.name)
    if not parts:
        called = (
            Message("called {names}", names=", ".join(texts[:10])) if any(texts) else Message("with no names")
        )
        raise InputError(
            "{stack} is a stack of {count} bands {called}, so which is which cannot be told. Export it with "
            "Landsat's own band names (SR_B2, ST_B10, QA_PIXEL and so on), or save each band as a file with its "
            "name. An elevation or land-cover map has one band.",
            stack=stack.name,
            count=len(texts),
            called=called,
        )
    return parts


def parts_beside(path: Path) -> Parts:
    """The bands in a folder, a file each; or those named like one of them."""

    def family(file: Path) -> str:
        return _NAME.sub("", whole_stem(file.name).upper())

    folder = path if path.is_dir() else path.parent
    files = [f for f in listing(folder) if is_band(f.name) and (path == folder or family(f) == family(path))]
    return _by_name([(whole_stem(file.name), Part(file, 1)) for file in files], folder.name)


def _by_name(found: list[tuple[str, Part]], holder: str) -> Parts:
    parts: dict[str, Part] = {}
    for text, part in found:
        if (name := _band_name(text)) and parts.setdefault(name, part) != part:
            raise InputError(
                "{holder} holds {name} more than once. Export each date on its own.", holder=holder, name=name
            )
    return parts


def date_in(name: str) -> dt.date | None:
    """The first date in a file's name; in a USGS identifier, that of the overpass."""
    with suppress(ValueError):
        if identified := acquisition(name):
            return dt.date.fromisoformat(identified[2])
        if found := _DATE.search(name):
            return dt.date(*map(int, found.groups()))
    return None


def _likeness(stack: Path, mtl: Path) -> int:
    """2 if the names say that they are of one scene, 1 if they do not say, and 0 if they say otherwise."""
    try:
        content = read_mtl(mtl)
    except InputError:  # it is refused when the scene is opened
        return 1
    theirs = acquisition(content.identifier or mtl.name)
    if (ours := acquisition(stack.name)) and theirs:
        return 2 * (ours == theirs)
    if day := date_in(stack.name):
        return 2 * (str(day) == content.get("DATE_ACQUIRED"))
    return 2 if mtl.name.lower().startswith(f"{whole_stem(stack.name).lower()}_mtl") else 1


def stacks_of(mtl: Path) -> list[Path]:
    """The stacks beside an MTL file that may be of its scene."""
    likeness = {stack: _likeness(stack, mtl) for stack in stacks_in(mtl.parent)}
    # Where there are several MTL files, only a name tells whose a stack is.
    best = max(1 if len(mtl_files(mtl.parent)) == 1 else 2, max(likeness.values(), default=0))
    return [stack for stack, like in likeness.items() if like == best]


def stack_for(path: Path) -> Path | None:
    """A stack itself; or the one that a folder or an MTL file stands for, if it has no full set of bands."""
    folder = path if path.is_dir() else path.parent
    if len(descriptions(path)) > 1:
        return path
    if (path.is_file() and is_band(path.name)) or has_bands(path):
        return None
    stacks = (stacks_of(path) if path.is_file() else stacks_in(folder)) or nameless_stacks(folder)[:1]
    if len(stacks) > 1:
        raise InputError(
            "{folder} holds {count} stacks: {names}. Give the path of one, or run a series.",
            folder=folder.name,
            count=len(stacks),
            names=names(stacks),
        )
    return stacks[0] if stacks else None


def mtl_of(stack: Path) -> Path | None:
    """The MTL file beside a stack that is named for its scene; or the only one, if it can be no other's."""
    mtls = mtl_files(stack.parent)
    named = [mtl for mtl in mtls if _likeness(stack, mtl) == 2]
    if len(named) > 1:
        raise InputError(
            "{stack} could be of any of {names}. Keep only its own MTL file beside it.",
            stack=stack.name,
            names=names(named),
        )
    if not named and len(mtls) == 1 and stacks_of(mtls[0]) == [stack]:
        return mtls[0]
    return named[0] if named else None


def lone_stacks(folder: Path) -> list[Path]:
    """The stacks that no MTL file in their folder stands for.

    One that is named for a Landsat scene counts even with no band names, so that a series says why it is left out.
    """
    taken = {stack for mtl in mtl_files(folder) for stack in stacks_of(mtl)}
    nameless = [path for path in nameless_stacks(folder) if acquisition(path.name)]
    return [stack for stack in stacks_in(folder) + nameless if stack not in taken]
