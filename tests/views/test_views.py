"""What the plots hold."""

import holoviews as hv
import numpy as np
import pytest
from bokeh.models import LinearColorMapper, ScaleBar

import evapolab as ev
from evapolab import views
from evapolab.views import maps, pictures, style


@pytest.fixture(scope="module")
def comparison(cerrado, season):
    return ev.compare(season, cerrado.towers)


def test_a_map_is_the_right_way_up_with_a_fixed_scale(cerrado, season):
    run = season[-1]
    plot = views.layer_map(run, "et_daily", towers=cerrado.towers)
    image, points, _ = plot
    x, y = run.grid.xy(10, 200)
    assert image[x, y] == run["et_daily"].values[10, 200]
    assert list(points["name"]) == [*(tower.name for tower in cerrado.towers), "cold", "hot"]
    figure = hv.render(plot)
    mapper = figure.select_one(LinearColorMapper)
    assert (mapper.low, mapper.high, figure.title.text) == (0, 8, "Daily ET [mm/day], simulated")


def test_a_long_title_is_broken_into_lines(season):
    title = hv.render(views.layer_map(season[-1], "et_vegetation", size=300)).title.text
    assert title == "Daily ET from greenness alone [mm/day],\nsimulated"


def test_a_marker_in_a_corner_shows_whole_and_its_name_turns_inwards(marburg):
    x, y = marburg.grid.xy(40, 0)
    picture = pictures.layer_picture(marburg, "ndvi", (pictures.Marker(x, y, "hot", "triangle", "red"),))
    figure = hv.render(maps.draw(picture, 200))
    metres = (figure.x_range.end - figure.x_range.start) / figure.frame_width
    assert min(x - figure.x_range.start, y - figure.y_range.start) / metres > 13 / 2
    labels = figure.select_one({"name": "labels"}).data
    assert labels["align"][0] == "left" and labels["label_offset"][0] < 0 and figure.select_one(ScaleBar)
    assert labels["baseline"][0] == "bottom"  # so that larger letters grow away from the marker
    assert figure.select_one(ScaleBar).location == "bottom_right"


def test_differences_align_grids_or_refuse(talca, marburg):
    left, _, _, top = talca.grid.bounds
    part = ev.open_scene(talca.scene.files[0], aoi=(left + 3000, top - 6000, left + 9000, top - 3000))
    difference = pictures.difference_picture(talca, ev.run(part, talca.weather, "sebal"), "ndvi").values
    assert np.nanmax(np.abs(difference[100:200, 100:300])) == 0 and np.isnan(difference[:100]).all()
    with pytest.raises(ev.InputError, match="share no ground"):
        views.difference_map(talca, marburg)


def test_a_large_scene_sharpens_on_zoom(talca):
    run = talca.with_settings(survey_pixels=30_000)
    picture = pictures.layer_picture(run, "et_daily")
    assert picture.pixels(200)[1].pixel_metres == (90, 90)
    left, _, _, top = run.grid.bounds
    values, grid = picture.pixels(200, (left + 3000, left + 6000), (top - 6000, top - 3000))
    x, y = grid.axes()
    assert grid.pixel_metres == (30, 30)
    np.testing.assert_array_equal(values, run["et_daily"].sel(x=x, y=y, method="nearest"))


def test_one_to_one_shows_the_pairs_and_their_score(comparison):
    plot = views.one_to_one(comparison, "h")
    drawn = np.concatenate([part["modelled"] for part in plot if isinstance(part, hv.Scatter)])
    assert sorted(drawn) == sorted(comparison.pairs.query("variable == 'h'")["modelled"])
    figure = hv.render(plot)
    assert f"RMSE {comparison.scores.loc[('sebal', 'h'), 'rmse']:.0f}" in figure.below[-1].text
    assert figure.legend[0] in figure.right


def test_totals_are_plotted_without_being_named(cerrado, season):
    totals = ev.compare(season, cerrado.towers, period="month")
    drawn = [y for part in views.one_to_one(totals) if isinstance(part, hv.Scatter) for y in part["modelled"]]
    assert drawn and sorted(drawn) == sorted(totals.pairs["modelled"])
    assert "[mm]" in hv.render(views.time_series(totals, tower="cane")).yaxis[0].axis_label


def test_the_partition_sums_to_rn(season):
    bars = next(iter(views.energy_partition(season[-1]))).dframe()
    totals = bars.groupby("place")["value"].sum()
    assert totals["whole scene"] == pytest.approx(float(season[-1]["rn"].mean()), rel=1e-4)


def test_every_chart_of_simulated_data_says_so(comparison, season):
    run = season[-1]
    for plot in (
        *(views.one_to_one(comparison), views.time_series(comparison, "kc", tower="cane"), views.photo(run)),
        *(views.ndvi_ts(run), views.iteration_trace(run), views.energy_partition(run)),
        views.difference_map(run.with_settings(savi_l=0.5), run),
    ):
        assert hv.render(plot).title.text.endswith("simulated")


def test_a_towers_highest_day_is_on_its_plot(cerrado, season):
    found = ev.compare(season[:1], cerrado.towers[:1])
    days = found.towers[0].days
    days.loc[days.index[-1], "et"] = 12.0
    assert hv.render(views.time_series(found)).y_range.end > 12


def test_a_little_bright_sand_does_not_take_the_colours_of_albedo():
    fields = np.linspace(0.12, 0.20, 985)
    scale = style.fitted_scale("albedo", np.append(fields, [0.45] * 15))
    assert 0.10 < scale.low < 0.12 and 0.20 < scale.high < 0.22
    assert style.fitted_scale("albedo", np.linspace(0, 0.3, 100)).low == 0
