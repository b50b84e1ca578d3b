"""What holds for any settings and any wind."""

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from pytest import approx

import evapolab as ev
from evapolab.model.engine import cells
from evapolab.model.engine.execution import execution
from evapolab.model.method.wiring import MAIN_LAYERS

from made_up import at, weather_for

presets = st.sampled_from(["sebal", "metric", "sebal-vieira", "sebal-semiarid"])
CHANGES = {
    "savi_l": st.floats(0, 1),
    "path_albedo": st.floats(0.025, 0.04),
    "lai_method": st.sampled_from(["logarithmic", "cubic"]),
    "g_method": st.sampled_from(["bastiaanssen", "tasumi"]),
    "cold_ndvi_percentile": st.floats(80, 99),
    "hot_ts_percentile": st.floats(50, 99),
    "blending_height": st.sampled_from([100, 200]),
    "cold_etrf": st.none() | st.floats(0.9, 1.1),
    "reference": st.sampled_from(["alfalfa", "grass"]),
    "anchor_buffer": st.integers(0, 4),
    "preset": presets,
}
changes = st.fixed_dictionaries({}, optional=CHANGES)


@given(changes)
def test_the_balance_closes(marburg, changes):
    run = marburg.with_settings(**changes)
    np.testing.assert_allclose(run["g"] + run["h"] + run["le"], run["rn"], atol=1e-3, rtol=0)
    assert float(run["et_daily"].min()) >= 0


@given(preset=presets, wind=st.floats(0, 20))
@example("sebal", 0.0)
@example("metric", 0.0)
@example("sebal", 0.15)
@example("metric", 20.0)
def test_any_wind_is_finite_and_the_anchors_get_their_fluxes_back(marburg, preset, wind):
    calm = weather_for(marburg.scene)
    calm.table["wind_speed"] = float(wind)  # in a file, a whole day at 0 would be a dead sensor
    run = ev.run(marburg.scene, calm, preset)
    assert np.isfinite(run["h"]).all() and np.isfinite(run["et_daily"]).all()
    cold, hot = run.calibration.cold, run.calibration.hot
    assert at(run["le"], hot.x, hot.y) == approx(0, abs=0.5)
    if preset == "metric":
        assert at(run["etrf"], cold.x, cold.y) == approx(1.05, abs=0.002)
    else:
        assert at(run["h"], cold.x, cold.y) == approx(0, abs=0.5)
    assert any("calm" in note for note in run.notes) == (at(run["wind_aloft"], hot.x, hot.y) < 1)


@given(st.lists(st.tuples(changes, st.sampled_from(MAIN_LAYERS)), min_size=1, max_size=4))
def test_cached_equals_fresh(marburg, steps):
    run, total = marburg, {}
    for changed, layer in steps:
        run, total = run.with_settings(**changed), total | changed
        run[layer].values[:] = 0  # what a user does to a layer stays theirs
    fresh = ev.run(marburg.scene, marburg.weather, **{"preset": "sebal"} | total)
    for layer in MAIN_LAYERS:
        np.testing.assert_array_equal(run[layer], fresh[layer])
    assert run.notes == fresh.notes


def test_an_anchor_threshold_recomputes_nothing_upstream(marburg, monkeypatch):
    called, apply = [], cells.apply
    monkeypatch.setattr(
        cells, "apply", lambda step, given: called.append(step.__name__) or apply(step, given)
    )
    run = ev.run(marburg.scene, marburg.weather, "sebal")
    assert "savi" not in called  # lazy
    run["et_daily"]
    assert {"_read", "savi", "net_radiation"} <= set(called)
    called.clear()
    run.with_settings(cold_ndvi_percentile=80)["et_daily"]
    assert [
        name for name in called if name not in ("attribute", "element", "equals", "contains", "_gather")
    ] == [
        *("by_percentile", "calibrate", "temperature_difference", "solved_resistance", "sensible_heat"),
        *("latent_heat_flux", "evaporative_fraction", "daily_et_from_ef"),
    ]


@pytest.mark.parametrize("preset", ["sebal", "metric"])
def test_blocks_and_threads_change_nothing(talca, preset):
    results = []
    for block_size, threads in ((512, 1), (100, 3)):
        with execution(block_size=block_size, threads=threads):
            run = ev.run(talca.scene, talca.weather, preset, survey_pixels=30_000)
            assert run["et_daily"].chunks
            results.append((run.calibration, run["et_daily"].values, run["quality"].values))
    assert results[0][0] == results[1][0]
    np.testing.assert_array_equal(results[0][1:], results[1][1:])

    cold, hot = run.calibration.cold, run.calibration.hot
    whole = talca.with_settings(preset=preset, cold_xy=(cold.x, cold.y), hot_xy=(hot.x, hot.y))
    np.testing.assert_array_equal(whole["et_daily"], results[0][1])
    np.testing.assert_array_equal(whole["et_daily"][5:90:7, 300], run["et_daily"][5:90:7, 300])
    off_the_lattice = {"cold_xy": (286260, 6080200), "hot_xy": (278340, 6082780)}
    assert (
        run.with_settings(**off_the_lattice).calibration == whole.with_settings(**off_the_lattice).calibration
    )
