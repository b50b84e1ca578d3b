"""The one table that says which step makes each layer, from which layers and settings.

A step's parameters are filled by name: from a setting, from another entry here, or with the `scene` or the
`weather`. `Layer` entries can be mapped, saved, explained and replaced; bare rules are plumbing.
See `evapolab.model.rules` for the words used.
"""

from math import nan
from operator import attrgetter
from typing import Any

import numpy as np

from evapolab import steps
from evapolab.inputs.coordinates import Coordinates
from evapolab.inputs.scene import REFLECTIVE_BANDS
from evapolab.model import anchors, band_weights, calibration, conditions, flags, lattice
from evapolab.model.rules import Choice, Fixed, Layer, Read, Rule, Sample, Survey, Use

FLUX, RADIANCE = "W/m²", "W/(m² sr µm)"

MAIN_LAYERS = (
    *("albedo", "ndvi", "savi", "lai", "emissivity", "ts", "rn", "g", "h", "le", "ef", "etrf"),
    *("et_hourly", "et_daily", "quality"),
)


LAND_COVER_LAYERS = ("land_cover", "pure_land_cover")


def _of(owner: str, attribute: str) -> Use:
    get = attrgetter(attribute)
    return Use(lambda owner: get(owner), owner=owner)


def _item(items: Rule, index: int) -> Use:
    return Use(lambda items: items[index], items=items)


def _constant(key: str) -> Use:
    return Use(lambda scene: scene.constants[key])


def _when(condition: Rule, then: Rule, otherwise: Rule) -> Choice:
    return Choice(condition, {True: then, False: otherwise})


def _setting_or(setting: str, otherwise: Rule) -> Choice:
    return _when(Use(lambda value: value is None, value=setting), otherwise, setting)


def _ancillary(name: str, otherwise: Rule) -> Choice:
    source = Use(lambda scene: scene.ancillary[name])
    return _when(Use(lambda scene: name in scene.ancillary), Read(source, name), otherwise)


def _by_level(counts: Rule, surface: Rule) -> Choice:
    return Choice("level", {"counts": counts, "surface": surface})


def _radiance(band: str) -> Use:
    limits = {name: _constant(f"{band}_{name}") for name in ("l_min", "l_max", "q_min", "q_max")}
    return Use(steps.radiance, dn=f"{band}_band", **limits)


def _reflective_band(band: str) -> dict[str, Any]:
    """One band, from the file to the reflectance at the ground."""
    gains = Use(
        steps.reflectance_from_gains,
        dn=f"{band}_band", gain=_constant(f"{band}_gain"), offset=_constant(f"{band}_offset"),
    )  # fmt: skip
    esun = Use(steps.reflectance_from_radiance, radiance=_radiance(band), esun=_constant(f"{band}_esun"))
    at_sensor = _when(Use(lambda scene: f"{band}_gain" in scene.constants), gains, esun)
    corrected = Use(steps.surface_reflectance, reflectance=band, band=Fixed(band))
    return {
        f"{band}_band": Read("image", band),
        band: Layer(f"ρ_{band}", f"Reflectance, {band}", "-", _by_level(at_sensor, f"{band}_band")),
        f"{band}_surface": _by_level(corrected, band),
    }


# fmt: off
_SCENE: dict[str, Any] = {
    "grid": _of("scene", "grid"),
    "level": _of("scene", "level"),
    "image": _of("scene", "image"),
    "lattice": Use(lattice.lattice_for),
    "mask": Read("image", "mask"),
    "masked_percent": Survey(lattice.masked_percent),
    "coordinates": Use(Coordinates),
    "latitude": Read("coordinates", "latitude"),
    "longitude": Read("coordinates", "longitude"),
    "has_dem": Use(lambda scene: "elevation" in scene.ancillary),
    "elevation": Layer("z", "Elevation", "m", _ancillary("elevation", "station_elevation")),
    "slope": Layer("s", "Slope", "°", _ancillary("slope", Fixed(0.0))),
    "aspect": Layer("aspect", "Aspect, clockwise from north", "°", _ancillary("aspect", Fixed(0.0))),
    "land_cover": Layer("class", "Land-cover class", "-", _ancillary("land_cover", Fixed(nan))),
    "pure_land_cover": Layer("class", "Land-cover class of pure pixels", "-",
        _ancillary("pure_land_cover", Fixed(nan))),
    "legend": Use(lambda scene: scene.legend),
}

_WEATHER: dict[str, Any] = {
    "station_distance": Use(conditions.station_distance),
    "station_elevation": _of("weather", "elevation"),
    "day": Use(lambda weather, scene: weather.around(scene.time)),
    "air_temperature": Layer("Ta", "Air temperature", "K", _of("day", "air_temperature")),
    "vapour_pressure": Layer("ea", "Vapour pressure", "kPa", _of("day", "vapour_pressure")),
    "wind_speed": Layer("u", "Wind at the station", "m/s", _setting_or("overpass_wind", _of("day", "wind_speed"))),
    "measured_shortwave": Use(conditions.measured_shortwave),
    "measured_shortwave_daily": Use(lambda day: day.table["shortwave"].mean()),
    "has_shortwave": Use(lambda day: not np.isnan(day.shortwave)),
    "gusty_wind": Use(lambda day: day.table["wind_speed"].mean() + day.table["wind_speed"].std()),
    "reference_et_hourly": Layer("ETr", "Reference ET at the overpass", "mm/h", Use(conditions.hourly_reference_et)),
    "grass_et_hourly": Use(conditions.hourly_reference_et, reference=Fixed("grass")),
    "reference_et_daily": Layer("ETr24", "Reference ET of the day", "mm/day", Use(conditions.daily_reference_et)),
    "ke": Layer("Ke", "Bare-soil evaporation over reference ET", "-", Use(conditions.soil_evaporation)),
}

_SUN_AND_AIR: dict[str, Any] = {
    "day_of_year": Use(lambda scene: conditions.clock(scene.time).day_of_year),
    "utc_hour": Use(lambda scene: conditions.clock(scene.time).utc_hour),
    "dr": Layer("dr", "Inverse squared sun distance", "-", Use(steps.inverse_sun_distance)),
    "declination": Layer("δ", "Solar declination", "rad", Use(steps.declination)),
    "hour_angle": Layer("ω", "Hour angle", "rad", Use(steps.hour_angle)),
    "cos_zenith": Layer("cos Z", "Cosine of the solar zenith", "-", Choice("sun_position", {
        "header": Use(steps.cos_zenith_from_elevation, sun_elevation=_of("scene", "sun_elevation")),
        "per_pixel": Use(steps.cos_zenith)})),
    "on_slopes": Use(lambda sun_on_slopes, has_dem: sun_on_slopes and has_dem),
    "cos_incidence": Layer("cos θ", "Cosine of the sun's incidence", "-",
        _when("on_slopes", Use(steps.cos_incidence), "cos_zenith")),
    "sunshine_factor": _when("on_slopes", Use(steps.per_horizontal_area), "cos_zenith"),
    "pressure": Layer("P", "Air pressure", "kPa", Use(steps.air_pressure)),
    "precipitable_water": Layer("W", "Precipitable water", "mm", Use(steps.precipitable_water)),
    "transmissivity": Layer("τ", "Transmissivity", "-", Choice("transmissivity_method", {
        "elevation": Use(steps.transmissivity_from_elevation),
        "humidity": Use(steps.transmissivity_from_humidity)})),
}

_SURFACE: dict[str, Any] = {
    **{name: entry for band in REFLECTIVE_BANDS for name, entry in _reflective_band(band).items()},
    "albedo_toa": Layer("α_toa", "Albedo at the top of the atmosphere", "-",
        Use(steps.broadband_albedo, reflectances=REFLECTIVE_BANDS, weights=Use(band_weights.top_of_atmosphere))),
    "surface_weights": Choice("albedo_weights", {
        **dict.fromkeys(("tasumi", "liang"), Use(band_weights.published)),
        "spectrum": Use(band_weights.from_spectrum),
        "own": Use(band_weights.own)}),
    "albedo_from_bands": Use(
        steps.broadband_albedo, reflectances=tuple(f"{band}_surface" for band in REFLECTIVE_BANDS),
        weights=_item("surface_weights", 0), offset=_item("surface_weights", 1)),
    "albedo": Layer("α", "Albedo", "-", _by_level(
        counts=Choice("albedo_method", {
            "top_of_atmosphere": Use(steps.surface_albedo),
            "teixeira": Use(steps.surface_albedo_teixeira),
            "band_by_band": "albedo_from_bands"}),
        surface="albedo_from_bands")),

    "ndvi": Layer("NDVI", "NDVI", "-", Use(steps.ndvi)),
    "savi": Layer("SAVI", "SAVI", "-", Use(steps.savi, soil_factor="savi_l")),
    "lai": Layer("LAI", "Leaf area index", "m²/m²", Choice("lai_method", {
        "logarithmic": Use(steps.lai_logarithmic, cap="lai_max"),
        "cubic": Use(steps.lai_cubic, cap="lai_max")})),
    "water": Layer("water", "Open water", "-", Use(steps.is_water)),
    "emissivity_nb": Layer("εNB", "Emissivity in the thermal band", "-", Use(steps.emissivity_narrow_band)),
    "emissivity": Layer("ε0", "Broadband emissivity", "-", Choice("emissivity_method", {
        "lai": Use(steps.emissivity_broadband),
        "teixeira": Use(steps.emissivity_teixeira)})),

    "thermal_band": Read("image", "thermal"),
    "thermal_radiance": Layer("L", "Thermal radiance at the sensor", RADIANCE, _radiance("thermal")),
    "surface_radiance": Layer("R", "Thermal radiance of the ground", RADIANCE, Choice("thermal_correction", {
        "none": "thermal_radiance",
        "standard_atmosphere": Use(steps.corrected_thermal_radiance, transmissivity="thermal_transmissivity")})),
    "planck": Use(steps.surface_temperature, thermal_radiance="surface_radiance",
        k1=_constant("k1"), k2=_constant("k2")),
    "ts": Layer("Ts", "Surface temperature", "K", _by_level(
        counts=Choice("ts_method", {
            "planck": "planck",
            "teixeira": Use(steps.surface_temperature_teixeira, ts="planck")}),
        surface="thermal_band")),
    "ts_datum": Layer("Ts_datum", "Ts at a common elevation", "K", _when("has_dem",
        Use(steps.temperature_at_datum, datum=_setting_or("datum_elevation", "station_elevation")), "ts")),
}

_RADIATION: dict[str, Any] = {
    "shortwave_in": Layer("Rs↓", "Incoming shortwave", FLUX, Choice("shortwave_method", {
        "clear_sky": Use(steps.shortwave_in, cos_incidence="sunshine_factor"),
        "measured": _when("on_slopes",
            Use(steps.shortwave_on_slope, shortwave="measured_shortwave", cos_incidence="sunshine_factor"),
            "measured_shortwave")})),
    "shortwave_out": Layer("Rs↑", "Reflected shortwave", FLUX, Use(steps.shortwave_out)),
    "air_emissivity": Layer("εa", "Emissivity of the air", "-", Choice("air_emissivity_method", {
        "allen": Use(steps.air_emissivity_allen),
        "teixeira": Use(steps.air_emissivity_teixeira),
        "brutsaert": Use(steps.air_emissivity_brutsaert)})),
    "longwave_in": Layer("L↓", "Incoming longwave", FLUX, Use(steps.longwave_in)),
    "longwave_out": Layer("L↑", "Emitted longwave", FLUX, Use(steps.longwave_out)),
    "rn": Layer("Rn", "Net radiation", FLUX, Use(steps.net_radiation)),
    "g_land": Layer("G_land", "Soil heat flux, were it land", FLUX, Choice("g_method", {
        "bastiaanssen": Use(steps.soil_heat_bastiaanssen),
        "tasumi": Use(steps.soil_heat_tasumi)})),
    "g": Layer("G", "Soil heat flux", FLUX, Use(steps.soil_heat_with_water, water_share="water_g_share")),
}

_HOT_KE = _when(Use(lambda hot_ke_max: hot_ke_max < 1), "ke", Fixed(nan))
_ANCHORS: dict[str, Any] = {
    "near_masked": Survey(lattice.near_masked, masked=Read("image", "masked")),
    "anchor_land": _when(Use(lambda scene: "land_cover" in scene.ancillary),
        Use(anchors.in_classes), Fixed(True)),
    "candidates": Survey(anchors.find_candidates),
    "selection": Choice("anchors", {
        "percentile": Survey(anchors.by_percentile, ke=_HOT_KE),
        "ensemble": Survey(anchors.by_ensemble, ke=_HOT_KE),
        "extremes": Survey(anchors.by_extremes, ke=_HOT_KE),
        "station": Survey(anchors.by_station),
        "manual": Use(anchors.by_hand)}),
    # The ET [mm/h] that each anchor is taken to have. NaN stands for H = 0.
    "cold_anchor_et": _when(Use(lambda cold_etrf: cold_etrf is None), Fixed(nan),
        Use(lambda cold_etrf, reference_et_hourly: cold_etrf * reference_et_hourly)),
    "hot_anchor_et": _when(Use(lambda anchors: anchors == "station"), "grass_et_hourly",
        Use(lambda etrf, reference_et_hourly: np.nan_to_num(etrf) * reference_et_hourly,
            etrf=_setting_or("hot_etrf", "ke"))),
    "at_anchors": Sample("selection", calibration.ANCHOR_LAYERS),
    "calibration": Use(calibration.calibrate),
}

_SENSIBLE_HEAT: dict[str, Any] = {
    "z0m": Layer("z0m", "Roughness length", "m", Choice("roughness_method", {
        "savi": Use(steps.roughness_from_savi),
        "lai": Use(steps.roughness_from_lai)})),
    "air_density": Layer("ρ", "Air density", "kg/m³", Use(steps.air_density)),
    "wind_aloft": Layer("u_aloft", "Station wind carried to the blending height", "m/s",
        Use(conditions.station_blending_wind)),
    "blending_wind": Layer("ub", "Wind at the blending height", "m/s", Choice("calm_wind", {
        "floor": Use(conditions.at_least, wind="wind_aloft", least=Fixed(conditions.CALM)),
        "tasumi": Use(conditions.at_least, wind="wind_aloft", least=Fixed(conditions.TASUMI_CALM)),
        "as_measured": Use(conditions.at_least, wind="wind_aloft", least=Fixed(conditions.STILL)),
        "daily_mean": Use(conditions.replaced_when_calm, wind="wind_aloft",
            instead=Use(conditions.station_blending_wind, wind_speed="gusty_wind"))})),
    "stable_height": Choice("stable_layer", {"two_metres": Fixed(2.0), "blending_height": "blending_height"}),

    "lines": Use(calibration.iteration_lines),
    "line": Choice("solver", {
        "root": (_of("calibration", "slope"), _of("calibration", "intercept")),
        "iteration": _item("lines", -1)}),
    "dt": Layer("dT", "Near-surface temperature difference", "K",
        Use(steps.temperature_difference, ts="ts_datum", slope=_item("line", 0), intercept=_item("line", 1))),
    "iterated": Use(steps.iterate_pixels),
    "solved_rah": Use(steps.solved_resistance),
    "u_star": Layer("u*", "Friction velocity", "m/s", Choice("solver", {
        "root": Use(steps.solved_friction_velocity), "iteration": _item("iterated", 0)})),
    "rah": Layer("rah", "Aerodynamic resistance", "s/m", Choice("solver", {
        "root": Use(steps.solved_resistance), "iteration": _item("iterated", 1)})),
    "h": Layer("H", "Sensible heat flux", FLUX, Use(steps.sensible_heat)),
    "stability": Layer("1/L", "Inverse Obukhov length", "1/m", Use(steps.stability)),
}

_CENTRE = {"longitude": Use(lambda grid: grid.centre[0]), "latitude": Use(lambda grid: grid.centre[1])}
_EVAPOTRANSPIRATION: dict[str, Any] = {
    "le": Layer("LE", "Latent heat flux", FLUX, Use(steps.latent_heat_flux)),
    "latent_heat": Layer("λ", "Latent heat of vaporisation", "J/kg", Use(steps.latent_heat)),
    "ef": Layer("EF", "Evaporative fraction", "-", Use(steps.evaporative_fraction)),
    "et_hourly": Layer("ET_hour", "ET at the overpass", "mm/h", Use(steps.hourly_et)),
    "etrf": Layer("ETrF", "Reference ET fraction", "-", Use(steps.reference_fraction)),

    "sun_latitude": Choice("sun_position", {"header": _CENTRE["latitude"], "per_pixel": "latitude"}),
    "overpass_angle": Choice("sun_position", {
        "header": Use(steps.hour_angle, longitude=_CENTRE["longitude"]), "per_pixel": "hour_angle"}),
    "day_length": Layer("N", "Day length", "h", Use(steps.day_length, latitude="sun_latitude")),
    "extraterrestrial_daily": Layer("Ra24", "Daily shortwave above the air", FLUX,
        Use(steps.daily_extraterrestrial, latitude="sun_latitude")),
    "shortwave_daily": Layer("Rs24", "Daily mean shortwave", FLUX, _when("has_shortwave", "measured_shortwave_daily",
        Use(steps.daily_mean_by_sine, flux=Use(steps.shortwave_in, cos_incidence="cos_zenith"),
            hour_angle="overpass_angle"))),
    "rn_daily": Layer("Rn24", "Daily mean net radiation", FLUX, Choice("rn24_method", {
        "de_bruin": Use(steps.daily_net_radiation_de_bruin),
        "sine": Use(steps.daily_mean_by_sine, flux="rn", hour_angle="overpass_angle"),
        "regression": Use(steps.daily_net_radiation_regression,
            slope=Use(conditions.fitted_slope), intercept="rn24_intercept")})),
    "et_daily": Layer("ET", "Daily ET", "mm/day", Choice("daily_method", {
        "evaporative_fraction": Use(steps.daily_et_from_ef),
        "reference_fraction": Use(steps.daily_et_from_etrf)})),
    "quality": Layer("quality", "Quality flags", "-", Use(flags.quality_flags,
        cold_ts=_of("calibration", "cold.ts_datum"), hot_ts=_of("calibration", "hot.ts_datum"))),
}
# fmt: on

WIRING: dict[str, Any] = (
    _SCENE | _WEATHER | _SUN_AND_AIR | _SURFACE | _RADIATION | _ANCHORS | _SENSIBLE_HEAT | _EVAPOTRANSPIRATION
)
LAYERS: dict[str, Layer] = {name: entry for name, entry in WIRING.items() if isinstance(entry, Layer)}
