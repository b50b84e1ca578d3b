import datetime as dt
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from evapolab.analysis.towers.closure import close_balance
from evapolab.errors import InputError
from evapolab.inputs.towers.tower import Tower

DAY = dt.date(2024, 7, 1)
MM = 1800 / 2.4538e6  # for 1 W/m² over half an hour at 20 °C


@pytest.fixture
def tower():
    """A day that closes to 90 % from 8 to 18 h (rows 16 to 35), and has no LE at night."""
    ends = pd.date_range("2024-07-01 03:30Z", periods=48, freq="30min")
    table = pd.DataFrame({"rn": -50.0, "g": -30.0, "h": -5.0, "le": 0.0}, ends)
    table.iloc[16:36] = [550, 50, 90, 360]
    return Tower(table, "made up", -15, -45, "UTC-3", pd.Timedelta(minutes=30))


def test_days_are_scaled_and_nights_left(tower):
    closed = close_balance(tower)
    assert closed.table.iloc[20][["h", "le", "ratio"]].tolist() == pytest.approx([100, 400, 0.9])
    assert closed.table["h"].iloc[2] == -5
    assert closed.days.loc[DAY].tolist() == pytest.approx([20 * 400 * MM, 20 * 360 * MM, 0.9, 0, ""])
    assert close_balance(tower, correct=False).table["le"].iloc[20] == 360


@pytest.mark.parametrize("bad", [100, np.nan])
def test_five_bad_intervals_are_bridged_and_six_drop_the_day(tower, bad):
    tower.table.iloc[20:25, 3] = bad
    assert close_balance(tower).days.loc[DAY, "et"] == pytest.approx(20 * 400 * MM)
    tower.table.iloc[30, 3] = bad
    closed = close_balance(tower)
    assert np.isnan(closed.days.loc[DAY, "et"])
    assert closed.days.loc[DAY, "reason"].startswith("6 daytime")
    assert "1 of 1 days" in closed.notes[-1]
    now = closed.at("2024-07-01 12:00Z")
    assert now["rn"] == 550
    assert np.isnan(now["le"])
    assert close_balance(tower, screen=False).days.loc[DAY, "dropped"] == (0 if bad == 100 else 6)


def test_without_g_the_fluxes_stay_as_measured(tower):
    closed = close_balance(replace(tower, table=tower.table.assign(g=np.nan)))
    assert closed.days.loc[DAY, "et"] == pytest.approx(20 * 360 * MM)
    assert "as measured" in closed.notes[0]


def test_a_part_of_a_day_has_fluxes_but_no_et(tower):
    closed = close_balance(replace(tower, table=tower.table.iloc[14:38]))
    assert closed.at("2024-07-01 13:00Z")["le"] == pytest.approx(400)
    assert np.isnan(closed.days.loc[DAY, "et"])


def test_a_clock_in_utc_still_screens_the_local_day(tower):
    pd.testing.assert_frame_equal(
        close_balance(replace(tower, timezone="UTC")).days, close_balance(tower).days
    )


def test_a_moment_lies_between_centres_and_directions_wrap(tower):
    tower.table["wind_direction"] = 350.0
    tower.table.loc["2024-07-01 13:30Z", ["rn", "wind_direction"]] = [580, 20]
    closed = close_balance(tower)
    now = closed.at("2024-07-01 13:05Z")
    assert (now["rn"], now["wind_direction"]) == pytest.approx((570, 10))
    assert np.isnan(list(closed.at("2024-07-03 13:00Z").values())).all()
    with pytest.raises(InputError, match="zone"):
        closed.at("2024-07-01 13:00")


@pytest.mark.parametrize(
    ("settings", "message"),
    [({"low_ration": 1}, "low_ratio'"), ({"high_ratio": 0.5}, "high_ratio"), ({"first_hour": 19}, "before")],
)
def test_bad_settings(tower, settings, message):
    with pytest.raises(InputError, match=message):
        close_balance(tower, **settings)


def test_a_ratio_above_the_range_is_dropped_too(tower):
    tower.table.iloc[20, 2:] = [50, 600]  # 650 of 500 W/m²: kept and scaled, LE would be 461.5
    closed = close_balance(tower)
    assert closed.table.iloc[20][["le", "ratio", "dropped"]].tolist() == pytest.approx([400, 1.3, True])
    assert close_balance(tower, high_ratio=1.35).table["le"].iloc[20] == pytest.approx(600 / 1.3)


@pytest.mark.parametrize("seed", range(12))
def test_what_holds_for_any_record(seed):
    """Simulated days of random size, closure and gaps."""
    random, step = np.random.default_rng(seed), pd.Timedelta(minutes=(30, 60)[seed % 2])
    ends = pd.date_range("2024-04-14 03:00Z", "2024-04-18 03:00Z", freq=step)[1:]
    middles = ends - step / 2 - pd.Timedelta(hours=3)
    sun = np.cos((middles.hour + middles.minute / 60 - 12).to_numpy() * np.pi / 12).clip(0)
    rn = random.uniform(400, 800) * sun - 40
    turbulent, share = 0.9 * rn * random.uniform(0.76, 1.24, len(rn)), random.uniform(0.2, 0.9, len(rn))
    le = np.where(sun > 0, share * turbulent, random.uniform(0, 10, len(rn)))
    table = pd.DataFrame({"rn": rn, "g": 0.1 * rn, "h": turbulent - le, "le": le}, ends)
    table.loc[random.random(len(rn)) < np.where(sun > 0, 0.02, 0.6), ["h", "le"]] = np.nan
    tower = Tower(table.copy(), "simulated", 0, -45, "UTC-3", step)
    closed = close_balance(tower, most_bad=8)
    after = closed.table

    pd.testing.assert_frame_equal(tower.table, table)
    good = after["ratio"].between(0.8, 1.2) & after["le"].notna()
    assert good.sum() > 20
    np.testing.assert_allclose((after["h"] + after["le"])[good], 0.9 * rn[good])
    np.testing.assert_allclose((after["h"] / after["le"])[good], (table["h"] / table["le"])[good])
    assert after["le"][sun == 0].dropna().between(0, 10).all()
    by_hand = after["le"].to_numpy().reshape(4, -1).sum(axis=1) * step.total_seconds() / 2.4538e6
    np.testing.assert_allclose(closed.days["et"], by_hand, rtol=1e-4)
    wider = close_balance(tower, most_bad=8, low_ratio=0.7, high_ratio=1.3)
    assert (wider.days["dropped"] <= closed.days["dropped"]).all()
    np.testing.assert_allclose(wider.days["et_measured"], closed.days["et_measured"])
    again = close_balance(replace(tower, table=after[list(table)]), most_bad=8)
    np.testing.assert_allclose(again.table["le"][sun > 0.5], after["le"][sun > 0.5])
