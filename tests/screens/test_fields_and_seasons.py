"""Towers, seasons, fields and their downloads, in a browser. All share one server, which opens on Mead."""

import io
import json
import re
import shutil
import zipfile
from pathlib import Path
from urllib.parse import urlencode

import numpy as np
import pandas as pd
import pytest
import rasterio
import shapely
from playwright.sync_api import expect

import evapolab as ev

from browser import dashboard, new_page, point_on_plot

pytestmark = pytest.mark.browser
expect.set_options(timeout=60_000)
NASTY = '=1+1<img src=x onerror="window.harmed=1">'
DOUBT = "There is no usable quality band"
SOURCE = "name => [...Bokeh.documents[0].all_models].filter(m => m.name === name).map(m => m.data)"
PLOTS = "[...Bokeh.index.all_views()].filter(v => v.frame && v.el.isConnected).map(v => v.model)"


@pytest.fixture(scope="module")
def fields(mead, tmp_path_factory):
    """Two squares side by side; the eastern one holds the first tower."""
    x, y = mead.towers[0].longitude, mead.towers[0].latitude
    features = [
        {
            "type": "Feature",
            "properties": {"name": name},
            "geometry": shapely.box(
                x + east - 0.002, y - 0.002, x + east + 0.002, y + 0.002
            ).__geo_interface__,
        }
        for name, east in (("west", -0.005), (NASTY, 0))
    ]
    path = tmp_path_factory.mktemp("fields") / "mine.geojson"
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}), encoding="utf-8")
    return path


@pytest.fixture(scope="module")
def runs(mead):
    return {preset: mead.runs(preset) for preset in ("sebal", "metric")}


@pytest.fixture(scope="module")
def served(mead, runs, cerrado, tmp_path_factory):
    scratch = tmp_path_factory.mktemp("dashboard")
    runs["metric"][1].save(scratch / "kept" / "one date")
    ev.run(cerrado.scene, cerrado.weather, "sebal").save(scratch / "kept" / "made up")
    with dashboard(scratch, cache=mead.folder.parents[1]) as (address, _):
        yield address
    assert "unexpected error" not in (scratch / "dashboard.log").read_text(encoding="utf-8")


@pytest.fixture
def visit(browser, served, mead):
    page = new_page(browser)

    def opened(title, sample="mead", presets=("sebal", "metric")):
        view = {"runs": {preset.upper(): [sample, preset, {}] for preset in presets}, "tab": title}
        page.goto(f"{served}/?{urlencode({'view': json.dumps(view)})}")
        return page

    yield opened
    assert not page.blocked and not page.errors and not page.evaluate("window.harmed")
    page.context.close()


def menu(page, label):
    return page.locator(".bk-input-group", has=page.get_by_text(label, exact=True)).locator("select")


def tab(page, title):
    page.locator(".bk-tab").get_by_text(title, exact=True).click()


def shown(page, name, number=0):
    table = page.locator(f".{name} table").nth(number)
    head, *rows = table.evaluate("t => [...t.rows].map(r => [...r.cells].map(c => c.textContent))")
    return pd.DataFrame(rows, columns=head).set_index(head[0])


def download(page, label, filename):
    page.get_by_role("button", name=label, exact=True).click()
    with page.expect_download() as started:
        page.get_by_text(f"Save {filename}").click()
    return io.BytesIO(Path(started.value.path()).read_bytes())


def choose_fields(page, fields):
    page.locator("input[type=file]").set_input_files(fields)
    expect(menu(page, "Area")).to_contain_text(fields.name)
    tab(page, "Fields")
    expect(page.get_by_text("There are no fields yet")).to_be_visible()
    menu(page, "Polygons").select_option(f"uploads/{fields.name}")
    expect(page.locator(".account")).to_have_count(2)


def test_towers_score_shared_days_and_call_only_simulated_rows_simulated(visit, mead, runs):
    page = visit("Your data")
    for name in ("made up", "one date"):
        tab(page, "Your data")
        menu(page, "Saved run").select_option(f"kept/{name}")
        page.get_by_role("button", name="Open", exact=True).click()
        expect(menu(page, "Run B")).to_have_value(name)
    tab(page, "Towers")
    real, simulated = (shown(page, "scores", n).query("Variable == 'Daily ET'") for n in (0, 1))
    assert set(real["Data"]) == {"measured"} and simulated["Data"].to_dict() == {"made up": "simulated"}
    pairs = ev.compare(runs["metric"][1], mead.towers, variables="et_daily").pairs
    rmse = np.sqrt(np.mean((pairs["modelled"] - pairs["measured"]) ** 2))
    assert real["RMSE"]["METRIC"] == real["RMSE"]["one date"] == f"{rmse:.2f}"
    assert set(real["n"]) == {str(len(pairs))}
    expect(page.get_by_text("the same towers and days: 2001-08-13.")).to_be_visible()
    titles = page.evaluate(f"{PLOTS}.map(plot => plot.title.text)")
    assert {"Daily ET [mm/day]", "Daily ET [mm/day], simulated"} <= set(titles)


def test_seasons_have_part_months_and_a_total(visit, runs):
    row = shown(visit("Seasons"), "months").loc["whole scene"].astype(float)
    assert list(row.index) == ["2001-06 (21 d)", "2001-07", "2001-08", "2001-09", "Season"]
    assert row["Season"] == round(float(ev.analysis.total_et(runs["sebal"])["et_total"].mean()))
    assert row["Season"] == pytest.approx(row.iloc[:-1].sum(), abs=2)  # four roundings


def test_each_class_has_a_colour_of_its_own_and_a_sample_its_fields(visit):
    page = visit("Seasons", "cerrado", ["sebal"])
    classes = len(shown(page, "months"))
    lines = "plot.renderers.filter(r => r.glyph.type === 'Line').map(r => r.glyph.line_color.value)"
    by_date, by_month = page.wait_for_function(
        f"(all => all.length === 2 && all)({PLOTS}.map(plot => {lines}))"
    ).json_value()
    assert len(set(by_date)) == classes > 8 and by_month == by_date
    tab(page, "Fields")
    menu(page, "Field").select_option("Pivot 3")
    expect(page.get_by_text(re.compile(r"Pivot 3 \(.* ha\) in A: SEBAL, simulated"))).to_be_visible()


def test_a_doubt_is_a_sentence_beside_the_numbers_of_every_tab(visit):
    page = visit("Maps", presets=("sebal", "auto"))
    doubt = page.locator(".doubt", has_text=DOUBT)
    expect(doubt).to_contain_text("SEBAL, AUTO on 2001-08-13")
    tabs = {"Settings": "settings", "Towers": "scores", "Land cover": "classes"}
    for opened, (title, table) in enumerate(tabs.items(), 2):
        tab(page, title)
        assert not [name for name in shown(page, table) if "oubt" in name]
        expect(doubt).to_have_count(opened)  # tabs that were left stay in the page
    tab(page, "Seasons")
    expect(doubt.filter(has_text="AUTO on 2001-06-10, 2001-08-13, 2001-09-30")).to_have_count(2)


def test_a_click_on_an_uploaded_field_gives_its_curves_and_account(visit, fields, runs):
    page = visit("Your data")
    choose_fields(page, fields)
    expect(page.locator(".doubt", has_text=DOUBT)).to_have_count(1)
    page.mouse.click(*point_on_plot(page, "ET [mm]", 0.75, 0.5))
    expect(page.locator("h3", has_text=NASTY)).to_have_count(2)
    expect(menu(page, "Field")).to_have_value(NASTY)
    coloured = sorted(
        list(data["value"])
        for data in page.evaluate(f"({SOURCE})('fields').map(d => ({{value: [...d.value]}}))")
    )
    totals = [ev.analysis.water_volume(ev.analysis.total_et(own), fields)["et_mm"] for own in runs.values()]
    np.testing.assert_allclose(coloured, sorted(map(list, totals)), rtol=1e-4)
    assert [shown(page, "account", n)["ET [mm]"]["Season"] for n in (0, 1)] == [f"{t[1]:.0f}" for t in totals]
    for title, column in (("Kc", "kc"), ("Daily ET [mm/day]", "et_mm")):
        drawn = page.evaluate(
            f"""{PLOTS}.find(plot => plot.title.text === "{title}").renderers
            .filter(r => r.glyph.type === "Line").map(r => [...r.data_source.data.{column}])"""
        )
        days = [
            ev.analysis.daily_series(own, fields).query("zone == @NASTY", global_dict={"NASTY": NASTY})
            for own in runs.values()
        ]
        np.testing.assert_allclose(drawn, [rows[column] for rows in days], rtol=1e-5)


def test_an_uploaded_series_gets_its_season_once_its_weather_is_uploaded(visit, cerrado, tmp_path):
    station = tmp_path / "station.csv"
    station.write_bytes(cerrado.weather.files[0].read_bytes() + b"\n")
    scenes, folder = map(cerrado.scene_on, cerrado.dates[5:7]), tmp_path / "out"
    series = ev.run_series(scenes, ev.read_weather(station), "sebal", out=folder / "mine", layers="et_daily")
    page = visit("Your data", "marburg", ["sebal"])
    page.locator("input[type=file]").set_input_files(shutil.make_archive(tmp_path / "series", "zip", folder))
    menu(page, "Saved run").select_option("uploads/series_zip/mine")
    page.get_by_role("button", name="Open", exact=True).click()
    expect(menu(page, "Run A")).to_have_value("mine")
    tab(page, "Seasons")
    expect(page.locator(".doubt")).to_contain_text("cannot be opened")
    tab(page, "Your data")
    page.locator("input[type=file]").set_input_files(station)
    expect(menu(page, "Weather table")).to_contain_text(station.name)
    tab(page, "Seasons")
    total = float(ev.analysis.total_et(series)["et_total"].mean())
    assert shown(page, "months")["Season"]["whole scene"] == f"{total:.0f}"


def test_a_season_is_taken_away(visit, fields, monkeypatch, tmp_path):
    page = visit("Your data")
    choose_fields(page, fields)
    tab(page, "Download")
    (tmp_path / fields.name).write_bytes(fields.read_bytes())
    monkeypatch.chdir(tmp_path)
    reports, script = [], {}
    monkeypatch.setattr(ev.figures, "report", lambda runs, fields, out: reports.append(fields))
    exec(download(page, "Season Python of B", "season_B.py").read(), script)
    assert reports == [fields.name] and {run.preset for run in script["runs"]} == {"metric"}

    tables = zipfile.ZipFile(download(page, "Season tables of B", "season_tables_B.zip"))
    months = pd.read_csv(tables.open("fields_by_month.csv"))
    np.testing.assert_allclose(months["et_mm"], script["account"]["et_mm"], rtol=1e-6)
    assert set(months["zone"]) == {"west", f"'{NASTY}"}
    assert all(pd.read_csv(tables.open(n))["doubts"].str.contains(DOUBT).all() for n in tables.namelist())

    maps = zipfile.ZipFile(download(page, "Season GeoTIFFs of B", "season_maps_B.zip"))
    with rasterio.open(io.BytesIO(maps.read("season/et_total.tif"))) as file:
        np.testing.assert_allclose(file.read(1), script["total"]["et_total"], rtol=1e-6)
    assert "2001-06-10_2001-06-30/et_total.tif" in maps.namelist()

    report = zipfile.ZipFile(download(page, "Season report of B", "season_report_B.zip"))
    assert {"report.html", "report.xlsx", "fields.gpkg", "tower.pdf"} <= set(report.namelist())
