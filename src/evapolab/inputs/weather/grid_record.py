"""Weather that covers a region, in place of a station's."""

import datetime as dt
from typing import NamedTuple, NoReturn

import numpy as np
import pandas as pd

from evapolab._messages import Message
from evapolab.errors import InputError
from evapolab.inputs.geo.grid import Grid
from evapolab.inputs.weather.gaps import duration
from evapolab.inputs.weather.gridded.cells import Box, Cells
from evapolab.inputs.weather.gridded.chirps import daily_rain
from evapolab.inputs.weather.gridded.reanalysis import HOUR, Reanalysis, elevation_from_pressure
from evapolab.inputs.weather.local_day import hours_from_utc, solar_clock
from evapolab.inputs.weather.record import Weather
from evapolab.inputs.weather.summary import from_to

WIND_HEIGHT = 10.0
LONE_CELL_REACH = 1.0  # degrees: how far from a file's only cell the middle of a scene may lie


class CellDay(NamedTuple):
    """The 24 hours of each cell's own local day. Arrays are by hour, latitude and longitude."""

    cells: Cells
    values: dict[str, np.ndarray]
    middles: pd.DatetimeIndex  # of every hour that some cell needs, in UTC
    hours: np.ndarray  # which of the middles each value belongs to


class GriddedWeather(Weather):
    """GLDAS or ERA5 over a region. `at(latitude, longitude)` gives one cell of it as a station."""

    product: Reanalysis

    def __init__(self, product: Reanalysis, wind_height: float = WIND_HEIGHT, **rest: object) -> None:
        own = {"name": product.label, "timezone": "UTC", "interval": product.step, "columns": {}}
        vars(self).update(own, product=product, wind_height=wind_height, **rest)

    def __getattr__(self, name: str) -> NoReturn:
        if name in ("table", "latitude", "longitude", "elevation"):
            raise InputError(
                "This needs a station, but the weather is a grid. Take one cell of it with weather.at(latitude, "
                "longitude)."
            )
        raise AttributeError(name)

    def __repr__(self) -> str:
        return f"<{self._title()}: {self._period()}>"

    def _facts(self) -> dict[str, str]:
        latitude, longitude = self.product.cells
        size = f"{latitude.size:,} × {longitude.size:,}"
        return {
            Message("Area"): str(self.product.cells),
            Message("Size"): Message("{size} cells of {step:g}°", size=size, step=latitude.step),
            Message("Wind height"): f"{self.wind_height:g} m",
            Message("Clock"): Message("UTC; days follow the whole hour nearest to each cell's solar time"),
            Message("Interval"): duration(self.interval),
            Message("Period"): self._period(),
            Message("Variables"): ", ".join(self.product.stacks),
        }

    def _period(self) -> str:
        first, last, count = min(self.product.steps), max(self.product.steps), len(self.product.steps)
        if count == 1:
            return Message("only one step, {time:%Y-%m-%d %H:%M} UTC", time=first)
        return Message("{count} steps {period}", count=count, period=from_to(first, last))

    def _middles(self, date: dt.date, box: Box) -> tuple[pd.DatetimeIndex, np.ndarray]:
        ahead = hours_from_utc(self.product.cells.part(box).longitude.centres)
        start = pd.Timestamp(date) + (0.5 - ahead.max()) * HOUR
        middles = pd.date_range(start, periods=24 + np.ptp(ahead), freq=HOUR)
        return middles, np.arange(24)[:, None, None] + ahead.max() - ahead

    def under(self, grid: Grid) -> Box:
        """The cells that a scene needs. A file of one cell serves all of a scene nearby, as a station does."""
        cells, (longitude, latitude) = self.product.cells, grid.centre
        apart = np.hypot(cells.wrapped(longitude) - cells.longitude.first, latitude - cells.latitude.first)
        if self.product.is_one_cell and apart <= LONE_CELL_REACH:
            return Box(range(1), range(1))
        return cells.under(grid, self.product.label)

    def lacking(self, date: dt.date, box: Box) -> list[pd.Timestamp]:
        """The steps of a local day that no file holds."""
        stamps = self.product.stamps_around(self._middles(date, box)[0])
        return [stamp for stamp in stamps if stamp not in self.product.steps]

    def day(self, date: dt.date, box: Box) -> CellDay:
        """A local day, hour by hour. A day that lacks a step is refused."""
        product = self.product
        middles, hours = self._middles(date, box)
        stamps = product.stamps_around(middles)
        if lacking := self.lacking(date, box):
            absent = [name for name in product.required if lacking[0] not in product.stacks[name].steps]
            some = f" ({', '.join(absent)})" if len(absent) < len(product.required) else ""
            raise InputError(
                "The local day {date} needs every {pace} {label} step {period}, but {count} of the {needed} are "
                "missing, first {first}. The files hold {held}. Download the rest.",
                date=date,
                pace=product.pace,
                label=product.label,
                period=from_to(stamps[0], stamps[-1]),
                count=len(lacking),
                needed=len(stamps),
                first=lacking[0].strftime("%Y-%m-%d %H:%M") + some,
                held=self._period(),
            )
        values = product.weather_at(middles, box, hourly=True)
        cells = self.product.cells.part(box)
        spare = ("rain",) if product.has_sunshine else ("rain", "shortwave")
        if blank := [name for name, array in values.items() if name not in spare and np.isnan(array).any()]:
            raise InputError(
                "{label} has no {name} on {date} in or near {cells}. It leaves out the sea and small islands; there, "
                "use a station.",
                label=product.label,
                name=blank[0],
                date=date,
                cells=cells,
            )
        return CellDay(cells, {n: np.take_along_axis(v, hours, 0) for n, v in values.items()}, middles, hours)

    def at(self, latitude: float, longitude: float) -> Weather:
        """The cell that holds a point, as a station with hourly rows. It reads every file.

        Parameters
        ----------
        latitude, longitude
            The point [degrees, south and west negative].
        """
        product, label = self.product, self.product.label
        box = product.cells.holding(latitude, longitude, label)
        first, last = min(product.steps), max(product.steps)
        ends = pd.date_range(first - product.step + HOUR, last, freq=HOUR, name="time")
        middles = ends - HOUR / 2
        parts = [product.weather_at(middles[n : n + 720], box, True) for n in range(0, len(ends), 720)]
        table = pd.DataFrame(
            {name: np.concatenate([p[name].ravel() for p in parts]) for name in parts[0]}, ends
        )
        if table["air_temperature"].isna().all():
            raise InputError(
                "{label} has no land near latitude {latitude:g}, longitude {longitude:g}. Choose a point on land.",
                label=label,
                latitude=latitude,
                longitude=longitude,
            )
        centre = self.product.cells.part(box).longitude.first
        if chirps := self.rain_grid:
            days, day = np.unique((middles + int(hours_from_utc(centre)) * HOUR).date, return_inverse=True)
            rain = daily_rain(chirps, days, chirps.cells.holding(latitude, longitude, "CHIRPS"))
            table["rain"] = rain.ravel()[day] / 24
        drawn = Message("; its hours are drawn from {pace} steps", pace=product.pace)
        notes = [
            Message(
                "The weather is one cell of {label}, a model{drawn}.",
                label=label,
                drawn=drawn if product.step > HOUR else "",
            ),
            *product.notes,
        ]
        if product.sea_cells(first, box):
            notes.append(Message("That cell is sea, so it takes the mean of its neighbours."))
        return Weather(
            table[ends.ceil(product.step).isin(list(self.product.steps))].reindex(ends).tz_localize("UTC"),
            float(latitude),
            float(longitude),
            float(elevation_from_pressure(table["pressure"].mean())),
            self.wind_height,
            solar_clock(centre),
            HOUR,
            name=f"{label} at {latitude:g}, {longitude:g}",
            files=self.files,
            notes=tuple(notes),
            simulated=self.simulated,
        )
