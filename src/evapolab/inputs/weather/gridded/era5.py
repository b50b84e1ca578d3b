"""ERA5 and ERA5-Land: hourly steps, with their variables in one file or in many.

Sunshine and rain are totals. ERA5 gives the hour that ends at the stamp. ERA5-Land counts on from 00 UTC, so that
its value at 00 UTC is the whole day before; but its time-series service gives hours. No attribute says which, so
the values must.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from evapolab import steps
from evapolab._messages import Arg, Message, joined
from evapolab.errors import InputError
from evapolab.inputs.tables.table import AND
from evapolab.inputs.weather.gridded.cells import Box, Cells
from evapolab.inputs.weather.gridded.files import Header, read_box, read_header, require_cells
from evapolab.inputs.weather.gridded.reanalysis import HOUR, Limits, Reanalysis, between_stamps, shared_by_sun
from evapolab.inputs.weather.gridded.stack import Stack

_INSTANTS: Limits = {
    "t2m": (170, 345, "K"),
    "d2m": (150, 320, "K"),
    "u10": (-100, 100, "m/s"),
    "v10": (-100, 100, "m/s"),
    "sp": (30_000, 115_000, "Pa"),
}
_TOTALS = {"ssrd": ("J/m²", r"j.*|w.*2.*s|"), "tp": ("m", r"m( of water.*)?|met(er|re)s?|")}
_NOISE = {"ssrd": 10_000.0, "tp": 2e-5}  # J/m² and m: more than packing into two bytes can move a total
_MOST_IN_AN_HOUR = {"ssrd": 1500.0 * 3600, "tp": 0.4}
_SAMPLE = 240  # steps
_NEEDED = {
    "t2m": "2m temperature",
    "d2m": "2m dewpoint temperature",
    "u10": "10m u-component of wind",
    "v10": "10m v-component of wind",
}
_NAMES = (*_INSTANTS, *_TOTALS)
_BY_CELL_SIZE = {0.1: "ERA5-Land", 0.25: "ERA5"}


@dataclass(frozen=True, eq=False, repr=False)
class Era5(Reanalysis):
    running: frozenset[str] = frozenset()  # the totals that count on from 00 UTC

    @property
    def required(self) -> list[str]:
        return [name for name in self.stacks if name != "tp"]

    def weather_at(self, times: pd.DatetimeIndex, box: Box, hourly: bool) -> dict[str, np.ndarray]:
        stamps = self.stamps_around(times)
        read = self.read(stamps, box, _INSTANTS)
        blank = np.full_like(read["t2m"], np.nan)
        sunshine, rain = (
            self._hours(name, read[name], stamps) if name in read else blank for name in _TOTALS
        )
        if self.elevation is not None:
            read["sp"] = np.full_like(blank, 1000 * steps.air_pressure(self.elevation))
        instants = {
            "air_temperature": read["t2m"],
            "vapour_pressure": np.asarray(steps.saturation_vapour_pressure(read["d2m"])),
            "wind_speed": np.hypot(read["u10"], read["v10"]),
        }
        return {name: between_stamps(values, stamps, times) for name, values in instants.items()} | {
            "shortwave": shared_by_sun(sunshine / 3600, self.cells.part(box), stamps, times, hourly),
            "rain": rain[stamps.searchsorted(times)] * 1000,
            "pressure": between_stamps(read["sp"], stamps, times) / 1000,
        }

    def _hours(self, name: str, totals: np.ndarray, stamps: pd.DatetimeIndex) -> np.ndarray:
        """The amount in the hour that ends at each stamp."""
        hours = totals
        if name in self.running:
            restart = (stamps.hour == 1)[:, None, None]
            hours = np.where(restart, totals, np.diff(totals, axis=0, prepend=np.nan))
        if (wrong := (hours < -_NOISE[name]) | (hours > _MOST_IN_AN_HOUR[name])).any():
            stamp = stamps[np.nonzero(wrong)[0][0]]
            raise InputError(
                "{file} gives {name} = {value:g} {unit} in the hour to {stamp:%Y-%m-%d %H:%M} UTC, which is "
                "impossible. It was read as {kind}, as in the first days. Use files of one product, as downloaded.",
                file=self.stacks[name].steps[stamp][0].name,
                name=name,
                value=hours[wrong][0],
                unit=_TOTALS[name][0],
                stamp=stamp,
                kind=_kind(name in self.running),
            )
        return np.maximum(hours, 0)


def is_era5(header: Header) -> bool:
    return any(name in header.variables for name in (*_NAMES, "valid_time"))


def open_era5(files: Sequence[Path], elevation: float | None) -> Era5:
    """`elevation` [m] stands in for the surface pressure, if the files have none."""
    headers = {path: read_header(path) for path in files}
    if other := [path for path, header in headers.items() if "Tair_f_inst" in header.variables]:
        raise InputError(
            "{gldas} is GLDAS, but {era5} is ERA5. Give files of one product.",
            gldas=other[0].name,
            era5=files[0].name,
        )
    headers = {path: header for path, header in headers.items() if header.variables.keys() & set(_NAMES)}
    cells = next((header.cells for header in headers.values()), None)
    stacks = {name: stack for name in _NAMES if cells and (stack := _stack(name, headers, cells))}
    where = files[0].name if len(files) == 1 else Message("The set of {count} files", count=len(files))
    if (missing := [f"{name} ({_NEEDED[name]})" for name in _NEEDED if name not in stacks]) or not cells:
        raise InputError(
            "{where} lacks the ERA5 variables {missing}. Download them; if they came in other files, give the folder "
            "that holds them all.",
            where=where,
            missing=", ".join(missing),
        )
    if "sp" not in stacks and elevation is None:
        raise InputError(
            "{where} lacks ERA5's surface pressure, sp, which gives the height of the land. Download it too, or give "
            "that height in metres as {elevation}.",
            where=where,
            elevation=Arg("elevation"),
        )

    shown = {name: _runs_from_midnight(stacks[name]) for name in _TOTALS if name in stacks}
    label, running = _label_and_running(shown, cells, files[0], where)
    notes = [
        Message("{names} were read as {kind}.", names=joined(names, AND), kind=_kind(kind))
        if len(names) > 1
        else Message("{name} was read as {kind}.", name=names[0], kind=_kind(kind))
        for kind in (True, False)
        if (names := [name for name in shown if (name in running) == kind])
    ]
    if "ssrd" not in stacks:
        note = Message(
            "The {label} files have no sunshine (ssrd), which a grid needs for Ke and for totals.",
            label=label,
        )
        notes.append(note)
    if "sp" not in stacks:
        note = Message(
            "The {label} files have no surface pressure (sp); it is that of {elevation:g} m.",
            label=label,
            elevation=elevation,
        )
        notes.append(note)
    product = Era5(
        label,
        cells,
        HOUR,
        stacks,
        tuple(headers),
        any(header.simulated for header in headers.values()),
        tuple(notes),
        has_sunshine="ssrd" in stacks,
        elevation=None if "sp" in stacks else elevation,
        running=running,
    )
    if not product.steps:
        raise InputError(
            "{where} has no hour with all of {names}. Download them for the same days.",
            where=where,
            names=", ".join(stacks),
        )
    return product


def _stack(name: str, headers: Mapping[Path, Header], cells: Cells) -> Stack | None:
    held = {path: header for path, header in headers.items() if name in header.variables}
    found: dict[pd.Timestamp, tuple[Path, int | None]] = {}
    for path, header in reversed(held.items()):
        require_cells(path, header.cells, cells)
        if name in _TOTALS and not re.fullmatch(_TOTALS[name][1], header.variables[name].strip().lower()):
            raise InputError(
                "{path} has {name} in '{stated}', but ERA5 gives it in {unit}. Use the files as they were downloaded.",
                path=path.name,
                name=name,
                stated=header.variables[name],
                unit=_TOTALS[name][0],
            )
        found |= {time: (path, place) for place, time in enumerate(header.times)}
    if not found:
        return None
    times = pd.DatetimeIndex(list(found)).sort_values()
    if (times != times.floor(HOUR)).any() or (len(times) > 1 and np.diff(times).min() > HOUR):
        raise InputError(
            "{file} does not hold {name} hour by hour. Download the hourly product of ERA5 or ERA5-Land, with all 24 "
            "times of day.",
            file=next(iter(held)).name,
            name=name,
        )
    return Stack("ERA5", cells, (name,), {time: found[time] for time in times}, tuple(held), False)


def _runs_from_midnight(stack: Stack) -> bool | None:
    """Whether the stack's one variable counts on from 00 UTC; None if its first ten days do not show it."""
    (name,), known = stack.variables, list(stack.steps)[:_SAMPLE]
    if (box := _on_land(stack, known[-1])) is None:
        return None
    stamps = pd.DatetimeIndex(known)
    values = stack.read(stamps, box, filled=False)[name].reshape(len(stamps), -1)
    follows = np.diff(stamps) == pd.Timedelta(hours=1)
    change, restart = np.diff(values, axis=0)[follows], stamps.hour[1:][follows] == 1
    falls = change < -_NOISE[name]
    if falls[~restart].any():
        return False
    holds = (abs(change) <= _NOISE[name] / 10) & (values[1:][follows] > 10 * _NOISE[name])
    if (values > _MOST_IN_AN_HOUR[name]).any() or (falls[restart].any() and holds[~restart].any()):
        return True
    return None


def _on_land(stack: Stack, stamp: pd.Timestamp) -> Box | None:
    """A few cells round one that has a value."""
    path, place = stack.steps[stamp]
    whole, step = Box(*(range(axis.size) for axis in stack.cells)), slice(place or 0, (place or 0) + 1)
    land = np.flatnonzero(np.isfinite(read_box(path, stack.variables, step, whole, stack.cells)[1]))
    if not land.size:
        return None
    middle = divmod(int(land[land.size // 2]), len(whole.columns))
    return Box(*(part[max(n - 2, 0) : n + 3] for part, n in zip(whole, middle, strict=True)))


def _label_and_running(
    shown: Mapping[str, bool | None], cells: Cells, file: Path, where: str
) -> tuple[str, frozenset[str]]:
    """A total whose values show nothing, such as the rain of a dry week, goes with the other, or the product."""
    several = cells.latitude.size * cells.longitude.size > 1
    by_cells = _BY_CELL_SIZE.get(round(cells.latitude.step, 3)) if several else None
    by_name = "ERA5-Land" if re.search("era5.?land", file.name.lower()) else "ERA5"
    label = "ERA5-Land" if any(shown.values()) else by_cells or by_name
    usual = next((kind for kind in shown.values() if kind is not None), None)
    if usual is None and shown and not by_cells:
        raise InputError(
            "{where} does not show whether {names} count each hour or the day so far. Download whole days, on land, "
            "with ssrd (surface solar radiation downwards).",
            where=where,
            names=joined(shown, AND),
        )
    usual = label == "ERA5-Land" if usual is None else usual
    return label, frozenset(name for name, kind in shown.items() if (usual if kind is None else kind))


def _kind(running: bool) -> str:
    return Message("totals since 00 UTC") if running else Message("totals of each hour")
