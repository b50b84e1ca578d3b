"""Fluxes from a station that measures temperature and humidity at two heights."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace

import pandas as pd

from evapolab import steps
from evapolab._messages import Arg, Message
from evapolab.errors import InputError
from evapolab.inputs.towers.columns import VARIABLES
from evapolab.inputs.towers.reader import given_facts, read_variables
from evapolab.inputs.towers.tower import FLUXES, Tower
from evapolab.inputs.weather import variables as weather

_LEVELS = {"low": "low|lower|bottom|inf|inferior|baixo|bajo", "high": "high|upper|top|sup|superior|alto"}
_PROFILE = {
    f"{variable.name}_{level}": replace(
        variable,
        name=f"{variable.name}_{level}",
        names=tuple(f"(?:{name})(?:{words})" for name in variable.names),
    )
    for variable in (weather.AIR_TEMPERATURE, weather.VAPOUR_PRESSURE, weather.RELATIVE_HUMIDITY)
    for level, words in _LEVELS.items()
}
_WIND = ("wind_speed", "wind_direction", "u_star")
_VARIABLES = {name: VARIABLES[name] for name in ("rn", "g", *_WIND)} | _PROFILE


def bowen_tower(
    path: str | os.PathLike[str] | pd.DataFrame,
    *,
    latitude: float | None = None,
    longitude: float | None = None,
    timezone: str | None = None,
    name: str | None = None,
    elevation: float | None = None,
    height: float | None = None,
    canopy_height: float | None = None,
    columns: Mapping[str, str] | None = None,
    units: Mapping[str, str] | None = None,
    day_first: bool | None = None,
    stamp: str | None = None,
    reject: tuple[float, float] = (-1.3, -0.7),
    flip: str | Sequence[str] | None = None,
) -> Tower:
    """Share Rn − G between H and LE by the Bowen ratio.

    Parameters
    ----------
    path
        A file or table with `rn`, `g`, `air_temperature_low` and `_high`, and either `vapour_pressure_low` and
        `_high` or `relative_humidity_low` and `_high`.
    elevation
        Of the station [m]. It gives the air's pressure.
    reject
        The lowest and highest ratio that give no fluxes, on either side of -1.
    latitude, longitude, timezone, name, height, canopy_height, columns, units, day_first, stamp, flip
        As in `read_tower`.
    """
    try:
        low, high = map(float, reject)
    except (TypeError, ValueError):
        low = high = 0
    if not low <= -1 <= high:
        raise InputError(
            "reject cannot be {reject!r}. Give two numbers around -1, such as (-1.3, -0.7).", reject=reject
        )
    given = given_facts(latitude, longitude, timezone, name, elevation, height, canopy_height)
    station = read_variables(path, _VARIABLES, given, columns, units, day_first, stamp, flip)
    if station.elevation is None:
        raise InputError(
            "The Bowen ratio needs the air's pressure. Give the station's {elevation} in metres.",
            elevation=Arg("elevation"),
        )

    rn, g = _column(station, "rn"), _column(station, "g")
    lower, upper = _column(station, "air_temperature_low"), _column(station, "air_temperature_high")
    vapour = _vapour_pressure(station, "low") - _vapour_pressure(station, "high")
    pressure = steps.air_pressure(station.elevation)
    beta = pd.Series(steps.bowen_ratio((lower - upper).to_numpy(), vapour.to_numpy(), pressure), rn.index)
    le = steps.bowen_latent_heat(rn, g, beta, low, high)
    table = station.table.assign(h=rn - g - le, le=le, air_temperature=lower, bowen_ratio=beta)
    note = Message(
        "H and LE come from the Bowen ratio. Of {count} intervals, {rejected} were rejected for a ratio from "
        "{low:g} to {high:g}, and {unknown} have no ratio.",
        count=len(table),
        rejected=beta.between(low, high).sum(),
        low=low,
        high=high,
        unknown=beta.isna().sum(),
    )
    kept = [name for name in (*FLUXES, *_WIND, "air_temperature", "bowen_ratio") if name in table]
    return replace(station, table=table[kept], notes=(*station.notes, note))


def _column(station: Tower, name: str) -> pd.Series:
    if name in station.columns and station.table[name].isna().all():
        raise InputError(
            "The Bowen ratio needs {name}, and in {station} it is empty or never changes. Use a period in which "
            "that sensor worked.",
            name=name,
            station=station.name,
        )
    if name not in station.table or station.table[name].isna().all():
        raise InputError(
            "The Bowen ratio needs {name}, and {station} has no values recognised as such. Say which column holds "
            "it with {column}.",
            name=name,
            station=station.name,
            column=Arg("columns", {name: "HEADER"}),
        )
    return station.table[name]


def _vapour_pressure(station: Tower, level: str) -> pd.Series:
    if f"vapour_pressure_{level}" in station.table:
        return _column(station, f"vapour_pressure_{level}")
    saturation = steps.saturation_vapour_pressure(_column(station, f"air_temperature_{level}"))
    return _column(station, f"relative_humidity_{level}") / 100 * saturation
