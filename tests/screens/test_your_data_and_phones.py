"""Uploads, forms, a phone's screen and a lost connection, on one real server. The last test ends it."""

import json
import re
import zipfile
from urllib.parse import parse_qs, urlencode, urlsplit

import numpy as np
import pytest
from playwright.sync_api import expect

import evapolab as ev

from browser import IMAGES, dashboard, field, image, listed, new_page, press, tab, type_in

pytestmark = pytest.mark.browser
expect.set_options(timeout=60_000)
STATION = {
    **{"Latitude": "-35,42222", "Longitude": "-71,38639", "Elevation [m]": "201"},
    **{"Wind height [m]": "2,2", "Time zone": "America/Santiago"},
}
FRAMES = """() => [...Bokeh.index.all_views()].filter(v => v.frame && v.el.checkVisibility({visibilityProperty: true}))
    .map(v => ({title: v.model.title.text, width: v.frame.bbox.width, height: v.frame.bbox.height,
                left: v.el.getBoundingClientRect().left, right: v.el.getBoundingClientRect().right}))"""


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    scratch = tmp_path_factory.mktemp("dashboard")
    with dashboard(scratch, "--max-upload", "3") as (address, process):
        yield address, process
    assert "unexpected error" not in (scratch / "dashboard.log").read_text(encoding="utf-8")


@pytest.fixture
def visit(browser, served):
    """Opens a tab on runs of a small sample."""
    pages = []

    def opened(title, runs=("SEBAL",), sample="marburg", **screen):
        page = new_page(browser, **{"height": 650} | screen)
        view = {"runs": {name: [sample, "sebal", {}] for name in runs}, "tab": title}
        page.goto(f"{served[0]}/?{urlencode({'view': json.dumps(view)})}")
        expect(page).to_have_url(re.compile("visit="))
        pages.append(page)
        return page

    yield opened
    for page in pages:
        assert not page.blocked and not page.errors
        page.context.close()


def upload(page, files):
    given = [{"name": name, "mimeType": "", "buffer": content} for name, content in files.items()]
    page.locator("input[type=file]").set_input_files(given)


def taken(page):
    return page.locator(".upload", has=page.get_by_role("button", name="Delete"))


def assert_under(error, box):
    expect(error).to_be_in_viewport(ratio=0.99)
    expect(box).to_be_in_viewport()
    assert 0 < error.bounding_box()["y"] - box.bounding_box()["y"] < 60


def test_refused_files_are_all_named_and_a_deleted_one_makes_room(visit):
    page = visit("Your data")
    upload(page, {"a.exe": b"x", "b.zip": b"no zip", "weather.csv": bytes(2_000_000)})
    expect(page.locator(".error")).to_have_count(2)
    expect(taken(page)).to_have_count(1)
    expect(page.get_by_text("a.exe was not taken")).to_be_visible()
    expect(page.get_by_text("b.zip cannot be unpacked")).to_be_visible()
    expect(page.get_by_text("Upload complete").locator("visible=true")).to_have_count(0)
    for left in (1, 0):
        page.get_by_role("button", name="Dismiss").first.click()
        expect(page.locator(".error")).to_have_count(left)
    upload(page, {"weather.csv": bytes(2_500_000)})
    expect(page.locator(".error")).to_contain_text("weather.csv is here already")
    press(page, "Delete")
    expect(field(page, "Weather table").locator("option")).to_have_count(0)
    upload(page, {"weather.csv": bytes(2_500_000)})  # with the first, it would pass the limit
    expect(taken(page).get_by_text("2.5 MB")).to_be_visible()
    expect(page.locator(".error")).to_have_count(0)


def test_a_scene_is_mended_box_by_box_outlives_a_reload_and_opens_under_auto(
    visit, data, talca_inputs, tmp_path
):
    folder, band = data / "landsat" / "talca-etm-2013", "LE72330852013046EDC00_B4.TIF"
    with zipfile.ZipFile(tmp_path / "talca.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for path in folder.glob("LE7*"):
            if path.name != band:
                archive.write(path, path.name)
    page = visit("Your data")
    upload(page, {path.name: path.read_bytes() for path in (tmp_path / "talca.zip", folder / "weather.csv")})
    expect(taken(page)).to_have_count(2)
    expect(field(page, "Scene")).to_have_value(re.compile("MTL"))
    press(page, "Run this scene")
    errors = page.locator(".error")
    expect(errors).to_contain_text(["lacks these bands", "“Wind height [m]”: metres"])
    assert_under(errors.first, field(page, "Scene"))
    expect(page.locator(".wrong")).to_have_count(6)

    upload(page, {band: (folder / band).read_bytes()})
    expect(errors).to_have_count(0)
    for label, text in (STATION | {"Wind height [m]": "0"}).items():
        type_in(page, label, text)
    press(page, "Run this scene")
    expect(errors).to_contain_text(["The station's “Wind height [m]” is '0'"])
    assert_under(errors, field(page, "Wind height [m]"))
    field(page, "Wind height [m]").fill("2,2")
    field(page, "Order of dates").select_option("day first")
    field(page, "Layer").select_option("NDVI")
    expect(page).to_have_url(re.compile("ndvi"))  # so the server has heard all before it, and no box was left
    field(page, "Layer").select_option("Daily ET")
    expect(page).not_to_have_url(re.compile("ndvi"))
    page.reload()
    for label, text in (STATION | {"Order of dates": "day first"}).items():
        expect(field(page, label)).to_have_value(text)
    expect(taken(page)).to_have_count(3)
    expect(field(page, "Scene")).to_have_value(re.compile("MTL"))
    press(page, "Run this scene")
    shown = page.wait_for_function(f"({IMAGES})().find(image => image.count === 417 * 508)").json_value()
    assert shown["sum"] == pytest.approx(np.nansum(ev.run(*talca_inputs, "auto")["et_daily"]), rel=1e-4)
    expect(field(page, "Preset")).to_have_value("auto")

    tab(page, "Your data")
    taken(page).last.get_by_role("button").click()
    expect(errors).to_contain_text(f"{band} is in use. Remove these runs first: LE7")


def test_a_setting_takes_a_comma_and_is_refused_at_its_box(visit):
    page = visit("Settings")
    page.locator(".another select").select_option("SAVI's L (savi_l)")
    type_in(page, "SAVI's L", "7,5")
    press(page, "Apply to this run")
    expect(page.locator(".error")).to_contain_text("“SAVI's L” cannot be '7,5'")
    assert_under(page.locator(".error"), field(page, "SAVI's L"))
    type_in(page, "SAVI's L", "0,5")
    press(page, "Apply to this run")
    expect(page).to_have_url(re.compile("savi_l"))
    assert json.loads(parse_qs(urlsplit(page.url).query)["view"][0])["runs"]["SEBAL"][2] == {"savi_l": 0.5}
    expect(page.locator(".error")).to_have_count(0)


def test_long_names_show_where_they_differ(visit):
    names = [f"LC08_L2SP_221071_20210729_20210804_02_T1 with {end}" for end in ("rain", "dust")]
    page = visit("Maps", names)
    expect(page.locator(".caption")).to_contain_text(["A: LC08…ith rain, 2013", "B: LC08…ith dust, 2013"])
    expect(field(page, "Run A").locator("option")).to_have_text(["LC08…ith rain", "LC08…ith dust"])
    expect(listed(page)).to_have_text(names)
    assert listed(page).evaluate_all("all => all.every(one => one.scrollWidth <= one.parentNode.clientWidth)")


def test_a_phone_gets_one_column_with_square_plots(visit):
    page = visit("Maps", ("A", "B"), "cerrado", phone=True)
    for title, plots, squares in (("Maps", 6, [4]), ("Towers", 3, [0, 1])):
        tab(page, title)
        page.wait_for_function(
            f"""([plots, squares]) => {{
                const frames = ({FRAMES})()
                return frames.length >= plots && frames.every(f => f.left >= 0 && f.right <= 390 && f.width > 230)
                    && squares.every(n => Math.abs(frames[n].width - frames[n].height) < 2)
            }}""",
            arg=[plots, squares],
        )
        assert page.evaluate("[innerWidth, document.documentElement.scrollWidth, visualViewport.scale]") == [
            390,
            390,
            1,
        ]
    expect(page.locator(".scores td").first).to_have_css("font-size", "15px")
    assert (
        page.locator(".caption").first.evaluate("caption => caption.offsetWidth") == 0
    )  # Maps is not laid out
    assert all(
        0 <= one.bounding_box()["x"] < 350 for one in page.locator(".bk-tab").locator("visible=true").all()
    )


def test_a_tabs_last_change_arrives_with_no_further_click(visit):
    expect(visit("Anchors and notes", sample="cerrado").locator(".anchors")).to_be_visible()


def test_a_lost_connection_covers_the_old_maps_and_offers_to_reload(visit, served):
    page = visit("Maps")
    image(page, "Daily ET")
    served[1].kill()
    expect(page.get_by_role("alertdialog")).to_contain_text("The connection to the dashboard is lost")
    for _ in range(3):
        page.keyboard.press("Escape")
    expect(page.locator("dialog:modal")).to_be_visible()
    with page.expect_request(lambda request: request.is_navigation_request()) as asked:
        press(page, "Reload")
    assert "marburg" in asked.value.url
