"""What evapolab promises to keep. Run this to record an addition in tests/fixtures/public_surface.txt."""

import inspect
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import typer

import evapolab as ev
from evapolab import cli
from evapolab.analysis.towers.comparison import Comparison
from evapolab.inputs.geo.grid import Grid
from evapolab.inputs.scenes.scene import Scene
from evapolab.inputs.towers.tower import Tower
from evapolab.inputs.weather.gauges import Gauge
from evapolab.inputs.weather.record import Weather
from evapolab.lab.explorer import Explorer
from evapolab.model.method.calibration import Anchor, Calibration
from evapolab.model.method.wiring import LAYERS
from evapolab.model.results.derived_layers import DerivedMaps
from evapolab.model.results.explanations import Story
from evapolab.model.results.live_runs import Run
from evapolab.model.results.saved_runs import SavedRun
from evapolab.model.results.saved_totals import SavedTotal
from evapolab.model.results.series import Series
from evapolab.model.settings.fields import DECLARATIONS
from evapolab.model.settings.presets import PRESETS

RECORD = Path(__file__).resolve().parents[1] / "tests" / "fixtures" / "public_surface.txt"
MODULES = (ev, ev.analysis, ev.views, ev.figures, ev.lab, ev.samples, ev.steps)

_MAPS = "name date grid layers notes simulated"
_RESULT = f"{_MAPS} time preset settings calibration summary explain with_settings with_step"
_PLACE = "name latitude longitude"
_TABLE = f"{_PLACE} elevation timezone table interval columns files notes simulated"

# What the functions return: the name that the manual gives each, and its lasting members.
OBJECTS: dict[type, tuple[str, str]] = {
    Scene: ("A scene", "name time platform sensor level grid files notes simulated"),
    Grid: ("`scene.grid`", "crs transform shape bounds to_lonlat from_lonlat"),
    Weather: ("Weather", f"{_TABLE} wind_height at around history"),
    Tower: ("A tower", f"{_TABLE} height canopy_height"),
    Gauge: ("A rain gauge", f"{_PLACE} rain files notes simulated"),
    Run: ("A run", f"{_RESULT} with_inputs scene weather save"),
    SavedRun: ("A saved run", f"{_RESULT} folder"),
    Calibration: (
        "`run.calibration`",
        "method cold hot cold_anchors hot_anchors slope intercept iterations pairs",
    ),
    Anchor: ("An anchor", "x y ts ndvi albedo rn g h le dt rah z0m"),
    Story: ("`run.explain(x, y)`", "x y lines remark"),
    Series: ("A series", "skipped"),
    DerivedMaps: ("Totals and spreads", f"{_MAPS} save"),
    SavedTotal: ("A saved total", f"{_MAPS} save folder made_from outdated"),
    Comparison: ("A comparison", "pairs scores scores_by skipped notes simulated"),
    ev.samples.Sample: (
        "A sample",
        "name title credit simulated folder dates scene scenes scene_on weather station towers gauges fields "
        "table mod16 runs",
    ),
    Explorer: ("An explorer", "run comparison click"),
}


def _with_arguments(name: str, thing: Any) -> str:
    if not inspect.isfunction(inspect.unwrap(thing)):
        return name

    def bare(parameter: inspect.Parameter) -> inspect.Parameter:
        default = parameter.default
        if inspect.isfunction(default):
            default = default.__name__
        return parameter.replace(annotation=parameter.empty, default=default)

    return f"{name}{inspect.Signature([bare(p) for p in inspect.signature(thing).parameters.values()])}"


def lines() -> Iterator[str]:
    for module in MODULES:
        for name in module.__all__:
            yield _with_arguments(f"{module.__name__}.{name}", getattr(module, name))
    for kind, (_, members) in OBJECTS.items():
        for name in members.split():
            yield _with_arguments(f"{kind.__name__}.{name}", getattr(kind, name, None))
    yield from (f"quality {flag.name} = {flag.value}" for flag in ev.Quality)
    yield from (f"preset {name}" for name in PRESETS)
    yield from (f"layer {name} [{layer.unit}]" for name, layer in LAYERS.items())
    for setting in DECLARATIONS.values():
        yield f"setting {setting.name} = {setting.default!r}"
        yield from (f"setting {setting.name} takes {choice}" for choice in setting.choices or ())
    for name, command in typer.main.get_command(cli.app).commands.items():
        yield from (f"evapolab {name} {flag}" for p in command.params for flag in p.opts + p.secondary_opts)


if __name__ == "__main__":
    RECORD.write_bytes("".join(f"{line}\n" for line in lines()).encode())
