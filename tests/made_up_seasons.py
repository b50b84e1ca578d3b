"""Simulated runs and weather whose totals can be worked by hand.

In the polar night every hour has the same reference ET. With 20 °C, ea = 1 kPa and 101.3 kPa, ASCE's hourly
equation has Δ = 0.14474, γ = 0.067365, es − ea = 1.3383 and Rn = −2.042e-10 · 0.2 · 293.16⁴ = −0.30165, so a day is

    24 · (0.408 Δ (Rn − G) + γ Cn u (es − ea) / 293) / (Δ + γ (1 + Cd u))

with G, Cn, Cd = 0.5 Rn, 37, 0.96 for grass and 0.2 Rn, 66, 1.7 for alfalfa.
"""

import datetime as dt

import numpy as np
import pandas as pd
from affine import Affine
from rasterio.crs import CRS

from evapolab.inputs.geo.grid import Grid
from evapolab.inputs.weather.record import HOUR, Weather
from evapolab.model.method.wiring import LAYERS
from evapolab.model.results.layer_sets import Maps
from evapolab.model.settings.presets import resolve

CALM, WINDY = {"grass": 0.9744, "alfalfa": 1.4344}, {"grass": 2.3755, "alfalfa": 2.8717}  # mm, at 2 and 6 m/s
FIRST = dt.date(2020, 10, 1)
LATITUDE = 88.0


def day(number):
    return FIRST + dt.timedelta(days=int(number))


def polar_night(winds, first=0, longitude=0.0, timezone="UTC"):
    """A station with one wind speed for each local day, from day `first`."""
    midnight = pd.Timestamp(day(first), tz=timezone).tz_convert("UTC")
    ends = pd.date_range(midnight + HOUR, periods=24 * len(winds), freq="h")
    air = {"air_temperature": 293.15, "vapour_pressure": 1.0, "shortwave": 0.0, "rain": 0.0}
    table = pd.DataFrame(air | {"wind_speed": np.repeat(np.array(winds, float), 24)}, ends)
    return Weather(table, LATITUDE, longitude, 0.0, 2.0, timezone, HOUR, simulated=True)


def row_of_pixels(count, longitude=0.0):
    return Grid(CRS.from_epsg(4326), Affine(0.001, 0, longitude, 0, -0.001, LATITUDE), (1, count))


class GivenRun(Maps):
    """Stands in for a run whose one row of pixels has this daily ET; NaN is cloud."""

    def __init__(self, number, et, weather, reference="alfalfa", longitude=0.0):
        self._et = np.atleast_2d(np.array(et, np.float32))
        super().__init__("given", row_of_pixels(self._et.size, longitude), True, {}, 1000)
        self._number, self.weather = number, weather
        self.settings = resolve("sebal", {"reference": reference})

    layers = ("et_daily",)

    @property
    def date(self):
        return day(self._number)

    def describe(self, name):
        return LAYERS[name]

    def label(self):
        return self.name

    def means(self):
        return {}

    def reader(self, names):
        return lambda window: {"et_daily": self._et[window.toslices()]}
