"""The explorer of a season."""

from dataclasses import replace
from io import StringIO

import numpy as np
import pandas as pd
import pytest
from bokeh.models import LinearColorMapper

import evapolab as ev
from evapolab.views import style

from lessons import check_bench


@pytest.fixture(scope="module")
def runs():
    sample = ev.samples.load("cerrado")
    return [ev.run(sample.scene_on(date), sample.weather, "metric") for date in ("2021-07-13", "2021-07-29")]


def cells(bench):
    """The table's rows by their names, and its heads."""
    text = bench._text.value
    rows = [row.split("</tr>")[0] for row in text.split("<tr")[1:]]
    lines = [
        "|".join(cell.split("<")[0] for cell in row.replace("<td>", "<th>").split("<th>")[1:]) for row in rows
    ]
    return pd.read_csv(StringIO("\n".join(lines)), sep="|", index_col=0)


def test_a_slider_moves_the_total_and_the_towers(runs):
    bench, towers = ev.lab.explore_season(runs, "cold_etrf", "2021-07-15"), ev.samples.load("cerrado").towers
    before = cells(bench)
    assert "2021-07-15 to 2021-07-29 [mm], simulated" in bench._text.value and not before["Change"].any()

    bench.widgets["cold_etrf"].value = 0.8
    expected = ev.analysis.total_et([run.with_settings(cold_etrf=0.8) for run in runs], "2021-07-15")
    np.testing.assert_array_equal(bench.result["et_total"], expected["et_total"])
    drawn = next(iter(bench._pipes[0].data)).dimension_values(2)
    assert np.nanmean(drawn) == pytest.approx(float(expected["et_total"].mean()), rel=1e-4)
    now, pairs = cells(bench), ev.compare(expected, towers).pairs.set_index("tower")
    assert len(pairs) > 1 and (now["Change"] < 0).all()
    np.testing.assert_allclose(now["Error"][pairs.index], pairs["modelled"] - pairs["measured"], atol=0.5)
    np.testing.assert_allclose(now["Change"], now["Model"] - before["Model"], atol=1)


def test_it_works_without_towers_and_resets(runs):
    bench = ev.lab.explore_season(runs, towers=[])
    assert list(cells(bench).index) == ["Mean of the map"] and list(cells(bench)) == ["Model", "Change"]
    check_bench(bench)


def test_an_error_says_that_the_plots_are_of_earlier_settings(runs):
    bench = ev.lab.explore_season(runs, "hot_albedo_max", towers=[])
    bench.widgets["hot_albedo_max"].value = 0.05
    assert "hot pool is empty" in bench.status.value and "last settings that worked" in bench.status.value


def test_a_towers_name_stays_text(runs):
    tower = replace(ev.samples.load("cerrado").towers[2], name="<i>mine</i>")
    text = ev.lab.explore_season(runs, towers=tower)._text.value
    assert "&lt;i&gt;mine" in text and "<i>" not in text


def test_bad_input_is_explained(runs):
    with pytest.raises(ev.InputError, match=r"no setting 'cold_etfr'.*cold_etrf"):
        ev.lab.explore_season(runs, "cold_etfr")
    with pytest.raises(ev.InputError, match="at least two dates"):
        ev.lab.explore_season(runs[:1])
    with pytest.raises(ev.InputError, match="Choose a period inside"):
        ev.lab.explore_season(runs, end="2021-08-30")


def test_it_opens_on_ndvi_and_turns_to_the_change(runs):
    bench = ev.lab.explore_season(runs, "cold_etrf")
    bench._ipython_display_()
    figure = bench._plots[1].state
    colours = figure.select_one(LinearColorMapper)
    assert figure.title.text.startswith("NDVI, 2021-07") and colours.low == 0
    bench.widgets["cold_etrf"].value = 0.8
    assert figure.title.text.startswith("Change") and colours.low == -colours.high < -1
    assert tuple(colours.palette) == style.CHANGE
