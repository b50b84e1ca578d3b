"""What a run must pass before it gives a map. Each entry raises an error, or gives its notes."""

from evapolab.inputs.scenes.scene import REFLECTIVE_BANDS
from evapolab.model.engine.rules import Fixed, Survey, Use, Wiring
from evapolab.model.method import plausibility
from evapolab.model.method.wiring.words import when

CHECKS: Wiring = {
    "sunshine_check": Use(plausibility.sunshine_near_clear_sky, "day", "scene", "station_elevation"),
    "typed_check": when(
        "weather_is_typed", Use(plausibility.typed_day_near_overpass, "weather", "day", "scene"), Fixed(())
    ),
    "reflectance_check": Survey(plausibility.reflectance_in_range, "mask", "scene", bands=REFLECTIVE_BANDS),
    "albedo_check": Survey(plausibility.albedo_in_range, "albedo", "water", "mask"),
    "ts_check": Survey(plausibility.ts_near_air, "ts_datum", "ts", "air_temperature", "water", "mask"),
}

GATES: Wiring = {
    "weather_checked": ("station_distance", "day", "sunshine_check", "typed_check"),
    "image_checked": ("masked_percent", "reflectance_check"),
    # Albedo and Ts can be mapped without these two, so that a user can look for the cause.
    "checked": ("image_checked", "albedo_check", "ts_check"),
}
