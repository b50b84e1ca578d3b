"""Retake the pictures in docs/images: `python tools/take_screenshots.py [dashboard] [lesson]`."""

import sys
import tempfile
from pathlib import Path

from playwright.sync_api import Browser

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT / "tests"))
from browser import chromium, dashboard, image, jupyterlab, new_page, plot_words, point_on_plot, run_notebook  # noqa: E402


def lesson(browser: Browser, scratch: Path) -> None:
    with jupyterlab(scratch / "course", scratch) as address:
        page = new_page(browser, height=860)
        run_notebook(page, address, "06_anchor_pixels.ipynb")
        scores = plot_words(page, "RMSE")
        for readout, value in ((0, "60"), (1, "80")):
            page.locator(".widget-readout").nth(readout).fill(value)
            page.keyboard.press("Enter")
            scores = plot_words(page, "RMSE", unlike=scores)
        page.mouse.click(*point_on_plot(page, "ET change", 0.2, 0.57))
        page.locator(".evapolab-text summary").first.wait_for()
        page.mouse.move(0, 0)
        page.locator(".evapolab").first.evaluate("controls => controls.scrollIntoView()")
        page.wait_for_timeout(1500)
        page.screenshot(path=ROOT / "docs" / "images" / "lesson.png")


def opening_page(browser: Browser, scratch: Path) -> None:
    """With an empty cache, the dashboard opens on the simulated sample."""
    with dashboard(scratch) as (address, _):
        page = new_page(browser)
        page.goto(address)
        image(page, "Pixel against pixel")
        page.wait_for_timeout(1500)
        page.screenshot(path=ROOT / "docs" / "images" / "dashboard.png")


PICTURES = {"dashboard": opening_page, "lesson": lesson}

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        for name in sys.argv[1:] or PICTURES:
            PICTURES[name](browser, Path(folder))
