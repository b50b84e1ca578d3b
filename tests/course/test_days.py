"""Lessons 8, 9, 14 and 16: what their text says is what their cells give."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
from pytest import approx

import evapolab as ev
from evapolab.lab.benches import Bench
from evapolab.lab.explorer import Explorer

DOCS = Path(__file__).parents[2] / "docs"
FOREST, PASTURE, CROPS = 3, 15, [20, 39, 41]  # in MapBiomas


def shown(lesson, kind):
    return [thing for thing in lesson.shown if isinstance(thing, kind)]


def with_controls(explorer, **values):
    """The run and its pairs of daily ET, after a student has reset the explorer and set these controls."""
    explorer.widgets["reset"].click()
    for name, value in values.items():
        explorer.widgets[name].value = value
    return explorer.run, explorer.comparison.pairs.query("variable == 'et_daily'").reset_index(drop=True)


def score(explorer, **values):
    _, pairs = with_controls(explorer, **values)
    return ev.analysis.scores(pairs["modelled"], pairs["measured"])


def mean_et(run):
    return float(run["et_daily"].mean())


def page(name):
    return " ".join((DOCS / name).read_text(encoding="utf-8").split())


def validated(first_cell):
    """The numbers in the first row of the validation page that starts with this cell."""
    lines = (DOCS / "validation.md").read_text(encoding="utf-8").splitlines()
    row = next(line for line in lines if line.startswith(f"| {first_cell} "))
    return [float(n) for n in re.findall(r"[+-]?\d+\.\d+", row.replace("−", "-"))]


def test_evapotranspiration(take):
    lesson = take(8)
    run, pixel, other = lesson["run"], lesson["pixel"], lesson["other"]
    assert (lesson["by_ef"], lesson["by_etrf"]) == approx((pixel["et_daily"], other["et_daily"]), rel=1e-4)
    lesson.says("gives {2.6} or {3.8} mm/day", lesson["by_ef"], lesson["by_etrf"])
    lesson.says(
        "of {111} W/m², which can evaporate {3.9} mm", pixel["rn_daily"], lesson["by_ef"] / lesson["ef"]
    )
    lesson.says("reference ET is {6.9} mm", other["reference_et_daily"])
    np.testing.assert_allclose(lesson["et_map"].clip(0), run["et_daily"], atol=1e-3)

    hot, mean = lesson["hot"], lesson["mean"]
    lesson.says("{79} % are *cooler*", 100 * lesson["cooler"].sum() / lesson["negative"].sum())
    lesson.says("about {30} W/m² less", hot.rn - hot.g - mean["rn"] + mean["g"], within=4)
    assert mean["albedo"] > hot.albedo + 0.03 and mean["h"] == approx(hot.h, rel=0.05)

    simulated, real = shown(lesson, Explorer)
    sine, by_reference = {"rn24_method": "sine"}, {"daily_method": "reference_fraction"}
    lesson.says("by about {40} %", 100 * (mean_et(run.with_settings(**sine)) / mean_et(run) - 1), within=3)
    lesson.says("from {0.5} to {1.9} mm/day", score(simulated).bias, score(simulated, **sine).bias)
    gain = run.with_settings(**by_reference)["et_daily"] - run["et_daily"]
    lesson.says("gain about {2} mm/day", gain.where(run["ndvi"] > 0.8).mean(), within=0.3)

    course = lesson["course"]
    change = 100 * (course.iloc[-1] / course.iloc[0] - 1)
    lesson.says(
        "From {9}:{15} to {15}:{45}, $EF$ rises by {25} % and $ET_rF$ falls by {30} %",
        *divmod(60 * course.index[0], 60),
        *divmod(60 * course.index[-1], 60),
        change["EF"],
        -change["ETrF"],
    )
    weather = lesson["twitchell"].weather.table.tz_convert("Etc/GMT+8")
    morning, afternoon = (weather[weather.index.hour == hour].mean() for hour in (9, 15))
    assert (afternoon > morning)[["air_temperature", "wind_speed"]].all()
    (bench,) = shown(lesson, Bench)
    lesson.says("the bias is {−0.8} mm/day", bench.result.loc["bias"].iloc[0])
    lesson.says("too much: {+0.6} mm/day", bench.result.loc["bias"].iloc[1])
    assert bench.result.loc["rmse"].is_monotonic_decreasing
    bench.widgets["hour"].value = 13.25
    lesson.says("At 13.25 both improve, to {−0.5} and {+0.2} mm/day", *bench.result.loc["bias"])
    bench.widgets["hour"].value = 15.75
    assert bench.result.loc["rmse"].is_monotonic_increasing

    lesson.says("is {22} % too high", 100 * (lesson["de_bruin"] / lesson["tower"].table["rn"].mean() - 1))

    lesson.says(
        "from {+0.8} to {+2.1} mm/day, and with the sine to {+2.6}",
        *(score(real, **values).bias for values in ({}, by_reference, sine)),
    )
    found = score(real, **by_reference, cold_etrf=1.05)
    lesson.says("of 1.05, as in METRIC, the bias is {+1.3}", found.bias)
    lesson.says("only {7} tower days", found.n)


def test_flux_towers(take):
    lesson = take(9)
    assert lesson["covariance"] == approx(0.47e-3 / 6)
    kept = {low: ev.analysis.close_balance(lesson["tower"], low_ratio=low).days for low in (0.8, 0.75, 0.7)}
    share = {low: days["et"].notna().mean() for low, days in kept.items()}
    assert share[0.8] == approx(0.5, abs=0.03)
    lesson.says("To {0.7}.", max(low for low in share if share[low] >= 0.9))
    lesson.says("usual ratio is {0.84}, so a limit of 0.8", lesson["ratios"].median())
    closure, footprint = shown(lesson, Bench)
    closure.widgets["low_ratio"].value = 0.7
    closure.widgets["correct"].value = False
    lesson.says("is {13} % lower", 100 * (1 - closure.result.days["et"].mean() / kept[0.7]["et"].mean()))

    lesson.says("80 % of the flux comes from within {273} m", -footprint.result / np.log(0.8))
    footprint.widgets["height"].value = 10
    lesson.says("distance is {1,093} m", -footprint.result / np.log(0.8))

    simple = ev.analysis.scores(lesson["pairs"]["Model"], lesson["pairs"]["Tower, closed"])
    lesson.says("only {+0.15} mm/day", simple.bias)
    lesson.says("RMSE is {1.4} mm/day, and $r^2$ is {0.2}", simple.rmse, simple.r2)

    simulated, real = shown(lesson, Explorer)
    start = score(simulated)
    lesson.says("from {0.5} to {0.8} mm/day", start.bias, score(simulated, correct=False).bias)
    assert score(simulated, sampling="footprint").rmse == approx(start.rmse, abs=0.02)
    assert lesson["by_tower"]["RMSE [mm/day]"].sort_values().index.tolist() == ["pivot", "cane", "woodland"]

    pairs = lesson["real"]
    assert set(pairs["closure"]) == {"not closed"}
    closed = [ev.analysis.scores(pairs["modelled"], pairs["measured"] / ratio) for ratio in (1, 0.9, 0.8)]
    lesson.says("SEBAL is {0.8} mm/day too high", closed[0].bias)
    lesson.says("ratio of 0.8, the bias would be {−0.1}", closed[2].bias)
    lesson.says("these {7} tower days", len(pairs))
    for found in closed:
        lesson.says("stays near {1.5} mm/day", found.rmse, within=0.1)
    lesson.says("by only {0.02} mm/day", score(real, sampling="window").rmse - closed[0].rmse)
    _, wetter = with_controls(real, hot_etrf=0.3)
    moved = wetter["modelled"] - pairs["modelled"]
    tower, june = lesson["mead"].towers[0], lesson["real_runs"][0]
    pixel = june.explain(*june.grid.from_lonlat(tower.longitude, tower.latitude))
    assert pixel["ndvi"] < 0.35 and abs(pixel["ts"] - june.calibration.hot.ts) < 2
    assert moved.idxmax() == 0 and moved[pairs["date"].dt.month == 8].abs().max() < 0.2
    lesson.says(
        "from {1.1} to {3.1} mm/day; the tower measured {3.5}",
        pairs["modelled"][0],
        wetter["modelled"][0],
        pairs["measured"][0],
    )


def test_reference_et(take):
    lesson = take(14)
    by_hand = lesson["by_hand"]
    lesson.says("of {13.28} MJ/m² and, for grass, {3.88} mm/day", lesson["rn"], by_hand["Grass"])
    lesson.says("Alfalfa uses {19} % more", 100 * (by_hand["Alfalfa"] / by_hand["Grass"] - 1))
    brussels = (285.45, 294.65, 1.409, 10 / 3.6, 22.07 / 0.0864, 10, 100, 50.8, 187)
    assert by_hand == approx(
        {c: ev.steps.reference_et_daily(*brussels, c.lower()) for c in by_hand}, abs=0.01
    )

    hours, daily = pd.DataFrame(lesson["summer"]).to_dict("records")
    lesson.says("uses {32} % more than grass", 100 * (hours["Alfalfa"] / hours["Grass"] - 1))
    lesson.says("gives {8} % more than the sum", 100 * (daily["Alfalfa"] / hours["Alfalfa"] - 1))

    sunshine, night = lesson["sunshine"], lesson["night"]
    lesson.says("is {5} % above the curve", 100 * ((sunshine["Measured"] / sunshine["Clear sky"]).max() - 1))
    lesson.says(
        "with {4} minutes; a wrong time zone would give about 60", 60 * (lesson["centre"] - lesson["noon"])
    )
    gap = night["Minimum temperature"] - night["Dew point"]
    lesson.says("is {2.8} °C, but it exceeds 5 °C on {22} %", gap.median(), 100 * (gap > 5).mean())
    lesson.says(
        "at 2 m, and national networks at 10 m. Twitchell's sensor is at {2.8} m",
        lesson["station"].wind_height,
    )
    lesson.says(
        "from 10 m that is taken as wind at 2 m is {34} % too", 100 * (lesson["wind"] / lesson["u2"] - 1)
    )

    effects = lesson["effects"]
    sun, dry, wind, clock = effects["Mean ET"]
    lesson.says(
        "lowers the map by {5.9} %. A vapour pressure that is too low raises it by {4.6} %", -sun, dry
    )
    lesson.says("wind height by {8.6} %", wind)
    lesson.says("at the overpass by {17.1} %", effects["ETr at overpass"].iloc[3])
    lesson.says("rises by {8.9} %, and the map by {10.0} %", effects["ETr of the day"].iloc[3], clock)
    sun, dry, wind, _ = lesson["real_effects"]["Mean ET"]
    lesson.says("lowers the map by {9.1} %, and the wrong wind height raises it by {6.3} %", -sun, wind)
    assert 2 < dry < 8
    lesson.says("reaches {165} %", lesson["wettest"].max())
    assert lesson["wettest"].idxmax().month in (12, 1, 2)
    lesson.says("is {17} % below", re.search(r"vapour pressure is (\d+) % below", page("samples.md"))[1])

    (explorer,) = shown(lesson, Explorer)
    start, before = mean_et(lesson["real"]), score(explorer)
    after = score(explorer, reference="grass")
    lesson.says("mean falls by {17} %", 100 * (1 - mean_et(explorer.run) / start))
    lesson.says("from {+1.3} to {+0.5} mm/day", before.bias, after.bias)
    lesson.says("only {7} tower days", after.n)
    restored, _ = with_controls(explorer, reference="grass", cold_etrf=1.26)
    lesson.says("of {1.26} gives about the first map", 1.26 * start / mean_et(restored), within=0.02)


def test_which_model(take):
    lesson = take(16)
    runs, means = lesson["runs"], lesson["means"]
    assert means.iloc[[0, 6, 8, 9]].tolist() == approx([*map(mean_et, runs.values())][:4], abs=1e-4)
    added = means.diff()
    lesson.says("together add {0.2} mm/day", added.iloc[1:4].sum())
    lesson.says("adds {0.6}, and the daily step {0.6}", added.iloc[4], added.iloc[6])
    lesson.says("largest step, {0.8} mm/day", added.max())
    assert added.idxmax() == "Anchors by cover" and abs(added["Hot anchor at Ke"]) < 0.005

    ndvi, ndmi, reference, greenness, truth = pd.DataFrame(lesson["pasture"]).to_numpy()
    lesson.says("NDVI falls only to {0.37}", ndvi[1])
    lesson.says("reference ET from {5.6} to {8.0} mm", *reference)
    lesson.says("gives {3.7} mm, where the simulated truth is {0.8}", greenness[1], truth[1])
    lesson.says("it falls from {0.28} to {−0.06}", *ndmi)

    pixel, dry, by_hand = lesson["pixel"], lesson["dry"], lesson["by_hand"]
    assert pixel["land_cover"] == PASTURE
    assert (dry, by_hand) == approx((pixel["et_pt_jpl"], pixel["et_daily"]), rel=1e-4)
    lesson.says(
        "{57} % of their potential, and the soil at only {8} %",
        100 * lesson["plants"],
        100 * lesson["moisture"],
    )
    lesson.says("gives {1.6} mm, against {3.8} by", dry, pixel["et_moist"])
    lesson.says("is {0.20}, so `auto` stays near PT-JPL, with {2.0} mm", lesson["s"], by_hand)

    auto, off = runs["auto"], lesson["off"]
    cover = auto["land_cover"]
    assert abs(lesson["mixed"] - auto["et_daily"]).where(cover.isin([FOREST, PASTURE])).max() < 1e-3
    lesson.says(
        "from {2.4} mm/day for `blend` to {1.5} for your map. `auto` itself has {2.0}",
        *off[["blend", "Your map", "auto"]],
    )
    lesson.says("`sebal`, with {0.7}, is nearer", off["sebal"])

    simulated, real = shown(lesson, Explorer)
    loss = auto["et_daily"] - with_controls(simulated, moist_ndmi=0.7)[0]["et_daily"]
    lesson.says(
        "forest loses {1.3} mm/day. The pasture loses only {0.2}",
        *(loss.where(cover == kind).mean() for kind in (FOREST, PASTURE)),
    )
    assert abs(loss).where(cover.isin(CROPS)).max() == 0

    errors = lesson["errors"]
    rmse = ((errors**2).mean() ** 0.5).sort_values()
    assert [*rmse.index[[0, 1, -1]], len(errors)] == ["pt-jpl", "auto", "metric", 7]
    lesson.says(
        "RMSE, {0.45} mm/day, and `auto` is second, with {1.24}. `metric` has the highest, {2.00}",
        *rmse.iloc[[0, 1, -1]],
    )
    assert (errors.iloc[0, :4] < 0).all() and (errors.iloc[1:, :4] > 0).all(axis=None)
    assert str(real.run.date) == "2001-09-30" and "land_cover" not in real.run
    start, middle, end = (score(real, moist_ndmi=ndmi).rmse for ndmi in (0.3, 0.5, 0.7))
    assert start > middle > end
    lesson.says("from {1.24} to {0.86} mm/day", start, end)
    check_many_towers(lesson)


def check_many_towers(lesson):
    text = page("validation.md")
    biases = validated("Pacific grass and savanna")[1::2]
    dry_season = dict(zip(("sebal", "metric", "blend", "pt-jpl", "auto"), biases, strict=True))
    rows = {
        "sebal": "{1.97} | {−1.31} | {1.68} | {+1.9}",
        "metric": "{1.75} | {−1.18} | {1.56} | {+1.4}",
        "metric-auto": "{1.50} | {−0.66} | {1.17}",
        "blend": "{1.26} | {−0.30} | {0.92} | {+1.6}",
        "pt-jpl": "{1.43} | {−0.85} | {1.13} | {+0.4}",
        "auto": "{1.23} | {−0.43} | {0.97} | {+0.7}",
    }
    for preset, row in rows.items():
        rmse, _, *on_crops = validated(f"`{preset}`")
        dry = [dry_season[preset]] if preset in dry_season else []
        lesson.says(f"| `{preset}` | {row} |", rmse, *on_crops, *dry)
    lesson.says("ensemble | | | {0.88}", *validated("OpenET ensemble"))
    lesson.says("at {18} cropland sites", *re.findall(r"over the (\d+) cropland sites", text))
    days, towers = re.search(r"([\d,]+) days at (\d+) towers", text).groups()
    lesson.says("{2,900} days at {83} towers", days.replace(",", ""), towers)
