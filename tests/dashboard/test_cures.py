"""A cure names the box of the form that takes its argument, in the present language."""

import pandas as pd
import panel as pn
import pytest

from evapolab._language import set_language
from evapolab._messages import Arg, Message
from evapolab.dashboard.content import exports, sections
from evapolab.dashboard.content.labels import FILES, STATION, TOWER, in_words, worded
from evapolab.dashboard.serving.jobs import Jobs, explanation
from evapolab.dashboard.state.access import Access
from evapolab.dashboard.state.entries import Entry, Source
from evapolab.dashboard.state.workspace import Workspace
from evapolab.dashboard.tabs.own_data import OwnData
from evapolab.errors import InputError


@pytest.fixture
def portuguese():
    set_language("pt")
    yield
    set_language("en")


def boxes_of(form):
    return {box.label: box for box in form.__panel__().select(pn.widgets.Widget)}


@pytest.mark.parametrize(
    ("argument", "words"),
    [
        (Arg("wind_height"), "“Wind height [m]”"),
        (Arg("timezone", "America/Sao_Paulo"), "“Time zone: America/Sao_Paulo”"),
        (Arg("columns", {"time": "A_b", "rain": "P"}), "“Columns: time=A_b; rain=P”"),
        (Arg("day_first", False), "“Order of dates: month first”"),
        (Arg("flip", ["h", "le"]), "“Flip the sign of: h, le”"),
        (Arg("aoi"), "“Area”"),
        (Arg("solver", "root"), "“Solver: root”"),
        (Arg("g_method", "tasumi"), "“Soil heat flux: Tasumi”"),
        (Arg("soil"), "“Soil map”"),
        (Arg("soil", "clay"), "“Soil: clay”"),
        (Arg("overwrite", True), "overwrite=True"),
        (Arg("survey_pixels"), "survey_pixels"),
    ],
)
def test_an_argument_is_its_box_or_else_python(argument, words):
    assert worded(Message("({cure})", cure=argument)) == f"({words})"


def test_a_tower_is_never_sent_to_the_stations_boxes():
    cures = (Arg("timezone", "UTC-3"), Arg("closed", True), Arg("elevation"), Arg("day_first", True))
    expected = ["“Tower time zone: UTC-3”", "“Already closed: yes”", "elevation", "day_first=True"]
    assert [worded(cure, tower=True) for cure in cures] == expected


def test_every_box_that_a_cure_names_is_on_the_form(portuguese):
    shown = {f"“{label}”" for label in boxes_of(OwnData(Workspace(), Jobs(), Access([]), {}))}
    assert {worded(Arg(name)) for name in FILES | STATION} <= shown
    assert {worded(Arg(name), tower=True) for name in TOWER} <= shown


def test_errors_notes_and_tables_are_worded_and_escaped_but_a_csv_is_english(portuguese):
    note = Message("B has no photo. {error}", error=Arg("columns", {"time": "<b>"}))
    for page in (explanation(InputError(note)), sections.remarks([note]), sections.paragraph(note)):
        assert "“Colunas: time=&lt;b&gt;”" in page and "photo" not in page
    table = pd.DataFrame({"remark": pd.Series([Arg("solver", "root")], dtype=object)})
    assert in_words(table).iloc[0, 0] == "“Solução numérica: raiz”"
    assert b'solver=""root""' in exports.safe_csv(table)


@pytest.mark.parametrize(
    ("table", "cure", "other"),
    [
        ("Tabela da torre", "“Fuso horário da torre", "“Fuso horário”"),
        ("Tabela meteorológica", "“Fuso horário", "da torre"),
    ],
)
def test_a_reader_that_lacks_a_clock_names_its_own_box(cerrado, tmp_path, portuguese, table, cure, other):
    rows = "".join(f"2021-07-29 {hour}:00,500,50,150,300,25,50,2,600\n" for hour in range(10, 16))
    header = "time,Rn,G,H,LE,air_temperature,relative_humidity,wind_speed,shortwave"
    (tmp_path / "clockless.csv").write_text(f"{header}\n{rows}", encoding="utf-8")
    form = OwnData(Workspace(), Jobs(), Access([cerrado.folder, tmp_path]), {})
    form.refresh()
    page = form.__panel__()
    boxes = {box.label: box for box in page.select(pn.widgets.Widget)}
    files = {"Cena": "20210729_MTL.txt", "Tabela meteorológica": cerrado.weather.files[0].name}
    for label, name in (files | {table: "clockless.csv"}).items():
        boxes[label].value = next(option for option in boxes[label].values if option.endswith(name))
    boxes["Executar esta cena"].clicks += 1
    (error,) = (pane.object for pane in page.select(pn.pane.HTML) if "alert" in (pane.object or ""))
    assert cure in error and other not in error


def test_the_failure_of_one_run_among_others_is_portuguese(marburg, portuguese, monkeypatch):
    def refuse(run, layer):
        raise InputError("Every setting is the same.")

    monkeypatch.setattr(sections, "zones", refuse)
    workspace, date = Workspace(), str(marburg.date)
    workspace.add("Settings", Entry(Source("marburg", {date: marburg}, date), "sebal", {}))
    (text,) = sections.by_class(workspace.view())
    assert "<li>Settings: Todos os ajustes" in text
