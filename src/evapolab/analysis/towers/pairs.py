"""Maps against one tower: a run at its overpass and over its day, or a total against the tower's sum.

Each row has a variable with its `modelled` and `measured` values, or with the `reason` for having none.
"""

import datetime as dt
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress

import numpy as np
import pandas as pd
from rasterio.windows import Window

from evapolab import steps
from evapolab._messages import Arg, Message, joined, text_of
from evapolab.analysis.common.labels import Row
from evapolab.analysis.common.point_pixels import Weights, read_at, square, upwind, values_at, weighted_mean
from evapolab.analysis.towers.closure import HALF_HOUR, ClosedTower
from evapolab.analysis.towers.stations import Station
from evapolab.errors import CalibrationError, InputError
from evapolab.inputs.geo.grid import Grid
from evapolab.inputs.towers.tower import DAY, FLUXES, Tower
from evapolab.inputs.weather.local_day import local_date
from evapolab.model.method.grid_weather import reference_et_map
from evapolab.model.results.explanations import mask_reasons
from evapolab.model.results.layer_sets import Maps
from evapolab.model.results.result import Result
from evapolab.model.results.saved_runs import SavedRun

AT_OVERPASS = (*FLUXES, "albedo")
TOTAL = "et_total"
MOST_MISSING = 0.2  # of a period's days
LONGEST_MISSING = 7  # days in a row
_KC_UNITS = {"alfalfa": Message("of alfalfa"), "grass": Message("of grass")}
_DISPLACEMENT = 0.67  # of the canopy's height


class NoValue(InputError):
    """Why one side of a pair is missing."""


def _square(grid: Grid, tower: Tower, size: int) -> Weights:
    if (where := square(grid, *grid.from_lonlat(tower.longitude, tower.latitude), size)) is None:
        raise NoValue("The tower lies outside the scene.")
    return where


def _footprint(run: Result, tower: Tower, now: Mapping[str, float]) -> Weights:
    if tower.interval == DAY:
        raise NoValue("A footprint needs the wind at the overpass, which a daily record lacks. Use a window.")
    if tower.height is None or tower.canopy_height is None:
        raise NoValue(
            "A footprint needs the tower's {height} and {canopy}: give them when it is read.",
            height=Arg("height"),
            canopy=Arg("canopy_height"),
        )
    wind, u_star, direction = (now.get(name, np.nan) for name in ("wind_speed", "u_star", "wind_direction"))
    displacement = _DISPLACEMENT * tower.canopy_height
    if not (wind > 0 and u_star > 0 and np.isfinite(direction) and tower.height > displacement):
        raise NoValue(
            "A footprint needs wind speed, direction and u* at the overpass, from above the canopy."
        )
    scale = float(steps.footprint_scale(wind, tower.height, displacement, u_star))
    return upwind(run.grid, tower.longitude, tower.latitude, direction, scale)


def _mean(grid: Grid, read: Callable[[Window], np.ndarray], where: Weights) -> float:
    try:
        return weighted_mean(read_at(grid, read, where), where)
    except (CalibrationError, InputError) as error:
        raise NoValue(error) from error


def _modelled(run: Result, layer: str, where: Weights) -> float:
    if layer == "kc":
        return _modelled(run, "et_daily", where) / _reference(run, where)
    if layer not in run:
        raise NoValue("The run was saved without {layer}.", layer=layer)
    value = _mean(run.grid, lambda window: run.window([layer], window)[layer], where)
    if np.isnan(value):
        with suppress(CalibrationError):  # the flags need anchors, which Rn and G do not
            flags = values_at(run, "quality", where) if "quality" in run else np.zeros(1)
            if why := mask_reasons(int(np.bitwise_or.reduce(np.nan_to_num(flags).astype(int)))):
                raise NoValue("Its pixel is masked: {why}.", why=why)
        raise NoValue("The run has no value at the tower.")
    return value


def _reference(run: Result, where: Weights) -> float:
    """The day's reference ET at these pixels. A saved run may hold no map of it."""
    if "reference_et_daily" in run:
        return _modelled(run, "reference_et_daily", where)

    def from_weather(window: Window) -> np.ndarray:
        demand = reference_et_map(run.weather, run.grid.crop(window), run.date, run.settings.reference)
        return np.where(np.isfinite(run.window(["et_daily"], window)["et_daily"]), demand, np.nan)

    # A station's one value is in the record. Gridded weather has one for each pixel, and is read again.
    value = run.record["values"].get("reference_et_daily") if isinstance(run, SavedRun) else None
    try:
        value = _mean(run.grid, from_weather, where) if value is None else value
    except NoValue as error:
        raise NoValue(
            "Kc needs the reference ET at the tower, which was not saved. {error}", error=error
        ) from error
    if not value > 0:
        raise NoValue("The run has no daily reference ET at the tower.")
    return value


def _measured(run: Result, closed: ClosedTower, now: Mapping[str, float], variable: str) -> float:
    if variable == "albedo":
        if not {"sw_in", "sw_out"} <= now.keys():
            raise NoValue("Its table lacks the sunlight that arrives (SW_IN) or is reflected (SW_OUT).")
        if 0 < now["sw_out"] < now["sw_in"]:
            return now["sw_out"] / now["sw_in"]
    else:
        date = local_date(closed.tower, run.time)  # across the date line, not the run's own date
        if not np.isnan(value := now.get(variable, closed.days["et"].get(date, np.nan))):
            return float(value)
        if variable not in ("rn", "g") and (reason := closed.days["reason"].get(date)):
            raise NoValue("The tower's day was dropped: {reason}", reason=reason)
    raise NoValue("The tower has no data then.")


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
                raise NoValue("A daily record has no fluxes at the overpass.")
            if isinstance(tower, Station) and variable != "rn":
                raise NoValue("A weather station gives only Rn.")
            where = _square(run.grid, tower, size)
            # Rn, G and albedo are measured at the mast itself; only the turbulent fluxes come from upwind.
            if sampling == "footprint" and variable not in ("rn", "g", "albedo"):
                where = _footprint(run, tower, now)
            modelled, measured = _modelled(run, variable, where), _measured(run, closed, now, variable)
            if variable == "kc":
                measured, row["unit"] = measured / _reference(run, where), _KC_UNITS[run.settings.reference]
            yield row | {"modelled": modelled, "measured": measured}
        except NoValue as why:
            yield row | {"reason": text_of(why)}


def period_pair(total: Maps, closed: ClosedTower, sampling: str, size: int) -> Row:
    first, last = total.period()
    row: Row = {"variable": TOTAL, "last_day": pd.Timestamp(last)}
    try:
        if sampling == "footprint":
            raise NoValue("A footprint holds for one overpass, not for a total. Use a window.")
        where = _square(total.grid, closed.tower, size)
        measured, filled = _summed(closed, first, last)
        modelled = _mean(total.grid, lambda window: total.reader([TOTAL])(window)[TOTAL], where)
        if np.isnan(modelled):
            raise NoValue("The total has no value at the tower, which was not seen often enough.")
        return row | {"modelled": modelled, "measured": measured, "filled_days": filled}
    except NoValue as why:
        return row | {"reason": text_of(why)}


def _summed(closed: ClosedTower, first: dt.date, last: dt.date) -> tuple[float, int]:
    """The tower's ET over these days [mm], and how many of them had to be filled."""
    record = closed.days["et"].set_axis(pd.to_datetime(closed.days.index))
    # Days just outside the period help to bridge a gap at its edge.
    margin = dt.timedelta(days=LONGEST_MISSING)
    around = record.reindex(pd.date_range(first - margin, last + margin))
    period = slice(LONGEST_MISSING, -LONGEST_MISSING)
    missing = around.iloc[period].isna()
    count, longest = int(missing.sum()), int(missing.groupby((~missing).cumsum()).sum().max())
    if count > MOST_MISSING * len(missing) or longest > LONGEST_MISSING:
        screened = closed.days["dropped"].max() * closed.tower.interval > closed.settings.most_bad * HALF_HOUR
        why = Message(
            "The tower is missing {count} of the {days} days to {last}, up to {longest} in a row; a sum may "
            "lack {share:.0%}, and {row} in a row.",
            count=count,
            days=len(missing),
            last=last,
            longest=longest,
            share=MOST_MISSING,
            row=LONGEST_MISSING,
        )
        low, high, most = map(Arg, ("low_ratio", "high_ratio", "most_bad"))
        cure = Message(
            "A wider {low} and {high}, or a higher {most}, may keep more days.", low=low, high=high, most=most
        )
        raise NoValue(joined([why, cure]) if screened else why)
    return float(around.interpolate(limit_direction="both").iloc[period].sum()), count
