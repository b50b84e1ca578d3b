"""The explorer's buttons, clicks and errors."""

import asyncio
import re

import numpy as np
import pandas as pd
import pytest
import rasterio

import evapolab as ev
from evapolab.lab import controls
from evapolab.model.settings.fields import DECLARATIONS
from evapolab.views.live_charts import _score_lines


@pytest.fixture
def explorer(cerrado):
    return ev.lab.explore(
        ev.run(cerrado.scene, cerrado.weather, "sebal"),
        ["savi_l", "hot_albedo_max", "anchors", "cold_etrf"],
        "savi",
        chart="pools",
    )


def test_an_empty_pool_keeps_the_last_good_map(explorer):
    explorer.widgets["savi_l"].value = 0.5
    shown, figure = explorer._plots.second.values.copy(), explorer._plots.second.figure
    explorer.widgets["hot_albedo_max"].value = 0.05
    assert "hot pool is empty" in explorer.status.value and explorer.run.settings.hot_albedo_max == 1
    np.testing.assert_array_equal(explorer._plots.second.values, shown)
    explorer.widgets["hot_albedo_max"].value = 0.2
    assert "empty" not in explorer.status.value and explorer._plots.second.figure is figure
    np.testing.assert_array_equal(explorer._plots.second.values, explorer.run["et_daily"])


def test_clicks_tell_a_story_and_place_anchors_on_one_date(explorer):
    explorer.click(641715, 8033385)
    story, before = explorer.story.value, explorer.comparison.pairs
    assert "Soil heat flux" in story
    explorer.widgets["click"].value = "hot_xy"
    explorer.click(641925, 8039115)
    assert explorer.run.calibration.hot.x == 641925 and explorer.widgets["anchors"].value == "manual"
    moved = explorer.comparison.pairs["modelled"] != before["modelled"]
    assert before["date"][moved].nunique() == 1 and explorer.story.value != story
    explorer.widgets["anchors"].value = "ensemble"
    assert explorer.widgets["hot_albedo_max"].value == 0.23 and explorer.run.calibration.method == "ensemble"


def test_a_clicked_pixel_is_marked_lies_on_the_line_and_its_bars_sum_to_rn(explorer):
    x, y = 641715, 8033385
    explorer.click(x + 4, y - 4)
    explorer.widgets["cold_etrf"].value = 1.25  # so wet that the cold anchor's H is below zero
    plots, run = explorer._plots, explorer.run
    at = {name: float(run[name].sel(x=x, y=y)) for name in ("ts_datum", "dt", "rn", "g", "h", "le")}
    assert plots.first.picture.markers[-1][:2] == plots.second.picture.markers[-1][:2] == (x, y)
    points, line = plots.line.points.data, plots.line._line.data
    assert (points["x"][2], points["y"][2]) == pytest.approx((at["ts_datum"], at["dt"]), abs=1e-3)
    np.testing.assert_allclose(np.interp(points["x"], line["x"], line["y"]), points["y"], atol=1e-3)
    slope, intercept = map(float, re.findall(r"\d+\.\d+", plots.line.figure.title.text))
    np.testing.assert_allclose(slope * np.array(points["x"]) - intercept, points["y"], atol=0.025)
    g, h, le = (bar.data for bar in plots.fluxes.bars.values())
    widths = [bar["right"][2] - bar["left"][2] for bar in (g, h, le)]
    assert widths == pytest.approx([at["g"], at["h"], at["le"]], abs=0.01)
    assert sum(widths) == pytest.approx(at["rn"], abs=0.01)
    assert h["right"][0] < h["left"][0] == 0 and le["left"][0] == pytest.approx(g["right"][0])
    story = explorer.story.value
    assert story.count("<details") == 8 and story.count("<tr>") == len(run.explain(x, y).lines)


def test_the_error_against_the_simulated_truth(explorer, cerrado):
    explorer.widgets["second"].value = "error"
    with rasterio.open(cerrado.folder / "truth.tif") as file:
        true = file.read(7) / 100  # 29 July, in hundredths of a millimetre
    error = explorer.run["et_daily"].values - true
    np.testing.assert_allclose(explorer._plots.second.values, error, atol=1e-5)
    assert f"simulated truth: RMSE {np.sqrt(np.nanmean(error**2)):.2f}" in explorer.status.value
    assert explorer._plots.second.figure.title.text.endswith("simulated")
    explorer.widgets["sample"].value = "marburg"
    assert (
        "truth" not in explorer.status.value
        and "error" not in dict(explorer.widgets["second"].options).values()
    )


def test_the_maps_open_filled_keep_their_scale_and_take_backdrops(marburg, explorer):
    small = ev.lab.explore(marburg, "savi_l", "savi", change=1)
    first, second = small._plots.first, small._plots.second
    np.testing.assert_array_equal(second.values, marburg["et_daily"])
    scale = first.picture.scale
    small.widgets["savi_l"].value = 1
    assert first.picture.scale == scale and second.figure.title.text.startswith("ET change")
    small.widgets["layer"].value = "ts"
    low, high, _ = first.picture.scale
    assert low < float(marburg["ts"].median()) < high < low + 1.3 * np.ptp(marburg["ts"].values)

    first = explorer._plots.first
    explorer.widgets["layer"].value = "cover"
    row, column = explorer.run.grid.index(641715, 8033385)
    assert first.picture.classes[int(first.values[row, column])] == "sugar cane"
    explorer.widgets["layer"].value = "false_colour"
    red, green, _, _ = first.values[row, column : column + 1].view(np.uint8)
    assert green > red and {"cold", "hot", "station"} <= {marker.name for marker in first.picture.markers}


def test_our_errors_show_in_a_notebook_as_their_message_alone(marburg):
    with pytest.raises(ev.InputError) as raised:
        marburg.with_settings(L=0.5)
    assert raised.value._render_traceback_() == [f"InputError: {raised.value}"]
    assert ev.CalibrationError("No anchor.")._render_traceback_() == ["CalibrationError: No anchor."]


def test_dates_samples_and_no_tower(explorer):
    explorer.widgets["cold_etrf"].value = 0.9
    explorer.widgets["date"].value = "2021-03-23"
    assert str(explorer.run.date) == "2021-03-23" and np.isnan(explorer._plots.first.values).any()
    explorer.widgets["sample"].value = "marburg"
    assert explorer._plots.first.values.shape == (41, 41) and explorer.run.settings.cold_etrf == 0.9
    assert explorer.comparison is None and "No tower" in explorer._plots.scores.text
    explorer.widgets["cold_etrf_off"].value = True
    assert explorer.run.settings.cold_etrf is None


def test_keeping_never_replaces_and_names_stay_inside(marburg, kept_runs):
    explorer = ev.lab.explore(marburg, "savi_l")
    explorer.widgets["name"].value = "../<b>mine"
    for value in (0.3, 0.3, 0.4):
        explorer.widgets["savi_l"].value = value
        explorer.widgets["keep"].click()
    assert sorted(path.name for path in kept_runs.iterdir()) == ["b mine", "b mine 2"]
    assert ev.load_series(kept_runs / "b mine")[0].settings.savi_l == 0.3


def test_keeping_takes_anchors_placed_by_hand_and_lists_the_dates_that_fail(season, kept_runs):
    explorer = ev.lab.explore([season[6], season[5]], "hot_albedo_max")
    explorer.widgets["click"].value, explorer.widgets["name"].value = "hot_xy", "mine"
    explorer.click(641925, 8039115)
    explorer.widgets["hot_albedo_max"].value = 0.05  # which empties the pool of the other date
    explorer.widgets["keep"].click()
    kept = ev.load_series(kept_runs / "mine")
    assert [run.calibration.hot.x for run in kept] == [641925] and "1 of 2 dates" in explorer.kept.value
    assert "hot pool is empty" in kept.skipped["reason"].item()


def test_dates_made_differently_are_kept_apart(season, kept_runs):
    explorer = ev.lab.explore([season[6], season[5].with_settings(savi_l=0.3)], "cold_etrf")
    explorer.widgets["keep"].click()
    [folder] = kept_runs.iterdir()
    assert [ev.load_run(one).settings.savi_l == 0.3 for one in sorted(folder.iterdir())] == [True, False]
    assert "a run of its own" in explorer.kept.value


def test_a_folder_that_cannot_be_written_is_said_beside_the_status(marburg, kept_runs):
    kept_runs.write_text("", encoding="utf-8")
    explorer = ev.lab.explore(marburg, "savi_l")
    explorer.widgets["keep"].click()
    assert "write" in explorer.kept.value and "Mean ET" in explorer.status.value


def test_an_earlier_score_is_of_the_same_days():
    def pairs(**errors):
        return pd.DataFrame(
            {"tower": "a", "date": [*errors], "measured": 0.0, "modelled": [*errors.values()]}
        )

    fewer, more = pairs(may=1.0, june=1.0), pairs(may=2.0, june=2.0, july=10.0)
    assert _score_lines(fewer, more, 2).startswith("RMSE 1.00 (was 2.00), n 2\nbias +1.00 (was +2.00)")
    lines = _score_lines(more, fewer, 2).splitlines()  # √((4 + 4 + 100) / 3) = 6
    assert (lines[0], lines[2]) == ("RMSE 6.00, n 3", "2 in common: RMSE 2.00 (was 1.00)")
    assert "was" not in _score_lines(fewer, pairs(july=1.0), 2)


def test_while_dragging_the_maps_come_first_and_stale_scores_are_dropped(explorer):
    shown = []
    explorer._plots.scores.show = lambda now, *_: shown.append(now)

    async def drag():
        for value in (0.3, 0.5, 0.7):
            explorer.widgets["savi_l"].value = value
            np.testing.assert_array_equal(explorer._plots.first.values, explorer.run["savi"])
        assert not shown
        while not shown:
            await asyncio.sleep(0.05)

    asyncio.run(asyncio.wait_for(drag(), 60))
    assert shown == [explorer.comparison]


def test_an_own_step_reaches_every_date(cerrado):
    run = ev.run(cerrado.scene, cerrado.weather, "sebal").with_step("g", lambda rn: 0.1 * rn)
    pairs = ev.lab.explore(run, "savi_l").comparison.pairs.set_index(["variable", "date", "tower"])[
        "modelled"
    ]
    np.testing.assert_allclose(pairs["g"], 0.1 * pairs["rn"], rtol=1e-6)


@pytest.mark.parametrize("name", DECLARATIONS)
def test_every_setting_has_a_control(name):
    heard = []
    control = controls.Control(DECLARATIONS[name], lambda *change: heard.append(change))
    widget = control.widget
    if hasattr(widget, "options"):
        widget.index = len(widget.options) - 1 if widget.index == 0 else 0
    elif hasattr(widget, "max"):
        widget.value = widget.min if widget.value != widget.min else widget.max
    else:
        widget.value = "1, 2" if isinstance(widget.value, str) else not widget.value
    assert heard == ([] if len(DECLARATIONS[name].choices) == 1 else [(name, widget.value)])
