"""Time to the first maps on a warm server, and its memory with ten visitors: `python benchmarks/dashboard.py`.

`--against SRC` serves another version's `src` folder too. Visitors go to each in turn, so both meet the same load.
"""

import argparse
import os
import statistics
import sys
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path

import psutil
from playwright.sync_api import Page

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT / "tests"))
from browser import chromium, dashboard, new_page, point_on_plot  # noqa: E402

VISITORS = 10


def first_maps(page: Page, address: str) -> float:
    """Seconds until the maps are laid out on the page."""
    start = time.perf_counter()
    page.on("pageerror", lambda error: print(f"Error in a page of {address}: {error}", flush=True))
    page.goto(address)
    point_on_plot(page, "Difference")
    seconds = time.perf_counter() - start
    point_on_plot(page, "Pixel against pixel")
    return seconds


def memory_at_work(pages: list[Page], server: psutil.Process) -> None:
    # Each visitor makes a run that no other has, and compares it with the towers on every date.
    for number, page in enumerate(pages):
        page.locator(".another select").select_option("SAVI's L (savi_l)")
        box = page.locator(".bk-input-group", has=page.get_by_text("SAVI's L", exact=True)).locator("input")
        box.fill(f"{0.2 + 0.05 * number:.2f}")
        box.press("Tab")
        page.get_by_role("button", name="Add as new run").click()
        page.locator(".bk-tab").get_by_text("Towers").click()
    peak, deadline = server.memory_info().rss, time.monotonic() + 300
    for page in pages:
        while not page.locator(".scores").get_by_text("METRIC 2").count():
            if time.monotonic() > deadline:
                raise TimeoutError("A visitor got no scores.")
            peak = max(peak, server.memory_info().rss)
            page.wait_for_timeout(100)
    print(f"Server memory with {VISITORS} visitors at work: {peak / 1e6:.0f} MB at most (target 1000)")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--against", type=Path, metavar="SRC", help="the src folder of another version")
    other = parser.parse_args().against
    with ExitStack() as stack:
        servers = []
        for source in filter(None, (ROOT / "src", other)):
            os.environ["PYTHONPATH"] = str(source.resolve())
            servers.append(
                stack.enter_context(dashboard(Path(stack.enter_context(tempfile.TemporaryDirectory()))))
            )
            print(f"{source} at {servers[-1][0]}", flush=True)
        browser = stack.enter_context(chromium())
        visits = [[new_page(browser) for _server in servers] for _ in range(VISITORS)]
        seconds = [
            [first_maps(page, address) for page, (address, _) in zip(pages, servers, strict=True)]
            for pages in visits
        ]
        ours, *theirs = zip(*seconds, strict=True)
        print(f"First maps: median {statistics.median(ours):.1f} s, slowest {max(ours):.1f} s (target 5)")
        for times in theirs:
            ratio = statistics.median(ours) / statistics.median(times)
            print(f"The other version: median {statistics.median(times):.1f} s, ratio {ratio:.2f} (target 1)")
        memory_at_work([pages[0] for pages in visits], servers[0][1])


if __name__ == "__main__":
    main()
