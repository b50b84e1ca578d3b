"""What a season says stays true when extents, kinds of weather, gauges and land cover are combined."""

import datetime as dt
import re
from dataclasses import replace

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely
from pytest import approx

import evapolab as ev
from evapolab._messages import Doubt
from evapolab.analysis import daily_series, error_range, total_et, water_account
from evapolab.analysis.common.fields import read_fields
from evapolab.analysis.seasons.field_days import FieldDays
from evapolab.analysis.seasons.season import Season
from evapolab.figures.reports.findings import Findings
from evapolab.figures.reports.methods import paragraph
from evapolab.inputs.weather.gauges import Gauge
from evapolab.model.method.tower_errors import ERRORS

FARM, HALF = (640020, 8033250, 641520, 8034750), (640020, 8033250, 640770, 8034750)
FIELD = gpd.GeoDataFrame(geometry=[shapely.box(640200, 8033400, 640500, 8033700)], crs=32722)


def scene(cerrado, day, aoi=FARM, **maps):
    return ev.open_scene(cerrado.folder / f"SIM_L8_2021{day}", aoi=aoi, **maps)


def findings(runs, weather=None):
    season = Season(runs, weather=weather)
    return Findings(FieldDays(season, read_fields(FIELD), *season.span(None, None), None), None)


@pytest.fixture(scope="module")
def wet_season(cerrado):
    scenes = [scene(cerrado, "0219", HALF), scene(cerrado, "0323"), scene(cerrado, "0424")]
    return list(ev.run_series(scenes, cerrado.weather))


def test_the_likely_error_of_a_total_is_about_that_total(wet_season):
    """Images are of clear days, so their mean ET is above that of a rainy month."""
    total = total_et(wet_season, "2021-03-01", "2021-03-31")
    et, share = float(total["et_total"].mean()) / 31, float(total["share"].mean())
    said = [float(number) for number in re.findall(r"\d\.\d", total.notes[1])]
    assert said == approx([et, *ERRORS["auto"].range_of(et, share, total=True)], abs=0.06)


def test_the_range_of_a_total_says_when_its_settings_were_not_tested(wet_season, tmp_path):
    changed = total_et([run.with_settings(savi_l=0.2) for run in wet_season[1:]])
    totals = [total_et(wet_season[1:]), changed, ev.load_total(changed.save(tmp_path / "total"))]
    assert ["other settings" in " ".join(error_range(total).notes) for total in totals] == [False, True, True]


def test_a_season_of_pt_jpl_for_want_of_reference_et_says_so(cerrado):
    place = {"latitude": -17.77, "longitude": -49.63, "elevation": 772, "wind_height": 2}
    typed = ev.read_weather({"air_temperature": 23, "relative_humidity": 31, "wind_speed": 3}, **place)
    runs = [ev.run(scene(cerrado, day), typed) for day in ("0713", "0729")]
    found = findings(runs, cerrado.weather)
    assert "too low on crops" in found.account["doubts"][0]
    assert "On 2021-07-13, 2021-07-29 PT-JPL alone was used. Each scene was run with its own" in paragraph(
        found
    )
    assert "no usable anchors" not in paragraph(found)


def test_the_methods_say_whether_there_was_land_cover(cerrado, wet_season, tmp_path):
    assert "No land-cover map was used." in paragraph(findings(wet_season[1:]))
    mapped = ev.run(scene(cerrado, "0526", land_cover=cerrado.folder / "land_cover.tif"), cerrado.weather)
    for run in (mapped, ev.load_run(mapped.save(tmp_path / "run", "et_daily"))):
        assert "A land-cover map was used for 1 of the scenes." in paragraph(findings([wet_season[2], run]))


def test_the_doubts_of_given_weather_reach_a_total_once(cerrado, wet_season):
    table = cerrado.weather.table
    late = replace(cerrado.weather, table=table.shift(freq="1h"), notes=(Doubt("Stuck."), "Converted."))
    own = [ev.run(run.scene, late) for run in wet_season[1:]]
    for runs in (wet_season[1:], own):
        doubts = " ".join(total_et(runs, weather=late).doubts())
        assert [doubts.count(said) for said in ("Stuck.", "Converted", "sunshine peaks")] == [1, 0, 1]


def test_a_day_without_wind_keeps_its_rain_and_is_no_overpass(cerrado, wet_season):
    table = cerrado.weather.table.copy()
    day = (table.index - pd.Timedelta(hours=3.5)).date == dt.date(2021, 3, 28)  # hours' middles, at UTC−3
    table.loc[day, ["wind_speed", "rain"]] = np.nan, 0.5
    for given, rain in ((table, 12), (table[~day], np.nan)):
        days = daily_series(wet_season[1:], FIELD, weather=replace(cerrado.weather, table=given))
        row = days.set_index("date").loc["2021-03-28"]
        assert (row["et_mm"], row["rain_mm"]) == approx((np.nan, rain), nan_ok=True)
        assert "2021-03-28 has too little" in row["doubts"] and "overpass" not in row["doubts"]


def test_a_gauge_brings_its_doubts_and_one_in_another_region_is_refused(wet_season):
    rain = pd.Series(1.0, pd.date_range("2021-03-01", "2021-04-30"))
    near = water_account(
        wet_season[1:], FIELD, rain=Gauge(rain, "Goiânia", -16.7, -49.3, notes=(Doubt("Estimated."), "Read."))
    )
    assert list(near["rain_mm"]) == approx([9, 24]) and set(near["doubts"]) == {"Goiânia: Estimated."}
    with pytest.raises(ev.InputError, match=r"1,9\d\d km from the scene"):
        water_account(wet_season[1:], FIELD, rain=Gauge(rain, "Recife", -8.05, -34.9))
