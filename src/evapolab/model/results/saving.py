"""From a live run to what the store takes: a plain record, and a way to read its blocks."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

import numpy as np

from evapolab._messages import Arg, to_record
from evapolab._version import __version__
from evapolab.errors import InputError
from evapolab.inputs.reopening import input_record
from evapolab.inputs.scenes.scene import Scene
from evapolab.inputs.weather.record import Weather
from evapolab.model.engine.execution import current
from evapolab.model.engine.graph import Graph
from evapolab.model.method import calibration
from evapolab.model.method.wiring import LAND_COVER_LAYERS, LAYERS, MAIN_LAYERS
from evapolab.model.results.doubts import doubts_tag
from evapolab.model.results.result import Result
from evapolab.model.store.folders import check_free
from evapolab.model.store.records import FORMAT_VERSION, RunRecord, grid_record
from evapolab.model.store.run_folders import run_claim, write_run

Layers = Sequence[str] | str | None


def record_of(run: Result, graph: Graph, names: Sequence[str]) -> RunRecord:
    line = calibration.to_record(run.calibration) if run.calibration else None
    used = graph.consulted(MAIN_LAYERS) | {"reference_et_daily"}
    values = {name: float(graph.array(name)) for name in LAYERS if name in used and not graph[name].per_pixel}
    return {
        "format_version": FORMAT_VERSION,
        "package_version": __version__,
        "name": run.name,
        "time": run.time.isoformat(),
        "date": run.date.isoformat(),
        "simulated": run.simulated,
        "preset": run.preset,
        "settings": run.settings.model_dump(mode="json"),
        "own_steps": run.own_steps,
        "inputs": {
            "scene": input_record(graph.value("scene", Scene)),
            "weather": input_record(graph.value("weather", Weather)),
        },
        "grid": grid_record(run.grid),
        "outline": run.outline and run.outline.wkt,
        "layers": list(names),
        "legend": {str(code): entry for code, entry in run.legend.items()},
        "values": {name: value for name, value in values.items() if np.isfinite(value)},
        "means": run.means(),
        "calibration": line,
        "notes": run.notes,
        "messages": [to_record(note) for note in run.notes],
    }


def layer_names(run: Result, layers: Layers) -> tuple[str, ...]:
    if layers is None or layers == "all":
        usual = tuple(name for name in (*MAIN_LAYERS, *LAND_COVER_LAYERS) if name in run)
        return usual if layers is None else run.layers
    listed = layers.split(",") if isinstance(layers, str) else layers
    if not (names := tuple(dict.fromkeys(name.strip() for name in listed if name.strip()))):
        raise InputError(
            "No layer was named. Name some, such as et_daily, or leave {layers} out.", layers=Arg("layers")
        )
    for name in names:
        run.require(name)
    return names


def save_run(run: Result, graph: Graph, folder: Path, layers: Layers, overwrite: bool) -> Path:
    names = layer_names(run, layers)
    claim = run_claim(names, (*graph.value("scene", Scene).files, *graph.value("weather", Weather).files))
    check_free(folder, overwrite, claim)  # before the scene is surveyed, which takes a while
    record = record_of(run, graph, names)
    read = partial(run.window, names) if run.is_small and current().client is None else run.reader(names)
    attributes = {name: {**run.attributes(name), **doubts_tag(run)} for name in names}
    write_run(folder, record, run.grid, read, attributes, overwrite, claim)
    return folder
