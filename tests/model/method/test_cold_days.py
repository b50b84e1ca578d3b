"""On a calm, humid winter's day, dew outweighs evaporation, and the day's reference ET is below zero."""

import datetime as dt
from dataclasses import replace

import numpy as np
import pytest
from made_up_seasons import CALM, GivenRun, polar_night
from pytest import approx

import evapolab as ev
from evapolab import steps
from evapolab.analysis.seasons.season import Season

from made_up import gradient, surface_scene, weather_for


@pytest.fixture(scope="module")
def frosty():
    ndvi, ts = gradient(20)
    time = dt.datetime(2001, 12, 15, 10, 5, tzinfo=dt.UTC)
    scene = replace(surface_scene(ndvi, 271 + (ts - 297) / 2), time=time, sun_elevation=14.0)
    weather = weather_for(scene, wind=0.5)
    air = 270 + (weather.table["air_temperature"] - 295.15) / 3
    weather.table["air_temperature"] = air
    weather.table["vapour_pressure"] = steps.saturation_vapour_pressure(air)
    return ev.run(scene, weather)


@pytest.mark.parametrize("layer", ["et_daily", "et_vegetation", "et_canopy"])
def test_nothing_evaporates(frosty, layer):
    assert (frosty["reference_et_daily"] < 0).all()
    assert (frosty[layer] == 0).all()


def test_two_negatives_make_no_et():
    assert steps.daily_et_from_etrf(etrf=-0.5, reference_et_daily=-0.2) == 0


def test_there_is_no_kc_without_reference_et():
    np.testing.assert_equal(steps.crop_coefficient(0.3, np.array([-0.1, 0, 0.6])), [np.nan, np.nan, 0.5])


def test_a_total_bridges_such_a_date():
    weather = polar_night([2, 2, 2])
    weather.table.iloc[24:48, weather.table.columns.get_loc("vapour_pressure")] = 2.33  # saturated
    runs = [GivenRun(n, et, weather) for n, et in enumerate([CALM["alfalfa"], 0.3, CALM["alfalfa"]])]
    season = Season(runs)
    found = season.period(*season.span(None, None)).fractions(season.grid.window)
    assert found.values.ravel() == approx([1, 1, 1], abs=1e-3)


def test_the_cure_for_a_negative_day_is_not_what_is_set_already(frosty):
    assert 'Try preset="blend"' in str(frosty.notes)
    assert 'Try daily_method="reference_fraction"' in str(frosty.with_settings(preset="sebal").notes)
