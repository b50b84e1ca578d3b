"""The columns of a daily table as numbers in our units, and its humidity and sunshine in one measure each."""

import re
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from evapolab import steps
from evapolab._messages import Message
from evapolab.errors import InputError
from evapolab.inputs.layouts.layout import columns_like, key
from evapolab.inputs.layouts.recognition import OpenTable
from evapolab.inputs.layouts.values import read_variable
from evapolab.inputs.tables.columns import Reading, Variable, ask_column, ask_unit, span_of, unknown_unit
from evapolab.inputs.tables.numbers import read_numbers
from evapolab.inputs.tables.table import Table, without_brackets, words
from evapolab.inputs.tables.units import Unit, find_unit
from evapolab.inputs.weather.daily.headers import DAILY_VARIABLES, EXTREMES, SHORTWAVE, SUNSHINE_HOURS
from evapolab.inputs.weather.record import DAY
from evapolab.inputs.weather.sensors import (
    check_unstated_units,
    impossible_humidity,
    lacks_unit,
    without_faults,
)
from evapolab.steps.constants import ZERO_CELSIUS

_BRIGHT_DAYS = (0.35, 0.95)  # the share of the sunshine above the air that a record's brighter days get
_AS_WRITTEN = Variable("sunshine", (), (Unit("any", "any"),), (-np.inf, np.inf))
# Brackets that hold no unit, such as "(max)" and "(2 m)".
_REMARK = re.compile(r"[(\[]\s*((?:m[aá]x|m[ií]n)(?:im[ao]|imum)?\.?|[\d.,]+ ?m)\s*[)\]]", re.IGNORECASE)


class AgainstTheSunError(InputError):
    """The sunshine does not fit the latitude and the dates."""


def read_days(
    table: OpenTable, positions: Mapping[str, int], dates: pd.Series, latitude: float
) -> tuple[pd.DataFrame, dict[str, str]]:
    """Each day's two temperatures, vapour pressure, wind, shortwave and rain; and how each was understood."""
    readings: dict[str, Reading] = {}
    units = table.asked.units
    for name, position in ((name, positions[name]) for name in DAILY_VARIABLES if name in positions):
        if name in ("shortwave", "sunshine_hours"):
            sun = _sunshine(table, position, name, _sun(dates, latitude))
            kind = "sunshine_hours" if sun.unit in SUNSHINE_HOURS.units else "shortwave"
            readings.setdefault(kind, sun)
            continue
        chosen = units.get(name) or units.get("air_temperature" if name.endswith("temperature") else "")
        variable = DAILY_VARIABLES[name]
        cool = name in ("min_temperature", "dew_point")  # cool nights in °F look like warm ones in °C
        if cool and not chosen and not _stated_unit(table, position, None, variable.units):
            chosen = readings["max_temperature"].unit.name
        readings[name] = _read(table, position, variable, chosen)
    _check(table, readings)

    readings = without_faults(table, readings, dates, DAY)
    values = pd.DataFrame({name: reading.values for name, reading in readings.items()})
    given = one_a_day(table, values, dates).asfreq("D").reindex(columns=list(DAILY_VARIABLES))
    days = _temperatures(table, given).assign(wind_speed=given["wind_speed"], rain=given["rain"])
    days["vapour_pressure"] = _vapour_pressure(table, given, days)
    days["shortwave"] = _shortwave(table, given, latitude)
    return days, {name: f"{reading.header} [{reading.unit.name}]" for name, reading in readings.items()}


def one_a_day(table: Table, values: pd.DataFrame, dates: pd.Series) -> pd.DataFrame:
    """The values by date. A rare date that is given twice, differently, is left out."""
    by_date = values.groupby(dates)
    twice = by_date.nunique().gt(1).any(axis="columns")
    if twice.sum() > 0.1 * len(twice):
        raise table.refusal(
            "{table} gives {day:%Y-%m-%d} more than once, with different values. Keep one row a day, and one station "
            "a file. If it has a column of times, name it with {columns}.",
            day=twice.idxmax(),
            columns=ask_column("time"),
        )
    if twice.any():
        table.note(
            "{count} day(s) given twice with different values were left out, first {day:%Y-%m-%d}.",
            count=twice.sum(),
            day=twice.idxmax(),
        )
    return by_date.first()[~twice]


def _read(table: OpenTable, position: int, variable: Variable, chosen: str | None) -> Reading:
    tidied = replace(table, headers=[_REMARK.sub(r" \1", header) for header in table.headers])
    reading = read_variable(tidied, position, replace(variable, names=()), DAY, chosen)
    if reading.header != tidied.headers[position]:
        table.doubt(
            "A day's mean components give too low a speed where the wind turns, and so too little reference ET."
        )
    return replace(reading, header=table.headers[position])


def _sun(dates: pd.Series, latitude: float) -> pd.DataFrame:
    """The hours of daylight, and the mean sunshine above the air [W/m²]."""
    day = dates.dt.day_of_year.to_numpy()
    declination, dr = steps.declination(day), steps.inverse_sun_distance(day)
    top = steps.daily_extraterrestrial(latitude, declination, dr)
    return pd.DataFrame({"hours": steps.day_length(latitude, declination), "top": top}, dates.index)


def _stated_unit(table: Table, position: int, chosen: str | None, units: tuple[Unit, ...]) -> Unit | None:
    header = table.headers[position][:300]
    tokens = words(without_brackets(header)).split()
    endings = [" ".join(tokens[cut:]) for cut in range(1, len(tokens))]
    texts = [chosen] if chosen else [*re.findall(r"[(\[]([^)\]]*)", header), *table.below[position], *endings]
    return next(filter(None, (find_unit(t, units) for t in texts)), None)


def _sunshine(table: OpenTable, position: int, name: str, sun: pd.DataFrame) -> Reading:
    """Energy or hours, as the unit says. Without a unit, it is the one that fits the sun."""
    header, numbers = table.headers[position], _read(table, position, _AS_WRITTEN, "any").values
    layout, chosen = table.layout, table.asked.units.get(name)
    lengths = columns_like(table, "dayl(_s)?")
    daymet = lengths or (header == "srad (W/m^2)" and columns_like(table, "yday"))
    if daymet and re.fullmatch(r"srad(_w_m_?2)?", key(header)):
        seconds = read_numbers(table, lengths[0])[0] if lengths else sun["hours"] * 3600
        numbers = numbers * seconds / DAY.total_seconds()
        table.note(
            "'{header}' was taken as Daymet's mean of the daylight, and spread over 24 hours.",
            header=header,
        )
    unit = _stated_unit(table, position, chosen, (*SHORTWAVE.units, *SUNSHINE_HOURS.units))
    if not (unit or chosen) and layout.names(name, header):
        unit = find_unit(layout.units.get(name, ""), DAILY_VARIABLES[name].units)
    cure = Message(
        "Give its unit with {units}, or W/m2, kWh/m2, ly, hours or minutes.", units=ask_unit(name, "MJ/m2")
    )
    span = span_of(table, header, numbers)

    def share(unit: Unit) -> pd.Series:
        most = sun["hours"] + 0.5 if unit in SUNSHINE_HOURS.units else sun["top"] + 10
        return unit.convert(numbers, DAY) / most

    if not (numbers > 0).any():  # an empty column, or a dead sensor
        return Reading(numbers * np.nan, header, unit or DAILY_VARIABLES[name].units[0], True)
    if unit is None:
        if said := chosen or next(iter(re.findall(r"(?i)[(\[](?!aut)([^)\]]+)", header[:300])), None):
            raise unknown_unit(table, header, said, cure)
        low, high = _BRIGHT_DAYS
        energies = [unit for unit in SHORTWAVE.units if unit.name in ("MJ/m²", "W/m²", "kJ/m²")]
        fitting = [unit for unit in energies if low < share(unit).quantile(0.9) < high]
        if name == "sunshine_hours" and share(SUNSHINE_HOURS.units[0]).quantile(0.9) <= 1:
            fitting = [SUNSHINE_HOURS.units[0]]
        if len(fitting) != 1:
            raise AgainstTheSunError(
                "{span}, which leaves its unit in doubt. {cure} Check the latitude too.", span=span, cure=cure
            )
        unit = fitting[0]
        table.note(
            "'{header}' has no unit; beside the sun of those days it was read as {unit}.",
            header=header,
            unit=unit.name,
        )
    shares, in_hours = share(unit), unit in SUNSHINE_HOURS.units
    wrong = (shares > 1) | (shares < -0.02)
    dark = not in_hours and (shares > 0).sum() >= 5 and shares.max() < 0.15
    if dark or (wrong.sum() > 0.2 * shares.count() and (numbers[wrong].nunique() > 2 or wrong.all())):
        raise AgainstTheSunError(
            "{span}, which the sun cannot give there in {unit}. {cure} Check the latitude too.",
            span=span,
            unit=unit.name,
            cure=cure,
        )
    if wrong.any():
        table.note(
            "'{header}' has {count} value(s) that the sun cannot give, such as {value:g} on line {line}; they "
            "were taken as missing.",
            header=header,
            count=wrong.sum(),
            value=numbers[wrong].iloc[0],
            line=wrong.idxmax(),
        )
    return Reading(unit.convert(numbers, DAY).mask(wrong).clip(lower=0), header, unit, True)


def _check(table: Table, readings: Mapping[str, Reading]) -> None:
    """Refuse the units that a range alone would misread."""
    for name in (*EXTREMES, "wind_speed"):
        if readings[name].values.isna().all():
            raise table.refusal(
                "{table} has no values under '{header}', which daily weather needs. Use another station or other days.",
                header=readings[name].header,
            )
    check_unstated_units(table, readings)
    if readings["max_temperature"].unit.name == "°F":
        for name, usual, metric in (("wind_speed", "mph", "m/s"), ("rain", "in", "mm")):
            if (bare := readings.get(name)) and not bare.stated and bare.values.max() > 0:
                sign = Message("beside °F it may not be {metric}", metric=metric)
                raise lacks_unit(table, bare, sign, ask_unit(name, usual), metric)
    rain = readings.get("rain")
    if rain and not rain.stated and rain.values.max() < 0.5 and rain.values.between(1e-9, 0.0099).any():
        sign = Message("never exceeds {most:g}, as if in metres", most=rain.values.max())
        raise lacks_unit(table, rain, sign, ask_unit("rain", "metres"), "mm")


def _temperatures(table: Table, given: pd.DataFrame) -> pd.DataFrame:
    both = given[["max_temperature", "min_temperature"]]
    swapped = both["min_temperature"] > both["max_temperature"]
    if swapped.any():
        fault = Message(
            "{table}: the lowest temperature is above the highest on {count} day(s), first {day:%Y-%m-%d}",
            table=table.name,
            count=swapped.sum(),
            day=swapped.idxmax(),
        )
        if swapped.sum() > 0.2 * len(both.dropna()):
            raise InputError(
                "{fault}. Check that the two columns are not swapped, and their units.", fault=fault
            )
        table.note("{fault}; both were taken as missing.", fault=fault)
    return both.mask(swapped | (both == ZERO_CELSIUS).all(axis="columns"), axis="index")  # or a dead logger


def _vapour_pressure(table: Table, given: pd.DataFrame, days: pd.DataFrame) -> pd.Series:
    """From the best measure of humidity that each day has."""
    highest, lowest = days["max_temperature"], days["min_temperature"]
    warm, cool, middle, dew = (
        pd.Series(steps.saturation_vapour_pressure(kelvin.to_numpy()), given.index)
        for kelvin in (highest, lowest, (highest + lowest) / 2, given["dew_point"])
    )
    most, least, mean = (
        given[f"{kind}_humidity"].clip(upper=100) / 100 for kind in ("max", "min", "relative")
    )
    from_extremes = (cool * most + warm * least) / 2
    vapour = given["vapour_pressure"].fillna(dew).fillna(from_extremes).fillna(mean * middle)
    if not vapour.count():
        raise table.refusal("{table} has no day with both humidity and temperature. Use another station.")
    if (vapour > 1.05 * warm).sum() > 0.1 * vapour.count():
        name = "vapour_pressure" if given["vapour_pressure"].count() else "dew_point"
        raise impossible_humidity(table, name, Message("the day's highest temperature"))
    return vapour


def _shortwave(table: Table, given: pd.DataFrame, latitude: float) -> pd.Series:
    sun = _sun(given.index.to_series(), latitude)
    hours, daylight, top = (c.to_numpy() for c in (given["sunshine_hours"], sun["hours"], sun["top"]))
    estimate = pd.Series(steps.shortwave_from_sunshine(hours, np.maximum(daylight, 0.01), top), given.index)
    if count := (given["shortwave"].isna() & estimate.notna()).sum():
        table.note(
            "Solar radiation on {count} day(s) comes from the hours of sunshine, by Ångström's formula with "
            "FAO-56's coefficients.",
            count=count,
        )
    return given["shortwave"].fillna(estimate)
