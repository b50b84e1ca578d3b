"""The tables on the towers' pixels."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from pages import table

from validation.tower_pixels import LEAST_KES, OWN_ANCHORS, Towers

SHOWN = ("sebal", "metric", "blend", "pt-jpl", "auto")
OPENET = {
    **{"GEESEBAL": "geeSEBAL", "EEMETRIC": "eeMETRIC", "SSEBOP": "SSEBop", "DISALEXI": "DisALEXI"},
    **{"PTJPL": "PT-JPL", "SIMS": "SIMS", "ensemble_mean": "ensemble"},
}
_COVERS = {
    "Cropland": ("CRO",),
    "Conifers": ("ENF",),
    "Broadleaf and mixed forest": ("DBF", "EBF", "MF"),
    "Grass and mosaics": ("GRA", "CVM"),
    "Savanna": ("SAV", "WSA"),
    "Shrubs and desert": ("OSH", "CSH", "BSV"),
    "Wetland": ("WET",),
}
_SCORES = ["RMSE", "Bias", "Cropland bias", "Cropland MAE"]


def signed(value: float, digits: int = 2) -> str:
    return f"{round(value, digits) + 0.0:+.{digits}f}".replace("-", "−")


def _scored(towers: Towers, label: str, et: pd.Series) -> list[str]:
    return [label, *(signed(v) if "ias" in name else f"{v:.2f}" for name, v in towers.scores(et).items())]


def presets(towers: Towers) -> str:
    rows = [
        _scored(towers, f"`{name}`" + " ¹" * (name in OWN_ANCHORS), found["et_daily"])
        for name, found in towers.results.items()
    ]
    rows.append(_scored(towers, "`auto`, with land cover", towers.with_cover["et_daily"]))
    rows.append(_scored(towers, "The layer `et_vegetation`", towers.results["metric"]["et_vegetation"]))
    rows.append(_scored(towers, "The copy of geeSEBAL in the table", towers.table["et_daily_geesebal"]))
    rows += [
        [f"OpenET {label} ²", "", "", "", f"{towers.openet[name].mean():.2f}"]
        for name, label in OPENET.items()
    ]
    return table(["Daily ET, mm", *_SCORES], rows, numbers=True)


def left_out(towers: Towers) -> list[str]:
    """The scores of `blend` with each group of sites left out of its fit."""
    return _scored(towers, ", ".join(_SCORES), towers.blend_left_out(LEAST_KES))


def _kinds(towers: Towers) -> Iterator[tuple[str, pd.Series]]:
    rows, month = towers.table, pd.to_datetime(towers.table["time"]).dt.month
    yield from ((label, rows["cover"].isin(codes)) for label, codes in _COVERS.items())
    unwatered = rows["cover"].isin(("GRA", "SAV", "WSA")) & (rows["longitude"] < -120)
    yield "Pacific grass and savanna in their dry season", unwatered & month.between(6, 9)
    seasons = ("December to February", "March to May", "June to August", "September to November")
    yield from ((label, month % 12 // 3 == number) for number, label in enumerate(seasons))
    winds = {"under 2": (0, 2), "2 to 4": (2, 4), "over 4": (4, np.inf)}
    yield from ((f"Wind {n} m/s", rows["wind_speed"].between(*span, "left")) for n, span in winds.items())
    place = (rows["ts_datum"] - rows["cold_ts_datum"]) / (rows["hot_ts_datum"] - rows["cold_ts_datum"])
    yield "Nearer the cold anchor", place < 0.5
    yield "Nearer the hot anchor", place.between(0.5, 1)
    yield "Hotter than the hot anchor", place > 1
    yield "Flagged `DISAGREEMENT`", towers.flagged
    yield "Not flagged", ~towers.flagged


def kinds(towers: Towers) -> str:
    def cell(preset: str, rows: pd.Series) -> str:
        error = (towers.results[preset]["et_daily"] - towers.measured)[rows]
        return f"{signed(error.mean(), 1)} ({(error**2).mean() ** 0.5:.1f})"

    lines = (
        [label, f"{rows.sum():,}", f"{towers.measured[rows].mean():.1f}", *(cell(p, rows) for p in SHOWN)]
        for label, rows in _kinds(towers)
    )
    return table(["Bias (RMSE), mm", "Days", "Measured", *(f"`{p}`" for p in SHOWN)], lines, numbers=True)


def tables(towers: Towers) -> dict[str, str]:
    return {make.__name__: make(towers) for make in (presets, kinds)}
