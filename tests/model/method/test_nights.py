"""Reference ET carries the evening's cloudiness through the night."""

import datetime as dt
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import evapolab as ev
from evapolab.model.method.station_weather import interval_reference_et

from made_up import weather_for


@pytest.mark.parametrize(("file", "expected"), [("INMET_NE_PE_A301*", 4.75), ("sorocaba-2018*", 4.51)])
def test_a_year_at_real_stations_gives_the_mean_of_a_separate_calculation(data, file, expected):
    """It took the days with every hour of every column, and each row as the hour's mean."""
    path = next((data / "stations").glob(file))
    rows = pd.read_csv(path, sep=";", decimal=",", skiprows=8, encoding="latin-1", na_values=[-9999])
    rain, sunshine, air, humidity, wind = (rows.iloc[:, n].to_numpy() for n in (2, 6, 7, 15, 18))
    weather = ev.read_weather(path)
    night = (weather.table.index.hour < 10) | (weather.table.index.hour > 20)
    columns = {
        "air_temperature": air + 273.15,
        "vapour_pressure": humidity / 100 * 0.6108 * np.exp(17.27 * air / (air + 237.3)),
        "wind_speed": wind,
        "shortwave": np.where(night, np.nan_to_num(sunshine), sunshine) / 3.6,
        "rain": rain,
    }
    table = pd.DataFrame(columns, weather.table.index)
    hours = interval_reference_et(replace(weather, table=table), table, "alfalfa")[table.notna().all(axis=1)]
    days = hours.groupby((hours.index - pd.Timedelta(hours=3.5)).date)
    assert days.sum()[days.size() == 24].mean() == approx(expected, abs=0.02)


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
