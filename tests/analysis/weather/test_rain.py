"""Gauge rain before an overpass, and reanalysis against a station."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from grid_files import gldas, write

import evapolab as ev
from evapolab.analysis.weather.rain import rain_against_albedo, rain_before, rain_map
from evapolab.analysis.weather.reanalysis import score_reanalysis
from evapolab.errors import InputError
from evapolab.inputs.weather.gauges import Gauge
from evapolab.steps.rain import spline_rain

from made_up import gradient, surface_scene, weather_for


@pytest.fixture(scope="module")
def run():
    scene = surface_scene(*gradient())
    return ev.run(scene, weather_for(scene), "sebal")


def gauges_at(run, rain_by_pixel):
    days = pd.date_range(end=run.date, periods=20)
    places = {pixel: run.grid.to_lonlat(*run.grid.xy(*pixel)) for pixel in rain_by_pixel}
    return [
        Gauge(pd.Series(float(rain), days), str(p), *places[p][::-1]) for p, rain in rain_by_pixel.items()
    ]


def test_means_leave_out_the_day_itself_and_need_every_day():
    gauge = Gauge(pd.Series(np.arange(1.0, 21), pd.date_range("2020-01-01", periods=20)), "a")
    assert rain_before(gauge, "2020-01-20").loc[0, ["mean_5_days", "mean_15_days"]].tolist() == [17, 12]
    assert np.isnan(rain_before([gauge], "2020-01-10").loc[0, "mean_15_days"])


def test_the_spline_is_thin_plate():
    # By hand: on a unit square with one wet corner, the weights of r² ln r are ±1 / ln 2 about the plane
    # 2x + 2y − 1. At (2, 2) the squared distances are 8, 5, 5 and 2.
    bend = (4 * np.log(8) - 5 * np.log(5) + np.log(2)) / np.log(2)
    assert spline_rain(2, 2, [0, 1, 0, 1], [0, 0, 1, 1], [0, 0, 0, 4]) == pytest.approx(7 + bend)


def test_the_map_passes_through_the_gauges_and_is_never_negative(run):
    rain = {(5, 5): 9, (30, 10): 0, (20, 20): 0, (8, 33): 4}
    found = rain_map(gauges_at(run, rain), run)
    np.testing.assert_allclose([found[pixel] for pixel in rain], list(rain.values()), atol=0.01)
    assert found.min() == 0 and found.rio.crs == run.grid.crs
    with pytest.raises(InputError, match="not on one line"):
        rain_map(gauges_at(run, {(0, 0): 1, (10, 10): 2, (30, 30): 3}), run)


def test_plots_and_zones_take_the_map(run):
    gauges = gauges_at(run, {(5, 5): 9, (30, 10): 0, (20, 20): 0, (8, 33): 4})
    found = rain_map([replace(gauge, simulated=True) for gauge in gauges], run)
    plot = ev.views.layer_map(found)
    np.testing.assert_array_equal(plot.Image.I.data, found)
    assert plot.opts.get().kwargs["title"] == "Mean rain [mm/day], simulated"
    figure = ev.figures.maps(found, points=gauges)
    np.testing.assert_array_equal(figure.axes[0].images[0].get_array(), found)
    assert (figure.axes[0].get_title("left"), figure.get_suptitle()) == (
        "2 Jul – 6 Jul 2013",
        "Simulated data",
    )
    table = ev.analysis.by_point(found[4:, 2:], gauges, "rain", window=1)
    np.testing.assert_allclose(table["mean"], [9, 0, 0, 4], atol=0.01)
    assert (table["date"].dt.date == run.date).all()
    with pytest.raises(InputError, match="Expected runs"):
        ev.views.layer_map(run["ts"])


def test_albedo_against_rain(run):
    gauges = gauges_at(run, {(0, 0): 10, (39, 0): 10, (20, 39): 2})
    row = rain_against_albedo(gauges, run).iloc[0]
    albedo = run["albedo"].to_numpy()  # linear from west to east, as the rain is
    assert row["n"] == 1600 and abs(row["r"]) == pytest.approx(1, abs=1e-4)
    assert row["slope"] == pytest.approx((albedo[0, 0] - albedo[0, -1]) / 8, rel=0.01)


@pytest.mark.parametrize("hours", [1, 3])
def test_reanalysis_scores_show_a_known_bias(tmp_path, hours):
    days = gldas("2001-07-28", "2001-07-31")
    grid = ev.read_weather(
        write(days.assign(Rainf_f_tavg=days["Rainf_f_tavg"] + 1 / 3600), tmp_path / "a.nc4")
    )
    cell = grid.at(50.4, 9.1)
    table = cell.table.resample(f"{hours}h", closed="right", label="right").mean()
    table = table.assign(air_temperature=table["air_temperature"] - 2, rain=0.5 * hours)
    table["wind_speed"] *= 0.748  # FAO-56, table 2.9: from 10 m to 2 m
    found = score_reanalysis(
        grid, replace(cell, table=table, wind_height=2, interval=pd.Timedelta(hours=hours))
    )
    names = ["air_temperature", "shortwave", "wind_speed", "rain"]
    np.testing.assert_allclose(found.loc[names, "bias"], [2, 0, 0, 12], atol=0.005)
    assert found.loc["reference_et_daily", "n"] >= 3 and found.loc["reference_et_daily", "bias"] > 0
