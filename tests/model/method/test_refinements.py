"""`metric-auto`, `blend` and the vegetation's ET, against values worked by hand from their definitions."""

import numpy as np
import pytest
from pytest import approx

import evapolab as ev

from made_up import gradient, surface_scene, weather_for

COLD, HOT, BEYOND, BARE_BEYOND, COOL, LAKE = ((row, 3) for row in range(6))


@pytest.fixture(scope="module")
def scene():
    """The simulated bands have a near infrared of 0.15 (1 + NDVI)."""
    ndvi, ts = gradient()
    for pixel, values in {
        COLD: (0.67, 297),
        HOT: (0.28, 313),
        BEYOND: (0.6, 325),
        BARE_BEYOND: (0.08, 325),
        COOL: (0.8, 285),
        LAKE: (-0.3, 296),
    }.items():
        ndvi[pixel], ts[pixel] = values
    return surface_scene(ndvi, ts)


def run_on(scene, preset="metric-auto", rain=None, **settings):
    weather = weather_for(scene, days=32 if rain else 1, rain=rain)
    return ev.run(
        scene, weather, preset, cold_xy=scene.grid.xy(*COLD), hot_xy=scene.grid.xy(*HOT), **settings
    )


def test_each_anchor_gets_the_et_of_its_cover(scene):
    """The covers are (0.67 − 0.15)/0.65 = 0.8 and (0.28 − 0.15)/0.65 = 0.2."""
    etrf = run_on(scene)["etrf"].values
    assert (etrf[COLD], etrf[HOT]) == approx((1.05 * 0.8, 0.2 + 0.8 * 0.1), abs=0.003)
    assert run_on(scene, hot_etrf=0)["etrf"].values[HOT] == approx(0.2, abs=0.003)
    assert "(Ke = 0.1)" in " ".join(run_on(scene).notes)


def test_rain_wets_the_soil_of_the_hot_anchor(scene):
    run = run_on(scene, rain={2: 40}, heat_limits=False, cold_etrf=1.4)
    ke = float(run["ke"][HOT])
    assert ke > 0.3 and run["etrf"].values[HOT] == approx(0.2 + 0.8 * ke, abs=0.003)


def test_the_limits_act_only_beyond_the_anchors_and_keep_the_balance(scene):
    run, free = run_on(scene), run_on(scene, heat_limits=False)
    etrf, unlimited = run["etrf"].values, free["etrf"].values
    assert (etrf[BEYOND], etrf[BARE_BEYOND], etrf[COOL]) == approx((0.28, 1.25 * 0.08, 1.05), abs=1e-4)
    assert free["le"].values[BEYOND] < 0 and unlimited[COOL] > 1.05
    assert etrf[20, 20] == unlimited[20, 20] and etrf[LAKE] == unlimited[LAKE]
    np.testing.assert_allclose(run["rn"] - run["g"] - run["h"], run["le"], atol=1e-3)


def test_vegetation_et_is_of_alfalfa_and_not_for_water(scene):
    alfalfa = float(run_on(scene)["reference_et_daily"][COLD])
    for run in (run_on(scene, "sebal"), run_on(scene, reference="grass")):
        et = run["et_vegetation"].values
        assert (et[BEYOND], et[COOL], et[10, 0]) == approx((0.75 * alfalfa, alfalfa, alfalfa), rel=1e-5)
        assert et[LAKE] == 0


def test_level_1_bands_are_corrected_before_ndvi_gives_et(talca):
    """The air adds more to the red than to the near infrared, so NDVI at the ground is higher on plants."""
    green = talca["ndvi"].values > 0.5
    assert (talca["ndvi_surface"] - talca["ndvi"]).values[green].min() > 0.03
    story = talca.explain(talca.calibration.hot.x, talca.calibration.hot.y, "et_vegetation")
    assert story["et_vegetation"] == approx(1.25 * story["ndvi_surface"] * story["reference_et_daily"])


def test_the_blend(scene):
    """At NDVI 0.6 the near infrared is 0.24, so the vegetation's 0.75 is cut to 3 × 0.24."""
    run = run_on(scene, "blend")
    et, alfalfa = run["et_daily"].values, float(run["reference_et_daily"][COLD])
    assert et[BEYOND] == approx((0.35 * 0.28 + 0.65 * 0.72) * alfalfa, rel=1e-4)
    assert et[BARE_BEYOND] == approx(0.1 * alfalfa, rel=1e-4)
    np.testing.assert_array_equal(run["et_balance"], run_on(scene)["et_daily"])
    assert et[LAKE] == run["et_balance"].values[LAKE] > 0
    assert run.explain(*scene.grid.xy(*BEYOND))["et_daily"] == approx(et[BEYOND])


def test_a_green_field_that_is_hot_is_flagged(scene):
    for preset, settings in (("blend", {}), ("metric-auto", {}), ("metric", {"disagreement_limit": 2})):
        flagged = run_on(scene, preset, **settings)["quality"].values & ev.Quality.DISAGREEMENT > 0
        assert flagged[BEYOND] and not (flagged[COLD] or flagged[BARE_BEYOND] or flagged[LAKE])
    assert not (run_on(scene, "metric")["quality"] & ev.Quality.DISAGREEMENT).any()


def test_a_line_that_would_fall_takes_the_cold_anchor_as_a_full_crop():
    """A desert: the cold anchor is as bare as the hot one and cooler, so it has more energy for H."""
    scene = surface_scene(0.2, gradient()[1])
    run = run_on(scene).with_settings(hot_xy=scene.grid.xy(1, 39))
    assert run["etrf"].values[COLD] == approx(1.05, abs=0.003) and "taken as a full crop" in " ".join(
        run.notes
    )


def test_typed_weather_without_the_days_alfalfa(scene, tmp_path):
    longitude, latitude = scene.grid.centre
    typed = {"air_temperature": 24, "relative_humidity": 45, "wind_speed": 2}
    weather = ev.read_weather(typed, latitude=latitude, longitude=longitude, elevation=200, wind_height=2)
    assert np.isnan(
        ev.load_run(ev.run(scene, weather, "sebal").save(tmp_path / "a", "all"))["et_vegetation"][COLD]
    )
    with pytest.raises(ev.InputError, match="alfalfa_et_daily"):
        ev.run(scene, weather, "sebal", vegetation_weight=0.5)


@pytest.mark.parametrize("sample", ["cerrado", "cerrado-modis"])
def test_a_blend_in_blocks_is_the_same_and_is_saved(sample, tmp_path):
    sample = ev.samples.load(sample)
    whole = ev.run(sample.scene, sample.weather, "blend")
    cold, hot = whole.calibration.cold, whole.calibration.hot
    anchors = {"cold_xy": (cold.x, cold.y), "hot_xy": (hot.x, hot.y)}
    saved = ev.load_run(whole.with_settings(survey_pixels=5000, **anchors).save(tmp_path / "a"))
    np.testing.assert_allclose(saved["et_daily"], whole["et_daily"], atol=1e-4)
    assert "Likely error: where blend gave" in saved.summary()


def test_an_own_step_reaches_the_blend_or_is_said_not_to(scene):
    bare = run_on(scene, "blend").with_step("et_vegetation", lambda ndvi: 0 * ndvi)
    assert bare["et_daily"].values[COLD] == approx(0.35 * bare["et_balance"].values[COLD])
    assert "not made from" not in bare.notes[-1]
    assert "not made from" in run_on(scene).with_step("et_balance", lambda ndvi: 0 * ndvi).notes[-1]
