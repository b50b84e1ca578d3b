"""What GLDAS and ERA5 have in common: steps on a grid, from which the weather of any moment is drawn."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd

from evapolab import steps
from evapolab._messages import Message
from evapolab.errors import InputError
from evapolab.inputs.geo.grid import Numbers
from evapolab.inputs.weather.gridded.cells import Box, Cells
from evapolab.inputs.weather.gridded.stack import Stack

Limits = Mapping[str, tuple[float, float, str]]
"""The values that each variable can have, in the product's unit."""
HOUR = pd.Timedelta(hours=1)
_SLICES = 4  # of an hour, in which the sun's height is taken


@dataclass(frozen=True, eq=False, repr=False)
class Reanalysis(ABC):
    """`stacks` says where each variable lies, with the air's temperature first."""

    label: str
    cells: Cells
    step: pd.Timedelta
    stacks: Mapping[str, Stack]
    files: tuple[Path, ...]
    simulated: bool
    notes: tuple[str, ...] = ()
    has_sunshine: bool = True
    elevation: float | None = None  # m, given by the user where the files have no pressure

    @abstractmethod
    def weather_at(self, times: pd.DatetimeIndex, box: Box, hourly: bool) -> dict[str, np.ndarray]:
        """A station's variables by time and cell, at moments or over the hours that they are the middles of.

        Temperature, humidity, pressure and wind are linear between stamps. A step's mean sunshine is shared
        out in proportion to the sun's height. Rain is in mm/h.
        """

    @property
    def required(self) -> list[str]:
        """The variables without which a step is not whole."""
        return list(self.stacks)

    @cached_property
    def steps(self) -> frozenset[pd.Timestamp]:
        return frozenset.intersection(*(frozenset(self.stacks[name].steps) for name in self.required))

    @property
    def pace(self) -> str:
        return Message("hourly") if self.step == HOUR else Message("three-hourly")

    @property
    def is_one_cell(self) -> bool:
        return self.cells.latitude.size == self.cells.longitude.size == 1

    def stamps_around(self, times: pd.DatetimeIndex) -> pd.DatetimeIndex:
        """The steps from the last before these times to the first that is not."""
        return pd.date_range(times[0].ceil(self.step) - self.step, times[-1].ceil(self.step), freq=self.step)

    def sea_cells(self, stamp: pd.Timestamp, box: Box) -> int:
        name, stack = next(iter(self.stacks.items()))
        return int(np.isnan(stack.read([stamp], box, filled=False)[name]).sum())

    def read(self, stamps: pd.DatetimeIndex, box: Box, limits: Limits) -> dict[str, np.ndarray]:
        """Every variable by stamp and cell. An impossible value is refused."""
        found: dict[str, np.ndarray] = {}
        for stack in dict.fromkeys(self.stacks.values()):
            found |= stack.read(stamps, box)
        for name, (low, high, unit) in limits.items():
            if name in found and (wrong := (found[name] < low) | (found[name] > high)).any():
                raise InputError(
                    "{path} has {name} = {value:g}, which is impossible in {unit}. Use files in {label}'s own units.",
                    path=self.stacks[name].steps[stamps[np.nonzero(wrong)[0][0]]][0].name,
                    name=name,
                    value=found[name][wrong][0],
                    unit=unit,
                    label=self.label,
                )
        return found


def between_stamps(values: np.ndarray, stamps: pd.DatetimeIndex, times: pd.DatetimeIndex) -> np.ndarray:
    """Instants at `stamps`, linear to `times`. Before the first that is known, that one holds."""
    after = stamps.searchsorted(times)
    share = ((times - stamps[after - 1]) / (stamps[1] - stamps[0])).to_numpy()[:, None, None]
    earlier, later = values[after - 1], values[after]
    return np.where(np.isnan(earlier), later, earlier + share * (later - earlier))


def shared_by_sun(
    means: np.ndarray, cells: Cells, stamps: pd.DatetimeIndex, times: pd.DatetimeIndex, hourly: bool
) -> np.ndarray:
    """Sunshine at `times`, or in the hours round them, from the means of the steps that end at `stamps`."""
    after, hours = stamps.searchsorted(times), int((stamps[1] - stamps[0]) / HOUR)
    day_of_year, start = sun_clock(stamps[:-1])
    moments = (np.arange(hours * _SLICES) + 0.5) / _SLICES
    slices = np.stack([sun_height(cells, day_of_year, start + moment) for moment in moments])
    by_hour = slices.reshape(hours, -1, *slices.shape[1:]).mean(axis=1)
    if hourly:
        sun = by_hour[((times - stamps[after - 1]) // HOUR).to_numpy(), after - 1]
    else:
        sun = sun_height(cells, *sun_clock(times))
    mean_sun = by_hour.mean(axis=0)[after - 1]
    return means[after] * np.divide(sun, mean_sun, out=np.ones_like(sun), where=mean_sun > 0)


def sun_clock(times: pd.DatetimeIndex) -> tuple[np.ndarray, np.ndarray]:
    """Day of the year and UTC hour, shaped to go with arrays by time, latitude and longitude."""
    moments = times.to_numpy()
    days = moments.astype("M8[D]")
    day_of_year = (days - moments.astype("M8[Y]")).astype(int) + 1
    return day_of_year[:, None, None], ((moments - days) / np.timedelta64(1, "h"))[:, None, None]


def sun_height(cells: Cells, day_of_year: np.ndarray, hour: np.ndarray) -> np.ndarray:
    """The cosine of the solar zenith by time and cell; 0 at night."""
    omega = steps.hour_angle(hour, cells.longitude.centres, day_of_year)
    return np.maximum(
        steps.cos_zenith(cells.latitude.centres[:, None], steps.declination(day_of_year), omega), 0
    )


def elevation_from_pressure(pressure: Numbers) -> Numbers:
    """The elevation [m] at which the standard atmosphere has this pressure [kPa] (FAO-56, equation 7).

    >>> round(elevation_from_pressure(81.8), -1)
    1800.0
    """
    return 293 / 0.0065 * (1 - (pressure / 101.3) ** (1 / 5.26))
