"""Choosing anchors, and refusing to."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy.ndimage import binary_dilation

import evapolab as ev

from made_up import at, gradient, surface_scene, weather_for


def run_on(scene, preset="sebal", *, weather=None, **settings):
    return ev.run(scene, weather_for(scene, **weather or {}), preset, **settings)


def clear_land(run):
    ndvi, ts = run["ndvi"].values, run["ts"].values
    land = ~binary_dilation(np.isnan(ts), np.ones((7, 7))) & (ndvi >= 0)
    land &= (run["nir"].values >= 0.05) | (run["swir1"].values >= 0.03)
    return ndvi[land], ts[land], run["albedo"].values[land]


def test_percentile_pools_follow_the_rule(talca):
    ndvi, ts, _ = clear_land(talca)
    green, bare = ts[ndvi >= np.percentile(ndvi, 95)], ts[ndvi <= np.percentile(ndvi, 10)]
    cold, hot = green[green <= np.percentile(green, 20)], bare[bare >= np.percentile(bare, 80)]
    found = talca.calibration
    assert (found.cold_pool.size, found.hot_pool.size) == (cold.size, hot.size)
    assert (found.cold.ts, found.hot.ts) == approx((cold.mean(), hot.mean()), abs=0.2)


def test_ensemble_has_its_own_thresholds_and_keeps_the_spread(talca):
    ndvi, ts, albedo = clear_land(talca)
    hot = (ndvi <= np.percentile(ndvi, 5)) & (ts >= np.percentile(ts, 90)) & (albedo < 0.23)
    found = talca.with_settings(anchors="ensemble").calibration
    assert found.hot_pool.size == hot.sum() and len(found.pairs) == 2500
    slopes = [(h.dt - c.dt) / (h.ts - c.ts) for c in found.cold_anchors for h in found.hot_anchors]
    assert found.slope == approx(np.median(slopes)) and np.std(slopes) > 0
    assert talca.with_settings(anchors="ensemble", hot_albedo_max=0.3).settings.hot_albedo_max == 0.3
    assert (
        talca.with_settings(anchors="ensemble").with_settings(anchors="percentile").settings == talca.settings
    )


def test_extremes_and_station(talca):
    ndvi, ts, _ = clear_land(talca)
    extremes = talca.with_settings(anchors="extremes").calibration
    assert extremes.cold.water and extremes.hot.ts == ts[ndvi < 0.3].max()
    run = talca.with_settings(preset="sebal-station", reference="grass")
    warm = run.calibration.hot
    assert (warm.x, warm.y) == approx((283350, 6077530), abs=1)
    assert at(run["etrf"], warm.x, warm.y) == approx(1, abs=0.002)
    assert any('calm_wind="daily_mean"' in note for note in run.notes)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"hot_albedo_max": 0.01}, "hot pool is empty.*hot_albedo_max"),
        ({"anchors": "extremes"}, "no open water"),
        ({"anchors": "manual"}, "needs cold_xy"),
        ({"cold_xy": (8.7, 50.8), "hot_xy": (8.8, 50.8)}, "cold_xy.*outside the scene.*EPSG:32632"),
        ({"cold_xy": (484400, 5628000), "hot_xy": (483400, 5628000)}, "swapped"),
    ],
)
def test_errors_name_the_filter_and_the_cure(settings, words):
    run = run_on(surface_scene(*gradient()), **settings)
    assert np.isfinite(run["rn"]).all()
    with pytest.raises(ev.CalibrationError, match=words):
        run["et_daily"]


def test_the_plain_iteration_gives_up_in_calm_air(talca):
    calm = talca.with_settings(overpass_wind=0.15, calm_wind="as_measured")
    assert (
        calm.calibration.iteration_failure and np.isfinite(calm["h"]).sum() == np.isfinite(calm["ts"]).sum()
    )
    with pytest.raises(ev.CalibrationError, match=r'plain iteration failed.*solver="root"'):
        calm.with_settings(solver="iteration")["h"]


def test_a_uniform_scene_is_refused():
    with pytest.raises(ev.CalibrationError, match="no contrast"):
        run_on(surface_scene(np.full((10, 10), 0.4), 300))["et_daily"]


def test_middling_ndvi_everywhere_is_doubted():
    _, ts = gradient()
    run = run_on(surface_scene(0.48 - (ts - 297) / 120, ts))
    assert any("Doubtful cold anchor" in note for note in run.notes)


def test_forest_and_water_only_is_doubted(data):
    scene = ev.open_scene(data / "landsat" / "para-tm-1988")
    with pytest.raises(ev.CalibrationError, match="no contrast"):
        run_on(scene, min_anchor_contrast=5)["et_daily"]
    assert any("Doubtful" in note for note in run_on(scene, min_anchor_contrast=0.5).notes)


@pytest.mark.parametrize("name", ["montana-tm-1997", "montana-oli-2015", "ghana-etm-2012"])
def test_cloud_is_never_the_cold_anchor(data, name):
    # The Ghana scene is all green, and its anchors lie only 1.3 K apart.
    cold = run_on(ev.open_scene(data / "landsat" / name), min_anchor_contrast=1).calibration.cold
    assert cold.ndvi > 0.5 and cold.albedo < 0.3 and cold.ts > 283


def test_nearly_all_cloud_is_an_error_with_the_share():
    mask = np.full((40, 40), ev.Quality.CLOUD)
    mask[:4, :4] = 0
    with pytest.raises(ev.InputError, match=r"99\.0 %"):
        run_on(surface_scene(*gradient(), mask))["ndvi"]


def test_pixels_beyond_the_anchors_are_flagged():
    run = run_on(surface_scene(*gradient()), cold_xy=(483400, 5628000), hot_xy=(484400, 5628000))
    cold, hot, quality = run.calibration.cold, run.calibration.hot, run["quality"].values
    ts = run["ts"].values
    assert ((quality & ev.Quality.COLDER_THAN_COLD_ANCHOR > 0) == (ts < cold.ts)).all() and (
        ts < cold.ts
    ).any()
    assert ((quality & ev.Quality.HOTTER_THAN_HOT_ANCHOR > 0) == (ts > hot.ts)).all()
    negative = quality & ev.Quality.NEGATIVE_ET > 0
    assert negative.any() and (run["le"].values[negative] < 0).all()
    assert (run["et_daily"].values[negative] == 0).all()


def test_anchors_stay_inside_the_land_cover_mask():
    cover = np.zeros((40, 40))
    cover[30:] = 39
    run = run_on(surface_scene(*gradient(), land_cover=cover))
    assert run.grid.index(run.calibration.cold.x, run.calibration.cold.y)[0] >= 30


def test_rain_wets_the_hot_anchor():
    scene = surface_scene(*gradient())
    wet = run_on(scene, "metric", weather={"days": 32, "rain": {3: 30}})
    hot, ke = wet.calibration.hot, float(wet["ke"].mean())
    assert 0.1 < ke < 0.7 and at(wet["etrf"], hot.x, hot.y) == approx(ke, abs=0.002)
    with pytest.raises(ev.CalibrationError, match="still wet"):
        wet.with_settings(hot_ke_max=0.1)["h"]
    unknown = run_on(scene, "metric", weather={"days": 10, "rain": {4: 30}})
    assert any("Rain is not known" in note for note in unknown.notes)


def test_where_the_station_is(marburg):
    weather = marburg.weather
    away = ev.run(marburg.scene, replace(weather, latitude=weather.latitude + 0.5), "sebal")
    assert any("55.0 km outside" in note for note in away.notes)
    with pytest.raises(ev.InputError, match="swapped"):
        ev.run(
            marburg.scene, replace(weather, latitude=weather.longitude, longitude=weather.latitude), "sebal"
        )


def test_no_measured_sunshine(marburg):
    run = run_on(marburg.scene, weather={"sunshine": False})
    assert any("taken as clear" in note for note in run.notes) and 2 < float(run["et_daily"].mean()) < 7
    with pytest.raises(ev.InputError, match="no solar radiation"):
        run.with_settings(shortwave_method="measured")["rn"]


def test_dt_follows_ts_at_the_datum():
    """Half-way between the anchors, 1,000 m of height is 6.5 K of the line, at the same measured Ts."""
    ndvi, ts = gradient()
    elevation = np.full(ts.shape, 200.0)
    elevation[20, 20] = 1200
    scene = surface_scene(ndvi, np.tile(ts[0], (40, 1)), elevation=elevation)
    run = ev.run(scene, weather_for(scene), "sebal", cold_xy=scene.grid.xy(5, 0), hot_xy=scene.grid.xy(5, 39))
    hot = run.calibration.hot.dt  # at 315 K; the cold anchor has 0 at 297 K
    low = 18 * 20 / 39
    assert float(run["dt"][10, 20]) == pytest.approx(hot * low / 18, rel=1e-3)
    assert float(run["dt"][20, 20]) == pytest.approx(hot * (low + 6.5) / 18, rel=1e-3)


def test_the_reference_crop_changes_no_flux(cerrado, tmp_path):
    """METRIC's 1.05 is a fraction of alfalfa, whichever crop ETrF is reported for."""
    alfalfa = ev.run(cerrado.scene_on("2021-04-24"), cerrado.weather, "metric")
    grass = alfalfa.with_settings(reference="grass")
    np.testing.assert_array_equal(grass["le"], alfalfa["le"])
    assert any("fractions of alfalfa" in note for note in grass.notes)
    assert ev.load_run(grass.save(tmp_path / "a", "le")).with_settings().settings == grass.settings


def test_a_cold_etrf_of_ones_own_is_of_the_reference_crop(cerrado, tmp_path):
    run = ev.run(cerrado.scene, cerrado.weather, "metric", reference="grass", cold_etrf=1.05)
    cold = run.calibration.cold
    assert run.explain(cold.x, cold.y)["etrf"] == pytest.approx(1.05, abs=0.005)
    assert any("ET may be too low" in note for note in run.notes)
    assert ev.load_run(run.save(tmp_path / "a", "le")).with_settings().settings == run.settings
