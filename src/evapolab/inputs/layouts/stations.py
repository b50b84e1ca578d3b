"""Networks and loggers: INMET, CIMIS, NOAA LCD, Davis WeatherLink, ZENTRA, and the gauges of CEMADEN and FUNCEME."""

import re
from dataclasses import replace

import numpy as np

from evapolab._messages import Message
from evapolab.inputs.layouts.layout import AIR, Layout, columns_like, key, place_in_columns
from evapolab.inputs.layouts.scales import in_fahrenheit, peak
from evapolab.inputs.tables.numbers import read_numbers
from evapolab.inputs.tables.table import Table

_DRY_BULB = "temperatura_do_ar_bulbo_seco_horaria"
INMET_BDMEP = Layout("INMET", marks=(_DRY_BULB, "hora_medicao"), clock="UTC", wind_height=10, instants=AIR)
INMET = Layout("INMET", marks=(f"{_DRY_BULB}|temp_ins",), day_first=True, wind_height=10, instants=AIR)


def _cimis_flags(table: Table, position: int) -> tuple[np.ndarray, str] | None:
    """Missing, to be ignored, or beyond the sensor's range. R, for a rare value, is also set by real extremes."""
    if position + 1 == len(table.headers) or not re.fullmatch(r"qc(_\d+)?", key(table.headers[position + 1])):
        return None
    flags = table.cells[position + 1].str.upper()
    if rare := (flags == "R").sum():
        table.doubt(
            "'{header}': {count} value(s) flagged R, far outside the station's history, were kept.",
            header=table.headers[position],
            count=rare,
        )
    if others := sorted(set(filter(str.isalpha, flags)) - set("MISRY")):
        table.doubt(
            "'{header}': values flagged {flags} were kept. Look those flags up in CIMIS's list.",
            header=table.headers[position],
            flags=", ".join(others)[:40],
        )
    return flags.isin(["M", "I", "S"]).to_numpy(), Message("M, I or S")


def _cimis_station(table: Table, layout: Layout) -> Layout:
    return replace(layout, facts=place_in_columns(table, layout, station="stn_id", name="stn_name"))


CIMIS = Layout(
    "CIMIS",
    marks=("stn_id|cimis_region", "date"),
    columns={
        "vapour_pressure": "vap_pres",
        "shortwave": "sol_rad",
        "wind_speed": "wind_speed",
        "rain": "precip",
    },
    ignored="net_rad|res_wind",
    clock="UTC-8",
    day_first=False,
    wind_height=2,
    flagged=_cimis_flags,
    complete=_cimis_station,
)


def _lcd_cell(cell: str) -> str:
    """T is a trace of rain, an s marks a suspect value, and a V a variable one."""
    return "0" if cell == "T" else "" if cell.endswith(("s", "*")) or cell == "M" else cell.removesuffix("V")


def _lcd_reports(table: Table, layout: Layout) -> Layout:
    """Keep the routine reports, and take the marks off their values."""
    place = {name: name for name in ("station", "name", "latitude", "longitude", "elevation")}
    facts, ignored = place_in_columns(table, layout, **place), layout.ignored
    for position in columns_like(table, "report_type")[:1]:
        kinds = table.cells[position]
        counts = kinds[~kinds.isin(["SOD", "SOM", "FM-16"])].value_counts()
        if len(counts):
            routine = "FM-15" if counts.get("FM-15", 0) >= counts.iloc[0] / 2 else counts.index[0]
            if others := int((kinds != routine).sum()):
                table.cells = table.cells.take((kinds == routine).to_numpy())
                table.note(
                    "Only the routine reports ({kind}) were read; {count} other row(s) were not.",
                    kind=routine,
                    count=others,
                )
    for position in columns_like(table, "hourly_?(dry|dew|relative|wind_?speed|precip|.*pressure$|altim).*"):
        if suspect := int(table.cells.map(position, lambda cell: cell.endswith("s"), bool).sum()):
            table.note(
                "'{header}': {count} suspect value(s) were taken as missing.",
                header=table.headers[position],
                count=suspect,
            )
        table.cells = table.cells.with_column(position, table.cells.map(position, _lcd_cell, object))

    columns = dict(layout.columns)
    stamps = table.cells[columns_like(table, "date")[0]]
    hours = stamps.str.partition(":")[0].nunique()
    if len(stamps) > 1.5 * hours and stamps.str.contains(":").all():
        del columns["rain"]
        ignored += "|hourly_?precipitation"
        table.note("The rain was not read: reports that are under an hour apart repeat it.")
    return replace(layout, facts=facts, columns=columns, ignored=ignored, units=_lcd_units(table, layout))


def _lcd_units(table: Table, layout: Layout) -> dict[str, str]:
    """The first version of LCD is in US units, with whole degrees. The second is metric."""
    kinds = ("station_?pressure", "altimeter_?setting", "sea_?level_?pressure")
    pressures = [value for kind in kinds if (value := peak(table, f"hourly_?{kind}")) > 0]
    air, dew, humidity = (layout.columns[n] for n in ("air_temperature", "dew_point", "relative_humidity"))
    american = in_fahrenheit(table, air, dew, humidity)
    if american is None:
        tenths = table.cells.any(columns_like(table, air)[0], lambda cell: re.search(r"[.,][1-9]", cell))
        american = pressures[0] < 100 if pressures else not tenths
    units = ("°F", "°F", "mph", "in") if american else ("°C", "°C", "m/s", "mm")
    pressure = "inHg" if pressures and pressures[0] < 40 else "hPa"
    names = ("air_temperature", "dew_point", "wind_speed", "rain", "pressure")
    return dict(zip(names, (*units, pressure), strict=True))


NOAA_LCD = Layout(
    "NOAA LCD",
    marks=("date", "hourly_?dry_?bulb_?temperature"),
    columns={
        "air_temperature": "hourly_?dry_?bulb_?temperature",
        "relative_humidity": "hourly_?relative_?humidity",
        "dew_point": "hourly_?dew_?point_?temperature",
        "wind_speed": "hourly_?wind_?speed",
        "rain": "hourly_?precipitation",
        "pressure": "hourly_?station_?pressure",
    },
    ignored="(daily|monthly|short|backup).*",
    standard_time=True,
    wind_height=10,
    complete=_lcd_reports,
)


def _davis_header(table: Table, layout: Layout) -> Layout:
    """Names stand in two rows, and units nowhere: they are the console's, and are worked out from the values."""
    if table.above and not columns_like(table, "temp_out"):
        upper = table.above.pop()
        if upper[0]:  # spaces stood for its empty cells
            rest = filter(None, upper)
            upper = [
                "" if key(h) in ("date", "time", "bar", "rain", "et") else next(rest, "")
                for h in table.headers
            ]
        upper += [""] * len(table.headers)
        table.headers = [f"{a} {b}".strip() for a, b in zip(upper, table.headers, strict=False)]
        table.title.pop()
    units, room = dict(layout.units), peak(table, "in_temp")
    fahrenheit = bool(room >= 48) if room > 0 else in_fahrenheit(table, "temp_out", "dew_pt", "out_hum")
    if fahrenheit is not None:
        units |= dict.fromkeys(("air_temperature", "dew_point"), "°F" if fahrenheit else "°C")
    for position in columns_like(table, "rain"):
        rain = read_numbers(table, position)[0]
        tip = rain[rain > 0].min()  # of a bucket of 0.01 in, or of 0.1 mm or more
        tip_is_seen = (rain == tip).sum() >= 3  # a few showers may all be heavier than that
        units["rain"] = "in" if tip < 0.095 or (fahrenheit and not tip_is_seen) else "mm"

    # The wind's run is in km or in miles, so only m/s differs from it by more than the hours.
    speed, run, minutes = (peak(table, name) for name in ("wind_speed", "wind_run", "arc_int"))
    per_hour = run / speed * 60 / minutes if min(speed, minutes) > 0 else np.nan
    american = fahrenheit or (units.get("rain") == "in")
    if 3.2 < per_hour < 4:
        units["wind_speed"] = "m/s"
    elif 0.9 < per_hour < 1.1 or (american and np.isnan(per_hour)):
        units["wind_speed"] = "mph" if american else "km/h"
        said = Message(
            "WeatherLink states no units. The wind was taken as {unit}, to go with the other columns",
            unit=units["wind_speed"],
        )
        layout = replace(layout, doubts={"wind_speed": said})
    return replace(layout, units=units)


DAVIS = Layout(
    "Davis WeatherLink",
    marks=("date", "time", "out|temp_out", "hum|out_hum", "hi_speed|hi_temp|speed|pt|dew_pt"),
    columns={
        "air_temperature": "temp_out",
        "relative_humidity": "out_hum",
        "dew_point": "dew_pt",
        "wind_speed": "wind_speed",
        "shortwave": "solar_rad",
        "rain": "rain",
    },
    units={"shortwave": "W/m²"},
    ignored="(hi|low|in)_.*|bar|solar_energy|rain_rate",  # the barometer is set to sea level
    complete=_davis_header,
)


def _zentra_header(table: Table, layout: Layout) -> Layout:
    """A name begins with its unit, where RH means a fraction. The first row tells a sensor's port."""
    ports = next((row for row in table.above if any(re.match(r"Port ?\d", cell) for cell in row)), [])
    names = list(table.headers)
    for position, header in enumerate(names):
        if any(layout.names(variable, header) for variable in layout.columns):
            unit = header.split()[0]
            if unit == "RH":
                unit = "%" if read_numbers(table, position)[0].median() > 1.5 else "fraction"
            table.below[position].append(unit)
            if names.count(header) > 1 and position < len(ports):
                table.headers[position] = f"{header} ({ports[position]})"
    return replace(layout, facts={"name": ports[0]} if ports else {})


ZENTRA = Layout(
    "ZENTRA",
    marks=("timestamps?", "[cf]_air_temperature|w_m2?_solar_radiation|(mm|in)_precipitation"),
    columns={
        "air_temperature": "[cf]_air_temperature",
        "relative_humidity": "(rh|%)_relative_humidity",
        "vapour_pressure": "[a-z]+_vapou?r_pressure",
        "vapour_pressure_deficit": "[a-z]+_vpd",
        "wind_speed": r"\w+_wind_speed",
        "shortwave": r"\w+_solar_radiation",
        "rain": "(mm|in)_precipitation",
        "pressure": "[a-z]+_atmospheric_pressure",
    },
    day_first=False,
    complete=_zentra_header,
)

CEMADEN = Layout(
    "CEMADEN",
    marks=("cod_?estacao", "(valor_?)?medida"),
    columns={"rain": "(valor_?)?medida", "code": "cod_?estacao", "name": "nome_?estacao"},
    clock="UTC",
    day_first=True,
)
# One row a month and one column a day.
DAY_COLUMN = r"(?:dia|day|d)_?(\d\d?)"
FUNCEME = Layout(
    "FUNCEME",
    marks=("anos?|year", "mes(es)?|month", "(dia|day|d)_?0?1", "(dia|day|d)_?31"),
    columns={"year": "anos?|year", "month": "mes(es)?|month", "name": "postos?|estacao|station"},
)
