"""Translation of what is shown. What is stored stays English."""

import json
import re
import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import evapolab as ev
from evapolab._language import set_language
from evapolab._messages import Message, _, joined, translated
from evapolab.errors import suggest
from evapolab.model.results.notes import SIMULATED
from evapolab.model.store.fingerprints import fingerprint_of
from evapolab.views import charts

from made_up import command

FIXTURES = Path(__file__).parent / "fixtures"
DOUBTFUL = {"reference": "grass", "cold_etrf": 1.05}


def english_in(*messages):
    return re.findall(
        r"\b(?:the|of|and|with|from|is|was|has|by)\b", " ".join(map(translated, messages)), re.I
    )


@pytest.fixture
def portuguese():
    ev.lab.start(language="pt-BR")
    yield
    ev.lab.start()


def test_english_is_untouched_and_is_the_fallback():
    assert (_("Reset"), translated(SIMULATED)) == ("Reset", SIMULATED)


def test_a_message_is_translated_by_its_template_and_names_stay_as_typed(portuguese):
    assert _("Net radiation") == "Saldo de radiação" and _("Not in the catalogue") == "Not in the catalogue"
    assert translated(suggest("wate", ["water"])) == "Você quis dizer 'water'?"
    both = joined([Message("Net radiation"), "Net radiation"], ": ")
    assert translated(both) == "Saldo de radiação: Net radiation"


def test_a_run_is_shown_in_portuguese_and_saved_in_english(cerrado, tmp_path):
    english = ev.run(cerrado.scene, cerrado.weather, "sebal").save(tmp_path / "en", layers=["et_daily"])
    try:
        set_language("pt")
        run = ev.run(cerrado.scene, cerrado.weather, "sebal")
        saved = run.save(tmp_path / "pt", layers=["et_daily"])
        shown = ev.load_run(english).summary()._repr_html_() + run._repr_html_()
        shown += run.explain(641715, 8033385)._repr_html_()
        with pytest.raises(ev.InputError, match="There is no") as error:
            ev.samples.load("cerado")
        assert "Você quis dizer 'cerrado'?" in error.value._render_traceback_()[0]
    finally:
        set_language("en")
    assert "Saldo de radiação" in shown and "simulados" in shown
    assert not re.findall(r"\b(?:the|of|and|with|from)\b", re.sub("<.*?>", " ", shown))
    records = [json.loads((folder / "run.json").read_bytes()) for folder in (english, saved)]
    assert records[0]["notes"] == records[1]["notes"] and SIMULATED in records[1]["notes"]
    assert (english / "et_daily.tif").read_bytes() == (saved / "et_daily.tif").read_bytes()


def test_an_answer_in_words_may_be_portuguese(portuguese):
    assert ev.lab.check("12.2", "Não").correct and ev.lab.check("12.2", "no").correct
    assert "Ainda não" in ev.lab.check("12.2", "sim")._repr_html_()


@pytest.mark.parametrize("name", ["lab", "dashboard"])
def test_an_unknown_language_is_refused(name, capsys):
    assert command(name, "--language", "fr") == 2
    assert "pt for Portuguese" in capsys.readouterr().err


def test_a_series_and_notes_are_shown_in_portuguese(portuguese, cerrado, monkeypatch):
    series = ev.run_series(cerrado.scenes[3:5], cerrado.weather, "sebal")
    assert "2 execuções (simulado), 0 ignoradas. ET diária média:" in series._repr_html_()
    assert repr(series).startswith("2 runs (simulated), 0 skipped. Mean daily ET:")
    shown = []
    monkeypatch.setattr("evapolab.lab.notebook.display", shown.append)
    ev.lab.show(SIMULATED, ev.InputError("<b>"))
    assert "Os dados são simulados" in shown[0]._repr_html_() and "<b>" not in shown[0]._repr_html_()


def test_a_students_own_plot_has_no_english_months(portuguese):
    import hvplot.pandas  # noqa: F401

    days = pd.DataFrame({"a": range(200), "b": 1}, pd.date_range("2021-05-01", periods=200))

    def months():
        return {
            charts.rendered(plot).xaxis[0].formatter.months for plot in (days.hvplot(), days["a"].hvplot())
        }

    assert months() == {"%m/%Y"}
    ev.lab.start()
    assert all("%b" in form for form in months())


SAME_SCENE = "É a mesma cena que SIM_L8_20210526, que foi usada."


@pytest.fixture(scope="module")
def saved(cerrado, tmp_path_factory):
    """A series with doubtful anchors, a date that is skipped, and a total."""
    folder = tmp_path_factory.mktemp("saved")
    scenes = [*cerrado.scenes[3:5], cerrado.scenes[3]]
    series = ev.run_series(scenes, cerrado.weather, "sebal", out=folder, layers="et_daily", **DOUBTFUL)
    calm = replace(cerrado.weather, table=cerrado.weather.table.assign(wind_speed=0.0))
    ev.analysis.total_et(series, weather=calm).save(folder / "totals" / "all")
    return folder


def test_a_saved_run_total_and_skipped_date_reopen_in_portuguese_with_their_doubts(saved, portuguese):
    series, total = ev.load_series(saved), ev.load_total(saved / "totals" / "all")
    doubts = [translated(note) for note in series[0].notes if note.doubts]
    assert (
        doubts[0].startswith("cold_etrf = 1.05 é tomado como fração da grama")
        and not series[0].notes[0].doubts
    )
    assert "anemômetro travado" in " ".join(map(translated, total.doubts()))
    assert translated(total.name).startswith("ET de 2021") and not total.outdated
    assert translated(series.skipped["reason"][0]) == SAME_SCENE
    assert not english_in(str(series), series[0].summary(), *total.notes)


def test_a_resumed_series_keeps_its_dates_and_its_reasons(saved, cerrado, tmp_path, portuguese):
    folder = shutil.copytree(saved, tmp_path / "copy")
    written = {path: path.stat().st_mtime_ns for path in folder.glob("*/run.json")}
    ev.run_series(cerrado.scenes[4:5], cerrado.weather, "sebal", out=folder, layers="et_daily", **DOUBTFUL)
    assert written == {path: path.stat().st_mtime_ns for path in folder.glob("*/run.json")}
    assert translated(ev.load_series(folder).skipped["reason"][0]) == SAME_SCENE
    assert not ev.load_total(folder / "totals" / "all").outdated


OTHER_TEXT = {"template": "Net radiation", "values": {}, "doubts": False}


@pytest.mark.parametrize(
    "damage", [None, 3, "text", OTHER_TEXT, [OTHER_TEXT], [{}, 3, None, {"argument": 1, "given": 2}]]
)
def test_damaged_messages_leave_the_english(saved, tmp_path, damage):
    folder = shutil.copytree(saved, tmp_path / "copy")
    before = ev.load_series(saved)
    for path in folder.rglob("*.json"):
        record = json.loads(path.read_bytes())
        for row in record.get("skipped", ()):
            row["message"] = damage
        path.write_text(json.dumps(record | {"messages": damage}), encoding="utf-8")
    series, total = ev.load_series(folder), ev.load_total(folder / "totals" / "all")
    assert series[0].notes == before[0].notes and repr(series) == repr(before)
    assert total.notes == ev.load_total(saved / "totals" / "all").notes and not total.outdated
    assert fingerprint_of(series[0].folder / "run.json") == fingerprint_of(before[0].folder / "run.json")


def test_the_plain_notes_of_older_files_inform_or_doubt(tmp_path):
    folder = shutil.copytree(FIXTURES / "saved-run-format-1", tmp_path / "run")
    record = json.loads((folder / "run.json").read_bytes())
    record["notes"] = ["Doubtful anchors: {few}.", "The air was calm."]
    (folder / "run.json").write_text(json.dumps(record), encoding="utf-8")
    notes = ev.load_run(folder).notes
    assert list(notes) == record["notes"] and [note.doubts for note in notes] == [True, False]
    assert not ev.load_total(FIXTURES / "saved-total-0.2.0").notes[0].doubts


def test_why_a_towers_day_was_dropped_is_wholly_portuguese(cerrado, season, portuguese):
    run, tower = season[-1], next(iter(cerrado.towers))
    days = pd.date_range(run.date - pd.Timedelta(days=3), periods=7)
    table = pd.DataFrame({"date": days, "et": np.where(days.date == run.date, np.nan, 3.0)})
    daily = ev.read_tower(
        table,
        latitude=tower.latitude,
        longitude=tower.longitude,
        timezone="UTC-3",
        name="T",
        units={"et": "mm"},
    )
    found = ev.compare(run, daily)
    assert (
        found.skipped["reason"][0] == "The tower's day was dropped: Its table has no usable ET for that day."
    )
    for shown in (translated(str(found)), found._repr_html_()):
        assert "O dia da torre foi descartado: A tabela não tem" in shown and "(ET diária, Kc)" in shown


def test_stories_cures_and_remarks_are_wholly_portuguese(cerrado, season, portuguese):
    story = str(season[0].explain(641715, 8033385))
    assert "Net radiation" in story and "Saldo de radiação" in translated(story) and not english_in(story)
    remarks = ev.analysis.setting_effects(season[0], season[0].with_settings(hot_albedo_max=0.01))["remark"]
    assert translated(remarks[0]).startswith("O grupo quente está vazio") and not english_in(*remarks)
    with pytest.raises(ev.InputError) as error:
        ev.run(cerrado.scene, cerrado.weather, "sebal", hot_etrf="0,9")
    assert "Ke from the rain" in str(error.value) and not english_in(str(error.value))
