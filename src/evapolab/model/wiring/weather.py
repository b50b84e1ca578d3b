"""The weather of the overpass and its day."""

from typing import Any

import numpy as np

from evapolab.model import conditions
from evapolab.model.rules import Fixed, Layer, Use
from evapolab.model.wiring.words import part_of, setting_or

# fmt: off
WEATHER: dict[str, Any] = {
    "station_distance": Use(conditions.station_distance),
    "station_elevation": part_of("weather", "elevation"),
    "day": Use(lambda weather, scene: weather.around(scene.time)),
    "air_temperature": Layer("Ta", "Air temperature", "K", part_of("day", "air_temperature")),
    "vapour_pressure": Layer("ea", "Vapour pressure", "kPa", part_of("day", "vapour_pressure")),
    "wind_speed": Layer("u", "Wind at the station", "m/s", setting_or("overpass_wind", part_of("day", "wind_speed"))),
    "measured_shortwave": Use(conditions.measured_shortwave),
    "measured_shortwave_daily": Use(lambda day: day.table["shortwave"].mean()),
    "has_shortwave": Use(lambda day: not np.isnan(day.shortwave)),
    "gusty_wind": Use(lambda day: day.table["wind_speed"].mean() + day.table["wind_speed"].std()),
    "reference_et_hourly": Layer("ETr", "Reference ET at the overpass", "mm/h", Use(conditions.hourly_reference_et)),
    "grass_et_hourly": Use(conditions.hourly_reference_et, reference=Fixed("grass")),
    "reference_et_daily": Layer("ETr24", "Reference ET of the day", "mm/day", Use(conditions.daily_reference_et)),
    "ke": Layer("Ke", "Bare-soil evaporation over reference ET", "-", Use(conditions.soil_evaporation)),
}
# fmt: on
