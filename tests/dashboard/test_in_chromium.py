"""The real server, in a browser that can reach nothing else."""

import io
import re
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import rasterio
from playwright.sync_api import expect

import evapolab as ev

from browser import (
    IMAGES,
    changed_image,
    dashboard,
    field,
    free_port,
    image,
    listed,
    new_page,
    point_on_plot,
    press,
    server,
    tab,
    type_in,
)
from made_up import TALCA_FLAGS

pytestmark = pytest.mark.browser
expect.set_options(timeout=60_000)
NASTY = '=1+1<img src=x onerror="window.harmed=1">'
FRAME = """title => {
    const view = [...Bokeh.index.all_views()].findLast(v => v.frame && v.model.title?.text?.startsWith(title))
    const {width, height, right} = view.frame.bbox
    return {width, height, right: view.el.getBoundingClientRect().x + right}
}"""

CLICKED = """() => [...Bokeh.documents[0].all_models].filter(m => m.data?.shape?.includes("circle_dot"))
    .map(({data}) => [data.x.at(-1), data.y.at(-1)])"""


@pytest.fixture(scope="module")
def served(tmp_path_factory, marburg):
    scratch = tmp_path_factory.mktemp("dashboard")
    marburg.with_settings(savi_l=0.4).save(scratch / "kept" / "from a lesson")
    with dashboard(scratch, "--max-upload", "3") as (address, process):
        yield address, process
    assert "unexpected error" not in (scratch / "dashboard.log").read_text(encoding="utf-8")


@pytest.fixture
def page(browser, served):
    page = new_page(browser)
    page.goto(served[0])
    image(page, "Difference")
    yield page
    assert not page.blocked and not page.errors and not page.evaluate("window.harmed")
    page.context.close()


def download(page, label, filename):
    press(page, label)
    with page.expect_download() as started:
        page.get_by_text(f"Save {filename}").click()
    return Path(started.value.path()).read_bytes()


def test_it_opens_on_two_runs_and_shows_them_every_way(page, season, cerrado):
    sebal = season[cerrado.scenes.index(cerrado.scene)]
    difference = image(page, "Difference")
    expected = sebal.with_settings(preset="metric")["et_daily"] - sebal["et_daily"]
    assert difference["sum"] == pytest.approx(float(expected.sum()), rel=1e-4)
    image(page, "Pixel against pixel")
    page.mouse.click(*point_on_plot(page, "Difference", 0.2, 0.7))
    expect(page.locator(".stories").get_by_text("Aerodynamic resistance")).to_have_count(2)
    field(page, "Layer").select_option("Surface temperature")
    assert image(page, "Difference in Ts")["sum"] > 0
    left, bottom, right, top = sebal.grid.bounds
    spot = pytest.approx([0.8 * left + 0.2 * right, 0.7 * bottom + 0.3 * top], abs=300)
    assert page.evaluate(CLICKED) == [spot] * 3

    page.set_viewport_size({"width": 1920, "height": 1080})
    page.wait_for_function(f"({FRAME})('Difference').right > 1850")
    page.wait_for_function(f"(({{width, height}}) => Math.abs(width - height) < 2)(({FRAME})('Difference'))")
    field(page, "Maps").select_option("Swipe")
    page.get_by_label("Swipe between A and B").fill("25")
    expect(page.locator("[style*=clip-path]")).to_have_css("clip-path", "inset(0px 0px 0px 25%)")
    expect(page.get_by_text("Photo, 2021-07-29")).to_be_visible()

    tab(page, "Seasons")
    expect(page.get_by_role("status")).to_contain_text("Computing A and B on all their dates")
    tab(page, "Settings")
    expect(page.locator(".settings tbody tr").first).to_contain_text("Daily ETevaporative fraction")
    expect(page.locator(".settings")).not_to_contain_text(re.compile("_|True"))
    tab(page, "Towers")
    for _ in range(2):
        page.locator(".scores th button", has_text="RMSE").click()
    expect(page.locator(".scores tbody tr").first).to_contain_text("METRICH")
    expect(page.get_by_text("Not compared: cane")).to_be_visible()
    tab(page, "Land cover")
    expect(page.locator(".classes")).to_contain_text("sugar cane")
    tab(page, "Anchors and notes")
    expect(page.locator(".anchors tbody tr")).to_have_count(4)


def test_runs_are_made_shared_and_taken_away(page, browser, served, tmp_path):
    before = image(page, "Difference")
    type_in(page, "Name", NASTY)
    page.locator(".another select").select_option("Hot: albedo below (hot_albedo_max)")
    type_in(page, "Hot: albedo below", "0.01")
    press(page, "Add as new run")
    expect(page.locator(".error")).to_contain_text("hot pool is empty")
    expect(listed(page)).to_have_text(["SEBAL", "METRIC"])
    type_in(page, "Hot: albedo below", "0.15")
    press(page, "Add as new run")
    mine = changed_image(page, "Difference", before)
    press(page, "Copy")
    expect(listed(page)).to_have_count(4)
    expect(field(page, "Name")).to_have_value(f"{NASTY} copy")
    type_in(page, "Name", "spare")
    press(page, "Rename")
    expect(listed(page)).to_have_text(["SEBAL", "METRIC", NASTY, "spare"])
    press(page, "Remove")
    expect(listed(page)).to_have_count(3)
    field(page, "Run B").select_option(NASTY)
    page.wait_for_function("JSON.parse(new URLSearchParams(location.search).get('view')).b.startsWith('=1')")

    assert page.evaluate("history.length") == 2  # the blank page and this one, so that Back leaves

    other = new_page(browser)
    other.goto(served[0])
    expect(listed(other)).to_have_text(["SEBAL", "METRIC"])
    other.goto(page.url)
    assert image(other, "Difference")["sum"] == mine["sum"]

    tab(page, "Towers")
    expect(page.locator(".scores")).to_contain_text(NASTY)
    tab(page, "Download")
    scores = zipfile.ZipFile(io.BytesIO(download(page, "Tables (CSV)", "tables.zip"))).open("scores.csv")
    assert f"'{NASTY}" in set(pd.read_csv(scores)["run"])
    maps = zipfile.ZipFile(io.BytesIO(download(page, "GeoTIFFs of B", "run_B.zip")))
    script = {}
    exec(download(page, "Python of B", "run_B.py"), script)
    with rasterio.open(io.BytesIO(maps.read("et_daily.tif"))) as file:
        np.testing.assert_array_equal(file.read(1), script["run"]["et_daily"])
    link = page.get_by_text("Save run_B.py").evaluate("link => link.href")
    assert (page.request.get(link).status, other.request.get(link).status) == (200, 404)
    assert script["run"].settings.hot_albedo_max == 0.15

    (tmp_path / "report.html").write_bytes(download(page, "Report (HTML)", "report.html"))
    other.goto((tmp_path / "report.html").as_uri())
    assert image(other, "Difference")["sum"] == mine["sum"]
    assert NASTY in other.inner_text("body") and not (
        other.blocked or other.errors or other.evaluate("window.harmed")
    )
    other.context.close()


def test_own_data_and_saved_runs(page, browser, served, data, tmp_path):
    folder = data / "landsat" / "talca-etm-2013"
    tab(page, "Your data")
    (tmp_path / "large.tif").write_bytes(bytes(4_000_000))
    page.locator("input[type=file]").set_input_files(tmp_path / "large.tif")
    expect(page.locator(".error")).to_contain_text("limit of 3 MB")
    page.locator("input[type=file]").set_input_files(
        shutil.make_archive(str(tmp_path / "talca"), "zip", folder)
    )
    expect(field(page, "Weather table")).to_have_value("uploads/talca_zip/weather.csv")
    press(page, "Run this scene")
    expect(page.locator(".error").last).to_contain_text("“Latitude”: degrees")
    station = {
        "Latitude": "-35.42222",
        "Longitude": "-71.38639",
        "Elevation [m]": "201",
        "Wind height [m]": "2.2",
    }
    for label, text in (station | {"Time zone": "America/Santiago"}).items():
        type_in(page, label, text)
    press(page, "Run this scene")
    page.wait_for_function(f"({IMAGES})().some(image => image.count === 417 * 508)")
    auto = image(page, "Daily ET")
    field(page, "Preset").select_option("sebal")
    press(page, "Apply to this run")
    changed_image(page, "Daily ET", auto)
    field(page, "Preset").select_option("metric")
    press(page, "Add as new run")
    page.wait_for_function(f"({IMAGES})().some(i => i.title === 'Difference in ET [mm/day]' && i.sum > 2e5)")
    expect(page).to_have_url(re.compile("own=yes"))
    assert "LE7" not in page.url
    names, before = listed(page).all_inner_texts(), image(page, "Difference")
    page.reload()
    assert image(page, "Difference")["sum"] == before["sum"]
    expect(listed(page)).to_have_text(names)
    field(page, "Run A").select_option("SEBAL")
    expect(page.get_by_text("share no ground")).to_be_visible()

    other = new_page(browser)
    other.goto(page.url)
    image(other, "Difference")
    expect(other.locator(".error")).to_contain_text("runs that a link does not hold")
    expect(listed(other)).to_have_text(["SEBAL", "METRIC"])
    tab(other, "Your data")
    expect(field(other, "Saved run")).to_have_value("kept/from a lesson")
    expect(field(other, "Scene").locator("option")).to_have_count(0)
    press(other, "Open")
    other.wait_for_function(f"({IMAGES})().some(image => image.count === 41 * 41)")
    expect(field(other, "SAVI's L")).to_have_value("0.4")
    other.context.close()


def test_it_listens_on_loopback_only(served):
    assert {link.laddr.ip for link in served[1].net_connections() if link.status == "LISTEN"} == {"127.0.0.1"}


def test_plain_panel_serve_opens_the_runs_it_is_given(browser, marburg, tmp_path):
    for preset in ("sebal", "metric"):
        marburg.with_settings(preset=preset).save(tmp_path / "runs" / preset)
    port, script = free_port(), Path(__file__).resolve().parents[2] / "dashboard.py"
    command = [sys.executable, "-m", "panel", "serve", script, "--address", "127.0.0.1", "--port", str(port)]
    address = f"http://localhost:{port}/class/b/dashboard"
    with server([*command, "--prefix", "class/b", "--args", tmp_path / "runs"], address, tmp_path / "log"):
        page = new_page(browser)
        page.goto(address)
        a, b = (ev.load_run(tmp_path / "runs" / preset)["et_daily"] for preset in ("metric", "sebal"))
        assert image(page, "Difference")["sum"] == pytest.approx(float((b - a).sum()), rel=1e-4)
        tab(page, "Download")
        assert (
            "et_daily.tif"
            in zipfile.ZipFile(io.BytesIO(download(page, "GeoTIFFs of A", "run_A.zip"))).namelist()
        )
        assert not page.blocked


def test_a_real_scene_goes_from_the_command_line_to_the_page(browser, data, tmp_path):
    scene, out = data / "landsat" / "talca-etm-2013", tmp_path / "irrigação 1"
    command = [sys.executable, "-m", "evapolab", "run", scene, "--weather", scene / "weather.csv"]
    subprocess.run([*command, *TALCA_FLAGS, "--out", out.name], cwd=tmp_path, check=True)
    with rasterio.open(out / "et_daily.tif") as file:
        saved = file.read(1)
    with dashboard(tmp_path, out) as (address, _):
        page = new_page(browser)
        page.goto(address)
        shown = image(page, "Daily ET")
        assert (shown["count"], shown["sum"]) == (417 * 508, pytest.approx(np.nansum(saved), rel=1e-4))
        expect(listed(page)).to_have_text([out.name])
        assert not page.errors
        page.context.close()


def test_a_saved_series_opens_as_one_run_with_its_season(browser, cerrado, tmp_path):
    series = ev.run_series(cerrado.scenes[:3], cerrado.weather, "sebal", out=tmp_path / "runs" / "season")
    with dashboard(tmp_path, tmp_path / "runs", cerrado.folder) as (address, _):
        page = new_page(browser)
        page.goto(address)
        tab(page, "Seasons")
        expect(listed(page)).to_have_count(1)
        expect(page.locator(".months")).to_contain_text(series[1].date.strftime("%Y-%m"))
        assert not page.errors
