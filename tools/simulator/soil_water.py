"""The land from day to day: growth, and the water in the topsoil and the root zone."""

from collections.abc import Iterator, Mapping
from datetime import date

import numpy as np
import pandas as pd

from simulator import energy, optics
from simulator.landscape import Landscape
from simulator.weather import saturation

TOPSOIL = 16.0  # mm that can evaporate
IRRIGATION_TURN = 3  # days
WILTING = 15  # days that leaf area takes to follow the water supply
Surface = dict[str, np.ndarray]


def _year(land: Landscape) -> np.ndarray:
    """By day of the year and parcel: leaf area, straw, and leaf area as a share of its peak."""
    year = np.arange(367)
    lai = np.transpose([np.interp(year, c.days, c.lai) for c in land.calendars])
    straw = np.transpose([np.interp(year, c.days, c.straw) for c in land.calendars])
    return np.stack([lai, straw, lai / np.array([max(*c.lai, 1) for c in land.calendars])], axis=1)


def _growth(land: Landscape, lai: np.ndarray, straw: np.ndarray, grown: np.ndarray) -> Surface:
    return {
        "lai": lai[land.parcel] * land.traits["vigour"],
        "straw": straw[land.parcel],
        "canopy_height": land.traits["height"] * np.maximum(grown[land.parcel], land.traits["perennial"]),
    }


def _losses(s: Surface, weather: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
    """Transpiration and soil evaporation [mm], by Penman-Monteith on the mean daylight weather."""
    daylight = weather[weather["sun_up"] > 0]
    w = daylight.mean()
    es = saturation(w["air"])
    deficit, slope = es - w["vapour"], 4098 * es / (w["air"] - 35.85) ** 2
    leaves, soil = energy.conductances(s, w["shortwave"], deficit)
    z0, kb = energy.roughness(s)
    neutral = np.log(energy.MIXED_HEIGHT / z0)
    aerial = (neutral - 0.7) * (neutral + kb - 1.3) / (energy.KARMAN**2 * energy.wind_aloft(w["wind"]))
    available = 0.9 * (0.82 * w["shortwave"] + w["longwave"] - energy.SIGMA * w["air"] ** 4)
    le = (slope * available + 1090 * deficit / aerial) / (
        slope + 0.061 * (1 + 1 / (aerial * (leaves + soil)))
    )
    share = np.maximum(le, 0) * len(daylight) * 1800 / energy.LATENT / (leaves + soil)
    return share * leaves, share * soil


def days(
    land: Landscape, weather: pd.DataFrame, showers: Mapping[date, np.ndarray] | None = None
) -> Iterator[tuple[date, Surface]]:
    """Each day's surface, from wet soil on the first. A day's rain counts from the next morning.

    `showers` gives maps that multiply the rain of a day.
    """
    store, year = land.traits["store"], _year(land)
    top, roots = np.zeros_like(store), np.zeros_like(store)  # mm lacking
    vitality = np.ones_like(store)
    start, stop = np.transpose([c.irrigated for c in land.calendars])
    for day, today in weather.groupby(weather.index.normalize()):
        turn = (day.day_of_year + np.arange(len(start))) % IRRIGATION_TURN == 0
        surface = land.traits | _growth(land, *year[day.day_of_year])
        thirsty = (stop > 0)[land.parcel] & (roots > 0.25 * store) & (surface["lai"] > 1)
        watered = turn[land.parcel] & (
            ((start <= day.day_of_year) & (day.day_of_year <= stop))[land.parcel] | thirsty
        )
        top, roots = np.where(watered, 0, top), np.where(watered, 0.2 * roots, roots)
        surface["wetness"] = 1 - top / TOPSOIL
        surface["supply"] = np.clip((1 - roots / store) / 0.6, 0.04, 1)
        vitality += (surface["supply"] - vitality) / WILTING
        surface["lai"] = surface["lai"] * (0.45 + 0.55 * vitality)
        yield day.date(), surface
        transpired, evaporated = _losses(surface, today)
        rain = today["rain"].sum() * (showers or {}).get(day.date(), 1)
        drained = 0.05 * (TOPSOIL - top)
        top = np.maximum(np.minimum(top + evaporated + 0.12 * transpired + drained, TOPSOIL) - rain, 0)
        roots = np.clip(roots + transpired + evaporated - 0.9 * rain, 0, store)


def lit(surface: Surface) -> Surface:
    """The surface with its albedo and emissivity, as `energy.solve` needs it."""
    return surface | {"albedo": optics.albedo(surface), "emissivity": optics.emissivity(surface)}


def daily_et(surface: Surface, today: pd.DataFrame) -> np.ndarray:
    """The true ET [mm]: the balance solved for each hour of the day, and summed."""
    single = {name: values.astype(np.float32) for name, values in surface.items()}
    hours = today.resample("h").mean().to_dict("records")
    return np.sum([energy.solve(single, w).le for w in hours], axis=0) * 3600 / energy.LATENT
