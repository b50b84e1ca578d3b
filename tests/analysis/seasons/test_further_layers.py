"""A period's mean fluxes, and its rain."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from pytest import approx

import evapolab as ev
from evapolab.analysis.seasons.renewal import renewed
from evapolab.model.store.map_folders import read_maps


def test_a_layer_is_the_mean_of_the_clear_images(season):
    total = ev.analysis.total_et(season, "2021-03-23", "2021-04-24", layers=["rn", "h"])
    assert np.isnan(season[1]["rn"]).any() and total["rn"].units == "W/m²"
    for layer in ("rn", "h"):
        np.testing.assert_allclose(
            total[layer], np.nanmean([run[layer] for run in season[1:3]], 0), rtol=1e-5
        )
    np.testing.assert_array_equal(
        total["et_total"], ev.analysis.total_et(season, *total.period())["et_total"]
    )
    assert np.isnan(ev.analysis.total_et(season, "2021-05-01", "2021-05-03", layers="rn")["rn"]).all()


def test_rain_is_the_stations_and_needs_every_day(season, cerrado):
    hours = pd.read_csv(cerrado.folder / "weather.csv", comment="#", index_col="time")["rain (mm)"]
    march = ev.analysis.monthly_et(season, layers="rain_total")[0]
    table = ev.analysis.by_class(march, "rain_total")
    assert table["mean"].tolist() == approx([hours["2021-03-01 01:00":"2021-04-01 00:00"].sum()] * len(table))
    assert ev.views.zone_curves(table).opts.get().kwargs["ylabel"] == "Total rain [mm]"
    holed = cerrado.weather.table.copy()
    holed.loc["2021-03-10 12:00", "rain"] = np.nan
    total = ev.analysis.total_et(
        season, "2021-03-09", "2021-03-11", weather=replace(cerrado.weather, table=holed), layers="rain_total"
    )
    assert np.isnan(total["rain_total"]).all()


def test_rain_follows_chirps():
    sample = ev.samples.load("cerrado-modis")
    total = ev.analysis.total_et(sample.runs("sebal")[-2:], "2021-09-20", "2021-09-30", layers="rain_total")
    longitude, latitude = total.grid.to_lonlat(*total.grid.xy(60, 120))
    with xr.open_dataset(sample.folder / "chirps.nc") as chirps:
        days = chirps["precip"].sel(time=slice("2021-09-20", "2021-09-30")).sum("time")
        expected = float(days.interp(longitude=longitude, latitude=latitude))
    assert expected > 10 and total["rain_total"].values[60, 120] == approx(expected, rel=1e-3)


def test_they_are_saved_and_renewed_with_the_total(cerrado, tmp_path):
    series = ev.run_series(cerrado.scenes[-2:], cerrado.weather, "sebal", out=tmp_path / "series")
    total = ev.analysis.total_et(series, layers=["rn", "rain_total"])
    saved = ev.load_total(total.save(tmp_path / "total"))
    for again in (saved, renewed(saved.folder, read_maps(saved.folder), series)):
        assert again["rn"].long_name == "Net radiation, mean of the images, simulated"
        for layer in ("rn", "rain_total"):
            np.testing.assert_allclose(again[layer], total[layer], rtol=1e-3)


@pytest.mark.parametrize(("layer", "words"), [("rain_tota", "'rain_total'"), ("quality", "codes")])
def test_refusals(season, layer, words):
    with pytest.raises(ev.InputError, match=words):
        ev.analysis.monthly_et(season, layers=layer)
