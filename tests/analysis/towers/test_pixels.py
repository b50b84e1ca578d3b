"""A table of pixels goes through the wiring of a scene."""

import numpy as np
import pandas as pd
import pytest
from pages import DOCS, filled
from pytest import approx
from validation import pixel_tables, radiation
from validation.ranges import Ranges, fitted
from validation.savanna import Savanna
from validation.tower_pixels import Towers

import evapolab as ev
from evapolab.analysis import model_pixels
from evapolab.model.method.tower_errors import ERRORS

from made_up import gradient, surface_scene, weather_for

BANDS = ("blue", "green", "red", "nir", "swir1", "swir2")
ROW = {
    **{"time": "2020-07-15T17:00:00Z", "latitude": 41.2, "longitude": -96.5, "elevation": 360},
    **dict(zip(BANDS, (0.03, 0.06, 0.04, 0.4, 0.2, 0.09), strict=True)),
    **{"ts": 303, "cold_ts": 299, "hot_ts": 319, "cold_ndvi": 0.85, "hot_ndvi": 0.15},
    **{"air_temperature": 300, "vapour_pressure": 1.8, "wind_speed": 3, "shortwave_daily": 320},
}


def made_up_rows(*changes):
    return pd.DataFrame([ROW | change for change in changes])


def rows_of(run, rows, columns):
    """Pixels of a run as a table, with all that the run knew of them and of its anchors."""
    found = {
        n: run[n].values[rows, columns] for n in ("air_temperature", "vapour_pressure", "wind_speed", "ke")
    }
    for side, place in (
        ("", (rows, columns)),
        ("cold_", run.calibration.cold),
        ("hot_", run.calibration.hot),
    ):
        at = run.grid.index(place.x, place.y) if side else place
        found |= {side + name: run[name].values[at] for name in (*BANDS, "ts", "ts_datum", "elevation")}
    found["longitude"], found["latitude"] = run.grid.to_lonlat(*run.grid.xy(rows, columns))
    day = run.weather.around(run.time)
    found |= {"shortwave": day.shortwave, "shortwave_daily": day.table["shortwave"].mean(), "time": run.time}
    return pd.DataFrame(found).assign(alfalfa_et_daily=run["reference_et_daily"].values[rows, columns])


@pytest.mark.parametrize(
    ("preset", "settings"),
    [
        *((preset, {}) for preset in ("sebal", "metric", "metric-auto", "blend", "sebal-semiarid", "auto")),
        (
            "blend",
            {
                "savi_l": 0.4,
                "g_method": "bastiaanssen",
                "shortwave_method": "measured",
                "calm_wind": "tasumi",
            },
        ),
    ],
)
def test_pixels_and_anchors_of_a_scene_give_that_scenes_values(preset, settings):
    ndvi, ts = gradient()
    ndvi[0, :5], ts[1] = -0.2, ts[1] + 9
    scene = surface_scene(ndvi, ts, elevation=200 + np.random.default_rng(1).uniform(0, 3, ts.shape))
    run = ev.run(scene, weather_for(scene, 32, rain={4: 30}), preset, sun_position="per_pixel", **settings)
    rows, columns = np.divmod(np.arange(0, 1600, 3), 40)
    found = model_pixels(rows_of(run, rows, columns), preset, **settings)
    # A row's anchors have the row's own sun, and here they lie up to a kilometre away.
    for layer, within in {"rn": 0.01, "g": 0.01, "h": 0.2, "le": 0.2, "et_daily": 0.003, "water": 0}.items():
        np.testing.assert_allclose(found[layer], run[layer].values[rows, columns], atol=within)


@pytest.fixture(scope="module")
def towers(data):
    return Towers(data / "towers")


@pytest.mark.parametrize(
    ("preset", "layer", "settings", "expected"),
    [
        ("sebal", "et_daily", {}, (1.95, -1.30, 1.67)),
        ("metric", "et_daily", {}, (1.75, -1.17, 1.56)),
        ("metric", "et_vegetation", {}, (1.37, -0.08, 0.95)),
        ("metric-auto", "et_daily", {"heat_limits": False}, (1.58, -0.78, 1.28)),
    ],
)
def test_real_towers_give_the_scores_of_a_separate_calculation(towers, preset, layer, settings, expected):
    unmeasured = towers.table.drop(
        columns=towers.table.filter(regex="site|cover|scene|tower|geesebal").columns
    )
    found = towers.scores(model_pixels(unmeasured, preset, **settings)[layer])
    assert (found["RMSE"], found["Cropland bias"], found["Cropland MAE"]) == approx(expected, abs=0.03)


@pytest.mark.parametrize(("preset", "rmse", "mae"), [("metric-auto", 1.58, 1.20), ("blend", 1.33, 0.99)])
def test_the_refined_presets_keep_their_lead(towers, preset, rmse, mae):
    et = towers.results[preset]["et_daily"]
    assert et.notna().all() and towers.scores(et)["RMSE"] < rmse and towers.scores(et)["Cropland MAE"] < mae


@pytest.fixture(scope="module")
def savanna(data):
    return Savanna(data / "towers")


def test_the_new_presets_give_the_scores_of_a_separate_calculation(towers, savanna):
    expected = {"pt-jpl": (1.43, 1.13, -0.85), "auto": (1.23, 0.97, -0.43), "covered": (1.19, 0.92, -0.30)}
    for name, scores in expected.items():
        found = towers.scores((towers.results | {"covered": towers.with_cover})[name]["et_daily"])
        assert (found["RMSE"], found["Cropland MAE"], found["Cropland bias"]) == approx(scores, abs=0.03)
    expected = {"blend": (1.42, 1.85, 1.85), "pt-jpl": (0.82, 0.85, 0.56), "auto": (0.87, 0.92, 0.59)}
    for name, scores in expected.items():
        assert savanna.results[name]["et_daily"].notna().all()
        assert list(savanna.scores(name).values())[:3] == approx(scores, abs=0.03)


def test_the_stated_errors_are_those_of_the_towers_and_hold_at_others(towers, savanna):
    ranges = Ranges(towers, savanna)
    assert list(ERRORS) == ranges.presets
    for preset, stated in ERRORS.items():
        assert np.concatenate(fitted(ranges.days(preset))) == approx(np.concatenate(stated), abs=0.011)
    held = ranges.held("auto")
    assert 0.75 <= held["Cropland"] <= 0.85 and 0.75 <= held["Dry savanna"] <= 0.85


def test_auto_takes_rows_with_and_without_anchors():
    anchors = ["cold_ts", "hot_ts", "cold_ndvi", "hot_ndvi"]
    table = made_up_rows({}, dict.fromkeys(anchors), {"hot_ts": 300}, {"hot_ndvi": 0.7}, {"wind_height": 2})
    found, bare = model_pixels(table), model_pixels(table.drop(columns=anchors))
    assert found["anchored"].tolist() == [1, 0, 0, 0, 1] and not (found["remark"] + bare["remark"]).any()
    assert found["et_moist"][0] == approx(model_pixels(table[:1], "blend")["et_daily"][0])
    greenness = model_pixels(table[:1], "blend", vegetation_weight=1)["et_daily"][0]
    assert [*found["et_moist"][1:4], *bare["et_moist"]] == approx([greenness] * 8)
    with pytest.raises(ev.InputError, match="no column 'cold_ndvi'"):
        model_pixels(table.drop(columns=anchors), "sebal")


def test_cover_gives_cropland_and_wetland_to_blend():
    dry = {"nir": 0.2, "swir1": 0.3}
    table = made_up_rows(*(dry | {"cover": cover} for cover in ("CRO", " wetland", "SAV", None)))
    assert model_pixels(table)["share"].tolist() == [1, 1, 0, 0]
    with pytest.raises(ev.InputError, match="holds 'soja'"):
        model_pixels(table.assign(cover="soja"))


def test_rows_of_other_sensors_and_wind_heights_do_not_change_each_other():
    table = made_up_rows({"wind_height": 2}, {"wind_height": 10}, {"wind_height": 2, "nir2": 0.35})
    together = model_pixels(table)
    assert together.equals(pd.concat(model_pixels(table[n : n + 1]) for n in range(3)))
    # Tasumi's weights for MODIS bands 1 to 7.
    weights, bands = (
        (0.215, 0.215, 0.242, 0.129, 0.101, 0.062, 0.036),
        (0.04, 0.4, 0.03, 0.06, 0.35, 0.2, 0.09),
    )
    assert together["albedo"][2] == approx(np.dot(weights, bands))


def test_a_bad_row_spoils_only_itself():
    table = made_up_rows(
        {},
        {"red": None},
        {"ts": 30},
        {"hot_ts": 300},
        {"time": "2020-07-15"},
        {"time": None},
        {"nir": -9999},
        {"longitude": 96.5},
        {},
    ).set_axis(list("aabcdefgh"))
    before, found = table.copy(), model_pixels(table, "blend")
    assert table.equals(before) and found.index.equals(table.index)
    assert found["et_daily"].notna().tolist() == [True, *[False] * 7, True]
    words = [
        "red is missing",
        "ts is out of",
        "not 2 K warmer",
        "a date alone",
        "time is missing",
        "nir is missing",
        "sun is",
    ]
    assert all(word in remark for word, remark in zip(words, found["remark"].iloc[1:], strict=False))
    assert found.iloc[0].equals(model_pixels(made_up_rows({}), "blend").iloc[0])
    assert model_pixels(table.iloc[:0], "sebal").empty


def test_rows_pass_the_checks_of_a_scene():
    dark, bright = ({band: ROW[band] + shift for band in BANDS} for shift in (-0.2, 0.2))
    found = model_pixels(
        made_up_rows({"latitude": -41.2}, dark, bright, {"shortwave_daily": 120}, {}), "sebal"
    )
    assert found["et_daily"].notna().tolist() == [False, False, True, True, True]
    for word, remark in zip(("latitude", "albedo", "offset", "under half"), found["remark"], strict=False):
        assert word in remark
    assert found["remark"].iloc[-1] == ""


@pytest.mark.parametrize("time", ["2020-07-15 12:00-05:00", "2020-07-15 17:00", 1594832400000])
def test_the_same_moment_written_otherwise(time):
    assert model_pixels(made_up_rows({"time": time}), "sebal").equals(model_pixels(made_up_rows({}), "sebal"))


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"air_temperature": 27}, "add 273.15"),
        ({"nir": 4000}, "scale and offset"),
        ({"vapour_pressure": 18}, "hPa"),
        ({"shortwave_daily": 27.6}, "11.574"),
        ({"time": "07/08/2020 17:00"}, "not a time"),
        ({"cold_ts_datum": 301}, "no column 'ts_datum'"),
        ({"hot_red": 0.2}, "no column 'hot_blue'"),
    ],
)
def test_a_column_that_cannot_be_right_is_refused(change, words):
    with pytest.raises(ev.InputError, match=words):
        model_pixels(made_up_rows(change), "sebal")


def test_settings_that_belong_to_scenes():
    with pytest.warns(UserWarning, match="No effect.*anchors, path_albedo"):
        model_pixels(made_up_rows({}), "sebal", path_albedo=0.04, anchors="ensemble", savi_l=0.3)
    with pytest.raises(ev.InputError, match='solver="root"'):
        model_pixels(made_up_rows({}), "sebal", solver="iteration")


def test_the_validation_page_is_current(towers, savanna):
    made = (
        {make.__name__: make(towers) for make in (pixel_tables.presets, pixel_tables.kinds)}
        | radiation.tables()
        | savanna.tables()
    )
    page = DOCS / "validation.md"
    assert "58.4" in made["rn"] and filled(page, made) == page.read_text(encoding="utf-8")
