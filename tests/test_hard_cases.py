"""Kinds of fault that users of other tools have met, each taken from the files through to ET."""

import os
import subprocess
import sys
from dataclasses import replace
from datetime import UTC, date, datetime

import numpy as np
import pandas as pd
import pytest
import rasterio
import shapely
from affine import Affine
from pytest import approx

import evapolab as ev
from evapolab.model.method.wiring import MAIN_LAYERS

from made_up import TALCA_STATION, at, gradient, surface_scene, weather_for
from scene_files import write_raster


@pytest.fixture(scope="module")
def rows(data):
    """Talca's weather as hourly rows with a local stamp."""
    table = pd.read_csv(data / "landsat" / "talca-etm-2013" / "weather.csv")
    table.index = pd.to_datetime(table.pop("Date") + " " + table.pop("Time"), dayfirst=True).rename("time")
    return table.resample("h", closed="right", label="right").mean().drop(columns="wind_dir")


@pytest.fixture
def run_with(talca, tmp_path):
    def run_with(table, preset="metric", **station):
        table.to_csv(tmp_path / "weather.csv", encoding="utf-8")
        weather = ev.read_weather(tmp_path / "weather.csv", **TALCA_STATION | station)
        return talca.with_inputs(weather=weather).with_settings(preset=preset)

    return run_with


def mean_et(run):
    return float(run["et_daily"].mean())


def noted(run, words):
    return any(words in note for note in run.notes)


@pytest.mark.parametrize("preset", ["sebal", "metric"])
@pytest.mark.parametrize("wind", [0, 0.15])
def test_calm_air(run_with, rows, preset, wind):
    run = run_with(rows.assign(wind_speed=rows["wind_speed"].where(rows.index.hour > 16, wind)), preset)
    hot = run.calibration.hot
    assert np.isfinite(run["h"]).sum() == np.isfinite(run["ts"]).sum() and noted(run, "calm")
    assert at(run["h"], hot.x, hot.y) == approx(hot.h, abs=0.5)


def test_pixels_at_and_beyond_the_anchors(talca):
    neutral = talca.with_step("dt", lambda ts: 0 * ts)
    assert (
        float(abs(neutral["h"]).max()) == 0
        and np.isfinite(neutral["stability"]).sum() == np.isfinite(talca["ts"]).sum()
    )
    for flag in (ev.Quality.COLDER_THAN_COLD_ANCHOR, ev.Quality.HOTTER_THAN_HOT_ANCHOR):
        beyond = talca["et_daily"].values[talca["quality"].values & flag > 0]
        assert beyond.size and (beyond >= 0).all()


def test_scenes_without_contrast_give_no_confident_map(data):
    _, ts = gradient()
    scenes = [surface_scene(0.5 - (ts - 297) / 95, ts), surface_scene(np.full((10, 10), 0.4), 300)]
    for scene in [*scenes, ev.open_scene(data / "landsat" / "para-tm-1988")]:
        try:
            assert noted(ev.run(scene, weather_for(scene), "sebal"), "Doubtful")
        except ev.CalibrationError as error:
            assert "no contrast" in str(error)


def test_all_cloud_gives_the_share_and_no_maps(data, tmp_path):
    scene = ev.open_scene(next((data / "landsat" / "generations").glob("LC08*.tar.gz")))
    with pytest.raises(ev.InputError, match=r"100\.0 %.*cloud"):
        ev.run(scene, weather_for(scene), "sebal").save(tmp_path / "run")
    assert not list(tmp_path.iterdir())


def test_cloud_with_no_quality_band(data):
    scene = ev.open_scene(data / "landsat" / "montana-tm-1997")
    run = ev.run(scene, weather_for(scene), "sebal")
    assert run.calibration.cold.ndvi > 0.6 and run.calibration.cold.albedo < 0.25 and noted(run, "screened")


@pytest.mark.parametrize(("dtype", "nodata"), [("uint8", 255), ("int16", -32768), ("float64", -1.7e308)])
def test_nodata_is_nan_there_only_in_every_layer(talca, tmp_path, dtype, nodata):
    header, *bands = talca.scene.files
    for path in bands:
        with rasterio.open(path) as file:
            values = file.read(1, masked=True).filled(0).astype(dtype)
        if path.stem.endswith("B5"):
            values[200:203] = nodata
        write_raster(
            tmp_path / path.name,
            values,
            talca.grid.crs,
            talca.grid.transform,
            nodata=nodata if path.stem.endswith("B5") else 0,
        )
    (tmp_path / header.name).write_bytes(header.read_bytes())
    run, expected = talca.with_inputs(ev.open_scene(tmp_path)), np.isnan(talca["ts"].values)
    expected[200:203] = True
    for layer in MAIN_LAYERS[:-1]:
        np.testing.assert_array_equal(np.isnan(run[layer]), expected)


def test_level_2_is_scaled_and_not_corrected_again(data):
    folder = data / "landsat" / "colombia-level2-2019"
    scene = ev.open_scene(folder)
    run = ev.run(scene, weather_for(scene), "metric", ts_method="teixeira")
    x, y = run.calibration.cold.x, run.calibration.cold.y
    counts = [
        float(next(rasterio.open(next(folder.glob(f"*_B{n}.TIF"))).sample([(x, y)]))[0])
        for n in (2, 3, 4, 5, 6, 7, 10)
    ]
    albedo = np.dot([0.254, 0.149, 0.147, 0.311, 0.103, 0.036], np.array(counts[:6]) * 2.75e-5 - 0.2)
    assert (at(run["albedo"], x, y), at(run["ts"], x, y)) == approx(
        (albedo, counts[6] * 0.00341802 + 149), rel=1e-5
    )


def test_a_station_outside_or_swapped(run_with, rows):
    assert noted(run_with(rows, latitude=-35.9), "km outside")
    with pytest.raises(ev.InputError, match="swapped"):
        run_with(rows, latitude=-71.38639, longitude=-35.42222)


def test_the_computers_zone_changes_nothing_and_the_day_is_local(data):
    scene = ev.open_scene(next((data / "landsat" / "generations").glob("LC08_L1TP*02_T1")))
    assert scene.time.replace(second=0, microsecond=0) == datetime(2016, 1, 21, 23, 50, tzinfo=UTC)
    assert ev.run(scene, weather_for(scene, timezone="Australia/Sydney"), "sebal").date == date(2016, 1, 22)
    code = "import evapolab as ev; s = ev.samples.load('marburg');"
    code += "print(ascii(ev.run(s.scene, s.weather, 'metric').summary()))"
    assert (
        len(
            {
                subprocess.check_output([sys.executable, "-c", code], env=os.environ | {"TZ": zone})
                for zone in ("Australia/Sydney", "UTC")
            }
        )
        == 1
    )


def test_clocks(run_with, rows):
    with pytest.raises(ev.InputError, match=r'before solar noon.*timezone="UTC-03:00"'):
        mean_et(run_with(rows, timezone="UTC"))
    with pytest.raises(ev.InputError, match="America/Santiago"):
        run_with(rows, timezone="America/Santigo")


@pytest.mark.parametrize("days", [3, 365])
def test_long_unsorted_repeated_rows_across_daylight_saving(run_with, rows, days):
    ends = pd.date_range("2013-02-14 01:00", periods=24 * days, freq="h", tz="America/Santiago").tz_localize(
        None
    )
    long = rows.iloc[1:].iloc[(ends.hour - 1) % 24].set_axis(ends.rename("time"))
    long.loc[(ends <= "2013-02-15") | (ends > "2013-02-16"), "temp"] += 5
    messy = pd.concat([long[20:], long[:30]]).reset_index() if days == 3 else long.reset_index()
    run = run_with(messy)
    assert mean_et(run) == approx(mean_et(run_with(rows)), abs=1e-4) and len(run.weather.table) == 24 * days


def test_gaps_in_the_weather(run_with, rows):
    filled = run_with(rows.drop(pd.Timestamp("2013-02-15 14:00")))
    assert noted(filled, "Filled 1 hour") and mean_et(filled) == approx(mean_et(run_with(rows)), abs=0.05)
    week = pd.concat([rows.iloc[1:].shift(-1, "D"), rows.iloc[1:].assign(wind_speed=np.nan)])
    with pytest.raises(ev.InputError, match=r"wind_speed.*2013-02-15"):
        run_with(week)
    with pytest.raises(ev.InputError, match=r"runs from 2013-03-17.*to 2013-03-18"):
        run_with(rows.shift(30, "D"))


def test_other_units(run_with, rows):
    usual = mean_et(run_with(rows))
    for table in (
        rows.assign(pressure=990.0, RH=rows["RH"] / 100, temp=rows["temp"] + 273.15),
        rows.assign(Rad=rows["Rad"] * 3.6),
        rows.assign(Rad=rows["Rad"] * 0.0036),
        rows.assign(wind_speed=rows["wind_speed"] * 3.6).rename(columns={"wind_speed": "wind (km/h)"}),
    ):
        run = run_with(table)
        assert mean_et(run) == approx(usual, abs=1e-3) and run.weather.notes
    running = run_with(rows.assign(pp=np.repeat([120.0, 121, 123, 126, 126], 5)))
    assert running.weather.table["rain"].sum() == approx(6) and noted(running, "running total")
    with pytest.raises(ev.InputError, match=r'units=\{"wind_speed": "UNIT"\}'):
        run_with(rows.assign(wind_speed=rows["wind_speed"] * 3.6 + 8))


def test_every_figure_names_its_reference_crop(cerrado, season, tmp_path):
    run = season[6].with_settings(reference="grass")
    saved = ev.load_run(run.save(tmp_path / "run", "etrf"))
    with rasterio.open(saved.folder / "etrf.tif") as file:
        shown = [
            file.descriptions[0],
            saved.summary(),
            ev.compare(run, cerrado.towers, variables="kc").scores["unit"].item(),
        ]
    shown += [run[name].long_name for name in ("reference_et_daily", "reference_et_hourly", "ke")]
    assert all("grass" in text for text in shown)


def test_reflectance_and_temperature_that_do_not_belong_together():
    folder = ev.samples.load("cerrado-modis").folder
    files = [*(folder / "SIM_MODIS_20210721").glob("MOD09*"), *(folder / "SIM_MODIS_20210705").glob("MOD11*")]
    with pytest.raises(ev.InputError, match=r"MOD09GA\.A2021202.*MOD11A1\.A2021186"):
        ev.open_scene(files)


def test_rasters_and_polygons_in_another_crs(talca, data, tmp_path):
    degrees, folder = Affine(0.001, 0, -71.6, 0, -0.001, -35.3), talca.scene.files[0].parent
    ramp = np.tile(np.arange(400, dtype=np.float32), (300, 1))
    dem = write_raster(tmp_path / "dem.tif", ramp, "EPSG:4326", degrees)
    cover = write_raster(
        tmp_path / "cover.tif", np.where(ramp < 213, 3, 15).astype(np.uint8), "EPSG:4326", degrees
    )
    station = shapely.Point(-71.38639, -35.42222).buffer(0.02)
    run = talca.with_inputs(ev.open_scene(folder, dem, cover, station))
    assert (
        at(run["elevation"], 283350, 6077530) == approx(213.1, abs=0.3)
        and run.grid.size < talca.grid.size / 5
    )
    assert (at(run["land_cover"], 283250, 6077530), at(run["land_cover"], 283450, 6077530)) == (3, 15)
    far = data / "grids" / "NASADEM_HGT_n18w072.tif"
    for option in ({"dem": far}, {"land_cover": far}, {"aoi": shapely.box(10, 10, 11, 11)}):
        with pytest.raises(ev.InputError, match="does not overlap"):
            ev.open_scene(folder, **option)


def test_settings_misspelt_or_out_of_range(marburg):
    for settings, words in (
        ({"hot_albedo_mx": 0.2}, "hot_albedo_max"),
        ({"cold_etrf": 105}, r"0\.5 to 1\.5"),
    ):
        with pytest.raises(ev.InputError, match=words):
            marburg.with_settings(**settings)
    with pytest.raises(ev.InputError, match="daytime"):
        marburg.with_inputs(replace(marburg.scene, sun_elevation=-20))
