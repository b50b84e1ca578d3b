"""`auto` tells and saves only the way that a scene, or a row of a table, took."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import evapolab as ev

from made_up import gradient, surface_scene, weather_for

ROW = {
    **{"time": "2021-08-30T13:20:00Z", "latitude": -17.8, "longitude": -49.6, "elevation": 770, "ts": 305},
    **{"blue": 0.03, "green": 0.06, "red": 0.06, "nir": 0.3, "swir1": 0.18, "swir2": 0.1},
    **{"air_temperature": 299, "vapour_pressure": 1.2, "wind_speed": 2.5, "shortwave_daily": 240},
}
ANCHORS = {"cold_ts": 298, "cold_ndvi": 0.85, "hot_ts": 318, "hot_ndvi": 0.15}


def auto(ndvi, ts):
    scene = surface_scene(ndvi, ts)
    return ev.run(scene, weather_for(scene))


@pytest.fixture(scope="module")
def forest():
    return auto(np.full((30, 30), 0.8), 298.0)


@pytest.mark.parametrize("layer", ["et_daily", "h"])
def test_a_story_without_anchors_leaves_them_out(forest, layer):
    story = forest.explain(*forest.grid.xy(5, 5), layer)
    assert "no value" not in str(story) and "anchors" not in str(story)
    assert story[layer] == approx(float(forest[layer][5, 5]), rel=1e-5)


def test_a_story_with_anchors_has_blends_equations():
    run = auto(*gradient())
    mixed, blend = (
        {line.name: line for line in one.explain(*run.grid.xy(5, 20)).lines}
        for one in (run, run.with_settings(preset="blend"))
    )
    assert mixed["h"] == blend["h"] and mixed["et_moist"].numbers == blend["et_daily"].numbers
    assert mixed["et_daily"].value == approx(float(run["et_daily"][5, 20]), rel=1e-5)


def test_an_own_step_that_needs_anchors_is_called_idle_without_them(forest):
    assert "not made from that layer" in forest.with_step("h", lambda rn: 0.2 * rn).notes[-1]


def test_open_water_gives_greenness_no_weight():
    ndvi = np.full((30, 30), 0.8)
    ndvi[:18] = -0.3
    assert "on average 40% of the weight goes to greenness" in auto(ndvi, 298.0).summary()


def test_all_layers_are_saved_with_no_daily_reference(forest, tmp_path):
    typed = {"air_temperature": 22, "relative_humidity": 50, "wind_speed": 2.5, "shortwave_daily": 300}
    weather = ev.read_weather(typed, latitude=50.8, longitude=8.8, elevation=200, wind_height=2)
    saved = ev.load_run(forest.with_inputs(weather=weather).save(tmp_path / "run", "all"))
    np.testing.assert_array_equal(saved["et_daily"], saved["et_pt_jpl"])


def test_a_row_with_part_of_its_anchors_has_none():
    rows = [ROW | ANCHORS, *(ROW | ANCHORS | {name: np.nan} for name in ANCHORS)]
    found, alone = (ev.analysis.model_pixels(pd.DataFrame(table)) for table in (rows, [ROW]))
    assert found["anchored"].tolist() == [1, 0, 0, 0, 0]
    assert found["et_daily"][1:].tolist() == approx([alone["et_daily"][0]] * 4)


def test_a_modis_row_needs_no_anchors_beside_rows_that_have_their_bands():
    bands = {f"cold_{band}": ROW[band] for band in ("blue", "green", "red", "nir", "swir1", "swir2")}
    rows = [ROW | ANCHORS | bands, ROW | {"nir2": 0.28}]
    found, alone = (ev.analysis.model_pixels(pd.DataFrame(table)) for table in (rows, rows[1:]))
    assert found["et_daily"][1] == approx(alone["et_daily"][0])


def test_pt_jpl_reads_no_anchors():
    tables = ([ROW], [ROW | {"cold_ts_datum": 25}])
    plain, odd = (ev.analysis.model_pixels(pd.DataFrame(table), "pt-jpl") for table in tables)
    pd.testing.assert_frame_equal(plain, odd)


def test_the_note_names_greenness_only_where_it_has_weight():
    run = auto(*gradient())
    assert "goes to the anchors and greenness, and" in str(run.notes)
    assert "goes to the anchors, and" in str(run.with_settings(preset="sebal", model="auto").notes)
