"""Twitchell's record with a logger's faults put in, against the same record without them."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import evapolab as ev
from evapolab.analysis import bowen_tower, close_balance, fractions_by_hour

PLACE = {"latitude": 38.1159, "longitude": -121.6467, "timezone": "UTC-8"}
AS_MEASURED = {"screen": False, "correct": False}
MINUTE = pd.Timedelta(minutes=1)


@pytest.fixture(scope="module")
def sample():
    return ev.samples.load("twitchell")


@pytest.fixture(scope="module")
def clean(sample):
    """June's fluxes, by the end of their half hour on the tower's clock."""
    table = sample.towers[0].table[["rn", "g", "h", "le"]].iloc[: 30 * 48]
    return table.set_axis(table.index.tz_localize(None) - 480 * MINUTE)


def read(table, **options):
    return ev.read_tower(table.rename_axis("time").reset_index(), **PLACE, **options)


def et(table, **settings):
    return close_balance(read(table), **settings).days["et"]


def every(minutes, table):
    return pd.concat(table.shift(-n, freq=minutes * MINUTE) for n in range(30 // minutes)).sort_index()


def failed(table, flux, value):
    return table.assign(
        **{flux: table[flux].mask((table.index > "2017-06-11") & (table.index <= "2017-06-21"), value)}
    )


@pytest.mark.parametrize("minutes", [15, 5])
def test_the_same_days_are_kept_at_any_step(clean, minutes):
    assert et(every(minutes, clean)).tolist() == approx(et(clean).tolist(), abs=0.03, nan_ok=True)


@pytest.mark.parametrize(("hours", "kept"), [(2, True), (3, False)])
def test_an_hourly_tower_may_lose_two_hours(clean, hours, kept):
    hourly = clean.iloc[1:48:2].copy()
    hourly.iloc[10 : 10 + hours, 3] = np.nan
    assert et(hourly, screen=False).notna().item() == kept


@pytest.mark.parametrize("stamp", ["end", "start", "middle"])
@pytest.mark.parametrize("fine", [np.s_[:480], np.s_[480:]])
def test_a_logger_that_changes_its_step(clean, stamp, fine):
    early = {"end": 0, "middle": 0.5, "start": 1}[stamp] * MINUTE
    parts = every(10, clean.iloc[fine]).shift(-10, early), clean.drop(clean.index[fine]).shift(-30, early)
    if stamp == "end" and fine.start is None:
        parts = parts[::-1]  # out of order
    tower = read(pd.concat(parts), stamp=stamp)
    pd.testing.assert_frame_equal(tower.table, read(every(10, clean)).table, check_freq=False)


def test_energy_by_the_row_follows_the_step(clean):
    joules = pd.concat([clean.iloc[:480] * 0.0018, every(10, clean.iloc[480:]) * 0.0006])
    tower = read(joules, units=dict.fromkeys(clean, "MJ/m²"))
    np.testing.assert_allclose(tower.table, every(10, clean), atol=1e-6)


def test_rows_that_are_only_lost_are_not_invented(clean):
    some = clean[np.random.default_rng(0).random(len(clean)) < 0.7]
    np.testing.assert_allclose(read(some).table, some)


@pytest.mark.parametrize("flux", ["g", "rn", "h"])
@pytest.mark.parametrize("value", [np.nan, 0, 12.5])
def test_another_failed_sensor_costs_no_le(clean, flux, value):
    broken = failed(clean, flux, value)
    assert et(broken, **AS_MEASURED).tolist() == approx(et(clean, **AS_MEASURED).tolist(), nan_ok=True)
    closed = close_balance(read(broken))
    # Left unscaled, these days would be 10 % too low.
    assert closed.days["et"].iloc[10:20].sum() == approx(et(clean, screen=False).iloc[10:20].sum(), rel=0.04)
    assert any("lack Rn, G or H" in note for note in closed.notes)


def test_a_plate_that_hardly_worked_closes_nothing(clean):
    closed = close_balance(read(clean.assign(g=clean["g"].iloc[:24])))
    assert closed.closure == "not closed"
    assert closed.days["et"].iloc[1:].tolist() == approx(
        et(clean, **AS_MEASURED).iloc[1:].tolist(), nan_ok=True
    )


def test_a_dead_plate_is_not_averaged_with_a_live_one(clean):
    plates = clean.rename(columns={"g": "G1"}).assign(G2=failed(clean, "g", 0)["g"])
    np.testing.assert_allclose(read(plates).table["g"], clean["g"])


def test_dead_le_gives_no_et(clean):
    assert et(failed(clean, "le", 0), **AS_MEASURED).iloc[10:20].isna().all()
    hours = clean.assign(
        le=clean["le"].mask((clean.index > "2017-06-02 09:00") & (clean.index < "2017-06-02 16:00"), 0)
    )
    assert et(hours, **AS_MEASURED).iloc[:3].isna().tolist() == [False, True, False]


def test_nights_of_zero_are_kept(clean):
    rounded = clean.assign(le=clean["le"].mask(clean["rn"] < 0, 0))
    np.testing.assert_allclose(read(rounded).table, rounded)


def test_a_bowen_station_names_its_dead_sensor(clean):
    mast = clean[["rn"]].assign(G=0, T_low=20 + clean["h"] / 100, T_high=20 + clean["h"] / 200)
    mast = mast.assign(RH_low=60, RH_high=55).rename_axis("time").reset_index()
    with pytest.raises(ev.InputError, match=r"needs g, .* never changes"):
        bowen_tower(mast, **PLACE, elevation=0)


def test_dew_counts_against_the_day(clean):
    day = clean.iloc[:48].assign(le=[-20.0] * 12 + [100.0] * 24 + [-20.0] * 12)
    assert et(day, **AS_MEASURED).item() == approx(24 * 80 * 1800 / 2.4538e6, rel=1e-4)


def test_a_stamp_of_1970_is_left_out(clean):
    tower = read(clean.rename({clean.index[100]: pd.Timestamp("1970-01-01 00:30")}))
    assert len(tower.table) == len(clean) - 1
    assert any("1970-01-01" in note for note in tower.notes)


def test_years_between_two_campaigns_take_no_rows(clean):
    both = close_balance(read(pd.concat([clean.shift(-14610, "D"), clean])))
    alone = close_balance(read(clean))
    assert len(both.table) == 2 * len(clean)
    assert both.days["et"].tolist() == approx(2 * alone.days["et"].tolist(), nan_ok=True)
    assert both.at("2017-06-05 18:40Z") == approx(alone.at("2017-06-05 18:40Z"), nan_ok=True)
    assert np.isnan(both.at("2000-06-05 18:40Z")["rn"])


def test_reference_et_is_that_of_the_whole_day(sample, clean):
    closed, weather = close_balance(read(clean)), sample.weather
    hour = (weather.table.index - 495 * MINUTE).hour

    def without(rows):
        table = weather.table.assign(vapour_pressure=weather.table["vapour_pressure"].mask(rows))
        return fractions_by_hour(closed, replace(weather, table=table))["et_by_etrf"]

    whole = without(hour < 0)
    assert (without((hour >= 1) & (hour < 5)) / whole).tolist() == approx([1] * len(whole), abs=0.03)
    assert len(whole) > 100 and without((hour >= 19) | (hour < 7)).empty


def test_le_that_wavers_round_zero_is_missing():
    times = pd.date_range("2021-07-01 00:30", periods=144, freq="30min", name="time")
    le = pd.Series(100.0 + np.arange(144) % 7, times)
    le.iloc[48:96] = 0.2 * (np.arange(48) % 3 - 1)
    tower = ev.read_tower(le.to_frame("LE"), latitude=-17.77, longitude=-49.63, timezone="UTC-3")
    assert ev.analysis.close_balance(tower).days["et"].isna().tolist() == [False, True, False]
