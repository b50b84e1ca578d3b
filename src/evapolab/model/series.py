"""Many dates: a run of each, where a bad date is reported and a stopped series goes on where it was."""

import json
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any, overload

import pandas as pd

from evapolab.errors import CalibrationError, InputError
from evapolab.inputs.finding import find_scenes
from evapolab.inputs.opening import open_scene
from evapolab.inputs.reopening import PATH_ARGUMENTS
from evapolab.inputs.scene import Scene
from evapolab.inputs.typed_weather import TypedWeather
from evapolab.inputs.weather import Weather
from evapolab.model.execution import report
from evapolab.model.folders import WriteError, recover
from evapolab.model.loading import load_run
from evapolab.model.presets import resolve
from evapolab.model.result import Result
from evapolab.model.runs import Run, run
from evapolab.model.saving import FORMAT_VERSION, RECORD, checksums, layer_names

INDEX = "series.json"


@dataclass(frozen=True, eq=False, repr=False)
class Series(Sequence[Result]):
    """Runs in order of time. `skipped` has the `scene` and the `reason` of each date that gave none."""

    _runs: tuple[Result, ...]
    skipped: pd.DataFrame

    @overload
    def __getitem__(self, index: int) -> Result: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Result]: ...
    def __getitem__(self, index: Any) -> Any:
        return self._runs[index]

    def __len__(self) -> int:
        return len(self._runs)

    def __repr__(self) -> str:
        simulated = " (simulated)" * any(result.simulated for result in self)
        lines = [f"{len(self)} runs{simulated}, {len(self.skipped)} skipped. Mean daily ET:"]
        lines += [f"  {result.date}  {result._means()['et_daily']:.2f} mm" for result in self]
        return "\n".join(
            [*lines, *(f"Skipped {row.scene}: {row.reason}" for row in self.skipped.itertuples())]
        )


def _listed(scenes: Any) -> list[Any]:
    """Scenes as they are, and for each folder the scenes in it."""
    given = [scenes] if isinstance(scenes, str | PathLike | Scene) else list(scenes)
    found = [
        one for item in given for one in ([item] if isinstance(item, Scene | list) else find_scenes(item))
    ]
    if not found:
        raise InputError("There are no scenes for the series. Give a folder that holds them, or a list.")
    return found


def _title(item: Any) -> str:
    return item.name if isinstance(item, Scene) else Path(item[0] if isinstance(item, list) else item).name


def _saved(live: Run, out: Path, layers: Any, overwrite: bool, taken: set[Path]) -> Result:
    """Save a date, unless the very same run is there already."""
    folder = out / str(live.date)
    if folder in taken:  # a second scene of one day
        folder = out / f"{live.date}_{live.time:%H%M%S}"
    taken.add(folder)
    recover(folder)
    if (folder / RECORD).is_file():
        earlier = load_run(folder)
        sums = [[file["sha256"] for file in part["files"]] for part in earlier._record["inputs"].values()]
        same_inputs = sums == [checksums(live.scene), checksums(live.weather)] and earlier.grid == live.grid
        same_reading = all(
            _options(earlier._record["inputs"][part]["opened_with"]) == _options(source.opened_with)
            for part, source in (("scene", live.scene), ("weather", live.weather))
        )
        if (
            same_inputs
            and same_reading
            and earlier.settings == live.settings
            and {*layer_names(live, layers)} <= {*earlier.layers}
        ):
            return earlier
        if not overwrite:
            raise WriteError(
                f"{folder} holds a run with other settings, inputs or layers. Name a new folder for this "
                "series, or replace its runs with --overwrite (overwrite=True in Python)."
            )
    return load_run(live.save(folder, layers, overwrite))


def _options(opened_with: Any) -> Any:
    """A reader's arguments but for its paths, which may move. Inputs made in memory are never the same."""
    return (
        object() if opened_with is None else {k: v for k, v in opened_with.items() if k not in PATH_ARGUMENTS}
    )


def _write_index(out: Path, folders: Iterable[str], skipped: list[dict[str, str]]) -> None:
    text = json.dumps({"format_version": FORMAT_VERSION, "runs": list(folders), "skipped": skipped}, indent=1)
    try:
        out.mkdir(parents=True, exist_ok=True)
        (out / f".{INDEX}").write_text(text + "\n", encoding="utf-8")
        (out / f".{INDEX}").replace(out / INDEX)
    except OSError as error:
        raise WriteError(
            f"Could not write in {out}: {error.strerror}. Free some space, or name another folder."
        ) from error


def run_series(
    scenes: Any, weather: Weather, preset: str = "sebal", *, out: str | PathLike[str] | None = None,
    layers: Sequence[str] | str | None = None, overwrite: bool = False, dem: Any = None, land_cover: Any = None,
    aoi: Any = None, legend: Any = None, **settings: Any,
) -> Series:  # fmt: skip
    """Run every scene of a folder or a list with the same settings.

    With `out`, each date is saved in a folder of its own, and calling again does only what is missing.
    `dem`, `land_cover`, `aoi` and `legend` apply to the scenes that are given as paths.
    """
    resolve(preset, settings)
    items, folder = _listed(scenes), None if out is None else Path(out)
    if isinstance(weather, TypedWeather) and len(items) > 1:
        raise InputError("Typed values hold for one overpass only. A series needs a table, or GLDAS.")
    opening = partial(open_scene, dem=dem, land_cover=land_cover, aoi=aoi, legend=legend)
    earlier = _read_index(folder)["runs"] if folder and (folder / INDEX).is_file() else []
    done: list[Any] = []
    skipped: list[dict[str, str]] = []
    taken: set[Path] = set()
    for number, item in enumerate(items):
        report("Running the dates", number, len(items))
        try:
            live = run(item if isinstance(item, Scene) else opening(item), weather, preset, **settings)
            if any((other.time, other.name) == (live.time, live.name) for other in done):
                raise InputError("It is the same scene as an earlier one.")
            done.append(_saved(live, folder, layers, overwrite, taken) if folder else _tried(live))
        except WriteError:  # no fault of the date
            raise
        except (InputError, CalibrationError) as error:
            skipped.append({"scene": _title(item), "reason": str(error)})
        if folder and done:
            # Until the end, dates from an interrupted call stay listed.
            waiting = earlier if number < len(items) - 1 else []
            _write_index(folder, sorted({*waiting, *(result.folder.name for result in done)}), skipped)
    if not done:
        reasons = " ".join(f"{row['scene']}: {row['reason']}" for row in skipped[:3])
        raise InputError(f"None of the {len(items)} scenes gave a run. {reasons}")
    report("Running the dates", len(items), len(items))
    return _series(done, skipped)


def _tried(live: Run) -> Run:
    _ = live.calibration
    return live


def _series(runs: Iterable[Result], skipped: list[dict[str, str]]) -> Series:
    return Series(
        tuple(sorted(runs, key=lambda r: r.time)), pd.DataFrame(skipped, columns=["scene", "reason"])
    )


def _read_index(folder: Path) -> dict[str, Any]:
    try:
        index = json.loads((folder / INDEX).read_text(encoding="utf-8-sig"))
        if index["format_version"] > FORMAT_VERSION:
            raise ValueError("it comes from a newer evapolab; upgrade")
        if not all(isinstance(name, str) and Path(name).name == name != ".." for name in index["runs"]):
            raise ValueError("it names a folder outside the series")
        return {"runs": index["runs"], "skipped": list(index["skipped"])}
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise InputError(
            f"{folder} is not a saved series, or its {INDEX} is damaged ({error}). Name the series' folder."
        ) from error


def series_folders(folder: Path) -> list[Path]:
    return [folder / name for name in _read_index(folder)["runs"]]


def load_series(folder: str | PathLike[str]) -> Series:
    """Open a folder written by `run_series` or `evapolab series`."""
    return _series(map(load_run, series_folders(Path(folder))), _read_index(Path(folder))["skipped"])
