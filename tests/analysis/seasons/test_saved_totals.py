"""A saved total knows its runs, opens again, and does not outlive them."""

import datetime as dt
import json
import shutil
import signal
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import rasterio

import evapolab as ev
from evapolab import _messages
from evapolab.analysis import by_class, error_range, total_et
from evapolab.model.store import run_folders
from evapolab.model.store.geotiffs import write_layers

from made_up import command

OLD_TOTAL = Path(__file__).parents[2] / "fixtures" / "saved-total-0.2.0"  # of 1 to 20 April
BOX = "640020,8033250,641520,8034750"
LAYERS = "et_daily,land_cover,pure_land_cover"
APRIL = "2021-04-01_2021-04-20"


def scenes(cerrado, *numbers):
    """1 is 23 March, 2 is 24 April and 3 is 26 May."""
    return [cerrado.folder / cerrado.scenes[number].name for number in numbers]


def run_into(out, cerrado, *numbers, preset="sebal", **options):
    usual = {"aoi": BOX, "land_cover": cerrado.folder / "land_cover.tif", "layers": LAYERS}
    return ev.run_series(scenes(cerrado, *numbers), cerrado.weather, preset, out=out, **usual | options)


def series_command(out, cerrado, numbers, *more):
    inputs = ["--weather", cerrado.weather.files[0], "--land-cover", cerrado.folder / "land_cover.tif"]
    layers = ["--preset", "sebal", "--aoi", BOX, "--layers", LAYERS]
    return command("series", *scenes(cerrado, *numbers), *inputs, *layers, "--out", out, *more)


def stored(folder):
    with rasterio.open(folder / "et_total.tif") as file:
        return file.read(1)


@pytest.fixture(scope="module")
def original(cerrado, tmp_path_factory):
    out = tmp_path_factory.mktemp("thesis") / "season"
    total = total_et(run_into(out, cerrado, 1, 2), "2021-04-01", "2021-04-20", longest_gap=50)
    total.save(out / "totals" / APRIL)
    total.save(out.parent / "elsewhere")
    return out


@pytest.fixture
def out(original, tmp_path):
    """A copy of a series and its totals, so that every test also follows moved runs."""
    return shutil.copytree(original.parent, tmp_path / "moved") / "season"


def test_a_total_opens_again_and_says_what_it_was_made_from(out):
    made, saved = (
        total_et(ev.load_series(out), "2021-04-01", "2021-04-20"),
        ev.load_total(out / "totals" / APRIL),
    )
    assert saved["et_total"].identical(made["et_total"]) and saved.notes == made.notes and not saved.outdated
    pd.testing.assert_frame_equal(by_class(saved, "et_total"), by_class(made, "et_total"))
    record = json.loads((saved.folder / "maps.json").read_bytes())
    assert (record["period"], record["made_from"]["longest_gap"]) == (["2021-04-01", "2021-04-20"], 50)
    runs = [(run["date"], run["preset"], run["settings"]["savi_l"]) for run in saved.made_from["runs"]]
    assert runs == [("2021-03-23", "sebal", 0.1), ("2021-04-24", "sebal", 0.1)]


def test_a_total_opens_without_its_runs(cerrado, tmp_path):
    live = total_et(run_into(None, cerrado, 1, 2))
    assert ev.load_total(live.save(tmp_path / "live"))["et_total"].identical(live["et_total"])
    total_et(run_into(tmp_path / "out", cerrado, 1, 2)).save(tmp_path / "total")
    shutil.rmtree(tmp_path / "out")
    alone = ev.load_total(tmp_path / "total")
    assert "no longer where they were" in alone.notes[-1] and alone["et_total"].identical(live["et_total"])


def test_a_total_of_the_released_version_opens_whole():
    total = ev.load_total(OLD_TOTAL)
    np.testing.assert_array_equal(total["et_total"], stored(OLD_TOTAL))
    assert total.period() == (dt.date(2021, 4, 1), dt.date(2021, 4, 20)) and total.simulated
    assert [total.name, *total.notes[:-1]] == (OLD_TOTAL / "notes.txt").read_text("utf-8").splitlines()
    assert total["et_total"].long_name == "Total ET, simulated" and "no record of its runs" in total.notes[-1]


def replace_all(out, cerrado):
    run_into(out, cerrado, 1, 2, preset="metric", overwrite=True)


def add_a_date(out, cerrado):
    run_into(out, cerrado, 3)


def drop_a_date(out, cerrado):
    shutil.rmtree(out / "2021-03-23")
    run_into(out, cerrado, 2)


def save_over_a_date(out, _):
    first = ev.load_series(out)[0]
    first.with_settings(savi_l=0.5).save(first.folder, "et_daily", overwrite=True)


@pytest.mark.parametrize("change", [replace_all, add_a_date, drop_a_date, save_over_a_date])
def test_a_total_does_not_outlive_its_runs(out, cerrado, change):
    shutil.copytree(OLD_TOTAL, out / "totals" / "old")
    for name in ("et_total.qml", "et_total.tif.aux.xml"):
        (out / "totals" / APRIL / name).write_bytes(b"from QGIS")
    opened = ev.load_total(out / "totals" / APRIL)
    with pytest.warns(UserWarning, match="was removed, because the runs") as said:
        change(out, cerrado)
    assert sum("was removed" in str(warning.message) for warning in said) == 2
    left = [path.name for path in sorted((out / "totals").rglob("*"))]
    assert left == [APRIL, "et_total.qml", "old", "earlier-notes.txt"]
    with pytest.raises(ev.InputError, match="replaced or removed"):
        opened["et_total"]
    with pytest.warns(UserWarning, match="have changed since it was saved"):
        assert ev.load_total(out.parent / "elsewhere").outdated


def test_totals_that_are_still_true_stay(out, cerrado):
    shutil.copytree(OLD_TOTAL, out / "totals" / "old")
    with warnings.catch_warnings(action="error", category=UserWarning):
        run_into(out, cerrado, 1, 2, layers="et_daily,h", overwrite=True)
        assert not ev.load_total(out / "totals" / APRIL).outdated
    assert (out / "totals" / "old" / "et_total.tif").is_file()


def test_the_command_makes_earlier_totals_again(out, cerrado, capsys):
    (out / "totals" / APRIL / "et_total.qml").write_bytes(b"mine")
    total_et(ev.load_series(out), weather=cerrado.weather).save(out / "totals" / "other weather")
    assert series_command(out, cerrado, (1, 2), "--preset", "metric", "--overwrite") == 0
    expected = total_et(run_into(None, cerrado, 1, 2, preset="metric"), "2021-04-01", "2021-04-20")
    again = ev.load_total(out / "totals" / APRIL)
    np.testing.assert_allclose(again["et_total"], expected["et_total"], rtol=1e-5)
    assert again.made_from["longest_gap"] == 50 and (again.folder / "et_total.qml").is_file()
    assert "other weather was removed" in capsys.readouterr().out


def test_a_total_of_the_released_version_stays_until_its_runs_change(out, cerrado):
    shutil.rmtree(folder := out / "totals" / APRIL)
    with rasterio.open(shutil.copytree(OLD_TOTAL, folder) / "et_total.tif", "r+") as file:
        file.write(file.read() * 0 + 234)
    with (folder / "notes.txt").open("a", encoding="utf-8") as notes:
        notes.write("Ask my adviser.")
    assert series_command(out, cerrado, (1, 2)) == 0
    assert np.nanmean(stored(folder)) == 234
    assert series_command(out, cerrado, (1, 2), "--preset", "metric", "--overwrite") == 0
    assert {run["preset"] for run in ev.load_total(folder).made_from["runs"]} == {"metric"}
    assert "Ask my adviser." in (folder / "earlier-notes.txt").read_text(encoding="utf-8")


def test_a_season_that_cannot_be_made_costs_no_other_total(out, cerrado, capsys):
    total_et(ev.load_series(out), longest_gap=np.inf).save(out / "totals" / "any gap")
    seasons = ("--season", "2021-04-01,2021-09-30", "--season", "2021-05-01, ")
    assert series_command(out, cerrado, (1, 2, 3), "--monthly", *seasons) == 2
    assert "not 2021-04-01 to 2021-09-30" in capsys.readouterr().err
    made = {folder.name: len(ev.load_total(folder).made_from["runs"]) for folder in out.glob("totals/*")}
    assert made == dict.fromkeys(["2021-04", APRIL, "2021-05-01_2021-05-26", "any gap"], 3)


@pytest.mark.parametrize("season", ["01/04/2021,20/04/2021", "2021-04-01,2021-04-200", "2021-04-01"])
def test_a_misspelt_season_is_refused_before_any_work(cerrado, tmp_path, season):
    assert series_command(tmp_path / "out", cerrado, (1, 2), "--season", season) == 2
    assert not (tmp_path / "out").exists()


def test_a_stopped_command_leaves_its_totals_to_the_next(out, cerrado, monkeypatch):
    def terminated(folder, *arguments):
        if list(out.glob(".2021-04-24.partial-*")):
            assert callable(signal.getsignal(signal.SIGTERM))  # or the next line would end pytest
            signal.raise_signal(signal.SIGTERM)
        return write_layers(folder, *arguments)

    change = ("--preset", "metric", "--overwrite")
    with monkeypatch.context() as patch:
        patch.setattr(run_folders, "write_layers", terminated)
        assert series_command(out, cerrado, (1, 2), *change) == 143
    assert not [*out.glob("totals/*"), *out.glob(".*partial*")]
    assert series_command(out, cerrado, (1, 2), *change) == 0
    assert ev.load_total(out / "totals" / APRIL).presets() == {"metric"} and not list(out.glob(".*"))


def test_the_command_replaces_a_total_of_your_own_only_when_told(out, cerrado):
    season = ("--season", APRIL.replace("_", ","))
    for more, code, gap in (((), 2, 50), (("--overwrite",), 0, 80), ((), 0, 80)):
        assert series_command(out, cerrado, (1, 2), *season, *more) == code
        assert ev.load_total(out / "totals" / APRIL).made_from["longest_gap"] == gap


def test_the_likely_range_of_a_total_does_not_outlive_its_runs(out, cerrado):
    error_range(ev.load_total(out / "totals" / APRIL)).save(out / "totals" / "range")
    error_range(total_et(ev.load_series(out))).save(out.parent / "range")
    with pytest.warns(UserWarning, match="was removed"):
        replace_all(out, cerrado)
    assert not (out / "totals" / "range").exists()
    with pytest.warns(UserWarning, match="have changed since it was saved"):
        assert ev.load_total(out.parent / "range").outdated


def test_a_notebook_shows_a_total_in_its_language(out, monkeypatch):
    monkeypatch.setattr(_messages, "_current", "pt")
    shown = ev.load_total(out / "totals" / APRIL)._repr_html_()
    assert "ET de 2021-04-01 a 2021-04-20 (simulado)" in shown
    assert "et_total" in shown and "[mm]" in shown and "Tamanho" in shown


def test_a_tilde_is_the_home_folder(cerrado, tmp_path, monkeypatch):
    """Python and Windows' terminals pass it on as it is."""
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path))
    monkeypatch.chdir(tmp_path)
    run_into("~/series", cerrado, 1, 2)
    assert series_command("~/series", cerrado, (1, 2), "--season", ",") == 0
    total_et(ev.load_series("~/series")).save("~/total")
    ev.load_run("~/series/2021-03-23").with_settings().save("~/run", "ndvi")
    assert not ev.load_total("~/total").outdated
    assert {path.name for path in tmp_path.iterdir()} == {"series", "total", "run"}
