"""A run's doubts reach all that is made from it, and a date with unusable anchors is left out."""

import json
from dataclasses import replace

import numpy as np
import pytest
import rasterio

import evapolab as ev
from evapolab import analysis
from evapolab._messages import Doubt
from evapolab.analysis.seasons.bridging import weighing
from evapolab.model.results.doubts import dated_doubts, doubts_text
from evapolab.model.store.records import reopened

from made_up import command

GREEN = (646830, 8038200, 648630, 8040000)  # it has no dry ground until August
FARM = (640020, 8033250, 641520, 8034750)
SMOKE = Doubt("Smoke.")


def folders(cerrado, *days):
    return [cerrado.folder / f"SIM_L8_2021{day}" for day in days]


@pytest.fixture(scope="module")
def smoky(cerrado):
    """Four cloudless dates, each with a doubt of its own and one that they share."""
    scenes = [ev.open_scene(path, aoi=FARM) for path in folders(cerrado, "0627", "0729", "0830", "0915")]
    scenes = [replace(scene, notes=(SMOKE, Doubt(f"Haze {n}."))) for n, scene in enumerate(scenes)]
    return ev.run_series(scenes, cerrado.weather, "pt-jpl")


def test_a_series_says_each_doubt_once_with_its_dates(smoky):
    assert smoky.doubts()[:2] == ("All 4 dates from 2021-06-27 to 2021-09-15: Smoke.", "2021-06-27: Haze 0.")
    assert repr(smoky).count("Smoke.") == 1 and "2021-09-15: Haze 3." in repr(smoky)
    assert doubts_text(smoky[0]) == "2021-06-27: Smoke. 2021-06-27: Haze 0." and doubts_text() == ""


def test_a_total_has_the_doubts_of_the_dates_that_weigh_in_it(smoky, tmp_path):
    total = analysis.total_et(smoky, "2021-07-01", "2021-07-29")
    expected = ["2021-06-27, 2021-07-29: Smoke.", "2021-06-27: Haze 0.", "2021-07-29: Haze 1."]
    saved = ev.load_total(total.save(tmp_path / "july"))
    for maps in (total, saved, analysis.error_range(total), analysis.error_range(saved)):
        assert dated_doubts([maps]) == expected and expected[0] in repr(maps)
    assert expected[0] in (saved.folder / "notes.txt").read_text(encoding="utf-8")
    with rasterio.open(saved.folder / "et_total.tif") as file:
        assert file.tags(1)["doubts"] == " ".join(expected)
    july, august = map(doubts_text, analysis.monthly_et(smoky))
    assert "Haze 3" not in july and "Haze 3" in august and "Haze 0" not in august
    assert "Haze 0" in doubts_text(analysis.change_between_years(smoky, 2021, 2021, "07-01", "07-02"))


def test_a_far_date_weighs_only_where_the_nearer_ones_are_cloudy():
    days, clear = np.array([-40, -20, -5, 3, 15, 30]), np.ones((6, 1, 2), bool)
    assert days[weighing(clear, days, 10, 80)].tolist() == [-5, 3, 15]
    clear[2, 0, 0] = clear[3] = False
    assert days[weighing(clear, days, 10, 80)].tolist() == [-20, -5, 15]


def test_what_is_made_from_one_run_has_its_doubts(smoky, tmp_path):
    run = smoky[0]
    saved = ev.load_run(run.save(tmp_path / "run", "et_daily"))
    spreads = analysis.method_spread(run), analysis.preset_spread(run, ["pt-jpl", "auto"])
    for maps in (saved, analysis.error_range(saved), *spreads):
        assert doubts_text(maps).count("2021-06-27: Smoke.") == 1
    assert "2021-06-27: Smoke." in analysis.setting_effects(run, run)["doubts"].item()
    with rasterio.open(saved.folder / "et_daily.tif") as file:
        assert "2021-06-27: Smoke." in file.tags(1)["doubts"]


def test_the_doubts_of_the_first_release_are_doubts():
    texts = ["The day's solar radiation was not measured, so the whole day is taken as clear.", "It rained."]
    assert [note.doubts for note in reopened(texts, None)] == [True, False]


def test_unusable_anchors_are_left_out_unless_kept(cerrado):
    scenes = folders(cerrado, "0729", "0830", "0915")
    series = ev.run_series(scenes, cerrado.weather, "sebal", aoi=GREEN)
    assert len(series) == 2 and "no dry, bare ground" in series.skipped["reason"].item()
    kept = ev.run_series(scenes, cerrado.weather, "sebal", aoi=GREEN, keep_unusable=True)
    assert "2021-07-29: Doubtful hot anchor" in doubts_text(analysis.total_et(list(kept)))

    plain = [run.with_settings() for run in kept]
    total = analysis.total_et(plain)
    assert str(total.date) == "2021-08-30" and "of 2021-07-29 was left out" in doubts_text(total)
    with pytest.raises(ev.InputError, match=r"2021-07-29 was left out.*keep_unusable=True"):
        analysis.total_et(plain, "2021-08-01", "2021-08-31")
    assert str(analysis.total_et(plain, keep_unusable=True).date) == "2021-07-29"


def test_the_command_keeps_a_date_only_for_as_long_as_it_is_told_to(cerrado, tmp_path, capsys):
    def dates(*more):
        inputs = [*folders(cerrado, "0729", "0830", "0915"), "--weather", cerrado.weather.files[0]]
        usual = ["--preset", "sebal", "--aoi", ",".join(map(str, GREEN)), "--layers", "et_daily"]
        assert command("series", *inputs, *usual, "--out", tmp_path, *more) == 0
        return json.loads((tmp_path / "series.json").read_bytes())["runs"], capsys.readouterr().out

    runs, said = dates("--keep-unusable", "--monthly")
    assert len(runs) == 3 and said.count("2021-07-29: Doubtful hot anchor") == 2
    assert "Doubtful hot anchor" in doubts_text(ev.load_total(tmp_path / "totals" / "2021-08"))
    runs, said = dates()
    assert runs == ["2021-08-30", "2021-09-15"] and "keep the date with --keep-unusable" in said
    assert (tmp_path / "2021-07-29").is_dir() and not (tmp_path / "totals" / "2021-08").exists()
    assert len(dates("--keep-unusable")[0]) == 3 and ev.load_series(tmp_path).skipped.empty
