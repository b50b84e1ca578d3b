"""Run by test_recipes.py, on a source that has `g_method="share"` and `model="toy"`."""

import holoviews as hv
import numpy as np
import pytest
from pytest import approx

import evapolab as ev
from evapolab.analysis.uncertainty.spreads import ALTERNATIVES
from evapolab.dashboard.content import exports, sections
from evapolab.dashboard.state.access import Access
from evapolab.dashboard.state.entries import Entry, saved_source
from evapolab.dashboard.state.workspace import Workspace
from evapolab.inputs.scenes.quality import Quality

CANE = (641715, 8033385)


@pytest.fixture(scope="module")
def toy(cerrado):
    """With an empty hot pool, so that anything which asks for anchors fails."""
    run = ev.run(cerrado.scene, cerrado.weather, "sebal", hot_albedo_max=0.01)
    with pytest.raises(ev.CalibrationError):
        run["h"]
    return run.with_settings(model="toy")


def test_the_new_g_is_everywhere(marburg):
    run = marburg.with_settings(g_method="share")
    np.testing.assert_allclose(run["g_land"], 0.2 * run["rn"], rtol=1e-6)
    rows = ev.analysis.model_overpasses(ev.samples.load("overpasses").table, g_method="share")
    assert rows["g"].notna().sum() > 1000
    np.testing.assert_allclose(rows["g"], 0.2 * rows["rn"])
    assert "share" in ALTERNATIVES["g_method"]


def test_it_has_its_own_layers_flags_and_notes(toy, marburg):
    np.testing.assert_allclose(toy["ef"], toy["ndvi"], atol=1e-5)
    assert toy.calibration is None
    assert ("bare" in toy, "dt" in toy, "bare" in marburg, "dt" in marburg) == (True, False, False, True)
    assert not (toy["quality"] & (Quality.COLDER_THAN_COLD_ANCHOR | Quality.HOTTER_THAN_HOT_ANCHOR)).any()
    assert "hot_albedo_max has no effect on this scene with these settings." in toy.notes
    assert "Mean daily ET" in toy.summary() and "anchor" not in toy.summary().lower()
    story = toy.explain(*CANE)
    assert story["h"] == approx((1 - story["ndvi"]) * (story["rn"] - story["g"]), rel=1e-5)
    assert [line.name for line in story.lines if line.name in ("bare", "dt", "h")] == ["bare", "h"]


def test_it_is_saved_reopened_and_drawn(toy, cerrado, tmp_path):
    saved = ev.load_run(toy.save(tmp_path / "toy", "all"))
    assert (saved.calibration, saved.notes, saved.summary()) == (None, toy.notes, toy.summary())
    for other in (saved, saved.with_settings()):
        np.testing.assert_array_equal(other["et_daily"], toy["et_daily"])
    for plot in (ev.views.layer_map(saved), ev.views.ndvi_ts(saved), ev.views.energy_partition(saved)):
        assert hv.render(plot).renderers
    for refused in (ev.views.iteration_trace, ev.analysis.anchor_spread):
        with pytest.raises(ev.InputError, match="no anchors"):
            refused(saved)
    assert ev.compare(saved, cerrado.towers).scores["n"].sum() > 0

    workspace = Workspace()
    source = saved_source("toy", [saved.folder], Access([tmp_path]))
    workspace.choose(entries={"toy": Entry.as_saved(source)})
    assert "has no effect" in str(sections.anchors(workspace.view()))
    assert b"Notes of toy" in exports.report(workspace.view()).getvalue()


def test_a_series_of_it_has_a_total(cerrado, tmp_path):
    series = ev.run_series(cerrado.scenes[1:3], cerrado.weather, "sebal", out=tmp_path / "out", model="toy")
    assert len(series) == 2 and ev.analysis.total_et(series)["et_total"].mean() > 0


@pytest.mark.parametrize("chart", [None, "pools", "iteration"])
def test_an_explorer_moves_between_the_models(toy, chart):
    explorer = ev.lab.explore(toy.with_settings(hot_albedo_max=1), ["model"], "h", chart=chart)
    plots = explorer._plots
    assert not plots.line.figure.visible and "Mean ET" in explorer.status.value
    explorer.click(*CANE)
    assert "Bare share" in explorer.story.value and plots.fluxes.bars["H"].data["y"] == ["pixel"]
    explorer.widgets["model"].value = "anchors"
    assert plots.line.figure.visible and "Mean ET" in explorer.status.value
    assert plots.fluxes.bars["H"].data["y"] == ["cold", "hot", "pixel"]
