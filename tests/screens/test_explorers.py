"""What an explorer shows in real JupyterLab is true, also on a busy computer."""

import re

import numpy as np
import pytest

import evapolab as ev

from browser import (
    TOKEN,
    changed_image,
    image,
    jupyterlab,
    new_page,
    plot_words,
    point_on_plot,
    run_cells,
    write_notebook,
)

pytestmark = pytest.mark.browser

START = """import evapolab as ev
sample = ev.samples.load("cerrado")
run = ev.run(sample.scene, sample.weather, "sebal")
"""
THREE_DATES = """dates = ("2021-07-29", "2021-07-13", "2021-02-19")
runs = [run.with_inputs(sample.scene_on(date)) for date in dates]
ev.lab.explore(runs, ["savi_l", "hot_albedo_max"], "savi", towers=sample.towers)"""

# A throttled processor passes anywidget's 2 s only now and then. This makes each widget's script that late.
LATE = """() => {
    const address = URL.createObjectURL
    const wait = "await new Promise(resolve => setTimeout(resolve, 2500));"
    URL.createObjectURL = blob => address(blob.type === "text/javascript" ? new Blob([wait, blob], blob) : blob)
    window.inTime = () => { URL.createObjectURL = address }
}"""


@pytest.fixture(scope="module")
def kept(tmp_path_factory):
    return tmp_path_factory.mktemp("kept")


@pytest.fixture(scope="module")
def page(browser, kept, tmp_path_factory):
    """One notebook of one cell. Every test uses its kernel."""
    folder = tmp_path_factory.mktemp("course")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("EVAPOLAB_CACHE", str(tmp_path_factory.mktemp("cache")))
        patch.setenv("EVAPOLAB_RUNS", str(kept))
        with jupyterlab(folder, tmp_path_factory.mktemp("jupyter")) as address:
            page = new_page(browser)
            page.goto(f"{address}/lab/tree/{write_notebook(folder / 'one.ipynb', START)}?token={TOKEN}&reset")
            run_cells(page)
            yield page


def show(page, code):
    """Run this code in place of the cell's."""
    page.evaluate(
        """code => {
            window.ran = false
            jupyterapp.shell.currentWidget.content.widgets[0].model.sharedModel.setSource(code)
        }""",
        code,
    )
    run_cells(page)


def type_in(page, slider, text, enter=True):
    number = page.locator(".evapolab .widget-readout").nth(slider)
    number.fill(text)
    number.press("Enter") if enter else number.blur()
    return number


def test_an_explorer_draws_however_late(page):
    processor = page.context.new_cdp_session(page)
    page.evaluate(LATE)
    processor.send("Emulation.setCPUThrottlingRate", {"rate": 4})
    try:
        show(page, 'ev.lab.explore(run, "savi_l", "savi")')
        before = image(page, "SAVI")
    finally:
        processor.send("Emulation.setCPUThrottlingRate", {"rate": 1})
        page.evaluate("inTime()")
    assert any("Failed to initialize model" in error for error in page.errors)  # it was too late
    type_in(page, 0, "0.5")
    assert changed_image(page, "SAVI", before) and plot_words(page, "RMSE")
    page.mouse.click(*point_on_plot(page, "SAVI"))
    page.locator(".evapolab-text summary", has_text="Sensible heat").wait_for()


def test_a_slider_takes_a_decimal_comma(page, cerrado):
    show(page, 'ev.lab.explore(run, "savi_l", "savi")')
    shown = image(page, "SAVI")
    for text, enter, value in (("0,3", True, 0.3), ("0,65", False, 0.65)):
        assert float(type_in(page, 0, text, enter).inner_text()) == value
        shown = changed_image(page, "SAVI", shown)
        expected = ev.run(cerrado.scene, cerrado.weather, "sebal", savi_l=value)["savi"]
        assert shown["sum"] == pytest.approx(float(expected.sum()), rel=1e-5)


def test_keeping_waits_for_an_error_to_end_and_then_saves_every_date_once(page, kept, cerrado):
    show(page, THREE_DATES)
    first = plot_words(page, "RMSE")
    button, error = page.get_by_role("button", name="Keep this run"), page.get_by_text("hot pool is empty")
    type_in(page, 1, "0.05")
    error.first.wait_for()
    page.locator("button:disabled", has_text="Keep this run").wait_for()
    page.get_by_role("button", name="Reset").click()
    type_in(page, 0, "0.5")
    page.get_by_text("Mean ET").wait_for()
    scores = plot_words(page, "RMSE", unlike=first)
    button.dblclick()
    page.get_by_text("Kept 3 of 3 dates").wait_for()
    before = image(page, "SAVI")
    type_in(page, 0, "0.2")
    changed_image(page, "SAVI", before)  # so the kernel has heard both clicks
    [folder] = kept.iterdir()
    series = ev.load_series(folder)
    assert [run.settings.savi_l for run in series] == [0.5] * 3
    rmse = ev.compare(series, cerrado.towers, variables="et_daily").scores["rmse"].item()
    assert scores.startswith(f"RMSE {rmse:.2f} ")


def test_the_earlier_score_is_of_the_days_that_are_left(page, cerrado, season):
    show(page, 'ev.lab.explore(run, "hot_albedo_max", "savi")')
    first = plot_words(page, "RMSE")
    type_in(page, 0, "0.12")
    was, count = re.match(r"RMSE \S+ \(was (\S+)\), n (\d+)", plot_words(page, "RMSE", unlike=first)).groups()
    start, now = (
        ev.compare({"": runs}, cerrado.towers, variables="et_daily").pairs
        for runs in (season, [run.with_settings(hot_albedo_max=0.12) for run in season])
    )
    left = start[start["date"].isin(now["date"])]
    assert int(count) == len(left) < len(start)
    assert was == f"{np.sqrt(((left['modelled'] - left['measured']) ** 2).mean()):.2f}"


def test_the_status_of_one_sample_never_stands_under_the_maps_of_another(page):
    show(
        page,
        'small = ev.samples.load("marburg")\nev.lab.explore(ev.run(small.scene, small.weather), "savi_l")',
    )
    old = page.get_by_text("Mean ET").inner_text()
    image(page, "Daily ET")
    page.evaluate(
        """() => { window.underNewMaps = new Promise(resolve => {
            const push = Bokeh.documents.push
            Bokeh.documents.push = function (doc) {
                delete this.push
                resolve(document.querySelector(".jp-OutputArea").innerText)
                return push.call(this, doc)
            }
        }) }"""
    )
    page.locator(".evapolab select").first.select_option(label="cerrado (simulated)")
    assert old.strip() not in page.wait_for_function("window.underNewMaps").json_value()
    page.get_by_text("simulated truth").wait_for()


def test_dates_of_a_sample_go_by_its_name(page):
    show(page, THREE_DATES)
    assert page.locator(".evapolab select").first.input_value() == "cerrado (simulated), dates: 3"


def test_the_map_of_g_holds_both_methods_on_one_scale(page):
    scale_and_share_above = """() => {
        const plot = Bokeh.documents.flatMap(d => d.roots()).findLast(p => p.title?.text?.startsWith("Soil heat"))
        const {glyph, data_source} = plot.renderers.find(r => r.data_source.data.image?.length)
        const pixels = [...data_source.data.image[0]], high = glyph.color_mapper.high
        return [high, pixels.filter(value => value > high).length / pixels.length]
    }"""
    show(page, 'ev.lab.explore(run, ["g_method", "water_g_share"], "g", variable="g", change=0.5)')
    before = image(page, "Soil heat")
    high, _ = page.evaluate(scale_and_share_above)
    page.get_by_label("Soil heat flux").select_option("tasumi")
    changed_image(page, "Soil heat", before)
    after, share = page.evaluate(scale_and_share_above)
    assert after == high and share < 0.02  # the reservoir


def test_plots_ask_nothing_of_the_internet(page):
    show(
        page,
        """import holoviews as hv
display(hv.DynamicMap(lambda n: hv.Curve([0, n]), kdims="n").redim.range(n=(1, 3)))
run["ndvi"].hvplot.image(title="Own map") + run["ts"].hvplot.hist()""",
    )
    assert point_on_plot(page, "Own map") and not page.blocked
