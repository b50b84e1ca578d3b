"""Figures for print: what they hold, their size, their language and their text."""

import re
import subprocess
import sys
from io import BytesIO

import numpy as np
import pandas as pd
import pytest
import shapely
from matplotlib.text import Text
from pytest import approx

import evapolab as ev
from evapolab._messages import language
from evapolab.analysis.towers.comparison import Comparison

from made_up import gradient, surface_scene, weather_for

AWKWARD = r"_lot $\no{ 5$"  # no formula, and a name that a legend would pass over
DAYS = pd.date_range("2021-07-01", periods=4)
DAILY = pd.DataFrame(
    {"zone": AWKWARD, "date": DAYS, "et_mm": [1, 2, 3, 2], "eto_mm": 4, "kc": [0.25, 0.5, 0.75, 0.5]}
).assign(observed=[True, False, False, True], simulated=True)
ACCOUNT = pd.DataFrame(
    {"zone": AWKWARD, "month": pd.to_datetime(["2021-08-01", "2021-09-01"]), "days": [31, 12]}
).assign(et_mm=[90, 40], rain_mm=[np.nan, 25], simulated=True)
PAIRS = pd.DataFrame({"run": AWKWARD, "tower": AWKWARD, "modelled": [2, 3, 7], "measured": [1, 4, 5]}).assign(
    variable="et_daily", unit="mm/day"
)
COMPARISON = Comparison(PAIRS, pd.DataFrame(), (), True)


@pytest.fixture(scope="module")
def run():
    scene = surface_scene(*gradient(), land_cover=15, pure_land_cover=15)
    return ev.run(scene, weather_for(scene), "sebal")


def texts(figure):
    return {" ".join(text.get_text().split()) for text in figure.findobj(Text) if text.get_visible()}


@pytest.mark.parametrize("name", sorted({*ev.figures.__all__} - {"report"}))
def test_every_figure_is_fit_for_print(run, name):
    tables = {"curves": [DAILY], "monthly_bars": [ACCOUNT], "one_to_one": [COMPARISON]}
    tables["scatter"] = [DAILY, "et_mm", "kc", "zone"]
    given = tables.get(name, [{AWKWARD: run, "b": run}, "ndvi"])
    figure = getattr(ev.figures, name)(*given, width="column", language="pt")
    figure.savefig(file := BytesIO(), format="pdf")
    assert b"/CIDFontType2" in file.getvalue() and b"/Type3" not in file.getvalue()
    assert figure.get_figwidth() * 25.4 == approx(85) and language() == "en"
    shown = texts(figure)
    assert "Dados simulados" in shown and any(AWKWARD in text for text in shown)
    assert not [text for text in shown if re.search(r"\d\.\d", text)]


def test_a_field_named_as_a_class_keeps_its_name():
    assert "coffee" in texts(ev.figures.curves(DAILY.assign(zone="coffee"), language="pt"))
    bars = ev.figures.monthly_bars(ACCOUNT.assign(zone="coffee"), language="pt")
    assert any("coffee" in text for text in texts(bars))


def test_dates_on_different_grids_share_their_ground_and_their_scale(cerrado, season):
    west = ev.open_scene(**season[0].scene.opened_with, aoi=(640020, 8031000, 645000, 8040000))
    figure = ev.figures.maps(
        [ev.run(west, cerrado.weather, "sebal"), season[-1]], "ndvi", fields=cerrado.fields
    )
    (part,), (whole,) = (axes.images for axes in figure.axes[:2])
    assert part.get_extent() == approx([640.02, 645, 8031, 8040]) and part.norm is whole.norm
    assert figure.axes[0].get_xlim() == figure.axes[1].get_xlim() == approx((640.02, 649.02))
    np.testing.assert_array_equal(whole.get_array().filled(np.nan), season[-1]["ndvi"].values)
    assert {"2 km", "N", "(a) 19 Feb 2021", "UTM 22S, EPSG:32722", "Fields", "No value"} <= texts(figure)
    assert figure.axes[0].artists[0].size_bar.get_children()[0].get_width() == 2


def test_only_layers_of_one_kind_share_a_colour_bar(run):
    for layers, shared in ((["rn", "g"], True), (["ndvi", "albedo"], False)):
        first, second = (axes.images[0] for axes in ev.figures.maps(run, layers).axes[:2])
        assert (first.norm is second.norm) == shared


def test_a_missing_day_breaks_a_curve():
    figure = ev.figures.curves(DAILY.drop(index=1).assign(simulated=False))
    et, kc = (axes.lines[0] for axes in figure.axes)
    np.testing.assert_array_equal(
        [et.get_ydata(), kc.get_ydata()], [[1, np.nan, 3, 2], [0.25, np.nan, 0.75, 0.5]]
    )
    assert et.get_markevery().tolist() == [True, False, False, True] and "Simulated data" not in texts(figure)


def test_missing_rain_and_part_months_are_marked():
    (axes,) = ev.figures.monthly_bars(ACCOUNT).axes
    np.testing.assert_array_equal([bar.get_height() for bar in axes.patches], [90, 40, np.nan, 25])
    assert [bool(bar.get_hatch()) for bar in axes.patches] == [False, True, False, True]
    assert axes.lines[0].get_xdata().tolist() == [0.2]


def test_the_tower_is_on_x_and_the_scores_are_written():
    figure = ev.figures.one_to_one(COMPARISON, language="pt")
    assert figure.axes[0].collections[0].get_offsets().tolist() == [[1, 2], [4, 3], [5, 7]]
    assert "n = 3 RMSE = 1,41 Viés = +0,67 R² = 0,67 d = 0,86" in texts(figure)  # R² = 9²/(14 · 78/9)


def test_a_scatter_has_the_least_squares_line_of_its_known_points():
    table = pd.DataFrame({"air_celsius": [1, 4, 5, 6], "own": [2, 3, 7, np.nan], "station": list("abab")})
    figure = ev.figures.scatter(table, "air_celsius", "own", "station", diagonal=True, language="pt")
    (axes,) = figure.axes
    assert [dots.get_offsets().tolist() for dots in axes.collections] == [[[1, 2], [5, 7]], [[4, 3]]]
    assert axes.lines[0].get_ydata() == approx(4 + 9 / (78 / 9) * (np.array([1, 5]) - 10 / 3))
    assert {"r = 0,82, n = 3", "Temperatura do ar [°C]", "own", "1:1"} <= texts(figure)
    assert axes.get_xlim() == axes.get_ylim() and "Dados simulados" not in texts(figure)


def test_a_table_of_zones_has_a_panel_for_each_layer_and_no_line_across_a_long_gap():
    dates = pd.to_datetime(["2021-07-17", "2021-07-01", "2022-07-01"])
    rn = pd.DataFrame({"zone": "pasture", "date": dates, "layer": "rn", "unit": "W/m²", "mean": [2, 1, 3]})
    table = pd.concat([rn, rn.assign(layer="rain_total", unit="mm", mean=[5, 4, 6])]).assign(simulated=True)
    figure = ev.figures.curves(table, language="pt")
    drawn = [axes.lines[0].get_ydata() for axes in figure.axes]
    np.testing.assert_array_equal(drawn, [[1, 2, np.nan, 3], [4, 5, np.nan, 6]])
    assert {"(a) Saldo de radiação", "(b) Chuva total", "mm", "pastagem", "Dados simulados"} <= texts(figure)


def test_points_are_marked_where_they_lie(run):
    x, y = run.grid.xy(5, 30)
    figure = ev.figures.maps(run, "ndvi", points={"well": run.grid.to_lonlat(x, y), "far": (0, 0)})
    assert figure.axes[0].lines[0].get_xydata()[0] == approx([x / 1000, y / 1000], abs=1e-3)
    assert "well" in texts(figure) and "far" not in texts(figure)
    assert "Points" in texts(ev.figures.maps(run, "ndvi", points={n: run.grid.xy(n, n) for n in range(8)}))


def test_histograms_and_boxes_of_an_even_spread(run):
    # NDVI runs from 0.15 to 0.85 in 40 even steps.
    assert ev.figures.histograms(run, "ndvi").axes[0].patches[0].get_data().values == approx([2.5] * 40)
    box = ev.figures.boxes(run, "ndvi").axes[0].patches[0].get_path().vertices[:, 0]
    assert [box.min(), box.max()] == approx([0.325, 0.675], abs=0.7 / 39 / 2)


def test_refusals(run):
    many = pd.concat(DAILY.assign(zone=number) for number in range(8))
    for draw, words in (
        (lambda: ev.figures.maps(run, "quality"), "codes"),
        (lambda: ev.figures.maps(run, width="wide"), "'column', 'page'"),
        (lambda: ev.figures.maps(run, limits=(3, 1)), "lower first"),
        (lambda: ev.figures.maps([run] * 40, "ndvi", width="column"), "too small"),
        (lambda: ev.figures.maps(run, fields=shapely.box(0, 0, 1, 1)), "No polygon overlaps"),
        (lambda: ev.figures.maps(run, points={"a": (0, 0)}), "No point lies"),
        (lambda: ev.figures.scatter(DAILY, "et", "kc"), "no column 'et'"),
        (lambda: ev.figures.scatter(DAILY, "zone", "kc"), "No row has a number"),
        (lambda: ev.figures.scatter(many, "et_mm", "kc", "zone"), "7 groups"),
        (lambda: ev.figures.curves(ACCOUNT), "daily_series"),
        (lambda: ev.figures.curves(DAILY, "lot"), "no zone 'lot'"),
        (lambda: ev.figures.curves(many), "7 zones, not 8"),
        (lambda: ev.figures.one_to_one(COMPARISON, "le"), "no 'le'"),
    ):
        with pytest.raises(ev.InputError, match=words):
            draw()


def test_figures_load_nothing_of_the_screen():
    code = (
        "import sys, evapolab.figures; print(*{'bokeh', 'holoviews', 'matplotlib.pyplot'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == ""
