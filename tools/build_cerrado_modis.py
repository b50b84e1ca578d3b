"""Rebuild the simulated sample data_samples/cerrado-modis: python tools/build_cerrado_modis.py [FOLDER]"""

import json
import sys
from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pandas as pd
import shapely
from simulator import clouds, files, grids, landscape, modis, region, soil_water, towers, weather
from simulator.landscape import Landscape
from simulator.modis import AREA
from simulator.plan import Parcel, Plan, Position

SEED, UTC_OFFSET = 2020, -3
AOI = (-49.865, -17.925, -49.435, -17.51)
GLDAS_BOX, CHIRPS_BOX = (-50.25, -18.25, -49.0, -17.25), (-50.1, -18.05, -49.2, -17.4)
# The view angle in the middle of the area. It follows Terra's cycle of 16 days.
VIEWS = {
    **{date(2020, 4, 29) + timedelta(32 * step): 3.0 for step in range(6)},
    date(2021, 4, 25): -9.0, date(2021, 5, 18): 3.0, date(2021, 5, 27): -9.0, date(2021, 6, 12): -9.0,
    date(2021, 7, 5): 3.0, date(2021, 7, 21): 3.0, date(2021, 8, 8): -19.3, date(2021, 9, 7): 3.0,
    date(2021, 10, 2): -9.0,
}  # fmt: skip
FIRST_DATE, CLOUDY_DATE, OVERCAST_DATE = date(2021, 7, 21), date(2021, 6, 12), date(2021, 5, 27)
PUFFS = {(19, 31): 3400, (24, 29): 2100, (45, 37): 2800, (54, 20): 2300, (28, 5): 1700, (33, 44): 1500}
RAININESS = {2020: 1.1, 2021: 0.7}
SENSOR_HEIGHTS = {"cane": 7.0, "woodland": 16.0}
TOWER_DAYS = date(2021, 5, 1), date(2021, 9, 30)
PERIODS = [date(2021, 5, 1) + timedelta(8 * step) for step in range(16)]
STORES = np.array([np.nan, 0.7, 0.85, 1.0, 1.08])  # of water, by soil class


def site_at(land: Landscape, km: Position) -> weather.Site:
    longitude, latitude = AREA.lonlat(*region.place(km))
    return weather.Site(latitude, longitude, round(land.traits["elevation"][pixel(km)]), UTC_OFFSET)


def pixel(km: Position) -> tuple[int, int]:
    return AREA.index(*region.place(km))


def draw(plan: Plan) -> tuple[Landscape, np.ndarray]:
    """The land and its soil classes, with the same relief and soils every year. Sand is pale and holds little."""
    rng = np.random.default_rng([SEED, 1])
    clay = AREA.pattern(rng, 3000, 14_000)
    land, soil = landscape.draw(plan, AREA, rng), np.digitize(clay, (-np.inf, -1.4, -0.7, 0.3))
    land.traits["store"] *= STORES[soil]
    land.traits["soil_brightness"] *= np.exp(-0.06 * clay)
    land.traits["rise_north"] -= modis.SHEAR * land.traits["rise_east"]  # the grid's columns lean
    return land, soil.astype(np.uint8)


def make_season(site: weather.Site, year: int, rng: np.random.Generator) -> pd.DataFrame:
    season = weather.season(site, date(year, 1, 1), date(year, 11, 1), list(VIEWS), rng)
    grey = season.index.date == OVERCAST_DATE
    season.loc[grey, "diffuse"] += 0.25 * (season["beam"] * season["sun_up"])[grey]
    season.loc[grey, "beam"] *= 0.1
    shortwave = season["beam"] * season["sun_up"] + season["diffuse"]
    return season.assign(rain=season["rain"] * RAININESS[year], shortwave=shortwave)


def write_scene(
    folder: Path, land: Landscape, surface: soil_water.Surface, season: pd.DataFrame, day: date,
    rng: np.random.Generator,
) -> None:  # fmt: skip
    now = weather.at(season, modis.overpass(day, VIEWS[day]) + pd.Timedelta(hours=UTC_OFFSET))
    cloud = shadow = np.zeros(AREA.shape)
    if day == CLOUDY_DATE:
        puffs = {region.place(km): float(radius) for km, radius in PUFFS.items()}
        cloud, shadow = clouds.cumulus(AREA, puffs, now, rng, scale=8)
    elif day == OVERCAST_DATE:
        cloud = 1 - np.exp(-2 * np.maximum(2.1 + AREA.pattern(rng, 3000, 12_000), 0))
    for product, layers in modis.observe(land, surface, now, VIEWS[day], cloud, shadow, rng).items():
        modis.write_product(folder / f"SIM_MODIS_{day:%Y%m%d}", product, day, layers)


def true_et(land: Landscape, surface: soil_water.Surface, days: pd.DataFrame) -> np.ndarray:
    """Daily ET [mm] under the mean course of some days."""
    course = days.groupby(days.index.time).mean().set_axis(days.index[: weather.PER_DAY])
    return land.mixed(soil_water.daily_et(surface, course))


def live_through(
    folder: Path, land: Landscape, season: pd.DataFrame, showers: grids.Showers, rng: np.random.Generator
) -> None:
    """Write what satellites and towers see of one year."""
    under_towers: dict[str, list[dict[str, float]]] = {name: [] for name in region.TOWERS}
    lasting = 0.14 * AREA.pattern(rng, 1000, 6000)
    last = max(day for day in VIEWS if day.year == season.index[0].year)
    for day, surface in soil_water.days(land, season.loc[: str(last)], showers):
        if TOWER_DAYS[0] <= day <= TOWER_DAYS[1]:
            for name, at in zip(region.TOWERS, map(pixel, region.TOWERS.values()), strict=True):
                under_towers[name].append({key: values[at] for key, values in surface.items()})
        if day in VIEWS:
            write_scene(folder, land, soil_water.lit(surface), season, day, rng)
        if day == FIRST_DATE:
            tenths = np.round(10 * true_et(land, soil_water.lit(surface), season.loc[str(day)]).clip(0))
            files.write_raster(folder / "truth.tif", AREA, tenths.astype(np.uint8), [str(day)], 0.1, "mm")
        if (start := day - timedelta(4)) in PERIODS:
            total = 8 * true_et(
                land, soil_water.lit(surface), season.loc[str(start) : str(day + timedelta(3))]
            )
            layers = modis.eight_day_et(land, total, lasting, rng)
            modis.write_product(folder / "mod16", "MOD16A2GF", start, layers, days=8)
    for name, rows in under_towers.items():
        if rows:
            km, height = region.TOWERS[name], SENSOR_HEIGHTS[name]
            surface = soil_water.lit({key: np.array([row[key] for row in rows]) for key in rows[0]})
            seen = [(day - TOWER_DAYS[0]).days for day in VIEWS if TOWER_DAYS[0] <= day <= TOWER_DAYS[1]]
            print(
                name, "albedo on the images' days, for Oliveira's notebook:", surface["albedo"][seen].round(3)
            )
            local = grids.weather_in(season.loc[str(TOWER_DAYS[0]) : str(TOWER_DAYS[1])], showers, pixel(km))
            table = towers.record(surface, local, height, list(VIEWS), rng)
            towers.write_tower(
                folder / f"tower_{name}.csv", name, site_at(land, km), height, rows[0]["height"], table
            )


def chosen_fields(plan: Plan, land: Landscape) -> Plan:
    """Inside the AOI: the towers' plots, the pivot clusters, and the largest whole fields of each crop."""

    def inside(shape: shapely.Geometry) -> bool:
        return shapely.box(*AOI).contains(
            shapely.multipoints(np.transpose(AREA.lonlat(*shapely.get_coordinates(shape).T)))
        )

    fields = []
    for name, cover in {parcel.name: parcel.cover for parcel in plan.parcels if parcel.name}.items():
        shape = shapely.union_all([parcel.shape for parcel in plan.parcels if parcel.name == name])
        fields.append(Parcel(cover, shape.buffer(70).buffer(-70), name=name))  # joins a cluster's pivots
    seen = np.bincount(land.parcel.ravel(), minlength=len(plan.parcels)) * AREA.pixel**2
    whole = [
        p for p, size in zip(plan.parcels, seen, strict=True) if size > 0.98 * p.shape.area and not p.name
    ]
    counts = {"soybean and maize": 4, "soybean and fallow": 2, "sugar cane": 3, "pasture": 3, "bare soil": 2}
    for cover, count in counts.items():
        own = [parcel for parcel in whole if parcel.cover == cover and inside(parcel.shape)]
        fields += sorted(own, key=lambda parcel: -parcel.shape.area)[:count]
    return replace(plan, parcels=[field for field in fields if inside(field.shape)])


def write_weather(
    folder: Path,
    land: Landscape,
    seasons: list[pd.DataFrame],
    showers: grids.Showers,
    rng: np.random.Generator,
) -> None:
    station = site_at(land, region.STATION)
    spans = [season.loc[f"{season.index[0].year}-02-28" :] for season in seasons]
    grids.write_gldas(folder / "gldas.nc4", AREA, GLDAS_BOX, station, land.traits["elevation"], spans, rng)
    both = pd.concat(seasons).loc[lambda table: (table.index.month >= 3) & (table.index.month <= 10)]

    def daily_rain(table: pd.DataFrame) -> pd.Series:
        return table["rain"].groupby(table.index.normalize()).sum()

    grids.write_chirps(folder / "chirps.nc", AREA, CHIRPS_BOX, daily_rain(both), showers, rng)
    local = grids.weather_in(both.loc["2021-07":"2021-08"], showers, pixel(region.STATION))
    files.write_station(folder / "station.csv", station, local, "Regional station")
    for name, km in region.GAUGES.items():
        rain = daily_rain(grids.weather_in(both, showers, pixel(km))).round(1)
        facts = [f"name: {name.capitalize()} gauge (simulated)", *files.site_facts(site_at(land, km))]
        files.write_table(folder / f"gauge_{name}.csv", facts, rain.rename_axis("date").reset_index())


def build(folder: Path) -> None:
    plan_rng, weather_rng, image_rng, grid_rng = np.random.default_rng(SEED).spawn(4)
    plan = region.region(plan_rng)
    land, soil = draw(plan)
    lands = {2020: draw(region.rotated(plan, plan_rng))[0], 2021: land}

    folder.mkdir(parents=True, exist_ok=True)
    files.write_raster(folder / "dem.tif", AREA, land.traits["elevation"].round().astype(np.int16))
    files.write_raster(folder / "soil.tif", AREA, soil)
    files.write_raster(folder / "land_cover.tif", *landscape.cover_codes(plan, AREA))
    files.write_fields(folder / "fields.geojson", AREA, chosen_fields(plan, land))

    seasons = [make_season(site_at(land, region.STATION), year, weather_rng) for year in lands]
    showers = grids.showers(AREA, pd.concat(seasons), weather_rng)
    write_weather(folder, land, seasons, showers, grid_rng)
    for that_year, season in zip(lands.values(), seasons, strict=True):
        live_through(folder, that_year, season, showers, image_rng)

    manifest = {
        "title": "Cerrado region seen by MODIS (simulated)",
        "credit": "Simulated by evapolab; MIT licence. No satellite, tower or gauge measured it.",
        "simulated": True,
        "scenes": {str(day): f"SIM_MODIS_{day:%Y%m%d}" for day in VIEWS},
        "first_date": str(FIRST_DATE),
        "aoi": AOI,
        "preset": "metric-cerrado",
        "dem": "dem.tif",
        "land_cover": "land_cover.tif",
        "weather": "gldas.nc4",
        "rain": "chirps.nc",
        "soil": "soil.tif",
        "station": "station.csv",
        "gauges": [f"gauge_{name}.csv" for name in region.GAUGES],
        "towers": [f"tower_{name}.csv" for name in region.TOWERS],
        "fields": "fields.geojson",
        "mod16": "mod16",
        "truth": "truth.tif",
    }
    files.write_text(folder / "sample.json", json.dumps(manifest, indent=1) + "\n")


if __name__ == "__main__":
    build(Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parents[1] / "data_samples" / "cerrado-modis")
