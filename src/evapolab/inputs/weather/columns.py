"""Which columns of a station's table hold the weather, and their values."""

import re
from collections.abc import Mapping, Sequence

import pandas as pd

from evapolab._messages import Doubt, Message, joined
from evapolab.errors import InputError
from evapolab.inputs.layouts.fluxes import is_flux_network
from evapolab.inputs.layouts.layout import Layout, columns_like
from evapolab.inputs.layouts.values import find_variable, named_height, read_variable
from evapolab.inputs.tables.columns import Reading, ask_column, ask_unit, has_numbers, match, not_used
from evapolab.inputs.tables.stamps import Stamps, time_role
from evapolab.inputs.tables.table import OR, Table, words
from evapolab.inputs.weather.gaps import sun_on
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


def is_known(header: str) -> bool:
    """Whether a header names a time or a weather variable."""
    return bool(time_role(header)) or any(match(header, variable) for variable in VARIABLES.values())


def find_columns(
    table: Table, layout: Layout, columns: Mapping[str, str], stamps: Stamps, wind_height: float | None = None
) -> dict[str, int]:
    """The column of each variable that the table has. Of several winds, that at `wind_height` is taken."""
    columns = dict(columns)
    if is_flux_network(table):
        columns = _flux_network_columns(table, columns) | columns
    for winds in layout.candidates(table, "wind_speed"):
        if (
            wind_height is not None
            and len(winds) == 1
            and named_height(table.headers[winds[0]]) == wind_height
        ):
            columns.setdefault("wind_speed", table.headers[winds[0]])
    chosen_humidity = set(HUMIDITY) & set(columns)
    taken = {*stamps.positions, *map(table.position, columns.values())}
    positions: dict[str, int] = {}
    for name, variable in VARIABLES.items():
        if name in HUMIDITY and chosen_humidity and name not in chosen_humidity:
            continue
        if name == "specific_humidity" and name not in columns and set(HUMIDITY) & set(positions):
            continue
        try:
            position = (
                table.position(columns[name])
                if name in columns
                else find_variable(table, layout, variable, taken)
            )
        except InputError as error:
            spare = name == "pressure" or (name in HUMIDITY and set(HUMIDITY) & set(positions))
            if name in columns or not spare:
                raise
            table.notes.append(not_used(error))
            continue
        if position is not None:
            positions[name] = position
    missing = [name for name in ("air_temperature", "wind_speed") if name not in positions]
    if not set(HUMIDITY) & set(positions):
        missing.append("relative_humidity")
    if missing:
        raise InputError(
            "{table} has no column recognised as {missing}. Its columns are {listing}. If one of them holds it, say "
            "which with {columns}.",
            table=table.name,
            missing=joined(missing, OR),
            listing=table.listing(),
            columns=ask_column(missing[0]),
        )
    used = {*positions.values(), *columns_like(table, layout.ignored)}
    unused = [header for i, header in enumerate(table.headers) if i not in used and not time_role(header)]
    for name in ("shortwave", "rain"):
        like = "rad|sol|sw" if name == "shortwave" else "rain|prec|chuv|lluv|pluv|^p$"
        if name not in positions and (near := [h for h in unused if re.search(like, words(h))]):
            table.notes.append(unrecognised([name], near[0]))
    return positions


def unrecognised(names: Sequence[str], header: str) -> Message:
    """For a column that looks as if it held one of these variables."""
    return Message(
        "No column was recognised as {names}. If '{header}' is, use {columns}.",
        names=joined(names, OR),
        header=header,
        columns=ask_column(names[0], header),
    )


def _flux_network_columns(table: Table, chosen: Mapping[str, str]) -> dict[str, str]:
    """Rain is plain P here. Gap-filled columns come first, then the highest sensor, then EddyPro's own."""
    columns = {}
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
    table: Table,
    layout: Layout,
    positions: Mapping[str, int],
    interval: pd.Timedelta,
    units: Mapping[str, str],
) -> dict[str, Reading]:
    """Read the columns. Trouble with one that a run can do without is only a note."""
    readings: dict[str, Reading] = {}
    for name, position in positions.items():
        humidity = [readings[other].values for other in HUMIDITY if other in readings]
        if name in HUMIDITY and any(values.notna().all() for values in humidity):
            continue
        try:
            readings[name] = read_variable(
                table, layout, position, VARIABLES[name], interval, units.get(name)
            )
        except InputError as error:
            spare = name == "pressure" or (name in HUMIDITY and any(v.notna().any() for v in humidity))
            if name in units or not spare:
                raise
            table.notes.append(not_used(error))

    check_unstated_units(table, readings)
    air = readings["air_temperature"]
    if (rain := readings.get("rain")) and not rain.stated and air.unit.name == "°F" and rain.values.max() > 0:
        doubt = Doubt(
            "'{header}' has no unit, and was read as mm. Beside °F it may be in inches: if so, give {units}.",
            header=rain.header,
            units=ask_unit("rain", "in"),
        )
        table.notes.append(doubt)
    return readings


def check_against_sun(
    table: Table,
    reading: Reading,
    shortwave: pd.Series,
    interval: pd.Timedelta,
    latitude: float,
    longitude: float,
) -> None:
    """Sunshine that has no unit must peak about as high as the sun lets it. Peaks do not hang on the clock."""
    known = shortwave.dropna()
    known = known.sample(20_000, random_state=0) if len(known) > 20_000 else known
    if reading.stated or known.empty:
        return
    ends = pd.DatetimeIndex(known.index)
    noons = ends.normalize() + pd.Timedelta(hours=12 - longitude / 15) + interval / 2
    top, at_noon = (
        sun_on(times, interval, latitude, longitude)["top"].quantile(0.98) for times in (ends, noons)
    )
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
        raise InputError(
            "{table}: {peaks}. Check that latitude and longitude are not swapped and have their signs, and give the "
            "unit with {units}: {names}.",
            table=table.name,
            peaks=said,
            units=ask_unit("shortwave"),
            names=", ".join(unit.name for unit in VARIABLES["shortwave"].units),
        )
    if top > 200 and peak < 0.45 * top:
        doubt = Doubt(
            "{peaks}. If the sky was not dull, give the unit with {units}.",
            peaks=said,
            units=ask_unit("shortwave"),
        )
        table.notes.append(doubt)
