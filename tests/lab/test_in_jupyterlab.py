"""Sliders in real JupyterLab, with the network blocked."""

import nbformat
import pytest

from browser import changed_image, image, jupyterlab, new_page, run_notebook
from made_up import TALCA_STATION

pytestmark = pytest.mark.browser


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    folder = tmp_path_factory.mktemp("course")
    with jupyterlab(folder, tmp_path_factory.mktemp("jupyter")) as address:
        yield address, folder


def move_first_slider(page):
    before = image(page, "Daily ET")
    page.locator(".noUi-handle").first.focus()
    page.keyboard.press("ArrowRight")
    after = changed_image(page, "Daily ET", before)
    assert after["range"] == before["range"] and not page.errors


def test_the_first_lesson(browser, lab):
    page = new_page(browser)
    run_notebook(page, lab[0], "00_start_here.ipynb")
    move_first_slider(page)


def test_on_talca(browser, lab, data):
    talca = data / "landsat" / "talca-etm-2013"
    code = f"""import evapolab as ev
run = ev.run(ev.open_scene({str(talca)!r}), ev.read_weather({str(talca / "weather.csv")!r}, **{TALCA_STATION}))
ev.lab.explore(run, ["savi_l"])"""
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    nbformat.write(
        nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(code)], metadata=kernel),
        lab[1] / "talca.ipynb",
    )
    page = new_page(browser)
    run_notebook(page, lab[0], "talca.ipynb")
    move_first_slider(page)
