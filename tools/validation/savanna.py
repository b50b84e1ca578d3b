"""The presets that need no anchors, on the pixels of savanna towers."""

from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd
from pages import table

import evapolab as ev
from validation.pixel_tables import signed

DRY_RAIN = 10  # mm in the 30 days before


class Savanna:
    """`folder` holds savanna_pixels.csv. Its sites weigh equally, since their numbers of days differ a hundredfold."""

    def __init__(self, folder: Path) -> None:
        self.table = pd.read_csv(folder / "savanna_pixels.csv")
        self.measured, self.dry = self.table["et_daily_tower"], self.table["rain_30_days"] < DRY_RAIN

    @cached_property
    def results(self) -> dict[str, pd.DataFrame]:
        """With no anchors, `blend` is its part from greenness."""
        found = {preset: ev.analysis.model_pixels(self.table, preset) for preset in ("pt-jpl", "auto")}
        return {"blend": found["auto"].assign(et_daily=found["auto"]["et_moist"]), **found}

    def mean(self, values: pd.Series, rows: pd.Series) -> float:
        return values[rows].groupby(self.table["site"]).mean().mean()

    def scores(self, preset: str) -> dict[str, float]:
        error, rows = self.results[preset]["et_daily"] - self.measured, self.table
        return {
            "RMSE, Landsat": np.sqrt(self.mean(error**2, rows["sensor"] == "landsat")),
            "RMSE, MODIS": np.sqrt(self.mean(error**2, rows["sensor"] == "modis")),
            "Bias on dry days": self.mean(error, self.dry),
            "Bias on other days": self.mean(error, ~self.dry),
        }

    def tables(self) -> dict[str, str]:
        scores = {preset: self.scores(preset) for preset in self.results}
        rows = [
            [
                "`blend`, from greenness alone" if preset == "blend" else f"`{preset}`",
                *(signed(value) if "Bias" in name else f"{value:.2f}" for name, value in found.items()),
            ]
            for preset, found in scores.items()
        ]
        return {"savanna": table(["Daily ET, mm", *scores["auto"]], rows, numbers=True)}
