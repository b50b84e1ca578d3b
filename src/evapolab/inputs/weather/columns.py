"""Which columns of a station's table hold the weather, and their values."""

import re
from collections.abc import Collection, Mapping

import numpy as np
import pandas as pd

from evapolab._messages import Arg, Message, joined
from evapolab.errors import InputError
from evapolab.inputs.layouts.fluxes import is_flux_network
from evapolab.inputs.layouts.layout import columns_like
from evapolab.inputs.layouts.recognition import OpenTable
from evapolab.inputs.layouts.values import find_variable, named_height, read_variable
from evapolab.inputs.tables.columns import Reading, ask_column, ask_unit, has_numbers, not_found, not_used
from evapolab.inputs.tables.stamps import time_role
from evapolab.inputs.tables.station_facts import stated_facts
from evapolab.inputs.tables.table import OR, Table, words
from evapolab.inputs.weather.gaps import sun_on
from evapolab.inputs.weather.record import Weather
from evapolab.inputs.weather.sensors import check_unstated_units
from evapolab.inputs.weather.variables import HUMIDITIES, VARIABLES

HUMIDITY = [variable.name for variable in HUMIDITIES]
_FLUX_NETWORK_NAMES = {
    "air_temperature": "TA",
    "relative_humidity": "RH",
    "vapour_pressure_deficit": "VPD",
    "wind_speed": "WS",
    "shortwave": "SW_IN",
    "rain": "P",
    "pressure": "PA",
}


def find_columns(table: OpenTable, wind_height: float | None) -> dict[str, int]:
    """The column of each variable that the table has. Of several winds, that at `wind_height` is taken."""
    columns = (_flux_network_columns(table) if is_flux_network(table) else {}) | table.asked.columns
    for first, *others in table.layout.candidates(table, "wind_speed"):
        if wind_height is not None and not others and named_height(table.headers[first]) == wind_height:
            columns.setdefault("wind_speed", table.headers[first])
    chosen_humidity = set(HUMIDITY) & set(columns)
    taken = {*table.stamps.positions, *map(table.position, columns.values())}
    positions: dict[str, int] = {}
    for name, variable in VARIABLES.items():
        if name in HUMIDITY and chosen_humidity and name not in chosen_humidity:
            continue
        has_humidity = set(HUMIDITY) & set(positions)
        if name in columns:
            positions[name] = table.position(columns[name])
        elif not (name == "specific_humidity" and has_humidity):
            try:
                if (position := find_variable(table, variable, taken)) is not None:
                    positions[name] = position
            except InputError as error:
                if not (name == "pressure" or (name in HUMIDITY and has_humidity)):
                    raise
                table.notes.append(not_used(error))
    missing = [name for name in ("air_temperature", "wind_speed") if name not in positions]
    if not set(HUMIDITY) & set(positions):
        missing.append("relative_humidity")
    if missing:
        raise not_found(table, missing)
    used = {*positions.values(), *columns_like(table, table.layout.ignored)}
    unused = [header for i, header in enumerate(table.headers) if i not in used and not time_role(header)]
    point_out(table, ["shortwave"], positions, unused, "rad|sol|sw")
    point_out(table, ["rain"], positions, unused, "rain|prec|chuv|lluv|pluv|^p$")
    return positions


def point_out(table: Table, names: list[str], found: Collection[str], unused: list[str], like: str) -> None:
    """If none of these variables was `found`, note the first `unused` header that looks `like` one of them."""
    near = [header for header in unused if re.search(like, words(header))]
    if near and set(found).isdisjoint(names):
        table.note(
            "No column was recognised as {names}. If '{header}' is, use {columns}.",
            names=joined(names, OR),
            header=near[0],
            columns=ask_column(names[0], near[0]),
        )


def wind_height_for(table: OpenTable, position: int, given: float | None) -> float | None:
    """The height that a layout writes in the wind's name wins. In a plain table the user's does."""
    header, layout = table.headers[position], table.layout
    named = named_height(header)
    if named and layout.names("wind_speed", header):
        if given not in (None, named):
            table.note(
                "'{header}' is the wind at {named:g} m, so {given} was not used.",
                header=header,
                named=named,
                given=Arg("wind_height", np.asarray(given).item()),
            )
        return named
    if named and given not in (None, named):
        table.doubt(
            "'{header}' seems to be the wind at {named:g} m, but was taken at {given} m, as you asked.",
            header=header,
            named=named,
            given=given,
        )
    if given is None and layout.wind_height and "wind_height" not in stated_facts(table):
        table.note(
            "The wind was taken as measured at {height:g} m, as is usual at {layout} stations.",
            height=layout.wind_height,
            layout=layout.name,
        )
    return given


def _flux_network_columns(table: OpenTable) -> dict[str, str]:
    """Rain is plain P here. Gap-filled columns come first, then the highest sensor, then EddyPro's own."""
    columns, chosen = {}, table.asked.columns
    for name, base in _FLUX_NETWORK_NAMES.items():
        if name in chosen or (name in HUMIDITY and set(HUMIDITY) & set(chosen)):
            continue
        found = [
            (not has_numbers(table, position), header.endswith("_EP"), not parts[1], parts[2], header)
            for position, header in enumerate(table.headers)
            if (parts := re.fullmatch(rf"{base}(?:_PI)?(_F)?((?:_\d+)*)(?:_A|_EP)?", header))
        ]
        if found:
            columns[name] = min(found)[-1]
    return columns


def read_columns(
    table: OpenTable, positions: Mapping[str, int], interval: pd.Timedelta
) -> dict[str, Reading]:
    """Read the columns. Trouble with one that a run can do without is only a note."""
    readings: dict[str, Reading] = {}
    for name, position in positions.items():
        humidity = [readings[other].values for other in HUMIDITY if other in readings]
        if name in HUMIDITY and any(values.notna().all() for values in humidity):
            continue
        try:
            readings[name] = read_variable(table, position, VARIABLES[name], interval)
        except InputError as error:
            spare = name == "pressure" or (name in HUMIDITY and any(v.notna().any() for v in humidity))
            if name in table.asked.units or not spare:
                raise
            table.notes.append(not_used(error))

    check_unstated_units(table, readings)
    air = readings["air_temperature"]
    if (rain := readings.get("rain")) and not rain.stated and air.unit.name == "°F" and rain.values.max() > 0:
        table.doubt(
            "'{header}' has no unit, and was read as mm. Beside °F it may be in inches: if so, give {units}.",
            header=rain.header,
            units=ask_unit("rain", "in"),
        )
    return readings


def check_against_sun(table: Table, reading: Reading, station: Weather) -> None:
    """Sunshine that has no unit must peak about as high as the sun lets it. Peaks do not hang on the clock."""
    known, interval = station.table["shortwave"].dropna(), station.interval
    known = known.sample(20_000, random_state=0) if len(known) > 20_000 else known
    if reading.stated or known.empty:
        return
    ends = pd.DatetimeIndex(known.index)
    noons = ends.normalize() + pd.Timedelta(hours=12 - station.longitude / 15) + interval / 2
    place = station.latitude, station.longitude
    top, at_noon = (sun_on(times, interval, *place)["top"].quantile(0.98) for times in (ends, noons))
    peak = known.quantile(0.98, interpolation="higher" if len(known) < 100 else "linear")
    # One day may be dull, but three weeks under a high sun have some bright hours.
    least = 0.35 if ends.normalize().nunique() > 20 and top > 600 else 0.11
    said = Message(
        "'{header}' has no unit. As {unit} it peaks at {peak:.0f} W/m², where the sun gives {top:.0f} above the "
        "atmosphere",
        header=reading.header,
        unit=reading.unit.name,
        peak=peak,
        top=top,
    )
    if (top > 200 and peak < least * top) or peak > 1.15 * at_noon + 100:
        raise table.refusal(
            "{table}: {peaks}. Check that latitude and longitude are not swapped and have their signs, and give the "
            "unit with {units}: {names}.",
            peaks=said,
            units=ask_unit("shortwave"),
            names=", ".join(unit.name for unit in VARIABLES["shortwave"].units),
        )
    if top > 200 and peak < 0.45 * top:
        table.doubt(
            "{peaks}. If the sky was not dull, give the unit with {units}.",
            peaks=said,
            units=ask_unit("shortwave"),
        )
