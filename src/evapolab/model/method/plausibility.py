"""Named checks that every run passes through, so that implausible input never gives a confident map.

Each looks at the middle value of the scene, since any scene has some odd pixels. Far outside what nature
allows, it raises an error that names the likely cause. In doubt it returns a note, and otherwise no text.
"""

import math
from collections.abc import Sequence

import numpy as np

from evapolab import steps
from evapolab._messages import Arg, Doubt, Message
from evapolab.errors import InputError
from evapolab.inputs.scenes.scene import REFLECTIVE_BANDS, Scene
from evapolab.inputs.weather.record import Weather, WeatherDay
from evapolab.inputs.weather.typed import TypedWeather
from evapolab.model.method.grid_weather import GriddedDay
from evapolab.model.method.station_weather import clock, hourly_reference_et
from evapolab.steps._field import Field
from evapolab.steps.constants import ZERO_CELSIUS

_LOOKED_AT = 4096  # pixels: enough for a median, and too few to slow a slider
# The possible range, and inside it the usual one.
REFLECTANCE = (-0.05, 1.2), (-0.02, 0.7)
# Hardly any land is as blue as this. The air adds about 0.1, which Level-1 still holds.
BLUEST_LAND = {"surface": 0.2, "counts": 0.3}
ALBEDO = (-0.02, 1.0), (0.05, 0.5)
TS_OVER_AIR = (-20.0, 40.0), (-7.0, 28.0)  # K. Single pixels at real towers lie between −4 and 27, bar 2 %.
DAILY_SUNSHINE = (0.15, 1.35), (0.5, math.inf)  # of a clear day's. The reader notes too much by itself.
DAY_OVER_HOUR = (2.0, 30.0), (4.0, 18.0)  # the day's reference ET over that of the overpass's hour
LEAST_OVERPASS_SUNSHINE = 0.6  # of a clear sky's


def _within(value: float, limits: tuple[float, float]) -> bool:
    return not (value < limits[0] or value > limits[1])  # what is not known passes


def _some(where: np.ndarray) -> tuple[np.ndarray, ...]:
    """An even share of the pixels at which something is true."""
    found = np.flatnonzero(where)
    return np.unravel_index(found[:: max(1, found.size // _LOOKED_AT)], where.shape)


def _middle(values: Field, at: tuple[np.ndarray, ...], mask: np.ndarray) -> float:
    sample = np.broadcast_to(values, mask.shape)[at]
    known = sample[np.isfinite(sample)]
    return float(np.median(known)) if known.size else math.nan


def reflectance_in_range(bands: Sequence[Field], mask: np.ndarray, scene: Scene) -> str:
    clear, (possible, usual) = _some(mask == 0), REFLECTANCE
    middles = {name: _middle(band, clear, mask) for name, band in zip(REFLECTIVE_BANDS, bands, strict=True)}
    for name, middle in middles.items():
        if not _within(middle, possible):
            raise InputError(
                "The {name} reflectance of {scene} is near {middle:.2f}, and must lie between 0 and 1. The bands "
                "were probably scaled before, such as to reflectance × 10,000, or belong to another header. Use "
                "the product as downloaded, or give reflectance from 0 to 1 to make_scene.",
                name=name,
                scene=scene.name,
                middle=middle,
            )
    odd = [f"{name} {middle:.2f}" for name, middle in middles.items() if not _within(middle, usual)]
    if middles["blue"] > BLUEST_LAND[scene.level]:
        return Doubt(
            "Doubtful reflectance: blue is near {blue:.2f}, where land has under 0.15. Unless this is salt or "
            "snow, a product's offset was left out (−0.2 for Landsat Level-2), or cloud was not masked.",
            blue=middles["blue"],
        )
    if not odd:
        return ""
    return Doubt(
        "Doubtful reflectance: half of the clear pixels are at or beyond {odd}. Unless this is dark water, "
        "salt or snow, check the bands' scale and look for cloud.",
        odd=", ".join(odd),
    )


def albedo_in_range(albedo: Field, water: Field, mask: np.ndarray) -> str:
    possible, usual = ALBEDO
    middle = _middle(albedo, _some(mask == 0), mask)
    if not _within(middle, possible):
        raise InputError(
            "The scene's albedo is near {middle:.2f}, and must lie between 0 and 1. Check the scale of the bands, "
            "the sun's elevation in the header, and any weights or step of your own.",
            middle=middle,
        )
    on_land = _middle(albedo, _some((mask == 0) & np.logical_not(water)), mask)
    if _within(on_land, usual):
        return ""
    return Doubt(
        "Doubtful albedo: on land it is near {on_land:.2f}, where most land has 0.1 to 0.3. Unless this is "
        "snow, salt or burnt ground, check the bands' scale and look for cloud.",
        on_land=on_land,
    )


def ts_near_air(ts_datum: Field, ts: Field, air_temperature: Field, water: Field, mask: np.ndarray) -> str:
    land, (possible, usual) = _some((mask == 0) & np.logical_not(water)), TS_OVER_AIR
    air = _middle(air_temperature, land, mask)
    # The air was measured at the station, and the datum may be set to any height: the nearer Ts counts.
    surface = min((_middle(values, land, mask) for values in (ts_datum, ts)), key=lambda t: abs(t - air))
    if _within(surface - air, usual):
        return ""
    found = Message(
        "the land's surface is near {surface:.0f} °C and the air at {air:.0f} °C",
        surface=surface - ZERO_CELSIUS,
        air=air - ZERO_CELSIUS,
    )
    cure = Message(
        "Check that the weather is of this day and place, the unit of its temperature (°C or °F), and the scale of "
        "the thermal band. Cloud that was not masked, or mountains without a DEM, also look too cold."
    )
    if not _within(surface - air, possible):
        raise InputError(
            "At the overpass {found}, which cannot both be right. {cure}", found=found, cure=cure
        )
    return Doubt("Doubtful temperatures: {found}. {cure}", found=found, cure=cure)


def sunshine_near_clear_sky(day: WeatherDay | GriddedDay, scene: Scene, station_elevation: float) -> str:
    """The satellite saw the ground, so the day cannot have been dark. It needs no pixel."""
    if isinstance(day, GriddedDay):
        now, daily = (float(np.mean(day.air.arrays[name])) for name in ("shortwave", "shortwave_daily"))
    else:
        now, daily = day.shortwave, float(day.table["shortwave"].mean())
    day_of_year, (possible, usual) = clock(scene.time).day_of_year, DAILY_SUNSHINE
    dr, clear = (
        steps.inverse_sun_distance(day_of_year),
        steps.transmissivity_from_elevation(station_elevation),
    )
    clear_day = float(
        clear * steps.daily_extraterrestrial(scene.grid.centre[1], steps.declination(day_of_year), dr)
    )
    clear_now = float(steps.shortwave_in(steps.cos_zenith_from_elevation(scene.sun_elevation), dr, clear))
    found = Message(
        "{daily:.0f} W/m² as the mean of {date}, {share:.0%} of a clear day's {clear:.0f}",
        daily=daily,
        date=day.date,
        share=daily / clear_day,
        clear=clear_day,
    )
    if not _within(daily / clear_day, possible):
        raise InputError(
            "The weather's sunshine is {found}. That cannot be on a day when the satellite saw the ground. Its "
            "unit is probably wrong (langleys, kJ/m², MJ/m²): give it with {unit}, or leave that column out.",
            found=found,
            unit=Arg("units", {"shortwave": "UNIT"}),
        )
    if not _within(daily / clear_day, usual):
        return Doubt(
            "Doubtful sunshine: it is {found}. Check its unit and the sensor. If the day was that cloudy, one "
            "clear moment says little about it.",
            found=found,
        )
    if now < LEAST_OVERPASS_SUNSHINE * clear_now:
        return Doubt(
            "Doubtful sunshine: {now:.0f} W/m² at the overpass, where a clear sky gives {clear_now:.0f}. A "
            "cloud over the station or a wrong clock lowers reference ET then, and so changes ETrF everywhere.",
            now=now,
            clear_now=clear_now,
        )
    return ""


def typed_day_near_overpass(weather: Weather, day: WeatherDay, scene: Scene, crop: str) -> str:
    """A day's reference ET is about ten hours' worth of the rate near noon."""
    if not isinstance(weather, TypedWeather) or (daily := weather.values.get(f"{crop}_et_daily")) is None:
        return ""
    hourly, (possible, usual) = hourly_reference_et(weather, day, scene, crop), DAY_OVER_HOUR
    found = Message(
        "{crop}_et_daily is {daily:g} mm, but the weather of the overpass gives {hourly:.2f} mm an hour, so about "
        "{expected:.1f} mm a day. Check that it is in mm, and of this day.",
        crop=crop,
        daily=daily,
        hourly=hourly,
        expected=10 * hourly,
    )
    if not _within(daily / hourly, possible):
        raise InputError(found)
    return "" if _within(daily / hourly, usual) else Doubt("Doubtful reference ET: {found}", found=found)
