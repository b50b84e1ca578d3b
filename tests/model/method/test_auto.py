"""The presets `pt-jpl` and `auto` on whole scenes."""

import numpy as np
import pytest
from pytest import approx

import evapolab as ev
from evapolab import steps

from made_up import command, gradient, surface_scene, weather_for

WET = (646830, 8038200, 648630, 8040000)  # a corner of `cerrado` with no dry ground
PLACE = {"latitude": -17.77, "longitude": -49.63, "elevation": 772, "wind_height": 2}
TYPED = {"air_temperature": 25, "relative_humidity": 40, "wind_speed": 2.5, "shortwave_daily": 220}


def layers(run, *names):
    return (run[name].values for name in names)


@pytest.fixture(scope="module")
def auto(cerrado):
    return ev.run(ev.open_scene(cerrado.folder / "SIM_L8_20210830"), cerrado.weather)


def test_the_default_weighs_blend_and_pt_jpl_by_the_moisture_index(auto):
    assert auto.preset == "auto" and "evapolab's own mix, not a published method" in auto.summary()
    ndmi, water = layers(auto, "ndmi", "water")
    share = np.where(water == 1, 1, np.clip((ndmi + 0.1) / 0.4, 0, 1))
    blend, pt_jpl = (auto.with_settings(preset=name)["et_daily"].values for name in ("blend", "pt-jpl"))
    np.testing.assert_allclose(auto["share"], share, atol=1e-6)
    np.testing.assert_allclose(auto["et_daily"], share * blend + (1 - share) * pt_jpl, atol=1e-4)
    assert (share == 0).mean() > 0.1 and (share == 1).mean() > 0.1


def test_land_cover_gives_cropland_to_blend(auto, cerrado):
    covered = ev.run(cerrado.scene_on("2021-08-30"), cerrado.weather)
    cover, share = layers(covered, "land_cover", "share")
    assert (
        np.nanmin(share[np.isin(cover, (20, 39, 41))])
        == 1
        > np.nanmean(auto["share"].values[cover == 39]) + 0.9
    )
    assert np.nanmean(share[cover == 15]) < 0.2  # pasture


def test_land_cover_does_not_make_a_bare_field_moist_for_another_presets_range(cerrado):
    run = ev.run(cerrado.scene_on("2021-08-30"), cerrado.weather, preset="sebal")
    cover, ndmi, et, water = layers(run, "land_cover", "ndmi", "et_daily", "water")
    bare = (cover == 39) & (ndmi < -0.1) & (water == 0)
    high = ev.analysis.error_range(run)["et_high"].values
    assert bare.sum() > 1000
    np.testing.assert_allclose(high[bare], 2.07 + 0.56 * et[bare], atol=1e-3)  # the line for dry cover


def test_the_parts_of_pt_jpl_add_up_and_the_balance_closes(auto):
    run = auto.with_settings(preset="pt-jpl")
    *parts, et, rn, g, h, le = layers(
        run, "transpiration", "soil_evaporation", "interception", "et_daily", "rn", "g", "h", "le"
    )
    np.testing.assert_allclose(sum(parts), et, atol=1e-4)
    np.testing.assert_allclose(h + le, rn - g, atol=1e-3)
    assert run.calibration is None and "dt" not in run and "transpiration" not in auto


@pytest.mark.parametrize("solver", ["root", "iteration"])
def test_without_anchors_greenness_stands_for_blend(solver, tmp_path):
    ndvi = np.full((30, 30), 0.8)
    ndvi[0] = -0.3
    scene = surface_scene(ndvi, 298.0)
    run = ev.run(scene, weather_for(scene), solver=solver)
    with pytest.raises(ev.CalibrationError):
        run.with_settings(preset="blend").check()
    et, alfalfa, pt_jpl = layers(run, "et_daily", "reference_et_daily", "et_pt_jpl")
    np.testing.assert_allclose(et[1:], 3 * 0.27 * alfalfa[1:], rtol=1e-5)  # held by its near infrared, 0.27
    assert (et[0] == pt_jpl[0]).all() and et[0].min() > 2  # open water
    saved = ev.load_run(run.save(tmp_path / "run", "all"))
    assert saved.calibration is None and any("no usable anchors" in note for note in saved.notes)
    assert saved.explain(*scene.grid.xy(5, 5))["et_daily"] == approx(et[5, 5])


def test_a_rainforest_is_mapped(data):
    scene = ev.open_scene(data / "landsat" / "para-tm-1988")
    for preset in ("auto", "pt-jpl"):
        run = ev.run(scene, weather_for(scene), preset)
        assert 2 < float(run["et_daily"].median()) < 7


def test_anchors_set_by_hand_are_not_dropped(auto):
    cold, hot = ((anchor.x, anchor.y) for anchor in (auto.calibration.cold, auto.calibration.hot))
    with pytest.raises(ev.CalibrationError):
        auto.with_settings(cold_xy=hot, hot_xy=cold)["et_daily"]


def test_with_no_daily_reference_the_share_is_zero(auto):
    run = auto.with_inputs(weather=ev.read_weather(TYPED, **PLACE))
    assert float(run["share"].max()) == 0 and "the share is 0" in run.summary()
    np.testing.assert_allclose(run["et_daily"], run.with_settings(preset="pt-jpl")["et_daily"], atol=1e-4)
    with pytest.raises(ev.InputError, match="Type grass_et_daily"):
        run["kc"]


def test_kc_is_of_grass_whatever_the_reference(auto):
    weather = ev.read_weather(TYPED | {"alfalfa_et_daily": 7, "grass_et_daily": 5}, **PLACE)
    run = ev.run(auto.scene, weather, "sebal")
    np.testing.assert_allclose(run["kc"], run["et_daily"] / 5, rtol=1e-6)


def test_modis_takes_bands_2_and_6():
    sample = ev.samples.load("cerrado-modis")
    run = ev.run(sample.scene, sample.weather)
    nir, swir1, ndmi, et, mask = layers(run, "nir", "swir1", "ndmi", "et_daily", "ts")
    np.testing.assert_allclose(ndmi, steps.ndmi(nir, swir1), atol=1e-6)
    assert run.calibration is not None and (np.isfinite(et) == np.isfinite(mask)).all()


def test_nothing_is_computed_until_it_is_asked_for():
    scene = surface_scene(*gradient())
    run = ev.run(scene, weather_for(scene))
    run._repr_html_()
    assert "not computed yet" in repr(run._graph["ndvi"])


def test_a_series_says_which_dates_had_no_anchors(cerrado, tmp_path, capsys):
    scenes = [ev.open_scene(cerrado.folder / f"SIM_L8_2021{day}", aoi=WET) for day in ("0323", "0424")]
    scenes.append(ev.open_scene(cerrado.folder / "SIM_L8_20210526"))
    series = ev.run_series(scenes, cerrado.weather, out=tmp_path / "series")
    line = "These dates were made without anchors, and the others with: 2021-03-23, 2021-04-24."
    assert line in repr(series) and line in ev.analysis.total_et(series).notes
    assert command("run", "--sample", "cerrado", "--out", tmp_path / "run") == 0
    assert ev.load_run(tmp_path / "run").preset == "auto"
