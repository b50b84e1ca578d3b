"""The command line."""

import os
import re
import signal
import subprocess
import sys
import urllib.request

import psutil
import pytest
from pytest import approx

import evapolab as ev
from evapolab._messages import Arg
from evapolab.cli.course import copy_course
from evapolab.cli.speaking import as_option

from browser import free_port, server
from made_up import TALCA_FLAGS, at, command


@pytest.fixture
def talca_command(data, tmp_path):
    folder = data / "landsat" / "talca-etm-2013"
    return ["run", folder, "--weather", folder / "weather.csv", *TALCA_FLAGS, "--out", tmp_path / "out"]


@pytest.mark.parametrize("preset", ["sebal", "metric"])
def test_run_prints_a_summary(talca_command, capsys, preset):
    assert command(*talca_command, "--preset", preset) == 0
    printed = capsys.readouterr().out
    assert all(words in printed for words in ("Anchors (percentile)", "cold x", "Mean daily ET", "Note:"))


def test_manual_anchors_on_any_computer(talca_command):
    manual = [
        "--preset",
        "sebal",
        "--set",
        "anchors=manual",
        "--set",
        "cold_xy=286260,6080200",
        "--set",
        "hot_xy=278340,6082780",
    ]
    foreign = os.environ | {
        "TZ": "Australia/Sydney",
        "PYTHONIOENCODING": "ascii",
        "LC_ALL": "C",
        "PYTHONUTF8": "0",
    }
    subprocess.run([sys.executable, "-m", "evapolab", *talca_command, *manual], env=foreign, check=True)
    assert at(ev.load_run(talca_command[-1])["et_daily"], 283350, 6077530) == approx(4.84, abs=0.15)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--sample", "marburg", "--set", "savi=0.3"], "savi_l"),
        (["--sample", "marburg", "--set", "savi_l"], "KEY=VALUE"),
        (["--sample", "marburg", "--preset", "sebal", "--set", "hot_albedo_max=0"], "pool is empty"),
        (["--sample", "marburg", "--layers", "ndvi,et"], "no layer 'et'"),
        (["--sample", "marbug"], "Did you mean 'marburg'"),
        (["nowhere"], "--weather"),
        ([], "--sample"),
    ],
)
def test_errors_are_one_message_and_code_2(tmp_path, capsys, arguments, words):
    assert command("run", *arguments, "--out", tmp_path / "out") == 2
    error = capsys.readouterr().err
    assert words in error and "Traceback" not in error and not list(tmp_path.iterdir())


def test_the_course_is_never_copied_over_edits(tmp_path):
    assert copy_course(tmp_path) > 0
    lesson = min(tmp_path.glob("*.ipynb"))
    lesson.write_bytes(b"my answers")
    assert copy_course(tmp_path) == 0 and lesson.read_bytes() == b"my answers"


@pytest.mark.parametrize("name", ["lab", "assignments"])
def test_a_folder_that_cannot_take_the_course_is_named(tmp_path, capsys, name):
    (tmp_path / "file").touch()
    assert command(name, tmp_path / "file" / "course") == 2
    assert f"Could not copy the course to {tmp_path / 'file' / 'course'}" in capsys.readouterr().err


def test_ending_the_lab_ends_jupyterlab_and_its_kernels(tmp_path):
    """The command turns SIGHUP into SIGTERM, so the one tries both."""
    port, home = free_port(), str(tmp_path / "jupyter")
    own = os.environ | {"JUPYTER_TOKEN": "test", "JUPYTER_CONFIG_DIR": home, "JUPYTER_RUNTIME_DIR": home}
    start = [
        sys.executable,
        "-m",
        "evapolab",
        "lab",
        tmp_path / "course",
        "--no-browser",
        "--port",
        str(port),
    ]
    kernels = f"http://localhost:{port}/api/kernels?token=test"
    sent = getattr(signal, "SIGHUP", signal.SIGTERM)
    usual = signal.signal(sent, signal.SIG_DFL)  # the tests may run under nohup
    try:
        with server(start, kernels, tmp_path / "log", env=own) as lab:
            urllib.request.build_opener(urllib.request.ProxyHandler({})).open(kernels, b"{}").close()
            started = lab.children(recursive=True)
            lab.send_signal(sent)
            _, left = psutil.wait_procs([lab, *started], timeout=30)
            for process in left:
                process.kill()
    finally:
        signal.signal(sent, usual)
    assert started and not left


@pytest.mark.parametrize(
    ("argument", "typed"),
    [
        (Arg("wind_height"), "--wind-height"),
        (Arg("overwrite", True), "--overwrite"),
        (Arg("day_first", False), "--month-first"),
        (Arg("timezone", "UTC-3"), "--timezone UTC-3"),
        (Arg("columns", {"time": "Data e hora"}), '--column "time=Data e hora"'),
        (Arg("solver", "root"), "--set solver=root"),
        (Arg("cold_etrf", None), "--set cold_etrf=none"),
        (Arg("soil"), "--soil"),
        (Arg("soil", "clay"), "--set soil=clay"),
        (Arg("longest_gap", 90), "longest_gap=90 in Python"),
    ],
)
def test_a_cure_is_worded_as_it_is_typed(argument, typed):
    assert as_option(argument) == typed


def test_every_command_speaks_portuguese(cerrado, tmp_path, capsys, monkeypatch):
    def said(*arguments, code=0):
        assert command(*arguments) == code
        return " ".join("".join(capsys.readouterr()).split())

    run = ("run", "--sample", "marburg", "--out", tmp_path / "out")
    assert re.search("ET diária média.*Salvo em", said(*run, "--language", "pt"))
    assert said(*run, code=2).startswith("Error: ")
    assert "Executa várias datas" in said("--language=pt", "--help")
    monkeypatch.setenv("EVAPOLAB_LANGUAGE", "pt-BR")
    assert re.fullmatch(r"Erro: .* já contém .* --overwrite\.", said(*run, code=2))
    for file in (tmp_path / "out", cerrado.folder / "SIM_L8_20210323", cerrado.folder / "weather.csv"):
        assert not re.findall(r" (?:the|of|and|to|with|needs|clear|cloud|missing) ", said("inspect", file))
    assert "no language 'xx'" in said("samples", "--language", "xx", code=2)
