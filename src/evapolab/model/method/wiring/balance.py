"""The model of SEBAL and METRIC: from the anchors to sensible heat."""

from collections.abc import Hashable
from math import inf, nan

from evapolab import steps
from evapolab.errors import CalibrationError
from evapolab.model.engine.rules import Attempt, Choice, Fixed, Layer, Read, Rule, Sample, Survey, Use, Wiring
from evapolab.model.method import anchors, assumed_et, calibration, masking, station_weather
from evapolab.model.method.station_weather import CALM, STILL, TASUMI_CALM
from evapolab.model.method.wiring.words import FLUX, is_value, item, part_of, setting_or, when

_PERCENTILES = {
    "of_ndvi": ("cold_ndvi_percentile", "hot_ndvi_percentile"),
    "of_ts": ("cold_ts_percentile", "hot_ts_percentile"),
}
_STATION = ("wind_height", "station_vegetation_height", "blending_height")
_PROFILE = ("z0m", "blending_wind", "blending_height", "stable_height")
_H_FROM_LINE = Use(steps.sensible_heat, "dt", "rah", "air_density")


def _of_anchor_crop(etrf: Rule) -> Use:
    return Use(assumed_et.of_reference, etrf=etrf, reference_et="anchor_crop_et")


def if_anchored(rule: Rule, otherwise: Hashable) -> Choice:
    """A value that comes from the anchors. Where they may be done without, `otherwise` stands for it."""
    attempt = Attempt(item((rule, "usable_calibration"), 0), CalibrationError, otherwise)
    return when("anchors_optional", attempt, rule)


# fmt: off
ANCHORS: Wiring = {
    "near_masked": Survey(masking.near_masked, "lattice", "anchor_buffer", masked=Read("image", "masked")),
    "anchor_land": when("has_land_cover",
        Use(anchors.in_classes, "land_cover", "legend", "anchor_classes"), Fixed(True)),
    "candidates": Survey(anchors.find_candidates,
        "lattice", "ndvi", "ts_datum", "water", "near_masked", "anchor_land", "masked_percent"),
    # With no limit on Ke, the water balance is not run for the hot pool's sake.
    "hot_filter": Survey(anchors.HotFilter, "albedo", albedo_max="hot_albedo_max", ke_max="hot_ke_max",
        ke=when(is_value("hot_ke_max", 1), Fixed(nan), "ke")),
    "selection": Choice("anchors", {
        "percentile": Survey(anchors.by_percentile, "candidates", "hot_filter", **_PERCENTILES),
        "ensemble": Survey(anchors.by_ensemble, "candidates", "hot_filter", **_PERCENTILES, size="ensemble_size"),
        "extremes": Survey(anchors.by_extremes, "candidates", "hot_filter", "bare_ndvi_max"),
        "station": Survey(anchors.by_station, "candidates", "weather"),
        "manual": Use(anchors.by_hand, "grid", "cold_xy", "hot_xy")}),

    # The ET [mm/h] that each anchor is taken to have. NaN stands for H = 0.
    "anchor_crop_et": Choice("anchor_reference", {
        "reference": "reference_et_hourly", "alfalfa": "alfalfa_et_hourly"}),
    "full_cover_et": when(is_value("cold_etrf", None), Fixed(nan), _of_anchor_crop("cold_etrf")),
    "cold_anchor_et": when(is_value("cold_etrf", None), Fixed(nan), Choice("anchor_et_method", {
        "fixed": "full_cover_et",
        "cover": _of_anchor_crop(
            Use(steps.cold_anchor_fraction, "water", ndvi="ndvi_surface", full_cover="cold_etrf"))})),
    "hot_anchor_etrf": Choice("anchor_et_method", {
        "fixed": Use(assumed_et.dry_if_unknown, ke=setting_or("hot_etrf", "ke")),
        "cover": Use(steps.hot_anchor_fraction, ndvi="ndvi_surface",
            ke=setting_or("hot_etrf", Use(assumed_et.never_below, "ke", "least_ke")))}),
    "hot_anchor_et": when(is_value("anchors", "station"), "grass_et_hourly", _of_anchor_crop("hot_anchor_etrf")),
    "at_anchors": Sample("selection", calibration.ANCHOR_LAYERS),
    "calibration": Use(calibration.calibrate,
        "selection", "at_anchors", "grid", "anchors", "min_anchor_contrast", "blending_height", "stable_height"),
    "fitted_line": Choice("solver", {
        "root": (part_of("calibration", "slope"), part_of("calibration", "intercept")),
        "iteration": item(Use(calibration.iteration_lines, "calibration"), -1)}),
    "final_calibration": Use(calibration.with_line, "calibration", line="fitted_line"),
    "usable_calibration": Use(calibration.usable, calibration="final_calibration"),
    # Anchors that were set by hand are never dropped behind the user's back.
    "anchors_optional": when(is_value("anchors", "manual"), Fixed(False), is_value("model", "auto")),
}

SENSIBLE_HEAT: Wiring = {
    "z0m": Layer("z0m", "Roughness length", "m", Choice("roughness_method", {
        "savi": Use(steps.roughness_from_savi, "savi"),
        "lai": Use(steps.roughness_from_lai, "lai")})),
    "air_density": Layer("ρ", "Air density", "kg/m³", Use(steps.air_density, "pressure", "ts")),
    "wind_aloft": Layer("u_aloft", "Station wind carried to the blending height", "m/s",
        Use(station_weather.station_blending_wind, "wind_speed", *_STATION)),
    "gusty_wind_aloft": Use(station_weather.station_blending_wind, *_STATION, wind_speed="gusty_wind"),
    "blending_wind": Layer("ub", "Wind at the blending height", "m/s", Choice("calm_wind", {
        "floor": Use(station_weather.at_least, wind="wind_aloft", least=Fixed(CALM)),
        "tasumi": Use(station_weather.at_least, wind="wind_aloft", least=Fixed(TASUMI_CALM)),
        "as_measured": Use(station_weather.at_least, wind="wind_aloft", least=Fixed(STILL)),
        "daily_mean": Use(station_weather.replaced_when_calm, wind="wind_aloft", instead="gusty_wind_aloft")})),
    "stable_height": Choice("stable_layer", {"two_metres": Fixed(2.0), "blending_height": "blending_height"}),

    "lines": if_anchored(Use(calibration.iteration_lines, "calibration"), ((nan, nan),)),
    "line": if_anchored("fitted_line", (nan, nan)),
    "dt": Layer("dT", "Near-surface temperature difference", "K",
        Use(steps.temperature_difference, ts="ts_datum", slope=item("line", 0), intercept=item("line", 1))),
    "iterated": Use(steps.iterate_pixels, "ts", "ts_datum", "air_density", "lines", *_PROFILE),
    "solved_rah": Use(steps.solved_resistance, "dt", "ts", *_PROFILE),
    "u_star": Layer("u*", "Friction velocity", "m/s", Choice("solver", {
        "root": Use(steps.solved_friction_velocity, "dt", "ts", *_PROFILE),
        "iteration": item("iterated", 0)})),
    "rah": Layer("rah", "Aerodynamic resistance", "s/m", Choice("solver", {
        "root": Use(steps.solved_resistance, "dt", "ts", *_PROFILE),
        "iteration": item("iterated", 1)})),
    "h_unlimited": Layer("H_line", "Sensible heat flux before its limits", FLUX, _H_FROM_LINE),
    # The station's pixel is not the dry end of a scene, so it sets no limit.
    "driest_etrf": when(is_value("anchors", "station"), Fixed(0.0),
        if_anchored(Use(assumed_et.of_hot_anchors, "selection", at=Sample("selection", ("hot_anchor_etrf",))), nan)),
    "dry_limit": Use(assumed_et.dry_limit, "driest_etrf", "vegetation_etrf", reference_et="anchor_crop_et"),
    "wet_limit": when(is_value("cold_etrf", None), Fixed(inf), "full_cover_et"),
    "h_of_line": when("heat_limits", "h_unlimited", "h"),
    "stability": Layer("1/L", "Inverse Obukhov length", "1/m",
        Use(steps.stability, "u_star", "ts", "air_density", h="h_of_line")),
}

LIMITED_H = when("heat_limits",
    Use(steps.limited_heat, "rn", "g", "latent_heat", "water", h="h_unlimited", dry_et="dry_limit", wet_et="wet_limit"),
    _H_FROM_LINE)
# fmt: on
