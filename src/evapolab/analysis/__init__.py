"""Runs against towers, zones and each other."""

from evapolab.analysis.common.scoring import scores
from evapolab.analysis.seasons.accounts import daily_series, water_account
from evapolab.analysis.seasons.totals import against_mod16, change_between_years, monthly_et, total_et
from evapolab.analysis.towers.bowen import bowen_tower
from evapolab.analysis.towers.closure import close_balance
from evapolab.analysis.towers.daily_scaling import daily_reference_et, fractions_by_hour
from evapolab.analysis.towers.overpasses import model_overpasses
from evapolab.analysis.towers.pixels import model_pixels
from evapolab.analysis.uncertainty.attribution import setting_effects
from evapolab.analysis.uncertainty.error_range import error_range
from evapolab.analysis.uncertainty.spreads import (
    anchor_spread,
    goias_runs,
    method_spread,
    preset_spread,
    rank_settings,
)
from evapolab.analysis.weather.air_temperature import ts_against_air
from evapolab.analysis.weather.rain import rain_against_albedo, rain_before, rain_map
from evapolab.analysis.weather.reanalysis import score_reanalysis
from evapolab.analysis.zones import by_class, by_month, by_point, by_polygon, water_volume

__all__ = [
    "against_mod16",
    "anchor_spread",
    "bowen_tower",
    "by_class",
    "by_month",
    "by_point",
    "by_polygon",
    "change_between_years",
    "close_balance",
    "daily_reference_et",
    "daily_series",
    "error_range",
    "fractions_by_hour",
    "goias_runs",
    "method_spread",
    "model_overpasses",
    "model_pixels",
    "monthly_et",
    "preset_spread",
    "rain_against_albedo",
    "rain_before",
    "rain_map",
    "rank_settings",
    "score_reanalysis",
    "scores",
    "setting_effects",
    "total_et",
    "ts_against_air",
    "water_account",
    "water_volume",
]
