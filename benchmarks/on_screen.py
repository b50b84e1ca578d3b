"""A whole scene in a notebook and in the dashboard: `python benchmarks/on_screen.py [FOLDER]`.

Memory is that of the server and its kernels together, as Binder counts it. FOLDER keeps the scene for next time.
"""

import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import psutil
from mirrored import mirror
from speed import SAMPLE, WHOLE

import evapolab as ev

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))
from browser import (
    changed_image,
    chromium,
    dashboard,
    image,
    jupyterlab,
    new_page,
    point_on_plot,
    run_notebook,
    write_notebook,
    zoom,
)


@contextmanager
def peak_memory(what: str) -> Iterator[None]:
    """Watch the Python processes that this one has started."""
    peak, finished = 0, threading.Event()

    def watch() -> None:
        nonlocal peak
        while not finished.wait(0.1):
            with suppress(psutil.NoSuchProcess):
                ours = [
                    p for p in psutil.Process().children(recursive=True) if p.exe() == psutil.Process().exe()
                ]
                peak = max(peak, sum(process.memory_info().rss for process in ours))

    threading.Thread(target=watch, daemon=True).start()
    yield
    finished.set()
    print(f"{what}: peak {peak / 1e6:.0f} MB (target 2000)")


@contextmanager
def timed(what: str) -> Iterator[None]:
    start = time.perf_counter()
    yield
    print(f"  {what}: {time.perf_counter() - start:.1f} s")


def sharpen(page: Any, title: str) -> None:
    point_on_plot(page, title)
    before = image(page, title)
    with timed("sharper after a zoom"):
        zoom(page, title)
        after = changed_image(page, title, before)
    sizes = [found["width"] / found["count"] ** 0.5 for found in (before, after)]
    print(f"  pixels of about {sizes[0]:.0f} m, then {sizes[1]:.0f} m")


def in_a_notebook(page: Any, scene: Path, scratch: Path) -> None:
    code = f"""import evapolab as ev
ev.lab.explore(ev.run(ev.open_scene({str(scene)!r}), ev.samples.load("cerrado").weather), ["savi_l"], "savi")"""
    (course := scratch / "course").mkdir()
    with peak_memory("Notebook"), jupyterlab(course, scratch) as address:
        with timed("first maps, kernel start included"):
            run_notebook(page, address, write_notebook(course / "whole.ipynb", code))
            shown = image(page, "Daily ET")
        page.locator(".noUi-handle").first.focus()
        for _ in range(5):
            with timed("a slider step"):
                page.keyboard.press("ArrowRight")
                shown = changed_image(page, "Daily ET", shown)
        sharpen(page, "Daily ET")
        page.screenshot(path=scene.with_name("notebook.png"))


def in_the_dashboard(page: Any, scene: Path, scratch: Path) -> None:
    ev.run(ev.open_scene(scene), SAMPLE.weather, "sebal").save(scratch / "runs" / "whole", "et_daily")
    with peak_memory("Dashboard"), dashboard(scratch, scratch / "runs", scene, SAMPLE.folder) as (address, _):
        with timed("first map of a saved run"):
            page.goto(address)
            same = image(page, "Difference")
        with timed("a METRIC run beside it"):
            page.get_by_label("Preset").select_option("metric")
            page.get_by_role("button", name="Add as new run").click()
            changed_image(page, "Difference", same)
        sharpen(page, "Difference")
        page.screenshot(path=scene.with_name("dashboard.png"))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch, chromium() as browser:
        whole = mirror(
            SAMPLE.scene, WHOLE, Path(sys.argv[1] if sys.argv[1:] else scratch).resolve() / str(WHOLE)
        )
        for part in (in_a_notebook, in_the_dashboard):
            part(new_page(browser), whole, Path(scratch))
