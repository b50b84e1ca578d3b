"""The range in which real towers found ET, for each pixel's modelled value."""

import numpy as np
from rasterio.windows import Window

from evapolab._messages import Message
from evapolab.errors import InputError
from evapolab.model.engine.rules import Quantity
from evapolab.model.method.tower_errors import ERRORS, WHERE
from evapolab.model.results.derived_layers import DerivedMaps
from evapolab.model.results.result import Result

_ENDS = {
    "et_low": Quantity("ET", Message("Daily ET, low end of the likely range"), "mm/day"),
    "et_high": Quantity("ET", Message("Daily ET, high end of the likely range"), "mm/day"),
}


def error_range(run: Result) -> DerivedMaps:
    """`et_low` and `et_high`: where the run's preset gave such a daily ET, towers measured between these.

    That held on about three days in four, at towers that had no part in setting the range. It is the error
    of one pixel on one day. No tower was on open water or in the tropics.

    Parameters
    ----------
    run
        The run of one day, live or saved.
    """
    if not isinstance(run, Result):
        raise InputError(
            "error_range takes the run of one day. The towers' daily errors do not hold for a total."
        )
    if run.preset not in ERRORS:
        raise InputError(
            "The error of {preset} has not been measured. That of {measured} has.",
            preset=run.preset,
            measured=", ".join(ERRORS),
        )
    run.require("et_daily")

    def read(window: Window) -> dict[str, np.ndarray]:
        ends = ERRORS[run.preset].range_of(run.window(["et_daily"], window)["et_daily"])
        return {name: end.astype(np.float32) for name, end in zip(_ENDS, ends, strict=True)}

    notes = [
        Message(
            "It held on three days in four for {preset}, with the preset's own settings, on {where}.",
            preset=run.preset,
            where=WHERE,
        )
    ]
    notes.append(Message("No tower was on open water or in the tropics."))
    if not run.is_as_tested:
        notes.append(Message("This run has other settings or another sensor, whose error was not measured."))
    return DerivedMaps(run, Message("Likely range of daily ET"), run.date, _ENDS, read, notes)
