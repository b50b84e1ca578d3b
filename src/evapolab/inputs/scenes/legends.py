"""What the codes of a land-cover map mean."""

import re
from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import NamedTuple

import numpy as np

from evapolab._messages import Arg, Message
from evapolab.errors import InputError, suggest
from evapolab.inputs.files.arguments import FilePath
from evapolab.inputs.tables.cells import read_sheets

# Only `land` can be an anchor. Neither `water` nor `urban` takes part in sharpening.
KINDS = ("land", "water", "urban", "other")


class LandClass(NamedTuple):
    name: str
    kind: str = "land"


Legend = Mapping[int, LandClass]
# "mapbiomas", a table, or names by code. A code is text once it has been through JSON.
LegendLike = FilePath | Mapping[int, str | Sequence[str]] | Mapping[str, str | Sequence[str]]

_MAPBIOMAS = {
    "land": {
        **{3: "forest", 4: "savanna", 9: "planted forest", 12: "grassland", 15: "pasture", 20: "sugar cane"},
        **{21: "mixed use", 25: "other bare", 35: "oil palm", 39: "soy", 40: "rice"},
        **{41: "other annual crops", 46: "coffee", 47: "citrus", 48: "other perennial crops"},
        49: "wooded restinga",
        **{50: "herbaceous restinga", 62: "cotton", 5: "mangrove", 6: "flooded forest", 11: "wetland"},
    },
    "water": {31: "aquaculture", 33: "water"},
    "urban": {24: "urban", 75: "solar plant"},
    "other": {23: "sand", 27: "unobserved", 29: "rock", 30: "mining", 32: "salt flat"},
}
# Classes that group others. Older collections and simplified maps have them as pixels, and 22 takes in towns.
_MAPBIOMAS_GROUPS = {
    1: LandClass("all forest"),
    2: LandClass("natural forest"),
    10: LandClass("herbs and shrubs"),
    13: LandClass("other herbs and shrubs"),
    14: LandClass("farming"),
    18: LandClass("crops"),
    19: LandClass("annual crops"),
    36: LandClass("perennial crops"),
    22: LandClass("not vegetated", "urban"),
    26: LandClass("all water", "water"),
}
_MAPBIOMAS_CLASSES = {
    code: LandClass(name, kind) for kind, classes in _MAPBIOMAS.items() for code, name in classes.items()
}


class _MapBiomas(dict[int, LandClass]):
    """Saved runs may hold this legend without its groups. It is the same legend, so their series go on."""

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Mapping) and dict(other) in (dict(self), _MAPBIOMAS_CLASSES)

    def __ne__(self, other: object) -> bool:
        return not self == other


MAPBIOMAS: Legend = _MapBiomas(_MAPBIOMAS_CLASSES | _MAPBIOMAS_GROUPS)


def looks_like_mapbiomas(codes: np.ndarray) -> bool:
    """Whether nearly all of a map's codes are MapBiomas's.

    Classes numbered 1, 2, 3 or, like WorldCover's, 10, 20, 30 fit its list too, but only by chance.
    """
    if np.isin(codes, list(_MAPBIOMAS_CLASSES)).mean() >= 0.99:
        return True
    known = codes[np.isin(codes, list(MAPBIOMAS))]
    if known.size < 0.99 * codes.size:
        return False
    return not ((known.min() <= 2 and known.max() < 14) or (known % 10 == 0).all())


def class_name(legend: Legend, code: float) -> str:
    return legend[int(code)].name if int(code) in legend else Message("class {code}", code=int(code))


def read_legend(legend: LegendLike) -> Legend:
    """From "mapbiomas", a table of code, name and kind, or a dictionary of code to name or (name, kind)."""
    rows: Sequence[Sequence[int | str]]
    if isinstance(legend, Mapping):
        rows = [[code, *([entry] if isinstance(entry, str) else entry)] for code, entry in legend.items()]
    elif not isinstance(legend, str | PathLike):
        raise InputError(
            '{legend} must be "mapbiomas", the path of a table, or a dictionary of code to name.',
            legend=Arg("legend"),
        )
    elif str(legend).lower() == "mapbiomas":
        return MAPBIOMAS
    else:
        sheets = list(read_sheets(Path(legend).expanduser()).values())
        rows = sheets[0] if sheets else []
    classes: dict[int, LandClass] = {}
    columns = [0, 1, 2]
    for row in rows:
        cells = dict(enumerate(str(cell).strip() for cell in row))
        named = {cell.lower(): at for at, cell in cells.items()}
        if not classes and "code" in named and named.keys() <= {"code", "name", "kind", ""}:
            columns = [named.get(title, -1) for title in ("code", "name", "kind")]
        code, name, kind = (cells.get(at, "") for at in columns)
        if not (number := re.fullmatch(r"([0-9]{1,9})([.,]0+)?", code)):
            if classes and code and not code.startswith("#"):
                raise InputError(
                    "The legend has '{code}' for a code. Its first column takes whole numbers.", code=code
                )
            continue  # a title or the header
        entry = LandClass(name or f"class {number[1]}", kind.lower() or "land")
        if entry.kind not in KINDS:
            hint = suggest(kind, KINDS)
            raise InputError(
                "The legend gives class {code} the kind '{kind}'. {hint}", code=code, kind=kind, hint=hint
            )
        if classes.setdefault(int(number[1]), entry) != entry:
            raise InputError(
                "The legend has code {code} twice, with different meanings. Keep one.", code=code
            )
    if not classes:
        raise InputError(
            "The legend has no classes. Give rows of code, name and kind ({kinds}).", kinds=", ".join(KINDS)
        )
    return classes
