"""The whole energy balance on single pixels, such as those of flux towers."""

import warnings

import numpy as np
import pandas as pd

from evapolab import steps
from evapolab._messages import Arg, Doubt, Message
from evapolab.errors import InputError
from evapolab.inputs.tables.pixel_table import read_pixel_table
from evapolab.model.engine.graph import Graph
from evapolab.model.method.calibration import ANCHOR_LAYERS
from evapolab.model.method.pixel_rows import Rows, graphs_of
from evapolab.model.method.plausibility import ALBEDO, BLUEST_LAND, DAILY_SUNSHINE, TS_OVER_AIR
from evapolab.model.method.station_weather import clock
from evapolab.model.settings.presets import resolve

COLUMNS = (
    *("albedo", "ndvi", "lai", "water", "rn", "g", "h", "le", "ef", "etrf", "reference_et_daily"),
    *("et_balance", "et_vegetation", "et_disagreement", "et_daily"),
)
_LOWEST_SUN = np.sin(np.radians(5))


def _wind_height(given: np.ndarray) -> float:
    heights = np.unique(given[np.isfinite(given)])
    if heights.size > 1:
        raise InputError(
            "The rows have different values of wind_height. Model each height's rows by themselves."
        )
    return float(heights[0]) if heights.size else 2.0


def _remarks(pixels: Graph) -> tuple[np.ndarray, np.ndarray]:
    """The checks of a scene, row by row: each row's remark, and whether it cannot be right at all."""

    def outside(values: np.ndarray, limits: tuple[float, float]) -> np.ndarray:
        return (values < limits[0]) | (values > limits[1])

    clear_sky = steps.transmissivity_from_elevation(pixels.array("elevation"))
    sunshine = np.asarray(
        pixels.array("shortwave_daily") / (clear_sky * pixels.array("extraterrestrial_daily"))
    )
    odd_albedo, odd_sun = outside(pixels.array("albedo"), ALBEDO[0]), outside(sunshine, DAILY_SUNSHINE[0])
    cold = outside(pixels.array("ts") - pixels.array("air_temperature"), TS_OVER_AIR[0])
    falls, blue = pixels.value("line", tuple)[0] <= 0, pixels.array("blue") > BLUEST_LAND["surface"]
    checks = {
        Doubt("The bands give an impossible albedo: check their scale."): odd_albedo,
        Doubt("shortwave_daily cannot be that of this day and latitude."): odd_sun,
        Doubt("Doubtful: Ts is far from the air's temperature, as under cloud."): cold,
        Doubt("Doubtful: the hot anchor warms the air no more than the cold one."): falls,
        Doubt("Doubtful: blue is too bright for land. Was the offset left out?"): blue,
        Doubt("Doubtful: the day had under half of a clear day's sunshine."): outside(
            sunshine, DAILY_SUNSHINE[1]
        ),
    }
    first = np.select(list(checks.values()), range(len(checks)), -1)
    return np.array([*checks, ""], object)[first], odd_albedo | odd_sun


def model_pixels(table: pd.DataFrame, preset: str = "sebal", **settings: object) -> pd.DataFrame:
    """Run a preset on rows that each hold one Landsat Level-2 pixel, its weather and its scene's two anchors.

    The result has the table's index, layers such as `rn`, `g`, `h`, `le` and `et_daily`, and a `remark` on
    each row that is doubtful or has no values.

    Parameters
    ----------
    table
        Its columns are `time` (UTC), `latitude`, `longitude`, `elevation` [m]; surface reflectance `blue` to
        `swir2` and `ts` [K]; `air_temperature` [K], `vapour_pressure` [kPa] and `wind_speed` [m/s at 2 m] at the
        overpass; `shortwave_daily` [W/m²]; `cold_ndvi` and `hot_ndvi`; and either `cold_ts` and `hot_ts`, or
        `ts_datum`, `cold_ts_datum` and `hot_ts_datum`. docs/pixels.md lists the optional ones.
    preset, **settings
        As in `run`.
    """
    chosen = resolve(preset, settings)
    if chosen.solver != "root":
        raise InputError(
            "The plain iteration belongs to a scene. On a table, leave {root}.", root=Arg("solver", "root")
        )
    times, columns, faults = read_pixel_table(table)
    columns |= {name: np.asarray(part, float) for name, part in clock(times)._asdict().items()}
    contrast = columns["hot_ts_datum"] - columns["cold_ts_datum"]
    faults[(faults == "") & ~(contrast >= chosen.min_anchor_contrast)] = Message(
        "The hot anchor is not {min_anchor_contrast:g} K warmer than the cold one.",
        min_anchor_contrast=chosen.min_anchor_contrast,
    )
    height = _wind_height(columns.get("wind_height", np.empty(0)))
    cos_zenith = graphs_of(Rows(columns, height), chosen)[0].array("cos_zenith")
    faults[(faults == "") & ~(cos_zenith > _LOWEST_SUN)] = Message(
        "The sun is not up: give the time in UTC, and west as negative."
    )

    usable = faults == ""
    found = {name: np.full(len(table), np.nan) for name in COLUMNS}
    if usable.any():
        rows = {name: values[usable] for name, values in columns.items()}
        pixels, *anchors = graphs_of(Rows(rows, height), chosen)
        for name in COLUMNS:
            found[name][usable] = pixels.array(name)
        faults[usable], impossible = _remarks(pixels)
        for values in found.values():
            values[np.flatnonzero(usable)[impossible]] = np.nan
        used = pixels.consulted(COLUMNS).union(*(side.consulted(ANCHOR_LAYERS) for side in anchors))
        if idle := sorted(settings.keys() - (used - {"anchors"}) - {"min_anchor_contrast"}):
            warnings.warn(
                Message("No effect on this table with these settings: {idle}.", idle=", ".join(idle)),
                stacklevel=2,
            )
    return pd.DataFrame(found, table.index).assign(remark=pd.Series(faults, table.index, object))
