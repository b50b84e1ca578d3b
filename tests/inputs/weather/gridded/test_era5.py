"""Simulated ERA5 and ERA5-Land round Marburg, in the layouts of the old and the new Climate Data Store."""

import datetime as dt

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from typer.testing import CliRunner

import evapolab as ev
from evapolab.cli import app
from evapolab.model.method.grid_weather import reference_et_map

# W/m² and mm in the hour that ends at each UTC hour.
SUN = np.array([0] * 5 + [30, 150, 300, 470, 620, 740, 800, 800, 740, 620, 470, 300, 150, 30] + [0] * 5)
RAIN = np.array([1.0, 0.5] + [0] * 20 + [2.0, 0])


def era5(first="2013-07-06", last="2013-07-08 23:00", land=True, step=None, running=None):
    """Air is 4 K warmer for each degree north, 2 K for each degree east, and warms 0.5 K a UTC hour."""
    step, time = step or (0.1 if land else 0.25), pd.date_range(first, last, freq="h")
    axes = {
        "valid_time": time,
        "latitude": np.arange(51.5, 49.99, -step),
        "longitude": np.arange(8, 9.51, step),
    }
    empty = xr.DataArray(np.zeros([len(axis) for axis in axes.values()]), axes)
    hour = empty.valid_time.dt.hour

    def total(amounts):
        if land if running is None else running:
            amounts = np.roll(np.cumsum(np.roll(amounts, -1)), 1)  # 00 UTC has the whole day before
        return hour.copy(data=amounts[time.hour])

    variables = {
        "t2m": 290 + 4 * (empty.latitude - 50) + 2 * (empty.longitude - 8) + 0.5 * hour,
        "d2m": 283.15,
        "u10": -1.5,
        "v10": 2,
        "sp": 95_500,
        "ssrd": total(SUN * 3600.0),
        "tp": total(RAIN / 1000),
    }
    data = xr.Dataset(
        {n: (empty + v).astype("f4") for n, v in variables.items()}, attrs={"title": "Simulated"}
    )
    return data.assign_coords(number=0, expver=("valid_time", ["0001"] * len(time)))


def saved(data, path, **options):
    data.to_netcdf(path, **options)
    return path


def old_store(data, path):
    """netCDF-3 with packed shorts, and the last day under the provisional `expver` 5."""
    data = data.drop_vars(["number", "expver"]).rename(valid_time="time")
    final = data.time < np.datetime64("2013-07-07T12")
    both = xr.concat([data.where(final), data.where(~final)], pd.Index(np.int32([1, 5]), name="expver"))
    encoding = {"time": {"units": "hours since 1900-01-01 00:00:00.0", "dtype": "i4"}}
    for name in data:
        low, high = float(data[name].min()), float(data[name].max())
        packing = {"scale_factor": (high - low or 1) / 65000, "add_offset": (high + low) / 2}
        encoding[name] = {"dtype": "i2", "_FillValue": -32767, **packing}
    return saved(both.transpose("time", ...), path / "a.nc", format="NETCDF3_64BIT", encoding=encoding)


def by_step_type(data, path):
    saved(data[["ssrd", "tp"]], path / "data_stream-oper_stepType-accum.nc")
    saved(data.drop_vars(["ssrd", "tp"]), path / "data_stream-oper_stepType-instant.nc")
    return path


def by_day_and_variable(data, path):
    days = data.groupby(data.valid_time.dt.day)
    return [saved(day[[name]], path / f"{name}{number}.nc") for number, day in days for name in data]


LAYOUTS = {
    "new store": lambda data, path: saved(data, path / "a.nc"),
    "old store": old_store,
    "by step type": by_step_type,
    "by day and variable": by_day_and_variable,
    "rising": lambda data, path: saved(data.sortby("latitude").transpose(..., "valid_time"), path / "a.nc"),
    "one member": lambda data, path: saved(data.expand_dims("number"), path / "a.nc"),
    "one cell": lambda data, path: saved(
        data.sel(latitude=[51], longitude=[9], method="nearest"), path / "a.nc"
    ),
    "a point": lambda data, path: saved(data.sel(latitude=51, longitude=9, method="nearest"), path / "a.nc"),
}


def check_hours(table, air=296):
    """At 51° N, 9° E the air is 296 K at 00 UTC. Saturation at 10 °C is 1.228 kPa (FAO-56, table 2.3)."""
    day = table.loc["2013-07-07 00:00Z":"2013-07-07 23:00Z"]
    assert day["shortwave"].to_numpy() == pytest.approx(SUN, abs=0.2)
    assert day["rain"].to_numpy() == pytest.approx(RAIN, abs=1e-3)
    row = day.iloc[10][["air_temperature", "vapour_pressure", "wind_speed", "pressure"]]
    assert list(row) == pytest.approx([air + 0.5 * 9.5, 1.228, 2.5, 95.5], abs=1e-3)


@pytest.mark.parametrize("land", [True, False])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_hours_that_were_written(tmp_path, layout, land):
    weather = ev.read_weather(LAYOUTS[layout](era5(land=land), tmp_path))
    assert (weather.name, weather.simulated) == ("ERA5-Land" if land else "ERA5", True)
    assert ("since 00 UTC" if land else "of each hour") in weather.notes[1]
    check_hours(weather.at(51, 9).table)


@pytest.mark.parametrize(("land", "step"), [(True, 0.25), (False, 0.1), (True, 0.5)])
def test_the_values_and_not_the_cell_size_say_how_totals_count(tmp_path, land, step):
    check_hours(ev.read_weather(saved(era5(land=land, step=step), tmp_path / "a.nc")).at(51, 9).table)


def test_rain_may_run_on_where_sunshine_does_not(tmp_path):
    data = era5(running=False).assign(tp=era5().tp)
    check_hours(ev.read_weather(saved(data, tmp_path / "a.nc")).at(51, 9).table)


def test_the_first_hour_of_a_running_total_is_unknown(tmp_path):
    table = ev.read_weather(saved(era5(), tmp_path / "a.nc")).at(51, 9).table
    assert list(table["rain"][:2]) == pytest.approx([np.nan, 0.5], nan_ok=True)


def test_longitudes_may_count_from_0_and_cross_greenwich(tmp_path):
    data = era5(land=False)
    west = data.assign_coords(longitude=(data.longitude - 9.25) % 360)
    check_hours(ev.read_weather(saved(west, tmp_path / "a.nc")).at(51, -0.25).table)
    world = west.reindex(longitude=np.arange(0, 360, 0.25)).isel(latitude=[1, 2, 3])
    weather = ev.read_weather(saved(world, tmp_path / "b.nc"))
    check_hours(weather.at(51, -0.25).table)
    check_hours(weather.at(51, 0.25).table, air=297)


def test_a_sea_cell_takes_the_land_beside_it(tmp_path):
    data = era5()
    cell = ev.read_weather(saved(data.where(data.longitude > 8.95), tmp_path / "a.nc")).at(51, 8.9)
    check_hours(cell.table)
    assert "is sea" in cell.notes[-1]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda d: d[["ssrd", "tp"]], "lacks the ERA5 variables t2m.*give the folder"),
        (lambda d: d.drop_vars("sp"), "surface pressure.*as elevation"),
        (lambda d: d.isel(valid_time=slice(None, None, 3)), "hour by hour"),
        (lambda d: d.drop_vars("number").expand_dims(number=[0, 1]), "by 'number'.*ensemble"),
        (lambda d: d.assign(t2m=d.t2m - 273.15), "impossible in K.*ERA5-Land's own"),
        (lambda d: d.assign(tp=d.tp.assign_attrs(units="mm")), "tp in 'mm'"),
        (lambda d: d.assign(ssrd=d.ssrd.assign_attrs(units="W m**-2")), "ssrd in 'W m"),
        (lambda d: d.isel(latitude=5, longitude=10, valid_time=[6, 7]), "does not show whether"),
        (lambda d: d.where(d.latitude > 90), "ERA5-Land has no land"),
        (lambda d: d.assign_coords(lat=d.latitude + 0 * d.longitude), "are 2-D"),
    ],
)
def test_faults_are_named(tmp_path, change, message):
    with pytest.raises(ev.InputError, match=message):
        ev.read_weather(saved(change(era5()), tmp_path / "a.nc")).at(51, 9)


def test_files_that_count_in_two_ways_are_refused(tmp_path):
    saved(era5("2013-06-20", "2013-07-05 23:00"), tmp_path / "a.nc")
    saved(era5(running=False), tmp_path / "b.nc")
    with pytest.raises(ev.InputError, match=r"b\.nc gives ssrd.*since 00 UTC"):
        ev.read_weather(tmp_path).at(51, 9)


@pytest.fixture(scope="module")
def scene():
    return ev.samples.load("marburg").scene


def test_a_run_is_the_same_from_either_way_of_counting_and_is_saved(tmp_path, scene):
    hourly, running = (
        ev.run(scene, ev.read_weather(saved(era5("2013-06-05", running=r), tmp_path / f"{r}.nc")), "metric")
        for r in (False, True)
    )
    for name in ("et_daily", "ke"):
        assert np.isfinite(running[name]).any()
        np.testing.assert_allclose(running[name], hourly[name], atol=1e-3)
    longitude, latitude = scene.grid.centre
    hour = scene.time.hour + scene.time.minute / 60
    air = 290 + 4 * (latitude - 50) + 2 * (longitude - 8) + 0.5 * hour
    assert float(running["air_temperature"].mean()) == pytest.approx(air, abs=0.02)
    assert float(running["shortwave_daily"].mean()) == pytest.approx(SUN.mean(), abs=0.01)
    assert "ERA5-Land" in str(running.notes)
    assert "GLDAS" not in str(running.notes)
    running.save(tmp_path / "run")
    check_hours(ev.load_run(tmp_path / "run").weather.at(51, 9).table)


def test_a_missing_hour_is_named_with_its_variables(tmp_path, scene):
    data = era5()
    saved(data[["ssrd"]].sel(valid_time=slice(None, "2013-07-07 20:00")), tmp_path / "a.nc")
    saved(data.drop_vars("ssrd"), tmp_path / "b.nc")
    with pytest.raises(ev.InputError, match=r"hourly ERA5-Land step.*3 of the 25.*21:00 \(ssrd\)"):
        ev.run(scene, ev.read_weather(tmp_path), "sebal")["et_daily"]


def test_a_run_needs_neither_sunshine_nor_pressure_nor_more_than_one_cell(tmp_path, scene):
    data = era5()[["t2m", "d2m", "u10", "v10"]].sel(latitude=51.4, longitude=9, method="nearest")
    weather = ev.read_weather(saved(data, tmp_path / "a.nc"), elevation=1800)
    assert weather.at(51.4, 9).table["pressure"].iloc[0] == pytest.approx(81.8, abs=0.05)  # FAO-56, example 2
    run = ev.run(scene, weather, "sebal")
    assert float((run["shortwave_daily"] / run["extraterrestrial_daily"]).mean()) == pytest.approx(
        0.786, abs=0.01
    )
    assert "taken as clear" in str(run.doubts())
    run.save(tmp_path / "run")
    assert ev.load_run(tmp_path / "run").weather.at(51.4, 9).elevation == pytest.approx(1800)
    with pytest.raises(ev.InputError, match=r"no sunshine.*ssrd"):
        reference_et_map(weather, scene.grid, dt.date(2013, 7, 7), "grass")


def test_it_is_scored_and_inspected(tmp_path):
    weather = ev.read_weather(by_step_type(era5(), tmp_path))
    station = weather.at(51, 9)
    station.table["air_temperature"] -= 2
    scores = ev.analysis.score_reanalysis(weather, station)
    assert list(scores["bias"][["air_temperature", "shortwave", "rain"]]) == pytest.approx([2, 0, 0])
    text = CliRunner().invoke(app, ["inspect", str(tmp_path)]).output
    assert "ERA5-Land weather (simulated)" in text
    assert "25 hourly steps" in text
