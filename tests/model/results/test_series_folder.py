"""Resuming, overwriting and adding to the folder of a series, and moving it."""

import json
import shutil
from dataclasses import replace
from datetime import timedelta
from functools import partial
from pathlib import Path

import geopandas
import numpy as np
import pytest
import shapely

import evapolab as ev
from evapolab.analysis import total_et
from evapolab.dashboard.state.access import Access
from evapolab.dashboard.state.entries import saved_source
from evapolab.model.results.series_folder import save_date

OLD_SERIES = Path(__file__).parents[2] / "fixtures" / "saved-series-format-1"
BOX = (640020, 8033250, 641520, 8034750)  # the fixture's
DAYS = ("2021-03-23", "2021-04-24")


@pytest.fixture
def thesis(cerrado, tmp_path):
    """Two simulated scenes with their weather and land cover."""
    inputs = tmp_path / "thesis" / "inputs"
    for scene in cerrado.scenes[1:3]:
        shutil.copytree(cerrado.folder / scene.name, inputs / scene.name)
    for name in ("weather.csv", "land_cover.tif"):
        shutil.copy(cerrado.folder / name, inputs)
    return inputs.parent


def scenes_of(thesis):
    return sorted((thesis / "inputs").glob("SIM*"))


def weather_of(thesis, **options):
    return ev.read_weather(thesis / "inputs" / "weather.csv", **options)


def series(thesis, scenes=None, weather=None, **options):
    usual = {
        "land_cover": thesis / "inputs" / "land_cover.tif",
        "aoi": BOX,
        "layers": "et_daily",
        "preset": "sebal",
    }
    scenes, weather = scenes or scenes_of(thesis), weather or weather_of(thesis)
    return ev.run_series(scenes, weather, out=thesis / "results", **usual | options)


def stopped_after_one_date():
    def stop(doing, done, _):
        if (doing, done) == ("Running the dates", 1):
            raise KeyboardInterrupt

    return ev.execution(progress=stop)


def forbid_saving(monkeypatch):
    monkeypatch.setattr(ev.Run, "_save", lambda *_: pytest.fail("A finished date was run again."))


def record_of(run):
    return json.loads((run.folder / "run.json").read_text(encoding="utf-8"))


def test_resuming_sees_a_changed_file(thesis):
    def set_wind(speed):
        rows.assign(wind_speed=speed).to_csv(thesis / "station.csv")
        return ev.read_weather(thesis / "station.csv", **station)

    rows = (
        weather_of(thesis).table.rename(columns={"air_temperature": "air_temperature (K)"}).tz_localize(None)
    )
    station = {"latitude": -17.76, "longitude": -49.64, "elevation": 800, "wind_height": 2, "timezone": "UTC"}
    assert [record_of(run)["values"]["wind_speed"] for run in series(thesis, weather=set_wind(2))] == [2, 2]
    with pytest.raises(ev.InputError, match="other settings, inputs"):
        series(thesis, weather=set_wind(3))
    again = series(thesis, weather=set_wind(3), overwrite=True)
    assert [record_of(run)["values"]["wind_speed"] for run in again] == [3, 3]


def test_a_date_that_a_cluster_does_twice_is_saved_once(marburg, tmp_path, monkeypatch):
    save_date(marburg, tmp_path / "date", "ndvi", overwrite=False)
    forbid_saving(monkeypatch)
    save_date(marburg, tmp_path / "date", "ndvi", overwrite=False)
    assert ev.load_run(tmp_path / "date").layers == ("ndvi",)


def edited(thesis):
    weather = weather_of(thesis)
    weather.table.loc["2021-04-05":"2021-04-10", "wind_speed"] = 6.0  # far from either overpass
    return weather


def notched(corner):
    return shapely.box(*BOX) - shapely.Point(corner).buffer(200)


@pytest.mark.parametrize(
    "changes",
    [
        lambda _: ({"legend": {20: "cane"}}, {"legend": {20: "cana"}}),
        lambda _: ({"legend": "mapbiomas"}, {"legend": {20: "cane"}}),
        lambda _: ({"aoi": notched(BOX[:2])}, {"aoi": notched(BOX[2:])}),
        lambda _: ({"aoi": geopandas.GeoSeries([notched(BOX[:2])], crs=32722).to_crs(4326)}, {}),
        lambda thesis: ({}, {"weather": weather_of(thesis, wind_height=10)}),
        lambda thesis: ({}, {"weather": edited(thesis)}),
        lambda thesis: ({"weather": edited(thesis)}, {"weather": replace(edited(thesis), elevation=100)}),
    ],
)
def test_resuming_sees_what_no_file_holds(thesis, monkeypatch, changes):
    (before, after), scene = changes(thesis), scenes_of(thesis)[1:]
    first = record_of(series(thesis, scene, **before)[0])
    with pytest.raises(ev.InputError, match="overwrite=True"):
        series(thesis, scene, **after)
    with monkeypatch.context() as patch:
        forbid_saving(patch)
        series(thesis, scene, **before)
    assert record_of(series(thesis, scene, **after, overwrite=True)[0])["inputs"] != first["inputs"]


@pytest.mark.parametrize("change", [{"preset": "metric"}, {"legend": {20: "cane"}}])
def test_a_stopped_overwrite_does_not_open_until_it_is_finished(thesis, change):
    series(thesis)
    with pytest.raises(KeyboardInterrupt), stopped_after_one_date():
        series(thesis, overwrite=True, **change)
    with pytest.raises(ev.InputError, match=r"not one series.*2021-04-24.*overwrite=True"):
        ev.load_series(thesis / "results")
    with pytest.raises(ev.InputError, match="not one series"):
        saved_source("season", [thesis / "results" / day for day in DAYS], Access([thesis]))
    with pytest.raises(ev.InputError, match="cannot mix"):
        series(thesis, scenes_of(thesis)[:1], overwrite=True, **change)
    one, other = map(record_of, series(thesis, overwrite=True, **change))
    assert (one["preset"], one["legend"]) == (other["preset"], other["legend"])


def test_an_old_mixed_folder_is_refused_and_cured(thesis):
    shutil.copytree(OLD_SERIES, thesis / "results")
    first = ev.load_series(thesis / "results")[0]
    first.with_settings(preset="metric").save(first.folder, "et_daily", overwrite=True)
    with pytest.raises(ev.InputError, match=r"metric against sebal.*overwrite=True"):
        ev.load_series(thesis / "results")
    assert [run.preset for run in series(thesis, preset="metric", overwrite=True)] == ["metric"] * 2


def test_a_date_that_fails_in_an_overwrite_leaves_the_series(thesis):
    series(thesis)
    next(scenes_of(thesis)[0].glob("*B10*")).unlink()
    assert (len(series(thesis)), len(ev.load_series(thesis / "results"))) == (1, 2)
    with pytest.raises(ev.InputError, match="None of the 1"):
        series(thesis, scenes_of(thesis)[:1], overwrite=True)
    cured = series(thesis, preset="metric", overwrite=True)
    assert [str(run.date) for run in cured] == ["2021-04-24"] and len(cured.skipped) == 1


def test_a_new_scene_joins_the_earlier_dates(thesis, cerrado):
    shutil.copytree(OLD_SERIES, thesis / "results")
    new = [cerrado.folder / "SIM_L8_20210526"]
    for other in ({"savi_l": 0.5}, {"preset": "metric", "overwrite": True}, {"land_cover": None}):
        with pytest.raises(ev.InputError, match="cannot mix"):
            series(thesis, new, **other)
    series(thesis, new)
    whole = ev.load_series(thesis / "results")
    assert [str(run.date) for run in whole] == [*DAYS, "2021-05-26"] and len(whole.skipped) == 1


def test_another_scene_of_the_day_gets_its_own_folder(thesis):
    scene = ev.open_scene(scenes_of(thesis)[1], aoi=BOX)
    others = [
        replace(scene, name="next row", time=scene.time + timedelta(seconds=24)),
        replace(scene, name="again"),
    ]
    for one in (scene, *others, *others):
        assert [run.name for run in series(thesis, [one], overwrite=True)] == [one.name]
    found = ev.load_series(thesis / "results")
    assert sorted(run.name for run in found) == [scene.name, "again", "next row"]
    assert ev.load_run(thesis / "results" / DAYS[1]).name == scene.name


@pytest.mark.parametrize("original", ["gone", "changed"])
def test_a_thesis_folder_can_be_moved(thesis, tmp_path, monkeypatch, original):
    expected = total_et(series(thesis))["et_total"]
    moved = shutil.copytree(thesis, tmp_path / "pen drive" / "dissertação")
    if original == "gone":
        shutil.rmtree(thesis)
    else:
        (thesis / "inputs" / "weather.csv").write_text("changed", encoding="utf-8")
    runs = ev.load_series(moved / "results")
    np.testing.assert_array_equal(total_et(runs)["et_total"], expected)
    np.testing.assert_array_equal(runs[1].with_settings()["et_daily"], runs[1]["et_daily"])
    assert "without equations" not in runs[1].explain(*runs[1].grid.xy(9, 9)).remark
    forbid_saving(monkeypatch)
    paths = [file["path"] for file in record_of(series(moved)[0])["inputs"]["weather"]["files"]]
    assert paths == [str((moved / "inputs" / "weather.csv").resolve())]


def test_an_old_series_from_windows_opens_whole_and_finds_its_inputs(thesis, monkeypatch):
    """The first release saved the fixture. Its paths were then written as on Windows."""
    alone = ev.load_series(OLD_SERIES)
    assert [str(run.date) for run in alone] == [*DAYS] and list(alone.skipped["scene"]) == ["SIM_MTL.txt"]
    with pytest.raises(ev.InputError, match=r"weather\.csv has moved"):
        total_et(alone)
    runs = ev.load_series(shutil.copytree(OLD_SERIES, thesis / "results"))
    np.testing.assert_allclose(total_et(runs, DAYS[1], DAYS[1])["et_total"], runs[1]["et_daily"], atol=1e-4)
    assert runs[0].with_settings(savi_l=0.5).scene.files[0].is_relative_to(thesis)
    forbid_saving(monkeypatch)
    assert len(series(thesis)) == 2


def test_the_dashboard_looks_only_where_it_may(thesis, tmp_path):
    folder = shutil.copytree(OLD_SERIES, thesis / "results") / DAYS[1]

    def remade(allowed):
        return saved_source("run", [folder], Access([allowed])).runs[DAYS[1]].with_settings()

    assert remade(thesis).weather.files == (thesis / "inputs" / "weather.csv",)
    with pytest.raises(ev.InputError, match="outside the folders"):
        remade(thesis / "results")
    band = next(scenes_of(thesis)[1].glob("*B10*"))
    band.symlink_to(shutil.move(band, tmp_path))
    with pytest.raises(ev.InputError, match="outside the folders"):
        remade(thesis)


def test_samples_are_found_under_another_install_path(cerrado, season, tmp_path):
    record = season[2].save(tmp_path / "run", "et_daily") / "run.json"
    here = json.dumps(str(cerrado.folder.parent))[1:-1]
    text = record.read_text(encoding="utf-8")
    assert here in text
    record.write_text(text.replace(here, "/opt/elsewhere/_bundled/data_samples"), encoding="utf-8")
    source = saved_source("run", [record.parent], Access([tmp_path]))
    assert source.runs[DAYS[1]].with_settings().scene.files == season[2].scene.files
    assert source.towers == cerrado.towers


def test_edited_weather_is_not_taken_from_the_file(thesis):
    runs = series(thesis, weather=edited(thesis))
    for again in (lambda: total_et(runs), runs[0].with_settings):
        with pytest.raises(ev.InputError, match=r"edited in memory.*weather="):
            again()


def test_an_old_run_whose_overpass_was_edited_is_not_recomputed(thesis):
    run = ev.load_run(shutil.copytree(OLD_SERIES, thesis / "results") / DAYS[0])
    record = record_of(run)
    record["values"]["air_temperature"] += 1
    (run.folder / "run.json").write_text(json.dumps(record), encoding="utf-8")
    with pytest.raises(ev.InputError, match="edited in memory"):
        ev.load_run(run.folder).with_settings()


def test_a_renamed_date_is_left_alone(thesis):
    folder = series(thesis)[0].folder
    mine = folder.rename(folder.with_name(f"{DAYS[0]} sebal"))
    with pytest.raises(ev.InputError, match=f"has lost {DAYS[0]}.*run the series again"):
        ev.load_series(thesis / "results")
    assert [run.folder.name for run in series(thesis, preset="metric", overwrite=True)] == [*DAYS]
    assert ev.load_run(mine).preset == "sebal"


def test_a_refusal_names_what_differs(thesis):
    shutil.copytree(OLD_SERIES, thesis / "results")
    for change, words in (
        ({"preset": "auto"}, "preset sebal against auto"),
        ({"savi_l": 0.5}, "savi_l 0.1 against 0.5"),
        ({"weather": weather_of(thesis, wind_height=10)}, "the weather's file, or how it was read"),
        ({"land_cover": None}, "the scene, its area, its DEM or its land cover"),
        ({"layers": "z0m"}, "layers"),
    ):
        with pytest.raises(ev.InputError, match=rf"\({words}\)"):
            series(thesis, **change)


def test_a_date_that_an_overwrite_left_out_does_not_bar_going_on(thesis, cerrado):
    scenes = [cerrado.folder / f"SIM_L8_2021{day}" for day in ("0627", "0830")]
    green = partial(series, thesis, scenes, aoi=(646830, 8038200, 648630, 8040000))  # no dry ground in June
    june = green(preset="auto")[0].folder
    for overwrite in (True, False):
        assert [str(run.date) for run in green(preset="metric", overwrite=overwrite)] == ["2021-08-30"]
    with pytest.raises(ev.InputError, match="overwrite=True"):
        green(preset="metric", keep_unusable=True)
    assert ev.load_run(june).preset == "auto" and len(ev.load_series(june.parent)) == 1
