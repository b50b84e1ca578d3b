"""Filling the gaps of a station record, and checking its sunshine against the sun."""

import datetime as dt
from collections.abc import Sequence

import numpy as np
import pandas as pd

from evapolab import steps
from evapolab._messages import Doubt, Message, joined
from evapolab.errors import InputError
from evapolab.inputs.tables.clocks import HOUR

DAY_GAP = 3 * HOUR  # the most daylight that one filled gap may span
NIGHT_GAP = 6 * HOUR  # the longest filled gap
RAIN_GAP = 4 * HOUR  # the most of a day's rain record that may be missing
LOW_SUN = 120.0  # W/m² above the atmosphere: the sun is within about 5° of the horizon
HIGH_SUN = 500.0  # W/m² above the atmosphere, of which some comes through any cloud
SOLAR_CONSTANT = 1367.0
_LABELS = {
    "air_temperature": Message("air temperature"),
    "vapour_pressure": Message("vapour pressure"),
    "wind_speed": Message("wind speed"),
    "shortwave": Message("shortwave"),
    "rain": Message("rain"),
    "pressure": Message("pressure"),
}


def sun_on(ends: pd.DatetimeIndex, interval: pd.Timedelta, latitude: float, longitude: float) -> pd.DataFrame:
    """Hour angle (rad) and sunshine above the atmosphere (W/m²) at the centre of each interval."""
    centres = ends - interval / 2
    day = centres.day_of_year.to_numpy()
    hour = ((centres - centres.normalize()) / HOUR).to_numpy()
    angle = steps.hour_angle(hour, longitude, day)
    height = np.maximum(steps.cos_zenith(latitude, steps.declination(day), angle), 0.0)
    top = SOLAR_CONSTANT * height * steps.inverse_sun_distance(day)
    return pd.DataFrame({"angle": angle, "top": top}, index=ends)


def as_means(rows: pd.DataFrame, instants: Sequence[str], interval: pd.Timedelta) -> pd.DataFrame:
    """Where a column holds readings at the stamps, an interval's mean is that of its two ends."""
    if not instants:
        return rows
    readings = rows[rows.columns.intersection(instants)]
    before = readings.shift(freq=interval).reindex(rows.index).fillna(readings)
    return rows.assign(**(readings + before) / 2)


def without_dead_hours(shortwave: np.ndarray, top: np.ndarray) -> np.ndarray:
    return np.where((shortwave <= 0) & (top > HIGH_SUN), np.nan, shortwave)


def fill_day(
    rows: pd.DataFrame, sun: pd.DataFrame, today: np.ndarray, interval: pd.Timedelta, date: dt.date
) -> tuple[pd.DataFrame, list[str]]:
    """The rows marked `today` with their short gaps filled, and notes that say what was filled."""
    top = sun["top"].to_numpy()
    light = top > LOW_SUN
    filled: dict[str, np.ndarray] = {}
    notes: list[str] = []
    counts: dict[int, list[str]] = {}
    for name in rows:
        values = rows[name].to_numpy(dtype=float)
        if name == "shortwave":
            values = without_dead_hours(values, top)
        label = _LABELS.get(name, name.replace("_", " "))
        blank = np.isnan(values) & today & (light if name == "shortwave" else True)
        absent = np.isnan(values[today]).all() or (name == "shortwave" and not (values[today] > 0).any())
        fault = Message("is blank all day") if absent else long_gap(blank, light, interval)
        if fault and name in ("air_temperature", "vapour_pressure", "wind_speed"):
            source = Message("(it comes from the humidity)") if name == "vapour_pressure" else ""
            raise InputError(
                "The station's {name} {fault} on {date}. Fill in the {label} for that day, or use another station. "
                "What a dead or stuck sensor logged counts as a gap.",
                name=joined([name, source]),
                fault=fault,
                date=date,
                label=label,
            )
        if fault:
            filled[name] = np.full(len(values), np.nan) if name == "shortwave" else values
            if name == "shortwave" and (not absent or np.isfinite(values).any()):
                fault = Message("shows no sunshine") if absent else fault
                note = Message(
                    "The station's shortwave {fault} on {date}, so it is not used.",
                    fault=fault,
                    date=date,
                )
                notes.append(note)
            continue
        if name == "shortwave":
            filled[name] = fill_shortwave(values, top)
        else:
            filled[name] = np.nan_to_num(values) if name == "rain" else _bridge(values, interval)
        if blank.any():
            counts.setdefault(int(blank.sum()), []).append(label)
    for count, labels in counts.items():
        span, names = duration(count * interval), joined(labels, ", ")
        note = Message(
            "Filled {span} of missing weather on {date} ({names}).", span=span, date=date, names=names
        )
        notes.append(note)
    if not filled["wind_speed"][today].any():
        doubt = Doubt("The wind speed is 0 all day on {date}: the anemometer may have been stuck.", date=date)
        notes.append(doubt)
    return pd.DataFrame(filled, index=rows.index)[today], notes


def fill_history(rows: pd.DataFrame) -> pd.DataFrame:
    """Fill the gaps, except in sunshine: missing rain is none, and the rest follows the mean daily cycle."""
    filled = {}
    time_of_day = (rows.index.hour * 60 + rows.index.minute).to_numpy()
    for name, column in rows.items():
        values = column.to_numpy(dtype=float)
        if name == "rain":
            values = np.nan_to_num(values)
        elif name != "shortwave" and column.isna().any() and column.notna().any():
            cycle = _line(column.groupby(time_of_day).transform("mean").to_numpy())
            values = np.where(np.isnan(values), np.maximum(cycle + _line(values - cycle), 0.0), values)
        filled[name] = values
    return pd.DataFrame(filled, index=rows.index)


def check_sunshine(shortwave: pd.Series, sun: pd.DataFrame, today: np.ndarray) -> list[str]:
    """Notes on measured sunshine that the sun cannot have given."""
    measured, top = np.nan_to_num(shortwave.to_numpy(dtype=float)), sun["top"].to_numpy()
    if not measured[today].any():
        return []
    too_bright = today & (measured > top + LOW_SUN) & (top > LOW_SUN)
    if measured[today].sum() > 0.9 * top[today].sum() or too_bright.sum() > 0.1 * today.sum():
        return [
            Doubt(
                "Measured sunshine exceeds what a clear sky can give: check its unit, the sensor, the time zone and "
                "the station's position."
            )
        ]
    if measured[today].sum() < 0.05 * top[today].sum():
        return [
            Doubt(
                "Measured sunshine is under 5 % of that above the atmosphere: check its unit and the sensor."
            )
        ]
    return []


class ClockDoubt(Doubt):
    """It hangs on the clock and the place."""


def off_noon(what: Message, late: float, clock: str) -> Doubt:
    """For something that follows the sun, but peaks `late` hours after solar noon."""
    side = Message("after") if late > 0 else Message("before")
    doubt = Doubt(
        "{what} peaks {hours:.1f} hours {side} solar noon. The stamps were read as {clock}: check the time zone and "
        "the sign of the longitude.",
        what=what,
        hours=abs(late),
        side=side,
        clock=clock,
    )
    return ClockDoubt(doubt)


def long_gap(blank: np.ndarray, light: np.ndarray, interval: pd.Timedelta) -> str:
    """What is wrong with these gaps, or nothing if they can be filled."""
    edges = np.flatnonzero(np.diff(blank, prepend=False, append=False))
    for start, stop in zip(edges[::2], edges[1::2], strict=True):
        length = int(stop - start) * interval
        if length > NIGHT_GAP or int(light[start:stop].sum()) * interval > DAY_GAP:
            return Message("has a gap of {span}", span=duration(length))
    return ""


def _line(values: np.ndarray) -> np.ndarray:
    """Straight lines across the gaps; the nearest value at the ends."""
    known = np.flatnonzero(np.isfinite(values))
    return np.interp(np.arange(len(values)), known, values[known])


def _bridge(values: np.ndarray, interval: pd.Timedelta) -> np.ndarray:
    """Like `_line`, but a long gap takes the value at its nearer end."""
    known = np.flatnonzero(np.isfinite(values))
    place = np.arange(len(values))
    after = known[np.minimum(np.searchsorted(known, place), len(known) - 1)]
    before = known[np.maximum(np.searchsorted(known, place, side="right") - 1, 0)]
    nearest = values[np.where(place - before <= after - place, before, after)]
    return np.where(after - before > 2 * NIGHT_GAP / interval, nearest, _line(values))


def fill_shortwave(values: np.ndarray, top: np.ndarray) -> np.ndarray:
    """Blank nights are dark. By day the sky's clearness is interpolated, so the sun's arc is kept."""
    clearness = np.where(top > LOW_SUN, values / np.maximum(top, LOW_SUN), np.nan)
    estimate = np.minimum(_line(clearness), 1.0) * top if np.isfinite(clearness).any() else 0.0
    return np.where(np.isnan(values), np.where(top > LOW_SUN, estimate, 0.0), values)


def duration(span: pd.Timedelta) -> Message:
    if span < HOUR:
        return Message("{minutes:.3g} minutes", minutes=span / HOUR * 60)
    return Message("1 hour") if span == HOUR else Message("{hours:.3g} hours", hours=span / HOUR)
