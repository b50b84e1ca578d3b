"""The overpass day and the days before it, from a simulated station."""

import datetime as dt
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from evapolab import _messages
from evapolab._messages import translated
from evapolab.errors import InputError
from evapolab.inputs.weather.record import Weather

OVERPASS = dt.datetime(2020, 7, 15, 13, 15, tzinfo=dt.UTC)
DATE = dt.date(2020, 7, 15)


def station(start="2020-07-05", longitude=-45.0, timezone="UTC-3", late=0):
    """Wind in m/s is the UTC hour of the stamp; the sun shines from 6 to 18 solar time, `late` hours late."""
    ends = pd.date_range(start, periods=24 * 15, freq="h", tz="UTC")
    hour = ends.hour.to_numpy(dtype=float)
    sun = np.maximum(0, 700 * np.cos((hour - 0.5 + longitude / 15 - late - 12) * np.pi / 12))
    table = pd.DataFrame(
        {"air_temperature": 295.0, "vapour_pressure": 1.5, "wind_speed": hour, "shortwave": sun, "rain": 0.0},
        index=ends,
    )
    return Weather(table, -5.0, longitude, 100.0, 2.0, timezone, pd.Timedelta(hours=1))


def test_values_are_linear_between_interval_centres():
    day = station().around(OVERPASS)
    assert day.wind_speed == pytest.approx(13.75)  # 13 at 12:30 and 14 at 13:30
    assert (day.date, len(day.table), day.notes) == (DATE, 24, ())
    assert day.table.index[0] == pd.Timestamp("2020-07-15 04:00", tz="UTC")


@pytest.mark.parametrize("timezone", ["Australia/Sydney", "UTC"])
def test_the_day_is_local(timezone):
    day = station(longitude=150.0, timezone=timezone).around(dt.datetime(2020, 7, 14, 23, 50, tzinfo=dt.UTC))
    assert day.date == DATE
    assert day.table.index[0] == pd.Timestamp("2020-07-14 15:00", tz="UTC")


@pytest.mark.parametrize(
    ("start", "day", "hours"), [("2018-02-10", "02-17", 25), ("2018-11-01", "11-04", 23)]
)
def test_days_when_daylight_saving_changes(start, day, hours):
    weather = station(start, timezone="America/Sao_Paulo")
    assert len(weather.around(pd.Timestamp(f"2018-{day} 13:00", tz="UTC")).table) == hours


def test_a_missing_hour_is_filled_with_a_note():
    weather = station()
    weather = replace(weather, table=weather.table.drop(pd.Timestamp("2020-07-15 14:00", tz="UTC")))
    day = weather.around(OVERPASS)
    assert day.wind_speed == pytest.approx(13.75)
    assert day.shortwave == pytest.approx(station().around(OVERPASS).shortwave, rel=0.01)
    assert "Filled 1 hour" in day.notes[0]


def test_gaps_are_told_wholly_in_portuguese(monkeypatch):
    monkeypatch.setattr(_messages, "_current", "pt")
    hourly = station()
    table = hourly.table.resample("15min").ffill()
    weather = replace(hourly, table=table, interval=pd.Timedelta(minutes=15))
    table.loc["2020-07-15 14:00", ["air_temperature", "wind_speed"]] = np.nan
    assert translated(weather.around(OVERPASS).notes[0]) == (
        "Os dados meteorológicos de 2020-07-15 tinham 15 minutos de falhas, que foram preenchidas "
        "(temperatura do ar, velocidade do vento)."
    )
    table.loc["2020-07-15 14:00":"2020-07-15 18:45", "wind_speed"] = np.nan
    with pytest.raises(InputError) as caught:
        weather.around(OVERPASS)
    assert translated(str(caught.value)) == (
        "A variável wind_speed da estação tem uma falha de 5 horas em 2020-07-15. "
        "Preencha a velocidade do vento desse dia, ou use outra estação. "
        "O que um sensor morto ou travado registrou conta como falha."
    )


def test_blank_nights_are_dark_and_no_radiation_is_no_error():
    weather = station()
    weather.table["shortwave"] = weather.table.shortwave.replace(0, np.nan)
    day = weather.around(OVERPASS)
    assert day.table.shortwave.sum() == pytest.approx(station().around(OVERPASS).table.shortwave.sum())
    assert day.notes == ()
    weather.table["shortwave"] = np.nan
    assert np.isnan(weather.around(OVERPASS).shortwave)


@pytest.mark.parametrize(
    ("first", "last", "fault"),
    [("14 20", "16 09", "is blank all day"), ("15 15", "15 19", "has a gap of 5 hours")],
)
def test_long_gaps_name_the_variable_and_the_day(first, last, fault):
    weather = station()
    weather.table.loc[f"2020-07-{first}:00" : f"2020-07-{last}:00", "wind_speed"] = np.nan
    with pytest.raises(InputError, match=f"wind_speed {fault} on 2020-07-15"):
        weather.around(OVERPASS)


def test_an_overpass_outside_the_record_gives_its_range():
    with pytest.raises(InputError, match="from 2020-07-04 21:00 to 2020-07-19 20:00"):
        station().around(OVERPASS.replace(year=2021))


def test_sunshine_that_cannot_be_is_noted():
    # An hour early, and in mid-July the real sun is 6 minutes behind the mean sun.
    assert "1.1 hours before solar noon" in station(late=-1).around(OVERPASS).notes[0]
    weather = station()
    weather.table["shortwave"] *= 2
    assert "exceeds" in weather.around(OVERPASS).notes[0]


def test_history_is_the_unbroken_stretch_of_known_rain():
    weather = station()
    assert weather.history(DATE, 3).date.unique().tolist() == [dt.date(2020, 7, d) for d in (12, 13, 14)]
    assert weather.history(DATE, 60).date.iloc[0] == dt.date(2020, 7, 5)
    weather.table.loc["2020-07-10 06:00":"2020-07-10 20:00", "rain"] = np.nan
    weather.table.loc["2020-07-12 06:00":"2020-07-12 07:00", "rain"] = np.nan
    weather.table.loc["2020-07-13", "wind_speed"] = np.nan
    history = weather.history(DATE, 60)
    assert (history.date.iloc[0], len(history)) == (dt.date(2020, 7, 11), 96)
    assert history.notna().all().all()
    np.testing.assert_allclose(history.wind_speed, history.index.hour)
    weather.table["rain"] = np.nan
    assert weather.history(DATE, 60) is None
