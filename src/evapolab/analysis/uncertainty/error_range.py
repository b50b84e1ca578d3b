"""The range in which real towers found ET, for each pixel's modelled value."""

import numpy as np
from rasterio.windows import Window

from evapolab._messages import Message
from evapolab.errors import InputError
from evapolab.model.engine.rules import Quantity
from evapolab.model.method.tower_errors import ERRORS, where_measured
from evapolab.model.results.derived_layers import DerivedMaps
from evapolab.model.results.doubts import dated_doubts
from evapolab.model.results.result import Result

_OF_DAILY_ET = {
    "et_low": Quantity("ET", Message("Daily ET, low end of the likely range"), "mm/day"),
    "et_high": Quantity("ET", Message("Daily ET, high end of the likely range"), "mm/day"),
}
_OF_TOTAL_ET = {
    "et_total_low": Quantity("ET", Message("Total ET, low end of the likely range"), "mm"),
    "et_total_high": Quantity("ET", Message("Total ET, high end of the likely range"), "mm"),
}


def _preset_of(maps: Result | DerivedMaps) -> str:
    is_total = isinstance(maps, DerivedMaps) and "et_total" in maps
    if not (is_total or isinstance(maps, Result)):
        raise InputError("error_range takes the run of one day, or one total.")
    presets = maps.presets() if isinstance(maps, DerivedMaps) else {maps.preset}
    if len(presets) != 1:
        raise InputError(
            "The total does not record one preset for all its dates. Make it again from one series."
        )
    if (preset := presets.pop()) not in ERRORS:
        raise InputError(
            "The error of {preset} has not been measured. That of {measured} has.",
            preset=preset,
            measured=", ".join(ERRORS),
        )
    return preset


def error_range(run: Result | DerivedMaps) -> DerivedMaps:
    """`et_low` and `et_high`: where the preset gave such an ET on such cover, towers measured between these.

    That held about three times in four, at towers that had no part in setting the range. For a total the layers
    are `et_total_low` and `et_total_high`, from whole sites' mean errors.

    Parameters
    ----------
    run
        The run of one day, or a total; live or saved.
    """
    preset, (first, last) = _preset_of(run), run.period()
    layer, ends = "et_daily", _OF_DAILY_ET
    name, days = Message("Likely range of daily ET"), (last - first).days + 1
    if "et_total" in run:
        layer, ends = "et_total", _OF_TOTAL_ET
        name = Message("Likely range of ET from {start} to {end}", start=first, end=last)
    run.require(layer)
    names = [layer, "share"] if "share" in run else [layer]

    def read(window: Window) -> dict[str, np.ndarray]:
        found = run.window(names, window)
        daily = ERRORS[preset].range_of(found[layer] / days, found.get("share", np.nan), layer == "et_total")
        return {end: (days * values).astype(np.float32) for end, values in zip(ends, daily, strict=True)}

    notes = [
        Message(
            "It held three times in four for {preset}, with the preset's own settings ({where}).",
            preset=preset,
            where=where_measured(preset),
        ),
        Message("No tower was on open water or in Brazil."),
    ]
    if "share" not in run:
        notes.append(Message("The layer share was not saved, so the range is wide enough for any cover."))
    if isinstance(run, Result):
        as_tested = run.is_as_tested
    else:
        as_tested = run.label() == preset and max(run.grid.pixel_metres) < 100
        notes.append(Message("The days between images add to the error."))
    if not as_tested:
        notes.append(
            Message("These maps come from other settings or another sensor, whose error was not measured.")
        )
    return DerivedMaps(run, name, first, ends, read, [*notes, *dated_doubts([run])], last_day=last)
