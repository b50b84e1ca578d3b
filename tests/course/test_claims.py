"""What the lessons say will happen, happens. The figures here are those in their text."""

import numpy as np
import pytest
from pytest import approx

import evapolab as ev

from made_up import at

CANE = (641715, 8033385)
TEIXEIRA = dict.fromkeys(
    ("air_emissivity_method", "albedo_method", "emissivity_method", "ts_method"), "teixeira"
)


@pytest.fixture(scope="module")
def run(cerrado, season):
    return season[cerrado.scenes.index(cerrado.scene)]


@pytest.fixture(scope="module")
def score(cerrado, season):
    towers = [ev.analysis.close_balance(tower) for tower in cerrado.towers]

    def score(variable="et_daily", **settings):
        return ev.compare(
            [r.with_settings(**settings) for r in season], towers, variables=variable
        ).scores.iloc[0]

    return score


def change(run, layer="et_daily", **settings):
    return (run.with_settings(**settings)[layer] - run[layer]).values


def reach(values):
    return np.percentile(np.abs(values), 98)


def test_the_pixel_worked_by_hand(run):
    pixel = run.explain(*CANE)
    typed = {"blue": 0.092, "green": 0.091, "red": 0.065, "nir": 0.406, "swir1": 0.246, "swir2": 0.107}
    typed |= {
        "elevation": 780,
        "albedo": 0.18,
        "ndvi": 0.725,
        "lai": 3.2,
        "thermal_radiance": 9.56,
        "rn": 432,
    }
    typed |= {"cos_zenith": 0.676, "dr": 0.971, "transmissivity": 0.766, "air_emissivity": 0.755}
    typed |= {"blending_wind": 6.87, "z0m": 0.121, "air_density": 1.06, "dt": 1.6}
    assert {name: pixel[name] for name in typed} == approx(typed, rel=0.007)
    assert (pixel["ts"], pixel["air_temperature"]) == approx((301.1, 297.0), abs=0.05)
    assert pixel["ef"] == approx(2 / 3, abs=0.02) and pixel["rn_daily"] == approx(110, abs=1)
    assert pixel["rah"] / 17.4 == approx(0.8, abs=0.03)


def test_lessons_0_and_6(run, score):
    loose = {"cold_ndvi_percentile": 50, "cold_ts_percentile": 90}
    assert (score().rmse, score(**loose).rmse) == approx((1.3, 1.9), abs=0.05)
    assert (change(run, **loose) > 0).mean() > 0.7
    cold, hot = run.calibration.cold, run.calibration.hot
    assert run.with_settings(**loose).calibration.cold.ts - cold.ts == approx(5, abs=0.7)
    assert (hot.ts - cold.ts, hot.dt) == approx((15, 4.5), abs=0.5)
    with pytest.raises(ev.CalibrationError):
        run.with_settings(hot_albedo_max=0.1)["h"]
    ways = [run.with_settings(anchors=way) for way in ("percentile", "ensemble", "extremes", "station")]
    assert np.ptp([float(way["et_daily"].mean()) for way in ways]) == approx(0.5, abs=0.06)
    assert ways[3].calibration.hot.ts - ways[3].calibration.cold.ts == approx(3, abs=0.3)


def test_lesson_1(run):
    assert change(run, "albedo", path_albedo=0.04) == approx(-0.017, abs=0.0005)
    more, ef = change(run, path_albedo=0.04), run["ef"].values
    assert more.max() == approx(0.15, abs=0.03) and more[ef > 0.8].mean() > 3 * more[ef < 0.2].mean()
    water = run["water"].values > 0
    ways = [
        run.with_settings(albedo_method=m)["albedo"].values[water].mean()
        for m in ("top_of_atmosphere", "band_by_band", "teixeira")
    ]
    assert ways[2] > 2 * max(ways[:2])
    own = run.with_settings(albedo_method="band_by_band", albedo_weights="spectrum")
    high, low = (ev.steps.weights_from_spectrum(*ev.steps.solar_spectrum(z, 20, 1000)) for z in (30, 75))
    assert (high[0], low[0], high[3], low[3]) == approx((0.24, 0.22, 0.32, 0.34), abs=0.005)
    assert reach(change(own, spectrum_zenith=75)) < 0.12
    effects = [
        reach(change(own, "albedo", **s))
        for s in ({"spectrum_elevation": 4000}, {"spectrum_water": 1}, {"spectrum_zenith": 75})
    ]
    assert effects[0] == min(effects)


def test_lesson_2(run, score):
    metric = run.with_settings(preset="metric")
    assert float(metric.with_settings(savi_l=0.5)["lai"].mean()) < 0.5 * float(metric["lai"].mean())
    assert [score("g", preset="metric", savi_l=soil).rmse for soil in (0.1, 0.5)] == approx([15, 33], abs=0.5)
    assert 0.2 < reach(change(metric, savi_l=0.5)) < 0.5


def test_lesson_3(cerrado, season, run):
    corrected = {"thermal_correction": "standard_atmosphere"}
    assert (
        change(run, "ts", **corrected).mean() == approx(3, abs=0.3) and reach(change(run, **corrected)) < 0.1
    )
    ridge = run["slope"].values > 8
    assert np.percentile(change(run, sun_on_slopes=True)[ridge], [2, 98]) * [-1, 1] == approx(
        [1.3, 1], abs=0.7
    )
    assert change(run, lapse_rate=0)[run["elevation"].values > 950].mean() > 0.2
    assert ev.analysis.ts_against_air(season, cerrado.weather)["difference"].between(0, 4).all()
    assert run.calibration.hot.ts - 297.0 == approx(13, abs=1)


def test_lessons_4_and_5(run, score):
    teixeira = {"air_emissivity_method": "teixeira"}
    assert change(run, "rn", **teixeira).mean() == approx(30, abs=2) and reach(change(run, **teixeira)) < 0.05
    assert [score("rn", **s).rmse for s in ({}, teixeira, {"shortwave_method": "measured"})] == approx(
        [24, 45, 14], abs=0.6
    )
    tasumi = run.with_settings(g_method="tasumi")
    assert tasumi.calibration.hot.g - run.calibration.hot.g == approx(25, abs=3)
    assert reach(change(run, g_method="tasumi")) == approx(0.2, abs=0.05)
    assert change(run, "g", **TEIXEIRA).mean() > 0 and score("g", **TEIXEIRA).rmse > score("g").rmse
    rows = ev.analysis.model_overpasses(
        ev.samples.load("overpasses").table, g=lambda rn: 0.1 * rn, measured_rn=True
    )
    assert ev.analysis.scores(rows["g"], rows["g_tower"]).rmse > 43


def test_lesson_7(run):
    bench, passes = ev.lab.explore_iteration(), {}
    for wind in (6.73, 2, 1.2, 0.9, 0.8):
        bench.widgets["wind"].value = wind
        passes[wind] = len(bench.result.passes)
    assert (passes[6.73], round(passes[2], -1), passes[0.8]) == (10, 20, 1) and min(
        passes[1.2], passes[0.9]
    ) > 40
    plain = run.with_settings(solver="iteration", calm_wind="as_measured")
    assert change(plain, "h", overpass_wind=1.7).mean() / float(plain["h"].mean()) == approx(-0.1, abs=0.04)
    with pytest.raises(ev.CalibrationError):
        plain.with_settings(overpass_wind=0.2)["h"]
    assert np.isfinite(plain.with_settings(overpass_wind=0.2, solver="root")["h"]).all()
    assert change(plain.with_settings(anchors="extremes"), "h", anchors="station").mean() > 0


def test_lesson_8(run, score):
    assert 1 / 3 < change(run, rn24_method="sine").mean() / float(run["et_daily"].mean()) < 0.45
    assert (score().bias, score(rn24_method="sine").bias) == approx((0.5, 1.9), abs=0.05)
    other = run.with_settings(daily_method="reference_fraction")
    assert at(other["et_daily"] - run["et_daily"], *CANE) == approx(1, abs=0.25)
    assert (other["et_daily"] - run["et_daily"]).values[run["ndvi"].values > 0.8].mean() == approx(2, abs=0.3)

    twitchell = ev.samples.load("twitchell")
    closed = ev.analysis.close_balance(twitchell.towers[0], low_ratio=0.6, high_ratio=1.4)
    days = (
        ev.analysis.fractions_by_hour(closed, twitchell.weather)
        .query("9 < hour < 16")
        .groupby("date")[["ef", "etrf"]]
    )
    assert (days.std() / days.mean()).median().tolist() == approx([0.11, 0.11], abs=0.005)
    bench = ev.lab.explore_fractions(closed, twitchell.weather)
    morning = bench.result
    assert morning.loc["bias"].tolist() == approx([-0.8, 0.5], abs=0.05)
    bench.widgets["hour"].value = 13.25
    assert (bench.result.loc["rmse"] < morning.loc["rmse"]).all()
    bench.widgets["hour"].value = 15.75
    assert bench.result.loc["rmse"].is_monotonic_increasing


def test_lesson_9(cerrado, season, score):
    twitchell = ev.samples.load("twitchell")
    kept = {
        low: ev.analysis.close_balance(twitchell.towers[0], low_ratio=low).days for low in (0.8, 0.75, 0.7)
    }
    share = {low: days["et"].notna().mean() for low, days in kept.items()}
    assert share[0.8] == approx(0.5, abs=0.03) and share[0.75] < 0.9 <= share[0.7]
    days = kept[0.7].dropna()
    assert days["et_measured"].mean() / days["et"].mean() == approx(0.9, abs=0.04)
    simple = ev.analysis.scores(
        0.4 * ev.analysis.daily_reference_et(twitchell.weather).reindex(days.index), days["et"]
    )
    assert abs(simple.bias) < 0.3 and simple.r2 < 0.3
    unclosed = ev.compare(season, cerrado.towers, variables="et_daily", correct=False).scores.iloc[0]
    footprint = ev.compare(season, cerrado.towers, variables="et_daily", sampling="footprint").scores.iloc[0]
    assert unclosed.bias == approx(0.8, abs=0.05) and footprint.rmse == approx(score().rmse, abs=0.02)


@pytest.fixture(scope="module")
def region():
    sample = ev.samples.load("cerrado-modis")
    return sample, ev.run_series(sample.scenes, sample.weather, "metric-cerrado")


def test_lesson_10(region):
    sample, series = region
    run = series[10]
    assert run.scene is sample.scene and any("-22.8 K per unit" in note for note in run.notes)
    blocky = change(run, sharpening=False)
    assert np.nanmean(blocky) == approx(0.1, abs=0.05) and np.nanpercentile(np.abs(blocky), 98) > 2
    assert np.nanmean(blocky[run["land_cover"].values == 3]) < 0
    biases = [
        ev.compare([r.with_settings(cold_etrf=v) for r in series], sample.towers, variables="et_daily")
        .scores["bias"]
        .item()
        for v in (1.05, 0.85)
    ]
    assert biases == approx([2.6, 1.5], abs=0.05)
    assert -0.3 < ev.analysis.rain_against_albedo(sample.gauges, series[6], days=15)["r"].item() < 0


def test_lesson_11(region):
    sample, series = region
    runs = [run.with_settings(cold_etrf=0.85) for run in series]
    season = ev.analysis.total_et(runs, "2021-05-01", "2021-09-30")
    means = ev.analysis.by_class(season, "et_total").set_index("zone")["mean"]
    assert (means.idxmax(), means.idxmin()) == ("forest", "soy") and 100 < means["soy"] < 200
    wetter = ev.analysis.total_et(
        [run.with_settings(hot_etrf=0.1) for run in runs], "2021-05-01", "2021-09-30"
    )
    assert 20 < ev.analysis.by_class(wetter, "et_total").set_index("zone")["mean"]["soy"] - means["soy"] < 100
    assert (
        ev.analysis.change_between_years(runs, 2020, 2021, "05-01", "09-30")["et_change"] > 0
    ).mean() < 0.2
    both = ev.analysis.against_mod16(runs, sample.mod16)
    assert (both["ours"] > 1.3 * both["mod16"]).all()


def test_lessons_12_and_13(cerrado, season, run):
    anchors, methods = (f(run)["et_std"] for f in (ev.analysis.anchor_spread, ev.analysis.method_spread))
    assert float(anchors.mean()) == approx(0.1, abs=0.02) and methods.mean() > 2 * anchors.mean()
    assert methods.where(run["ndvi"] > 0.8).mean() > 0.6
    ranking = ev.analysis.rank_settings(run).set_index("setting")["mean absolute change"]
    assert set(ranking.index[:2]) == {"rn24_method", "daily_method"} and set(ranking.index[2:4]) == {
        "cold_etrf",
        "hot_etrf",
    }
    assert ranking["savi_l"] < ranking["albedo_method"] == approx(ranking.iloc[0] / 5, abs=0.02)
    woodland = ev.compare(season, cerrado.towers[1], variables="et_daily").scores["rmse"].item()
    assert woodland > 3 * at(methods, 646935, 8037105)
    own = ev.run(ev.open_scene(cerrado.folder / "SIM_L8_20210729"), cerrado.weather)
    assert all(abs(change(own, anchors=way).mean()) < 0.5 for way in ("ensemble", "extremes"))
