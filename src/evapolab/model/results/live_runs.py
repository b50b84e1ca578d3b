"""A scene, its weather and a set of settings, with every layer computed when first asked for."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date
from functools import cached_property, partial
from os import PathLike
from pathlib import Path
from typing import TypeVar, cast

import numpy as np
from rasterio.windows import Window

from evapolab._messages import Arg, Message, joined, to_record
from evapolab._version import __version__
from evapolab.errors import CalibrationError, InputError
from evapolab.inputs.reopening import input_record
from evapolab.inputs.scenes.opening import outline_of
from evapolab.inputs.scenes.quality import Quality
from evapolab.inputs.scenes.scene import Scene
from evapolab.inputs.weather.record import Weather
from evapolab.model.engine.cells import compile_program
from evapolab.model.engine.execution import current
from evapolab.model.engine.graph import Family, Graph
from evapolab.model.engine.own_steps import own_step
from evapolab.model.engine.program import as_layer
from evapolab.model.engine.rules import Step, Use
from evapolab.model.method.calibration import Calibration
from evapolab.model.method.calibration import to_record as calibration_record
from evapolab.model.method.station_days import as_it_is_now
from evapolab.model.method.station_weather import knows_daily_reference
from evapolab.model.method.wiring import LAND_COVER_LAYERS, LAYERS, MAIN_LAYERS, MODIS_LAYERS, WIRING
from evapolab.model.method.wiring.auto import AS_TAKEN
from evapolab.model.method.wiring.models import MODELS, Model
from evapolab.model.results import explanations, notes
from evapolab.model.results.doubts import doubts_tag
from evapolab.model.results.result import Result
from evapolab.model.settings.presets import DEFAULT, resolve
from evapolab.model.store.folders import check_free
from evapolab.model.store.geotiffs import Reader
from evapolab.model.store.records import FORMAT_VERSION, RunRecord, grid_record
from evapolab.model.store.run_folders import run_claim, write_run
from evapolab.model.store.series_totals import TotalsWatch

T = TypeVar("T")

Layers = Sequence[str] | str | None

LOWEST_SUN = 5.0  # degrees
# Land cover is known under clouds and in gaps.
_MASK_BITS = dict.fromkeys(LAND_COVER_LAYERS, int(Quality.OUTSIDE_AREA))
_OF_GRASS = ("kc", "grass_et_daily")
_LEVEL_1_ONLY = ("albedo_toa", "thermal_radiance", "surface_radiance")


def _check(scene: Scene, weather: Weather) -> None:
    if not isinstance(scene, Scene):
        raise InputError(
            "run needs a scene, not {kind}. Open it with open_scene(path).", kind=type(scene).__name__
        )
    if not isinstance(weather, Weather):
        raise InputError(
            "run needs weather, not {kind}. Read it with read_weather(path).", kind=type(weather).__name__
        )
    if scene.sun_elevation < LOWEST_SUN:
        raise InputError(
            "The sun stood at {sun_elevation:.1f}° in {scene}. The method needs a daytime scene.",
            sun_elevation=scene.sun_elevation,
            scene=scene.name,
        )


class Run(Result):
    """The energy balance of one scene. Make one with `evapolab.run`; it never changes afterwards."""

    def __init__(
        self,
        scene: Scene,
        weather: Weather,
        preset: str,
        changes: Mapping[str, object],
        own_rules: Mapping[str, Use],
        family: Family | None = None,
    ) -> None:
        _check(scene, weather)
        family = family or Family()
        self.scene, self.weather, self.preset = scene, weather, preset
        self.settings = resolve(preset, changes)
        simulated = scene.simulated or weather.simulated
        super().__init__(scene.name, scene.grid, simulated, scene.legend, self.settings.survey_pixels)
        self.time, self.outline = scene.time, outline_of(scene)
        self._changes = {name: getattr(self.settings, name) for name in changes}
        self._own_rules, self.own_steps = own_rules, {n: rule.step.__name__ for n, rule in own_rules.items()}
        wiring = {**WIRING, **{name: replace(LAYERS[name], rule=rule) for name, rule in own_rules.items()}}
        given = {"scene": scene, "weather": as_it_is_now(weather), **dict(self.settings)}
        self._model, self._graph = MODELS[self.settings.model], Graph(wiring, given, family)
        self._graph.value("weather_checked", tuple)  # unfit weather is refused at once
        self._date = self._graph.value("date", date)
        if own_rules and self._lacks_unneeded_anchors():
            self._model = bare = Model(self._model.h, self._model.entries, et_daily=self._model.et_daily)
            wiring |= {"model_flags": bare.flags, "model_calibration": bare.calibration}
            self._graph = Graph(wiring, given, family)
        taken = {n: replace(LAYERS[n], rule=rule) for n, rule in AS_TAKEN.items() if n not in own_rules}
        self._told = Graph(wiring | taken, given, family) if self.settings.model == "auto" else self._graph
        # This computes no map, but claims the cells that relatives share.
        for name in (*MAIN_LAYERS, *own_rules, "checked"):
            self._graph[name]

    def _lacks_unneeded_anchors(self) -> bool:
        """Whether an own step makes ET without the anchors, on a scene that has none."""
        try:
            if "calibration" not in self.depends_on("et_daily"):
                self.check()
        except (CalibrationError, InputError) as error:  # an unfit scene is refused when a map is asked for
            return isinstance(error, CalibrationError)
        return False

    def with_settings(self, *, preset: str | None = None, **settings: object) -> "Run":
        """A new run with these changes. It shares every layer that they do not touch.

        Parameters
        ----------
        preset
            Another preset, to which the changes made so far are applied.
        **settings
            The changes, as in `savi_l=0.3`.
        """
        return self.remade(preset or self.preset, self._changes | settings)

    def remade(self, preset: str, changes: Mapping[str, object]) -> "Run":
        """A new run with these changes in place of those made so far."""
        return Run(self.scene, self.weather, preset, changes, self._own_rules, self._graph.family)

    def with_inputs(self, scene: Scene | None = None, weather: Weather | None = None) -> "Run":
        """A new run with the same settings and own steps, for another scene or other weather.

        Parameters
        ----------
        scene, weather
            What takes the place of the run's own. One that is left out is kept.
        """
        scene, weather = scene or self.scene, weather or self.weather
        return Run(scene, weather, self.preset, self._changes, self._own_rules, self._graph.family)

    def with_step(self, layer: str, function: Step) -> "Run":
        """A new run in which `function` makes `layer`, and everything downstream follows.

        Parameters
        ----------
        layer
            The layer to replace, such as "g".
        function
            Name its parameters after layers or settings, as in `def my_g(rn, ndvi)`. It gets NumPy arrays, or
            floats for what is the same everywhere. It must treat each pixel on its own, since a large scene reaches
            it in blocks. A parameter named as in the step that it replaces gets what that step got: for `dt`, `ts`
            is Ts at the datum.
        """
        self.require(layer)
        if layer == "quality":
            raise InputError("The quality flags are not a step. Replace one of the layers they come from.")
        rule = own_step(self._graph, layer, function, bool if layer == "water" else np.float32)
        own = {**self._own_rules, layer: rule}
        return Run(self.scene, self.weather, self.preset, self._changes, own, self._graph.family)

    def explain(self, x: float, y: float, layer: str = "et_daily") -> explanations.Story:
        self.require(layer)
        self._refuse_unfit(layer)
        return explanations.tell(self._told, layer, *self._pixel(x, y))

    def save(self, folder: str | PathLike[str], layers: Layers = None, overwrite: bool = False) -> Path:
        """Write a GeoTIFF a layer and `run.json`. The folder appears whole or not at all.

        Parameters
        ----------
        folder
            Where to write. `load_run` opens it again.
        layers
            Names of layers, or "all". By default the main ones.
        overwrite
            Replace the files that an earlier `run.json` lists, and never an input or a file of yours.
        """
        path = Path(folder).expanduser()
        totals = TotalsWatch(path.resolve().parent)  # the folder may be a date of a series
        self._save(path, layers, overwrite)
        totals.clear()
        return path

    def _save(self, folder: Path, layers: Layers, overwrite: bool) -> None:
        names = layer_names(self, layers)
        claim = run_claim(names, (*self.scene.files, *self.weather.files))
        check_free(folder, overwrite, claim)  # before the scene is surveyed, which takes a while
        record = self._record(names)
        in_memory = self.is_small and current().client is None
        read = partial(self.window, names) if in_memory else self.reader(names)
        attributes = {name: {**self.attributes(name), **doubts_tag(self)} for name in names}
        write_run(folder, record, self.grid, read, attributes, overwrite, claim)

    def _record(self, names: Sequence[str]) -> RunRecord:
        line = calibration_record(self.calibration) if self.calibration else None
        graph, used = self._graph, self._graph.consulted(MAIN_LAYERS) | {"reference_et_daily"}
        values = {n: float(graph.array(n)) for n in LAYERS if n in used and not graph[n].per_pixel}
        return {
            "format_version": FORMAT_VERSION,
            "package_version": __version__,
            "name": self.name,
            "time": self.time.isoformat(),
            "date": self.date.isoformat(),
            "simulated": self.simulated,
            "preset": self.preset,
            "settings": self.settings.model_dump(mode="json"),
            "own_steps": self.own_steps,
            "inputs": {
                "scene": input_record(self.scene),
                "weather": input_record(self.value("weather", Weather)),
            },
            "grid": grid_record(self.grid),
            "outline": self.outline and self.outline.wkt,
            "layers": list(names),
            "legend": {str(code): entry for code, entry in self.legend.items()},
            "values": {name: value for name, value in values.items() if np.isfinite(value)},
            "means": self.means(),
            "calibration": line,
            "notes": self.notes,
            "messages": [to_record(note) for note in self.notes],
        }

    def _as_source(self) -> tuple[RunRecord, Path | None]:
        return self._record(()), None

    @cached_property
    def layers(self) -> tuple[str, ...]:  # type: ignore[override]
        absent: tuple[str, ...] = _LEVEL_1_ONLY if self.scene.level == "surface" else ()
        if self.scene.sensor != "MODIS":
            absent += MODIS_LAYERS
        if "land_cover" not in self.scene.ancillary:
            absent += LAND_COVER_LAYERS
        if not knows_daily_reference(self.weather, "grass"):
            absent += _OF_GRASS
        if self.settings.model == "auto" and not knows_daily_reference(self.weather, "alfalfa"):
            absent += ("et_moist", "et_balance", "et_disagreement")
        if others := {name for model in MODELS.values() for name in model.entries} - {*self._model.entries}:
            absent += tuple(others - self._graph.consulted((*MAIN_LAYERS, *self._own_rules)))
        return tuple(name for name in LAYERS if name not in absent)

    def require(self, name: str) -> None:
        if name in _OF_GRASS and name not in self.layers:
            raise InputError("Kc needs the day's reference ET of grass. Type grass_et_daily too.")
        super().require(name)

    def check(self) -> None:
        self._refuse_unfit("et_daily")
        self._graph.value("model_calibration", object)

    @cached_property
    def calibration(self) -> Calibration | None:  # type: ignore[override]
        self.check()
        return cast(Calibration | None, self._graph["model_calibration"].value)

    @cached_property
    def notes(self) -> tuple[str, ...]:  # type: ignore[override]
        self.check()
        used = self._told.consulted(["et_daily"])
        found = list(notes.collect(self._graph, self.settings, self._model, self._changes))
        for name, function in self.own_steps.items():
            own = Message("'{name}' comes from your own step, {function}.", name=name, function=function)
            idle = Message("With these settings, daily ET is not made from that layer.")
            found.append(own if name in used else joined([own, idle]))
        if "ndvi" in self.own_steps and "ndvi_surface" in used and self.scene.level == "counts":
            found.append(
                Message(
                    "On Level-1, cover and the vegetation's ET come from 'ndvi_surface', not from 'ndvi'."
                )
            )
        return tuple(found)

    def value(self, name: str, kind: type[T]) -> T:
        """An entry of the wiring, computed now if need be."""
        return self._graph.value(name, kind)

    def mean(self, name: str) -> float:
        """The mean of a layer over the survey, masked pixels included: for weather, which clouds do not hide."""
        return float(np.nanmean(self._graph.array(name)))

    def depends_on(self, layer: str) -> set[str]:
        """The settings and entries that go into a layer."""
        return self._graph.consulted([layer])

    def _refuse_unfit(self, *names: str) -> None:
        """Every map passes through here, so none is made from a scene that fails the checks."""
        self._graph.value("checked" if "rn" in self._graph.consulted(names) else "image_checked", tuple)

    def reader(self, names: Sequence[str]) -> Reader:
        self._refuse_unfit(*names)
        program = compile_program({name: self._graph[name] for name in (*names, "mask")})
        return replace(program, mask_bits=_MASK_BITS)

    def preview(self, name: str) -> np.ndarray:
        graph = self._graph
        self._refuse_unfit(name)
        return as_layer(graph[name].value, graph.array("mask"), _MASK_BITS.get(name))

    def window(self, names: Sequence[str], window: Window) -> dict[str, np.ndarray]:
        if not self.is_small:
            return super().window(names, window)
        graph, part = self._graph, window.toslices()
        self._refuse_unfit(*names)
        mask = graph.array("mask")[part]
        return {
            n: as_layer(np.broadcast_to(graph.array(n), self.grid.shape)[part], mask, _MASK_BITS.get(n))
            for n in names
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


def run(scene: Scene, weather: Weather, preset: str = DEFAULT, **settings: object) -> Run:
    """Set up the energy balance of a scene. Nothing is computed until a layer is asked for.

    Parameters
    ----------
    scene
        From `open_scene` or `make_scene`.
    weather
        From `read_weather`, covering the day of the overpass.
    preset
        A named set of settings, such as "sebal", "metric" or "pt-jpl". The default, "auto", is our own mix.
    **settings
        Changes to the preset, as in `savi_l=0.3`. docs/reference.md lists them, with their units.
    """
    return Run(scene, weather, preset, settings, {})
