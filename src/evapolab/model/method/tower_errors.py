"""How wrong each preset's ET was at real towers. docs/validation.md has the method and its limits."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from evapolab._messages import Message

Line = tuple[float, float, float, float]
"""The towers' ET against the model's [mm/day]: intercept and slope at a share of 0, and at a share of 1."""


class Errors(NamedTuple):
    """The lines under which a tenth and nine tenths of the towers' days lay.

    `sites` says the same of whole sites' means, as places between the two lines: 0 is `low`, and 1 is `high`. That
    part of the error does not average out over a season.
    """

    low: Line
    high: Line
    sites: tuple[float, float] = (0, 1)

    def range_of(self, et: ArrayLike, share: ArrayLike, total: bool = False) -> tuple[np.ndarray, np.ndarray]:
        """Where the towers' ET lay, for this ET of a day or mean of a `total`. A share of NaN stands for any."""
        et, share, ends = np.asarray(et), np.asarray(share), []
        for place, widest in zip(self.sites if total else (0, 1), (np.minimum, np.maximum), strict=True):
            a_dry, b_dry, a_moist, b_moist = (
                a + place * (b - a) for a, b in zip(self.low, self.high, strict=True)
            )
            dry, moist = a_dry + b_dry * et, a_moist + b_moist * et
            ends.append(
                np.maximum(np.where(np.isnan(share), widest(dry, moist), dry + share * (moist - dry)), 0)
            )
        return ends[0], ends[1]


# tools/validate.py prints these, and a test derives them again. No tower tested anchors on water or at a station.
ERRORS: Mapping[str, Errors] = {
    "sebal": Errors((0.15, 0.01, 0.32, 0.57), (2.07, 0.56, 6.09, 0.39), (0.2, 0.74)),
    "metric": Errors((0.15, 0.03, 0.05, 0.65), (2.12, 0.62, 5.03, 0.58), (0.23, 0.76)),
    "sebal-vieira": Errors((0.15, 0.01, 0.26, 0.58), (2.11, 0.57, 5.72, 0.46), (0.2, 0.74)),
    "sebal-semiarid": Errors((0.15, 0.01, 0.32, 0.57), (2.07, 0.56, 6.09, 0.39), (0.21, 0.74)),
    "metric-cerrado": Errors((0.14, 0.04, 0.08, 0.64), (2.12, 0.54, 5.35, 0.56), (0.22, 0.76)),
    "metric-auto": Errors((0.13, 0.03, -0.41, 0.75), (1.21, 0.88, 3.25, 0.88), (0.23, 0.78)),
    "blend": Errors((0.06, 0.1, -0.43, 0.76), (0.65, 1.08, 0.89, 1.21), (0.21, 0.8)),
    "pt-jpl": Errors((0.03, 0.25, 0.16, 0.71), (1.02, 1.32, 2.25, 1.16), (0.18, 0.68)),
    "auto": Errors((0.06, 0.24, -0.36, 0.75), (1.04, 1.28, 0.88, 1.21), (0.22, 0.71)),
}


def where_measured(preset: str) -> str:
    if preset in ("blend", "pt-jpl", "auto"):
        return Message("83 towers in the United States, and savanna in Australia, Sudan and California")
    return Message("83 towers in the United States")


def error_line(preset: str, means: Mapping[str, float], as_measured: bool, total: bool = False) -> str:
    """One line on a scene's `means`. `as_measured` says that it has the preset's own settings and a tested sensor."""
    if preset not in ERRORS:
        return Message(
            "Likely error: not measured for {preset}. Expect no less than that of sebal, about 2 mm a day.",
            preset=preset,
        )
    et, where = means["et_daily"], where_measured(preset)
    low, high = map(float, ERRORS[preset].range_of(et, means.get("share", np.nan), total))
    if not as_measured:
        where = Message("{where}; other settings or sensors were not tested", where=where)
    values = {"preset": preset, "et": et, "low": low, "high": high, "where": where}
    if total:
        return Message(
            "Likely error: where {preset} gave a mean of {et:.1f} mm a day on such cover, the mean of three towers "
            "in four was {low:.1f} to {high:.1f} mm ({where}). The days between images add to that.",
            **values,
        )
    return Message(
        "Likely error: where {preset} gave {et:.1f} mm on such cover, towers measured {low:.1f} to {high:.1f} mm on "
        "three days in four ({where}).",
        **values,
    )
