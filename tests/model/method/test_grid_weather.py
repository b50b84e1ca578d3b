"""Runs with GLDAS and CHIRPS."""

import datetime as dt
import pickle
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import refet
from grid_files import gldas, write, write_chirps, write_map, write_steps
from rasterio.windows import Window

import evapolab as ev
from evapolab.errors import CalibrationError, InputError
from evapolab.model.method.grid_weather import reference_et_map

from made_up import gradient, surface_scene, weather_for


@pytest.fixture(scope="module")
def scene():
    return surface_scene(*gradient())


def days_around(scene, before):
    day = pd.Timestamp(scene.time.date())
    return gldas(day - pd.Timedelta(days=before), day + pd.Timedelta(days=1))


@pytest.fixture(scope="module")
def month(scene, tmp_path_factory):
    return write(days_around(scene, 31), tmp_path_factory.mktemp("gldas") / "month.nc4")


def lonlat(scene):
    return scene.grid.to_lonlat(*np.meshgrid(*scene.grid.axes()))


def test_air_is_interpolated_in_space_and_time(scene, month):
    run = ev.run(scene, ev.read_weather(month), "sebal")
    longitude, latitude = lonlat(scene)
    hour = scene.time.hour + scene.time.minute / 60 + scene.time.second / 3600
    expected = 290 + 4 * (latitude - 50) + 2 * (longitude - 8) + 0.5 * hour
    np.testing.assert_allclose(run["air_temperature"], expected, atol=1e-3)
    np.testing.assert_allclose(run["vapour_pressure"], 1.2224, atol=1e-4)  # 0.008 · 95.5 / 0.625024
    np.testing.assert_allclose(run["elevation"], 502.4, atol=0.5)  # FAO-56, equation 7, for 95.5 kPa
    np.testing.assert_allclose(run["shortwave_daily"], (80 + 480 + 780 + 660 + 250 + 5) / 8, rtol=1e-5)
    assert run.simulated and run.date == scene.time.date()
    assert np.isfinite(run["et_daily"]).all()


def test_daily_reference_et_agrees_with_the_daily_equation(scene, month):
    found = reference_et_map(ev.read_weather(month), scene.grid, scene.time.date(), "grass")
    longitude, latitude = scene.grid.centre
    coolest = 290 + 4 * (latitude - 50) + 2 * (longitude - 8) - 273.15
    daily = refet.Daily(
        tmin=coolest, tmax=coolest + 10.5, ea=1.2224, rs=281.875 * 0.0864, uz=3, zw=10, elev=502,
        lat=latitude, doy=scene.time.timetuple().tm_yday,
    )  # fmt: skip
    assert found.mean() == pytest.approx(daily.eto()[0], rel=0.07)


def test_a_cell_as_a_station_gives_the_same_day(scene, month):
    weather, date = ev.read_weather(month), scene.time.date()
    one = replace(scene.grid, shape=(1, 1))
    x, y = scene.grid.from_lonlat(8.875, 50.875)
    one = replace(one, transform=type(one.transform)(30, 0, x - 15, 0, -30, y + 15))
    station = reference_et_map(weather.at(50.875, 8.875), one, date, "alfalfa")
    assert reference_et_map(weather, one, date, "alfalfa").item() == pytest.approx(station, rel=1e-4)


def test_sources_pickle_and_ignore_the_window(scene, month):
    run = ev.run(scene, ev.read_weather(month), "sebal")
    for name in ("gridded_air", "ke_source"):
        source = run._graph[name].value
        part = pickle.loads(pickle.dumps(source)).read(Window(17, 5, 9, 20))
        for key, whole in source.read(scene.grid.window).items():
            np.testing.assert_array_equal(part[key], whole[5:25, 17:26])


def test_a_run_holds_no_hours_of_its_cells(scene, month):
    """A series holds the runs of all its dates at once, and a MODIS tile has ten thousand cells of ERA5-Land."""
    x, y = scene.grid.from_lonlat(8.2, 51.5)
    wide = replace(scene.grid, transform=type(scene.grid.transform)(2400, 0, x, 0, -3500, y))
    day = ev.run(replace(scene, grid=wide), ev.read_weather(month), "sebal")._graph["day"].value
    one_variable = 7 * 7 * 24 * 8  # bytes, for each cell and hour
    assert (len(day.box.rows), len(day.box.columns)) == (7, 7)
    assert len(pickle.dumps(day)) < one_variable


def test_ke_follows_the_rain_and_the_soil(scene, month, tmp_path):
    rain = write_chirps(tmp_path / "rain", scene.time.date(), {3: 60})
    longitude, middle = lonlat(scene)[0], scene.grid.centre[0]
    soil = write_map(tmp_path / "soil.tif", np.array([[4, 9]]), middle - 1, 51.5, 1)
    weather = ev.read_weather(month, rain=rain, soil=soil)
    ke = ev.run(scene, weather, preset="metric", soil="sand")["ke"].to_numpy()
    two_days = sum(
        reference_et_map(weather, scene.grid, scene.time.date() - dt.timedelta(back), "alfalfa")
        for back in (1, 2)
    )
    assert two_days.min() > 10  # so sand is dry, and clay is past its first 10 mm
    clay = longitude < middle - 1e-4
    np.testing.assert_allclose(ke[clay], ((25.5 - two_days) / 15.5)[clay], atol=0.005)
    assert ke[longitude > middle + 1e-4].max() < 0.05


def test_chirps_serves_a_station_without_rain(scene, tmp_path):
    from evapolab.inputs.weather.grid_reader import station_with_ground

    rain = write_chirps(tmp_path / "rain", scene.time.date(), {3: 60})
    gridded = ev.run(scene, station_with_ground(weather_for(scene, days=32), rain, None), "sebal")["ke"]
    gauged = ev.run(scene, weather_for(scene, days=32, rain={3: 60}), "sebal")["ke"]
    assert 0.1 < gauged.mean() < 0.9
    np.testing.assert_allclose(gridded, gauged, atol=1e-5)


def test_a_run_from_single_steps_saves_reloads_and_explains(tmp_path):
    scene = ev.samples.load("marburg").scene
    steps = write_steps(days_around(scene, 0.125), tmp_path / "gldas")
    rain = write_map(tmp_path / "chirps-v2.0.2001.01.01.tif", np.zeros((10, 10)))
    run = ev.run(scene, ev.read_weather(str(steps), rain=str(rain)), preset="metric")
    assert any("Rain is not known" in note for note in run.notes)
    x, y = run.calibration.cold.x, run.calibration.cold.y
    saved = ev.load_run(run.save(tmp_path / "run"))
    assert saved.explain(x, y)["et_daily"] == pytest.approx(run["et_daily"].sel(x=x, y=y).item(), rel=1e-4)


def test_refusals(scene, month):
    weather = ev.read_weather(month)
    with pytest.raises(CalibrationError, match="this weather is a grid"):
        _ = ev.run(scene, weather, "sebal", anchors="station").calibration
    with pytest.raises(InputError, match=r"are missing.*The files hold 257 steps from"):
        ev.run(replace(scene, time=scene.time + dt.timedelta(days=9)), weather, "sebal")
    with pytest.raises(InputError, match=r"weather\.at\("):
        weather.around(scene.time)


def test_the_real_files_are_refused_with_the_cause(data, scene, month):
    step = ev.read_weather(data / "grids" / "GLDAS_NOAH025_3H.A20150101.0000.021.nc4")
    with pytest.raises(InputError, match=r"GLDAS covers latitude -35\.00 to 6\.00"):
        ev.run(scene, step, "sebal")
    with pytest.raises(InputError, match="only one step, 2015-01-01 00:00"):
        ev.run(ev.samples.load("cerrado").scene, step, "sebal")
    with pytest.raises(InputError, match="CHIRPS covers latitude -40"):
        ev.run(scene, ev.read_weather(month, rain=data / "grids" / "chirps-v2.0.2018.09.09.tif.gz"), "sebal")
