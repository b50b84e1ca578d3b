"""The simulated sample as shipped, and the forward model behind it."""

import importlib
from datetime import date
from pathlib import Path
from types import SimpleNamespace

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import rasterio

import evapolab as ev

SAMPLE = ev.samples.load("cerrado")
TOWER_CLASSES = {"cane": 20, "woodland": 4, "pivot": 41}


def raster(name):
    with rasterio.open(SAMPLE.folder / name) as file:
        return file.read() * file.scales[0], file.descriptions


def rmse(run):
    truth, dates = raster("truth.tif")
    return np.sqrt(np.nanmean((run["et_daily"].values - truth[dates.index(str(run.date))]) ** 2))


def tower(name):
    """The file's table, and the tower's pixel."""
    path = SAMPLE.folder / f"tower_{name}.csv"
    head = path.read_text(encoding="utf-8").splitlines()[:8]
    facts = dict(line[2:].split(": ") for line in head if ": " in line)
    table = pd.read_csv(path, comment="#", na_values=-9999)
    table.index = pd.to_datetime(table["TIMESTAMP_START"].astype(str))
    grid = SAMPLE.scene.grid
    return table, grid.index(*grid.from_lonlat(float(facts["longitude"]), float(facts["latitude"])))


def test_is_small_and_says_that_it_is_simulated():
    assert sum(path.stat().st_size for path in SAMPLE.folder.rglob("*") if path.is_file()) < 8.5e6
    assert SAMPLE.simulated and SAMPLE.weather.simulated
    assert len(SAMPLE.scenes) >= 8 and all(scene.simulated for scene in SAMPLE.scenes)
    assert raster("truth.tif")[1] == SAMPLE.dates


def test_fields_are_valid_and_named_once():
    fields = gpd.read_file(SAMPLE.fields)
    assert fields.is_valid.all() and fields["name"].is_unique
    assert {"pivot", "sugar cane", "pasture", "bare soil"} <= set(fields["crop"])


@pytest.mark.parametrize("preset", ["sebal", "metric"])
def test_every_date_runs_and_follows_the_truth(preset):
    for run, truth in zip(SAMPLE.runs(preset), raster("truth.tif")[0], strict=True):
        et = run["et_daily"].values
        clear = np.isfinite(et)
        assert np.corrcoef(et[clear], truth[clear])[0, 1] > 0.7, run.date


@pytest.mark.parametrize("anchors", ["extremes", "station", "ensemble"])
def test_other_anchors_work_on_the_first_date(anchors):
    assert rmse(ev.run(SAMPLE.scene, SAMPLE.weather, "sebal", anchors=anchors)) < 1.5


@pytest.mark.parametrize("bad", [{"hot_etrf": 0.4}, {"cold_etrf": 1.3}])
def test_bad_settings_are_worse(bad):
    run = ev.run(SAMPLE.scene, SAMPLE.weather, preset="metric")
    assert rmse(run.with_settings(**bad)) > rmse(run) + 0.3


def test_cloud_hides_one_tower_on_one_date():
    pixels = {name: tower(name)[1] for name in TOWER_CLASSES}
    ndvi = {str(run.date): run["ndvi"].values for run in SAMPLE.runs("sebal")}
    hidden = [(day, name) for day in ndvi for name, pixel in pixels.items() if np.isnan(ndvi[day][pixel])]
    assert hidden == [("2021-03-23", "cane")]


@pytest.mark.parametrize("name", TOWER_CLASSES)
def test_tower_has_fetch_and_a_closure_gap_and_agrees_with_the_truth(name):
    table, (row, column) = tower(name)
    rows, columns = np.indices(SAMPLE.scene.grid.shape)
    within_300_m = np.hypot(rows - row, columns - column) <= 10
    assert (raster("land_cover.tif")[0][0][within_300_m] == TOWER_CLASSES[name]).all()

    daytime = table.between_time("08:00", "17:30")
    ratio = (daytime["H"] + daytime["LE"]) / (daytime["NETRAD"] - daytime["G"])
    kept = (~ratio.between(0.8, 1.2)).resample("D").sum() <= 5
    assert 0.88 < ratio.median() < 0.92
    assert 0.7 < kept.mean() < 0.97 and kept["2021-07-29"]

    measured = table["LE"].interpolate().resample("D").mean()[list(SAMPLE.dates)] * 86400 / 2.45e6
    assert measured.to_numpy() / 0.9 == pytest.approx(
        raster("truth.tif")[0][:, row, column], rel=0.1, abs=0.1
    )


@pytest.fixture
def sim(monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[1] / "tools")
    names = ("area", "district", "energy", "landscape", "soil_water", "weather")
    return SimpleNamespace(**{name: importlib.import_module(f"simulator.{name}") for name in names})


def simulate(sim, seed):
    """The last of three days, on a coarse grid: its surface, and its weather."""
    rng = np.random.default_rng(seed)
    land = sim.landscape.draw(sim.district.district(rng), sim.area.Area("EPSG:32722", 6e5, 8e6, 250, 36), rng)
    last = date(2021, 7, 3)
    season = sim.weather.season(sim.weather.Site(-18, -50, 750, -3), date(2021, 7, 1), last, [last], rng)
    return sim.soil_water.lit(dict(sim.soil_water.days(land, season))[last]), season.loc[str(last)]


def test_forward_model_closes_its_balance_and_drought_warms_it(sim):
    surface, today = simulate(sim, 1)
    for now in today.to_dict("records"):
        balance = sim.energy.solve(surface, now)
        assert np.abs(balance.rn - balance.g - balance.h - balance.le).max() < 0.01
    noon, land = today.iloc[24].to_dict(), surface["water"] == 0
    wet, dry = (sim.energy.solve(surface | {"supply": x, "wetness": x}, noon) for x in (1.0, 0.1))
    assert (dry.ts > wet.ts)[land].all() and (dry.le < wet.le)[land].all()


def test_forward_model_is_seeded(sim):
    first, again, other = (sim.soil_water.daily_et(*simulate(sim, seed)) for seed in (1, 1, 2))
    assert np.array_equal(first, again) and not np.allclose(first, other)
