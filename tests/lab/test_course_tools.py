"""Hints, the real sample's notice, and lessons handed out without solutions."""

import nbformat
import pytest
from IPython.core.interactiveshell import InteractiveShell
from IPython.utils.capture import capture_output

import evapolab as ev
from evapolab.cli.course import copy_course

from lessons import LESSONS
from made_up import command


def test_usual_slips_get_their_own_hints():
    assert "twice" in ev.lab.check("1.1", 0.14 / 0.8).text
    assert "°C" in ev.lab.check("5.1", 500 * 313.15 * 0.00528 * 0.998432).text


@pytest.mark.parametrize(
    ("exercise", "answer"),
    [
        ("2.1", (0, 33)),
        ("2.1", "0,33"),
        ("5.2", lambda rn, ndvi: (0,3 * rn * (1 - ndvi))),
    ],
)  # fmt: skip
def test_a_decimal_comma_is_named(exercise, answer):
    text = ev.lab.check(exercise, answer).text
    assert "with a point" in text and "Powers" not in text


def test_a_sample_that_is_absent_is_explained_and_not_fetched(tmp_path):
    InteractiveShell.instance()
    try:
        with capture_output() as captured:
            assert ev.lab.at_hand("mead") is None
    finally:
        InteractiveShell.clear_instance()
    assert 'ev.samples.load("mead")' in captured.outputs[-1].data["text/html"].replace("&quot;", '"')
    assert not (tmp_path / "cache").exists()
    assert ev.lab.at_hand("marburg") is ev.samples.load("marburg")


def test_a_handout_lacks_the_solutions_and_nothing_else(tmp_path):
    copy_course(tmp_path, solutions=False)
    for lesson in LESSONS:
        whole, copy = (nbformat.read(path, 4).cells for path in (lesson, tmp_path / lesson.name))
        assert copy == [cell for cell in whole if "<summary>Solution" not in cell.source]
    figures = sorted(path.name for path in LESSONS[0].parent.glob("figures/**/*.svg"))
    assert sorted(path.name for path in tmp_path.glob("figures/**/*.svg")) == figures


@pytest.mark.parametrize(("there", "asked"), [("", "en"), ("", "pt"), ("pt", "en")])
def test_a_handout_is_refused_where_solutions_would_stay(there, asked, tmp_path, capsys, monkeypatch):
    monkeypatch.setattr("evapolab.cli.course._serve", lambda *_: None)
    monkeypatch.setattr("evapolab._messages._current", "en")  # so that it is put back
    copy_course(tmp_path, edition=LESSONS[0].parent / there)
    assert command("lab", tmp_path, "--no-solutions", "--language", asked) == 2
    assert "evapolab lab handout" in " ".join(capsys.readouterr().err.split())
