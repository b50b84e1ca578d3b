"""Colours, scales and labels, for the screen and for print.

The colours are safe for colour-blind readers, and the scales fixed, so that a change shows as one.
"""

import colorsys
import re
from collections.abc import Iterator, Sequence
from itertools import count
from typing import NamedTuple

import numpy as np

from evapolab._messages import Message, _
from evapolab.inputs.scenes.legends import NAMED


def _ramp(colours: str) -> tuple[str, ...]:
    """64 even steps through these colours."""
    given = np.array([list(bytes.fromhex(colour)) for colour in colours.split()])
    steps = [np.interp(np.linspace(0, len(given) - 1, 64), range(len(given)), own) for own in given.T]
    return tuple("#" + bytes(colour).hex() for colour in np.transpose(steps).astype(np.uint8).tolist())


# From ColorBrewer's YlGnBu, YlGn and RdBu, and from Inferno, Viridis and Cividis. In CHANGE, blue is more.
WATER = _ramp("ffffd9 edf8b1 c7e9b4 7fcdbb 41b6c4 1d91c0 225ea8 253494 081d58")
GREEN = _ramp("ffffe5 f7fcb9 d9f0a3 addd8e 78c679 41ab5d 238443 006837 004529")
HEAT = _ramp(
    "0f092d 1d0c45 2e0a5a 400966 500d6c 60136e 70196e 801f6b 902468 a02a62 af315b be3852 cc4148 d94d3d "
    "e45a31 ed6825 f37918 f88a0b fb9d06 fbb014 f9c32a f5d745 f1e968"
)
NEUTRAL = _ramp(
    "440154 471669 472a79 433c84 3c4d8a 355d8c 2e6c8e 287a8e 23898d 1e978a 20a585 2eb27c 45bf6f 64cb5d "
    "88d547 afdc2e d7e219 fde724"
)
BRIGHTNESS = _ramp(
    "00204c 002a66 00346e 273f6c 3c4a6b 4c556b 5b5f6d 686a70 757575 838178 928c78 a19876 b0a572 c0b16d "
    "d1bf66 e1cc5c f3db4f ffe945"
)
CHANGE = _ramp("67001f b2182b d6604d f4a582 fddbc7 f7f7f7 d1e5f0 92c5de 4393c3 2166ac 053061")
NO_VALUE = "#c9c9c9"

# Okabe and Ito's palette.
SERIES = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#999999")
COLD, HOT, TOWER = "#56B4E9", "#D55E00", "#FFFFFF"
PIXEL = "#F0E442"
# From Paul Tol's muted palette.
_COVERS = {
    **{"forest": "#117733", "savanna": "#999933", "pasture": "#DDCC77", "sugar cane": "#44AA99"},
    **{"soy": "#CC6677", "other annual crops": "#AA4499", "urban": "#882255", "water": "#332288"},
}
_SPARE = (
    *("#9467bd", "#c5b0d5", "#8c564b", "#c49c94", "#e377c2", "#f7b6d2"),
    *("#7f7f7f", "#c7c7c7", "#bcbd22", "#dbdb8d", "#17becf", "#9edae5"),
)

_ZONES = {Message("whole scene"), *(entry.name for legend in NAMED.values() for entry in legend.values())}


class Scale(NamedTuple):
    low: float
    high: float
    colours: tuple[str, ...]


_SCALES = {
    **dict.fromkeys(("albedo", "albedo_toa"), Scale(0.05, 0.30, BRIGHTNESS)),
    **dict.fromkeys(("ndvi", "ndvi_surface", "savi"), Scale(0, 0.9, GREEN)),
    **dict.fromkeys(("emissivity", "emissivity_nb"), Scale(0.92, 1, NEUTRAL)),
    **dict.fromkeys(("ts", "ts_datum"), Scale(290, 320, HEAT)),
    **dict.fromkeys(("g", "g_land"), Scale(0, 160, HEAT)),
    **dict.fromkeys(("ef", "etrf", "vegetation_etrf"), Scale(0, 1.2, WATER)),
    "kc": Scale(0, 1.5, WATER),
    "share": Scale(0, 1, GREEN),
    "ndmi": Scale(-0.3, 0.5, GREEN),
    "lai": Scale(0, 6, GREEN),
    "rn": Scale(300, 750, HEAT),
    **dict.fromkeys(("h", "h_unlimited"), Scale(0, 450, HEAT)),
    "le": Scale(0, 650, WATER),
    "dt": Scale(0, 8, HEAT),
    "rah": Scale(0, 60, NEUTRAL),
    "ke": Scale(0, 1, WATER),
    "et_hourly": Scale(0, 1, WATER),
    "et_std": Scale(0, 1, NEUTRAL),
    "et_range": Scale(0, 4, NEUTRAL),
    **dict.fromkeys(("et_daily", "et_mean"), Scale(0, 8, WATER)),
    **dict.fromkeys(("et_low", "et_high"), Scale(0, 10, WATER)),
    **dict.fromkeys(("et_balance", "et_vegetation", "et_canopy"), Scale(0, 8, WATER)),
    **dict.fromkeys(("et_pt_jpl", "et_moist", "transpiration"), Scale(0, 8, WATER)),
    "et_disagreement": Scale(-4, 4, CHANGE),
}


def scale_for(layer: str, *values: np.ndarray) -> Scale:
    """A layer's fixed scale; for one that has none, the span of nearly all these values."""
    if layer in _SCALES:
        return _SCALES[layer]
    known = np.concatenate([array[np.isfinite(array)] for array in values])
    if layer.startswith(("et_total", "et_change", "rain")) and known.size:
        reach = float(f"{np.percentile(np.abs(known), 99.5):.2g}") or 1
        return Scale(0, reach, WATER) if layer != "et_change" else Scale(-reach, reach, CHANGE)
    low, high = np.percentile(known, [1, 99]) if known.size else (0, 1)
    margin = 0 if high > low else abs(low) / 10 or 1
    return Scale(float(low - margin), float(high + margin), NEUTRAL)


def fitted_scale(layer: str, values: np.ndarray) -> Scale:
    """A layer's colours over the span of these values, with room for a setting to move them."""
    usual, known = scale_for(layer, values), values[np.isfinite(values)]
    if layer not in _SCALES or usual.colours == CHANGE or not known.size:
        return usual
    # A scale that held the albedo of a little sand, or the G of a river, would leave all fields one colour.
    tails = [2, 98] if layer in ("albedo", "albedo_toa", "g") else [1, 99.5]
    low, high = map(float, np.percentile(known, tails))
    room = max(0.12 * (high - low), 0.02 * (usual.high - usual.low))
    from_zero = (usual.low == 0 and low < high / 2) or 0 <= low < room
    return Scale(0 if from_zero else low - room, high + room, usual.colours)


def unlike(first: Sequence[str] = (*SERIES, "#882255", "#999933", "#8C564B", "#9467BD")) -> Iterator[str]:
    """These colours, and then as many others as are asked for, by the golden angle round the wheel."""
    yield from first
    for step in count():
        shade = colorsys.hls_to_rgb(step * 0.381966 % 1, (0.32, 0.5, 0.68)[step % 3], 0.65)
        yield "#" + bytes(round(255 * part) for part in shade).hex()


def class_scale(names: Sequence[str]) -> Scale:
    """A colour for each class, for values that count through them from 0."""
    spare = unlike(_SPARE)
    colours = tuple(_COVERS.get(name) or next(spare) for name in names) or (NO_VALUE,)
    return Scale(-0.5, len(colours) - 0.5, colours)


def change_scale(scale: Scale, values: np.ndarray | None = None) -> Scale:
    """The scale for differences between two maps: a fifth of the span either way, or what `values` need."""
    known = np.zeros(0) if values is None else np.abs(values[np.isfinite(values)])
    needed = np.percentile(known, 99) if known.size else 0
    reach = float(f"{max((scale.high - scale.low) / 5, needed):.1g}")
    return Scale(-reach, reach, CHANGE)


def with_unit(title: str, unit: str) -> str:
    """A quantity's label, in the present language."""
    return _(title) if unit in ("", "-", "1") else f"{_(title)} [{_(unit)}]"


def titled(title: str, simulated: bool) -> str:
    return _("{title}, simulated", title=title) if simulated else title


def class_label(name: str) -> str:
    """A class of the shipped legend in the present language. Any other zone keeps the name it was given."""
    if unnamed := re.fullmatch(r"class (\d+)", str(name)):  # a table of zones holds its names as plain text
        return _("class {code}", code=unnamed[1])
    return _(name) if name in _ZONES else name
