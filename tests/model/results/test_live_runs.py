"""Settings, a student's own step, and a pixel's story."""

import math
import subprocess
import sys

import numpy as np
import pytest
from pytest import approx

import evapolab as ev
from evapolab.model.settings.presets import PRESETS, changes_from, resolve

from made_up import at, gradient, surface_scene, weather_for

X, Y = 483900, 5627910


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"savi_L": 0.3}, "Did you mean 'savi_l'"),
        ({"savi_l": 1.5}, "0 to 1"),
        ({"savi_l": "0,3"}, "point"),
        ({"savi_l": math.nan}, "0 to 1"),
        ({"anchors": "percentil"}, "Did you mean 'percentile'"),
        ({"cold_xy": "1,2,3"}, "x,y"),
        ({"preset": "metrik"}, "Did you mean 'metric'"),
    ],
)
def test_bad_settings(marburg, settings, words):
    with pytest.raises(ev.InputError, match=words):
        marburg.with_settings(**settings)


def test_settings_from_text():
    settings = resolve("metric", {"cold_etrf": "none", "sun_on_slopes": "true", "hot_xy": "1.5, 2"})
    assert (settings.cold_etrf, settings.sun_on_slopes, settings.hot_xy) == (None, True, (1.5, 2))


@pytest.mark.parametrize("preset", PRESETS)
@pytest.mark.parametrize("other", PRESETS)
def test_changes_lead_from_any_preset_to_any_other(preset, other):
    settings = resolve(other, {})
    assert resolve(preset, changes_from(preset, settings)) == settings


def test_a_setting_without_effect_is_noted(marburg):
    assert (
        "clearness has no effect on this scene with these settings."
        in marburg.with_settings(clearness=0.8).notes
    )
    assert not any(
        "no effect" in note for note in marburg.with_settings(lai_method="cubic", savi_l=0.2).notes
    )


def test_reference_crop_is_named(marburg):
    grass = marburg.with_settings(reference="grass")
    assert "grass" in grass["etrf"].long_name and "alfalfa" in marburg["etrf"].long_name
    assert "Reference ET (grass)" in grass.summary()
    assert float(grass["reference_et_daily"].mean()) < 0.9 * float(marburg["reference_et_daily"].mean())


def test_an_unknown_layer(marburg):
    with pytest.raises(ev.InputError, match="Did you mean 'et_daily'"):
        marburg["et_day"]


@pytest.mark.parametrize("survey_pixels", [1000, 10_000])
def test_own_step_is_carried_through_to_et(marburg, survey_pixels):
    def my_g(rn, ndvi):
        ndvi *= 0
        return 0.1 * rn

    mine = marburg.with_step("g", my_g).with_settings(savi_l=0.2, survey_pixels=survey_pixels)
    np.testing.assert_allclose(mine["g"], 0.1 * marburg.with_settings(savi_l=0.2)["rn"], rtol=1e-6)
    assert mine.calibration.hot.h == approx(0.9 * mine.calibration.hot.rn)
    assert float(abs(mine["et_daily"] - marburg["et_daily"]).max()) > 0.05
    assert float(mine["ndvi"].max()) > 0.5 and "my_g(Rn, NDVI)" in str(mine.explain(X, Y))


def test_own_step_may_use_the_old_parameter_names_or_none(marburg):
    same = marburg.with_step("savi", lambda red, nir, soil_factor: ev.steps.savi(red, nir, soil_factor))
    np.testing.assert_array_equal(same["et_daily"], marburg["et_daily"])
    assert marburg.with_step("g", lambda: 0).calibration.hot.g == 0


@pytest.mark.parametrize(
    ("function", "words"),
    [
        (lambda rnet: rnet, "Did you mean 'rn'"),
        (lambda h: h, "circle"),
        (lambda rn: 1 if rn > 0 else 0, "numpy.where"),
        (lambda rn: math.exp(rn), "numpy.exp"),
        (lambda rn: None, "returned nothing"),
        (lambda rn: ..., "returned nothing"),
        (lambda rn: rn[0], "one value a pixel"),
    ],
)
def test_mistakes_in_an_own_step(marburg, function, words):
    with pytest.raises(ev.InputError, match=words):
        marburg.with_step("g", function)["et_daily"]


@pytest.mark.parametrize(
    "settings", [{}, {"preset": "metric", "solver": "iteration"}, {"rn24_method": "sine"}]
)
def test_the_story_has_the_maps_numbers(marburg, settings):
    run = marburg.with_settings(**settings)
    story = run.explain(X, Y)
    for line in story.lines:
        assert line.value == approx(at(run[line.name], X, Y), rel=1e-6)
        assert "{" not in line.formula + line.numbers
    le = next(line for line in story.lines if line.name == "le")
    assert le.formula == "Rn − G − H"
    rn, g, h = map(float, le.numbers.split(" − "))
    assert rn - g - h == approx(le.value, abs=0.02)
    assert story.lines[-1].name == "et_daily" and "<table" in story._repr_html_()


def test_the_story_of_a_gap_and_of_nowhere(talca):
    assert "masked: no data" in str(talca.explain(*talca.grid.xy(0, 0)))
    with pytest.raises(ev.InputError, match="outside the scene"):
        talca.explain(-71.4, -35.4)


def test_a_run_loads_no_plotting_library():
    code = (
        "import sys, evapolab as ev; s = ev.samples.load('marburg'); ev.run(s.scene, s.weather)['et_daily'];"
        "print(*{'bokeh', 'holoviews', 'panel', 'matplotlib'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code]).strip() == b""


def test_a_run_shows_itself_without_computing(marburg):
    def never(rn):
        raise AssertionError

    never.__name__ = "<b>mine"
    run = marburg.with_settings(savi_l=0.4).with_step("g", never)
    page = run._repr_html_()
    assert isinstance(run, ev.Run) and isinstance(run.scene, ev.Scene) and isinstance(run.weather, ev.Weather)
    assert "savi_l=0.4" in page and "g by &lt;b&gt;mine" in page and "41 × 41" in page


def test_an_edit_to_the_weather_reaches_new_runs_and_no_earlier_one():
    scene = surface_scene(*gradient())
    weather = weather_for(scene, wind=2)
    before = ev.run(scene, weather, "metric")
    before["et_daily"]
    weather.table["wind_speed"] *= 2
    fresh = ev.run(scene, weather_for(scene, wind=4), "metric")
    for after in (before.with_inputs(weather=weather), before.with_settings()):
        np.testing.assert_array_equal(after["et_daily"], fresh["et_daily"])
    assert before["wind_speed"].mean() == 2


def test_an_own_h_needs_no_anchors_and_keeps_those_that_there_are(marburg, tmp_path):
    def third(rn, g):
        return (rn - g) / 3

    assert marburg.with_step("h", third).calibration == marburg.calibration
    run = marburg.with_settings(hot_albedo_max=0.01).with_step("h", third)
    saved = ev.load_run(run.save(tmp_path / "run"))
    assert run.calibration is saved.calibration is None and "third" in saved.summary()
    np.testing.assert_allclose(saved["ef"], 2 / 3, rtol=1e-5)
    assert not saved["quality"].any()
