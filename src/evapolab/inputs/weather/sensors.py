"""What a dead or stuck sensor logged, made a gap; and the units that a range alone would misread."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from evapolab._messages import Arg, Doubt, Message, joined
from evapolab.errors import InputError
from evapolab.inputs.tables.columns import Reading, ask_unit
from evapolab.inputs.tables.table import OR, Table
from evapolab.inputs.weather.record import DAY, HOUR, Weather

WINDIEST, MONTH = 5.5, 28 * DAY  # m/s at 2 m, as the mean of a record at least this long
# K: air does not come so far from one row to the next to a reading of exactly 0, or to any other, such as −40 °C.
JUMP_TO_ZERO, JUMP = 8.0, 25.0
GUST = 25.0  # m/s: nor does the mean wind rise and fall by so much
DRIEST = 1.0  # %: a dead hygrometer wavers between 0 and this
# How long a value may stand still. Real nights are calm for up to about 20 hours.
_STILL = {"air_temperature": 12 * HOUR, "shortwave": 7 * HOUR, "wind_speed": 22 * HOUR}
# A failed sensor often wavers in its last digit: the range within which no real weather stays for so long.
_NOISE = {
    "air_temperature": (0.3, DAY),
    "relative_humidity": (2.0, DAY),
    "wind_speed": (0.2, 2 * DAY),
    "shortwave": (5.0, DAY),
}
_STILL_OTHERS, _STILL_DAYS, _CALM_DAYS = 24 * HOUR, 10 * DAY, 2 * DAY
_RELATIVE = ("relative_humidity", "max_humidity", "min_humidity")


class WindInDoubtError(InputError):
    """The wind is too strong for its unit. `weather` is the record as it stands, with that doubt."""

    weather: Weather


def without_faults(
    table: Table, readings: Mapping[str, Reading], times: pd.Series, interval: pd.Timedelta
) -> dict[str, Reading]:
    """The readings without their dead and stuck stretches. Notes go to the table."""
    lines, kept = times.sort_values(kind="stable").index, dict(readings)
    air = readings["air_temperature"].values if "air_temperature" in readings else None
    own = pd.Series(1.0 if table.intervals is None else table.intervals, times.index) * interval
    for name, reading in readings.items():
        if name in ("rain", "pressure", "sunshine_hours") or not reading.values.count():
            continue
        values = reading.values[lines].dropna()
        lengths = own[values.index].mask(times[values.index].diff() == 0 * interval, 0 * interval)
        wrong = _faulty(name, values, reading.unit.offset, lengths, interval, air)
        if name in _NOISE and interval < DAY:
            wrong |= _wavering(name, values, lengths, air)
        if wrong.any():
            table.doubt(
                "'{header}' has {count} value(s) of a dead or stuck sensor, from line {line}; they were taken as "
                "missing.",
                header=reading.header,
                count=wrong.sum(),
                line=wrong.idxmax(),
            )
            kept[name] = replace(
                reading, values=reading.values.mask(wrong.reindex(times.index, fill_value=False))
            )
    return kept


def _wavering(name: str, values: pd.Series, lengths: pd.Series, air: pd.Series | None) -> np.ndarray:
    """The rows of every long span in which the values move, but by no more than a sensor's noise."""
    (noise, span), clock = _NOISE[name], pd.TimedeltaIndex(lengths.cumsum())
    leaps = np.flatnonzero(values.diff().abs() > noise + 1e-9)
    quietest = np.diff(clock[np.r_[0, leaps, -1]]).max()
    if quietest < span - lengths.max():  # as in most records, and quick to see
        return np.zeros(len(values), bool)

    def moved(column: pd.Series) -> pd.Series:
        window = column.set_axis(clock).rolling(span)
        return window.max() - window.min()

    changes = values.ne(values.shift()).set_axis(clock).rolling(span).sum()
    flat = (moved(values) <= noise + 1e-9) & (changes >= 4) & (clock >= span)
    if name == "relative_humidity" and air is not None and flat.any():  # fog and rain do hold it still
        flat &= moved(air[values.index]) >= np.where(values >= 90, 10, 5)
    next_end = clock.to_series().where(flat).bfill()
    return ((next_end - clock) < span).to_numpy()


def _faulty(
    name: str,
    values: pd.Series,
    zero: float,
    lengths: pd.Series,
    interval: pd.Timedelta,
    air: pd.Series | None,
) -> pd.Series:
    """`values` are in order of time, and `zero` is what a logged 0 became."""
    change = values.diff().abs()
    starts = np.flatnonzero(change != 0)

    def by_stretch(how: np.ufunc, column: pd.Series) -> pd.Series:
        found = how.reduceat(column.to_numpy(), starts)
        return pd.Series(found.repeat(np.diff(starts, append=len(values))), values.index)

    lasts = by_stretch(np.add, lengths)
    is_zero, daily = (values - zero).abs() < 1e-9, interval >= DAY
    longest = _STILL_DAYS if daily else _STILL.get(name, _STILL_OTHERS)
    # Whole degrees, per cent or miles stand still for longer, and so do tenths of a megajoule.
    if change[change > 0].min() >= (20 if name == "shortwave" and not daily else 0.4):
        longest *= 2
    # A column of hardly any different values was typed in, as FAO-56's 2 m/s often is.
    measured = values.nunique() > 3
    stuck = (lasts >= longest) & (is_zero | measured)
    for_hours = (lasts >= 7 * HOUR) & (measured and interval <= HOUR)

    if name == "shortwave":  # a sensor may read a little above 0 all night, but not all day
        return stuck & (values > np.where(lasts < DAY, 30, 0))
    if name.endswith(("humidity", "vapour_pressure", "deficit")):
        saturated = is_zero if name.endswith("deficit") else values >= 95
        stuck |= saturated & (lasts >= longest)  # nobody types that in
        if air is not None:  # fog keeps the air saturated, but not through a warm afternoon
            air = air[values.index]
            warming = by_stretch(np.fmax, air) - by_stretch(np.fmin, air)
            stuck |= for_hours & (name == "relative_humidity") & (values < 90) & (warming >= 8)
            saturated &= warming < 10
        dead = values <= DRIEST if name in _RELATIVE else is_zero & (not name.endswith("deficit"))
        return (stuck & ~saturated) | dead
    ends = [by_stretch(np.fmax, edge) for edge in (change, change.shift(-1))]
    if name == "wind_speed":
        calm = is_zero & (lasts >= (_CALM_DAYS if daily else _STILL[name]))
        at_rest = (values < 0.5) & (lasts >= 2 * longest)  # at its offset, which nobody types in
        return stuck | calm | at_rest | ((np.minimum(*ends) > GUST) & (values > GUST))
    # What is left is a temperature.
    stuck |= for_hours & (np.fmax(*ends) > JUMP_TO_ZERO)  # the air went on without it
    jump = np.where(is_zero, JUMP_TO_ZERO, JUMP)
    sudden = np.where(is_zero, np.fmin(*ends), np.minimum(*ends)) > jump * (1 + daily)
    return stuck | sudden | (is_zero & (np.fmax(*ends) > jump) & (lasts > 2 * interval))


def lacks_unit(table: Table, reading: Reading, sign: Message, likely: Arg, *others: str) -> InputError:
    """For a column without a unit, where a `sign` speaks against the usual one."""
    return table.refusal(
        "{table}: '{header}' has no unit, and {sign}. Give its unit with {units}, or {others}.",
        header=reading.header,
        sign=sign,
        units=likely,
        others=joined([", ".join(others[:-1]), others[-1]], OR),
    )


def impossible_humidity(table: Table, name: str, air: Message) -> InputError:
    return table.refusal(
        "{table}: the {name} is impossible at {air}. Check the unit of both, and give it with {units}.",
        name=name,
        air=air,
        units=ask_unit(name),
    )


def check_unstated_units(table: Table, readings: Mapping[str, Reading]) -> None:
    """For hourly and daily tables. A day's highest temperature is above most hours, and its wind is steadier."""
    daily = "max_temperature" in readings
    name, warmest, windiest = ("max_temperature", 318, 6) if daily else ("air_temperature", 313, 8)
    air, wind = readings[name], readings["wind_speed"]
    if not air.stated and air.values.median() > warmest:
        raise lacks_unit(table, air, Message("is too high for °C"), ask_unit(name, "F"), "C")
    if not wind.stated:
        if (median := wind.values.median()) > windiest:
            sign = Message("its median of {median:g} is high for m/s", median=median)
            raise lacks_unit(
                table, wind, sign, ask_unit("wind_speed", "km/h"), "m/s", "mph", "knots", "km/day"
            )
        table.note("'{header}' has no unit, and was read as m/s.", header=wind.header)
    for name, reading in readings.items():
        if name in _RELATIVE and 0 < reading.values.max() <= 1.1:
            raise table.refusal(
                "{table}: '{header}' never exceeds {most:g} %. If 1 means saturated air, say so with {units}.",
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
