"""Each field's days and months. In the polar night every hour has the same reference ET, so they go by hand."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import shapely
from made_up_seasons import CALM, LATITUDE, GivenRun, day, polar_night
from pytest import approx

import evapolab as ev
from evapolab._messages import speak, translated
from evapolab.analysis import daily_series, total_et, water_account, water_volume

ALFALFA, GRASS = CALM["alfalfa"], CALM["grass"]
FIELD = shapely.box(0.0005, LATITUDE - 0.001, 0.002, LATITUDE)  # half of one pixel, and all of the next


class Run(GivenRun):
    preset = "given"


def runs_of(weather, fractions):
    return [Run(number, ALFALFA * np.array(row), weather) for number, row in fractions.items()]


@pytest.fixture
def rainy():
    """100 mm on 25 October, and 300 mm on 5 November."""
    weather = polar_night([2] * 130)
    weather.table.loc["2020-10-25 12:00", "rain"], weather.table.loc["2020-11-05 12:00", "rain"] = 100, 300
    return weather


def test_days_and_part_months_by_hand(rainy):
    """From 21 October to 10 November the field's fraction goes from 20 to 60, so that its ET outruns the rain."""
    runs = runs_of(rainy, {20: [40, 10], 30: [np.nan, 30], 35: [70, np.nan], 40: [80, 50]})
    days, months = daily_series(runs, FIELD), water_account(runs, FIELD)
    assert days["et_mm"].tolist() == approx(ALFALFA * np.arange(20, 61, 2), rel=1e-3)
    assert days["kc"].tolist() == approx(ALFALFA / GRASS * np.arange(20, 61, 2), rel=1e-3)
    assert days.loc[days["observed"], "date"].dt.date.tolist() == [day(20), day(30), day(40)]
    assert days.set_index("date")["rain_mm"]["2020-10-25"] == approx(100) == days["rain_mm"].sum() - 300

    et = ALFALFA * np.array([11 * 30, 10 * 51])
    assert months["month"].tolist() == [pd.Timestamp("2020-10-01"), pd.Timestamp("2020-11-01")]
    assert months[["days", "clear_images", "known_percent"]].values.tolist() == [[11, 2, 100], [10, 1, 100]]
    expected = {
        "et_mm": et,
        "eto_mm": [11 * GRASS, 10 * GRASS],
        "kc": [30 * ALFALFA / GRASS, 51 * ALFALFA / GRASS],
        "effective_rain_mm": [84, 155],
        "net_irrigation_mm": et - [84, 155],
        "volume_m3": 10 * et * months["area_ha"],
        "net_irrigation_m3": 10 * (et - [84, 155]) * months["area_ha"],
    }
    for name, values in expected.items():
        assert months[name].tolist() == approx(list(values), rel=1e-3), name
    assert months["simulated"].all() and months["et_low_mm"].isna().all()


def test_missing_rain_is_missing_until_a_gauge_gives_it(rainy):
    rainy.table.loc["2020-11-03 15:00", "rain"] = np.nan
    runs = runs_of(rainy, {20: [1, 1], 40: [1, 1]})
    assert daily_series(runs, FIELD)["rain_mm"].isna().sum() == 1
    months = water_account(runs, FIELD)
    assert (
        months["net_irrigation_mm"].tolist() == approx([0, np.nan], nan_ok=True)
        and months["et_mm"].notna().all()
    )
    gauge = ev.read_gauge(pd.DataFrame({"date": pd.date_range(day(0), day(45)), "rain (mm)": [0, 1.0] * 23}))
    assert water_account(runs, FIELD, rain=gauge)["rain_mm"].tolist() == approx([5, 5])
    dry = replace(rainy, table=rainy.table.assign(rain=np.nan))
    assert water_account(runs, FIELD, weather=dry)["rain_mm"].isna().all()


def test_a_gap_costs_only_its_own_months_and_what_was_not_seen_is_unknown(rainy):
    runs = runs_of(rainy, {10: [1, 1], 30: [1, 1], 125: [1, 1]})
    months = water_account(runs, shapely.box(0, LATITUDE - 0.001, 0.004, LATITUDE))
    assert months["et_mm"].tolist() == approx([21 * ALFALFA, *[np.nan] * 4], rel=1e-3, nan_ok=True)
    assert months["known_percent"].tolist() == approx([50, 0, 0, 0, 0], abs=0.01)
    assert "no run between 2020-10-31 and 2021-02-03" in months["doubts"][1]
    with pytest.raises(ev.InputError, match="Choose a period inside"):
        water_account(runs, FIELD, day(0))


def test_a_gap_leaves_the_other_days_of_its_months_and_the_weather(rainy):
    runs = runs_of(rainy, {10: [1, 1], 40: [1, 1], 125: [2, 2], 127: [2, 2]})
    days, months = daily_series(runs, FIELD), water_account(runs, FIELD)
    assert (days["et_mm"] / ALFALFA).tolist() == approx([1] * 31 + [np.nan] * 84 + [2] * 3, 1e-3, nan_ok=True)
    assert months["et_mm"][1:].isna().all() and months["known_percent"].tolist() == [100, 0, 0, 0, 0]
    assert months["rain_mm"].tolist() == approx([100, 300, 0, 0, 0])
    assert months["eto_mm"].tolist() == approx([GRASS * n for n in (21, 30, 31, 31, 5)], rel=1e-3)


def test_a_day_without_weather_costs_one_day_and_its_months_total(rainy):
    holed = replace(
        rainy, table=rainy.table.drop(rainy.table.loc["2020-11-03 01:00":"2020-11-03 23:00"].index)
    )
    runs = runs_of(holed, {20: [1, 1], 40: [1, 1]})
    days = daily_series(runs, FIELD)["et_mm"]
    assert (days / ALFALFA).tolist() == approx([1] * 13 + [np.nan] + [1] * 7, 1e-3, nan_ok=True)
    months = water_account(runs, FIELD)
    assert np.isnan(months["et_mm"][1]) and "2020-11-03 has too little" in months["doubts"][1]
    speak("pt")
    try:
        assert "too little" not in translated(months["doubts"][1])
    finally:
        speak("en")


@pytest.mark.parametrize("name", ["cerrado", "cerrado-modis"])
def test_months_add_up_to_the_seasons_total_with_a_station_or_a_grid(name, cerrado, season):
    sample = ev.samples.load(name)
    runs = season[3:7] if name == "cerrado" else ev.run_series(sample.scenes[1:5], sample.weather)
    months = water_account(runs, cerrado.fields, name="name")
    whole = water_volume(total_et(runs), cerrado.fields, name="name").set_index("zone")
    seen = whole["known_percent"] == 100
    assert seen.sum() > 5 and months["rain_mm"].notna().all()
    added = months.groupby("zone", sort=False)["volume_m3"].sum()
    assert added[seen].tolist() == approx(whole["volume_m3"][seen].tolist(), rel=1e-5)
    assert (months["et_low_mm"] < months["et_high_mm"])[months["et_mm"].notna()].all()
