"""The built book, opened from its folder in a Chromium with no network.

The file's name keeps it out of `make test`. After `make book`, run `pytest tests/book/built_site.py`.
"""

import os
import re
import sys
from pathlib import Path

import pytest

import evapolab as ev

from book import OUT, ROOT
from browser import IMAGES, new_page

SITE = OUT / "site"
LESSONS = sorted(
    path.relative_to(ROOT).with_suffix(".html") for path in ROOT.glob("notebooks/**/[0-9]*.ipynb")
)
SAVI_LESSONS = [lesson for lesson in LESSONS if lesson.name.startswith("02")]


def markup(name):
    return (SITE / name).read_text(encoding="utf-8")


@pytest.fixture
def page(browser):
    page = new_page(browser)
    page.on("requestfailed", lambda request: page.errors.append(request.url))
    yield page
    assert (page.blocked, page.errors) == ([], [])
    page.context.close()


def read(page, name, width):
    page.set_viewport_size({"width": width, "height": 800})
    page.goto((SITE / name).as_uri())
    page.wait_for_function("!document.querySelector('.figures:not(.drawn)')")
    page.evaluate("""async () => {
        await window.MathJax?.startup.promise
        for (const fold of document.querySelectorAll("article details")) fold.open = true
    }""")
    assert page.evaluate("document.documentElement.scrollWidth") <= width, name


@pytest.mark.parametrize("lesson", SAVI_LESSONS, ids=str)
def test_a_lesson_shows_its_plots_and_maths_on_a_phone(page, lesson):
    read(page, lesson, 390)
    assert sum(image["count"] > 1000 for image in page.evaluate(IMAGES)) >= 4
    assert page.locator(".still .slider").count() and page.locator(".still canvas").count() >= 3
    page.wait_for_function(
        "[...document.querySelectorAll('.figures')].every(f => f.scrollWidth <= f.clientWidth)"
    )
    assert page.locator(".math svg").count() >= page.locator(".math").count() > 5
    assert page.locator("details .highlight").count() and not page.locator("[data-mjx-error]").count()
    assert "$" not in page.locator("article").inner_text()
    assert page.evaluate("[...document.images].every(image => image.naturalWidth)")


def test_the_front_page_shows_a_map_of_et(page):
    read(page, "index.html", 1366)
    assert any("Daily ET" in image["title"] and image["sum"] > 0 for image in page.evaluate(IMAGES))


def test_wide_tables_and_signatures_do_not_widen_the_page(page):
    for name in ("docs/reference.html", "docs/validation.html", "reference/reading-and-running.html"):
        read(page, name, 390)


def test_search_finds_savi(page):
    page.goto(f"{(SITE / 'search.html').as_uri()}?q=SAVI")
    for found in ("notebooks/02_", "vegetation.html#evapolab.steps.savi"):
        page.locator(f"#search-results a[href*='{found}']").first.wait_for()


@pytest.mark.parametrize("query", ["âncoras", "ancoras", "Radiacao"])
def test_search_needs_no_accents(page, query):
    page.goto(f"{(SITE / 'search.html').as_uri()}?q={query}")
    page.locator("#search-results a[href*='notebooks/pt/06_']").first.wait_for()


@pytest.mark.parametrize("lesson", LESSONS, ids=str)
def test_a_lesson_has_its_language_and_nothing_that_needs_a_kernel(lesson):
    text, portuguese = markup(lesson), lesson.parent.name == "pt"
    assert re.search(r'<html[^>]* lang="([^"]+)"', text)[1] == ("pt-BR" if portuguese else "en")
    assert not re.search(r"jupyter-widgets|VBox\(|DecompressionStream|object at 0x", text)
    caption = "Uma imagem do explorador" if portuguese else "A picture of the explorer"
    assert text.count(caption) == text.count('class="still"')
    other = f"../{lesson.name}" if portuguese else f"pt/{lesson.name}"
    assert (f'<p class="translation"><a href="{other}"' in text) == (SITE / lesson.parent / other).exists()


def test_every_step_is_described():
    text = "".join(markup(path) for path in SITE.glob("reference/*.html"))
    assert [name for name in ev.steps.__all__ if f'id="evapolab.steps.{name}"' not in text] == []


def test_no_page_names_this_computer_or_loads_from_another():
    folders = [
        ROOT,
        Path(sys.prefix),
        Path.home() / ".cache",
        *filter(None, [os.environ.get("EVAPOLAB_CACHE")]),
    ]
    for path in [*SITE.rglob("*.html"), SITE / "searchindex.js"]:
        text = re.sub(r'"data":"[^"]*"', "", markup(path))  # pixels in base64 can spell anything
        assert not [folder for folder in folders if f"{folder}{os.sep}" in text], path
        assert not re.search(r'<(script|link|img)[^>]* (src|href)="(https?:)?//', text), path
