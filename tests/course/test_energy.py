"""Lessons 4 to 7: what their text says is what their cells and explorers give."""

import numpy as np
import pytest
from pytest import approx

import evapolab as ev
from evapolab.lab.explorer import Explorer

from made_up import at

CANE = (641715, 8033385)
TEIXEIRA, TASUMI = {"air_emissivity_method": "teixeira"}, {"g_method": "tasumi"}


def change(run, layer="et_daily", **settings):
    return run.with_settings(**settings)[layer] - run[layer]


def explorers(lesson):
    return [thing for thing in lesson.shown if isinstance(thing, Explorer)]


def compared(explorer, variable="et_daily", **controls):
    """The scores and pairs that an explorer shows with its controls set like this."""
    for name, value in controls.items():
        explorer.widgets[name].value = value
    comparison = explorer.comparison
    scores = comparison.scores.xs(variable, level="variable").iloc[0]
    pairs = comparison.pairs[comparison.pairs["variable"] == variable]
    if controls:
        explorer.widgets["reset"].click()
    return scores, pairs.assign(error=pairs["modelled"] - pairs["measured"], date=pairs["date"].astype(str))


def rmse(explorer, variable="et_daily", **controls):
    return compared(explorer, variable, **controls)[0]["rmse"]


def at_real_towers(variable, **methods):
    rows = ev.analysis.model_overpasses(ev.samples.load("overpasses").table, **methods)
    return ev.analysis.scores(rows[variable], rows[f"{variable}_tower"])["rmse"], rows


def test_net_radiation(take):
    lesson = take(4)
    says, run, real = lesson.says, lesson["run"], lesson["real"]
    cane, (simulated, mead) = run.explain(*CANE), explorers(lesson)
    says(
        r"$\cos Z$ is {0.676}, $d_r$ is {0.971} and $\tau$ is {0.766}. The air is at {297.0} K, with an "
        "emissivity of {0.755}",
        *(cane[name] for name in ("cos_zenith", "dr", "transmissivity", "air_temperature", "air_emissivity")),
    )
    says(
        "albedo of {0.18}, an emissivity of {0.98} and a temperature of {301.1} K",
        *(cane[name] for name in ("albedo", "emissivity", "ts")),
    )
    sun, sky, ground = lesson["sun"], lesson["sky"], lesson["ground"]
    says("emits {66} % as much as the sun delivers", 100 * ground / sun)
    says("the sky returns {73} %", 100 * sky / ground)
    assert (lesson["rn_cane"], lesson["rn_step"]) == approx((cane["rn"], cane["rn"]), abs=1.5)
    assert abs(lesson["rn"] - run["rn"]).mean() < 2 and lesson["net_long"].max() < 0
    water, ndvi = run["water"] > 0, run["ndvi"]
    kept = [run["rn"].where(kind).mean() for kind in (water, ndvi > 0.7, ~water & (ndvi < 0.25))]
    assert kept == sorted(kept, reverse=True)

    says("$R_n$ rises by {31} W/m²", change(run, "rn", **TEIXEIRA).mean(), within=0.6)
    says("grows from {24} to {45} W/m²", rmse(simulated, "rn"), rmse(simulated, "rn", **TEIXEIRA))
    says("falls to {14} W/m²", measured := rmse(simulated, "rn", shortwave_method="measured"))

    best, rows = at_real_towers("rn")
    others = (at_real_towers("rn", air_emissivity_method=name)[0] for name in ("allen", "teixeira"))
    says("{1,065} overpasses of the instrument ECOSTRESS over {63} flux", len(rows), rows["site"].nunique())
    says("RMSE of {58} W/m², Allen's {65} and Teixeira's {81}", best, *others)
    says("is {4} times the best", best / measured)
    says("{13} % of the mean", 100 * best / rows["rn_tower"].mean())
    says("grows to {79} W/m²", at_real_towers("rn", shortwave_method="clear_sky")[0])
    says("the error is about {60} W/m²", best, within=3)

    rise = change(real, "rn", **TEIXEIRA).mean()
    says("rises by {33} W/m², or {6} %", rise, 100 * rise / real["rn"].mean())
    says("by less than {0.01} mm/day", max(abs(change(real, **TEIXEIRA).mean()), 0.01), within=1e-9)
    for score in (rmse(mead), rmse(mead, **TEIXEIRA)):
        says("stays at {1.55} mm/day", score)


def test_soil_heat_flux(take):
    lesson = take(5)
    says, run, real = lesson.says, lesson["run"], lesson["real"]
    cane, g = run.explain(*CANE), lesson["day"]["G"]
    says("$G$ reaches {81} W/m² near midday", g.max())
    says("is only {11} W/m²", g.mean())
    assert 11 < g.idxmax() < 14 and (g[(g.index < 5) | (g.index > 20)] < 0).all()
    says(
        "{432} W/m², a temperature of {28} °C, an albedo of {0.18}, an NDVI of {0.725} and an LAI of {3.2}",
        cane["rn"],
        cane["ts"] - 273.15,
        *(cane[name] for name in ("albedo", "ndvi", "lai")),
    )
    assert (lesson["g_sebal"], lesson["g_metric"]) == approx((lesson["by_sebal"], lesson["by_metric"]))
    assert abs(lesson["share"] * run["rn"] - run["g"]).max() < 0.01
    assert run["g"].where(run["water"] > 0).mean() > run["g"].where(run["water"] == 0).max()

    before, after = run.calibration.hot, run.with_settings(**TASUMI).calibration.hot
    says("Its $G$ rises by {26} W/m²", after.g - before.g)
    assert before.h - after.h == approx(after.g - before.g, abs=0.01)
    says(
        "rises by {15} W/m², and its mean ET by only {0.05} mm/day",
        *(change(run, layer, **TASUMI).mean() for layer in ("g", "et_daily")),
    )

    bastiaanssen, rows = at_real_towers("g", measured_rn=True)
    tasumi, constant = at_real_towers("g", measured_rn=True, **TASUMI)[0], rows["g_tower"].std(ddof=0)
    says("at {63} **real** flux towers", rows["site"].nunique())
    says("measured $G$ is {47} W/m²", rows["g_tower"].mean())
    says("RMSE of {42} W/m², and Tasumi's of {56}", bastiaanssen, tasumi)
    says("would be {56} W/m²", constant)
    says("only {24} % better", 100 * (1 - bastiaanssen / constant))
    says("it is {33} W/m² too high", (rows["g"] - rows["g_tower"])[rows["cover"] == "CRO"].mean())
    says("a pixel is {70} m wide", 70)  # ECOSTRESS's grid
    assert rows["g_tower"].mean() / rows["rn_tower"].mean() == approx(0.1, abs=0.01)
    assert tasumi > constant and lesson["scores"]["rmse"] > bastiaanssen

    mead = explorers(lesson)[1]
    says("by {20} W/m² and more", min(abs(change(real, "g", **TASUMI)).quantile(0.98), 20))
    says("mean ET changes by {0.02} mm/day", change(real, **TASUMI).mean())
    says("from {1.55} to {1.56} mm/day", rmse(mead), rmse(mead, **TASUMI))
    in_sebal, in_metric = (
        change(run.with_settings(preset=model), water_g_share=0.1).where(run["water"] > 0).mean()
        for model in ("sebal", "metric")
    )
    assert abs(in_sebal) < 0.1 and in_metric > 1
    mine, ndvi = lesson["mine"], run["ndvi"].where(run["water"] == 0)
    assert mine["g"].where(ndvi > 0.7).mean() > mine["g"].where(ndvi < 0.25).mean()
    assert abs(mine["et_daily"] - run["et_daily"]).mean() < 0.1


def test_anchor_pixels(take):
    lesson = take(6)
    says, run = lesson.says, lesson["run"]
    cane, cold, hot = run.explain(*CANE), run.calibration.cold, run.calibration.hot
    for row, anchor in (
        ("{295.6} | {466} | {27} | {15.7} | {1.075}", cold),
        ("{311.0} | {371} | {72} | {15.2} | {1.021}", hot),
    ):
        says(row, anchor.ts_datum, anchor.rn, anchor.g, anchor.rah, anchor.air_density)
    says(
        r"{301.15} K, $R_n - G$ = {387} W/m², $r_{ah}$ = {13.5} s/m and $\rho$ = {1.059}",
        cane["ts_datum"],
        available := cane["rn"] - cane["g"],
        cane["rah"],
        cane["air_density"],
    )
    says("lies {36} % of the way", 100 * cane["dt"] / hot.dt)
    says("gives {33} % of its", 100 * cane["h"] / available)
    assert (lesson["dt_hot"], lesson["h_cane"]) == approx((hot.dt, cane["h"]), rel=0.005)
    assert abs(lesson["dt"] - run["dt"]).max() < 0.01
    corrected = {"thermal_correction": "standard_atmosphere"}
    assert change(run, "ts", **corrected).mean() > 2.5 and abs(change(run, **corrected)).mean() < 0.05

    simulated, mead = explorers(lesson)
    loose = {"cold_ndvi_percentile": 50, "cold_ts_percentile": 90}
    assert list(simulated._controls)[:2] == list(loose)  # the manual's screenshot moves these two
    says("warms by {5.6} K", run.with_settings(**loose).calibration.cold.ts - cold.ts)
    says("from {1.3} to {1.9} mm/day", rmse(simulated), rmse(simulated, **loose))
    assert change(run, **loose).mean() > 0.5
    says("down to {0.1}", darkest := 0.1)
    with pytest.raises(ev.CalibrationError):
        run.with_settings(hot_albedo_max=darkest)["h"]
    rules = lesson["rules"].astype(float)
    et = rules.iloc[:, 2]
    says("differs by {0.5} mm/day", np.ptp(et))
    says("about {30} % of its value", 100 * np.ptp(et) / et.mean(), within=3)
    says(
        "only {3} K apart, so a small",
        rules.loc["station", "Hot Ts [K]"] - rules.loc["station", "Cold Ts [K]"],
    )

    advected = run.with_settings(cold_etrf=1.05).calibration.cold
    says("$ET_r$ is {0.703} mm/h", run["reference_et_hourly"].mean())
    says("becomes {16.3} s/m", advected.rah)
    assert (lesson["h_metric"], lesson["dt_metric"]) == approx((advected.h, advected.dt), rel=0.02)
    ke = lesson["ke"]
    says("On day {4} the soil still evaporates {33} %", 4, 100 * ke[4])
    says("on day {7} only {4} %", 7, 100 * ke[7])
    assert ke[4] == approx(ev.steps.bare_soil_balance([0] * 3, [6] * 3, 8.5, 20)) and run["ke"].max() < 0.001

    found = lesson["found"]
    june, august, september = (row for _, row in found.iterrows())
    says("from {0.38} to {0.71}", found["Slope a"].min(), found["Slope a"].max())
    says("an NDVI of {0.34}", august["Hot NDVI"])
    says("an NDVI of only {0.68}", september["Cold NDVI"])
    says("only {7.6} K apart", june["Hot minus cold Ts [K]"])
    assert august["Hot minus cold Ts [K]"] / june["Hot minus cold Ts [K]"] == approx(2, abs=0.1)

    (start, pairs), (metric, moved) = compared(mead), compared(mead, cold_etrf=1.05)
    says("from {+0.76} to {+0.18} mm/day", start["bias"], metric["bias"])
    says("from {1.55} to {1.21}", start["rmse"], metric["rmse"])
    fall = pairs["modelled"] - moved["modelled"]
    assert abs(fall.iloc[0]) < 0.1 and (fall.iloc[1:] > 0.4).all() and (pairs["error"].iloc[1:] > 0).all()
    says("measured {3.5} mm, and SEBAL gives {1.1}", *pairs.iloc[0][["measured", "modelled"]])
    says(
        "raises that to {3.1}, and a hotter hot anchor to {3.0}",
        *(
            compared(mead, **hot)[1]["modelled"].iloc[0]
            for hot in ({"hot_etrf": 0.3}, {"hot_ts_percentile": 99})
        ),
    )
    says("$K_e$ of {0.01}", lesson["real_runs"][0]["ke"].mean())
    fields = pairs[pairs["date"] == "2001-08-13"].set_index("tower")[["measured", "modelled"]]
    gap = fields.loc["US-Ne1"] - fields.loc["US-Ne3"]
    says("measured {1.9} mm less", gap["measured"])
    says("difference of only {0.4} mm", gap["modelled"])


def check_the_air_by_hand(lesson):
    says, run = lesson.says, lesson["run"]
    cane, cold, hot = run.explain(*CANE), run.calibration.cold, run.calibration.hot
    says(
        "measures {3.47} m/s at {2} m, over plants {0.3} m tall",
        cane["wind_speed"],
        run.weather.wind_height,
        run.settings.station_vegetation_height,
    )
    says(
        r"SAVI of {0.658}, $\rho$ = {1.059} kg/m³ and $dT$ = {1.60} K",
        cane["savi"],
        cane["air_density"],
        cane["dt"],
    )
    assert (lesson["ub"], lesson["z0m"]) == approx((cane["blending_wind"], cane["z0m"]), rel=0.002)
    neutral = [at(lesson["rah_all"], anchor.x, anchor.y) for anchor in (cold, hot)]
    says("is {35} times as rough", cold.z0m / hot.z0m)
    says("only {37} % smaller", 100 * (1 - neutral[0] / neutral[1]))
    zeta = lesson["zeta"]
    assert lesson["psi_m"](zeta) == approx(ev.steps.psi_momentum(zeta / 2, 2, 2))
    assert lesson["psi_h"](zeta) == approx(ev.steps.psi_heat(zeta / 2, 2))

    says("is known: {299} W/m²", hot.h)
    says(
        r"{310.7} K, $\rho$ = {1.021} kg/m³ and a roughness length of {0.0068} m",
        hot.ts,
        hot.air_density,
        hot.z0m,
    )
    says("from {24.9} to {11.9} s/m", lesson["rah_1"], lesson["rah_2"])
    says("at {15.2} s/m", hot.rah)
    assert lesson["table"]["rah"].tolist() == approx(lesson["table"]["published"].tolist(), abs=0.015)
    says("resistance by {22} %", 100 * (1 - lesson["rah_solved"] / lesson["rah"]))
    says("its $H$ by {29} %", 100 * (lesson["h_solved"] / lesson["h_neutral"] - 1))
    land = run["water"] == 0
    assert run["rah"].where(land).std() < 0.5 * lesson["rah_all"].where(land).std()
    settled = at(run["u_star"], hot.x, hot.y), 1 / at(run["stability"], hot.x, hot.y)
    assert (lesson["friction"], lesson["length"]) == approx(settled, rel=0.005)
    assert lesson["excess"] == approx(hot.ts - cane["air_temperature"], abs=0.05)
    says("has only {299} W/m² to give", hot.rn - hot.g)
    says("is worth {32} W/m²", lesson["h_direct"] / lesson["excess"])
    assert lesson["h_direct"] > 1.3 * hot.h


def check_calm_air(lesson):
    bench, found = ev.lab.explore_iteration(), []
    for wind in (6.73, 2, 1.2, 0.9, 0.87, 0.86):
        bench.widgets["wind"].value = wind
        found += [len(bench.result.passes), wind]
        assert bool(bench.result.failure) == (wind < 1)
        assert ("negative" in bench.result.failure) == (wind == 0.86)
    lesson.says("{10} passes at {6.73} m/s, {21} at {2} m/s, and {44} at {1.2} m/s", *found[:6])
    lesson.says("At {0.9} m/s the passes have not settled after {100}", found[7], found[6])
    lesson.says("From {0.86} m/s down", found[-1])

    plain = lesson["plain"]
    halved, by_lai = (
        100 * change(plain, "h", **setting).mean() / plain["h"].mean()
        for setting in ({"overpass_wind": 1.7}, {"roughness_method": "lai"})
    )
    lesson.says("falls by only {9} %", -halved)
    lesson.says("changes by only {3} %", -by_lai)
    lesson.says("At {0.2} m/s the iteration fails", calm := 0.2)
    with pytest.raises(ev.CalibrationError):
        plain.with_settings(overpass_wind=calm)["h"]
    assert np.isfinite(plain.with_settings(overpass_wind=calm, solver="root")["h"]).all()


def test_sensible_heat(take):
    lesson = take(7)
    says, real, towers = lesson.says, lesson["real"], lesson["towers"]
    check_the_air_by_hand(lesson)
    check_calm_air(lesson)
    says("full crop 0.15 to 0.25")
    assert 0.15 < lesson["z0m_all"].where(lesson["run"]["ndvi"] > 0.8).median() < 0.25
    assert 0 < (towers["h_tower"] < 0).mean() < 0.02
    assert lesson["run"].with_settings(preset="metric").calibration.cold.h < 0
    medians = towers[towers["Ts − Ta [K]"].between(3, 7)].groupby("Cover")["h_tower"].median()
    says("is {3} to {7} K warmer", 3, 7)
    says("{337} W/m² over forest and {235} W/m² over crops", medians["forest"], medians["crops and grass"])

    (_, guessed), (_, true) = lesson["bias"].items()
    heights = {tower.name: tower.canopy_height for tower in lesson["sample"].towers}
    says("{3.2} m for the cane and {8} m for the woodland", heights["cane"], heights["woodland"])
    says("{201} W/m² too low over the woodland and {106} W/m²", -guessed["woodland"], -guessed["cane"])
    says("only {−8} W/m²", guessed["pivot"])
    removed = 100 * (1 - true / guessed)
    says("only {21} % of the woodland's error and {19} % of", removed["woodland"], removed["cane"])
    simulated, mead = explorers(lesson)
    pairs, moved = compared(simulated, "h")[1], compared(simulated, "h", cold_etrf=0.85)[1]
    humid = pairs[pairs["tower"] == "pivot"].iloc[:2]
    says(
        "measures {88} and {120} W/m², and SEBAL gives it {4} and {9}", *humid["measured"], *humid["modelled"]
    )
    left = moved.groupby("tower")["error"].mean()
    says("**Cold anchor ETrF** to {0.85}", 0.85)
    says("still {140} W/m² too low, and the pivot is now {55} W/m²", -left["woodland"], left["pivot"])
    assert (left > guessed).all()

    windy = real.with_settings(overpass_wind=4)
    says("a weak wind, about {2} m/s", real["wind_speed"].mean(), within=0.2)
    says("from {98} to {113} W/m²", real["h"].mean(), windy["h"].mean())
    says("falls by {0.2} mm/day", -change(real, overpass_wind=4).mean())
    place = (real["ts"] - real.calibration.cold.ts) / (real.calibration.hot.ts - real.calibration.cold.ts)
    rise = windy["h"] - real["h"]
    ends = [abs(rise.where(abs(place - end) < 0.05).mean()) for end in (0, 1)]
    assert rise.where(abs(place - 0.5) < 0.2).mean() > 2 * max(ends)
    start, days = compared(mead)
    fractions = [
        at(one["ef"], *one.grid.from_lonlat(tower.longitude, tower.latitude))
        for one in lesson["mead"].runs("sebal")
        for tower in lesson["mead"].towers
        if ((days["date"] == str(one.date)) & (days["tower"] == tower.name)).any()
    ]
    assert len(fractions) == 7 and fractions[0] < 0.25 and min(fractions[1:]) > 0.8
    says("from {1.55} to {1.50} mm/day", start["rmse"], rmse(mead, overpass_wind=4))
    says("bias of {+0.8} mm/day", start["bias"])
