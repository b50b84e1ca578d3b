"""A saved series gives the same numbers in the dashboard as in the library, and so do its downloads."""

import shutil
import zipfile

import numpy as np
import pandas as pd
import pytest

import evapolab as ev
from evapolab.dashboard.content import exports, map_sections, seasons, sections
from evapolab.dashboard.content.labels import in_words
from evapolab.dashboard.state.access import Access
from evapolab.dashboard.state.entries import Entry, Source, sample_source, saved_source
from evapolab.dashboard.state.workspace import Workspace, make_entry

DATES = ("2021-07-13", "2021-07-29")
NORTH, SOUTH = (640020, 8035000, 649020, 8040000), (640020, 8031000, 649020, 8036000)


def opened(folder, *runs):
    """The workspace of these runs, once they have been saved."""
    folders = [folder / "series" / str(number) for number in range(len(runs))]
    for run, place in zip(runs, folders, strict=True):
        run.save(place, ["et_daily"])
    workspace = Workspace()
    workspace.add("mine", Entry.as_saved(saved_source("mine", folders, Access([folder]))))
    return workspace


def by_hand(run):
    """Anchors that the automatic ones would not be."""
    found = run.with_settings(anchors="extremes").calibration
    return run.with_settings(cold_xy=(found.cold.x, found.cold.y), hot_xy=(found.hot.x, found.hot.y))


@pytest.fixture(scope="module")
def july(season):
    return [run for run in season if str(run.date) in DATES]


def test_every_scene_of_a_day_counts(july, cerrado, tmp_path):
    scenes = [ev.open_scene(cerrado.folder / run.name, aoi=box) for run in july for box in (NORTH, SOUTH)]
    runs = [ev.run(scene, cerrado.weather, "sebal") for scene in scenes]
    view = opened(tmp_path, *runs).view()
    assert list(view.a.entry.source.runs) == [date + end for date in DATES for end in ("", " (2)")]
    total = float(ev.analysis.total_et(runs)["et_total"].mean())
    assert seasons.seasons(view)[-1].rows["Season"].item() == round(total)
    [found], pairs = view.comparisons(), ev.compare(runs, cerrado.towers, variables="et_daily").pairs
    shown = found.pairs.query("variable == 'et_daily'")
    assert len(shown) == 6
    np.testing.assert_allclose(shown["modelled"], pairs["modelled"], atol=1e-3)


def test_a_second_scene_of_a_day_is_named_and_seen_whole(july, cerrado, tmp_path):
    scenes = [ev.open_scene(cerrado.folder / july[0].name, aoi=box) for box in (NORTH, SOUTH)]
    workspace = opened(tmp_path, *(ev.run(scene, cerrado.weather, "sebal") for scene in scenes))
    workspace.choose(date_b=f"{DATES[0]} (2)")
    shown, said = map_sections.map_pictures(workspace.view())
    assert f"2021-07-13 (2) is another scene of that day: {july[0].name}." in said
    a, b, difference = (live.figure.y_range for live in map_sections.live_maps(shown))
    assert b is difference and b.start <= SOUTH[1] + 30 < a.start


@pytest.mark.parametrize("placed", [[0], [1], [0, 1]])
def test_a_new_setting_leaves_each_date_its_own_anchors(july, tmp_path, placed):
    runs = [by_hand(run) if number in placed else run for number, run in enumerate(july)]
    saved = opened(tmp_path, *runs).entries["mine"]
    changed = make_entry(saved.source, saved.preset, {**saved.changes, "savi_l": 0.5})
    assert [changed.on(date).settings for date in DATES] == [
        r.with_settings(savi_l=0.5).settings for r in runs
    ]
    other = make_entry(saved.source, saved.preset, {"anchors": "extremes"})
    assert {other.on(date).settings.anchors for date in DATES} == {"extremes"}


def test_a_date_that_its_series_keeps_is_kept_under_a_new_setting(july, tmp_path):
    source = opened(tmp_path, *july).entries["mine"].source
    source.runs[DATES[0]].kept = True
    assert [run.kept for run in make_entry(source, "metric", {}).runs()[0]] == [True, False]


def test_weather_that_has_moved_gives_neither_the_servers_folders_nor_an_empty_file(july, cerrado, tmp_path):
    moved = tmp_path / "station.csv"
    shutil.copy(cerrado.weather.files[0], moved)
    workspace = opened(tmp_path, *(run.with_inputs(weather=ev.read_weather(moved)) for run in july))
    moved.unlink()
    said = seasons.seasons(workspace.view())[1]
    assert "station.csv has moved" in said and tmp_path.name not in said
    with pytest.raises(ev.InputError, match="has moved"):
        exports.season_geotiffs(workspace.view().a)


def test_the_lines_of_a_season_with_a_hole_give_the_months_that_are_shown(season):
    runs, workspace, script = [season[n] for n in (0, 1, 6)], Workspace(), {}
    source = Source("", {str(run.date): run for run in runs}, str(runs[0].date), sample="cerrado")
    workspace.add("mine", Entry(source, "sebal", {}))
    exec(exports.season_lines(workspace.view().a, None), script)
    shown = seasons.seasons(workspace.view())[-1].rows
    assert [round(float(month["et_total"].mean())) for month in script["months"]] == list(shown.iloc[0, 1:])


def test_a_run_takes_no_fields_from_a_sample_that_lies_elsewhere(cerrado):
    workspace = Workspace()
    workspace.choose(
        entries={name: Entry(sample_source(name), "sebal", {}) for name in ("marburg", "cerrado")}
    )
    view = workspace.view()
    assert [view.polygons(side) for side in (view.a, view.b)] == [None, cerrado.fields]


def test_a_large_scenes_sample_does_not_pass_for_all_its_pixels(july, tmp_path):
    view = opened(tmp_path, *(run.with_settings(survey_pixels=10_000) for run in july)).view()
    said, *_, classes = sections.by_class(view)
    assert classes.rows[["n", "min", "max"]].isna().all(axis=None) and classes.rows["mean"].notna().all()
    assert not {"n", "Lowest", "Highest"} & set(in_words(classes.rows))
    assert "even sample" in said and "even sample" in seasons.seasons(view)[1]
    tables = zipfile.ZipFile(exports.season_tables(view.a, None))
    assert pd.read_csv(tables.open("classes_by_month.csv"))["sampled"].all()
