"""Weather that is only a few values, typed for one overpass."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from evapolab import steps
from evapolab._messages import Message
from evapolab.errors import InputError, suggest
from evapolab.inputs.files.arguments import recorded
from evapolab.inputs.tables.station_facts import Facts, settle_facts
from evapolab.inputs.weather import summary
from evapolab.inputs.weather.local_day import local_date
from evapolab.inputs.weather.record import COLUMNS, HOUR, Weather, WeatherDay
from evapolab.steps.constants import ZERO_CELSIUS

# The range and the unit of each value. The ranges are narrow enough to catch the usual other unit.
VALUES = {
    "air_temperature": (-30, 60, "°C"),
    "relative_humidity": (2, 100, "%"),
    "vapour_pressure": (0.02, 6, "kPa"),
    "wind_speed": (0, 25, "m/s"),
    "shortwave": (50, 1400, "W/m²"),
    "shortwave_daily": (45, 480, "W/m²"),
    "alfalfa_et_daily": (0.1, 20, "mm"),
    "grass_et_daily": (0.1, 16, "mm"),
}


@dataclass(frozen=True, eq=False, repr=False)
class TypedWeather(Weather):
    """It holds for whatever scene it is used with. Its `table` is empty."""

    values: Mapping[str, float] = field(default_factory=dict)

    def __repr__(self) -> str:
        return f"<{self._title()} at {self.latitude:g}, {self.longitude:g}: {len(self.values)} values>"

    def _title(self) -> str:
        return Message("Simulated typed weather") if self.simulated else Message("Typed weather")

    def _facts(self) -> dict[str, str]:
        shown = {**self.values, "air_temperature": self.values["air_temperature"] - ZERO_CELSIUS}
        return {
            Message("Place"): summary.place(self.latitude, self.longitude, self.elevation),
            Message("Wind height"): f"{self.wind_height:g} m",
            **{name: f"{value:.4g} {VALUES[name][2]}" for name, value in shown.items()},
        }

    def around(self, time: dt.datetime) -> WeatherDay:
        moment = pd.Timestamp(time)
        moment = moment.tz_localize("UTC") if moment.tzinfo is None else moment
        now = {name: self.values.get(name, np.nan) for name in COLUMNS[:4]}
        day = {**now, "shortwave": self.values.get("shortwave_daily", np.nan)}
        table = pd.DataFrame(day, index=[moment - HOUR, moment]).reindex(columns=COLUMNS)
        return WeatherDay(local_date(self, moment), **now, table=table, interval=HOUR, notes=())

    def history(self, date: dt.date, days: int) -> None:
        return None


def _number(name: str, value: float | str) -> float:
    if name not in VALUES:
        raise InputError(
            "'{name}' is not a value that can be typed. {hint}", name=name, hint=suggest(name, VALUES)
        )
    low, high, unit = VALUES[name]
    try:
        number = float(str(value).replace(",", "."))
    except ValueError:
        number = np.nan
    if name == "air_temperature" and number > 200:  # no air is that warm in °C
        number -= ZERO_CELSIUS
    if name == "shortwave_daily":
        unit = Message("W/m², the mean over 24 hours: MJ/m² × 11.574")
    if not low <= number <= high:
        raise InputError(
            "{name} is {value!r}, but must be a number from {low} to {high} ({unit}). Check its unit.",
            name=name,
            value=value,
            low=low,
            high=high,
            unit=unit,
        )
    return number


def typed_weather(typed: Mapping[str, float | str], station: Facts) -> TypedWeather:
    values = {name: _number(name, value) for name, value in typed.items()}
    humidity = values.keys() & {"relative_humidity", "vapour_pressure"}
    if not values.keys() >= {"air_temperature", "wind_speed"} or len(humidity) != 1:
        raise InputError(
            "Typed weather needs air_temperature [°C], wind_speed [m/s], and one of relative_humidity [%] and "
            "vapour_pressure [kPa], all at the overpass. It has: {values}.",
            values=", ".join(values) or Message("nothing"),
        )
    facts = settle_facts(station, {"timezone": "UTC"}, Message("Typed weather"))  # no stamps, so no clock
    opened_with = recorded(path=values, **station)
    values["air_temperature"] += ZERO_CELSIUS
    saturation = float(steps.saturation_vapour_pressure(values["air_temperature"]))
    if "relative_humidity" in values:
        values["vapour_pressure"] = values["relative_humidity"] / 100 * saturation
    elif values["vapour_pressure"] > 1.05 * saturation:
        raise InputError(
            "vapour_pressure is more than saturated air holds at that temperature ({saturation:.2f} kPa). Check its "
            "unit.",
            saturation=saturation,
        )
    empty = pd.DataFrame(columns=COLUMNS, index=pd.DatetimeIndex([], tz="UTC", name="time"), dtype=float)
    note = Message(
        "The weather is a few typed values, which cannot be checked against the scene's date or the sun."
    )
    return TypedWeather(
        empty, *facts.for_weather(), HOUR, name="typed", notes=(note,), opened_with=opened_with, values=values
    )
