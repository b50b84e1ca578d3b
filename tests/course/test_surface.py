"""Lessons 0 to 3 say what their cells and explorers really show."""

import numpy as np
from pytest import approx

import evapolab as ev

CORRECTED = {"thermal_correction": "standard_atmosphere"}
ALBEDOS = ("top_of_atmosphere", "band_by_band", "teixeira")


def compared(sample, variable="et_daily", preset="sebal", **settings):
    """As in an explorer: all dates, and the towers closed where they can be."""
    towers = [ev.analysis.close_balance(tower) if sample.simulated else tower for tower in sample.towers]
    return ev.compare(sample.runs(preset, **settings), towers, variables=variable)


def score(*what, **settings):
    return compared(*what, **settings).scores.iloc[0]


def change(run, layer="et_daily", **settings):
    return (run.with_settings(**settings)[layer] - run[layer]).values


def reach(values):
    return np.nanpercentile(np.abs(values), 98)


def test_start_here(take):
    lesson = take(0)
    run, sample, mead = lesson["run"], lesson["sample"], lesson["mead"]
    cold, hot = run.calibration.cold, run.calibration.hot
    lesson.says("they are {15} K apart", hot.ts - cold.ts)
    assert (cold.h, hot.le) == approx((0, 0), abs=0.01) and lesson["le"] == approx(lesson["pixel"]["le"])

    poor = {"cold_ndvi_percentile": 50, "cold_ts_percentile": 100}
    moved = run.with_settings(**poor).calibration.cold
    assert all(30 < index < 270 for index in run.grid.index(moved.x, moved.y))  # it stays in sight
    lesson.says("a field that is {6} K warmer", moved.ts - cold.ts)
    lesson.says("grows from {1.3} to {2.0} mm/day", score(sample).rmse, score(sample, **poor).rmse)
    assert (change(run, **poor) > 0).mean() > 0.7
    assert reach(change(run, "savi", savi_l=1)) > 0.25 and reach(change(run, savi_l=1)) < 0.2

    real = compared(mead)
    found, pairs = real.scores.iloc[0], real.pairs
    lesson.says(
        "On {7} tower days, SEBAL has a bias of {+0.76} mm/day and an RMSE of {1.55}",
        *found[["n", "bias", "rmse"]],
    )
    lesson.says("measured {3.4} mm/day on average", pairs["measured"].mean())
    assert 0.4 < found.rmse / pairs["measured"].mean() < 0.5
    lesson.says("gives {1.1} mm where the tower measured {3.5}", *pairs.iloc[0][["modelled", "measured"]])
    assert (pairs["modelled"] > pairs["measured"]).tolist() == [False] + 6 * [True]
    first, greener = lesson["real"], lesson["real"].with_settings(hot_ndvi_percentile=50)
    lesson.says("**Hot: NDVI below** to {50}", greener.settings.hot_ndvi_percentile)
    lesson.says("falls from {4.7} to {4.3}", first["et_daily"].mean(), greener["et_daily"].mean())
    assert greener.calibration.hot.ts < first.calibration.hot.ts
    assert greener.calibration.hot.ndvi > first.calibration.hot.ndvi
    assert score(mead, hot_ndvi_percentile=50).rmse == approx(found.rmse, abs=0.06)


def test_albedo(take):
    lesson = take(1)
    run, cane, mead, real = lesson["run"], lesson["cane"], lesson["mead"], lesson["place"]
    np.testing.assert_allclose(lesson["nir"], run["nir"], atol=2e-4)
    np.testing.assert_allclose(lesson["albedo"], run["albedo"], atol=1e-4)
    assert lesson["yours"] == approx(lesson["library"], abs=1e-5)
    top, tau, albedo = (lesson[name].sel(cane) for name in ("albedo_toa", "tau", "albedo"))
    lesson.says("({0.136} − {0.03}) / {0.766}² = {0.18}", top, run.settings.path_albedo, tau, albedo)
    water, ndvi = run["water"].values > 0, run["ndvi"].values
    assert lesson["albedo"].values[water].mean() < lesson["albedo_toa"].values[water].mean()

    visible = 100 * lesson["weights"].iloc[:3].sum()
    lesson.says("have {81} % of the weight in SEBAL's set, and {55} %", *visible)
    maps = [run.with_settings(albedo_method=way)["albedo"] for way in ALBEDOS]
    assert lesson["by_metric"] == approx(float(maps[1].sel(cane)), abs=1e-4)
    assert lesson["mixed"] > 1.3 * max(lesson["by_metric"], albedo)
    crops, bare, lake = (
        [one.values[where].mean() for one in maps] for where in (ndvi > 0.75, ~water & (ndvi < 0.3), water)
    )
    assert np.ptp(crops) < 0.02
    lesson.says("SEBAL gives {0.21} and METRIC {0.17}", *bare[:2])
    lesson.says("SEBAL gives {0.06}, METRIC {0.01} and Teixeira {0.12}", *lake)

    high, low, humid = (
        ev.steps.weights_from_spectrum(*ev.steps.solar_spectrum(zenith, vapour, 1000))
        for zenith, vapour in ((30, 20), (75, 20), (30, 60))
    )
    lesson.says("falls from {0.24} to {0.22}", high[0], low[0])
    lesson.says("rises from {0.32} to {0.34}", high[3], low[3])
    assert humid[4] < high[4] and change(lesson["own"], "albedo", spectrum_zenith=75)[ndvi > 0.75].min() > 0
    lesson.says("by about {0.1} mm/day at most", reach(change(lesson["own"], spectrum_zenith=75)))

    for place in (run, real):
        lesson.says("by {0.017} in both scenes", -np.nanmean(change(place, "albedo", path_albedo=0.04)))
        more, ef = change(place, path_albedo=0.04), place["ef"].values
        assert more[ef > 0.8].mean() > 3 * more[ef < 0.2].mean()
    lesson.says("rises by {0.14} mm/day", np.nanmean(more))
    found = [score(mead, albedo_method=way) for way in ALBEDOS]
    lesson.says("from {+0.76} to {+0.89}", found[0].bias, score(mead, path_albedo=0.04).bias)
    lesson.says(
        "{1.55} mm/day with **top of atmosphere**, {1.64} with **band by band** and {1.55}",
        *(one.rmse for one in found),
    )
    lesson.says("from {7} tower days", found[0].n)


def on_the_same_anchors(run, **settings):
    cold, hot = run.calibration.cold, run.calibration.hot
    return run.with_settings(anchors="manual", cold_xy=(cold.x, cold.y), hot_xy=(hot.x, hot.y), **settings)


def test_vegetation_indices(take):
    lesson = take(2)
    run, metric, sample, index = lesson["run"], lesson["metric"], lesson["sample"], lesson["index"]
    np.testing.assert_allclose(lesson["ndvi"], run["ndvi"], atol=1e-5)
    pixel = run.explain(**lesson["cane"])
    assert [lesson[name] for name in ("r", "n", "savi", "lai")] == approx(
        [pixel[name] for name in ("red", "nir", "savi", "lai")], rel=2e-3
    )
    lesson.says("(the line L = {0}) falls from {0.68} to {0.41}", 0, *index["L = 0"].iloc[[0, -1]])
    lesson.says("L = {0.5}, SAVI only goes from {0.37} to {0.35}", 0.5, *index["L = 0.5"].iloc[[0, -1]])
    best = (0.20 - 0.02) * (0.75 + 0.50) / (0.75 - 0.50) - (0.20 + 0.02)
    lesson.says("L = {0.68} would remove the soil", best)
    assert np.ptp(ev.steps.savi(lesson["pixel_red"], lesson["pixel_nir"], best)) < 1e-9
    lesson.says("{7} % of the pixels are at the cap", 100 * (run["lai"] == 6).mean())

    huete = metric.with_settings(savi_l=0.5)
    lesson.says("LAI falls from {1.03} to {0.47}", metric["lai"].mean(), huete["lai"].mean())
    lesson.says("meant for L = {0.1}", metric.settings.savi_l)
    g, et = (
        [score(sample, variable, "metric", savi_l=soil) for soil in (0.1, 0.5)]
        for variable in ("g", "et_daily")
    )
    lesson.says("grows from {15} to {33} W/m²", *(one.rmse for one in g))
    lesson.says("goes from {2.55} to {2.47} mm/day", *(one.rmse for one in et))
    assert min(one.bias for one in et) > 1.5

    cold, hot = np.diff(lesson["anchors"].values, axis=0)[[0, 2]]
    lesson.says("rises by {11} W/m², so $H$ falls by {11}", cold[1], -cold[2])
    assert abs(cold[3]) < 0.1 and abs(hot).max() < 0.1 and reach(change(metric, "ts", savi_l=0.5)) < 0.4
    line = metric.calibration
    frozen = huete.with_step("dt", lambda ts_datum: line.slope * ts_datum + line.intercept)
    falls = [
        (metric["et_daily"] - one["et_daily"]).where(metric["lai"] > 2).mean() for one in (huete, frozen)
    ]
    lesson.says("an LAI above {2}, ET falls by {0.17} mm/day", 2, falls[0])
    lesson.says("it would fall by {0.39}", falls[1])

    real, mead = lesson["real"], lesson["mead"]
    both = (real, real.with_settings(savi_l=0.5))
    lesson.says("LAI falls from {1.9} to {0.9}", *(one["lai"].mean() for one in both))
    lesson.says("rises from {73} to {94}", *(one["g"].mean() for one in both))
    fall = float((real["et_daily"] - both[1]["et_daily"]).mean())
    lesson.says("ET falls by {0.27}", fall)
    assert 0 < (real["et_daily"] - on_the_same_anchors(real, savi_l=0.5)["et_daily"]).mean() < fall / 2
    before, after = (compared(mead, "et_daily", "metric", savi_l=soil) for soil in (0.1, 0.5))
    lesson.says("from {2.00} to {2.04}", before.scores.rmse.iloc[0], after.scores.rmse.iloc[0])
    moves = after.pairs["modelled"] - before.pairs["modelled"]
    lesson.says("by up to {0.5} mm", moves.abs().max())
    assert np.sign(moves).tolist() == [1, -1, -1, -1, 1, 1, 1]
    lesson.says("only {7} tower days", len(moves))
    x, y = real.grid.from_lonlat(mead.towers[0].longitude, mead.towers[0].latitude)
    leaves = [real.with_settings(lai_method=way).explain(x, y)["lai"] for way in ("cubic", "logarithmic")]
    lesson.says("an LAI of {3.5} (cubic) and {5.0} (logarithmic)", *leaves)


def test_surface_temperature(take):
    lesson = take(3)
    run, cane, mead, real = lesson["run"], lesson["cane"], lesson["mead"], lesson["real"]
    np.testing.assert_allclose(lesson["ts"], run["ts"], atol=0.01)
    np.testing.assert_allclose(lesson["corrected"], run.with_settings(**CORRECTED)["ts"], atol=0.01)
    assert lesson["radiance"].sel(cane) == approx(9.559, abs=5e-4)
    lesson.says("this gives {774} and {1320}", 1.191e8 / 10.9**5, 14388 / 10.9)
    lesson.says("about {1.5} % for each kelvin", 100 * lesson["k2"] / 300**2)
    gap = lesson["ts"] - lesson["tb"]
    assert gap.min() > 0
    lesson.says("{1.4} K on the cane, and up to {2.2} K", gap.sel(cane), gap.max())
    lower, usual = (ev.steps.surface_temperature(9.56, e, lesson["k1"], lesson["k2"]) for e in (0.97, 0.98))
    lesson.says("{0.01} in emissivity is an error of about {0.7} K", 0.98 - 0.97, lower - usual)
    added = np.diff(lesson["table"].values)[:, 1]
    lesson.says("adds {2.1} K at the cold anchor and {3.9} K", added[0], added[2])

    lesson.says("about {3} K warmer", change(run, "ts", **CORRECTED).mean())
    most = abs(change(run, **CORRECTED)).max()
    lesson.says("by under {0.1} mm/day everywhere", most)
    assert most < 0.1
    steep, facing = run["slope"].values > 8, np.cos(np.radians(run["aspect"].values - 41.35))
    sunlit = change(run, sun_on_slopes=True)
    lesson.says("gain {0.7} mm/day on average", sunlit[steep & (facing > 0.5)].mean())
    lesson.says("face away lose {0.9}", -sunlit[steep & (facing < -0.5)].mean())
    lesson.says("ridge gains {0.3}", change(run, lapse_rate=0)[run["elevation"].values > 950].mean())

    lesson.says(
        "becomes {2.7} K warmer, and its mean ET rises by {0.05}",
        *(np.nanmean(change(real, layer, **CORRECTED)) for layer in ("ts", "et_daily")),
    )
    lesson.says("from {1.55} to {1.56}", score(mead).rmse, score(mead, **CORRECTED).rmse)
    right = score(mead, "et_daily", "metric")
    cooling = -np.nanmean(change(real.with_settings(preset="metric"), "ts", path_radiance=2.0))
    lesson.says("almost {10} K cooler", cooling)
    lesson.says("from {2.00} to {2.02}", right.rmse, lesson["rmse"])
    lesson.says("small: {7} tower days", right.n)

    towers = lesson["towers"]
    typical = towers[towers["h_tower"].between(200, 300)].groupby("Cover")["difference"].median()
    lesson.says(
        "between {200} and {300} W/m², the forest is typically {1} K warmer than the air, "
        "and the shrubs are {11} K",
        *(200, 300, *typical),
    )
