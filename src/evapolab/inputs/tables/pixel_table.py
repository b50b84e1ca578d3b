"""A table with a row for each pixel, its weather and perhaps its two anchors, as Earth Engine can export."""

import numpy as np
import pandas as pd

from evapolab._messages import Message
from evapolab.errors import InputError, nearest

BANDS = ("blue", "green", "red", "nir", "swir1", "swir2")
_METRES = Message("metres")
_KELVIN = (180, 380, Message("K: add 273.15 to °C"))
_OF_A_SURFACE = {
    **dict.fromkeys(
        (*BANDS, "nir2"),
        (-0.2, 1.6, Message("surface reflectance from 0 to 1: apply the product's scale and offset")),
    ),
    "ts": _KELVIN,
    "ts_datum": _KELVIN,
    "ndvi": (-1, 1, Message("NDVI from −1 to 1")),
    "elevation": (-450, 9000, _METRES),
    "water": (0, 1, Message("1 on water and 0 on land")),
}
# The lowest and the highest possible value of each column, and what it must hold.
_COLUMNS = {
    "latitude": (-90, 90, Message("degrees")),
    "longitude": (-180, 180, Message("degrees, west negative")),
    "air_temperature": (220, 335, _KELVIN[2]),
    "vapour_pressure": (0.005, 6, Message("kPa: divide hPa by 10")),
    "wind_speed": (0, 40, "m/s"),
    "wind_height": (0.3, 200, _METRES),
    "shortwave": (50, 1500, Message("W/m² at the overpass")),
    "shortwave_daily": (45, 520, Message("W/m² as the mean of 24 hours: multiply MJ/m² by 11.574")),
    "alfalfa_et_daily": (0, 25, "mm"),
    "grass_et_daily": (0, 20, "mm"),
    "ke": (0, 1, Message("a fraction from 0 to 1")),
    **{side + name: limits for side in ("", "cold_", "hot_") for name, limits in _OF_A_SURFACE.items()},
}
# IGBP's classes, as towers' lists give them.
_WATERED = ("CRO", "CVM", "WET", "CROPLAND", "WETLAND")
_UNWATERED = ("ENF", "EBF", "DNF", "DBF", "MF", "CSH", "OSH", "WSA", "SAV", "GRA", "URB", "SNO", "BSV", "WAT")
_ALWAYS = ("latitude", "longitude", "elevation", *BANDS, "ts")
_WEATHER = ("air_temperature", "vapour_pressure", "wind_speed", "shortwave_daily")


def _needed(table: pd.DataFrame, anchors: bool) -> list[str]:
    """An anchor is given by its NDVI or by all its bands; and all three Ts are at a datum, or none."""
    at_datum = anchors and any(f"{side}ts_datum" in table for side in ("cold_", "hot_"))
    needed = [*_ALWAYS, *_WEATHER, *(["ts_datum"] if at_datum else [])]
    for side in ("cold_", "hot_") if anchors else ():
        surface = BANDS if any(side + band in table for band in BANDS) else ("ndvi",)
        needed += [side + name for name in (*surface, "ts_datum" if at_datum else "ts")]
    for name in ("time", *needed):
        if name not in table:
            others = [str(column) for column in table if column not in ("time", *_COLUMNS)]
            near = nearest(name, others)
            raise InputError(
                "The table has no column '{name}'. {hint}It needs: time, {needed}.",
                name=name,
                hint=Message("Is it '{name}'?", name=near) + " " if near else "",
                needed=", ".join(needed),
            )
    return needed


def _numbers(table: pd.DataFrame, name: str) -> tuple[np.ndarray, np.ndarray]:
    """A column's possible values, NaN elsewhere; and where it held an impossible one."""
    (low, high, meaning), column = _COLUMNS[name], table[name]
    values = pd.to_numeric(column, errors="coerce").to_numpy(float, na_value=np.nan)
    held = column.notna().to_numpy() & ~(values <= -999)
    wrong = held & ~((values >= low) & (values <= high))
    if wrong.sum() > held.sum() / 2:
        raise InputError(
            "The column '{name}' holds values such as {value}. It must be {meaning}.",
            name=name,
            value=column[wrong].iloc[0],
            meaning=meaning,
        )
    return np.where(held & ~wrong, values, np.nan), wrong


def _times(column: pd.Series) -> pd.DatetimeIndex:
    """Earth Engine writes milliseconds since 1970. Text is year first, and in UTC unless it has an offset."""
    if pd.api.types.is_numeric_dtype(column):
        times = pd.to_datetime(column.where(column.between(1e11, 1e13)), unit="ms", utc=True)
    else:
        times = pd.to_datetime(column, utc=True, format="ISO8601", errors="coerce")
    if (unread := times.isna() & column.notna()).any():
        raise InputError(
            "'{value}' in the column 'time' is not a time. Write the overpass in UTC, as in 2016-10-19T18:34:27Z.",
            value=column[unread].iloc[0],
        )
    return pd.DatetimeIndex(times)


def is_watered(table: pd.DataFrame) -> np.ndarray:
    """Which rows are cropland or wetland, by the column `cover` if there is one."""
    cover = (
        pd.Series(table.get("cover", ""), table.index, object).fillna("").astype(str).str.strip().str.upper()
    )
    if len(unknown := cover[~cover.isin(("", "OTHER", *_WATERED, *_UNWATERED))]):
        raise InputError(
            "The column 'cover' holds '{value}'. Write cropland, wetland or other, or IGBP's classes: {classes}.",
            value=unknown.iloc[0].lower(),
            classes=", ".join((*_WATERED[:3], *_UNWATERED)),
        )
    return cover.isin(_WATERED).to_numpy(float)


def read_pixel_table(
    table: pd.DataFrame, needs_anchors: bool, uses_anchors: bool
) -> tuple[pd.DatetimeIndex, dict[str, np.ndarray], np.ndarray]:
    """The times, every column as floats, and for each row why it cannot be used; empty if it can.

    Unless it `needs_anchors`, a row or the whole table may be without them. A row that has only some of their
    values is without them. Unless it `uses_anchors`, their columns are not read.
    """
    if not isinstance(table, pd.DataFrame):
        raise InputError(
            "Give a DataFrame, not a {kind}. Read a file with pandas.read_csv.", kind=type(table).__name__
        )
    if twice := [name for name in table.columns[table.columns.duplicated()] if name in ("time", *_COLUMNS)]:
        raise InputError("The table has two columns called '{name}'. Keep one.", name=twice[0])
    of_anchors = [name for name in _COLUMNS if name.startswith(("cold_", "hot_"))]
    if not uses_anchors:
        table = table.drop(columns=[*of_anchors, "ts_datum"], errors="ignore")
    needed = _needed(table, needs_anchors or any(name in table for name in of_anchors))
    times = _times(table["time"])
    faults = np.full(len(table), "", object)
    faults[times.isna()] = Message("time is missing.")
    faults[times == times.normalize()] = Message("time is a date alone: give the time of day too.")
    columns = {}
    for name in (name for name in _COLUMNS if name in table):
        columns[name], wrong = _numbers(table, name)
        essential = name in needed and (needs_anchors or name not in (*of_anchors, "ts_datum"))
        faults[np.isnan(columns[name]) & essential] = Message("{name} is missing.", name=name)
        faults[wrong] = Message("{name} is out of range.", name=name)
    blank = np.full(len(table), np.nan)
    optional = ("shortwave", "alfalfa_et_daily", "grass_et_daily", "ke", "nir2", "wind_height", "water")
    at_anchors = [side + name for side in ("cold_", "hot_") for name in ("water", "ts", "ndvi", "nir2")]
    for name in (*optional, *at_anchors):
        columns.setdefault(name, blank)
    if "ts_datum" not in needed:
        columns |= {f"{side}ts_datum": columns[f"{side}ts"] for side in ("", "cold_", "hot_")}
    lacking = {name: np.isnan(columns[name]) for name in needed if name in (*of_anchors, "ts_datum")}
    for side in (side for side in ("cold_", "hot_") if f"{side}red" in needed):
        lacking[f"{side}nir2"] = np.isfinite(columns["nir2"]) & np.isnan(columns[f"{side}nir2"])
    for name, rows in lacking.items():
        columns["hot_ts_datum"] = np.where(rows, np.nan, columns["hot_ts_datum"])
        faults[needs_anchors & rows & (faults == "")] = Message("{name} is missing.", name=name)
    for side in ("cold_", "hot_"):  # an anchor lies at the pixel's height, unless the table says otherwise
        level = columns[f"{side}ts_datum"] - (columns["ts_datum"] - columns["ts"])
        for name, otherwise in (("ts", level), ("elevation", columns["elevation"])):
            given = columns.get(side + name, blank)
            columns[side + name] = np.where(np.isnan(given), otherwise, given)
    return times, columns, faults
