"""Rebuild the simulated sample data_samples/cerrado: python tools/build_cerrado.py [FOLDER]"""

import json
import sys
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pandas as pd
from simulator import clouds, files, landsat, landscape, soil_water, towers, weather
from simulator.area import Area
from simulator.district import STATION, TOWERS, district
from simulator.plan import Position

SEED = 2021
AREA = Area("EPSG:32722", west=640_020, north=8_040_000, pixel=30, pixels=300)
FIRST_DAY, TOWERS_START, LAST_DAY = date(2021, 1, 1), date(2021, 2, 1), date(2021, 9, 30)
DATES = [date(2021, 2, 19) + timedelta(16 * cycle) for cycle in (0, 2, 4, 6, 8, 9, 10, 12, 13)]
HAZE = (0.10, 0.11, 0.08, 0.06, 0.05, 0.06, 0.08, 0.20, 0.30)  # smoke builds up late in the dry season
FIRST_DATE, CLOUDY_DATE = date(2021, 7, 29), date(2021, 3, 23)
OVERPASS, UTC_OFFSET = pd.Timedelta("10:21:30"), -3
PUFFS = {
    TOWERS["cane"]: 750.0,
    (2600, 7150): 480.0,
    (4300, 8100): 420.0,
    (8100, 5000): 520.0,
    (5700, 700): 330.0,
}
SENSOR_HEIGHTS = {"cane": 7.0, "woodland": 16.0, "pivot": 3.5}


def site_at(land: landscape.Landscape, position: Position) -> weather.Site:
    longitude, latitude = AREA.lonlat(*position)
    return weather.Site(
        latitude, longitude, round(land.traits["elevation"][AREA.index(*position)]), UTC_OFFSET
    )


def build(folder: Path) -> None:
    plan_rng, land_rng, weather_rng, image_rng, tower_rng = np.random.default_rng(SEED).spawn(5)
    plan = district(plan_rng)
    land = landscape.draw(plan, AREA, land_rng)
    station = site_at(land, STATION)
    season = weather.season(station, FIRST_DAY, LAST_DAY, DATES, weather_rng)

    folder.mkdir(parents=True, exist_ok=True)
    files.write_raster(folder / "dem.tif", AREA, land.traits["elevation"].round().astype(np.int16))
    files.write_raster(folder / "land_cover.tif", AREA, land.traits["code"].astype(np.uint8))
    files.write_fields(folder / "fields.geojson", AREA, plan)
    files.write_station(folder / "weather.csv", station, season)

    scenes, truth = {}, []
    under_towers: dict[str, list[dict[str, float]]] = {name: [] for name in TOWERS}
    for day, surface in soil_water.days(land, season):
        if day >= TOWERS_START:
            for name, position in TOWERS.items():
                under_towers[name].append(
                    {key: values[AREA.index(*position)] for key, values in surface.items()}
                )
        if day in DATES:
            surface, local = soil_water.lit(surface), pd.Timestamp(day) + OVERPASS
            now, none = weather.at(season, local), np.zeros(AREA.shape)
            cloud, shadow = (
                clouds.cumulus(AREA, PUFFS, now, image_rng) if day == CLOUDY_DATE else (none, none)
            )
            bands = landsat.observe(land, surface, now, HAZE[DATES.index(day)], cloud, shadow, image_rng)
            scenes[str(day)] = landsat.write_scene(
                folder, land, local - pd.Timedelta(hours=UTC_OFFSET), now, bands
            )
            truth.append(land.mixed(soil_water.daily_et(surface, season.loc[str(day)])))
    hundredths = np.round(100 * np.maximum(truth, 0)).astype(np.int16)
    files.write_raster(folder / "truth.tif", AREA, hundredths, list(scenes), scale=0.01, unit="mm")

    for name, rows in under_towers.items():
        surface = soil_water.lit({key: np.array([row[key] for row in rows]) for key in rows[0]})
        table = towers.record(
            surface, season.loc[str(TOWERS_START) :], SENSOR_HEIGHTS[name], DATES, tower_rng
        )
        site, canopy = site_at(land, TOWERS[name]), rows[0]["height"]
        towers.write_tower(folder / f"tower_{name}.csv", name, site, SENSOR_HEIGHTS[name], canopy, table)

    manifest = {
        "title": "Cerrado farm district (simulated)",
        "credit": "Simulated by evapolab; MIT licence. No satellite or tower measured it.",
        "simulated": True,
        "scenes": scenes,
        "first_date": str(FIRST_DATE),
        "dem": "dem.tif",
        "land_cover": "land_cover.tif",
        "weather": "weather.csv",
        "towers": [f"tower_{name}.csv" for name in TOWERS],
        "fields": "fields.geojson",
        "truth": "truth.tif",
    }
    files.write_text(folder / "sample.json", json.dumps(manifest, indent=1) + "\n")


if __name__ == "__main__":
    build(Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parents[1] / "data_samples" / "cerrado")
