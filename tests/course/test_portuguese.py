"""The Portuguese edition follows the English one. The book runs its lessons."""

import re

import nbformat
import pytest
from translations import PORTUGUESE, _checksum, cell_drift, drift

from evapolab.cli.course import copy_course
from evapolab.lab.exercises import EXERCISES

from lessons import LESSONS

each = pytest.mark.parametrize("path", LESSONS, ids=lambda path: path.stem)


@each
def test_it_has_not_drifted(path):
    """If this fails, bring the translation up to date and run `python tools/translations.py NN`."""
    assert drift(path) == []


@each
def test_its_text_is_portuguese(path):
    cells = nbformat.read(PORTUGUESE / path.name, 4).cells
    text = "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
    for target in re.findall(r"\]\((?!https?:|#)([^)#]+)", text):
        assert (PORTUGUESE / target).exists()
    prose = re.sub(r"(?s)```.*?```|`.*?`|\]\(.*?\)|\*[^*\n]+\*", " ", text.partition("## Referências")[0])
    assert re.findall(r".{0,30}\b(?:the|and|of|is|this|that|you)\b.{0,30}", prose) == []
    assert not any(cell.get("outputs") for cell in cells)


def test_there_is_no_lesson_in_portuguese_alone():
    assert sorted(path.name for path in PORTUGUESE.glob("*.ipynb")) == [path.name for path in LESSONS]


def test_its_handout_has_figures_and_no_solutions(tmp_path):
    copy_course(tmp_path, solutions=False, edition=PORTUGUESE)
    assert (tmp_path / "pt" / "figures" / "balance.svg").exists() and not list(tmp_path.glob("*.ipynb"))
    copies = [path.read_text(encoding="utf-8") for path in (tmp_path / "pt").glob("*.ipynb")]
    assert len(copies) == len(LESSONS) and not any("<summary>Solução" in text for text in copies)


CODE = 'print(f"Heat: {h:.0f} W/m²", run["le"] * 0.5)  # by hand'
TEXT = "It grows from 1.3 to −1.9 mm on 2,900 days. See [this](figures/day.svg)."
CODIGO = 'print(f"Calor: {h:.0f} W/m²", run["le"] * 0.5)  # à mão'
TEXTO = "Cresce de 1,3 para −1,9 mm em 2900 dias. Veja [isto](figures/day.svg)."


def faults(kind, english, portuguese, translated_from=None):
    stamp = {"english": _checksum({"source": translated_from or english})}
    cells = ({"cell_type": kind, "source": source, "metadata": stamp} for source in (english, portuguese))
    return " ".join(cell_drift(*cells))


def test_drift_of_each_kind_is_noticed():
    assert faults("code", CODE, CODIGO) == faults("markdown", TEXT, TEXTO) == ""
    for right, wrong in (("0.5", "0.6"), ('"le"', '"rn"'), ("{h:", "{g:"), (".0f", ".1f")):
        assert "code differs" in faults("code", CODE, CODIGO.replace(right, wrong))
    assert "code differs" in faults("code", "ev.lab.start()", "ev.lab.start()")
    for right, wrong in (("1,3", "13"), ("−1,9", "1,9"), ("2900", "2,900")):
        assert "numbers" in faults("markdown", TEXT, TEXTO.replace(right, wrong))
    assert "links" in faults("markdown", TEXT, TEXTO.replace("day.svg", "tower.svg"))
    assert "English has changed" in faults("markdown", TEXT.replace("grows", "falls"), TEXTO, TEXT)


def test_the_teachers_pages_have_the_lessons_minutes_and_answers():
    pages = [
        (PORTUGUESE.parents[1] / "docs" / name).read_text("utf-8")
        for name in ("teaching.md", "teaching.pt.md")
    ]
    for page in pages:
        rows = re.findall(r"(?m)^\| (\d+) .*? \| (\d+) \| .* \| (.*) \|$", page)
        assert sorted(int(row[0]) for row in rows) == [*range(18), 19]
        for number, minutes, answers in rows:
            assert f"**{minutes} minutes" in nbformat.read(LESSONS[int(number)], 4).cells[0].source
            names = [name for name in EXERCISES if name.startswith(f"{number}.")]
            for name, answer in zip(names[::-1], answers.split("; ")[::-1], strict=False):
                words = {"desce": "down", "maior": "higher", "não": "no"}
                assert " " in answer or EXERCISES[name](words.get(answer, answer)).correct, name
