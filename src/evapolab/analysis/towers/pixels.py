"""The whole energy balance on single pixels, such as those of flux towers."""

import warnings
from collections.abc import Iterator

import numpy as np
import pandas as pd

from evapolab import steps
from evapolab._messages import Arg, Doubt, Message
from evapolab.errors import InputError
from evapolab.inputs.tables.pixel_table import is_watered, read_pixel_table
from evapolab.model.engine.graph import Graph
from evapolab.model.method.calibration import ANCHOR_LAYERS, Values
from evapolab.model.method.pixel_rows import Rows, graphs_of
from evapolab.model.method.plausibility import ALBEDO, BLUEST_LAND, DAILY_SUNSHINE, TS_OVER_AIR
from evapolab.model.method.station_weather import clock
from evapolab.model.settings.presets import DEFAULT, resolve

_COLUMNS = (
    *("albedo", "ndvi", "lai", "water", "rn", "g", "h", "le", "ef", "etrf", "reference_et_daily"),
    *("et_balance", "et_vegetation", "et_disagreement", "et_daily", "kc", "share"),
)
_OF_MODEL = {
    "pt_jpl": ("transpiration", "soil_evaporation", "interception"),
    "auto": ("anchored", "et_moist", "et_pt_jpl"),
}
_LOWEST_SUN = np.sin(np.radians(5))


def _alike(columns: Values, among: np.ndarray) -> Iterator[tuple[np.ndarray, Rows]]:
    """Those rows that can go through the wiring together, with their numbers."""
    heights, modis = columns["wind_height"], np.isfinite(columns["nir2"])
    stated = np.unique(heights[np.isfinite(heights)])
    if stated.size > 1 and np.isnan(heights[among]).any():
        raise InputError("The rows have different values of wind_height, and some have none. Fill those in.")
    heights = np.nan_to_num(heights, nan=stated[0] if stated.size else 2)
    for height, is_modis in set(zip(heights[among].tolist(), modis[among].tolist(), strict=True)):
        at = np.flatnonzero(among & (heights == height) & (modis == is_modis))
        own = {name: values[at] for name, values in columns.items()}
        yield at, Rows(own, height, "MODIS" if is_modis else "OLI")


def _remarks(pixels: Graph) -> tuple[np.ndarray, np.ndarray]:
    """The checks of a scene, row by row: each row's remark, and whether it cannot be right at all."""

    def outside(values: np.ndarray, limits: tuple[float, float]) -> np.ndarray:
        return (values < limits[0]) | (values > limits[1])

    clear_sky = steps.transmissivity_from_elevation(pixels.array("elevation"))
    sunshine = pixels.array("shortwave_daily") / (clear_sky * pixels.array("extraterrestrial_daily"))
    odd_albedo = outside(pixels.array("albedo"), ALBEDO[0])
    odd_sun, dull = (outside(np.asarray(sunshine), limits) for limits in DAILY_SUNSHINE[:2])
    cold = outside(pixels.array("ts") - pixels.array("air_temperature"), TS_OVER_AIR[0])
    falls = "line" in pixels.consulted(["h"]) and pixels.value("line", tuple)[0] <= 0
    blue = pixels.array("blue") > BLUEST_LAND["surface"]
    checks = {
        Doubt("The bands give an impossible albedo: check their scale."): odd_albedo,
        Doubt("shortwave_daily cannot be that of this day and latitude."): odd_sun,
        Doubt("Doubtful: Ts is far from the air's temperature, as under cloud."): cold,
        Doubt("Doubtful: the hot anchor warms the air no more than the cold one."): falls,
        Doubt("Doubtful: blue is too bright for land. Was the offset left out?"): blue,
        Doubt("Doubtful: the day had under half of a clear day's sunshine."): dull,
    }
    first = np.select(np.broadcast_arrays(*checks.values()), range(len(checks)), -1)
    return np.array([*checks, ""], object)[first], odd_albedo | odd_sun


def model_pixels(table: pd.DataFrame, preset: str = DEFAULT, **settings: object) -> pd.DataFrame:
    """Run a preset on rows that each hold one pixel of Landsat Level-2 or MODIS, and its weather.

    The result has the table's index, layers such as `rn`, `g`, `h`, `le` and `et_daily`, and a `remark` on
    each row that is doubtful or has no values.

    Parameters
    ----------
    table
        Its columns are `time` (UTC), `latitude`, `longitude`, `elevation` [m]; surface reflectance `blue` to
        `swir2` and `ts` [K]; `air_temperature` [K], `vapour_pressure` [kPa] and `wind_speed` [m/s at 2 m] at the
        overpass; and `shortwave_daily` [W/m²]. All presets but `auto` and `pt-jpl` need the scene's anchors too:
        `cold_ndvi`, `hot_ndvi`, `cold_ts` and `hot_ts`. docs/pixels.md lists the optional columns.
    preset, **settings
        As in `run`.
    """
    chosen = resolve(preset, settings)
    if chosen.solver != "root":
        raise InputError(
            "The plain iteration belongs to a scene. On a table, leave {root}.", root=Arg("solver", "root")
        )
    needs_anchors = chosen.model == "anchors"
    times, columns, faults = read_pixel_table(table, needs_anchors, chosen.model != "pt_jpl")
    columns |= {name: np.asarray(part, float) for name, part in clock(times)._asdict().items()}
    columns["watered"] = is_watered(table) if chosen.model == "auto" else np.zeros(len(table))
    contrast = columns["hot_ts_datum"] - columns["cold_ts_datum"]
    faults[needs_anchors & (faults == "") & ~(contrast >= chosen.min_anchor_contrast)] = Message(
        "The hot anchor is not {min_anchor_contrast:g} K warmer than the cold one.",
        min_anchor_contrast=chosen.min_anchor_contrast,
    )
    cos_zenith = graphs_of(Rows(columns, np.nan), chosen)[0].array("cos_zenith")
    faults[(faults == "") & ~(cos_zenith > _LOWEST_SUN)] = Message(
        "The sun is not up: give the time in UTC, and west as negative."
    )

    found = {name: np.full(len(table), np.nan) for name in (*_COLUMNS, *_OF_MODEL.get(chosen.model, ()))}
    used: set[str] = set()
    for at, rows in _alike(columns, faults == ""):
        pixels, *anchors = graphs_of(rows, chosen)
        faults[at], impossible = _remarks(pixels)
        for name, values in found.items():
            values[at] = np.where(impossible, np.nan, pixels.array(name))
        used |= pixels.consulted(found)
        if "line" in used:
            used = used.union(*(side.consulted(ANCHOR_LAYERS) for side in anchors), ["min_anchor_contrast"])
    if used and (idle := sorted(settings.keys() - (used - {"anchors"}))):
        warnings.warn(
            Message("No effect on this table with these settings: {idle}.", idle=", ".join(idle)),
            stacklevel=2,
        )
    return pd.DataFrame(found, table.index).assign(remark=pd.Series(faults, table.index, object))
