"""Rewrite the table of docs/weather.md: `python tools/cost_of_daily_weather.py TALCA_FOLDER`.

Each station's record is reduced to one row a day, read again, and run beside the record itself. It also
prints each scene's weather, as measured and as estimated.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd
from pages import DOCS, filled, table
from validation.pixel_tables import signed

import evapolab as ev
from evapolab.inputs.weather.local_day import local_middles

PAGE = DOCS / "weather.md"
PRESETS = ("sebal", "metric", "auto")
FACTS = ("latitude", "longitude", "elevation", "wind_height", "timezone")
TALCA = dict(zip(FACTS, (-35.42222, -71.38639, 201, 2.2, "America/Santiago"), strict=True))
# The columns that each kind of daily table is without.
KINDS = (("rh (%)",), ("ea (kPa)",), ("rh (%)", "rs (W/m2)"))


def by_day(hourly: ev.Weather, without: tuple[str, ...]) -> ev.Weather:
    rows = hourly.table
    saturation = ev.steps.saturation_vapour_pressure(rows["air_temperature"].to_numpy())
    rows = rows.assign(humidity=(100 * rows["vapour_pressure"] / saturation).clip(upper=100))
    days = rows.groupby(local_middles(hourly, rows.index, hourly.interval).date)
    columns = {
        "tmax (K)": days["air_temperature"].max(),
        "tmin (K)": days["air_temperature"].min(),
        "ea (kPa)": days["vapour_pressure"].mean(),
        "rh (%)": days["humidity"].mean(),
        "wind (m/s)": days["wind_speed"].mean(),
        "rs (W/m2)": days["shortwave"].mean(),
        "rain (mm)": days["rain"].sum(min_count=1),
    }
    whole = pd.DataFrame(columns)[days.size() * hourly.interval >= pd.Timedelta(hours=23)]
    facts = {name: getattr(hourly, name) for name in FACTS}
    return ev.read_weather(whole.drop(columns=list(without)).rename_axis("date"), **facts)


def changes(maps: list[np.ndarray]) -> list[float]:
    """Of each later map's mean, in per cent of the first's."""
    return [float(100 * (np.nanmean(daily) / np.nanmean(maps[0]) - 1)) for daily in maps[1:]]


def cell(days: tuple[float, ...], season: float) -> str:
    return f"{signed(min(days), 0)} to {signed(max(days), 0)} ({signed(season, 0)})"


def behind(hourly: ev.Run, daily: ev.Run) -> list[str]:
    shifts = {"air_temperature": -273.15, "wind_speed": 0, "reference_et_daily": 0}
    return [
        " → ".join(f"{run.mean(name) + shift:.1f}" for run in (hourly, daily))
        for name, shift in shifts.items()
    ]


def main(talca: Path) -> None:
    mead = ev.samples.load("mead")
    sites = {
        "Mead": (mead.scenes, mead.weather),
        "Talca": ([ev.open_scene(talca)], ev.read_weather(talca / "weather.csv", **TALCA)),
    }
    days, seasons = {preset: [] for preset in PRESETS}, {}
    for site, (scenes, hourly) in sites.items():
        records = (hourly, *(by_day(hourly, without) for without in KINDS))
        series = [[ev.run(scene, weather, "sebal") for scene in scenes] for weather in records]
        for runs in zip(*series, strict=True):
            print(site, runs[0].date, "air, wind and reference ET:", behind(*runs[:2]))
            for preset in PRESETS:
                days[preset].append(
                    changes([r.with_settings(preset=preset)["et_daily"].values for r in runs])
                )
        for preset in PRESETS if len(scenes) > 1 else ():
            totals = (ev.analysis.total_et([r.with_settings(preset=preset) for r in runs]) for runs in series)
            seasons[preset] = changes([total["et_total"].to_numpy() for total in totals])
    rows = [
        [f"`{preset}`", *map(cell, zip(*days[preset], strict=True), seasons[preset])] for preset in PRESETS
    ]
    header = ["Change, %", "With vapour pressure", "With mean RH", "With no sunshine"]
    PAGE.write_bytes(filled(PAGE, {"cost": table(header, rows, numbers=True)}).encode())


if __name__ == "__main__":
    main(Path(sys.argv[1]))
