"""The cases of lesson 17. Each fault enters as it does in life: through a spoiled file or setting."""

import atexit
import shutil
import tempfile
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path

import pandas as pd

from evapolab import samples
from evapolab.errors import InputError
from evapolab.inputs.scenes.opening import open_scene
from evapolab.inputs.weather.reader import read_weather
from evapolab.inputs.weather.record import Weather
from evapolab.model.results.live_runs import Run, run
from evapolab.samples import Sample
from evapolab.samples.catalogue import listing

Edit = Callable[[pd.DataFrame], pd.DataFrame]
_PIVOT, _PASTURE = (642525, 8038785), (645795, 8037585)


def new_folder() -> Path:
    """Runs read their files late, so it stays until Python ends."""
    folder = Path(tempfile.mkdtemp(prefix="evapolab-"))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return folder


def _rewritten(sample: Sample, edit: Edit) -> Weather:
    """The sample's station, read from a file with an edited table."""
    source, copy = sample.folder / "weather.csv", new_folder() / "weather.csv"
    heading = [line for line in source.read_text(encoding="utf-8").splitlines(True) if line.startswith("#")]
    table = edit(pd.read_csv(source, comment="#", parse_dates=["time"], encoding="utf-8"))
    copy.write_text("".join(heading) + table.to_csv(index=False, lineterminator="\n"), encoding="utf-8")
    return read_weather(copy)


def _hot_anchor_on_pasture(sample: Sample, sound: Run) -> tuple[Run, Run]:
    return sound.with_settings(cold_xy=_PIVOT, hot_xy=_PASTURE), sound


def _scaled(column: str, factor: float, sample: Sample, sound: Run) -> tuple[Run, Run]:
    weather = _rewritten(sample, lambda table: table.assign(**{column: (factor * table[column]).round(1)}))
    return sound.with_inputs(weather=weather), sound


def _nothing(sample: Sample, sound: Run) -> tuple[Run, Run]:
    return sound, sound


def _quality_band_left_behind(sample: Sample, sound: Run) -> tuple[Run, Run]:
    name, folder = sound.scene.name, new_folder() / sound.scene.name
    folder.mkdir()
    for file in (sample.folder / name).iterdir():
        if "QA_PIXEL" not in file.name:
            shutil.copyfile(file, folder / file.name)
    scene = open_scene(
        folder, sample.folder / "dem.tif", sample.folder / "land_cover.tif", legend="mapbiomas"
    )
    return sound.with_inputs(scene=scene), sound


def _utc_read_as_local(sample: Sample, sound: Run) -> tuple[Run, Run]:
    """In one day's table without sunshine. More days, or the sunshine, would show the reader the shift."""

    def stamped(hours: int) -> Run:
        def edit(table: pd.DataFrame) -> pd.DataFrame:
            table = table.assign(time=table["time"] + pd.Timedelta(hours=hours))
            today = (table["time"] - pd.Timedelta(minutes=1)).dt.date == sound.date
            return table[today].drop(columns="shortwave (W/m2)")

        return sound.with_inputs(weather=_rewritten(sample, edit))

    return stamped(3), stamped(0)


_CASES: dict[str, tuple[str, str, Callable[[Sample, Run], tuple[Run, Run]]]] = {
    "A": ("cerrado", "2021-07-29", _hot_anchor_on_pasture),
    "B": ("cerrado", "2021-07-13", partial(_scaled, "wind_speed (m/s)", 2.237)),
    "C": ("cerrado", "2021-09-15", _nothing),
    "D": ("cerrado", "2021-03-23", _quality_band_left_behind),
    "E": ("cerrado", "2021-08-30", _utc_read_as_local),
    "F": ("mead", "2001-08-13", partial(_scaled, "shortwave (W/m2)", 0.75)),
}


_sample = cache(samples.load)


@cache
def _pair(letter: str) -> tuple[Run, Run]:
    """A case and its mended run. A lesson asks for each several times."""
    name, date, spoil = _CASES[letter]
    sample = _sample(name)
    return spoil(sample, run(sample.scene_on(date), sample.weather, "metric"))


def mystery(case: str, mended: bool = False) -> Run:
    """A `metric` run of lesson 17, which may have a fault.

    Parameters
    ----------
    case
        "A" to "E" are simulated. "F" is of the real sample `mead`, which must be at hand.
    mended
        Whether to give the same run without its fault.
    """
    if (letter := str(case).strip().upper()) not in _CASES:
        cases = ", ".join(_CASES)
        raise InputError("There is no case {case!r}. Choose from: {cases}.", case=case, cases=cases)
    if not listing(name := _CASES[letter][0]).at_hand:
        raise InputError(
            'Case {case} needs the sample {name}. Fetch it with ev.samples.load("{name}").', case=letter, name=name
        )  # fmt: skip
    spoiled, sound = _pair(letter)
    return sound if mended else spoiled
