"""The course in real JupyterLab, with the network blocked."""

import sys

import pytest

from browser import (
    TOKEN,
    changed_image,
    image,
    jupyterlab,
    new_page,
    plot_words,
    point_on_plot,
    run_notebook,
    write_notebook,
    zoom,
)
from made_up import TALCA_STATION

pytestmark = pytest.mark.browser
NOTICE = "This explorer needs a running kernel"
PLOTS = "() => (window.Bokeh?.documents ?? []).flatMap(d => [...d.all_models]).filter(m => m.renderers && m.title)"


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    folder = tmp_path_factory.mktemp("course")
    with pytest.MonkeyPatch.context() as patch:
        # With the real sample in the user's cache, the first lesson would show a second explorer.
        patch.setenv("EVAPOLAB_CACHE", str(tmp_path_factory.mktemp("cache")))
        with jupyterlab(folder, tmp_path_factory.mktemp("jupyter")) as address:
            yield address, folder


def press(page, key, slider=0):
    page.locator(".noUi-handle").nth(slider).focus()
    page.keyboard.press(key)


def command(page, name):
    page.evaluate("async name => { await jupyterapp.commands.execute(name) }", name)


def reopen(page, address, name):
    page.goto(f"{address}/lab/tree/{name}")


def test_the_first_lesson(browser, lab):
    page = new_page(browser)
    run_notebook(page, lab[0], "00_start_here.ipynb")
    scores, whole = plot_words(page, "RMSE"), image(page, "SAVI")
    point_on_plot(page, "SAVI")
    top = page.locator(".evapolab").first.bounding_box()
    bottom = page.get_by_role("button", name="Keep this run").bounding_box()
    assert top["y"] > 90 and bottom["y"] + bottom["height"] < 740  # one screen holds it all

    zoom(page, "SAVI")
    before = image(page, "Daily ET")
    press(page, "End")
    after = changed_image(page, "Daily ET", before)
    assert after["range"] == before["range"] != whole["range"]
    assert plot_words(page, "RMSE", unlike=scores)

    page.mouse.click(*point_on_plot(page, "SAVI"))
    page.locator("summary", has_text="Sensible heat").click()
    equation = page.get_by_text("Aerodynamic resistance")
    equation.wait_for()
    page.get_by_role("button", name="Reset").click()
    assert changed_image(page, "Daily ET", after)["sum"] == before["sum"]
    assert plot_words(page, scores) and equation.is_visible()  # the fold stays open

    page.set_viewport_size({"width": 1920, "height": 1080})
    page.wait_for_function(
        f"() => ({PLOTS})().find(plot => plot.title?.text?.startsWith('SAVI')).frame_width > 440"
    )

    command(page, "docmanager:save")
    assert (lab[1] / "00_start_here.ipynb").stat().st_size < 3_000_000
    reopen(page, lab[0], "00_start_here.ipynb")
    assert image(page, "SAVI")["sum"] == whole["sum"] and plot_words(page, "RMSE") == scores
    assert image(page, "False colour") and page.get_by_text(NOTICE).is_hidden()
    press(page, "End")
    assert plot_words(page, "RMSE", unlike=scores)
    page.locator(".evapolab select").first.select_option("marburg")
    assert plot_words(page, "No tower")
    small = image(page, "SAVI")
    press(page, "Home")
    assert changed_image(page, "SAVI", small)["count"] == 41 * 41 and not page.errors

    page.evaluate("() => jupyterapp.shell.currentWidget.sessionContext.shutdown()")
    page.get_by_text(NOTICE).wait_for()
    reopen(page, lab[0], "00_start_here.ipynb")
    page.get_by_text("model not found").wait_for(state="attached")
    assert page.get_by_text("model not found").is_hidden() and page.get_by_text(NOTICE).is_visible()
    assert image(page, "False colour")  # plain plots need no kernel
    assert not page.blocked


def test_talca_as_a_large_scene_sharpens_on_zoom(browser, lab, data):
    talca = data / "landsat" / "talca-etm-2013"
    code = f"""import evapolab as ev
scene, weather = ev.open_scene({str(talca)!r}), ev.read_weather({str(talca / "weather.csv")!r}, **{TALCA_STATION})
ev.lab.explore(ev.run(scene, weather, survey_pixels=30_000), ["savi_l"], "savi")"""
    page = new_page(browser)
    run_notebook(page, lab[0], write_notebook(lab[1] / "talca.ipynb", code))
    before = image(page, "Daily ET")
    press(page, "ArrowRight")
    preview = changed_image(page, "Daily ET", before)
    point_on_plot(page, "SAVI")
    zoom(page, "SAVI")
    sharp = changed_image(page, "Daily ET", preview)
    assert sharp["count"] / sharp["width"] ** 2 > 8 * preview["count"] / preview["width"] ** 2


CALM = """import os
os.environ["VSCODE_PID"] = "1"
import evapolab as ev
sample = ev.samples.load("marburg")
run = ev.run(sample.scene, sample.weather, "sebal", solver="iteration", calm_wind="as_measured")
display(ev.lab.explore_iteration(), ev.lab.explore(run, ["overpass_wind", "solver"], "h", chart="iteration"))"""


def test_calm_wind_in_a_kernel_started_by_vs_code(browser, lab):
    page = new_page(browser)
    run_notebook(page, lab[0], write_notebook(lab[1] / "calm.ipynb", CALM))
    page.get_by_text("It settles in 10 passes").wait_for()
    top = f"({PLOTS})().find(plot => plot.title?.text?.startsWith('Resistance'))?.y_range.end"
    page.wait_for_function(f"() => 20.35 < {top} && {top} < 30")  # the published first pass is 20.35 s/m
    # On a busy computer Bokeh may drop the promise of a paint, and the plot is never "ready" again.
    assert plot_words(page, "Settles in")
    page.wait_for_function("[...Bokeh.index].some(view => view.model.title?.text?.startsWith('Resistance'))")
    page.evaluate("() => { for (const view of Bokeh.index) view._ready = new Promise(() => {}) }")
    page.evaluate("() => { dispatchEvent(new Event('resize')) }")
    press(page, "Home", slider=1)
    page.get_by_text("It fails").wait_for()
    page.wait_for_function(f"() => {top} > 100")

    press(page, "Home", slider=4)
    assert plot_words(page, "The iteration fails")
    status = page.get_by_text("The maps show the last settings that worked")
    assert status.evaluate(
        "text => { const box = text.closest('.widget-html'); return box.scrollHeight <= box.clientHeight }"
    )
    page.locator(".evapolab select").last.select_option("root")
    assert plot_words(page, "Root found where iteration fails") and not page.errors


def test_the_portuguese_course_opens_with_portuguese_menus(browser, tmp_path):
    command = (sys.executable, "-m", "evapolab", "lab", "--language", "pt")
    with jupyterlab(tmp_path / "curso", tmp_path, command) as address:
        page = new_page(browser)
        page.goto(f"{address}/?token={TOKEN}")
        page.get_by_role("heading", name="Comece aqui").wait_for()
        page.locator(".lm-MenuBar").get_by_text("Arquivo").wait_for()
        page.locator(".lm-MenuBar").get_by_text("Executar").click()
        page.get_by_role("menuitem", name="Executar todas as células").first.wait_for()
        page.wait_for_function("document.querySelector('.jp-MarkdownOutput img')?.naturalWidth > 0")
        page.context.close()
