"""What the Portuguese lessons show has no English but code. The samples' files, and hvplot, bring their own."""

import re

import holoviews as hv
import nbformat
import pytest
from bokeh.models import Axis, Legend, Title
from matplotlib.figure import Figure
from matplotlib.text import Text
from translations import PORTUGUESE

import evapolab as ev
from evapolab.samples.catalogue import listing

from lessons import execute

ENGLISH = re.compile(
    r"\b(?:cane|woodland|pivot|soil|grass|pasture|soybean|simulated|measured|closed|bias|tower|run|variable"
    r"|value|unit|day|the|and|of|by)\b",
    re.IGNORECASE,
)
NEEDLESS = re.compile(r"^ev\.lab\.explore|lab\.check|rank_settings|def every_day")  # they show no such name


@pytest.fixture(autouse=True)
def portuguese(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    ev.lab.start(language="pt")
    yield
    ev.lab.start()


def text_of(thing):
    if isinstance(thing, hv.core.Dimensioned):
        figure = hv.render(thing)
        words = [title.text for title in figure.select({"type": Title})]
        words += [axis.axis_label for axis in figure.select({"type": Axis}) if axis.visible]
        for legend in figure.select({"type": Legend}):
            words += [legend.title, *(getattr(item.label, "value", "") for item in legend.items)]
        return "\n".join(filter(None, words))
    if isinstance(thing, Figure):
        return "\n".join(words.get_text() for words in thing.findobj(Text))
    page = thing._repr_html_() if hasattr(thing, "_repr_html_") else ""
    return re.sub(r"(?s)<style.*?</style>|<.*?>", " ", page)


@pytest.mark.parametrize(
    ("number", "word"),
    [
        (7, "mata"),
        (8, "Variável"),
        (9, "pivô"),
        (11, "Grupo de pivôs 6"),
        (12, "cana"),
        (14, "Variável"),
        (18, "soja e milho"),
        (19, "Pivô"),
    ],
)
def test_tables_legends_and_printed_lines(number, word, capsys, monkeypatch):
    """The lessons that show names from the samples, each as far as its last such name."""
    shown = []
    names = {"display": lambda *things: shown.extend(things)}
    monkeypatch.setattr("evapolab.lab.notebook.display", names["display"])
    for cell in nbformat.read(next(PORTUGUESE.glob(f"{number:02}_*.ipynb")), 4).cells:
        if cell.cell_type == "code" and re.search(r"at_hand|monthly_et|\.save", cell.source):
            break
        if cell.cell_type == "code" and not NEEDLESS.search(cell.source):
            shown.append(execute(cell.source, names))
    text = "\n".join([capsys.readouterr().out, *map(text_of, shown)])
    assert word in text and ENGLISH.findall(text) == []


def test_credits_are_translated_and_other_names_stay():
    for name in ("cerrado", "mead"):
        assert "licença" in ev.samples.label(listing(name).manifest["credit"])
    assert [ev.samples.label(name) for name in ("US-Ne1", "water", "cane 2", 3)] == [
        "US-Ne1",
        "water",
        "cana 2",
        3,
    ]


def test_a_comparison_is_shown_in_portuguese_and_holds_english(cerrado):
    comparison = ev.compare(ev.run(cerrado.scene, cerrado.weather, "sebal"), cerrado.towers)
    table = text_of(comparison).partition("Os dados são simulados")[0]
    assert "desvio relativo" in table and "fechado" in table and ENGLISH.findall(table) == []
    assert comparison.scores.loc[("sebal", "et_daily"), ["unit", "data"]].tolist() == ["mm/day", "simulated"]
