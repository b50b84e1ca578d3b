"""A saved run, opened again."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from datetime import date, datetime
from functools import cached_property
from os import PathLike
from pathlib import Path

import numpy as np
from rasterio.windows import Window

from evapolab._messages import Doubt, Message, joined
from evapolab._version import __version__
from evapolab.errors import InputError
from evapolab.inputs.files.locating import Search
from evapolab.inputs.reopening import edited_weather, reopen_scene, reopen_weather
from evapolab.inputs.scenes.legends import LandClass
from evapolab.inputs.scenes.opening import outline_of
from evapolab.inputs.scenes.quality import Quality
from evapolab.inputs.scenes.scene import Scene
from evapolab.inputs.weather.grid_record import GriddedWeather
from evapolab.inputs.weather.record import Weather
from evapolab.model.engine.rules import Step
from evapolab.model.method import calibration
from evapolab.model.method.anchor_notes import reference_crop
from evapolab.model.method.wiring import LAYERS
from evapolab.model.results import live_runs
from evapolab.model.results.explanations import Line, Story, masked_remark, worded
from evapolab.model.results.result import Result
from evapolab.model.settings.fields import Settings
from evapolab.model.settings.presets import changes_from
from evapolab.model.store.geotiffs import Reader
from evapolab.model.store.old_land_cover import pieced_cover
from evapolab.model.store.records import RECORD, RunRecord, grid_from, outline_from, reopened
from evapolab.model.store.run_folders import layer_files, read_record, refuse_lost, refusing_damage


class SavedRun(Result):
    """A run read from its folder. Its maps, calibration and notes need nothing else.

    `with_settings`, `with_step` and the equations in `explain` need the input files, unchanged. They may
    have moved along with the run. Once another run has taken its folder, reading a map is an error.
    """

    def __init__(self, folder: Path, record: RunRecord) -> None:
        self.folder, self.record = folder, record
        self.settings = Settings.model_validate(record["settings"])
        self.time = datetime.fromisoformat(record["time"])
        self.preset, grid = str(record["preset"]), grid_from(record["grid"])
        legend = {int(code): LandClass(*entry) for code, entry in record["legend"].items()}
        super().__init__(str(record["name"]), grid, record["simulated"], legend, self.settings.survey_pixels)
        self._date = date.fromisoformat(record["date"])
        self.notes = tuple(reopened(record["notes"], record.get("messages")))
        line = record["calibration"]
        self.calibration = None if line is None else calibration.from_record(line)
        self.layers, self._values = tuple(record["layers"]), dict(record["values"])
        self._scene_means, self.own_steps = dict(record["means"]), dict(record["own_steps"])
        self._readers: dict[tuple[str, ...], Reader] = {}
        self.may_read: Callable[[Path], bool] = lambda path: True  # which input files it may open
        self.outline = outline_from(record.get("outline"))
        if unknown := {*self.layers, *self._values} - LAYERS.keys():
            raise InputError("unknown layers {names}", names=sorted(unknown))

    def with_settings(self, *, preset: str | None = None, **settings: object) -> live_runs.Run:
        """A live run from the same input files, with these changes.

        Parameters
        ----------
        preset, **settings
            As in `Run.with_settings`.
        """
        return self._live.with_settings(preset=preset, **settings)

    def remade(self, preset: str, changes: Mapping[str, object]) -> live_runs.Run:
        """A live run with these changes in place of the saved ones."""
        return self._live.remade(preset, changes)

    def with_step(self, layer: str, function: Step) -> live_runs.Run:
        """A live run from the same input files, in which `function` makes `layer`.

        Parameters
        ----------
        layer, function
            As in `Run.with_step`.
        """
        return self._live.with_step(layer, function)

    def explain(self, x: float, y: float, layer: str = "et_daily") -> Story:
        row, column = self._pixel(x, y)
        try:
            live = self._live
        except InputError as error:
            return self._stored_story(
                row, column, Message("These are the saved values, without equations. {error}", error=error)
            )
        story = live.explain(x, y, layer)
        if layer in self and story.lines:
            saved = self.window([layer], Window(column, row, 1, 1))[layer].item()
            if not np.isclose(story.lines[-1].value, saved, rtol=0.005, atol=0.005, equal_nan=True):
                remark = Doubt("The saved map has {value} here.", value=worded(saved))
                return replace(story, remark=joined([remark, self._other_release()]))
        return story

    def _other_release(self) -> str:
        if (version := self.record["package_version"]) == __version__:
            return ""
        return Message(
            "It was saved by evapolab {version}; with_settings() makes it again with today's corrections.",
            version=version,
        )

    def _later_notes(self) -> list[str]:
        """Before `anchor_reference`, a cold ETrF meant for alfalfa was taken as one of grass with no note."""
        corrected = () if "anchor_reference" in self.record["settings"] else reference_crop(self.settings)
        return [*corrected, self._other_release()]

    def _stored_story(self, row: int, column: int, remark: str) -> Story:
        stored = {
            name: block.item() for name, block in self.window(self.layers, Window(column, row, 1, 1)).items()
        }
        remark = joined([masked_remark(int(stored.pop("quality", 0))), remark])
        values = self._values | stored
        lines = (
            Line(n, e.title, e.symbol, "", "", values[n], e.unit) for n, e in LAYERS.items() if n in values
        )
        return Story(*self.grid.xy(row, column), tuple(lines), remark)

    @cached_property
    def _live(self) -> live_runs.Run:
        if self.own_steps:
            raise InputError(
                "This run used your own step for {own_steps}, and a saved run holds no code. Make it again with "
                "with_step.",
                own_steps=", ".join(self.own_steps),
            )
        changes = changes_from(self.preset, self.settings)
        return live_runs.run(self._scene, self.weather, self.preset, **changes)

    @cached_property
    def _scene(self) -> Scene:
        scene = reopen_scene(self.record["inputs"]["scene"], Search(self.folder, self.may_read))
        return replace(scene, legend=self.legend)

    @cached_property
    def weather(self) -> Weather:  # type: ignore[override]
        weather = reopen_weather(self.record["inputs"]["weather"], Search(self.folder, self.may_read))
        if not self._fits(weather):
            raise edited_weather()
        return weather

    def _fits(self, weather: Weather) -> bool:
        """For a record that does not say whether its weather was edited: is the overpass as it recorded?"""
        if "in_memory" in self.record["inputs"]["weather"] or isinstance(weather, GriddedWeather):
            return True
        # Such a record was made with every row taken as a mean.
        day = (replace(weather, instants=()) if weather.instants else weather).around(self.time)
        names = ["air_temperature", "vapour_pressure"]
        if self.settings.overpass_wind is None:
            names.append("wind_speed")
        return all(
            np.isclose(self._values[n], getattr(day, n), rtol=1e-4) for n in names if n in self._values
        )

    @cached_property
    def _scene_if_found(self) -> Scene | None:
        try:
            return self._scene
        except InputError:
            return None

    def outside(self, window: Window) -> np.ndarray:
        if "outline" not in self.record:
            if "quality" in self:
                return self.window(["quality"], window)["quality"] & int(Quality.OUTSIDE_AREA) > 0
            if scene := self._scene_if_found:
                self.outline = outline_of(scene)
        return super().outside(window)

    def _mended_cover(self, name: str) -> Reader | None:
        if "outline" in self.record:
            return None
        if name in self.own_steps or (scene := self._scene_if_found) is None:
            return pieced_cover(name, self.folder, self.record, self.may_read, self.outside)
        source = scene.ancillary[name]
        return lambda window: {name: np.where(self.outside(window), np.nan, source.read(window)[name])}

    def reader(self, names: Sequence[str]) -> Reader:
        if (key := tuple(names)) not in self._readers:
            self._readers[key] = layer_files(self.folder, self.record, key)
        return self._readers[key]

    def _as_source(self) -> tuple[RunRecord, Path | None]:
        return self.record, self.folder

    def means(self) -> dict[str, float]:
        return self._scene_means


AnyRun = live_runs.Run | SavedRun
"""A run that is live or saved. Both can be made again with other settings."""


def load_run(folder: str | PathLike[str]) -> SavedRun:
    """Open a folder written by `Run.save` or `evapolab run`.

    Parameters
    ----------
    folder
        The run's own folder, or the `run.json` in it.
    """
    path = Path(folder).expanduser()
    path = path.parent if path.name == RECORD else path
    record = read_record(path)
    with refusing_damage(path):
        saved = SavedRun(path.resolve(), record)
    refuse_lost(path, saved.layers, Message("save the run again"))
    return saved
