"""Windows of any width, lists of stations and gauges, and albedo at towers."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import evapolab as ev
from evapolab.inputs.weather.gauges import Gauge

from made_up import surface_scene, weather_for

CLOUD = (30, 30)


@pytest.fixture(scope="module")
def run():
    """No two windows have the same mean."""
    random, mask = np.random.default_rng(0), np.zeros((40, 40), int)
    mask[CLOUD] = ev.Quality.CLOUD
    scene = surface_scene(random.uniform(0.1, 0.9, mask.shape), random.uniform(295, 315, mask.shape), mask)
    return ev.run(scene, weather_for(scene), "sebal")


def place(run, row, column):
    return dict(zip(("longitude", "latitude"), run.grid.to_lonlat(*run.grid.xy(row, column)), strict=True))


def station(run, name, row, column, **steady):
    return replace(
        run.weather, table=run.weather.table.assign(**steady), name=name, **place(run, row, column)
    )


@pytest.mark.parametrize(
    ("at", "size", "top", "left"),  # 10, 20 is the centre of that pixel
    [
        ((9.6, 19.6), 4, 8, 18),
        ((10.4, 19.6), 4, 9, 18),
        ((9.6, 20.4), 2, 9, 20),
        ((10, 20), 4, 9, 19),
        ((10.4, 19.6), 3, 9, 19),
    ],
)
def test_a_window_lies_as_evenly_round_its_point_as_it_can(run, at, size, top, left):
    expected = run["ts"].values[top : top + size, left : left + size]
    mast = station(run, "a", *at)
    for points in ({"a": run.grid.xy(*at)}, iter([mast])):
        table = ev.analysis.by_point(run, points, ["ndvi", "ts"], window=size)
        assert table.loc[1, ["zone", "n", "mean"]].tolist() == ["a", size**2, approx(expected.mean())]
    assert ev.analysis.ts_against_air(run, mast, window=size)["ts_celsius"].item() == approx(
        expected.mean() - 273.15, abs=1e-4
    )
    found = ev.compare(run, mast, sampling="window", window=size).pairs["modelled"].item()
    assert found == approx(run["rn"].values[top : top + size, left : left + size].mean())


def test_an_even_window_is_cut_by_the_edge(run):
    assert ev.analysis.by_point(run, {"a": run.grid.xy(-0.2, -0.2)}, "ts", window=4)["n"].item() == 4


def test_each_station_keeps_its_row_with_or_without_a_pair(run):
    late = station(run, "late", 5, 5)
    late = replace(late, table=late.table.shift(300, "D"))
    stations = [
        station(run, "a", 3, 7, air_temperature=293.15),
        station(run, "", 20, 1, air_temperature=298.15),
    ]
    stations += [station(run, "far", 50, 0), station(run, "cloudy", *CLOUD), late]
    table = ev.analysis.ts_against_air(run, stations)
    assert table["station"].tolist() == ["a", "2", "far", "cloudy", "late"]
    expected = [run["ts"].values[3, 7] - 293.15, run["ts"].values[20, 1] - 298.15, *[np.nan] * 3]
    np.testing.assert_allclose(table["difference"], expected, atol=1e-4)
    assert all(map(str.__contains__, table["remark"], ["", "", "outside", "masked", "no row near"]))
    for given, words in ((late, "no row near"), ("station.csv", "read_weather"), ([], "read_weather")):
        with pytest.raises(ev.InputError, match=words):
            ev.analysis.ts_against_air(run, given)


def test_a_station_gives_its_estimate_of_rn_and_nothing_else(run):
    stations = [
        station(run, n, 3, 7, air_temperature=303.15, shortwave=sun) for n, sun in (("a", 800), ("b", 700))
    ]
    found = ev.compare(run, stations)
    # The ground is at 36.84 °C: 0.8 · 800 + 0.98 · 478.87 − 0.94 · 523.57
    assert found.pairs["measured"].tolist() == approx([617.14, 537.14], abs=0.05) and found.skipped.empty
    assert found.pairs["modelled"].tolist() == approx([run["rn"].values[3, 7]] * 2)
    assert "not measured" in str(found) and "closed" not in " ".join(found.notes)
    assert "only Rn" in ev.compare(run, stations[0], variables="h").skipped["reason"].item()
    assert ev.figures.one_to_one(found).axes[0].get_xlabel() == "Station: Rn [W/m²]"


def test_modelled_sunlight_gives_no_rn(run):
    for weather in (weather_for(run.scene, sunshine=False), ev.samples.load("cerrado-modis").weather):
        with pytest.raises(ev.InputError, match="measures sunlight"):
            ev.compare(run, weather)


def test_albedo_against_a_tower(run):
    table = pd.DataFrame({"time": pd.date_range("2013-07-06", "2013-07-09", freq="30min"), "Rn": 500.0})
    plain = ev.read_tower(table, timezone="UTC+1", **place(run, 3, 7))
    tower = ev.read_tower(table.assign(SW_IN=800.0, SW_OUT=120.0), timezone="UTC+1", **place(run, 3, 7))
    found = ev.compare(run, tower, variables="albedo", sampling="footprint")
    assert found.pairs.loc[0, ["modelled", "measured"]].tolist() == approx([run["albedo"].values[3, 7], 0.15])
    assert ev.figures.one_to_one(found).axes[0].get_xlabel() == "Tower: Albedo"
    assert ev.views.one_to_one(found, "albedo") and ev.views.time_series(found, "albedo")
    dead = replace(tower, table=tower.table.assign(sw_out=0.0))
    for lacking, words in ((plain, "SW_OUT"), (dead, "no data")):
        assert words in ev.compare(run, lacking, variables="albedo").skipped["reason"].item()


def test_h_against_a_bowen_ratio_mast(run):
    table = pd.DataFrame(
        {"time": pd.date_range("2013-07-06", "2013-07-09", freq="30min"), "Rn": 550.0, "G": 50.0}
    )
    table = table.assign(T_low=25.5, T_high=25.0, vapour_pressure_low=2.1, vapour_pressure_high=2.0)
    mast = ev.analysis.bowen_tower(table, timezone="UTC+1", elevation=0, **place(run, 3, 7))
    given = run.with_settings(
        cold_xy=run.grid.xy(*np.unravel_index(np.nanargmin(run["ts"]), (40, 40))),
        hot_xy=run.grid.xy(*np.unravel_index(np.nanargmax(run["ts"]), (40, 40))),
    )
    pair = ev.compare(given, mast, variables="h").pairs.iloc[0]
    # β = 0.000665 · 101.3 · 0.5 / 0.1, and H = 500 β / (1 + β)
    assert [pair["modelled"], pair["measured"]] == approx([given["h"].values[3, 7], 126.0], abs=0.05)


def test_rain_and_albedo_at_each_gauge(run):
    rain = pd.Series(np.arange(1.0, 21), pd.date_range(end=run.date, periods=20))
    gauges = [Gauge(rain, "a", **place(run, 3, 7)), Gauge(rain[-3:], "short", **place(run, 9, 2))]
    gauges += [Gauge(2 * rain, "cloudy", **place(run, *CLOUD)), Gauge(rain, "far", **place(run, 50, 0))]
    table = ev.analysis.rain_against_albedo(gauges, run, at_gauges=True)
    np.testing.assert_array_equal(table["mean_rain"], [17, np.nan, 34, 17])
    np.testing.assert_allclose(table["albedo"], [*run["albedo"].values[[3, 9], [7, 2]], np.nan, np.nan])
    assert (table["remark"] != "").tolist() == [False, True, True, True] and table["simulated"].all()
    with pytest.raises(ev.InputError, match="Point 1 has no position"):
        ev.analysis.by_point(run, [Gauge(rain, "a")])
