"""Simulated daily weather in runs, totals and saved runs."""

import datetime as dt
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import refet
from grid_files import gldas, write
from pytest import approx

import evapolab as ev
from evapolab.model.settings.presets import PRESETS

PLACE = {"latitude": 50.8, "longitude": 8.77, "elevation": 200, "wind_height": 2}


def asce(day_of_year, sunshine=27.0):
    return refet.Daily(12.0, 26.0, sunshine, 2.5, 2, 200, 50.8, day_of_year, ea=1.3).etr()[0]


def table():
    values = {"tmax": 26, "tmin": 12, "ea": 1.3, "wind": 2.5, "rs (MJ/m2)": 27, "rain": 0.0}
    return pd.DataFrame(values, pd.date_range("2013-06-01", "2013-07-10", name="date"))


@pytest.fixture(scope="module")
def scene():
    return ev.samples.load("marburg").scene  # 7 July 2013, day 188


@pytest.mark.parametrize("preset", PRESETS)
def test_every_preset_runs_with_the_daily_equation(scene, preset):
    run = ev.run(scene, ev.read_weather(table(), **PLACE), preset, reference="alfalfa", anchors="percentile")
    assert run.mean("reference_et_daily") == approx(asce(188))
    assert run.mean("shortwave_daily") == approx(312.5)
    assert 1 < float(run["et_daily"].mean()) < asce(188) * 1.05
    assert "The weather is daily" in str(run.notes)


def test_ke_follows_the_daily_rain(scene):
    days = table()
    days.loc["2013-07-04", "rain"] = 50
    run = ev.run(scene, ev.read_weather(days, **PLACE), "metric")
    # Loam is full on the 4th, and loses two days' reference ET at the full rate.
    assert asce(186) < 8.5
    assert run.mean("ke") == approx((20 - asce(186) - asce(187)) / (20 - 8.5))


def test_without_sunshine_the_overpass_is_clear_and_other_days_are_estimated(scene):
    weather = ev.read_weather(table().drop(columns="rs (MJ/m2)"), **PLACE)
    top = refet.calcs.ra_daily(np.radians(50.8), 188, "asce")
    run = ev.run(scene, weather, "metric")
    assert run.mean("reference_et_daily") == approx(asce(188, 0.754 * top), rel=0.01)
    assert ev.analysis.daily_reference_et(weather)[run.date] == approx(
        asce(188, 0.16 * 14**0.5 * top), rel=0.01
    )


def test_saved_runs_reopen_their_daily_weather_for_a_total(scene, tmp_path):
    days = table()
    days.loc["2013-07-08", "rs (MJ/m2)"] = 10
    days.to_csv(tmp_path / "daily.csv")
    weather, saved = ev.read_weather(tmp_path / "daily.csv", **PLACE), []
    for later in (0, 2):
        run = ev.run(replace(scene, time=scene.time + dt.timedelta(days=later)), weather, "metric")
        run.save(tmp_path / str(later))
        saved.append(ev.load_run(tmp_path / str(later)))
    first, last = (float(run["et_daily"].mean()) for run in saved)
    between = (first / asce(188) + last / asce(190)) / 2 * asce(189, 10.0)
    total = ev.analysis.total_et(saved)["et_total"]
    assert float(total.mean()) == approx(first + between + last, rel=1e-3)


def test_a_run_keeps_the_weather_that_it_was_made_with(scene):
    weather = ev.read_weather(table(), **PLACE)
    run = ev.run(scene, weather, "sebal")
    weather.table["wind_speed"] *= 2
    assert run.mean("reference_et_daily") == approx(asce(188))
    assert ev.run(scene, weather, "sebal").mean("reference_et_daily") > asce(188) + 1


def test_a_grid_is_scored_against_whole_days(tmp_path):
    grid = ev.read_weather(write(gldas("2013-07-05", "2013-07-09"), tmp_path / "a.nc4"))
    scores = ev.analysis.score_reanalysis(grid, ev.read_weather(table(), **PLACE))
    assert scores.loc["shortwave", "n"] == 4
    assert scores.loc["shortwave", "bias"] == approx((80 + 480 + 780 + 660 + 250 + 5) / 8 - 312.5, abs=0.1)
