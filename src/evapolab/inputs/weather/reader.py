"""Reading weather: a station's table here, and grids through `grids`."""

import os
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial, reduce
from pathlib import Path
from typing import cast

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from evapolab import steps
from evapolab._messages import Arg, Message, joined
from evapolab.errors import InputError
from evapolab.inputs.files.arguments import recorded
from evapolab.inputs.files.manifest import named_beside
from evapolab.inputs.layouts.era5 import joined_tables
from evapolab.inputs.layouts.recognition import OpenTable, Options, is_known, open_table
from evapolab.inputs.layouts.settling import drop_usual_clock, facts_of, interval_ends, settle
from evapolab.inputs.layouts.stations import CEMADEN, FUNCEME
from evapolab.inputs.tables import clocks, totals
from evapolab.inputs.tables.columns import Reading, ask_column
from evapolab.inputs.tables.station_facts import Facts
from evapolab.inputs.tables.table import Table, read_table
from evapolab.inputs.weather.columns import (
    HUMIDITY,
    check_against_sun,
    find_columns,
    read_columns,
    wind_height_for,
)
from evapolab.inputs.weather.daily.headers import DAILY_VARIABLES
from evapolab.inputs.weather.daily.reader import daily_layout, is_daily, read_daily
from evapolab.inputs.weather.grid_reader import (
    is_gridded,
    read_gridded,
    station_with_ground,
    tables_among,
    written,
)
from evapolab.inputs.weather.gridded.stack import Paths
from evapolab.inputs.weather.record import COLUMNS, Weather
from evapolab.inputs.weather.sensors import check_wind, impossible_humidity, without_faults
from evapolab.inputs.weather.typed import typed_weather
from evapolab.inputs.weather.variables import VARIABLES

LONGEST_INTERVAL = pd.Timedelta(hours=3)


def read_weather(
    path: Paths | pd.DataFrame | Mapping[str, float | str],
    *,
    rain: Paths | None = None,
    soil: str | os.PathLike[str] | None = None,
    latitude: float | None = None,
    longitude: float | None = None,
    elevation: float | None = None,
    wind_height: float | None = None,
    timezone: str | None = None,
    columns: Mapping[str, str] | None = None,
    units: Mapping[str, str] | None = None,
    day_first: bool | None = None,
    stamp: str | None = None,
) -> Weather:
    """Read a station's record from a CSV, TSV or Excel file or a DataFrame; or GLDAS or ERA5 grids.

    Station facts that the file holds need not be given; those given win, but for a clock or a wind height that
    the file's layout fixes. A grid needs none.

    Parameters
    ----------
    path
        A table, whose rows may be daily, with the highest and lowest temperature; the hours are then modelled.
        Or a grid: a netCDF file, a folder or a list of them. Or a folder of ERA5's tables of one point.
        Or a dictionary of values typed for the overpass:
        `air_temperature` [°C], `relative_humidity` [%] and `wind_speed` [m/s], and if known `shortwave`,
        `shortwave_daily` [W/m²], `alfalfa_et_daily` and `grass_et_daily` [mm].
    rain, soil
        Daily CHIRPS files, and a map of 1 sand, 2 loamy sand, 3 loam and 4 clay; with a table or a grid.
    latitude, longitude
        The station's place [degrees, south and west negative].
    elevation, wind_height
        Heights of the station above sea level, and of the wind sensor above the ground [m].
    timezone
        The clock of the stamps, such as "America/Recife" or "UTC-3".
    columns, units
        What the header does not say, such as `{"air_temperature": "Temp"}` and `{"wind_speed": "km/h"}`. A unit
        given for the wind also confirms a record that is unusually windy.
    day_first
        Whether 01/02/2024 is in February, where the dates cannot tell.
    stamp
        Whether a stamp is its interval's "end" (the default), "start" or "middle".
    """
    place = {"latitude": latitude, "longitude": longitude, "elevation": elevation}
    given: Facts = {**place, "wind_height": wind_height, "timezone": timezone}
    options = {"columns": columns, "units": units, "day_first": day_first, "stamp": stamp}
    if isinstance(path, Mapping):
        unfit = {**options, "rain": rain, "soil": soil}
        if extra := [name for name, value in unfit.items() if value not in (None, {})]:
            raise InputError(
                "Leave out {names}: typed values have fixed names and units, and no history.",
                names=joined(map(Arg, extra), ", "),
            )
        return typed_weather(path, {**place, "timezone": timezone, "wind_height": wind_height})
    if isinstance(path, str | os.PathLike) and os.path.isdir(path):  # noqa: PTH112 (Path.is_dir raises on long names)
        path = named_beside(Path(path), "weather") or path
    parts = tables_among(path)
    if not parts and is_gridded(path):
        return read_gridded(path, rain, soil, wind_height, {**place, "timezone": timezone, **options})

    asked = Options(list(VARIABLES | DAILY_VARIABLES), columns, units, day_first, stamp)
    known = partial(is_known, variables=VARIABLES.values())
    if parts:
        table = open_table(joined_tables([read_table(part, known) for part in parts]), asked, known)
        table.name, table.files = parts[0].parent.name, tuple(parts)
    else:
        table = open_table(cast("str | pd.DataFrame", path), asked, known)
    if table.headers[0] == "EstacaoCodigo" or table.layout in (CEMADEN, FUNCEME):
        raise table.refusal(
            "{table} is a rain gauge's record from {network}. An overpass needs a weather station, with hourly "
            "temperature, humidity and wind. Read a gauge with read_gauge.",
            network=table.layout.name if table.layout.marks else "ANA",
        )
    # Of what `daily_layout` knows, only the order of day and month holds for hourly rows too.
    table.layout = replace(table.layout, day_first=daily_layout(table).day_first)
    station = read_daily(table, given) if is_daily(table) else _read_hourly(table, given)
    options |= {"columns": asked.columns or None, "units": asked.units or None}
    source = path if isinstance(path, pd.DataFrame) else written(path)
    station = replace(
        station,
        name=str(facts_of(table).get("name", "")),
        files=table.files,
        notes=tuple(table.all_notes()),
        simulated=table.simulated,
        opened_with=recorded(path=source, **given, **options),
    )
    station = station_with_ground(station, rain, soil)
    if "wind_speed" not in asked.units:
        check_wind(station, table.name)
    return station


def _read_hourly(table: OpenTable, given: Facts) -> Weather:
    asked, layout = table.asked, table.layout
    if daily := [name for name in asked.columns | asked.units if name in DAILY_VARIABLES.keys() - VARIABLES]:
        raise table.refusal(
            "{name} is for daily tables, but {table} has several rows a day. Leave it out.", name=daily[0]
        )
    wind_height = cast("float | None", given["wind_height"])
    interval = clocks.find_interval(table.stamps.times, table)
    if interval > LONGEST_INTERVAL:
        raise table.refusal(
            "{table} has rows {hours:g} hours apart, which cannot give the weather at an overpass. Use the station's "
            "hourly or daily table. If this one has a column of times, name it with {columns}.",
            hours=interval / pd.Timedelta(hours=1),
            columns=ask_column("time"),
        )
    positions = find_columns(table, wind_height)
    height = wind_height_for(table, positions["wind_speed"], wind_height)
    if asked.columns and given["timezone"] and not layout.clock_is_sure:
        drop_usual_clock(table, str(given["timezone"]))
    facts, clock = settle(table, {**given, "wind_height": height})
    ends = interval_ends(table, interval, facts.timezone, clock)

    if layout.amounts:
        layout.amounts(table, positions, ends - clocks.STAMP_SHIFT[asked.stamp or "end"] * interval, interval)
    readings = without_faults(table, read_columns(table, positions, interval), ends, interval)
    table.forget_cells()
    rows = _rows(table, readings, ends, interval, facts.numbers["elevation"])
    columns = {"time": f"{table.stamps.header} [{clock or facts.timezone}]"}
    columns |= {name: f"{reading.header} [{reading.unit.name}]" for name, reading in readings.items()}
    instants = layout.instants if asked.stamp in (None, "end") else ()
    station = Weather(
        rows, *facts.for_weather(), interval, columns=columns, instants=instants, stamp_clock=clock
    )
    if "shortwave" in readings:
        check_against_sun(table, readings["shortwave"], station)
    for name, usual in (("wind_speed", "m/s"), ("shortwave", "W/m²")):
        reading = readings.get(name)
        if reading and reading.stated and reading.unit.name != usual:  # a guessed unit has its note already
            table.note(
                "'{header}' was converted from {unit} to {usual}.",
                header=reading.header,
                unit=reading.unit.name,
                usual=usual,
            )
    return station


def _rows(
    table: OpenTable, readings: dict[str, Reading], ends: pd.Series, interval: pd.Timedelta, elevation: float
) -> pd.DataFrame:
    """The readings as the table of a `Weather`."""
    values = pd.DataFrame({name: reading.values for name, reading in readings.items()}, copy=False)
    if rain := readings.get("rain"):
        orderly = clocks.is_orderly(ends, interval)
        in_order = rain.values.set_axis(ends) if orderly else rain.values.groupby(ends).mean()
        is_settled = "rain" in table.asked.units or table.layout.names("rain", rain.header)
        amounts, running = totals.amounts(table, in_order, rain, interval, is_settled)
        by_row = amounts.reindex(ends).to_numpy()
        values["rain"] = by_row if running else rain.values.mask(np.isnan(by_row))
        if running:
            table.note(
                "'{header}' is a running total, and was turned into rain per interval.",
                header=rain.header,
            )
        flood = values["rain"] > 400
        if flood.any():
            values["rain"] = values["rain"].mask(flood)
            table.note(
                "Rain of over 400 mm in one row (line {line}) was taken as missing.", line=flood.idxmax()
            )
    summed = [
        name
        for name, r in readings.items()
        if (r.unit.total and table.intervals is None) or (name == "rain" and not r.unit.rate)
    ]
    rows = clocks.regular(values, ends, interval, summed, table)
    rows["vapour_pressure"] = _vapour_pressure(rows, table, elevation)
    rows = rows.reindex(columns=[*COLUMNS, *(["pressure"] if "pressure" in rows else [])])
    rows["shortwave"] = rows["shortwave"].clip(lower=0)  # pyranometers read slightly negative at night
    return rows


def _vapour_pressure(rows: pd.DataFrame, table: Table, elevation: float) -> pd.Series:
    """From the first measure of humidity that each row has."""
    given = [name for name in HUMIDITY if name in rows]
    saturation = steps.saturation_vapour_pressure(rows["air_temperature"].to_numpy())

    def from_specific(share: pd.Series) -> pd.Series:
        pressure = rows.reindex(columns=["pressure"])["pressure"].fillna(steps.air_pressure(elevation))
        return share * pressure / (0.622 + 0.378 * share)

    ways: dict[str, Callable[[pd.Series], ArrayLike]] = {
        "vapour_pressure": lambda pressure: pressure,
        "relative_humidity": lambda percent: percent.clip(upper=100) / 100 * saturation,
        "dew_point": lambda kelvin: steps.saturation_vapour_pressure(kelvin.to_numpy()),
        "vapour_pressure_deficit": lambda deficit: saturation - deficit.clip(lower=0),
        "specific_humidity": from_specific,
    }
    vapour = reduce(pd.Series.fillna, (pd.Series(ways[name](rows[name]), rows.index) for name in given))
    if ((vapour > 1.15 * saturation) | (vapour < 0)).sum() > 0.1 * vapour.count():
        name = next(name for name in given if rows[name].notna().any())
        raise impossible_humidity(table, name, Message("the air temperature beside it"))
    return vapour.mask(vapour < 0)
