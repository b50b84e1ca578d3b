"""How sure a run is: the towers' errors, and the spread over whole methods."""

import numpy as np
import pytest
from pytest import approx

import evapolab as ev
from evapolab.model.method.tower_errors import ERRORS, Errors

PLAIN = Errors(
    (-0.5, 1, -0.5, 1), (1.5, 1, 1.5, 1), (0.25, 0.5)
)  # ET − 0.5 to ET + 1.5; for totals, to ET + 0.5


def test_a_range_follows_the_share_and_stays_above_zero():
    errors = Errors(low=(0, 0.1, -1, 0.8), high=(1, 1, 1, 1.2), sites=(0.25, 0.75))
    low, high = errors.range_of([4, 4, 4, 4, 0.5, np.nan], [0, 1, 0.5, np.nan, 1, 0])
    np.testing.assert_allclose(
        [low, high], [[0.4, 2.2, 1.3, 0.4, 0, np.nan], [5, 5.8, 5.4, 5.8, 1.6, np.nan]]
    )
    assert errors.range_of(4, 1, total=True) == approx((3.1, 4.9))


def test_a_run_gets_the_range_of_its_preset(marburg, monkeypatch):
    monkeypatch.setitem(ERRORS, "metric", PLAIN)
    run = marburg.with_settings(preset="metric")
    found, et = ev.analysis.error_range(run), run["et_daily"]
    np.testing.assert_allclose([found["et_low"], found["et_high"]], [(et - 0.5).clip(0), et + 1.5], atol=1e-5)
    (line,) = (line for line in run.summary().splitlines() if line.startswith("Likely error"))
    assert f"{et.mean() - 0.5:.1f} to {et.mean() + 1.5:.1f} mm" in line and line.endswith("United States).")
    assert "were not tested" in run.with_settings(savi_l=0.5).summary()


def test_the_range_of_blend_shows_how_far_off_it_is_on_dry_pasture(cerrado, tmp_path):
    """The simulated truth there is 0.8 mm."""
    run = ev.run(cerrado.scene_on("2021-08-30"), cerrado.weather, "blend")
    pasture = run["land_cover"] == 15
    unshared = ev.load_run(run.save(tmp_path / "run", "et_daily"))
    for likely in map(ev.analysis.error_range, (run, unshared)):
        assert likely["et_low"].where(pasture).median() < 0.8 < 3 < run["et_daily"].where(pasture).median()


def test_a_total_gets_the_range_of_whole_sites_live_or_saved(season, monkeypatch, tmp_path):
    monkeypatch.setitem(ERRORS, "sebal", PLAIN)
    total = ev.analysis.total_et(season, "2021-07-01", "2021-07-10")
    assert "the mean of three towers in four" in total.notes[1]
    for maps in (total, ev.load_total(total.save(tmp_path / "total"))):
        likely = ev.analysis.error_range(maps)
        np.testing.assert_allclose(likely["et_total_low"], total["et_total"], atol=1e-4)
        np.testing.assert_allclose(likely["et_total_high"], total["et_total"] + 10 * 0.5, atol=1e-4)


def test_no_range_is_given_where_none_was_measured(season):
    goias = season[0].with_settings(preset="sebal-goias")
    assert "not measured for sebal-goias" in goias.summary()
    mixed = ev.analysis.total_et([season[0], season[1].with_settings(preset="metric")])
    for maps, words in (
        (goias, "not been measured"),
        (mixed, "one preset"),
        (season, "one day, or one total"),
    ):
        with pytest.raises(ev.InputError, match=words):
            ev.analysis.error_range(maps)


def test_the_spread_over_presets_has_the_models_with_no_anchors(marburg):
    assert {"pt-jpl", "auto"} < {note.split(":")[0] for note in ev.analysis.preset_spread(marburg).notes}


def test_each_whole_method_keeps_its_own_model(marburg):
    spread = ev.analysis.preset_spread(marburg.with_settings(model="pt_jpl"), ["sebal", "blend"])
    expected = abs(marburg["et_daily"] - marburg.with_settings(preset="blend")["et_daily"])
    np.testing.assert_allclose(spread["et_range"], expected, atol=1e-5)


def test_whole_methods_keep_the_users_own_settings(marburg):
    spread = ev.analysis.preset_spread(marburg.with_settings(savi_l=0.4), ["sebal", "metric", "sebal-goias"])
    first, second = (
        ev.run(marburg.scene, marburg.weather, p, savi_l=0.4)["et_daily"] for p in ("sebal", "metric")
    )
    np.testing.assert_allclose(spread["et_range"], abs(first - second), atol=1e-5)
    assert float(spread["et_mean"].mean()) == approx(float((first + second).mean()) / 2)
    assert any(note.startswith("Left out sebal-goias") for note in spread.notes)
    with pytest.raises(ev.InputError, match="Did you mean 'metric'"):
        ev.analysis.preset_spread(marburg, ["sebal", "metrik"])
