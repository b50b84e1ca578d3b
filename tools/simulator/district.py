"""The plan of the cerrado sample: an invented district, 9 km a side, in the south of Goiás."""

import numpy as np
import shapely

from simulator.plan import Parcel, Plan, Position, belt, block, course, farms, pivot

SIDE = 9000.0
STATION = (5385.0, 5535.0)
TOWERS = {"cane": (1695.0, 6615.0), "woodland": (6915.0, 2895.0), "pivot": (2985.0, 2595.0)}

_RIVER = (4700, -200), (4450, 1700), (4500, 3300), (4650, 4700), (4950, 6300), (5700, 7700), (5800, 9200)
_RESERVE = shapely.Polygon([(5950, 2050), (7000, 1650), (8100, 3700), (7700, 4100), (6750, 3950)])
_CANE = {"sugar cane": 0.87, "bare soil": 0.13}
_GRAIN = {"soybean and maize": 0.5, "soybean and fallow": 0.32, "bare soil": 0.1, "pasture": 0.08}
_RANCH = {"pasture": 0.8, "open savanna": 0.08, "soybean and fallow": 0.06, "woodland": 0.06}
_USES: dict[Position, dict[str, float]] = {
    (1500, 7000): _CANE, (4200, 8000): _CANE, (1800, 2000): _GRAIN, (4500, 2000): _GRAIN,
    (7800, 2500): _RANCH, (6200, 4600): _RANCH, (7600, 7400): _GRAIN,
}  # fmt: skip
# Centre, radius, and the days on which the winter crop is sown.
_PIVOTS = (
    ((1900, 2250), 500, (185,)), ((2500, 1330), 540, (128,)), ((1330, 1200), 470, (150, 205)),
    ((3560, 1640), 400, (222,)), ((830, 2330), 400, (108,)), ((3500, 620), 430, (165,)),
    ((5330, 2500), 380, (140, 178)), ((1500, 4720), 400, (146,)), ((7000, 7050), 520, (152,)),
    ((8030, 6630), 430, (198,)), ((7950, 7700), 500, (120, 172)), ((4030, 6480), 390, (180,)),
    ((6950, 8150), 350, (235,)),
)  # fmt: skip


def district(rng: np.random.Generator) -> Plan:
    river = course(rng, *_RIVER)
    west = course(rng, (300, 3450), (1700, 3600), (3100, 3950), (4600, 4500))
    brooks = [
        west,
        course(rng, (7700, 4150), (6500, 4100), (5500, 3750), (4530, 3900)),
        course(rng, (2700, 7300), (3700, 7600), (4700, 7500), (5750, 8000)),
        course(rng, (8700, 5500), (7400, 5900), (6300, 6400), (5350, 7050)),
        course(rng, (6300, 700), (5500, 1300), (4470, 1650)),
        course(rng, (2300, 5500), (2750, 4800), (3200, 3980)),
        course(rng, (900, 8100), (300, 8500), (-200, 8600)),
        course(rng, (3300, 8800), (3800, 8200), (4300, 7560)),
        course(rng, (6650, 4900), (6150, 4450), (5800, 3860)),
    ]
    ridge = course(rng, (6900, -300), (7700, 1200), (8350, 2700), (8700, 4300), wiggle=45)
    flooded = river[(river[:, 1] > 2900) & (river[:, 1] < 5300)]
    arms = west[west[:, 0] > 3250], brooks[1][brooks[1][:, 0] < 5300]
    lake = belt(rng, flooded, 55, 250) | belt(rng, arms[0], 25, 125) | belt(rng, arms[1], 20, 85)
    lake -= block((4800, 5550), 2000, 900, -10)
    parcels = [
        *farms(rng, SIDE, _USES),
        Parcel("open savanna", belt(rng, ridge, 720, 560)),
        Parcel(
            "woodland", belt(rng, course(rng, (6500, 2300), (6915, 2895), (7150, 3700)), 430, 430) & _RESERVE
        ),
        Parcel("woodland", block(TOWERS["woodland"], 1050, 1150, -22), name="Tower woodland"),
        Parcel("woodland", block((600, 5650), 800, 520, 14)),
        Parcel("pasture", belt(rng, river, 210, 280)),
        *(Parcel("open savanna", belt(rng, brook, 90, 150)) for brook in brooks[1::2]),
        Parcel("gallery forest", belt(rng, river, 95, 160)),
        *(Parcel("gallery forest", belt(rng, brook, 40, 105)) for brook in brooks),
        Parcel("sugar cane", block(TOWERS["cane"], 1050, 1150, 14), 290, "Tower cane"),
        *(part for centre, radius, sown in _PIVOTS for part in pivot(rng, centre, radius, *sown)),
        pivot(rng, TOWERS["pivot"], 560, 143)[0]._replace(name="Tower pivot"),
        Parcel("village", block((6050, 5400), 720, 560, -10) | block((6250, 5720), 420, 380, -10)),
        Parcel("irrigated grass", block(STATION, 300, 300, -10), name="Station grass"),
        Parcel("water", lake),
    ]
    highway = shapely.LineString([(0, 6050), (2900, 5800), (4800, 5260), (6000, 5130), (9000, 5000)])
    lane = shapely.LineString([(6050, 5130), (6300, 7000), (6350, 9000)])
    return Plan(parcels, [river, *brooks], ridge, highway.buffer(11) | lane.buffer(7), valley_floor=720)
