"""The weather behind a total."""

import datetime as dt
import shutil
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from grid_files import gldas, write
from made_up_seasons import CALM, WINDY, GivenRun, day, polar_night, row_of_pixels
from pytest import approx

import evapolab as ev
from evapolab.analysis import change_between_years, daily_reference_et, monthly_et, total_et
from evapolab.model.method.grid_weather import overpass_day

from made_up import gradient, surface_scene


def value(total):
    return total["et_total"].item()


def ends(weather, last=2, **options):
    return [GivenRun(number, 1, weather, **options) for number in (0, last)]


@pytest.mark.parametrize(("reference", "expected"), [("grass", 4.438), ("alfalfa", 4.002)])
def test_a_total_follows_the_runs_reference_crop(reference, expected):
    """1 mm on each of two calm days, and between them 2.3755 / 0.9744 or 2.8717 / 1.4344 mm."""
    assert value(total_et(ends(polar_night([2, 6, 2]), reference=reference))) == approx(expected, abs=2e-3)


def test_an_edit_to_the_table_counts_from_then_on():
    weather = polar_night([2, 2, 2])
    before = total_et(ends(weather))
    assert daily_reference_et(weather)[day(1)] == approx(CALM["alfalfa"], rel=1e-3)
    weather.table.loc[weather.table.index[24:48], "wind_speed"] = 6.0
    assert daily_reference_et(weather)[day(1)] == approx(WINDY["alfalfa"], rel=1e-3)
    assert (value(before), value(total_et(ends(weather)))) == approx((3, 4.002), abs=2e-3)


def test_days_in_apia_are_those_of_its_calendar():
    apia = polar_night([2, 6, 2, 2], longitude=-171.75, timezone="Pacific/Apia")
    by_day = daily_reference_et(apia, "grass").dropna()
    assert by_day.index.tolist() == [day(n) for n in range(4)]
    assert by_day.tolist() == approx([CALM["grass"], WINDY["grass"], CALM["grass"], CALM["grass"]], rel=1e-3)
    assert value(total_et(ends(apia, longitude=-171.75), day(1), day(1))) == approx(2.002, abs=2e-3)


def test_a_gldas_day_is_the_local_day(tmp_path):
    """At 135° E, day 2 runs from 15:00 to 15:00 UTC, and only then is it windy throughout."""
    grid = gldas(day(-2), day(6))
    grid = grid.assign_coords(lat=grid.lat + 37, lon=grid.lon + 126)
    windy = (grid.time >= np.datetime64(f"{day(1)}T15")) & (grid.time <= np.datetime64(f"{day(2)}T15"))
    air = {"Tair_f_inst": 293.15, "Qair_f_inst": 0.0061632, "Psurf_f_inst": 101_300, "SWdown_f_tavg": 0}
    for name, level in (air | {"Wind_f_inst": 2 + 4 * windy}).items():
        grid[name] = 0 * grid[name] + level
    weather = ev.read_weather(write(grid, tmp_path / "east.nc4"), wind_height=2)
    assert value(total_et(ends(weather, 4, longitude=135), day(2), day(2))) == approx(2.002, abs=2e-3)
    morning = dt.datetime.combine(day(1), dt.time(23, 50), dt.UTC)
    scene = replace(surface_scene(*gradient()), grid=row_of_pixels(2, 135), time=morning)
    assert overpass_day(weather, scene).date == day(2)


def test_each_day_takes_the_weather_of_the_nearest_run_that_has_it():
    runs = [GivenRun(0, 1, polar_night([2, 6, 6, 6])), GivenRun(4, 1, polar_night([2, 2], first=3))]
    total = total_et(runs)
    assert value(total) == approx(3 + 2 * 2.002, abs=4e-3)
    assert "different weather" in total.notes[-1]
    runs[1] = GivenRun(4, 1, polar_night([2], first=4))
    assert value(total_et(runs)) == approx(2 + 3 * 2.002, abs=6e-3)


def test_a_record_read_twice_is_one_weather():
    runs = [GivenRun(number, 1, polar_night([2, 6, 2])) for number in (0, 2)]
    assert not any("different" in note for note in total_et(runs).notes)


def test_weather_of_the_overpass_days_alone_is_refused_with_the_cure():
    runs = [GivenRun(number, 1, polar_night([2], first=number)) for number in (0, 2)]
    with pytest.raises(ev.InputError, match=rf"{day(1)} has too little.*weather="):
        total_et(runs)
    assert value(total_et(runs, weather=polar_night([2, 6, 2]))) == approx(4.002, abs=2e-3)


def test_a_month_without_weather_leaves_the_others():
    weather = polar_night([2] * 61)
    weather.table.loc["2020-11-10", "wind_speed"] = np.nan
    october, november = monthly_et(ends(weather, 60))
    assert value(october) == approx(31)
    with pytest.raises(ev.InputError, match="2020-11-10 has too little"):
        value(november)


def test_a_change_between_years_keeps_the_notes_and_takes_weather():
    runs = [GivenRun(n, 1, polar_night([2, 6, 2], first=n // 365 * 365)) for n in (0, 2, 365, 367)]
    change = change_between_years(runs, 2020, 2021, "10-01", "10-03")
    assert change["et_change"].item() == approx(0, abs=1e-3)
    assert change.period() == (day(365), day(367))
    assert change.notes[0].startswith("2020: Interpolated") and "different weather" in change.notes[-1]
    windy_later = polar_night([2] * 366 + [6, 2])
    change = change_between_years(runs, 2020, 2021, "10-01", "10-03", weather=windy_later)
    assert change["et_change"].item() == approx(1.002, abs=2e-3)


def test_weather_that_cannot_serve_is_refused():
    weather = polar_night([2, 2, 2])
    for wrong, words in (("station.csv", "read_weather"), (replace(weather, latitude=-88.0), "minus sign")):
        with pytest.raises(ev.InputError, match=words):
            total_et(ends(weather), weather=wrong)


def test_saved_runs_need_no_input_file_once_given_weather(cerrado, tmp_path):
    copy = shutil.copy(cerrado.weather.files[0], tmp_path)
    weather = ev.read_weather(copy)
    folders = [ev.run(s, weather, "sebal").save(tmp_path / s.name, "et_daily") for s in cerrado.scenes[5:7]]
    whole = total_et(map(ev.load_run, folders))
    assert len(whole.notes) == 2
    weather.files[0].unlink()
    with pytest.raises(ev.InputError, match=r"cannot be opened.*weather="):
        total_et(map(ev.load_run, folders))
    again = total_et(map(ev.load_run, folders), weather=weather)
    np.testing.assert_array_equal(again["et_total"], whole["et_total"])
    weather.table["wind_speed"] *= 2
    assert "another reference ET" in total_et(map(ev.load_run, folders), weather=weather).notes[-1]


@pytest.mark.parametrize("preset", ["sebal", "metric"])
def test_a_total_says_how_many_days_have_estimated_sunshine(cerrado, preset):
    weather = replace(cerrado.weather, table=cerrado.weather.table.assign(shortwave=np.nan))
    runs = [ev.run(scene, weather, preset) for scene in cerrado.scenes[5:7]]
    days = (runs[1].date - runs[0].date).days + 1
    *_, estimated, clear = total_et(runs).notes
    assert f"on {days - 2} of {days} days; it is estimated" in estimated and "0.16" in estimated
    assert f"on 2 of {days} days" in clear and "taken as clear" in clear
    np.testing.assert_allclose(total_et(runs, end=runs[0].date)["et_total"], runs[0]["et_daily"], atol=1e-5)


def test_a_wet_month_without_sunshine_is_near_the_measured_one(cerrado, season):
    period, table = ("2021-02-20", "2021-03-22"), cerrado.weather.table.copy()
    table.loc[pd.Timestamp("2021-02-20 04:00Z") : pd.Timestamp("2021-03-23 03:00Z"), "shortwave"] = np.nan
    blank = total_et(season, *period, weather=replace(cerrado.weather, table=table))
    assert float(blank["et_total"].mean()) == approx(
        float(total_et(season, *period)["et_total"].mean()), rel=0.1
    )
    assert "station's measured days" in blank.notes[2]


@pytest.mark.parametrize("spoil", [lambda sun: 0.0036 * sun, lambda sun: 0 * sun + 5, lambda sun: 3.6 * sun])
def test_impossible_sunshine_is_treated_like_none(cerrado, season, spoil):
    def total(change):
        table, days = cerrado.weather.table.copy(), slice("2021-02-20 04:00Z", "2021-03-23 03:00Z")
        table.loc[days, "shortwave"] = change(table.loc[days, "shortwave"])
        return total_et(season[:2], "2021-02-20", "2021-03-22", weather=replace(cerrado.weather, table=table))

    spoilt = total(spoil)
    np.testing.assert_allclose(spoilt["et_total"], total(lambda sun: np.nan * sun)["et_total"], rtol=0.01)
    assert "impossible on 31 of 31 days" in spoilt.notes[2]


def test_days_without_wind_are_counted():
    assert "wind is 0 all day on 1 of 3 days" in " ".join(total_et(ends(polar_night([2, 0, 2]))).notes)
