"""Reading weather: a station's table here, and grids through `grids`."""

import os
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import reduce
from pathlib import Path
from typing import cast

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from evapolab import steps
from evapolab._messages import Arg, Doubt, Message, joined
from evapolab.errors import InputError
from evapolab.inputs.files.arguments import recorded
from evapolab.inputs.files.manifest import named_beside
from evapolab.inputs.layouts.era5 import joined_tables
from evapolab.inputs.layouts.gauges import CEMADEN, FUNCEME
from evapolab.inputs.layouts.layout import Layout
from evapolab.inputs.layouts.recognition import open_table, stamps_of
from evapolab.inputs.layouts.settling import facts_of, settle, without_clock
from evapolab.inputs.layouts.values import named_height
from evapolab.inputs.tables import clocks, totals
from evapolab.inputs.tables.columns import Reading, ask_column, ask_unit
from evapolab.inputs.tables.stamps import TIME_COLUMNS, Stamps
from evapolab.inputs.tables.station_facts import Facts, checked_names, interval_ends, stated_facts
from evapolab.inputs.tables.table import Table, read_table
from evapolab.inputs.weather.columns import HUMIDITY, check_against_sun, find_columns, is_known, read_columns
from evapolab.inputs.weather.daily.headers import DAILY_VARIABLES, find_daily_columns
from evapolab.inputs.weather.daily.reader import daily_layout, is_daily, read_daily, refuse_months
from evapolab.inputs.weather.grid_reader import (
    is_gridded,
    read_gridded,
    station_with_ground,
    tables_among,
    written,
)
from evapolab.inputs.weather.gridded.stack import Paths
from evapolab.inputs.weather.record import COLUMNS, Weather
from evapolab.inputs.weather.sensors import check_wind, without_faults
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
    place: dict[str, float | str | None] = {
        "latitude": latitude,
        "longitude": longitude,
        "elevation": elevation,
        "timezone": timezone,
    }
    options = {"columns": columns, "units": units, "day_first": day_first, "stamp": stamp}
    if isinstance(path, Mapping):
        if extra := [
            name for name, value in {**options, "rain": rain, "soil": soil}.items() if value not in (None, {})
        ]:
            raise InputError(
                "Leave out {names}: typed values have fixed names and units, and no history.",
                names=joined(map(Arg, extra), ", "),
            )
        return typed_weather(path, place | {"wind_height": wind_height})
    if isinstance(path, str | os.PathLike) and os.path.isdir(path):  # noqa: PTH112 (Path.is_dir raises on long names)
        path = named_beside(Path(path), "weather") or path
    parts = tables_among(path)
    if not parts and is_gridded(path):
        return read_gridded(path, rain, soil, wind_height, {**place, **options})
    columns = checked_names(columns, [*(VARIABLES | DAILY_VARIABLES), *TIME_COLUMNS], "columns")
    units = checked_names(units, list(VARIABLES | DAILY_VARIABLES), "units")

    source = (
        joined_tables([read_table(part, is_known) for part in parts])
        if parts
        else cast("str | pd.DataFrame", path)
    )
    table, layout = open_table(source, lambda header: header in columns.values() or is_known(header))
    table.name = parts[0].parent.name if parts else table.name
    if table.headers[0] == "EstacaoCodigo" or layout in (CEMADEN, FUNCEME):
        raise InputError(
            "{table} is a rain gauge's record from {network}. An overpass needs a weather station, with hourly "
            "temperature, humidity and wind. Read a gauge with read_gauge.",
            table=table.name,
            network=layout.name if layout.marks else "ANA",
        )
    stamps = stamps_of(table, daily_layout(table, layout), columns, day_first)
    given = {"latitude": latitude, "longitude": longitude, "elevation": elevation, "wind_height": wind_height}
    read = _daily if is_daily(table, stamps, columns) else _hourly
    station = read(table, layout, stamps, {**given, "timezone": timezone}, columns, units, stamp)
    station = replace(
        station,
        name=str(facts_of(table, layout, stamps).get("name", "")),
        files=tuple(parts) if isinstance(source, pd.DataFrame) else (Path(source),),
        notes=tuple(table.all_notes()),
        simulated=table.simulated,
        opened_with=recorded(
            path=path if isinstance(path, pd.DataFrame) else written(path),
            **given,
            timezone=timezone,
            columns=columns or None,
            units=units or None,
            day_first=day_first,
            stamp=stamp,
        ),
    )
    station = station_with_ground(station, rain, soil)
    if "wind_speed" not in units:
        check_wind(station, table.name)
    return station


def _daily(
    table: Table,
    layout: Layout,
    stamps: Stamps,
    given: Facts,
    columns: Mapping[str, str],
    units: Mapping[str, str],
    stamp: str | None,
) -> Weather:
    refuse_months(table, stamps)
    layout, wind_height = daily_layout(table, layout), cast("float | None", given["wind_height"])
    positions = find_daily_columns(table, layout, columns, stamps.positions, wind_height)
    height = _wind_height(table, layout, table.headers[positions["wind_speed"]], wind_height)
    return read_daily(table, layout, stamps, positions, {**given, "wind_height": height}, units, stamp)


def _hourly(
    table: Table,
    layout: Layout,
    stamps: Stamps,
    given: Facts,
    columns: Mapping[str, str],
    units: Mapping[str, str],
    stamp: str | None,
) -> Weather:
    if daily := [name for name in (*columns, *units) if name in DAILY_VARIABLES.keys() - VARIABLES.keys()]:
        raise InputError(
            "{name} is for daily tables, but {table} has several rows a day. Leave it out.",
            name=daily[0],
            table=table.name,
        )
    wind_height = cast("float | None", given["wind_height"])
    interval = clocks.find_interval(stamps.times, table)
    if interval > LONGEST_INTERVAL:
        raise InputError(
            "{table} has rows {hours:g} hours apart, which cannot give the weather at an overpass. Use the station's "
            "hourly or daily table. If this one has a column of times, name it with {columns}.",
            table=table.name,
            hours=interval / pd.Timedelta(hours=1),
            columns=ask_column("time"),
        )
    positions = find_columns(table, layout, columns, stamps, wind_height)
    height = _wind_height(table, layout, table.headers[positions["wind_speed"]], wind_height)
    if columns and (timezone := given["timezone"]) and not layout.clock_is_sure:
        layout = without_clock(table, layout, stamps, str(timezone))
    facts, clock = settle(table, layout, stamps, {**given, "wind_height": height})
    ends = interval_ends(table, stamps, interval, facts.timezone, stamp, clock)

    if layout.amounts:
        layout.amounts(table, positions, ends - clocks.STAMP_SHIFT[stamp or "end"] * interval, interval)
    readings = without_faults(table, read_columns(table, layout, positions, interval, units), ends, interval)
    table.forget_cells()
    per_interval = "rain" in units or ("rain" in readings and layout.names("rain", readings["rain"].header))
    latitude, longitude, elevation, *_ = facts.for_weather()
    rows = _rows(table, readings, ends, interval, per_interval, elevation)
    if "shortwave" in readings:
        check_against_sun(table, readings["shortwave"], rows["shortwave"], interval, latitude, longitude)
    understood = {name: f"{reading.header} [{reading.unit.name}]" for name, reading in readings.items()}
    for name, usual in (("wind_speed", "m/s"), ("shortwave", "W/m²")):
        reading = readings.get(name)
        if reading and reading.stated and reading.unit.name != usual:  # a guessed unit has its note already
            note = Message(
                "'{header}' was converted from {unit} to {usual}.",
                header=reading.header,
                unit=reading.unit.name,
                usual=usual,
            )
            table.notes.append(note)
    time_header = " + ".join(table.headers[position] for position in stamps.positions)
    understood = {"time": f"{time_header} [{clock or facts.timezone}]", **understood}
    instants = layout.instants if stamp in (None, "end") else ()
    return Weather(
        rows, *facts.for_weather(), interval, columns=understood, instants=instants, stamp_clock=clock
    )


def _wind_height(table: Table, layout: Layout, header: str, given: float | None) -> float | None:
    """The height that a layout writes in the wind's name wins. In a plain table the user's does."""
    named = named_height(header)
    declared = layout.names("wind_speed", header)
    if named and declared:
        if given not in (None, named):
            note = Message(
                "'{header}' is the wind at {named:g} m, so {given} was not used.",
                header=header,
                named=named,
                given=Arg("wind_height", np.asarray(given).item()),
            )
            table.notes.append(note)
        return named
    if named and given not in (None, named):
        doubt = Doubt(
            "'{header}' seems to be the wind at {named:g} m, but was taken at {given} m, as you asked.",
            header=header,
            named=named,
            given=given,
        )
        table.notes.append(doubt)
    if given is None and layout.wind_height and "wind_height" not in stated_facts(table):
        note = Message(
            "The wind was taken as measured at {height:g} m, as is usual at {layout} stations.",
            height=layout.wind_height,
            layout=layout.name,
        )
        table.notes.append(note)
    return given


def _rows(
    table: Table,
    readings: Mapping[str, Reading],
    ends: pd.Series,
    interval: pd.Timedelta,
    rain_is_settled: bool,
    elevation: float,
) -> pd.DataFrame:
    """The readings as the table of a `Weather`."""
    values = pd.DataFrame({name: reading.values for name, reading in readings.items()}, copy=False)
    if rain := readings.get("rain"):
        in_order = (
            rain.values.set_axis(ends)
            if clocks.is_orderly(ends, interval)
            else rain.values.groupby(ends).mean()
        )
        if (coded := in_order.notna() & totals.without_codes(in_order).isna()).any():
            in_order, values["rain"] = in_order.mask(coded), rain.values.mask(coded[ends].to_numpy())
            table.notes.append(
                Message("{count} code(s) such as 888 or 999 were taken as missing rain.", count=coded.sum())
            )
        if rain.unit.name == "cumulative mm" or (
            not (rain_is_settled or rain.unit.rate)
            and totals.is_running_total(in_order, interval, rain.header)
        ):
            values["rain"] = totals.increments(in_order).reindex(ends).to_numpy()
            note = Message(
                "'{header}' is a running total, and was turned into rain per interval.",
                header=rain.header,
            )
            table.notes.append(note)
        flood = values["rain"] > 400
        if flood.any():
            values["rain"] = values["rain"].mask(flood)
            note = Message(
                "Rain of over 400 mm in one row (line {line}) was taken as missing.", line=flood.idxmax()
            )
            table.notes.append(note)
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
        raise InputError(
            "{table}: the {name} is impossible at the air temperature beside it. Check the unit of both, and give it "
            "with {units}.",
            table=table.name,
            name=name,
            units=ask_unit(name),
        )
    return vapour.mask(vapour < 0)
