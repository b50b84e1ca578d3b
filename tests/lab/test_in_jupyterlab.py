"""The course in real JupyterLab, with the network blocked."""

import pytest

from browser import (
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


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    folder = tmp_path_factory.mktemp("course")
    with jupyterlab(folder, tmp_path_factory.mktemp("jupyter")) as address:
        yield address, folder


def press(page, key, slider=0):
    page.locator(".noUi-handle").nth(slider).focus()
    page.keyboard.press(key)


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
    page.get_by_text("Aerodynamic resistance").wait_for()
    page.get_by_role("button", name="Reset").click()
    assert changed_image(page, "Daily ET", after)["sum"] == before["sum"]
    page.locator(".evapolab select").first.select_option("marburg")
    assert plot_words(page, "No tower") and not page.errors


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


def test_a_bench_redraws_in_place(browser, lab):
    page = new_page(browser)
    run_notebook(
        page,
        lab[0],
        write_notebook(lab[1] / "bench.ipynb", "import evapolab as ev\nev.lab.explore_iteration()"),
    )
    page.get_by_text("It settles in 10 passes").wait_for()
    press(page, "Home", slider=1)
    page.get_by_text("It fails").wait_for()
    assert not page.errors
