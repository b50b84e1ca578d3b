"""Rain that only looks like a running total, and other spellings of daily tables. All values are invented."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import evapolab as ev

PLACE = {"latitude": -17.77, "longitude": -49.63, "elevation": 772, "wind_height": 10}
DATES = pd.date_range("2021-07-20", periods=4, name="date")


def gauge(rain, step, header="rain (mm)"):
    return ev.read_gauge(
        pd.DataFrame({header: rain}, pd.date_range("2021-01-01", periods=len(rain), freq=step))
    )


@pytest.mark.parametrize(
    ("rain", "step"),
    [([0] * 25 + [5] * 3 + [10] * 5 + [20], "D"), ([0] * 30 + [0.2] * 14 + [0] * 20 + [9] + [0] * 8, "h")],
)
def test_repeated_rain_is_not_taken_for_a_running_total(rain, step):
    with pytest.raises(ev.InputError, match="rain of each interval or a running total"):
        gauge(rain, step)


def test_a_rate_is_no_running_total():
    rates = np.repeat([0] * 5 + [2, 3, 1, 1, 4] + [0] * 15, 6)
    assert gauge(rates, "10min", "rain (mm/h)").rain.sum() == approx(11)


def earth_engine(zero, rain):
    values = {"temperature_2m_max": 29 + zero, "temperature_2m_min": 13 + zero, "wind (m/s)": 2}
    values |= {"dewpoint_temperature_2m": 9 + zero, "total_precipitation_sum": rain}
    values |= {"u_component_of_wind_10m": -1.5, "v_component_of_wind_10m": 2}
    return ev.read_weather(pd.DataFrame(values, DATES), **PLACE).days()["rain"].tolist()


def test_earth_engines_rain_below_zero_or_in_millimetres():
    assert earth_engine(273.15, [-2e-8, 0.012, 0, -1e-8]) == approx([0, 12, 0, 0])
    assert earth_engine(0, [0, 0.4, 0, 0]) == approx([0, 0.4, 0, 0])


@pytest.mark.parametrize(
    ("sun", "expected"),
    [
        ({"dayl..s.": 43200, "srad..W.m.2.": 420}, 210),
        (
            {"srad (W/m^2)": 420},
            420 * (11.08 + 7 / 60) / 24,
        ),  # FAO-56, equation 34, and 7 minutes of refraction
    ],
)
def test_daymets_sunshine_renamed_by_r_or_without_the_days_length(sun, expected):
    table = pd.DataFrame(
        {"year": 2021, "yday": [201, 202], "tmax": 29, "tmin": 13, "RH": 48, "wind": 2, **sun}
    )
    assert ev.read_weather(table, **PLACE).days()["shortwave"].iloc[0] == approx(expected, abs=0.5)


def test_units_two_rows_above_the_header(tmp_path):
    rows = "".join(f"{date:%d/%m/%Y};29;13;48;5,4\n" for date in DATES)
    (tmp_path / "a.csv").write_text(";C;C;%;km/h\n;max;min;media;media\nData;Tmax;Tmin;UR;Vento\n" + rows)
    assert ev.read_weather(tmp_path / "a.csv", **PLACE).days()["wind_speed"].tolist() == approx([1.5] * 4)
