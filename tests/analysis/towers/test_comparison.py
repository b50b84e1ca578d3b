"""Runs against towers."""

from dataclasses import replace

import grid_files
import numpy as np
import pandas as pd
import pytest
from affine import Affine
from pytest import approx
from rasterio.crs import CRS

import evapolab as ev
from evapolab.analysis.common import point_pixels

from made_up import at, gradient, surface_scene, weather_for

ROW, COLUMN = 20, 30


@pytest.fixture(scope="module")
def run():
    scene = surface_scene(*gradient())
    return ev.run(scene, weather_for(scene), "sebal")


def tower_in(run, direction=270.0, **facts):
    """A simulated tower with steady fluxes that close to 90 %."""
    table = pd.DataFrame({"time": pd.date_range("2013-07-06", "2013-07-09", freq="30min")})
    table = table.assign(Rn=500.0, G=50.0, H=135.0, LE=270.0, WS=3.0, WD=direction, USTAR=0.3)
    longitude, latitude = run.grid.to_lonlat(*run.grid.xy(ROW, COLUMN))
    given = {"latitude": latitude, "longitude": longitude, "name": "mast", "height": 3, "canopy_height": 1}
    return ev.read_tower(table, timezone="UTC+1", **given | facts)


def test_pairs_at_the_pixel_and_in_a_window(run):
    found = ev.compare(run, tower_in(run))
    pairs = found.pairs.set_index("variable")
    assert pairs["measured"][["rn", "g", "h", "le"]].tolist() == approx([500, 50, 150, 300])
    for layer in ("rn", "g", "h", "le", "et_daily"):
        assert pairs["modelled"][layer] == approx(at(run[layer], *run.grid.xy(ROW, COLUMN)))
    reference = float(run["reference_et_daily"].mean())
    for side in ("modelled", "measured"):
        assert pairs[side]["kc"] == approx(pairs[side]["et_daily"] / reference, rel=1e-5)
    assert pairs["unit"]["kc"] == "of alfalfa" and found.skipped.empty and "simulated" in str(found)

    wide = ev.compare(run, tower_in(run), sampling="window", window=5, variables="h")
    assert wide.pairs["modelled"].item() == approx(float(run["h"][18:23, 28:33].mean()))
    assert ev.compare(run, tower_in(run), variables="le", correct=False).pairs["measured"].item() == approx(
        270
    )


def test_the_footprint_lies_upwind(run):
    def le(direction):
        return (
            ev.compare(run, tower_in(run, direction), sampling="footprint", variables="le")
            .pairs["modelled"]
            .item()
        )

    # From the west, pixel k holds the share exp(−a/x) between its edges; 90 % of the footprint is used.
    a = 3 * (3 - 0.67) / (0.41 * 0.3)
    shares = np.diff(np.minimum(np.exp(-a / (15 + 30 * np.arange(COLUMN))), 0.9), prepend=0)
    row = run["le"].values[ROW, COLUMN:0:-1]
    assert le(270) == approx(shares @ row / shares.sum(), abs=1.5)
    assert le(270) > row[0] + 30 and le(0) == approx(row[0], abs=8)


def test_the_tower_is_read_at_the_moment_of_the_overpass(run):
    """Rn is 10 W/m² for each hour of the tower's clock, at the middle of each interval."""
    ends = pd.date_range("2013-07-07 00:30", periods=47, freq="30min")
    table = pd.DataFrame({"time": ends, "Rn": 10 * (ends.hour + ends.minute / 60 - 0.25)})
    place = {name: getattr(tower_in(run), name) for name in ("latitude", "longitude")}
    found = ev.compare(run, ev.read_tower(table, timezone="UTC+1", **place), variables="rn")
    assert f"{run.time:%H:%M:%S}" == "10:17:42"
    assert found.pairs["measured"].item() == approx(112.95, abs=0.01)


def test_the_day_is_the_towers_own_across_the_date_line(run):
    """At 172° W the overpass is on the 6th by the sun, and on the 7th by Samoa's calendar."""
    scene = surface_scene(*gradient())
    grid = replace(scene.grid, crs=CRS.from_epsg(32602))
    scene = replace(scene, grid=grid, time=scene.time - pd.Timedelta(hours=12))
    run = ev.run(scene, weather_for(scene), "sebal")
    ends = pd.date_range("2013-07-06 01:00", periods=72, freq="h")
    table = pd.DataFrame({"time": ends, "LE": np.repeat([50, 100, 150], 24) + np.tile([-1, 1], 36)})
    longitude, latitude = grid.centre
    tower = ev.read_tower(table, latitude=latitude, longitude=longitude, timezone="Pacific/Apia")
    assert str(run.date) == "2013-07-06"
    measured = ev.compare(run, tower, variables="et_daily").pairs["measured"].item()
    assert measured == approx(100 * 86400 / 2.4538e6, abs=0.001)


@pytest.mark.parametrize("sampling", ["window", "footprint"])
def test_cloud_is_left_out_of_a_mean(run, sampling):
    mask = np.zeros((40, 40))
    mask[ROW, COLUMN - 1] = ev.Quality.CLOUD  # a ninth of the window, and a quarter of the footprint
    cloudy = ev.run(surface_scene(*gradient(), mask), run.weather, "sebal").with_step(
        "le", lambda rn: 0 * rn + 240
    )
    found = ev.compare(cloudy, tower_in(run), sampling=sampling, variables="le")
    assert found.pairs["modelled"].item() == approx(240)


def test_a_mean_needs_half_of_its_weight():
    where = point_pixels.Weights(np.zeros(3, int), np.arange(3), np.array([0.4, 0.45, 0.15]))
    assert point_pixels.weighted_mean(np.array([np.nan, 2, 6]), where) == approx(3)
    assert np.isnan(point_pixels.weighted_mean(np.array([1, np.nan, np.nan]), where))


def test_kc_of_a_saved_run_takes_the_reference_et_at_the_tower(tmp_path):
    steps = grid_files.gldas("2013-07-06", "2013-07-09")
    steps["Wind_f_inst"] += 20 * (steps.lon - 8)
    file = grid_files.write(steps, tmp_path / "GLDAS_NOAH025_3H.nc4")
    scene = surface_scene(*gradient())
    scene = replace(scene, grid=replace(scene.grid, transform=scene.grid.transform * Affine.scale(15)))
    live = ev.run(scene, ev.read_weather(file), "sebal")
    saved, tower, reference = (
        ev.load_run(live.save(tmp_path / "run")),
        tower_in(live),
        live["reference_et_daily"],
    )
    assert "reference_et_daily" not in saved and abs(reference[ROW, COLUMN] / reference.mean() - 1) > 0.005
    pairs = ev.compare(saved, tower).pairs.set_index("variable")[["modelled", "measured"]]
    assert (pairs.loc["et_daily"] / pairs.loc["kc"]).tolist() == approx(
        [float(reference[ROW, COLUMN])] * 2, rel=1e-5
    )
    file.unlink()
    skipped = ev.compare(ev.load_run(saved.folder), tower).skipped
    assert skipped["variable"].item() == "kc" and "reference ET at the tower" in skipped["reason"].item()


def test_kc_of_a_saved_run_needs_no_station_file(run, tmp_path):
    saved = ev.load_run(run.save(tmp_path / "run"))
    kc = [ev.compare(r, tower_in(run), variables="kc").pairs["measured"].item() for r in (saved, run)]
    assert kc[0] == approx(kc[1])


def test_nothing_is_dropped_silently(run, tmp_path):
    mask = np.zeros((40, 40))
    mask[ROW, COLUMN] = ev.Quality.CLOUD
    cloudy = ev.run(surface_scene(*gradient(), mask), run.weather, "sebal")
    tower = tower_in(run)
    cases = {
        "outside the scene": (run, tower_in(run, latitude=51.5), {}),
        "masked: cloud": (cloudy, tower, {}),
        "no data then": (run, replace(tower, table=tower.table.shift(100, "D")), {}),
        "day was dropped": (run, replace(tower, table=tower.table.assign(le=10.0)), {}),
        "pool is empty": (run.with_settings(hot_albedo_max=0), tower, {}),
        "hot_albedo_max": (cloudy.with_settings(hot_albedo_max=0), tower, {}),
        "saved without le": (ev.load_run(run.save(tmp_path / "run", "rn")), tower, {}),
        "canopy_height": (run, tower_in(run, canopy_height=None), {"sampling": "footprint"}),
    }
    for words, (result, mast, options) in cases.items():
        found = ev.compare(result, mast, **options)
        assert len(found.pairs) + len(found.skipped) == 6
        assert words in found.skipped.set_index("variable")["reason"]["le"] and words in repr(found)


def test_dates_pool_and_settings_do_not(cerrado, season, tmp_path):
    found = ev.compare([*season, *(run.with_settings(savi_l=0.5) for run in season)], cerrado.towers)
    assert len(found.pairs) + len(found.skipped) == 2 * len(season) * 3 * 6
    assert set(found.scores.index.get_level_values("run")) == {"sebal", "sebal, savi_l=0.5"}
    assert found.scores.loc[("sebal", "et_daily"), "n"] >= 15 and (found.scores["data"] == "simulated").all()
    assert found.skipped["reason"].str.contains("cloud").any()
    saved = ev.load_run(season[-1].save(tmp_path / "run"))
    pd.testing.assert_frame_equal(*(ev.compare(r, cerrado.towers).pairs for r in (saved, season[-1])))


def test_names_stay_text_and_bad_arguments_are_named(run):
    assert "<b>" not in ev.compare({"<b>x": run}, tower_in(run, name="<b>y", latitude=52))._repr_html_()
    for options, words in (
        ({"sampling": "footprnt"}, "footprint"),
        ({"sampling": "window", "window": 0}, "whole number"),
    ):
        with pytest.raises(ev.InputError, match=words):
            ev.compare(run, tower_in(run), **options)
    with pytest.raises(ev.InputError, match="read_tower"):
        ev.compare(run, "tower.csv")


def test_ts_against_air(talca):
    row = ev.analysis.ts_against_air(talca, talca.weather).iloc[0]
    assert row["difference"] == approx(302.43 - 296.09, abs=0.05)
    assert row["variation_percent"] == approx(100 * 6.34 / 2**0.5 / 26.11, abs=0.1)
