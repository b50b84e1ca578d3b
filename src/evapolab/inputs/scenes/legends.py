"""What the codes of a land-cover map mean."""

import re
from collections.abc import Collection, Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import NamedTuple

import numpy as np

from evapolab._messages import Arg, Message
from evapolab.errors import InputError, suggest
from evapolab.inputs.files.arguments import FilePath
from evapolab.inputs.tables.cells import read_sheets

# The words of a legend's table, and their kinds. Only `land` can be an anchor. Neither `water` nor `urban` takes
# part in sharpening.
KINDS = {
    **{"land": "land", "cropland": "land", "wetland": "land"},
    **{"water": "water", "urban": "urban", "rock": "other", "other": "other"},
}


class LandClass(NamedTuple):
    """`cover` narrows the `kind` down to cropland, wetland or rock, where it is one of them."""

    name: str
    kind: str = "land"
    cover: str = ""


Legend = Mapping[int, LandClass]
# A name in `NAMED`, a table, or names by code. A code is text once it has been through JSON.
LegendLike = FilePath | Mapping[int, str | Sequence[str]] | Mapping[str, str | Sequence[str]]


def _land_class(name: str, word: str) -> LandClass:
    return LandClass(name, KINDS[word], "" if KINDS[word] == word else word)


def _legend(**names: Mapping[int, str]) -> dict[int, LandClass]:
    return {code: _land_class(name, word) for word, some in names.items() for code, name in some.items()}


_BRAZIL = _legend(
    land={3: "forest", 4: "savanna", 9: "planted forest", 12: "grassland", 15: "pasture", 25: "other bare"}
    | {49: "wooded restinga", 50: "herbaceous restinga"},
    cropland={20: "sugar cane", 21: "mixed use", 35: "oil palm", 39: "soy", 40: "rice", 46: "coffee"}
    | {41: "other annual crops", 47: "citrus", 48: "other perennial crops", 62: "cotton"},
    wetland={5: "mangrove", 6: "flooded forest", 11: "wetland"},
    water={31: "aquaculture", 33: "water"},
    urban={24: "urban", 75: "solar plant"},
    rock={29: "rock"},
    other={23: "sand", 27: "unobserved", 30: "mining", 32: "salt flat"},
)
# Classes that group others. Older collections and simplified maps have them as pixels, and 22 takes in towns.
_GROUPS = _legend(
    land={1: "all forest", 2: "natural forest", 10: "herbs and shrubs", 13: "other herbs and shrubs"}
    | {14: "farming"},
    cropland={18: "crops", 19: "annual crops", 36: "perennial crops"},
    urban={22: "not vegetated"},
    water={26: "all water"},
)
# Those of the other countries, and of Brazil's latest collections. A code is alike in all that use it.
_FURTHER = _legend(
    land={42: "open grassland", 43: "closed grassland", 44: "sparse grassland", 45: "sparse woodland"}
    | {59: "primary forest", 60: "secondary forest", 63: "steppe", 66: "shrubland", 67: "dwarf forest"}
    | {68: "natural bare", 70: "fog oasis", 77: "open shrubland", 79: "pine", 80: "timber plantation"}
    | {81: "Andean grassland", 83: "other plantations", 88: "temperate forest", 89: "dry forest"},
    cropland={
        57: "single crop",
        58: "multiple crops",
        64: "sago",
        65: "tea",
        72: "other crops",
        74: "banana",
    },
    wetland={7: "flooded savanna", 51: "flooded grassland", 73: "peatland", 76: "peat swamp forest"}
    | {82: "Andean wetland", 84: "salt marsh"},
    rock={92: "rocky surface"},
    other={34: "snow and ice", 52: "coastal salt flat", 61: "salt pan", 91: "wind farm"},
)
_NLCD = (11, 12, 21, 22, 23, 24, 31, 41, 42, 43, 52, 71, 81, 82, 90, 95)  # the map of the United States


def _is_saved_mapbiomas(legend: Legend) -> bool:
    """Saved runs may hold it with fewer classes and no `cover`."""
    return legend.keys() >= _BRAZIL.keys() and all(
        code in MAPBIOMAS and entry in (MAPBIOMAS[code], MAPBIOMAS[code]._replace(cover=""))
        for code, entry in legend.items()
    )


class _MapBiomas(dict[int, LandClass]):
    """It equals its saved forms, so that their series go on."""

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Mapping) and _is_saved_mapbiomas(other)

    def __ne__(self, other: object) -> bool:
        return not self == other


MAPBIOMAS: Legend = _MapBiomas(_BRAZIL | _GROUPS | _FURTHER)
WORLDCOVER: Legend = _legend(
    land={10: "trees", 20: "shrubland", 30: "grassland", 60: "bare or sparse", 100: "moss and lichen"},
    cropland={40: "crops"},
    wetland={90: "wetland", 95: "mangrove"},
    water={80: "water"},
    urban={50: "urban"},
    other={70: "snow and ice"},
)
NAMED = {"mapbiomas": MAPBIOMAS, "worldcover": WORLDCOVER}


def codes_of(legend: Legend, *kinds: str) -> tuple[int, ...]:
    """The codes that are of any of these `KINDS`.

    >>> codes_of(WORLDCOVER, "cropland", "wetland")
    (40, 90, 95)
    """
    classes = MAPBIOMAS if _is_saved_mapbiomas(legend) else legend
    return tuple(sorted(code for code, entry in classes.items() if {entry.kind, entry.cover} & set(kinds)))


def _fits(codes: np.ndarray, known: Collection[int]) -> bool:
    return bool(np.isin(codes, list(known)).mean() >= 0.99)


def looks_like_mapbiomas(codes: np.ndarray) -> bool:
    """Whether nearly all of a map's codes are MapBiomas's.

    Classes numbered 1, 2, 3, or like WorldCover's or NLCD's, fit its list too, but only by chance.
    """
    known = codes[np.isin(codes, list(MAPBIOMAS))]
    if not _fits(codes, MAPBIOMAS) or (known % 10 == 0).all():
        return False
    if _fits(codes, _BRAZIL):
        return True
    numbered = known.min() <= 2 and known.max() < 14
    return not (
        numbered or _fits(codes, WORLDCOVER) or (_fits(codes, _NLCD) and not _fits(codes, _BRAZIL | _GROUPS))
    )


def recognised(codes: np.ndarray, file_name: str) -> Legend:
    """The legend that a map's codes fit; empty if none does, or if they might be of either."""
    for name, legend in NAMED.items():
        if name in file_name.lower() and _fits(codes, legend):
            return legend
    if looks_like_mapbiomas(codes):
        return MAPBIOMAS
    cane_and_rice = np.isin(codes, (20, 40)).all()  # or else shrubs and crops
    return WORLDCOVER if _fits(codes, WORLDCOVER) and not cane_and_rice else {}


def class_name(legend: Legend, code: float) -> str:
    return legend[int(code)].name if int(code) in legend else Message("class {code}", code=int(code))


def _name_and_kind(entry: str | Sequence[str]) -> Sequence[str]:
    if isinstance(entry, str):
        return [entry]
    # The third item of a `LandClass` is its cover, which narrows its kind.
    return [entry[0], entry[2]] if len(entry) == 3 and entry[2] in KINDS else entry


def read_legend(legend: LegendLike) -> Legend:
    """From its name, a table of code, name and kind, or a dictionary of code to name or (name, kind)."""
    rows: Sequence[Sequence[int | str]]
    if isinstance(legend, Mapping):
        rows = [[code, *_name_and_kind(entry)] for code, entry in legend.items()]
    elif not isinstance(legend, str | PathLike):
        raise InputError(
            '{legend} must be "mapbiomas", "worldcover", the path of a table, or a dictionary of code to name.',
            legend=Arg("legend"),
        )
    elif str(legend).lower() in NAMED:
        return NAMED[str(legend).lower()]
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
        if (word := kind.lower() or "land") not in KINDS:
            hint = suggest(kind, KINDS)
            raise InputError(
                "The legend gives class {code} the kind '{kind}'. {hint}", code=code, kind=kind, hint=hint
            )
        entry = _land_class(name or f"class {number[1]}", word)
        if classes.setdefault(int(number[1]), entry) != entry:
            raise InputError(
                "The legend has code {code} twice, with different meanings. Keep one.", code=code
            )
    if not classes:
        raise InputError(
            "The legend has no classes. Give rows of code, name and kind ({kinds}).", kinds=", ".join(KINDS)
        )
    return classes
