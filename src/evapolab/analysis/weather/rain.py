"""The rain before an overpass: at gauges, as a map, and against albedo."""

import datetime as dt
from collections.abc import Iterable, Iterator, Mapping
from functools import partial
from numbers import Integral

import numpy as np
import pandas as pd
import xarray as xr
from pyproj import Proj

from evapolab._messages import Arg, Message
from evapolab.analysis.common import point_pixels
from evapolab.analysis.common.labels import Row, Runs, labelled, table_by_run
from evapolab.errors import InputError
from evapolab.inputs.geo.coordinates import Coordinates
from evapolab.inputs.geo.grid import Grid
from evapolab.inputs.scenes.quality import Quality
from evapolab.inputs.weather.gauges import Gauge
from evapolab.model.results.layer_sets import georeferenced
from evapolab.model.results.result import Result
from evapolab.steps.rain import spline_rain

Gauges = Gauge | Iterable[Gauge] | Mapping[str, Gauge]
FARTHEST_GAUGE_KM = 500


def _listed(gauges: Gauges) -> list[Gauge]:
    gauges = gauges.values() if isinstance(gauges, Mapping) else gauges
    found = list(gauges) if isinstance(gauges, Iterable) else [gauges]
    if not found or not all(isinstance(gauge, Gauge) for gauge in found):
        raise InputError("Expected rain gauges. Read each with read_gauge(path), and give them in a list.")
    return found


def _mean(gauge: Gauge, date: dt.date, days: int) -> float:
    before = pd.date_range(end=pd.Timestamp(date) - pd.Timedelta(days=1), periods=days)
    return float(gauge.rain.reindex(before).mean(skipna=False))


def rain_before(gauges: Gauges, date: dt.date | str) -> pd.DataFrame:
    """For each gauge, the mean rain [mm/day] of the 5 and the 15 days before `date`; NaN if one is unknown.

    Parameters
    ----------
    gauges
        From `read_gauge`, in a list or a dictionary.
    date
        A date, or text as YYYY-MM-DD. Its own rain does not count.
    """
    try:
        day = (
            dt.date.fromisoformat(date) if isinstance(date, str) else dt.date(date.year, date.month, date.day)
        )
    except (ValueError, AttributeError) as error:
        raise InputError(
            "'{date}' is not a date. Write it as 2018-09-24, or give run.date.", date=date
        ) from error
    rows = [
        (g.name, g.latitude, g.longitude, _mean(g, day, 5), _mean(g, day, 15), g.simulated)
        for g in _listed(gauges)
    ]
    return pd.DataFrame(
        rows, columns=["gauge", "latitude", "longitude", "mean_5_days", "mean_15_days", "simulated"]
    )


def _check(gauges: list[Gauge], days: int) -> None:
    if not isinstance(days, Integral) or not 1 <= days <= 366:
        raise InputError("days must be a whole number from 1 to 366, not {days}.", days=days)
    if unplaced := [gauge.name for gauge in gauges if gauge.latitude is None or gauge.longitude is None]:
        raise InputError(
            "The position of gauge {gauge} is not known. Give {latitude} and {longitude} to read_gauge.",
            gauge=unplaced[0],
            latitude=Arg("latitude"),
            longitude=Arg("longitude"),
        )


def _spline(gauges: list[Gauge], days: int, run: Result, grid: Grid) -> np.ndarray:
    """On the run's grid or its survey's. Distances are taken on the ground, whatever the run's CRS."""
    _check(gauges, days)
    longitude, latitude = run.grid.centre
    flat = Proj(proj="aeqd", lon_0=longitude, lat_0=latitude, ellps="WGS84", units="km")
    table = pd.DataFrame(
        [(*flat(gauge.longitude, gauge.latitude), _mean(gauge, run.date, days)) for gauge in gauges],
        [gauge.name for gauge in gauges],
        ["x", "y", "rain"],
    )
    radius = np.hypot(*np.multiply(run.grid.pixel_metres, run.grid.shape[::-1])) / 2000
    if (distance := np.hypot(table["x"], table["y"])).max() > radius + FARTHEST_GAUGE_KM:
        raise InputError(
            "Gauge {gauge} is {distance:,.0f} km from the middle of the scene. Are latitude and longitude swapped, or "
            "a minus sign missing? South and west are negative.",
            gauge=distance.idxmax(),
            distance=distance.max(),
        )
    known = table.dropna().groupby(["x", "y"], as_index=False).mean()  # gauges at one place count as one
    offsets = known[["x", "y"]] - known[["x", "y"]].mean()
    spreads = np.linalg.svd(offsets, compute_uv=False) if len(known) >= 3 else None
    if spreads is None or spreads[1] < 0.01 * spreads[0]:
        raise InputError(
            "A rain map needs three gauges, not on one line, that know all {days} days before {date}; {count} of "
            "the {total} know them. Add gauges; rain_before shows which have gaps.",
            days=days,
            date=run.date,
            count=len(known),
            total=len(gauges),
        )
    rain, coordinates = np.empty(grid.shape, np.float32), Coordinates(grid)
    for window in grid.blocks(512):
        place = coordinates.read(window)
        x, y = flat(place["longitude"], place["latitude"])
        rain[window.toslices()] = spline_rain(x, y, known["x"], known["y"], known["rain"])
    return rain


def rain_map(gauges: Gauges, run: Result, days: int = 5) -> xr.DataArray:
    """Mean rain [mm/day] of the `days` before a run, on its grid: a thin-plate spline through the gauges.

    Gauges with a gap in those days are left out. Beyond the outer gauges the map is only a guess.
    `views.layer_map`, `figures.maps`, `by_point` and `by_polygon` take it in a run's place; its layer is `rain`.

    Parameters
    ----------
    gauges
        From `read_gauge`, in a list or a dictionary.
    run
        It gives the date and the grid.
    days
        How many days to average, 1 to 366.
    """
    listed, run = _listed(gauges), labelled([run])[0][1]
    rain, simulated = _spline(listed, days, run, run.grid), any(gauge.simulated for gauge in listed)
    attributes = {
        "long_name": f"Mean rain of the {days} days before {run.date}{', simulated' if simulated else ''}",
        "units": "mm/day",
        "rain_from": str(run.date - dt.timedelta(days=int(days))),
        "rain_to": str(run.date - dt.timedelta(days=1)),
    }
    return georeferenced(rain, run.grid, "rain", attributes).assign_attrs(simulated=int(simulated))


def _at_gauges(gauges: list[Gauge], days: int, run: Result) -> Iterator[Row]:
    _check(gauges, days)
    run.require("albedo")
    for gauge, (name, x, y) in zip(gauges, point_pixels.placed(gauges, run.grid), strict=True):
        rain, albedo = _mean(gauge, run.date, days), point_pixels.mean_at(run, "albedo", x, y)
        remark: str = Message("The gauge lacks some of those days.") if np.isnan(rain) else ""
        if albedo is None or np.isnan(albedo):
            albedo, remark = np.nan, Message("The gauge's pixel is masked, or outside the scene.")
        row = {"gauge": name, "mean_rain": rain, "albedo": albedo}
        yield {**row, "remark": remark, "simulated": gauge.simulated}


def _line(gauges: list[Gauge], days: int, run: Result) -> Iterator[Row]:
    for layer in ("albedo", "ndvi"):
        run.require(layer)
    albedo = run.preview("albedo")
    land = np.isfinite(albedo) & (run.preview("ndvi") >= 0)
    if "water" in run:  # dark water has a high NDVI; a saved run may have either layer
        land &= run.preview("water") == 0
    elif "quality" in run:
        land &= run.preview("quality") & int(Quality.WATER) == 0
    x, y = _spline(gauges, days, run, run.survey.grid)[land].astype(float), albedo[land].astype(float)
    r = slope = intercept = mean = np.nan
    remark: str = Message("Too few clear pixels of land, or they all have one albedo.")
    if x.size > 2 and np.ptp(y):
        mean, remark = x.mean(), Message("The rain is the same everywhere.")
        if np.ptp(x) > 1e-5:
            r, (slope, intercept), remark = np.corrcoef(x, y)[0, 1], np.polyfit(x, y, 1), ""
    line = {"mean_rain": mean, "r": r, "slope": slope, "intercept": intercept, "n": x.size}
    yield {**line, "remark": remark, "simulated": any(gauge.simulated for gauge in gauges)}


def rain_against_albedo(
    gauges: Gauges, runs: Runs[Result], days: int = 5, *, at_gauges: bool = False
) -> pd.DataFrame:
    """For each run, the line albedo = slope · rain + intercept over its `n` clear land pixels, and its `r`.

    Rain is that of `rain_map`, in mm/day. `remark` says why a row has no line.

    Parameters
    ----------
    gauges, days
        As in `rain_map`.
    runs
        One run, several, or a dictionary from a name of your own to one or several.
    at_gauges
        Give instead a row for each run and `gauge`: its own `mean_rain`, and the `albedo` of its pixel.
    """
    rows_of = partial(_at_gauges if at_gauges else _line, _listed(gauges), days)
    return table_by_run(labelled(runs), rows_of)
