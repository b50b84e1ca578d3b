"""Which file in a folder is the MTL, and which is each band."""

import re
from datetime import date
from pathlib import Path

from evapolab._messages import Doubt, Message, joined
from evapolab.errors import InputError
from evapolab.inputs.geo.tiles import first_tiles
from evapolab.inputs.scenes.landsat.header import Header, read_header
from evapolab.inputs.scenes.landsat.mtl import read_mtl

_MTL = re.compile(r"(?i)(?<![a-z])mtl(?!old).*\.(txt|xml|json)$")
_BAND = re.compile(
    r"(?<![a-z])(?:(?P<kind>sr|st|toa|bt|gm)_)?"
    r"(?:(?:banda|band|b)[_ -]?0?(?P<number>\d\d?)(?:_vcid_?(?P<gain>[12]))?(?!\d)"
    r"|(?P<quality>qa_pixel|bqa)(?![a-z]))"
)
_PRODUCT_ID = re.compile(r"l[cotem]0(\d)_l([12])\w\w_(\d{6})_(\d{8})")
_SCENE_ID = re.compile(r"l[cotem](\d)(\d{6})(\d{4})(\d{3})[a-z]{3}\d\d")
_OLD_ID = re.compile(r"l([457])[12]?(\d{6})_\d{3}(\d{8})")
_EARTH_ENGINE_ID = re.compile(r"l[cote]0(\d)_(\d{6})_(\d{8})")
HIGH_GAIN_NOTE = Doubt("Only the high-gain thermal band is there. It saturates at about 322 K.")


def is_mtl(name: str) -> bool:
    return bool(_MTL.search(name)) and not name.lower().endswith(".aux.xml")


def is_band(name: str) -> bool:
    return _band_in(name) is not None


def is_scene_file(name: str) -> bool:
    return is_mtl(name) or name.lower().endswith((".tif", ".tiff", ".tfw", ".tif.aux.xml"))


def listing(folder: Path) -> list[Path]:
    """What a folder holds. An export in tiles is listed once, by its first."""
    return first_tiles(sorted(path for path in folder.iterdir() if not path.name.startswith(".")))


def names(paths: list[Path]) -> str:
    return ", ".join(path.name for path in paths[:8]) + (", ..." if len(paths) > 8 else "")


def _band_in(name: str) -> re.Match[str] | None:
    """The part of a GeoTIFF's name that tells the band. Gap masks are no bands."""
    matches = list(_BAND.finditer(name.lower())) if name.lower().endswith((".tif", ".tiff")) else []
    return matches[-1] if matches and matches[-1]["kind"] != "gm" else None


def _family(name: str) -> str:
    """What the bands of one set have in common: the name without the band."""
    return _BAND.sub("*", Path(name.lower()).stem)


def acquisition(name: str) -> tuple[str, str, str] | None:
    """Satellite, path and row, and date, if the name holds a USGS identifier."""
    if match := _PRODUCT_ID.search(name.lower()):
        return match[1], match[3], match[4]
    if match := _OLD_ID.search(name.lower()) or _EARTH_ENGINE_ID.search(name.lower()):
        return match[1], match[2], match[3]
    if (match := _SCENE_ID.search(name.lower())) and "1970" < match[3] < "2200":
        day = date.fromordinal(date(int(match[3]), 1, 1).toordinal() + int(match[4]) - 1)
        return match[1], match[2], f"{day:%Y%m%d}"
    return None


def _is_foreign(name: str, header: Header) -> bool:
    theirs, ours = acquisition(name), acquisition(header.name)
    if theirs is None:
        return False
    if ours:
        return theirs != ours
    return (theirs[0], theirs[2]) != (str(header.satellite), f"{header.time:%Y%m%d}")


def mtl_files(folder: Path) -> list[Path]:
    """One for each scene, which may have it as text, XML and JSON."""
    scenes: dict[str, Path] = {}
    found = [path for path in listing(folder) if is_mtl(path.name) and path.is_file()]
    for path in sorted(found, key=lambda path: path.suffix.lower() != ".txt"):
        scenes.setdefault(path.stem.lower(), path)
    return list(scenes.values())


def find_mtl(folder: Path, band: Path | None = None) -> Path:
    """The folder's MTL file; where there are several scenes, the one that `band` belongs to."""
    mtls = mtl_files(folder)
    if band and len(mtls) > 1:
        scenes = {mtl: read_mtl(mtl).identifier or mtl.stem[:-4] for mtl in mtls}
        mtls = [mtl for mtl in mtls if scenes[mtl].lower() in band.name.lower()] or mtls
    if len(mtls) > 1:
        raise InputError(
            "{folder} holds {count} scenes: {names}. Give the path of one MTL file, or keep each scene in a folder "
            "of its own.",
            folder=folder.name,
            count=len(mtls),
            names=names(mtls),
        )
    if not mtls:
        raise InputError(
            "There is no Landsat MTL file in {folder}. It holds the time, sun and calibration: put the scene's "
            "_MTL.txt, _MTL.xml or _MTL.json beside the bands.",
            folder=folder,
        )
    return mtls[0]


def _number(path: Path, header: Header) -> str | None:
    """The band's number as the MTL spells it; None for a file of another processing level."""
    match, product = _band_in(path.name), _PRODUCT_ID.search(path.name.lower())
    if not match or (product and (product[2] == "2") != header.level2):
        return None
    if match["quality"]:
        return match["quality"].upper()
    if match["kind"] and not (header.level2 and match["kind"] in ("sr", "st")):
        return None
    number, gain = match["number"], match["gain"]
    if header.sensor != "OLI" and len(number) == 2:  # before 2012: B10, B20, ..., B61, B62
        number, gain = number[0], number[1].strip("0")
    if header.level2 and number == ("10" if header.sensor == "OLI" else "6"):
        return f"ST_B{number}"
    return f"{number}_VCID_{gain}" if gain else number


def find_bands(
    folder: Path, header: Header, given: Path
) -> tuple[dict[str, Path], dict[str, str], list[str]]:
    """The file and number of each band, and notes. `given` is the path that the user named."""
    rasters = [path for path in listing(folder) if is_band(path.name) and path.is_file()]
    foreign = [path for path in rasters if _is_foreign(path.name, header)]
    if foreign and (given.is_dir() or given in foreign):
        raise InputError(
            "{mtl} is of one scene and {names} of another. Keep each scene, with its own MTL file, in a folder of "
            "its own.",
            mtl=header.mtl.name,
            names=names(foreign),
        )
    by_number: dict[str | None, list[Path]] = {}
    for path in rasters:
        if path not in foreign:
            by_number.setdefault(_number(path, header), []).append(path)

    numbers, notes = header.band_numbers, list[str]()
    wanted = dict(numbers)
    if numbers["thermal"] == "6_VCID_1" and "6_VCID_1" not in by_number:
        if "6" in by_number:
            wanted["thermal"] = "6"
            notes.append(
                Doubt(
                    "{name} was taken as the low-gain thermal band. If it is the high-gain one, temperatures are "
                    "wrong: end its name in _B6_VCID_2.",
                    name=by_number["6"][0].name,
                )
            )
        elif "6_VCID_2" in by_number:
            wanted["thermal"] = numbers["thermal"] = "6_VCID_2"
            notes.append(HIGH_GAIN_NOTE)
    if missing := [
        Message("{band} (band {number})", band=b, number=n) for b, n in wanted.items() if n not in by_number
    ]:
        fault = Message(
            "{scene} lacks these bands: {missing}. Put them beside {mtl} as GeoTIFFs with the band in the name, such "
            "as _B4.TIF.",
            scene=header.name,
            missing=joined(missing, ", "),
            mtl=header.mtl.name,
        )
        if unused := by_number.get(None, []) + foreign:
            fault += " " + Message(
                "These are of another scene or processing level: {names}.", names=names(unused)
            )
        raise InputError(fault)
    if header.quality_band in by_number:
        wanted["quality"] = header.quality_band
    files = {band: _choose(by_number[number], number, header, given) for band, number in wanted.items()}
    paths = list(files.values())
    if len({_family(path.name) for path in paths}) > 1 and not all(acquisition(path.name) for path in paths):
        notes.append(Doubt("Check that these unlike names are of one scene: {names}.", names=names(paths)))
    return files, numbers, notes


def has_bands(path: Path) -> bool:
    """Whether an MTL file, or that of a folder, has a file for each band."""
    if path.is_dir() and not mtl_files(path):
        return False
    mtl = find_mtl(path) if path.is_dir() else path
    header = read_header(read_mtl(mtl))
    try:
        return bool(find_bands(mtl.parent, header, path))
    except InputError:
        return False


def _choose(candidates: list[Path], number: str, header: Header, given: Path) -> Path:
    """Among copies of a band, the one named like the file the user gave, else as in the MTL."""
    listed = header.mtl.get(f"FILE_NAME_BAND_{number}") or f"{header.name}_{number}.tif"
    like_given = [p for p in candidates if is_band(given.name) and _family(p.name) == _family(given.name)]
    chosen = like_given or [p for p in candidates if p.name.lower() == listed.lower()] or candidates
    if len(chosen) > 1:
        raise InputError(
            "Band {number} could be any of {names}. Give the path of one band of the set you mean, or move the "
            "others away.",
            number=number,
            names=names(chosen),
        )
    return chosen[0]
