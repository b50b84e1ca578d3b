"""Reference ET carries the evening's cloudiness through the night."""

import datetime as dt
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import refet
from pytest import approx

import evapolab as ev
from evapolab.model.method.station_weather import interval_reference_et

from made_up import weather_for


@pytest.mark.parametrize(
    ("file", "cloudy", "clear"), [("INMET_NE*", 4.75, 4.55), ("sorocaba-2018*", 4.51, 4.26)]
)
def test_a_year_at_real_stations_gains_as_in_a_separate_calculation(data, file, cloudy, clear):
    """The gain is over `refet` itself. At Sorocaba, both of that calculation's means are 0.06 mm above ours."""
    path = next((data / "stations").glob(file))
    rows = pd.read_csv(path, sep=";", decimal=",", skiprows=8, encoding="latin-1", na_values=[-9999])
    sunshine, air, humidity, wind = (rows.iloc[:, n].to_numpy() for n in (6, 7, 15, 18))
    weather = ev.read_weather(path)
    night = (weather.table.index.hour < 10) | (weather.table.index.hour > 20)
    columns = {
        "air_temperature": air + 273.15,
        "vapour_pressure": humidity / 100 * 0.6108 * np.exp(17.27 * air / (air + 237.3)),
        "wind_speed": wind,
        "shortwave": np.where(night, np.nan_to_num(sunshine), sunshine) / 3.6,
    }
    table = pd.DataFrame(columns, weather.table.index)
    middles = table.index - pd.Timedelta(minutes=30)
    place = (10, weather.elevation, weather.latitude, weather.longitude, middles.day_of_year.to_numpy())
    measured = (air, columns["shortwave"] * 0.0036, wind)
    theirs = refet.Hourly(*measured, *place, middles.hour.to_numpy(), ea=columns["vapour_pressure"]).etr()
    gain = (interval_reference_et(replace(weather, table=table), table, "alfalfa") - theirs).dropna()
    days = gain.groupby((gain.index - pd.Timedelta(hours=3.5)).date)
    assert days.sum()[days.size() == 24].mean() == approx(cloudy - clear, abs=0.01)


def test_a_cloudy_afternoon_reaches_the_next_dawn_however_the_day_is_asked_for(marburg):
    clear = weather_for(marburg.scene, days=3)
    table = clear.table.copy()
    table.loc["2013-07-06 12:00":"2013-07-06 23:00", "shortwave"] *= 0.3
    cloudy = replace(clear, table=table)
    before, after = (ev.analysis.daily_reference_et(w)[dt.date(2013, 7, 7)] for w in (clear, cloudy))
    hours = interval_reference_et(cloudy, table, "alfalfa") - interval_reference_et(
        clear, clear.table, "alfalfa"
    )
    assert (hours["2013-07-07 01:00":"2013-07-07 05:00"] > 0.01).all() and not hours[
        "2013-07-07 07:00":
    ].any()
    assert after - before == approx(hours["2013-07-07 01:00":].sum())
    assert ev.run(marburg.scene, cloudy, "metric").mean("reference_et_daily") == approx(after)


def test_a_pyranometer_that_died_at_noon_is_no_cloudy_night(marburg):
    clear = weather_for(marburg.scene, days=3)
    dead = replace(clear, table=clear.table.copy())
    dead.table.loc["2013-07-06 13:00":"2013-07-06 23:00", "shortwave"] = 0
    before, after = (ev.analysis.daily_reference_et(w)[dt.date(2013, 7, 7)] for w in (clear, dead))
    assert after == approx(before, abs=0.02)
