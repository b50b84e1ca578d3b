"""The date, the pixel and the setting that a student's identifier draws from the simulated sample."""

from collections import namedtuple
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from random import Random
from typing import Any, cast

import numpy as np

from evapolab import samples
from evapolab._messages import Message
from evapolab.assignments.identifiers import canonical
from evapolab.inputs.scenes.scene import REFLECTIVE_BANDS
from evapolab.model.method.calibration import Calibration
from evapolab.model.results.live_runs import Run
from evapolab.model.settings.fields import DECLARATIONS

# For each assignment: the values that it gives, the setting that it draws, and that setting's choices.
# fmt: off
GIVEN: Mapping[str, tuple[str, str, tuple[float | str, ...]]] = {
    "1-albedo": ("dn gain offset sun_elevation elevation", "path_albedo", (0.025, 0.028, 0.031, 0.034, 0.037, 0.04)),
    "2-indices": ("red nir", "savi_l", (0.1, 0.2, 0.3, 0.4, 0.5)),
    "3-rn": ("albedo emissivity ts air_temperature cos_zenith day transmissivity",
        "air_emissivity_method", ("allen", "teixeira")),
    "4-g": ("rn ts albedo ndvi lai", "water_g_share", (0.3, 0.35, 0.4, 0.45, 0.5)),
    "5-h": ("ts_datum ts_cold ts_hot dt_hot z0m air_density blending_wind", "blending_height", (100, 150, 200)),
    "6-et": ("rn g h ts albedo shortwave_daily extraterrestrial_daily reference_et_hourly reference_et_daily",
        "reference", ("alfalfa", "grass")),
}
# fmt: on


@dataclass(frozen=True)
class Variant:
    run: Run
    row: int
    column: int
    given: Mapping[str, tuple[str, Any, str]]  # by name: what it is, its value and its unit

    @property
    def pixel(self) -> Any:
        """The values as attributes, which a student cannot change by mistake."""
        return namedtuple("Pixel", self.given)(*(value for _title, value, _unit in self.given.values()))


@cache
def _runs() -> tuple[Run, ...]:
    return samples.load("cerrado").runs("sebal")


@cache
def _run(date: int, setting: str, choice: Any) -> Run:
    return _runs()[date].with_settings(**{setting: choice})


@cache
def _sound(date: int) -> np.ndarray:
    """Unflagged pixels inside one kind of open land, where no answer is at a limit or near zero."""
    run = _runs()[date]
    land = [code for code, entry in run.legend.items() if entry.kind == "land"]
    clear = (run["quality"] == 0) & run["pure_land_cover"].isin(land)
    return (clear & (run["savi"] > 0.25) & (run["savi"] < 0.65) & (run["h"] > 60) & (run["ef"] > 0.15)).values


@cache
def _layer(run: Run, name: str) -> np.ndarray:
    return run[name].values


def _value(run: Run, row: int, column: int, name: str) -> tuple[str, Any, str]:
    gain, offset = run.scene.constants["red_gain"], run.scene.constants["red_offset"]  # those of every band

    def at(layer: str) -> float:
        return float(_layer(run, layer)[row, column])

    anchors = cast(Calibration, run.calibration)
    title: str
    match name:
        case "dn":
            counts = tuple(round((at(band) * at("cos_zenith") - offset) / gain) for band in REFLECTIVE_BANDS)
            return Message("Digital numbers, from blue to SWIR 2"), counts, "-"
        case "gain":
            return Message("Gain of the reflectance"), gain, "-"
        case "offset":
            return Message("Offset of the reflectance"), offset, "-"
        case "day":
            return Message("Day of the year"), run.date.timetuple().tm_yday, "-"
        case "sun_elevation":
            title, value, unit = Message("Elevation of the sun"), run.scene.sun_elevation, "°"
        case "ts_cold":
            title, value, unit = Message("Ts of the cold anchor"), anchors.cold.ts_datum, "K"
        case "ts_hot":
            title, value, unit = Message("Ts of the hot anchor"), anchors.hot.ts_datum, "K"
        case "dt_hot":
            title, value, unit = Message("dT of the hot anchor"), anchors.hot.dt, "K"
        case _:
            title, value, unit = run.title(name), at(name), run.describe(name).unit
    # Answers are marked from the rounded values, which are the ones that the student sees.
    return title, float(format(value, ".2f" if unit == "K" else ".4g")), unit


def variant(assignment: str, seed: str, identifier: object) -> Variant:
    # Only `random()` is promised to give the same numbers in every Python.
    draw = Random(f"{seed} {canonical(identifier)}").random
    names, setting, choices = GIVEN[assignment]
    date, choice = int(draw() * len(_runs())), choices[int(draw() * len(choices))]
    # Drawing again, and not from a list: a pixel that is borderline on one computer then shifts no other.
    while True:
        row, column = (int(draw() * size) for size in _sound(date).shape)
        if _sound(date)[row, column]:
            break
    run, declared = _run(date, setting, choice), DECLARATIONS[setting]
    given = {name: _value(run, row, column, name) for name in names.split()}
    return Variant(run, row, column, given | {setting: (declared.label, choice, declared.unit or "-")})
