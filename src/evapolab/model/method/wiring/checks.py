"""What a run must pass before it gives a map. Each entry raises an error, or gives its note, which may be empty."""

from evapolab.inputs.scenes.scene import REFLECTIVE_BANDS
from evapolab.model.engine.rules import Fixed, Survey, Use, Wiring
from evapolab.model.method import plausibility

_DAY = ("weather", "day", "scene")

CHECKS: Wiring = {
    "sunshine_check": Use(plausibility.sunshine_near_clear_sky, "day", "scene", "station_elevation"),
    "alfalfa_check": Use(plausibility.typed_day_near_overpass, *_DAY, crop=Fixed("alfalfa")),
    "grass_check": Use(plausibility.typed_day_near_overpass, *_DAY, crop=Fixed("grass")),
    "reflectance_check": Survey(plausibility.reflectance_in_range, "mask", "scene", bands=REFLECTIVE_BANDS),
    "albedo_check": Survey(plausibility.albedo_in_range, "albedo", "water", "mask"),
    "ts_check": Survey(plausibility.ts_near_air, "ts_datum", "ts", "air_temperature", "water", "mask"),
}

GATES: Wiring = {
    "weather_checked": ("station_distance", "day", "sunshine_check", "alfalfa_check", "grass_check"),
    "image_checked": ("masked_percent", "reflectance_check"),
    # Albedo and Ts can be mapped without these two, so that a user can look for the cause.
    "checked": ("image_checked", "albedo_check", "ts_check"),
}
