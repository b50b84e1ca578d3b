"""What a station's weather gives the balance, by hand and by `refet`."""

from math import log

import pandas as pd
import pytest
import refet
from pytest import approx

import evapolab as ev
from evapolab.model.method.station_weather import interval_reference_et

from made_up import gradient, surface_scene

STATION = (20, 30)


@pytest.fixture(scope="module")
def scene():
    ndvi, ts = gradient()
    ndvi[0, 0], ts[0, 0] = -0.3, 295
    return surface_scene(ndvi, ts)


def place(scene):
    longitude, latitude = scene.grid.to_lonlat(*scene.grid.xy(*STATION))
    return {"latitude": latitude, "longitude": longitude, "elevation": 200, "wind_height": 2}


def asce_hour(station, shortwave, start):
    """An hour of 7 July from `start` [h, UTC], with 24 °C, 1.4 kPa and 3 m/s."""
    where = {"lat": station["latitude"], "lon": station["longitude"], "elev": 200, "zw": 2}
    return refet.Hourly(tmean=24, ea=1.4, rs=shortwave * 0.0036, uz=3, doy=188, time=start, **where)


def test_the_stations_pixel_evaporates_like_grass_whatever_the_reference(scene):
    typed = {"air_temperature": 24, "vapour_pressure": 1.4, "wind_speed": 3, "shortwave": 800}
    station = place(scene)
    run = ev.run(scene, ev.read_weather(typed, **station), "sebal", anchors="station", reference="alfalfa")
    grass = asce_hour(station, shortwave=800, start=9.8).eto()  # the overpass is at 10:18 UTC
    assert run["et_hourly"].values[STATION] == approx(grass.item(), abs=0.002)


def test_calm_wind_becomes_the_days_mean_plus_one_standard_deviation(scene):
    """Twelve hours of 1 m/s and twelve of 5 have a mean of 3 and a deviation of √(96/23)."""
    ends = pd.date_range("2013-07-06 01:00", periods=72, freq="h")
    table = pd.DataFrame({"time": ends, "wind_speed (m/s)": ([1.0] * 12 + [5.0] * 12) * 3})
    table = table.assign(**{"air_temperature (°C)": 22.0, "vapour_pressure (kPa)": 1.4})
    run = ev.run(
        scene, ev.read_weather(table, timezone="UTC", **place(scene)), "sebal", calm_wind="daily_mean"
    )
    aloft = log(100 / 0.0369) / log(2 / 0.0369)
    assert run["wind_aloft"].values[STATION] == approx(aloft, rel=1e-5)
    assert run["blending_wind"].values[STATION] == approx((3 + (96 / 23) ** 0.5) * aloft, rel=1e-5)


def test_a_row_has_the_sun_of_the_hour_that_ends_at_its_stamp(scene):
    """In the morning, a later sun would make the same sunshine seem a cloudier sky."""
    table = pd.DataFrame({"time": pd.date_range("2013-07-06 01:00", periods=72, freq="h")})
    table = table.assign(**{"air_temperature (°C)": 24, "vapour_pressure (kPa)": 1.4, "wind_speed (m/s)": 3})
    station = place(scene)
    weather = ev.read_weather(table, timezone="UTC", **station)
    row = weather.table.loc[["2013-07-07 07:00"]].assign(shortwave=300.0)
    found = interval_reference_et(weather, row, "alfalfa")
    assert found.item() == approx(asce_hour(station, shortwave=300, start=6).etr().item(), abs=0.001)
