"""Which product, day and tile a file holds."""

import datetime as dt
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from rasterio.windows import Window

from evapolab._messages import Message, joined
from evapolab.errors import InputError
from evapolab.inputs.scenes.modis.files import Layer, geotiff_header, hdf_header
from evapolab.inputs.scenes.modis.products import ENCODINGS, PRODUCTS, SHORT_NAMES, UNUSED_NAMES

SUFFIXES = (".hdf", ".tif", ".tiff")
_PRODUCT = re.compile(rf"(M[OY]D)({'|'.join(PRODUCTS)})")
_LAYER_NAMES = {
    name: re.compile(rf"(?<![A-Za-z])(?:{e.names})(?![A-Za-z0-9]|_[cf]\b)", re.IGNORECASE)
    for name, e in ENCODINGS.items()
}
_UNUSED = re.compile(rf"(?<![A-Za-z])(?:{UNUSED_NAMES})(?![A-Za-z0-9])")


@dataclass(frozen=True)
class Granule:
    """One file. `layers` has those that we use, by the names of `ENCODINGS`. An export may have no `tile`."""

    path: Path
    satellite: str
    code: str
    date: dt.date
    tile: str
    layers: Mapping[str, Layer]
    simulated: bool

    @property
    def role(self) -> str:
        return PRODUCTS[self.code][0]

    @property
    def occasion(self) -> tuple[dt.date, str, int]:
        """What the granules of one scene share: the date, the satellite and the days that they stand for."""
        return self.date, self.satellite, PRODUCTS[self.code][1]

    def code_for(self, role: str) -> str:
        """The product that plays this role on the same occasion."""
        return next(code for code, entry in PRODUCTS.items() if entry == (role, self.occasion[2]))

    def values(self, name: str) -> np.ndarray:
        """A whole layer, decoded."""
        layer = self.layers[name]
        return ENCODINGS[name].decode(layer.stored(layer.window), layer.nodata, layer.zero_is_fill)

    def __str__(self) -> str:
        return f"{self.path.name} ({' '.join(filter(None, [self.satellite + self.code, str(self.date), self.tile]))})"


def _date(text: str) -> dt.date | None:
    with suppress(ValueError):
        # Eight digits are a calendar date, also after the A of MOD09GA.
        if found := re.search(r"(?:A|doy)((?:19|20)\d\d)(\d{3})(?!\d(?!\d))", text):
            return dt.datetime.strptime(found[1] + found[2], "%Y%j").date()
        if found := re.search(r"(?<!\d)(20\d\d)[-_.]?(\d\d)[-_.]?(\d\d)(?!\d)", text):
            return dt.date(*map(int, found.groups()))
    return None


def names_a_layer(text: str) -> bool:
    return any(pattern.search(text) for name, pattern in _LAYER_NAMES.items() if name != "et")


def _layer_name(own: str, code: str) -> str | None:
    """Which layer this is. Of several in a file's name the last counts, since exports add theirs at the end."""
    patterns = [*_LAYER_NAMES.items(), (None, _UNUSED)]
    if found := [(match.start(), name) for name, pattern in patterns for match in pattern.finditer(own)]:
        return max(found, key=lambda entry: entry[0])[1]
    short = SHORT_NAMES.get(code, {})
    return next((short[word] for word in re.findall("[a-z]+", own.lower())[::-1] if word in short), None)


def _used_layers(found: Mapping[str, Layer], code: str) -> dict[str, Layer]:
    layers: dict[str, Layer] = {}
    for own, layer in found.items():
        if (name := _layer_name(own, code)) is None:
            continue
        exported = isinstance(layer.part, int)
        if exported and name in layers:
            raise InputError(
                "{path} holds the layer {name} more than once. Export each date as a file of its own.",
                path=layer.path.name,
                name=name,
            )
        # Earth Engine writes 0 over water, town and gaps. NASA's exports, of ET_500m, declare their fill.
        declared = layer.nodata is not None and "et_500m" in own.lower()
        layers[name] = replace(layer, zero_is_fill=name == "et" and exported and not declared)
    return layers


def is_granule(path: Path) -> bool:
    """Whether a file is meant to be MODIS: HDF4, or a GeoTIFF named for a product or a layer."""
    if path.suffix.lower() not in SUFFIXES or not path.is_file():
        return False
    return names_a_layer(path.stem) or path.suffix.lower() == ".hdf" or bool(_PRODUCT.search(path.name))


def read_granule(path: Path) -> Granule:
    """A file's own metadata wins over its name, which users change."""
    found, tags = hdf_header(path) if path.suffix.lower() == ".hdf" else geotiff_header(path)
    names = f"{tags.get('LOCALGRANULEID', '')} {path.name}"
    product, date = _PRODUCT.search(names), _date(tags.get("RANGEBEGINNINGDATE", "")) or _date(names)
    if not product:
        known = ", ".join(f"MOD{code}" for code in PRODUCTS)
        raise InputError(
            "{path} does not say that it is one of {known}, or their MYD twins. If it is, start its name with the "
            "product and the date, as in MOD09GA_2021-07-21_sur_refl_b01.tif.",
            path=path.name,
            known=known,
        )
    if not date:
        raise InputError(
            "{path} does not say its date. Put it in the name, as in {product}_2021-07-21.tif.",
            path=path.name,
            product=product[0],
        )
    if not found:
        raise InputError(
            "{path} does not say where it lies. Use the original granule, or export it with its CRS.",
            path=path.name,
        )
    layers = _used_layers(found, product[2])
    tile = re.search(r"h\d\dv\d\d", names)
    simulated = any("simulated" in value.lower() for value in tags.values())
    return Granule(path, product[1], product[2], date, tile[0] if tile else "", layers, simulated)


def by_product(granule: Granule) -> list[Granule]:
    """An export that stacks reflectance and temperature, as a granule of each. Any other stays as it is."""
    if not {"b7", "lst"} <= granule.layers.keys():
        return [granule]
    return [replace(granule, code=granule.code_for(role)) for role in ("reflectance", "temperature")]


def check_stored(granules: Iterable[Granule]) -> None:
    """Refuse an export whose numbers have been scaled already, up or down."""
    for granule in granules:
        for name, layer in granule.layers.items():
            if isinstance(layer.part, int) and ENCODINGS[name].scale is not None:
                stored = layer.stored(Window(0, 0, min(layer.shape[1], 2048), min(layer.shape[0], 2048)))
                known = stored[np.isfinite(stored)]
                if (known != np.round(known)).any() or _out_of_range(known, name):
                    raise InputError(
                        "{path} holds scaled values in {name}, not the product's whole numbers. Export it as "
                        "stored, with nearest-neighbour resampling, or use make_scene.",
                        path=granule.path.name,
                        name=name,
                    )


def _out_of_range(stored: np.ndarray, name: str) -> bool:
    """Whether most values are impossible. Fill is 0, one of NASA's codes, or one number of the export's own."""
    values = stored[~np.isin(stored, (0, -28672, *range(32761, 32768)))]
    possible = (values >= ENCODINGS[name].low) & (values <= ENCODINGS[name].high)
    counts = np.unique(values[~possible], return_counts=True)[1]
    return bool(counts.sum() - counts.max(initial=0) > possible.sum())


def granule_files(folder: Path) -> list[Path]:
    return [path for path in sorted(folder.iterdir()) if not path.name.startswith(".") and is_granule(path)]


def by_occasion(granules: Iterable[Granule]) -> list[list[Granule]]:
    groups = defaultdict(list)
    for granule in granules:
        if granule.role != "et" and granule.layers:
            groups[granule.occasion].append(granule)
    return [groups[key] for key in sorted(groups)]


def find_dates(folder: str | Path) -> list[list[Path]]:
    """A folder's granules, a list for each date and satellite. A damaged file is a list of its own."""
    granules, damaged = [], []
    for path in granule_files(Path(folder)):
        try:
            granules.append(read_granule(path))
        except InputError:
            damaged.append([path])
    return [[granule.path for granule in group] for group in by_occasion(granules)] + damaged


def describe(path: Path) -> str:
    """The file's product, date and tile, and the range of each layer that we use."""
    granule = read_granule(path)
    kind = Message("MODIS granule (simulated)") if granule.simulated else Message("MODIS granule")
    lines = [kind + f": {granule}"]
    for name, layer in granule.layers.items():
        span = Message("bit flags")
        if ENCODINGS[name].scale is not None:
            known, span = (values := granule.values(name))[np.isfinite(values)], Message("no values")
            if known.size:
                low, high, share = known.min(), known.max(), 100 * known.size / values.size
                span = Message(
                    "{low:.5g} to {high:.5g}, {share:.1f} % known", low=low, high=high, share=share
                )
        lines.append(f"  {name}: {layer.shape[0]} × {layer.shape[1]}, " + span)
    return joined(lines, "\n")
