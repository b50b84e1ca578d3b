"""How scenes, weather and towers show themselves."""

from dataclasses import replace

import pytest
import rasterio

import evapolab as ev
from evapolab._cards import card
from evapolab._messages import translated
from evapolab.samples.catalogue import listings

MARKUP = "<b>&"


@pytest.fixture(scope="module")
def inputs():
    cerrado = ev.samples.load("cerrado")
    values = {"air_temperature": 25, "relative_humidity": 40, "wind_speed": 2}
    return {
        "scene": cerrado.scene,
        "station": cerrado.weather,
        "tower": cerrado.towers[0],
        "grid": ev.samples.load("cerrado-modis").weather,
        "typed": ev.read_weather(values, latitude=-16, longitude=-47, elevation=900, wind_height=2),
    }


def test_a_card_escapes_all_text_and_leaves_out_empty_facts():
    html = card(MARKUP, {MARKUP: MARKUP, "Absent": ""}, [MARKUP])
    assert html.count("&lt;b&gt;&amp;") == 4 and "<b>" not in html and "Absent" not in html


@pytest.mark.parametrize("kind", ["scene", "station", "tower", "grid", "typed"])
def test_each_is_one_line_and_a_card_without_opening_a_file(inputs, kind, monkeypatch):
    monkeypatch.delattr(rasterio, "open")
    monkeypatch.delattr("netCDF4.Dataset")
    line, html = repr(inputs[kind]), inputs[kind]._repr_html_()
    assert "\n" not in line and len(line) < 140
    assert ("Simulated" in line) == ("Simulated" in html) == (kind != "typed")


def test_cards_hold_what_a_user_checks(inputs):
    assert "25 °C" in inputs["typed"]._repr_html_()
    assert "UTC; days follow UTC-3" in replace(inputs["tower"], timezone="UTC")._repr_html_()
    station = replace(inputs["station"], columns={"wind_speed": "U<2m> [km/h]"}, notes=("Mind the gap.",))
    assert "wind_speed ← U&lt;2m&gt; [km/h]" in station._repr_html_()
    assert "Mind the gap." in station._repr_html_()
    assert "dem.tif" in inputs["scene"]._repr_html_()
    assert "dem.tif" not in replace(inputs["scene"], ancillary={}, notes=())._repr_html_()
    assert "no rows" in repr(replace(station, table=station.table[:0]))


def test_cards_and_the_samples_own_words_speak_portuguese(inputs, monkeypatch):
    monkeypatch.setattr("evapolab._messages._current", "pt")
    assert "com uma legenda de" in inputs["scene"]._repr_html_()
    assert "Estação do Cerrado (simulada)" in inputs["station"]._repr_html_()
    assert "A imagem é real." in ev.samples.load("marburg").weather._repr_html_()
    for name, one in listings().items():
        assert ev.samples.label(one.manifest["title"]) != one.manifest["title"], name


def test_an_error_within_an_error_speaks_portuguese(tmp_path, monkeypatch):
    monkeypatch.setattr("evapolab._messages._current", "pt")
    (tmp_path / "a_MTL.txt").write_text("GROUP = L1\n", encoding="utf-8")
    with pytest.raises(ev.InputError) as refusal:
        ev.open_scene(tmp_path)
    assert translated(str(refusal.value)) == (
        "a_MTL.txt está danificado ou incompleto (o grupo 'L1' não termina). "
        "Use o arquivo _MTL que veio com a cena, sem alterações."
    )
