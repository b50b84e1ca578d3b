"""What the lab puts together from several messages is wholly Portuguese."""

import pytest

import evapolab as ev
from evapolab._messages import translated
from evapolab.views.style import class_label


@pytest.fixture(autouse=True)
def portuguese():
    ev.lab.start(language="pt")
    yield
    ev.lab.start()


def test_verdicts():
    assert "A resposta é uma execução com cold_xy e hot_xy." in ev.lab.check("6.2", 3)._repr_html_()
    for exercise, answer in (("0.1", (3, 5)), ("2.2", lambda savi: savi ^ 3), ("15.9", lambda s: (s, s, s))):
        verdict = ev.lab.check(exercise, answer)
        shown = verdict._repr_html_()
        assert repr(verdict).startswith("Not yet. ") and "Ainda não. " in shown
        assert not any(
            words in shown for words in ("answer", "writes", "written", "raised", "differs", "takes")
        )


def test_show_takes_notes_errors_and_plain_text(cerrado, monkeypatch):
    shown = []
    monkeypatch.setattr("evapolab.lab.notebook.display", shown.append)
    notes = ev.run(cerrado.scene, cerrado.weather, "sebal").notes
    with pytest.raises(ev.InputError) as caught:
        ev.lab.mystery("Z")
    ev.lab.show(*notes, caught.value, "a < {b}")
    *lines, error, own = translated(shown[0]).splitlines()
    assert len(lines) == len(notes) > 0 and not set(lines) & set(notes)
    assert error.startswith("Não existe o caso 'Z'.") and own == "a < {b}"
    assert "a &lt; {b}" in shown[0]._repr_html_()


def test_classes_of_the_legend_are_translated_and_other_zones_are_not():
    assert [class_label(name) for name in ("class 77", "water", "cold")] == ["classe 77", "água", "cold"]
