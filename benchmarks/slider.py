"""From a key press on a slider to new pixels, in JupyterLab and Chromium: `python benchmarks/slider.py [--short]`.

The explorer is set against a bare update: a slider that sends ready arrays to the same number of images.
`--short` leaves that out, and `--against SRC` adds another version's explorer. The pages are timed in turn, so that
all meet the same load.
"""

import argparse
import os
import statistics
import sys
import tempfile
from contextlib import ExitStack
from pathlib import Path

from playwright.sync_api import Browser, Page

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT / "tests"))
from browser import chromium, image, jupyterlab, new_page, run_notebook, write_notebook  # noqa: E402

PRESSES = 16

EXPLORER = """import evapolab as ev
sample = ev.samples.load("cerrado")
ev.lab.explore(ev.run(sample.scene, sample.weather, "sebal"), ["savi_l"], "savi")"""

BARE = """import evapolab.views, holoviews as hv, ipywidgets, numpy as np, panel as pn
from IPython.display import display
frames = np.random.default_rng(0).random((21, 300, 300), np.float32)
pipe, slider = hv.streams.Pipe(frames[0]), ipywidgets.IntSlider(max=20)
slider.observe(lambda change: pipe.send(frames[change.new]), "value")
looks = {"frame_width": 282, "frame_height": 282, "colorbar": True, "clim": (0, 1), "xaxis": None, "yaxis": None}
maps = [hv.DynamicMap(hv.Image, streams=[pipe]).opts(title=title, **looks) for title in ("SAVI", "Daily ET")]
display(slider, pn.Row(*maps))"""

# Resolves once every image has new data and the browser has painted a frame after that.
WATCH = """() => { window.elapsed = new Promise(resolve => {
    const sources = new Set(Bokeh.documents.flatMap(d => [...d.all_models]).filter(m => m.data?.image?.length))
    let start
    addEventListener("keydown", () => { start = performance.now() }, {once: true, capture: true})
    for (const source of sources) {
        const changed = () => {
            source.properties.data.change.disconnect(changed)
            if (sources.delete(source) && !sources.size)
                Promise.all(Bokeh.index.roots.map(view => view.ready)).then(() =>
                    requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - start))))
        }
        source.properties.data.change.connect(changed)
    }
}) }"""


def opened(browser: Browser, stack: ExitStack, source: Path, code: str) -> Page:
    """A notebook that has run with the package in `source`, with its slider ready for a key."""
    scratch = Path(stack.enter_context(tempfile.TemporaryDirectory()))
    os.environ["PYTHONPATH"] = str(source.resolve())
    address, page = stack.enter_context(jupyterlab(scratch / "course", scratch)), new_page(browser)
    run_notebook(page, address, write_notebook(scratch / "course" / "timed.ipynb", code))
    image(page, "Daily ET")
    page.locator(".noUi-handle").first.focus()
    return page


def milliseconds(page: Page) -> float:
    page.wait_for_timeout(1500)
    page.evaluate(WATCH)
    page.keyboard.press("ArrowRight")
    return float(page.wait_for_function("window.elapsed").json_value())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--short", action="store_true", help="leave out the bare update")
    parser.add_argument("--against", type=Path, metavar="SRC", help="the src folder of another version")
    asked = parser.parse_args()
    others = {} if asked.short else {"Bare": (ROOT / "src", BARE, 2)}
    if asked.against:
        others["The other version"] = (asked.against, EXPLORER, 1)
    with chromium() as browser, ExitStack() as stack:
        pages = [opened(browser, stack, ROOT / "src", EXPLORER)]
        pages += [opened(browser, stack, source, code) for source, code, _ in others.values()]
        rounds = [[milliseconds(page) for page in pages] for _ in range(PRESSES)]
    ours, *theirs = map(statistics.median, zip(*rounds, strict=True))
    print(f"Slider to new pixels, median of {PRESSES}: explorer {ours:.0f} ms (target 300)")
    for (name, (*_, target)), median in zip(others.items(), theirs, strict=True):
        print(f"{name}: {median:.0f} ms, ratio {ours / median:.2f} (target {target})")


if __name__ == "__main__":
    main()
