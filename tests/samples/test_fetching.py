"""Getting `mead` onto a computer: from a server that fails in every way, from a folder, or not at all."""

import os
import shutil
import subprocess
import sys
import time
from pathlib import Path
from unittest.mock import Mock

import pytest

import evapolab as ev
from evapolab.cli import main
from evapolab.samples import server as client

from sample_server import sample_server

SHIPPED = ("cerrado", "cerrado-modis", "marburg", "overpasses", "twitchell")
BAND = "LE70280312001225EDC00/LE70280312001225EDC00_B4.tif"  # the twelfth of 28 files
BAND_NAME = Path(BAND).name


@pytest.fixture
def server(data, monkeypatch):
    monkeypatch.setattr("pooch.core.time", Mock(wraps=time, sleep=Mock()))  # no pause between tries
    with sample_server(data) as running:
        monkeypatch.setenv("EVAPOLAB_SAMPLES_URL", running.address + "/")
        yield running


@pytest.fixture
def raw(data):
    return data / "landsat" / "mead-etm-2001"


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "cache" / "samples" / "mead"


def contents(folder):
    return {p.relative_to(folder).as_posix(): p.read_bytes() for p in folder.rglob("*") if p.is_file()}


def assert_whole(folder, raw):
    found = contents(folder)
    assert found.pop("weather.csv") and found == contents(raw)


def refusal(capsys, *arguments):
    with pytest.raises(SystemExit, match="2"):
        main(["samples", *map(str, arguments)])
    return capsys.readouterr().err


def printed(capsys, *arguments):
    with pytest.raises(SystemExit, match="0"):
        main(["samples", *map(str, arguments)])
    return capsys.readouterr().out


def test_it_is_fetched_once_with_progress(server, folder, raw):
    seen = []
    with ev.execution(progress=lambda *state: seen.append(state)):
        sample = ev.samples.load("mead")
    assert seen == [("Fetching the sample mead", done, 28) for done in range(29)]
    assert sample.folder == folder and ev.samples.load("mead") is sample and len(server.asked) == 28
    assert_whole(folder, raw)
    assert (folder / BAND).stat().st_mode == (
        folder / "weather.csv"
    ).stat().st_mode  # not private to one user
    assert set(ev.samples.names()) == {*SHIPPED, "mead"}


def test_the_cache_is_named_at_each_call(server, tmp_path, monkeypatch, capsys):
    first = ev.samples.load("mead")
    assert "16.0/16.0 MB" in capsys.readouterr().err
    monkeypatch.setenv("EVAPOLAB_CACHE", str(tmp_path / "other"))
    assert ev.samples.names() == SHIPPED
    assert tmp_path / "other" in ev.samples.load("mead").folder.parents and first.folder.is_dir()


def test_listing_and_shipped_samples_never_ask_the_network(server, cerrado, capsys):
    assert [ev.samples.load(name).name for name in ev.samples.names()] == list(SHIPPED)
    assert ev.samples.holding(cerrado.scene) is cerrado
    listed = printed(capsys)
    assert "mead: 16 MB, not fetched" in listed and "Geological" in listed
    assert listed.count("shipped with evapolab") == len(SHIPPED)
    with pytest.raises(ev.InputError, match="mead"):
        ev.samples.load("meed")
    assert not server.asked


@pytest.mark.parametrize("fault", ["cut", "corrupt", "endless", 503])
def test_a_passing_fault_is_tried_again(server, folder, raw, fault):
    server.faults[BAND_NAME] = [fault, fault]
    ev.samples.load("mead")
    assert server.asked.count(BAND_NAME) == 3
    assert_whole(folder, raw)


@pytest.mark.parametrize(
    ("faults", "cause"),
    [(["cut"] * 3, "stopped sending"), (["portal"] * 3, "wrong checksum"), ([404], "error 404")],
)
def test_a_lasting_fault_is_named_and_the_next_try_resumes(server, folder, raw, capsys, faults, cause):
    server.faults[BAND_NAME] = list(faults)
    with pytest.raises(ev.InputError, match=f"{cause}.*{BAND_NAME} did not arrive"):
        ev.samples.load("mead")
    assert len(contents(folder)) == 11 and ev.samples.names() == SHIPPED
    assert "incomplete (11 of 28" in printed(capsys)
    server.asked.clear()
    assert f"at hand in {folder}" in printed(capsys, "mead") and len(server.asked) == 17
    assert_whole(folder, raw)


def test_a_download_that_stalls_is_tried_again(server, folder, raw, monkeypatch):
    monkeypatch.setattr(client, "LATER_SECONDS", 1.0)
    server.faults[BAND_NAME] = ["stall"]
    ev.samples.load("mead")
    assert_whole(folder, raw)


def test_offline_it_says_what_to_do(capsys):
    assert "--from FOLDER" in refusal(capsys, "mead")
    with pytest.raises(ev.InputError, match=r"127\.0\.0\.1:9 does not answer.*offline"):
        ev.samples.load("mead")


def test_a_silent_network_is_asked_once(server, monkeypatch):
    monkeypatch.setattr(client, "FIRST_SECONDS", 0.5)
    server.faults[""] = ["silence"] * 3
    with pytest.raises(ev.InputError, match="offline"):
        ev.samples.load("mead")
    assert len(server.asked) == 1


def test_damage_in_the_cache_is_mended_or_named(server, folder, raw, monkeypatch):
    ev.samples.load("mead")
    table = (folder / "weather.csv").read_bytes()
    (folder / "weather.csv").write_bytes(table.replace(b"UTC-6", b"UTC-5"))
    ev.samples.load("mead")
    assert (folder / "weather.csv").read_bytes() == table and len(server.asked) == 28

    (folder / BAND).write_bytes((raw / BAND).read_bytes()[::-1])
    assert ev.samples.names() == SHIPPED
    server.faults[BAND_NAME] = [404]
    with pytest.raises(ev.InputError, match=f"{BAND_NAME} is damaged"):
        ev.samples.load("mead")
    ev.samples.load("mead")
    assert server.asked[28:] == [BAND_NAME] * 2
    assert_whole(folder, raw)


def test_two_processes_at_once(server, folder, raw):
    command = [sys.executable, "-m", "evapolab", "samples", "mead"]
    both = [subprocess.Popen(command, stdout=subprocess.DEVNULL) for _ in range(2)]
    assert [process.wait() for process in both] == [0, 0]
    assert_whole(folder, raw)


def test_a_bad_address_or_cache_is_named(tmp_path, monkeypatch):
    (tmp_path / "cache").write_text("a file", encoding="utf-8")
    with pytest.raises(ev.InputError, match=r"cannot be stored.*EVAPOLAB_CACHE"):
        ev.samples.load("mead")
    assert ev.samples.names() == SHIPPED
    monkeypatch.setenv("EVAPOLAB_SAMPLES_URL", "127.0.0.1:9")
    with pytest.raises(ev.InputError, match="EVAPOLAB_SAMPLES_URL must be like"):
        ev.samples.load("mead")


def test_from_raw_files_and_from_a_copied_cache(raw, folder, tmp_path, capsys):
    assert "at hand" in printed(capsys, "mead", "--from", raw)
    shutil.move(tmp_path / "cache", tmp_path / "stick")
    assert "at hand" in printed(capsys, "--from", tmp_path / "stick")
    assert_whole(folder, raw)
    assert len(ev.samples.load("mead").scenes) == 3


def test_a_folder_with_faults_gives_what_is_whole(raw, folder, tmp_path, capsys):
    stick = shutil.copytree(raw, tmp_path / "stick", copy_function=shutil.copyfile)
    stick.chmod(0o700)
    (stick / "mead2.csv").unlink()
    (stick / BAND).write_bytes(b"cut")
    assert f"{BAND_NAME} is damaged or changed; mead2.csv is missing" in refusal(capsys, "--from", stick)
    assert len(contents(folder)) == 26
    assert "no folder" in refusal(capsys, "--from", tmp_path / "absent")


def test_binder_builds_without_the_sample(tmp_path):
    """The script's own line, under its own `set -e`."""
    script = (Path(__file__).parents[2] / "binder" / "postBuild").read_text(encoding="utf-8").splitlines()
    lines = [line for line in script if line.startswith("set ") or "evapolab samples" in line]
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    done = subprocess.run(
        ["bash", "-c", "\n".join(lines)], env=os.environ | {"PATH": path}, capture_output=True, text=True
    )
    assert done.returncode == 0 and "could not be fetched" in done.stderr
