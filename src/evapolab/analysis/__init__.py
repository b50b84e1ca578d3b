"""Runs against towers, zones and each other."""

from evapolab.analysis.air import ts_against_air
from evapolab.analysis.attribution import setting_effects
from evapolab.analysis.bowen import bowen_tower
from evapolab.analysis.closure import close_balance
from evapolab.analysis.overpasses import model_overpasses
from evapolab.analysis.rain import rain_against_albedo, rain_before, rain_map
from evapolab.analysis.reanalysis import score_reanalysis
from evapolab.analysis.scaling import daily_reference_et, fractions_by_hour
from evapolab.analysis.scoring import scores
from evapolab.analysis.seasons import against_mod16, change_between_years, monthly_et, total_et, water_volume
from evapolab.analysis.uncertainty import anchor_spread, goias_runs, method_spread, rank_settings
from evapolab.analysis.zones import by_class, by_month, by_point, by_polygon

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
    "fractions_by_hour",
    "goias_runs",
    "method_spread",
    "model_overpasses",
    "monthly_et",
    "rain_against_albedo",
    "rain_before",
    "rain_map",
    "rank_settings",
    "score_reanalysis",
    "scores",
    "setting_effects",
    "total_et",
    "ts_against_air",
    "water_volume",
]
