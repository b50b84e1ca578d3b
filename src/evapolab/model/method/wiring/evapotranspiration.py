"""From what is left of the energy to daily ET."""

from evapolab import steps
from evapolab.model.engine.rules import Choice, Fixed, Layer, Use, Wiring
from evapolab.model.method import assumed_et, flags, station_weather
from evapolab.model.method.wiring.words import FLUX, is_value, when

# fmt: off
_FROM_BALANCE = Choice("daily_method", {
    "evaporative_fraction": Use(steps.daily_et_from_ef, "ef", "rn_daily", "latent_heat"),
    "reference_fraction": Use(steps.daily_et_from_etrf, "etrf", reference_et_daily="known_reference_et")})
BLENDED_ET = when("is_blended",
    Use(steps.blended_et, "et_balance", "water", et_vegetation="et_canopy", weight="vegetation_weight"),
    _FROM_BALANCE)

EVAPOTRANSPIRATION: Wiring = {
    "le": Layer("LE", "Latent heat flux", FLUX, Use(steps.latent_heat_flux, "rn", "g", "h")),
    "latent_heat": Layer("λ", "Latent heat of vaporisation", "J/kg", Use(steps.latent_heat, "ts")),
    "ef": Layer("EF", "Evaporative fraction", "-", Use(steps.evaporative_fraction, "le", "rn", "g")),
    "et_hourly": Layer("ET_hour", "ET at the overpass", "mm/h", Use(steps.hourly_et, "le", "latent_heat")),
    "etrf": Layer("ETrF", "Reference ET fraction", "-",
        Use(steps.reference_fraction, "et_hourly", "reference_et_hourly")),

    "sun_latitude": Choice("sun", {"header": "centre_latitude", "per_pixel": "latitude"}),
    "overpass_angle": Choice("sun", {
        "header": Use(steps.hour_angle, "utc_hour", "day_of_year", longitude="centre_longitude"),
        "per_pixel": "hour_angle"}),
    "day_length": Layer("N", "Day length", "h", Use(steps.day_length, "declination", latitude="sun_latitude")),
    "extraterrestrial_daily": Layer("Ra24", "Daily shortwave above the air", FLUX,
        Use(steps.daily_extraterrestrial, "declination", "dr", latitude="sun_latitude")),
    "clear_flat_shortwave": Use(steps.shortwave_in, "dr", "transmissivity", cos_incidence="cos_zenith"),
    "shortwave_daily": Layer("Rs24", "Daily mean shortwave", FLUX, when("has_shortwave",
        "measured_shortwave_daily",
        Use(steps.daily_mean_by_sine, "day_length", flux="clear_flat_shortwave", hour_angle="overpass_angle"))),
    "rn_daily": Layer("Rn24", "Daily mean net radiation", FLUX, Choice("rn24_method", {
        "de_bruin": Use(steps.daily_net_radiation_de_bruin, "albedo", "shortwave_daily", "extraterrestrial_daily"),
        "sine": Use(steps.daily_mean_by_sine, "day_length", flux="rn", hour_angle="overpass_angle"),
        "regression": Use(steps.daily_net_radiation_regression, "albedo", "shortwave_daily",
            slope=Use(station_weather.fitted_slope, "rn24_slope"), intercept="rn24_intercept")})),

    "is_blended": when(is_value("vegetation_weight", 0),
        Fixed(False), Use(assumed_et.can_blend, "has_daily_reference")),
    "et_balance": Layer("ET_balance", "Daily ET from the energy balance alone", "mm/day", _FROM_BALANCE),
    "et_vegetation": Layer("ET_veg", "Daily ET from greenness alone", "mm/day",
        Use(assumed_et.vegetation_et, "water", etrf="vegetation_etrf", alfalfa_et="alfalfa_et_daily")),
    "et_canopy": Layer("ET_canopy", "Daily ET from greenness, less for dark canopies", "mm/day",
        when(is_value("dark_canopy_factor", None), "et_vegetation",
            Use(assumed_et.canopy_et, "et_vegetation",
                nir="nir_surface", factor="dark_canopy_factor", alfalfa_et="alfalfa_et_daily"))),
}

AFTER_DAILY_ET: Wiring = {
    "kc": Layer("Kc", "Crop coefficient", "-", Use(steps.crop_coefficient, "et_daily", "grass_et_daily")),
    "et_disagreement": Layer("ΔET", "Energy balance minus vegetation", "mm/day",
        Use(flags.disagreement, "et_vegetation", "water", "et_balance")),
    "disagrees": when(is_value("disagreement_limit", None),
        Fixed(False), Use(flags.exceeds, difference="et_disagreement", limit="disagreement_limit")),
    "quality": Layer("quality", "Quality flags", "-", Use(flags.quality_flags,
        "mask", "water", "le", "rn", "g", "et_daily", "disagrees", "model_flags")),
}
# fmt: on
