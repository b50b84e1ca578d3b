"""Runs against towers, zones and each other."""

from evapolab.analysis.air import ts_against_air
from evapolab.analysis.attribution import setting_effects
from evapolab.analysis.bowen import bowen_tower
from evapolab.analysis.closure import close_balance
from evapolab.analysis.overpasses import model_overpasses
from evapolab.analysis.scaling import daily_reference_et, fractions_by_hour
from evapolab.analysis.scoring import scores
from evapolab.analysis.zones import by_class, by_month, by_point, by_polygon

__all__ = [
    "bowen_tower",
    "by_class",
    "by_month",
    "by_point",
    "by_polygon",
    "close_balance",
    "daily_reference_et",
    "fractions_by_hour",
    "model_overpasses",
    "scores",
    "setting_effects",
    "ts_against_air",
]
