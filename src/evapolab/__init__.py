"""Satellite energy balance, to learn and to use: SEBAL and METRIC as readable steps.

The public names are those in `__all__`, here and in the modules it lists. They load on first use, so that
importing the package is quick and brings in no plotting library.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from evapolab._version import __version__
from evapolab.errors import CalibrationError, InputError

if TYPE_CHECKING:
    from evapolab import analysis, lab, samples, steps, views
    from evapolab.analysis.comparison import compare
    from evapolab.inputs.gauges import read_gauge
    from evapolab.inputs.online.downloads import download, search_scenes
    from evapolab.inputs.opening import open_scene
    from evapolab.inputs.own_scene import make_scene
    from evapolab.inputs.quality import Quality
    from evapolab.inputs.tower_reader import read_tower
    from evapolab.inputs.weather_reader import read_weather
    from evapolab.model.execution import execution
    from evapolab.model.inspection import inspect
    from evapolab.model.loading import load_run
    from evapolab.model.runs import run
    from evapolab.model.series import load_series, run_series
    from evapolab.model.settings import Settings

_HOMES = {
    "Quality": "inputs.quality",
    "Settings": "model.settings",
    "compare": "analysis.comparison",
    "read_gauge": "inputs.gauges",
    "read_tower": "inputs.tower_reader",
    "make_scene": "inputs.own_scene",
    "inspect": "model.inspection",
    "download": "inputs.online.downloads",
    "search_scenes": "inputs.online.downloads",
    "load_run": "model.loading",
    "execution": "model.execution",
    "load_series": "model.series",
    "run_series": "model.series",
    "open_scene": "inputs.opening",
    "read_weather": "inputs.weather_reader",
    "run": "model.runs",
}
_MODULES = ("analysis", "lab", "samples", "steps", "views")

__all__ = [
    "CalibrationError",
    "InputError",
    "Quality",
    "Settings",
    "__version__",
    "analysis",
    "compare",
    "download",
    "execution",
    "inspect",
    "lab",
    "load_run",
    "load_series",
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


def __getattr__(name: str) -> Any:
    if name in _MODULES:
        return import_module(f"{__name__}.{name}")
    if name in _HOMES:
        return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
    raise AttributeError(f"module '{__name__}' has no attribute '{name}'")


def __dir__() -> list[str]:
    return sorted({*__all__, *_MODULES})
