"""Gaps in the dark, at dawn and at dusk."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import evapolab as ev
from evapolab.analysis import bowen_tower, close_balance

FLUXES = ["rn", "g", "h", "le"]
NIGHT, DAY = [-60, -20, -50, 10], [550, 50, 100, 400]
MM = 3600 / 2.4538e6  # for 1 W/m² over an hour at 20 °C


def hours(tower):
    middles = tower.table.index - tower.interval / 2 + pd.Timedelta(hours=int(tower.timezone[3:]))
    return np.asarray(middles.hour + middles.minute / 60)


def simulated(minutes=60, latitude=0.0, start="2024-04-14"):
    """Three days of steady fluxes from 6 to 18 h, which is when the sun is up on the equator."""
    step = pd.Timedelta(minutes=minutes)
    ends = pd.date_range(pd.Timestamp(f"{start} 03:00Z") + step, periods=72 * 60 // minutes, freq=step)
    tower = ev.Tower(
        pd.DataFrame([NIGHT] * len(ends), ends, FLUXES, float), "t", latitude, -45, "UTC-3", step
    )
    tower.table[abs(hours(tower) - 12) < 6] = DAY
    return tower


def blanked(tower, rows, fluxes=FLUXES):
    table = tower.table.copy()
    table.loc[rows, fluxes] = np.nan
    return replace(tower, table=table)


def between(tower, evening, morning):
    return (hours(tower) >= evening) | (hours(tower) < morning)


@pytest.mark.parametrize("minutes", [30, 60])
def test_a_lost_night_is_like_the_other_nights(minutes):
    tower = simulated(minutes)
    lost = between(tower, 18, 6) & (np.arange(len(tower.table)) * minutes // 60 // 12 == 1)
    lost |= np.roll(lost, 6 * 60 // minutes)
    closed = close_balance(blanked(tower, lost))
    assert closed.table[FLUXES].to_numpy() == approx(tower.table.to_numpy())
    assert closed.days[["et", "et_measured"]].to_numpy() == approx(12 * (400 + 10) * MM)
    assert f"at night: {12 * 60 // minutes} of Rn" in closed.notes[1]


def test_dawn_and_dusk_slope_to_the_night():
    tower = simulated()
    closed = close_balance(blanked(tower, tower.table.index[17:32]))  # 17:00 to 08:00
    assert closed.table["le"].iloc[16:33].tolist() == approx([400, 205, *[10] * 12, 140, 270, 400])
    assert closed.table["rn"].iloc[[17, 24, 30]].tolist() == approx([245, -60, -60 + 610 / 3])
    assert "with a line: 3 of Rn, 3 of G, 3 of H, 3 of LE" in closed.notes[2]


def test_a_tower_without_nights_says_what_was_assumed():
    tower = simulated()
    closed = close_balance(blanked(tower, between(tower, 18, 6)))
    assert closed.days["et"].tolist() == approx([12 * 400 * MM] * 3)
    assert "Rn = -50, G = -25, H = -25, LE = 0 W/m² was assumed (36 of Rn" in closed.notes[1]
    no_rows = close_balance(replace(tower, table=tower.table[~between(tower, 18, 6)]))
    assert no_rows.days["et"].iloc[1] == approx(12 * 400 * MM)


def test_a_short_gap_in_the_night_follows_its_own_night():
    tower = simulated()
    tower.table.iloc[[22, 25], 3] = [20, 50]
    assert close_balance(blanked(tower, tower.table.index[23:25])).table["le"].iloc[23:25].tolist() == [
        30,
        40,
    ]


def test_a_lost_day_stays_lost_and_spares_its_neighbours():
    tower = simulated()
    days = close_balance(blanked(tower, tower.table.index[19:53]), most_bad=12).days
    assert days["et"].tolist() == approx([12 * 410 * MM, np.nan, 12 * 410 * MM], nan_ok=True)


def test_under_the_midnight_sun_no_line_joins_evening_to_morning():
    tower = simulated(latitude=70, start="2024-06-20")
    assert close_balance(blanked(tower, tower.table.index[18:30])).table["le"].iloc[23:25].tolist() == [
        10,
        10,
    ]


def test_a_bowen_station_that_loses_its_nights():
    time = pd.date_range("2024-04-14 01:00", periods=48, freq="h")
    day = (time.hour > 6) & (time.hour <= 18)
    # β = 0.3368 by day, as in test_bowen.py, and −1.01 at night, which is rejected.
    table = pd.DataFrame({"time": time, "Rn": np.where(day, 550, -60), "G": np.where(day, 50, -20)})
    table = table.assign(T_low=np.where(day, 25.5, 23.5), T_high=25)
    table = table.assign(vapour_pressure_low=2.1, vapour_pressure_high=2.0)
    closed = close_balance(bowen_tower(table, latitude=0, longitude=-45, timezone="UTC-3", elevation=0))
    assert closed.days["et"].tolist() == approx([12 * 374.0 * 3600 / 2.4408e6] * 2, abs=0.005)


@pytest.fixture(scope="module")
def twitchell():
    (tower,) = ev.samples.load("twitchell").towers
    return tower, close_balance(tower)


@pytest.mark.parametrize("fluxes", [["h", "le"], FLUXES])
@pytest.mark.parametrize("night", [(19, 7), (18, 8)])
@pytest.mark.parametrize("pattern", ["every night", "some nights", "some intervals"])
def test_twitchell_keeps_its_et_when_nights_are_blanked(twitchell, pattern, night, fluxes):
    tower, whole = twitchell
    chance = np.random.default_rng(1).random(len(tower.table))
    chosen = {"every night": 0, "some nights": chance[(np.arange(len(chance)) + 24) // 48]}.get(
        pattern, chance
    )
    closed = close_balance(blanked(tower, between(tower, *night) & (chosen < 0.7), fluxes))
    assert closed.days["et"].count() == whole.days["et"].count()
    # All its nights together evaporate about 0.1 mm a day.
    error = closed.days[["et", "et_measured"]] - whole.days[["et", "et_measured"]]
    assert error.mean().abs().max() < 0.1 and error.abs().max(axis=None) < 0.5
    assert closed.table["rn"].mean() == approx(whole.table["rn"].mean(), abs=20)
    assert closed.table["g"].mean() == approx(whole.table["g"].mean(), abs=5)
