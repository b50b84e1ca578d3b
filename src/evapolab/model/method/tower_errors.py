"""How wrong each preset's daily ET was on real towers. docs/validation.md has the method and its limits."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from evapolab._messages import Message

WHERE = Message("2,900 Landsat 8 days at 83 towers in the United States")


class Errors(NamedTuple):
    """At each modelled ET, the 10th and 90th percentiles of the tower's ET minus the model's [mm/day]."""

    et: tuple[float, ...]
    low: tuple[float, ...]
    high: tuple[float, ...]

    def range_of(self, et: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
        """Between which values the towers' ET lay, for this modelled one. It is never below 0."""
        et = np.asarray(et)
        low, high = (et + np.interp(et, self.et, side) for side in (self.low, self.high))
        return np.maximum(low, 0), high


# A test derives these from the towers again. The towers could not test anchors on water or at a station.
ERRORS: Mapping[str, Errors] = {
    "sebal": Errors((0.0, 1.5, 2.9, 5.0, 6.6), (0.0, -1.1, -2.3, -3.4, -2.8), (3.0, 2.9, 2.8, 1.9, 2.5)),
    "metric": Errors((0.0, 1.5, 2.9, 4.8, 6.6), (0.0, -1.1, -2.0, -2.4, -2.5), (2.5, 2.6, 2.7, 2.0, 2.6)),
    "sebal-vieira": Errors(
        (0.0, 1.5, 3.0, 5.0, 6.6), (0.0, -1.1, -2.3, -3.4, -2.8), (2.6, 3.0, 2.8, 1.8, 2.4)
    ),
    "sebal-semiarid": Errors(
        (0.0, 1.5, 2.9, 5.0, 6.6), (0.0, -1.1, -2.3, -3.3, -2.8), (3.0, 3.0, 2.7, 1.9, 2.6)
    ),
    "metric-cerrado": Errors(
        (0.0, 1.5, 2.9, 4.8, 6.7), (0.0, -1.2, -2.0, -2.5, -3.1), (2.6, 2.9, 2.6, 2.4, 2.5)
    ),
    "metric-auto": Errors(
        (0.6, 1.4, 3.0, 4.8, 6.6), (-0.5, -1.1, -2.3, -2.7, -2.3), (1.1, 1.7, 2.1, 2.1, 2.4)
    ),
    "blend": Errors((0.7, 1.4, 2.9, 4.9, 6.5), (-0.6, -1.1, -2.2, -2.2, -2.0), (0.7, 1.0, 1.5, 1.6, 2.4)),
}


def error_line(preset: str, mean_et: float, as_measured: bool) -> str:
    """One line for a summary. `as_measured` says that the run has the preset's own settings, on Landsat."""
    if preset not in ERRORS:
        return Message(
            "Likely error: not measured for {preset}. Expect no less than that of sebal, about 2 mm a day.",
            preset=preset,
        )
    low, high = ERRORS[preset].range_of(mean_et)
    where = (
        WHERE if as_measured else Message("{where}; other settings or sensors were not tested", where=WHERE)
    )
    return Message(
        "Likely error: where {preset} gave {mean_et:.1f} mm, towers measured {low:.1f} to {high:.1f} mm on three "
        "days in four ({where}).",
        preset=preset,
        mean_et=mean_et,
        low=low,
        high=high,
        where=where,
    )
