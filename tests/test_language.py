"""Translation of what is shown. What is stored stays English."""

import json
import re

import pandas as pd
import pytest

import evapolab as ev
from evapolab._language import set_language
from evapolab._messages import Message, _, joined, translated
from evapolab.errors import suggest
from evapolab.model.results.notes import SIMULATED
from evapolab.views import charts

from made_up import command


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
    english = ev.run(cerrado.scene, cerrado.weather).save(tmp_path / "en", layers=["et_daily"])
    try:
        set_language("pt")
        run = ev.run(cerrado.scene, cerrado.weather)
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
    series = ev.run_series(cerrado.scenes[3:5], cerrado.weather)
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
