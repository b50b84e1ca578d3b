"""The plan of the cerrado-modis sample: an invented region in the south of Goiás, on the MODIS grid.

Places are kilometres east and south on a north-up sheet, which is then sheared as that grid is.
"""

from dataclasses import replace

import numpy as np
import shapely

from simulator.modis import AREA, CELL, ROWS, SHEAR
from simulator.plan import Parcel, Plan, Position, belt, block, course, farms, pivot

SCALE = 2.5  # farms and valleys are this much broader than in a district
KM = 1000 / SCALE
SHEET = 73.0  # km
STATION = (41.5, 27.5)
TOWERS = {"cane": (24.0, 37.0), "woodland": (49.5, 14.0)}
GAUGES = {
    "northwest": (18.0, 5.0), "northeast": (54.0, 6.0), "west": (17.0, 24.0),
    "town": (40.0, 25.0), "southwest": (20.0, 43.0), "southeast": (55.0, 42.0),
}  # fmt: skip

_RIVER = (37, -1), (35, 8), (37, 16), (35, 25), (36, 33), (41, 41), (43, 50)
_TRIBUTARIES = (
    ((2, 17), (14, 19), (25, 18), (35.3, 23)), ((68, 22), (56, 21), (46, 22), (36.4, 19)),
    ((6, 33), (18, 30), (27, 31), (35, 28)), ((70, 36), (58, 33), (48, 35), (39, 38)),
    ((12, 47), (24, 44), (33, 45), (41.6, 43)), ((12, 1), (23, 2), (30, 6), (35, 9)),
    ((62, 1), (52, 4), (43, 7), (35.8, 12)), ((70, 47), (57, 46), (42.8, 48)),
)  # fmt: skip
_CANE = {"sugar cane": 0.8, "bare soil": 0.12, "pasture": 0.08}
_GRAIN = {"soybean and maize": 0.58, "soybean and fallow": 0.28, "bare soil": 0.09, "pasture": 0.05}
_RANCH = {"pasture": 0.72, "open savanna": 0.16, "soybean and fallow": 0.05, "woodland": 0.07}
_USES = {
    (22, 10): _GRAIN, (20, 24): _GRAIN, (22, 37): _CANE, (34, 42): _CANE, (50, 41): _GRAIN, (53, 28): _GRAIN,
    (42, 4): _RANCH, (55, 12): _RANCH, (39, 20): _RANCH, (42, 32): _RANCH, (6, 28): _RANCH, (66, 30): _RANCH,
}  # fmt: skip
# The middle of each cluster, its pivots, and the day on which the large one in the middle is sown.
_CLUSTERS = {
    (20.0, 11.0): (12, 140), (29.0, 12.5): (8, 185), (22.0, 24.5): (10, 70), (51.0, 27.5): (12, 165),
    (50.0, 40.5): (9, 110), (30.5, 37.5): (5, 212), (10.0, 9.0): (6, 150), (62.0, 40.5): (6, 130),
}  # fmt: skip
_ANNUAL = ("soybean and maize", "soybean and fallow")


def _onto_grid(points: np.ndarray) -> np.ndarray:
    east, south = points.T * SCALE
    return np.transpose([east + (AREA.side - 1000 * SHEET) / 2 + SHEAR * (south - ROWS * CELL / 2), south])


def place(km: Position) -> Position:
    """The position in the area of the middle of the 1 km cell that holds a place."""
    east, south = (_onto_grid(np.array([km]) * KM)[0] // CELL + 0.5) * CELL
    return float(east), float(south)


def _middle(km: Position) -> Position:
    east, south = np.array(km) * KM + (place(km) - _onto_grid(np.array([km]) * KM)[0]) / SCALE
    return east - SHEAR * (south - km[1] * KM), south


def _line(rng: np.random.Generator, *km: Position, wiggle: float = 70) -> np.ndarray:
    return course(rng, *((east * KM, south * KM) for east, south in km), wiggle=wiggle)


def _brooks(rng: np.random.Generator, stream: np.ndarray) -> list[np.ndarray]:
    """Side streams, from either bank in turn, that lean upstream."""
    brooks = []
    for turn, at in enumerate(range(50, len(stream) - 40, 58)):
        upstream = np.angle(complex(*(stream[at - 40] - stream[at + 30])))
        angles = upstream + (-1) ** turn * rng.uniform(0.9, 1.4) + np.array([rng.normal(0, 0.2), 0])
        reach = rng.uniform(2.5, 6) * KM * np.array([1, 0.5])
        ends = stream[at] + np.transpose([reach * np.cos(angles), reach * np.sin(angles)])
        brooks.append(course(rng, *ends, stream[at], wiggle=45))
    return brooks


def _cluster(rng: np.random.Generator, km: Position, count: int, sown: float, name: str) -> list[Parcel]:
    """Pivots packed outwards from a large one."""
    circles = [(np.array(_middle(km)), 0.85 * KM)]
    while len(circles) < count:
        (centre, size), radius = circles[rng.integers(len(circles))], rng.uniform(0.45, 0.7) * KM
        angle = rng.uniform(0, 2 * np.pi)
        new = centre + (size + radius + 0.05 * KM) * np.array([np.cos(angle), np.sin(angle)])
        if all(np.hypot(*(new - other)) > radius + reach for other, reach in circles):
            circles.append((new, radius))
    days = [sown, *rng.uniform(100, 225, count - 1)]
    return [
        pivot(rng, tuple(c), r, day)[0]._replace(name=name) for (c, r), day in zip(circles, days, strict=True)
    ]


def region(rng: np.random.Generator) -> Plan:
    river = _line(rng, *_RIVER, wiggle=110)
    streams = [_line(rng, *through) for through in _TRIBUTARIES]
    brooks = [brook for stream in streams for brook in _brooks(rng, stream)]
    ridge = _line(rng, (43, 10), (50, 11), (57, 14), (66, 13))
    flooded = river[(river[:, 1] > 17 * KM) & (river[:, 1] < 31 * KM)]
    lake = belt(rng, flooded, 150, 680)
    for arm, length in zip(streams, (110, 70, 100), strict=False):
        lake |= belt(rng, arm[-length:], 40, 300)
    lake -= block((36 * KM, 34 * KM), 12 * KM, 6 * KM, -12)
    uses = {(east * KM, south * KM): mix for (east, south), mix in _USES.items()}
    parcels = [
        *farms(rng, SHEET * KM, uses),
        Parcel("open savanna", belt(rng, ridge, 1100, 1400)),
        Parcel("woodland", belt(rng, _line(rng, (46, 14), (50, 14.5), (55, 17)), 560, 480)),
        Parcel("pasture", belt(rng, river, 420, 560)),
        *(Parcel("open savanna", belt(rng, stream, 130, 330)) for stream in streams),
        *(Parcel("pasture", belt(rng, brook, 90, 200)) for brook in brooks[::2]),
        Parcel("gallery forest", belt(rng, river, 150, 310)),
        *(Parcel("gallery forest", belt(rng, stream, 55, 140)) for stream in streams),
        *(Parcel("gallery forest", belt(rng, brook, 25, 65)) for brook in brooks),
        Parcel(
            "woodland", block(_middle(TOWERS["woodland"]), 2.4 * KM, 2.4 * KM, -22), name="Tower woodland"
        ),
        Parcel("sugar cane", block(_middle(TOWERS["cane"]), 2.2 * KM, 2.4 * KM, 14), 290, "Tower cane"),
        *(
            parcel
            for number, (km, (count, sown)) in enumerate(_CLUSTERS.items(), 1)
            for parcel in _cluster(rng, km, count, sown, f"Pivot cluster {number}")
        ),
        Parcel("village", belt(rng, _line(rng, (40, 24.5), (41.8, 25.6)), 480, 400)),
        Parcel("irrigated grass", block(_middle(STATION), 0.3 * KM, 0.3 * KM, -10)),
        Parcel("water", lake),
    ]
    highway = shapely.LineString(np.array([(0, 37), (27, 34), (37, 31), (41, 25), (73, 24)]) * KM).buffer(10)
    sheared = [parcel._replace(shape=shapely.transform(parcel.shape, _onto_grid)) for parcel in parcels]
    inside = [
        parcel for parcel in sheared if parcel.shape.intersects(shapely.box(0, 0, AREA.side, AREA.side))
    ]
    lines = [_onto_grid(line) for line in (river, *streams, *brooks)]
    return Plan(inside, lines, _onto_grid(ridge), shapely.transform(highway, _onto_grid), 620, SCALE)


def rotated(plan: Plan, rng: np.random.Generator) -> Plan:
    """The same land in another year: other second crops, and other days of sowing and harvest."""

    def change(parcel: Parcel) -> Parcel:
        cover = str(rng.choice(_ANNUAL, p=(0.8, 0.2))) if parcel.cover in _ANNUAL else parcel.cover
        return parcel._replace(cover=cover, day=parcel.day and parcel.day + rng.uniform(-25, 15))

    return replace(plan, parcels=[change(parcel) for parcel in plan.parcels])
