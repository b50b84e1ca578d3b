"""Every part of an explorer shows the same run: the one that was given, or the last that worked."""

import asyncio

import numpy as np
import pytest

import evapolab as ev

CANE, BARE = (641715, 8033385), (641925, 8039115)


@pytest.fixture
def explorer(cerrado):
    settings = ["hot_albedo_max", "cold_etrf", "reference"]
    return ev.lab.explore(ev.run(cerrado.scene, cerrado.weather, "sebal"), settings, "ndvi", chart="pools")


def assert_it_shows(explorer, run):
    plots = explorer._plots
    np.testing.assert_array_equal(plots.second.values, run["et_daily"])
    assert plots.line.points.data["y"][1] == pytest.approx(run.calibration.hot.dt)
    assert f"RMSE {explorer.comparison.scores.loc[('now', 'et_daily'), 'rmse']:.2f}" in plots.scores.text


def test_each_date_keeps_its_own_settings_and_anchors(cerrado):
    first = ev.run(
        cerrado.scene_on("2021-07-13"), cerrado.weather, "sebal", cold_xy=CANE, hot_xy=BARE, anchors="manual"
    )
    second = ev.run(
        cerrado.scene, cerrado.weather, preset="metric", cold_xy=CANE, hot_xy=BARE, anchors="manual"
    )
    explorer = ev.lab.explore([first, second], ["savi_l", "anchors"], "savi", towers=cerrado.towers)
    explorer.widgets["date"].value = "2021-07-29"
    assert_it_shows(explorer, second)
    expected = ev.compare({"both": [first, second]}, cerrado.towers).pairs.query("variable == 'et_daily'")
    found = explorer.comparison.pairs.query("variable == 'et_daily'")
    assert sorted(found["modelled"]) == pytest.approx(sorted(expected["modelled"]))
    explorer.widgets["anchors"].value = "percentile"
    assert explorer.run.preset == "metric" and "no effect" not in explorer.status.value


def test_a_second_run_of_a_date_is_not_dropped_in_silence(marburg):
    explorer = ev.lab.explore([marburg, marburg.with_settings(preset="metric")], "savi_l", "savi")
    assert explorer.run.preset == "sebal" and "only the first is shown" in explorer.status.value


def test_a_drag_that_ends_in_failure_leaves_no_chart_behind(explorer, cerrado):
    async def drag():
        for value in (0.2, 0.12, 0.05):
            explorer.widgets["hot_albedo_max"].value = value
        for _ in range(3000):
            if explorer._plots.scores.text != before:
                break
            await asyncio.sleep(0.01)

    before = explorer._plots.scores.text
    asyncio.run(drag())
    assert_it_shows(explorer, ev.run(cerrado.scene, cerrado.weather, "sebal", hot_albedo_max=0.12))
    assert "hot pool is empty" in explorer.status.value


def test_the_date_and_the_layer_change_while_a_setting_fails(explorer, cerrado):
    explorer.click(*CANE)
    explorer.widgets["cold_etrf"].value = 1.2
    explorer.widgets["hot_albedo_max"].value = 0.05
    explorer.widgets["date"].value = "2021-02-19"
    explorer.widgets["layer"].value = "ts"
    february = ev.run(cerrado.scene_on("2021-02-19"), cerrado.weather, "sebal", cold_etrf=1.2)
    assert_it_shows(explorer, february)
    np.testing.assert_array_equal(explorer._plots.first.values, february["ts"])
    assert f"{float(february['ts'].sel(x=CANE[0], y=CANE[1])):.2f}" in explorer.story.value
    assert "hot pool is empty" in explorer.status.value


def test_no_point_leaves_its_chart(explorer):
    explorer.widgets["date"].value = "2021-09-15"
    assert explorer._plots.chart.figure.y_range.end > explorer.run.calibration.hot.ts_datum > 318
    explorer.widgets["variable"].value = "h"
    explorer.widgets["cold_etrf"].value = 1.5
    lowest = explorer.comparison.pairs.query("variable == 'h'")["modelled"].min()
    assert explorer._plots.scores.figure.y_range.start < lowest < -150


def test_kc_of_grass_is_not_set_against_kc_of_alfalfa(explorer):
    explorer.widgets["variable"].value = "kc"
    assert "was" in explorer._plots.scores.text
    explorer.widgets["reference"].value = "grass"
    assert "was" not in explorer._plots.scores.text and "RMSE" in explorer._plots.scores.text


def test_anchors_placed_by_hand_wait_while_another_sample_is_shown(explorer):
    explorer.widgets["click"].value = "hot_xy"
    explorer.click(*BARE)
    explorer.widgets["sample"].value = "marburg"
    assert explorer.run.settings.anchors == "percentile"
    explorer.widgets["sample"].value = "cerrado"
    assert explorer.run.settings.hot_xy == BARE
