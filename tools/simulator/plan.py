"""A district as polygons: streams, woods, pivots and the farms that fill the rest."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import shapely
from scipy.interpolate import make_interp_spline
from scipy.ndimage import gaussian_filter1d
from shapely import affinity

FARM_SIZE = 1500.0  # m
Position = tuple[float, float]


class Parcel(NamedTuple):
    cover: str
    shape: shapely.Geometry
    day: float | None = None  # see covers.calendar
    name: str = ""


@dataclass(frozen=True)
class Plan:
    """Later parcels lie over earlier ones."""

    parcels: list[Parcel]
    streams: list[np.ndarray]
    ridge: np.ndarray
    roads: shapely.Geometry
    valley_floor: float  # m above the sea
    scale: float = 1  # stretches landforms and patches, for a region


def _wander(rng: np.random.Generator, count: int, length: float) -> np.ndarray:
    values = gaussian_filter1d(rng.normal(size=count), length)
    return (values - values.mean()) / values.std()


def course(rng: np.random.Generator, *through: Position, wiggle: float = 35) -> np.ndarray:
    """A winding line through some positions, as points 25 m apart."""
    along = np.append(0, np.hypot(*np.diff(through, axis=0).T).cumsum())
    line = make_interp_spline(along, through, k=min(2, len(through) - 1))(np.arange(0, along[-1], 25))
    return line + wiggle * np.transpose([_wander(rng, len(line), 5) for _ in range(2)])


def belt(rng: np.random.Generator, line: np.ndarray, first: float, last: float) -> shapely.Geometry:
    """A ragged strip along a line, with half-widths [m] from `first` to `last`."""
    ragged = np.exp(0.24 * _wander(rng, len(line), 7) + 0.16 * _wander(rng, len(line), 1.2))
    discs = shapely.buffer(shapely.points(line), np.linspace(first, last, len(line)) * ragged, quad_segs=4)
    return shapely.union_all(discs).simplify(6)


def block(centre: Position, width: float, length: float, angle: float) -> shapely.Geometry:
    x, y = centre
    return affinity.rotate(shapely.box(x - width / 2, y - length / 2, x + width / 2, y + length / 2), angle)


def pivot(rng: np.random.Generator, centre: Position, radius: float, *sown: float) -> list[Parcel]:
    """A centre pivot, in halves if it has two sowing days."""
    disc = shapely.Point(centre).buffer(radius, quad_segs=12)
    if len(sown) == 1:
        return [Parcel("pivot", disc, sown[0])]
    side = block((centre[0] + radius, centre[1]), 2 * radius, 4 * radius, 0)
    side = affinity.rotate(side, rng.uniform(0, 180), origin=centre)
    return [Parcel("pivot", disc & side, sown[0]), Parcel("pivot", disc - side, sown[1])]


def farms(rng: np.random.Generator, side: float, uses: dict[Position, dict[str, float]]) -> list[Parcel]:
    """Farms cut into fields. Each grows the mix of covers given for the nearest position in `uses`."""
    steps = np.arange(-FARM_SIZE / 2, side + FARM_SIZE, FARM_SIZE)
    homes = np.reshape(np.meshgrid(steps, steps), (2, -1)).T
    homes = homes + rng.uniform(-0.42, 0.42, homes.shape) * FARM_SIZE
    whole, parcels = shapely.box(0, 0, side, side), []
    for cell in shapely.voronoi_polygons(shapely.multipoints(homes)).geoms:
        if (cell & whole).is_empty:
            continue
        edges = np.diff(cell.exterior.coords, axis=0)
        longest = edges[np.hypot(*edges.T).argmax()]
        angle, farm = np.degrees(np.arctan2(longest[1], longest[0])), cell & whole
        mix = uses[min(uses, key=lambda at: farm.centroid.distance(shapely.Point(at)))]
        harvest, cover = rng.uniform(160, 245), ""
        for field in _split(rng, affinity.rotate(farm, -angle, origin=(0, 0))):
            if cover in ("", "bare soil") or rng.random() < 0.75:
                cover = str(rng.choice(list(mix), p=list(mix.values())))
            day = harvest + rng.uniform(-55, 55) if cover == "sugar cane" else None
            parcels.append(Parcel(cover, affinity.rotate(field, angle, origin=(0, 0)), day))
    return parcels


def _split(rng: np.random.Generator, land: shapely.Geometry) -> list[shapely.Geometry]:
    if land.area < rng.uniform(25e4, 95e4):
        return [land]
    x0, y0, x1, y1 = land.bounds
    share = rng.uniform(0.38, 0.62)
    far = (x0 + share * (x1 - x0), y1 + 1) if x1 - x0 > 1.4 * (y1 - y0) else (x1 + 1, y0 + share * (y1 - y0))
    knife = shapely.box(x0 - 1, y0 - 1, *far)
    return _split(rng, land & knife) + _split(rng, land - knife)


def visible(parcels: list[Parcel]) -> list[Parcel]:
    """What is left of each parcel under those that lie over it."""
    tree, left = shapely.STRtree([parcel.shape for parcel in parcels]), []
    for number, parcel in enumerate(parcels):
        above = [parcels[other].shape for other in sorted(tree.query(parcel.shape)) if other > number]
        left.append(parcel._replace(shape=parcel.shape - shapely.union_all(above) if above else parcel.shape))
    return left
