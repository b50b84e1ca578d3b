"""The command line."""

import os
import subprocess
import sys

import pytest
from pytest import approx

import evapolab as ev
from evapolab.cli.course import copy_course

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
    manual = ["--set", "anchors=manual", "--set", "cold_xy=286260,6080200", "--set", "hot_xy=278340,6082780"]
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
        (["--sample", "marburg", "--set", "hot_albedo_max=0"], "pool is empty"),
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
