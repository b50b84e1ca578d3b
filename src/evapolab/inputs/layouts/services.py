"""Weather from web services: NASA POWER, Open-Meteo and Meteostat."""

import datetime as dt
import math
import re
from dataclasses import replace

from evapolab._messages import Message
from evapolab.inputs.layouts.layout import AIR, Layout, columns_like, count_from_1970, key, place_in_columns
from evapolab.inputs.layouts.scales import in_fahrenheit, peak
from evapolab.inputs.tables.clocks import offset_name
from evapolab.inputs.tables.numbers import read_numbers
from evapolab.inputs.tables.table import Table, without_brackets

_NUMBER = r"(-?\d{1,5}(?:[.,]\d+)?)"


def _power_header(table: Table, layout: Layout) -> Layout:
    """The lines above the table give the place, the clock, the missing code and each parameter's unit."""
    lines = [line.replace("\t", " ").strip()[:400] for line in table.title]
    title = "\n".join(lines)
    facts = place_in_columns(table, layout, latitude="lat", longitude="lon") | {"name": "NASA POWER"}
    for name, pattern in (
        ("latitude", r"Location.*?latitude\s+"),
        ("longitude", r"Location.*?longitude\s+"),
        ("elevation", r"^Elevation[^=\n]*=\s*"),
    ):
        if found := re.search(pattern + _NUMBER, title, re.IGNORECASE | re.MULTILINE):
            facts[name] = found[1].replace(",", ".")
    if code := re.search(rf"(?im)missing.*?\s{_NUMBER}\s*$", title):
        table.missing.add(float(code[1].replace(",", ".")))
    for line in lines:
        if parameter := re.fullmatch(r"(\w+)\s.*\(([^()]+)\)", line):
            for position in columns_like(table, re.escape(key(parameter[1]))):
                table.below[position].append(parameter[2])

    said = re.search(r"(?m)^Dates.*\b(UTC|LST)\b", title)
    clock = "UTC" if said and said[1] == "UTC" else None
    if not clock and re.fullmatch(_NUMBER, str(facts.get("longitude"))):
        # LST, the default, is the whole hour of the 15° band that holds the place.
        clock = offset_name(dt.timedelta(hours=round(float(str(facts["longitude"]).replace(",", ".")) / 15)))
    return replace(layout, facts=facts, clock=clock, clock_is_sure=bool(said))


NASA_POWER = Layout(
    "NASA POWER",
    marks=(
        "year",
        "mo|doy",
        r"t2m(dew|_max|_min)?|rh2m|qv2m|ws\d+m|allsky_sfc_sw_dwn|prectot(corr)?",
        "dy|doy",
    ),
    columns={
        "air_temperature": "t2m",
        "relative_humidity": "rh2m",
        "dew_point": "t2mdew",
        "specific_humidity": "qv2m",
        "wind_speed": "ws10m ws2m ws50m u10m u2m u50m",
        "shortwave": "allsky_sfc_sw_dwn",
        "rain": "prectotcorr prectot",
        "pressure": "ps",
    },
    units={"wind_speed": "m/s", "specific_humidity": "g/kg"},
    ignored=r"(clrsky|toa|allsky)_.*|t10m|ts",
    stamp="start",
    complete=_power_header,
)


def _open_meteo_header(table: Table, layout: Layout) -> Layout:
    """Two rows above the table give the place, and one offset from UTC that holds for every row."""
    place_in_columns(table, layout, station="location_id")
    said: dict[str, str] = {}
    for names, values in zip(table.above, table.above[1:], strict=False):
        if "utc_offset_seconds" in map(key, names):
            said = dict(zip(map(key, names), values, strict=False))
            table.title = [line for line in table.title if line.startswith("#")]
    place = ("latitude", "longitude", "elevation")
    facts = {name: said[name] for name in place if re.search(r"\d", said.get(name, ""))}
    clock = None
    if offset := re.fullmatch(r"(-?\d{1,5})([.,]0+)?", said.get("utc_offset_seconds", "")):
        clock = facts["timezone"] = offset_name(dt.timedelta(seconds=int(offset[1])))
        facts["name"] = "Open-Meteo"
    if any(count_from_1970(table, position) for position in columns_like(table, "time")):
        clock = "UTC"
    # Its values are those of whole hours in UTC. In a zone such as India's, it moves their stamps to whole hours too.
    if offset and (odd := math.fmod(int(offset[1]), 3600)):
        stamps = [cell for position in columns_like(table, "time") for cell in table.cells.head(position, 4)]
        minutes = {found[1] for cell in stamps if (found := re.search(r"\d:(\d\d)", cell))}
        written = 0 if clock == "UTC" else int(offset[1])
        if len(minutes) == 1 and (60 * int(*minutes) - written) % 3600:
            clock = offset_name(dt.timedelta(seconds=written - odd))
    # In a table that someone else wrote, what follows a name is a unit or a remark, not a model.
    columns = {name: _or_of_a_model(names) if said else names for name, names in layout.columns.items()}
    return _open_meteo_wind(table, replace(layout, facts=facts, clock=clock, columns=columns))


def _open_meteo_wind(table: Table, layout: Layout) -> Layout:
    """The Python client writes no units, but it does not round either.

    The service keeps the wind's components in steps of 0.05 m/s, so in the right unit a speed's square is a
    whole number of squared steps.
    """
    for position in columns_like(table, r"wind_?speed_\d+m")[:1]:
        header = table.headers[position]
        if header != without_brackets(header) or any(table.below[position]):
            break
        speeds = read_numbers(table, position)[0].dropna().drop_duplicates()
        speeds = speeds[speeds != speeds.round(3)]
        for unit, metres in (("m/s", 1), ("km/h", 1 / 3.6), ("mph", 0.44704), ("knots", 1852 / 3600)):
            squares = (speeds * metres / 0.05) ** 2
            if len(speeds) >= 5 and ((squares - squares.round()).abs() < 0.03).mean() > 0.8:
                return replace(layout, units={"wind_speed": unit})
        said = Message(
            "Open-Meteo gives the wind in km/h unless asked for m/s. Check that this table has m/s"
        )
        return replace(layout, doubts={"wind_speed": said})
    return layout


def _or_of_a_model(names: str) -> str:
    """Open-Meteo adds the model's name to a column when it was asked for several."""
    model = r"_(?!max|min|mean|sum|prob|hours|prev|member|inst|clear)\w+"
    return " ".join(f"{name} {name}{model}" for name in names.split())


OPEN_METEO = Layout(
    "Open-Meteo",
    marks=("time|date", r"(temperature_2m|wind_?speed_10m|shortwave_radiation|precipitation_sum)(_\w+)?"),
    columns={
        "air_temperature": "temperature_2m",
        "relative_humidity": "relative_?humidity_2m",
        "dew_point": "dew_?point_2m",
        "vapour_pressure_deficit": "vapou?r_pressure_deficit",
        "wind_speed": r"wind_?speed_10m wind_?speed_\d+m",
        "shortwave": "shortwave_radiation shortwave_radiation_instant",
        "rain": "precipitation rain",
        "pressure": "surface_pressure",
    },
    ignored=r"temperature_\d\d+m|(direct|diffuse|terrestrial)_.*|precipitation_probability",
    instants=(*AIR, "wind_speed"),
    complete=_open_meteo_header,
)


def _daymet_header(table: Table, layout: Layout) -> Layout:
    """Latitude and longitude share a line, and the elevation ends in "meters"."""
    found = re.findall(rf"(Latitude|Longitude|Elevation):\s*{_NUMBER}", "\n".join(table.title))
    table.title = [
        line for line in table.title if not re.match("Latitude:.*Longitude:|Elevation:.*meters", line)
    ]
    return replace(layout, facts={name.lower(): number for name, number in found})


DAYMET = Layout("Daymet", marks=("year", "yday", "tmax|dayl|prcp"), complete=_daymet_header)


def _meteostat_units(table: Table, layout: Layout) -> Layout:
    """Its "scientific" and "imperial" units keep the names of the metric ones. The temperature tells them apart."""
    units = dict(layout.units)
    if peak(table, "temp|tavg") > 200:
        units["wind_speed"] = "m/s"
    elif in_fahrenheit(table, "temp|tavg", "dwpt", "rhum"):
        units |= {"air_temperature": "°F", "dew_point": "°F", "wind_speed": "mph", "rain": "in"}
    said = Message(
        "The wind was taken as {unit}, which Meteostat gives with these temperatures",
        unit=units["wind_speed"],
    )
    return replace(
        layout,
        facts=place_in_columns(table, layout, station="station"),
        units=units,
        doubts={} if units == layout.units else {"wind_speed": said},
    )


METEOSTAT = Layout(
    "Meteostat",
    marks=("temp|tavg", "wspd", "rhum|dwpt|wpgt"),
    columns={
        "relative_humidity": "rhum",
        "dew_point": "dwpt",
        "wind_speed": "wspd",
        "rain": "prcp",
        "sunshine_hours": "tsun",
    },
    units={"wind_speed": "km/h", "rain": "mm", "sunshine_hours": "minutes"},
    ignored=r"pres|\w+_source",  # the pressure is that at sea level
    clock="UTC",
    clock_is_sure=False,
    wind_height=10,
    complete=_meteostat_units,
)
