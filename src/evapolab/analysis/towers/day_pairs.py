"""One run against one tower: the fluxes at the overpass, and ET and Kc of its day."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress

import numpy as np
from rasterio.windows import Window

from evapolab import steps
from evapolab._messages import Arg, Message, text_of
from evapolab.analysis.common import point_pixels
from evapolab.analysis.towers.closure import ClosedTower
from evapolab.analysis.towers.stations import Station
from evapolab.errors import CalibrationError, InputError
from evapolab.inputs.geo.grid import Grid
from evapolab.inputs.towers.tower import DAY, FLUXES, Tower
from evapolab.inputs.weather.local_day import local_date
from evapolab.model.method.grid_weather import reference_et_map
from evapolab.model.results.explanations import mask_reasons
from evapolab.model.results.result import Result
from evapolab.model.results.saved_runs import SavedRun

Row = dict[str, object]
"""A variable with its `modelled` and `measured` values, or with the `reason` for having none."""

AT_OVERPASS = (*FLUXES, "albedo")
_KC_UNITS = {"alfalfa": Message("of alfalfa"), "grass": Message("of grass")}
_DISPLACEMENT = 0.67  # of the canopy's height


class NoValue(Exception):
    """Why one side of a pair is missing."""


def square_at(grid: Grid, tower: Tower, size: int) -> point_pixels.Weights:
    where = point_pixels.square(grid, *grid.from_lonlat(tower.longitude, tower.latitude), size)
    if where is None:
        raise NoValue(Message("The tower lies outside the scene."))
    return where


def _footprint(run: Result, tower: Tower, now: Mapping[str, float]) -> point_pixels.Weights:
    if tower.interval == DAY:
        raise NoValue(
            Message("A footprint needs the wind at the overpass, which a daily record lacks. Use a window.")
        )
    if tower.height is None or tower.canopy_height is None:
        raise NoValue(
            Message(
                "A footprint needs the tower's {height} and {canopy}: give them when it is read.",
                height=Arg("height"),
                canopy=Arg("canopy_height"),
            )
        )
    wind, u_star, direction = (now.get(name, np.nan) for name in ("wind_speed", "u_star", "wind_direction"))
    displacement = _DISPLACEMENT * tower.canopy_height
    if not (wind > 0 and u_star > 0 and np.isfinite(direction) and tower.height > displacement):
        raise NoValue(
            Message("A footprint needs wind speed, direction and u* at the overpass, from above the canopy.")
        )
    scale = float(steps.footprint_scale(wind, tower.height, displacement, u_star))
    return point_pixels.upwind(run.grid, tower.longitude, tower.latitude, direction, scale)


def _modelled(run: Result, layer: str, where: point_pixels.Weights) -> float:
    if layer == "kc":
        return _modelled(run, "et_daily", where) / _reference(run, where)
    if layer not in run:
        raise NoValue(Message("The run was saved without {layer}.", layer=layer))
    try:
        value = point_pixels.weighted_mean(point_pixels.values_at(run, [layer], where)[layer], where)
    except (CalibrationError, InputError) as error:
        raise NoValue(str(error)) from error
    if np.isnan(value):
        flags = np.zeros(1)
        with suppress(CalibrationError):  # the flags need anchors, which Rn and G do not
            flags = point_pixels.values_at(run, ["quality"], where)["quality"] if "quality" in run else flags
        why = mask_reasons(int(np.bitwise_or.reduce(np.nan_to_num(flags).astype(int))))
        raise NoValue(
            Message("Its pixel is masked: {why}.", why=why)
            if why
            else Message("The run has no value at the tower.")
        )
    return value


def _reference(run: Result, where: point_pixels.Weights) -> float:
    """The day's reference ET at these pixels. A saved run may hold no map of it."""
    if "reference_et_daily" in run:
        return _modelled(run, "reference_et_daily", where)

    def from_weather(window: Window) -> dict[str, np.ndarray]:
        grid, reference = run.grid.crop(window), run.settings.reference
        demand = reference_et_map(run.weather, grid, run.date, reference)
        seen = np.isfinite(run.window(["et_daily"], window)["et_daily"])
        return {"reference": np.where(seen, demand, np.nan)}

    try:
        # A station's one value is in the record. Gridded weather has one for each pixel, and is read again.
        saved = run.record["values"] if isinstance(run, SavedRun) else {}
        value = saved.get("reference_et_daily")
        if value is None:
            values = point_pixels.read_at(run.grid, from_weather, ["reference"], where)["reference"]
            value = point_pixels.weighted_mean(values, where)
    except InputError as error:
        raise NoValue(
            Message("Kc needs the reference ET at the tower, which was not saved. {error}", error=error)
        ) from error
    if not value > 0:
        raise NoValue(Message("The run has no daily reference ET at the tower."))
    return value


def _albedo(now: Mapping[str, float]) -> float:
    if not {"sw_in", "sw_out"} <= now.keys():
        raise NoValue(Message("Its table lacks the sunlight that arrives (SW_IN) or is reflected (SW_OUT)."))
    if not 0 < now["sw_out"] < now["sw_in"]:
        raise NoValue(Message("The tower has no data then."))
    return now["sw_out"] / now["sw_in"]


def _measured(run: Result, closed: ClosedTower, now: Mapping[str, float], variable: str) -> float:
    if variable == "albedo":
        return _albedo(now)
    date = local_date(closed.tower, run.time)  # across the date line, not the run's own date
    day = closed.days.loc[date] if date in closed.days.index else None
    value = now[variable] if variable in now else np.nan if day is None else day["et"]
    if np.isnan(value):
        if day is not None and day["reason"] and variable not in ("rn", "g"):
            raise NoValue(Message("The tower's day was dropped: {reason}", reason=day["reason"]))
        raise NoValue(Message("The tower has no data then."))
    return float(value)


def day_pairs(
    run: Result, closed: ClosedTower, variables: Sequence[str], sampling: str, size: int
) -> Iterator[Row]:
    tower, now = closed.tower, closed.at(run.time)
    if tower.interval == DAY:
        variables = [name for name in variables if name not in AT_OVERPASS] or variables
    if isinstance(tower, Station):
        variables = ["rn"] if "rn" in variables else variables
    for variable in variables:
        row: Row = {"variable": variable}
        try:
            if tower.interval == DAY and variable in AT_OVERPASS:
                raise NoValue(Message("A daily record has no fluxes at the overpass."))
            if isinstance(tower, Station) and variable != "rn":
                raise NoValue(Message("A weather station gives only Rn."))
            where = square_at(run.grid, tower, size)
            # Rn, G and albedo are measured at the mast itself; only the turbulent fluxes come from upwind.
            if sampling == "footprint" and variable not in ("rn", "g", "albedo"):
                where = _footprint(run, tower, now)
            modelled, measured = _modelled(run, variable, where), _measured(run, closed, now, variable)
            if variable == "kc":
                measured, row["unit"] = measured / _reference(run, where), _KC_UNITS[run.settings.reference]
            yield row | {"modelled": modelled, "measured": measured}
        except NoValue as why:
            yield row | {"reason": text_of(why)}
