"""A season's report: its sums, its files, its words, and whose files it may replace."""

import datetime as dt
import re
from dataclasses import replace
from html import unescape

import geopandas as gpd
import numpy as np
import openpyxl
import pandas as pd
import pytest
import shapely
from pytest import approx

import evapolab as ev
from evapolab._messages import language
from evapolab.analysis.common.fields import read_fields
from evapolab.analysis.seasons.field_days import FieldDays
from evapolab.analysis.seasons.season import Season
from evapolab.cli import main
from evapolab.figures.reports import folder, methods, workbook
from evapolab.figures.reports.findings import Findings, by_season
from evapolab.inputs.weather.gauges import Gauge

NAMES = ["=1+1", "001", "<script>x</script>", "#N/A"]


def rows(path, title):
    return list(openpyxl.load_workbook(path)[title].values)


def words(out):
    return unescape(re.sub(r"<style>[^<]*|<[^>]*>", " ", (out / "report.html").read_text(encoding="utf-8")))


@pytest.fixture
def no_figures(monkeypatch):
    monkeypatch.setattr(folder, "_figures", lambda *given: ())


@pytest.fixture(scope="module")
def fields():
    """Squares of 9 ha. The last is outside the scene."""
    boxes = [shapely.box(x, 8035000, x + 300, 8035300) for x in (642000, 643000, 644000, 700000)]
    return gpd.GeoDataFrame({"name": NAMES}, geometry=boxes, crs=32722)


def test_a_season_is_the_sum_of_its_months_and_missing_where_one_is():
    account = pd.DataFrame(
        {"zone": ["b", "b", "a", "a"], "month": 0, "days": [10, 31] * 2, "area_ha": 2.0}
        | {"known_percent": [100, 60, 100, 0], "et_mm": [10, 90, 5, np.nan], "eto_mm": [40, 85] * 2}
        | {"kc": 9, "rain_mm": [np.nan, 3, 1, 3], "simulated": False, "doubts": ""}
    )
    b, a = by_season(account).drop(columns="zone").to_numpy()
    assert list(b) == approx([41, 2, 60, 100, 125, 0.8, np.nan], nan_ok=True)
    assert list(a) == approx([41, 2, 0, np.nan, 125, np.nan, 4], nan_ok=True)


def test_names_stay_text_numbers_stay_numbers_and_long_tables_go_on(
    season, fields, tmp_path, monkeypatch, no_figures
):
    monkeypatch.setattr(workbook, "MOST_ROWS", 100)
    gauge = Gauge(pd.Series(1.0, pd.date_range("2021-07-01", "2021-08-10")), "mine")
    ev.figures.report(season[4:8], fields, tmp_path, "2021-07-01", "2021-08-10", rain=gauge, language="pt")
    book = openpyxl.load_workbook(tmp_path / "report.xlsx")
    assert [(cell.value, cell.data_type) for cell in book.worksheets[0]["A"][1:]] == [(n, "s") for n in NAMES]
    first = dict(zip(*list(book.worksheets[0].values)[:2], strict=True))
    # 31 × (125 − 6.2)/125 + 10 × (125 − 2)/125
    assert (first["Chuva [mm]"], first["Chuva efetiva [mm]"]) == approx((41, 29.4624 + 9.84))
    assert first["ET [m³]"] == approx(90 * first["ET [mm]"], rel=0.002) and first["Dados simulados"] is True
    assert [book[title].max_row for title in ("Dias", "Dias 2")] == [83, 83]
    assert book["Dias 2"]["B2"].value == dt.datetime(2021, 7, 1)
    saved = gpd.read_file(tmp_path / "fields.gpkg")
    assert list(saved["zone"]) == NAMES and saved.crs == fields.crs and saved["simulated"].all()
    assert saved["et_mm"][0] == approx(first["ET [mm]"]) and np.isnan(saved["et_mm"][3])
    assert not re.search("<script|https?:", (tmp_path / "report.html").read_text(encoding="utf-8"))
    for said in (
        *NAMES,
        "(simulado)",
        "2021-07, 2021-08, 1 dos talhões (#N/A)",
        "o pluviômetro mine",
        "−17,77°",
    ):
        assert said in words(tmp_path)
    assert language() == "en"


def test_a_month_without_dates_leaves_no_total(season, fields, tmp_path, no_figures):
    ev.figures.report([season[n] for n in (3, 5, 6, 7)], fields, tmp_path, "2021-06-01", longest_gap=40)
    assert gpd.read_file(tmp_path / "fields.gpkg")["volume_m3"].isna().all()
    assert "2021-06 has no ET, so the season has no total. There is no run between" in words(tmp_path)
    assert "wholly below or above the estimate" in words(tmp_path)


def test_the_season_map_names_no_field_that_lies_off_it(season, fields, tmp_path, monkeypatch):
    every = folder._figures
    monkeypatch.setattr(folder, "_figures", lambda *given: [next(every(*given))])
    ev.figures.report(season, fields, tmp_path, "2021-07-01", "2021-07-31", name="name")
    assert "with the fields (a) =1+1; (b) 001; (c) <script>x</script>." in words(tmp_path)


def test_only_an_earlier_report_is_replaced(season, fields, tmp_path, monkeypatch, no_figures):
    def write(out, polygons=fields, **options):
        return ev.figures.report(season[5:7], polygons, out, **options)

    (tmp_path / "report.xlsx").write_text("mine")
    with pytest.raises(ev.InputError, match="left alone"):
        write(tmp_path, overwrite=True)
    page = write(out := tmp_path / "out")
    (out / "thesis.txt").write_text("mine")
    with pytest.raises(ev.InputError, match="already holds"):
        write(out)
    with pytest.raises(ev.InputError, match="would remove an input"):
        write(out, out / "fields.gpkg", overwrite=True)
    before = write(out, overwrite=True, language="pt").read_bytes()
    monkeypatch.setattr(folder, "write_workbook", lambda path, tables: (path / "nowhere").read_text())
    with pytest.raises(ev.InputError, match="Nothing there was changed"):
        write(out, overwrite=True)
    assert page.read_bytes() == before and (out / "thesis.txt").read_text() == "mine"
    assert not list(tmp_path.glob(".out.partial*"))


@pytest.mark.parametrize(
    ("preset", "said", "unsaid"),
    [
        ("sebal", ["Bastiaanssen", "Automated calibration", "Landsat 8 OLI"], ["Fisher", "greenness"]),
        ("pt-jpl", ["Fisher, J. B.", "Allen, R. G., Tasumi"], ["anchors were", "usable", "Automated"]),
        ("auto", ["65%", "NDMI", "Fisher, J. B."], ["Bastiaanssen"]),
    ],
)
def test_the_methods_name_only_what_was_used(cerrado, fields, preset, said, unsaid):
    dates = Season(cerrado.runs(preset)[5:7])
    findings = Findings(FieldDays(dates, read_fields(fields), *dates.span(None, None), None), None)
    text = " ".join([methods.paragraph(findings), *methods.citations(findings.runs)])
    assert [word for word in said if word not in text] == [word for word in unsaid if word in text] == []


def test_skipped_dates_are_listed(season, fields, tmp_path, no_figures):
    series = ev.run_series([run.scene for run in season[5:7]], season[0].weather, "pt-jpl")
    skipped = pd.DataFrame({"scene": ["LC08_cloudy"], "reason": ["All is cloud."]})
    ev.figures.report(replace(series, skipped=skipped), fields, tmp_path)
    listed = [(row[1], row[-2]) for row in rows(tmp_path / "report.xlsx", "Dates and anchors")[2:]]
    assert listed == [("SIM_L8_20210729", "Made without anchors."), ("LC08_cloudy", "Skipped: All is cloud.")]


def test_a_zoomed_map_shows_a_hundred_pixels_round_a_small_field(season, fields):
    axes = ev.figures.maps(season[5], fields=fields[:1], zoom=True).axes[0]
    assert (*axes.get_xlim(), *axes.get_ylim()) == approx((640.65, 643.65, 8033.65, 8036.65))


def command(*arguments):
    with pytest.raises(SystemExit) as stop:
        main(list(map(str, arguments)))
    return stop.value.code


def test_mead_goes_from_its_scenes_to_a_report_in_two_commands(mead, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    boxes = [shapely.Point(t.longitude, t.latitude).buffer(0.001, cap_style="square") for t in mead.towers]
    gpd.GeoDataFrame({"site": [t.name for t in mead.towers]}, geometry=boxes, crs=4326).to_file(
        "plots.geojson"
    )
    assert command("series", "--sample", "mead", "--aoi=-96.49,41.15,-96.42,41.19", "--out", "mead") == 0
    report = ["report", "mead", "--fields", "plots.geojson", "--name", "site", "--out", "out"]
    place = ["--latitude", "41.1651", "--longitude", "-96.4766"]
    columns = ["--column", "date=DOY", "--column", "et=LE", "--unit", "et=mm", "--not-closed"]
    assert command(*report, "--tower", mead.folder / "mead1.csv", *place, *columns) == 0
    out = tmp_path / "out"
    assert len(list(out.glob("*.pdf"))) == len(list(out.glob("*.png"))) == 5
    assert [row[:2] for row in rows(out / "report.xlsx", "Season by field")[1:]] == [
        (f"US-Ne{n}", 21 + 31 + 31 + 30) for n in (1, 2, 3)
    ]
    for said in ("2001-09-30: There is no usable quality band", "not closed", "up to 64 days apart"):
        assert said in words(out)
    assert "simulated" not in words(out).lower()

    # An AmeriFlux file, made up: 100 W/m² for a day evaporates 8.64 MJ/m² ÷ 2.45 MJ/kg.
    starts = pd.date_range("2001-08-12", "2001-08-15", freq="30min")
    stamps = {"TIMESTAMP_START": starts[:-1], "TIMESTAMP_END": starts[1:]}
    sun = np.maximum(np.cos((starts[:-1].hour + starts[:-1].minute / 60 - 12.25) * np.pi / 12).to_numpy(), 0)
    le = 100 * sun / sun.mean()
    table = pd.DataFrame(stamps | {"NETRAD": 1.5 * le, "G": 0.1 * le, "H": 0.4 * le, "LE": le, "TA": 20})
    table.to_csv("AMF_US-Ne1_BASE_HH.csv", index=False, date_format="%Y%m%d%H%M")
    monkeypatch.setattr(folder, "_figures", lambda *given: ())
    again = [*report, "--overwrite", "--tower", "AMF_US-Ne1_BASE_HH.csv", "--timezone", "UTC-6"]
    assert command(*again, *place) == 0
    assert rows(out / "report.xlsx", "Model against tower")[1][3] == approx(3.53, abs=0.02)
    assert not list(out.glob("*.pdf"))
    assert command(*again, "--latitude", "40", "--longitude", "-96.4766") == 2
    assert "No day could be compared" in capsys.readouterr().err


def test_a_date_with_its_own_anchors_is_scored_with_the_others(cerrado, fields, tmp_path, monkeypatch):
    drawn = []
    monkeypatch.setattr(folder, "_figures", lambda findings, *given: drawn.append(findings) or ())
    first, second = (
        ev.run(cerrado.scene_on(day), cerrado.weather, "sebal") for day in ("2021-07-29", "2021-08-30")
    )
    by_hand = first.with_settings(cold_xy=(642525, 8038785), hot_xy=(642075, 8039655))
    ev.figures.report([by_hand, second], fields, tmp_path / "out", towers=cerrado.towers)
    assert drawn[0].comparison.scores["n"].tolist() == [3 * 2]
