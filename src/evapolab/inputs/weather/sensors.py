"""What a dead or stuck sensor logged, made a gap; and the units that a range alone would misread."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from evapolab._messages import Doubt, Message
from evapolab.errors import InputError
from evapolab.inputs.tables.columns import Reading, ask_unit
from evapolab.inputs.tables.table import Table
from evapolab.inputs.weather.record import DAY, HOUR, Weather

WINDIEST, MONTH = 5.5, 28 * DAY  # m/s at 2 m, as the mean of a record at least this long
# K: air does not come so far from one row to the next to a reading of exactly 0, or to any other, such as −40 °C.
JUMP_TO_ZERO, JUMP = 8.0, 25.0
DRIEST = 1.0  # %: a dead hygrometer wavers between 0 and this
# How long a value may stand still. Real nights are calm for up to about 20 hours.
_STILL = {"air_temperature": 12 * HOUR, "shortwave": 12 * HOUR, "wind_speed": 22 * HOUR}
_STILL_OTHERS, _STILL_DAYS, _CALM_DAYS = 24 * HOUR, 10 * DAY, 2 * DAY
_NEVER_ZERO = ("humidity", "vapour_pressure")  # how names end
_RELATIVE = ("relative_humidity", "max_humidity", "min_humidity")
_TEMPERATURES = ("temperature", "dew_point")


class WindInDoubtError(InputError):
    """The wind is too strong for its unit. `weather` is the record as it stands, with that doubt."""

    weather: Weather


def without_faults(
    table: Table, readings: Mapping[str, Reading], times: pd.Series, interval: pd.Timedelta
) -> dict[str, Reading]:
    """The readings without their dead and stuck stretches. Notes go to the table."""
    lines, kept = times.sort_values(kind="stable").index, dict(readings)
    air = readings["air_temperature"].values[lines] if "air_temperature" in readings else None
    for name, reading in readings.items():
        if name in ("rain", "pressure", "sunshine_hours") or not reading.values.count():
            continue
        values = reading.values[lines].dropna()
        wrong = _faulty(name, values, reading.unit.offset, times[values.index], interval, air)
        if wrong.any():
            note = Doubt(
                "'{header}' has {count} value(s) of a dead or stuck sensor, from line {line}; they were taken as "
                "missing.",
                header=reading.header,
                count=wrong.sum(),
                line=wrong.idxmax(),
            )
            table.notes.append(note)
            kept[name] = replace(
                reading, values=reading.values.mask(wrong.reindex(times.index, fill_value=False))
            )
    return kept


def _faulty(
    name: str, values: pd.Series, zero: float, times: pd.Series, interval: pd.Timedelta, air: pd.Series | None
) -> pd.Series:
    """`values` are in order of time, and `zero` is what a logged 0 became."""
    change = values.diff().abs()
    stretch = (change != 0).cumsum()
    lasts = (times != times.shift()).groupby(stretch).transform("sum") * interval
    is_zero, daily = (values - zero).abs() < 1e-9, interval >= DAY
    longest = _STILL_DAYS if daily else _STILL.get(name, _STILL_OTHERS)
    if change[change > 0].min() >= 0.4:  # whole degrees, per cent or miles stand still for longer
        longest *= 2
    # A column of hardly any different values was typed in, as FAO-56's 2 m/s often is.
    stuck = (lasts >= longest) & (is_zero | (values.nunique() > 3))

    if name == "shortwave":  # a sensor may read a little above 0 all night, but not all day
        return stuck & (values > np.where(lasts < DAY, 30, 0))
    if name == "wind_speed":
        return stuck | (is_zero & (lasts >= (_CALM_DAYS if daily else _STILL[name])))
    if name.endswith(_TEMPERATURES):
        ends = [edge.groupby(stretch).transform("max") for edge in (change, change.shift(-1))]
        jump = np.where(is_zero, JUMP_TO_ZERO, JUMP)
        sudden = np.where(is_zero, np.fmin(*ends), np.minimum(*ends)) > jump * (1 + daily)
        return stuck | sudden | (is_zero & (np.fmax(*ends) > jump) & (lasts > 2 * interval))
    saturated = is_zero if name.endswith("deficit") else (values >= 95) & name.endswith("humidity")
    stuck |= saturated & (lasts >= longest)  # nobody types that in
    if air is not None:  # fog keeps the air saturated, but not through a warm afternoon
        by_stretch = air[values.index].groupby(stretch)
        saturated &= by_stretch.transform("max") - by_stretch.transform("min") < 10
    dead = values <= DRIEST if name in _RELATIVE else is_zero & name.endswith(_NEVER_ZERO)
    return (stuck & ~saturated) | dead


def check_unstated_units(table: Table, readings: Mapping[str, Reading]) -> None:
    """For hourly and daily tables. A day's highest temperature is above most hours, and its wind is steadier."""
    daily = "max_temperature" in readings
    name, warmest, windiest = ("max_temperature", 318, 6) if daily else ("air_temperature", 313, 8)
    air, wind = readings[name], readings["wind_speed"]
    if not air.stated and air.values.median() > warmest:
        raise InputError(
            "{table}: '{header}' has no unit, and is too high for °C. Give its unit with {units}, or C.",
            table=table.name,
            header=air.header,
            units=ask_unit(name, "F"),
        )
    if not wind.stated:
        if wind.values.median() > windiest:
            raise InputError(
                "{table}: '{header}' has no unit, and its median of {median:g} is high for m/s. Give its unit with "
                "{units}, or m/s, mph, knots or km/day.",
                table=table.name,
                header=wind.header,
                median=wind.values.median(),
                units=ask_unit("wind_speed", "km/h"),
            )
        table.notes.append(Message("'{header}' has no unit, and was read as m/s.", header=wind.header))
    for name, reading in readings.items():
        if name in _RELATIVE and 0 < reading.values.max() <= 1.1:
            raise InputError(
                "{table}: '{header}' never exceeds {most:g} %. If 1 means saturated air, say so with {units}.",
                table=table.name,
                header=reading.header,
                most=reading.values.max(),
                units=ask_unit(name, "fraction"),
            )


def check_wind(station: Weather, source: str) -> None:
    """Hardly any farmland is so windy for a month, so the header's unit is more likely wrong."""
    wind = station.table["wind_speed"]
    mean = wind.mean() * 4.87 / np.log(67.8 * station.wind_height - 5.42)  # FAO-56, equation 47
    if wind.count() * station.interval >= MONTH and mean > WINDIEST:
        doubt = Doubt(
            "{table}: the wind of {column} has a mean of {mean:.1f} m/s at 2 m, where windy places have about 4. Its "
            "unit or its height is probably wrong. Give the true unit, as in {other}, or confirm the table's in the "
            "same way, as in {same}.",
            table=source,
            column=station.columns["wind_speed"],
            mean=mean,
            other=ask_unit("wind_speed", "km/h"),
            same=ask_unit("wind_speed", "m/s"),
        )
        error = WindInDoubtError(doubt)
        error.weather = replace(station, notes=(*station.notes, doubt))
        raise error
