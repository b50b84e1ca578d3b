"""Tabs and downloads show the runs that are on view, each under its own name and date."""

import zipfile

import pandas as pd
import panel as pn
import pytest

import evapolab as ev
from evapolab.analysis.towers.comparison import joined
from evapolab.dashboard.content import exports, map_sections, seasons
from evapolab.dashboard.serving.jobs import Jobs
from evapolab.dashboard.state.access import Access
from evapolab.dashboard.state.entries import Entry, Source, sample_source
from evapolab.dashboard.state.visits import Visit
from evapolab.dashboard.state.workspace import Workspace, make_entry
from evapolab.dashboard.tabs.downloads import Downloads
from evapolab.dashboard.tabs.maps_tab import MapsTab


def workspace_of(*runs, **changes):
    workspace = Workspace()
    source = Source("mine", {str(run.date): run for run in runs}, str(runs[0].date))
    workspace.add("mine", Entry(source, "sebal", changes))
    return workspace


def table(view, name):
    return pd.read_csv(zipfile.ZipFile(exports.tables(view)).open(name))


def test_a_pixels_story_follows_the_runs_until_the_ground_changes(marburg, cerrado):
    workspace = workspace_of(marburg)
    tab, (x, y) = MapsTab(workspace, Jobs()), marburg.grid.xy(10, 10)
    tab.refresh()
    tab._tapped(0, x, y)
    workspace.choose(show="photo")
    workspace.replace(
        "mine", "mine", make_entry(workspace.entries["mine"].source, "sebal", {"cold_etrf": 0.8})
    )
    tab.refresh()
    et = float(marburg.with_settings(cold_etrf=0.8)["et_daily"].sel(x=x, y=y))
    assert f"ET = {et:.4g}" in tab._stories[0].object
    workspace.add("elsewhere", make_entry(sample_source("cerrado"), "sebal", {}))
    tab.refresh()
    assert "Click a map" in tab._stories[0].object and not tab._stories[1].object


def test_one_run_on_two_dates_is_two_rows_with_their_dates(season):
    workspace = workspace_of(season[0], season[6])
    workspace.choose(date_b=str(season[6].date), layer="ts")
    anchors, classes = (table(workspace.view(), name) for name in ("anchors.csv", "classes.csv"))
    hot = anchors.query("anchor == 'hot'").set_index("date")["Ts [K]"].to_dict()
    assert hot == {str(run.date): round(run.calibration.hot.ts, 2) for run in (season[0], season[6])}
    assert set(classes["date"]) == hot.keys() and set(classes["layer"] + " " + classes["unit"]) == {"ts K"}


def test_a_negative_coordinate_stays_a_number(marburg, monkeypatch):
    monkeypatch.setattr(
        type(marburg.grid), "xy", lambda self, row, column: (600000.0 + column, -410205.0 - row)
    )
    anchors = table(workspace_of(ev.run(marburg.scene, marburg.weather, "sebal")).view(), "anchors.csv")
    assert (anchors["y"] <= -410205).all()


def test_towers_of_one_name_in_two_places_stay_apart(cerrado):
    workspace, regional = Workspace(), ev.samples.load("cerrado-modis")
    for name, sample in (("near", cerrado), ("again", cerrado), ("far", regional)):
        run = ev.run(sample.scene, sample.weather, "sebal")
        workspace.add(
            name, Entry(Source(name, {str(run.date): run}, str(run.date), sample.towers), "sebal", {})
        )
    found = joined(workspace.view().comparisons())
    places = {closed.tower.name: closed.tower.latitude for closed in found.towers}
    expected = [next(t.latitude for t in sample.towers if t.name == "cane") for sample in (cerrado, regional)]
    assert [places["cane"], places["cane (far)"]] == expected
    assert set(found.pairs.query("tower == 'cane'")["run"]) == {"near", "again"}


def test_runs_that_share_no_day_are_each_scored_on_their_own(season, cerrado):
    workspace = Workspace()
    for run in (season[4], season[6]):
        date = str(run.date)
        workspace.add(date, Entry(Source(date, {date: run}, date, cerrado.towers), "sebal", {}))
    pairs = table(workspace.view(), "pairs.csv")
    assert set(pairs["run"]) == set(workspace.entries) and (pairs["run"] == pairs["date"]).all()


def test_a_season_with_a_hole_keeps_its_other_months_and_has_no_total(season):
    blocks = seasons.seasons(workspace_of(season[0], season[1], season[6]).view())
    assert list(blocks[-1].rows) == ["zone", "2021-02 (10 d)"]
    assert "2021-03, 2021-04, 2021-05, 2021-06, 2021-07 has no ET" in blocks[1]


def test_a_season_whose_dates_fail_is_not_said_to_have_one(season):
    said = "".join(seasons.seasons(workspace_of(*season[:2], hot_albedo_max=0.05).view()))
    assert "No run on 2021-02-19, 2021-03-23" in said and "one date" not in said


def test_a_link_neither_holds_nor_sets_the_file_of_fields(cerrado):
    workspace, other = Workspace(fields=str(cerrado.fields)), Workspace()
    workspace.start_on_sample()
    assert "geojson" not in workspace.address()
    other.open_address(workspace.address()[:-1] + ',"fields":"mine.geojson"}')
    assert not other.fields and workspace.uncomputed().fields == workspace.fields


@pytest.mark.parametrize(("layer", "remarked"), [("etrf", True), ("et_daily", False)])
def test_fractions_of_two_reference_crops_get_a_remark(marburg, layer, remarked):
    workspace = workspace_of(marburg)
    workspace.add("grass", make_entry(workspace.entries["mine"].source, "sebal", {"reference": "grass"}))
    workspace.choose(layer=layer)
    assert ("reference crops" in " ".join(map_sections.map_pictures(workspace.view())[1])) is remarked


def test_a_file_of_runs_that_have_left_the_view_is_not_offered(marburg, monkeypatch):
    visit = Visit(Access([]))
    visit.workspace = workspace_of(marburg)
    tab, geotiffs = Downloads(visit, Jobs()), exports.geotiffs
    tab.refresh()
    button = next(b for b in tab.__panel__().select(pn.widgets.Button) if b.label == "GeoTIFFs of A")
    button.clicks += 1
    assert "run_A.zip" in tab._outbox.object
    visit.workspace.uploads += 1  # as when its fields are uploaded again under the same name
    tab.refresh()
    assert not tab._outbox.object

    def overtaken(*arguments):
        tab._shown = "another view"
        return geotiffs(*arguments)

    monkeypatch.setattr(exports, "geotiffs", overtaken)
    button.clicks += 1
    assert not tab._outbox.object
