"""ERA5 and ERA5-Land as the table of one point, from the Climate Data Store or Earth Engine."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

import pandas as pd

from evapolab.errors import InputError
from evapolab.inputs.layouts.layout import AIR, Layout, columns_like, count_from_1970, key, place_in_columns
from evapolab.inputs.tables.clocks import HOUR
from evapolab.inputs.tables.numbers import read_numbers
from evapolab.inputs.tables.table import Table

# For each total: a change too small to count, and more than any hour can bring. In J/m² and in metres.
_LIMITS = {"shortwave": (2000, 1400 * 3600), "rain": (1e-6, float("inf"))}
_LEAST_JOULES = 50_000  # more than a day's sunshine in kJ/m², or in any larger unit
_HEAVIEST_RAIN = 0.1  # metres in an hour


def _complete(table: Table, layout: Layout) -> Layout:
    """Older tables call the stamp `time`; where `valid_time` is there too, `time` starts the forecast."""
    facts = place_in_columns(table, layout, latitude="lat(itude)?", longitude="lon(gitude)?")
    if re.fullmatch(r"\d+(\.\d+)?", str(facts.get("longitude"))) and float(facts["longitude"]) > 180:
        facts["longitude"] = round(float(facts["longitude"]) - 360, 6)
    columns, units, sure = dict(layout.columns), dict(layout.units), False
    for position in columns_like(table, "valid_time|system_time_start|time"):
        sure |= count_from_1970(table, position) or key(table.headers[position]) != "time"
    for position in columns_like(table, "system_index"):
        pattern = re.compile(r"(19|20)\d{6}" if layout.daily else r"\d{8}T\d\d")
        hours = [pattern.search(cell) for cell in table.cells[position]]
        if all(hours):
            table.cells = table.cells.with_column(position, [hour[0] for hour in hours if hour])
            columns["datetime"], sure = columns["datetime"] + " system_index", True

    # A table that its maker has converted keeps ERA5's names, but not its units. These bound the highest value.
    kelvin = {name: (150.0, 400.0) for name, unit in units.items() if unit == "K"}
    for name, (low, high) in (kelvin | {"shortwave": (_LEAST_JOULES, 1e9), "rain": (0, 0.5)}).items():
        found = layout.find(table, name)
        if found is not None and not low <= read_numbers(table, found)[0].max() < high:
            del units[name]
    if layout.daily and (found := layout.find(table, "rain")) is not None:
        rain = read_numbers(table, found)[0]  # packing leaves dry days a little below 0
        table.numbers[found] = rain.mask(rain.between(-1e-4, 0), 0)
        if units != layout.units and rain.max() > 0.02:  # a wet day in metres, or a dry month in mm
            units.pop("rain", None)
    return replace(layout, facts={"name": "ERA5", **facts}, columns=columns, units=units, clock_is_sure=sure)


def _amounts(table: Table, positions: Mapping[str, int], times: pd.Series, interval: pd.Timedelta) -> None:
    """ERA5-Land adds up from 00 UTC. ERA5 and the time-series service give the last hour alone."""
    totals = {
        name: read_numbers(table, positions[name])[0].groupby(times).mean()
        for name in _LIMITS
        if name in positions and ERA5.names(name, table.headers[positions[name]])
    }
    limits = dict(_LIMITS)
    if "shortwave" in totals and (most := totals["shortwave"].max()) < _LEAST_JOULES:  # converted, or a night
        # In any unit, each hour's sunshine must fall at some time of a whole day.
        whole_day = totals["shortwave"].dropna().index.hour.nunique() * max(interval, HOUR) >= 24 * HOUR
        limits["shortwave"] = (most / 1000, 0 if whole_day else float("inf"))
        if not _adds_up(totals["shortwave"], *limits["shortwave"]):
            del totals["shortwave"]
    unsaid = [name for name in totals if not key(table.headers[positions[name]]).endswith("hourly")]
    verdicts = {name: _adds_up(totals[name], *limits[name]) for name in unsaid}
    for name, total in totals.items():
        header, votes = table.headers[positions[name]], (verdicts.get(name, False), *verdicts.values())
        adds_up = next((verdict for verdict in votes if verdict is not None), None)
        if adds_up is None and total.max() > limits[name][0]:
            raise table.refusal(
                "{table} does not show whether '{header}' is the amount of each hour, as in ERA5, or adds up from 00 "
                "UTC, as in ERA5-Land. Export whole days, with ssrd.",
                header=header,
            )
        if adds_up:
            before = total.reindex(total.index - interval).set_axis(total.index)
            starts_day = (total.index - interval).normalize() == total.index - interval
            total = (total - before.mask(starts_day | (total == 0), 0)).clip(lower=0)
            table.note(
                "'{header}' adds up from 00 UTC, and was turned into the amount of each interval.",
                header=header,
            )
        else:
            total = total.clip(lower=0) * (interval / HOUR)
            if interval > HOUR:
                table.doubt(
                    "'{header}' covers one hour of each interval, which stands for the others.",
                    header=header,
                )
        if name == "rain" and total.max() > _HEAVIEST_RAIN * (interval / HOUR):
            table.below[positions[name]].append("mm")
        table.numbers[positions[name]] = total.reindex(times).set_axis(times.index)


def _adds_up(total: pd.Series, noise: float, most: float) -> bool | None:
    """A running total never falls within its day, and holds its level once the sun or the rain has gone."""
    known = total.dropna()
    change = known.groupby((known.index - HOUR / 2).normalize()).diff()
    if (change < -noise).sum() > 0.02 * (change > noise).sum():
        return False
    held = (change.abs() <= noise / 100) & (known > 20 * noise)
    return True if held.sum() >= 2 or known.max() > most else None


ERA5 = Layout(
    "ERA5",
    marks=(
        "d2m|ssrd|dewpoint_temperature_2m|surface_solar_radiation_downwards(_hourly)?|u_component_of_wind_10m",
        "t2m|2t|(mean_)?(temperature_2m|2m_temperature)",
    ),
    columns={
        "datetime": "valid_time system_time_start",
        "air_temperature": "t2m temperature_2m 2m_temperature",
        "dew_point": "d2m dewpoint_temperature_2m 2m_dewpoint_temperature",
        "wind_speed": "u10 u_component_of_wind_10m 10m_u_component_of_wind si10",
        "shortwave": "surface_solar_radiation_downwards_hourly ssrd surface_solar_radiation_downwards",
        "rain": "total_precipitation_hourly tp total_precipitation",
        "pressure": "sp surface_pressure",
    },
    units={
        "air_temperature": "K",
        "dew_point": "K",
        "wind_speed": "m/s",
        "shortwave": "J/m²",
        "rain": "metres",
    },
    clock="UTC",
    instants=(*AIR, "wind_speed"),
    complete=_complete,
    amounts=_amounts,
)
# Earth Engine's daily aggregates of ERA5-Land, and of ERA5.
ERA5_DAILY = Layout(
    "ERA5",
    marks=(
        "temperature_2m_max|maximum_2m_air_temperature",
        "u_component_of_wind_10m|dewpoint_(temperature_2m|2m_temperature)|surface_solar_radiation_downwards_sum",
    ),
    columns={
        "datetime": "system_time_start",
        "max_temperature": "temperature_2m_max maximum_2m_air_temperature",
        "min_temperature": "temperature_2m_min minimum_2m_air_temperature",
        "dew_point": "dewpoint_temperature_2m dewpoint_2m_temperature",
        "wind_speed": "u_component_of_wind_10m",
        "shortwave": "surface_solar_radiation_downwards_sum",
        "rain": "total_precipitation_sum total_precipitation",
    },
    units={**ERA5.units, "max_temperature": "K", "min_temperature": "K"},
    daily=True,
    complete=_complete,
)


def joined_tables(tables: Sequence[Table]) -> pd.DataFrame:
    """One table from several, which the Climate Data Store splits by variable and users by period."""
    frames = []
    for table in tables:
        if not columns_like(table, "valid_time"):
            raise table.refusal(
                "{table} is not a table of ERA5, with a column valid_time. Only those are joined. For a station, give "
                "its table and not the folder."
            )
        frame = pd.DataFrame({name: table.cells[i] for i, name in enumerate(table.headers) if name})
        for position in columns_like(table, "latitude|longitude"):
            frame[table.headers[position]] = read_numbers(table, position)[0].map("{:.4f}".format)
        frames.append(frame.mask(frame == ""))
    rows = pd.concat(frames)
    by_time = rows.groupby(next(name for name in rows if key(name) == "valid_time"))
    if (clash := by_time.nunique() > 1).any(axis=None):
        raise InputError(
            "The tables give different values of '{header}' at {time}. Keep one place and one product in the folder.",
            header=clash.any().idxmax(),
            time=clash[clash.any().idxmax()].idxmax(),
        )
    return by_time.first().fillna("").reset_index()
