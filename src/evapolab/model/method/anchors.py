"""Five ways to choose the cold and the hot pixels. Each is deterministic."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from evapolab._messages import Arg
from evapolab.errors import CalibrationError
from evapolab.inputs.geo.grid import Grid
from evapolab.inputs.scenes.legends import Legend
from evapolab.inputs.weather.grid_record import GriddedWeather
from evapolab.inputs.weather.record import Weather
from evapolab.model.engine.lattice import Lattice
from evapolab.steps._field import Field

_NEAR_MEAN = 0.2  # K: pixels this close to their pool's mean Ts count as equally typical
_SHORTLIST = 200
_POOL_POINTS = 400
PERCENTILE, MANUAL, _STATION = (Arg("anchors", rule) for rule in ("percentile", "manual", "station"))

Percentiles = tuple[float, float]
"""That of the cold pool, and that of the hot one."""


class Pool(NamedTuple):
    """The pixels that passed an anchor's filters: how many, and an even share of them to plot."""

    size: int = 0
    x: tuple[float, ...] = ()
    y: tuple[float, ...] = ()
    ndvi: tuple[float, ...] = ()
    ts: tuple[float, ...] = ()


@dataclass(frozen=True)
class Selection:
    """Anchor pixels on the scene's grid: first `cold_count` cold ones, then the hot ones."""

    rows: np.ndarray
    columns: np.ndarray
    cold_count: int = 1
    cold_pool: Pool = field(default_factory=Pool)
    hot_pool: Pool = field(default_factory=Pool)


@dataclass(frozen=True)
class Candidates:
    """Pixels that may be anchors, as positions in the flattened survey."""

    lattice: Lattice
    ndvi: np.ndarray
    ts: np.ndarray
    land: np.ndarray
    water: np.ndarray

    def pixels(self, positions: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        rows, columns = np.divmod(positions, self.lattice.grid.shape[1])
        return rows * self.lattice.stride, columns * self.lattice.stride

    def pool(self, positions: np.ndarray) -> Pool:
        shown = _evenly(positions, _POOL_POINTS)
        values = (*self.lattice.full.xy(*self.pixels(shown)), self.ndvi[shown], self.ts[shown])
        return Pool(positions.size, *(tuple(column.tolist()) for column in values))

    def select(
        self, cold: np.ndarray, hot: np.ndarray, cold_pool: np.ndarray, hot_pool: np.ndarray
    ) -> Selection:
        pixels = self.pixels(np.concatenate([cold, hot]))
        return Selection(*pixels, cold.size, self.pool(cold_pool), self.pool(hot_pool))


def _evenly(values: np.ndarray, count: int) -> np.ndarray:
    """At most `count` values: the middles of equal slices."""
    count = min(count, values.size)
    return values[((np.arange(count) + 0.5) * values.size / count).astype(int)]


def in_classes(land_cover: np.ndarray, legend: Legend, anchor_classes: tuple[int, ...] | None) -> np.ndarray:
    """The land-cover mask: the classes asked for, or else all that the legend does not rule out."""
    if anchor_classes is not None:
        return np.isin(land_cover, anchor_classes)
    ruled_out = [code for code, entry in legend.items() if entry.kind != "land"]
    return ((land_cover > 0) | ((land_cover == 0) & (0 in legend))) & ~np.isin(land_cover, ruled_out)


def find_candidates(
    lattice: Lattice,
    ndvi: np.ndarray,
    ts_datum: np.ndarray,
    water: np.ndarray,
    near_masked: np.ndarray,
    anchor_land: Field,
    masked_percent: float,
) -> Candidates:
    """Valid, clear pixels away from cloud and gaps. Land also has to lie inside the land-cover mask."""

    def flat(values: Field) -> np.ndarray:
        return np.broadcast_to(values, lattice.grid.shape).ravel()

    ndvi, ts, water = flat(ndvi), flat(ts_datum), flat(water).astype(bool, copy=False)
    clear = np.isfinite(ts + ndvi) & ~near_masked.ravel()
    land = clear & (ndvi >= 0) & ~water
    if not clear.any():
        raise CalibrationError(
            "The anchor pool is empty: no pixel is clear of cloud and gaps ({percent:.0f} % of the scene is masked). "
            "Lower {setting}, or choose a clearer scene.",
            percent=masked_percent,
            setting=Arg("anchor_buffer"),
        )
    if not land.any():
        raise CalibrationError("The anchor pool is empty: all is water or snow. Choose an area with land.")
    if not (allowed := np.flatnonzero(land & flat(anchor_land))).size:
        raise CalibrationError(
            "The anchor pool is empty: no clear pixel lies in the land-cover mask. Change {setting} or the "
            "land-cover map.",
            setting=Arg("anchor_classes"),
        )
    return Candidates(lattice, ndvi, ts, allowed, np.flatnonzero(clear & water))


@dataclass(frozen=True)
class HotFilter:
    """The albedo and wetness filters of the hot pool. An unknown Ke passes."""

    albedo: Field
    albedo_max: float
    ke: Field
    ke_max: float

    def passing(self, hot: np.ndarray, candidates: Candidates) -> np.ndarray:
        shape = candidates.lattice.grid.shape
        albedo = np.broadcast_to(self.albedo, shape)[np.divmod(hot, shape[1])]
        if not (hot := hot[albedo < self.albedo_max]).size:
            raise CalibrationError(
                "The hot pool is empty: no candidate has albedo below {setting} = {limit:g}. Raise it above "
                "{lowest:.2f}, the lowest among them.",
                setting=Arg("hot_albedo_max"),
                limit=self.albedo_max,
                lowest=albedo.min(),
            )
        ke = np.broadcast_to(self.ke, shape)[np.divmod(hot, shape[1])]
        if not (hot := hot[~(ke > self.ke_max)]).size:
            raise CalibrationError(
                "The hot pool is empty: the soil is still wet from rain (Ke {ke:.2f} is above {setting} = "
                "{limit:g}). Choose a drier date, raise {setting}, or try {station}.",
                ke=ke.min(),
                setting=Arg("hot_ke_max"),
                limit=self.ke_max,
                station=_STATION,
            )
        return hot


def _typical(candidates: Candidates, pool: np.ndarray, albedo: Field) -> np.ndarray:
    """Of the pixels nearest the pool's mean Ts, the one with the most even surroundings.

    An albedo unlike the pool's counts against a pixel too. Otherwise a small change of settings could swap
    a dark soil for a bright one of the same Ts, and the whole map would jump with the anchor's Rn.
    """
    distance = np.abs(candidates.ts[pool] - candidates.ts[pool].mean(dtype=float))
    near = np.flatnonzero(distance <= max(_NEAR_MEAN, distance.min()))
    shortlist = pool[near[np.argsort(distance[near], kind="stable")[:_SHORTLIST]]]
    height, width = candidates.lattice.grid.shape
    rows, columns = np.divmod(shortlist[:, None], width)
    down, across = np.divmod(np.arange(9), 3)
    around = np.clip(rows + down - 1, 0, height - 1) * width + np.clip(columns + across - 1, 0, width - 1)
    albedo = np.broadcast_to(albedo, (height, width))
    oddness = np.abs(albedo[rows, columns].ravel() - albedo[np.divmod(pool, width)].mean(dtype=float))
    # 0.05 in NDVI and 0.02 in albedo weigh as much as 1 K.
    unevenness = candidates.ts[around].std(axis=1) + candidates.ndvi[around].std(axis=1) / 0.05
    return shortlist[[(np.nan_to_num(unevenness, nan=100) + oddness / 0.02).argmin()]]


def _by_ndvi(candidates: Candidates, percentiles: Percentiles) -> tuple[np.ndarray, ...]:
    ndvi = candidates.ndvi[candidates.land]
    green, bare = np.percentile(ndvi, percentiles)
    return candidates.land[ndvi >= green], candidates.land[ndvi <= bare]


def by_percentile(
    candidates: Candidates, hot_filter: HotFilter, of_ndvi: Percentiles, of_ts: Percentiles
) -> Selection:
    """The coolest of the greenest and the hottest of the barest, after Allen et al. (2013)."""
    ts, albedo = candidates.ts, hot_filter.albedo
    cold, hot = _by_ndvi(candidates, of_ndvi)
    hot = hot_filter.passing(hot, candidates)
    cold = cold[ts[cold] <= np.percentile(ts[cold], of_ts[0])]
    hot = hot[ts[hot] >= np.percentile(ts[hot], of_ts[1])]
    return candidates.select(_typical(candidates, cold, albedo), _typical(candidates, hot, albedo), cold, hot)


def by_ensemble(
    candidates: Candidates, hot_filter: HotFilter, of_ndvi: Percentiles, of_ts: Percentiles, size: int
) -> Selection:
    """Many anchors of each kind, with percentiles of the whole scene, after Oliveira (2018)."""
    ts = candidates.ts
    cool, warm = np.percentile(ts[candidates.land], of_ts)
    cold, hot = _by_ndvi(candidates, of_ndvi)
    if not (cold := cold[ts[cold] <= cool]).size:
        raise CalibrationError(
            "The cold pool is empty: none of the greenest pixels is below {ts:.1f} K ({setting} = {limit:g}). "
            "Raise it, or lower {other}.",
            ts=cool,
            setting=Arg("cold_ts_percentile"),
            limit=of_ts[0],
            other=Arg("cold_ndvi_percentile"),
        )
    if not (hot := hot[ts[hot] >= warm]).size:
        raise CalibrationError(
            "The hot pool is empty: none of the barest pixels is above {ts:.1f} K ({setting} = {limit:g}). "
            "Lower it, or raise {other}.",
            ts=warm,
            setting=Arg("hot_ts_percentile"),
            limit=of_ts[1],
            other=Arg("hot_ndvi_percentile"),
        )
    hot = hot_filter.passing(hot, candidates)
    members = (_evenly(pool[np.argsort(ts[pool], kind="stable")], size) for pool in (cold, hot))
    return candidates.select(next(members), next(members), cold, hot)


def _coldest_water(candidates: Candidates) -> np.ndarray:
    if not (water := candidates.water).size:
        raise CalibrationError(
            "The cold pool is empty: there is no open water clear of cloud and gaps. Widen the area to take in a "
            "lake or river, or use {percentile}.",
            percentile=PERCENTILE,
        )
    return water[[candidates.ts[water].argmin()]]


def by_extremes(candidates: Candidates, hot_filter: HotFilter, bare_ndvi_max: float) -> Selection:
    """The coldest open water and the hottest bare soil, as in classic SEBAL."""
    cold, land = _coldest_water(candidates), candidates.land
    if not (bare := land[candidates.ndvi[land] < bare_ndvi_max]).size:
        raise CalibrationError(
            "The hot pool is empty: no land has NDVI below {setting} = {limit:g}. Raise it, or use {station} where "
            "nothing is dry.",
            setting=Arg("bare_ndvi_max"),
            limit=bare_ndvi_max,
            station=_STATION,
        )
    bare = hot_filter.passing(bare, candidates)
    return candidates.select(cold, bare[[candidates.ts[bare].argmax()]], candidates.water, bare)


def by_station(candidates: Candidates, weather: Weather) -> Selection:
    """The coldest open water and the station's own pixel, after Mendonça et al."""
    if isinstance(weather, GriddedWeather):
        raise CalibrationError(
            "{station} needs a weather station inside the scene, and this weather is a grid. Use {percentile}, or "
            "give a station's table.",
            station=_STATION,
            percentile=PERCENTILE,
        )
    grid = candidates.lattice.full
    station = grid.index(*grid.from_lonlat(weather.longitude, weather.latitude))
    if station is None:
        raise CalibrationError(
            "{station} needs the station inside the scene, and it lies outside. Widen the area, or use "
            "{percentile}.",
            station=_STATION,
            percentile=PERCENTILE,
        )
    rows, columns = candidates.pixels(_coldest_water(candidates))
    return Selection(
        np.append(rows, station[0]), np.append(columns, station[1]), 1, candidates.pool(candidates.water)
    )


def by_hand(grid: Grid, cold_xy: tuple[float, float] | None, hot_xy: tuple[float, float] | None) -> Selection:
    """The pixels that hold the two given points."""

    def pixel(name: str, xy: tuple[float, float] | None) -> tuple[int, int]:
        if xy is None:
            raise CalibrationError(
                "{manual} needs {name}: the anchor's x,y in the scene's CRS.", name=Arg(name), manual=MANUAL
            )
        if (found := grid.index(*xy)) is None:
            raise CalibrationError("{name} = {outside}", name=Arg(name), outside=grid.outside(*xy))
        return found

    return Selection(*np.transpose([pixel("cold_xy", cold_xy), pixel("hot_xy", hot_xy)]))
