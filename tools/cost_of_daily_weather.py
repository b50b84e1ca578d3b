"""Rewrite the tables of docs/weather.md: `python tools/cost_of_daily_weather.py TALCA_FOLDER`.

Each station's record is reduced to one row a day, read again, and run beside the record itself.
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


def compared(maps: list[np.ndarray], digits: int) -> list[str]:
    """The first map's mean; the second's change and RMSE; and the change of each of the rest."""
    hourly, *daily = maps
    first, *rest = (f"{signed(float(100 * (np.nanmean(m) / np.nanmean(hourly) - 1)), 0)} %" for m in daily)
    rmse = np.sqrt(np.nanmean((daily[0] - hourly) ** 2))
    return [f"{np.nanmean(hourly):.{digits}f}", first, f"{rmse:.{digits}f}", *rest]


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
    days, seasons, air = [], [], []
    for site, (scenes, hourly) in sites.items():
        records = (hourly, *(by_day(hourly, without) for without in KINDS))
        series = [[ev.run(scene, weather, "sebal") for scene in scenes] for weather in records]
        for runs in zip(*series, strict=True):
            label = f"{site}, {runs[0].date}"
            air.append([label, *behind(*runs[:2])])
            for preset in PRESETS:
                maps = [run.with_settings(preset=preset)["et_daily"].to_numpy() for run in runs]
                days.append([label, f"`{preset}`", *compared(maps, 2)])
        for preset in PRESETS if len(scenes) > 1 else ():
            totals = (ev.analysis.total_et([r.with_settings(preset=preset) for r in runs]) for runs in series)
            maps = [total["et_total"].to_numpy() for total in totals]
            seasons.append([f"{site}, season", f"`{preset}`", *compared(maps, 0)])
    header = [
        "Scene",
        "Preset",
        "Mean ET, mm",
        "Change",
        "RMSE of pixels, mm",
        "With mean RH",
        "With no sunshine",
    ]
    tables = {
        "cost": table(header, days + seasons, numbers=True),
        "air": table(["Scene", "Air, °C", "Wind, m/s", "Alfalfa reference ET, mm/day"], air, numbers=True),
    }
    PAGE.write_bytes(filled(PAGE, tables).encode())
    print(*tables.values(), sep="\n\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
