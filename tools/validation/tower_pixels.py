"""Every preset on the Landsat pixels of real towers, and checks that leave out groups of neighbouring sites."""

from collections.abc import Iterator
from functools import cached_property
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
from pyproj import Geod
from scipy.sparse.csgraph import connected_components

import evapolab as ev
from evapolab.model.settings.presets import PRESETS

NEIGHBOURS_KM = 50
# These choose anchors on water or at a station, and the table has only those of the percentile rule.
OWN_ANCHORS = ("sebal-goias", "sebal-station")
WEIGHTS, FACTORS, LEAST_KES = np.arange(0.3, 0.66, 0.05), np.arange(2, 4.1, 0.25), (0.05, 0.1, 0.15, 0.2)


def groups_of(table: pd.DataFrame) -> pd.Series:
    """Sites are in one group if a chain of neighbours joins them."""
    places = table.groupby("site")[["longitude", "latitude"]].first()
    (lon, to_lon), (lat, to_lat) = (np.meshgrid(places[name], places[name]) for name in places)
    near = Geod(ellps="WGS84").inv(lon, lat, to_lon, to_lat)[2] < 1000 * NEIGHBOURS_KM
    return table["site"].map(pd.Series(connected_components(near)[1], places.index))


class Towers:
    """`folder` holds landsat_pixels.csv and openet_mae.csv. `results` are made with no land cover."""

    def __init__(self, folder: Path) -> None:
        self.table = pd.read_csv(folder / "landsat_pixels.csv")
        self.measured, self.site = self.table["et_daily_tower"], self.table["site"]
        self.crop = self.table["cover"] == "CRO"
        openet = pd.read_csv(folder / "openet_mae.csv", index_col="site").dropna(subset="ensemble_mean")
        days = self.site.map(self.site.value_counts())
        self.scored = self.crop & self.site.isin(openet.index) & (days >= 6)
        self.openet = openet.loc[self.site[self.scored].unique()]

    @cached_property
    def results(self) -> dict[str, pd.DataFrame]:
        return {p: ev.analysis.model_pixels(self.table.drop(columns="cover"), p) for p in PRESETS}

    @cached_property
    def with_cover(self) -> pd.DataFrame:
        return ev.analysis.model_pixels(self.table, "auto")

    @cached_property
    def group(self) -> pd.Series:
        return groups_of(self.table)

    @property
    def flagged(self) -> pd.Series:
        found = self.results["blend"]
        return found["et_disagreement"].abs() > PRESETS["blend"]["disagreement_limit"]

    def folds(self) -> Iterator[pd.Series]:
        """For each group, which rows are left out."""
        return (self.group == group for group in self.group.unique())

    def site_mae(self, et: pd.Series, rows: pd.Series) -> float:
        return (et - self.measured)[rows].abs().groupby(self.site).mean().mean()

    def scores(self, et: pd.Series) -> dict[str, float]:
        error = et - self.measured
        return {
            "RMSE": (error**2).mean() ** 0.5,
            "Bias": error.mean(),
            "Cropland bias": error[self.crop].mean(),
            "Cropland MAE": self.site_mae(et, self.scored),
        }

    def blend_left_out(self, least_kes: tuple[float, ...]) -> pd.Series:
        """The blend's ET at each group, with its numbers fitted to the other groups alone."""

        def et(preset: str, **settings: float) -> pd.Series:
            return ev.analysis.model_pixels(self.table, preset, **settings)["et_daily"]

        balances = [et("metric-auto", least_ke=ke) for ke in least_kes]
        canopies = [et("blend", dark_canopy_factor=factor, vegetation_weight=1) for factor in FACTORS]
        tried = pd.concat(
            [(1 - w) * b + w * c for b, c, w in product(balances, canopies, WEIGHTS)],
            axis=1,
            ignore_index=True,
        )
        error, found = tried.sub(self.measured, axis=0), pd.Series(np.nan, self.table.index)
        by_site = error.abs().groupby(self.site).mean()
        for out in self.folds():
            others = by_site.drop(self.site[out].unique())
            # RMSE, the mean of the sites' MAE and that of the cropland sites count alike.
            cost = (error[~out] ** 2).mean() ** 0.5 + others.mean() + others.reindex(self.openet.index).mean()
            found[out] = tried.loc[out, cost.idxmin()]
        return found
