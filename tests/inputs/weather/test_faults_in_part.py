"""Sensors that fail at other values than 0 or for part of a day, and what hangs on a record's stamps."""

import datetime as dt
import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import evapolab as ev
from evapolab.model.results.saved_runs import SavedRun

PLACE = {"latitude": -17.77, "longitude": -49.63, "elevation": 772, "wind_height": 2, "timezone": "UTC-3"}
AIR, HUMIDITY, SUN = "air_temperature (°C)", "RH (%)", "shortwave (W/m2)"


@pytest.fixture
def rows(cerrado):
    table = pd.read_csv(cerrado.folder / "weather.csv", comment="#", parse_dates=["time"], index_col="time")
    return table.loc["2021-07-26 01:00":"2021-08-01 00:00"].astype(float)


@pytest.mark.parametrize(
    ("column", "name", "values"),
    [
        (HUMIDITY, "vapour_pressure", [0.2, 0.7, 0.1, 1.0]),
        (AIR, "air_temperature", [-40] * 6),
        (AIR, "air_temperature", [-39.6]),
        (SUN, "shortwave", [12] * 48),
    ],
)
def test_a_sensor_that_dies_at_another_value_than_zero_is_a_gap(rows, column, name, values):
    rows.iloc[60 : 60 + len(values), rows.columns.get_loc(column)] = values
    assert ev.read_weather(rows, **PLACE).table[name].isna().sum() == len(values)


def test_a_cold_front_and_an_offset_at_night_are_kept(rows):
    rows.loc["2021-07-29 15:00":, AIR] -= 28
    rows[SUN] = rows[SUN].clip(lower=4)
    assert ev.read_weather(rows, **PLACE).table.notna().all(axis=None)


def test_air_that_is_saturated_on_every_warm_afternoon_is_a_gap(rows):
    assert ev.read_weather(rows.assign(**{HUMIDITY: 100}), **PLACE).table["vapour_pressure"].isna().all()


def test_zeros_under_a_high_sun_count_as_blanks_in_reference_et(rows):
    found = []
    for value in (0, np.nan):
        rows.loc["2021-07-29 10:00":"2021-07-29 15:00", SUN] = value
        found.append(ev.analysis.daily_reference_et(ev.read_weather(rows, **PLACE))[dt.date(2021, 7, 29)])
    assert found[0] == approx(found[1])


@pytest.mark.parametrize(
    ("longitude", "day"), [(-49.63, "2021-07-20"), (2.3, "2021-07-21"), (None, "2021-07-21")]
)
def test_a_gauge_in_utc_gives_an_evenings_rain_to_its_local_day(longitude, day):
    times = pd.date_range("2021-07-20 01:00", periods=72, freq="h")
    table = pd.DataFrame({"time (UTC)": times, "rain (mm)": 7.0 * (times == "2021-07-21 02:00")})
    assert ev.read_gauge(table, longitude=longitude).rain[day] == 7


def test_fractions_by_hour_take_the_means_of_readings_at_the_stamps(cerrado, rows):
    weather = ev.read_weather(rows, **PLACE)
    means = weather.table.assign(air_temperature=weather.table["air_temperature"].rolling(2, 1).mean())
    closed = ev.analysis.close_balance(
        replace(cerrado.towers[0], table=cerrado.towers[0].table["2021-07-29":"2021-07-30"])
    )
    found, expected = (
        ev.analysis.fractions_by_hour(closed, station)["etrf"].to_numpy()
        for station in (replace(weather, instants=("air_temperature",)), replace(weather, table=means))
    )
    assert len(found) > 5
    assert found == approx(expected, rel=0.003)  # the latent heat is taken at the readings


def test_an_old_record_fits_weather_whose_readings_now_stand_at_their_stamps(cerrado, rows, tmp_path):
    weather = ev.read_weather(rows, **PLACE)
    ev.run(cerrado.scene, weather, "sebal").save(tmp_path / "run", layers=["ndvi"])
    record = json.loads((tmp_path / "run" / "run.json").read_text(encoding="utf-8"))
    del record["inputs"]["weather"]["in_memory"]
    saved, stamped = SavedRun(tmp_path / "run", record), replace(weather, instants=("air_temperature",))
    assert saved._fits(stamped)
    assert not saved._fits(replace(stamped, table=weather.table + 1))
