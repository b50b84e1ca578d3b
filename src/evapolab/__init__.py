"""Satellite energy balance, to learn and to use: SEBAL and METRIC as readable steps.

The public names are those in `__all__`, here and in the modules it lists. They load on first use, so that
importing the package is quick and brings in no plotting library.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from evapolab._version import __version__
from evapolab.errors import CalibrationError, InputError

if TYPE_CHECKING:
    from evapolab import analysis, figures, lab, samples, steps, views
    from evapolab.analysis.inspection import inspect
    from evapolab.analysis.towers.comparison import compare
    from evapolab.inputs.online.downloads import download, search_scenes
    from evapolab.inputs.scenes.opening import open_scene
    from evapolab.inputs.scenes.own_scene import make_scene
    from evapolab.inputs.scenes.quality import Quality
    from evapolab.inputs.scenes.scene import Scene
    from evapolab.inputs.towers.reader import read_tower
    from evapolab.inputs.towers.tower import Tower
    from evapolab.inputs.weather.gauges import read_gauge
    from evapolab.inputs.weather.reader import read_weather
    from evapolab.inputs.weather.record import Weather
    from evapolab.model.engine.execution import execution
    from evapolab.model.results.live_runs import Run, run
    from evapolab.model.results.saved_runs import load_run
    from evapolab.model.results.saved_totals import load_total
    from evapolab.model.results.series import load_series, run_series
    from evapolab.model.settings.fields import Settings

_HOMES = {
    "Quality": "inputs.scenes.quality",
    "Run": "model.results.live_runs",
    "Scene": "inputs.scenes.scene",
    "Tower": "inputs.towers.tower",
    "Weather": "inputs.weather.record",
    "Settings": "model.settings.fields",
    "compare": "analysis.towers.comparison",
    "read_gauge": "inputs.weather.gauges",
    "read_tower": "inputs.towers.reader",
    "make_scene": "inputs.scenes.own_scene",
    "inspect": "analysis.inspection",
    "download": "inputs.online.downloads",
    "search_scenes": "inputs.online.downloads",
    "load_run": "model.results.saved_runs",
    "load_total": "model.results.saved_totals",
    "execution": "model.engine.execution",
    "load_series": "model.results.series",
    "run_series": "model.results.series",
    "open_scene": "inputs.scenes.opening",
    "read_weather": "inputs.weather.reader",
    "run": "model.results.live_runs",
}
_MODULES = ("analysis", "figures", "lab", "samples", "steps", "views")

__all__ = [
    "CalibrationError",
    "InputError",
    "Quality",
    "Run",
    "Scene",
    "Settings",
    "Tower",
    "Weather",
    "__version__",
    "analysis",
    "compare",
    "download",
    "execution",
    "figures",
    "inspect",
    "lab",
    "load_run",
    "load_series",
    "load_total",
    "make_scene",
    "open_scene",
    "read_gauge",
    "read_tower",
    "read_weather",
    "run",
    "run_series",
    "samples",
    "search_scenes",
    "steps",
    "views",
]


def __getattr__(name: str) -> object:
    if name in _MODULES:
        return import_module(f"{__name__}.{name}")
    if name in _HOMES:
        return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
    raise AttributeError(f"module '{__name__}' has no attribute '{name}'")


def __dir__() -> list[str]:
    return sorted({*__all__, *_MODULES})
