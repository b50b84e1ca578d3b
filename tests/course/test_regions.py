"""Lessons 10 to 13: MODIS, seasons, errors, and your own files."""

import re
from pathlib import Path

import holoviews as hv
import numpy as np
import pandas as pd
import rioxarray
from bokeh.models import LinearColorMapper
from pytest import approx

import evapolab as ev
from evapolab.model.method.tower_errors import ERRORS

from stand_in import stand_in

FOREST = 3  # in MapBiomas


def validation_row(label):
    """The numbers in the first row of the manual's page of validation that has this label."""
    page = (Path(__file__).parents[2] / "docs" / "validation.md").read_text(encoding="utf-8")
    row = re.search(rf"^\| {re.escape(label)} \|(.*)", page, re.MULTILINE)[1]
    return [float(number) for number in re.findall(r"-?[\d.]+", row.replace("−", "-"))], page


def daily(runs, towers, **settings):
    runs = [run.with_settings(**settings) for run in runs]
    return ev.compare(runs, towers, variables="et_daily").scores.iloc[0]


def errors(totals, towers, **options):
    """Model minus tower in mm and in percent, with the pairs."""
    pairs = ev.compare(totals, towers, **options).pairs.set_index("tower")
    return pairs.assign(
        mm=pairs.modelled - pairs.measured, percent=100 * (pairs.modelled / pairs.measured - 1)
    )


def colour_limits(layout):
    """HoloViews gives one scale to maps whose values have the same long name, whatever their `clim`."""
    return {(mapper.low, mapper.high) for mapper in hv.render(layout).select({"type": LinearColorMapper})}


def test_modis(take):
    lesson = take(10)
    run, sample, mead = lesson["run"], lesson["sample"], lesson["mead"]
    slope, r2 = re.search(r"with (\S+) K per unit of NDVI \(R² (\S+)\)", " ".join(run.notes)).groups()
    lesson.says("Your slope is about {−20} K", lesson["b"])
    lesson.says("finds {−22.8} K", float(slope))
    lesson.says("explains {92} % of the variance", 100 * float(r2))
    bias = lesson["checked"]["bias"]
    assert bias["vapour_pressure"] < 0 < bias[["air_temperature", "wind_speed", "shortwave"]].min()
    lesson.says("which is {0.7} mm/day too high", bias["reference_et_daily"])

    change = (lesson["unsharpened"]["et_daily"] - run["et_daily"]).values
    lesson.says(
        "changes by only {0.05} mm/day, but one pixel in ten changes by {1.4} mm/day or more",
        np.nanmean(change),
        np.nanpercentile(np.abs(change), 90),
    )
    assert np.nanmean(change[run["land_cover"].values == FOREST]) < 0
    three = [run, *lesson["others"]]
    lesson.says(
        "a bias of {2.2} mm/day. With {0.85} the bias is {1.1} mm/day",
        daily(three, sample.towers).bias,
        0.85,
        daily(three, sample.towers, cold_etrf=0.85).bias,
    )
    assert -0.3 < lesson["r"] < 0

    june, august, september = lesson["ts_scores"].to_numpy()
    lesson.says("lowers the RMSE from {2.5} to {1.7} K", *august[2:])
    lesson.says("R² is {0.50}. Some", august[1])
    lesson.says("wrong by more than {10} K", min(float(abs(lesson["error"]).max()), 10))
    assert lesson["error"].where(lesson["august"]["ndvi"] < 0.1).mean() > 2
    assert colour_limits(lesson["plots"]) == {(297, 315), (-6, 6)}
    lesson.says("R² is {0.10} and {0.02}", june[1], september[1])
    assert all(0.85 < day[3] / day[2] < 1 for day in (june, september))
    apart, mean, rmse, at_towers = lesson["et_scores"].to_numpy().T
    assert np.ptp(mean) < 0.15 and np.abs(at_towers).argmin() == rmse.argmax() == 1
    lesson.says("from {16} K apart to {12} K", *apart[:2])
    lesson.says("wrong by {1.0} mm, and sharpening lowers that to {0.6} mm", *rmse[1:])
    lesson.says("METRIC is {1.4} mm too high", at_towers[0])
    sharpened = lesson["real"]["Sharpened Ts"]
    lower = daily([sharpened], mead.towers, cold_etrf=0.85).bias
    lesson.says("goes from {+0.9} to {−0.2} mm", at_towers[2], lower)
    assert at_towers[2] - lower > at_towers[2] - at_towers[1] > 0
    loss = sharpened["et_daily"] - sharpened.with_settings(cold_etrf=0.85)["et_daily"]
    assert loss.where(sharpened["ts"] < 301).mean() > 2 * loss.where(sharpened["ts"] > 309).mean()


def test_seasons(take):
    lesson = take(11)
    series, sample, season, cane = (lesson[name] for name in ("series", "sample", "season", "cane"))
    assert len(series.skipped) == 1 and lesson["by_et"] > lesson["by_fraction"] == approx(14.4)
    start = errors(season, sample.towers)
    assert cane["Model"].sum() == approx(start.modelled["cane"], rel=0.02)
    assert cane["ETrF"].resample("MS").mean().is_monotonic_decreasing
    assert (cane["Model"] - cane["Tower"])["2021-07":].quantile(0.25) > 1

    classes = lesson["classes"].pivot(index="date", columns="zone", values="mean")
    assert classes["soy"]["2021-07":].max() < 10
    lesson.says("from {130} mm in June to {205} mm in September", *classes["forest"].iloc[[1, 4]])
    model, tower = lesson["woodland"]["Model"], lesson["woodland"]["Tower"]
    assert "07" not in tower and 1.8 < model["08"] / tower["08"] < 2
    lesson.says("stays between {91} and {101} mm a month", tower.min(), tower.max())
    lesson.says("from {129} mm in June to {187} mm in August", model["06"], model["08"])
    heat = ev.compare(series, sample.towers[1], variables="h").scores["bias"].item()
    lesson.says("is {125} W/m² too low", -heat)
    reference = cane["Reference ET"].resample("MS").mean()
    lesson.says("rises by {60} % from June", 100 * (reference.iloc[4] / reference.iloc[1] - 1))
    july = series[4]
    forest = july["land_cover"].values == FOREST
    with rioxarray.open_rasterio(sample.folder / "truth.tif", mask_and_scale=True) as stored:
        truth = stored.squeeze().rio.reproject_match(july["ndvi"]).values
    assert str(july.date) == "2021-07-21"
    lesson.says(
        "{3.3} mm, where the model gives {4.3} mm",
        *(np.nanmean(et[forest]) for et in (truth, july["et_daily"].values)),
    )

    def total(runs, *period, **settings):
        return ev.analysis.total_et([run.with_settings(**settings) for run in runs], *period)

    period = "2021-05-01", "2021-09-30"
    before, after = (
        ev.analysis.by_class(maps, "et_total").set_index("zone")["mean"]
        for maps in (season, total(series, *period, hot_etrf=0.1))
    )
    lesson.says(
        "go from {109} to {179} mm, while the forest gains only {3} mm",
        *(before["soy"], after["soy"], after["forest"] - before["forest"]),
    )
    lower = errors(total(series, *period, cold_etrf=0.65), sample.towers).mm
    lesson.says(
        "to {0.65}. The error at the cane falls from {199} to {42} mm, but the woodland is still {131} mm",
        *(0.65, start.mm["cane"], lower["cane"], lower["woodland"]),
    )
    assert (lesson["change"]["et_change"] < 0).mean() > 0.6
    assert (lesson["both"]["ours"] > lesson["both"]["mod16"]).all()

    real, towers, ne1 = lesson["real"], lesson["mead"].towers, lesson["ne1"]
    whole, in_july, _, in_september = lesson["totals"]["Error [%]"].to_numpy().reshape(4, 3)
    lesson.says("the errors are {0}, {+1} and {+11} %", *whole)
    lesson.says("July is {11} to {22} % too low", -in_july.max(), -in_july.min())
    lesson.says("September is {32} to {49} % too high", in_september.min(), in_september.max())
    lesson.says("no image saw it for {64} days", (real[1].date - real[0].date).days)
    lesson.says(
        "the tower's fraction is {0.5}, but the model gives {1.0}",
        *ne1.iloc[-1][["Tower's fraction", "ETrF"]],
    )
    highest = ne1.nlargest(3, "Tower's fraction")
    assert highest["Reference ET"].median() < 0.5 * ne1["Reference ET"].mean()
    first = errors(real, towers, period="season")
    assert ne1["Model"].sum() == approx(first.modelled["US-Ne1"], rel=1e-3)
    [closed], _ = validation_row("The tower, closed by FLUXNET2015")
    lesson.says(
        "has {610} mm for this season. Against that, METRIC is {16} % too low",
        *(closed, 100 * (1 - first.modelled["US-Ne1"] / closed)),
    )
    days = errors(real, towers, variables="et_daily").mm
    assert list(days > 0) == [False] + [True] * 6
    assert daily(real[1:], towers, cold_etrf=0.85).rmse < daily(real[1:], towers).rmse
    second = errors(total(real, cold_etrf=0.85), towers)
    lesson.says(
        "falls from {514} to {422} mm, against the tower's {514} mm",
        *(first.modelled["US-Ne1"], second.modelled["US-Ne1"], first.measured["US-Ne1"]),
    )
    assert list(second.mm.abs() > first.mm.abs())[:2] == [True, True]
    assert first.mm["US-Ne3"] > 0 > second.mm["US-Ne3"]


def test_uncertainty(take):
    lesson = take(12)
    run, table, cane = lesson["run"], lesson["table"], pd.Series(lesson["cane"])
    pairs = lesson["errors"].set_index(["tower", "date"]).sort_index()
    measured = pairs["measured"]["cane", pd.Timestamp(run.date)]
    lesson.says("σ is {1.6} mm/day. And yet the tower in this field measured {1.9} mm", cane.std(), measured)
    assert measured < cane.min() and set(cane.nlargest(2).index) == {"blend", "auto"}
    np.testing.assert_allclose(lesson["sigma"], lesson["spreads"]["σ, whole methods"]["et_std"], atol=1e-3)
    first = next(shown for shown in lesson.shown if isinstance(shown, hv.Layout))
    assert colour_limits(first) == {(0, 7), (0, 2)}
    lesson.says(
        "{0.11} mm/day for anchors, {0.27} for single equations and {1.16} for whole methods",
        *table.loc["mean of the map"].iloc[:3],
    )
    lesson.says('"± {0.27} mm/day"', table.loc["mean of the map"].iloc[1])
    _, single, _, rmse = table.loc["woodland"]
    lesson.says("the RMSE is {1.7} mm/day, which is {4} times", rmse, rmse / single)

    ranking = lesson["ranking"].set_index("setting")["mean absolute change"]
    assert set(ranking.index[:2]) == {"rn24_method", "daily_method"}
    assert (
        set(ranking.index[2:4]) == {"cold_etrf", "hot_etrf"} and ranking["savi_l"] < ranking["albedo_method"]
    )
    lesson.says("with {0.67} and {0.66} mm/day", *ranking.iloc[:2])
    lesson.says("moves ET by {0.12} mm/day", ranking["albedo_method"])
    plots = [shown for shown in lesson.shown if isinstance(shown, hv.Overlay | hv.Bars)]
    (bars,) = (bars for plot in plots for bars in plot.traverse(specs=[hv.Bars]) if "setting" in bars.kdims)
    drawn = dict(zip(bars["setting"], bars["change"], strict=True))
    assert drawn["SAVI's L"] == ranking["savi_l"] and "_" not in "".join(drawn) and len(drawn) == len(ranking)

    for preset, row in {
        "sebal": "{1.97} | {−1.31}",
        "metric": "{1.75} | {−1.18}",
        "metric-auto": "{1.50} | {−0.66}",
        "blend": "{1.26} | {−0.30}",
        "pt-jpl": "{1.43} | {−0.85}",
        "auto": "{1.23} | {−0.43}",
    }.items():
        (rmse, _, on_crops, _), page = validation_row(f"`{preset}`")
        lesson.says(f"| `{preset}` | {row} |", rmse, on_crops)
    days, towers = re.search(r"([\d,]+) days at (\d+) towers", page).groups()
    lesson.says("{2900} days at {83} towers", int(days.replace(",", "")), int(towers))
    ends, measured_error = lesson["ends"], ERRORS["sebal"]
    np.testing.assert_allclose(
        ends[["low", "high"]].T, measured_error.range_of(ends["SEBAL"], ends["s"]), 1e-4
    )
    lesson.says(
        "gives {1} mm, towers measured {0.2} to {2.6} mm on dry cover, but {0.9} to {6.5} mm on moist",
        *(1, *measured_error.range_of(1, share=0), *measured_error.range_of(1, share=1)),
    )

    error = pairs["error"]
    lesson.says(
        "too high on all {9} dates, so its mean is still {1.5} mm/day",
        *((error["woodland"] > 0).sum(), error["woodland"].mean()),
    )
    assert error["woodland"].min() > 0 and error["pivot"].median() < 0 < error["cane"].median()
    lesson.says("these {26} points", len(error))

    real, towers, days = lesson["real"], lesson["mead"].towers, lesson["days"]
    sigma, start = days["σ, whole methods"], daily(real, towers)
    lesson.says("on only {4} of the {7} days", days["Inside"].sum(), len(days))
    lesson.says("about {4} mm wide", (days["High end"] - days["Low end"]).mean())
    lesson.says("is {0.7} mm/day, while the RMSE is {2.0} mm/day", sigma.mean(), start.rmse)
    last = days.loc["2001-09-30"]
    assert (days["Error"].abs() > sigma).all()
    assert list(days["Tower"] > days["High end"]) == [True] + [False] * 6
    assert (days["Low end"] - days["Tower"]).xs("US-Ne3", level=1).between(0, 0.4).all()
    lesson.says("too high, by {1.9} to {2.3} mm", last["Error"].min(), last["Error"].max())
    whole, months = (errors(real, towers, period=period).percent for period in ("season", "month"))
    lesson.says("are within {11} %", whole.abs().max())
    lesson.says("one month was wrong by {49} %", months.abs().max())
    lesson.says("falls from {2.0} to {1.3} mm/day", start.rmse, daily(real, towers, cold_etrf=0.75).rmse)
    fitted = errors([one.with_settings(cold_etrf=0.75) for one in real], towers, period="season").percent
    assert abs(whole["US-Ne1"]) < 1
    lesson.says("is now {27} % too low", -fitted["US-Ne1"])

    pixel = days.loc[(pd.Timestamp("2001-08-13"), "US-Ne1")]
    lesson.says("a daily ET of {6.8} mm", pixel["METRIC"])
    lesson.says("measured {4.5} to {9.0} mm", pixel["Low end"], pixel["High end"])
    six = errors([real[1].with_settings(preset=name) for name in cane.index], towers[0], variables="et_daily")
    lesson.says("Six methods gave {5.3} to {6.8} mm", six.modelled.min(), six.modelled.max())
    lesson.says(
        "At {3} local towers, which were not closed, the bias was {+1.3} mm and the RMSE {2.0} mm (n = {7})",
        *(len(towers), start.bias, start.rmse, start.n),
    )


def test_your_own_scene(take, tmp_path, monkeypatch):
    with stand_in(tmp_path) as services:
        for name, value in services.environment.items():
            monkeypatch.setenv(name, value)
        lesson = take(13)
        assert services.requests() == []  # it downloads nothing unless asked
    assert not (tmp_path / "results" / "twitchell").exists()
    run, day = lesson["run"], lesson["day"]
    assert 1 < lesson["noon"] - lesson["overpass"] < 2.5
    assert np.average(day["hour"], weights=day["sun"]) == approx(0, abs=0.25)
    means = [
        run.with_settings(anchors=way)["et_daily"].mean() for way in ("percentile", "ensemble", "extremes")
    ]
    lesson.says("from {1.8} mm/day to {1.7} and to {2.0}", *means)
    np.testing.assert_allclose(lesson["et"], run["et_daily"], atol=1e-3)

    real, towers = lesson["real"], lesson["real_towers"]
    assert daily([real], towers).bias == approx(daily([real], lesson["mead"].towers).bias)
    dates = lesson["mead"].runs("metric")
    lesson.says(
        "The bias is {+1.3} mm/day, and with `ensemble` it is {+1.5}",
        *(daily(dates, towers, anchors=way).bias for way in ("percentile", "ensemble")),
    )
    assert daily([real], towers, anchors="ensemble").bias == approx(daily([real], towers).bias, abs=0.1)
    lesson.says("to {0.85}: the bias falls to {0.5} mm/day", 0.85, daily(dates, towers, cold_etrf=0.85).bias)
    moved = abs(real.with_settings(anchors="ensemble")["et_daily"] - real["et_daily"])
    assert moved.where(real["ts"] > 306).mean() > moved.where(real["ts"] < 301).mean()

    clocks = lesson["clocks"]
    reference, metric, sebal = 100 * (clocks.iloc[1, :3] / clocks.iloc[0, :3] - 1)
    lesson.says("is then {12} % too high", reference)
    lesson.says("rises by {8} %, and that of SEBAL falls by {0.2} %", metric, -sebal)
    early = real.with_inputs(weather=ev.read_weather(lesson["mead"].folder / "weather.csv", timezone="UTC-5"))
    daily_rise = 100 * float(early["reference_et_daily"].mean() / real["reference_et_daily"].mean() - 1)
    assert daily_rise > 0.75 * metric
    assert list(clocks["A doubt on the clock"]) == [False, True, True]
