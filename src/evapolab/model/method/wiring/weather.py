"""The weather of the overpass and its day: one value from a station, or one per pixel from a grid."""

from math import nan

from evapolab.inputs.weather.grid_record import GriddedWeather
from evapolab.inputs.weather.record import Weather, WeatherDay
from evapolab.model.engine.rules import Choice, Fixed, Layer, Read, Rule, Use, Wiring
from evapolab.model.method import grid_weather, station_weather
from evapolab.model.method.wiring.words import is_value, part_of, setting_or, when


def _is_gridded(weather: Weather) -> bool:
    return isinstance(weather, GriddedWeather)


def _ke_varies(weather: Weather) -> bool:
    return bool(_is_gridded(weather) or weather.rain_grid or weather.soil_map)


def _has_shortwave(day: WeatherDay) -> bool:
    return bool(day.table["shortwave"].notna().all())


def _mean_shortwave(day: WeatherDay) -> float:
    return day.table["shortwave"].mean()


def _either(station: Rule, grid: Rule) -> Choice:
    return when("weather_is_gridded", grid, station)


def _air(name: str, station: Use | None = None) -> Choice:
    return _either(station or part_of("day", name), Read("gridded_air", name))


def _hourly(reference: Rule) -> Choice:
    return _either(
        Use(station_weather.hourly_reference_et, "weather", "day", "scene", reference=reference),
        Read(Use(grid_weather.hourly_reference_et, "weather", "day", "scene", reference=reference), "et"),
    )


def _daily(reference: Rule) -> Choice:
    of_station = Use(station_weather.daily_reference_et, "weather", "day", reference=reference)
    of_cells = Use(grid_weather.day_total, "weather", "grid", "date", reference=reference, name=Fixed("et"))
    return _either(of_station, Read(of_cells, "et"))


# fmt: off
WEATHER: Wiring = {
    "weather_is_gridded": Use(_is_gridded, "weather"),
    "station_distance": _either(Use(station_weather.station_distance, "scene", "weather"), Fixed(0.0)),
    "station_elevation": _either(part_of("weather", "elevation"), part_of("day", "elevation")),
    "day": Use(grid_weather.overpass_day, "weather", "scene"),
    "date": part_of("day", "date"),
    "day_notes": part_of("day", "notes"),
    "gridded_air": part_of("day", "air"),

    "air_temperature": Layer("Ta", "Air temperature", "K", _air("air_temperature")),
    "vapour_pressure": Layer("ea", "Vapour pressure", "kPa", _air("vapour_pressure")),
    "wind_height": part_of("weather", "wind_height"),
    "measured_wind": _air("wind_speed"),
    "wind_speed": Layer("u", "Wind at the station", "m/s", setting_or("overpass_wind", "measured_wind")),
    "gusty_wind": _air("gusty_wind", Use(station_weather.gusty_wind, "weather", "day")),
    "measured_shortwave": _air("shortwave", Use(station_weather.measured_shortwave, "day")),
    "measured_shortwave_daily": _air("shortwave_daily", Use(_mean_shortwave, "day")),
    "has_shortwave": _either(Use(_has_shortwave, "day"), Fixed(True)),

    "reference_et_hourly": Layer("ETr", "Reference ET at the overpass", "mm/h", _hourly("reference")),
    "alfalfa_et_hourly": when(is_value("reference", "alfalfa"), "reference_et_hourly", _hourly(Fixed("alfalfa"))),
    "grass_et_hourly": _hourly(Fixed("grass")),
    "reference_et_daily": Layer("ETr24", "Reference ET of the day", "mm/day", _daily("reference")),
    "alfalfa_et_daily": when(is_value("reference", "alfalfa"), "reference_et_daily", _daily(Fixed("alfalfa"))),
    "grass_et_daily": Layer("ETo", "Reference ET of the day (grass)", "mm/day",
        when(is_value("reference", "grass"), "reference_et_daily", _daily(Fixed("grass")))),
    "has_daily_reference": Use(station_weather.knows_daily_reference, "weather", reference=Fixed("alfalfa")),
    "known_reference_et": _either(
        Use(station_weather.known_reference_et, "reference_et_daily", "reference"), "reference_et_daily"),

    "anchor_crop": Choice("anchor_reference", {"reference": "reference", "alfalfa": Fixed("alfalfa")}),
    "ke_varies": Use(_ke_varies, "weather"),
    "ke_source": Use(grid_weather.soil_evaporation, "weather", "day", "grid", "soil", reference="anchor_crop"),
    "ke": Layer("Ke", "Bare-soil evaporation over reference ET", "-", when("ke_varies",
        when(is_value("ke_source", None), Fixed(nan), Read("ke_source", "ke")),
        Use(station_weather.soil_evaporation, "weather", "day", "soil", reference="anchor_crop"))),
}
# fmt: on
