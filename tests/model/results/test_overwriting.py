"""An overwrite costs no file of the user's, and no open run shows another's maps."""

import json
import os
import pickle
import shutil
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

import evapolab as ev
from evapolab.model.store import folders

from made_up import command

BOX = (640020, 8033250, 641520, 8034750)
OLD_TOTAL = Path(__file__).parents[2] / "fixtures" / "saved-total-0.2.0"


def contents(folder):
    return {p.relative_to(folder).as_posix(): p.read_bytes() for p in folder.rglob("*") if p.is_file()}


def put(folder, *names):
    for name in names:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(b"mine")


def small(cerrado, number, **options):
    return ev.open_scene(cerrado.folder / cerrado.scenes[number].name, aoi=BOX, **options)


def test_only_listed_layers_and_their_side_files_go(marburg, tmp_path):
    folder = marburg.save(tmp_path / "run", "et_daily,h")
    mine = ["slope.tif", "slope.tif.aux.xml", "et_daily.tif.bak", "h.tiff", "qgis/h.tif", ".run.json"]
    put(folder, *mine, "et_daily.tif.aux.xml", "h.tif.ovr")
    same_file = (folder / "qgis" / "h.tif").stat().st_ino
    marburg.save(folder, "et_daily", overwrite=True)
    assert contents(tmp_path).keys() == {f"run/{name}" for name in (*mine, "et_daily.tif", "run.json")}
    assert (folder / "qgis" / "h.tif").stat().st_ino == same_file  # moved, not copied


@pytest.mark.skipif(sys.platform == "win32", reason="links need a privilege")
def test_links_stay_links(marburg, tmp_path):
    folder = marburg.save(tmp_path / "run", "h")
    (folder / "scenes").symlink_to("../nowhere")
    (tmp_path / "latest").symlink_to(folder)
    marburg.save(tmp_path / "latest", "le", overwrite=True)
    assert (folder / "scenes").readlink() == Path("../nowhere") and ev.load_run(folder).layers == ("le",)


@pytest.mark.parametrize("name", ["slope.tif", "Slope.TIF", "slope.tif/notes.txt"])
def test_a_file_of_the_users_is_not_written_over(marburg, tmp_path, name):
    put(folder := marburg.save(tmp_path / "run", "h"), name)
    before = contents(tmp_path)
    with pytest.raises(ev.InputError, match=r"(?i)did not write: slope\.tif\. Rename"):
        marburg.save(folder, "slope", overwrite=True)
    assert contents(tmp_path) == before


@pytest.mark.parametrize("record", [b"{", b'{"format_version": 1, "layers": ["h"]}', b"[]"])
def test_a_damaged_or_foreign_record_lists_nothing(marburg, tmp_path, record):
    put(tmp_path / "run", "h.tif")
    (tmp_path / "run" / "run.json").write_bytes(record)
    with pytest.raises(ev.InputError, match="left alone"):
        marburg.save(tmp_path / "run", "le", overwrite=True)
    assert contents(tmp_path) == {"run/h.tif": b"mine", "run/run.json": record}


def test_the_dem_is_never_lost(cerrado, tmp_path, capsys):
    folder = tmp_path / "run"
    again = ["run", "--sample", "cerrado", "--aoi", ",".join(map(str, BOX)), "--out", folder, "--overwrite"]
    assert command(*again, "--layers", "h") == 0
    dem = shutil.copy(cerrado.folder / "dem.tif", folder / "elevation.tif")
    assert command(*again, "--layers", "h", "--dem", dem) == 0
    assert dem.read_bytes() == (cerrado.folder / "dem.tif").read_bytes()

    dem.unlink()
    assert command(*again, "--layers", "elevation") == 0
    before = contents(tmp_path)
    assert command(*again, "--layers", "h", "--dem", dem) == 2 and contents(tmp_path) == before
    assert "an input of this run: elevation.tif" in capsys.readouterr().err


def test_a_series_refuses_before_its_first_date(cerrado, tmp_path):
    scenes = [small(cerrado, number) for number in (1, 2)]
    last = ev.run_series(scenes, cerrado.weather, "sebal", out=tmp_path, layers="et_daily")[-1]
    put(last.folder, "h.tif")
    before = contents(tmp_path)
    with pytest.raises(ev.InputError, match=r"did not write: h\.tif"):
        ev.run_series(scenes, cerrado.weather, "metric", out=tmp_path, layers="h", overwrite=True)
    assert contents(tmp_path) == before


def test_maps_replace_only_their_own_notes(marburg, tmp_path):
    maps = ev.analysis.error_range(marburg)
    put(tmp_path / "thesis", "notes.txt")
    with pytest.raises(ev.InputError, match="left alone"):
        maps.save(tmp_path / "thesis", overwrite=True)
    folder = maps.save(shutil.copytree(OLD_TOTAL, tmp_path / "maps"), overwrite=True)
    assert contents(folder).keys() == {
        "et_low.tif",
        "et_high.tif",
        "maps.json",
        "notes.txt",
        "earlier-notes.txt",
    }
    assert contents(folder)["earlier-notes.txt"] == contents(OLD_TOTAL)["notes.txt"]
    (folder / "maps.json").unlink()  # as release 0.2 saved them
    maps.save(folder, overwrite=True)
    with (folder / "notes.txt").open("a", encoding="utf-8") as notes:
        notes.write("Ask my adviser.")
    with pytest.raises(ev.InputError, match=r"did not write: notes\.txt"):
        maps.save(folder, overwrite=True)
    assert contents(tmp_path / "thesis") == {"notes.txt": b"mine"}


def test_a_kill_before_the_users_files_are_moved_over_is_mended(marburg, tmp_path, monkeypatch):
    put(folder := marburg.save(tmp_path / "run", "h"), "qgis/thesis.qgz")
    with monkeypatch.context() as patch:
        patch.setattr(folders, "_settle", lambda _: None)
        marburg.save(folder, "le", overwrite=True)
    assert ev.load_run(folder).layers == ("le",)
    assert contents(tmp_path).keys() == {"run/le.tif", "run/run.json", "run/qgis/thesis.qgz"}


def test_of_two_saves_at_once_one_is_refused(marburg, tmp_path):
    both_written = threading.Barrier(2)

    def save(layer):
        def wait(doing, done, total):
            if doing == "Writing the maps" and done == total:
                both_written.wait(60)

        try:
            with ev.execution(progress=wait):
                return marburg.save(tmp_path / "run", layer) and layer
        except ev.InputError as error:
            assert "already holds a result" in str(error)

    with ThreadPoolExecutor(2) as pool:
        (winner,) = filter(None, pool.map(save, ["h", "le"]))
    assert contents(tmp_path).keys() == {f"run/{winner}.tif", "run/run.json"}


HOLDER = """
import sys
from pathlib import Path
from evapolab.model.store.locks import series_lock
with series_lock(Path(sys.argv[1])):
    print(flush=True)
    sys.stdin.read()
"""


def test_a_series_is_refused_while_another_process_has_it_and_not_once_that_is_killed(cerrado, tmp_path):
    def run(number):
        return ev.run_series(
            [small(cerrado, number)], cerrado.weather, "sebal", out=tmp_path, layers="et_daily"
        )

    run(1)
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", HOLDER, tmp_path], **pipes) as holder:
        holder.stdout.readline()
        with pytest.raises(ev.InputError, match=r"Another evapolab is writing.*Wait"):
            run(2)
        assert len(ev.load_series(tmp_path)) == 1
        holder.kill()
    run(2)
    assert sorted(os.listdir(tmp_path)) == ["2021-03-23", "2021-04-24", "series.json"]  # noqa: PTH208


def test_no_date_is_lost_to_a_second_series(cerrado, tmp_path):
    def run(*numbers):
        scenes = [small(cerrado, number) for number in numbers]
        return ev.run_series(scenes, cerrado.weather, "sebal", out=tmp_path, layers="et_daily")

    def meddle(doing, done, _):
        if (doing, done) == ("Running the dates", 1):
            refusals.append(pool.submit(run, 5).exception())

    refusals = []
    with ThreadPoolExecutor(1) as pool, ev.execution(progress=meddle):
        run(1, 2)
    assert "Another evapolab" in str(refusals[0]) and len(ev.load_series(tmp_path)) == 2


def test_opening_writes_nothing(cerrado, tmp_path):
    """So a series on a read-only disk opens."""
    ev.run_series([small(cerrado, 1)], cerrado.weather, "sebal", out=tmp_path / "out", layers="et_daily")
    for folder in (touched := [tmp_path, tmp_path / "out", tmp_path / "out" / "2021-03-23"]):
        os.utime(folder, (1e9, 1e9))
    ev.load_series(tmp_path / "out")[0]["et_daily"]
    assert [folder.stat().st_mtime for folder in touched] == [1e9] * 3


def test_an_open_run_gives_its_own_maps_or_an_error(marburg, tmp_path):
    old = ev.load_run(marburg.save(tmp_path / "run", "et_daily,h,le"))
    sent = pickle.loads(pickle.dumps(old.reader(["le"])))  # as to a dask worker
    old["h"]
    marburg.save(old.folder, "et_daily,h,le,g", overwrite=True)  # the same run
    np.testing.assert_array_equal(sent(old.grid.window)["le"], marburg["le"])

    marburg.with_settings(preset="metric").save(old.folder, "et_daily,h,le", overwrite=True)
    np.testing.assert_array_equal(old["h"], marburg["h"])
    for read in (lambda: old["et_daily"], lambda: sent(old.grid.window)):
        with pytest.raises(ev.InputError, match=r"replaced.*Open it again"):
            read()


def test_an_open_series_outlasts_new_paths_and_not_new_settings(cerrado, tmp_path):
    def run(weather, preset="sebal", **options):
        scenes = [small(cerrado, number) for number in (1, 2)]
        return ev.run_series(
            scenes, ev.read_weather(weather), preset, out=tmp_path / "out", layers="et_daily", **options
        )

    old = run(cerrado.folder / "weather.csv")
    first, second = ev.analysis.total_et(old), ev.analysis.total_et(old)
    moved = shutil.copy(cerrado.folder / "weather.csv", tmp_path)
    record = json.loads((run(moved)[0].folder / "run.json").read_bytes())
    assert record["inputs"]["weather"]["files"][0]["path"] == str(Path(moved).resolve())
    assert np.isfinite(first["et_total"]).any()
    run(moved, preset="metric", overwrite=True)
    with pytest.raises(ev.InputError, match="replaced"):
        second["et_total"]
