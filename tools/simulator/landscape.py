"""A plan drawn on a grid: relief, soils, and the traits of what grows in each pixel."""

from dataclasses import dataclass, replace

import numpy as np
import shapely
from affine import Affine
from rasterio.features import rasterize
from scipy.ndimage import distance_transform_edt, gaussian_filter
from scipy.spatial import KDTree

from simulator.area import Area
from simulator.covers import COVERS, Calendar, calendar
from simulator.plan import Plan

PARTS = 3  # a side, into which a pixel is cut to mix the parcels that share it


@dataclass(frozen=True)
class Landscape:
    area: Area
    parcel: np.ndarray  # position in the plan's list
    calendars: list[Calendar]
    traits: dict[str, np.ndarray]  # the fields of covers.Cover, and the maps made in `draw`
    parts: np.ndarray  # for each part of a pixel, the nearest pixel of the same parcel

    def mixed(self, values: np.ndarray) -> np.ndarray:
        """Values whose pixels on a boundary are a blend of both sides."""
        return _mean_of_parts(values.ravel()[self.parts])


def _mean_of_parts(fine: np.ndarray) -> np.ndarray:
    return fine.reshape(len(fine) // PARTS, PARTS, -1, PARTS).mean(axis=(1, 3))


def _burn(area: Area, shapes: list[tuple[shapely.Geometry, int]]) -> np.ndarray:
    size = area.pixels * PARTS
    return rasterize(shapes, (size, size), transform=Affine.scale(area.pixel / PARTS), dtype="int32")


def cover_codes(plan: Plan, area: Area) -> tuple[Area, np.ndarray]:
    """The MapBiomas class of each part of a pixel, and the grid of those parts."""
    codes = _burn(area, [(parcel.shape, COVERS[parcel.cover].code) for parcel in plan.parcels])
    return replace(area, pixel=area.pixel / PARTS, pixels=area.pixels * PARTS), codes.astype(np.uint8)


def _parts(fine: np.ndarray, parcel: np.ndarray) -> np.ndarray:
    rows = np.arange(len(fine))[:, None] // PARTS
    columns = rows.T
    found, last = rows * len(parcel) + columns, len(parcel) - 1
    for down, across in ((1, 1), (1, -1), (-1, 1), (-1, -1), (1, 0), (-1, 0), (0, 1), (0, -1), (0, 0)):
        near = np.clip(rows + down, 0, last) * len(parcel) + np.clip(columns + across, 0, last)
        found = np.where(parcel.ravel()[near] == fine, near, found)
    return found


def _relief(plan: Plan, area: Area, water: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    east, south = area.centres()
    points = np.dstack([east, south])
    to_stream = KDTree(np.concatenate(plan.streams)).query(points)[0] / plan.scale
    to_ridge = KDTree(plan.ridge).query(points)[0] / plan.scale
    south, area = south / plan.scale, replace(area, pixel=area.pixel / plan.scale)
    plateau = 60 * (1 - np.exp(-to_stream / 800)) + 45 * (1 - south / area.side)
    ridge = 150 * np.exp(-((to_ridge / 520) ** 2)) * (1 + 0.14 * area.pattern(rng, 180, 450))
    ground = gaussian_filter(plateau + ridge, 60 / area.pixel) + 1.5 * area.pattern(rng, 150, 700)
    if water.any():
        level, shore = np.median(ground[water]), distance_transform_edt(~water) * area.pixel
        ground = level + (ground - level) * (1 - np.exp(-shore / 150))
    return plan.valley_floor + ground * plan.scale**0.6


def draw(plan: Plan, area: Area, rng: np.random.Generator) -> Landscape:
    fine = _burn(area, [(parcel.shape, number) for number, parcel in enumerate(plan.parcels)])
    parcel = fine[PARTS // 2 :: PARTS, PARTS // 2 :: PARTS]
    table = np.array([COVERS[p.cover] for p in plan.parcels], dtype=float)
    traits = {name: table[parcel, column] for column, name in enumerate(COVERS["water"]._fields)}
    water, village = (traits["code"] == COVERS[name].code for name in ("water", "village"))
    wild = (traits["perennial"] > 0) & ~water

    def by_parcel(spread: float) -> np.ndarray:
        return rng.normal(0, spread, len(plan.parcels))[parcel]

    # Farm tracks follow the edges of cropped fields.
    cropped = table[fine, -1] == 0
    edges = cropped & (
        (np.diff(fine, axis=0, append=fine[-1:]) != 0) | (np.diff(fine, append=fine[:, -1:]) != 0)
    )
    track = 0.8 * min(1, 10 * PARTS / area.pixel)  # the share of a part that 8 m of track take
    road = _mean_of_parts(np.maximum(track * edges, _burn(area, [(plan.roads, 1)]))) * ~water
    elevation = _relief(plan, area, water, rng)
    pattern = replace(area, pixel=area.pixel / plan.scale).pattern
    fertility, grain = pattern(rng, 60, 160, 500), pattern(rng, 25, 50)
    terraces = np.sin(elevation * 2 * np.pi / 5) * ~wild
    patches = 0.8 * fertility + np.where(wild, 0.7, 0.2) * grain + 0.3 * terraces
    soil = 0.11 * pattern(rng, 120, 400, 1500) - 0.03 * fertility + 0.015 * terraces + by_parcel(0.1)
    rise_south, rise_east = np.gradient(elevation, area.pixel)
    traits |= {
        "water": water.astype(float),
        "built": np.clip(village * (0.75 + 0.25 * grain), 0, 1),
        "road": road,
        "straw_brightness": np.exp(by_parcel(0.09) * ~wild + 0.3 * soil),
        "elevation": elevation,
        "rise_east": rise_east,
        "rise_north": -rise_south,
        "vigour": np.exp(traits["patchiness"] * patches) * (1 - road),
        "soil_brightness": np.exp(soil),
        "store": traits["store"] * np.exp(0.15 * fertility + by_parcel(0.1)),
        "tone": traits["tone"] * (1 + by_parcel(0.035) + np.where(wild, 0.035, 0.006) * grain),
        "resistance": traits["resistance"] * np.exp(by_parcel(0.08)),
    }
    calendars = [calendar(p.cover, rng, p.day) for p in plan.parcels]
    traits["soil_colour"] = 0.03 * pattern(rng, 50, 150, 600) + by_parcel(0.03)
    traits["tone"] *= 1 + 0.022 * patches * ~wild
    traits["straw_brightness"] *= np.exp(0.022 * patches)
    return Landscape(area, parcel, calendars, traits, _parts(fine, parcel))
