"""Time to the first maps on a warm server, and its memory with ten visitors: `python benchmarks/dashboard.py`."""

import statistics
import sys
import tempfile
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))
from browser import chromium, dashboard, image, new_page

VISITORS = 10


def main() -> None:
    with (
        tempfile.TemporaryDirectory() as scratch,
        dashboard(Path(scratch)) as (address, server),
        chromium() as browser,
    ):
        pages, seconds = [new_page(browser) for _ in range(VISITORS)], []
        for page in pages:
            start = time.perf_counter()
            page.goto(address)
            image(page, "Difference")
            seconds.append(time.perf_counter() - start)
            image(page, "Pixel against pixel")
        print(
            f"First maps: median {statistics.median(seconds):.1f} s, slowest {max(seconds):.1f} s (target 5)"
        )

        # Each visitor makes a run that no other has, and compares it with the towers on every date.
        for number, page in enumerate(pages):
            page.locator(".another select").select_option("SAVI's L (savi_l)")
            box = page.locator(".bk-input-group", has=page.get_by_text("SAVI's L", exact=True)).locator(
                "input"
            )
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


if __name__ == "__main__":
    main()
