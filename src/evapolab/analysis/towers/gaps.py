"""Filling the gaps in a tower's fluxes.

The dark is filled first, with what the tower measures in the dark. Only then are lines drawn, so that none
runs from an evening to a morning: a gap at dusk slopes down to the night, and one at dawn up from it.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from evapolab import steps
from evapolab._messages import Message, joined
from evapolab.inputs.towers.tower import Tower

LONGEST_GAP = pd.Timedelta(hours=3)  # that a line may bridge
LONGEST_NIGHT = pd.Timedelta(hours=9)  # that a gap may add to that, on either side of midnight
NEARBY_DAYS = 15  # a week to either side
# W/m², for a tower that never measures at night: a usual loss of radiation, made up by soil and air alike.
USUAL_NIGHT = {"rn": -50.0, "g": -25.0, "h": -25.0, "le": 0.0}
_END_OF_DUSK = np.sin(np.radians(-12))


class Gaps:
    """Fills series that have a row for each interval of whole days. `local` is the middle of each."""

    def __init__(self, tower: Tower, ends: pd.DatetimeIndex, local: pd.DatetimeIndex) -> None:
        self.tower, self.ends, self.local = tower, ends, local
        self._days = (local.normalize() - local[0].normalize()).days.to_numpy()
        middles = (ends - tower.interval / 2).tz_convert("UTC")
        day, hour = middles.day_of_year.to_numpy(), (middles.hour + middles.minute / 60).to_numpy()
        angle = steps.hour_angle(hour, tower.longitude, day)
        height = steps.cos_zenith(tower.latitude, steps.declination(day), angle)
        # The sine of the sun's height. The hours round midnight count as night even where it does not set.
        self._sun = np.where(np.cos(angle) < np.cos(np.radians(160)), -1, height)
        self.dark = self._sun <= 0

    def has_nights(self, values: pd.Series) -> bool:
        """Whether anything was measured after the end of dusk, when the day's fluxes have died away."""
        return bool(values[self._sun < _END_OF_DUSK].notna().any())

    def filled(self, values: pd.Series, sunny: pd.Series, longest: pd.Timedelta = LONGEST_GAP) -> pd.Series:
        """`values` without the gaps that take no more than `longest` from a day's `sunny` intervals."""
        blank, interval = values.isna().to_numpy(), self.tower.interval
        if blank.all() or not blank.any():
            return values
        # A short gap with a dark value on either side needs no help from other nights.
        sides = pd.Series(self.dark, values.index, dtype=float).mask(blank)
        short = _lengths(np.cumsum(~blank), blank) <= LONGEST_GAP / interval
        within_night = short & (sides.ffill() + sides.bfill() == 2)
        nights = self._usual(values).where(self.dark & ~within_night)
        whole = values.fillna(nights).interpolate(limit_area="inside")

        # Each day answers for its own part of a gap, so a lost morning does not cost the evening before.
        part = np.cumsum(~blank) + self._days
        allowed = _lengths(part, blank & sunny.to_numpy()) <= longest / interval
        allowed &= _lengths(part, blank) <= (longest + LONGEST_NIGHT) / interval
        allowed &= (self.ends >= self.tower.table.index[0]) & (self.ends <= self.tower.table.index[-1])
        return whole.where(allowed | ~blank)

    def _usual(self, values: pd.Series) -> pd.Series:
        """The mean in the dark: at that hour on nearby days, or else of nearby nights, or of all nights."""
        night = values.where(self._sun < _END_OF_DUSK)
        usual = self._nearby_mean(values.where(self.dark), self.local.hour.to_numpy())
        usual = usual.fillna(self._nearby_mean(night, np.zeros(len(night), int)))
        return usual.fillna(night.mean() if self.has_nights(values) else USUAL_NIGHT[str(values.name)])

    def _nearby_mean(self, values: pd.Series, hours: np.ndarray) -> pd.Series:
        def total(weights: pd.Series) -> pd.DataFrame:
            by_day = np.zeros((self._days.max() + 1, 24))
            np.add.at(by_day, (self._days, hours), weights.to_numpy(float))
            return pd.DataFrame(by_day).rolling(NEARBY_DAYS, center=True, min_periods=1).sum()

        count = total(values.notna())
        means = (total(values.fillna(0)) / count.where(count > 0)).to_numpy()
        return pd.Series(means[self._days, hours], values.index)

    def notes(self, measured: pd.DataFrame, filled: pd.DataFrame) -> Iterator[str]:
        """How many missing values were filled, and with what."""
        names = {"rn": "Rn", "g": "G", "h": "H", "le": "LE"}
        added = measured[list(names)].isna() & filled[list(names)].notna()
        by_night, by_light = added[self.dark].sum(), added[~self.dark].sum()
        assumed = [name for name in names if by_night[name] and not self.has_nights(measured[name])]

        def listed(counts: pd.Series) -> str:
            some = counts[counts > 0].rename(names).items()
            return joined((Message("{count} of {flux}", count=n, flux=flux) for flux, n in some), ", ")

        if own := listed(by_night.drop(assumed)):
            yield Message(
                "Of {count} intervals in the dark, gaps were filled with what the tower measures at night: {own}.",
                count=self.dark.sum(),
                own=own,
            )
        if assumed:
            values = ", ".join(f"{names[name]} = {USUAL_NIGHT[name]:g}" for name in assumed)
            note = Message(
                "The tower has no night values to fill gaps in the dark with, so {values} W/m² was assumed "
                "({listed}).",
                values=values,
                listed=listed(by_night[assumed]),
            )
            lost = Message("Whatever evaporates at night is left out of its ET.")
            yield joined([note, lost]) if "le" in assumed else note
        if lines := listed(by_light):
            yield Message(
                "Gaps in daylight, dawn and dusk included, were filled with a line: {lines}.", lines=lines
            )


def _lengths(gap: np.ndarray, counted: np.ndarray) -> np.ndarray:
    """For each row, how many rows of its gap are counted."""
    return np.bincount(gap, counted)[gap]
