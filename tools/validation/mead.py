"""Every preset on the three real scenes of Mead, by day and for the season."""

from functools import cached_property
from pathlib import Path

import pandas as pd
from pages import table

import evapolab as ev
from evapolab.model.settings.presets import PRESETS
from validation.pixel_tables import signed

SAMPLING = {"sampling": "window", "window": 3}


class Mead:
    """`folder` holds FLUXNET2015's daily file of US-Ne1, the only closed record of these towers."""

    def __init__(self, folder: Path) -> None:
        self.sample = ev.samples.load("mead")
        self.pivot = self.sample.towers[0]
        place = {"latitude": self.pivot.latitude, "longitude": self.pivot.longitude}
        self.closed = ev.read_tower(next(folder.glob("FLX_US-Ne1_*_DD_*.csv")), **place)

    @cached_property
    def runs(self) -> dict[str, tuple[ev.Run, ...]]:
        first = self.sample.runs("sebal")
        return {preset: tuple(run.with_settings(preset=preset) for run in first) for preset in PRESETS}

    @cached_property
    def days(self) -> pd.DataFrame:
        return ev.compare(self.runs, self.sample.towers, variables="et_daily", **SAMPLING).pairs

    def season(self, preset: str, tower: ev.Tower) -> pd.Series | None:
        """None if one of the three dates gives no run."""
        pairs = ev.compare(self.runs[preset], tower, period="season", **SAMPLING).pairs
        return pairs.iloc[0] if len(pairs) else None

    def tables(self) -> dict[str, str]:
        rows = []
        for preset, pairs in self.days.groupby("run", sort=False):
            found, season = (
                ev.analysis.scores(pairs["modelled"], pairs["measured"]),
                self.season(preset, self.pivot),
            )
            total = "" if season is None else f"{season['modelled']:.0f}"
            rows.append(
                [
                    f"`{preset}`",
                    f"{found['n']:.0f}",
                    signed(found["bias"]),
                    f"{found['mae']:.2f}",
                    f"{found['rmse']:.2f}",
                    total,
                ]
            )
        for label, tower in (
            ("The tower, not closed", self.pivot),
            ("The tower, closed by FLUXNET2015", self.closed),
        ):
            rows.append([label, "", "", "", "", f"{self.season('sebal', tower)['measured']:.0f}"])
        return {
            "mead": table(["ET, mm", "Days", "Bias", "MAE", "RMSE", "Season at US-Ne1"], rows, numbers=True)
        }
