"""A series' folder: where each date goes, which dates are done, and that they all belong together."""

import re
from collections.abc import Sequence
from contextlib import suppress
from copy import deepcopy
from itertools import pairwise
from pathlib import Path

from evapolab._messages import Arg, Message, joined
from evapolab._version import __version__
from evapolab.errors import InputError
from evapolab.inputs.files.archives import SUFFIXES
from evapolab.inputs.files.checksums import checksum
from evapolab.inputs.files.locating import as_written
from evapolab.inputs.geo.grid import Grid
from evapolab.inputs.reopening import InputRecord, identity, input_record
from evapolab.model.results.live_runs import Layers, Run, layer_names
from evapolab.model.results.result import Result
from evapolab.model.results.saved_runs import SavedRun, load_run
from evapolab.model.store.folders import check_free, recover
from evapolab.model.store.locks import WriteError
from evapolab.model.store.records import RECORD, grid_from
from evapolab.model.store.run_folders import read_record, refusing_damage, rewrite_record, run_claim
from evapolab.model.store.series_index import INDEX, Index, Skipped, read_index, write_index
from evapolab.model.store.series_totals import TotalsWatch

# A date's folder that the user renamed or copied to another name is theirs.
_DATE_FOLDER = re.compile(r"\d{4}-\d\d-\d\d(_\d{6}(_\d+)?)?")
_CURE = Message(
    "Run all of its scenes again with the settings that you want and {overwrite}, and delete the folder "
    "of any date whose scene you no longer have.",
    overwrite=Arg("overwrite", True),
)


def _other_settings(one: Result, other: Result, ignored: Sequence[str] = ()) -> list[str]:
    ours, theirs = ({**dict(run.settings), Message("own steps"): dict(run.own_steps)} for run in (one, other))
    if one.preset != other.preset:
        ours, theirs = {"preset": one.preset}, {"preset": other.preset}
    return [
        Message("{name} {one} against {other}", name=name, one=value, other=theirs[name])
        for name, value in ours.items()
        if name not in ignored and value != theirs[name]
    ]


def _other_method(one: Result, other: Result) -> list[str]:
    """How two dates were made differently. Anchors set by hand belong to their date, and do not count."""
    by_hand = "manual" in (one.settings.anchors, other.settings.anchors)
    return _other_settings(one, other, ("cold_xy", "hot_xy", "anchors") if by_hand else ("cold_xy", "hot_xy"))


def _inputs(live: Run) -> dict[str, InputRecord]:
    return {"scene": input_record(live.scene), "weather": input_record(live.weather)}


def _other_legend(saved: SavedRun, live: Run) -> bool:
    """A legend that nobody gave is the map's own, though an earlier release may not have known it."""
    given = (saved.record["inputs"]["scene"]["opened_with"], live.scene.opened_with)
    if saved.record["package_version"] != __version__ and all(a and not a.get("legend") for a in given):
        return False
    return saved.legend != live.legend


def _other_reading(saved: SavedRun, live: Run) -> list[str]:
    """How two dates were read differently. Each may have files of its own, such as that year's land cover."""
    before, now = saved.record["inputs"], _inputs(live)
    found: list[str] = [Message("the legend")] if _other_legend(saved, live) else []
    was, is_now = (identity(inputs["scene"]) for inputs in (before, now))
    if was and is_now:
        found += [Arg(n) for n in ("dem", "land_cover", "aoi") if was.options.get(n) != is_now.options.get(n)]
    was, is_now = (identity(inputs["weather"]) for inputs in (before, now))
    if was and is_now and was.files == is_now.files and was != is_now:
        found.append(Message("how the weather was read or edited"))
    return found


def _unreplaced(folder: Path, index: Index) -> list[str]:
    """The dates that an overwrite had not reached when it stopped. None, if it had reached no date."""
    left = [n for n, sha in index["to_replace"].items() if sha and checksum(folder / n / RECORD) == sha]
    return left if {*left} < {*index["runs"]} else []


def refuse_mixed(folder: Path, runs: Sequence[Result]) -> None:
    """Refuse the runs of a series' folder unless they were all made alike."""
    if (folder / INDEX).is_file() and (left := _unreplaced(folder, read_index(folder))):
        raise InputError(
            "{folder} is not one series: an overwrite stopped before it had replaced {left}. {cure}",
            folder=folder.name,
            left=", ".join(left),
            cure=_CURE,
        )
    ordered = sorted(runs, key=lambda run: run.settings.anchors == "manual")
    for first, other in pairwise(ordered):
        if found := _other_method(first, other):
            raise InputError(
                "{folder} is not one series: {date} and {other} were made with other settings ({found}), as after "
                "an overwrite that was stopped. {cure}",
                folder=folder.name,
                date=first.date,
                other=other.date,
                found=joined(found, "; "),
                cure=_CURE,
            )


def _bare(title: str) -> str:
    """A scene's title, the same for its archive and its folder."""
    return next((title[: -len(end)] for end in SUFFIXES if title.lower().endswith(end)), title)


def _ground(live: Run) -> tuple[Grid, str | None]:
    return live.grid, live.outline and live.outline.wkt


class SeriesFolder:
    """The folder during one call of `run_series`: `place` the runs, `begin`, and `enter` each outcome."""

    def __init__(self, path: Path, overwrite: bool) -> None:
        self.path, self._overwrite = path, overwrite
        empty: Index = {"runs": [], "skipped": [], "to_replace": {}, "kept": []}
        self._index = read_index(path) if (path / INDEX).is_file() else empty
        for name in self._index["runs"]:
            recover(path / name)
        self._index["runs"] = [name for name in self._index["runs"] if (path / name).is_dir()]
        self.totals, self._done = TotalsWatch(path), set[str]()
        self._has_run, self._as_found = False, deepcopy(self._index)
        self._skipped: list[Skipped] = []
        self._placed: dict[str, Run] = {}
        self._holds: dict[str, tuple[str, str]] = {}  # the time and the name of each folder's scene
        self._grounds: dict[str, tuple[Grid, str | None]] = {}  # and its grid and outline
        self._titles: dict[str, str] = {}  # the folder of each scene, by every name that it goes by
        for record in sorted(path.glob(f"[0-9]*/{RECORD}")):
            if _DATE_FOLDER.fullmatch(name := record.parent.name) or name in self._index["runs"]:
                with suppress(InputError), refusing_damage(record.parent):
                    self._know(record.parent)

    def _know(self, folder: Path) -> None:
        record = read_record(folder)
        self._holds[folder.name] = record["time"], record["name"]
        self._grounds[folder.name] = grid_from(record["grid"]), record.get("outline")
        given = (record["inputs"]["scene"]["opened_with"] or {}).get("path", record["name"])
        first = given[0] if isinstance(given, list) else given
        self._titles |= dict.fromkeys((record["name"], _bare(as_written(str(first)).name)), folder.name)

    def place(self, runs: Sequence[Run]) -> dict[Run, Path]:
        """Crops that are saved already go first, so that no other crop of their scene takes their folder."""
        saved = {(self._holds[name], ground) for name, ground in self._grounds.items()}
        first = sorted(runs, key=lambda run: ((run.time.isoformat(), run.name), _ground(run)) not in saved)
        return {run: self._place(run) for run in first}

    def _place(self, live: Run) -> Path:
        """The folder that holds this crop, or else this scene, or else no other."""
        scene = live.time.isoformat(), live.name
        timed = f"{live.date}_{live.time:%H%M%S}"
        names = [name for name, held in self._holds.items() if held == scene]
        names.sort(
            key=lambda name: (self._grounds.get(name) != _ground(live), name not in self._index["runs"])
        )
        names += [str(live.date), timed, *(f"{timed}_{n}" for n in range(2, len(self._holds) + 2))]
        name = next(
            name for name in names if self._holds.get(name, scene) == scene and name not in self._placed
        )
        self._holds[name], self._placed[name] = scene, live
        return self.path / name

    def begin(self, unopened: Sequence[str], layers: Layers) -> set[Path]:
        """The placed dates that are done already. What would spoil the series is refused before any work."""
        if not self._placed:
            return set()
        failed = {self._titles.get(_bare(title), "") for title in unopened} - self._placed.keys()
        dropped = failed if self._overwrite else set()
        self._check_kept([name for name in self._index["runs"] if name not in {*self._placed, *dropped}])
        done: dict[str, SavedRun] = {}
        listed, left_out = self._index["runs"], set[str]()
        outdated = [name for name in listed if name in dropped]
        for name, live in self._placed.items():
            saved = _saved(self.path / name)
            same = saved is not None and _is_same(saved, live, self._overwrite)
            if saved and same and _has_layers(saved, live, layers):
                done[name] = saved
            elif self._overwrite or not saved:
                outdated += [name] if name in listed and not same else []
            elif listed and name not in listed:  # it may fail again; if it does not, its save is refused
                left_out.add(name)
            else:
                raise WriteError(
                    "{folder} holds a run with other settings, inputs or layers ({found}). Use the same ones, name "
                    "a new folder for this series, or replace its runs with {overwrite}.",
                    folder=saved.folder,
                    found=joined(_differences(saved, live), "; ") or Arg("layers"),
                    overwrite=Arg("overwrite", True),
                )
        self._check_free([name for name in self._placed if name not in {*done, *left_out}], layers)
        for name, saved in done.items():
            if (inputs := _inputs(self._placed[name])) != saved.record["inputs"]:  # they now lie elsewhere
                rewrite_record(saved.folder, {**saved.record, "inputs": inputs})
        self._index["to_replace"] = {name: checksum(self.path / name / RECORD) for name in outdated}
        if outdated:
            write_index(self.path, self._index)
        self._done = {*done}
        return {self.path / name for name in done}

    def _check_free(self, names: Sequence[str], layers: Layers) -> None:
        """Refuse now what a date's save would refuse later, and spare the inputs of every date."""
        inputs = {file for live in self._placed.values() for file in (*live.scene.files, *live.weather.files)}
        for name in names:
            try:
                claim = run_claim(layer_names(self._placed[name], layers), inputs)
            except InputError:  # this scene has no such layer, which its save will report
                continue
            check_free(self.path / name, self._overwrite, claim)

    def _check_kept(self, names: Sequence[str]) -> None:
        """Refuse to put new dates beside earlier ones that were made differently."""
        left, new = _unreplaced(self.path, self._index), list(self._placed.values())
        for name in names:
            saved = load_run(self.path / name)
            found = _other_method(saved, new[0])
            if not found and all(readings := [_other_reading(saved, live) for live in new]):
                found = readings[0]
            if found or name in left:
                raise WriteError(
                    "{path} holds {name}, which was made with other settings or inputs ({found}). A series cannot "
                    "mix them. Use the same ones, or name a new folder. To change the whole series: {cure}",
                    path=self.path,
                    name=name,
                    found=joined(found, "; ") or Message("an overwrite stopped before it"),
                    cure=_CURE,
                )

    def _forget(self, *titles: str) -> None:
        bare = set(map(_bare, titles))
        self._index["skipped"] = [row for row in self._index["skipped"] if _bare(row["scene"]) not in bare]

    def enter(self, title: str, folder: Path | None, fault: str, unusable: bool) -> None:
        """Put a scene's outcome in the index. It is written once some scene has given a run.

        A date with `unusable` anchors and no fault is kept. With a fault, its earlier run leaves the index too.
        """
        if folder and unusable and fault and folder.name in self._index["runs"]:
            self._index["to_replace"][folder.name] = None
        elif folder and not fault:
            others = {*self._index["kept"]} - {folder.name}
            self._index["kept"] = sorted(others | {folder.name} if unusable else others)
        if folder and not fault:
            self._add(title, folder)
            self._has_run = True
        else:
            self._skip(title, fault, folder)
        if self._has_run:
            write_index(self.path, {**self._index, "skipped": self._index["skipped"] + self._skipped})
            if not (folder and folder.name in self._done):  # at once, since the process may be killed
                self.totals.clear()

    def give_up(self) -> None:
        """No scene gave a run, so the index is put back as it was."""
        if (self.path / INDEX).is_file():
            write_index(self.path, self._as_found)

    def _add(self, title: str, folder: Path) -> None:
        self._forget(title, self._placed[folder.name].name)
        self._index["runs"] = sorted({*self._index["runs"], folder.name})
        self._index["to_replace"].pop(folder.name, None)

    def _skip(self, title: str, reason: str, folder: Path | None) -> None:
        """A run that the scene gave earlier leaves the index if it was to be replaced. Its folder stays."""
        name = folder.name if folder else self._titles.get(_bare(title), "")
        if folder or name not in self._placed:
            if name in self._index["to_replace"]:
                del self._index["to_replace"][name]
                self._index["runs"].remove(name)
            elif name in self._index["runs"]:
                reason = joined([reason, Message("Its earlier run is kept.")])
        self._skipped.append(Skipped(scene=title, reason=reason))
        self._forget(title)


def save_date(live: Run, folder: Path, layers: Layers, overwrite: bool) -> None:
    """Save a date unless it is there: a cluster repeats the work of a worker that died before it answered."""
    saved = _saved(folder)
    if not (saved and _is_same(saved, live, overwrite) and _has_layers(saved, live, layers)):
        live._save(folder, layers, overwrite)


def _saved(folder: Path) -> SavedRun | None:
    """None if there is no run, or a damaged one."""
    with suppress(InputError):
        return load_run(folder)
    return None


def _differences(saved: SavedRun, live: Run) -> list[str]:
    """Empty if a saved date was made from the same inputs, read in the same way, with the same settings."""
    before, now = saved.record["inputs"], _inputs(live)
    same = {part: identity(now[part]) and identity(now[part]) == identity(before[part]) for part in now}
    found = _other_settings(saved, live)
    if not (same["scene"] and saved.grid == live.grid):
        found.append(Message("the scene, its area, its DEM or its land cover"))
    elif _other_legend(saved, live):
        found.append(Message("the legend"))
    if not (same["weather"] and saved._fits(live.weather)):
        found.append(Message("the weather's file, or how it was read"))
    return found


def _is_same(saved: SavedRun, live: Run, overwrite: bool) -> bool:
    """A release may correct results, so with `overwrite` the dates of another one do not count as the same."""
    return not ((overwrite and saved.record["package_version"] != __version__) or _differences(saved, live))


def _has_layers(saved: SavedRun, live: Run, layers: Layers) -> bool:
    """A date is not made again for the layers that only later releases save unasked."""
    try:
        return {*layer_names(live, layers)} <= {*saved.layers, *(("kc", "share") if layers is None else ())}
    except InputError:  # this scene has no such layer, which its save will report
        return False
